// The limits, threads and callbacks of a search of the zone graph.
#ifndef DTAC_RUNTIME_MODEL_SEARCH_OPTIONS_H
#define DTAC_RUNTIME_MODEL_SEARCH_OPTIONS_H

#include "report/options.h"
#include "runtime/model/evidence.h"
#include "runtime/model/search_result.h"
#include "support/base/budget.h"

#include <stdatomic.h>

// When a search takes up each technique. Tests lower these, so that small models use them too.
typedef struct SearchTuning {
    bool is_given;               // if not, the defaults count
    int64_t hull, walk, threads; // after so much work, which is roughly in nanoseconds
    int64_t collapse;            // discrete states of so many bytes are stored in shared parts
    int64_t share; // generated code of so many bytes shares the functions that differ in constants
    int64_t symmetry; // if 0, inferred symmetry is used however little it gains
    int64_t compact;  // zones are stored compactly once a thread has stored so many bytes of them
    int64_t merge;    // zones are merged after so much work
    int64_t sweep;    // states behind the progress measure are freed once they take so many bytes
    int64_t stubborn; // stubborn sets are tried after so much work; if 0, in every state
    int64_t concrete; // walks on concrete clock values begin after so much work
    int64_t freeze;   // and so does the search with frozen processes
    int64_t slice, chaos; // counters are proved in range, and processes dropped, after so much work
} SearchTuning;

// A search of less than 100000 is over before threads would have started.
#define DEFAULT_TUNING                                                                             \
    ((SearchTuning){                                                                               \
        .hull = 1 << 28,                                                                           \
        .concrete = 1 << 24,                                                                       \
        .freeze = 1 << 26,                                                                         \
        .walk = 1 << 28,                                                                           \
        .threads = 100000,                                                                         \
        .collapse = 128,                                                                           \
        .share = 50000,                                                                            \
        .stubborn = 1 << 22,                                                                       \
        .symmetry = 1,                                                                             \
        .compact = 4 << 20,                                                                        \
        .merge = 1 << 26,                                                                          \
        .slice = 1 << 25,                                                                          \
        .chaos = 1 << 21,                                                                          \
        .sweep = 64 << 20,                                                                         \
    })

// Reads the environment variable DTAC_TUNING, and returns the part that it does not understand.
const char *search_tuning_read(SearchTuning *tuning);

struct SafetySearch;
struct SearchContext;

// Zeroed options ask for a search on one thread, without limits or traces. Limits are per query.
typedef struct SearchOptions {
    int threads;
    TraceKind trace;
    SearchTuning tuning;
    double max_seconds, seconds_spent; // as in CheckOptions
    uint64_t max_bytes, max_states;
    bool certifies;      // as in CheckOptions
    bool scalar_kernels; // even where the processor has vector ones
    // The queries that measure clocks all have the same kind and values, so they may share a
    // search.
    bool measures_alike;
    const atomic_int *interrupted; // nonzero ends every search; may be NULL
    // This is called about ten times a second, from one thread at a time. It may be NULL.
    void (*progress)(void *data, int query, const SearchCounts *counts);
    // This is called as soon as results[position] is final, in order, on the caller's thread. It
    // may be NULL.
    void (*answered)(void *data, size_t position, SearchResult *result);
    void *data;
    // If it is set, this is called in place of `reach_run`, so that the ranks of a cluster can take
    // part.
    void (*spread)(void *cluster, struct SafetySearch *safety);
    // If it is set, any thread calls this whenever it checks the limits. It may raise
    // `interrupted`.
    void (*poll)(void *cluster);
    void *cluster;
    // This answers the queries that need backward analysis. If it is NULL, they are undecided.
    void (*answer_backwards)(struct SearchContext *context, const CompiledQuery *query,
                             SearchResult *result);
    const EvidenceSink *evidence; // receives the proofs of the verdicts; may be NULL
} SearchOptions;

// Returns the budget of a query that begins now.
Budget search_budget(const SearchOptions *options);

static inline SearchTuning search_tuning(const SearchOptions *options) {
    return options->tuning.is_given ? options->tuning : DEFAULT_TUNING;
}

#endif
