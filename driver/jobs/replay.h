// The jobs behind `dtac replay` and the simulator.
#ifndef DTAC_DRIVER_JOBS_REPLAY_H
#define DTAC_DRIVER_JOBS_REPLAY_H

#include "driver/jobs/job.h"
#include "driver/jobs/run_file.h"
#include "engines/simulator/run_fit.h"

typedef struct ReplayRequest {
    TextList paths;
    uint64_t seed; // for a run that has none of its own
    // Receives each run in order, with what became of it. That lasts only until it returns.
    void (*replayed)(void *data, const StoredRun *run, const FittedRun *fitted);
    void *data;
} ReplayRequest;

// Finds out whether the runs in the files are possible. After a diagnostic, such as a damaged or
// foreign run, it returns false and has replayed none.
bool job_replay(Job *job, const ReplayRequest *request);

// Returns the runs in a .json or .xtr file, which live in the context, or none after a diagnostic
// there. The job must have loaded its model.
StoredRunList job_read_runs(const Job *job, Context *context, const char *path);

// Returns the system that runs are stepped on, or NULL after a diagnostic.
const System *job_load_to_step(Job *job);

// Returns a job without a listener that reads the job's sources again, into an empty context.
Job job_on_same_sources(const Job *job, Context *context);

// An expression over a model, with that model read and lowered once more for it.
typedef struct LoadedExpression {
    Context context; // holds the rest, and any diagnostics
    const System *system;
    const Expr *expr;
} LoadedExpression;

// Reads the text as a query would, against the sources that the job has already loaded. Returns
// false after a diagnostic. Either way the caller frees the context.
bool job_load_expression(const Job *job, const char *text, bool is_condition,
                         LoadedExpression *loaded);

#endif
