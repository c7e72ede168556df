// Working out what an expression touches. Used by the constructors of ir/expr.h.
#ifndef DTAC_IR_EFFECTS_H
#define DTAC_IR_EFFECTS_H

#include "ir/declaration.h"

// The effects of a node that has its type, from those of its operands.
unsigned effects_of(const Expr *expr);

#endif
