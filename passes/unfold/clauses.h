// When two edges are the same apart from their ends.
#ifndef DTAC_PASSES_UNFOLD_CLAUSES_H
#define DTAC_PASSES_UNFOLD_CLAUSES_H

#include "ir/model.h"

// Text that is equal for two edges exactly when their clauses are, whatever the label, the
// spelling and the order of clauses and conjuncts. It also tells how many targets there are.
const char *clauses_key(Arena *arena, Model *model, const Edge *edge);

#endif
