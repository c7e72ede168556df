// Two side searches that can only find witnesses, as a strategy of a reachability search whose data
// is a GoalSet: walks on concrete clock values (walk_search.h), and a search of the zones in which
// the processes that the query does not name are frozen. That one gets a share of the main
// search's work each time this has doubled.
#ifndef DTAC_RUNTIME_SEARCH_WITNESS_SEARCH_H
#define DTAC_RUNTIME_SEARCH_WITNESS_SEARCH_H

#include "runtime/search/safety_goal.h"

// Some goal must seek a witness, and `reach_run` must follow. After it, the goals that they have
// decided have a `side_witness`. Returns false if the options rule them out.
bool witness_search_add(Reach *reach, SearchContext *context);

#endif
