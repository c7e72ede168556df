#include "ir/expr.h"

#include "ir/clock_atom.h"
#include "ir/effects.h"
#include "ir/model.h"
#include "support/source.h"

#include <assert.h>
#include <string.h>

static const Type *arithmetic_type(const Type *left, const Type *right) {
    return type_is_real(left) || type_is_real(right) ? &type_double : &type_int32;
}

static const Type *conditional_type(const Type *then, const Type *otherwise) {
    if (then->kind == otherwise->kind && then->kind != TYPE_INT)
        return then;
    if (then->kind == TYPE_INT && otherwise->kind == TYPE_INT && !then->dependent &&
        !otherwise->dependent && then->min == otherwise->min && then->max == otherwise->max)
        return then;
    return arithmetic_type(then, otherwise);
}

static const Type *part_type(const Expr *expr) {
    const Type *whole = expr->operands[0]->type;
    if (expr->kind == EXPR_INDEX)
        return whole->kind == TYPE_ARRAY ? whole->element : &type_error;
    return whole->kind == TYPE_STRUCT ? whole->fields.items[expr->integer].type : &type_error;
}

static bool op_gives_bool(Op op) {
    return op_is_comparison(op) || op == OP_AND || op == OP_OR || op == OP_XOR || op == OP_IMPLY ||
           op == OP_NOT || op == OP_FORALL || op == OP_EXISTS;
}

static const Type *type_of(const Expr *expr) {
    static const Type *const builtin_types[] = {[RESULT_DOUBLE] = &type_double,
                                                [RESULT_INT] = &type_int32,
                                                [RESULT_BOOL] = &type_bool,
                                                [RESULT_RANDOM] = &type_double};
    Expr *const *operands = expr->operands;
    switch (expr->kind) {
    case EXPR_INTEGER:
    case EXPR_CONFIGURATION:
    case EXPR_MAXIMAL:
        return &type_int32;
    case EXPR_REAL:
        return &type_double;
    case EXPR_STRING:
        return &type_string;
    case EXPR_VARIABLE:
    case EXPR_MEMBER:
        return expr->variable->type;
    case EXPR_INDEX:
    case EXPR_FIELD:
        return part_type(expr);
    case EXPR_UNARY:
    case EXPR_BINARY:
    case EXPR_QUANTIFIER:
        return op_gives_bool(expr->op)
                   ? &type_bool
                   : arithmetic_type(operands[0]->type, operands[expr->count - 1]->type);
    case EXPR_ASSIGN:
        return operands[0]->type;
    case EXPR_CONDITIONAL:
        return conditional_type(operands[1]->type, operands[2]->type);
    case EXPR_CALL:
    case EXPR_MEMBER_CALL:
        return expr->function->result;
    case EXPR_BUILTIN:
        return builtin_types[builtin_info(expr->builtin)->result];
    case EXPR_PROCESS:
        return &type_process;
    default:
        return &type_bool;
    }
}

#ifndef NDEBUG
// Whether the node has the members and as many operands as ExprKind lists for its kind.
static bool is_well_formed(const Expr *shape) {
    for (size_t i = 0; i < shape->count; i++)
        if (!shape->operands[i])
            return false;
    switch (shape->kind) {
    case EXPR_INTEGER:
    case EXPR_REAL:
    case EXPR_STRING:
    case EXPR_DEADLOCK:
        return shape->count == 0;
    case EXPR_VARIABLE:
        return shape->count == 0 && shape->variable;
    case EXPR_FIELD:
    case EXPR_AT:
    case EXPR_CONFIGURATION:
    case EXPR_RUNNING:
        return shape->count == 1;
    case EXPR_HAS_EDGE:
        return shape->count <= 1;
    case EXPR_MEMBER:
    case EXPR_QUANTIFIER:
        return shape->count == 1 && shape->variable;
    case EXPR_UNARY:
        return shape->count == 1 && shape->op >= OP_NOT;
    case EXPR_BINARY:
        return shape->count == 2 && shape->op >= OP_OR && shape->op <= OP_POWER;
    case EXPR_INDEX:
    case EXPR_ASSIGN:
    case EXPR_RATE:
        return shape->count == 2;
    case EXPR_CONDITIONAL:
        return shape->count == 3;
    case EXPR_CALL:
    case EXPR_MEMBER_CALL:
        return shape->count ==
               shape->function->parameters.count + (shape->kind == EXPR_MEMBER_CALL);
    case EXPR_BUILTIN:
        return shape->count == builtin_info(shape->builtin)->arity;
    case EXPR_TEMPORAL:
        return shape->count ==
               (shape->op == OP_EU || shape->op == OP_AU || shape->op >= OP_UNTIL ? 2 : 1);
    case EXPR_MAXIMAL:
        return shape->count <= 1;
    case EXPR_LIST:
    case EXPR_NAMED:
    case EXPR_NET_ATOM:
        return shape->type;
    case EXPR_PROCESS:
        return shape->entry;
    }
    return false;
}
#endif

