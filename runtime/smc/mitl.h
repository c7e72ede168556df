// Decides a formula of metric interval temporal logic on one run. It keeps when each atom held as a
// list of intervals, and computes such a list for each subformula, from the bottom up (Maler and
// Nickovic, "Monitoring temporal properties of continuous signals", 2004).
//
// Time is superdense: an instant has a position on arrival, one after each step, and one for the
// time just after it. While the run goes on, each list is computed twice, with the least and the
// most that the future may bring, and the formula is decided once the two agree.
#ifndef DTAC_RUNTIME_SMC_MITL_H
#define DTAC_RUNTIME_SMC_MITL_H

#include "runtime/model/run_model.h"

#include <stdbool.h>

typedef struct MitlMonitor MitlMonitor;

typedef enum MitlVerdict { MITL_UNDECIDED, MITL_HOLDS, MITL_FAILS } MitlVerdict;

// Where an observation lies among those of its instant.
typedef enum MitlMoment { MITL_AT_INSTANT, MITL_AFTER_STEP, MITL_JUST_AFTER } MitlMoment;

// The path must outlive the result.
MitlMonitor *mitl_new(const RunPath *path);
void mitl_free(MitlMonitor *monitor);
bool mitl_waits_for_steps(const MitlMonitor *monitor);
// Forgets the last run.
void mitl_restart(MitlMonitor *monitor);

// Returns the array, by node, in which the caller puts the truth of each atom.
bool *mitl_atoms(MitlMonitor *monitor);
// Notes that the atoms have those values from this moment on. It must be called for the first state
// and after every step. Instants that differ by at most `tolerance` are one. To keep the work
// linear it evaluates the formula only now and then, so the verdict may come some observations
// late.
MitlVerdict mitl_observe(MitlMonitor *monitor, double time, double tolerance, MitlMoment moment);
// Returns the verdict, given that nothing more happens before `time`. If that is infinite and there
// was an observation, the formula is decided.
MitlVerdict mitl_conclude(MitlMonitor *monitor, double time);

#endif
