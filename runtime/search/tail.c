#include "runtime/search/tail.h"

#include "runtime/search/tick_graph.h"

enum { TAIL_VISITS_PER_ZONE = 200 };

typedef struct TailSearch {
    const TickGraph *graph;
    LIST(uint32_t) members, ticked; // N(k), and the targets of its ticks
    int64_t *last_round;            // by node: the last k with the node in N(k)
    bool *is_saved;                 // by node: it is in the set that later ones are compared with
    size_t saved_count;
} TailSearch;

static void tail_add_member(TailSearch *search, uint32_t node, int64_t round) {
    if (search->last_round[node] != round)
        LIST_ADD(search->members, node);
    search->last_round[node] = round;
}

// Makes N(round) from `ticked`. Returns whether it has every value of t below the period.
static bool tail_advance(TailSearch *search, int64_t round) {
    const TickGraph *graph = search->graph;
    search->members.count = 0;
    while (search->ticked.count > 0)
        tail_add_member(search, search->ticked.items[--search->ticked.count], round);
    Measure phases = {0};
    for (size_t i = 0; i < search->members.count; i++) {
        const TickNode *node = &graph->nodes.items[search->members.items[i]];
        for (size_t k = node->first_phase; k < node->phase_end; k++)
            measure_add(&phases, graph->phases.items[k], false);
        for (size_t k = node->first_arc; k < node->arc_end; k++) {
            if (graph->arcs.items[k].ticks)
                LIST_ADD(search->ticked, graph->arcs.items[k].target);
            else
                tail_add_member(search, graph->arcs.items[k].target, round);
        }
    }
    bool is_whole = phases.ranges.count > 0 && phases.ranges.items[0].low <= 0 &&
                    phases.ranges.items[0].high >= 2 * graph->period - 1;
    measure_free(&phases);
    return is_whole;
}

static bool tail_is_at_saved(const TailSearch *search) {
    for (size_t i = 0; i < search->members.count; i++)
        if (!search->is_saved[search->members.items[i]])
            return false;
    return search->members.count == search->saved_count;
}

static void tail_save(TailSearch *search, int64_t round) {
    for (size_t node = 0; node < search->graph->nodes.count; node++)
        search->is_saved[node] = search->last_round[node] == round;
    search->saved_count = search->members.count;
}

static Tail tail_find_cycle(TailSearch *search, uint64_t most_visits) {
    int64_t saved_round = 0, last_gap = 0;
    for (uint64_t round = 1, visits = 0; visits < most_visits; round++) {
        if (!tail_advance(search, (int64_t)round))
            last_gap = (int64_t)round;
        if (saved_round > 0 && tail_is_at_saved(search)) {
            if (last_gap < saved_round)
                return (Tail){TAIL_IS_WHOLE, (last_gap + 1) * search->graph->period};
            return (Tail){search->graph->is_complete ? TAIL_HAS_GAPS : TAIL_UNKNOWN, 0};
        }
        if ((round & (round - 1)) == 0)
            tail_save(search, saved_round = (int64_t)round);
        visits += search->members.count + 1;
    }
    return (Tail){TAIL_UNKNOWN, 0};
}

Tail tail_decide(SearchContext *context, const CompiledQuery *query, int32_t clock,
                 uint64_t budget) {
    TickGraph graph = tick_graph_build(context, query, clock, true, budget);
    TailSearch search = {.graph = &graph,
                         .last_round = BLOCK_OF(int64_t, graph.nodes.count + 1),
                         .is_saved = BLOCK_OF(bool, graph.nodes.count + 1)};
    for (size_t i = 0; i < graph.starts.count; i++)
        LIST_ADD(search.ticked, graph.starts.items[i]);
    Tail tail = tail_find_cycle(
        &search, monitor_is_at_limit(&context->monitor) ? 0 : TAIL_VISITS_PER_ZONE * budget);
    free(search.members.items);
    free(search.ticked.items);
    free(search.last_round);
    free(search.is_saved);
    tick_graph_free(&graph);
    return tail;
}
