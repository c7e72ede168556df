// A `modes` block: a mode graph and the scenarios that the synthesize pass superimposes on it.
//
// The front end checks names and types:
//   - no two modes and no two scenarios share a name, nor does a mode share one with a parameter
//     or declaration of the block; exactly one mode is initial and at most one is final;
//   - every mode that an edge, `from`, `to` or `since` names is declared, anywhere in the block;
//   - an edge has `on`, may have `select`, `sync`, `do` and a `when` without clocks, checked as
//     an automaton's, and nothing else;
//   - a guard is a conjunction of `since(m) ~ bound`, either way round, with ~ not `!=`;
//   - no event of a forbidden scenario has a deadline.
// The pass checks the rest: one edge per mode and event, events that the graph allows, `to`,
// dominance, overlapping guards, and scenarios that are empty or never get a turn.
//
// Locations exist only after the pass. So in a query any `P.name` that is not a parameter or
// declaration of the block is an EXPR_NAMED of type bool, whose span is what an error should
// show; the pass resolves it to a mode or a location, or reports it. `P.since(m)` is an
// EXPR_NAMED of type clock, with the name of a declared mode.
#ifndef DTAC_IR_MODES_H
#define DTAC_IR_MODES_H

#include "ir/walk.h"

enum { LIMIT_FORBIDDEN_EVENTS = 1000 }; // in one scenario

// `since(mode) ~ bound`; the front end turns `3 < since(m)` round.
typedef struct SinceBound {
    Span span;
    Location *mode;
    Op op;       // OP_LT, OP_LE, OP_EQ, OP_GE or OP_GT
    Expr *bound; // an integer or double that reads only constants and parameters
} SinceBound;
typedef VEC(SinceBound) SinceBoundList;

typedef struct TimedEvent {
    Name name; // as in `Edge.event`; the front end does not look it up
    Span span; // starts at the name
    SinceBoundList guard;
    Deadline deadline; // never DEADLINE_WHEN
} TimedEvent;

typedef struct Scenario {
    Name name;
    Span span; // of the name
    Comments comments;
    bool forbidden; // it adds nothing to the automaton, and has no `to`
    Location *from, *to;
    Span to_span;
    VEC(TimedEvent) events;
} Scenario;

// The graph is made of locations and edges that are in no automaton's lists. Its name is that of
// the automaton that holds it, as are its parameters and declarations, if it has any.
typedef struct Modes {
    LocationList modes; // with name, span, comments, rate, and the index in this list
    Location *initial;
    Location *final; // may be NULL
    EdgeList edges;  // without branches, actions or deadlines
    VEC(Scenario *) scenarios;
} Modes;

// Visits the rates of the modes, the edges, and the bounds of the scenarios.
void walk_modes(Modes *modes, SlotVisitor *visit, void *data);

#endif
