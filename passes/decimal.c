#include "passes/decimal.h"

#include "ir/eval/eval.h"
#include "ir/limits.h"
#include "passes/definitions.h"
#include "support/base/rational.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

// A denominator of 0 means that the value is not known exactly.
static const Rational INEXACT = {0, 0};

// Both terms stay below 2^31, so that two fractions can be combined in 64 bits.
static Rational small_rational(int64_t numerator, int64_t denominator) {
    Rational result = rational(numerator, denominator);
    bool small = llabs(result.numerator) <= INT32_MAX && result.denominator <= LIMIT_TIME_SCALE;
    return small && rational_fits(result) ? result : INEXACT;
}

// The shortest decimal that reads as this double, which is the one that was written.
static Rational literal_value(double value) {
    for (int64_t power = 1; power <= LIMIT_TIME_SCALE && fabs(value) <= INT32_MAX; power *= 10) {
        double whole = round(value * (double)power);
        if (whole / (double)power == value)
            return small_rational((int64_t)whole, power);
    }
    return INEXACT;
}

static Rational combine(Op op, Rational left, Rational right) {
    int64_t across = left.denominator * right.denominator;
    int64_t first = left.numerator * right.denominator, second = right.numerator * left.denominator;
    if (across == 0)
        return INEXACT;
    switch (op) {
    case OP_ADD:
        return small_rational(first + second, across);
    case OP_SUB:
        return small_rational(first - second, across);
    case OP_MUL:
        return small_rational(left.numerator * right.numerator, across);
    case OP_DIV:
        return small_rational(first, second);
    case OP_MIN:
        return first < second ? left : right;
    case OP_MAX:
        return first > second ? left : right;
    default:
        return INEXACT;
    }
}

// `budget` bounds the nodes visited, since constants that are defined by others can double them.
static Rational value_within(Model *model, const Expr *expr, int *budget) {
    int32_t integer = 0;
    if (--*budget < 0)
        return INEXACT;
    if (!type_is_real(expr->type))
        return eval_try_constant(model, expr, &integer) ? small_rational(integer, 1) : INEXACT;
    if (expr->kind == EXPR_REAL)
        return literal_value(expr->real);
    if (expr->kind == EXPR_UNARY && expr->op == OP_NEGATE)
        return combine(OP_SUB, small_rational(0, 1),
                       value_within(model, expr->operands[0], budget));
    if (expr->kind == EXPR_BINARY) {
        Rational left = value_within(model, expr->operands[0], budget);
        return combine(expr->op, left, value_within(model, expr->operands[1], budget));
    }
    const Expr *definition = definition_of(model, expr);
    return definition ? value_within(model, definition, budget) : INEXACT;
}

