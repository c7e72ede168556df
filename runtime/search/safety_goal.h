// The test that on-the-fly reachability (Bengtsson and Yi, 2004) applies to each state. A goal is
// one query's part in a search: it seeks a witness, or collects values.
//
// A goal is settled when it needs no more states, and the search is halted when all its goals are.
#ifndef DTAC_RUNTIME_SEARCH_SAFETY_GOAL_H
#define DTAC_RUNTIME_SEARCH_SAFETY_GOAL_H

#include "runtime/search/confirm.h"
#include "runtime/search/reach.h"
#include "runtime/search/walk_search.h"

typedef struct SafetyGoal {
    QueryTask task;
    bool by_discrete_state; // it reads no clock, so each discrete state is tested once
    atomic_bool settled;
    bool *seen_settled;  // by worker
    unsigned refuted_by; // the SearchTechnique that has shown that there is no witness, or 0
    int false_witnesses; // spurious ones, with stopwatches
    const StateNode *witness;
    SideWitness side_witness; // it counts in place of that
    ZoneBound witness_time;   // for REACH_BY_TIME: the bound on 0 - the spare clock
    FoundFault fault;         // of the query itself
    SearchCounts counts;      // when it was settled
    Measure *measures;        // by worker, then by value; afterwards the first worker's have all
} SafetyGoal;

// The goals that share one search. It is the `data` of that Reach.
typedef struct GoalSet {
    SafetyGoal *items;
    size_t count, open_count;
    ConfirmScope scope;
    bool confirms_witnesses;   // false for hulls, whose witnesses are ignored anyway
    bool stops_at_query_fault; // as in SafetySearch
} GoalSet;

static inline bool goal_measures(const SafetyGoal *goal) {
    return goal->task.query->kind >= COMPILED_SUP;
}

static inline Truth goal_sought_truth(const SafetyGoal *goal) {
    return goal->task.query->kind == COMPILED_INVARIANTLY ? TRUTH_NO : TRUTH_YES;
}

// `A[] true` looks only for faults.
static inline bool goal_is_trivial(const SafetyGoal *goal) {
    return goal_sought_truth(goal) == TRUTH_NO && !goal->task.query->predicate;
}

static inline bool goal_measures_clock(const SafetyGoal *goal) {
    const CompiledQuery *query = goal->task.query;
    for (int32_t i = 0; i < query->value_count; i++)
        if (!query->values[i].integer)
            return true;
    return false;
}

static inline bool goal_is_open(const SafetyGoal *goal) {
    return !atomic_load_explicit(&goal->settled, memory_order_relaxed) && !goal_is_trivial(goal);
}

// These are the callbacks `discovered` and `expanding` of a Reach whose data is a GoalSet.
void goal_check_discovered(ReachWorker *worker, PredicateEvaluator *evaluator,
                           const StateNode *node);
bool goal_check_expanding(ReachWorker *worker, PredicateEvaluator *evaluator,
                          const StateNode *node);
// Settles a goal that is not yet settled. With several threads the caller holds the mutex of the
// search.
void goal_settle(ReachWorker *worker, SafetyGoal *goal);

#endif
