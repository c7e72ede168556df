// Which names and keywords can stand at a point of the text. It is found from the tokens before the
// point, so it serves completion, and resolves names in text that the parser skipped.
#ifndef DTAC_DRIVER_LSP_SLOT_H
#define DTAC_DRIVER_LSP_SLOT_H

#include "driver/lsp/analysis.h"

#define LSP_KIND(name) (1U << DEFINITION_##name)

typedef struct LspSlot {
    LspFile *file;
    LspCursor cursor;
    uint32_t kinds;         // a set of DefinitionKind
    const Automaton *owner; // whose locations, places and so on are meant; may be NULL
    bool is_member;         // it follows a dot, so only the owner's names count
    bool sees_all_globals;  // also those that are declared later
    TypeKind variables;     // a variable must contain this kind of type, unless it is TYPE_ERROR
    const Type *record;     // the struct whose fields can stand there, or NULL
    uint32_t machine;       // the block whose setups are meant
    const char *words;      // keywords, each followed by a blank; may be NULL
} LspSlot;

// The offset must not lie inside a token.
LspSlot lsp_slot_at(LspAnalysis *analysis, LspFile *file, uint32_t offset);
bool lsp_slot_accepts(LspAnalysis *analysis, const LspSlot *slot, const Definition *definition);

// Returns what the token names, or NULL. In a model with errors this also tries words that the
// index lacks.
const Definition *lsp_resolve(LspAnalysis *analysis, LspFile *file, uint32_t token);

#endif
