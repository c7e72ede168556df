// `dtac lsp`, a language server on standard input and output. docs/editors.md says what it does.
#ifndef DTAC_DRIVER_LSP_SERVER_H
#define DTAC_DRIVER_LSP_SERVER_H

#include "driver/lsp/workspace.h"

// Serves until `exit` or the end of the input, and returns whether `shutdown` came before that. If
// it cannot start, it refuses in the context. A limit that is 0 gets its default.
bool lsp_serve(Context *context, LspSettings settings);

#endif
