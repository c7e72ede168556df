// A lowering may add steps that the user's model does not have, and `deadlock` can see those.
#ifndef DTAC_PASSES_SILENT_STEPS_H
#define DTAC_PASSES_SILENT_STEPS_H

#include "ir/query.h"

// Whether such steps leave the answer to a symbolic query as it was.
bool query_survives_silent_steps(const Query *query);

#endif
