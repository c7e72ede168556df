// The sweep-line method for measures that may fall (Kristensen and Mailund, 2002), as a strategy of
// the forward search.
//
// States are expanded in the order of the model's progress measure, and those that the line has
// passed are freed. The target of a step that lowers the measure starts the next sweep, and its
// discrete state is kept for good. A freed state that is reached again is only explored again. So
// the search sees every state, and ends, whatever the measure is.
#ifndef DTAC_RUNTIME_SEARCH_SWEEP_LINE_H
#define DTAC_RUNTIME_SEARCH_SWEEP_LINE_H

#include "runtime/search/reach.h"

// The model must have a progress measure, and the order must be REACH_ANY_ORDER. Nodes are freed
// too, which loses their paths, once they take `path_bytes`.
void sweep_line_add(Reach *reach, int64_t path_bytes);

#endif
