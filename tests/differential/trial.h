// Random models that the oracle can answer for.
#ifndef DTAC_TESTS_DIFFERENTIAL_TRIAL_H
#define DTAC_TESTS_DIFFERENTIAL_TRIAL_H

#include "tests/differential/generator.h"
#include "tests/differential/oracle.h"

enum { TRIAL_MOST_STATES = 12000 };

// Draws models with at least the `wanted` features until one has a region graph that is neither
// trivial nor too large. Its text is in `*text`, and lasts as long as the oracle. Fails the test if
// a model is refused.
Oracle *random_trial(Random *random, unsigned wanted, UnfoldMode unfold, const char **text);

#endif
