#include "runtime/trace/timing.h"

#include "runtime/trace/inequalities.h"
#include "support/base/memory.h"

#include <assert.h>
#include <math.h>
#include <stdlib.h>

static bool step_stops(const PathStep *step, int32_t clock) {
    for (size_t i = 0; i < step->stopped_count; i++)
        if (step->stopped[i] == clock)
            return true;
    return false;
}

static bool runs_during(const Inequalities *all, ClockRun run, size_t step) {
    return step >= run.since && !(run.stopwatch && step_stops(all->steps[step], run.stopwatch));
}

int inequality_coefficient(const Inequalities *all, const Inequality *inequality, size_t step) {
    return runs_during(all, inequality->plus, step) - runs_during(all, inequality->minus, step);
}

static void add_inequality(Inequalities *all, Inequality inequality) {
    if (all->count == all->capacity) {
        all->capacity = 2 * all->capacity + 64;
        all->items = checked_resize(all->items, all->capacity, sizeof inequality);
    }
    all->items[all->count++] = inequality;
}

// The delays [since, end) together take at most `bound` or, with `at_least`, no less than that.
static void bound_segment(Inequalities *all, size_t since, size_t end, bool at_least, int64_t bound,
                          bool strict) {
    ClockRun segment = {since, 0}, nothing = {end, 0};
    add_inequality(all, at_least ? (Inequality){nothing, segment, end, -bound, strict}
                                 : (Inequality){segment, nothing, end, bound, strict});
}

// A clock's value is the one it was last set to, plus the time it has run since.
typedef struct ClockHistory {
    ClockRun run;
    int64_t value;
} ClockHistory;

static void add_constraints(Inequalities *all, ClockHistory *clocks, size_t end,
                            const ClockConstraint *constraints, size_t count) {
    clocks[0].run.since = end;
    for (size_t i = 0; i < count; i++) {
        ClockHistory plus = clocks[constraints[i].clock], minus = clocks[constraints[i].minus];
        add_inequality(all, (Inequality){plus.run, minus.run, end,
                                         constraints[i].bound - plus.value + minus.value,
                                         constraints[i].strict});
    }
}

// A copy takes over the history that its source had before the step, which ends at `end`.
static void assign_histories(ClockHistory *clocks, const PathStep *step, size_t end) {
    ClockHistory *assigned = checked_array(step->assignment_count + 1, sizeof *assigned);
    clocks[0].run.since = end;
    for (size_t i = 0; i < step->assignment_count; i++) {
        assigned[i] = clocks[step->assignments[i].source];
        assigned[i].value += step->assignments[i].value;
    }
    for (size_t i = 0; i < step->assignment_count; i++)
        clocks[step->assignments[i].clock] = assigned[i];
    free(assigned);
}

// How much a clock gains in each round from `round` on. One that the loop sets gains nothing, since
// the round before has the same delays.
static ClockRun gain_per_round(const Inequalities *all, const ClockHistory *clocks, size_t round,
                               int32_t clock) {
    bool is_set = clock == 0 || clocks[clock].run.since > round;
    return is_set ? (ClockRun){all->step_count, 0} : (ClockRun){round, clock};
}

static void forbid_drift(Inequalities *all, const ClockHistory *clocks,
                         const ClockConstraint *constraints, size_t count) {
    size_t round = all->step_count - all->period;
    for (size_t i = 0; i < count; i++) {
        ClockRun plus = gain_per_round(all, clocks, round, constraints[i].clock);
        ClockRun minus = gain_per_round(all, clocks, round, constraints[i].minus);
        if (plus.stopwatch)
            add_inequality(all, (Inequality){plus, minus, all->step_count, 0, false});
    }
}

// The last step must lead to a state in which the loop can begin again. What has to hold after the
// next delay, and gets no easier by waiting, has to hold already: the invariants are among that.
static void require_next_round(Inequalities *all, ClockHistory *clocks, const PathStep *first) {
    add_constraints(all, clocks, all->step_count, first->before, first->before_count);
    for (size_t i = 0; i < first->after_count; i++) {
        const ClockConstraint *next = &first->after[i];
        bool rises = next->clock && !step_stops(first, next->clock);
        if (rises || !next->minus || step_stops(first, next->minus))
            add_constraints(all, clocks, all->step_count, next, 1);
    }
}

