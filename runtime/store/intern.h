// Hash consing for strings of words: a concurrent hash set with linear probing, in which equal
// strings have one address.
//
// A lookup takes no lock and writes nothing. An insertion locks one of many shards. Each shard
// grows by itself, and its old slots stay readable until `intern_supply_recycle`.
#ifndef DTAC_RUNTIME_STORE_INTERN_H
#define DTAC_RUNTIME_STORE_INTERN_H

#include "runtime/store/pool.h"
#include "support/base/hash.h"

typedef struct Interned {
    _Atomic uint32_t hash; // its top bit is a lock, for the user
    uint32_t word_count;
    _Atomic(void *) payload; // the user's; NULL at first
    uint64_t words[];
} Interned;

// A slot holds an address and, above it, more bits of the hash; 0 is empty.
typedef _Atomic uint64_t InternSlot;
enum { SLOT_ADDRESS_BITS = 48, INTERN_SHARD_BITS = 8, INTERN_SHARDS = 1 << INTERN_SHARD_BITS };

typedef struct InternView {
    _Atomic(InternSlot *) slots;
    _Atomic size_t mask;
} InternView;

typedef struct InternShard {
    _Alignas(CACHE_LINE) atomic_bool locked;
    size_t count;
} InternShard;

// What readers need lies apart from what every addition writes.
typedef struct InternTable {
    InternView views[INTERN_SHARDS];
    InternShard shards[INTERN_SHARDS];
    InternSlot no_slots; // of the shards that have no item yet; it stays empty
} InternTable;

enum { SPARE_CLASSES = 251 };

// One thread's memory for new items. Spare items are chained by their payloads, by size.
typedef struct InternSupply {
    Pool pool;
    Interned *spares[SPARE_CLASSES];
    // Blocks that other threads may still be reading.
    LIST(Interned *) retired_items;
    LIST(PoolScrap) retired_slots;
    int64_t retired_bytes; // the user may clear this
} InternSupply;

// Returns an item that is in no table. Only its `word_count` is set.
Interned *intern_supply_take(InternSupply *supply, size_t word_count);
void intern_supply_retire(InternSupply *supply, Interned *item);
// Makes the retired blocks available again. No other thread may be reading any table.
void intern_supply_recycle(InternSupply *supply);
void intern_supply_free(InternSupply *supply);

// Release it with `free`; the rest of its memory is the supplies'.
InternTable *intern_new(void);
// A spin lock for the user of an item. It is not recursive.
void intern_lock(Interned *item);
void intern_unlock(Interned *item);
// For assertions. It cannot tell which thread holds the lock.
bool intern_is_locked(const Interned *item);

// Finds or adds the string, which has at least one word. Equal strings must come with equal hashes.
// If memory is refused, it halts the search and returns NULL.
Interned *intern_add(InternTable *table, InternSupply *supply, const uint64_t *words, size_t count,
                     uint64_t hash);

// The next two are for when no other thread uses the table.
void intern_each(InternTable *table, void (*visit)(void *data, Interned *item), void *data);
// Gives the items whose payload is NULL to the supplies, and clears the payloads of the others.
void intern_sweep(InternTable *table, InternSupply *const *supplies, size_t supply_count);

// Returns the low 31 bits of the hash that the item was added with.
static inline uint32_t intern_hash(const Interned *item) {
    return atomic_load_explicit(&item->hash, memory_order_relaxed) & INT32_MAX;
}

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

// Goes through the items that may have a hash. It may miss one while another thread is adding to
// its shard.
typedef struct InternScan {
    const InternSlot *slots;
    size_t mask, place, end;
    uint64_t tag;
} InternScan;

static inline InternScan intern_scan(const InternTable *table, uint64_t hash) {
    const InternView *view = &table->views[intern_shard_of(hash)];
    // The mask is published after the slots, so it is never too large for them.
    size_t mask = atomic_load_explicit(&view->mask, memory_order_acquire);
    return (InternScan){atomic_load_explicit(&view->slots, memory_order_acquire), mask,
                        (uint32_t)hash, (uint32_t)hash + mask + 1, intern_tag(hash)};
}

static inline Interned *intern_scan_next(InternScan *scan) {
    while (scan->place < scan->end) {
        uint64_t slot =
            atomic_load_explicit(&scan->slots[scan->place++ & scan->mask], memory_order_acquire);
        if (slot == 0)
            break;
        if ((slot ^ scan->tag) >> SLOT_ADDRESS_BITS == 0)
            return intern_item(slot);
    }
    return NULL;
}

static inline const InternSlot *intern_home_slot(const InternTable *table, uint64_t hash) {
    InternScan scan = intern_scan(table, hash);
    return &scan.slots[scan.place & scan.mask];
}

// These two fetch what `intern_find` will read. The second needs the first to have arrived.
static inline void intern_prefetch_slot(const InternTable *table, uint64_t hash) {
    __builtin_prefetch(intern_home_slot(table, hash));
}

static inline void intern_prefetch_item(const InternTable *table, uint64_t hash) {
    InternScan scan = intern_scan(table, hash);
    const char *item = (const char *)intern_scan_next(&scan);
    if (!item)
        return;
    __builtin_prefetch(item);
    __builtin_prefetch(item + CACHE_LINE - 1);
}

// Fetches what `intern_add` will write, out of the caches of other threads.
static inline void intern_prefetch_addition(const InternTable *table, uint64_t hash) {
    prefetch_for_writing(&table->shards[intern_shard_of(hash)]);
    prefetch_for_writing(intern_home_slot(table, hash));
}

static inline Interned *intern_find(const InternTable *table, const uint64_t *words, size_t count,
                                    uint64_t hash) {
    InternScan scan = intern_scan(table, hash);
    for (Interned *item; (item = intern_scan_next(&scan));)
        if (item->word_count == count && item->words[0] == words[0] &&
            (count == 1 || memcmp(item->words, words, count * sizeof *words) == 0))
            return item;
    return NULL;
}

#endif
