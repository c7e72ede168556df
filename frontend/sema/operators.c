// The type rules of operators.
#include "frontend/sema/analyzer.h"

#include <stdlib.h>

static Expr *build_operator(Analyzer *analyzer, ExprKind kind, Op op, Span span, Expr *first,
                            Expr *second) {
    return sema_build(analyzer, (Expr){.kind = kind, .op = op, .span = span}, second ? 2 : 1,
                      (Expr *[]){first, second});
}

static bool is_plain_number(const Expr *expr) {
    return type_is_number(expr->type) && !sema_is_constraint(expr);
}

static bool is_plain_integer(const Expr *expr) {
    return type_is_integer(expr->type) && !sema_is_constraint(expr);
}

static const char *describe(const Expr *expr) {
    if (sema_is_constraint(expr))
        return expr->effects & EFFECT_DEADLOCK ? "'deadlock'" : "a clock constraint";
    return type_description(expr->type);
}

static Expr *analyze_increment(Analyzer *analyzer, const AstNode *node) {
    if (choice_in_lvalue(node->items[0]))
        return analyze_change_of_choice(analyzer, node);
    Expr *target = analyze_expression(analyzer, node->items[0]);
    if (!sema_check_modifiable(analyzer, target))
        return sema_error_expr(analyzer, node->span);
    if (target->type->kind != TYPE_INT)
        return sema_reject(analyzer, node->span, "'%s' needs an integer, but this is %s",
                           op_spelling(node->op), describe(target));
    return build_operator(analyzer, EXPR_UNARY, node->op, node->span, target, NULL);
}

Expr *analyze_unary(Analyzer *analyzer, const AstNode *node, Logic logic) {
    const AstNode *operand = node->items[0];
    if (op_is_step(node->op))
        return analyze_increment(analyzer, node);
    if (node->op == OP_ADD)
        return analyze_number(analyzer, operand);
    if (node->op == OP_NEGATE && operand->kind == NODE_INTEGER &&
        -strtoll(operand->text, NULL, 10) == INT32_MIN)
        return expr_integer(analyzer->model, INT32_MIN, node->span);
    Expr *value = node->op == OP_NOT ? analyze_condition(analyzer, operand, logic)
                                     : analyze_number(analyzer, operand);
    return build_operator(analyzer, EXPR_UNARY, node->op, node->span, value, NULL);
}

static Expr *analyze_rate(Analyzer *analyzer, const AstNode *node, const AstNode *prime,
                          const AstNode *value) {
    Expr *clock = analyze_expression(analyzer, prime->items[0]);
    if (!sema_is_error(clock) && (clock->type->kind != TYPE_CLOCK || !expr_root_variable(clock)))
        clock = sema_reject(analyzer, clock->span, "only a clock has a rate, and this is %s",
                            describe(clock));
    return build_operator(analyzer, EXPR_RATE, OP_NONE, node->span, clock,
                          analyze_number(analyzer, value));
}

static bool takes_doubles(Op op) {
    return op == OP_ADD || op == OP_SUB || op == OP_MUL || op == OP_DIV || op == OP_POWER ||
           op == OP_MIN || op == OP_MAX || op_is_comparison(op);
}

static bool operands_fit(Op op, const Expr *left, const Expr *right) {
    if (is_plain_number(left) && is_plain_number(right))
        return takes_doubles(op) || (is_plain_integer(left) && is_plain_integer(right));
    if (op != OP_EQ && op != OP_NE)
        return false;
    if (left->type->kind == TYPE_CHANNEL)
        return channel_kind_fits(left->type, right->type) &&
               channel_kind_fits(right->type, left->type);
    return !type_is_number(left->type) && type_is_assignable(left->type, right->type);
}

