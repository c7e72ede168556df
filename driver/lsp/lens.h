// The lens on each query, and the check that it starts.
#ifndef DTAC_DRIVER_LSP_LENS_H
#define DTAC_DRIVER_LSP_LENS_H

#include "driver/lsp/worker.h"
#include "driver/lsp/workspace.h"

// Both commands take the document's URI and the query's name.
#define LSP_CHECK_COMMAND "dtac.check"
#define LSP_CANCEL_COMMAND "dtac.cancel"

typedef enum LspCheckEnd {
    LSP_CHECK_ANSWERED, // perhaps with `unknown`
    LSP_CHECK_REFUSED,  // the model has an error, or no such query
    LSP_CHECK_OUTDATED, // a file on disk changed meanwhile
} LspCheckEnd;

typedef struct LspCheckOutcome {
    LspCheckEnd end;
    uint64_t fingerprint;
    bool is_as_expected;
    const char *title; // for the lens
    const char *text;  // as `dtac check` prints it, or the reason for a refusal
    const char *json;  // as in `dtac check --json`
} LspCheckOutcome;

// Runs in a worker.
void lsp_check_query(const LspWorkspace *workspace, const LspDocument *document, const char *query,
                     LspWorker *worker);
// The worker must have ended. The texts live in the arena.
LspCheckOutcome lsp_check_outcome(Arena *arena, const LspWorker *worker, const char *query);

#endif
