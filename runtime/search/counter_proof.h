// Proves that counters stay in their ranges, without storing them in states. A counter decides
// nothing but whether it, or another one, overflows (ir/analysis/data_slice.h).
//
// A first search explores the model without its counters, and keeps the arcs between discrete
// states. Then, for each group of counters, the set of its valuations is propagated along the arcs
// as in a collecting semantics (Cousot and Cousot, 1977). Equal sets are one object, and the image
// of a set under an update is computed once. So an interleaving that does not touch the group costs
// the same however many valuations it has.
#ifndef DTAC_RUNTIME_SEARCH_COUNTER_PROOF_H
#define DTAC_RUNTIME_SEARCH_COUNTER_PROOF_H

#include "runtime/search/context.h"

// A model, with its network, in which some groups of counters are neither stored nor checked. It
// must not be moved.
typedef struct CounterSlice {
    CompiledModel model;
    Network network;
    CompiledCell *cells;
    bool *clamped_cells;
} CounterSlice;

// `is_dropped` is by group, and NULL drops them all.
void counter_slice_build(CounterSlice *slice, const SearchContext *context, const bool *is_dropped,
                         Monitor *monitor);
void counter_slice_free(CounterSlice *slice);

typedef struct CounterProof CounterProof;

// The model must have counters, and `parent` must outlive the proof.
CounterProof *counter_proof_new(const SearchContext *context, Monitor *parent);
void counter_proof_free(CounterProof *proof);
// Goes on for about that much work, and returns whether more work cannot prove more.
bool counter_proof_advance(CounterProof *proof, int64_t budget);
// By group: no run of the model takes one of its counters out of range.
const bool *counter_proof_findings(const CounterProof *proof);

#endif
