// What becomes of the edges that the user wrote when rules are unfolded. Edges with the same ends
// and clauses become one, and an edge between a rule's variables becomes one for each match.
#ifndef DTAC_PASSES_UNFOLD_INSTANCES_H
#define DTAC_PASSES_UNFOLD_INSTANCES_H

#include "ir/model.h"

typedef struct EdgeInstances {
    const Edge *written;
    EdgeList instances; // with the `number` and the ends that they will have; may be none
} EdgeInstances;
typedef VEC(EdgeInstances) EdgeInstancesList;

// Lists the edges of an automaton at STAGE_AUTOMATA, and then those that only its rules add. The
// edges must be numbered. Past a limit it records a refusal.
EdgeInstancesList unfold_edge_instances(Model *model, Automaton *automaton);

#endif
