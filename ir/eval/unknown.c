// Evaluating where some doubles and clocks have no value. An unknown double is a NaN that no
// arithmetic makes, with the Omitted that it stems from in its low half.
#include "ir/eval/internal.h"

#include <stdio.h>
#include <string.h>

static const uint64_t UNKNOWN_MARK = 0x7FFDEAD000000000, MARK_BITS = 0x7FFFFFFF00000000;

static uint64_t bits_of(double value) {
    uint64_t bits;
    memcpy(&bits, &value, sizeof bits);
    return bits;
}

double eval_unknown_double(Omitted origin) {
    uint64_t bits = UNKNOWN_MARK | origin;
    double value;
    memcpy(&value, &bits, sizeof value);
    return value;
}

bool eval_is_unknown(double value) {
    return (bits_of(value) & MARK_BITS) == UNKNOWN_MARK;
}

static Omitted omitted_clock(const System *system, int32_t clock) {
    return (Omitted)(1 + system->cells.count + (size_t)clock);
}

size_t omitted_count(const System *system) {
    return omitted_clock(system, (int32_t)system->clocks.count);
}

const Leaf *omitted_leaf(const System *system, Omitted omitted) {
    size_t cell = omitted - 1;
    return cell < system->cells.count ? &system->cells.items[cell]
                                      : &system->clocks.items[cell - system->cells.count];
}

_Noreturn static void raise_unknown(Evaluator *evaluator, Omitted origin, Span span) {
    const System *system = evaluator->system;
    Fault *fault = &evaluator->fault;
    *fault = (Fault){.raised = true, .unsupported = true, .span = span, .needs = origin};
    (void)snprintf(fault->message, sizeof fault->message,
                   "%s decides what happens, so only statistical queries apply",
                   origin ? system_leaf_name(system, omitted_leaf(system, origin))
                          : "a random number or a clock's value");
    longjmp(*evaluator->stack->on_fault, 1);
}

double eval_require_known(Evaluator *evaluator, double value, Span span) {
    if (eval_is_unknown(value))
        raise_unknown(evaluator, (Omitted)bits_of(value), span);
    return value;
}

static bool is_kept(const Evaluator *evaluator, Omitted omitted) {
    return evaluator->kept && evaluator->kept[omitted];
}

// 0 if the double at these cells has its value.
static Omitted omitted_double(const Evaluator *evaluator, const int32_t *cells) {
    if (!evaluator->omits_doubles)
        return 0;
    size_t cell = ((uintptr_t)cells - (uintptr_t)evaluator->cells) / sizeof *cells;
    if (cell >= evaluator->system->cells.count || is_kept(evaluator, (Omitted)cell + 1))
        return 0;
    return (Omitted)cell + 1;
}

double eval_load_double(const Evaluator *evaluator, const int32_t *cells) {
    Omitted omitted = omitted_double(evaluator, cells);
    double value;
    memcpy(&value, cells, sizeof value);
    return omitted ? eval_unknown_double(omitted) : value;
}

void eval_store_double(const Evaluator *evaluator, int32_t *cells, double value) {
    if (!omitted_double(evaluator, cells))
        memcpy(cells, &value, sizeof value);
}

static bool is_hybrid(const Evaluator *evaluator, int32_t clock) {
    return evaluator->system && evaluator->system->clocks.items[clock].type->hybrid;
}

bool eval_omits_clock(const Evaluator *evaluator, int32_t clock) {
    return is_hybrid(evaluator, clock) && !evaluator->clocks.forget &&
           !is_kept(evaluator, omitted_clock(evaluator->system, clock));
}

bool eval_may_forget_clock(const Evaluator *evaluator, int32_t clock) {
    return evaluator->clocks.forget && (evaluator->partial || is_hybrid(evaluator, clock));
}

int32_t eval_tracked_clock(Evaluator *evaluator, const Expr *clock) {
    int32_t number = eval_integer_of(evaluator, clock);
    if (eval_omits_clock(evaluator, number))
        raise_unknown(evaluator, omitted_clock(evaluator->system, number), clock->span);
    return number;
}

double eval_partial_double(Evaluator *evaluator, const Expr *expr) {
    bool partial = evaluator->partial;
    evaluator->partial = true;
    double value = eval_double_of(evaluator, expr);
    evaluator->partial = partial;
    return value;
}

bool eval_attempt(Evaluator *evaluator, EvalAttempt *work, const Expr *expr, void *result,
                  Fault *fault) {
    EvalStack *stack = evaluator->stack;
    const EvalStack before = *stack;
    const Process *process = evaluator->process;
    jmp_buf here;
    stack->on_fault = &here;
    if (!setjmp(here)) {
        work(evaluator, expr, result);
        stack->on_fault = before.on_fault;
        if (!evaluator->fault.raised)
            return true;
    }
    stack->on_fault = before.on_fault;
    stack->top = before.top;
    stack->depth = before.depth;
    evaluator->process = process;
    *fault = evaluator->fault;
    evaluator->fault.raised = false;
    return false;
}

