// A set of word strings that threads share, in which each has one address.
//
// Looking up takes no lock and writes nothing. Adding locks one of many shards, each of which
// grows by itself; its old slots stay readable until `intern_tidy`.
#ifndef DTAC_BACKENDS_CHECKER_RUNTIME_STORE_INTERN_H
#define DTAC_BACKENDS_CHECKER_RUNTIME_STORE_INTERN_H

#include "backends/checker/runtime/base/hash.h"
#include "backends/checker/runtime/store/pool.h"

typedef struct Interned {
    uint32_t hash, word_count;
    _Atomic(void *) payload; // the user's; NULL at first
    uint64_t words[];
} Interned;

// A slot holds an address and, above it, more bits of the hash; 0 is empty.
typedef _Atomic uint64_t InternSlot;
enum { SLOT_ADDRESS_BITS = 48, INTERN_SHARD_BITS = 6, INTERN_SHARDS = 1 << INTERN_SHARD_BITS };

typedef struct InternView {
    _Atomic(InternSlot *) slots;
    _Atomic size_t mask;
} InternView;

typedef struct InternShard {
    _Alignas(CACHE_LINE) atomic_bool locked;
    size_t count, retired_bytes;
    LIST(InternSlot *) retired;
} InternShard;

// What readers need lies apart from what every addition writes.
typedef struct InternTable {
    InternView views[INTERN_SHARDS];
    InternShard shards[INTERN_SHARDS];
    Monitor *monitor;
} InternTable;

enum { SPARE_CLASSES = 251 };

// One thread's memory for new items. Spare items are chained by their payloads, by size.
typedef struct InternSupply {
    Pool pool;
    Interned *spares[SPARE_CLASSES];
} InternSupply;

InternTable *intern_new(Monitor *monitor);
void intern_free(InternTable *table);

// `hash` is `hash_words` of the words. NULL, with the search halted, if memory is refused.
Interned *intern_add(InternTable *table, InternSupply *supply, const uint64_t *words, size_t count,
                     uint64_t hash);

// The next three are for when no other thread uses the table.
void intern_tidy(InternTable *table);
void intern_each(InternTable *table, void (*visit)(Interned *item));
// Gives the items whose payload is NULL to the supplies, and clears the payloads of the others.
void intern_sweep(InternTable *table, InternSupply *const *supplies, size_t supply_count);

static inline uint64_t intern_tag(uint64_t hash) {
    return hash >> 32 << SLOT_ADDRESS_BITS;
}

static inline Interned *intern_item(uint64_t slot) {
    uintptr_t address = (uintptr_t)(slot & (((uint64_t)1 << SLOT_ADDRESS_BITS) - 1));
    return (Interned *)address; // NOLINT(performance-no-int-to-ptr): the slot was made from one
}

static inline size_t intern_shard_of(uint64_t hash) {
    return (size_t)(hash >> (64 - INTERN_SHARD_BITS));
}

// May miss an item while another thread is adding to its shard.
static inline Interned *intern_find(const InternTable *table, const uint64_t *words, size_t count,
                                    uint64_t hash) {
    const InternView *view = &table->views[intern_shard_of(hash)];
    // The mask is published after the slots, so it is never too large for them.
    size_t mask = atomic_load_explicit(&view->mask, memory_order_acquire);
    const InternSlot *slots = atomic_load_explicit(&view->slots, memory_order_acquire);
    for (size_t probe = 0; probe <= mask; probe++) {
        uint64_t slot =
            atomic_load_explicit(&slots[((uint32_t)hash + probe) & mask], memory_order_acquire);
        if (slot == 0)
            break;
        if ((slot ^ intern_tag(hash)) >> SLOT_ADDRESS_BITS)
            continue;
        Interned *item = intern_item(slot);
        if (item->word_count == count && item->words[0] == words[0] &&
            (count == 1 || memcmp(item->words, words, count * sizeof *words) == 0))
            return item;
    }
    return NULL;
}

#endif
