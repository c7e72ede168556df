// The values of an integer or clock, for sup, inf and bounds.
#include "tests/differential/oracle.h"

#include <stdlib.h>
#include <string.h>

enum { HIGHEST_CEILING = 64, MOST_GROWTH = 3 };

static void add_code(Arena *arena, OracleValues *set, int64_t code) {
    size_t position = 0;
    while (position < set->codes.count && set->codes.items[position] < code)
        position++;
    if (position < set->codes.count && set->codes.items[position] == code)
        return;
    VEC_PUSH(arena, set->codes, code);
    int64_t *place = set->codes.items + position;
    memmove(place + 1, place, (set->codes.count - 1 - position) * sizeof code);
    *place = code;
}

static int32_t value_in(RegionGraph *regions, uint32_t node, const Expr *expr) {
    const NetworkState *state = region_graph_state(regions, node);
    return eval_int(stepper_evaluator(&regions->stepper, state, NULL, false), expr);
}

// Bit c says that the arc sets clock c or finds it above its ceiling, and bit 0 that it is a delay.
typedef uint32_t Progress;

static Progress *read_progress(RegionGraph *regions, size_t watched, bool *kept, bool *resets) {
    const Graph *graph = &regions->graph;
    size_t clocks = regions->space.clock_count;
    Progress *progress = checked_array(graph->arc_count + 1, sizeof *progress);
    for (uint32_t node = 0; node < graph->node_count; node++) {
        const uint32_t *region = region_graph_state(regions, node)->clocks;
        kept[node] = region_is_above(&regions->space, region, watched);
        for (size_t i = graph->first_arc[node]; kept[node] && i < graph->first_arc[node + 1]; i++) {
            bool set[32] = {graph->arcs[i].label == ARC_DELAY};
            region_graph_clocks_set(regions, node, graph->arcs[i], set);
            for (size_t clock = 0; clock < clocks; clock++)
                if (set[clock] || region_is_above(&regions->space, region, clock))
                    progress[i] |= 1u << clock;
            resets[i] = set[watched];
        }
    }
    return progress;
}

// Keeps the nodes that come after an arc with the wanted progress. Returns whether any were lost.
static bool keep_successors(const RegionGraph *regions, const Progress *progress,
                            const bool *resets, Progress wanted, bool *kept) {
    const Graph *graph = &regions->graph;
    bool *reached = checked_array(graph->node_count, sizeof *reached);
    for (bool grew = true; grew;) {
        grew = false;
        for (uint32_t node = 0; node < graph->node_count; node++) {
            reached[node] |= kept[node] && (regions->flags[node] & REGION_WAITS);
            for (size_t i = graph->first_arc[node]; kept[node] && i < graph->first_arc[node + 1];
                 i++) {
                uint32_t target = graph->arcs[i].target;
                if (kept[target] && !reached[target] && !resets[i] &&
                    (reached[node] || (progress[i] & wanted)))
                    reached[target] = grew = true;
            }
        }
    }
    bool lost = memcmp(kept, reached, graph->node_count) != 0;
    memcpy(kept, reached, graph->node_count);
    free(reached);
    return lost;
}

// A clock has no bound in the nodes that follow a cycle which never sets it and on which time
// diverges: one with a delay, and with every clock either set or above its ceiling (Alur and Dill).
static bool is_unbounded(RegionGraph *regions, const Expr *predicate, size_t clock) {
    const Graph *graph = &regions->graph;
    bool *kept = checked_array(graph->node_count, sizeof *kept);
    bool *resets = checked_array(graph->arc_count + 1, sizeof *resets);
    Progress *progress = read_progress(regions, clock, kept, resets);
    for (bool lost = true; lost;) {
        lost = false;
        for (size_t bit = 0; bit < regions->space.clock_count; bit++)
            lost |= keep_successors(regions, progress, resets, 1u << bit, kept);
    }
    bool unbounded = false;
    for (uint32_t node = 0; node < graph->node_count && !unbounded; node++)
        unbounded = kept[node] && region_graph_holds(regions, node, predicate);
    free(kept);
    free(resets);
    free(progress);
    return unbounded;
}

static OracleValues clock_values(RegionGraph *regions, const Expr *predicate, const Expr *expr) {
    size_t clock = (size_t)value_in(regions, 0, expr);
    OracleValues set = {.is_clock = true,
                        .known_up_to = 2 * (int64_t)regions->space.ceilings[clock]};
    for (uint32_t node = 0; node < regions->graph.node_count; node++) {
        if (!region_graph_holds(regions, node, predicate))
            continue;
        int64_t code = region_code(region_graph_state(regions, node)->clocks, clock);
        if (code > set.known_up_to)
            set.has_more = true;
        else
            add_code(regions->system->model->arena, &set, code);
    }
    set.unbounded = set.has_more && is_unbounded(regions, predicate, clock);
    return set;
}

// Raises the clock's ceiling until both ends of its values are known, or that costs too much.
static OracleValues refined_clock_values(Oracle *oracle, Expr *predicate, Expr *expr) {
    Model *model = oracle->model;
    OracleValues set = clock_values(oracle->regions, predicate, expr);
    while (set.has_more && (!set.unbounded || set.codes.count == 0) &&
           set.known_up_to < HIGHEST_CEILING) {
        Expr *ceiling = expr_integer(model, (int32_t)set.known_up_to + 3, expr->span);
        Expr *observed[] = {predicate, expr_binary(model, OP_LE, expr, ceiling)};
        Budget limits = {.max_states = MOST_GROWTH * oracle->regions->budget.max_states};
        RegionGraph *finer =
            region_graph_build(oracle->regions->system, &(ExprList){observed, 2, 2}, limits);
        bool complete = !finer->fault.raised;
        if (complete)
            set = clock_values(finer, predicate, expr);
        region_graph_free(finer);
        if (!complete)
            break;
    }
    set.may_grow_by_copies = set.has_more && strstr(oracle->text, "pragma uppaal");
    return set;
}

OracleValues oracle_values(Oracle *oracle, Expr *predicate, Expr *expr) {
    if (expr->type->kind == TYPE_CLOCK)
        return refined_clock_values(oracle, predicate, expr);
    RegionGraph *regions = oracle->regions;
    OracleValues set = {.known_up_to = INT32_MAX};
    for (uint32_t node = 0; node < regions->graph.node_count; node++)
        if (region_graph_holds(regions, node, predicate))
            add_code(oracle->model->arena, &set, 2 * (int64_t)value_in(regions, node, expr));
    return set;
}