// With `is_periodic` the last two rounds have the same delays, and the left side of no constraint
// grows from one round to the next. So every later round can have those delays too.
static Inequalities inequalities_of(const SymbolicPath *path, int clock_count, size_t more_rounds,
                                    bool is_periodic) {
    size_t length = path->step_count - path->loop;
    Inequalities all = {.step_count = path->step_count + more_rounds * length,
                        .period = is_periodic ? length : 0};
    all.steps = checked_array(all.step_count, sizeof *all.steps);
    ClockHistory *clocks = checked_array((size_t)clock_count, sizeof *clocks);
    for (size_t i = 0; i < all.step_count; i++) {
        const PathStep *step = all.steps[i] = path_step_at(path, i);
        add_constraints(&all, clocks, i, step->before, step->before_count);
        bound_segment(&all, i, i + 1, true, 0, false);
        if (!step->may_delay)
            bound_segment(&all, i, i + 1, false, 0, false);
        for (size_t j = 0; step->may_delay && j < step->stopped_count; j++)
            clocks[step->stopped[j]].run.stopwatch = step->stopped[j];
        add_constraints(&all, clocks, i + 1, step->after, step->after_count);
        assign_histories(clocks, step, i + 1);
    }
    if (path->end == PATH_LOOPS && !is_periodic)
        require_next_round(&all, clocks, &path->steps[path->loop]);
    for (size_t i = path->loop; is_periodic && i < path->step_count; i++) {
        forbid_drift(&all, clocks, path->steps[i].before, path->steps[i].before_count);
        forbid_drift(&all, clocks, path->steps[i].after, path->steps[i].after_count);
    }
    free(clocks);
    return all;
}

static bool has_stopwatch(const Inequality *inequality) {
    return inequality->plus.stopwatch || inequality->minus.stopwatch;
}

// `instants` are the sums of the delays before each step.
static DeltaRational left_side(const Inequalities *all, const Inequality *inequality,
                               const DeltaRational *instants) {
    DeltaRational plus = instants[inequality->plus.since],
                  minus = instants[inequality->minus.since];
    if (!has_stopwatch(inequality))
        return (DeltaRational){minus.whole - plus.whole, minus.tiny - plus.tiny};
    DeltaRational sum = {0, 0};
    size_t since = inequality->plus.since < inequality->minus.since ? inequality->plus.since
                                                                    : inequality->minus.since;
    for (size_t step = since; step < inequality->end; step++) {
        int coefficient = inequality_coefficient(all, inequality, step);
        sum.whole += coefficient * (instants[step + 1].whole - instants[step].whole);
        sum.tiny += coefficient * (instants[step + 1].tiny - instants[step].tiny);
    }
    return sum;
}

// The least n for which epsilon = 1/n keeps every inequality.
static int64_t epsilon_divisor(const Inequalities *all, const DeltaRational *instants,
                               int64_t denominator) {
    int64_t divisor = 1;
    for (const Inequality *item = all->items; item < all->items + all->count; item++) {
        DeltaRational left = left_side(all, item, instants);
        int64_t room = item->bound * denominator - left.whole;
        if (left.tiny <= 0 || room <= 0)
            continue;
        int64_t least = item->strict ? left.tiny / room + 1 : (left.tiny + room - 1) / room;
        divisor = least > divisor ? least : divisor;
    }
    return divisor;
}

static bool fits_in_ticks(const Inequalities *all, const DeltaRational *delays, double denominator,
                          double divisor) {
    double ticks = 4e9 * denominator * divisor;
    for (size_t i = 0; i < all->step_count; i++)
        ticks += fabs((double)delays[i].whole) * divisor + fabs((double)delays[i].tiny);
    return ticks < 1e18;
}

static TimingOutcome count_ticks(const Inequalities *all, const DeltaRational *delays,
                                 int64_t denominator, bool fastest, Timing *timing) {
    if (!fits_in_ticks(all, delays, (double)denominator, 1))
        return TIMING_TOO_LARGE;
    DeltaRational *instants = checked_array(all->step_count + 1, sizeof *instants);
    for (size_t i = 0; i < all->step_count; i++)
        instants[i + 1] =
            (DeltaRational){instants[i].whole + delays[i].whole, instants[i].tiny + delays[i].tiny};
    int64_t divisor = epsilon_divisor(all, instants, denominator);
    int64_t excess = instants[all->step_count].tiny;
    free(instants);
    timing->approaches = excess > 0;
    if (fastest && divisor <= excess)
        divisor = excess + 1;
    if (!fits_in_ticks(all, delays, (double)denominator, (double)divisor))
        return TIMING_TOO_LARGE;
    timing->ticks_per_unit = 2 * denominator * divisor;
    timing->step_count = all->step_count;
    timing->is_periodic = all->period > 0;
    timing->delays = checked_array(all->step_count, sizeof *timing->delays);
    for (size_t i = 0; i < all->step_count; i++)
        timing->delays[i] = 2 * (delays[i].whole * divisor + delays[i].tiny);
    return TIMING_FOUND;
}

