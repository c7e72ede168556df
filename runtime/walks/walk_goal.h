// What a walk looks for on behalf of one query: a state for `E<>` and `A[]`, and a maximal path for
// `E[]`, `A<>` and `-->`. A finding counts only once runtime/trace/replay.h has repeated it.
#ifndef DTAC_RUNTIME_WALKS_WALK_GOAL_H
#define DTAC_RUNTIME_WALKS_WALK_GOAL_H

#include "runtime/walks/timed_run.h"

// A WalkGoal must not be moved.
typedef struct WalkGoal {
    const CompiledQuery *query;
    TimedRun *run;
    bool *frozen;      // by process: the query does not name it; NULL if it names all or none
    bool is_over;      // this walk can show nothing more, since a predicate has faulted or failed
    SymbolicPath path; // a replayed finding, which the caller takes; or no steps

    ModelFrame frame;
    int64_t delay;        // after which the predicate is evaluated
    int64_t until_change; // how much longer its clock tests keep their answers
    bool is_stuck;

    // From the step `premise` on, the run has stayed where a maximal path must stay.
    bool is_watching;
    size_t premise;
    // The state before the step `loop`, for Brent's cycle detection (1980).
    size_t loop;
    int64_t loop_time, *loop_clocks;
    int32_t *loop_locations, *loop_cells;
    ActiveClock *active_clocks;
} WalkGoal;

// Returns whether walks can decide the query. Maximal paths are sought only for predicates without
// clocks.
bool walk_goal_suits(const CompiledModel *model, const CompiledQuery *query);
// The run's abstraction must have `extra_m` set.
void walk_goal_init(WalkGoal *goal, const CompiledQuery *query, TimedRun *run);
void walk_goal_free(WalkGoal *goal);

// Must be called in the initial state and after each step. Returns whether `path` is set.
bool walk_goal_arrive(WalkGoal *goal);
// Does the same when no further step was found.
bool walk_goal_get_stuck(WalkGoal *goal);

#endif
