// A piece of work in a copy of this process. The server does all its analyses and checks in these,
// so it can end one at any moment, and no text can hang it, crash it or make it grow.
#ifndef DTAC_DRIVER_LSP_WORKER_H
#define DTAC_DRIVER_LSP_WORKER_H

#include "support/base/budget.h"
#include "support/base/buffer.h"

#include <sys/types.h>

// Set `limits` and zero the rest.
typedef struct LspWorker {
    Budget limits; // on time and memory
    pid_t id;
    int pipe;
    Buffer received; // what is not yet a whole result
    Buffer result;   // the last one that it sent
    bool has_news;   // that result is new; the caller clears this
    bool is_running;
    const char *failure; // why it did not run to its end, as a clause, or NULL
} LspWorker;

typedef void LspWork(void *data, LspWorker *worker);

// This process must have only one thread. With `in_process` the work is simply called, and has no
// limits.
void lsp_worker_start(LspWorker *worker, LspWork *work, void *data, bool in_process);
// The work calls this for each result, which replaces the one before.
void lsp_worker_send(LspWorker *worker, const Buffer *result);
// Call this when the pipe is readable. It notices the worker's end.
void lsp_worker_receive(LspWorker *worker);
// Stops the worker if it is past a limit.
void lsp_worker_enforce_limits(LspWorker *worker);
// Tells it to end, which it does soon.
void lsp_worker_stop(LspWorker *worker, const char *reason);
// If it still runs, this stops it and waits.
void lsp_worker_free(LspWorker *worker);

// A result may be a row of texts, each with its NUL. The second function moves past one.
void lsp_put_field(Buffer *result, const char *text);
const char *lsp_take_field(const char **at);

// Returns false if not all could be written.
bool lsp_write_all(int descriptor, const void *bytes, size_t length);

#endif
