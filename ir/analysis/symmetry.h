// Symmetry detection (Ip and Dill, "Better verification through symmetry", 1996; for timed
// automata, Hendriks et al., "Adding symmetry reduction to Uppaal", 2003). It finds the sorts whose
// values can be permuted, declared as scalar sets or not, and the processes, cells and clocks that
// a permutation moves.
#ifndef DTAC_IR_ANALYSIS_SYMMETRY_H
#define DTAC_IR_ANALYSIS_SYMMETRY_H

#include "ir/analysis/input.h"
#include "ir/analysis/values.h"

typedef enum PermutedKind { PERMUTED_PROCESSES, PERMUTED_CELLS, PERMUTED_CLOCKS } PermutedKind;

enum { NOT_PLACED = -1 };
typedef VEC(int) ElementTable;

// Something that is indexed by a sort: element i has the `stride` items from
// `first + places[i] * stride`. Blocks may nest, and each inner array is listed by itself.
typedef struct PermutedBlock {
    PermutedKind kind;
    int first, stride;
    ElementTable places; // NOT_PLACED for an element that has no items here
} PermutedBlock;

typedef struct ScalarSymmetry {
    ElementTable values; // of its elements, ascending
    VEC(PermutedBlock) blocks;
    VEC(int) value_cells; // the cells that may hold an element
} ScalarSymmetry;

// A permutation that keeps each element within its orbit maps steps to steps and preserves the
// query. The initial state need not be symmetric.
typedef struct QuerySymmetry {
    ElementTable orbits;  // by element, set after set; empty if symmetry is not to be used
    const char *obstacle; // why it is not, for people; else NULL
} QuerySymmetry;

typedef struct Symmetries {
    VEC(ScalarSymmetry) sets;
    QuerySymmetry *queries;
    PermutedCell *cells; // by cell; NULL without sets
} Symmetries;

typedef enum SymmetryScope {
    SYMMETRY_WHERE_IT_PAYS,
    SYMMETRY_EVERYWHERE, // however small the gain
    SYMMETRY_OF_SCALARS, // only whole scalar sets that all queries keep, as a certificate needs
} SymmetryScope;

// `faulting_code` is as for `sorts_infer`. The result lives in `arena`.
Symmetries symmetry_find(Arena *arena, const AnalysisInput *input, const Map *faulting_code,
                         SymmetryScope scope);

#endif
