#include "runtime/smc/run.h"

#include "runtime/smc/run_clocks.h"
#include "runtime/smc/run_race.h"
#include "runtime/smc/run_rates.h"
#include "runtime/smc/run_start.h"
#include "runtime/smc/run_step.h"
#include "runtime/smc/run_strategy.h"

#include <string.h>

enum { IDLE_EVENTS_BEFORE_WATCHING = 64 * IDLE_EVENTS_PER_ATTEMPT };

// Updates the clock rates and draws a new delay for every process that the last step or tick may
// have affected.
RUN_INLINE void run_update_stale(Run *run, bool is_plain) {
    const RunPlan *plan = run->plan;
    while (run->recheck.count) {
        ProcessState *process_state = run->recheck.items[--run->recheck.count];
        process_state->recheck = false;
        run_mark_stale(run, process_state);
    }
    for (int i = 0; !is_plain && i < plan->continuous_count; i++)
        run_mark_stale(run, &run->process_states[plan->continuous[i]]);
    if (plan->model->has_clock_rates)
        run_update_rates(run);
    if (!is_plain && plan->tick > 0) {
        run_integrate(run);
        run_query(run)->stale = true;
    }
    if (!is_plain && plan->strategy)
        run_strategy_enter(run);
    run_reschedule_stale(run);
}

// Clears what the last run left behind if it faulted, was stopped, or ended while processes were
// due.
__attribute__((noinline)) static void run_clear_leftovers(Run *run) {
    run->frame.base.fault.site = 0;
    run->outcome = run->first_outcome;
    run->due_count = 0;
    for (int list = 0; list < DUE_LISTS; list++)
        run->due[list].count = 0;
}

__attribute__((noinline)) static void run_update_first_state(Run *run) {
    run->tick = run->plan->tick;
    run->next_tick = INFINITY;
    run->steps_before_run = run->steps;
    if (run->plan->model->has_random_start)
        run_draw_first_values(run);
    for (int process = 0; process < run->process_count; process++)
        if (run->process_states[process].stale)
            run->stale.items[run->stale.count++] = &run->process_states[process];
    run_update_stale(run, false);
}

RUN_INLINE void run_restart(Run *run, uint64_t number, bool is_plain) {
    stream_start(&run->stream, run->plan->key, number);
    memcpy(run->state, run->first_state, run->state_size);
    if (run_failed(run) || run->due_count)
        run_clear_leftovers(run);
    run->outcome.found = false;
    run->outcome.extreme = run->first_outcome.extreme;
    run->committed = run->first_committed;
    run->now = 0;
    run->stale.count = run->recheck.count = 0;
    run_schedule_all(run);
    if (!is_plain || !run->first_delays_are_known)
        run_update_first_state(run);
}

// Returns how far the run is at `time`, in what its bound measures: time, a clock or steps.
static double run_measure(const Run *run, double time) {
    const RunPath *path = run->plan->path;
    if (path->limit_kind == RUN_FOR_STEPS)
        return (double)(run->steps - run->steps_before_run);
    return path->limit_kind == RUN_FOR_TIME ? time : run_clock_at(&run->clocks[path->clock], time);
}

// Returns the instant at which the bound is met if no step is taken, or a negative time if it is
// already passed.
static inline double run_horizon(const Run *run) {
    const RunPath *path = run->plan->path;
    if (path->limit_kind == RUN_FOR_TIME)
        return run->mitl && mitl_waits_for_steps(run->mitl) ? INFINITY : path->limit;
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
        run_call(run, query->values[i].value, run_query(run), 0);
        run->values[i] = run->frame.real;
    }
    double *extreme = &run->outcome.extreme, value = run->values[0];
    if (isnan(value) || (query->kind == RUN_MAXIMUM ? value > *extreme : value < *extreme))
        *extreme = value;
    if (run->observer.record && !run_failed(run))
        run->observer.record(run->observer.data, run_measure(run, run->probe.time), run->values);
}