Expr *expr_make(Model *model, Expr shape) {
    assert(is_well_formed(&shape));
    Expr *expr = arena_alloc(model->arena, sizeof *expr + shape.count * sizeof(Expr *));
    *expr = shape;
    expr->operands = (Expr **)(expr + 1);
    expr->depth = 1;
    for (size_t i = 0; i < shape.count; i++) {
        expr->operands[i] = shape.operands[i];
        if (shape.operands[i]->depth >= expr->depth)
            expr->depth = shape.operands[i]->depth + 1;
    }
    if (!expr->type)
        expr->type = type_of(expr);
    expr->effects = effects_of(expr);
    return clock_atom_normalize(model, expr);
}

static Expr *make_over(Model *model, Expr shape, size_t count, Expr **operands) {
    shape.span = span_join(operands[0]->span, operands[count - 1]->span);
    shape.count = count;
    shape.operands = operands;
    return expr_make(model, shape);
}

Expr *expr_integer(Model *model, int32_t value, Span span) {
    return expr_make(model, (Expr){.kind = EXPR_INTEGER, .integer = value, .span = span});
}

Expr *expr_bool(Model *model, bool value, Span span) {
    return expr_make(
        model, (Expr){.kind = EXPR_INTEGER, .integer = value, .span = span, .type = &type_bool});
}

Expr *expr_real(Model *model, double value, Span span) {
    return expr_make(model, (Expr){.kind = EXPR_REAL, .real = value, .span = span});
}

Expr *expr_variable(Model *model, Variable *variable, Span span) {
    return expr_make(model, (Expr){.kind = EXPR_VARIABLE, .variable = variable, .span = span});
}

Expr *expr_unary(Model *model, Op op, Expr *operand) {
    return make_over(model, (Expr){.kind = EXPR_UNARY, .op = op}, 1, &operand);
}

Expr *expr_binary(Model *model, Op op, Expr *left, Expr *right) {
    return make_over(model, (Expr){.kind = EXPR_BINARY, .op = op}, 2, (Expr *[]){left, right});
}

Expr *expr_assign(Model *model, Expr *target, Expr *value) {
    return make_over(model, (Expr){.kind = EXPR_ASSIGN, .op = OP_ASSIGN}, 2,
                     (Expr *[]){target, value});
}

Expr *expr_index(Model *model, Expr *array, Expr *index) {
    return make_over(model, (Expr){.kind = EXPR_INDEX}, 2, (Expr *[]){array, index});
}

Expr *expr_conditional(Model *model, Expr *condition, Expr *then, Expr *otherwise) {
    return make_over(model, (Expr){.kind = EXPR_CONDITIONAL}, 3,
                     (Expr *[]){condition, then, otherwise});
}

Expr *expr_at(Model *model, Expr *process, Location *location) {
    assert(process->kind == EXPR_PROCESS);
    return make_over(model, (Expr){.kind = EXPR_AT, .location = location}, 1, &process);
}

Expr *expr_member(Model *model, Expr *process, Variable *variable) {
    assert(process->kind == EXPR_PROCESS);
    return make_over(model, (Expr){.kind = EXPR_MEMBER, .variable = variable}, 1, &process);
}

Expr *expr_as_time(Model *model, const Expr *arithmetic) {
    Expr shape = *arithmetic;
    shape.computes_time = true;
    shape.wraps = false;
    return expr_make(model, shape);
}

Expr *expr_default_value(Model *model, const Type *type, Span span) {
    assert(!type->dependent);
    if (type->kind == TYPE_BOOL)
        return expr_bool(model, false, span);
    if (type->kind == TYPE_STRING)
        return expr_make(model, (Expr){.kind = EXPR_STRING, .span = span, .name = ""});
    if (!type_is_aggregate(type))
        return expr_integer(model, type_starts_off_zero(type) ? type->min : 0, span);
    ExprList parts = {0};
    if (type->kind == TYPE_ARRAY) {
        Expr *element = expr_default_value(model, type->element, span);
        for (int64_t index = type->index->min; index <= type->index->max; index++)
            VEC_PUSH(model->arena, parts, element);
    }
    FOR_EACH (Field, field, type->fields) {
        Expr *part = expr_default_value(model, field.type, span);
        VEC_PUSH(model->arena, parts, part);
    }
    return expr_make(model, (Expr){.kind = EXPR_LIST,
                                   .span = span,
                                   .type = type,
                                   .count = parts.count,
                                   .operands = parts.items});
}

bool expr_is_constant(const Expr *expr) {
    return expr->effects == 0;
}

bool expr_reads_clock(const Expr *expr) {
    return expr && (expr->effects & EFFECT_READS_CLOCK);
}

