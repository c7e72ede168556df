// Rewrites what UPPAAL would refuse, or would not check symbolically, into an equivalent that it
// takes.
#ifndef DTAC_BACKENDS_UPPAAL_ADAPT_H
#define DTAC_BACKENDS_UPPAAL_ADAPT_H

#include "ir/model.h"

// Does all of it. A second call changes nothing.
void uppaal_adapt(Model *model);

// Scaling leaves a decimal of a table or a parameter as a double that is rounded where it is used.
// This gives such a constant a twin that holds the whole numbers.
void uppaal_add_scaled_twins(Model *model);
// UPPAAL starts every variable at 0. This writes out the first values that the printer cannot, and
// warns where no initialiser can say them.
void uppaal_add_first_values(Model *model);
// UPPAAL has no `within`. This turns `p --> q within T` into `p && z == 0 --> q && z <= T`, where
// any step may reset z, unless p reads a clock. No step is added or disabled, so every other query
// keeps its answer.
void uppaal_add_response_clock(Model *model);

#endif
