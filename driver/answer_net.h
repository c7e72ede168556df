// Queries on a net, on one of its configurations, or on each.
#ifndef DTAC_DRIVER_ANSWER_NET_H
#define DTAC_DRIVER_ANSWER_NET_H

#include "backends/checker/runtime/options.h"
#include "backends/checker/runtime/result.h"
#include "ir/model.h"

// The model is at STAGE_AUTOMATA or later. Sets the verdict, the counts and, if one is wanted, the
// trace. A fault always comes with its trace.
void answer_net(Model *model, const Query *query, const CheckOptions *options, CheckResult *result);

#endif
