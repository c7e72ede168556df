// A path through a BackwardGraph from the initial state, which is extended step by step. It knows
// the exact zone that it has reached, so it can be steered by sets that were computed backwards: a
// step is added only if some run along the path so far can take it.
#ifndef DTAC_RUNTIME_BACKWARD_TRAIL_H
#define DTAC_RUNTIME_BACKWARD_TRAIL_H

#include "runtime/backward/fixpoints.h"

// A delay, and then perhaps an arc. Each federation is one zone.
typedef struct TrailStep {
    uint32_t node, arc;    // the arc may be BACKWARD_NONE
    Federation start, end; // of the delay
    Federation reached;    // the part of `start` that the path so far leads to
    bool may_delay;
    bool starts_clock; // the further clock is set to 0 after it
} TrailStep;

typedef struct Trail {
    BackwardGraph *graph;
    LIST(TrailStep) steps;
    uint32_t node;
    Federation at; // one zone: where runs along the path end
    Zone zone, spare;
    NumberList origins;
} Trail;

Trail trail_new(BackwardGraph *graph);
void trail_free(Trail *trail);

// If some runs end within `set`, this keeps only those that end in one of its zones, and returns
// true. The next step that is added holds the path to that.
bool trail_narrow(Trail *trail, const Federation *set);
// Adds a step that takes no time. The further clock is 0 after it if `has_clock` is set, and is
// otherwise dropped. `arc` is BACKWARD_NONE or a faulty arc.
void trail_mark(Trail *trail, bool has_clock, uint32_t arc);
// Adds a delay that ends in `good` without touching `bad`, and then the arc unless that is
// BACKWARD_NONE. The arc must be enabled in `good`. Returns false, and adds nothing, if no run
// along the path can do so.
bool trail_advance(Trail *trail, const Federation *good, const GraphStates *bad, uint32_t arc);
// Replaces the path by the trail's. The further clock is the network's spare one.
void trail_write(const Trail *trail, PathEnd end, SymbolicPath *path);

#endif