// Gives the monitor the truth of each atom at the probe. Returns whether the run is over.
static bool run_observe_formula(Run *run) {
    const RunPath *path = run->plan->path;
    bool *atoms = mitl_atoms(run->mitl);
    for (int i = 0; i < path->formula_size; i++)
        atoms[i] = run_holds(run, path->formula[i].atom, run_query(run), 0);
    if (run_failed(run))
        return true;
    MitlMoment moment = run->steps != run->observed_steps ? MITL_AFTER_STEP
                        : run->probe.just_after           ? MITL_JUST_AFTER
                                                          : MITL_AT_INSTANT;
    run->observed_steps = run->steps;
    run->mitl_verdict =
        mitl_observe(run->mitl, run->probe.time, run_tolerance(run->probe.time), moment);
    return run->mitl_verdict != MITL_UNDECIDED;
}

// The monitor may see its verdict late, so a failure counts only if the formula was still open.
static void run_conclude_formula(Run *run) {
    if (run->mitl_verdict == MITL_UNDECIDED && run->outcome.end != RUN_STOPPED)
        run->mitl_verdict = mitl_conclude(run->mitl, run_failed(run) ? run->now : INFINITY);
    if (run->mitl_verdict == MITL_UNDECIDED)
        return;
    run_clear_leftovers(run);
    run->outcome.found = run->mitl_verdict == MITL_HOLDS;
}

// Evaluates the query at `time`. Returns whether the run's outcome is decided.
RUN_INLINE bool run_observe(Run *run, double time, bool is_plain) {
    const RunPath *path = run->plan->path;
    if (!is_plain && run->mitl)
        return run_observe_formula(run);
    if (run->plan->query->value_count)
        run_read_values(run);
    if (!path->goal)
        return run_failed(run);
    if ((bool)run_call(run, path->goal, run_query(run), 0) == path->always)
        return !run_holds(run, path->holding, run_query(run), 0) || run_failed(run);
    run->outcome.found = true;
    run->outcome.found_at = is_plain ? time : run_measure(run, time);
    return true;
}

// Does the same at a moment, and notes when the query may next change.
static bool run_observe_at(Run *run, RunMoment moment) {
    run_probe(run, moment);
    bool is_over = run_observe(run, moment.time, false);
    run->next_observation = run_next_moment(run);
    return is_over;
}

// Lets time pass up to `time`, which may be infinite, and evaluates the query wherever it may
// change. Returns whether the run is over.
static inline bool run_observe_until(Run *run, double time) {
    while (run->next_observation.time < INFINITY &&
           (run->next_observation.just_after
                ? run->next_observation.time + run_tolerance(run->next_observation.time) < time
                : run->next_observation.time <= time + run_tolerance(time)))
        if (run_observe_at(run, run->next_observation))
            return true;
    if (time == INFINITY)
        return true;
    bool moved = time > run->now;
    run->now = moved ? time : run->now;
    const RunQuery *query = run->plan->query;
    return moved && query->value_count && (query->clocks.count || run->observer.record) &&
           run_observe_at(run, (RunMoment){time, false});
}

// No process is due to act, and a blocked one keeps time from passing. A process that can send to a
// blocked one then acts at once, whatever delay it drew, and is returned. If there is none, the run
// fails and the result is NULL.
static ProcessState *run_force_sender(Run *run) {
    const ProcessStateList *blocked = &run->due[DUE_BLOCKED];
    const ProcessState *culprit = NULL;
    for (size_t i = 0; i < blocked->count; i++)
        if (!blocked->items[i]->lacks_rate &&
            (!culprit || blocked->items[i]->location->urgency == COMPILED_COMMITTED))
            culprit = blocked->items[i];
    int count = run->process_count, start = stream_below(&run->stream, count);
    for (int i = 0; culprit && i < count && !run_failed(run); i++)
        if (run_take_step(run, &run->process_states[(start + i) % count], true))
            return &run->process_states[(start + i) % count];
    for (size_t i = 0; i < blocked->count; i++)
        if (blocked->items[i]->lacks_rate)
            run_fail(run, RUN_NO_RATE, blocked->items[i]);
    if (culprit)
        run_fail(run, RUN_TIME_LOCK, culprit);
    return NULL;
}

