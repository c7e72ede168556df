#include "driver/jobs/xtr/path_zones.h"

#include "runtime/trace/timing.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

// A step that can be taken in several convex parts of a zone leads to a zone for each.
enum { MOST_PARTS = 256, MOST_SPLITS_IN_A_STEP = 65536 };

// The clocks of the stepper's states are ClockResets, since the source of the step.
typedef struct PathStepper {
    Stepper stepper;
    Arena memory;
    PlainZoneSpace space; // over the system's clocks, and then the global time
    NetworkState state;

    bool reads_rates, has_other_rates;
    bool *stands; // by clock, during the present delay

    PlainZone zone;        // it shrinks to the part in which all tests have one outcome
    const Snapshot *guide; // picks that part; if it is NULL, the other parts go to `untried`
    PlainZoneSet untried;
    VEC(ClockConstraint) tested;
} PathStepper;

static bool guide_satisfies(const PathStepper *path, PlainConstraint constraint) {
    const ClockValue *clocks = path->guide->state.clocks;
    Rational difference =
        rational_subtract(clocks[constraint.clock].value, clocks[constraint.minus].value);
    return !rational_fits(difference) ||
           rational_compare(difference, rational(numbered_bound_value(constraint.bound), 1)) <
               (constraint.bound & 1);
}

static void require(PathStepper *path, PlainConstraint constraint) {
    path->zone = plain_zone_constrain(&path->space, path->zone, constraint);
    if (!path->guide && constraint.clock != constraint.minus)
        VEC_PUSH(path->space.arena, path->tested,
                 (ClockConstraint){.clock = (int32_t)constraint.clock,
                                   .minus = (int32_t)constraint.minus,
                                   .bound = numbered_bound_value(constraint.bound),
                                   .strict = !(constraint.bound & 1)});
}

static bool holds_in_part(PathStepper *path, PlainConstraint constraint) {
    PlainConstraint opposite = plain_zone_constraint_negated(constraint);
    size_t count = path->space.clock_count;
    bool holds;
    if (path->guide) {
        holds = guide_satisfies(path, constraint);
    } else {
        holds = path->zone[opposite.clock * count + opposite.minus] > opposite.bound;
        if (holds && path->zone[constraint.clock * count + constraint.minus] > constraint.bound)
            VEC_PUSH(path->space.arena, path->untried,
                     plain_zone_constrain(&path->space, path->zone, opposite));
    }
    require(path, holds ? constraint : opposite);
    return holds;
}

// A clock that the step has set is a constant from then on.
static bool test_clocks(void *data, const void *clocks, int32_t clock, int32_t minus, Op op,
                        int32_t bound) {
    PathStepper *path = data;
    if (path->reads_rates)
        return true;
    const int64_t left = ((ClockResets)clocks)[clock], right = ((ClockResets)clocks)[minus];
    PlainConstraint less = {left ? 0 : (size_t)clock, right ? 0 : (size_t)minus,
                            2 * (bound - (left - !!left) + (right - !!right))};
    for (int sign = -1; sign < 1; sign++, less.bound++)
        if (op_holds(op, sign) != op_holds(op, sign + 1) && holds_in_part(path, less))
            return op_holds(op, sign);
    return op_holds(op, 1);
}

static void note_reset(void *data, void *clocks, int32_t clock, int32_t value) {
    (void)data;
    ((uint32_t *)clocks)[clock] = 1 + (uint32_t)value;
}

static void read_rate(void *data, int32_t clock, double rate) {
    PathStepper *path = data;
    if (!path->reads_rates)
        return;
    path->stands[clock] |= rate == 0;
    path->has_other_rates |= rate != 0 && rate != 1;
}

static void path_start(PathStepper *path, const System *system, Budget *budget) {
    size_t count = system->clocks.count + 1;
    *path = (PathStepper){.space = {count, NULL, budget}};
    stepper_init(&path->stepper, system,
                 (ClockDomain){.size = count * sizeof(uint32_t),
                               .test = test_clocks,
                               .set = note_reset,
                               .rate = read_rate,
                               .data = path});
    path->stepper.skips_faulty_steps = true;
    path->state = stepper_new_state(&path->stepper, &path->memory);
    path->stands = ARENA_ARRAY(&path->memory, bool, count);
}

static void path_stepper_free(PathStepper *path) {
    stepper_free(&path->stepper);
    arena_free(&path->memory);
}

static void path_enter(PathStepper *path, const NetworkState *discrete) {
    const System *system = path->stepper.system;
    memcpy(path->state.locations, discrete->locations, system->process_count * sizeof(int32_t));
    memcpy(path->state.cells, discrete->cells, system->initial.count * sizeof(int32_t));
    memset(path->state.clocks, 0, path->stepper.domain.size);
    path->stepper.evaluator.fault = (Fault){0};
}

