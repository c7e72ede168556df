// Runs tasks in parallel, each in a copy of this process. So each has limits of its own, and one
// that is ended, or that crashes, does not take the others with it.
//
// If the workers together near the machine's memory, the youngest is stopped and its task is run
// again later, with fewer beside it. Workers end when this process does.
#ifndef DTAC_DRIVER_CLI_WORKERS_H
#define DTAC_DRIVER_CLI_WORKERS_H

#include "support/base/buffer.h"

#include <stdatomic.h>

enum { WORKERS_MOST = 256 };

typedef enum WorkerStream {
    WORKER_OUTPUT,
    WORKER_ERRORS,
    WORKER_RECORDS, // what the task wrote to the descriptor that it was given
    WORKER_STREAM_COUNT
} WorkerStream;

typedef struct WorkerResult {
    Buffer streams[WORKER_STREAM_COUNT];
    int exit_code;   // if both of the following are 0
    int signal;      // that ended it
    int start_error; // the `errno` with which it could not be started
} WorkerResult;

typedef struct Workers {
    size_t width; // how many may run at once, from 1 to WORKERS_MOST
    // Once it is nonzero no task starts, and those that run get Ctrl-C.
    const atomic_int *interrupted;
    // Runs in the worker, and returns its exit code.
    int (*run)(void *data, size_t task, int records);
    // These run here. The result lasts until the call returns.
    void (*finished)(void *data, size_t task, const WorkerResult *result);
    void (*tick)(void *data); // about ten times a second
    void *data;
} Workers;

// Runs the tasks numbered from 0 up to `count`. This process must have only one thread.
void workers_run(const Workers *workers, size_t count);

#endif
