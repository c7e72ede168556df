#include "runtime/smc/run_race.h"

#include "runtime/smc/run_window.h"

#include <assert.h>

// Returns the distribution of the process's instant, and sets the list that it will then join.
RUN_INLINE DelayDistribution run_find_delay(Run *run, ProcessState *process_state, bool not_now) {
    DelayWindow window;
    run_find_window(run, process_state, not_now, &window);
    DelayDistribution delay = {DELAY_FIXED, window.first, 0, window.last};
    process_state->lacks_rate = false;
    process_state->next_list = DUE_PLAIN;
    if (window.mean > 0) {
        delay.shape = DELAY_EXPONENTIAL;
        delay.spread = window.mean;
    } else if (window.first == INFINITY || window.limit == INFINITY) {
        // A missing rate is a fault only if the run gets as far as the process has to choose.
        process_state->lacks_rate = window.first < INFINITY;
        process_state->next_list = DUE_BLOCKED;
        delay.first = process_state->lacks_rate ? window.first : window.limit;
        // Time never reaches a strict bound, so it must stop before any other process acts there.
        if (window.limit_is_strict && window.limit < INFINITY)
            delay.first = run_later(run->now, window.limit - 4 * run_tolerance(window.limit));
    } else if (window.last > window.first + run_tolerance(window.first)) {
        delay.shape = DELAY_UNIFORM;
        delay.spread = window.last - window.first;
    } else if (process_state->location->urgency == COMPILED_COMMITTED) {
        process_state->next_list = DUE_COMMITTED;
    }
    process_state->has_density = delay.spread > 1e8 * run_tolerance(delay.first);
    return delay;
}

RUN_INLINE double delay_draw_end(const DelayDistribution *delay, Stream *stream) {
    if (delay->shape == DELAY_EXPONENTIAL) {
        double instant = delay->first + delay->spread * stream_exponential(stream);
        return instant <= delay->last ? instant : INFINITY;
    }
    return delay->shape == DELAY_UNIFORM ? delay->first + delay->spread * stream_uniform(stream)
                                         : delay->first;
}

static inline void run_join_list(Run *run, ProcessState *process_state) {
    assert(process_state->list == DUE_NOT && process_state->next_list != DUE_NOT);
    ProcessStateList *list = &run->due[process_state->next_list];
    process_state->list = process_state->next_list;
    process_state->position = (int)list->count;
    list->items[list->count++] = process_state;
    run->due_count++;
}

static inline void run_leave_list(Run *run, ProcessState *process_state) {
    if (process_state->list == DUE_NOT)
        return;
    ProcessStateList *list = &run->due[process_state->list];
    ProcessState *last = list->items[--list->count];
    list->items[process_state->position] = last;
    last->position = process_state->position;
    process_state->list = DUE_NOT;
    run->due_count--;
}

RUN_INLINE void run_resample(Run *run, ProcessState *process_state, bool not_now) {
    run_leave_list(run, process_state);
    const RunLocation *location = process_state->location;
    double instant = INFINITY;
    if (location->racing_count || location->invariant || location->urgency != COMPILED_LAZY) {
        DelayDistribution delay = run_find_delay(run, process_state, not_now);
        instant = delay_draw_end(&delay, &run->stream);
        if (instant <= run->now + run_tolerance(run->now)) {
            run_join_list(run, process_state);
            instant = INFINITY;
        }
    }
    event_queue_set(run->event_queue, process_state->number, instant);
}

void run_reschedule_failed(Run *run, ProcessState *process_state) {
    run_resample(run, process_state, true);
    run_mark_recheck(run, process_state);
}

void run_withdraw(Run *run, ProcessState *process_state) {
    if (process_state->list == DUE_NOT &&
        run_find_delay(run, process_state, true).shape == DELAY_EXPONENTIAL)
        event_queue_set(run->event_queue, process_state->number, INFINITY);
}

void run_reschedule_stale(Run *run) {
    for (ProcessState **stale = run->stale.items, **end = stale + run->stale.count; stale < end;
         stale++) {
        (*stale)->stale = false;
        run_resample(run, *stale, false);
    }
    run->stale.count = 0;
}

void run_find_first_delays(Run *run) {
    run->first_delays_are_known = true;
    for (ProcessState *process_state = run->process_states;
         process_state < run->process_states + run->process_count; process_state++) {
        bool varies = run->plan->model->has_random_start;
        if (!varies)
            run->first_delays[process_state->number] = run_find_delay(run, process_state, false);
        process_state->stale =
            varies || process_state->recheck || process_state->process->continuous;
        process_state->recheck = false;
        if (process_state->stale) {
            run->first_delays[process_state->number] =
                (DelayDistribution){.shape = DELAY_FIXED, .first = INFINITY};
            run->first_delays_are_known = false;
        }
    }
}

void run_schedule_all(Run *run) {
    EventInstant *leaf = run->event_queue.instants + run->event_queue.count;
    for (const DelayDistribution *delay = run->first_delays, *end = delay + run->event_queue.count;
         delay < end; delay++)
        leaf++->time = delay_draw_end(delay, &run->stream);
    event_queue_rebuild(run->event_queue);
}

void run_collect_due(Run *run) {
    double until = run->now + run_tolerance(run->now);
    while (event_queue_first_time(&run->event_queue) <= until) {
        int process = event_queue_first_process(&run->event_queue);
        run_join_list(run, &run->process_states[process]);
        event_queue_set(run->event_queue, process, INFINITY);
    }
}
