// Sets of numbers from 0 up to a limit, which are filled and tested by ranges. A range leaves out
// its end, and may be empty.
#ifndef DTAC_RUNTIME_SUCCESSORS_BIT_SET_H
#define DTAC_RUNTIME_SUCCESSORS_BIT_SET_H

#include "support/base/list.h"

#include <assert.h>

typedef struct BitSet {
    uint64_t *words; // release it with `free`
    size_t word_count;
} BitSet;

static inline BitSet bit_set_new(int32_t limit) {
    size_t count = (size_t)limit / 64 + 1;
    return (BitSet){BLOCK_OF(uint64_t, count), count};
}

static inline void bit_set_clear(BitSet *set) {
    memset(set->words, 0, set->word_count * sizeof *set->words);
}

// Returns the bits of the range that lie in the word of `first`.
static inline uint64_t bit_set_mask(int32_t first, int32_t end) {
    assert(first >= 0 && first < end);
    return UINT64_MAX >> (64 - smaller_of(end - first, 64)) << (first & 63);
}

// Returns whether the set grew.
static inline bool bit_set_add(BitSet *set, int32_t first, int32_t end) {
    uint64_t added = 0;
    for (; first < end; first = (first | 63) + 1) {
        added |= bit_set_mask(first, end) & ~set->words[first >> 6];
        set->words[first >> 6] |= bit_set_mask(first, end);
    }
    return added != 0;
}

static inline bool bit_set_meets(const BitSet *set, int32_t first, int32_t end) {
    for (; first < end; first = (first | 63) + 1)
        if (set->words[first >> 6] & bit_set_mask(first, end))
            return true;
    return false;
}

#endif
