// Antecedent failure (Beatty and Bryant, 1994), the simplest kind of vacuity: a requirement whose
// premise holds in no reachable state is satisfied whatever else it says.
#ifndef DTAC_IR_PREMISE_H
#define DTAC_IR_PREMISE_H

#include "ir/model.h"

// Returns a state formula of the system such that the query is satisfied if the formula never
// holds, or NULL if the query has none. It is the p of `p --> q`, `A[] p imply q` and
// `AG (p imply q)`, with `exists` for each `forall` around it and `||` for each `&&`.
Expr *query_premise(Model *model, const Query *query);

#endif
