// The front end, which reads a .dta, .xta or UPPAAL XML file into the typed IR. It prints nothing,
// and reports every mistake as a diagnostic in the context.
#ifndef DTAC_FRONTEND_FRONTEND_H
#define DTAC_FRONTEND_FRONTEND_H

#include "frontend/symbol_index.h"
#include "frontend/text.h"
#include "ir/model.h"

typedef VEC(const char *) TextList;

typedef struct ReadOptions {
    const char *path; // its extension picks the reader
    // These are the file's bytes, if the caller has them. `path` then only names the file, and "-"
    // is shown as <stdin>.
    const Buffer *content;
    TextList defines;          // NAME=VALUE, each overriding a global constant
    TextList import_folders;   // searched after the importing file's own
    const char *stdlib_folder; // holds NAME.dta for `import std.NAME`; may be NULL
    // If there are formulas or a query file, they replace the model's own queries.
    TextList formulas;
    const char *query_path;

    FileOverlay overlay; // is asked for the model, each import and the query file; may be zero
    SymbolIndex *index;  // if not NULL, an empty index that the front end fills
    // A mistake in a formula of an UPPAAL file is then an error like any other, and a file with
    // neither a system line nor a query is a module to be imported, which is no error.
    bool for_editor;
} ReadOptions;

// Returns the model, or NULL after an error or a refusal. The pending diagnostics are then sorted.
Model *frontend_read(Context *context, const ReadOptions *options);

// Returns as much of the model as could be understood, with the diagnostics that `frontend_read`
// gives. It is NULL only if the model's file cannot be read as text.
//
// If `diag_failed` holds afterwards, the model is for inspection only and no pass may run on it.
// It lacks the items that have a syntax error and the functions that have any error. An expression
// or type with an error has the type TYPE_ERROR, and a pointer for a name that was not found, such
// as the target of an edge, is NULL.
Model *frontend_read_partial(Context *context, const ReadOptions *options);

#endif
