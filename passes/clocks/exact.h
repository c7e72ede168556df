// The least colouring of a small graph, by branch and bound on Brélaz's DSATUR order (1979).
#ifndef DTAC_PASSES_CLOCKS_EXACT_H
#define DTAC_PASSES_CLOCKS_EXACT_H

#include <stddef.h>
#include <stdint.h>

enum { SMALL_GRAPH_VERTICES = 64 };

typedef struct SmallGraph {
    size_t count;
    uint64_t neighbours[SMALL_GRAPH_VERTICES];
    uint32_t colours[SMALL_GRAPH_VERTICES];
} SmallGraph;

// Looks for a colouring with fewer than `known` colours, and stops at `enough` or after `steps`.
// Returns the least number found, and sets `colours` if that is below `known`.
uint32_t small_graph_colour(SmallGraph *graph, uint32_t known, uint32_t enough, uint64_t steps);

#endif
