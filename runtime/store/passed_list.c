#include "runtime/store/passed_list.h"

#include "runtime/store/merging.h"

enum {
    LEAST_BYTES_TO_SWEEP = 8 << 20,
    LEAST_BYTES_TO_RECYCLE = 1 << 20,
    REPORTED_BYTES = 64 << 10,
    // A compact zone is slower to read, so it must be so many times smaller, and spare this much.
    LEAST_COMPACT_GAIN = 3,
    LEAST_BYTES_TO_COMPACT = 512,
    MOST_COMPACT_REST = 64,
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
        handle->supply.pool.monitor = handle->nodes_apart.monitor = monitor;
        handle->node_pool = &handle->supply.pool;
        handle->bytes_before_compacting = INT64_MAX;
        passed->handles[i] = handle;
        passed->supplies[i] = &handle->supply;
    }
}

void passed_economise(PassedList *passed, const ZoneKernels *kernels, PassedEconomy economy) {
    SearchTuning tuning = search_tuning(passed->monitor->options);
    passed->kernels = kernels;
    passed->always_compacts = tuning.compact == 0;
    for (size_t i = 0; i < passed->handle_count; i++) {
        PassedHandle *handle = passed->handles[i];
        handle->scratch = zone_new(kernels);
        if (economy.compacts)
            handle->bytes_before_compacting = tuning.compact;
        if (economy.merges)
            handle->merger =
                merger_new(passed->kernels, tuning.merge / (int64_t)passed->handle_count);
        if (economy.nodes_apart)
            handle->node_pool = &handle->nodes_apart;
    }
}

