// What is known of the way to a node, when merging or the sweep line may have taken its path.
//
// Each valuation of a merged zone lies in one of the zones that it was made of. So a search without
// merging that keeps to the discrete states of a node's ancestors finds what the node holds.
#ifndef DTAC_RUNTIME_SEARCH_ANCESTRY_H
#define DTAC_RUNTIME_SEARCH_ANCESTRY_H

#include "runtime/search/reach.h"

// Returns whether the origins lead back to the initial state along one path. NULL has such a path.
bool ancestry_is_path(const StateNode *node);

// Returns a set that has the discrete states of the node and of all its ancestors, and may have a
// few more. No origin among those may be forgotten. Release it with `free`.
uint64_t *ancestry_discrete_states(const StateNode *node);
// Keeps the search to the states of such a set, which must outlive it. Add this strategy after any
// that rewrites states.
void ancestry_confine(Reach *reach, uint64_t *states);

#endif
