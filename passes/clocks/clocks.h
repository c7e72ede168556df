// Clock allocation: clocks that are never live together come to share one.
#ifndef DTAC_PASSES_CLOCKS_CLOCKS_H
#define DTAC_PASSES_CLOCKS_CLOCKS_H

#include "passes/passes.h"

// For plain automata; does nothing unless `options->optimize`. Sets each automaton's `allocated`
// and `clocks_before`. Where it changes an automaton, `clock_ranges` gets the ranges of every
// clock that it could move. A clock that is its own home has its value outside its ranges too,
// and one that nothing reads gets a single entry with no home.
PassFunction pass_clocks;

#endif
