// Partial-order reduction, as a strategy of the search: where time cannot pass, only the
// transitions of a stubborn set are fired. It keeps every witness, value and fault of the goals,
// with the number of steps and the time that lead there.
//
// It is sound to leave any state unreduced, so it looks for a set only as often as that pays.
#ifndef DTAC_RUNTIME_SEARCH_PARTIAL_ORDER_H
#define DTAC_RUNTIME_SEARCH_PARTIAL_ORDER_H

#include "runtime/search/safety_goal.h"

// Adds the strategy, unless the model or a goal lacks the tables for it or a certificate is wanted.
// The goals must outlive the search.
void partial_order_add(Reach *reach, const GoalSet *goals);

#endif
