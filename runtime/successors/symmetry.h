// Symmetry reduction with scalar sets (Ip and Dill, 1996; Hendriks and others, 2003). A state is
// replaced by a representative of its orbit, in which the elements that the query lets be exchanged
// are sorted: first by colour refinement on the discrete state, and then by the order of their
// clocks.
//
// The representative is not always canonical. Any permutation is sound, and a better one only
// merges more states.
#ifndef DTAC_RUNTIME_SUCCESSORS_SYMMETRY_H
#define DTAC_RUNTIME_SUCCESSORS_SYMMETRY_H

#include "runtime/successors/generator.h"

// The elements of all sets are numbered together, set after set.
typedef struct SymmetricIndex {
    int32_t element, stride;
    int32_t first_element; // of its set
    const int *places;     // of its block
} SymmetricIndex;

// Finds the element of a set that has a value.
typedef struct ElementsByValue {
    int32_t least;
    uint32_t count;
    int32_t *elements; // from `least` on; -1 for a value that is none
} ElementsByValue;

// A process, cell or clock that a permutation moves, or a cell whose value it changes.
typedef struct SymmetricItem {
    SymmetricKind kind;
    int32_t position;
    uint64_t orbit; // equal for items that can take each other's place
    Slice indices;
    const ElementsByValue *holds; // of the set whose values the cell may hold, or NULL
} SymmetricItem;

// What the elements of a scalar set are sorted by, in this order.
typedef struct ElementKey {
    int32_t orbit;   // the first element that it may be exchanged with
    uint64_t colour; // of the discrete state
    int64_t age;     // how many clocks its own are at least, less how many they are at most
    int64_t floor;   // the sum of the lower bounds of its clocks
    uint64_t shape;  // a hash of its clocks' rows and columns in the DBM
    int32_t element;
} ElementKey;

// Each thread has its own.
typedef struct Symmetry {
    const Abstraction *abstraction;
    int32_t set_count, element_count, rounds;
    LIST(SymmetricItem) items;
    LIST(SymmetricIndex) indices;
    ElementsByValue *by_value;         // by set
    int32_t *values, *orbits;          // by element; an orbit is named by its first element
    int32_t *sorted;                   // the elements by orbit: what the sorted ones become
    const SymmetricItem **clock_items; // by clock; NULL where it never moves

    // The results of the last call.
    int32_t *permutation; // by element: the one it became
    uint64_t *key;
    Zone zone;

    ElementKey *keys;
    uint64_t *colours, *clock_colours;
    LocationVector at;
    int32_t *cells, *origins, *clock_origins;
    bool *dead;
    ActiveClock *clocks;
} Symmetry;

// The abstraction must have orbits.
void symmetry_init(Symmetry *symmetry, const Abstraction *abstraction, const ZoneKernels *kernels);
void symmetry_free(Symmetry *symmetry);

// Both permute the generator's discrete state and piece, and leave the result in `key` and `zone`.
// The first applies a given permutation, and the second finds the representative.
void symmetry_apply(Symmetry *symmetry, const SuccessorGenerator *generator,
                    const int32_t *permutation);
void symmetry_normalise(Symmetry *symmetry, const SuccessorGenerator *generator);

#endif
