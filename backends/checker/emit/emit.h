// The code generator: it translates expressions and functions into C with the meaning that
// ir/eval/eval.h defines, faults included. The evaluator and the generated code check each other,
// in the tests and whenever a witness is replayed on the IR, so do not merge them.
//
// Whatever has an effect or can fault is written as a statement, in the evaluator's order. What is
// left of an expression is an Operand: C text that does neither. A function is written once per
// automaton; what differs between its processes is read from their `data`.
#ifndef DTAC_BACKENDS_CHECKER_EMIT_EMIT_H
#define DTAC_BACKENDS_CHECKER_EMIT_EMIT_H

#include "backends/checker/unit.h"
#include "ir/analysis/ignored.h"
#include "ir/eval/eval.h"
#include "ir/eval/int_range.h"

typedef struct Emitter Emitter;

// A C expression without side effects or faults. Checks that its range rules out are left out.
typedef struct Operand {
    const char *text;
    IntRange range; // holds its value, unless it is real
    bool real;      // a C double; else an int
    bool stable;    // no later statement changes it
    unsigned depth; // of the parentheses in the text
} Operand;

// How generated code reads and writes clocks. `clock` and `minus` are their numbers, and `minus`
// is the literal 0 for a plain bound.
typedef struct ClockStyle {
    // Whether `clock - minus ~ bound`. With `read` the bound, value and rate may be real.
    Operand (*test)(Emitter *emitter, const Expr *atom, Operand clock, Operand minus, Op op,
                    Operand bound);
    void (*assign)(Emitter *emitter, const Expr *assignment, Operand clock, Operand value);
    void (*rate)(Emitter *emitter, const Expr *rate, Operand clock, Operand value);
    // A clock's value, and a draw of a random built-in. Where these are NULL both are refused, and
    // clocks are tested only where the emitter `may_test`.
    Operand (*read)(Emitter *emitter, Operand clock);
    Operand (*draw)(Emitter *emitter, const Expr *call, const Operand *arguments);
    // `clock = source`. With `read` this is NULL, and the source is read as any other number.
    void (*copy)(Emitter *emitter, Operand clock, Operand source);
} ClockStyle;

// The processes of one automaton, which share its generated code.
typedef struct Family {
    const Automaton *automaton;
    VEC(const Process *) members;
    VEC(const int32_t *) columns; // of `data`: each has a value per member
    Map column_numbers, facts;
} Family;

// The process whose variables and dependent types are meant. All members are NULL where there are
// only globals.
typedef struct Owner {
    Family *family;
    const char *self;    // C text of a pointer to its CompiledProcess
    const Process *only; // where it is known to be this one
} Owner;

// The state that all generated functions of one model share.
typedef struct Generator {
    Unit *unit;
    Model *model;
    Arena *arena;
    const System *system;
    const ClockStyle *clocks;
    const Ignored *ignored; // NULL where every double and clock is computed
    Evaluator evaluator;
    VEC(Family *) families; // in the order of their first processes
    Map family_of;          // by Automaton, and by Function declared in one
    Map callees;
    VEC(const char *) pieces; // long code that bodies refer to; see `emit_paste`
    Map assigned;             // the variables that the code written so far may change
    const Map *tested;        // as for `ranges_is_clampable`; NULL where no assignment is clamped
    int call_depth;
    // The bound variables of the loops whose bodies can fault, and the invariants that can.
    Map faulting_code;
} Generator;

Generator *generator_new(Unit *unit, const System *system, const ClockStyle *clocks,
                         const Ignored *ignored);
void generator_free(Generator *generator);
Family *generator_family(const Generator *generator, const Automaton *automaton);
// The table of a member's `data`, once all code is written.
const int *family_data(Generator *generator, const Family *family, size_t member);
// The position in `data` of these values, one per member, which must stay as they are.
int family_column(Generator *generator, Family *family, const int32_t *values);

// The state of one C function while it is being written.
struct Emitter {
    Generator *generator;
    Owner owner;
    Buffer body;
    int indent;
    bool may_test;      // clock constraints may stand anywhere, as in a query
    bool computes_time; // of the operation being emitted: see Expr
    bool touches_state; // it reads or writes a cell or location of the state
    unsigned checks;    // how many ways to fault it has so far
    bool counts_steps;
    const char *refusal; // why it cannot be compiled, as `file:line: cause`; else NULL

    Map bindings;
    const Function *function;
    unsigned temporaries, uncounted_calls;
    int64_t uncounted_turns, stack_cells;
};

// Begins a function of an automaton that has processes or, with NULL, of a query or an update hook.
Emitter emitter_begin(Generator *generator, const Automaton *automaton);
// Ends it as a ModelFunction that returns `result`, with all blocks closed. Returns NULL if the
// code was refused.
Routine *emitter_finish(Emitter *emitter, const char *result);

// Gives an edge's selects the values that `selection` stands for, and returns how many
// combinations there are.
Operand emit_selects(Emitter *emitter, const VariableList *selects);
// The value of a clock or channel is its number.
Operand emit_int(Emitter *emitter, const Expr *expr);
// The result is 0 or 1. A NULL expression is true.
Operand emit_bool(Emitter *emitter, const Expr *expr);
Operand emit_real(Emitter *emitter, const Expr *expr);
void emit_execute(Emitter *emitter, const Expr *expr);
// Returns 0 from the function unless a guard or invariant holds. Its clock constraints are tested
// as one conjunction, and it is refused if they form none.
void emit_require(Emitter *emitter, const Expr *constraint);

// ---- For clock styles

void emit_line(Emitter *emitter, const char *format, ...) __attribute__((format(printf, 2, 3)));
// Records that the code cannot be compiled, and returns a placeholder. Only the first cause is
// kept.
Operand emit_refuse(Emitter *emitter, Span span, const char *format, ...)
    __attribute__((format(printf, 3, 4)));
Operand operand_literal(Emitter *emitter, int64_t value);
// These make an int in `range`, and a double. The text must bind as tightly as a call.
Operand operand_int(Emitter *emitter, IntRange range, const char *format, ...)
    __attribute__((format(printf, 3, 4)));
Operand operand_real(Emitter *emitter, const char *format, ...)
    __attribute__((format(printf, 2, 3)));
bool operand_is_literal(Operand operand);
// The ClockRelation that tests a comparison, or for `!=` its negation.
int emit_clock_relation(Op op);
// Evaluates the operand into a temporary now, unless it is stable.
Operand emit_materialize(Emitter *emitter, Operand operand);

// Where a fault is, and what it is about.
typedef struct FaultOrigin {
    FaultKind kind;
    Span span;
    const Expr *subject; // or else
    const char *name;    // which may be NULL too
} FaultOrigin;

// Faults unless `value` lies in [low, high], and returns it with what is then known of it.
Operand emit_check(Emitter *emitter, Operand value, Operand low, Operand high, FaultOrigin origin);
// Does the same, but if `cell` points to one of the model's `clamped_cells`, the code goes on with
// the nearest value in range. It may be NULL.
Operand emit_check_or_clamp(Emitter *emitter, Operand value, Operand low, Operand high,
                            FaultOrigin origin, const char *cell);
// Faults where the C expression `condition` is true, or always if it is NULL.
void emit_fault(Emitter *emitter, const char *condition, FaultOrigin origin);

#endif
