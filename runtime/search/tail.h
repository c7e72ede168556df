// Decides whether an unbounded clock takes every value from some value on, over the reachable
// states that satisfy a predicate.
//
// With punctual ticks (tick_graph.h), let N(k) be the nodes that a start reaches with k - 1 ticks.
// In them the clock is k periods plus t. Each N(k + 1) is determined by N(k), so the sequence ends
// in a cycle, which Brent's algorithm finds. Either every set of the cycle has all values of t
// within a period, or a gap returns for ever.
#ifndef DTAC_RUNTIME_SEARCH_TAIL_H
#define DTAC_RUNTIME_SEARCH_TAIL_H

#include "runtime/search/context.h"

typedef enum TailKind { TAIL_UNKNOWN, TAIL_IS_WHOLE, TAIL_HAS_GAPS } TailKind;

typedef struct Tail {
    TailKind kind;
    int64_t from; // of a whole one: this value and all above it are taken
} Tail;

// The work is in proportion to `budget`, a number of zones. The model must have no stopwatch.
Tail tail_decide(SearchContext *context, const CompiledQuery *query, int32_t clock,
                 uint64_t budget);

#endif
