#include "runtime/search/unbounded.h"

#include "runtime/search/tick_graph.h"

// `order` and `low` are those of Tarjan's search for strongly connected components.
typedef struct GrowthMark {
    size_t next_arc;
    uint32_t order, low;
    bool finished, leads_to_goal;
} GrowthMark;

typedef struct GrowthSearch {
    const TickGraph *graph;
    GrowthMark *marks; // by node
    LIST(uint32_t) call_stack, component_stack;
    uint32_t visits;
} GrowthSearch;

// Components are finished in reverse topological order. Returns whether this one has a tick and
// leads to the predicate.
static bool growth_finish_component(GrowthSearch *search, uint32_t root) {
    const TickGraph *graph = search->graph;
    GrowthMark *marks = search->marks;
    const uint32_t *members = search->component_stack.items;
    size_t end = search->component_stack.count, first = end;
    while (members[--first] != root)
        continue;
    bool ticks = false, leads_to_goal = false;
    for (size_t i = first; i < end; i++) {
        const TickNode *node = &graph->nodes.items[members[i]];
        leads_to_goal |= node->meets_goal;
        for (size_t k = node->first_arc; k < node->arc_end; k++) {
            const GrowthMark *target = &marks[graph->arcs.items[k].target];
            ticks |= graph->arcs.items[k].ticks && !target->finished;
            leads_to_goal |= target->leads_to_goal;
        }
    }
    for (size_t i = first; i < end; i++) {
        marks[members[i]].finished = true;
        marks[members[i]].leads_to_goal = leads_to_goal;
    }
    search->component_stack.count = first;
    return ticks && leads_to_goal;
}

static void growth_visit(GrowthSearch *search, uint32_t number) {
    search->visits++;
    search->marks[number] = (GrowthMark){.next_arc = search->graph->nodes.items[number].first_arc,
                                         .order = search->visits,
                                         .low = search->visits};
    LIST_ADD(search->call_stack, number);
    LIST_ADD(search->component_stack, number);
}

static bool growth_search_from(GrowthSearch *search, uint32_t start) {
    growth_visit(search, start);
    while (search->call_stack.count > 0) {
        uint32_t number = search->call_stack.items[search->call_stack.count - 1];
        GrowthMark *mark = &search->marks[number];
        if (mark->next_arc == search->graph->nodes.items[number].arc_end) {
            search->call_stack.count--;
            if (mark->low == mark->order && growth_finish_component(search, number))
                return true;
            continue;
        }
        uint32_t next = search->graph->arcs.items[mark->next_arc].target;
        const GrowthMark *target = &search->marks[next];
        if (target->order == 0) {
            growth_visit(search, next);
            continue;
        }
        if (!target->finished && target->low < mark->low)
            mark->low = target->low;
        mark->next_arc++;
    }
    return false;
}

static bool growth_has_proof(const TickGraph *graph) {
    GrowthSearch search = {.graph = graph, .marks = BLOCK_OF(GrowthMark, graph->nodes.count + 1)};
    bool found = false;
    for (uint32_t i = 0; i < graph->nodes.count && !found; i++)
        found = search.marks[i].order == 0 && growth_search_from(&search, i);
    free(search.marks);
    free(search.call_stack.items);
    free(search.component_stack.items);
    return found;
}

Boundedness unbounded_decide(SearchContext *context, const CompiledQuery *query, int32_t clock,
                             uint64_t budget) {
    TickGraph graph = tick_graph_build(context, query, clock, false, budget);
    bool has_proof = !monitor_is_at_limit(&context->monitor) && growth_has_proof(&graph);
    Boundedness growth = has_proof           ? CLOCK_IS_UNBOUNDED
                         : graph.is_complete ? CLOCK_IS_BOUNDED
                                             : BOUNDEDNESS_UNKNOWN;
    tick_graph_free(&graph);
    return growth;
}
