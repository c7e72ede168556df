#include "driver/lsp/layout.h"

#include "driver/lsp/workspace.h"
#include "support/base/save.h"

bool lsp_token_is(const LspLayout *layout, uint32_t token, const char *spelling) {
    if (token >= layout->tokens.count)
        return false;
    Lexeme lexeme = layout->tokens.items[token];
    size_t length = lexeme.end - lexeme.begin;
    return strncmp(layout->text + lexeme.begin, spelling, length) == 0 && !spelling[length];
}

char lsp_token_mark(const LspLayout *layout, uint32_t token) {
    return (char)(token < layout->tokens.count ? layout->tokens.items[token].mark : 0);
}

bool lsp_token_is_word(const LspLayout *layout, uint32_t token) {
    return token < layout->tokens.count && layout->tokens.items[token].is_word;
}

Name lsp_token_name(Context *context, const LspLayout *layout, uint32_t token) {
    Lexeme lexeme = layout->tokens.items[token];
    uint32_t quoted = lexeme.is_word && layout->text[lexeme.begin] == '`';
    return name_intern(context, layout->text + lexeme.begin + quoted,
                       lexeme.end - lexeme.begin - 2 * quoted);
}

static bool line_ends_between(const LspLayout *layout, uint32_t token, uint32_t offset) {
    uint32_t end = layout->tokens.items[token].end;
    const char *line_end = end < offset ? memchr(layout->text + end, '\n', offset - end) : NULL;
    return line_end && !memchr(layout->text + end, '\\', (size_t)(line_end - layout->text) - end);
}

// Braces also hold fields, initialisers, branches and parts of formulas.
static bool closes_body(const LspLayout *layout, uint32_t brace) {
    uint32_t before = layout->nesting[brace].opener - 1, head = layout->nesting[brace].item;
    char next = lsp_token_mark(layout, brace + 1);
    return !layout->is_query_file && next != ',' && lsp_token_mark(layout, before) != '=' &&
           !lsp_token_is(layout, before, "struct") && !lsp_token_is(layout, before, "->") &&
           !lsp_token_is(layout, head, "query") &&
           !(layout->notation == NOTATION_XTA && next == ';');
}

static void find_items(LspLayout *layout) {
    LspNesting *nesting = layout->nesting;
    uint32_t item = 0, block = 0, parenthesized_until = 0, unbroken_until = 0;
    for (uint32_t i = 1; i + 1 < layout->tokens.count; i++) {
        Lexeme token = layout->tokens.items[i];
        if (token.partner)
            nesting[token.partner].opener = i;
        bool closes_block = token.mark == '}' && nesting[i].opener;
        if (layout->is_query_file && line_ends_between(layout, i - 1, token.begin))
            item = block = 0;
        if (closes_block) {
            item = nesting[nesting[i].opener].item;
            block = nesting[item].block;
        }
        item = item ? item : i;
        nesting[i].item = item;
        nesting[i].block = block;
        nesting[i].in_parentheses = i < parenthesized_until;
        nesting[item].last = i;
        if (token.mark == '(' && token.partner > parenthesized_until)
            parenthesized_until = token.partner;
        // UPPAAL 3 has them between the parameters of a process.
        bool holds_semicolons =
            token.mark == '[' || (token.mark == '(' && (lsp_token_is(layout, i - 1, "for") ||
                                                        lsp_token_is(layout, i - 2, "process")));
        if (holds_semicolons && token.partner > unbroken_until)
            unbroken_until = token.partner;
        if (token.mark == '{')
            block = i;
        if (token.mark == '{' || (token.mark == ';' && i > unbroken_until) ||
            (closes_block && closes_body(layout, i)))
            item = 0;
    }
}

LspLayout *lsp_layout_new(Context *context, const Source *source) {
    LspLayout *layout = ARENA_NEW(&context->arena, LspLayout);
    layout->text = source->text;
    layout->is_query_file = lsp_is_query_file(source->path);
    bool is_xml = path_has_extension(source->path, ".xml");
    layout->notation = is_xml || layout->is_query_file            ? NOTATION_XML
                       : path_has_extension(source->path, ".xta") ? NOTATION_XTA
                                                                  : NOTATION_DTA;
    Lexemes lexemes =
        lexemes_scan(context, is_xml ? &(Source){.text = ""} : source, layout->notation);
    layout->tokens = lexemes.tokens;
    layout->comments = lexemes.comments;
    layout->nesting = ARENA_ARRAY(&context->arena, LspNesting, layout->tokens.count);
    find_items(layout);
    return layout;
}

uint32_t lsp_token_before(const LspLayout *layout, uint32_t offset) {
    const Lexeme *tokens = layout->tokens.items;
    uint32_t low = 0, high = (uint32_t)layout->tokens.count;
    while (high - low > 1) {
        uint32_t middle = low + (high - low) / 2;
        *(tokens[middle].begin < offset ? &low : &high) = middle;
    }
    while (low && tokens[low].begin == tokens[low].end)
        low--;
    return low;
}

static bool ends_its_item(const LspLayout *layout, uint32_t token) {
    char mark = lsp_token_mark(layout, token);
    return layout->nesting[layout->nesting[token].item].last == token &&
           (mark == ';' || (mark == '}' && !layout->is_query_file));
}

LspCursor lsp_cursor_at(const LspLayout *layout, uint32_t offset) {
    uint32_t before = lsp_token_before(layout, offset);
    if (layout->is_query_file && line_ends_between(layout, before, offset))
        return (LspCursor){before, 0, 0};
    if (lsp_token_mark(layout, before) == '{')
        return (LspCursor){before, 0, before};
    LspNesting nesting = layout->nesting[before];
    return (LspCursor){before, ends_its_item(layout, before) ? 0 : nesting.item, nesting.block};
}

bool lsp_token_binds(const LspLayout *layout, uint32_t token) {
    static const char *const binders[] = {"forall", "exists", "sum", "for"};
    char before = lsp_token_mark(layout, token - 1);
    bool may_bind = before == ',' || lsp_token_is(layout, token - 1, "select");
    for (size_t i = 0; before == '(' && i < COUNT_OF(binders); i++)
        may_bind |= lsp_token_is(layout, token - 2, binders[i]);
    return lsp_token_is_word(layout, token) && lsp_token_mark(layout, token + 1) == ':' && may_bind;
}

bool lsp_cursor_in_scope_of(const LspLayout *layout, LspCursor cursor, uint32_t token) {
    LspNesting nesting = layout->nesting[token];
    // The select of an .xta file is an item of its own, in the block of its edge.
    if (!nesting.in_parentheses &&
        (!lsp_token_binds(layout, token) || layout->notation == NOTATION_XTA))
        return nesting.block <= cursor.before &&
               cursor.before < layout->tokens.items[nesting.block].partner;
    uint32_t last = layout->nesting[nesting.item].last;
    return token <= cursor.before &&
           (cursor.before < last || (cursor.before == last && cursor.item == nesting.item));
}
