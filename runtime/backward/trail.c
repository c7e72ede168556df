#include "runtime/backward/trail.h"

#include "runtime/backward/restriction.h"
#include "runtime/search/path_writer.h"

enum { TRAIL_ORIGIN_PADDING = 16 }; // `project` reads whole vectors

// Makes `trail->zone` the end of the trail.
static void trail_settle(Trail *trail) {
    FederationSpace *space = &trail->graph->space;
    if (!space->kernels->has_headroom(&trail->zone))
        monitor_halt(space->monitor, HALT_OVERFLOW);
    if (monitor_halted(space->monitor))
        return;
    federation_clear(&trail->at);
    federation_add(space, &trail->at, &trail->zone);
}

Trail trail_new(BackwardGraph *graph) {
    const ZoneKernels *kernels = graph->space.kernels;
    Trail trail = {.graph = graph, .zone = zone_new(kernels), .spare = zone_new(kernels)};
    zone_set_origin(&trail.zone, graph->nodes.items[0].timing->size);
    trail_settle(&trail);
    return trail;
}

void trail_free(Trail *trail) {
    FederationSpace *space = &trail->graph->space;
    for (size_t i = 0; i < trail->steps.count; i++) {
        federation_free(space, &trail->steps.items[i].start);
        federation_free(space, &trail->steps.items[i].end);
        federation_free(space, &trail->steps.items[i].reached);
    }
    federation_free(space, &trail->at);
    zone_free(&trail->zone);
    zone_free(&trail->spare);
    free(trail->steps.items);
    free(trail->origins.items);
}

// Returns the number of the first zone of the set in which some runs end, and leaves their ends in
// `trail->zone`. If there is none, it returns the number of zones.
static size_t trail_find_overlap(Trail *trail, const Federation *set) {
    FederationSpace *space = &trail->graph->space;
    for (size_t i = 0; i < set->count && !monitor_halted(space->monitor); i++) {
        Zone at = federation_zone(space, &trail->at, 0), zone = federation_zone(space, set, i);
        space->kernels->copy(&trail->zone, &at);
        if (federation_intersect_zones(space, &trail->zone, &zone))
            return i;
    }
    return set->count;
}

bool trail_narrow(Trail *trail, const Federation *set) {
    if (trail_find_overlap(trail, set) == set->count)
        return false;
    trail_settle(trail);
    return true;
}

// Returns `size` origins, which are 0.
static int32_t *trail_clear_origins(Trail *trail, int32_t size) {
    LIST_RESERVE(trail->origins, (size_t)size + TRAIL_ORIGIN_PADDING);
    return memset(trail->origins.items, 0, ((size_t)size + TRAIL_ORIGIN_PADDING) * sizeof(int32_t));
}

void trail_mark(Trail *trail, bool has_clock, uint32_t arc) {
    FederationSpace *space = &trail->graph->space;
    if (monitor_halted(space->monitor))
        return;
    TrailStep step = {.node = trail->node, .arc = arc, .starts_clock = has_clock};
    federation_copy(space, &step.start, &trail->at);
    LIST_ADD(trail->steps, step);
    int32_t size = trail->graph->nodes.items[trail->node].timing->size;
    int32_t *origins = trail_clear_origins(trail, size + 1);
    for (int32_t i = 0; i < size; i++)
        origins[i] = i;
    Zone at = federation_zone(space, &trail->at, 0);
    space->kernels->project(&trail->zone, &at, origins, size + has_clock);
    trail_settle(trail);
}

// Applies the arc's assignments to `trail->zone`.
static void trail_take(Trail *trail, const BackwardArc *arc) {
    const ClockStep *step = &arc->label->step;
    bool has_clock = trail->zone.size > step->source_size;
    int32_t *origins = trail_clear_origins(trail, step->target_size + 1);
    for (int32_t i = 0; i < step->target_size; i++)
        origins[i] = step->origins[i].origin;
    origins[step->target_size] = has_clock ? step->source_size : 0;
    trail->zone.kernels->project(&trail->spare, &trail->zone, origins,
                                 step->target_size + has_clock);
    zone_swap(&trail->zone, &trail->spare);
    for (int32_t i = 1; i < step->target_size; i++)
        if (step->origins[i].value != 0)
            zone_shift(&trail->zone, i, step->origins[i].value);
    trail->node = arc->target;
}