static Expr *reject_operands(Analyzer *analyzer, const AstNode *node, const Expr *left,
                             const Expr *right) {
    bool same_kind = left->type->kind == right->type->kind && !type_is_number(left->type);
    bool comparable = left->type->kind == TYPE_CHANNEL || !type_has_identity(left->type);
    bool equality = node->kind == NODE_BINARY && (node->op == OP_EQ || node->op == OP_NE);
    Expr *failed =
        sema_reject(analyzer, node->span, "'%s%s' cannot be applied to %s and %s%s",
                    op_spelling(node->op), node->kind == NODE_ASSIGN ? "=" : "", describe(left),
                    describe(right), same_kind && equality && comparable ? " of another type" : "");
    if (left->type->kind == TYPE_SCALAR || right->type->kind == TYPE_SCALAR)
        diag_note(analyzer->context, NOWHERE,
                  "a scalar can only be assigned to, or tested for equality with, one of its set");
    else if (op_is_comparison(node->op) && sema_is_constraint(left) && op_is_comparison(left->op))
        diag_note(analyzer->context, NOWHERE, "write 'a < x < b' as 'a < x && x < b'");
    return failed;
}

Expr *analyze_binary(Analyzer *analyzer, const AstNode *node, Logic logic) {
    const AstNode *first = node->items[0], *second = node->items[1];
    Op op = node->op;
    if (op == OP_AND || op == OP_OR || op == OP_IMPLY) {
        Expr *left = analyze_condition(analyzer, first, logic);
        Expr *right = analyze_condition(analyzer, second, logic);
        return build_operator(analyzer, EXPR_BINARY, op, node->span, left, right);
    }
    if (op == OP_EQ && logic == LOGIC_INVARIANT && first->kind == NODE_PRIME)
        return analyze_rate(analyzer, node, first, second);
    if (op == OP_EQ && logic == LOGIC_INVARIANT && second->kind == NODE_PRIME)
        return analyze_rate(analyzer, node, second, first);
    Expr *left = analyze_expression(analyzer, first);
    Expr *right = analyze_expression(analyzer, second);
    if (!sema_is_error(left) && !sema_is_error(right) && !operands_fit(op, left, right))
        return reject_operands(analyzer, node, left, right);
    return build_operator(analyzer, EXPR_BINARY, op, node->span, left, right);
}

static Expr *analyze_compound(Analyzer *analyzer, const AstNode *node, Expr *target, Expr *value) {
    if (is_plain_integer(target) && is_plain_integer(value))
        return build_operator(analyzer, EXPR_ASSIGN, node->op, node->span, target, value);
    if (target->type->kind == TYPE_CLOCK)
        return sema_reject(analyzer, node->span, "a clock can be set only with '='");
    if (target->type->kind != TYPE_DOUBLE || !is_plain_number(value) || !takes_doubles(node->op))
        return reject_operands(analyzer, node, target, value);
    // Not every version of UPPAAL takes `d += e` for a double, so it is written out.
    target = sema_require_pure(analyzer, target, "the index of a double that is updated");
    value = build_operator(analyzer, EXPR_BINARY, node->op, node->span, target, value);
    return build_operator(analyzer, EXPR_ASSIGN, OP_ASSIGN, node->span, target, value);
}

Expr *analyze_assignment(Analyzer *analyzer, const AstNode *node) {
    if (choice_in_lvalue(node->items[0]))
        return analyze_change_of_choice(analyzer, node);
    Expr *target = analyze_expression(analyzer, node->items[0]);
    Expr *value = analyze_expression(analyzer, node->items[1]);
    if (!sema_check_modifiable(analyzer, target) || sema_is_error(value))
        return sema_error_expr(analyzer, node->span);
    if (node->op != OP_ASSIGN)
        return analyze_compound(analyzer, node, target, value);
    if (!sema_check_assignable(analyzer, target->type, value, "the left side"))
        return sema_error_expr(analyzer, node->span);
    return build_operator(analyzer, EXPR_ASSIGN, OP_ASSIGN, node->span, target, value);
}

// `c ? p : q` as `(c imply p) && (c || q)`, so that clock constraints are joined only by logic.
static Expr *choose_constraint(Analyzer *analyzer, Span span, Expr *condition, Expr *then,
                               Expr *otherwise) {
    condition = sema_require_pure(analyzer, condition, "a choice between clock constraints");
    return build_operator(analyzer, EXPR_BINARY, OP_AND, span,
                          build_operator(analyzer, EXPR_BINARY, OP_IMPLY, span, condition, then),
                          build_operator(analyzer, EXPR_BINARY, OP_OR, span, condition, otherwise));
}