bool expr_has_rate(const Expr *expr) {
    for (size_t i = 0; expr_reads_clock(expr) && i < expr->count; i++)
        if (expr->kind == EXPR_RATE || expr_has_rate(expr->operands[i]))
            return true;
    return false;
}

bool expr_has_temporal(const Expr *expr) {
    for (size_t i = 0; expr && i < expr->count; i++)
        if (expr->kind == EXPR_TEMPORAL || expr_has_temporal(expr->operands[i]))
            return true;
    return false;
}

bool expr_mentions(const Expr *expr, const Variable *variable) {
    for (size_t i = 0; expr && i < expr->count; i++)
        if (expr_mentions(expr->operands[i], variable))
            return true;
    return expr && expr->kind == EXPR_VARIABLE && expr->variable == variable;
}

bool expr_writes(const Expr *expr) {
    return expr->effects & (EFFECT_WRITES_STATE | EFFECT_WRITES_LOCAL);
}

bool expr_is_assignment(const Expr *expr) {
    return expr->kind == EXPR_ASSIGN || (expr->kind == EXPR_UNARY && op_is_step(expr->op));
}

bool expr_names_storage(const Expr *expr) {
    return expr->kind == EXPR_VARIABLE || expr->kind == EXPR_MEMBER || expr->kind == EXPR_INDEX ||
           expr->kind == EXPR_FIELD;
}

bool expr_copies_clock(const Expr *expr) {
    return expr->kind == EXPR_ASSIGN && expr->op == OP_ASSIGN && expr->type->kind == TYPE_CLOCK &&
           expr->operands[1]->type->kind == TYPE_CLOCK && expr->operands[1]->kind != EXPR_ASSIGN;
}

Variable *expr_root_variable(const Expr *expr) {
    while (expr->kind == EXPR_INDEX || expr->kind == EXPR_FIELD)
        expr = expr->operands[0];
    return expr->kind == EXPR_VARIABLE || expr->kind == EXPR_MEMBER ? expr->variable : NULL;
}

static bool same_subject(const Expr *first, const Expr *second) {
    switch (first->kind) {
    case EXPR_INTEGER:
    case EXPR_FIELD:
        return first->integer == second->integer;
    case EXPR_REAL:
        return first->real == second->real;
    case EXPR_STRING:
    case EXPR_NAMED:
    case EXPR_NET_ATOM:
        return strcmp(first->name, second->name) == 0;
    case EXPR_VARIABLE:
    case EXPR_MEMBER:
    case EXPR_QUANTIFIER:
        return first->variable == second->variable;
    case EXPR_CALL:
    case EXPR_MEMBER_CALL:
        return first->function == second->function;
    case EXPR_BUILTIN:
        return first->builtin == second->builtin;
    case EXPR_PROCESS:
        return first->entry == second->entry;
    case EXPR_AT:
        return first->location == second->location;
    case EXPR_HAS_EDGE:
        return first->edge == second->edge && first->name == second->name;
    case EXPR_RUNNING:
    case EXPR_MAXIMAL:
        return first->count == 0 || first->action == second->action;
    case EXPR_TEMPORAL:
        return first->interval.given == second->interval.given &&
               first->interval.from == second->interval.from &&
               first->interval.to == second->interval.to;
    default:
        return true;
    }
}

bool expr_equal(const Expr *first, const Expr *second) {
    if (first == second || !first || !second)
        return first == second;
    if (first->kind != second->kind || first->op != second->op || first->count != second->count ||
        !same_subject(first, second))
        return false;
    for (size_t i = 0; i < first->count; i++)
        if (!expr_equal(first->operands[i], second->operands[i]))
            return false;
    return true;
}

void expr_visit(const Expr *expr, ExprVisitor *visit, void *data) {
    if (expr && visit(expr, data))
        for (size_t i = 0; i < expr->count; i++)
            expr_visit(expr->operands[i], visit, data);
}

Expr *expr_with_operands(Model *model, const Expr *expr, Expr **operands) {
    Expr shape = *expr;
    shape.operands = operands;
    if (expr->kind != EXPR_LIST && expr->kind != EXPR_NAMED && expr->count > 0)
        shape.type = NULL;
    return expr_make(model, shape);
}

Expr *expr_rewrite(Model *model, Expr *expr, ExprReplacer *replace, void *data) {
    if (!expr)
        return NULL;
    Expr **changed = NULL;
    for (size_t i = 0; i < expr->count; i++) {
        Expr *operand = expr_rewrite(model, expr->operands[i], replace, data);
        if (operand != expr->operands[i] && !changed)
            changed = arena_copy(model->arena, expr->operands, expr->count * sizeof(Expr *));
        if (changed)
            changed[i] = operand;
    }
    return replace(model, changed ? expr_with_operands(model, expr, changed) : expr, data);
}
