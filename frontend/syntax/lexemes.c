#include "frontend/syntax/lexemes.h"

#include "frontend/syntax/parser.h"
#include "grammar.h"
#include "support/diag.h"

#include <ctype.h>
#include <limits.h>

Lexemes lexemes_scan(Context *context, const Source *source, Notation notation) {
    Fragment whole = fragment_of_source(source);
    Parser parser = {.syntax = &(Syntax){.context = context, .tolerant = true},
                     .context = context,
                     .arena = &context->arena,
                     .fragment = &whole,
                     .notation = notation,
                     .phrase = PHRASE_FILE};
    DiagSpeculation outer = diag_begin_speculation(context);
    token_add(&parser, TOKEN_START_FILE, OP_NONE, false, 0);
    scanner_run(&parser);
    token_add(&parser, TOKEN_END, OP_NONE, false, 0);
    Lexemes lexemes = {.is_clean = !diag_end_speculation(context, &outer)};
    recovery_close_items(&parser);
    tokens_pair_brackets(&parser);
    FOR_EACH (Token, token, parser.tokens) {
        bool is_mark = token.kind < CHAR_MAX && ispunct(token.kind);
        VEC_PUSH(parser.arena, lexemes.tokens,
                 (Lexeme){token.extent.begin, token.extent.end, token.partner,
                          (char)(is_mark ? token.kind : 0), token.is_word});
    }
    FOR_EACH (SourceComment, comment, parser.comments)
        VEC_PUSH(parser.arena, lexemes.comments,
                 (Lexeme){.begin = comment.extent.begin, .end = comment.extent.end});
    arena_free(&parser.scratch);
    return lexemes;
}
