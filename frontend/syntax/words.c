// Contextual keywords. They are found by looking at neighbouring tokens before the parse, which
// keeps the grammar LALR(1) and lets a model use the same words as names.
#include "frontend/syntax/parser.h"

#include "grammar.h"

enum { LONGEST_RUN_OF_WORDS = 16 };

static bool ends_operand(const Token *token) {
    int kind = token->kind;
    return token->is_word || kind == TOKEN_INTEGER || kind == TOKEN_REAL || kind == TOKEN_TRUE ||
           kind == TOKEN_FALSE || kind == ')' || kind == ']';
}

// This leaves out `(` and `-`, which could also continue an expression after a name.
static bool plainly_starts_operand(const Token *token) {
    int kind = token->kind;
    return token->is_word || kind == TOKEN_INTEGER || kind == TOKEN_REAL || kind == TOKEN_TRUE ||
           kind == TOKEN_FALSE || kind == '!' || kind == TOKEN_FORALL || kind == TOKEN_EXISTS;
}

// Returns the kind of token after the bracket that closes the one at `position`.
static int kind_after_brackets(const Parser *parser, size_t position) {
    uint32_t partner = token_at(parser, position)->partner;
    return partner ? token_kind(parser, partner + 1) : TOKEN_END;
}

// `assert(e);` is left to be a call, since a model may have a function of that name.
static bool is_assertion(const Parser *parser, size_t position) {
    int before = token_kind(parser, position - 1);
    if (!token_starts_item(parser, position) && before != ')' && before != TOKEN_ELSE)
        return false;
    if (token_kind(parser, position + 1) != '(')
        return plainly_starts_operand(token_at(parser, position + 1));
    int after = kind_after_brackets(parser, position + 1);
    return after != ';' && after != '=';
}

// In a .dta file it would be read as a function, with an error on every line.
static bool is_xta_process(const Parser *parser, size_t position) {
    if (!token_is(parser, position, "process") || token_kind(parser, position - 1) == '{' ||
        token_kind(parser, position + 2) != '(')
        return false;
    size_t open = token_at(parser, position + 2)->partner + 1;
    for (size_t i = open + 1; open > 1 && i < token_at(parser, open)->partner; i++) {
        if (token_is(parser, i, "init") && token_at(parser, i + 1)->is_word)
            return true;
        if (token_at(parser, i)->partner)
            i = token_at(parser, i)->partner;
    }
    return false;
}

static int kind_of_item_word(const Parser *parser, size_t position) {
    const Token *next = token_at(parser, position + 1);
    if (token_is(parser, position, "import") &&
        (next->kind == TOKEN_STRING || (next->is_word && token_kind(parser, position + 2) == '.')))
        return TOKEN_IMPORT;
    if (parser->notation == NOTATION_DTA && token_is(parser, position, "pragma") &&
        token_is(parser, position + 1, "uppaal") && token_kind(parser, position + 2) == ';')
        return TOKEN_PRAGMA;
    if (parser->notation == NOTATION_DTA && is_xta_process(parser, position))
        return TOKEN_MISPLACED;
    if (next->kind != '{')
        return TOKEN_IDENTIFIER;
    if (token_is(parser, position, "before_update"))
        return TOKEN_BEFORE_UPDATE;
    if (token_is(parser, position, "after_update"))
        return TOKEN_AFTER_UPDATE;
    if (!next->partner || token_kind(parser, position - 1) == '{')
        return TOKEN_IDENTIFIER;
    if (token_is(parser, position, "progress") || token_is(parser, position, "gantt"))
        return TOKEN_ANNOTATION;
    return token_is(parser, position, "query") ? TOKEN_BRACED_QUERY : TOKEN_IDENTIFIER;
}

// Of words in a row, such as `when mode xor rule`, every other one is a keyword or an operator.
static bool word_ends_operand(const Parser *parser, size_t position) {
    bool ends = true;
    for (size_t i = position; token_at(parser, i)->is_word; i--, ends = !ends) {
        if (token_kind(parser, i) == TOKEN_IDENTIFIER)
            return ends;
        if (!token_at(parser, i - 1)->is_word)
            return ends != (token_starts_item(parser, i) || ends_operand(token_at(parser, i - 1)));
        if (position - i == LONGEST_RUN_OF_WORDS)
            break;
    }
    return ends;
}

