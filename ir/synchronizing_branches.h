// UPPAAL lets a branch synchronise, and takes it in one step with the edge into its branch point.
// Only an edge synchronises here, so such an edge is split into parts: one edge for each branch.
#ifndef DTAC_IR_SYNCHRONIZING_BRANCHES_H
#define DTAC_IR_SYNCHRONIZING_BRANCHES_H

#include "ir/model.h"

// Returns the parts of an edge that does not synchronise itself, or no edge if none of its branches
// does. Each part has one branch, whose channel it takes over, and whose selects follow its own.
EdgeList edge_split_by_branch(Model *model, const Edge *edge);

// Whether both are parts of one edge.
bool edge_parts_belong_together(const Edge *one, const Edge *other);

// Returns the automaton's edges as UPPAAL has them, with the parts of each edge joined again. The
// automaton stays as it is.
EdgeList automaton_joined_edges(Model *model, const Automaton *automaton);

// Returns why the query has no exact answer on the model's parts, or NULL.
const char *edge_parts_obstacle(const Model *model, const Query *query);

#endif
