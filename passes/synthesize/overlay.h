// Laying scenarios over each other, which gives the slides' time-annotated graph.
#ifndef DTAC_PASSES_SYNTHESIZE_OVERLAY_H
#define DTAC_PASSES_SYNTHESIZE_OVERLAY_H

#include "passes/synthesize/routes.h"

typedef struct Node Node;
typedef VEC(Node *) NodeList;

// A location to be.
struct Node {
    size_t index; // in the order made
    const Location *mode;
    size_t rank;           // among the nodes of its mode, from 0
    NodeList predecessors; // but for returns to the initial node
    size_t visited;        // by which search for ancestors
};

// An edge to be, with the event that first took it.
typedef struct Link {
    const Node *source, *target;
    const RouteStep *step;
} Link;

typedef struct Overlay {
    NodeList nodes; // the initial one first
    VEC(Link) links;
} Overlay;

// Reports overlapping guards and scenarios that never get a turn, and then returns false.
bool overlay_routes(Context *context, Arena *arena, const Modes *modes, const Route *routes,
                    Overlay *overlay);

#endif
