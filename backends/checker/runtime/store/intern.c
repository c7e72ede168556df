#include "backends/checker/runtime/store/intern.h"

#include <sched.h>

enum { FIRST_SHARD_SLOTS = 8, SPINS_BEFORE_YIELDING = 200 };

InternTable *intern_new(Monitor *monitor) {
    InternTable *table = BLOCK_OF(InternTable, 1);
    table->monitor = monitor;
    for (size_t i = 0; i < INTERN_SHARDS; i++) {
        table->views[i].slots = BLOCK_OF(InternSlot, FIRST_SHARD_SLOTS);
        table->views[i].mask = FIRST_SHARD_SLOTS - 1;
    }
    monitor_charge(monitor, (int64_t)sizeof(InternSlot) * INTERN_SHARDS * FIRST_SHARD_SLOTS);
    return table;
}

void intern_tidy(InternTable *table) {
    for (size_t i = 0; i < INTERN_SHARDS; i++) {
        InternShard *shard = &table->shards[i];
        while (shard->retired.count > 0)
            free(shard->retired.items[--shard->retired.count]);
        monitor_charge(table->monitor, -(int64_t)shard->retired_bytes);
        shard->retired_bytes = 0;
    }
}

void intern_free(InternTable *table) {
    intern_tidy(table);
    for (size_t i = 0; i < INTERN_SHARDS; i++) {
        monitor_charge(table->monitor, -(int64_t)((table->views[i].mask + 1) * sizeof(InternSlot)));
        free(table->views[i].slots);
        free(table->shards[i].retired.items);
    }
    free(table);
}

static void shard_lock(InternShard *shard) {
    for (int spins = 0; atomic_exchange_explicit(&shard->locked, true, memory_order_acquire);)
        while (atomic_load_explicit(&shard->locked, memory_order_relaxed))
            if (++spins > SPINS_BEFORE_YIELDING)
                sched_yield();
}

static void slots_place(InternSlot *slots, size_t mask, uint64_t slot, uint32_t hash) {
    size_t place = hash & mask;
    while (atomic_load_explicit(&slots[place], memory_order_relaxed))
        place = (place + 1) & mask;
    atomic_store_explicit(&slots[place], slot, memory_order_release);
}

static bool shard_grow(InternTable *table, size_t index) {
    InternView *view = &table->views[index];
    InternShard *shard = &table->shards[index];
    InternSlot *old = view->slots;
    size_t old_count = view->mask + 1;
    InternSlot *slots = calloc(2 * old_count, sizeof *slots);
    if (!slots) {
        monitor_halt(table->monitor, HALT_REFUSED_MEMORY);
        return false;
    }
    for (size_t i = 0; i < old_count; i++) {
        enum { AHEAD = 16 };
        uint64_t later =
            atomic_load_explicit(&old[(i + AHEAD) & (old_count - 1)], memory_order_relaxed);
        __builtin_prefetch(intern_item(later));
        uint64_t slot = atomic_load_explicit(&old[i], memory_order_relaxed);
        if (slot)
            slots_place(slots, 2 * old_count - 1, slot, intern_item(slot)->hash);
    }
    view->slots = slots;
    view->mask = 2 * old_count - 1;
    LIST_ADD(shard->retired, old);
    shard->retired_bytes += old_count * sizeof *slots;
    monitor_charge(table->monitor, (int64_t)(2 * old_count * sizeof *slots));
    return true;
}

static Interned *supply_take(InternSupply *supply, size_t count) {
    Interned **spares = &supply->spares[count % SPARE_CLASSES], *item = *spares;
    if (!item || item->word_count != count)
        return pool_take(&supply->pool, sizeof(Interned) + count * sizeof(uint64_t));
    *spares = atomic_load_explicit(&item->payload, memory_order_relaxed);
    return item;
}

static void supply_return(InternSupply *supply, Interned *item) {
    Interned **spares = &supply->spares[item->word_count % SPARE_CLASSES];
    atomic_store_explicit(&item->payload, *spares, memory_order_relaxed);
    *spares = item;
}

// The item is filled before the lock is taken, and given back if another thread was first.
Interned *intern_add(InternTable *table, InternSupply *supply, const uint64_t *words, size_t count,
                     uint64_t hash) {
    Interned *found = intern_find(table, words, count, hash);
    Interned *item = found ? NULL : supply_take(supply, count);
    if (!item)
        return found;
    item->hash = (uint32_t)hash;
    item->word_count = (uint32_t)count;
    atomic_store_explicit(&item->payload, NULL, memory_order_relaxed);
    memcpy(item->words, words, count * sizeof *words);

    size_t index = intern_shard_of(hash);
    InternShard *shard = &table->shards[index];
    InternView *view = &table->views[index];
    shard_lock(shard);
    found = intern_find(table, words, count, hash);
    if (!found && (8 * shard->count < 5 * view->mask || shard_grow(table, index))) {
        slots_place(view->slots, view->mask, intern_tag(hash) | (uintptr_t)item, item->hash);
        shard->count++;
        found = item;
    }
    atomic_store_explicit(&shard->locked, false, memory_order_release);
    if (found != item)
        supply_return(supply, item);
    return found;
}

void intern_each(InternTable *table, void (*visit)(Interned *item)) {
    for (size_t i = 0; i < INTERN_SHARDS; i++) {
        const InternSlot *slots = table->views[i].slots;
        for (size_t k = 0, mask = table->views[i].mask; k <= mask; k++)
            if (slots[k])
                visit(intern_item(slots[k]));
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
            slots_place(slots, mask, slot, item->hash);
        } else {
            supply_return(supply, item);
            table->shards[index].count--;
        }
    }
}

void intern_sweep(InternTable *table, InternSupply *const *supplies, size_t supply_count) {
    for (size_t i = 0; i < INTERN_SHARDS; i++)
        shard_sweep(table, i, supplies[i % supply_count]);
}
