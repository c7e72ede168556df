// A run from its first state to its bound, and what the query sees of it.
#include "backends/checker/runtime/stochastic/run_state.h"

#include <string.h>

enum { EVENTS_BETWEEN_POLLS = 4096 };

static inline void run_settle_rates(Run *run) {
    for (int i = 0; i < run->stale.count; i++) {
        int process = run->stale.items[i];
        if (run->racers[process].has_rates || run_location(run, process)->sets_rates)
            run_update_rates(run, process);
    }
}

// Examines again every process that the last step or tick may have affected.
__attribute__((always_inline)) static inline void run_settle(Run *run) {
    const RunPlan *plan = run->plan;
    while (run->restless.count) {
        int process = run->restless.items[--run->restless.count];
        run->racers[process].restless = false;
        run_mark_stale(run, process);
    }
    for (int i = 0; i < plan->continuous_count; i++)
        run_mark_stale(run, plan->continuous[i]);
    run_settle_rates(run);
    if (plan->tick > 0) {
        run_integrate(run);
        run->racers[plan->process_count].stale = true;
    }
    for (int i = 0; i < run->stale.count; i++) {
        run->racers[run->stale.items[i]].stale = false;
        run_reschedule(run, run->stale.items[i], false);
    }
    run->stale.count = 0;
}

// Whether a look at the first state is sure to tell nothing, so that no run needs to take it.
static bool run_starts_undecided(Run *run) {
    const RunQuery *query = run->plan->query;
    const RunPath *path = run->plan->path;
    if (query->value_count || query->continuous || query->reads.clock_ranges)
        return false;
    return run_holds(run, path->goal, -1, 0) == path->always &&
           run_holds(run, path->holding, -1, 0);
}

void run_prepare_first_state(Run *run) {
    const CompiledModel *base = run->plan->model->base;
    const double *first_clocks = run->plan->model->first_clocks;
    int count = base->process_count;
    for (int cell = 0; cell < base->cell_count; cell++)
        run->cells[cell] = base->cells[cell].initial;
    for (int clock = 1; clock < base->clock_count; clock++)
        run->clocks[clock] = (RunClock){first_clocks ? first_clocks[clock] : 0, 0, 1};
    for (int process = 0; process < count; process++) {
        run->locations[process] = run->processes[process].initial;
        run->racers[process].location = &run->processes[process].locations[run->locations[process]];
        run->first_committed += run_location(run, process)->urgency == COMPILED_COMMITTED;
        run_mark_stale(run, process);
    }
    for (int process = 0; process < count; process++)
        if (!run_holds(run, run_location(run, process)->invariant, process, 0))
            run_fail(run, RUN_BAD_START, process);
    run_settle_rates(run);
    for (int process = 0; process < count; process++) {
        Racer *racer = &run->racers[process];
        run->first_windows[process] = run_find_window(run, process, false);
        if (racer->restless || run->processes[process].continuous)
            run->first_windows[process].limit = -1;
        racer->stale = racer->restless = false;
    }
    run->racers[count].stale = !run_starts_undecided(run);
    run->next_look.time = INFINITY;
    run->first_outcome = run->outcome;
    run->first_outcome.extreme = run->plan->query->kind == RUN_MAXIMUM ? -INFINITY : INFINITY;
    memcpy(run->first_state, run->state, run->state_size);
}

static inline void run_restart(Run *run, uint64_t number) {
    memcpy(run->state, run->first_state, run->state_size);
    stream_start(&run->stream, run->plan->key, number);
    run->frame.base.fault.site = 0;
    run->outcome = run->first_outcome;
    run->committed = run->first_committed;
    run->now = 0;
    run->tick = run->plan->tick;
    run->next_tick = INFINITY;
    run->steps_before_run = run->steps;
    run->stale.count = run->restless.count = 0;
    for (int list = 0; list < DUE_LISTS; list++)
        run->due[list].count = 0;
    run_schedule_all(run);
    if (run->stale.count || run->plan->tick > 0)
        run_settle(run);
}

