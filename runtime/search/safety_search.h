// One forward reachability search (Bengtsson and Yi, 2004) for several goals. It builds the
// abstraction, chooses the strategies, and turns what the goals have found into results.
//
// Call `safety_search_init`, `safety_search_run`, `safety_search_conclude` for each goal, and
// `safety_search_free`, in that order. A SafetySearch must not be moved.
#ifndef DTAC_RUNTIME_SEARCH_SAFETY_SEARCH_H
#define DTAC_RUNTIME_SEARCH_SAFETY_SEARCH_H

#include "runtime/search/counter_slicing.h"
#include "runtime/search/safety_goal.h"
#include "runtime/search/side_search.h"

typedef struct SafetySearch {
    SearchContext *context;
    AbstractionSpec spec; // this and the next four may be changed before `safety_search_run`
    ReachOrder order;
    bool symmetric, by_hull;
    // If this is set there is one goal, and no successors are computed for a discrete state in
    // which its predicate faults. Otherwise such a fault settles a goal that seeks a witness, and
    // the caller repeats the search for that goal with this set.
    bool stops_at_query_fault;

    // These are set if it repeats a search for the path to a finding.
    bool seeks_path, seeks_fault;
    uint64_t *confinement; // for `ancestry_confine`; may be NULL

    // If this serves another search, it is set to the network of that one. Then this one tries no
    // slicing of its own.
    const Network *given_network;
    CounterSlicing counters;

    GoalSet goals;
    Abstraction abstraction;
    Reach reach;
    SideSearch side;
    void *evidence; // the stored states, once they have been listed for a certificate
} SafetySearch;

void safety_search_init(SafetySearch *safety, SearchContext *context, const QueryTask *tasks,
                        size_t count);
// Runs the search, and repeats it on wider kernels whenever a bound overflows.
void safety_search_run(SafetySearch *safety);
void safety_search_free(SafetySearch *safety);

typedef enum SafetyConclusion {
    CONCLUDED,
    CONCLUDED_MEASURES,     // all states were seen, without a fault; the values are yet to be set
    CONCLUDED_NO_PATH,      // the result is set, but the path that it rests on was not found again
    CONCLUDED_QUERY_FAULTS, // a search with `stops_at_query_fault` must follow
} SafetyConclusion;

// Sets the goal's result. A witness gets its path if `needs_path`, or if the options ask for one.
SafetyConclusion safety_search_conclude(SafetySearch *safety, SafetyGoal *goal, bool needs_path);
// Sets the values of the result, after CONCLUDED_MEASURES.
void safety_search_report_values(SafetySearch *safety, const SafetyGoal *goal);

#endif
