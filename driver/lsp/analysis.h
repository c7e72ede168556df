// One reading of a model from the editor's unsaved text, and the way between its spans and the
// protocol's positions.
#ifndef DTAC_DRIVER_LSP_ANALYSIS_H
#define DTAC_DRIVER_LSP_ANALYSIS_H

#include "driver/lsp/layout.h"
#include "driver/lsp/workspace.h"

typedef struct LspFile {
    const Source *source;
    const char *identity, *uri;
    uint32_t hidden_units; // of a byte-order mark that the editor has and the source has not
    LspLayout *layout;     // made on first use
} LspFile;

// Text that stands in for a file, even an open one.
typedef struct LspSubstitute {
    const char *identity;
    Buffer text;
} LspSubstitute;

// Set the workspace, perhaps add substitutes, and zero the rest. It must not be moved.
typedef struct LspAnalysis {
    const LspWorkspace *workspace;
    VEC(LspSubstitute) substitutes; // in the context's arena; their texts are freed with it

    Context context;
    Job job;
    SymbolIndex index;
    Model *model;   // partial after an error, and NULL if nothing could be read
    TextList reads; // as in LspFindings
    Map files;      // by Source
} LspAnalysis;

// Sets up the job for a model, or for a .q file and the model beside it. Returns false if there is
// no such model.
bool lsp_analysis_prepare(LspAnalysis *analysis, const char *path);
// Does that, and then reads as much as it can. It runs no pass.
void lsp_analysis_read(LspAnalysis *analysis, const char *path);
// Returns a hash of all the text that was read.
uint64_t lsp_analysis_fingerprint(const LspAnalysis *analysis);
void lsp_analysis_free(LspAnalysis *analysis);

// These return NULL if the span lies in no file, or the file was not read.
LspFile *lsp_file_of(LspAnalysis *analysis, Span span);
LspFile *lsp_file_named(LspAnalysis *analysis, const char *identity);
const LspLayout *lsp_file_layout(LspAnalysis *analysis, LspFile *file);

// An offset is one into the file's text, and the span must begin in the file.
uint32_t lsp_file_offset(const LspFile *file, LspPosition position);
LspRange lsp_file_range(const LspFile *file, Span span);
Span lsp_file_span(const LspFile *file, uint32_t begin, uint32_t end);
// Writes a Location.
void lsp_file_put_location(JsonWriter *json, const char *key, const LspFile *file, Span span);
// Returns the token that begins where the span does, or 0.
uint32_t lsp_file_token(LspAnalysis *analysis, LspFile *file, Span span);

#endif
