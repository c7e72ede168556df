// The values of expressions.
#include "ir/eval/int_range.h"
#include "ir/eval/internal.h"
#include "ir/limits.h"

#include <math.h>
#include <string.h>

static bool compare(Op op, double left, double right) {
    switch (op) {
    case OP_EQ:
        return left == right;
    case OP_NE:
        return left != right;
    case OP_LT:
        return left < right;
    case OP_LE:
        return left <= right;
    case OP_GE:
        return left >= right;
    default:
        return left > right;
    }
}

// A hook that used the evaluator may have left a fault behind.
static bool after_hook(Evaluator *evaluator, bool result) {
    if (evaluator->fault.raised)
        longjmp(*evaluator->stack->on_fault, 1);
    return result;
}

static bool test_clock(Evaluator *evaluator, const Expr *expr, ClockAtom atom) {
    const ClockHooks *hooks = &evaluator->clocks;
    const RealHooks *reals = &evaluator->reals;
    if (!hooks->test)
        eval_raise_unsupported(evaluator, expr->span, "a clock constraint");
    bool is_real = type_is_real(atom.bound->type);
    if (is_real && !reals->test)
        eval_raise_unsupported(evaluator, atom.bound->span, "a clock bound of type double");
    int32_t clock = eval_tracked_clock(evaluator, atom.clock);
    int32_t minus = atom.minus ? eval_tracked_clock(evaluator, atom.minus) : 0;
    if (is_real)
        return after_hook(evaluator, reals->test(reals->data, clock, minus, atom.op,
                                                 eval_known_double(evaluator, atom.bound)));
    int32_t bound = eval_integer_of(evaluator, atom.bound);
    return after_hook(evaluator, hooks->test(hooks->data, clock, minus, atom.op, bound));
}

static bool same_cells(Evaluator *evaluator, const Process *owner, const Type *type,
                       const int32_t *left, const int32_t *right, Span span) {
    int32_t size = eval_cells_in(evaluator, owner, type);
    if (type->kind == TYPE_DOUBLE)
        return eval_require_known(evaluator, eval_load_double(evaluator, left), span) ==
               eval_require_known(evaluator, eval_load_double(evaluator, right), span);
    if (!type_contains(type, TYPE_DOUBLE))
        return memcmp(left, right, (size_t)size * sizeof *left) == 0;
    for (int32_t offset = 0, field = 0; offset < size; field++) {
        const Type *part =
            type->kind == TYPE_ARRAY ? type->element : type->fields.items[field].type;
        if (!same_cells(evaluator, owner, part, left + offset, right + offset, span))
            return false;
        offset += eval_cells_in(evaluator, owner, part);
    }
    return true;
}

static bool same_aggregate(Evaluator *evaluator, const Expr *left, const Expr *right) {
    EvalPlace first = eval_place_of(evaluator, left), second = eval_place_of(evaluator, right);
    int32_t size = eval_cells_in(evaluator, first.owner, left->type);
    eval_count_steps(evaluator, size, left->span);
    return size == eval_cells_in(evaluator, second.owner, right->type) &&
           same_cells(evaluator, first.owner, left->type, first.cells, second.cells, left->span);
}

static bool comparison_of(Evaluator *evaluator, const Expr *expr) {
    const Expr *left = expr->operands[0], *right = expr->operands[1];
    ClockAtom atom;
    if ((expr->effects & EFFECT_READS_CLOCK) && clock_atom_read(expr, &atom))
        return test_clock(evaluator, expr, atom);
    if (type_is_aggregate(left->type))
        return same_aggregate(evaluator, left, right) == (expr->op == OP_EQ);
    // Every 32-bit integer is exactly a double.
    bool real = type_is_real(left->type) || type_is_real(right->type);
    double first = real ? eval_known_double(evaluator, left) : eval_integer_of(evaluator, left);
    double second = real ? eval_known_double(evaluator, right) : eval_integer_of(evaluator, right);
    return compare(expr->op, first, second);
}

