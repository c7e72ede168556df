#include "runtime/store/passed_list.h"

#include "runtime/store/antichain.h"

enum {
    LEAST_BYTES_TO_SWEEP = 8 << 20,
    LEAST_BYTES_TO_RECYCLE = 1 << 20,
    REPORTED_BYTES = 64 << 10
};

void passed_init(PassedList *passed, size_t key_words, bool by_simulation, size_t handle_count,
                 Monitor *monitor) {
    assert(handle_count > 0);
    *passed = (PassedList){
        .zones = intern_new(),
        .by_simulation = by_simulation,
        .monitor = monitor,
        .handles = BLOCK_OF(PassedHandle *, handle_count),
        .supplies = BLOCK_OF(InternSupply *, handle_count),
        .handle_count = handle_count,
    };
    key_set_init(&passed->keys, key_words);
    if (passed->keys.part_count)
        monitor->techniques |= TECHNIQUE_COLLAPSE;
    for (size_t i = 0; i < handle_count; i++) {
        PassedHandle *handle = BLOCK_OF(PassedHandle, 1);
        key_collapser_init(&handle->collapser, &passed->keys);
        handle->passed = passed;
        handle->supply.pool.monitor = monitor;
        passed->handles[i] = handle;
        passed->supplies[i] = &handle->supply;
    }
}

void passed_free(PassedList *passed) {
    for (size_t i = 0; i < passed->handle_count; i++) {
        intern_supply_free(&passed->handles[i]->supply);
        key_collapser_free(&passed->handles[i]->collapser);
        free(passed->handles[i]->packed.items);
        free(passed->handles[i]->pairs);
        free(passed->handles[i]);
    }
    free(passed->handles);
    free(passed->supplies);
    key_set_free(&passed->keys);
    free(passed->zones);
}

PassedHandle *passed_handle(PassedList *passed, size_t index, Tally *tally) {
    assert(index < passed->handle_count);
    passed->handles[index]->tally = tally;
    return passed->handles[index];
}

// A sweep takes time in proportion to the list, so it waits for a share of that to be at stake.
static bool passed_wants_sweep(const PassedList *passed) {
    return passed->dropped_bytes > larger_of(LEAST_BYTES_TO_SWEEP, passed->monitor->bytes / 2);
}

bool passed_wants_collection(PassedHandle *handle) {
    PassedList *passed = handle->passed;
    if (handle->dropped_bytes + handle->supply.retired_bytes < REPORTED_BYTES)
        return false;
    passed->dropped_bytes += handle->dropped_bytes;
    passed->retired_bytes += handle->supply.retired_bytes;
    handle->dropped_bytes = handle->supply.retired_bytes = 0;
    return passed_wants_sweep(passed) || passed->handle_count == 1 ||
           passed->retired_bytes > larger_of(LEAST_BYTES_TO_RECYCLE, passed->monitor->bytes / 32);
}

static void passed_keep_zones(void *unused, Interned *discrete) {
    (void)unused;
    AntichainView view = antichain_view(discrete);
    for (size_t i = 0; i < view.count; i++) {
        Interned *zone = antichain_node(&view, i)->zone;
        if (zone)
            atomic_store_explicit(&zone->payload, discrete, memory_order_relaxed);
    }
}

void passed_collect_garbage(PassedList *passed) {
    for (size_t i = 0; i < passed->handle_count; i++)
        intern_supply_recycle(passed->supplies[i]);
    passed->retired_bytes = 0;
    if (!passed_wants_sweep(passed))
        return;
    intern_each(passed->keys.keys, passed_keep_zones, NULL);
    intern_sweep(passed->zones, passed->supplies, passed->handle_count);
    passed->dropped_bytes = 0;
}

static bool passed_entry_subsumes(const PassedList *passed, const Interned *discrete,
                                  const Zone *zone, uint32_t mark) {
    if (!discrete)
        return false;
    AntichainView view = antichain_view(discrete);
    SubsumptionQuery candidate = {
        .zone = zone, .mark = mark, .by_simulation = passed->by_simulation};
    return antichain_subsumes(&view, 0, &candidate);
}

