// Compiles a model at STAGE_CORE and its symbolic queries into the code and tables of the zone
// engine.
#ifndef DTAC_BACKENDS_CHECKER_TABLES_SYMBOLIC_H
#define DTAC_BACKENDS_CHECKER_TABLES_SYMBOLIC_H

#include "backends/checker/emit/emit.h"
#include "ir/analysis/values.h"

typedef enum Reductions {
    REDUCTIONS_ALL,
    // Every location and edge is observed, as by `dtac coverage`. So this allows only reductions
    // after which the same edges of each automaton fire, in one of its processes or another.
    REDUCTIONS_KEEPING_EDGES,
    REDUCTIONS_CERTIFIABLE,      // only those that the certifier can follow
    REDUCTIONS_NONE,             // no variable is reset and no symmetry is used
    REDUCTIONS_NONE_CERTIFIABLE, // and even `meta` variables stay in the state
    // As REDUCTIONS_NONE, and each clock's LU bounds are equal, so that zones show their
    // invariants.
    REDUCTIONS_FOR_PICTURES,
} Reductions;

typedef struct SymbolicModel {
    const CompiledModel *compiled; // NULL if zones cannot follow the model
    const char *refusal;           // why not
    const ModelNames *names;
    FlowGraphs flow_graphs;
    // By the position of a query that was asked: why it is refused, or else NULL. The compiled
    // model has the others, in order, from the row `first_query` on.
    const char **query_refusals;
} SymbolicModel;

// Writes the code and tables for answering these symbolic queries.
SymbolicModel symbolic_compile(Unit *unit, const System *system, const QueryList *queries,
                               size_t first_query, Reductions reductions);

// names.c. It may add to the processes' data, so that must not be tabled yet.
const ModelNames *name_model(Generator *generator, FlowGraphs flow_graphs);

// zone_clocks.c: clocks as the hooks of a ModelFrame have them.
extern const ClockStyle zone_clock_style;

#endif
