#include "runtime/store/antichain.h"

// In a smaller antichain it pays more to keep the latest zones last, where a search starts.
enum { LEAST_TO_ARRANGE = 200 };

static const ZoneSignature *candidate_signature(SubsumptionQuery *candidate) {
    if (!candidate->is_signed)
        candidate->zone->kernels->sign(candidate->zone, NULL, &candidate->signature);
    candidate->is_signed = true;
    return &candidate->signature;
}

static inline const void *candidate_read(const SubsumptionQuery *candidate,
                                         const Interned *stored) {
    return zone_stored_matrix(stored->words, candidate->zone->size, candidate->scratch);
}

static inline bool node_subsumes(const StateNode *node, const SubsumptionQuery *candidate) {
    const Interned *stored = node_zone(node);
    const Zone *zone = candidate->zone;
    return stored && node->mark <= candidate->mark &&
           (candidate->by_simulation ? zone->kernels->is_simulated : zone->kernels->is_included)(
               zone, candidate_read(candidate, stored));
}

static SignatureIndex antichain_signature_index(Antichain *antichain, const ZoneKernels *kernels) {
    return (SignatureIndex){kernels, antichain->signatures,
                            (void *)(antichain_nodes(antichain) + antichain->capacity),
                            antichain->capacity};
}

static inline size_t antichain_find(Antichain *antichain, SubsumptionQuery *candidate,
                                    SignatureSide side, size_t count) {
    const ZoneKernels *kernels = candidate->zone->kernels;
    const ZoneSignature *own = candidate_signature(candidate);
    if (count <= (size_t)2 * SIGNATURE_GROUP)
        return (side == SIGNATURE_LARGER ? kernels->find_larger : kernels->find_smaller)(
            own, antichain->signatures, count);
    SignatureIndex signature_index = antichain_signature_index(antichain, kernels);
    return signature_index_find(&signature_index, own, side, count);
}

bool antichain_subsumes(const AntichainView *view, size_t first, SubsumptionQuery *candidate) {
    if (first >= view->count)
        return false;
    if (!view->antichain)
        return node_subsumes(view->only, candidate);
    for (size_t left = view->count;
         (left = antichain_find(view->antichain, candidate, SIGNATURE_LARGER, left)) > first;
         left--)
        if (node_subsumes(antichain_node(view, left - 1), candidate))
            return true;
    return false;
}

size_t antichain_last_match(const AntichainView *view, SubsumptionQuery *candidate) {
    return view->antichain
               ? antichain_find(view->antichain, candidate, SIGNATURE_LARGER, view->count)
               : view->count;
}

bool antichain_subsumes_from_match(const AntichainView *view, size_t match,
                                   SubsumptionQuery *candidate) {
    assert(match > 0 && match <= view->count);
    return node_subsumes(antichain_node(view, match - 1), candidate) ||
           (view->antichain &&
            antichain_subsumes(&(AntichainView){NULL, view->antichain, match - 1}, 0, candidate));
}

static bool node_drop_if_subsumed(PassedHandle *handle, StateNode *node,
                                  const SubsumptionQuery *candidate, bool *subsumes_expanded) {
    const Interned *stored = node_zone(node);
    const Zone *zone = candidate->zone;
    if (!stored || candidate->mark > node->mark ||
        !(candidate->by_simulation ? zone->kernels->simulates : zone->kernels->includes)(
            zone, candidate_read(candidate, stored)))
        return false;
    atomic_store_explicit(&node->zone, NULL, memory_order_relaxed);
    handle->tally->stored--;
    handle->dropped_bytes += (int64_t)(stored->word_count * sizeof(uint64_t));
    *subsumes_expanded |= atomic_load_explicit(&node->expanded, memory_order_relaxed);
    return true;
}

static void antichain_append(Antichain *antichain, StateNode *node, SubsumptionQuery *candidate) {
    uint32_t count = atomic_load_explicit(&antichain->count, memory_order_relaxed);
    assert(count < antichain->capacity);
    antichain->signatures[count] = *candidate_signature(candidate);
    antichain_nodes(antichain)[count++] = node;
    SignatureIndex signature_index = antichain_signature_index(antichain, candidate->zone->kernels);
    if (count % SIGNATURE_GROUP == 0)
        signature_index_close_group(&signature_index, count);
    atomic_store_explicit(&antichain->count, count, memory_order_release);
}