// Picks uniformly among the processes that are due, committed ones first. Returns NULL if there is
// none.
static inline ProcessState *run_pick_actor(Run *run) {
    run_collect_due(run);
    const ProcessStateList *list =
        &run->due[run->due[DUE_COMMITTED].count ? DUE_COMMITTED : DUE_PLAIN];
    return list->count ? list->items[stream_below(&run->stream, (int)list->count)] : NULL;
}

// Returns the process if it took a step, else NULL.
RUN_INLINE ProcessState *run_attempt(Run *run, ProcessState *process_state) {
    if (process_state->location->has_lone_edge ? run_take_lone_edge(run, process_state)
                                               : run_take_step(run, process_state, false))
        return process_state;
    run_reschedule_failed(run, process_state);
    return NULL;
}

// Returns the winner of the race if there is no tie and it may act, and NULL otherwise.
RUN_INLINE ProcessState *run_lone_winner(const Run *run) {
    ProcessState *process_state =
        &run->process_states[event_queue_first_process(&run->event_queue)];
    if (process_state->has_density)
        return process_state;
    return process_state->next_list == DUE_PLAIN &&
                   event_queue_first_is_alone(&run->event_queue, run->now + run_tolerance(run->now))
               ? process_state
               : NULL;
}

// With no bound in time, a process whose steps would all break an invariant could draw again for
// ever. So once attempts keep failing, each is watched for whether time or chance had a part in it.
__attribute__((noinline)) static ProcessState *run_attempt_watched(Run *run,
                                                                   ProcessState *process_state) {
    run->is_watched = true;
    run->may_differ = run->plan->tick > 0;
    run->clock_change_count = 0;
    bool moves = run_take_step(run, process_state, false), may_differ = run->may_differ;
    run->is_watched = false;
    if (moves)
        return process_state;
    run_reschedule_failed(run, process_state);
    if (!may_differ)
        run_withdraw(run, process_state);
    return NULL;
}

RUN_INLINE bool run_observe_if_stale(Run *run, bool is_plain) {
    if (!run_query(run)->stale)
        return false;
    run_query(run)->stale = false;
    return is_plain ? run_observe(run, run->now, true)
                    : run_observe_at(run, (RunMoment){run->now, false});
}

typedef enum RunEvent { RUN_IS_OVER, RUN_HAS_TICKED, RUN_HAS_WINNER } RunEvent;

// Lets time pass to the next instant that some process has drawn, the next tick, or the horizon.
RUN_INLINE RunEvent run_delay(Run *run, double horizon, bool is_plain) {
    double next = event_queue_first_time(&run->event_queue);
    bool ticks = !is_plain && run->next_tick < next;
    next = ticks ? run->next_tick : next;
    bool ends = next > horizon + run_tolerance(horizon);
    if (is_plain)
        run->now = next;
    else if (run_observe_until(run, ends ? horizon : next))
        return RUN_IS_OVER;
    return ends ? RUN_IS_OVER : ticks ? RUN_HAS_TICKED : RUN_HAS_WINNER;
}

// A bound on a clock or on steps moves the horizon with every step. The query must then see each
// state after its clock rates are updated.
static bool run_is_at_bound(Run *run, double *horizon) {
    *horizon = run_horizon(run);
    return *horizon < 0 || run_observe_if_stale(run, false) ||
           (run->plan->path->limit_kind == RUN_FOR_STEPS && *horizon == run->now);
}

