// The schema of each type that tables are made of. `schema_T()` describes the type T, and is
// derived from the TABLE_STRUCT that declares it (support/base/table_struct.h).
#ifndef DTAC_BACKENDS_CHECKER_TABLES_SCHEMAS_H
#define DTAC_BACKENDS_CHECKER_TABLES_SCHEMAS_H

#include "backends/checker/unit.h"

SchemaGetter schema_int, schema_double, schema_Name;
// runtime/model/program.h
SchemaGetter schema_SourcePlace, schema_FaultSite, schema_SelectNames, schema_EdgeNames,
    schema_PresenceRange, schema_ClockAlias, schema_LocationNames, schema_AutomatonNames,
    schema_ProcessNames, schema_CellNames, schema_ModelNames, schema_ProgramQuery,
    schema_CheckerProgram, schema_FrozenNames, schema_FrozenModel, schema_ConfigurationNames,
    schema_EachQuery;
// runtime/model/dependence.h
SchemaGetter schema_ResourceRange, schema_ClockFloor, schema_ClockWrite, schema_EdgeFootprint,
    schema_QueryObservation, schema_ModelDependence;
// runtime/model/model.h
SchemaGetter schema_ModelClosure, schema_CompiledEdge, schema_CompiledLocation,
    schema_CompiledAutomaton, schema_LuBounds, schema_LocationFacts, schema_ChannelsHeard,
    schema_CompiledProcess, schema_CompiledCell, schema_CompiledChannel, schema_ClockDifference,
    schema_ClockCopy, schema_SymmetricBlock, schema_ScalarSet, schema_CompiledValue,
    schema_QueryLuBounds, schema_CompiledFormula, schema_ItemWrite, schema_EdgeSummary,
    schema_ProcessSummary, schema_CompiledQuery, schema_CompiledModel;
// runtime/model/run_model.h
SchemaGetter schema_IndexRange, schema_RunBranch, schema_RunEdge, schema_RunLocation,
    schema_RunProcess, schema_RunPath, schema_MitlNode, schema_RunValue, schema_RunQuery,
    schema_RunModel;

#endif