// How far the run is, in what its bound measures.
static double run_measure(const Run *run, double time) {
    const RunPath *path = run->plan->path;
    if (path->limit_kind == RUN_FOR_STEPS)
        return (double)(run->steps - run->steps_before_run);
    return path->limit_kind == RUN_FOR_TIME ? time : run_clock_at(&run->clocks[path->clock], time);
}

// The instant at which the bound is met if nothing happens; before now if it is already passed.
static inline double run_horizon(const Run *run) {
    const RunPath *path = run->plan->path;
    if (path->limit_kind == RUN_FOR_TIME)
        return path->limit;
    double left = path->limit - run_measure(run, run->now);
    if (path->limit_kind == RUN_FOR_STEPS)
        return left >= 1 ? INFINITY : run->now;
    double rate = run->clocks[path->clock].rate;
    if (left < -run_tolerance(run->now + fabs(path->limit)))
        return -1;
    return rate > 0 ? run->now + fmax(left, 0) / rate : INFINITY;
}

static void run_read_values(Run *run) {
    const RunQuery *query = run->plan->query;
    for (int i = 0; i < query->value_count; i++) {
        run_call(run, query->values[i].value, -1, 0);
        run->values[i] = run->frame.real;
    }
    double *extreme = &run->outcome.extreme, value = run->values[0];
    if (isnan(value) || (query->kind == RUN_MAXIMUM ? value > *extreme : value < *extreme))
        *extreme = value;
    if (run->observer.record && !run_failed(run))
        run->observer.record(run->observer.data, run_measure(run, run->probe.time), run->values);
}

// Evaluates the query at one moment. Returns whether the run has told all it can.
__attribute__((always_inline)) static inline bool run_look(Run *run, Moment moment) {
    const RunPath *path = run->plan->path;
    bool has_values = run->plan->query->value_count;
    run_probe(run, moment);
    if (has_values)
        run_read_values(run);
    if (path->goal && !run->outcome.found) {
        run->outcome.found = run_holds(run, path->goal, -1, 0) != path->always;
        if (run->outcome.found)
            run->outcome.found_at = run_measure(run, moment.time);
        if (run->outcome.found ? !has_values : !run_holds(run, path->holding, -1, 0))
            return true;
    }
    run->next_look = run_next_moment(run);
    return run_failed(run);
}

// Lets time pass up to `time`, which may be infinite, while the query watches.
static inline bool run_look_until(Run *run, double time) {
    while (run->next_look.time < INFINITY &&
           (run->next_look.just_after
                ? run->next_look.time + run_tolerance(run->next_look.time) < time
                : run->next_look.time <= time + run_tolerance(time)))
        if (run_look(run, run->next_look))
            return true;
    if (time == INFINITY)
        return true;
    bool moved = time > run->now;
    run->now = moved ? time : run->now;
    const RunQuery *query = run->plan->query;
    return moved && query->value_count && (query->reads.clock_ranges || run->observer.record) &&
           run_look(run, (Moment){time, false});
}

// Nobody's instant has come, and time cannot pass. A process that sends to one that is stuck then
// acts at once, whatever it drew.
static int run_unstick(Run *run) {
    const ProcessList *stuck = &run->due[DUE_STUCK];
    int count = run->plan->process_count, start = stream_below(&run->stream, count), culprit = -1;
    for (int i = 0; i < stuck->count; i++) {
        int process = stuck->items[i];
        if (!run->racers[process].lacks_rate &&
            (culprit < 0 || run_location(run, process)->urgency == COMPILED_COMMITTED))
            culprit = process;
    }
    for (int i = 0; culprit >= 0 && i < count && !run_failed(run); i++)
        if (run_take_step(run, (start + i) % count, true))
            return (start + i) % count;
    for (int i = 0; i < stuck->count; i++)
        if (run->racers[stuck->items[i]].lacks_rate)
            run_fail(run, RUN_NO_RATE, stuck->items[i]);
    run_fail(run, RUN_TIME_LOCK, culprit);
    return -1;
}

