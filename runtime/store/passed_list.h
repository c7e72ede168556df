// The passed list of zone-based reachability, with subsumption (Bengtsson and Yi, 2004). It holds
// the waiting states too, as the unified list of David, Behrmann, Larsen and Yi (2003) does.
//
// Discrete states and zones are each stored once. A node pairs one of each and records how it was
// reached. Only `passed_retain` frees nodes, so a path can be read back through subsumed ones. A
// node subsumes a state that has the same discrete part, no smaller mark, and a zone included in
// its own, or in the aLU abstraction of its own if `by_simulation` is set.
//
// Threads share the list, each through its own handle. They lock a discrete state only to add a
// node to it.
#ifndef DTAC_RUNTIME_STORE_PASSED_LIST_H
#define DTAC_RUNTIME_STORE_PASSED_LIST_H

#include "runtime/dbm/compact.h"
#include "runtime/store/collapse.h"

typedef struct StateNode StateNode;

// How a node was reached, in the successor generator's numbers. An initial state has no parent and
// no transition.
typedef struct NodeOrigin {
    const StateNode *parent;
    uint32_t transition, piece;
} NodeOrigin;

// As the `piece` of an origin, these say that no one path leads to the node. It is a MergedNode, or
// its ancestors have been freed.
enum { PIECE_MERGED = INT32_MAX - 1, PIECE_FORGOTTEN = INT32_MAX };

struct StateNode {
    _Atomic(Interned *) zone; // NULL once another node subsumes it
    Interned *discrete;       // for `passed_read_key`; its payload is the antichain
    NodeOrigin origin;
    uint32_t mark; // set by the search; a node subsumes none with a smaller mark
    atomic_bool expanded;
    uint8_t key_hash[3]; // for `node_key_hash`; it outlasts the discrete state
};

// A node whose zone is the union of what its origin leads to and of the zones that its parts had.
typedef struct MergedNode {
    StateNode node;
    size_t count;
    const StateNode *parts[];
} MergedNode;

enum { NODE_KEY_HASHES = 1 << 24 };

// Returns `hash_words` of the node's key, modulo NODE_KEY_HASHES. A waypoint has it only if its
// maker has set it.
static inline uint32_t node_key_hash(const StateNode *node) {
    return node->key_hash[0] | (uint32_t)node->key_hash[1] << 8 | (uint32_t)node->key_hash[2] << 16;
}

static inline void node_set_key_hash(StateNode *node, uint64_t hash) {
    for (size_t i = 0; i < sizeof node->key_hash; i++)
        node->key_hash[i] = (uint8_t)(hash >> 8 * i);
}

// What a search lets the passed list do to save memory. Zeroed, it does none of this.
typedef struct PassedEconomy {
    bool compacts;    // zones with few classes of clocks are stored as compact.h describes
    bool merges;      // see merging.h; the pieces of origins must all be 0
    bool nodes_apart; // nodes get memory of their own, which `passed_retain` needs
} PassedEconomy;

typedef struct Merger Merger;

typedef struct PassedList PassedList;

// One thread's access to the passed list.
typedef struct PassedHandle {
    PassedList *passed;
    Tally *tally;
    InternSupply supply;
    KeyCollapser collapser;
    LIST(uint64_t) packed;
    InternTable *pairs;    // for `passed_add_distinct`
    int64_t dropped_bytes; // of zones, since it last reported to the list
    Pool *node_pool;       // that of the supply, or `nodes_apart`
    Pool nodes_apart;
    Zone scratch; // room for a compact zone as a matrix
    int64_t bytes_before_compacting;
    uint32_t compact_failures, compact_rest; // in a row, and the zones to leave alone after them
    unsigned techniques;                     // those that it has reported to the monitor
    Merger *merger;                          // NULL unless zones are merged
} PassedHandle;

struct PassedList {
    KeySet keys;
    InternTable *zones;
    const ZoneKernels *kernels; // set by `passed_economise`
    bool by_simulation;
    bool always_compacts; // for tests: whenever two clocks are in one class
    Monitor *monitor;
    PassedHandle **handles;
    InternSupply **supplies;
    size_t handle_count;
    _Alignas(CACHE_LINE) _Atomic int64_t dropped_bytes;
    _Atomic int64_t retired_bytes;
};

void passed_init(PassedList *passed, size_t key_words, bool by_simulation, size_t handle_count,
                 Monitor *monitor);
