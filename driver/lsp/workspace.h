// What the editor has open, and what the server remembers of each document.
#ifndef DTAC_DRIVER_LSP_WORKSPACE_H
#define DTAC_DRIVER_LSP_WORKSPACE_H

#include "driver/jobs/job.h"
#include "driver/lsp/position.h"
#include "support/base/list.h"

typedef struct LspSettings {
    ReadOptions read;   // only `defines` and `import_folders` count
    PassOptions passes; // `optimize` and `unfold`
    CheckOptions check; // for the lens
    bool no_warnings, warnings_are_errors;
    bool in_process; // no worker process is started, as a fuzzer needs
} LspSettings;

// A diagnostic as the protocol has it.
typedef struct LspFinding {
    const char *identity, *uri; // of its file
    LspRange range;
    const char *json;
    const char *fix_title, *fix_json; // a WorkspaceEdit; both are empty if there is no fix
} LspFinding;

// The outcome of reading one document as a model, with all that it imports.
typedef struct LspFindings {
    Arena arena;
    VEC(LspFinding) list;
    TextList reads;  // the identities of the files that it read or looked for
    bool has_reads;  // false until an analysis has got that far
    bool has_system; // it has a system line
} LspFindings;

// A query that is being checked, or has been.
typedef struct LspVerdict {
    const char *query;
    const char *title;    // NULL while the check runs
    uint64_t fingerprint; // of the text that was checked
} LspVerdict;

typedef struct LspDocument {
    Arena arena;
    const char *uri, *path, *identity; // a document that is no file has a made-up path
    Buffer text;
    int64_t version;

    LspFindings findings;
    bool is_outdated;    // the findings are about an earlier text
    bool needs_analysis; // and none has been started since
    double analysis_seconds;

    Arena verdict_arena;
    VEC(LspVerdict) verdicts; // none is older than the last edit
} LspDocument;

typedef struct LspWorkspace {
    LspSettings settings;
    Arena arena;
    TextList folders;
    LIST(LspDocument *) documents;
} LspWorkspace;

LspDocument *lsp_document_open(LspWorkspace *workspace, const char *uri);
void lsp_document_close(LspWorkspace *workspace, LspDocument *document);
// Applies one TextDocumentContentChangeEvent. Returns false if it is malformed.
bool lsp_document_change(LspDocument *document, const JsonValue *change);
// Whether its text starts with a byte-order mark.
bool lsp_document_has_mark(const LspDocument *document);
// These return NULL if no such document is open.
LspDocument *lsp_document_by_uri(const LspWorkspace *workspace, const char *uri);
LspDocument *lsp_document_by_identity(const LspWorkspace *workspace, const char *identity);

// Whether the file is the document, or had a say in its findings.
bool lsp_document_reads(const LspDocument *document, const char *identity);
// A document without a system line may use what its importer declares. So this returns an open
// model that imports it, if there is one, and otherwise the document itself.
const LspDocument *lsp_document_root(const LspWorkspace *workspace, const LspDocument *document);

// Returns the entry for that query, or NULL.
LspVerdict *lsp_document_verdict(const LspDocument *document, const char *query);

bool lsp_is_query_file(const char *path);
// Returns the names in the folder that start with no dot, sorted.
TextList lsp_list_folder(Arena *arena, const char *folder);
// Returns the path without its last part.
const char *lsp_folder_of(Arena *arena, const char *path);

void lsp_workspace_free(LspWorkspace *workspace);

#endif