static bool stands_between_operands(const Parser *parser, size_t position) {
    const Token *before = token_at(parser, position - 1), *next = token_at(parser, position + 1);
    bool after_step = before->kind == TOKEN_INCREMENT || before->kind == TOKEN_DECREMENT;
    if (after_step ? !ends_operand(token_at(parser, position - 2))
                   : !ends_operand(before) || !word_ends_operand(parser, position - 1))
        return false;
    if (next->kind == '(') // unless it names a function that is being declared
        return !token_starts_item(parser, position - 1) ||
               kind_after_brackets(parser, position + 1) != '{';
    return plainly_starts_operand(next) || next->kind == '-' || next->kind == '+' ||
           next->kind == TOKEN_INCREMENT || next->kind == TOKEN_DECREMENT;
}

static int kind_of_word(const Parser *parser, size_t position) {
    const Token *before = token_at(parser, position - 1), *next = token_at(parser, position + 1);
    if (token_is(parser, position, "sum") && next->kind == '(' &&
        token_at(parser, position + 2)->is_word && token_kind(parser, position + 3) == ':')
        return TOKEN_SUM;
    if (token_is(parser, position, "hybrid") && next->kind == TOKEN_CLOCK)
        return TOKEN_HYBRID;
    if (token_is(parser, position, "priority") && before->kind == TOKEN_CHAN &&
        (next->is_word || next->kind == TOKEN_DEFAULT))
        return TOKEN_PRIORITY;
    if (token_is(parser, position, "assert") && is_assertion(parser, position))
        return TOKEN_ASSERT;
    if (token_is(parser, position, "xor") && stands_between_operands(parser, position))
        return TOKEN_XOR;
    if (parser->phrase == PHRASE_FILE && token_starts_item(parser, position))
        return kind_of_item_word(parser, position);
    return TOKEN_IDENTIFIER;
}

static bool is_interval(const Parser *parser, size_t position) {
    const Token *open = token_at(parser, position);
    if (open->kind != '[')
        return false;
    for (size_t i = position + 1; i < open->partner; i++) {
        if (token_kind(parser, i) == ',')
            return true;
        if (token_at(parser, i)->partner)
            i = token_at(parser, i)->partner;
    }
    return false;
}

static bool is_temporal(const Parser *parser, size_t position, bool has_subject) {
    static const char *const operators[] = {"EX", "AX", "EF", "AF", "EG", "AG"};
    bool spelled = false;
    for (size_t i = 0; i < COUNT_OF(operators); i++)
        spelled |= token_is(parser, position, operators[i]);
    if (!spelled)
        return false;
    const Token *next = token_at(parser, position + 1);
    if (next->kind == TOKEN_EXPECT)
        return token_kind(parser, position + 2) == ';';
    return plainly_starts_operand(next) || is_interval(parser, position + 1) ||
           (has_subject && (next->kind == '(' || next->kind == '-'));
}

// Whether it is the `within` or `expect` of a query, and so no operand.
static bool opens_clause(const Parser *parser, size_t position) {
    int kind = token_kind(parser, position);
    return (kind == TOKEN_WITHIN || kind == TOKEN_EXPECT) &&
           ends_operand(token_at(parser, position - 1));
}

