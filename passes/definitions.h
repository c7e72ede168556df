// Finds the expressions that initialise constants. Unlike the evaluated values, they keep decimal
// literals exact.
#ifndef DTAC_PASSES_DEFINITIONS_H
#define DTAC_PASSES_DEFINITIONS_H

#include "ir/model.h"

// Returns the initialiser of a constant, or of a fixed element or field of one. Otherwise it
// returns NULL.
Expr *definition_of(Model *model, const Expr *expr);

// Appends every initialiser and argument that the storage may stand for, when its value depends on
// the process or on an index. Returns false if it is not constant, or if the definitions are nested
// too deeply.
bool definition_candidates(Model *model, Arena *arena, Expr *storage, ExprList *definitions);

#endif
