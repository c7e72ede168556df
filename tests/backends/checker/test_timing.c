// Delays for symbolic paths. Each random path is made around a known run, so it has delays, and
// none that is found may take longer than that run.
#include "runtime/trace/timing.h"
#include "tests/common/testing.h"

#include <stdlib.h>

enum { CLOCKS = 4, MOST_STEPS = 12, CONSTRAINTS = 3, QUARTERS = 4 };

typedef struct Sample {
    SymbolicPath path;
    PathStep steps[MOST_STEPS];
    ClockConstraint constraints[MOST_STEPS][CONSTRAINTS];
    ClockAssignment assignments[MOST_STEPS];
    int32_t stopped[MOST_STEPS];
    int64_t quarters; // that the known run takes
} Sample;

static void pass_time(int64_t *clocks, const PathStep *step, int64_t ticks) {
    for (int32_t clock = 1; clock < CLOCKS; clock++)
        clocks[clock] += step->stopped_count && step->stopped[0] == clock ? 0 : ticks;
}

// About as tight as the known values, in quarters, allow.
static ClockConstraint constraint_around(Random *random, const int64_t *clocks) {
    ClockConstraint constraint = {random_between(random, 0, CLOCKS - 1),
                                  random_between(random, 0, CLOCKS - 1), 0, false};
    int64_t difference = clocks[constraint.clock] - clocks[constraint.minus];
    for (constraint.bound = difference / QUARTERS - 1; constraint.bound * QUARTERS < difference;)
        constraint.bound++;
    constraint.strict = constraint.bound * QUARTERS > difference && random_between(random, 0, 1);
    return constraint;
}

static void make_sample(Sample *sample, Random *random, bool stopwatches) {
    *sample = (Sample){.path = {sample->steps, (size_t)random_between(random, 1, MOST_STEPS)}};
    int64_t clocks[CLOCKS] = {0};
    for (size_t i = 0; i < sample->path.step_count; i++) {
        PathStep *step = &sample->steps[i];
        sample->stopped[i] = random_between(random, 1, CLOCKS - 1);
        *step = (PathStep){.may_delay = random_between(random, 0, 4) > 0,
                           .stopped = &sample->stopped[i],
                           .after = sample->constraints[i],
                           .assignments = &sample->assignments[i],
                           .stopped_count = stopwatches && random_between(random, 0, 1),
                           .after_count = CONSTRAINTS,
                           .assignment_count = (size_t)random_between(random, 0, 1)};
        int64_t delay = step->may_delay ? random_between(random, 0, 9) : 0;
        sample->quarters += delay;
        pass_time(clocks, step, delay);
        for (int j = 0; j < CONSTRAINTS; j++)
            step->after[j] = constraint_around(random, clocks);
        step->assignments[0] = (ClockAssignment){random_between(random, 1, CLOCKS - 1),
                                                 random_between(random, 0, 1), 0};
        if (step->assignment_count)
            clocks[step->assignments[0].clock] = (int64_t)step->assignments[0].value * QUARTERS;
    }
}

// Returns the ticks that the whole run takes. Past the timing's end its last round is repeated.
static int64_t assert_is_run(const SymbolicPath *path, const Timing *timing, size_t step_count) {
    int64_t clocks[CLOCKS] = {0}, total = 0;
    for (size_t i = 0; i < step_count; i++) {
        const PathStep *step = path_step_at(path, i);
        size_t timed = i;
        while (timed >= timing->step_count)
            timed -= path->step_count - path->loop;
        int64_t delay = timing->delays[timed];
        assert_true(delay == 0 || (delay > 0 && step->may_delay));
        total += delay;
        pass_time(clocks, step, delay);
        for (const ClockConstraint *at = step->after; at < step->after + step->after_count; at++)
            assert_true(clocks[at->clock] - clocks[at->minus] + at->strict <=
                        at->bound * timing->ticks_per_unit);
        if (step->assignment_count)
            clocks[step->assignments[0].clock] =
                step->assignments[0].value * timing->ticks_per_unit;
    }
    return total;
}