// The main loop: delay, pick the winner, take its step, update. It is compiled once for each value
// of `is_plain`, so that a plain run does not pay for what it does not use.
RUN_INLINE void run_to_end(Run *run, bool is_plain) {
    const RunPath *path = run->plan->path;
    // Such a query does not depend on clock rates, so it can end a run before they are updated.
    bool observes_early =
        is_plain || (path->limit_kind != RUN_FOR_CLOCK && !run->plan->query->clocks.count);
    double horizon = path->limit;
    int64_t instant_steps = 0, idle_events = 0;
    if (run_failed(run) || (is_plain && run_observe_if_stale(run, true))) {
        if (--run->events_until_poll == 0)
            run_poll(run);
        return;
    }
    do {
        if (--run->events_until_poll == 0)
            run_poll(run);
        if (!is_plain && (run_failed(run) || run_is_at_bound(run, &horizon)))
            return;
        if (!is_plain && ++idle_events > LIMIT_IDLE_EVENTS && horizon == INFINITY)
            run_fail(run, RUN_NEVER_ENDS, run_query(run));
        ProcessState *actor = NULL;
        if (!run->due_count) {
            RunEvent event = run_delay(run, horizon, is_plain);
            instant_steps = 0;
            if (event == RUN_IS_OVER)
                return;
            if (event == RUN_HAS_TICKED) {
                run_update_stale(run, false);
                continue;
            }
            actor = run_lone_winner(run);
        }
        actor = actor ? actor : run_pick_actor(run);
        // This takes in a process that stops time just before a strict bound at the horizon.
        if (!actor && run->now + 5 * run_tolerance(run->now) >= horizon)
            return;
        if (!is_plain && actor && idle_events > IDLE_EVENTS_BEFORE_WATCHING && horizon == INFINITY)
            actor = run_attempt_watched(run, actor);
        else
            actor = actor ? run_attempt(run, actor) : run_force_sender(run);
        if (!actor || run_failed(run)) {
            idle_events += IDLE_EVENTS_PER_ATTEMPT;
            continue;
        }
        run->steps++;
        idle_events = 0;
        // MITL sees every step, and a step may change what the values are recorded against.
        if (!is_plain && (run->mitl || (run->observer.record && path->limit_kind != RUN_FOR_TIME)))
            run_query(run)->stale = true;
        if (++instant_steps > LIMIT_INSTANT_STEPS &&
            instant_steps > LIMIT_INSTANT_STEPS + 100LL * run->process_count &&
            path->limit_kind != RUN_FOR_STEPS)
            run_fail(run, RUN_ZENO, actor);
        else if (observes_early && run_observe_if_stale(run, is_plain))
            return;
        run_update_stale(run, is_plain);
    } while (!run_failed(run));
}

__attribute__((noinline)) static void run_make_general(Run *run, uint64_t number) {
    if (run->mitl) {
        mitl_restart(run->mitl);
        run->mitl_verdict = MITL_UNDECIDED;
        run->observed_steps = run->steps;
    }
    run_restart(run, number, false);
    run_to_end(run, false);
    if (run->mitl)
        run_conclude_formula(run);
}

Run *run_new(const RunPlan *plan, RunObserver observer) {
    Run *run = run_state_new(plan, observer);
    run_install_hooks(run);
    run_prepare_first_state(run);
    return run;
}

size_t run_estimated_bytes(const CompiledModel *model) {
    return (size_t)model->cell_count * (4 * sizeof(int) + sizeof(CellChange)) +
           (size_t)model->clock_count * 3 * sizeof(RunClock) +
           (size_t)model->process_count * 5 * sizeof(ProcessState);
}

void run_free(Run *run) {
    run_state_free(run);
}

const RunOutcome *run_make(Run *run, uint64_t number) {
    if (run->is_plain) {
        run_restart(run, number, true);
        run_to_end(run, true);
    } else {
        run_make_general(run, number);
    }
    return &run->outcome;
}

uint64_t run_step_count(const Run *run) {
    return run->steps;
}