// Makes room for more than `count` nodes. Capacities are few, so that blocks can be used again.
static Antichain *antichain_new(PassedHandle *handle, size_t count) {
    size_t capacity = 2;
    while (capacity <= count + count / 4)
        capacity *= 2;
    size_t bytes = sizeof(Antichain) + capacity * (sizeof(ZoneSignature) + sizeof(StateNode *)) +
                   signature_index_summary_count(capacity) * sizeof(ZoneSignature);
    Interned *block = intern_supply_take(&handle->supply, bytes / sizeof(uint64_t));
    if (!block)
        return NULL;
    Antichain *antichain = (void *)block->words;
    antichain->capacity = (uint32_t)capacity;
    antichain->dropped = 0;
    antichain->block = block;
    return antichain;
}

// Copies the nodes of an array that are not subsumed into a new one.
static Antichain *antichain_copy_array(PassedHandle *handle, const AntichainView *view,
                                       const ZoneKernels *kernels) {
    Antichain *old = view->antichain,
              *antichain = antichain_new(handle, view->count - old->dropped);
    if (!antichain)
        return NULL;
    uint32_t count = 0;
    for (size_t i = 0; i < view->count; i++)
        if (old->dropped == 0 || node_zone(antichain_nodes(old)[i])) {
            antichain->signatures[count] = old->signatures[i];
            antichain_nodes(antichain)[count++] = antichain_nodes(old)[i];
        }
    if (count >= LEAST_TO_ARRANGE)
        signature_index_arrange(kernels, antichain->signatures, (void **)antichain_nodes(antichain),
                                count);
    SignatureIndex signature_index = antichain_signature_index(antichain, kernels);
    for (size_t end = SIGNATURE_GROUP; end <= count; end += SIGNATURE_GROUP)
        signature_index_close_group(&signature_index, end);
    atomic_init(&antichain->count, count);
    return antichain;
}

bool antichain_copy(PassedHandle *handle, const AntichainView *view, Interned *discrete) {
    assert(!discrete->payload);
    Antichain *antichain =
        view->antichain ? antichain_copy_array(handle, view, handle->passed->kernels) : NULL;
    discrete->payload = antichain ? (void *)((char *)antichain + 1) : view->only;
    return antichain || !view->antichain;
}

// Returns a new array with the nodes that are not subsumed, and room for another.
static Antichain *antichain_renew(PassedHandle *handle, const AntichainView *view,
                                  const SubsumptionQuery *candidate) {
    Antichain *antichain = view->antichain
                               ? antichain_copy_array(handle, view, candidate->zone->kernels)
                               : antichain_new(handle, 1);
    if (antichain && view->antichain) {
        intern_supply_retire(&handle->supply, view->antichain->block);
    } else if (antichain) {
        candidate->zone->kernels->sign(candidate->zone,
                                       candidate_read(candidate, node_zone(view->only)),
                                       antichain->signatures);
        antichain_nodes(antichain)[0] = view->only;
        atomic_init(&antichain->count, 1);
    }
    return antichain;
}

// Returns how many nodes are left.
static size_t antichain_drop_subsumed(PassedHandle *handle, const AntichainView *view,
                                      SubsumptionQuery *candidate, bool *subsumes_expanded) {
    Antichain *antichain = view->antichain;
    if (!antichain)
        return view->only &&
               !node_drop_if_subsumed(handle, view->only, candidate, subsumes_expanded);
    // This also accounts for the scans of the successors that were subsumed.
    handle->tally->work += 2 * smaller_of((int64_t)view->count, 64) + (int64_t)view->count / 4;
    for (size_t left = view->count;
         (left = antichain_find(antichain, candidate, SIGNATURE_SMALLER, left)); left--)
        antichain->dropped += node_drop_if_subsumed(handle, antichain_nodes(antichain)[left - 1],
                                                    candidate, subsumes_expanded);
    return view->count - antichain->dropped;
}

bool antichain_put(PassedHandle *handle, StateNode *node, SubsumptionQuery *candidate) {
    assert(intern_is_locked(node->discrete));
    AntichainView view = antichain_view(node->discrete);
    Antichain *antichain = view.antichain;
    bool subsumes_expanded = false;
    size_t live_count = antichain_drop_subsumed(handle, &view, candidate, &subsumes_expanded);
    if (live_count == 0) {
        if (antichain)
            intern_supply_retire(&handle->supply, antichain->block);
        atomic_store_explicit(&node->discrete->payload, node, memory_order_release);
        return subsumes_expanded;
    }
    if (!antichain || view.count == antichain->capacity || antichain->dropped > live_count)
        antichain = antichain_renew(handle, &view, candidate);
    if (antichain)
        antichain_append(antichain, node, candidate);
    if (antichain && antichain != view.antichain)
        atomic_store_explicit(&node->discrete->payload, (char *)antichain + 1,
                              memory_order_release);
    return subsumes_expanded;
}
