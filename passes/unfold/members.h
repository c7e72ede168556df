// Moving an expression from inside an automaton into a query.
#ifndef DTAC_PASSES_UNFOLD_MEMBERS_H
#define DTAC_PASSES_UNFOLD_MEMBERS_H

#include "ir/model.h"

// `expr` as a query reads it for `process`, an EXPR_PROCESS: `cfg == 1` becomes `P.cfg == 1`.
Expr *expr_for_process(Model *model, Expr *expr, Expr *process);

#endif
