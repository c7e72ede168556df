// Notes that guess the cause of a syntax error: an unsupported construct, UPPAAL's syntax in a .dta
// file, or a misspelt keyword.
#include "frontend/syntax/parser.h"

#include "grammar.h"
#include "support/diag.h"

#include <ctype.h>
#include <string.h>

static uint32_t item_start(const Parser *parser, uint32_t position) {
    while (position > 1 && !token_starts_item(parser, position))
        position--;
    return position;
}

static const char *unsupported_in_query(const Parser *parser, size_t first) {
    static const char *const words[][2] = {
        {"saveStrategy", "strategy files ('saveStrategy')"},
        {"loadStrategy", "strategy files ('loadStrategy')"},
        {"minE", "learned strategies ('minE')"},
        {"maxE", "learned strategies ('maxE')"},
        {"minPr", "learned strategies ('minPr')"},
        {"maxPr", "learned strategies ('maxPr')"},
        {"Pmax", "'Pmax' queries"},
        {"foreach", "dynamic processes ('foreach')"},
    };
    for (size_t i = first; i < parser->tokens.count && (first == 1 || token_kind(parser, i) != ';');
         i++)
        for (size_t word = 0; word < COUNT_OF(words); word++)
            if (token_is(parser, i, words[word][0]) && token_kind(parser, i - 1) != '.' &&
                token_kind(parser, i + 1) != '.')
                return words[word][1];
    size_t game = token_kind(parser, first) == TOKEN_STRATEGY ? first + 3 : first;
    if (token_kind(parser, game) == '{' &&
        token_is(parser, token_at(parser, game)->partner + 1, "control"))
        return "games with partial observation ('{..} control')";
    if (token_kind(parser, game + 1) == TOKEN_DIAMOND && token_is(parser, game + 2, "control") &&
        token_kind(parser, game + 3) == ':')
        return "cooperative games ('E<> control')";
    return NULL;
}

const char *advice_unsupported_construct(const Parser *parser, uint32_t position) {
    if (parser->phrase == PHRASE_QUERY)
        return unsupported_in_query(parser, 1);
    uint32_t first = item_start(parser, position);
    for (uint32_t i = first; token_kind(parser, first) == TOKEN_QUERY && i < position; i++)
        if (token_kind(parser, i) == ':')
            return unsupported_in_query(parser, i + 1);
    const Token *token = token_at(parser, position);

    if (token_kind(parser, first) == TOKEN_IMPORT && position == first + 2 &&
        (token->kind == '{' || parser->notation != NOTATION_DTA))
        return "native libraries ('import')";
    if (token_is(parser, first, "dynamic") && token_kind(parser, first + 2) == '(')
        return "dynamic processes ('dynamic')";
    if (token_is(parser, position - 1, "spawn") ||
        (token_is(parser, first, "spawn") && token_kind(parser, first + 2) == '('))
        return "dynamic processes ('spawn')";
    if (token_is(parser, first, "IO") && token->kind == '{')
        return "timed I/O automata ('IO')";
    return NULL;
}

// Whether the item before has a `do`, as in `do x = 0; n = 1;`.
static bool follows_update(const Parser *parser, uint32_t first) {
    for (uint32_t i = first > 1 ? item_start(parser, first - 1) : first; i < first; i++)
        if (token_kind(parser, i) == TOKEN_DO)
            return true;
    return false;
}

