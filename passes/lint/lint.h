// Warnings for likely mistakes, on the model as written.
#ifndef DTAC_PASSES_LINT_LINT_H
#define DTAC_PASSES_LINT_LINT_H

#include "passes/passes.h"

// Warns of a location that no edge reaches, a channel with only one end, a guard that contradicts
// its invariant, and an unused clock, channel or variable. It changes nothing, passes over what is
// imported or generated, and stays silent where it cannot be sure.
PassFunction pass_lint;

#endif
