// The markings and ages of a net, packed into words, and the set of those met so far. All of a
// net's configurations share one layout and one set, so a state has one number in all its graphs.
#ifndef DTAC_PASSES_NET_STATES_H
#define DTAC_PASSES_NET_STATES_H

#include "passes/net/structure.h"

typedef struct AgeField {
    uint32_t word, shift;
    uint64_t mask; // before shifting; 0 for a place that is never timed
} AgeField;

// Bit p of a state is the token of place p. The ages follow.
typedef struct StateSet {
    AgeField *ages; // by place
    size_t width;   // words in a state
    uint64_t *words;
    uint32_t count, capacity;
    uint64_t *slots; // half of a hash, and a state's number plus one
    size_t slot_count;
} StateSet;

StateSet state_set_new(Arena *arena, const Net *net, const Structure **structures);
void state_set_free(StateSet *set);
// The state's number, which is the old `count` if it is new.
uint32_t state_set_add(StateSet *set, const uint64_t *state);
size_t state_set_bytes(const StateSet *set);

// Valid until a state is added.
static inline const uint64_t *state_set_get(const StateSet *set, uint32_t number) {
    return set->words + (size_t)number * set->width;
}

static inline bool state_marked(const uint64_t *state, uint32_t place) {
    return state[place / 64] >> (place % 64) & 1;
}

static inline void state_flip(uint64_t *state, uint32_t place) {
    state[place / 64] ^= UINT64_C(1) << (place % 64);
}

static inline int32_t state_age(const StateSet *set, const uint64_t *state, uint32_t place) {
    const AgeField *field = &set->ages[place];
    return (int32_t)(state[field->word] >> field->shift & field->mask);
}

static inline void state_set_age(const StateSet *set, uint64_t *state, uint32_t place,
                                 int32_t age) {
    const AgeField *field = &set->ages[place];
    state[field->word] &= ~(field->mask << field->shift);
    state[field->word] |= (uint64_t)age << field->shift;
}

// The age of a token after a delay.
static inline int32_t age_after(int32_t age, int32_t delay, int32_t cap) {
    return delay < cap - age ? age + delay : cap;
}

#endif
