// The state of a random run, and its memory.
//
// A clock is a linear function of absolute time, so a delay changes no clock. As in the next
// reaction method (Gibson and Bruck, 2000), a process keeps the instant that it has drawn until a
// step changes something that it reads, which makes it stale. Drawing again after every step, as
// UPPAAL SMC is described, would give the same distribution.
#ifndef DTAC_RUNTIME_SMC_RUN_STATE_H
#define DTAC_RUNTIME_SMC_RUN_STATE_H

#include "runtime/smc/event_queue.h"
#include "runtime/smc/mitl.h"
#include "runtime/smc/run_plan.h"
#include "runtime/smc/run_types.h"

#include <assert.h>
#include <math.h>

// This marks the functions on the path of every step, where a call would cost as much as the work.
#define RUN_INLINE __attribute__((always_inline)) static inline

// Its value is `base + rate * (time - since)`.
typedef struct RunClock {
    double base, since, rate;
} RunClock;

// A process is due once its instant has come. It is then in one of these lists, and otherwise in
// the event queue. A blocked process can neither act nor let time pass.
typedef enum DueList { DUE_NOT, DUE_PLAIN, DUE_COMMITTED, DUE_BLOCKED, DUE_LISTS } DueList;

typedef enum DelayShape { DELAY_FIXED, DELAY_UNIFORM, DELAY_EXPONENTIAL } DelayShape;

// The distribution of the instant at which a process acts: `first` plus `spread` times a standard
// variate, or never if that is after `last`.
typedef struct DelayDistribution {
    DelayShape shape;
    double first, spread, last;
} DelayDistribution;

// The interval of time in which a conjunction of clock constraints holds. It is empty unless
// `earliest <= latest`. Those are its ends moved by the tolerance: outwards if they are closed, and
// inwards if they are open.
typedef struct RunInterval {
    double from, until, earliest, latest;
} RunInterval;

// A process as it is in a run. The query has such an entry too.
typedef struct ProcessState {
    const RunLocation *location;
    const RunProcess *process;
    const CompiledProcess *self;
    int number;
    unsigned location_bit;   // as in an IndexRange
    int position;            // in its list
    unsigned char list;      // a DueList
    unsigned char next_list; // the list that it joins when it is due
    bool lacks_rate;         // its delay is unbounded, and its location has no exponential rate
    bool has_density;   // its instant is from a continuous distribution, so it ties with no other
    bool stale;         // it is in `Run.stale`
    bool recheck;       // it is in `Run.recheck`
    bool read_by_query; // the query reads its location
    bool has_rates;     // its location set clock rates when they were last collected
} ProcessState;

typedef struct ProcessStateList {
    ProcessState **items;
    size_t count;
} ProcessStateList;

typedef struct RunMove {
    ProcessState *process_state;
    const RunEdge *edge;
    int selection;
    int source; // the location it leaves, once it is made
} RunMove;

typedef struct CellChange {
    int cell, before;
} CellChange;

typedef struct ClockChange {
    int clock;
    RunClock before;
} ClockChange;

// An instant, or the open interval of time just after it.
typedef struct RunMoment {
    double time;
    bool just_after;
} RunMoment;

struct Run {
    RunFrame frame;
    const RunPlan *plan;
    int process_count;
    // A run is plain if its bound is on time and the query sees nothing between steps: there is no
    // integration, the query reads no clock, nothing is recorded, and there is no strategy,
    // formula of MITL or random start.
    bool is_plain;
    RunObserver observer;
    RunOutcome outcome;
    Stream stream;
    double now;

    // The arrays below lie in one block, `state`, which each run starts as a copy of `first_state`.
    void *state, *first_state;
    size_t state_size;
    RunClock *clocks;
    ProcessState *process_states; // and one before them, for THE_QUERY
    int *locations;
    int *cells, *old_cells; // these differ only during a step

    DelayDistribution *first_delays; // by process
    RunOutcome first_outcome;
    bool first_delays_are_known;
    int first_committed;

    EventQueue event_queue;
    ProcessStateList due[DUE_LISTS];
    size_t due_count;         // in all the lists
    ProcessStateList stale;   // these must draw a new delay
    ProcessStateList recheck; // these become stale at the next step, as they may need a partner
    int committed;            // how many processes are in a committed location

    // Conditions are evaluated at `probe`. Their clock constraints record whether one of them
    // changes its truth value there, and otherwise when the first will.
    RunMoment probe;
    bool on_boundary;
    double next_change;
    RunInterval interval; // what `run_test_narrowing` has left

    const ProcessState *rate_setter; // whose rates are being collected
    bool *has_rate;                  // by clock: some invariant gives it the one in `wanted_rates`
    double *wanted_rates, *slope_sums;
    uint64_t rate_updates, *group_updates; // so far, and by leader the last that saw the group

