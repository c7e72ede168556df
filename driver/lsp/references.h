// The uses of one definition, in every model of the workspace that can see it.
#ifndef DTAC_DRIVER_LSP_REFERENCES_H
#define DTAC_DRIVER_LSP_REFERENCES_H

#include "driver/lsp/request.h"

enum { LSP_MOST_FOLDER_ENTRIES = 50000 }; // that are looked at for other models

typedef struct LspUse {
    uint32_t offset; // of the name in its file's text
    LspRange range;
    bool is_definition;
} LspUse;

typedef struct LspUsesInFile {
    const char *identity, *uri, *text;
    VEC(LspUse) uses; // in the order of the text
} LspUsesInFile;

// It lives in the arena of the request's analysis.
typedef struct LspReferences {
    VEC(LspUsesInFile *) files;
    TextList models; // the paths of the models and .q files that see the definition
    bool is_partial; // the folders have too many entries
} LspReferences;

// The definition is one of the request's analysis.
LspReferences lsp_references_of(LspRequest *request, const Definition *definition);
// Returns the definition of another analysis that is the same as this one of the request's, or
// NULL.
const Definition *lsp_same_definition(LspRequest *request, const Definition *definition,
                                      LspAnalysis *other);

#endif
