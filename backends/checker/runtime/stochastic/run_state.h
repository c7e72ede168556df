// The inside of a run, which the run_*.c files share.
//
// Clocks are straight lines in absolute time, so a delay touches none of them. Every process keeps
// the instant it has drawn until a step changes something that it reads. Drawing again, as UPPAAL
// describes it, would give the same distribution.
#ifndef DTAC_BACKENDS_CHECKER_RUNTIME_STOCHASTIC_RUN_STATE_H
#define DTAC_BACKENDS_CHECKER_RUNTIME_STOCHASTIC_RUN_STATE_H

#include "backends/checker/runtime/stochastic/run.h"

#include <math.h>

// For each cell, clock or channel, some processes: those of item i are from first[i] to first[i +
// 1].
typedef struct ProcessIndex {
    size_t *first;
    int *processes;
} ProcessIndex;

struct RunPlan {
    const RunModel *model;
    const RunQuery *query;
    const RunPath *path;
    uint64_t key;
    int process_count; // as a watcher, this number stands for the query
    ProcessIndex cell_watchers, clock_watchers, receivers;
    bool *location_watched; // by process: the query reads it
    int *continuous;        // the processes that are
    int continuous_count;
    double tick;
    size_t most_written; // cells, by one step
    Ziggurat ziggurat;
};

// Its value is `base + rate * (time - since)`.
typedef struct RunClock {
    double base, since, rate;
} RunClock;

// When a process may next act.
typedef struct Window {
    double first, last; // that one of its edges is enabled; `first` is infinite if none ever is
    double limit;       // up to which it lets time pass
    double mean;        // of its exponential delay, if there is no limit; 0 if it has no rate
} Window;

// A process whose instant has come is in one of these lists, and otherwise in the agenda.
typedef enum DueList { DUE_NOT, DUE_PLAIN, DUE_COMMITTED, DUE_STUCK, DUE_LISTS } DueList;

typedef struct Racer {
    const RunLocation *location;
    int position;           // in its list
    unsigned char list;     // a DueList
    unsigned char destined; // the list it joins when its instant comes
    bool lacks_rate;
    bool stale;     // it is in `Run.stale`
    bool restless;  // it is in `Run.restless`
    bool has_rates; // some clock runs at a rate that it set
} Racer;

// A node of the tournament tree: the earliest instant below it, and whose that is.
typedef struct Appointment {
    double time;
    int process;
} Appointment;

typedef struct ProcessList {
    int *items;
    int count;
} ProcessList;

typedef struct RunMove {
    int process;
    const RunEdge *edge;
    int selection;
} RunMove;

typedef struct ClockChange {
    int clock;
    RunClock before;
} ClockChange;

// An instant, or the open stretch of time that follows it.
typedef struct Moment {
    double time;
    bool just_after;
} Moment;

struct Run {
    RunFrame frame;
    const RunPlan *plan;
    const RunProcess *processes;
    const CompiledProcess *compiled;
    RunObserver observer;
    RunOutcome outcome;
    Stream stream;
    double now;

    // One block, which each run starts as a copy of `first_state`.
    void *state, *first_state;
    size_t state_size;
    RunClock *clocks;
    Racer *racers; // and one for the query
    int *cells, *locations;
    int *rate_setters; // by clock: the process plus 1, or 0

    Window *first_windows; // by process; `limit` is negative where it must be found in each run
    RunOutcome first_outcome;
    int first_committed;

    Appointment *agenda; // node 1 is the root, and the leaves start at the process count
    ProcessList due[DUE_LISTS];
    ProcessList stale;    // to be examined again
    ProcessList restless; // to be examined after every step, since they depend on partners
    int committed;        // processes

    // Conditions are evaluated for `probe`. Their clock constraints leave behind whether one
    // changes there, and else when the first will.
    Moment probe;
    bool on_boundary;
    double next_change;
    double read_ahead; // of `probe`, for clocks that are read as numbers
    int rate_setter;   // the process plus 1 whose rates are being collected, or 0
    double *wanted_rates, *slope_sums;

    Moment next_look;       // at which the query's conditions may change
    double tick, next_tick; // the step of integration, and when it ends
    double bend;            // of the tick being tried
    double *values;

    RunMove *choices, *moves;
    int *sources; // by move
    size_t choice_capacity;
    int *saved_cells;
    ClockChange *clock_changes;
    size_t clock_change_count, clock_change_capacity;

    uint64_t steps, steps_before_run;
    unsigned fuel; // events until `should_stop` is asked
};

// Instants that differ by less are the same, as sums of the same delays in another order may.
static inline double run_tolerance(double time) {
    return 1e-12 * time + 1e-18;
}

static inline double run_clock_at(const RunClock *clock, double time) {
    return clock->base + clock->rate * (time - clock->since);
}

static inline const RunLocation *run_location(const Run *run, int process) {
    return run->racers[process].location;
}

static inline bool run_failed(const Run *run) {
    return run->outcome.end != RUN_ENDED;
}

// run_clocks.c
void run_install_hooks(Run *run);
void run_fail(Run *run, RunEnd end, int process);
void run_update_rates(Run *run, int process);
void run_integrate(Run *run);

// Runs generated code for a process, or for none with -1. After a fault the result is 0.
static inline int run_call(Run *run, ModelFunction *function, int process, int selection) {
    run->frame.base.steps = 0;
    int result =
        function(&run->frame.base, process < 0 ? NULL : &run->compiled[process], selection);
    if (!run->frame.base.fault.site)
        return result;
    run_fail(run, RUN_CODE_FAULT, process);
    return 0;
}

static inline bool run_holds(Run *run, ModelFunction *condition, int process, int selection) {
    return !condition || run_call(run, condition, process, selection);
}

static inline void run_probe(Run *run, Moment moment) {
    run->probe = moment;
    run->on_boundary = false;
    run->next_change = INFINITY;
}

// The first moment after the probe at which something evaluated there may differ.
static inline Moment run_next_moment(const Run *run) {
    if (run->on_boundary && !run->probe.just_after)
        return (Moment){run->probe.time, true};
    return (Moment){run->next_change, false};
}

static inline void run_mark_stale(Run *run, int watcher) {
    if (!run->racers[watcher].stale) {
        run->racers[watcher].stale = true;
        if (watcher < run->plan->process_count)
            run->stale.items[run->stale.count++] = watcher;
    }
}

static inline void run_wake_watchers(Run *run, const ProcessIndex *watchers, int item) {
    for (size_t i = watchers->first[item]; i < watchers->first[item + 1]; i++)
        run_mark_stale(run, watchers->processes[i]);
}

static inline int run_selections(Run *run, const RunEdge *edge, int process) {
    return edge->count_selections ? run_call(run, edge->count_selections, process, 0)
                                  : edge->selections;
}

// run.c
void run_prepare_first_state(Run *run);

// run_race.c
// With `not_now`, the process has just failed to act, and the present instant is left out.
Window run_find_window(Run *run, int process, bool not_now);
void run_reschedule(Run *run, int process, bool not_now);
void run_schedule_all(Run *run);
// The process whose instant is now, if it is the only one and may act; else -1.
int run_lone_winner(const Run *run);
// Moves the processes whose instant is now from the agenda to their lists.
void run_collect_due(Run *run);

// run_step.c
// Whether some other process can receive what this move sends, at the probe.
bool run_has_partner(Run *run, RunMove sender);
// Takes a step that the process starts, if there is one. With `to_unstick`, only one that moves
// a process that is stuck.
bool run_take_step(Run *run, int process, bool to_unstick);

#endif
