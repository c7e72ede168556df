// The canonical form of clock comparisons. Used by the constructors of ir/expr.h.
#ifndef DTAC_IR_CLOCK_ATOM_H
#define DTAC_IR_CLOCK_ATOM_H

#include "ir/expr.h"

// The equivalent `x ~ e` or `x - y ~ e` of a comparison that has one; else `expr` itself.
Expr *clock_atom_normalize(Model *model, Expr *expr);

#endif
