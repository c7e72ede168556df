// Clocks as generated code sees them, their rates, and integration where rates vary.
#include "backends/checker/runtime/stochastic/run_state.h"
#include "backends/checker/runtime/text.h"

void run_fail(Run *run, RunEnd end, int process) {
    if (run_failed(run))
        return;
    run->outcome = (RunOutcome){.end = end,
                                .fault = run->frame.base.fault,
                                .process = process,
                                .location = process < 0 ? 0 : run->locations[process],
                                .time = run->now};
}

static bool run_hook_test(ModelFrame *frame, int clock, int minus, ClockRelation relation,
                          double bound) {
    Run *run = (Run *)frame;
    double time = run->probe.time;
    double excess = run_clock_at(&run->clocks[clock], time) - bound,
           slope = run->clocks[clock].rate;
    if (minus) {
        excess -= run_clock_at(&run->clocks[minus], time);
        slope -= run->clocks[minus].rate;
    }
    double slack = run_tolerance(time) * (slope == 0 ? 1 : fabs(slope)) + 1e-15 * fabs(bound);
    if (fabs(excess) <= slack && isfinite(bound)) {
        excess = run->probe.just_after ? slope : 0;
        run->on_boundary |= slope != 0;
    } else if (excess * slope < 0) {
        double crossing = time - (slope == 1 ? excess : excess / slope);
        run->next_change = crossing < run->next_change ? crossing : run->next_change;
    }
    switch (relation) {
    case CLOCK_LESS:
        return excess < 0;
    case CLOCK_AT_MOST:
        return excess <= 0;
    case CLOCK_EQUAL:
        return excess == 0;
    case CLOCK_AT_LEAST:
        return excess >= 0;
    default:
        return excess > 0;
    }
}

static double run_hook_read(ModelFrame *frame, int clock) {
    const Run *run = (const Run *)frame;
    return run_clock_at(&run->clocks[clock], run->probe.time + run->read_ahead);
}

static void run_hook_assign(ModelFrame *frame, int clock, double value) {
    Run *run = (Run *)frame;
    if (run->clock_change_count == run->clock_change_capacity) {
        run->clock_change_capacity = 2 * run->clock_change_capacity + 16;
        run->clock_changes =
            checked_resize(run->clock_changes, run->clock_change_capacity, sizeof(ClockChange));
    }
    run->clock_changes[run->clock_change_count++] = (ClockChange){clock, run->clocks[clock]};
    run->clocks[clock].base = value;
    run->clocks[clock].since = run->now;
}

static void run_hook_rate(ModelFrame *frame, int clock, double rate) {
    Run *run = (Run *)frame;
    if (!run->rate_setter)
        return;
    if (!isfinite(rate) && run->read_ahead == 0 && !frame->fault.site)
        run_fail(run, RUN_BAD_CLOCK_RATE, run->rate_setter - 1);
    run->bend = isfinite(rate) ? run->bend : INFINITY;
    run->wanted_rates[clock] = isfinite(rate) ? rate : 0;
    run->rate_setters[clock] = run->rate_setter;
}

static double run_hook_draw(ModelFrame *frame, int site, Distribution distribution, double first,
                            double second, double third) {
    double value = 0;
    if (!stream_draw(&((Run *)frame)->stream, distribution, (double[]){first, second, third},
                     &value) &&
        !frame->fault.site)
        frame->fault.site = site;
    return value;
}

void run_install_hooks(Run *run) {
    const CompiledModel *base = run->plan->model->base;
    run->frame = (RunFrame){.base = {.cells = run->cells,
                                     .locations = run->locations,
                                     .fixed = base->fixed,
                                     .model = base},
                            .test = run_hook_test,
                            .read = run_hook_read,
                            .assign = run_hook_assign,
                            .rate = run_hook_rate,
                            .draw = run_hook_draw};
}

