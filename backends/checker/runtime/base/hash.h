// Hashing of whole words.
#ifndef DTAC_BACKENDS_CHECKER_RUNTIME_BASE_HASH_H
#define DTAC_BACKENDS_CHECKER_RUNTIME_BASE_HASH_H

#include <stddef.h>
#include <stdint.h>

static inline uint64_t hash_absorb(uint64_t hash, uint64_t word) {
    hash = (hash ^ word) * 0x9E3779B97F4A7C15U;
    return hash ^ hash >> 32;
}

static inline uint64_t hash_pair(uint64_t first, uint64_t second) {
    return hash_absorb(hash_absorb(hash_absorb(1, first), second), 0);
}

// Long inputs go through four chains, which the processor overlaps.
static inline uint64_t hash_words(const uint64_t *words, size_t count) {
    uint64_t hash = count;
    size_t done = 0;
    if (count >= 8) {
        uint64_t second = 1, third = 2, fourth = 3;
        for (; done + 4 <= count; done += 4) {
            hash = hash_absorb(hash, words[done]);
            second = hash_absorb(second, words[done + 1]);
            third = hash_absorb(third, words[done + 2]);
            fourth = hash_absorb(fourth, words[done + 3]);
        }
        hash = hash_pair(hash_pair(hash, second), hash_pair(third, fourth));
    }
    for (; done < count; done++)
        hash = hash_absorb(hash, words[done]);
    return hash_absorb(hash, 0);
}

#endif
