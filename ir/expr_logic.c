// Building and taking apart conditions.
#include "ir/model.h"

bool expr_is_true(const Expr *expr) {
    return !expr || (expr->kind == EXPR_INTEGER && expr->integer != 0);
}

bool expr_is_false(const Expr *expr) {
    return expr && expr->kind == EXPR_INTEGER && expr->integer == 0;
}

// `a && false` stays as it is, like `a || true` below, because `a` may fault.
Expr *expr_and(Model *model, Expr *left, Expr *right) {
    if (expr_is_true(left))
        return right;
    if (expr_is_true(right) || expr_is_false(left))
        return left;
    return expr_binary(model, OP_AND, left, right);
}

Expr *expr_or(Model *model, Expr *left, Expr *right) {
    left = left ? left : expr_bool(model, true, (Span){0});
    right = right ? right : expr_bool(model, true, (Span){0});
    if (expr_is_false(left))
        return right;
    if (expr_is_false(right) || expr_is_true(left))
        return left;
    return expr_binary(model, OP_OR, left, right);
}

Expr *expr_not(Model *model, Expr *operand) {
    if (!operand || operand->kind == EXPR_INTEGER)
        return expr_bool(model, !expr_is_true(operand), operand ? operand->span : (Span){0});
    Expr **inner = operand->operands;
    if (operand->kind == EXPR_UNARY && operand->op == OP_NOT && inner[0]->type->kind == TYPE_BOOL)
        return inner[0];
    // Doubles are left alone: with a NaN, a comparison and its opposite are both false.
    ClockAtom atom;
    if (operand->kind == EXPR_BINARY && op_is_comparison(operand->op) &&
        (clock_atom_read(operand, &atom) ||
         (type_is_discrete(inner[0]->type) && type_is_discrete(inner[1]->type)))) {
        Expr shape = *operand;
        shape.op = op_negated(operand->op);
        return expr_make(model, shape);
    }
    return expr_unary(model, OP_NOT, operand);
}

// Short runs are chained to the left, which prints without parentheses.
static Expr *joined(Model *model, bool all, Expr **operands, size_t count) {
    enum { LONGEST_CHAIN = 16 };
    Expr *(*join)(Model *, Expr *, Expr *) = all ? expr_and : expr_or;
    if (count > LONGEST_CHAIN)
        return join(model, joined(model, all, operands, count / 2),
                    joined(model, all, operands + count / 2, count - count / 2));
    Expr *chain = expr_bool(model, all, (Span){0});
    for (size_t i = 0; i < count; i++)
        chain = join(model, chain, operands[i]);
    return chain ? chain : expr_bool(model, true, (Span){0});
}

Expr *expr_all(Model *model, const ExprList *operands) {
    return joined(model, true, operands->items, operands->count);
}

Expr *expr_any(Model *model, const ExprList *operands) {
    return joined(model, false, operands->items, operands->count);
}

void expr_conjuncts(Model *model, Expr *expr, ExprList *conjuncts) {
    if (expr && expr->kind == EXPR_BINARY && expr->op == OP_AND) {
        expr_conjuncts(model, expr->operands[0], conjuncts);
        expr_conjuncts(model, expr->operands[1], conjuncts);
    } else if (expr) {
        VEC_PUSH(model->arena, *conjuncts, expr);
    }
}
