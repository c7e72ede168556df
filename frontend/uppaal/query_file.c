#include "frontend/uppaal/uppaal.h"

#include <ctype.h>
#include <string.h>

// The length of the string, or of the comment that is never closed, that starts `text`; else 1.
static size_t token_length(const char *text) {
    if (text[0] == '/' && text[1] == '*')
        return strlen(text);
    size_t inside = text[0] == '"' ? strcspn(text + 1, "\"\n") : 0;
    return text[0] == '"' && text[1 + inside] == '"' ? inside + 2 : 1;
}

// The length of the comment or line continuation that starts `text`, or 0.
static size_t skippable(const char *text) {
    if (text[0] == '/' && text[1] == '/')
        return strcspn(text, "\n");
    if (text[0] == '/' && text[1] == '*') {
        const char *end = text + 2;
        while (*end && !(end[0] == '*' && end[1] == '/'))
            end++;
        return *end ? (size_t)(end - text) + 2 : 0;
    }
    size_t blanks = text[0] == '\\' ? strspn(text + 1, " \t") : 0;
    return text[0] == '\\' && text[1 + blanks] == '\n' ? blanks + 2 : 0;
}

static bool holds(const char *text, size_t length, const char *part) {
    size_t needed = strlen(part);
    for (size_t at = 0; at + needed <= length; at++)
        if (memcmp(text + at, part, needed) == 0)
            return true;
    return false;
}

// Returns the end of the last comment that holds an `EXPECT:` and `wanted`, among those that follow
// `begin` before any formula. Without one it returns `begin`.
static uint32_t end_of_marks(const Fragment *whole, uint32_t begin, const char *wanted) {
    uint32_t found = begin;
    for (uint32_t at = begin;;) {
        const char *text = whole->text + (at += (uint32_t)strspn(whole->text + at, " \t\n"));
        size_t length = skippable(text);
        if (length == 0)
            return found;
        at += (uint32_t)length;
        if (text[1] == '*' && holds(text, length, "EXPECT:") && holds(text, length, wanted))
            found = at;
    }
}

// An `EXPECT:` is commonly written above its formula, but UPPAAL's parser gives it to the formula
// before. So does this where the comment says so, or where a file has one below its last formula
// and none above its first.
static void attach_marks_below(const Fragment *whole, const AstNode *list, uint32_t last_end) {
    bool all = end_of_marks(whole, 0, "") == 0 && end_of_marks(whole, last_end, "") > last_end;
    uint32_t begin = 0;
    FOR_EACH (AstNode *, query, *list) {
        Fragment *own = &query->notes->fragment;
        uint32_t end = end_of_marks(whole, (uint32_t)(own->text - whole->text) + own->length,
                                    all ? "" : COMMENT_ABOUT_PREVIOUS);
        *own = fragment_slice(whole, begin, end);
        begin = end;
    }
}

AstNode *uppaal_split_queries(Context *context, const Source *source) {
    Arena *arena = &context->arena;
    Fragment whole = fragment_of_source(source);
    AstNode *list = node_leaf(arena, NODE_LIST, fragment_span(&whole, 0, 0), NULL);
    uint32_t begin = 0, formula = 0;
    bool in_formula = false;
    for (uint32_t at = 0; at <= whole.length;) {
        uint32_t skipped = (uint32_t)skippable(whole.text + at);
        char character = whole.text[at];
        if (in_formula && (character == '\n' || at == whole.length)) {
            AstNode *query =
                node_leaf(arena, NODE_UNREAD, fragment_span(&whole, formula, at), NULL);
            node_notes(arena, query)->fragment = fragment_slice(&whole, begin, at);
            node_append(arena, list, query);
            begin = at;
            in_formula = false;
        } else if (!in_formula && !skipped && character && !isspace((unsigned char)character)) {
            formula = at;
            in_formula = true;
        }
        at += skipped ? skipped : (uint32_t)token_length(whole.text + at);
    }
    attach_marks_below(&whole, list, begin);
    return list;
}
