#include "ir/eval/estimate.h"

// Beyond either limit, the range of a call is that of its result type.
enum { DEEPEST_CALL = 3, MOST_NODES = 20000 };

typedef struct Effort {
    int calls, nodes;
} Effort;

static IntRange estimate(Evaluator *evaluator, const Expr *expr, Effort *effort);

// The intersection, but never empty. If it would be, every evaluation faults and any range is
// sound.
static IntRange clamped(IntRange range, IntRange limits) {
    range = int_range_meet(range, limits);
    return int_range_is_empty(range) ? (IntRange){limits.min, limits.min} : range;
}

static IntRange declared_range(Evaluator *evaluator, const Type *type, Effort *effort) {
    const System *system = evaluator->system;
    if (type->kind == TYPE_CLOCK && system)
        return clamped((IntRange){1, (int64_t)system->clocks.count - 1}, (IntRange){1, INT32_MAX});
    if (type->kind == TYPE_CHANNEL && system)
        return clamped((IntRange){0, (int64_t)system->channels.count - 1},
                       (IntRange){0, INT32_MAX});
    if (!type_is_discrete(type))
        return INT_RANGE_INT32;
    if (!type->dependent)
        return (IntRange){type->min, type->max};
    return clamped((IntRange){estimate(evaluator, type->low, effort).min,
                              estimate(evaluator, type->high, effort).max},
                   INT_RANGE_INT32);
}

// The indices and fields that lead from a variable to the value read, in that order.
typedef struct Selector {
    const Expr *expr;
    const struct Selector *next;
} Selector;

static IntRange cells_reached(Evaluator *evaluator, const int32_t *cells, const Selector *selector,
                              Effort *effort) {
    if (!selector)
        return (IntRange){*cells, *cells};
    const Expr *expr = selector->expr;
    const Type *whole = expr->operands[0]->type;
    if (expr->kind == EXPR_FIELD) {
        for (int32_t i = 0; i < expr->integer; i++)
            cells += eval_cells(evaluator, whole->fields.items[i].type);
        return cells_reached(evaluator, cells, selector->next, effort);
    }
    int32_t min, max, size = eval_cells(evaluator, whole->element);
    eval_range(evaluator, whole->index, &min, &max);
    IntRange indices =
        clamped(estimate(evaluator, expr->operands[1], effort), (IntRange){min, max});
    IntRange reached = INT_RANGE_EMPTY;
    for (int64_t i = indices.min; i <= indices.max && !evaluator->fault.raised; i++)
        reached = int_range_join(
            reached, cells_reached(evaluator, cells + (i - min) * size, selector->next, effort));
    return reached;
}

static IntRange stored_in(Evaluator *evaluator, const Expr *read, const Variable *variable,
                          const Selector *selector, Effort *effort) {
    const System *system = evaluator->system;
    bool placed = system && (variable->scope == SCOPE_GLOBAL ||
                             (evaluator->process && (variable->scope == SCOPE_AUTOMATON ||
                                                     variable->scope == SCOPE_PARAMETER)));
    const int32_t *cells = variable->value;
    if (!cells && placed) {
        Address address = system_address(system, evaluator->process, variable);
        if (!address.in_state)
            cells = system->fixed.items + address.offset;
        else if (read->type->kind == TYPE_CLOCK || read->type->kind == TYPE_CHANNEL)
            cells = system->initial.items + address.offset;
    }
    IntRange range = cells ? cells_reached(evaluator, cells, selector, effort) : INT_RANGE_EMPTY;
    if (!int_range_is_empty(range) && !evaluator->fault.raised)
        return range;
    evaluator->fault.raised = false;
    // A constant reference may stand for a variable of any range.
    if (variable->is_reference && variable->is_const && read->type->kind == TYPE_INT)
        return INT_RANGE_INT32;
    return declared_range(evaluator, read->type, effort);
}

