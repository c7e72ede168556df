// Symmetry by scalar sets (Ip and Dill, 1996), as far as the certifier can check it. The front end
// lets a scalar only be copied, compared for equality and used as an index. A permutation of its
// set then maps steps to steps, unless the model singles out an element or depends on the order in
// which the elements are visited. This rules both out by syntax. It shares no code with
// ir/analysis/, and accepts fewer models.
#ifndef DTAC_ENGINES_CERTIFY_PERMUTATIONS_H
#define DTAC_ENGINES_CERTIFY_PERMUTATIONS_H

#include "engines/certify/certificate.h"
#include "ir/eval/eval.h"

// A location, cell or clock that a permutation changes; the clocks follow the discrete state. It
// moves by `stride` for each step of its element or, with a stride of 0, holds an element.
typedef struct PermutedItem {
    int32_t position, stride;
    int32_t first, element; // where its set begins in a permutation, and its own element of that
} PermutedItem;

// The scalar sets that index processes, cells or clocks, or whose elements cells hold, in the order
// in which they first appear there. A permutation lists the image of each element, set after set.
typedef struct PermutedSets {
    const System *system;
    VEC(const Type *) sets;
    size_t element_count;
    VEC(PermutedItem) items;
} PermutedSets;

// Whether every permutation of every scalar set preserves the steps, the faults and the query,
// which may be NULL.
bool permutations_preserve(const System *system, const Query *query);
// The model must be one that permutations preserve.
PermutedSets permuted_sets_find(Arena *arena, const System *system);
bool permutation_is_valid(const PermutedSets *sets, StoredNumbers permutation);
// Writes the image of a discrete state, and the clock that each clock becomes. `places` is working
// memory with room for both.
void permutation_apply(const PermutedSets *sets, const int32_t *permutation, const int32_t *state,
                       int32_t *image, int32_t *clock_images, int32_t *places);

#endif
