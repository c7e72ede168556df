// A side search that abstracts processes away, as a strategy of a safety search. It keeps the
// processes that a query reads and those that may fault, and replaces the rest by chaos
// (chaos_model.h). If that model has no witness and no fault, neither has the real one. Otherwise
// the run that it found says which process to keep next (Clarke and others, 2000).
#ifndef DTAC_RUNTIME_SEARCH_CHAOS_SEARCH_H
#define DTAC_RUNTIME_SEARCH_CHAOS_SEARCH_H

#include "runtime/search/safety_goal.h"

// The data of the Reach must be a GoalSet. It adds nothing if the method cannot apply to any goal.
void chaos_search_add(Reach *reach, const SearchContext *context);

#endif