// The processes that an EXPR_PROCESS may denote are [*first, *end).
static void processes_denoted(Evaluator *evaluator, const Expr *expr, size_t *first, size_t *end) {
    const System *system = evaluator->system;
    const Process *only =
        expr->effects == EFFECT_READS_PARAMETER ? eval_process(evaluator, expr) : NULL;
    evaluator->fault.raised = false;
    size_t next = expr->entry->index + 1;
    *first = only ? only->index : system->first_process[expr->entry->index];
    *end = only                                 ? *first + 1
           : next < system->model->system.count ? system->first_process[next]
                                                : system->process_count;
}

static IntRange stored(Evaluator *evaluator, const Expr *read, const Expr *expr,
                       const Selector *selector, Effort *effort) {
    if (expr->kind == EXPR_INDEX || expr->kind == EXPR_FIELD)
        return stored(evaluator, read, expr->operands[0], &(Selector){expr, selector}, effort);
    if (expr->kind == EXPR_VARIABLE)
        return stored_in(evaluator, read, expr->variable, selector, effort);
    if (expr->kind != EXPR_MEMBER || !evaluator->system)
        return expr->type->dependent ? INT_RANGE_INT32
                                     : declared_range(evaluator, read->type, effort);
    const Process *current = evaluator->process;
    size_t first, end;
    processes_denoted(evaluator, expr->operands[0], &first, &end);
    IntRange range = INT_RANGE_EMPTY;
    for (size_t i = first; i < end; i++) {
        evaluator->process = &evaluator->system->processes[i];
        range = int_range_join(range, stored_in(evaluator, read, expr->variable, selector, effort));
    }
    evaluator->process = current;
    return range;
}

static IntRange returned(Evaluator *evaluator, const Stmt *statement, Effort *effort) {
    if (!statement)
        return INT_RANGE_EMPTY;
    if (statement->kind == STMT_RETURN && statement->expr)
        return estimate(evaluator, statement->expr, effort);
    IntRange range = int_range_join(returned(evaluator, statement->body, effort),
                                    returned(evaluator, statement->otherwise, effort));
    FOR_EACH (const Stmt *, inner, statement->statements)
        range = int_range_join(range, returned(evaluator, inner, effort));
    return range;
}

static IntRange result_of(Evaluator *evaluator, const Expr *call, Effort *effort) {
    IntRange range = INT_RANGE_INT32;
    if (effort->calls < DEEPEST_CALL && effort->nodes < MOST_NODES) {
        effort->calls++;
        range = returned(evaluator, call->function->body, effort);
        effort->calls--;
    }
    return clamped(range, declared_range(evaluator, call->type, effort));
}

static IntRange summed(Evaluator *evaluator, const Expr *sum, Effort *effort) {
    IntRange indices = declared_range(evaluator, sum->variable->type, effort);
    IntRange terms = clamped((IntRange){1, indices.max - indices.min + 1}, INT_RANGE_INT32);
    return int_range_apply(OP_MUL, estimate(evaluator, sum->operands[0], effort), terms);
}

static IntRange by_structure(Evaluator *evaluator, const Expr *expr, Effort *effort) {
    Expr *const *operands = expr->operands;
    switch (expr->kind) {
    case EXPR_VARIABLE:
    case EXPR_MEMBER:
    case EXPR_INDEX:
    case EXPR_FIELD:
        return stored(evaluator, expr, expr, NULL, effort);
    case EXPR_UNARY: {
        IntRange operand = estimate(evaluator, operands[0], effort);
        return expr->op == OP_NEGATE ? (IntRange){-operand.max, -operand.min} : operand;
    }
    case EXPR_BINARY:
        return int_range_apply(expr->op, estimate(evaluator, operands[0], effort),
                               estimate(evaluator, operands[1], effort));
    case EXPR_CONDITIONAL:
        return int_range_join(estimate(evaluator, operands[1], effort),
                              estimate(evaluator, operands[2], effort));
    case EXPR_QUANTIFIER:
        return summed(evaluator, expr, effort);
    case EXPR_BUILTIN:
        return expr->builtin == BUILTIN_abs
                   ? (IntRange){0, int_range_magnitude(estimate(evaluator, operands[0], effort))}
                   : INT_RANGE_INT32;
    case EXPR_CALL:
        return result_of(evaluator, expr, effort);
    default:
        return expr->type->dependent ? INT_RANGE_INT32
                                     : declared_range(evaluator, expr->type, effort);
    }
}

