// The C back end, which compiles a lowered model into code and tables for the engines in runtime/.
//
// After `checker_build` there are two ways to run the result. `checker_write_program` prints code,
// tables and the runtime's sources as one stand-alone C file. `checker_write_module` prints only
// the code, and `checker_bind` links the compiled functions into the tables that are in memory.
#ifndef DTAC_BACKENDS_CHECKER_CHECKER_H
#define DTAC_BACKENDS_CHECKER_CHECKER_H

#include "backends/checker/tables/symbolic.h"
#include "ir/freezing.h"
#include "report/options.h"

typedef struct CheckerRequest {
    Model *core;
    Model *with_deadlines;       // the same source at STAGE_DEADLINES, if a query is statistical
    const CheckOptions *options; // only the queries that they select get code; none if NULL
    bool optimize;
    bool needs_zones; // for a graph, whatever the queries
    // NULL, or by the position of a query: NULL, or the same source at STAGE_CORE as it is lowered
    // for that query alone, which is then searched in place of `core`.
    Model *const *own_models;
    // NULL, or by the position of a query: its variants if it is `on each P`, and else NULL.
    const FrozenVariants *const *frozen;
    bool observes_every_edge; // and location, whatever the queries read
    bool numbers_are_data;    // as in a Unit; only for a module
} CheckerRequest;

// A query of the zone engine, with what it is searched on.
typedef struct SearchedQuery {
    Query *query;
    const System *system;
    SymbolicModel symbolic;
} SearchedQuery;

// A Checker must not be moved. All but its code lives in the context's arena.
typedef struct Checker {
    Unit unit;
    CheckerProgram *program;
    ProgramQuery *queries;       // the program's
    VEC(size_t) positions;       // by the program's query: where it is among the model's
    const System *system;        // of the program's compiled model
    SymbolicModel symbolic;      // the program's
    VEC(SearchedQuery) searched; // by compiled query
} Checker;

// Returns false after reporting an error. The checker must be freed either way.
bool checker_build(Checker *checker, const CheckerRequest *request);
void checker_free(Checker *checker);

// Whether any query needs the generated functions.
bool checker_needs_code(const Checker *checker);
// Makes the answer to each query that needs them unknown, for that reason.
void checker_give_up(Checker *checker, const char *reason);

// Writes a stand-alone program. It defines NDEBUG unless it is compiled with -DDTAC_ASSERTIONS.
void checker_write_program(Checker *checker, Buffer *out);

// Writes the source of a shared object with only the model's functions, which needs no header. It
// exports CHECKER_ENTRIES, an array to be given to `checker_bind` before the program is run.
// With `redirectable` entries call through CHECKER_TARGETS, an array in the same order, in
// which another module's entries may be stored while it runs.
#define CHECKER_ENTRIES "dtac_entries"
#define CHECKER_TARGETS "dtac_targets"
void checker_write_module(const Checker *checker, bool redirectable, Buffer *out);
void checker_bind(const Checker *checker, ModelCode *const *entries);

#endif
