// The initial state of a random run. It is computed once, and each run starts from a copy.
#ifndef DTAC_RUNTIME_SMC_RUN_START_H
#define DTAC_RUNTIME_SMC_RUN_START_H

#include "runtime/smc/run_state.h"

// Fills `first_state`, `first_delays` and `first_outcome`. The hooks must be installed. If the
// initial state breaks an invariant or faults, every run will end with that failure.
void run_prepare_first_state(Run *run);
// Draws the initial values that are random, and tests the invariants in the resulting state.
void run_draw_first_values(Run *run);

#endif