// Finds the clocks that stand in the present state, and returns whether time may pass in it.
static bool read_delay_rules(PathStepper *path) {
    memset(path->stands, 0, path->space.clock_count * sizeof *path->stands);
    path->stands[0] = true;
    path->has_other_rates = false;
    path->reads_rates = true;
    stepper_invariants_hold(&path->stepper, &path->state);
    bool is_urgent = stepper_is_urgent(&path->stepper, &path->state);
    path->reads_rates = false;
    return !is_urgent;
}

// With stopwatches the result may hold more than a delay can reach. It stays canonical.
static PlainZone after_any_delay(const PathStepper *path, PlainZone zone) {
    if (path->has_other_rates)
        return plain_zone_everything(&path->space);
    size_t count = path->space.clock_count;
    PlainBound *later = arena_copy(path->space.arena, zone, count * count * sizeof *zone);
    for (size_t clock = 0; clock < count; clock++)
        for (size_t minus = 0; minus < count; minus++)
            if (!path->stands[clock] && path->stands[minus])
                later[clock * count + minus] = PLAIN_UNBOUNDED;
    return later;
}

static PlainZone after_resets(const PathStepper *path) {
    const PlainZoneSpace *space = &path->space;
    PlainZoneSet set =
        plain_zones_after_resets(space, plain_zones_of(space, path->zone), path->state.clocks);
    return set.count ? set.items[0] : plain_zone_everything(space);
}

static PlainZone renumbered(const PathStepper *path, NumberedRun *run) {
    size_t count = run->model->clocks.count;
    PlainBound *zone = ARENA_ARRAY(&run->arena, PlainBound, count * count);
    FOR_EACH (size_t, clock, run->model->clocks)
        FOR_EACH (size_t, minus, run->model->clocks)
            zone[clock_index * count + minus_index] =
                path->zone[clock * path->space.clock_count + minus];
    return zone;
}

static void follow_stay(PathStepper *path, NumberedRun *run, RunStay *stay) {
    path->guide = &stay->left;
    path_enter(path, &stay->entered.state);
    stay->entered_zone = renumbered(path, run);
    if (read_delay_rules(path))
        path->zone = after_any_delay(path, path->zone);
    stepper_invariants_hold(&path->stepper, &path->state);
    if (!path->zone)
        path->zone = plain_zone_everything(&path->space);
    stay->delayed_zone = renumbered(path, run);
    path->stepper.evaluator.fault = (Fault){0};
    if (stay->step.count && stepper_take(&path->stepper, &path->state, &stay->step) != BLOCK_NONE)
        path->zone = NULL;
    path->zone = after_resets(path);
}

void path_zones_follow(NumberedRun *run, Budget *budget) {
    PathStepper path;
    Arena arenas[2] = {{0}};
    path_start(&path, run->model->system, budget);
    path.space.arena = &arenas[1];
    path.zone = plain_zone_origin(&path.space);
    for (size_t i = 0; i < run->stays.count && !budget_poll(budget); i++) {
        path.space.arena = &arenas[i % 2];
        arena_free(path.space.arena);
        path.zone = plain_zone_copy(&path.space, path.space.arena, path.zone);
        follow_stay(&path, run, &run->stays.items[i]);
    }
    arena_free(&arenas[0]);
    arena_free(&arenas[1]);
    path_stepper_free(&path);
}

// One way through the stays so far, from its end.
typedef struct Way {
    const struct Way *before;
    PathStep last;
    PlainZone zone; // only while the way is among the latest
} Way;
typedef VEC(Way *) WayList;

typedef struct DelaySearch {
    PathStepper path;
    NetworkState source, target;
    WayList ways;
    bool reached_zone;
    bool has_stopwatches;
    const char *unknown; // why some ways may have been missed
} DelaySearch;

static void add_way(DelaySearch *search, WayList *ways, const Way *before, PathStep step) {
    PathStepper *path = &search->path;
    PlainZone zone = after_resets(path);
    FOR_EACH (const Way *, known, *ways)
        if (plain_zone_includes(&path->space, known->zone, zone))
            return;
    if (ways->count == MOST_PARTS) {
        search->unknown = "its guards split the clocks' values into too many parts";
        return;
    }
    ClockResets resets = path->state.clocks;
    VEC(ClockAssignment) assignments = {0};
    for (size_t clock = 0; clock < path->space.clock_count; clock++)
        if (resets[clock])
            VEC_PUSH(
                &path->memory, assignments,
                (ClockAssignment){.clock = (int32_t)clock, .value = (int32_t)(resets[clock] - 1)});
    VEC_UNSHARE(&path->memory, path->tested);
    step.assignments = assignments.items;
    step.assignment_count = assignments.count;
    step.after = path->tested.items;
    step.after_count = path->tested.count;
    Way way = {before, step, zone};
    VEC_PUSH(path->space.arena, *ways, arena_copy(&path->memory, &way, sizeof way));
    stepper_copy_state(&path->stepper, &search->target, &path->state);
}

