#include "tests/differential/requirement_oracle.h"

#include "ir/eval/eval.h"

#include <string.h>

typedef struct Reading {
    RegionGraph *regions;
    const Graph *graph;
    Arena arena;
    uint32_t *timer; // by node: its code
} Reading;

static uint32_t time_allowed(Model *model, const Query *query) {
    double time = 0;
    return query->within && eval_constant_double(model, query->within, &time) ? (uint32_t)time : 0;
}

bool requirement_oracle_prepare(Oracle *oracle) {
    RegionTimer timer = {.is_used = true, .starts_anywhere = true, .ceiling = 1};
    FOR_EACH (const Query *, query, oracle->model->queries)
        if (time_allowed(oracle->model, query) > timer.ceiling)
            timer.ceiling = time_allowed(oracle->model, query);
    return region_graph_add_timer(oracle->regions, timer);
}

static bool *new_set(Reading *reading) {
    return ARENA_ARRAY(&reading->arena, bool, reading->graph->node_count);
}

static bool has_arc_into(const Graph *graph, uint32_t node, const bool *set) {
    for (size_t i = graph->first_arc[node]; i < graph->first_arc[node + 1]; i++)
        if (set[graph->arcs[i].target])
            return true;
    return false;
}

// Adds the nodes from which a path through `kept` leads into the set.
static void add_predecessors(const Graph *graph, const bool *kept, bool *set) {
    for (bool changed = true; changed;) {
        changed = false;
        for (uint32_t node = graph->node_count; node-- > 0;)
            if (kept[node] && !set[node] && has_arc_into(graph, node, set))
                changed = set[node] = true;
    }
}

static bool has_no_arc(const Graph *graph, uint32_t node) {
    return graph->first_arc[node] == graph->first_arc[node + 1];
}

static bool *starts_maximal_path(Reading *reading, const bool *kept) {
    const Graph *graph = reading->graph;
    bool *set = memcpy(new_set(reading), kept, graph->node_count);
    for (bool changed = true; changed;) {
        changed = false;
        for (uint32_t node = graph->node_count; node-- > 0;)
            if (set[node] && !has_no_arc(graph, node) && !has_arc_into(graph, node, set) &&
                !(reading->regions->flags[node] & REGION_WAITS)) {
                set[node] = false;
                changed = true;
            }
    }
    return set;
}

// The result is meaningful for the nodes whose timer has expired.
static bool *starts_nonzeno_path(Reading *reading, const bool *kept) {
    const Graph *graph = reading->graph;
    const uint32_t *expired = reading->regions->timer_expired;
    bool *diverges = memcpy(new_set(reading), kept, graph->node_count), *set = new_set(reading);
    for (bool changed = true; changed;) {
        for (uint32_t node = 0; node < graph->node_count; node++)
            set[node] = reading->timer[node] == 2 && diverges[expired[node]];
        add_predecessors(graph, kept, set);
        changed = false;
        for (uint32_t node = 0; node < graph->node_count; node++)
            if (expired[node] == node && diverges[node] &&
                !set[reading->regions->timer_started[node]]) {
                diverges[node] = false;
                changed = true;
            }
    }
    for (uint32_t node = 0; node < graph->node_count; node++)
        set[node] =
            expired[node] == node && kept[node] && (diverges[node] || has_no_arc(graph, node));
    add_predecessors(graph, kept, set);
    return set;
}

// The nodes from which the timer passes the time allowed, into a state of `goes_on`.
static bool *starts_overrun(Reading *reading, const bool *kept, uint32_t time,
                            const bool *goes_on) {
    const Graph *graph = reading->graph;
    bool *set = new_set(reading), *late = new_set(reading);
    for (uint32_t node = 0; node < graph->node_count; node++)
        late[node] =
            reading->timer[node] == 2 * time + 1 && goes_on[reading->regions->timer_expired[node]];
    for (uint32_t node = 0; node < graph->node_count; node++)
        set[node] =
            kept[node] && reading->timer[node] == 2 * time && has_arc_into(graph, node, late);
    add_predecessors(graph, kept, set);
    return set;
}

// Whether the set has a state in which the query's paths start, with its timer started or expired.
static bool has_start(const Reading *reading, const Query *query, const bool *set, bool started) {
    RegionGraph *regions = reading->regions;
    for (uint32_t node = 0; node < reading->graph->node_count; node++)
        if (regions->timer_expired[node] == node &&
            set[started ? regions->timer_started[node] : node] &&
            (query->kind == QUERY_LEADS_TO ? region_graph_holds(regions, node, query->predicate)
                                           : node == 0))
            return true;
    return false;
}

RequirementAnswer requirement_oracle_answer(Oracle *oracle, const Query *query) {
    Reading reading = {.regions = oracle->regions, .graph = &oracle->regions->graph};
    reading.timer = ARENA_ARRAY(&reading.arena, uint32_t, reading.graph->node_count);
    bool *kept = new_set(&reading), *all = new_set(&reading);
    bool seeks_path = query->kind == QUERY_POSSIBLY_ALWAYS;
    const Expr *goal = query->kind == QUERY_LEADS_TO ? query->consequence : query->predicate;
    for (uint32_t node = 0; node < reading.graph->node_count; node++) {
        reading.timer[node] = region_graph_timer_code(oracle->regions, node);
        kept[node] = region_graph_holds(oracle->regions, node, goal) == seeks_path;
        all[node] = true;
    }
    bool any_path = has_start(&reading, query, starts_maximal_path(&reading, kept), false);
    bool path = query->assumes_nonzeno
                    ? has_start(&reading, query, starts_nonzeno_path(&reading, kept), false)
                    : any_path;
    uint32_t time = time_allowed(oracle->model, query);
    bool any_overrun = query->within &&
                       has_start(&reading, query, starts_overrun(&reading, kept, time, all), true);
    bool overrun = any_overrun;
    if (overrun && query->assumes_nonzeno)
        overrun = has_start(
            &reading, query,
            starts_overrun(&reading, kept, time, starts_nonzeno_path(&reading, all)), true);
    arena_free(&reading.arena);
    return (RequirementAnswer){.holds = (path || overrun) == seeks_path,
                               .holds_with_zeno = (any_path || any_overrun) == seeks_path,
                               .only_overruns = overrun && !path,
                               .overrun_is_zeno = any_overrun && !overrun && !path};
}
