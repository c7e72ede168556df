// The keywords of each kind of block, and the kinds of names that follow each keyword.
#ifndef DTAC_DRIVER_LSP_CLAUSES_H
#define DTAC_DRIVER_LSP_CLAUSES_H

#include "driver/lsp/slot.h"

typedef enum LspBlockKind {
    LSP_IN_FILE,
    LSP_IN_AUTOMATON,
    LSP_IN_RULE,
    LSP_IN_BRANCHES,
    LSP_IN_PROCESS, // of an .xta file
    LSP_IN_LABELS,  // of an edge there
    LSP_IN_MODES,
    LSP_IN_SCENARIO,
    LSP_IN_NET, // or one of its modules
    LSP_IN_NET_RULE,
    LSP_IN_PLANT,
    LSP_IN_MACHINE,
    LSP_IN_PART,
    LSP_IN_CODE, // a function, a struct or an initialiser
    LSP_IN_FORMULA,
} LspBlockKind;

enum { LSP_VALUES = LSP_KIND(VARIABLE) | LSP_KIND(FUNCTION) };

// The part of an item from a keyword to the next. Each list of words is as in an LspSlot.
typedef struct LspClause {
    const char *keyword;
    uint32_t blocks; // a set of LspBlockKind
    // The kinds of names directly after the keyword, after a comma or colon, and after an arrow.
    uint32_t first, further, target;
    const char *first_words; // the keywords that can directly follow
    const char *later_words; // those that can follow a whole name or expression
    TypeKind variables;      // as in an LspSlot
    bool stands_alone;       // another keyword may follow at once
} LspClause;

LspBlockKind lsp_block_kind(const LspLayout *layout, uint32_t block);
// Returns the clause that an item starts in.
const LspClause *lsp_clause_at_start(LspBlockKind kind);
// Returns the clause that the token would open there, or NULL.
const LspClause *lsp_clause_of(const LspLayout *layout, uint32_t token, LspBlockKind kind);

#endif
