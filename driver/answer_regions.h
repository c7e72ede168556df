// Queries `on regions`.
#ifndef DTAC_DRIVER_ANSWER_REGIONS_H
#define DTAC_DRIVER_ANSWER_REGIONS_H

#include "backends/checker/runtime/options.h"
#include "backends/checker/runtime/result.h"
#include "ir/model.h"

// The model is at STAGE_DEADLINES. Sets the verdict, the counts and, if one is wanted, the trace.
void answer_regions(Model *model, const Query *query, const CheckOptions *options,
                    CheckResult *result);

#endif
