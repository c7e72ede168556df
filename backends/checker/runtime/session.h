// Answering a program's queries in order, and reporting them: all that `dtac check` and a
// stand-alone checker do alike.
#ifndef DTAC_RUNTIME_SESSION_H
#define DTAC_RUNTIME_SESSION_H

#include "backends/checker/runtime/options.h"
#include "backends/checker/runtime/trace/witness.h"

// What dtac adds. Each may be NULL.
typedef struct SessionHost {
    // Answers the query at that position, which has ENGINE_HOST.
    void (*answer)(void *data, int query, CheckResult *result);
    WitnessCheck *check;
    void *data;
} SessionHost;

// Answers the queries that the options select, and returns the exit code.
int session_run(const CheckerProgram *program, const CheckOptions *options,
                const SessionHost *host);

// The `main` of a stand-alone checker.
int checker_main(const CheckerProgram *program, int count, char **arguments);

#endif
