// Operators and built-in functions on numbers. A check is left out where ranges rule its fault
// out.
#include "backends/checker/emit/internal.h"

#include "runtime/model/compare.h"

#include <assert.h>
#include <string.h>

static Operand infix(Emitter *emitter, IntRange range, Op op, Operand left, Operand right) {
    Operand result =
        operand_int(emitter, range, "(%s %s %s)", left.text, op_spelling(op), right.text);
    return operand_around(emitter, result, left, right);
}

static bool is_exactly(Operand operand, int64_t value) {
    return operand_is_literal(operand) && operand.range.min == value;
}

Operand emit_offset_operation(Emitter *emitter, Op op, Operand left, Operand right) {
    assert(!left.real && !right.real);
    int64_t neutral = op == OP_MUL || op == OP_DIV;
    if (op != OP_MOD && is_exactly(right, neutral))
        return left;
    if ((op == OP_ADD || op == OP_MUL) && is_exactly(left, neutral))
        return right;
    IntRange range = int_range_meet(int_range_apply(op, left.range, right.range), INT_RANGE_INT32);
    Operand result = infix(emitter, range, op, left, right);
    result.stable |= left.stable && right.stable;
    return result;
}

static Operand chosen_extreme(Emitter *emitter, Op op, Operand left, Operand right) {
    left = emit_materialize(emitter, left);
    right = emit_materialize(emitter, right);
    const char *text = emit_text(emitter, "(%s %c %s ? %s : %s)", left.text,
                                 op == OP_MIN ? '<' : '>', right.text, left.text, right.text);
    Operand result =
        left.real || right.real
            ? operand_real(emitter, "%s", text)
            : operand_int(emitter, int_range_apply(op, left.range, right.range), "%s", text);
    return operand_around(emitter, result, left, right);
}

static FaultOrigin overflow_at(bool computes_time, Span span) {
    return (FaultOrigin){computes_time ? FAULT_TIME_OVERFLOW : FAULT_OVERFLOW, span, NULL, NULL};
}

// Computes `wide`, a long long. If that does not fit in 32 bits, it wraps or faults.
static Operand narrowed(Emitter *emitter, const char *wide, IntRange range, const Expr *origin) {
    if (origin->wraps || int_range_within(range, INT_RANGE_INT32))
        return emit_materialize(
            emitter, operand_int(emitter, int_range_narrow(range, true), "(int)(%s)", wide));
    const char *name = emit_new_name(emitter);
    emit_line(emitter, "long long %s = %s;", name, wide);
    emit_fault(emitter, emit_text(emitter, "%s != (int)%s", name, name),
               overflow_at(origin->computes_time, origin->span));
    Operand result =
        operand_int(emitter, int_range_meet(range, INT_RANGE_INT32), "((int)%s)", name);
    result.stable = true;
    return result;
}

static Operand checked_divisor(Emitter *emitter, Operand divisor, Span span) {
    if (!int_range_has(divisor.range, 0))
        return divisor;
    divisor = emit_materialize(emitter, divisor);
    emit_fault(emitter, emit_text(emitter, "%s == 0", divisor.text),
               (FaultOrigin){FAULT_DIVISION, span, NULL, NULL});
    return operand_is_literal(divisor) ? operand_literal(emitter, 1) : divisor;
}

static Operand checked_right(Emitter *emitter, Op op, Operand right, Span span) {
    bool is_power = op == OP_POWER;
    if (op == OP_DIV || op == OP_MOD)
        return checked_divisor(emitter, right, span);
    if (!is_power && op != OP_SHIFT_LEFT && op != OP_SHIFT_RIGHT)
        return right;
    return emit_check(emitter, right, operand_literal(emitter, 0),
                      operand_literal(emitter, is_power ? INT32_MAX : 31),
                      (FaultOrigin){is_power ? FAULT_EXPONENT : FAULT_SHIFT, span, NULL, NULL});
}

