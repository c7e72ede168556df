// Reads stored runs: the JSON of --trace-out and of the simulator's `save`, or that of `dtac check
// --json`, with the traces of its queries. Jansson is loaded when the first is read. xtr/read.h
// reads UPPAAL's traces.
#ifndef DTAC_DRIVER_JOBS_RUN_FILE_H
#define DTAC_DRIVER_JOBS_RUN_FILE_H

#include "engines/simulator/run_fit.h"
#include "report/result.h"
#include "support/context.h"

typedef struct StoredRun {
    const char *name; // the path, and then the query's name if it has one
    Trace trace;      // it lacks the numbers of processes and edges, and the state at its end

    // The delays of an .xtr trace have to be found. Unless `timing` is FIT_POSSIBLE, only the first
    // `timed_steps` have theirs.
    FitVerdict timing;
    size_t timed_steps;
    bool misses_zone; // no delays lead into the zone of the state after those steps
    const char *why;  // a clause, if `timing` is FIT_UNKNOWN
} StoredRun;
typedef VEC(StoredRun) StoredRunList;

// Returns the file's runs, which live in the context, or none after a diagnostic.
StoredRunList run_file_read(Context *context, const char *path);
// Ends a fitted run where the stored one lacks its delays, and says why.
void run_limit_to_timed_steps(const StoredRun *run, FittedRun *fitted, Arena *arena);
// Reports that the model has none of the run's processes.
void run_report_foreign(Context *context, const StoredRun *run, const char *model_path);

#endif
