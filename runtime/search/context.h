// The state that all searches for one query have in common, or for several queries that share them:
// the network, the options, and the monitor of their limits.
#ifndef DTAC_RUNTIME_SEARCH_CONTEXT_H
#define DTAC_RUNTIME_SEARCH_CONTEXT_H

#include "runtime/successors/generator.h"

typedef struct SearchContext {
    Monitor monitor;
    const Network *network;
    const SearchOptions *options;
    bool keeps_order; // neither merging nor the sweep line may change which states are found first
} SearchContext;

typedef struct QueryTask {
    const CompiledQuery *query;
    SearchResult *result;
} QueryTask;

static inline int search_context_query_number(const SearchContext *context,
                                              const CompiledQuery *query) {
    return (int)(query - context->network->model->queries);
}

// These return whether a certificate, if one is wanted, leaves the query that reduction.
bool search_context_allows_symmetry(const SearchContext *context, const CompiledQuery *query);
bool search_context_allows_simulation(const SearchContext *context, const CompiledQuery *query);

// Returns the coarsest abstraction that preserves the query, which may be NULL. That is Extra+LU,
// or Extra+M for `deadlock`, which simulation does not preserve.
static inline AbstractionSpec search_context_abstraction(const SearchContext *context,
                                                         const CompiledQuery *query) {
    return (AbstractionSpec){.query = query,
                             .extra_m = query && query->reads_deadlock,
                             .by_inclusion =
                                 query && !search_context_allows_simulation(context, query),
                             .scalar_kernels = context->options->scalar_kernels};
}

// With stopwatches the over-approximation depends on the order of the search, so one thread is
// used.
static inline size_t search_context_threads(const SearchContext *context) {
    bool alone = context->network->model->has_stopwatches || context->options->threads < 1;
    return alone ? 1 : (size_t)context->options->threads;
}

// Returns whether reductions may be used, which `-O0` forbids. One that is used sets its
// SearchTechnique in the monitor, and has a threshold in SearchTuning so that tests can force it.
static inline bool search_context_may_reduce(const SearchContext *context) {
    return context->network->model->may_take_shortcuts;
}

// Returns whether a witness or counterexample must come with its path.
static inline bool search_context_needs_path(const SearchContext *context) {
    return context->options->trace != TRACE_NONE || context->options->evidence ||
           context->network->model->replays_witnesses;
}

// If the search was halted because a bound overflowed, this makes `spec` ask for wider kernels and
// returns true. The caller then repeats the search.
bool search_context_widen_kernels(const Abstraction *abstraction, const Monitor *monitor,
                                  AbstractionSpec *spec);

#endif
