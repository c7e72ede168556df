// The search for a maximal path that is not Zeno: a delay that never ends, a deadlock, or a lasso
// on which time diverges. It finds the strongly connected components of the zone graph on the fly
// (Couvreur, 1999), and decides most of them from their arcs alone.
//
// - Time diverges on a cycle that assigns a clock and also waits for it to pass every assigned
//   value.
// - It does not on a cycle that bounds a clock from above and never assigns it (Herbreteau,
//   Srivathsan and Walukiewicz, 2012), nor on one that allows no delay.
// - By the same authors, it does on any other cycle that has no zero check.
//
// Only from a component that these leave open does it use the strongly non-Zeno construction
// (Tripakis, Yovine and Bouajjani, 2005), which can multiply the zones. There a transition may also
// tick: it then needs the spare clock to be at least 1, and resets it. The first rule applies to
// that clock.
#ifndef DTAC_RUNTIME_SEARCH_LASSO_NONZENO_H
#define DTAC_RUNTIME_SEARCH_LASSO_NONZENO_H

#include "runtime/search/lasso_dfs.h"

// From now on `lasso_search_from` runs this search, which `lasso_free` frees. The abstraction must
// give the spare clock an L of 1 and no U.
void lasso_nonzeno_attach(LassoSearch *lasso);

#endif
