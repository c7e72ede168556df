// The operators and built-in functions of the expression language.
#ifndef DTAC_IR_OPERATOR_H
#define DTAC_IR_OPERATOR_H

#include <stdbool.h>
#include <stdint.h>

// Name, spelling and precedence; a higher precedence binds more tightly.
// clang-format off
#define OPERATORS(X)                                                                               \
    X(NONE, "", 0)                                                                                 \
    X(EX, "EX", 1) X(AX, "AX", 1) X(EF, "EF", 1) X(AF, "AF", 1) X(EG, "EG", 1) X(AG, "AG", 1)      \
    X(EU, "E", 17) X(AU, "A", 17)                                                                  \
    X(NEXT, "X", 17) X(EVENTUALLY, "<>", 17) X(ALWAYS, "[]", 17)                                   \
    X(UNTIL, "U", 17) X(RELEASE, "R", 17)                                                          \
    X(FORALL, "forall", 1) X(EXISTS, "exists", 1) X(SUM, "sum", 1)                                 \
    X(ASSIGN, "=", 2)                                                                              \
    X(OR, "||", 4) X(XOR, "xor", 4) X(IMPLY, "imply", 4)                                           \
    X(AND, "&&", 5)                                                                                \
    X(BIT_OR, "|", 6) X(BIT_XOR, "^", 7) X(BIT_AND, "&", 8)                                        \
    X(EQ, "==", 9) X(NE, "!=", 9)                                                                  \
    X(LT, "<", 10) X(LE, "<=", 10) X(GE, ">=", 10) X(GT, ">", 10)                                  \
    X(MIN, "<?", 11) X(MAX, ">?", 11)                                                              \
    X(SHIFT_LEFT, "<<", 12) X(SHIFT_RIGHT, ">>", 12)                                               \
    X(ADD, "+", 13) X(SUB, "-", 13)                                                                \
    X(MUL, "*", 14) X(DIV, "/", 14) X(MOD, "%", 14)                                                \
    X(POWER, "**", 15)                                                                             \
    X(NOT, "!", 16) X(NEGATE, "-", 16)                                                             \
    X(PRE_INCREMENT, "++", 16) X(PRE_DECREMENT, "--", 16)                                          \
    X(POST_INCREMENT, "++", 17) X(POST_DECREMENT, "--", 17)
// clang-format on

enum { PRECEDENCE_CONDITIONAL = 3, PRECEDENCE_POSTFIX = 17 };

typedef enum Op {
#define X(name, spelling, precedence) OP_##name,
    OPERATORS(X)
#undef X
} Op;

const char *op_spelling(Op op);
int op_precedence(Op op);
bool op_is_comparison(Op op);
// Whether it is one of OP_NEXT .. OP_RELEASE, which speak of a single run.
bool op_is_mitl(Op op);
// Whether it is ++ or --, in prefix or postfix form.
bool op_is_step(Op op);
// These take a comparison, and return the one for swapped operands and the one for its negation.
Op op_mirrored(Op op);
Op op_negated(Op op);
// Whether the comparison holds of two numbers, given anything with the sign of their difference.
static inline bool op_holds(Op op, int64_t difference) {
    if (difference == 0)
        return op == OP_EQ || op == OP_LE || op == OP_GE;
    return op == OP_NE ||
           (difference < 0 ? op == OP_LT || op == OP_LE : op == OP_GT || op == OP_GE);
}

typedef enum BuiltinResult {
    RESULT_DOUBLE,
    RESULT_INT,
    RESULT_BOOL,
    RESULT_RANDOM, // a double drawn at random
} BuiltinResult;

// Name, number of arguments and result. Arguments are doubles, but for `abs` and the second of
// `ldexp`.
// clang-format off
#define BUILTINS(X)                                                                                \
    X(abs, 1, INT) X(fabs, 1, DOUBLE) X(fmod, 2, DOUBLE) X(fma, 3, DOUBLE) X(fmax, 2, DOUBLE)      \
    X(fmin, 2, DOUBLE) X(fdim, 2, DOUBLE) X(exp, 1, DOUBLE) X(exp2, 1, DOUBLE)                     \
    X(expm1, 1, DOUBLE) X(ln, 1, DOUBLE) X(log, 1, DOUBLE) X(log10, 1, DOUBLE)                     \
    X(log2, 1, DOUBLE) X(log1p, 1, DOUBLE) X(pow, 2, DOUBLE) X(sqrt, 1, DOUBLE)                    \
    X(cbrt, 1, DOUBLE) X(hypot, 2, DOUBLE) X(sin, 1, DOUBLE) X(cos, 1, DOUBLE) X(tan, 1, DOUBLE)   \
    X(asin, 1, DOUBLE) X(acos, 1, DOUBLE) X(atan, 1, DOUBLE) X(atan2, 2, DOUBLE)                   \
    X(sinh, 1, DOUBLE) X(cosh, 1, DOUBLE) X(tanh, 1, DOUBLE) X(asinh, 1, DOUBLE)                   \
    X(acosh, 1, DOUBLE) X(atanh, 1, DOUBLE) X(erf, 1, DOUBLE) X(erfc, 1, DOUBLE)                   \
    X(tgamma, 1, DOUBLE) X(lgamma, 1, DOUBLE) X(ceil, 1, DOUBLE) X(floor, 1, DOUBLE)               \
    X(trunc, 1, DOUBLE) X(round, 1, DOUBLE) X(fint, 1, INT) X(ldexp, 2, DOUBLE) X(ilogb, 1, INT)   \
    X(logb, 1, DOUBLE) X(nextafter, 2, DOUBLE) X(copysign, 2, DOUBLE) X(fpclassify, 1, INT)        \
    X(isfinite, 1, BOOL) X(isinf, 1, BOOL) X(isnan, 1, BOOL) X(isnormal, 1, BOOL)                  \
    X(signbit, 1, BOOL) X(isunordered, 1, BOOL) X(random, 1, RANDOM) X(random_arcsine, 2, RANDOM)  \
    X(random_beta, 2, RANDOM) X(random_gamma, 2, RANDOM) X(random_normal, 2, RANDOM)               \
    X(random_poisson, 1, RANDOM) X(random_tri, 3, RANDOM) X(random_weibull, 2, RANDOM)
// clang-format on

typedef enum Builtin {
#define X(name, arity, result) BUILTIN_##name,
    BUILTINS(X)
#undef X
        BUILTIN_COUNT
} Builtin;

typedef struct BuiltinInfo {
    const char *name;
    unsigned arity;
    BuiltinResult result;
} BuiltinInfo;

const BuiltinInfo *builtin_info(Builtin builtin);

#endif
