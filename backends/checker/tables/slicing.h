// The tables from which the zone engine proves counters in range and abstracts processes away.
#ifndef DTAC_BACKENDS_CHECKER_TABLES_SLICING_H
#define DTAC_BACKENDS_CHECKER_TABLES_SLICING_H

#include "backends/checker/unit.h"
#include "ir/analysis/data_slice.h"

// Sets the model's `summaries` and its groups of counters, and the `reads` of the queries, which
// are those of the input. It leaves them out if they would be very large. The model's cells must be
// tabled.
void slicing_table(Unit *unit, const AnalysisInput *input, const Values *values,
                   const DataSlice *slice, CompiledModel *model, CompiledQuery *queries);

#endif