// Returns whether the stay can be ended in the part of the zone to which that shrinks.
static bool end_stay(DelaySearch *search, const UntimedStay *stay) {
    PathStepper *path = &search->path;
    path_enter(path, &search->source);
    path->tested.items = NULL;
    path->tested.count = path->tested.capacity = 0;
    FOR_EACH (PlainConstraint, constraint, stay->zone)
        require(path, constraint);
    bool ends = path->zone && stepper_invariants_hold(&path->stepper, &path->state);
    search->reached_zone |= ends;
    ends = ends && (!stay->step.count ||
                    stepper_take(&path->stepper, &path->state, &stay->step) == BLOCK_NONE);
    const Fault *fault = &path->stepper.evaluator.fault;
    if (fault->raised && fault->unsupported)
        search->unknown = arena_format(&path->memory, "%s", fault->message);
    return ends;
}

static PathStep delay_of_stay(DelaySearch *search) {
    PathStepper *path = &search->path;
    path_enter(path, &search->source);
    PathStep step = {.may_delay = read_delay_rules(path)};
    VEC(int32_t) stopped = {0};
    for (size_t clock = 1; step.may_delay && clock < path->space.clock_count; clock++)
        if (path->stands[clock])
            VEC_PUSH(&path->memory, stopped, (int32_t)clock);
    step.stopped = stopped.items;
    step.stopped_count = stopped.count;
    search->has_stopwatches |= stopped.count > 0;
    return step;
}

static WayList ways_through(DelaySearch *search, const UntimedStay *stay) {
    PathStepper *path = &search->path;
    WayList ways = {0};
    PathStep step = delay_of_stay(search);
    search->reached_zone = false;
    if (step.may_delay && path->has_other_rates) {
        search->unknown = "a clock has a rate other than 0 and 1";
        return ways;
    }
    size_t splits = 0;
    FOR_EACH (const Way *, way, search->ways) {
        path->untried = plain_zones_of(
            &path->space, step.may_delay
                              ? after_any_delay(path, way->zone)
                              : plain_zone_copy(&path->space, path->space.arena, way->zone));
        while (path->untried.count && ++splits <= MOST_SPLITS_IN_A_STEP) {
            path->zone = path->untried.items[--path->untried.count];
            if (end_stay(search, stay))
                add_way(search, &ways, way, step);
        }
    }
    if (splits > MOST_SPLITS_IN_A_STEP)
        search->unknown = "its guards split the clocks' values into too many parts";
    return ways;
}

static TimingOutcome solve_way(DelaySearch *search, const Way *way, PathDelays *found) {
    SymbolicPath symbolic = {.steps = checked_array(found->left, sizeof(PathStep)),
                             .step_count = found->left,
                             .end = PATH_REACHES};
    for (size_t i = found->left; i-- > 0; way = way->before)
        symbolic.steps[i] = way->last;
    Timing timing;
    TimingOutcome outcome =
        timing_solve(&symbolic, (int)search->path.space.clock_count, (TimingOptions){0}, &timing);
    free(symbolic.steps);
    if (outcome != TIMING_FOUND)
        return outcome;
    for (size_t i = 0; i < found->left; i++)
        found->delays[i] = rational(timing.delays[i], timing.ticks_per_unit);
    free(timing.delays);
    return outcome;
}

static void solve_some_way(DelaySearch *search, PathDelays *found) {
    FOR_EACH (const Way *, way, search->ways)
        if (!found->left || solve_way(search, way, found) == TIMING_FOUND)
            return;
    found->left = 0;
    search->unknown = search->has_stopwatches ? "no exact delays were found for its stopwatches"
                                              : "its delays are too large to be computed exactly";
}

PathDelays path_zones_find_delays(const System *system, const UntimedStay *stays, size_t count,
                                  Arena *arena) {
    assert(count > 0);
    DelaySearch search = {0};
    PathStepper *path = &search.path;
    Budget unlimited = {0};
    Arena arenas[2] = {{0}};
    path_start(path, system, &unlimited);
    path->space.arena = &arenas[1];
    search.source = stepper_new_state(&path->stepper, &path->memory);
    search.target = stepper_new_state(&path->stepper, &path->memory);
    Way start = {.zone = plain_zone_origin(&path->space)};
    VEC_PUSH(path->space.arena, search.ways, &start);
    PathDelays found = {.delays = ARENA_ARRAY(arena, Rational, count)};
    for (size_t i = 0; i < count; i++)
        found.delays[i] = rational(0, 1);
    for (; found.left < count; found.left++) {
        path->space.arena = &arenas[found.left % 2];
        arena_free(path->space.arena);
        WayList ways = ways_through(&search, &stays[found.left]);
        if (!ways.count)
            break;
        search.ways = ways;
        stepper_copy_state(&path->stepper, &search.source, &search.target);
    }
    solve_some_way(&search, &found);
    if (found.left < count) {
        found.verdict = search.unknown ? FIT_UNKNOWN : FIT_IMPOSSIBLE;
        found.why = search.unknown ? arena_format(arena, "%s", search.unknown) : NULL;
        found.misses_zone = !search.unknown && !search.reached_zone;
    }
    arena_free(&arenas[0]);
    arena_free(&arenas[1]);
    path_stepper_free(path);
    return found;
}
