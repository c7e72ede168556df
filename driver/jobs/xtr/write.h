// Writes UPPAAL's .xtr traces, in the layout of UPPAAL 5:
//
//     trace := state {state step} "."              a step follows the state that it leads to
//     state := {LOCATION} "." {I J B "."} "." {VALUE} "."
//     step  := {PROCESS TRANSITION {SELECTED} ";"} "."
//
// `I J B` bounds clock I - clock J by `<= c` if B is 2c, and by `< c` if B is 2c + 1. A zone is the
// one after time has passed. A move through a branch point is its two transitions, the branch
// first.
#ifndef DTAC_DRIVER_JOBS_XTR_WRITE_H
#define DTAC_DRIVER_JOBS_XTR_WRITE_H

#include "driver/jobs/xtr/numbered_run.h"

// The run must have its zones.
void xtr_write(const NumberedRun *run, Buffer *out);

// Appends the trace for the file that a user would open in UPPAAL. Returns false after a diagnostic
// in the job's context.
bool job_write_xtr(const Job *job, const Trace *trace, Budget *budget, Buffer *out);

#endif