// Leaves in `wanted_rates` what the process's invariant asks for.
static void run_collect_rates(Run *run, int process) {
    const RunLocation *location = run_location(run, process);
    if (!location->sets_rates)
        return;
    run_probe(run, (Moment){run->now, false});
    run->rate_setter = process + 1;
    run_holds(run, location->invariant, process, 0);
    run->rate_setter = 0;
}

static void run_set_rate(Run *run, int clock, double rate) {
    RunClock *line = &run->clocks[clock];
    if (line->rate == rate)
        return;
    *line = (RunClock){run_clock_at(line, run->now), run->now, rate};
    run_wake_watchers(run, &run->plan->clock_watchers, clock);
}

typedef void RatedClockAction(Run *run, int clock, double weight);

static void run_for_rated_clocks(Run *run, int process, RatedClockAction *act, double weight) {
    const Footprint *reads = &run->processes[process].reads;
    for (int range = 0; range < reads->clock_ranges; range++)
        for (int clock = reads->clocks[range].first; clock < reads->clocks[range].end; clock++)
            if (run->rate_setters[clock] == process + 1)
                act(run, clock, weight);
}

static void run_want_rate(Run *run, int clock, double rate) {
    run->wanted_rates[clock] = rate;
    run->slope_sums[clock] = 0;
}

// The stages of an integration step are added up as they go by.
static void run_adopt_rate(Run *run, int clock, double weight) {
    run->slope_sums[clock] += weight * run->wanted_rates[clock];
    run_set_rate(run, clock, run->wanted_rates[clock]);
}

static void run_adopt_mean_rate(Run *run, int clock, double total_weight) {
    run_set_rate(run, clock, run->slope_sums[clock] / total_weight);
}

static void run_clear_slope_sum(Run *run, int clock, double sum) {
    run->slope_sums[clock] = sum;
}

void run_update_rates(Run *run, int process) {
    run_for_rated_clocks(run, process, run_want_rate, 1);
    run_collect_rates(run, process);
    run_for_rated_clocks(run, process, run_adopt_rate, 0);
    run->racers[process].has_rates = run_location(run, process)->sets_rates;
}

// How far the curve leaves its chord within the tick, as a share of the clock's size.
static void run_measure_bend(Run *run, int clock, double tick) {
    const RunClock *line = &run->clocks[clock];
    double size = fabs(run_clock_at(line, run->now)) + run->plan->model->time_scale;
    run->bend = fmax(run->bend, fabs(run->wanted_rates[clock] - line->rate) * tick / 4 / size);
}

static void run_for_flowing_clocks(Run *run, RatedClockAction *act, double weight) {
    for (int i = 0; i < run->plan->continuous_count; i++)
        run_for_rated_clocks(run, run->plan->continuous[i], act, weight);
}

// Each clock whose rate reads clocks then follows the chord to the point that the classical
// Runge-Kutta method gives for the end of the tick.
static void run_try_tick(Run *run) {
    static const double ahead[] = {0, 0.5, 0.5, 1}, weights[] = {1, 2, 2, 1};
    run->bend = 0;
    run_for_flowing_clocks(run, run_clear_slope_sum, 0);
    for (int stage = 0; stage < 4; stage++) {
        run->read_ahead = ahead[stage] * run->tick;
        for (int i = 0; i < run->plan->continuous_count; i++)
            run_collect_rates(run, run->plan->continuous[i]);
        run_for_flowing_clocks(run, run_adopt_rate, weights[stage]);
    }
    run->read_ahead = 0;
    run_for_flowing_clocks(run, run_adopt_mean_rate, 6);
    run_for_flowing_clocks(run, run_measure_bend, run->tick);
}

void run_integrate(Run *run) {
    const double most_bend = 1e-4, shortest = run->plan->tick / 65536;
    for (run_try_tick(run); run->bend > most_bend && run->tick > shortest && !run_failed(run);
         run_try_tick(run))
        run->tick /= 2;
    run->next_tick = run->now + run->tick;
    if (run->bend < most_bend / 8)
        run->tick = fmin(2 * run->tick, run->plan->tick);
}
