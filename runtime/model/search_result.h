// What a search of the zone graph finds for one query, and what it counts on the way.
#ifndef DTAC_RUNTIME_MODEL_SEARCH_RESULT_H
#define DTAC_RUNTIME_MODEL_SEARCH_RESULT_H

#include "runtime/model/model.h"
#include "runtime/model/path.h"

// The techniques that only a large search uses, as flags.
typedef enum SearchTechnique {
    TECHNIQUE_HULL = 1,      // convex-hull over-approximation
    TECHNIQUE_WALK = 2,      // random walks on zones
    TECHNIQUE_THREADS = 4,   // further threads were started
    TECHNIQUE_HELPERS = 8,   // and one of them expanded a state
    TECHNIQUE_COLLAPSE = 16, // collapse compression of discrete states
    // The rest are reductions: `-O0` turns them off, and `--stats` names those that were used.
    TECHNIQUE_COMPACT = 32,    // zones were stored by their classes of clocks
    TECHNIQUE_MERGE = 64,      // two zones were replaced by their union
    TECHNIQUE_SWEEP = 128,     // states behind the progress measure were freed
    TECHNIQUE_SYMMETRY = 256,  // states were stored as representatives
    TECHNIQUE_STUBBORN = 512,  // transitions outside a stubborn set were left out
    TECHNIQUE_CONCRETE = 1024, // random walks on concrete clock values
    TECHNIQUE_FREEZE = 2048,   // a search in which the processes that the query does not name rest
    TECHNIQUE_SLICE = 4096,    // variables that decide nothing were not stored
    TECHNIQUE_COUNTERS = 8192, // nor were counters that a search had proved in range
    TECHNIQUE_CHAOS = 16384,   // the proof had chaos in place of some processes
    FIRST_REDUCTION = TECHNIQUE_COMPACT,
} SearchTechnique;

typedef struct SearchCounts {
    unsigned techniques;
    uint64_t stored, explored, discrete, waiting;
    uint64_t bytes;
    double seconds;
} SearchCounts;

typedef enum SearchOutcome {
    SEARCH_SATISFIED,
    SEARCH_VIOLATED,
    SEARCH_VALUES,
    SEARCH_FAULT,      // see `fault`
    SEARCH_BAD_START,  // the first state breaks the invariant of `fault.process`
    SEARCH_TIME_LIMIT, // this and the rest are `unknown`
    SEARCH_MEMORY_LIMIT,
    SEARCH_STATE_LIMIT,
    SEARCH_OUT_OF_MEMORY, // the system refused
    SEARCH_INTERRUPTED,
    SEARCH_UNDECIDED, // see `reason`
} SearchOutcome;

typedef struct ValueEnd {
    int64_t value; // in scaled time, for a clock
    bool strict, infinite;
} ValueEnd;

typedef struct ValueInterval {
    ValueEnd low, high;
} ValueInterval;

// The values of a sup, inf or bounds query. There is no interval if no state qualifies. Otherwise
// sup has one, of which only `high` counts, and inf has one, of which only `low` counts. For bounds
// they are disjoint and ascending.
typedef struct ValueSet {
    ValueInterval *intervals;
    size_t count;
} ValueSet;

// Whether the premise of a satisfied `-->` holds in some state. With stopwatches it may be met in
// a state that no run reaches.
typedef enum PremiseFinding { PREMISE_OPEN, PREMISE_MET, PREMISE_NEVER_MET } PremiseFinding;

// A witness or counterexample outranks a fault, which outranks a limit: a search goes on past a
// faulty step as if it led nowhere. So the outcome does not depend on the order of the search.
typedef struct SearchResult {
    SearchOutcome outcome;
    const char *reason; // a literal. Beside a verdict: why the path may not be the fastest
    ModelFault fault;
    PremiseFinding premise;
    // Stopwatches let the zones over-approximate. Then, and if the model `replays_witnesses`,
    // `path` is given even under TRACE_NONE, and the outcome stands only if it replays.
    bool approximate;
    ValueSet *values; // one per value of the query
    size_t value_count;
    SymbolicPath path; // of a witness, a counterexample or a fault; for a fault always given
    // If this is a limit, it left no room for the path. The outcome did not depend on that.
    SearchOutcome path_limit;
    double seconds_used; // of the time limit, with the path
    SearchCounts counts;
    unsigned decided_by;               // a SearchTechnique, or 0 for the search itself
    const char *abstraction, *kernels; // literals, for --stats
} SearchResult;

#endif