static const char *uppaal_habit(const Parser *parser, uint32_t position, bool in_clauses) {
    static const char *const spellings[][2] = {
        {"guard", "a guard is written 'when CONDITION'"},
        {"if", "a guard is written 'when CONDITION'"},
        {"assign", "updates are written 'do x = 0, n = 1'"},
        {"update", "updates are written 'do x = 0, n = 1'"},
        {"probability", "weights are written 'a -> { 9: b; 1: c; };'"},
        {"{", "an edge's clauses need no braces: 'a -> b when x > 1 sync c! do x = 0;'"},
        {"!", "a synchronisation is written 'sync CHANNEL!'"},
    };
    for (size_t i = 0; in_clauses && i < COUNT_OF(spellings); i++)
        if (token_is(parser, position, spellings[i][0]))
            return spellings[i][1];
    uint32_t first = item_start(parser, position);
    const Token *token = token_at(parser, position);
    int after = token_kind(parser, position + 1);
    if (in_clauses && token->is_word && (after == '!' || after == '?'))
        return "a synchronisation is written 'sync CHANNEL!' or 'sync CHANNEL?'";
    if (token->kind == TOKEN_LEADS_TO && position <= first + 3)
        return "an edge is written 'a -> b'; '-->' is the leads-to of queries";
    if (position == first + 1 && follows_update(parser, first))
        return "updates are separated by commas: 'do x = 0, n = 1;'";
    if ((position == first && token->kind == TOKEN_DO) || token_is(parser, first, "when") ||
        token_is(parser, first, "sync"))
        return "no ';' stands between the clauses of an edge";
    if (token_is(parser, first, "process") || token_is(parser, first, "template"))
        return "an automaton is written 'automaton NAME { ... }'; UPPAAL's own text is read from a "
               "file named NAME.xta";
    if (token_is(parser, first, "trans"))
        return "each edge stands by itself: 'a -> b when x > 1;'";
    if (token_is(parser, first, "state") ||
        (token->kind == '{' && token_is(parser, position - 2, "location")))
        return "a location is written 'location a invariant x <= 3;'";
    if (token->kind == TOKEN_BOX || token->kind == TOKEN_DIAMOND)
        return position == first + 1 ? "a query is written 'query NAME: FORMULA;'" : NULL;
    return NULL;
}

static void suggest_keyword(Parser *parser, uint32_t position, const ExpectedToken *expected,
                            size_t count) {
    Suggestion suggestion = {.typed = extent_text(parser, token_at(parser, position)->extent)};
    for (size_t i = 0; i < count; i++) {
        const char *name = expected[i].name;
        if (name[0] == '\'' && isalpha((unsigned char)name[1]))
            suggestion_offer(&suggestion, name_intern(parser->context, name + 1, strlen(name) - 2));
    }
    diag_suggest(parser->context, &suggestion);
}

// A misspelt first word is taken for a type, and the error comes a little later.
static void suggest_first_word(Parser *parser, uint32_t position) {
    static const char *const words[] = {
        "automaton", "location", "initial", "committed", "urgent",    "action",   "query", "modes",
        "plant",     "system",   "typedef", "const",     "broadcast", "scenario", "import"};
    uint32_t first = item_start(parser, position);
    if (first == position || position > first + 2 || token_kind(parser, first) != TOKEN_IDENTIFIER)
        return;
    Suggestion suggestion = {.typed = extent_text(parser, token_at(parser, first)->extent)};
    for (size_t i = 0; i < COUNT_OF(words); i++)
        suggestion_offer(&suggestion, words[i]);
    if (!suggestion.best)
        return;
    diag_note(parser->context, NOWHERE, "did you mean '%s' for '%s'?", suggestion.best,
              suggestion.typed);
    diag_fix(parser->context, extent_span(parser, token_at(parser, first)->extent),
             suggestion.best);
}

void advice_add(Parser *parser, uint32_t position, const ExpectedToken *expected, size_t count) {
    const Token *token = token_at(parser, position);
    bool wants_name = syntax_error_expects(expected, count, "a name");
    bool in_clauses = !wants_name && syntax_error_expects(expected, count, "'when'");
    bool in_dta = parser->notation == NOTATION_DTA && parser->phrase == PHRASE_FILE;
    const char *habit = in_dta ? uppaal_habit(parser, position, in_clauses) : NULL;
    if (habit)
        diag_note(parser->context, NOWHERE, "%s", habit);
    else if (token_opens_for(parser, position - 1) ||
             (position > 2 && token_opens_for(parser, position - 2)))
        diag_note(parser->context, NOWHERE,
                  "declare the counter before the loop, or write 'for (i : int[0,9])'");
    else if (wants_name && token_is_reserved(parser, token) &&
             !syntax_error_expects(expected, count, "'}'") &&
             !syntax_error_expects(expected, count, "an integer"))
        diag_note(parser->context, NOWHERE, "'%s' is a keyword; as a name it needs backquotes",
                  extent_text(parser, token->extent));
    else if (token->is_word && !wants_name && position > item_start(parser, position) + 2)
        suggest_keyword(parser, position, expected, count);
    else
        suggest_first_word(parser, position);
}
