// The base protocol of LSP 3.17: JSON-RPC messages, each after a header that gives its length.
#ifndef DTAC_DRIVER_LSP_MESSAGE_H
#define DTAC_DRIVER_LSP_MESSAGE_H

#include "support/base/json.h"

enum { LSP_MOST_HEADER_BYTES = 4096, LSP_MOST_MESSAGE_BYTES = 256 << 20 };

typedef enum LspError {
    LSP_PARSE_ERROR = -32700,
    LSP_INVALID_REQUEST = -32600,
    LSP_METHOD_NOT_FOUND = -32601,
    LSP_INVALID_PARAMS = -32602,
    LSP_SERVER_NOT_INITIALIZED = -32002,
    LSP_REQUEST_CANCELLED = -32800,
    LSP_CONTENT_MODIFIED = -32801,
    LSP_REQUEST_FAILED = -32803,
} LspError;

// A zeroed reader is empty. Release it by freeing `input`.
typedef struct LspReader {
    Buffer input;
    size_t used;  // of the input
    bool is_lost; // it has reported a malformed header, and looks for the next good one
} LspReader;

typedef enum LspFrame { LSP_FRAME_INCOMPLETE, LSP_FRAME_WHOLE, LSP_FRAME_MALFORMED } LspFrame;

void lsp_reader_add(LspReader *reader, const char *bytes, size_t length);
// Takes the next message. The body of a whole one lasts until more input is added.
LspFrame lsp_reader_next(LspReader *reader, const char **body, size_t *length);

// These append a message with its header. An id, a result and parameters are JSON text.
void lsp_put_result(Buffer *out, const char *id, const char *result);
void lsp_put_error(Buffer *out, const char *id, LspError code, const char *message);
// Without an id it is a notification. The parameters may be NULL too.
void lsp_put_call(Buffer *out, const char *id, const char *method, const char *parameters);

#endif
