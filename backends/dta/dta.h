// The .dta back end: a model at STAGE_CORE as text that reads back to the same model.
#ifndef DTAC_BACKENDS_DTA_DTA_H
#define DTAC_BACKENDS_DTA_DTA_H

#include "ir/model.h"

// Comments are kept. A query that the lowered model cannot answer becomes a comment, with a
// warning. On false, the reason is in the model's context.
bool dta_write(Model *model, Buffer *out);

#endif
