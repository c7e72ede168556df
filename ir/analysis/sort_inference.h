// Finds the sorts of a system, by the scalarset rules of Ip and Dill ("Better verification through
// symmetry", 1996): a value may be stored, compared for equality and used as an index, and nothing
// may depend on the order of its sort. Any other use becomes a distinction. A literal sets its own
// value apart, a range or a comparison with a constant sets its values apart, and arithmetic tells
// all values apart. The initial state does not count.
#ifndef DTAC_IR_ANALYSIS_SORT_INFERENCE_H
#define DTAC_IR_ANALYSIS_SORT_INFERENCE_H

#include "ir/analysis/input.h"
#include "ir/analysis/sorts.h"

// Processes of one automaton that a number tells apart. That is a free parameter of their entry, or
// the constant in which adjacent instances differ. The `count` processes from `first` on form rows
// of `size * stride`. In each row, the `stride` processes from `i * stride` on have `numbers[i]`.
typedef struct ProcessAxis {
    Sort *sort;
    size_t first, count, stride, size;
    const int32_t *numbers;
} ProcessAxis;

typedef struct SystemSorts {
    SortTable table;
    Map of_variables; // has every variable of the state, and every clock
    VEC(ProcessAxis) axes;
} SystemSorts;

// A loop that can both fault and stop early depends on the order of its values. So does reading the
// invariants of the processes, which stops at a false one. The keys of `faulting_code` are the
// bound variables of the loops and quantifiers whose bodies can fault, and the invariants that can.
// With NULL, all are assumed to be able to. The result lives in `arena`.
SystemSorts sorts_infer(Arena *arena, const AnalysisInput *input, const Map *faulting_code);

// Whether a search for this query can use symmetry. Other queries are left out of the inference.
bool sorts_cover_query(const Query *query);

#endif
