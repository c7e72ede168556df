#include "runtime/store/retention.h"

#include "runtime/store/antichain.h"

// What is released once the survivors have been copied.
typedef struct OldSpace {
    KeySet keys;
    KeyCollapser collapser;
    InternTable *zones;
    InternSupply *supplies; // by handle
    Pool *node_pools;       // by handle; empty if the nodes stay
    bool keeps_paths;
} OldSpace;

int64_t passed_node_bytes(const PassedList *passed) {
    size_t bytes = 0;
    for (size_t i = 0; i < passed->handle_count; i++)
        bytes += passed->handles[i]->nodes_apart.total;
    return (int64_t)bytes;
}

int64_t passed_state_bytes(const PassedList *passed) {
    size_t bytes = 0;
    for (size_t i = 0; i < passed->handle_count; i++)
        bytes += passed->supplies[i]->pool.total;
    return (int64_t)bytes;
}

static OldSpace retention_begin(PassedList *passed, bool keeps_paths) {
    OldSpace old = {.keys = passed->keys,
                    .zones = passed->zones,
                    .supplies = BLOCK_OF(InternSupply, passed->handle_count),
                    .node_pools = BLOCK_OF(Pool, passed->handle_count),
                    .keeps_paths = keeps_paths};
    key_collapser_init(&old.collapser, &old.keys);
    key_set_init(&passed->keys, old.keys.key_words);
    passed->zones = intern_new();
    passed->dropped_bytes = passed->retired_bytes = 0;
    for (size_t i = 0; i < passed->handle_count; i++) {
        PassedHandle *handle = passed->handles[i];
        Pool empty = {.monitor = passed->monitor};
        assert(handle->node_pool == &handle->nodes_apart);
        old.supplies[i] = handle->supply;
        handle->supply = (InternSupply){.pool = empty};
        old.node_pools[i] = keeps_paths ? empty : handle->nodes_apart;
        handle->nodes_apart = keeps_paths ? handle->nodes_apart : empty;
        handle->dropped_bytes = 0;
        key_collapser_free(&handle->collapser);
        key_collapser_init(&handle->collapser, &passed->keys);
    }
    return old;
}

static void retention_end(OldSpace *old, size_t handle_count) {
    for (size_t i = 0; i < handle_count; i++) {
        intern_supply_free(&old->supplies[i]);
        pool_free(&old->node_pools[i]);
    }
    free(old->supplies);
    free(old->node_pools);
    free(old->zones);
    key_collapser_free(&old->collapser);
    key_set_free(&old->keys);
}

// A node that moves leaves its new address as its parent.
static StateNode *retention_move_node(const OldSpace *old, PassedHandle *handle, StateNode *node,
                                      Interned *discrete) {
    const Interned *stored = node_zone(node);
    Interned *zone = intern_add(handle->passed->zones, &handle->supply, stored->words,
                                stored->word_count, hash_words(stored->words, stored->word_count));
    StateNode *moved = old->keeps_paths ? node : pool_take(handle->node_pool, sizeof *moved);
    if (!zone || !moved)
        return NULL;
    if (moved != node) {
        *moved = *node;
        moved->origin = (NodeOrigin){.piece = PIECE_FORGOTTEN};
        node->origin.parent = moved;
    }
    moved->zone = zone;
    moved->discrete = discrete;
    return moved;
}

static Interned *retention_move_state(OldSpace *old, PassedHandle *handle, const Interned *state) {
    Interned *discrete = passed_key(handle, key_set_read(&old->keys, &old->collapser, state));
    AntichainView view = antichain_view(state);
    if (!discrete || !antichain_copy(handle, &view, discrete))
        return NULL;
    view = antichain_view(discrete);
    for (size_t i = 0; i < view.count; i++) {
        StateNode *moved = retention_move_node(old, handle, antichain_node(&view, i), discrete);
        if (!moved)
            return NULL;
        if (view.antichain)
            antichain_nodes(view.antichain)[i] = moved;
        else
            discrete->payload = moved;
    }
    return discrete;
}

// The payload of a state that has moved is its new address, with this bit set.
enum { STATE_HAS_MOVED = 2 };

static Interned *retention_new_address(const Interned *state) {
    char *payload = state->payload;
    return (uintptr_t)payload & STATE_HAS_MOVED ? (void *)(payload - STATE_HAS_MOVED) : NULL;
}

// Appends the new address, unless the state has moved before. Returns false if memory is refused.
static bool retention_keep(OldSpace *old, PassedHandle *handle, Interned *state,
                           DiscreteStateList *kept) {
    if (retention_new_address(state))
        return true;
    Interned *moved = retention_move_state(old, handle, state);
    if (!moved)
        return false;
    state->payload = (char *)moved + STATE_HAS_MOVED;
    LIST_ADD(*kept, moved);
    return true;
}

void passed_retain(WaitingList *waiting_list, DiscreteStateList *states, NodeList *nodes,
                   bool keeps_paths) {
    PassedList *passed = waiting_list->passed;
    PassedHandle *handle = passed->handles[0];
    waiting_list_drop_rings(waiting_list);
    OldSpace old = retention_begin(passed, keeps_paths);
    size_t listed = states->count, distinct = 0;
    for (size_t i = 0; i < nodes->count; i++)
        LIST_ADD(*states, nodes->items[i]->discrete);
    DiscreteStateList kept = {0};
    bool has_room = true;
    for (size_t i = 0; has_room && i < states->count; i++) {
        has_room = retention_keep(&old, handle, states->items[i], &kept);
        distinct = i < listed ? kept.count : distinct;
    }
    free(states->items);
    *states = kept;
    states->count = has_room ? distinct : 0;
    nodes->count = has_room ? nodes->count : 0;
    for (size_t i = 0; !keeps_paths && i < nodes->count; i++)
        nodes->items[i] = (StateNode *)nodes->items[i]->origin.parent;
    retention_end(&old, passed->handle_count);
}