static Rational constant_value(Model *model, const Expr *expr) {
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

static int64_t denominator_within(Model *model, Expr *expr, int *budget);

static int64_t stored_denominator(Model *model, Expr *storage, int *budget) {
    Arena scratch = {0};
    ExprList definitions = {0};
    int64_t common = definition_candidates(model, &scratch, storage, &definitions);
    FOR_EACH (Expr *, definition, definitions)
        common = common ? decimal_common(common, denominator_within(model, definition, budget)) : 0;
    arena_free(&scratch);
    return common;
}

static int64_t denominator_within(Model *model, Expr *expr, int *budget) {
    if (!type_is_real(expr->type))
        return 1;
    Rational value = constant_value(model, expr);
    if (value.denominator || expr->kind == EXPR_ASSIGN || --*budget < 0)
        return value.denominator;
    if (expr_names_storage(expr))
        return stored_denominator(model, expr, budget);
    bool arithmetic = distributes(expr) || expr->op == OP_MUL || expr->op == OP_DIV;
    if (expr->kind != EXPR_CONDITIONAL && !arithmetic)
        return 0;
    Expr *last = expr->operands[expr->count - 1];
    int64_t first =
        denominator_within(model, expr->operands[expr->kind == EXPR_CONDITIONAL], budget);
    if (expr->op == OP_DIV)
        return bounded_product(first, llabs(constant_value(model, last).numerator));
    int64_t second = expr->count > 1 ? denominator_within(model, last, budget) : first;
    return expr->op == OP_MUL ? bounded_product(first, second) : decimal_common(first, second);
}

int64_t decimal_denominator(Model *model, Expr *expr) {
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
    return expr_as_time(model, expr_binary(model, OP_MUL, left, right));
}

static Expr *scaled_operands(Model *model, const Expr *expr, int64_t factor) {
    Expr *operands[3] = {expr->operands[0]};
    for (size_t i = expr->kind == EXPR_CONDITIONAL; i < expr->count; i++) {
        operands[i] = decimal_scaled(model, expr->operands[i], factor);
        if (!operands[i])
            return NULL;
    }
    return expr_as_time(model, expr_with_operands(model, expr, operands));
}

static Expr *apply_builtin(Model *model, Builtin builtin, Expr *argument) {
    return expr_make(model, (Expr){.kind = EXPR_BUILTIN,
                                   .span = argument->span,
                                   .builtin = builtin,
                                   .computes_time = true,
                                   .count = 1,
                                   .operands = &argument});
}

// Of the scaled values that some storage may hold.
typedef struct Extremes {
    int64_t least, greatest;
    bool complete; // none is left out for depending on a parameter
} Extremes;

static Extremes scaled_extremes(Model *model, Expr *storage, int64_t factor) {
    Arena scratch = {0};
    ExprList definitions = {0};
    bool known = definition_candidates(model, &scratch, storage, &definitions);
    Extremes extremes = {.complete = known};
    FOR_EACH (Expr *, definition, definitions) {
        Rational value = constant_value(model, definition);
        int64_t scaled = value.denominator ? value.numerator * (factor / value.denominator) : 0;
        extremes.complete = extremes.complete && value.denominator;
        extremes.least = scaled < extremes.least ? scaled : extremes.least;
        extremes.greatest = scaled > extremes.greatest ? scaled : extremes.greatest;
    }
    arena_free(&scratch);
    return extremes;
}

// Each value that it may have becomes whole, so rounding removes only the error of the double.
// Where an index varies, the range is spelled out: clocks get their ceilings from it.
static Expr *scaled_storage(Model *model, Expr *storage, int64_t factor) {
    Extremes extremes = scaled_extremes(model, storage, factor);
    Expr *least = whole_number(model, extremes.least, storage->span);
    Expr *greatest = whole_number(model, extremes.greatest, storage->span);
    if (!least || !greatest)
        return NULL;
    Expr *product =
        expr_binary(model, OP_MUL, storage, expr_real(model, (double)factor, storage->span));
    Expr *whole = apply_builtin(model, BUILTIN_fint, apply_builtin(model, BUILTIN_round, product));
    bool varies = storage->effects & ~(unsigned)EFFECT_READS_PARAMETER;
    return varies && extremes.complete
               ? expr_binary(model, OP_MIN, expr_binary(model, OP_MAX, whole, least), greatest)
               : whole;
}

Expr *decimal_scaled(Model *model, Expr *expr, int64_t factor) {
    Rational value = constant_value(model, expr);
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
    if (expr_names_storage(expr))
        return scaled_storage(model, expr, factor);
    if (expr->op != OP_MUL && expr->op != OP_DIV)
        return scaled_operands(model, expr, factor);
    Expr *left = expr->operands[0], *right = expr->operands[1];
    int64_t share = decimal_denominator(model, left);
    Rational divisor = constant_value(model, right);
    if (share == 0 || (expr->op == OP_DIV && divisor.numerator == 0))
        return NULL;
    Expr *rest = expr->op == OP_MUL
                     ? decimal_scaled(model, right, factor / share)
                     : whole_number(model, factor / share / divisor.numerator * divisor.denominator,
                                    right->span);
    return times(model, decimal_scaled(model, left, share), rest);
}
