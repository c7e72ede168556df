// Operators and built-in functions on numbers.
#include "ir/eval/int_range.h"
#include "ir/eval/internal.h"

#include <math.h>

// Stops as soon as the result is past 32 bits.
static int64_t power(int64_t base, int64_t exponent) {
    if (base >= -1 && base <= 1 && exponent > 2)
        exponent = 2 - exponent % 2;
    int64_t result = 1;
    for (; exponent > 0 && result >= INT32_MIN && result <= INT32_MAX; exponent--)
        result *= base;
    return result;
}

static int32_t wrapped_power(int64_t base, int64_t exponent) {
    if (exponent == 0)
        return 1;
    int64_t root = wrapped_power(base, exponent / 2), square = int_wrapped(root * root);
    return int_wrapped(exponent % 2 ? square * base : square);
}

static int64_t exact_result(Op op, int64_t left, int64_t right) {
    switch (op) {
    case OP_ADD:
        return left + right;
    case OP_SUB:
        return left - right;
    case OP_MUL:
        return left * right;
    case OP_DIV:
        return left / right;
    case OP_MOD:
        return left % right;
    case OP_POWER:
        return power(left, right);
    case OP_SHIFT_LEFT:
        return left * ((int64_t)1 << right);
    case OP_SHIFT_RIGHT:
        return left < 0 ? ~(~left >> right) : left >> right;
    case OP_BIT_AND:
        return left & right;
    case OP_BIT_OR:
        return left | right;
    case OP_BIT_XOR:
        return left ^ right;
    case OP_MIN:
        return left < right ? left : right;
    default:
        return left > right ? left : right;
    }
}

int32_t eval_integer_operation(Evaluator *evaluator, Op op, int64_t left, int64_t right,
                               const Expr *origin) {
    Span span = origin->span;
    if ((op == OP_DIV || op == OP_MOD) && right == 0)
        eval_raise_fault(evaluator, span, "division by zero");
    if ((op == OP_SHIFT_LEFT || op == OP_SHIFT_RIGHT) && (right < 0 || right > 31))
        eval_raise_fault(evaluator, span, "the shift count %d is outside 0..31", (int)right);
    if (op == OP_POWER && right < 0)
        eval_raise_fault(evaluator, span, "the exponent %d is negative", (int)right);
    if (origin->wraps && op == OP_POWER)
        return wrapped_power(left, right);
    int64_t result = exact_result(op, left, right);
    if (origin->wraps)
        return int_wrapped(result);
    if (result < INT32_MIN || result > INT32_MAX)
        eval_raise_fault(evaluator, span, "overflow: %d %s %d does not fit in 32 bits", (int)left,
                         op_spelling(op), (int)right);
    return (int32_t)result;
}

double eval_double_operation(Evaluator *evaluator, Op op, double left, double right, Span span) {
    if (op == OP_DIV && right == 0)
        eval_raise_fault(evaluator, span, "division by zero");
    if (eval_is_unknown(left) || eval_is_unknown(right))
        return eval_is_unknown(left) ? left : right;
    switch (op) {
    case OP_ADD:
        return left + right;
    case OP_SUB:
        return left - right;
    case OP_MUL:
        return left * right;
    case OP_DIV:
        return left / right;
    case OP_POWER:
        return pow(left, right);
    case OP_MIN:
        return left < right ? left : right;
    case OP_MAX:
        return left > right ? left : right;
    default:
        eval_raise_unsupported(evaluator, span, "this operator on doubles");
    }
}

static double (*const of_one[BUILTIN_COUNT])(double) = {
    [BUILTIN_abs] = fabs,      [BUILTIN_fabs] = fabs,   [BUILTIN_exp] = exp,
    [BUILTIN_exp2] = exp2,     [BUILTIN_expm1] = expm1, [BUILTIN_ln] = log,
    [BUILTIN_log] = log10,     [BUILTIN_log10] = log10, [BUILTIN_log2] = log2,
    [BUILTIN_log1p] = log1p,   [BUILTIN_sqrt] = sqrt,   [BUILTIN_cbrt] = cbrt,
    [BUILTIN_sin] = sin,       [BUILTIN_cos] = cos,     [BUILTIN_tan] = tan,
    [BUILTIN_asin] = asin,     [BUILTIN_acos] = acos,   [BUILTIN_atan] = atan,
    [BUILTIN_sinh] = sinh,     [BUILTIN_cosh] = cosh,   [BUILTIN_tanh] = tanh,
    [BUILTIN_asinh] = asinh,   [BUILTIN_acosh] = acosh, [BUILTIN_atanh] = atanh,
    [BUILTIN_erf] = erf,       [BUILTIN_erfc] = erfc,   [BUILTIN_tgamma] = tgamma,
    [BUILTIN_lgamma] = lgamma, [BUILTIN_ceil] = ceil,   [BUILTIN_floor] = floor,
    [BUILTIN_trunc] = trunc,   [BUILTIN_round] = round, [BUILTIN_fint] = trunc,
    [BUILTIN_logb] = logb,
};

static double (*const of_two[BUILTIN_COUNT])(double, double) = {
    [BUILTIN_fmod] = fmod,         [BUILTIN_fmax] = fmax,
    [BUILTIN_fmin] = fmin,         [BUILTIN_fdim] = fdim,
    [BUILTIN_pow] = pow,           [BUILTIN_hypot] = hypot,
    [BUILTIN_atan2] = atan2,       [BUILTIN_nextafter] = nextafter,
    [BUILTIN_copysign] = copysign,
};

static double drawn(Evaluator *evaluator, const Expr *call, const double arguments[3]) {
    const RealHooks *reals = &evaluator->reals;
    double value = 0;
    if (!reals->draw || !reals->draw(reals->data, call, arguments, &value)) {
        if (!evaluator->partial)
            eval_raise_unsupported(evaluator, call->span, "a random number");
        return eval_unknown_double(0);
    }
    if (isnan(value))
        eval_raise_fault(evaluator, call->span, "these arguments describe no distribution");
    return value;
}

double eval_builtin(Evaluator *evaluator, const Expr *call) {
    double argument[3] = {0};
    for (size_t i = 0; i < call->count; i++)
        argument[i] = eval_double_of(evaluator, call->operands[i]);
    for (size_t i = 0; i < call->count; i++)
        if (eval_is_unknown(argument[i]))
            return argument[i];
    if (of_one[call->builtin])
        return of_one[call->builtin](argument[0]);
    if (of_two[call->builtin])
        return of_two[call->builtin](argument[0], argument[1]);
    switch (call->builtin) {
    case BUILTIN_fma:
        return fma(argument[0], argument[1], argument[2]);
    case BUILTIN_ldexp:
        return ldexp(argument[0], (int)fmax(fmin(argument[1], INT32_MAX), INT32_MIN));
    case BUILTIN_ilogb:
        return ilogb(argument[0]);
    case BUILTIN_fpclassify:
        return fpclassify(argument[0]);
    case BUILTIN_isfinite:
        return isfinite(argument[0]) != 0;
    case BUILTIN_isinf:
        return isinf(argument[0]) != 0;
    case BUILTIN_isnan:
    case BUILTIN_isunordered:
        return isnan(argument[0]) != 0;
    case BUILTIN_isnormal:
        return isnormal(argument[0]) != 0;
    case BUILTIN_signbit:
        return signbit(argument[0]) != 0;
    default:
        return drawn(evaluator, call, argument);
    }
}
