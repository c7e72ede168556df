// A generated translation unit: its functions, its fault sites and its tables.
//
// Tables are built as the runtime's own structs. `dtac check` uses them where they are and compiles
// only the functions; a stand-alone checker has them printed as initialisers.
#ifndef DTAC_BACKENDS_CHECKER_UNIT_H
#define DTAC_BACKENDS_CHECKER_UNIT_H

#include "backends/checker/schema.h"
#include "runtime/model/program.h"
#include "support/context.h"

typedef struct Table {
    const Schema *schema;
    const char *rows;
    size_t count;
} Table;

// A guard, an update, a user's function or the like, as generated code.
typedef struct Routine {
    const char *definition; // `RESULT(PARAMETERS) {BODY}`
    // A call in another routine's body is `name(ARGUMENTS, row)`. Both are placeholders that start
    // with CALLEE_MARK, until the code is written.
    const char *name, *row;
    ModelClosure *closure;
    bool is_bound;
} Routine;

enum { CALLEE_MARK = '@' };
#define UNIT_NUMBERS "dtac_numbers"

// A function of the C text. It stands for one routine, or for several of one shape.
typedef struct CFunction {
    const char *name;
    bool is_light;                // it is short, and neither loops nor calls another
    VEC(ModelClosure *) closures; // of those routines that tables point to
} CFunction;

// Set the first three members, and zero the rest. It all lives in the context's arena, but for
// `code`.
typedef struct Unit {
    Context *context;
    size_t
        shared_from; // in this many bytes of code, what differs only in constants is written once
    // The code holds no numbers, and reads them through the pointer UNIT_NUMBERS. So models that
    // differ only in their constants mostly have the same code.
    bool numbers_are_data;
    size_t shared_count;    // of the routines and statements that were
    VEC(Routine *) defined; // callees before their callers
    size_t defined_bytes;
    VEC(FaultSite) sites;
    Map routines, site_numbers, tables, shared_tables, slot_functions;

    // `unit_write_code` sets these.
    Buffer code;
    size_t function_bytes;          // the part of `code` that is not a table
    VEC(const CFunction *) entries; // those that tables point to
    const int *numbers;             // what UNIT_NUMBERS must point to
} Unit;

// Adds a routine, unless it is there already. It gets the further parameter `int row`.
Routine *unit_define(Unit *unit, const char *result, const char *parameters, const char *body);
// Makes a table's member point to a routine that is a ModelCode. NULL leaves it.
void unit_bind(Unit *unit, ModelFunction **slot, Routine *routine);
// Whether there is so much code by now that routines will share functions.
static inline bool unit_shares_code(const Unit *unit) {
    return unit->defined_bytes >= unit->shared_from;
}
// Writes all routines as C. None may be added afterwards.
void unit_write_code(Unit *unit);
// Returns the number, from 1, by which code reports this fault.
int unit_site(Unit *unit, FaultKind kind, Span span, const char *subject);

// Returns zeroed rows to fill in, or NULL if `count` is 0.
void *unit_table(Unit *unit, const Schema *schema, size_t count);
// Returns a copy of the rows, which equal tables share, or NULL if `count` is 0. The rows must have
// no function members.
const void *unit_shared_table(Unit *unit, const Schema *schema, const void *rows, size_t count);
const SourcePlace *unit_place(Unit *unit, Span span);

#define UNIT_TABLE(unit, T, count) ((T *)unit_table((unit), schema_##T(), (count)))
#define UNIT_SHARED(unit, T, list)                                                                 \
    ((const T *)unit_shared_table((unit), schema_##T(), (list).items, (list).count))

// Prints the table at `root` and all that it leads to, and returns its name.
const char *unit_print_tables(Unit *unit, const void *root, Buffer *out);
// Appends the text as a C string literal of plain ASCII.
void unit_put_string_literal(Buffer *out, const char *text);
// Returns a C expression with exactly that value.
const char *unit_double_literal(Arena *arena, double value);

#endif
