// Interval evaluation of one expression (Moore, "Interval Analysis", 1966), in which a variable
// stands for its declared range. It does not look at what the model assigns; ir/analysis/values.h
// does.
#ifndef DTAC_IR_EVAL_ESTIMATE_H
#define DTAC_IR_EVAL_ESTIMATE_H

#include "ir/eval/eval.h"
#include "ir/eval/int_range.h"

// Contains every value that `expr` takes without a fault in the evaluator's process, in any
// state and for any value of bound variables. For a clock or channel expression, it contains the
// numbers that the expression can denote. The range is never empty and fits in 32 bits. It is exact
// if `expr` reads only constants and parameters. The evaluator's fault is left as it was.
IntRange estimate_range(Evaluator *evaluator, const Expr *expr);
// Returns all channels of the variables in which the channel may lie, in the evaluator's process.
IntRange estimate_channel_array(Evaluator *evaluator, const Expr *channel);
// Returns the channels whose senders meet the fault of a receiving edge in the evaluator's state.
// That is its channel or, if that cannot be computed, its whole array. No fault may be raised.
IntRange estimate_channels_heard(Evaluator *evaluator, const Expr *channel);
// Whether the outermost operation of `expr` wraps, and the declared ranges do not rule out that its
// result differs from the exact one, in any process.
bool estimate_may_wrap(Model *model, const Expr *expr);

#endif