static int kind_of_formula_word(const Parser *parser, size_t position, bool has_subject) {
    const Token *before = token_at(parser, position - 1), *next = token_at(parser, position + 1);
    if (before->kind == '.')
        return TOKEN_IDENTIFIER;
    if (is_temporal(parser, position, has_subject))
        return TOKEN_TEMPORAL;
    if (token_is(parser, position, "U") && ends_operand(before) &&
        !(opens_clause(parser, position - 1) && next->kind != '[' && next->kind != '(' &&
          (!plainly_starts_operand(next) || next->kind == TOKEN_ASSUME ||
           next->kind == TOKEN_EXPECT)))
        return TOKEN_UNTIL;
    if (token_is(parser, position, "simulate") && next->kind == TOKEN_INTEGER)
        return TOKEN_SIMULATE;
    if (next->kind != '[')
        return kind_of_word(parser, position);
    int after = kind_after_brackets(parser, position + 1),
        inside = token_kind(parser, position + 2);
    bool bounded = after == '(' || after == '{' || inside == TOKEN_LE || inside == '#';
    if (bounded && token_is(parser, position, "Pr"))
        return TOKEN_PR;
    if (bounded && token_is(parser, position, "E"))
        return TOKEN_EXPECTED_VALUE;
    return bounded && token_is(parser, position, "simulate") ? TOKEN_SIMULATE : TOKEN_IDENTIFIER;
}

// Returns where the formula begins after the heading at `position`, or 0 if there is no heading.
static size_t skip_heading(const Parser *parser, size_t position, bool *has_subject) {
    enum { LONGEST_HEADING = 6 };
    *has_subject = false;
    for (size_t i = position, length = 0; length <= LONGEST_HEADING; i++, length++) {
        const Token *token = token_at(parser, i);
        if (token->kind == ':')
            return i + 1;
        if (token->kind == '(' && *has_subject && token->partner > i) // as in `on each P(1)`
            i = token->partner;
        else if (!token->is_word && token->kind != '.')
            break;
        *has_subject |= token->kind == TOKEN_ON && token_at(parser, i + 1)->is_word;
    }
    *has_subject = false;
    return 0;
}

static void set_kind(Parser *parser, size_t position, int kind) {
    Token *token = &parser->tokens.items[position];
    token->kind = kind;
    token->is_word = kind == TOKEN_IDENTIFIER;
}

// Marks `strategy NAME =` and `control:` or `control_t*` at the start of a formula. Returns whether
// the formula is a game's.
static bool classify_game_prefix(Parser *parser, size_t position) {
    if (token_is(parser, position, "strategy") && token_at(parser, position + 1)->is_word &&
        token_kind(parser, position + 2) == '=') {
        set_kind(parser, position, TOKEN_STRATEGY);
        position += 3;
    }
    int next = token_kind(parser, position + 1), second = token_kind(parser, position + 2);
    if (token_is(parser, position, "control") && next == ':')
        set_kind(parser, position, TOKEN_CONTROL);
    else if (token_is(parser, position, "control_t") && next == '*' &&
             (second == ':' || (second == '(' && kind_after_brackets(parser, position + 2) == ':')))
        set_kind(parser, position, TOKEN_CONTROL_TIME);
    else
        return false;
    return true;
}

// Returns the kind that the token has in a formula of MITL.
static int kind_in_mitl(const Parser *parser, size_t position) {
    const Token *before = token_at(parser, position - 1), *next = token_at(parser, position + 1);
    int kind = token_kind(parser, position);
    if ((kind == TOKEN_BOX || kind == TOKEN_DIAMOND) && is_interval(parser, position + 1))
        return TOKEN_MITL_PREFIX;
    if ((token_is(parser, position, "U") || token_is(parser, position, "R")) &&
        ends_operand(before) && is_interval(parser, position + 1))
        return TOKEN_MITL_INFIX;
    bool has_operand = next->kind == '('
                           ? kind_after_brackets(parser, position + 1) != '.'
                           : plainly_starts_operand(next) || next->kind == '-' ||
                                 next->kind == TOKEN_BOX || next->kind == TOKEN_DIAMOND;
    // In `X U[0,1] p`, X is a name.
    bool precedes_infix = next->is_word && is_interval(parser, position + 2);
    bool is_next = token_is(parser, position, "X") && before->kind != '.' && has_operand;
    return is_next && !precedes_infix ? TOKEN_MITL_PREFIX : kind;
}

// A formula is MITL if it starts with `Pr`, has no bound, and has one of MITL's operators.
static void classify_mitl(Parser *parser, size_t start) {
    if (!token_is(parser, start, "Pr") || token_kind(parser, start + 1) == '[')
        return;
    for (size_t i = start + 1; token_kind(parser, i) != TOKEN_END && token_kind(parser, i) != ';';
         i++) {
        int kind = kind_in_mitl(parser, i);
        if (kind == token_kind(parser, i))
            continue;
        set_kind(parser, i, kind);
        set_kind(parser, start, TOKEN_MITL_QUERY);
    }
}

