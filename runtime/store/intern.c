#include "runtime/store/intern.h"

#include <assert.h>
#include <sched.h>

enum { SPINS_BEFORE_YIELDING = 200, HASH_BITS_KEPT = INT32_MAX };
#define ITEM_LOCKED ((uint32_t)HASH_BITS_KEPT + 1)

Interned *intern_supply_take(InternSupply *supply, size_t word_count) {
    Interned **spares = &supply->spares[word_count % SPARE_CLASSES], *item = *spares;
    if (item && item->word_count == word_count) {
        *spares = atomic_load_explicit(&item->payload, memory_order_relaxed);
        __builtin_prefetch(*spares);
        return item;
    }
    item = pool_take(&supply->pool, sizeof(Interned) + word_count * sizeof(uint64_t));
    if (item)
        item->word_count = (uint32_t)word_count;
    return item;
}

static void intern_supply_return(InternSupply *supply, Interned *item) {
    Interned **spares = &supply->spares[item->word_count % SPARE_CLASSES];
    atomic_store_explicit(&item->payload, *spares, memory_order_relaxed);
    *spares = item;
}

void intern_supply_retire(InternSupply *supply, Interned *item) {
    LIST_ADD(supply->retired_items, item);
    supply->retired_bytes += (int64_t)(item->word_count * sizeof(uint64_t));
}

// A large item is seldom wanted again in the same size.
void intern_supply_recycle(InternSupply *supply) {
    while (supply->retired_items.count > 0) {
        Interned *item = supply->retired_items.items[--supply->retired_items.count];
        if (item->word_count < SPARE_CLASSES)
            intern_supply_return(supply, item);
        else
            pool_give(&supply->pool, item, item->word_count * sizeof(uint64_t));
    }
    while (supply->retired_slots.count > 0) {
        PoolScrap slots = supply->retired_slots.items[--supply->retired_slots.count];
        pool_give(&supply->pool, slots.start, slots.bytes);
    }
    supply->retired_bytes = 0;
}

void intern_supply_free(InternSupply *supply) {
    pool_free(&supply->pool);
    free(supply->retired_items.items);
    free(supply->retired_slots.items);
}

InternTable *intern_new(void) {
    InternTable *table = BLOCK_OF(InternTable, 1);
    for (size_t i = 0; i < INTERN_SHARDS; i++)
        atomic_init(&table->views[i].slots, &table->no_slots);
    return table;
}

static void spin_once(int *spins) {
    if (++*spins > SPINS_BEFORE_YIELDING)
        sched_yield();
}

static uint32_t item_hash(const Interned *item) {
    return atomic_load_explicit(&item->hash, memory_order_relaxed);
}

void intern_lock(Interned *item) {
    for (int spins = 0;
         atomic_fetch_or_explicit(&item->hash, ITEM_LOCKED, memory_order_acquire) & ITEM_LOCKED;)
        while (item_hash(item) & ITEM_LOCKED)
            spin_once(&spins);
}

bool intern_is_locked(const Interned *item) {
    return item_hash(item) & ITEM_LOCKED;
}

void intern_unlock(Interned *item) {
    assert(intern_is_locked(item));
    atomic_store_explicit(&item->hash, item_hash(item) & HASH_BITS_KEPT, memory_order_release);
}

static void shard_lock(InternShard *shard) {
    for (int spins = 0; atomic_exchange_explicit(&shard->locked, true, memory_order_acquire);)
        while (atomic_load_explicit(&shard->locked, memory_order_relaxed))
            spin_once(&spins);
}

static void slots_place(InternSlot *slots, size_t mask, uint64_t slot, uint32_t hash) {
    size_t place = hash & mask;
    while (atomic_load_explicit(&slots[place], memory_order_relaxed))
        place = (place + 1) & mask;
    atomic_store_explicit(&slots[place], slot, memory_order_release);
}

