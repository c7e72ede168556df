// Slicing of counters, as a strategy of the reachability search. It samples how many states differ
// only in their counters, and spends a share of the work on counter_proof.h that grows with that
// number. Once some counters are proved in range, it halts the search, which starts again without
// them.
#ifndef DTAC_RUNTIME_SEARCH_COUNTER_SLICING_H
#define DTAC_RUNTIME_SEARCH_COUNTER_SLICING_H

#include "runtime/search/counter_proof.h"
#include "runtime/search/reach.h"

// The hashes of a discrete state without its counters, and with them.
typedef struct CounterSample {
    uint64_t sliced, whole;
} CounterSample;

// A zeroed one has done nothing yet. It must not be moved.
typedef struct CounterSlicing {
    const SearchContext *context;
    bool is_over;
    uint64_t *mask; // by word of a key: the bits that are not counters
    LIST(CounterSample) samples;
    CounterProof *proof;
    CounterSlice *slice; // once counters are proved in range
    bool wants_restart;
} CounterSlicing;

// Adds the strategy if the model has counters that are yet to be tried.
void counter_slicing_add(Reach *reach, CounterSlicing *slicing, const SearchContext *context);
// Returns, once, whether it has halted the search so that it starts again.
bool counter_slicing_restarts(CounterSlicing *slicing, const Monitor *monitor);
// Returns the network to search: the context's, or that without the counters.
const Network *counter_slicing_network(const CounterSlicing *slicing, SearchContext *context);
void counter_slicing_free(CounterSlicing *slicing);

#endif
