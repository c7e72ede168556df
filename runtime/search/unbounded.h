// Decides whether a clock is unbounded over the reachable states that satisfy a predicate. It uses
// the strongly non-Zeno construction (Tripakis, Yovine and Bouajjani, 2005) and Tarjan's algorithm
// for strongly connected components.
//
// The clock is unbounded iff the graph of tick_graph.h has a cycle with a tick, from which the
// predicate is reachable. Every round of such a cycle can be run and takes a period. Conversely, a
// long enough run ticks more often than the graph has nodes.
#ifndef DTAC_RUNTIME_SEARCH_UNBOUNDED_H
#define DTAC_RUNTIME_SEARCH_UNBOUNDED_H

#include "runtime/search/context.h"

typedef enum Boundedness { BOUNDEDNESS_UNKNOWN, CLOCK_IS_BOUNDED, CLOCK_IS_UNBOUNDED } Boundedness;

// Expands at most `budget` nodes, and returns BOUNDEDNESS_UNKNOWN if they do not decide it. The
// model must have no stopwatch.
Boundedness unbounded_decide(SearchContext *context, const CompiledQuery *query, int32_t clock,
                             uint64_t budget);

#endif
