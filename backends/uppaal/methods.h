// Finds what keeps UPPAAL from using one of its methods on a model that it has read.
#ifndef DTAC_BACKENDS_UPPAAL_METHODS_H
#define DTAC_BACKENDS_UPPAAL_METHODS_H

#include "ir/model.h"

// Each warns at the query if the model rules out its kind, and says where.
void uppaal_warn_of_symbolic(const Model *model, const Query *query);
void uppaal_warn_of_game(const Model *model, const Query *query);

#endif