static bool is_subjection(const Parser *parser, size_t position) {
    const Token *before = token_at(parser, position - 1);
    int after = token_kind(parser, position + 2);
    return token_is(parser, position, "under") && (ends_operand(before) || before->kind == '}') &&
           token_at(parser, position + 1)->is_word &&
           (after == TOKEN_END || after == ';' || after == TOKEN_EXPECT);
}

// Returns the position of the `;` or end after the formula.
static size_t classify_formula(Parser *parser, size_t position, bool has_subject) {
    size_t bracketed_until = 0, body = 0; // where the last quantifier's body begins
    bool is_game = classify_game_prefix(parser, position);
    classify_mitl(parser, position);
    for (;; position++) {
        const Token *token = token_at(parser, position);
        if (token->kind == TOKEN_END || (token->kind == ';' && position > bracketed_until))
            return position;
        if (token->kind == '[' && token->partner > bracketed_until)
            bracketed_until = token->partner;
        if (is_subjection(parser, position))
            set_kind(parser, position, TOKEN_UNDER);
        if (is_game && position != body && token_is(parser, position, "W") &&
            ends_operand(token_at(parser, position - 1)))
            set_kind(parser, position, TOKEN_WEAK_UNTIL);
        if (token->kind == TOKEN_IDENTIFIER &&
            !(position == body && token_is(parser, position, "U")))
            set_kind(parser, position, kind_of_formula_word(parser, position, has_subject));
        if (token->kind == TOKEN_FORALL || token->kind == TOKEN_EXISTS || token->kind == TOKEN_SUM)
            body = token_at(parser, position + 1)->partner + 1;
    }
}

// Makes a word and the braces after it one token. Returns the position of the last that it took.
static size_t swallow_braces(Parser *parser, size_t position) {
    Token *tokens = parser->tokens.items;
    size_t last = tokens[position + 1].partner;
    tokens[position].extent.end = tokens[last].extent.end;
    tokens[position].partner = (uint32_t)last;
    return last;
}

// UPPAAL 4.1 asked for an estimate as `Pr[..](..) ?`.
static void drop_question_mark(Parser *parser) {
    size_t last = parser->tokens.count - 2;
    if (token_kind(parser, 1) == TOKEN_PR && token_kind(parser, last) == '?')
        set_kind(parser, last, TOKEN_END);
}

void words_classify(Parser *parser) {
    bool has_subject = false;
    if (parser->phrase == PHRASE_QUERY) {
        size_t first =
            token_kind(parser, 1) == TOKEN_ON ? skip_heading(parser, 1, &has_subject) : 0;
        if (has_subject)
            set_kind(parser, 1, TOKEN_SUBJECT);
        classify_formula(parser, has_subject ? first : 1, has_subject);
        drop_question_mark(parser);
        return;
    }
    size_t braced_until = 0;
    for (size_t i = 1; i < parser->tokens.count; i++) {
        const Token *token = &parser->tokens.items[i];
        if (token->kind == '{' && token->partner > braced_until)
            braced_until = token->partner;
        if (token->kind == TOKEN_QUERY && i > braced_until && token_starts_item(parser, i)) {
            size_t first = skip_heading(parser, i + 1, &has_subject);
            if (first)
                i = classify_formula(parser, first, has_subject);
        } else if (token->kind == TOKEN_FORBID && token_kind(parser, i + 1) == TOKEN_SCENARIO &&
                   token_at(parser, i + 2)->is_word && token_starts_item(parser, i)) {
            set_kind(parser, i, TOKEN_FORBIDDEN);
        } else if (token->kind == TOKEN_IDENTIFIER) {
            set_kind(parser, i, kind_of_word(parser, i));
            if (token->kind == TOKEN_ANNOTATION || token->kind == TOKEN_BRACED_QUERY)
                i = swallow_braces(parser, i);
        }
    }
}