static IntRange estimate(Evaluator *evaluator, const Expr *expr, Effort *effort) {
    effort->nodes += effort->calls > 0;
    if (expr->type->kind == TYPE_DOUBLE || type_is_aggregate(expr->type))
        return INT_RANGE_INT32;
    if (!(expr->effects & ~(unsigned)EFFECT_READS_PARAMETER)) {
        int32_t value = eval_int(evaluator, expr);
        if (!evaluator->fault.raised)
            return (IntRange){value, value};
        evaluator->fault.raised = false;
    }
    if (expr->type->kind == TYPE_BOOL)
        return INT_RANGE_BOOL;
    return clamped(int_range_narrow(by_structure(evaluator, expr, effort), expr->wraps),
                   INT_RANGE_INT32);
}

IntRange estimate_range(Evaluator *evaluator, const Expr *expr) {
    Fault before = evaluator->fault;
    evaluator->fault.raised = false;
    int64_t *steps = evaluator->compile_steps;
    evaluator->compile_steps = steps ? steps : &evaluator->model->estimate_steps;
    IntRange range = estimate(evaluator, expr, &(Effort){0});
    evaluator->compile_steps = steps;
    evaluator->fault = before;
    return range;
}

static bool are_in_one_variable(const Leaf *first, const Leaf *second) {
    return first->variable == second->variable && first->process == second->process;
}

// Each call has steps of its own, so that the result does not depend on earlier ones.
IntRange estimate_channel_array(Evaluator *evaluator, const Expr *channel) {
    int64_t own_steps = 0, *steps = evaluator->compile_steps;
    evaluator->compile_steps = &own_steps;
    IntRange range = estimate_range(evaluator, channel);
    evaluator->compile_steps = steps;
    const Leaf *leaves = evaluator->system->channels.items;
    while (range.min > 0 && are_in_one_variable(&leaves[range.min - 1], &leaves[range.min]))
        range.min--;
    while ((size_t)range.max + 1 < evaluator->system->channels.count &&
           are_in_one_variable(&leaves[range.max], &leaves[range.max + 1]))
        range.max++;
    return range;
}

IntRange estimate_channels_heard(Evaluator *evaluator, const Expr *channel) {
    int32_t number = eval_int(evaluator, channel);
    if (!evaluator->fault.raised)
        return (IntRange){number, number};
    evaluator->fault = (Fault){0};
    return estimate_channel_array(evaluator, channel);
}

// Contains the results of an operator as they are before they are narrowed to 32 bits.
static IntRange exact_results(Evaluator *evaluator, const Expr *expr, Effort *effort) {
    if (expr->kind != EXPR_ASSIGN && !op_is_step(expr->op))
        return by_structure(evaluator, expr, effort);
    IntRange before = estimate(evaluator, expr->operands[0], effort);
    if (expr->kind == EXPR_ASSIGN)
        return int_range_apply(expr->op, before, estimate(evaluator, expr->operands[1], effort));
    bool up = expr->op == OP_PRE_INCREMENT || expr->op == OP_POST_INCREMENT;
    return int_range_apply(up ? OP_ADD : OP_SUB, before, (IntRange){1, 1});
}

bool estimate_may_wrap(Model *model, const Expr *expr) {
    if (!expr->wraps)
        return false;
    Evaluator evaluator = evaluator_new(model, NULL);
    evaluator.compile_steps = &model->estimate_steps;
    bool fits = int_range_within(exact_results(&evaluator, expr, &(Effort){0}), INT_RANGE_INT32);
    if (!fits && expr->op == OP_POWER && expr_is_constant(expr)) {
        Expr strict = *expr;
        strict.wraps = false;
        eval_int(&evaluator, &strict);
        fits = !evaluator.fault.raised;
    }
    evaluator_free(&evaluator);
    return !fits;
}
