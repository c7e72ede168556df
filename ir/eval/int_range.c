#include "ir/eval/int_range.h"

#include <assert.h>

static int64_t least(int64_t first, int64_t second) {
    return first < second ? first : second;
}

static int64_t most(int64_t first, int64_t second) {
    return first > second ? first : second;
}

IntRange int_range_join(IntRange first, IntRange second) {
    if (int_range_is_empty(first) || int_range_is_empty(second))
        return int_range_is_empty(first) ? second : first;
    return (IntRange){least(first.min, second.min), most(first.max, second.max)};
}

IntRange int_range_meet(IntRange first, IntRange second) {
    return (IntRange){most(first.min, second.min), least(first.max, second.max)};
}

bool int_range_within(IntRange inner, IntRange outer) {
    return int_range_is_empty(inner) || (inner.min >= outer.min && inner.max <= outer.max);
}

bool int_range_has(IntRange range, int64_t value) {
    return range.min <= value && value <= range.max;
}

bool int_range_is_empty(IntRange range) {
    return range.min > range.max;
}

static IntRange spanning(int64_t first, int64_t second, int64_t third, int64_t fourth) {
    return (IntRange){least(least(first, second), least(third, fourth)),
                      most(most(first, second), most(third, fourth))};
}

static IntRange product(IntRange left, IntRange right) {
    return spanning(left.min * right.min, left.min * right.max, left.max * right.min,
                    left.max * right.max);
}

int64_t int_range_magnitude(IntRange range) {
    return most(-range.min, range.max);
}

static IntRange quotient(IntRange left, IntRange right) {
    if (int_range_has(right, 0))
        return (IntRange){left.min < 0 || right.min < 0 ? -int_range_magnitude(left) : 0,
                          int_range_magnitude(left)};
    return spanning(left.min / right.min, left.min / right.max, left.max / right.min,
                    left.max / right.max);
}

static IntRange remainder_of(IntRange left, IntRange right) {
    int64_t largest = most(int_range_magnitude(right) - 1, 0);
    if (left.min == left.max && right.min == right.max && right.min)
        return (IntRange){left.min % right.min, left.min % right.min};
    return (IntRange){most(least(left.min, 0), -largest), least(most(left.max, 0), largest)};
}

static IntRange shifted(Op op, IntRange left, IntRange right) {
    IntRange count = int_range_meet(right, (IntRange){0, 31});
    if (int_range_is_empty(count))
        return left;
    if (op == OP_SHIFT_LEFT)
        return product(left, (IntRange){INT64_C(1) << count.min, INT64_C(1) << count.max});
    return spanning(left.min >> count.min, left.min >> count.max, left.max >> count.min,
                    left.max >> count.max);
}

static IntRange bitwise(Op op, IntRange left, IntRange right) {
    if (op == OP_BIT_AND && (left.min >= 0 || right.min >= 0))
        return (IntRange){
            0, least(left.min >= 0 ? left.max : INT32_MAX, right.min >= 0 ? right.max : INT32_MAX)};
    if (left.min < 0 || right.min < 0)
        return INT_RANGE_INT32;
    int64_t ones = 0;
    while (ones < most(left.max, right.max))
        ones = 2 * ones + 1;
    return (IntRange){0, ones};
}

static IntRange compared(Op op, IntRange left, IntRange right) {
    bool may_be_less = left.min < right.max;
    bool may_be_greater = left.max > right.min;
    bool may_be_equal = !int_range_is_empty(int_range_meet(left, right));
    bool if_less = op == OP_LT || op == OP_LE || op == OP_NE;
    bool if_equal = op == OP_LE || op == OP_GE || op == OP_EQ;
    bool if_greater = op == OP_GT || op == OP_GE || op == OP_NE;
    bool may_hold =
        (may_be_less && if_less) || (may_be_equal && if_equal) || (may_be_greater && if_greater);
    bool may_fail =
        (may_be_less && !if_less) || (may_be_equal && !if_equal) || (may_be_greater && !if_greater);
    return (IntRange){!may_fail, may_hold};
}

IntRange int_range_apply(Op op, IntRange left, IntRange right) {
    assert(!int_range_is_empty(left) && !int_range_is_empty(right));
    switch (op) {
    case OP_ADD:
        return (IntRange){left.min + right.min, left.max + right.max};
    case OP_SUB:
        return (IntRange){left.min - right.max, left.max - right.min};
    case OP_MUL:
        return product(left, right);
    case OP_DIV:
        return quotient(left, right);
    case OP_MOD:
        return remainder_of(left, right);
    case OP_MIN:
        return (IntRange){least(left.min, right.min), least(left.max, right.max)};
    case OP_MAX:
        return (IntRange){most(left.min, right.min), most(left.max, right.max)};
    case OP_SHIFT_LEFT:
    case OP_SHIFT_RIGHT:
        return shifted(op, left, right);
    case OP_BIT_AND:
    case OP_BIT_OR:
    case OP_BIT_XOR:
        return bitwise(op, left, right);
    default:
        return op_is_comparison(op) ? compared(op, left, right) : (IntRange){INT64_MIN, INT64_MAX};
    }
}

int32_t int_wrapped(int64_t value) {
    int64_t low = (int64_t)((uint64_t)value & UINT32_MAX);
    return (int32_t)(low > INT32_MAX ? low - (INT64_C(1) << 32) : low);
}

IntRange int_range_narrow(IntRange exact, bool wraps) {
    if (!wraps || int_range_within(exact, INT_RANGE_INT32))
        return int_range_meet(exact, INT_RANGE_INT32);
    IntRange wrapped = {int_wrapped(exact.min), int_wrapped(exact.max)};
    bool is_one_piece =
        (uint64_t)exact.max - (uint64_t)exact.min <= UINT32_MAX && wrapped.min <= wrapped.max;
    return is_one_piece ? wrapped : INT_RANGE_INT32;
}
