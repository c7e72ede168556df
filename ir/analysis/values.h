// Value range analysis: a flow-insensitive interval analysis with widening (Cousot and Cousot,
// "Static determination of dynamic properties of programs", 1976). It finds the values that each
// cell can ever hold, and that each clock can be given. A plain `int` that is only ever set to 3 or
// 7 then bounds a clock by 7, and is stored in three bits.
#ifndef DTAC_IR_ANALYSIS_VALUES_H
#define DTAC_IR_ANALYSIS_VALUES_H

#include "ir/analysis/access.h"

// What symmetry reduction may do to a cell.
typedef struct PermutedCell {
    bool moves;         // it may be exchanged with other cells of its variable
    bool holds_element; // its value may be exchanged with others among the `elements`
    IntRange elements;
} PermutedCell;

// `permuted` is by cell, or NULL. All cells of a variable with a permuted one get the same values,
// in all processes. The result is in the model's arena.
const Values *values_find(const System *system, FlowGraphs flow_graphs,
                          const PermutedCell *permuted, bool follows_locals);
// Whether the result of a function is to be bounded by following its locals, as ranges.h does.
bool values_follow_locals(const Values *values);

// Contains every value of any of these cells. It may exceed their declared ranges.
IntRange values_held(const Values *values, CellSpan span);
// Contains every value of the cell, and lies within its declared range.
IntRange values_of_cell(const Values *values, int32_t cell);
// The largest value that the clock is given, from 0 to LIMIT_CLOCK_CONSTANT.
int32_t values_largest_assignment(const Values *values, int32_t clock);

// Some update may give one of `clocks` the value of one of `sources`.
typedef struct CopiedClocks {
    IntRange clocks, sources;
} CopiedClocks;
typedef VEC(CopiedClocks) CopiedClocksList;

CopiedClocksList values_clock_copies(const Values *values);

#endif
