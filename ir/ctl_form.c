#include "ir/ctl_form.h"

#include <assert.h>

typedef struct FormBuilder {
    Model *model;
    CtlForm form;
    ExprList atoms;
} FormBuilder;

static int add_part(FormBuilder *builder, CtlPart part) {
    VEC_PUSH(builder->model->arena, builder->form.parts, part);
    if (builder->form.parts.count > LIMIT_CTL_PARTS)
        builder->form.refusal =
            "the formula has more than 100000 parts once its quantifiers are expanded";
    return (int)builder->form.parts.count - 1;
}

static int add_atom(FormBuilder *builder, Expr *atom) {
    if (atom)
        VEC_PUSH(builder->model->arena, builder->atoms, atom);
    return add_part(builder, (CtlPart){.kind = CTL_PART_ATOM, .atom = atom});
}

static int add_join(FormBuilder *builder, CtlPartKind kind, int left, int right) {
    return add_part(builder, (CtlPart){.kind = kind, .left = left, .right = right});
}

static int add_not(FormBuilder *builder, int operand) {
    return add_join(builder, CTL_PART_NOT, operand, operand);
}

// With W = A(p U q), A(p U[0,b] q) is W && !E((W && !q) U(b,inf) true). No path stays within W &&
// !q for ever, so the work does not grow with b, as it would on a loop that has to count up to it.
static int add_until(FormBuilder *builder, CtlPartKind kind, int holding, int goal,
                     Interval interval) {
    CtlPart until = {kind, holding, goal, .to = INTERVAL_OPEN};
    bool is_deadline = kind == CTL_PART_ALL_UNTIL && interval.from == 0;
    if (interval.given && !is_deadline) {
        until.from = interval.from;
        until.to = interval.to;
    }
    int whole = add_part(builder, until);
    if (!interval.given || !is_deadline || interval.to == INTERVAL_OPEN)
        return whole;
    int pending = add_join(builder, CTL_PART_AND, whole, add_not(builder, goal));
    int anything = add_atom(builder, NULL);
    int late =
        add_part(builder, (CtlPart){CTL_PART_SOME_UNTIL, pending, anything, .from = interval.to,
                                    .to = INTERVAL_OPEN, .excludes_from = true});
    return add_join(builder, CTL_PART_AND, whole, add_not(builder, late));
}

static int add_formula(FormBuilder *builder, Expr *expr);

static int add_temporal(FormBuilder *builder, const Expr *expr) {
    assert(expr->op != OP_EX && expr->op != OP_AX);
    bool is_dual = expr->op == OP_AG || expr->op == OP_EG;
    CtlPartKind kind = expr->op == OP_EF || expr->op == OP_AG || expr->op == OP_EU
                           ? CTL_PART_SOME_UNTIL
                           : CTL_PART_ALL_UNTIL;
    int holding =
        expr->count == 2 ? add_formula(builder, expr->operands[0]) : add_atom(builder, NULL);
    int goal = add_formula(builder, expr->operands[expr->count - 1]);
    int until =
        add_until(builder, kind, holding, is_dual ? add_not(builder, goal) : goal, expr->interval);
    return is_dual ? add_not(builder, until) : until;
}

static int add_connective(FormBuilder *builder, const Expr *expr) {
    int left = add_formula(builder, expr->operands[0]);
    int right = add_formula(builder, expr->operands[1]);
    return add_join(builder, expr->op == OP_AND ? CTL_PART_AND : CTL_PART_OR,
                    expr->op == OP_IMPLY ? add_not(builder, left) : left, right);
}

// The range is halved, so that the formula stays shallow.
static int add_instances(FormBuilder *builder, const Expr *quantifier, int64_t low, int64_t high) {
    if (low == high || builder->form.refusal) {
        Expr *value = expr_make(builder->model, (Expr){.kind = EXPR_INTEGER,
                                                       .span = quantifier->span,
                                                       .type = quantifier->variable->type,
                                                       .integer = (int32_t)low});
        return add_formula(builder, expr_substitute(builder->model, quantifier->operands[0],
                                                    quantifier->variable, value));
    }
    int64_t middle = low + (high - low) / 2;
    int left = add_instances(builder, quantifier, low, middle);
    return add_join(builder, quantifier->op == OP_FORALL ? CTL_PART_AND : CTL_PART_OR, left,
                    add_instances(builder, quantifier, middle + 1, high));
}

static int add_formula(FormBuilder *builder, Expr *expr) {
    if (builder->form.refusal)
        return 0;
    if (!expr_has_temporal(expr))
        return add_atom(builder, expr);
    if (expr->kind == EXPR_TEMPORAL)
        return add_temporal(builder, expr);
    if (expr->kind == EXPR_UNARY && expr->op == OP_NOT)
        return add_not(builder, add_formula(builder, expr->operands[0]));
    if (expr->kind == EXPR_BINARY &&
        (expr->op == OP_AND || expr->op == OP_OR || expr->op == OP_IMPLY))
        return add_connective(builder, expr);
    if (expr->kind == EXPR_QUANTIFIER && expr->op != OP_SUM)
        return add_instances(builder, expr, expr->variable->type->min, expr->variable->type->max);
    builder->form.refusal = "only logical operators can join temporal formulas";
    return 0;
}

// Unlike && and ||, a comparison evaluates both its sides.
static Expr *compare_all(Model *model, Expr **atoms, size_t count) {
    if (count == 1)
        return expr_unary(model, OP_NOT, atoms[0]);
    return expr_binary(model, OP_NE, compare_all(model, atoms, count / 2),
                       compare_all(model, atoms + count / 2, count - count / 2));
}

CtlForm ctl_form_build(Model *model, Expr *formula) {
    FormBuilder builder = {.model = model};
    add_formula(&builder, formula);
    if (!builder.form.refusal)
        builder.form.every_atom = compare_all(model, builder.atoms.items, builder.atoms.count);
    return builder.form;
}

Expr *ctl_replace_atoms(Model *model, Expr *formula, ExprReplacer *replace, void *data) {
    if (!expr_has_temporal(formula))
        return replace(model, formula, data);
    Expr **operands = ARENA_ARRAY(model->arena, Expr *, formula->count);
    for (size_t i = 0; i < formula->count; i++)
        operands[i] = ctl_replace_atoms(model, formula->operands[i], replace, data);
    return expr_with_operands(model, formula, operands);
}
