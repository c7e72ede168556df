// The `dtac` command, which parses its arguments, runs a job and prints what the job found.
#ifndef DTAC_DRIVER_CLI_DRIVER_H
#define DTAC_DRIVER_CLI_DRIVER_H

#include "driver/cli/options.h"
#include "driver/cli/watchdog.h"
#include "driver/jobs/job.h"
#include "support/base/save.h"

enum { EXIT_DONE = 0, EXIT_FAILED = 1, EXIT_BAD_INPUT = 2, EXIT_NO_ANSWER = 3 };

// The state of one run of the command.
typedef struct Driver {
    Context *context;
    Options options;
    Job job;
    Watchdog watchdog;     // it starts with the job; a command may set its report before that
    Buffer standard_input; // it is kept, since a job may read its model twice
    // Sees each result of `check` as it is shown, perhaps on the watchdog's thread. May be NULL.
    void (*result_shown)(void *data, const CheckResult *result);
    void *result_data;
} Driver;

// Runs the whole program, except for process-wide settings, and returns the exit code.
int driver_main(int count, char *const *arguments);

// Shows the pending diagnostics after a command that returned `code`, and returns the exit code.
int driver_finish(Driver *driver, int code);

// Returns the job for the command line's model. Call it once, after the usage has been checked,
// since it may wait for standard input. It keeps the job's `shares_code` and `compiler_locks`.
Job *driver_start_job(Driver *driver);
// From now on the first Ctrl-C sets the flag that this returns, and the command has a moment to
// end.
const atomic_int *driver_catch_interrupt(Driver *driver);

// A command returns an exit code, and the diagnostics that it recorded can only worsen that: an
// error gives 2, a fault 1, a refusal 3. Standard output is checked for write errors afterwards.
typedef int CommandFunction(Driver *driver);
CommandFunction command_build, command_check, command_certify, command_list_queries, command_sweep,
    command_coverage, command_info, command_graph, command_simulate, command_replay,
    command_optimize, command_lsp;

// The rest is defined in outputs.c.

// Reports an output that is an input or another output, or that make cannot name.
void driver_check_outputs(Driver *driver);
// Writes the outputs, and with them the dependency file if one is wanted, whole or not at all.
// A command that does not call this gets the dependency file written after it succeeds.
// The limits on time and memory end here.
bool driver_write(Driver *driver, const Output *outputs, size_t count);

// Its data is the driver, whose job has loaded the model.
XtrWriter driver_write_xtr;

// The ways to show what `graph` or `optimize` found. Each is called only if an output needs it.
typedef struct Views {
    void (*write_dot)(void *data, Buffer *out);
    void (*write_json)(void *data, Buffer *out);
    void (*write_plot)(void *data, Buffer *out);
    void *data;
} Views;

// Reports each -o that is neither a diagram nor .json, and returns false after any error.
bool driver_check_view_paths(Driver *driver);
// Writes the file of each -o and of --plot. Returns false after a diagnostic.
bool driver_write_views(Driver *driver, const Views *views);

#endif