static TimingOutcome solve_inequalities(const Inequalities *all, bool fastest, Timing *timing) {
    bool linear = all->period > 0;
    for (size_t i = 0; i < all->count; i++)
        linear |= has_stopwatch(&all->items[i]);
    DeltaRational *delays = checked_array(all->step_count, sizeof *delays);
    int64_t denominator = 1;
    TimingOutcome outcome = linear ? inequalities_solve_linear(all, delays, &denominator)
                                   : inequalities_solve_differences(all, delays);
    if (outcome == TIMING_FOUND)
        outcome = count_ticks(all, delays, denominator, fastest, timing);
    free(delays);
    return outcome;
}

// Whether a clock that the loop never sets or stops has an upper bound in it.
static bool loop_time_is_bounded(const Inequalities *all, const SymbolicPath *path) {
    for (const Inequality *item = all->items; item < all->items + all->count; item++)
        if (item->end > path->step_count && item->plus.since <= path->loop &&
            item->minus.since > path->loop && !has_stopwatch(item))
            return true;
    return false;
}

static bool last_round_takes_time(const SymbolicPath *path, const Timing *timing) {
    for (size_t i = path->loop; i < path->step_count; i++)
        if (timing->delays[i + timing->step_count - path->step_count] > 0)
            return true;
    return false;
}

// The first round may profit from clock values that the loop cannot restore, so each bound on the
// duration is also put on the last round.
static TimingOutcome solve_loop(Inequalities *all, const SymbolicPath *path, Timing *timing) {
    static const struct {
        LoopPace pace;
        bool at_least, strict;
        int64_t bound;
    } paces[] = {{LOOP_TAKES_TIME, true, false, 1},
                 {LOOP_TAKES_TIME, true, true, 0},
                 {LOOP_IS_INSTANT, false, false, 0}};
    bool bounded = loop_time_is_bounded(all, path);
    size_t last_round = all->step_count - (path->step_count - path->loop);
    for (size_t i = bounded ? 2 : 0; i < sizeof paces / sizeof *paces; i++) {
        bound_segment(all, path->loop, path->step_count, paces[i].at_least, paces[i].bound,
                      paces[i].strict);
        bound_segment(all, last_round, all->step_count, paces[i].at_least, paces[i].bound,
                      paces[i].strict);
        TimingOutcome outcome = solve_inequalities(all, false, timing);
        all->count -= 2;
        timing->pace = paces[i].pace;
        if (outcome == TIMING_FOUND)
            return outcome;
    }
    TimingOutcome outcome = solve_inequalities(all, false, timing);
    if (outcome == TIMING_FOUND && timing->is_periodic)
        bounded = !last_round_takes_time(path, timing);
    timing->pace = bounded ? LOOP_IS_ZENO : LOOP_TAKES_TIME;
    return outcome;
}

enum { CLOCK_RUNS = 1, CLOCK_STANDS = 2 };

// Returns whether the clock runs, stands or does both in the loop's delays, as those flags.
static int loop_motion(const SymbolicPath *path, int32_t clock) {
    int motion = 0;
    for (size_t i = path->loop; clock && i < path->step_count; i++)
        if (path->steps[i].may_delay)
            motion |= step_stops(&path->steps[i], clock) ? CLOCK_STANDS : CLOCK_RUNS;
    return motion;
}

static bool constraints_mix_motions(const int *motions, const ClockConstraint *constraints,
                                    size_t count) {
    for (size_t i = 0; i < count; i++)
        if ((motions[constraints[i].clock] | motions[constraints[i].minus]) ==
            (CLOCK_RUNS | CLOCK_STANDS))
            return true;
    return false;
}

