// A job is one piece of work on one model, such as building or checking it. The fronts, of which
// the command line is one, call the jobs in this folder and decide how to show what they find.
//
// A job neither prints nor exits, and installs no signal handler. It records what is wrong as
// diagnostics in its context. Only lack of memory goes to the handler of support/base/memory.h.
// A process may run one job after another, each with a context of its own.
#ifndef DTAC_DRIVER_JOBS_JOB_H
#define DTAC_DRIVER_JOBS_JOB_H

#include "frontend/frontend.h"
#include "ir/system.h"
#include "passes/passes.h"
#include "report/options.h"

#include <stdio.h>

// Each callback may be NULL.
typedef struct JobListener {
    // The model's files have been read for the first time, whether well or not, and the context
    // lists them. An error that this reports ends the job.
    void (*sources_read)(void *data);
    // Long work may follow, so this is a good time to show the pending diagnostics.
    void (*show_diagnostics)(void *data);
    // Receives the IR that `passes.dump_after` asks for, once.
    void (*dump)(void *data, const char *text);
    // These bracket the work that can be interrupted and still report how far it got. The first
    // returns the flag to watch, which replaces `interrupted` in the job's CheckOptions.
    const atomic_int *(*search_begins)(void *data);
    void (*search_ends)(void *data);
    void *data;
} JobListener;

// Set the first four members and zero the rest. Use it for one job, which changes it.
typedef struct Job {
    Context *context;
    ReadOptions read;   // without a `stdlib_folder`, the one installed with the program is used
    PassOptions passes; // a front sets `optimize`, `unfold` and `dump_after`, and the job the rest
    JobListener listener;

    // Sees the model as the front end has read it, before any pass. It may be NULL.
    void (*model_read)(void *data, const Model *model);
    void *model_read_data;
    // A check then compiles code that also serves other values of the constants. Such jobs must not
    // overlap within one process. Those in other processes may share `compiler_locks`, which is
    // `locks` in a Compilation.
    bool shares_code;
    FILE *compiler_locks;
    double started; // on the monotonic clock; if it is 0, the first load sets it
    bool has_read;
} Job;

// Loads the model at STAGE_CORE, as people would read it, so that a front can show what the passes
// did. Returns its system, or NULL after a diagnostic.
const System *job_info(Job *job);

// The other jobs are made of the following steps.

// Returns the folder of the standard library that is installed with the program, or NULL.
const char *job_stdlib_folder(Arena *arena);
// Reads the model afresh, and runs no pass. Returns NULL after an error or a refusal.
Model *job_read(Job *job);
// Lowers a model that is fresh from the front end, and has no error, to `stage`.
bool job_run_passes(Job *job, Model *model, Stage stage);
// Reads the model afresh and lowers it to `stage`. The model lives in the context. Returns NULL
// after an error or a refusal, even one that was reported before the call.
Model *job_load(Job *job, Stage stage);
// Does the same for a model that is to be run, and so needs a system line. `wanted` completes the
// message "so there is no ..".
Model *job_load_to_run(Job *job, Stage stage, const char *wanted);
// Lowers a model from the stage that it has reached to a later one.
bool job_lower(Job *job, Model *model, Stage reached, Stage stage);

// Returns the options for each of that many searches, which share the time that the job has taken
// so far. However long that was, each search still gets a moment.
CheckOptions job_share_time(const Job *job, const CheckOptions *options, size_t searches);

// These call the listener. `job_begin_search` returns the options for one search.
void job_show_diagnostics(const Job *job);
CheckOptions job_begin_search(const Job *job, const CheckOptions *options);
void job_end_search(const Job *job);

#endif