// One attempt by a process whose instant has come: `process`, or with -1 one from the lists.
// Returns the process if it acted, else -1.
static inline int run_act(Run *run, int process) {
    if (process < 0) {
        const ProcessList *list =
            &run->due[run->due[DUE_COMMITTED].count ? DUE_COMMITTED : DUE_PLAIN];
        if (!list->count)
            return run_unstick(run);
        process = list->items[stream_below(&run->stream, list->count)];
    }
    if (run_take_step(run, process, false))
        return process;
    run_reschedule(run, process, true);
    return -1;
}

static inline bool run_has_actors(const Run *run) {
    return run->due[DUE_PLAIN].count || run->due[DUE_COMMITTED].count;
}

static inline void run_poll(Run *run) {
    if (run->fuel-- > 0)
        return;
    run->fuel = EVENTS_BETWEEN_POLLS / (1 + (unsigned)run->plan->continuous_count);
    if (run->observer.should_stop && run->observer.should_stop(run->observer.data))
        run_fail(run, RUN_STOPPED, -1);
}

typedef enum DelayEnd { RUN_IS_OVER, RUN_HAS_TICKED, RUN_HAS_WINNER } DelayEnd;

// Lets time pass to the next instant that some process has drawn, the next tick, or the horizon.
static inline DelayEnd run_delay(Run *run, double horizon) {
    bool ticks = run->next_tick < run->agenda[1].time;
    double next = ticks ? run->next_tick : run->agenda[1].time;
    bool ends = next > horizon + run_tolerance(horizon);
    if (run_look_until(run, ends ? horizon : next) || ends)
        return RUN_IS_OVER;
    return ticks ? RUN_HAS_TICKED : RUN_HAS_WINNER;
}

static inline bool run_look_if_stale(Run *run) {
    Racer *query = &run->racers[run->plan->process_count];
    bool stale = query->stale;
    query->stale = false;
    return stale && run_look(run, (Moment){run->now, false});
}

const RunOutcome *run_make(Run *run, uint64_t number) {
    const RunPlan *plan = run->plan;
    bool counts_steps = plan->path->limit_kind == RUN_FOR_STEPS;
    // Such a query does not depend on clock rates, so it can end a run before they are settled.
    bool looks_early = plan->path->limit_kind != RUN_FOR_CLOCK && !plan->query->reads.clock_ranges;
    int64_t instant_steps = 0, idle_events = 0;
    run_restart(run, number);
    for (run_poll(run); !run_failed(run); run_poll(run)) {
        double horizon = run_horizon(run);
        if (horizon < 0 || run_look_if_stale(run) || (counts_steps && horizon == run->now))
            break;
        if (++idle_events > LIMIT_IDLE_EVENTS && horizon == INFINITY)
            run_fail(run, RUN_NEVER_ENDS, -1);
        int actor = -1;
        if (!run_has_actors(run) && !run->due[DUE_STUCK].count) {
            DelayEnd end = run_delay(run, horizon);
            instant_steps = 0;
            if (end == RUN_IS_OVER)
                break;
            if (end == RUN_HAS_TICKED) {
                run_settle(run);
                continue;
            }
            actor = run_lone_winner(run);
        }
        if (actor < 0) {
            run_collect_due(run);
            if (!run_has_actors(run) && run->now + run_tolerance(run->now) >= horizon)
                break;
        }
        actor = run_act(run, actor);
        if (actor < 0 || run_failed(run))
            continue;
        run->steps++;
        idle_events = 0;
        if (++instant_steps > LIMIT_INSTANT_STEPS + 100LL * plan->process_count && !counts_steps)
            run_fail(run, RUN_ZENO, actor);
        else if (looks_early && run_look_if_stale(run))
            break;
        run_settle(run);
    }
    if (run->observer.record && !run_failed(run) && run_horizon(run) >= 0)
        run_look(run, (Moment){run->now, false});
    return &run->outcome;
}

uint64_t run_step_count(const Run *run) {
    return run->steps;
}