// Evaluates an expression that `computes_time`, whose overflow is not a fault of the model.
static int32_t fitting_time(Evaluator *evaluator, double value, Span span) {
    if (!(value >= INT32_MIN && value <= INT32_MAX))
        eval_raise_unsupported(evaluator, span, "a time that needs more than 32 bits");
    return (int32_t)value;
}

static int32_t operation_of(Evaluator *evaluator, const Expr *expr, Op op, int32_t left,
                            int32_t right) {
    if (expr->computes_time)
        return fitting_time(
            evaluator, eval_double_operation(evaluator, op, left, right, expr->span), expr->span);
    return eval_integer_operation(evaluator, op, left, right, expr);
}

static int32_t binary_integer(Evaluator *evaluator, const Expr *expr) {
    const Expr *left = expr->operands[0], *right = expr->operands[1];
    switch (expr->op) {
    case OP_AND:
        return eval_truth_of(evaluator, left) && eval_truth_of(evaluator, right);
    case OP_OR:
        return eval_truth_of(evaluator, left) || eval_truth_of(evaluator, right);
    case OP_IMPLY:
        return !eval_truth_of(evaluator, left) || eval_truth_of(evaluator, right);
    case OP_XOR: {
        bool first = eval_truth_of(evaluator, left);
        return first != eval_truth_of(evaluator, right);
    }
    default: {
        if (op_is_comparison(expr->op))
            return comparison_of(evaluator, expr);
        int32_t first = eval_integer_of(evaluator, left);
        int32_t second = eval_integer_of(evaluator, right);
        return operation_of(evaluator, expr, expr->op, first, second);
    }
    }
}

static int32_t unary_integer(Evaluator *evaluator, const Expr *expr) {
    const Expr *operand = expr->operands[0];
    if (expr->op == OP_NOT)
        return !eval_truth_of(evaluator, operand);
    if (expr->op == OP_NEGATE)
        return operation_of(evaluator, expr, OP_SUB, 0, eval_integer_of(evaluator, operand));
    int32_t before[2];
    EvalPlace after = eval_increment(evaluator, expr, before);
    return expr->op == OP_POST_INCREMENT || expr->op == OP_POST_DECREMENT ? *before : *after.cells;
}

// The result of forall and exists is 0 or 1.
static double quantified(Evaluator *evaluator, const Expr *expr) {
    const Expr *body = expr->operands[0];
    int32_t min, max;
    eval_range_in(evaluator, evaluator->process, expr->variable->type, &min, &max);
    StackMark top = evaluator->stack->top;
    double sum = 0;
    for (int64_t value = min; value <= max; value++) {
        eval_count_steps(evaluator, 1, expr->span);
        eval_bind(evaluator, expr->variable, (int32_t)value);
        if (expr->op != OP_SUM) {
            if (eval_truth_of(evaluator, body) == (expr->op == OP_EXISTS))
                return expr->op == OP_EXISTS;
        } else if (type_is_real(body->type)) {
            sum = eval_double_operation(evaluator, OP_ADD, sum, eval_double_of(evaluator, body),
                                        expr->span);
        } else {
            sum = eval_integer_operation(evaluator, OP_ADD, (int64_t)sum,
                                         eval_integer_of(evaluator, body), expr);
        }
        evaluator->stack->top = top;
    }
    return expr->op == OP_SUM ? sum : expr->op == OP_FORALL;
}

static int32_t truncated(Evaluator *evaluator, double value, Span span) {
    if (!(value > INT32_MIN - 1.0 && value < INT32_MAX + 1.0))
        eval_raise_fault(evaluator, span, "%g does not fit in 32 bits", value);
    return (int32_t)value;
}

static int32_t builtin_integer(Evaluator *evaluator, const Expr *call) {
    double value = eval_require_known(evaluator, eval_builtin(evaluator, call), call->span);
    if (call->wraps)
        return int_wrapped((int64_t)value);
    return (call->computes_time ? fitting_time : truncated)(evaluator, value, call->span);
}

