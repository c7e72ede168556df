// An explicit graph: what `dtac graph` builds, CTL is checked on, and diagrams are drawn from.
#ifndef DTAC_IR_GRAPH_H
#define DTAC_IR_GRAPH_H

#include "support/context.h"

typedef struct Arc {
    uint32_t target;
    uint32_t label; // its meaning is the builder's
} Arc;

// A named piece of a node's or arc's description: a key in JSON, a line in a diagram.
typedef void GraphFieldSink(void *sink, const char *key, const char *text);

typedef enum NodeStyle { NODE_PLAIN, NODE_INITIAL = 1 << 0, NODE_MARKED = 1 << 1 } NodeStyle;

// Nodes are numbered from 0, and their arcs stored in that order. Descriptions are made on
// demand, so a graph of millions costs eight bytes an arc. A zeroed Graph is empty.
typedef struct Graph {
    const char *name;
    uint32_t node_count;
    size_t arc_count;
    size_t *first_arc; // the arcs of node n are [first_arc[n], first_arc[n + 1])
    Arc *arcs;
    size_t node_capacity, arc_capacity;

    // Returns a set of NodeStyle.
    unsigned (*describe_node)(void *data, uint32_t node, GraphFieldSink *put, void *sink);
    // Returns whether the arc is a delay, which is drawn dashed.
    bool (*describe_arc)(void *data, uint32_t source, Arc arc, GraphFieldSink *put, void *sink);
    const char *marked_means; // the legend for NODE_MARKED, or NULL
    void *data;
} Graph;

// Adds the next node. Arcs added until the next call leave it, and may lead to nodes yet to come.
uint32_t graph_add_node(Graph *graph);
void graph_add_arc(Graph *graph, uint32_t target, uint32_t label);
void graph_free(Graph *graph);

#endif