void passed_free(PassedList *passed) {
    for (size_t i = 0; i < passed->handle_count; i++) {
        intern_supply_free(&passed->handles[i]->supply);
        key_collapser_free(&passed->handles[i]->collapser);
        free(passed->handles[i]->packed.items);
        pool_free(&passed->handles[i]->nodes_apart);
        zone_free(&passed->handles[i]->scratch);
        merger_free(passed->handles[i]->merger);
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

static inline SubsumptionQuery passed_query(PassedHandle *handle, const Zone *zone, uint32_t mark) {
    return (SubsumptionQuery){.zone = zone,
                              .scratch = &handle->scratch,
                              .mark = mark,
                              .by_simulation = handle->passed->by_simulation};
}

static bool passed_entry_subsumes(PassedHandle *handle, const Interned *discrete, const Zone *zone,
                                  uint32_t mark) {
    if (!discrete)
        return false;
    AntichainView view = antichain_view(discrete);
    SubsumptionQuery candidate = passed_query(handle, zone, mark);
    return antichain_subsumes(&view, 0, &candidate);
}

static const Interned *passed_find_key(const PassedList *passed, const uint64_t *key) {
    return key_set_find(&passed->keys, key, hash_words(key, passed->keys.key_words));
}

bool passed_subsumes(const PassedList *passed, const uint64_t *key, const Zone *zone,
                     uint32_t mark) {
    return passed_entry_subsumes(passed->handles[0], passed_find_key(passed, key), zone, mark);
}

static void passed_prefetch_parts(const KeySet *keys, const PassedProbe *probe) {
    InternScan scan = intern_scan(keys->keys, probe->hash);
    const Interned *item = intern_scan_next(&scan);
    if (item)
        key_set_prefetch_parts(keys, item);
}

// A probe whose antichain has a node with a large enough signature.
typedef struct ProbeMatch {
    PassedProbe *probe;
    AntichainView view;
    size_t position;
    SubsumptionQuery candidate;
} ProbeMatch;

// Such a node and its zone are seldom in the cache, so those of all probes are fetched together.
static void passed_finish_matches(ProbeMatch *matches, size_t count) {
    for (ProbeMatch *match = matches; match < matches + count; match++) {
        const Interned *stored = node_zone(antichain_node(&match->view, match->position - 1));
        if (stored)
            zone_prefetch(stored,
                          zone_matrix_bytes(match->probe->zone.size, match->probe->zone.width));
    }
    for (ProbeMatch *match = matches; match < matches + count; match++) {
        match->probe->is_subsumed =
            antichain_subsumes_from_match(&match->view, match->position, &match->candidate);
        if (!match->probe->is_subsumed)
            antichain_prefetch_addition(match->probe->discrete);
    }
}

static void passed_test_probes(PassedHandle *handle, PassedProbe *probes, size_t count) {
    enum { MOST_MATCHES = 24 };
    ProbeMatch matches[MOST_MATCHES], *match = matches;
    for (PassedProbe *probe = probes; probe < probes + count; probe++) {
        probe->is_subsumed = false;
        if (!probe->discrete)
            continue;
        match->probe = probe;
        match->view = antichain_view(probe->discrete);
        match->candidate = passed_query(handle, &probe->zone, probe->mark);
        match->position = antichain_last_match(&match->view, &match->candidate);
        if (match->position && match->view.antichain) {
            __builtin_prefetch(antichain_node(&match->view, match->position - 1));
            if (++match == matches + MOST_MATCHES)
                passed_finish_matches(match = matches, MOST_MATCHES);
            continue;
        }
        probe->is_subsumed =
            match->position && antichain_subsumes_from_match(&match->view, 1, &match->candidate);
        if (!probe->is_subsumed)
            antichain_prefetch_addition(probe->discrete);
    }
    passed_finish_matches(matches, (size_t)(match - matches));
}

// Each pass reads what the one before has asked for.
void passed_probe_all(PassedHandle *handle, PassedProbe *probes, size_t count) {
    const KeySet *keys = &handle->passed->keys;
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
    passed_test_probes(handle, probes, count);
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

static void passed_report(PassedHandle *handle, SearchTechnique technique) {
    if (!(handle->techniques & technique))
        handle->passed->monitor->techniques |= handle->techniques |= technique;
}

// Each failure in a row makes it rest longer, so that zones with many classes cost little.
static bool passed_compact(PassedHandle *handle, const Zone *zone) {
    size_t words = zone_packed_words(zone), most_words = words / LEAST_COMPACT_GAIN;
    if (handle->passed->always_compacts) {
        most_words = words + compact_offsets_start(zone->size) / sizeof(uint64_t);
    } else if (words * sizeof(uint64_t) < LEAST_BYTES_TO_COMPACT) {
        return false;
    } else if (handle->compact_rest > 0) {
        handle->compact_rest--;
        return false;
    }
    handle->packed.count = 0;
    LIST_RESERVE(handle->packed, most_words);
    handle->packed.count = zone->kernels->compact(zone, handle->packed.items, most_words);
    if (handle->packed.count == 0) {
        handle->compact_rest = handle->compact_failures / 4;
        handle->compact_failures += handle->compact_rest < MOST_COMPACT_REST;
        return false;
    }
    handle->compact_failures = 0;
    passed_report(handle, TECHNIQUE_COMPACT);
    return true;
}

// Is `passed_pack`, except that equal zones need not give equal words.
static inline uint64_t passed_encode(PassedHandle *handle, const Zone *zone) {
    if (handle->bytes_before_compacting <= 0 && passed_compact(handle, zone))
        return hash_words(handle->packed.items, handle->packed.count);
    return passed_pack(handle, zone);
}

static Interned *passed_packed(PassedHandle *handle, uint64_t hash) {
    return intern_add(handle->passed->zones, &handle->supply, handle->packed.items,
                      handle->packed.count, hash);
}

Interned *passed_zone(PassedHandle *handle, const Zone *zone) {
    return passed_packed(handle, passed_pack(handle, zone));
}

// It is built in place, since copying bytes that were just stored stalls the processor.
static inline void node_init(StateNode *node, Interned *discrete, NodeOrigin origin,
                             uint32_t mark) {
    atomic_init(&node->zone, NULL);
    node->discrete = discrete;
    node->origin = origin;
    node->mark = mark;
    atomic_init(&node->expanded, false);
    node_set_key_hash(node, intern_hash(discrete));
}

static inline StateNode *passed_new_node(PassedHandle *handle, Interned *discrete,
                                         NodeOrigin origin, uint32_t mark) {
    StateNode *node = pool_take(handle->node_pool, sizeof *node);
    if (node)
        node_init(node, discrete, origin, mark);
    return node;
}

static StateNode *passed_new_merged_node(PassedHandle *handle, Interned *discrete,
                                         NodeOrigin origin, uint32_t mark,
                                         const StateNode *const *parts, size_t count) {
    assert(origin.piece == 0);
    MergedNode *merged = pool_take(handle->node_pool, sizeof *merged + count * sizeof(uint64_t));
    if (!merged)
        return NULL;
    node_init(&merged->node, discrete, origin, mark);
    merged->node.origin.piece = PIECE_MERGED;
    merged->count = count;
    memcpy(merged->parts, parts, count * sizeof *parts);
    passed_report(handle, TECHNIQUE_MERGE);
    return &merged->node;
}

PassedInsertion passed_add(PassedHandle *handle, Interned *discrete, const Zone *zone,
                           NodeOrigin origin, uint32_t mark) {
    if (!discrete)
        return (PassedInsertion){0};
    // Few states that come this far are subsumed, so the zone's place is fetched meanwhile.
    uint64_t hash = passed_encode(handle, zone);
    intern_prefetch_slot(handle->passed->zones, hash);
    SubsumptionQuery candidate = passed_query(handle, zone, mark);
    AntichainView seen = antichain_view(discrete);
    if (antichain_subsumes(&seen, 0, &candidate))
        return (PassedInsertion){0};
    const StateNode *const *parts = NULL;
    size_t part_count = handle->merger ? merger_take_in(handle, &seen, &candidate, &parts) : 0;
    StateNode *node;
    if (part_count > 0) {
        hash = passed_encode(handle, candidate.zone);
        node = passed_new_merged_node(handle, discrete, origin, mark, parts, part_count);
    } else {
        node = passed_new_node(handle, discrete, origin, mark);
    }
    const char *unused = handle->supply.pool.next;
    Interned *stored = node ? passed_packed(handle, hash) : NULL;
    // Zones that many states share take little room, and are best left as they are.
    if (handle->supply.pool.next != unused)
        handle->bytes_before_compacting -= (int64_t)(handle->packed.count * sizeof(uint64_t));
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

void passed_join(PassedHandle *handle, const uint64_t *key, Zone *zone) {
    const Interned *discrete = passed_find_key(handle->passed, key);
    AntichainView view = discrete ? antichain_view(discrete) : (AntichainView){0};
    for (size_t i = 0; i < view.count; i++) {
        const Interned *stored = node_zone(antichain_node(&view, i));
        if (stored)
            zone->kernels->join(zone,
                                zone_stored_matrix(stored->words, zone->size, &handle->scratch));
    }
}

StateNode *passed_add_waypoint(PassedHandle *handle, NodeOrigin origin) {
    StateNode *node = pool_take(handle->node_pool, sizeof *node);
    if (node)
        *node = (StateNode){.origin = origin};
    return node;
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
    SubsumptionQuery candidate = passed_query(handle, zone, node->mark);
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
        const void *stored = node_zone(node) ? node_zone(node)->words : NULL;
        if (stored && zone_is_compact(stored))
            stored = zone_stored_matrix(stored, compact_size(stored), &listing->handle->scratch);
        if (stored)
            listing->visit(listing->data, node, key, stored);
    }
}

void passed_each_state(PassedHandle *handle, PassedVisitor *visit, void *data) {
    intern_each(handle->passed->keys.keys, passed_list_antichain,
                &(PassedListing){handle, visit, data});
}