// Growing reads every item. So a shard grows in long strides while its slots take little room.
static bool shard_grow(InternView *view, InternSupply *supply) {
    enum { FIRST_SLOTS = 8, FEW_SLOTS = 512 };
    InternSlot *old = view->slots;
    size_t old_count = view->mask + 1, old_bytes = old_count * sizeof *old;
    size_t count = old_count * (old_count == 1 ? FIRST_SLOTS : old_count <= FEW_SLOTS ? 4 : 2);
    InternSlot *slots = pool_take(&supply->pool, count * sizeof *slots);
    if (!slots)
        return false;
    memset(slots, 0, count * sizeof *slots);
    for (size_t i = 0; i < old_count; i++) {
        enum { AHEAD = 16 };
        uint64_t later =
            atomic_load_explicit(&old[(i + AHEAD) & (old_count - 1)], memory_order_relaxed);
        __builtin_prefetch(intern_item(later));
        uint64_t slot = atomic_load_explicit(&old[i], memory_order_relaxed);
        if (slot)
            slots_place(slots, count - 1, slot, item_hash(intern_item(slot)));
    }
    view->slots = slots;
    view->mask = count - 1;
    if (old_count > 1)
        LIST_ADD(supply->retired_slots, (PoolScrap){(char *)old, old_bytes});
    supply->retired_bytes += (int64_t)old_bytes;
    return true;
}

// The item is filled before the lock is taken, and given back if another thread was first.
Interned *intern_add(InternTable *table, InternSupply *supply, const uint64_t *words, size_t count,
                     uint64_t hash) {
    assert(count > 0);
    Interned *found = intern_find(table, words, count, hash);
    Interned *item = found ? NULL : intern_supply_take(supply, count);
    if (!item)
        return found;
    atomic_store_explicit(&item->hash, (uint32_t)hash & HASH_BITS_KEPT, memory_order_relaxed);
    atomic_store_explicit(&item->payload, NULL, memory_order_relaxed);
    memcpy(item->words, words, count * sizeof *words);

    assert((uint64_t)(uintptr_t)item >> SLOT_ADDRESS_BITS == 0);
    size_t index = intern_shard_of(hash);
    InternShard *shard = &table->shards[index];
    InternView *view = &table->views[index];
    shard_lock(shard);
    found = intern_find(table, words, count, hash);
    if (!found && (8 * shard->count < 5 * view->mask || shard_grow(view, supply))) {
        slots_place(view->slots, view->mask, intern_tag(hash) | (uintptr_t)item, (uint32_t)hash);
        shard->count++;
        found = item;
    }
    atomic_store_explicit(&shard->locked, false, memory_order_release);
    if (found != item)
        intern_supply_return(supply, item);
    return found;
}

void intern_each(InternTable *table, void (*visit)(void *data, Interned *item), void *data) {
    for (size_t i = 0; i < INTERN_SHARDS; i++) {
        const InternSlot *slots = table->views[i].slots;
        for (size_t k = 0, mask = table->views[i].mask; k <= mask; k++)
            if (slots[k])
                visit(data, intern_item(slots[k]));
    }
}

// Starting after an empty slot, every item can be put back without passing one not yet seen.
static void shard_sweep(InternTable *table, size_t index, InternSupply *supply) {
    InternSlot *slots = table->views[index].slots;
    size_t mask = table->views[index].mask, start = 0;
    while (slots[start])
        start++;
    for (size_t i = 1; i <= mask; i++) {
        uint64_t slot = slots[(start + i) & mask];
        if (!slot)
            continue;
        atomic_store_explicit(&slots[(start + i) & mask], 0, memory_order_relaxed);
        Interned *item = intern_item(slot);
        if (item->payload) {
            atomic_store_explicit(&item->payload, NULL, memory_order_relaxed);
            slots_place(slots, mask, slot, item_hash(item));
        } else {
            intern_supply_return(supply, item);
            table->shards[index].count--;
        }
    }
}

void intern_sweep(InternTable *table, InternSupply *const *supplies, size_t supply_count) {
    assert(supply_count > 0);
    for (size_t i = 0; i < INTERN_SHARDS; i++)
        shard_sweep(table, i, supplies[i % supply_count]);
}