void eval_raise_again(Evaluator *evaluator, const Fault *fault) {
    evaluator->fault = *fault;
    longjmp(*evaluator->stack->on_fault, 1);
}

// ---- Code whose condition is unknown

bool eval_writes_only_reals(const Expr *expr) {
    if (!expr_writes(expr))
        return true;
    if (expr->kind == EXPR_CALL || expr->kind == EXPR_MEMBER_CALL ||
        expr->kind == EXPR_QUANTIFIER ||
        (expr_is_assignment(expr) && !type_is_real(expr->operands[0]->type)))
        return false;
    for (size_t i = 0; i < expr->count; i++)
        if (!eval_writes_only_reals(expr->operands[i]))
            return false;
    return true;
}

static void forget_parts(Evaluator *evaluator, const Type *type, EvalPlace place, TypeKind kind,
                         const Fault *cause) {
    if (type_is_aggregate(type)) {
        const int32_t *end = place.cells + eval_cells_in(evaluator, place.owner, type);
        for (size_t i = 0; place.cells < end; i++) {
            const Type *part =
                type->kind == TYPE_ARRAY ? type->element : type->fields.items[i].type;
            forget_parts(evaluator, part, place, kind, cause);
            place.cells += eval_cells_in(evaluator, place.owner, part);
        }
    } else if (type->kind == kind && kind == TYPE_DOUBLE) {
        eval_store_double(evaluator, place.cells, eval_unknown_double(cause->needs));
    } else if (type->kind == kind && !eval_omits_clock(evaluator, *place.cells)) {
        if (!eval_may_forget_clock(evaluator, *place.cells))
            eval_raise_again(evaluator, cause);
        evaluator->clocks.forget(evaluator->clocks.data, *place.cells);
    }
}

static void find_place(Evaluator *evaluator, const Expr *expr, void *place) {
    *(EvalPlace *)place = eval_place_of(evaluator, expr);
}

// Where an index has no value, any element may be meant. `source` is evaluated, unless it is NULL.
static void forget_target(Evaluator *evaluator, const Expr *target, const Expr *source,
                          const Fault *cause) {
    TypeKind kind = target->type->kind;
    EvalPlace place = {0};
    Fault unused;
    while (expr_writes(target) || !eval_attempt(evaluator, find_place, target, &place, &unused)) {
        if (target->kind != EXPR_INDEX && target->kind != EXPR_FIELD)
            eval_raise_again(evaluator, cause);
        target = target->operands[0];
    }
    if (source)
        eval_double_of(evaluator, source);
    forget_parts(evaluator, target->type, place, kind, cause);
}

bool eval_find_target(Evaluator *evaluator, const Expr *assignment, EvalPlace *place) {
    const Expr *target = assignment->operands[0];
    Fault fault;
    if (!evaluator->partial || target->kind == EXPR_VARIABLE || target->type->kind != TYPE_DOUBLE ||
        expr_writes(target)) {
        *place = eval_place_of(evaluator, target);
        return true;
    }
    if (eval_attempt(evaluator, find_place, target, place, &fault))
        return true;
    if (!fault.unsupported)
        eval_raise_again(evaluator, &fault);
    forget_target(evaluator, target, assignment->operands[1], &fault);
    *place = (EvalPlace){eval_stack_push(evaluator, type_double.cells), evaluator->process};
    eval_store_double(evaluator, place->cells, eval_unknown_double(fault.needs));
    return false;
}

void eval_forget_writes(Evaluator *evaluator, const Expr *expr, const Fault *cause) {
    if (!cause->unsupported || !eval_writes_only_reals(expr))
        eval_raise_again(evaluator, cause);
    for (size_t i = 0; expr_writes(expr) && i < expr->count; i++)
        eval_forget_writes(evaluator, expr->operands[i], cause);
    if (expr_is_assignment(expr))
        forget_target(evaluator, expr->operands[0], NULL, cause);
}

void eval_forget_statement(Evaluator *evaluator, const Stmt *statement, const Fault *cause) {
    if (!statement)
        return;
    if (statement->kind != STMT_BLOCK && statement->kind != STMT_IF &&
        !(statement->kind == STMT_EXPR && expr_writes(statement->expr)))
        eval_raise_again(evaluator, cause);
    if (statement->expr)
        eval_forget_writes(evaluator, statement->expr, cause);
    FOR_EACH (const Stmt *, inner, statement->statements)
        eval_forget_statement(evaluator, inner, cause);
    eval_forget_statement(evaluator, statement->body, cause);
    eval_forget_statement(evaluator, statement->otherwise, cause);
}
