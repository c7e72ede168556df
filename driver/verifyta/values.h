// The lines that follow a verdict: bounds, estimates with their histograms, and simulated runs.
#ifndef DTAC_DRIVER_VERIFYTA_VALUES_H
#define DTAC_DRIVER_VERIFYTA_VALUES_H

#include "ir/query.h"
#include "report/chart.h"
#include "report/result.h"

// The query is as the front end read it.
void values_put(Buffer *out, const Query *query, const CheckResult *result);
// The chart is the plot of a `simulate` query.
void values_put_runs(Buffer *out, const Query *query, const Chart *chart);

#endif