    RunMoment next_observation; // at which the query's conditions may change
    double tick, next_tick;     // the step of integration, and when it ends
    double chord_error;         // of the tick being tried, relative to the size of the clocks
    double *values;
    MitlMonitor *mitl; // NULL unless the path has a formula of MITL
    MitlVerdict mitl_verdict;
    uint64_t observed_steps; // what `steps` was when that monitor last looked

    RunMove *choices, *moves;
    size_t choice_capacity;
    CellChange *cell_changes;
    ClockChange *clock_changes;
    size_t cell_change_count, clock_change_count, clock_change_capacity;

    uint64_t steps, steps_before_run;
    unsigned events_until_poll; // `should_stop` is called when this reaches 0
    int64_t choices_since_poll;

    // While an attempt is watched, this notes whether it could turn out otherwise later on.
    bool is_watched, may_differ;

    // What the plan's strategy says about the present locations and cells, or NULL.
    const struct StrategyState *strategy_state;
};

// Instants that differ by less than this count as equal, since sums of the same delays in another
// order may differ by as much.
static inline double run_tolerance(double time) {
    return 1e-12 * time + 1e-18;
}

// Unlike fmin and fmax, these are one instruction.
static inline double run_earlier(double first, double second) {
    return first < second ? first : second;
}

static inline double run_later(double first, double second) {
    return first > second ? first : second;
}

static inline double run_clock_at(const RunClock *clock, double time) {
    return clock->base + clock->rate * (time - clock->since);
}

static inline ProcessState *run_query(const Run *run) {
    return &run->process_states[THE_QUERY];
}

static inline bool run_failed(const Run *run) {
    return __builtin_expect(run->outcome.end != RUN_ENDED, 0);
}

// Allocates a run. It has no hooks and no initial state yet.
Run *run_state_new(const RunPlan *plan, RunObserver observer);
void run_state_free(Run *run);
// Doubles the capacity of an array that only this run writes, and returns its new address.
void *run_grow_array(void *items, size_t *capacity, size_t size);

// Ends the run with a failure. If it has failed already, the first reason stays.
__attribute__((cold)) void run_fail(Run *run, RunEnd end, const ProcessState *process_state);

// Asks `should_stop`, and fails the run if it says so. Returns whether the run goes on.
bool run_poll(void *run);

static inline int run_call_unchecked(Run *run, ModelFunction *function,
                                     const ProcessState *process_state, int selection) {
    run->frame.base.steps_before_call = run->frame.base.steps;
    return model_call(function, &run->frame.base, process_state->self, selection);
}

// Calls generated code, and fails the run if that faults; the result is then 0. Update hooks are
// called as the query's code.
static inline int run_call(Run *run, ModelFunction *function, const ProcessState *process_state,
                           int selection) {
    int result = run_call_unchecked(run, function, process_state, selection);
    if (__builtin_expect(!run->frame.base.fault.site, 1))
        return result;
    run_fail(run, RUN_CODE_FAULT, process_state);
    return 0;
}

static inline bool run_holds(Run *run, ModelFunction *condition, const ProcessState *process_state,
                             int selection) {
    return !condition || run_call(run, condition, process_state, selection);
}

static inline void run_set_location(Run *run, ProcessState *process_state, int location) {
    assert(process_state->number != THE_QUERY && location >= 0);
    run->locations[process_state->number] = location;
    process_state->location = &process_state->process->locations[location];
    process_state->location_bit = 1U << (unsigned)location % 32;
}

// The query is marked but not listed, as it does not race.
static inline void run_mark_stale(Run *run, ProcessState *process_state) {
    if (!process_state->stale && process_state->number != THE_QUERY) {
        assert(run->stale.count < (size_t)run->process_count);
        run->stale.items[run->stale.count++] = process_state;
    }
    process_state->stale = true;
}

static inline void run_invalidate_dependents(Run *run, Dependents dependents) {
    for (const Dependent *dependent = dependents.first; dependent < dependents.end; dependent++)
        if (dependent->locations & run->process_states[dependent->process].location_bit)
            run_mark_stale(run, &run->process_states[dependent->process]);
}

static inline void run_mark_recheck(Run *run, ProcessState *process_state) {
    if (!process_state->recheck)
        run->recheck.items[run->recheck.count++] = process_state;
    process_state->recheck = true;
}

// Returns how many of `count` choices are to be tried, which is none once the run is stopped.
static inline int run_count_choices(Run *run, int count) {
    enum { CHOICES_BETWEEN_POLLS = 1 << 16 };
    if (count <= 1)
        return count;
    run->choices_since_poll += count;
    return run->choices_since_poll < CHOICES_BETWEEN_POLLS || run_poll(run) ? count : 0;
}

static inline int run_selections(Run *run, const RunEdge *edge, const ProcessState *process_state) {
    return run_count_choices(run, edge->count_selections
                                      ? run_call(run, edge->count_selections, process_state, 0)
                                      : edge->selections);
}

#endif
