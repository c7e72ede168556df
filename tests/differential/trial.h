// Random models that the oracle can answer for.
#ifndef DTAC_TESTS_DIFFERENTIAL_TRIAL_H
#define DTAC_TESTS_DIFFERENTIAL_TRIAL_H

#include "tests/differential/constructs.h"
#include "tests/differential/generator.h"

enum { TRIAL_MOST_STATES = 12000 };

// Draws models with at least the `wanted` features until one has a region graph that is neither
// trivial nor too large. Its text is in `*text`, and lasts as long as the oracle. Fails the test if
// a model is refused.
Oracle *random_trial(Random *random, unsigned wanted, const char **text);
// Likewise with a `random_uppaal_model`, in which some reachable step copies a clock.
Oracle *random_uppaal_trial(Random *random, unsigned wanted);

// These two give a small model that has rules or actions, explored but not yet answered.
Oracle *random_reconfiguring_model(Random *random, unsigned wanted);
// Constructs take part in it that the tally still lacks. Fails the test if it finds no such model.
Oracle *random_model_beyond(Random *random, unsigned wanted, const ConstructTally *tally);

#endif
