// The passes that are small enough for one file each.
#ifndef DTAC_PASSES_CORE_H
#define DTAC_PASSES_CORE_H

#include "passes/passes.h"

// Dead-declaration elimination: drops whatever was imported and is not used.
PassFunction pass_prune;
// Drops, with a warning, each declaration and automaton that needs an empty range or array. It is
// an error if the system does, and a query that does gets a reason.
void prune_empty_ranges(Model *model);
// Multiplies all time by the least factor that makes decimal clock bounds whole, and sets
// `Model.time_scale`. A clock that is read as a number is divided back. What sup, inf and bounds
// measure of clocks is in the scaled unit, and the checker divides the results.
PassFunction pass_scale;
// Puts each guard that is not convex into disjunctive normal form, with one edge for each disjunct.
// The disjuncts are disjoint, unless a quantifier cannot be unrolled. Any other guard that is not
// convex does arithmetic on clocks, which only a statistical query can evaluate.
PassFunction pass_split;

// Rewrites `x = y = 0` on clocks as `x = 0, y = 0`, because a zone resets one clock at a time.
PassFunction pass_unchain;

#endif