Operand emit_int_operation(Emitter *emitter, const Expr *origin, Op op, Operand left,
                           Operand right) {
    assert(!left.real && !right.real);
    if (op == OP_MIN || op == OP_MAX)
        return chosen_extreme(emitter, op, left, right);
    right = checked_right(emitter, op, right, origin->span);
    IntRange range = int_range_apply(op, left.range, right.range);
    if (op == OP_POWER)
        return narrowed(emitter,
                        emit_text(emitter, "model_%spower(%s, %s)", origin->wraps ? "wrapped_" : "",
                                  left.text, right.text),
                        range, origin);
    if (op == OP_SHIFT_LEFT)
        return narrowed(emitter, emit_text(emitter, "%s * (1LL << %s)", left.text, right.text),
                        range, origin);
    // In C even the remainder of the least int by -1 is undefined.
    bool traps = op == OP_MOD && left.range.min == INT32_MIN && int_range_has(right.range, -1);
    if (int_range_within(range, INT_RANGE_INT32) && !traps)
        return infix(emitter, range, op, left, right);
    return narrowed(
        emitter, emit_text(emitter, "(long long)%s %s %s", left.text, op_spelling(op), right.text),
        range, origin);
}

static Operand real_power(Emitter *emitter, Operand base, Operand exponent) {
    static const char *const twos[] = {"2", "((double)2)", "0x1p+1"};
    for (size_t i = 0; i < COUNT_OF(twos); i++)
        if (strcmp(exponent.text, twos[i]) == 0)
            return operand_real(emitter, "model_square(%s)", base.text);
    return operand_real(emitter, "__builtin_pow(model_opaque(%s), model_opaque(%s))", base.text,
                        exponent.text);
}

Operand emit_real_operation(Emitter *emitter, Op op, Operand left, Operand right, Span span) {
    if (op == OP_MIN || op == OP_MAX)
        return chosen_extreme(emitter, op, left, right);
    if (op == OP_DIV)
        right = checked_divisor(emitter, right, span);
    else if (op != OP_ADD && op != OP_SUB && op != OP_MUL && op != OP_POWER)
        return emit_refuse(emitter, span, "'%s' cannot be applied to doubles", op_spelling(op));
    Operand result = op == OP_POWER ? real_power(emitter, left, right)
                                    : operand_real(emitter, "((double)%s %s %s)", left.text,
                                                   op_spelling(op), right.text);
    return operand_around(emitter, result, left, right);
}

// The operator becomes a constant, so that guards which differ in it can share their code.
static Operand general_comparison(Emitter *emitter, Op op, Operand left, Operand right) {
    static const int ways[] = {[OP_LT] = MODEL_LESS,
                               [OP_LE] = MODEL_LESS | MODEL_EQUAL,
                               [OP_EQ] = MODEL_EQUAL,
                               [OP_NE] = MODEL_LESS | MODEL_GREATER,
                               [OP_GE] = MODEL_GREATER | MODEL_EQUAL,
                               [OP_GT] = MODEL_GREATER};
    Operand result = operand_int(emitter, int_range_apply(op, left.range, right.range),
                                 "model_compare(%s, %s, %d)", left.text, right.text, ways[op]);
    return operand_around(emitter, result, left, right);
}

Operand emit_comparison(Emitter *emitter, Op op, Operand left, Operand right) {
    assert(op_is_comparison(op));
    bool real = left.real || right.real;
    if (!real && !emitter->function && unit_shares_code(emitter->generator->unit))
        return general_comparison(emitter, op, left, right);
    return infix(emitter, real ? INT_RANGE_BOOL : int_range_apply(op, left.range, right.range), op,
                 left, right);
}

Operand emit_truth(Emitter *emitter, Operand value) {
    if (!value.real && int_range_within(value.range, INT_RANGE_BOOL))
        return value;
    return emit_comparison(emitter, OP_NE, value, operand_literal(emitter, 0));
}

Operand emit_not(Emitter *emitter, Operand truth) {
    IntRange range = {1 - truth.range.max, 1 - truth.range.min};
    return operand_around(emitter, operand_int(emitter, range, "(!%s)", truth.text), truth,
                          (Operand){0});
}