static Expr *analyze_case(Analyzer *analyzer, const AstNode *node, Logic logic) {
    return logic == LOGIC_INVARIANT ? analyze_condition(analyzer, node, logic)
                                    : analyze_expression(analyzer, node);
}

Expr *analyze_conditional(Analyzer *analyzer, const AstNode *node, Logic logic) {
    Expr *condition = analyze_condition(analyzer, node->items[0], LOGIC_PLAIN);
    Expr *then = analyze_case(analyzer, node->items[1], logic);
    Expr *otherwise = analyze_case(analyzer, node->items[2], logic);
    if (sema_is_error(then) || sema_is_error(otherwise))
        return sema_error_expr(analyzer, node->span);
    const Type *first = then->type, *second = otherwise->type;
    bool has_rate = expr_has_rate(then) || expr_has_rate(otherwise);
    if (has_rate && expr_reads_clock(condition))
        return sema_reject(analyzer, condition->span, "a clock cannot choose which rate counts");
    if (type_is_integer(first) && type_is_integer(second) &&
        (has_rate || sema_is_constraint(then) || sema_is_constraint(otherwise)) &&
        !(condition->effects & (EFFECT_READS_CLOCK | EFFECT_DEADLOCK)))
        return choose_constraint(analyzer, node->span, condition, then, otherwise);
    bool fit = type_is_number(first) ? type_is_number(second)
                                     : type_is_assignable(first, second) ||
                                           (first->kind == TYPE_VOID && second->kind == TYPE_VOID);
    if (!fit)
        return sema_reject(analyzer, node->span, "'?:' cannot choose between %s and %s",
                           describe(then), describe(otherwise));
    return sema_build(analyzer, (Expr){.kind = EXPR_CONDITIONAL, .span = node->span}, 3,
                      (Expr *[]){condition, then, otherwise});
}

static bool only_sets_rates(const Expr *expr) {
    if (expr->kind == EXPR_BINARY && expr->op == OP_AND)
        return only_sets_rates(expr->operands[0]) && only_sets_rates(expr->operands[1]);
    if (expr->kind == EXPR_QUANTIFIER && expr->op == OP_FORALL)
        return only_sets_rates(expr->operands[0]);
    return expr->kind == EXPR_RATE;
}

// A quantifier reaches as far as it can, so `forall (i) x[i]' == 0 && forall (k) y[k]' == 0` sets
// each rate of y once for each i. Once is enough if the range is not empty.
static bool repeats_rates(const Expr *body, const Variable *variable) {
    return body->kind == EXPR_BINARY && !variable->type->dependent && only_sets_rates(body) &&
           body->operands[1]->kind == EXPR_QUANTIFIER &&
           !body->operands[1]->variable->type->dependent &&
           !expr_mentions(body->operands[1], variable);
}

Expr *analyze_quantifier(Analyzer *analyzer, const AstNode *node, Logic logic) {
    scope_open(analyzer);
    Variable *variable = analyze_binding(analyzer, node->items[0]);
    Expr *body = node->op == OP_SUM ? analyze_number(analyzer, node->items[1])
                                    : analyze_condition(analyzer, node->items[1], logic);
    scope_close(analyzer);
    body = sema_require_pure(analyzer, body, "the body of a quantifier");
    if (!variable)
        return sema_error_expr(analyzer, node->span);
    if (type_is_empty(variable->type) && !sema_is_error(body))
        return node->op == OP_SUM ? expr_integer(analyzer->model, 0, node->span)
                                  : expr_bool(analyzer->model, node->op == OP_FORALL, node->span);
    Expr shape = {.kind = EXPR_QUANTIFIER, .op = node->op, .span = node->span};
    shape.variable = variable;
    if (node->op != OP_FORALL || !repeats_rates(body, variable))
        return sema_build(analyzer, shape, 1, &body);
    Expr *first = sema_build(analyzer, shape, 1, &body->operands[0]);
    return sema_is_error(first) ? first : expr_and(analyzer->model, first, body->operands[1]);
}