static bool rate_holds(Evaluator *evaluator, const Expr *expr) {
    const ClockHooks *hooks = &evaluator->clocks;
    int32_t clock = eval_integer_of(evaluator, expr->operands[0]);
    const Expr *rate = expr->operands[1];
    if (eval_omits_clock(evaluator, clock)) {
        eval_partial_double(evaluator, rate);
    } else if (hooks->rate) {
        double value = eval_may_forget_clock(evaluator, clock)
                           ? eval_partial_double(evaluator, rate)
                           : eval_known_double(evaluator, rate);
        // A rate that tests a clock has no single value during a delay.
        hooks->rate(hooks->data, clock, expr_reads_clock(rate) ? NAN : value);
    }
    return after_hook(evaluator, true);
}

static bool is_at(Evaluator *evaluator, const Expr *expr) {
    const Process *process = eval_process_of(evaluator, expr->operands[0]);
    if (!evaluator->locations)
        eval_raise_unsupported(evaluator, expr->span, "a location");
    return (size_t)evaluator->locations[process->index] == expr->location->index;
}

static bool is_deadlocked(Evaluator *evaluator, const Expr *expr) {
    if (!evaluator->clocks.deadlock)
        eval_raise_unsupported(evaluator, expr->span, "'deadlock'");
    const Process *process = evaluator->process;
    bool deadlocked = evaluator->clocks.deadlock(evaluator->clocks.data);
    evaluator->process = process;
    return after_hook(evaluator, deadlocked);
}

static bool is_stored(const Expr *expr) {
    return expr->kind == EXPR_VARIABLE || expr->kind == EXPR_MEMBER || expr->kind == EXPR_INDEX ||
           expr->kind == EXPR_FIELD || expr->kind == EXPR_ASSIGN || expr->kind == EXPR_CALL ||
           expr->kind == EXPR_MEMBER_CALL;
}

int32_t eval_integer_of(Evaluator *evaluator, const Expr *expr) {
    if (expr->type->kind == TYPE_DOUBLE)
        return truncated(evaluator, eval_known_double(evaluator, expr), expr->span);
    if (is_stored(expr))
        return *eval_place_of(evaluator, expr).cells;
    switch (expr->kind) {
    case EXPR_INTEGER:
    case EXPR_STRING:
        return expr->integer;
    case EXPR_UNARY:
        return unary_integer(evaluator, expr);
    case EXPR_BINARY:
        return binary_integer(evaluator, expr);
    case EXPR_CONDITIONAL:
        return eval_integer_of(evaluator,
                               expr->operands[eval_truth_of(evaluator, expr->operands[0]) ? 1 : 2]);
    case EXPR_BUILTIN:
        return builtin_integer(evaluator, expr);
    case EXPR_QUANTIFIER:
        return (int32_t)quantified(evaluator, expr);
    case EXPR_RATE:
        return rate_holds(evaluator, expr);
    case EXPR_AT:
        return is_at(evaluator, expr);
    case EXPR_DEADLOCK:
        return is_deadlocked(evaluator, expr);
    default:
        eval_raise_unsupported(evaluator, expr->span, "this expression");
    }
}

static double unary_double(Evaluator *evaluator, const Expr *expr) {
    if (expr->op == OP_NEGATE)
        return -eval_double_of(evaluator, expr->operands[0]);
    int32_t before[2];
    EvalPlace after = eval_increment(evaluator, expr, before);
    bool postfix = expr->op == OP_POST_INCREMENT || expr->op == OP_POST_DECREMENT;
    return eval_load_double(evaluator, postfix ? before : after.cells);
}

static double clock_as_double(Evaluator *evaluator, const Expr *clock) {
    const RealHooks *reals = &evaluator->reals;
    double value = 0;
    int32_t number = eval_integer_of(evaluator, clock);
    if (reals->read && reals->read(reals->data, number, &value))
        return value;
    if (!evaluator->partial)
        eval_raise_unsupported(evaluator, clock->span, "a clock's value as a double");
    return eval_unknown_double(0);
}

