#include "frontend/syntax/parser.h"

#include "frontend/syntax/directives.h"
#include "grammar.h"
#include "support/diag.h"

#include <assert.h>

Fragment fragment_of_source(const Source *source) {
    return (Fragment){source->text, source->length, source->base, NULL};
}

static int start_token(Phrase phrase) {
    static const int tokens[] = {
        [PHRASE_FILE] = TOKEN_START_FILE,
        [PHRASE_PARAMETERS] = TOKEN_START_PARAMETERS,
        [PHRASE_EXPRESSIONS] = TOKEN_START_EXPRESSIONS,
        [PHRASE_SELECT] = TOKEN_START_SELECT,
        [PHRASE_SYNC] = TOKEN_START_SYNC,
        [PHRASE_RATE] = TOKEN_START_RATE,
        [PHRASE_INITIALIZER] = TOKEN_START_INITIALIZER,
        [PHRASE_QUERY] = TOKEN_START_QUERY,
    };
    return tokens[phrase];
}

static void read_tokens(Parser *parser) {
    token_add(parser, start_token(parser->phrase), OP_NONE, false, 0);
    scanner_run(parser);
    uint32_t end = parser->tokens.items[parser->tokens.count - 1].extent.end;
    VEC_PUSH(&parser->scratch, parser->tokens, (Token){.kind = TOKEN_END, .extent = {end, end}});
    if (parser->stopped)
        return;
    if (parser->syntax->tolerant && parser->phrase == PHRASE_FILE)
        recovery_close_items(parser);
    tokens_pair_brackets(parser);
    words_classify(parser);
    version3_classify(parser);
}

static void add_loose_comments(Parser *parser, AstNode *heading, AstNode *list) {
    AstNode *rest = node_leaf(parser->arena, NODE_LIST, list->span, NULL);
    comments_append_rest(parser, rest, (TokenExtent){0, parser->fragment->length});
    if (parser->phrase != PHRASE_FILE) {
        if (rest->count > 0)
            node_notes(parser->arena, list)->comments = node_comments(rest->items[0]);
        return;
    }
    if (heading) {
        node_append(parser->arena, list, heading);
        for (size_t i = list->count - 1; i > 0; i--)
            list->items[i] = list->items[i - 1];
        list->items[0] = heading;
    }
    if (rest->count > 0)
        node_append(parser->arena, list, rest->items[0]);
}

AstNode *syntax_parse(Syntax *syntax, const Fragment *fragment, Notation notation, Phrase phrase) {
    assert(!syntax->tolerant || syntax->context->on_trial);
    Parser parser = {
        .syntax = syntax,
        .context = syntax->context,
        .arena = &syntax->context->arena,
        .fragment = fragment,
        .notation = notation,
        .phrase = phrase,
        .stopped = syntax->abandoned,
    };
    read_tokens(&parser);
    if (phrase == PHRASE_FILE)
        directives_take_model_wide(&parser);
    AstNode *heading = phrase == PHRASE_FILE ? comments_take_heading(&parser) : NULL;
    bool has_tokens = parser.tokens.count > 2;
    if (has_tokens && !parser.stopped && dta_grammar_parse(&parser) != 0) {
        if (!syntax->tolerant || phrase != PHRASE_FILE)
            parser.result = NULL;
        recovery_remember_skipped(&parser, 0, (uint32_t)parser.tokens.count);
    }
    AstNode *list = parser.result;
    if (!list || parser.stopped)
        list = node_leaf(parser.arena, NODE_LIST, extent_span(&parser, (TokenExtent){0, 0}), NULL);
    add_loose_comments(&parser, heading, list);
    if (parser.failed || parser.stopped)
        list->flags |= FLAG_DAMAGED;
    syntax->abandoned |= parser.stopped;
    arena_free(&parser.scratch);
    return list;
}