// `end` is convex and outside `bad`. So if a valuation reaches it safely, it does so whichever
// delay leads into it, and the two ends of the delay are all that the path has to constrain.
static bool trail_advance_into(Trail *trail, const Zone *end, DelayEnd kind, const GraphStates *bad,
                               uint32_t arc) {
    BackwardGraph *graph = trail->graph;
    FederationSpace *space = &graph->space;
    TrailStep step = {.node = trail->node,
                      .arc = arc,
                      .may_delay = kind != DELAY_END_CLOSED &&
                                   graph->nodes.items[trail->node].timing->delay.may_delay};
    Federation starts = {0};
    federation_add(space, &starts, end);
    fixpoint_delay(bad, trail->node, &starts);
    size_t index = trail_find_overlap(trail, &starts);
    bool found = index < starts.count;
    if (found) {
        Zone start = federation_zone(space, &starts, index);
        federation_add(space, &step.start, &start);
        federation_add(space, &step.end, end);
        federation_add(space, &step.reached, &trail->zone);
        LIST_ADD(trail->steps, step);
        space->kernels->up(&trail->zone, step.may_delay, NULL, 0);
        found = federation_intersect_zones(space, &trail->zone, end);
        assert(found || monitor_halted(space->monitor));
    }
    federation_free(space, &starts);
    if (found && arc != BACKWARD_NONE)
        trail_take(trail, &graph->arcs.items[arc]);
    if (found)
        trail_settle(trail);
    return found && !monitor_halted(space->monitor);
}

bool trail_advance(Trail *trail, const Federation *good, const GraphStates *bad, uint32_t arc) {
    FederationSpace *space = &trail->graph->space;
    Federation ends = {0};
    bool found = false;
    for (DelayEnd kind = DELAY_END_FREE;
         kind < DELAY_END_KINDS && !found && !graph_states_has_all(bad, trail->node); kind++) {
        federation_copy(space, &ends, good);
        restriction_keep_ends(trail->graph, trail->node, kind, &ends);
        federation_subtract(space, &ends, &bad->parts[trail->node]);
        for (size_t i = 0; i < ends.count && !found && !monitor_halted(space->monitor); i++) {
            Zone end = federation_zone(space, &ends, i);
            found = trail_advance_into(trail, &end, kind, bad, arc);
        }
    }
    federation_free(space, &ends);
    return found;
}

// Lists the constraints of a zone of the node, with clocks named by their numbers.
static void trail_describe(const BackwardGraph *graph, uint32_t node, const Federation *set,
                           DbmConstraintList *constraints) {
    constraints->count = 0;
    if (set->count == 0)
        return;
    const BackwardTiming *timing = graph->nodes.items[node].timing;
    int32_t spare = graph->generator.network->spare_clock;
    Zone zone = federation_zone(&graph->space, set, 0);
    zone_describe(&zone, constraints);
    for (size_t i = 0; i < constraints->count; i++) {
        DbmConstraint *each = &constraints->items[i];
        each->clock = each->clock < timing->size ? timing->clocks[each->clock] : spare;
        each->minus = each->minus < timing->size ? timing->clocks[each->minus] : spare;
    }
}

void trail_write(const Trail *trail, PathEnd end, SymbolicPath *path) {
    const BackwardGraph *graph = trail->graph;
    PathWriter writer = {0};
    DbmConstraintList constraints = {0};
    ClockAssignment start = {graph->generator.network->spare_clock, 0, 0};
    for (size_t i = 0; i < trail->steps.count; i++) {
        const TrailStep *step = &trail->steps.items[i];
        DelayCondition delay = graph->nodes.items[step->node].timing->delay;
        delay.may_delay = step->may_delay;
        path_open_step(&writer, &delay);
        trail_describe(graph, step->node, &step->start, &constraints);
        path_require_before(&writer, constraints.items, constraints.count);
        trail_describe(graph, step->node, &step->end, &constraints);
        path_require_after(&writer, constraints.items, constraints.count);
        if (step->arc != BACKWARD_NONE) {
            const BackwardLabel *label = graph->arcs.items[step->arc].label;
            path_set_moves(&writer, label->moves, label->move_count);
            path_set_assignments(&writer, label->assignments, label->assignment_count);
        } else if (step->starts_clock) {
            path_set_assignments(&writer, &start, 1);
        }
    }
    free(constraints.items);
    path_finish(&writer, end, path);
}
