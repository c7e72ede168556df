// A trace as a run of a numbered model: every state in full, with its exact clocks and its zones.
#ifndef DTAC_DRIVER_JOBS_XTR_NUMBERED_RUN_H
#define DTAC_DRIVER_JOBS_XTR_NUMBERED_RUN_H

#include "driver/jobs/xtr/numbering.h"
#include "ir/semantics/concrete.h"
#include "passes/regions/plain_zone.h"
#include "report/result.h"

// The run's stay in one discrete state.
typedef struct RunStay {
    Snapshot entered, left; // before and after the delay
    Rational delay;
    Step step; // the one that ends the stay; without moves in the last
    // The values that the steps so far allow, before and after any delay. They are over the clocks
    // as UPPAAL numbers them. Where a guard is not convex, they keep to the part that the run took.
    PlainZone entered_zone, delayed_zone;
} RunStay;

typedef struct NumberedRun {
    const NumberedModel *model;
    VEC(RunStay) stays; // at least one
    Arena arena;
} NumberedRun;

// Finds the trace's steps in the model, and the silent steps that lowered deadlines need between
// them. A last step that faults is left out. Returns NULL, or else why the trace does not fit.
// Either way the caller frees the run's arena.
const char *numbered_run_fit(NumberedRun *run, const NumberedModel *model, const Trace *trace,
                             bool with_zones, Budget *budget);

// Returns the bound on `clock - minus` in a zone of the run.
static inline PlainBound numbered_bound(const NumberedRun *run, PlainZone zone, size_t clock,
                                        size_t minus) {
    return zone[clock * run->model->clocks.count + minus];
}

// Returns the c of `< c` or `<= c`.
static inline int64_t numbered_bound_value(PlainBound bound) {
    return (bound - (bound & 1)) / 2;
}

#endif