static void random_paths_get_early_delays(void **state) {
    (void)state;
    Random random = random_start();
    int fractional = 0;
    for (int round = 0, rounds = random_rounds(4000); round < rounds; round++) {
        Sample sample;
        make_sample(&sample, &random, round % 2);
        Timing timing;
        assert_int_equal(
            timing_solve(&sample.path, CLOCKS, (TimingOptions){.fastest = true}, &timing),
            TIMING_FOUND);
        int64_t total = assert_is_run(&sample.path, &timing, sample.path.step_count);
        int64_t leeway = timing.approaches ? QUARTERS : 0;
        assert_true(total * QUARTERS <= (sample.quarters + leeway) * timing.ticks_per_unit);
        fractional += total % timing.ticks_per_unit != 0;
        free(timing.delays);
    }
    assert_true(fractional > 0);
}

// Few of these loops can be run twice, so most constraints are loosened.
static void a_loop_that_gets_delays_can_be_run_on_and_on(void **state) {
    (void)state;
    Random random = random_start();
    int proved = 0, slow = 0, refused = 0;
    for (int round = 0, rounds = random_rounds(3000); round < rounds; round++) {
        Sample sample;
        make_sample(&sample, &random, true);
        SymbolicPath *path = &sample.path;
        path->end = PATH_LOOPS;
        path->is_inexact = true;
        path->loop = (size_t)random_between(&random, 0, (int)path->step_count - 1);
        for (size_t i = path->loop; i < path->step_count; i++)
            for (int j = 0; j < CONSTRAINTS; j++)
                sample.constraints[i][j].bound += random_between(&random, 0, 4);
        Timing timing;
        if (timing_solve(path, CLOCKS, (TimingOptions){0}, &timing) != TIMING_FOUND) {
            refused++;
            continue;
        }
        assert_true(timing.is_periodic);
        assert_is_run(path, &timing, timing.step_count + 50 * (path->step_count - path->loop));
        proved++;
        slow += timing.pace == LOOP_TAKES_TIME;
        free(timing.delays);
    }
    assert_true(slow > 0 && proved > slow && refused > 0);
}

static void contradictions_are_impossible(void **state) {
    (void)state;
    Random random = random_start();
    for (int round = 0, rounds = random_rounds(2000); round < rounds; round++) {
        Sample sample;
        make_sample(&sample, &random, round % 2);
        ClockConstraint *after =
            sample.constraints[random_between(&random, 0, (int)sample.path.step_count - 1)];
        after[2] =
            (ClockConstraint){after[0].minus, after[0].clock, -after[0].bound, !after[0].strict};
        Timing timing;
        assert_int_equal(timing_solve(&sample.path, CLOCKS, (TimingOptions){0}, &timing),
                         TIMING_IMPOSSIBLE);
    }
}

static void a_halted_search_stops_the_solver_for_stopwatches(void **state) {
    (void)state;
    Random random = random_start();
    SearchOptions options = {0};
    Monitor monitor;
    monitor_start(&monitor, &options, 0);
    monitor_halt(&monitor, HALT_TIME);
    int stopped = 0;
    for (int round = 0; round < 200; round++) {
        Sample sample;
        make_sample(&sample, &random, true);
        Timing timing;
        TimingOptions wish = {.monitor = &monitor, .tally = &(Tally){0}};
        stopped += timing_solve(&sample.path, CLOCKS, wish, &timing) == TIMING_TOO_LARGE;
        free(timing.delays);
    }
    assert_true(stopped > 0);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(random_paths_get_early_delays),
        cmocka_unit_test(a_loop_that_gets_delays_can_be_run_on_and_on),
        cmocka_unit_test(contradictions_are_impossible),
        cmocka_unit_test(a_halted_search_stops_the_solver_for_stopwatches)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
