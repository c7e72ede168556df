// The items and blocks of a text, found from its semicolons and braces alone, so that they are
// known also where it does not parse. An item is a declaration, an edge, a statement and so on,
// with the blocks in it. In a .q file it is a line. Tokens are named by their positions, and 0 is
// none.
#ifndef DTAC_DRIVER_LSP_LAYOUT_H
#define DTAC_DRIVER_LSP_LAYOUT_H

#include "frontend/syntax/lexemes.h"

typedef struct LspNesting {
    uint32_t item;   // the first token of the innermost item that the token is in
    uint32_t last;   // for such a first token, the item's last
    uint32_t block;  // the `{` of the block that this item is in
    uint32_t opener; // for a closing bracket, its partner
    bool in_parentheses;
} LspNesting;

typedef struct LspLayout {
    const char *text;
    bool is_query_file;
    Notation notation;
    LexemeList tokens, comments;
    LspNesting *nesting; // by token
} LspLayout;

// A point between two tokens.
typedef struct LspCursor {
    uint32_t before; // the last token before it that has text
    uint32_t item;   // the first token of the item that goes on there; 0 where a new one starts
    uint32_t block;
} LspCursor;

// It lives in the context's arena. An XML file has no tokens.
LspLayout *lsp_layout_new(Context *context, const Source *source);

// Returns the last token with text that begins before the offset.
uint32_t lsp_token_before(const LspLayout *layout, uint32_t offset);
// The offset must not lie inside a token.
LspCursor lsp_cursor_at(const LspLayout *layout, uint32_t offset);
// These accept any position.
bool lsp_token_is(const LspLayout *layout, uint32_t token, const char *spelling);
char lsp_token_mark(const LspLayout *layout, uint32_t token);
bool lsp_token_is_word(const LspLayout *layout, uint32_t token);
// Returns its text without backquotes.
Name lsp_token_name(Context *context, const LspLayout *layout, uint32_t token);
// Whether it is the name in `NAME : TYPE`, of a select, a quantifier or a loop.
bool lsp_token_binds(const LspLayout *layout, uint32_t token);
// Whether the cursor lies in the item or block in which the name that the token declares is known.
bool lsp_cursor_in_scope_of(const LspLayout *layout, LspCursor cursor, uint32_t token);

#endif
