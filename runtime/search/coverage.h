// Edge coverage: one forward reachability search that notes which edges fire and which state
// formulas hold. It ends as soon as all of them have been seen.
//
// A valuation that extrapolation adds is simulated by a reachable one, which takes the same edges.
// Symmetric processes run one automaton, so symmetry reduction hides no edge of an automaton. Hulls
// would add edges, and are not used.
#ifndef DTAC_RUNTIME_SEARCH_COVERAGE_H
#define DTAC_RUNTIME_SEARCH_COVERAGE_H

#include "runtime/search/covering_runs.h"

typedef enum Sighting {
    SIGHTING_NONE,
    SIGHTING_DOUBTED,   // only on a path that is no run, or a formula faulted
    SIGHTING_ABANDONED, // likewise, and it is no longer looked for
    SIGHTING_CONFIRMED,
} Sighting;

typedef struct CoverageRequest {
    const CompiledModel *model;
    int query; // the one that progress is reported for
    EdgeTargets targets;
    // Formulas for which `coverage_can_watch` holds.
    ModelFunction *const *formulas;
    size_t formula_count;
    // Where zones over-approximate, an edge counts only once this accepts a path that takes it.
    // No two calls overlap.
    PathReceiver *confirm;
    PathReceiver *take_run; // if it is set, it is given the covering runs
    void *data;
} CoverageRequest;

typedef struct CoverageResult {
    // SEARCH_SATISFIED if the search is complete: what has SIGHTING_NONE then never happens.
    // Otherwise a fault or a limit. It has no path.
    SearchResult search;
    Sighting *targets, *formulas; // the caller frees both
    size_t targets_without_run;   // confirmed ones that no covering run takes
} CoverageResult;

// Whether the search can tell that the query's predicate holds somewhere, at no cost in states.
bool coverage_can_watch(const CompiledModel *model, const CompiledQuery *query);

CoverageResult coverage_search(const CoverageRequest *request, const SearchOptions *options);

#endif