static const Interned *passed_find_key(const PassedList *passed, const uint64_t *key) {
    return key_set_find(&passed->keys, key, hash_words(key, passed->keys.key_words));
}

bool passed_subsumes(const PassedList *passed, const uint64_t *key, const Zone *zone,
                     uint32_t mark) {
    return passed_entry_subsumes(passed, passed_find_key(passed, key), zone, mark);
}

static void passed_prefetch_parts(const KeySet *keys, const PassedProbe *probe) {
    InternScan scan = intern_scan(keys->keys, probe->hash);
    const Interned *item = intern_scan_next(&scan);
    if (item)
        key_set_prefetch_parts(keys, item);
}

// Each pass reads what the one before has asked for.
void passed_probe_all(const PassedList *passed, PassedProbe *probes, size_t count) {
    const KeySet *keys = &passed->keys;
    PassedProbe *end = probes + count;
    for (PassedProbe *probe = probes; probe < end; probe++)
        intern_prefetch_item(keys->keys, probe->hash);
    for (PassedProbe *probe = probes; keys->part_count && probe < end; probe++)
        passed_prefetch_parts(keys, probe);
    for (PassedProbe *probe = probes; probe < end; probe++) {
        probe->discrete = key_set_find(keys, probe->key, probe->hash);
        if (!probe->discrete)
            intern_prefetch_addition(keys->keys, probe->hash);
        else
            __builtin_prefetch(
                atomic_load_explicit(&probe->discrete->payload, memory_order_relaxed));
    }
    for (PassedProbe *probe = probes; probe < end; probe++)
        if (probe->discrete)
            antichain_prefetch(probe->discrete, &probe->zone);
    for (PassedProbe *probe = probes; probe < end; probe++) {
        probe->is_subsumed =
            passed_entry_subsumes(passed, probe->discrete, &probe->zone, probe->mark);
        if (probe->discrete && !probe->is_subsumed)
            antichain_prefetch_addition(probe->discrete);
    }
}

Interned *passed_key(PassedHandle *handle, const uint64_t *key) {
    KeySet *keys = &handle->passed->keys;
    return key_set_add(keys, &handle->collapser, &handle->supply, key,
                       hash_words(key, keys->key_words));
}

Interned *passed_probed_key(PassedHandle *handle, const PassedProbe *probe) {
    if (probe->discrete)
        return probe->discrete;
    return key_set_add(&handle->passed->keys, &handle->collapser, &handle->supply, probe->key,
                       probe->hash);
}

// Returns the hash of the words.
static uint64_t passed_pack(PassedHandle *handle, const Zone *zone) {
    handle->packed.count = 0;
    LIST_RESERVE(handle->packed, zone_packed_words(zone));
    handle->packed.count = zone_packed_words(zone);
    zone->kernels->pack(zone, handle->packed.items);
    return hash_words(handle->packed.items, handle->packed.count);
}

static Interned *passed_packed(PassedHandle *handle, uint64_t hash) {
    return intern_add(handle->passed->zones, &handle->supply, handle->packed.items,
                      handle->packed.count, hash);
}

Interned *passed_zone(PassedHandle *handle, const Zone *zone) {
    return passed_packed(handle, passed_pack(handle, zone));
}

static StateNode *passed_new_node(PassedHandle *handle, Interned *discrete, NodeOrigin origin,
                                  uint32_t mark) {
    StateNode *node = pool_take(&handle->supply.pool, sizeof *node);
    if (node)
        *node = (StateNode){.discrete = discrete, .origin = origin, .mark = mark};
    return node;
}

