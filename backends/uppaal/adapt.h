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

#endif
