// The evaluator: an interpreter that gives expressions and functions their reference meaning.
//
// The generated code (backends/checker/emit/) implements the same meaning a second time. The two
// check each other, in the tests and whenever a witness is replayed on the IR, so do not merge
// them.
//
// Integers are computed in 32 bits, operands left to right; an assignment finds its target and
// then its value. These are faults: overflow, unless the expression `wraps`, a value outside the
// range of its variable, parameter or result, a bad index, division by zero, a negative exponent, a
// shift count outside 0..31, a negative value for a clock, a failed assert, a missing return, and
// more than LIMIT_EVALUATION_STEPS. A nonzero integer stored in a bool is true. A write through a
// reference is checked against the parameter's type, whose range the front end made sure is the
// argument's.
//
// In a `partial` evaluation a double may be unknown: a random number, a clock's value, an omitted
// double of the state, and what is computed from those. All else in the expression still happens,
// side effects and faults too. Where an unknown value is the condition of code that assigns only
// doubles and clocks, that code is not run and its targets become unknown. Where it decides
// anything else, the fault is `unsupported`.
#ifndef DTAC_IR_EVAL_EVAL_H
#define DTAC_IR_EVAL_EVAL_H

#include "ir/system.h"
#include "support/base/budget.h"

// The caller decides how clocks are represented, and these hooks access them by their numbers.
typedef struct ClockHooks {
    // Whether `clock - minus ~ bound`; `minus` is 0 for a plain bound.
    bool (*test)(void *data, int32_t clock, int32_t minus, Op op, int32_t bound);
    void (*set)(void *data, int32_t clock, int32_t value);
    // Called for each `clock' == rate` that is reached in an invariant, and that counts as true.
    void (*rate)(void *data, int32_t clock, double rate);
    bool (*deadlock)(void *data);
    void *data;
    // The clock has no known value until it is next set, and its `rate` may be a NaN. Without this
    // hook, hybrid clocks are omitted: no hook is called for them, even through a reference.
    void (*forget)(void *data, int32_t clock);
    void (*copy)(void *data, int32_t clock, int32_t source); // `clock = source`
} ClockHooks;

// Random numbers and clocks as doubles, which only a simulation has. Set all of them or none.
typedef struct RealHooks {
    // These two return false where they have no value. Bad arguments draw a NaN.
    bool (*draw)(void *data, const Expr *call, const double arguments[3], double *value);
    bool (*read)(void *data, int32_t clock, double *value);
    bool (*test)(void *data, int32_t clock, int32_t minus, Op op, double bound);
    void (*set)(void *data, int32_t clock, double value);
    void *data;
} RealHooks;

// Identifies a double of the state or a clock, which a partial evaluation may omit. The numbers run
// from 1 to `omitted_count` - 1.
typedef uint32_t Omitted;
size_t omitted_count(const System *system);
const Leaf *omitted_leaf(const System *system, Omitted omitted);

// A run-time error that stopped an evaluation.
typedef struct Fault {
    bool raised;
    // The model is not at fault. The evaluation needs something that it lacks, such as a random
    // number, a clock as a double, or a hook that is NULL. The answer is then unknown.
    bool unsupported;
    Span span;
    char message[256];
    Omitted needs; // what an unsupported one lacks the value of, or 0 if keeping none would help
} Fault;

// Set the public members as needed between calls. Once `fault.raised`, results mean nothing and
// nothing more is written until the caller clears it.
typedef struct Evaluator {
    Model *model;
    const System *system;     // NULL where only constants are read
    const Process *process;   // whose variables plain names mean; NULL in a query
    int32_t *cells;           // the state's
    const int32_t *locations; // by process: the index of its location
    ClockHooks clocks;
    RealHooks reals;
    bool partial;
    bool omits_doubles; // those of the state are unknown, and their cells never change
    const bool *kept;   // by Omitted: the exceptions, hybrid clocks included; may be NULL
    Fault fault;
    // While compiling, this points to the total of steps that long evaluations have taken, which
    // LIMIT_CONSTANT_STEPS_IN_ALL bounds. Otherwise it is NULL.
    int64_t *compile_steps;
    // Once it runs out, the fault is `unsupported` and gives its reason. It may be NULL.
    Budget *budget;

    struct EvalStack *stack;
} Evaluator;

// `system` may be NULL if only constants are read. The evaluator must be freed.
Evaluator evaluator_new(Model *model, const System *system);
void evaluator_free(Evaluator *evaluator);

// Charges about `work` simple operations to the budget, and raises the fault if that has run out.
// Returns whether the evaluator is still free of faults.
bool eval_charge(Evaluator *evaluator, int64_t work, Span span);

// Gives a select variable its value, until it is bound again.
void eval_bind(Evaluator *evaluator, const Variable *variable, int32_t value);
// A NULL expression is true.
bool eval_bool(Evaluator *evaluator, const Expr *expr);
// The value of a clock or channel is its number.
int32_t eval_int(Evaluator *evaluator, const Expr *expr);
double eval_double(Evaluator *evaluator, const Expr *expr);
void eval_updates(Evaluator *evaluator, const ExprList *updates);
bool eval_omits_clock(const Evaluator *evaluator, int32_t clock);
// Whether the evaluation goes on when the clock's value becomes unknown.
bool eval_may_forget_clock(const Evaluator *evaluator, int32_t clock);
// Returns the process that an EXPR_PROCESS names, or NULL on a fault.
const Process *eval_process(Evaluator *evaluator, const Expr *expr);

// A type's range and size in the current process.
void eval_range(Evaluator *evaluator, const Type *type, int32_t *min, int32_t *max);
int32_t eval_cells(Evaluator *evaluator, const Type *type);
// Writes `initializer`, or the default if it is NULL, to the variable's cells at `target`.
void eval_initialize(Evaluator *evaluator, const Variable *variable, const Expr *initializer,
                     int32_t *target);
// The value that a clock starts at: 0, unless it has an initialiser that is not drawn. It sets
// `process`.
double eval_first_value(Evaluator *evaluator, const Leaf *clock);
// Where a variable, element or field lies, for binding a reference parameter.
Address eval_address(Evaluator *evaluator, const Expr *expr);

// These evaluate an expression that `expr_is_constant`. On a fault they report an error and return
// false.
bool eval_constant(Model *model, const Expr *expr, int32_t *value);
bool eval_constant_double(Model *model, const Expr *expr, double *value);
// Returns false, and reports nothing, if the expression is not a constant integer or if it faults.
bool eval_try_constant(Model *model, const Expr *expr, int32_t *value);

#endif
