// Slicing of data (Janowska and Janowski, "Slicing of timed automata with discrete data", 2006). A
// cell matters if it can reach a guard, an invariant, a channel, a clock or a query, or decide
// whether some code faults. States that differ only in the other cells are bisimilar, faults
// included.
//
// Generated code still computes a sliced cell, from its initial value in each step. The ranges that
// prove code free of faults hold for any mix of values, so they cover that too.
#ifndef DTAC_IR_ANALYSIS_DATA_SLICE_H
#define DTAC_IR_ANALYSIS_DATA_SLICE_H

#include "ir/analysis/input.h"
#include "ir/analysis/values.h"

typedef struct DataSlice {
    bool *is_sliced; // by cell
    // By cell: 0, or the group of a counter, from 1. Counters matter only to whether an assignment
    // to one of them leaves its range. Those of a group depend on no other group.
    int *counter_groups;
    int group_count;
    bool *may_fault; // by process: ranges do not prove all its code free of faults
} DataSlice;

// `permuted` is as for `values_find`, and `tested` as for `ranges_is_clampable`. The result lives
// in `arena`.
DataSlice data_slice_find(Arena *arena, const AnalysisInput *input, const Values *values,
                          const PermutedCell *permuted, const Map *tested);

#endif
