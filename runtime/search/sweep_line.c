#include "runtime/search/sweep_line.h"

#include "runtime/store/antichain.h"
#include "runtime/store/retention.h"

#include <assert.h>

enum {
    SWEEP_ORDER_SHARE = 16,   // the order changes at this part of the memory that is first freed
    LEAST_BAND_NODES = 512,   // fewer would keep the threads waiting for each other
    BYTES_PER_SURVIVOR = 4,   // a collection waits for so many times what the last one kept
    FINGERPRINT_SHARE = 256,  // one in so many freed states is remembered
    FREED_PER_REPEATED = 16,  // if more than one in so many is freed again, freeing does not pay
    LEAST_REPEATED_STATES = 8 // among those remembered
};

typedef struct DeferredNodes {
    _Alignas(CACHE_LINE) LIST(HeapEntry) entries; // a node, with its measure as the cost
} DeferredNodes;

// Workers write only their own DeferredNodes and the atomic members. The rest changes while they
// all wait.
typedef struct SweepLine {
    Reach *reach;
    int64_t least_bytes, path_bytes;
    atomic_bool has_begun, measure_faults;
    // The line is a band of values, whose states are expanded in any order. It starts empty.
    int64_t low, high;
    DeferredNodes *deferred; // by worker
    Heap ahead, behind;      // the nodes of this sweep, and the roots of the next
    uint64_t arrivals;
    DiscreteStateList persistent;
    int64_t survivor_bytes, stored_before; // after the last collection
    InternTable *fingerprints;
    InternSupply supply;
    uint64_t sampled, repeated;
} SweepLine;

static bool sweep_line_defer(void *data, ReachWorker *worker, StateNode *node) {
    SweepLine *sweep = data;
    if (!sweep->has_begun && sweep->reach->monitor->bytes >= sweep->least_bytes / SWEEP_ORDER_SHARE)
        sweep->has_begun = true;
    if (!sweep->has_begun || sweep->measure_faults)
        return false;
    ModelFrame *frame = &worker->finisher_evaluator.frame;
    int64_t measure = 0;
    for (int i = 0; i < frame->model->progress_count; i++) {
        measure += frame_run(frame, frame->model->progress[i].integer, -1, 0);
        if (frame->fault.site) {
            sweep->measure_faults = true;
            return false;
        }
    }
    if (sweep->low <= measure && measure <= sweep->high)
        return false;
    LIST_ADD(sweep->deferred[worker->index].entries, (HeapEntry){measure, .pointer = node});
    return true;
}

// The first nodes are kept for good as well. If the measure wraps round, the next sweep may stop at
// them, and need not explore everything again.
static void sweep_line_gather(SweepLine *sweep) {
    for (size_t i = 0; i < sweep->reach->threads; i++) {
        DeferredNodes *deferred = &sweep->deferred[i];
        for (size_t k = 0; k < deferred->entries.count; k++) {
            HeapEntry entry = deferred->entries.items[k];
            const StateNode *node = entry.pointer;
            entry.tie = sweep->arrivals++;
            heap_push(entry.cost < sweep->low ? &sweep->behind : &sweep->ahead, entry);
            if (entry.cost < sweep->low || sweep->high == INT64_MIN)
                LIST_ADD(sweep->persistent, node->discrete);
        }
        deferred->entries.count = 0;
    }
}

// A discrete state and its zone are remembered by their hashes.
static void sweep_line_sample(void *data, Interned *discrete) {
    SweepLine *sweep = data;
    AntichainView view = antichain_view(discrete);
    for (size_t i = 0; !intern_is_locked(discrete) && i < view.count; i++) {
        const Interned *zone = node_zone(antichain_node(&view, i));
        uint64_t print = zone ? hash_pair(intern_hash(discrete), intern_hash(zone)) : 1;
        if (print / UINT32_MAX % FINGERPRINT_SHARE != 1)
            continue;
        sweep->sampled++;
        sweep->repeated += intern_find(sweep->fingerprints, &print, 1, print) != NULL;
        intern_add(sweep->fingerprints, &sweep->supply, &print, 1, print);
    }
}

// Persistent states are not freed, so they are locked for the time to leave them out.
static void sweep_line_count_repeats(SweepLine *sweep) {
    DiscreteStateList *persistent = &sweep->persistent;
    for (size_t i = 0; i < persistent->count; i++)
        if (!intern_is_locked(persistent->items[i]))
            intern_lock(persistent->items[i]);
    intern_each(sweep->reach->passed.keys.keys, sweep_line_sample, sweep);
    for (size_t i = 0; i < persistent->count; i++)
        if (intern_is_locked(persistent->items[i]))
            intern_unlock(persistent->items[i]);
}

static bool sweep_line_repeats_itself(const SweepLine *sweep) {
    return sweep->repeated >= LEAST_REPEATED_STATES &&
           sweep->repeated * FREED_PER_REPEATED > sweep->sampled;
}

// Where states come back, they are freed only if memory is about to run out.
static bool sweep_line_wants_collection(const SweepLine *sweep) {
    const Monitor *monitor = sweep->reach->monitor;
    int64_t bytes = passed_state_bytes(&sweep->reach->passed);
    if (sweep->least_bytes == 0)
        return sweep->persistent.count + sweep->ahead.count < LEAST_BAND_NODES ||
               bytes >= BYTES_PER_SURVIVOR * sweep->survivor_bytes;
    if (bytes < larger_of(sweep->least_bytes, BYTES_PER_SURVIVOR * sweep->survivor_bytes))
        return false;
    uint64_t limit = monitor->budget.max_memory;
    return !sweep_line_repeats_itself(sweep) || (limit && (uint64_t)monitor->bytes > limit / 3 * 2);
}

