#include "ir/operator.h"

#include <assert.h>

static const struct {
    const char *spelling;
    int precedence;
} operators[] = {
#define X(name, spelling, precedence) {spelling, precedence},
    OPERATORS(X)
#undef X
};

static const BuiltinInfo builtins[] = {
#define X(name, arity, result) {#name, arity, RESULT_##result},
    BUILTINS(X)
#undef X
};

const char *op_spelling(Op op) {
    return operators[op].spelling;
}

int op_precedence(Op op) {
    return operators[op].precedence;
}

bool op_is_comparison(Op op) {
    return op >= OP_EQ && op <= OP_GT;
}

bool op_is_mitl(Op op) {
    return op >= OP_NEXT && op <= OP_RELEASE;
}

bool op_is_step(Op op) {
    return op >= OP_PRE_INCREMENT && op <= OP_POST_DECREMENT;
}

Op op_mirrored(Op op) {
    assert(op_is_comparison(op));
    static const Op mirrored[] = {[OP_EQ] = OP_EQ, [OP_NE] = OP_NE, [OP_LT] = OP_GT,
                                  [OP_LE] = OP_GE, [OP_GE] = OP_LE, [OP_GT] = OP_LT};
    return mirrored[op];
}

Op op_negated(Op op) {
    assert(op_is_comparison(op));
    static const Op negated[] = {[OP_EQ] = OP_NE, [OP_NE] = OP_EQ, [OP_LT] = OP_GE,
                                 [OP_LE] = OP_GT, [OP_GE] = OP_LT, [OP_GT] = OP_LE};
    return negated[op];
}

const BuiltinInfo *builtin_info(Builtin builtin) {
    assert(builtin < BUILTIN_COUNT);
    return &builtins[builtin];
}
