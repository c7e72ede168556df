#include "backends/checker/runtime/store/shelf.h"

static const ZoneSignature *guest_signature(ShelfGuest *guest) {
    if (!guest->is_signed)
        guest->zone->kernels->sign(guest->zone, NULL, &guest->signature);
    guest->is_signed = true;
    return &guest->signature;
}

static inline bool node_covers(const StateNode *node, const ShelfGuest *guest) {
    const Interned *stored = node_zone(node);
    const Zone *zone = guest->zone;
    return stored && node->mark <= guest->mark &&
           (guest->by_simulation ? zone->kernels->is_simulated(zone, stored->words)
                                 : zone->kernels->is_included(zone, stored->words));
}

bool shelf_covers(const ShelfView *view, size_t first, ShelfGuest *guest) {
    if (first >= view->count)
        return false;
    if (!view->shelf)
        return node_covers(view->only, guest);
    const ZoneSignature *own = guest_signature(guest), *others = view->shelf->signatures + first;
    for (size_t left = view->count - first;
         (left = guest->zone->kernels->find_larger(own, others, left)); left--)
        if (node_covers(shelf_node(view, first + left - 1), guest))
            return true;
    return false;
}

static bool node_drop_if_covered(StoreHand *hand, StateNode *node, const ShelfGuest *guest,
                                 bool *covers_expanded) {
    const Interned *stored = node_zone(node);
    const Zone *zone = guest->zone;
    if (!stored || guest->mark > node->mark ||
        !(guest->by_simulation ? zone->kernels->simulates(zone, stored->words)
                               : zone->kernels->includes(zone, stored->words)))
        return false;
    atomic_store_explicit(&node->zone, NULL, memory_order_relaxed);
    hand->tally->stored--;
    hand->dropped_bytes += (int64_t)(zone_packed_words(zone) * sizeof(uint64_t));
    *covers_expanded |= atomic_load_explicit(&node->expanded, memory_order_relaxed);
    return true;
}

static void shelf_append(Shelf *shelf, StateNode *node, const ZoneSignature *signature) {
    uint32_t count = atomic_load_explicit(&shelf->count, memory_order_relaxed);
    shelf->signatures[count] = *signature;
    shelf_nodes(shelf)[count] = node;
    atomic_store_explicit(&shelf->count, count + 1, memory_order_release);
}

// With room for more than `count` nodes. Capacities are few, so that blocks can be used again.
static Shelf *shelf_new(StoreHand *hand, size_t count) {
    size_t capacity = 2;
    while (capacity <= count + count / 4)
        capacity *= 2;
    size_t bytes = sizeof(Shelf) + capacity * (sizeof(ZoneSignature) + sizeof(StateNode *));
    Interned *block = supply_take(&hand->supply, bytes / sizeof(uint64_t));
    if (!block)
        return NULL;
    Shelf *shelf = (void *)block->words;
    atomic_init(&shelf->count, 0);
    shelf->capacity = (uint32_t)capacity;
    shelf->dropped = 0;
    shelf->block = block;
    return shelf;
}

// A new shelf with the nodes that stand.
static Shelf *shelf_renew(StoreHand *hand, const ShelfView *view, const Zone *zone) {
    Shelf *old = view->shelf, *shelf = shelf_new(hand, view->count - (old ? old->dropped : 0));
    if (!shelf)
        return NULL;
    if (!old) {
        ZoneSignature signature;
        zone->kernels->sign(zone, node_zone(view->only)->words, &signature);
        shelf_append(shelf, view->only, &signature);
        return shelf;
    }
    for (size_t i = 0; i < view->count; i++)
        if (old->dropped == 0 || node_zone(shelf_nodes(old)[i]))
            shelf_append(shelf, shelf_nodes(old)[i], &old->signatures[i]);
    supply_retire(&hand->supply, old->block);
    return shelf;
}

// Returns how many nodes still stand.
static size_t shelf_drop_covered(StoreHand *hand, const ShelfView *view, ShelfGuest *guest,
                                 bool *covers_expanded) {
    Shelf *shelf = view->shelf;
    if (!shelf)
        return view->only && !node_drop_if_covered(hand, view->only, guest, covers_expanded);
    const ZoneSignature *own = guest_signature(guest);
    // This stands for the scans of the successors that were covered, too.
    hand->tally->work += 2 * (int64_t)view->count;
    for (size_t left = view->count;
         (left = guest->zone->kernels->find_smaller(own, shelf->signatures, left)); left--)
        shelf->dropped +=
            node_drop_if_covered(hand, shelf_nodes(shelf)[left - 1], guest, covers_expanded);
    return view->count - shelf->dropped;
}

bool shelf_put(StoreHand *hand, StateNode *node, ShelfGuest *guest) {
    ShelfView view = shelf_view(node->discrete);
    Shelf *shelf = view.shelf;
    bool covers_expanded = false;
    size_t standing = shelf_drop_covered(hand, &view, guest, &covers_expanded);
    if (standing == 0) {
        if (shelf)
            supply_retire(&hand->supply, shelf->block);
        atomic_store_explicit(&node->discrete->payload, node, memory_order_release);
        return covers_expanded;
    }
    if (!shelf || view.count == shelf->capacity || shelf->dropped > standing)
        shelf = shelf_renew(hand, &view, guest->zone);
    if (shelf)
        shelf_append(shelf, node, guest_signature(guest));
    if (shelf && shelf != view.shelf)
        atomic_store_explicit(&node->discrete->payload, (char *)shelf + 1, memory_order_release);
    return covers_expanded;
}
