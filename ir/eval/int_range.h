// Interval arithmetic on integers (Moore, "Interval Analysis", 1966). Operands have 32 bits and
// results have 64, so a result shows whether the operation can overflow.
#ifndef DTAC_IR_EVAL_INT_RANGE_H
#define DTAC_IR_EVAL_INT_RANGE_H

#include "ir/operator.h"

#include <stdint.h>

// The integers from min to max, both included. It is empty if min > max.
typedef struct IntRange {
    int64_t min, max;
} IntRange;

#define INT_RANGE_INT32 ((IntRange){INT32_MIN, INT32_MAX})
#define INT_RANGE_BOOL ((IntRange){0, 1})
#define INT_RANGE_EMPTY ((IntRange){INT64_MAX, INT64_MIN})

// The convex hull and the intersection.
IntRange int_range_join(IntRange first, IntRange second);
IntRange int_range_meet(IntRange first, IntRange second);
bool int_range_within(IntRange inner, IntRange outer);
bool int_range_has(IntRange range, int64_t value);
bool int_range_is_empty(IntRange range);
// The largest absolute value in a range that is not empty.
int64_t int_range_magnitude(IntRange range);

// Contains every result of a binary operator, except those of a division by zero or of a shift
// count outside 0..31. The operands must not be empty. For `**` and the logical operators it
// returns all 64-bit integers.
IntRange int_range_apply(Op op, IntRange left, IntRange right);

// The 32-bit integer that is congruent to `value` modulo 2^32.
int32_t int_wrapped(int64_t value);
// Contains the 32-bit results of an operation whose exact results lie in `exact`: all of them
// wrapped if it `wraps`, and otherwise those that fit. Only then may it be empty.
IntRange int_range_narrow(IntRange exact, bool wraps);

#endif
