// Copies the results of the analyses in ir/analysis/ into the tables of the zone engine.
#ifndef DTAC_BACKENDS_CHECKER_TABLES_ANALYSES_H
#define DTAC_BACKENDS_CHECKER_TABLES_ANALYSES_H

#include "backends/checker/unit.h"
#include "ir/analysis/live_variables.h"
#include "ir/analysis/lu_bounds.h"
#include "ir/analysis/symmetry.h"

// Sets the model's scalar sets, and the orbits of the `count` queries.
void analyses_table_symmetries(Unit *unit, const Symmetries *symmetries, CompiledModel *model,
                               CompiledQuery *queries, size_t count);
// Sets the model's cells.
void analyses_table_cells(Unit *unit, const System *system, const Values *values,
                          const LiveVariables *live, CompiledModel *model);
// Sets the clock differences of the model or of a query, and the LU bounds of a query.
void analyses_table_model_bounds(Unit *unit, const LuAnalysis *lu, CompiledModel *model);
void analyses_table_query_bounds(Unit *unit, const QueryBounds *bounds, CompiledQuery *query);
// Sets the processes that each query of the input names.
void analyses_table_named_processes(Unit *unit, const AnalysisInput *input, const Values *values,
                                    CompiledQuery *queries);
// Returns the LU bounds and dead cells of a process, by location.
const LocationFacts *analyses_table_locations(Unit *unit, const Process *process,
                                              const LuAnalysis *lu, const LiveVariables *live);

#endif