// Empties the heap of its subsumed nodes, and appends the others in the order of its entries.
static void sweep_line_list_nodes(SweepLine *sweep, Heap *heap, NodeList *nodes) {
    Heap live = {0};
    for (size_t i = 0; i < heap->count; i++)
        if (node_zone(heap->items[i].pointer))
            heap_push(&live, heap->items[i]);
    sweep->reach->monitor->waiting -= (int64_t)(heap->count - live.count);
    free(heap->items);
    *heap = live;
    for (size_t i = 0; i < live.count; i++)
        LIST_ADD(*nodes, live.items[i].pointer);
}

// The survivors are copied, so there must be room for them, and they must be few.
static bool sweep_line_can_collect(const SweepLine *sweep, int64_t freeable) {
    size_t survivors = sweep->ahead.count + sweep->behind.count + sweep->persistent.count;
    if (sweep->least_bytes == 0)
        return true;
    int64_t share = larger_of(freeable, 1) / larger_of((int64_t)survivors, 1);
    int64_t bytes = passed_state_bytes(&sweep->reach->passed) / larger_of(share, 1);
    return share >= BYTES_PER_SURVIVOR &&
           monitor_has_room(sweep->reach->monitor, 2 * (uint64_t)bytes);
}

static void sweep_line_collect(SweepLine *sweep) {
    Reach *reach = sweep->reach;
    NodeList nodes = {0};
    sweep_line_list_nodes(sweep, &sweep->ahead, &nodes);
    sweep_line_list_nodes(sweep, &sweep->behind, &nodes);
    bool keeps_paths = passed_node_bytes(&reach->passed) < sweep->path_bytes;
    reach->has_freed_nodes |= !keeps_paths;
    passed_retain(&reach->waiting_list, &sweep->persistent, &nodes, keeps_paths);
    if (nodes.count == 0)
        sweep->ahead.count = sweep->behind.count = 0;
    for (size_t i = 0; i < sweep->ahead.count; i++)
        sweep->ahead.items[i].pointer = nodes.items[i];
    for (size_t i = 0; i < sweep->behind.count; i++)
        sweep->behind.items[i].pointer = nodes.items[sweep->ahead.count + i];
    free(nodes.items);
    sweep->survivor_bytes = passed_state_bytes(&reach->passed);
    sweep->stored_before = reach->monitor->stored;
}

static void sweep_line_advance(void *data, NodeList *band) {
    SweepLine *sweep = data;
    Monitor *monitor = sweep->reach->monitor;
    sweep_line_gather(sweep);
    if (sweep->ahead.count + sweep->behind.count == 0)
        return;
    monitor->techniques |= TECHNIQUE_SWEEP;
    if (sweep_line_wants_collection(sweep) &&
        sweep_line_can_collect(sweep, monitor->stored - sweep->stored_before)) {
        sweep_line_count_repeats(sweep);
        if (sweep_line_wants_collection(sweep))
            sweep_line_collect(sweep);
    }
    if (sweep->ahead.count == 0) {
        Heap spent = sweep->ahead;
        sweep->ahead = sweep->behind;
        sweep->behind = spent;
    }
    size_t least = sweep->least_bytes > 0 ? LEAST_BAND_NODES : 1;
    while (sweep->ahead.count > 0 &&
           (band->count < least || sweep->ahead.items[0].cost == sweep->high)) {
        HeapEntry entry = heap_pop(&sweep->ahead);
        sweep->low = band->count == 0 ? entry.cost : sweep->low;
        sweep->high = entry.cost;
        LIST_ADD(*band, entry.pointer);
    }
}

static void sweep_line_release(void *data) {
    SweepLine *sweep = data;
    for (size_t i = 0; i < sweep->reach->threads; i++)
        free(sweep->deferred[i].entries.items);
    free(sweep->deferred);
    free(sweep->ahead.items);
    free(sweep->behind.items);
    free(sweep->persistent.items);
    free(sweep->fingerprints);
    intern_supply_free(&sweep->supply);
    free(sweep);
}

void sweep_line_add(Reach *reach, int64_t path_bytes) {
    assert(reach->abstraction->network->model->progress_count > 0);
    assert(reach->order == REACH_ANY_ORDER && reach->threads > 0);
    int64_t least_bytes = search_tuning(reach->monitor->options).sweep;
    uint64_t limit = reach->monitor->budget.max_memory;
    SweepLine *sweep = BLOCK_OF(SweepLine, 1);
    *sweep = (SweepLine){
        .reach = reach,
        .least_bytes = limit ? smaller_of(least_bytes, (int64_t)(limit / 4)) : least_bytes,
        .path_bytes = path_bytes,
        .low = INT64_MIN,
        .high = INT64_MIN,
        .deferred = BLOCK_OF(DeferredNodes, reach->threads),
        .fingerprints = intern_new(),
        .supply = {.pool = {.monitor = reach->monitor}},
    };
    reach_add_strategy(reach, (ReachStrategy){.data = sweep,
                                              .defer = sweep_line_defer,
                                              .resume = sweep_line_advance,
                                              .release = sweep_line_release});
}
