// The progress measures of a model, as code for the sweep line.
#ifndef DTAC_BACKENDS_CHECKER_TABLES_PROGRESS_H
#define DTAC_BACKENDS_CHECKER_TABLES_PROGRESS_H

#include "backends/checker/emit/emit.h"
#include "runtime/model/model.h"

// Leaves out a measure that names something which a pass has replaced, or which zones ignore.
void progress_compile(Unit *unit, Generator *generator, CompiledModel *model);

#endif
