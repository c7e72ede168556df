// The antichain of one discrete state: its nodes that are maximal under subsumption. Most discrete
// states have a single node, to which their payload points. Several nodes are kept in an array,
// with their signatures side by side so that they are quick to scan.
//
// Readers take no lock, since an array only grows at its end and a full one is replaced.
#ifndef DTAC_RUNTIME_STORE_ANTICHAIN_H
#define DTAC_RUNTIME_STORE_ANTICHAIN_H

#include "runtime/store/passed_list.h"
#include "runtime/store/signature_index.h"

// It lies in the words of a block from the supply. The signatures are followed by the nodes, and
// those by the summaries of a SignatureIndex.
typedef struct Antichain {
    _Atomic uint32_t count;
    uint32_t capacity, dropped;
    Interned *block;
    ZoneSignature signatures[];
} Antichain;

// A reader's snapshot of an antichain. Some of its nodes may have been subsumed.
typedef struct AntichainView {
    StateNode *only;
    Antichain *antichain;
    size_t count;
} AntichainView;

// A zone to compare with an antichain. Its signature is computed when it is first needed.
typedef struct SubsumptionQuery {
    const Zone *zone;
    Zone *scratch; // for `zone_stored_matrix`
    uint32_t mark;
    bool by_simulation, is_signed;
    ZoneSignature signature;
} SubsumptionQuery;

// A payload that is an array has its lowest bit set, to tell it from a single node.
static inline AntichainView antichain_view(const Interned *discrete) {
    void *payload = atomic_load_explicit(&discrete->payload, memory_order_acquire);
    if (!((uintptr_t)payload & 1))
        return (AntichainView){payload, NULL, payload != NULL};
    Antichain *antichain = (void *)((char *)payload - 1);
    return (AntichainView){NULL, antichain,
                           atomic_load_explicit(&antichain->count, memory_order_acquire)};
}

static inline StateNode **antichain_nodes(Antichain *antichain) {
    return (void *)(antichain->signatures + antichain->capacity);
}

static inline StateNode *antichain_node(const AntichainView *view, size_t index) {
    return view->antichain ? antichain_nodes(view->antichain)[index] : view->only;
}

// Asks for the memory that `antichain_subsumes` will read first.
static inline void antichain_prefetch(const Interned *discrete, const Zone *zone) {
    AntichainView view = antichain_view(discrete);
    const Interned *stored = view.only ? node_zone(view.only) : NULL;
    if (stored)
        zone_prefetch(stored, (size_t)zone->size * (size_t)zone->size * (size_t)zone->width);
    if (view.antichain) {
        __builtin_prefetch(&view.antichain->signatures[view.count - 1]);
        __builtin_prefetch(&view.antichain->signatures[view.count - 1] - (view.count > 2 ? 2 : 0));
        __builtin_prefetch(&antichain_nodes(view.antichain)[view.count - 1]);
    }
}

// Asks for the memory that `antichain_put` will write first, and the lock around it.
static inline void antichain_prefetch_addition(const Interned *discrete) {
    AntichainView view = antichain_view(discrete);
    prefetch_for_writing(discrete);
    if (!view.antichain)
        return;
    prefetch_for_writing(view.antichain);
    prefetch_for_writing(&view.antichain->signatures[view.count - 1]);
    prefetch_for_writing(&antichain_nodes(view.antichain)[view.count - 1]);
}

// Returns whether one of the nodes from position `first` on subsumes the candidate.
bool antichain_subsumes(const AntichainView *view, size_t first, SubsumptionQuery *candidate);
// The same test from position 0, in two steps between which the caller can fetch memory. The first
// returns the last position, counted from 1, of a node that may subsume the candidate, or else 0.
size_t antichain_last_match(const AntichainView *view, SubsumptionQuery *candidate);
bool antichain_subsumes_from_match(const AntichainView *view, size_t match,
                                   SubsumptionQuery *candidate);
// Adds the node, whose zone is the candidate's, and drops the nodes that it subsumes. Returns
// whether one of them had been expanded. The caller must hold the lock of the discrete state.
bool antichain_put(PassedHandle *handle, StateNode *node, SubsumptionQuery *candidate);
// Gives a discrete state without nodes those of the view that are not subsumed. Returns false if
// memory is refused. No other thread may use either.
bool antichain_copy(PassedHandle *handle, const AntichainView *view, Interned *discrete);

#endif
