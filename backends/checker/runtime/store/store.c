#include "backends/checker/runtime/store/store.h"

enum { LEAST_BYTES_TO_TIDY = 8 << 20 };

void store_init(Store *store, size_t key_words, bool by_simulation, size_t hand_count,
                Monitor *monitor) {
    *store = (Store){
        .keys = intern_new(monitor),
        .zones = intern_new(monitor),
        .key_words = key_words,
        .by_simulation = by_simulation,
        .monitor = monitor,
        .hands = BLOCK_OF(StoreHand *, hand_count),
        .supplies = BLOCK_OF(InternSupply *, hand_count),
        .hand_count = hand_count,
    };
    for (size_t i = 0; i < hand_count; i++) {
        StoreHand *hand = BLOCK_OF(StoreHand, 1);
        hand->store = store;
        hand->supply.pool.monitor = monitor;
        store->hands[i] = hand;
        store->supplies[i] = &hand->supply;
    }
}

void store_free(Store *store) {
    for (size_t i = 0; i < store->hand_count; i++) {
        pool_free(&store->hands[i]->supply.pool);
        free(store->hands[i]->packed.items);
        free(store->hands[i]);
    }
    free(store->hands);
    free(store->supplies);
    intern_free(store->keys);
    intern_free(store->zones);
    if (store->pairs)
        intern_free(store->pairs);
}

StoreHand *store_hand(Store *store, size_t index, Tally *tally) {
    store->hands[index]->tally = tally;
    return store->hands[index];
}

// Tidying takes time in proportion to the store, so it waits for a share of that to be at stake.
bool store_wants_tidying(StoreHand *hand) {
    Store *store = hand->store;
    if (hand->dropped_bytes > LEAST_BYTES_TO_TIDY / 16) {
        store->dropped_bytes += hand->dropped_bytes;
        hand->dropped_bytes = 0;
    }
    int64_t bytes = store->monitor->bytes;
    return store->dropped_bytes > larger_of(LEAST_BYTES_TO_TIDY, bytes / 2) ||
           bytes > larger_of(LEAST_BYTES_TO_TIDY, store->bytes_when_tidied * 5 / 4);
}

static StateNode *chain_head(const Interned *discrete) {
    return atomic_load_explicit(&discrete->payload, memory_order_acquire);
}

static StateNode *chain_next(const StateNode *node) {
    return atomic_load_explicit(&node->next, memory_order_acquire);
}

static void chain_keep_zones(Interned *discrete) {
    for (StateNode *node = chain_head(discrete); node; node = chain_next(node)) {
        Interned *zone = node->zone;
        if (zone)
            atomic_store_explicit(&zone->payload, node, memory_order_relaxed);
    }
}

void store_tidy(Store *store) {
    intern_tidy(store->keys);
    intern_tidy(store->zones);
    if (store->dropped_bytes > larger_of(LEAST_BYTES_TO_TIDY, store->monitor->bytes / 2)) {
        intern_each(store->keys, chain_keep_zones);
        intern_sweep(store->zones, store->supplies, store->hand_count);
        store->dropped_bytes = 0;
    }
    store->bytes_when_tidied = store->monitor->bytes;
}

// Looks at the nodes from `node` up to `end`. If `end` has been unlinked, it goes on to the last.
static bool chain_covers(const Store *store, const StateNode *node, const StateNode *end,
                         const Zone *zone, uint32_t mark) {
    bool (*is_covered)(const Zone *, const void *) =
        store->by_simulation ? zone->kernels->is_simulated : zone->kernels->is_included;
    for (; node && node != end; node = chain_next(node)) {
        const Interned *stored = node_zone(node);
        if (stored && node->mark <= mark && is_covered(zone, stored->words))
            return true;
    }
    return false;
}

bool store_covers(const Store *store, const uint64_t *key, const Zone *zone, uint32_t mark) {
    const Interned *discrete =
        intern_find(store->keys, key, store->key_words, hash_words(key, store->key_words));
    return discrete && chain_covers(store, chain_head(discrete), NULL, zone, mark);
}

