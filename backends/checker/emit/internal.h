// The functions that the code generator's files share. Each appends statements to the emitter's
// body as it needs, so the order of calls is the order of evaluation.
#ifndef DTAC_BACKENDS_CHECKER_EMIT_INTERNAL_H
#define DTAC_BACKENDS_CHECKER_EMIT_INTERNAL_H

#include "backends/checker/emit/emit.h"

// Where a value lies: `base[offset]`, or in a C variable of its own.
typedef struct Storage {
    const char *base; // NULL for the latter
    Operand offset;
    const char *variable;
    Owner owner;
    bool via_reference; // reached through a reference, so its type's ranges may not be its own
    bool ignored;       // its doubles are not computed
} Storage;

// What a local or bound variable stands for.
typedef struct LocalBinding {
    bool is_value;
    Operand value;
    Storage storage;
} LocalBinding;

// emitter.c
const char *emit_text(Emitter *emitter, const char *format, ...)
    __attribute__((format(printf, 2, 3)));
const char *emit_new_name(Emitter *emitter);
// These open and close a block, which starts with `if (..)`, `else` or `for (..)`.
void emit_open(Emitter *emitter, const char *format, ...) __attribute__((format(printf, 2, 3)));
void emit_close(Emitter *emitter);
// Notes that `operand` contains the other two, and materializes it if it is nested too deeply.
Operand operand_around(Emitter *emitter, Operand operand, Operand first, Operand second);
// Materializes `operand` if evaluating `later` could change it.
Operand emit_materialize_before(Emitter *emitter, Operand operand, const Expr *later);
void emit_count_step(Emitter *emitter, Span span);
// Counts copying, comparing or clearing that many cells against LIMIT_EVALUATION_STEPS.
void emit_count_cells(Emitter *emitter, Operand cells, Span span);
void emit_bind(Emitter *emitter, const Variable *variable, LocalBinding binding);

// nesting.c
// Takes back what was written since the body had that length, to be put in with `emit_paste`.
const char *emit_cut(Emitter *emitter, size_t length);
void emit_paste(Emitter *emitter, const char *lines);
// Makes the body a routine, and frees it. Returns NULL if the code was refused.
Routine *emitter_define(Emitter *emitter, const char *result, const char *parameters);

// family.c: what may differ between processes.
Owner emit_process_owner(Emitter *emitter, const Expr *process);
Operand emit_process_index(Emitter *emitter, const Expr *process);
Operand emit_type_min(Emitter *emitter, Owner owner, const Type *type);
Operand emit_type_max(Emitter *emitter, Owner owner, const Type *type);
Operand emit_type_size(Emitter *emitter, Owner owner, const Type *type); // its number of values
Operand emit_type_cells(Emitter *emitter, Owner owner, const Type *type);
Storage emit_variable_storage(Emitter *emitter, Owner owner, const Variable *variable);
// Gives the value of a constant, clock or channel of one cell, and is false for any other variable.
bool emit_fixed_value(Emitter *emitter, Owner owner, const Variable *variable, Operand *value);

// storage.c
Storage emit_storage(Emitter *emitter, const Expr *expr);
Storage emit_new_storage(Emitter *emitter, Owner owner, const Type *type, Span span);
Storage storage_moved(Emitter *emitter, Storage storage, Operand cells);
Storage storage_materialized(Emitter *emitter, Storage storage);
const char *storage_cell(Emitter *emitter, Storage storage);
const char *storage_pointer(Emitter *emitter, Storage storage);
Operand emit_load(Emitter *emitter, Storage storage, const Type *type, Span span);
Operand emit_same_value(Emitter *emitter, const Expr *left, const Expr *right);

// store.c
// The value as a variable of that type would hold it.
Operand emit_converted(Emitter *emitter, Owner owner, const Type *type, const Expr *value,
                       FaultOrigin origin);
// A NULL `value` stores the default.
void emit_store(Emitter *emitter, Storage target, const Type *type, const Expr *value,
                FaultOrigin origin);
// Any assignment, ++ and -- included. `before` may be NULL, and gets the value before ++ or --.
Storage emit_assignment(Emitter *emitter, const Expr *assignment, Operand *before);
// Whether every value of `source` is one of `target`, cell for cell.
bool emit_needs_no_range_check(const Type *target, const Type *source);
void emit_note_assigned(Emitter *emitter, const Expr *target);

// effects.c: evaluates `expr` only for its faults, and what it does to variables that are
// computed.
void emit_effects(Emitter *emitter, const Expr *expr);

// arithmetic.c
// `origin` is the expression that asks for the operation, and says what becomes of an overflow.
Operand emit_int_operation(Emitter *emitter, const Expr *origin, Op op, Operand left,
                           Operand right);
// Adds, subtracts or multiplies without a check, where the result is known to fit.
Operand emit_offset_operation(Emitter *emitter, Op op, Operand left, Operand right);
Operand emit_real_operation(Emitter *emitter, Op op, Operand left, Operand right, Span span);
Operand emit_comparison(Emitter *emitter, Op op, Operand left, Operand right);
Operand emit_not(Emitter *emitter, Operand truth);
Operand emit_truth(Emitter *emitter, Operand value);
Operand emit_truncated(Emitter *emitter, Operand real, Span span);
Operand emit_builtin(Emitter *emitter, const Expr *call);

// expr.c
// The result is an int or a double, according to the type of the expression.
Operand emit_number(Emitter *emitter, const Expr *expr);
Operand emit_clock_atom(Emitter *emitter, const Expr *expr, ClockAtom atom);

// loop.c
typedef struct RangeLoop {
    const Variable *variable;
    unsigned checks;
    int64_t uncounted_turns;
} RangeLoop;

RangeLoop emit_loop_begin(Emitter *emitter, const Variable *variable, Span span);
void emit_loop_end(Emitter *emitter, RangeLoop loop);
// Opens a loop over [0, count), and returns its counter.
Operand emit_repeat(Emitter *emitter, Operand count);
Operand emit_quantifier(Emitter *emitter, const Expr *expr);

// function.c
// `value` gets the result unless that is an aggregate, whose storage is returned.
Storage emit_call(Emitter *emitter, const Expr *call, Operand *value);

// reroll.c
void emit_statements(Emitter *emitter, const StmtList *statements);

// statement.c
void emit_statement(Emitter *emitter, const Stmt *statement);

#endif
