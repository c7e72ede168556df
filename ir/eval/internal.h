// The functions that the evaluator's files share. They may be called only within a public call of
// eval.h, because a fault leaves them by a longjmp to that call.
#ifndef DTAC_IR_EVAL_INTERNAL_H
#define DTAC_IR_EVAL_INTERNAL_H

#include "ir/eval/eval.h"

#include <setjmp.h>

// The top of the stack of locals and temporaries.
typedef struct StackMark {
    struct StackChunk *chunk;
    size_t used;
} StackMark;

typedef struct EvalStack {
    Arena arena;
    Map bindings; // local or bound Variable -> EvalBinding; one is enough, as nothing recurses
    struct StackChunk *first;
    StackMark top;
    jmp_buf *on_fault;
    int64_t steps;
    int depth;       // of expressions being evaluated through calls
    bool by_address; // constants are found among the fixed cells, not by their `value`
} EvalStack;

typedef struct EvalBinding {
    int32_t *cells;
    int32_t own; // a bound variable's value
} EvalBinding;

// A value's cells, and the process in which its type's ranges are to be read.
typedef struct EvalPlace {
    int32_t *cells;
    const Process *owner;
} EvalPlace;

// ir/eval/eval.c
_Noreturn void eval_raise_fault(Evaluator *evaluator, Span span, const char *format, ...)
    __attribute__((format(printf, 3, 4)));
_Noreturn void eval_raise_unsupported(Evaluator *evaluator, Span span, const char *what);
void eval_count_steps(Evaluator *evaluator, int64_t count, Span span);
int32_t *eval_stack_push(Evaluator *evaluator, int32_t cells);
EvalBinding *eval_binding_of(Evaluator *evaluator, const Variable *variable);

// ir/eval/place.c
void eval_range_in(Evaluator *evaluator, const Process *owner, const Type *type, int32_t *min,
                   int32_t *max);
int32_t eval_cells_in(Evaluator *evaluator, const Process *owner, const Type *type);
const Process *eval_process_of(Evaluator *evaluator, const Expr *expr);
EvalPlace eval_place_of(Evaluator *evaluator, const Expr *expr);
// Stores with a range check. `name` names the target in a fault, and a NULL `value` is the default.
void eval_store_value(Evaluator *evaluator, const Type *type, int32_t *target, const Expr *value,
                      Name name);
// Copies the argument to the stack.
EvalPlace eval_pass_by_value(Evaluator *evaluator, const Variable *parameter, const Process *callee,
                             const Expr *argument);
// Evaluates ++ or --, and leaves the old value in `before`.
EvalPlace eval_increment(Evaluator *evaluator, const Expr *step, int32_t before[2]);
// Evaluates any assignment, ++ and -- included.
EvalPlace eval_assign(Evaluator *evaluator, const Expr *assignment);

// ir/eval/value.c
int32_t eval_integer_of(Evaluator *evaluator, const Expr *expr);
double eval_double_of(Evaluator *evaluator, const Expr *expr);
double eval_known_double(Evaluator *evaluator, const Expr *expr);
bool eval_truth_of(Evaluator *evaluator, const Expr *expr);
void eval_execute(Evaluator *evaluator, const Expr *expr);

// ir/eval/arithmetic.c
// `origin` is the expression that asks for the operation, and says whether it wraps.
int32_t eval_integer_operation(Evaluator *evaluator, Op op, int64_t left, int64_t right,
                               const Expr *origin);
double eval_double_operation(Evaluator *evaluator, Op op, double left, double right, Span span);
double eval_builtin(Evaluator *evaluator, const Expr *call);

// ir/eval/unknown.c
double eval_unknown_double(Omitted origin);
bool eval_is_unknown(double value);
// Returns the value, or raises an unsupported fault if it is unknown.
double eval_require_known(Evaluator *evaluator, double value, Span span);
double eval_load_double(const Evaluator *evaluator, const int32_t *cells);
void eval_store_double(const Evaluator *evaluator, int32_t *cells, double value);
// Returns the clock's number, or raises an unsupported fault if the clock is omitted.
int32_t eval_tracked_clock(Evaluator *evaluator, const Expr *clock);
// `eval_double_of`, as in a partial evaluation.
double eval_partial_double(Evaluator *evaluator, const Expr *expr);
// `eval_attempt` returns false if the work faults. The fault is then in `fault`, and no longer
// raised.
typedef void EvalAttempt(Evaluator *evaluator, const Expr *expr, void *result);
bool eval_attempt(Evaluator *evaluator, EvalAttempt *work, const Expr *expr, void *result,
                  Fault *fault);
_Noreturn void eval_raise_again(Evaluator *evaluator, const Fault *fault);
// Whether every target that it may assign is named in it, and is a double or a clock.
bool eval_writes_only_reals(const Expr *expr);
// In place of code that `cause` kept from running, these make unknown what it may assign. They
// raise `cause` again if that is a fault of the model, or if the code may do anything else.
void eval_forget_writes(Evaluator *evaluator, const Expr *expr, const Fault *cause);
void eval_forget_statement(Evaluator *evaluator, const Stmt *statement, const Fault *cause);
// Where the target of a binary assignment lies. False if it is a double at an unknown index: the
// assignment is then done, and `place` holds its unknown value.
bool eval_find_target(Evaluator *evaluator, const Expr *assignment, EvalPlace *place);

// ir/eval/call.c: the result is on the stack.
EvalPlace eval_call(Evaluator *evaluator, const Expr *expr);

#endif