// Threads that unlink neighbours at once may leave a dropped node in the chain, which does no
// harm; since nodes enter only at the head, they never lose one that stands.
static bool chain_drop_covered(StoreHand *hand, StateNode *head, const Zone *zone) {
    bool (*covers)(const Zone *, const void *) =
        hand->store->by_simulation ? zone->kernels->simulates : zone->kernels->includes;
    bool covers_expanded = false;
    StateNode *previous = head;
    for (StateNode *node = chain_next(head); node; node = chain_next(node)) {
        const Interned *stored = node_zone(node);
        hand->tally->work += zone->size;
        if (stored && (head->mark > node->mark || !covers(zone, stored->words))) {
            previous = node;
            continue;
        }
        if (stored && atomic_exchange(&node->zone, NULL)) {
            hand->tally->stored--;
            hand->dropped_bytes += (int64_t)(stored->word_count * sizeof(uint64_t));
            covers_expanded |= atomic_load_explicit(&node->expanded, memory_order_relaxed);
        }
        atomic_store_explicit(&previous->next, chain_next(node), memory_order_release);
    }
    return covers_expanded;
}

Interned *store_key(StoreHand *hand, const uint64_t *key) {
    size_t count = hand->store->key_words;
    return intern_add(hand->store->keys, &hand->supply, key, count, hash_words(key, count));
}

Interned *store_zone(StoreHand *hand, const Zone *zone) {
    size_t count = zone_packed_words(zone);
    LIST_RESERVE(hand->packed, count);
    uint64_t *words = hand->packed.items;
    zone->kernels->pack(zone, words);
    return intern_add(hand->store->zones, &hand->supply, words, count, hash_words(words, count));
}

static StateNode *store_new_node(StoreHand *hand, Interned *discrete, NodeOrigin origin,
                                 uint32_t mark) {
    StateNode *node = pool_take(&hand->supply.pool, sizeof *node);
    if (node)
        *node = (StateNode){.discrete = discrete, .origin = origin, .mark = mark};
    return node;
}

StoreOutcome store_add(StoreHand *hand, const uint64_t *key, const Zone *zone, NodeOrigin origin,
                       uint32_t mark) {
    Interned *discrete = store_key(hand, key);
    void *head = discrete ? chain_head(discrete) : NULL;
    if (!discrete || chain_covers(hand->store, head, NULL, zone, mark))
        return (StoreOutcome){0};
    StateNode *node = store_new_node(hand, discrete, origin, mark);
    Interned *stored = node ? store_zone(hand, zone) : NULL;
    if (!stored)
        return (StoreOutcome){0};
    atomic_store_explicit(&node->zone, stored, memory_order_relaxed);
    for (;;) {
        const StateNode *seen = head;
        atomic_store_explicit(&node->next, head, memory_order_relaxed);
        if (atomic_compare_exchange_strong(&discrete->payload, &head, node))
            break;
        if (chain_covers(hand->store, head, seen, zone, mark))
            return (StoreOutcome){0};
    }
    hand->tally->stored++;
    hand->tally->discrete += !head;
    return (StoreOutcome){node, !head, head && chain_drop_covered(hand, node, zone)};
}

StateNode *store_add_distinct(StoreHand *hand, Interned *discrete, Interned *zone,
                              NodeOrigin origin, bool *is_new) {
    Store *store = hand->store;
    *is_new = false;
    if (!discrete || !zone)
        return NULL;
    if (!store->pairs)
        store->pairs = intern_new(store->monitor);
    // A pair with no zone stands for its discrete state, to count those.
    uint64_t words[] = {(uintptr_t)discrete, (uintptr_t)zone};
    Interned *pair = intern_add(store->pairs, &hand->supply, words, 2, hash_words(words, 2));
    if (!pair || pair->payload)
        return pair ? pair->payload : NULL;
    Interned *seen = intern_add(store->pairs, &hand->supply, words, 1, hash_words(words, 1));
    StateNode *node = seen ? store_new_node(hand, discrete, origin, 0) : NULL;
    if (!node)
        return NULL;
    node->zone = zone;
    pair->payload = node;
    hand->tally->stored++;
    hand->tally->discrete += !atomic_exchange(&seen->payload, node);
    *is_new = true;
    return node;
}

void store_chain(StoreHand *hand, StateNode *node, const Zone *zone) {
    node->next = chain_head(node->discrete);
    node->discrete->payload = node;
    chain_drop_covered(hand, node, zone);
}
