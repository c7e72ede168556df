#include "passes/decimal.h"

#include "ir/eval.h"
#include "ir/limits.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

// In lowest terms. A denominator of 0 means that the value is not known exactly.
typedef struct Ratio {
    int64_t numerator, denominator;
} Ratio;

static const Ratio INEXACT = {0, 0};

static int64_t common_divisor(int64_t first, int64_t second) {
    return second == 0 ? llabs(first) : common_divisor(second, first % second);
}

// Both terms stay below 2^31, so that two ratios can be combined in 64 bits.
static Ratio ratio(int64_t numerator, int64_t denominator) {
    if (denominator == 0)
        return INEXACT;
    int64_t divisor = common_divisor(numerator, denominator) * (denominator < 0 ? -1 : 1);
    Ratio result = {numerator / divisor, denominator / divisor};
    bool small = llabs(result.numerator) <= INT32_MAX && result.denominator <= LIMIT_TIME_SCALE;
    return small ? result : INEXACT;
}

// The shortest decimal that reads as this double, which is the one that was written.
static Ratio literal_ratio(double value) {
    for (int64_t power = 1; power <= LIMIT_TIME_SCALE && fabs(value) <= INT32_MAX; power *= 10) {
        double whole = round(value * (double)power);
        if (whole / (double)power == value)
            return ratio((int64_t)whole, power);
    }
    return INEXACT;
}

// What a constant, or a fixed element or field of one, was initialised with.
static Expr *definition_of(Model *model, const Expr *expr) {
    if (expr->kind == EXPR_VARIABLE || (expr->kind == EXPR_MEMBER && expr->variable->value))
        return expr->variable->is_const && expr->variable->scope != SCOPE_PARAMETER &&
                       (expr->variable->value || expr->variable->scope == SCOPE_AUTOMATON)
                   ? expr->variable->initializer
                   : NULL;
    if (expr->kind != EXPR_INDEX && expr->kind != EXPR_FIELD)
        return NULL;
    const Expr *list = definition_of(model, expr->operands[0]);
    const Type *whole = expr->operands[0]->type;
    int32_t position = expr->integer;
    if (!list || list->kind != EXPR_LIST || whole->dependent ||
        (expr->kind == EXPR_INDEX && !eval_try_constant(model, expr->operands[1], &position)))
        return NULL;
    int64_t offset = (int64_t)position - (expr->kind == EXPR_INDEX ? whole->index->min : 0);
    return offset >= 0 && (size_t)offset < list->count ? list->operands[offset] : NULL;
}

static Ratio combine(Op op, Ratio left, Ratio right) {
    int64_t across = left.denominator * right.denominator;
    int64_t first = left.numerator * right.denominator, second = right.numerator * left.denominator;
    if (across == 0)
        return INEXACT;
    switch (op) {
    case OP_ADD:
        return ratio(first + second, across);
    case OP_SUB:
        return ratio(first - second, across);
    case OP_MUL:
        return ratio(left.numerator * right.numerator, across);
    case OP_DIV:
        return ratio(first, second);
    case OP_MIN:
        return first < second ? left : right;
    case OP_MAX:
        return first > second ? left : right;
    default:
        return INEXACT;
    }
}

// `budget` bounds the nodes visited, since constants that are defined by others can double them.
static Ratio value_within(Model *model, const Expr *expr, int *budget) {
    int32_t integer = 0;
    if (--*budget < 0)
        return INEXACT;
    if (!type_is_real(expr->type))
        return eval_try_constant(model, expr, &integer) ? ratio(integer, 1) : INEXACT;
    if (expr->kind == EXPR_REAL)
        return literal_ratio(expr->real);
    if (expr->kind == EXPR_UNARY && expr->op == OP_NEGATE)
        return combine(OP_SUB, ratio(0, 1), value_within(model, expr->operands[0], budget));
    if (expr->kind == EXPR_BINARY) {
        Ratio left = value_within(model, expr->operands[0], budget);
        return combine(expr->op, left, value_within(model, expr->operands[1], budget));
    }
    const Expr *definition = definition_of(model, expr);
    return definition ? value_within(model, definition, budget) : INEXACT;
}

