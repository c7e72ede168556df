// Diagnostics, on their way from a worker to the editor.
#ifndef DTAC_DRIVER_LSP_FINDINGS_H
#define DTAC_DRIVER_LSP_FINDINGS_H

#include "driver/lsp/worker.h"
#include "driver/lsp/workspace.h"

// Runs in a worker. It sends all findings so far after each stage, in case the next takes long.
void lsp_findings_compute(const LspWorkspace *workspace, const LspDocument *document,
                          LspWorker *worker);
// Replaces the document's findings by those in the worker's result, and adds one if it has failed.
void lsp_findings_take(LspDocument *document, const LspWorker *worker);

// Writes the array of the diagnostics that the open documents have for one file.
void lsp_findings_put(JsonWriter *json, const char *key, const LspWorkspace *workspace,
                      const char *identity);
// Writes the array of quick fixes for those that touch the range.
void lsp_findings_put_fixes(JsonWriter *json, const LspWorkspace *workspace, const char *identity,
                            LspRange range);

#endif
