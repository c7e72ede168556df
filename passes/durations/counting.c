#include "passes/durations/counting.h"

#include "ir/eval/eval.h"
#include "passes/durations/cases.h"

// The expansion doubles in size with each term.
enum { MOST_TERMS = 8 };

static bool count_running(const Expr *expr, void *count) {
    *(size_t *)count += expr->kind == EXPR_RUNNING;
    return true;
}

static size_t running_terms(const Expr *expr) {
    size_t count = 0;
    expr_visit(expr, count_running, &count);
    return count;
}

static Expr *unroll(Model *model, Expr *expr, void *stuck) {
    size_t terms = expr->kind == EXPR_QUANTIFIER ? running_terms(expr) : 0;
    if (terms == 0)
        return expr;
    const Type *type = expr->variable->type;
    if (!type_is_integer(type) || type->dependent ||
        ((int64_t)type->max - type->min + 1) * (int64_t)terms > MOST_TERMS) {
        *(bool *)stuck = true;
        return expr;
    }
    Op op = expr->op == OP_SUM ? OP_ADD : expr->op == OP_FORALL ? OP_AND : OP_OR;
    Expr *all = NULL;
    for (int64_t value = type->min; value <= type->max; value++) {
        Expr *one = expr_substitute(model, expr->operands[0], expr->variable,
                                    expr_integer(model, (int32_t)value, expr->span));
        if (all) {
            all = expr_binary(model, op, all, one);
            all->wraps = expr->wraps;
        } else {
            all = one;
        }
    }
    return all;
}

typedef struct Choice {
    Expr *running; // the first met
    bool value;
} Choice;

static Expr *assume(Model *model, Expr *expr, void *data) {
    Choice *choice = data;
    if (expr->kind != EXPR_RUNNING)
        return expr;
    choice->running = choice->running ? choice->running : expr;
    return expr_equal(expr, choice->running) ? expr_bool(model, choice->value, expr->span) : expr;
}

static Expr *choose(Model *model, Expr *condition) {
    int32_t value = 0;
    if (running_terms(condition) == 0)
        return eval_try_constant(model, condition, &value)
                   ? expr_bool(model, value != 0, condition->span)
                   : condition;
    Choice choice = {.value = true};
    Expr *then = choose(model, expr_rewrite(model, condition, assume, &choice));
    choice.value = false;
    Expr *otherwise = choose(model, expr_rewrite(model, condition, assume, &choice));
    if (expr_equal(then, otherwise))
        return then;
    Expr *idle = expr_not(model, choice.running);
    return expr_or(model, expr_is_false(then) ? then : expr_and(model, choice.running, then),
                   expr_is_false(otherwise) ? otherwise : expr_and(model, idle, otherwise));
}

static bool is_connective(const Expr *expr) {
    return expr->kind != EXPR_ASSIGN &&
           (expr->op == OP_NOT || expr->op == OP_AND || expr->op == OP_OR || expr->op == OP_IMPLY ||
            expr->op == OP_FORALL || expr->op == OP_EXISTS);
}

Expr *counting_expand_running(Model *model, Expr *condition) {
    if (!condition || condition->kind == EXPR_RUNNING)
        return condition;
    if (is_connective(condition)) {
        Expr *operands[2] = {0};
        for (size_t i = 0; i < condition->count; i++)
            operands[i] = counting_expand_running(model, condition->operands[i]);
        return expr_with_operands(model, condition, operands);
    }
    bool stuck = running_terms(condition) == 0;
    Expr *unrolled = stuck ? condition : expr_rewrite(model, condition, unroll, &stuck);
    return stuck || running_terms(unrolled) > MOST_TERMS ? condition : choose(model, unrolled);
}
