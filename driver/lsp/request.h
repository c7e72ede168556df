// The requests that are answered from a fresh analysis of one document.
#ifndef DTAC_DRIVER_LSP_REQUEST_H
#define DTAC_DRIVER_LSP_REQUEST_H

#include "driver/lsp/analysis.h"

typedef struct LspRequest {
    const LspDocument *document;
    const JsonValue *parameters;
    LspPosition position; // if the request has one
    bool nests_symbols;   // the editor can show an outline as a tree

    LspAnalysis analysis; // only its workspace is set at first
    LspFile *file;        // the document in that analysis
    JsonWriter json;      // for the result, which is null if nothing is written
    const char *refusal;  // if it is set, the request fails with this message
} LspRequest;

typedef void LspFeature(LspRequest *request);
LspFeature lsp_complete, lsp_hover, lsp_outline, lsp_list_lenses, lsp_find_definition,
    lsp_find_references, lsp_highlight, lsp_prepare_rename, lsp_rename;

// Reads the model that the document belongs to. Returns false if the document could not be read.
bool lsp_request_read(LspRequest *request);
// Returns what the name at the request's position stands for, with the name's span, or NULL.
const Definition *lsp_request_definition(LspRequest *request, Span *name);
// Returns the span without backquotes if the name is written there, and otherwise nowhere.
Span lsp_span_of_name(LspAnalysis *analysis, Span span, const char *name);

// The rest is defined in describe.c.

// How one kind of definition is called, in words and in the protocol's two enumerations.
typedef struct LspKindNames {
    const char *noun;
    int symbol_kind, completion_kind;
} LspKindNames;
LspKindNames lsp_kind_names(const Definition *definition);
// Returns its declaration in one line, with the type and a constant's value.
const char *lsp_signature(LspAnalysis *analysis, const Definition *definition);
// Returns the comment above its declaration or at the end of its line, or NULL.
const char *lsp_comment(LspAnalysis *analysis, const Definition *definition);

#endif
