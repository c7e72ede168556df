#include "passes/net/states.h"

#include <stdlib.h>
#include <string.h>

StateSet state_set_new(Arena *arena, const Net *net, const Structure **structures) {
    StateSet set = {.ages = ARENA_ARRAY(arena, AgeField, net->places.count)};
    for (size_t i = 0; i < net->configurations.count; i++) {
        if (!structures[i])
            continue;
        FOR_EACH (uint32_t, place, structures[i]->timed_places)
            while (set.ages[place].mask < (uint64_t)structures[i]->age_caps[place])
                set.ages[place].mask = set.ages[place].mask * 2 + 1;
    }
    size_t bits = net->places.count;
    for (size_t place = 0; place < net->places.count; place++) {
        AgeField *field = &set.ages[place];
        size_t size = (size_t)__builtin_popcountll(field->mask);
        if (size == 0)
            continue;
        if (bits % 64 + size > 64)
            bits += 64 - bits % 64;
        field->word = (uint32_t)(bits / 64);
        field->shift = (uint32_t)(bits % 64);
        bits += size;
    }
    set.width = bits == 0 ? 1 : (bits + 63) / 64;
    set.slot_count = 64;
    set.slots = heap_array(set.slot_count, sizeof *set.slots);
    return set;
}

void state_set_free(StateSet *set) {
    free(set->words);
    free(set->slots);
}

static uint32_t state_hash(const StateSet *set, const uint64_t *state) {
    uint64_t hash = 0;
    for (size_t i = 0; i < set->width; i++) {
        hash = (hash ^ state[i]) * UINT64_C(0x9e3779b97f4a7c15);
        hash ^= hash >> 29;
    }
    return (uint32_t)(hash * UINT64_C(0xbf58476d1ce4e5b9) >> 32);
}

static void grow_slots(StateSet *set) {
    size_t count = set->slot_count * 2;
    uint64_t *slots = heap_array(count, sizeof *slots);
    for (size_t i = 0; i < set->slot_count; i++) {
        if (!set->slots[i])
            continue;
        size_t position = set->slots[i] >> 32 & (count - 1);
        while (slots[position])
            position = (position + 1) & (count - 1);
        slots[position] = set->slots[i];
    }
    free(set->slots);
    set->slots = slots;
    set->slot_count = count;
}

uint32_t state_set_add(StateSet *set, const uint64_t *state) {
    size_t size = set->width * sizeof *state;
    uint32_t hash = state_hash(set, state);
    size_t position = hash & (set->slot_count - 1);
    for (; set->slots[position]; position = (position + 1) & (set->slot_count - 1)) {
        uint32_t number = (uint32_t)set->slots[position] - 1;
        if (set->slots[position] >> 32 == hash &&
            memcmp(state_set_get(set, number), state, size) == 0)
            return number;
    }
    if (set->count == set->capacity) {
        set->capacity += set->capacity / 2 + 16;
        set->words = heap_resize(set->words, set->capacity, size);
    }
    memcpy(set->words + (size_t)set->count * set->width, state, size);
    set->slots[position] = (uint64_t)hash << 32 | ++set->count;
    if (set->count > set->slot_count / 2)
        grow_slots(set);
    return set->count - 1;
}

size_t state_set_bytes(const StateSet *set) {
    return ((size_t)set->count * set->width + set->slot_count) * sizeof(uint64_t);
}
