#include "runtime/search/ancestry.h"

#include <assert.h>

// A set has one bit for each `node_key_hash`.
enum { STATES_PER_WORD = 64 };

bool ancestry_is_path(const StateNode *node) {
    while (node && node->origin.piece < PIECE_MERGED)
        node = node->origin.parent;
    return !node;
}

// Ancestors are shared, so those that have been seen are kept in a table.
uint64_t *ancestry_discrete_states(const StateNode *node) {
    uint64_t *states = BLOCK_OF(uint64_t, NODE_KEY_HASHES / STATES_PER_WORD);
    Monitor unlimited = {.options = &(SearchOptions){0}};
    InternSupply supply = {.pool = {.monitor = &unlimited}};
    InternTable *seen = intern_new();
    LIST(const StateNode *) stack = {0};
    LIST_ADD(stack, node);
    while (stack.count > 0) {
        node = stack.items[--stack.count];
        uint64_t address = (uintptr_t)node;
        Interned *entry =
            node ? intern_add(seen, &supply, &address, 1, hash_words(&address, 1)) : NULL;
        if (!entry || entry->payload)
            continue;
        entry->payload = entry;
        assert(node->origin.piece != PIECE_FORGOTTEN);
        uint32_t hash = node_key_hash(node);
        states[hash / STATES_PER_WORD] |= (uint64_t)1 << hash % STATES_PER_WORD;
        LIST_ADD(stack, node->origin.parent);
        const MergedNode *merged = node->origin.piece == PIECE_MERGED ? (const void *)node : NULL;
        for (size_t i = 0; merged && i < merged->count; i++)
            LIST_ADD(stack, merged->parts[i]);
    }
    free(stack.items);
    free(seen);
    intern_supply_free(&supply);
    return states;
}

static bool ancestry_filter(void *data, ReachWorker *worker, ReachSuccessor *state) {
    const uint64_t *states = data;
    uint64_t hash = hash_words(state->key, worker->reach->passed.keys.key_words) % NODE_KEY_HASHES;
    return states[hash / STATES_PER_WORD] >> hash % STATES_PER_WORD & 1;
}

void ancestry_confine(Reach *reach, uint64_t *states) {
    reach_add_strategy(reach, (ReachStrategy){.data = states, .filter_state = ancestry_filter});
}
