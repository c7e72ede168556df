// Whether a model depends on arithmetic that wraps around.
#ifndef DTAC_IR_EVAL_WRAPPING_H
#define DTAC_IR_EVAL_WRAPPING_H

#include "ir/model.h"

// Returns false only if the model and its queries mean the same when overflow is a fault.
bool wrapping_may_happen(Model *model);

#endif
