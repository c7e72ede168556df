// Answers E[], A<> and --> by searching the zone graph for a maximal path (Behrmann, Larsen and
// Rasmussen, 2005).
//
//   E[] p    holds iff a maximal path from the initial state stays within p.
//   A<> p    holds iff no such path stays within not p.
//   p --> q  holds iff no maximal path within not q starts in a reachable state that satisfies p.
//
// For p --> q, a reachability search finds the states that satisfy p and starts a lasso search from
// each. lasso_nonzeno.h and lasso_overrun.h have the searches for `assume nonzeno` and `within`.
#ifndef DTAC_RUNTIME_SEARCH_LIVENESS_H
#define DTAC_RUNTIME_SEARCH_LIVENESS_H

#include "runtime/search/context.h"

// Sets the task's result.
void liveness_answer(SearchContext *context, QueryTask task);

#endif
