// The zone graph with ticks, on which the growth of one clock is studied. The spare clock t gets a
// tick transition, which resets it once a period has passed.
//
// A path of this graph follows one value. So it has a node for each node of the zone graph and each
// clock whose value the studied clock may get, and an arc leads to the clock that holds the value
// after the step. A step that overwrites the value has no arc.
#ifndef DTAC_RUNTIME_SEARCH_TICK_GRAPH_H
#define DTAC_RUNTIME_SEARCH_TICK_GRAPH_H

#include "runtime/search/context.h"
#include "runtime/search/measure.h"

typedef struct TickArc {
    uint32_t target;
    bool ticks;
} TickArc;

typedef struct TickNode {
    size_t first_arc, arc_end;
    // The studied clock holds the value, and the query's predicate can be true.
    bool meets_goal;
    size_t first_phase, phase_end; // the values of t for which that is so, if ticks are punctual
} TickNode;

typedef struct TickGraph {
    int64_t period;
    bool is_complete; // otherwise some nodes lack their arcs
    LIST(TickNode) nodes;
    LIST(TickArc) arcs;
    LIST(GridRange) phases;
    // With punctual ticks: the nodes that follow a reset of t when the value equals the period.
    LIST(uint32_t) starts;
} TickGraph;

// A tick has the guard t == period if it is `punctual`, and otherwise t >= period. This expands at
// most `budget` nodes of the zone graph. The model must have no stopwatch.
TickGraph tick_graph_build(SearchContext *context, const CompiledQuery *query, int32_t clock,
                           bool punctual, uint64_t budget);
void tick_graph_free(TickGraph *graph);

#endif
