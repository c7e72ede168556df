// A run of the network on one clock valuation, which grows a step at a time. Time is counted in
// whole ticks, so that every comparison is exact, with stopwatches too.
//
// The discrete state, the invariants and urgency are those of a SuccessorGenerator that is given no
// zone. A clock is kept as an offset from the present time, so a delay changes no clock.
#ifndef DTAC_RUNTIME_WALKS_TIMED_RUN_H
#define DTAC_RUNTIME_WALKS_TIMED_RUN_H

#include "runtime/successors/generator.h"

enum { TICKS_PER_TIME_UNIT = 1000 };
#define ENDLESS_DELAY INT64_MAX

// The delays from `earliest` to `latest` ticks, both included. `latest` may be ENDLESS_DELAY.
typedef struct TickWindow {
    int64_t earliest, latest;
} TickWindow;

// A delay, and then the next `move_count` of the moves.
typedef struct TimedStep {
    int64_t delay;
    size_t move_count;
} TimedStep;

typedef struct TimedSteps {
    LIST(TimedStep) steps;
    EdgeMoveList moves;
} TimedSteps;

typedef struct SavedClock {
    int32_t clock;
    int64_t ticks;
} SavedClock;

// A TimedRun must not be moved.
typedef struct TimedRun {
    SuccessorGenerator generator;
    const Network *network;
    TimedSteps taken;
    int64_t now;
    int64_t waited;        // since the last step
    int64_t longest_delay; // that the invariants and urgency allow from now on
    int64_t largest_bound; // in ticks, of the constraints that any run has met
    bool saw_fault;        // since the caller cleared this

    // By clock: its value is `offsets + (now & rate_masks)`.
    int64_t *offsets, *rate_masks;
    NumberList stopped;
    DbmConstraintList guard;
    // What the step that is being tried has overwritten.
    LIST(SavedClock) old_clocks;
    NumberList old_locations;
    bool has_old_cells;
} TimedRun;

// The abstraction, the monitor and the tally must outlive the run.
void timed_run_init(TimedRun *run, const Abstraction *abstraction, Monitor *monitor, Tally *tally);
void timed_run_free(TimedRun *run);
// Goes back to the initial state. Returns false if that breaks an invariant.
bool timed_run_restart(TimedRun *run);

// Cuts the window to the delays after which the move's guard holds, and returns whether any is
// left. It then sets the move's channel, which may be NO_CHANNEL_NUMBER.
bool timed_run_enables(TimedRun *run, EdgeMove move, TickWindow *window, int32_t *channel);
// Waits and takes the moves, whose guards must hold then. Returns false, and changes nothing, if
// that faults or breaks an invariant.
bool timed_run_take(TimedRun *run, int64_t delay, const EdgeMove *moves, size_t count);
// Returns what `timed_run_take` would, and changes nothing.
bool timed_run_can_take(TimedRun *run, int64_t delay, const EdgeMove *moves, size_t count);
// The delay must not exceed the longest one.
void timed_run_wait(TimedRun *run, int64_t delay);

static inline int64_t timed_run_clock(const TimedRun *run, int32_t clock) {
    return run->offsets[clock] + (run->now & run->rate_masks[clock]);
}

// Returns by how much `clock - minus` grows in one tick: -1, 0 or 1.
static inline int64_t timed_run_slope(const TimedRun *run, int32_t clock, int32_t minus) {
    return run->rate_masks[minus] - run->rate_masks[clock];
}

// Returns whether the run must end: further delays could overflow a clock, or wide broadcasts have
// made it take memory that a search beside it may need.
static inline bool timed_run_is_full(const TimedRun *run) {
    enum { MOST_TIMED_MOVES = 1 << 19 };
    return run->now > (int64_t)1 << 56 || run->taken.moves.count > MOST_TIMED_MOVES;
}

#endif
