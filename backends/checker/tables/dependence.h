// Writes the tables of partial-order reduction: what each edge of each process reads and writes,
// and what each query observes. runtime/model/dependence.h says what they mean.
#ifndef DTAC_BACKENDS_CHECKER_TABLES_DEPENDENCE_H
#define DTAC_BACKENDS_CHECKER_TABLES_DEPENDENCE_H

#include "backends/checker/unit.h"
#include "ir/analysis/input.h"
#include "ir/analysis/values.h"

// Sets the model's `dependence` and the queries' `observed`, which are those of the input. It
// leaves them NULL if the reduction does not apply, or if the tables would be too large. The rest
// of the model must be complete.
void dependence_table(Unit *unit, const AnalysisInput *input, const Values *values,
                      CompiledModel *model, CompiledQuery *queries);

#endif