static Ratio constant_value(Model *model, const Expr *expr) {
    return expr_is_constant(expr) ? value_within(model, expr, &(int){LIMIT_NESTING}) : INEXACT;
}

static int64_t bounded_product(int64_t first, int64_t second) {
    return first * second <= LIMIT_TIME_SCALE ? first * second : 0;
}

int64_t decimal_common(int64_t first, int64_t second) {
    return first && second ? bounded_product(first / common_divisor(first, second), second) : 0;
}

static bool distributes(const Expr *expr) {
    return expr->op == OP_ADD || expr->op == OP_SUB || expr->op == OP_MIN || expr->op == OP_MAX ||
           expr->op == OP_NEGATE;
}

static int64_t denominator_within(Model *model, const Expr *expr, int *budget) {
    if (!type_is_real(expr->type))
        return 1;
    Ratio value = constant_value(model, expr);
    if (value.denominator || expr->kind == EXPR_ASSIGN || --*budget < 0)
        return value.denominator;
    const Expr *definition = definition_of(model, expr);
    if (definition)
        return denominator_within(model, definition, budget);
    bool arithmetic = distributes(expr) || expr->op == OP_MUL || expr->op == OP_DIV;
    if (expr->kind != EXPR_CONDITIONAL && !arithmetic)
        return 0;
    const Expr *last = expr->operands[expr->count - 1];
    int64_t first =
        denominator_within(model, expr->operands[expr->kind == EXPR_CONDITIONAL], budget);
    if (expr->op == OP_DIV)
        return bounded_product(first, llabs(constant_value(model, last).numerator));
    int64_t second = expr->count > 1 ? denominator_within(model, last, budget) : first;
    return expr->op == OP_MUL ? bounded_product(first, second) : decimal_common(first, second);
}

int64_t decimal_denominator(Model *model, const Expr *expr) {
    return denominator_within(model, expr, &(int){LIMIT_NESTING});
}

static Expr *whole_number(Model *model, int64_t value, Span span) {
    return llabs(value) <= LIMIT_CLOCK_CONSTANT ? expr_integer(model, (int32_t)value, span) : NULL;
}

static Expr *times(Model *model, Expr *left, Expr *right) {
    if (!left || !right)
        return NULL;
    if (right->kind == EXPR_INTEGER && right->integer == 1)
        return left;
    if (left->kind == EXPR_INTEGER && right->kind == EXPR_INTEGER)
        return whole_number(model, (int64_t)left->integer * right->integer, left->span);
    return expr_binary(model, OP_MUL, left, right);
}

static Expr *scaled_operands(Model *model, const Expr *expr, int64_t factor) {
    Expr *operands[3] = {expr->operands[0]};
    for (size_t i = expr->kind == EXPR_CONDITIONAL; i < expr->count; i++) {
        operands[i] = decimal_scaled(model, expr->operands[i], factor);
        if (!operands[i])
            return NULL;
    }
    return expr_with_operands(model, expr, operands);
}

Expr *decimal_scaled(Model *model, Expr *expr, int64_t factor) {
    Ratio value = constant_value(model, expr);
    Expr *number =
        value.denominator
            ? whole_number(model, value.numerator * (factor / value.denominator), expr->span)
            : NULL;
    if (value.denominator && (!number || type_is_real(expr->type)))
        return number;
    // A named integer keeps its name, for the reader of the export.
    if (!type_is_real(expr->type))
        return times(model, expr, whole_number(model, factor, expr->span));
    Expr *definition = definition_of(model, expr);
    if (definition)
        return decimal_scaled(model, definition, factor);
    if (expr->op != OP_MUL && expr->op != OP_DIV)
        return scaled_operands(model, expr, factor);
    Expr *left = expr->operands[0], *right = expr->operands[1];
    int64_t share = decimal_denominator(model, left);
    Ratio divisor = constant_value(model, right);
    if (share == 0 || (expr->op == OP_DIV && divisor.numerator == 0))
        return NULL;
    Expr *rest = expr->op == OP_MUL
                     ? decimal_scaled(model, right, factor / share)
                     : whole_number(model, factor / share / divisor.numerator * divisor.denominator,
                                    right->span);
    return times(model, decimal_scaled(model, left, share), rest);
}
