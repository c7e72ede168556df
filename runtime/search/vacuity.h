// Antecedent failure (Beatty and Bryant, 1994): `p --> q` holds vacuously if p never does.
#ifndef DTAC_RUNTIME_SEARCH_VACUITY_H
#define DTAC_RUNTIME_SEARCH_VACUITY_H

#include "runtime/search/context.h"

// If the task is a satisfied `-->` whose search has left `premise` open, this searches for the
// premise in what is left of the limits. Nothing else in the result changes.
void vacuity_decide(const SearchContext *context, QueryTask task);

#endif
