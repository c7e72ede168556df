// The root of a checker's tables: its queries, the compiled models that answer them, and the user's
// names for their parts. Searches use only the compiled models; traces and reports use the names.
#ifndef DTAC_RUNTIME_MODEL_PROGRAM_H
#define DTAC_RUNTIME_MODEL_PROGRAM_H

#include "report/result.h"
#include "runtime/model/model.h"

typedef enum FaultKind {
    FAULT_RANGE, // the subject is what was given the value
    FAULT_INDEX, // the subject is the array
    FAULT_SIZE,
    FAULT_OVERFLOW,
    FAULT_DIVISION,
    FAULT_EXPONENT,
    FAULT_SHIFT,
    FAULT_NEGATIVE_CLOCK,
    FAULT_ASSERT,
    FAULT_NO_RETURN,
    FAULT_ENDLESS,
    FAULT_DISTRIBUTION, // the subject is the random function
    // From here on the model is not to blame, and the answer is unknown.
    FAULT_CLOCK_RATE,
    FAULT_CLOCK_CONSTANT,
    FAULT_TIME_OVERFLOW,
} FaultKind;

// clang-format off

// A place in generated code that can fault.
TABLE_STRUCT(FaultSite,
    (FaultKind, kind)
    (const char *, subject) // may be NULL
    (const SourcePlace *, place)
);

// An edge's selection counts through its selects, the last one fastest.
TABLE_STRUCT(SelectNames,
    (const char *, name)
    (int, low) (int, count)
    (bool, per_process) // then `low` and `count` are positions in the process's `data`
);

// An edge is in the present configuration if each cell that its ranges name lies in one of them.
TABLE_STRUCT(PresenceRange,
    (int, cell) // from the process's `first_cell`; the ranges of one cell are adjacent
    (int, low) (int, high)
);

TABLE_STRUCT(EdgeNames,
    (int, source) (int, line)
    (const char *, file) // as in a TraceEdge
    (int, number) (int, branch) // as in a TraceEdge
    (int, origin) // its offset in its source file
    (const PresenceRange *, presence) (int, presence_count)
    (bool, may_be_absent) // a table, and not those ranges, says which configurations have it
    (bool, is_first_rule) (bool, awaits_action) // the latter as in BlockDetails
    (bool, preemptible) // its guard also asks that no `first` rule applies
    (const char *, event) (const char *, rule) (const char *, start) // each may be NULL
    (const char *, label) (const char *, match) // as in a TraceEdge
    (const char *, cancel) // the names in its `cancel`; may be NULL
    (const char *, guard) (const char *, channel) (const char *, deadline) // as text; each may be NULL
    (const SelectNames *, selects)
    (int, select_count)
);

// Where clocks were merged, this tells which of the user's clocks a clock holds in a location.
TABLE_STRUCT(ClockAlias,
    (int, clock) // from the process's `first_clock`
    (const char *, name)
);

TABLE_STRUCT(LocationNames,
    (const char *, name)
    (const SourcePlace *, invariant) // of the initial location, if it has one; else NULL
    (const char *, urgency) (const char *, invariant_text) // as in a TimeStop
    (const char *, file) (int, line) // of the invariant, or else of the location
    (const ClockAlias *, aliases)
    (int, alias_count)
);

TABLE_STRUCT(AutomatonNames,
    (const LocationNames *, locations)
    (const EdgeNames *, edges) // in the order of the compiled ones
);

TABLE_STRUCT(ProcessNames,
    (const char *, name)
    (const AutomatonNames *, automaton)
);

TABLE_STRUCT(CellNames,
    (const char *, name) // NULL for one that traces leave out
    (bool, is_bool)
    (const char *, generated_name) // of one that a pass made, such as `cfg`, for strategies
    (const char *, string_name) // of a string, which has no `name`, as only traces show it
);

// The process whose rules can be frozen, in a variant of the model for a query `on each P`.
TABLE_STRUCT(FrozenNames,
    (int, process)
    (int, frozen_cell) // nonzero from the entry on
    (int, cfg_cell)    // -1 if the process is frozen from the start
);

// Everything is numbered as in the CompiledModel.
TABLE_STRUCT(ModelNames,
    (const ProcessNames *, processes)
    (const CellNames *, cells)
    (const char *const *, clocks) // NULL for one that traces leave out
    (const char *const *, channels)
    (int, time_scale)
    (const char *const *, declared_clocks) // as the lowered model names them, for strategies
    (const FrozenNames *, frozen) // NULL except in such a variant
    (const char *const *, string_texts) // by the number of the string
);

// The variant's queries are consecutive compiled ones, in the order that ir/freezing.h gives.
TABLE_STRUCT(FrozenModel,
    (const CompiledModel *, model)
    (const ModelNames *, names)
    (int, first_query)
);

TABLE_STRUCT(ConfigurationNames,
    (const char *const *, has) // its changing edges
    (int, has_count)
);

TABLE_STRUCT(EachQuery,
    (const FrozenModel *, at_start) (const FrozenModel *, after_rule)
    (const ConfigurationNames *, configurations)
    (int, configuration_count)
);

typedef enum QueryEngine {
    ENGINE_NONE, // `reason` says why
    ENGINE_ZONES,
    ENGINE_RUNS,
    ENGINE_HOST, // dtac answers it from the IR; for a stand-alone checker there is a `reason`
    ENGINE_EACH, // zone searches of the variants in `each`
} QueryEngine;

TABLE_STRUCT(ProgramQuery,
    (const char *, name) (const char *, formula)
    (Expected, expected)
    (double, expected_number)
    (QueryEngine, engine)
    (const char *, reason)
    (int, compiled)               // its position among the engine's queries
    (const char *const *, values) // what sup, inf or bounds measures, as text
    // NULL, or what it is searched on in place of the program's: it reads a clock left out there.
    (const CompiledModel *, own_model)
    (const ModelNames *, own_names)
    (const EachQuery *, each) // only with ENGINE_EACH
    // The position, counted from 1, of the game whose strategy it keeps to; or 0. A symbolic query
    // has the same compiled model as its game.
    (int, under)
    (_Bool, is_unasked) // a game that is there only for its strategy
);

TABLE_STRUCT(CheckerProgram,
    (const char *, path)
    (const ProgramQuery *, queries)
    (int, query_count)
    (const FaultSite *, sites) // a fault's `site` counts from 1
    // NULL unless some query has ENGINE_ZONES.
    (const CompiledModel *, model)
    (const ModelNames *, names)
    (const struct RunModel *, run_model) // NULL unless some query has ENGINE_RUNS
    // The same for the queries under a strategy. It has the lowered model that games are solved on.
    (const struct RunModel *, run_model_of_games)
    (_Bool, shares_code) // some code that differs only in constants was written once
);

// clang-format on

// Makes the fault the result's verdict: an error, or unknown if the model is not to blame.
// `process` names the one whose code ran, or is NULL.
void program_tell_fault(const CheckerProgram *program, const ModelFault *fault, const char *process,
                        CheckResult *result);

// The value that `selection` gives to one of the edge's selects.
int program_selected_value(const EdgeNames *edge, const CompiledProcess *process, int selection,
                           int position);

#endif
