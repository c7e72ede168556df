// The `simulate` query.
#ifndef DTAC_BACKENDS_CHECKER_RUNTIME_STOCHASTIC_SIMULATE_H
#define DTAC_BACKENDS_CHECKER_RUNTIME_STOCHASTIC_SIMULATE_H

#include "backends/checker/runtime/stochastic/stochastic.h"

// Makes the runs one by one with the sampler's plan and limits. `unit` divides the run's bound.
void answer_simulation(StochasticSession *session, const RunQuery *query, Sampler *sampler,
                       double unit, CheckResult *result);

#endif
