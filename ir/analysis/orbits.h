// The orbits of a sort's values: the coarsest partition that keeps the sort's distinctions.
#ifndef DTAC_IR_ANALYSIS_ORBITS_H
#define DTAC_IR_ANALYSIS_ORBITS_H

#include "ir/analysis/sorts.h"

typedef struct Orbits {
    const int *values; // of the elements, ascending
    size_t count;
    int *first;                  // by element: the first element of its orbit
    const Distinction *obstacle; // what told all apart, or else what last split an orbit; or NULL
} Orbits;

// Returns one orbit of all values. The results of both live in the arena.
Orbits orbits_new(Arena *arena, const int *values, size_t count);
Orbits orbits_copy(Arena *arena, const Orbits *orbits);
// Returns the element with that value, or `count`.
size_t orbits_element(const Orbits *orbits, int64_t value);

// Splits the orbits so that elements with different keys are apart. Returns whether any was split.
bool orbits_split(Orbits *orbits, const int *keys);
// Splits them by those of the sort's distinctions whose `query` is the given one.
void orbits_keep_distinctions(Orbits *orbits, Sort *sort, int query);
// Returns the number of permutations within the orbits, which may be infinite.
double orbits_permutations(const Orbits *orbits);

#endif
