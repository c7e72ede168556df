// Exact arithmetic on expressions with decimal literals, for scaling time.
#ifndef DTAC_PASSES_DECIMAL_H
#define DTAC_PASSES_DECIMAL_H

#include "ir/model.h"

// A factor that makes every value of `expr` whole, or 0 if none is known: it reads a double that
// varies, calls a function, or needs more than LIMIT_TIME_SCALE.
int64_t decimal_denominator(Model *model, Expr *expr);
// The least common multiple of two such factors; 0 if either is, or past the limit.
int64_t decimal_common(int64_t first, int64_t second);
// `expr * factor` as an integer expression, for a multiple of its denominator. NULL if a constant
// in it would pass LIMIT_CLOCK_CONSTANT.
Expr *decimal_scaled(Model *model, Expr *expr, int64_t factor);

#endif