static double computed_double(Evaluator *evaluator, const Expr *expr) {
    if (expr->type->kind == TYPE_CLOCK)
        return clock_as_double(evaluator, expr);
    if (expr->type->kind != TYPE_DOUBLE)
        return eval_integer_of(evaluator, expr);
    if (is_stored(expr))
        return eval_load_double(evaluator, eval_place_of(evaluator, expr).cells);
    switch (expr->kind) {
    case EXPR_REAL:
        return expr->real;
    case EXPR_UNARY:
        return unary_double(evaluator, expr);
    case EXPR_BINARY: {
        double left = eval_double_of(evaluator, expr->operands[0]);
        double right = eval_double_of(evaluator, expr->operands[1]);
        return eval_double_operation(evaluator, expr->op, left, right, expr->span);
    }
    case EXPR_CONDITIONAL:
        return eval_double_of(evaluator,
                              expr->operands[eval_truth_of(evaluator, expr->operands[0]) ? 1 : 2]);
    case EXPR_BUILTIN:
        return eval_builtin(evaluator, expr);
    case EXPR_QUANTIFIER:
        return quantified(evaluator, expr);
    default:
        eval_raise_unsupported(evaluator, expr->span, "this expression");
    }
}

static void find_double(Evaluator *evaluator, const Expr *expr, void *value) {
    *(double *)value = computed_double(evaluator, expr);
}

// One operand may be unknown while the other has side effects.
static double integer_with_effects(Evaluator *evaluator, const Expr *expr) {
    double left = eval_double_of(evaluator, expr->operands[0]);
    double right = eval_double_of(evaluator, expr->operands[1]);
    if (eval_is_unknown(left) || eval_is_unknown(right))
        return eval_is_unknown(left) ? left : right;
    return operation_of(evaluator, expr, expr->op, (int32_t)left, (int32_t)right);
}

double eval_double_of(Evaluator *evaluator, const Expr *expr) {
    if (!evaluator->partial)
        return computed_double(evaluator, expr);
    if (!eval_writes_only_reals(expr))
        return expr->kind == EXPR_BINARY && expr->type->kind == TYPE_INT
                   ? integer_with_effects(evaluator, expr)
                   : computed_double(evaluator, expr);
    double value = 0;
    Fault fault;
    if (eval_attempt(evaluator, find_double, expr, &value, &fault))
        return value;
    eval_forget_writes(evaluator, expr, &fault);
    return eval_unknown_double(fault.needs);
}

double eval_known_double(Evaluator *evaluator, const Expr *expr) {
    return eval_require_known(evaluator, computed_double(evaluator, expr), expr->span);
}

bool eval_truth_of(Evaluator *evaluator, const Expr *expr) {
    if (type_is_real(expr->type))
        return eval_known_double(evaluator, expr) != 0;
    return eval_integer_of(evaluator, expr) != 0;
}

static void perform(Evaluator *evaluator, const Expr *expr, void *unused) {
    (void)unused;
    if (is_stored(expr))
        eval_place_of(evaluator, expr);
    else if (expr->kind == EXPR_CONDITIONAL)
        eval_execute(evaluator,
                     expr->operands[eval_truth_of(evaluator, expr->operands[0]) ? 1 : 2]);
    else if (expr->type->kind == TYPE_DOUBLE)
        eval_double_of(evaluator, expr);
    else
        eval_truth_of(evaluator, expr);
}

void eval_execute(Evaluator *evaluator, const Expr *expr) {
    StackMark top = evaluator->stack->top;
    Fault fault;
    if (!evaluator->partial || !expr_writes(expr) || !eval_writes_only_reals(expr))
        perform(evaluator, expr, NULL);
    else if (!eval_attempt(evaluator, perform, expr, NULL, &fault))
        eval_forget_writes(evaluator, expr, &fault);
    evaluator->stack->top = top;
}