Operand emit_truncated(Emitter *emitter, Operand real, Span span) {
    if (!real.real)
        return real;
    real = emit_materialize(emitter, real);
    emit_fault(
        emitter,
        emit_text(emitter, "!(%s > -2147483649.0 && %s < 2147483648.0)", real.text, real.text),
        overflow_at(emitter->computes_time, span));
    return operand_int(emitter, INT_RANGE_INT32, "((int)%s)", real.text);
}

static Operand integer_abs(Emitter *emitter, const Expr *call) {
    Operand value = emit_materialize(emitter, emit_int(emitter, call->operands[0]));
    Operand negated = emit_int_operation(emitter, call, OP_SUB, operand_literal(emitter, 0), value);
    Operand result = chosen_extreme(emitter, OP_MAX, value, negated);
    bool stays_negative = call->wraps && value.range.min == INT32_MIN;
    if (!stays_negative && result.range.min < 0 && result.range.max > 0)
        result.range.min = 0;
    return result;
}

static const char *c_function(Builtin builtin) {
    switch (builtin) {
    case BUILTIN_abs:
        return "fabs";
    case BUILTIN_ln:
        return "log";
    case BUILTIN_log:
        return "log10";
    case BUILTIN_fint:
        return "trunc";
    case BUILTIN_isunordered:
        return "isnan";
    default:
        return builtin_info(builtin)->name;
    }
}

// IEEE 754 does not fix the last bit of these functions.
static bool is_approximated(const char *name) {
    static const char *const parts[] = {"sin", "cos",   "tan",  "exp",  "log",
                                        "erf", "gamma", "cbrt", "hypot"};
    for (size_t i = 0; i < COUNT_OF(parts); i++)
        if (strstr(name, parts[i]))
            return true;
    return false;
}

// The numbers of the classes are those of glibc, as UPPAAL's constants have them.
static Operand library_call(Emitter *emitter, const Expr *call, const Operand *arguments) {
    if (call->count == 2 && call->builtin == BUILTIN_pow)
        return real_power(emitter, arguments[0], arguments[1]);
    Buffer list = {0};
    for (size_t i = 0; i < call->count; i++)
        if (call->builtin == BUILTIN_ldexp && i == 1)
            buffer_printf(&list, ", (int)__builtin_fmax(__builtin_fmin(%s, 1e9), -1e9)",
                          arguments[i].text);
        else if (is_approximated(c_function(call->builtin)))
            buffer_printf(&list, "%smodel_opaque(%s)", i ? ", " : "", arguments[i].text);
        else
            buffer_printf(&list, "%s%s", i ? ", " : "", arguments[i].text);
    const char *text =
        emit_text(emitter, "__builtin_%s(%s%s)", c_function(call->builtin),
                  call->builtin == BUILTIN_fpclassify ? "0, 1, 4, 3, 2, " : "", buffer_text(&list));
    buffer_free(&list);
    if (builtin_info(call->builtin)->result == RESULT_BOOL)
        return operand_int(emitter, INT_RANGE_BOOL, "(%s != 0)", text);
    return operand_real(emitter, "((double)%s)", text);
}

Operand emit_builtin(Emitter *emitter, const Expr *call) {
    assert(call->kind == EXPR_BUILTIN);
    if (call->builtin == BUILTIN_abs && !type_is_real(call->operands[0]->type))
        return integer_abs(emitter, call);
    const ClockStyle *style = emitter->generator->clocks;
    bool is_random = builtin_info(call->builtin)->result == RESULT_RANDOM;
    if (is_random && !style->draw)
        return emit_refuse(
            emitter, call->span,
            "a random number decides what happens, so only statistical queries apply");
    Operand arguments[3] = {0};
    for (size_t i = 0; i < call->count; i++)
        arguments[i] = emit_materialize(emitter, emit_real(emitter, call->operands[i]));
    Operand result =
        is_random ? style->draw(emitter, call, arguments) : library_call(emitter, call, arguments);
    if (call->type->kind == TYPE_DOUBLE)
        return result;
    emitter->computes_time = call->computes_time;
    result = emit_truncated(emitter, result, call->span);
    emitter->computes_time = false;
    return result;
}