// Call this before anything is added. All zones must have these kernels. The thresholds are those
// of the monitor's tuning.
void passed_economise(PassedList *passed, const ZoneKernels *kernels, PassedEconomy economy);
void passed_free(PassedList *passed);
PassedHandle *passed_handle(PassedList *passed, size_t index, Tally *tally);

// The first says whether the second would free enough memory to be worth its time. The second frees
// the zones that no node has, so no other thread may use the list or hold a zone meanwhile.
bool passed_wants_collection(PassedHandle *handle);
void passed_collect_garbage(PassedList *passed);

// In the functions below, a zone must have its LU bounds set. A result of NULL may also mean that
// memory was refused, in which case the search is halted.

// Returns whether some node subsumes the state. If zones are compacted, only the thread of the
// first handle may ask.
bool passed_subsumes(const PassedList *passed, const uint64_t *key, const Zone *zone,
                     uint32_t mark);

// The same test for a batch of states, so that their cache misses overlap. The caller sets the
// first three members, and calls `passed_prefetch` as early as it can.
typedef struct PassedProbe {
    uint64_t *key;
    Zone zone;
    uint32_t mark;
    bool is_subsumed;
    uint64_t hash;
    Interned *discrete; // NULL if it was not found
} PassedProbe;

static inline void passed_prefetch(const PassedList *passed, PassedProbe *probe) {
    probe->hash = hash_words(probe->key, passed->keys.key_words);
    intern_prefetch_slot(passed->keys.keys, probe->hash);
}

void passed_probe_all(PassedHandle *handle, PassedProbe *probes, size_t count);

typedef struct PassedInsertion {
    StateNode *node;        // NULL if the state was subsumed
    bool is_first;          // of its discrete state
    bool subsumes_expanded; // it has replaced a node whose successors were already made
} PassedInsertion;

// These find or add the discrete state. The second is for a probe that `passed_probe_all` has seen.
Interned *passed_key(PassedHandle *handle, const uint64_t *key);
Interned *passed_probed_key(PassedHandle *handle, const PassedProbe *probe);

// Adds the state unless it is subsumed, and drops the nodes that it subsumes. If `discrete` is
// NULL, nothing is added. If zones are merged, the new node may have a larger zone.
PassedInsertion passed_add(PassedHandle *handle, Interned *discrete, const Zone *zone,
                           NodeOrigin origin, uint32_t mark);

// Makes a node that has no state and only records its origin.
StateNode *passed_add_waypoint(PassedHandle *handle, NodeOrigin origin);

// Replaces the zone by the convex hull of itself and the zones stored for the discrete state.
void passed_join(PassedHandle *handle, const uint64_t *key, Zone *zone);

// Visits each node that subsumes others and is not subsumed, with its key and its packed zone,
// which are valid during the visit. The nodes of one discrete state come in a row. No other thread
// may use the list meanwhile.
typedef void PassedVisitor(void *data, const StateNode *node, const uint64_t *key,
                           const void *packed);
void passed_each_state(PassedHandle *handle, PassedVisitor *visit, void *data);

// The key is valid until the next call with this handle.
static inline const uint64_t *passed_read_key(PassedHandle *handle, const Interned *discrete) {
    return key_set_read(&handle->passed->keys, &handle->collapser, discrete);
}

// The next three are only for a list on which `passed_collect_garbage` is never called.

Interned *passed_zone(PassedHandle *handle, const Zone *zone);
// Finds or adds this handle's node with exactly that discrete state and zone. It subsumes no other.
StateNode *passed_add_distinct(PassedHandle *handle, Interned *discrete, Interned *zone,
                               NodeOrigin origin, bool *is_new);
// From now on the node subsumes others, for all threads.
void passed_add_to_antichain(PassedHandle *handle, StateNode *node, const Zone *zone);

// Its words are a packed or a compact zone, for `successor_load` or `zone_stored_matrix`.
static inline const Interned *node_zone(const StateNode *node) {
    return atomic_load_explicit(&node->zone, memory_order_relaxed);
}

static inline void zone_prefetch(const Interned *zone, size_t bytes) {
    enum { MOST_BYTES = 12 * CACHE_LINE };
    for (size_t offset = 0; offset < bytes + CACHE_LINE && offset < MOST_BYTES;
         offset += CACHE_LINE)
        __builtin_prefetch((const char *)zone + offset);
}

#endif
