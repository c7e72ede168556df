// Whether an expression can fault. Where interval evaluation cannot exclude a fault, it can.
#include "ir/analysis/facts.h"

static bool index_may_fault(Facts *facts, const Expr *expr) {
    const Type *bounds = expr->operands[0]->type->index;
    if (bounds->kind == TYPE_SCALAR)
        return false;
    if (bounds->dependent)
        return true;
    IntRange range = facts_range(facts, expr->operands[1]);
    return range.min < bounds->min || range.max > bounds->max;
}

static bool may_overflow(Facts *facts, const Expr *expr) {
    if (!type_is_integer(expr->type) || expr->wraps)
        return false;
    IntRange range = facts_range(facts, expr);
    return range.min == INT32_MIN || range.max == INT32_MAX;
}

// Whether the value, which has no fault itself, can be stored in the type.
static bool always_fits(Facts *facts, const Expr *value, const Type *type) {
    if (type->kind != TYPE_INT)
        return !type->dependent && !type_is_aggregate(type);
    IntRange range = facts_range(facts, value);
    return !type->dependent && type_is_integer(value->type) && range.min >= type->min &&
           range.max <= type->max;
}

static bool statement_may_fault(Facts *facts, const Function *function, const Stmt *statement) {
    if (!statement)
        return false;
    // A loop may not end, and an assertion may fail.
    if (statement->kind == STMT_WHILE || statement->kind == STMT_DO ||
        statement->kind == STMT_FOR || statement->kind == STMT_ASSERT)
        return true;
    const Expr *value =
        statement->kind == STMT_VARIABLE ? statement->variable->initializer : statement->expr;
    const Type *type = statement->kind == STMT_VARIABLE ? statement->variable->type
                       : statement->kind == STMT_RETURN ? function->result
                                                        : NULL;
    if (facts_may_fault(facts, value) || (value && type && !always_fits(facts, value, type)))
        return true;
    FOR_EACH (const Stmt *, inner, statement->statements)
        if (statement_may_fault(facts, function, inner))
            return true;
    return statement_may_fault(facts, function, statement->body) ||
           statement_may_fault(facts, function, statement->otherwise);
}

static bool call_may_fault(Facts *facts, const Expr *call) {
    const Function *function = call->function;
    FOR_EACH (const Variable *, parameter, function->parameters)
        if (!always_fits(facts, call->operands[parameter_index], parameter->type))
            return true;
    const void *key[] = {facts->automaton, function};
    const bool *known = map_get_bytes(&facts->faulty_functions, key, sizeof key);
    if (known)
        return *known;
    bool faulty = !statement_surely_returns(function->body) ||
                  statement_may_fault(facts, function, function->body);
    map_put_bytes(&facts->scratch, &facts->faulty_functions, key, sizeof key,
                  arena_copy(&facts->scratch, &faulty, sizeof faulty));
    return faulty;
}

static bool operation_may_fault(Facts *facts, const Expr *expr) {
    if (expr->kind == EXPR_INDEX)
        return index_may_fault(facts, expr);
    if (expr->kind == EXPR_CALL)
        return call_may_fault(facts, expr);
    if (expr->kind == EXPR_BUILTIN)
        return expr->builtin != BUILTIN_abs || may_overflow(facts, expr);
    if (expr->kind == EXPR_ASSIGN)
        return expr->op != OP_ASSIGN || !always_fits(facts, expr->operands[1], expr->type);
    switch (expr->op) {
    case OP_DIV:
    case OP_MOD:
        return !type_is_integer(expr->type) || facts_range(facts, expr->operands[1]).min <= 0;
    case OP_ADD:
    case OP_SUB:
    case OP_MUL:
    case OP_NEGATE:
    case OP_SUM:
        return may_overflow(facts, expr);
    case OP_POWER:
    case OP_SHIFT_LEFT:
    case OP_SHIFT_RIGHT:
        return true;
    default:
        return op_is_step(expr->op);
    }
}

bool facts_may_fault(Facts *facts, const Expr *expr) {
    int32_t value = 0;
    if (!expr || eval_try_constant(facts->model, expr, &value))
        return false;
    for (size_t i = 0; i < expr->count; i++)
        if (facts_may_fault(facts, expr->operands[i]))
            return true;
    return operation_may_fault(facts, expr);
}
