// A symbolic path (Bengtsson and Yi, 2004): the transitions of a run, with constraints on the
// clocks in place of delays. A search produces it, and runtime/trace/ finds delays that satisfy it.
#ifndef DTAC_RUNTIME_MODEL_PATH_H
#define DTAC_RUNTIME_MODEL_PATH_H

#include <assert.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

// The constraint `clock - minus < bound`, or `<=`. Either clock may be the reference clock 0, so `x
// >= 3` is `0 - x <= -3`.
typedef struct ClockConstraint {
    int32_t clock, minus;
    int64_t bound;
    bool strict;
} ClockConstraint;

// The clock becomes `value` plus what the clock `source` was before the step; clock 0 is always 0.
// Of several assignments to one clock in a step, the last counts.
typedef struct ClockAssignment {
    int32_t clock, value, source;
} ClockAssignment;

// What a step's assignments make of the clock. One that they leave alone is its own source.
static inline ClockAssignment assignment_of_clock(const ClockAssignment *assignments, size_t count,
                                                  int32_t clock) {
    while (count-- > 0)
        if (assignments[count].clock == clock)
            return assignments[count];
    return (ClockAssignment){clock, 0, clock};
}

// One process's part in a step. `edge` is an index into its automaton's edges.
typedef struct PathMove {
    int32_t process, edge, selection;
} PathMove;

// A delay and then, if there are moves, a transition. Any delays that meet all the constraints of
// a path make it a run of the model; unless the result is `approximate`, there are such delays.
typedef struct PathStep {
    bool may_delay;
    int32_t *stopped; // clocks that stand still during the delay
    // `before` holds as the delay starts and `after` as it ends. Between them they have the
    // invariants, the guards, the false guards of those who stay out of a broadcast, what keeps
    // higher priorities from blocking the step, and what the query asks.
    ClockConstraint *before, *after;
    PathMove *moves;              // the sender first, then receivers in the order of processes
    ClockAssignment *assignments; // in the order made
    size_t stopped_count, before_count, after_count, move_count, assignment_count;
    int64_t delay; // in ticks, if the path has `ticks_per_unit`
} PathStep;

typedef enum PathEnd {
    PATH_REACHES,    // the last step has no moves, and ends in a state that was sought
    PATH_FAULTS,     // the last step ends where the fault is; its moves, if any, raise it
    PATH_LOOPS,      // the steps from `loop` on repeat for ever, if `timing_solve` agrees
    PATH_WAITS,      // after the last step, which has no moves, time passes for ever
    PATH_GETS_STUCK, // after the last step, which has no moves, no action is possible any more
} PathEnd;

// A path starts in the initial state, with all clocks at 0. On a liveness path a step without moves
// may stand anywhere: there the delay passes from one convex part of the predicate into the next.
typedef struct SymbolicPath {
    PathStep *steps;
    size_t step_count; // 0 if there is no path
    PathEnd end;
    size_t loop;
    bool is_inexact; // its loop was found in over-approximated zones
    // It ends in a deadlock of the user's model, in which silent steps may still be taken.
    bool ends_deadlocked;
    size_t premise; // for p --> q: p holds as this step starts, and q never does from then on
    // Unless this is 0, bounds and assigned values count so many parts of the model's unit.
    int32_t parts_per_unit;
    // Unless this is 0, the path was found on concrete clock values. Its steps then have only their
    // delays and moves, and a loop takes time and repeats with the same delays.
    int32_t ticks_per_unit;
} SymbolicPath;

void path_free(SymbolicPath *path);
// Frees the steps from that position on.
void path_truncate(SymbolicPath *path, size_t step_count);

// Returns the step at a position. Positions past the last step go round the loop again.
static inline const PathStep *path_step_at(const SymbolicPath *path, size_t position) {
    assert(position < path->step_count || path->loop < path->step_count);
    if (position >= path->step_count)
        position = path->loop + (position - path->loop) % (path->step_count - path->loop);
    return &path->steps[position];
}

// Returns whether a round of the path's loop starts at that position.
static inline bool path_round_starts(const SymbolicPath *path, size_t position) {
    return path->end == PATH_LOOPS && path_step_at(path, position) == &path->steps[path->loop];
}

#endif