PassedInsertion passed_add(PassedHandle *handle, Interned *discrete, const Zone *zone,
                           NodeOrigin origin, uint32_t mark) {
    if (!discrete)
        return (PassedInsertion){0};
    // Few states that come this far are subsumed, so the zone's place is fetched meanwhile.
    uint64_t hash = passed_pack(handle, zone);
    intern_prefetch_slot(handle->passed->zones, hash);
    SubsumptionQuery candidate = {
        .zone = zone, .mark = mark, .by_simulation = handle->passed->by_simulation};
    AntichainView seen = antichain_view(discrete);
    if (antichain_subsumes(&seen, 0, &candidate))
        return (PassedInsertion){0};
    StateNode *node = passed_new_node(handle, discrete, origin, mark);
    Interned *stored = node ? passed_packed(handle, hash) : NULL;
    if (!stored)
        return (PassedInsertion){0};
    atomic_store_explicit(&node->zone, stored, memory_order_relaxed);

    // Another thread may have added nodes since.
    PassedInsertion outcome = {0};
    intern_lock(discrete);
    AntichainView view = antichain_view(discrete);
    bool same = view.antichain == seen.antichain && view.only == seen.only;
    if (!antichain_subsumes(&view, same ? seen.count : 0, &candidate)) {
        outcome = (PassedInsertion){node, view.count == 0, antichain_put(handle, node, &candidate)};
        handle->tally->stored++;
        handle->tally->discrete += outcome.is_first;
    }
    intern_unlock(discrete);
    return outcome;
}

void passed_join(const PassedList *passed, const uint64_t *key, Zone *zone) {
    const Interned *discrete = passed_find_key(passed, key);
    AntichainView view = discrete ? antichain_view(discrete) : (AntichainView){0};
    for (size_t i = 0; i < view.count; i++) {
        const Interned *stored = node_zone(antichain_node(&view, i));
        if (stored)
            zone->kernels->join(zone, stored->words);
    }
}

StateNode *passed_add_waypoint(PassedHandle *handle, NodeOrigin origin) {
    return passed_new_node(handle, NULL, origin, 0);
}

StateNode *passed_add_distinct(PassedHandle *handle, Interned *discrete, Interned *zone,
                               NodeOrigin origin, bool *is_new) {
    *is_new = false;
    if (!discrete || !zone)
        return NULL;
    if (!handle->pairs)
        handle->pairs = intern_new();
    // A pair with no zone stands for its discrete state, to count those.
    uint64_t words[] = {(uintptr_t)discrete, (uintptr_t)zone};
    Interned *pair = intern_add(handle->pairs, &handle->supply, words, 2, hash_words(words, 2));
    if (!pair || pair->payload)
        return pair ? pair->payload : NULL;
    Interned *seen = intern_add(handle->pairs, &handle->supply, words, 1, hash_words(words, 1));
    StateNode *node = seen ? passed_new_node(handle, discrete, origin, 0) : NULL;
    if (!node)
        return NULL;
    node->zone = zone;
    pair->payload = node;
    handle->tally->stored++;
    handle->tally->discrete += !atomic_exchange(&seen->payload, node);
    *is_new = true;
    return node;
}

void passed_add_to_antichain(PassedHandle *handle, StateNode *node, const Zone *zone) {
    assert(node->discrete);
    SubsumptionQuery candidate = {
        .zone = zone, .mark = node->mark, .by_simulation = handle->passed->by_simulation};
    intern_lock(node->discrete);
    antichain_put(handle, node, &candidate);
    intern_unlock(node->discrete);
    if (handle->passed->handle_count == 1)
        intern_supply_recycle(&handle->supply);
}

typedef struct PassedListing {
    PassedHandle *handle;
    PassedVisitor *visit;
    void *data;
} PassedListing;

static void passed_list_antichain(void *data, Interned *discrete) {
    const PassedListing *listing = data;
    AntichainView view = antichain_view(discrete);
    const uint64_t *key = passed_read_key(listing->handle, discrete);
    for (size_t i = 0; i < view.count; i++) {
        const StateNode *node = antichain_node(&view, i);
        if (node_zone(node))
            listing->visit(listing->data, node, key, node_zone(node)->words);
    }
}

void passed_each_state(PassedHandle *handle, PassedVisitor *visit, void *data) {
    intern_each(handle->passed->keys.keys, passed_list_antichain,
                &(PassedListing){handle, visit, data});
}
