// Proves p --> q on the graph of the convex hulls, which has one node for each discrete state.
//
// A maximal path outside q that does not end takes some arcs for ever, and those are strongly
// connected. If time converges on it, none of them both needs a clock to exceed every assigned
// value and assigns that clock, since at least 1 passes between two such steps. If time diverges,
// none of them bounds a clock from above that none of them assigns (Herbreteau, Srivathsan and
// Walukiewicz, 2012). So the path stays at last among the hulls on the cycles that one of these
// rules leaves, and only there does a depth-first search have to look for it.
#ifndef DTAC_RUNTIME_SEARCH_HULL_CYCLES_H
#define DTAC_RUNTIME_SEARCH_HULL_CYCLES_H

#include "runtime/search/reach.h"

// The worker has completed a search by convex hulls as a side search, without symmetry, and `hulls`
// has all the nodes that it expanded. Their marks are overwritten. A result of false says nothing
// about the query. Otherwise `has_premise` tells whether p holds in some hull.
bool hull_cycles_prove(ReachWorker *worker, const CompiledQuery *query, const NodeList *hulls,
                       bool *has_premise);

#endif
