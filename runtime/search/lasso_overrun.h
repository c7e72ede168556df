// The search for an overrun of `p --> q within T`: a path from p that stays outside q for the whole
// of T, and on which more time can then pass. That is reachability, with the spare clock reset at
// the premise. The clock is compared only from below, so a later value subsumes an earlier one.
//
// Under `assume nonzeno` an overrun counts only if it can be continued to a maximal path that is
// not Zeno.
#ifndef DTAC_RUNTIME_SEARCH_LASSO_OVERRUN_H
#define DTAC_RUNTIME_SEARCH_LASSO_OVERRUN_H

#include "runtime/search/lasso_dfs.h"

// From now on `lasso_search_from` runs this search, which `lasso_free` frees. Its finding ends with
// PATH_REACHES. The abstraction must give the spare clock an L of T and no U. `continued` is NULL,
// or the abstraction in which to look for the continuation, as lasso_nonzeno.h needs it.
void lasso_overrun_attach(LassoSearch *lasso, int64_t limit, const Abstraction *continued);

#endif