// A cycle of exact zones can be run any number of times. If its constraints are those of a timed
// automaton without stopwatches, it can be run for ever, because there are finitely many regions.
static bool zones_prove_loop(const SymbolicPath *path, int clock_count) {
    int *motions = checked_array((size_t)clock_count, sizeof *motions);
    for (int32_t clock = 0; clock < clock_count; clock++)
        motions[clock] = loop_motion(path, clock);
    bool proved = !path->is_inexact;
    for (size_t i = path->loop; proved && i < path->step_count; i++) {
        const PathStep *step = &path->steps[i];
        proved = !constraints_mix_motions(motions, step->before, step->before_count) &&
                 !constraints_mix_motions(motions, step->after, step->after_count);
    }
    free(motions);
    return proved;
}

// Estimates the memory for the inequalities and for the arrays of the solver.
static size_t timing_bytes(const SymbolicPath *path, size_t more_rounds) {
    size_t count = 0;
    for (size_t i = 0; i < path->step_count; i++)
        count += (path->steps[i].before_count + path->steps[i].after_count + 3) *
                 (i < path->loop ? 1 : 1 + more_rounds);
    return count * (sizeof(Inequality) + sizeof(size_t));
}

static TimingOutcome solve_rounds(const SymbolicPath *path, int clock_count, TimingOptions options,
                                  size_t more_rounds, bool is_periodic, Timing *timing) {
    *timing = (Timing){0};
    if (!timing_has_room(options, timing_bytes(path, more_rounds)))
        return TIMING_TOO_LARGE;
    Inequalities all = inequalities_of(path, clock_count, more_rounds, is_periodic);
    all.options = options;
    TimingOutcome outcome = path->end == PATH_LOOPS
                                ? solve_loop(&all, path, timing)
                                : solve_inequalities(&all, options.fastest, timing);
    free((void *)all.steps);
    free(all.items);
    return outcome;
}

// The delays may need some rounds to settle: one is tried, and then several.
static TimingOutcome solve_periodic(const SymbolicPath *path, int clock_count,
                                    TimingOptions options, Timing *timing) {
    enum { MOST_ROUNDS_TO_SETTLE = 4 };
    TimingOutcome outcome = solve_rounds(path, clock_count, options, 2, true, timing);
    if (outcome == TIMING_IMPOSSIBLE)
        outcome = solve_rounds(path, clock_count, options, MOST_ROUNDS_TO_SETTLE + 1, true, timing);
    return outcome;
}

static TimingOutcome solve_finite(const SymbolicPath *path, int clock_count, TimingOptions options,
                                  Timing *timing) {
    enum { MOST_TICKS_PER_UNIT = 500000000 }; // as `fits_in_ticks` allows
    TimingOutcome outcome = solve_rounds(path, clock_count, options, 0, false, timing);
    if (outcome != TIMING_FOUND || !path->parts_per_unit)
        return outcome;
    timing->ticks_per_unit *= path->parts_per_unit;
    if (timing->ticks_per_unit <= MOST_TICKS_PER_UNIT)
        return TIMING_FOUND;
    free(timing->delays);
    return TIMING_TOO_LARGE;
}

// A loop gets a second round, as it does from the solvers.
static void timing_copy_delays(const SymbolicPath *path, Timing *timing) {
    bool loops = path->end == PATH_LOOPS;
    *timing = (Timing){.ticks_per_unit = 2 * (int64_t)path->ticks_per_unit,
                       .step_count = path->step_count + (loops ? path->step_count - path->loop : 0),
                       .is_periodic = loops};
    timing->delays = checked_array(timing->step_count, sizeof *timing->delays);
    for (size_t i = 0; i < timing->step_count; i++)
        timing->delays[i] = 2 * path_step_at(path, i)->delay;
}

TimingOutcome timing_solve(const SymbolicPath *path, int clock_count, TimingOptions options,
                           Timing *timing) {
    assert(path->step_count > 0 && clock_count > 0);
    assert(path->end != PATH_LOOPS || path->loop < path->step_count);
    if (path->ticks_per_unit) {
        timing_copy_delays(path, timing);
        return TIMING_FOUND;
    }
    if (path->end != PATH_LOOPS)
        return solve_finite(path, clock_count, options, timing);
    if (!zones_prove_loop(path, clock_count))
        return solve_periodic(path, clock_count, options, timing);
    return solve_rounds(path, clock_count, options, 1, false, timing);
}
