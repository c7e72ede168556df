// Queries: their names, subjects and expectations, and those of UPPAAL files that cannot be read.
#include "frontend/sema/analyzer.h"

#include "frontend/syntax/directives.h"
#include "frontend/uppaal/uppaal.h"
#include "ir/eval/eval.h"
#include "ir/limits.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static const Template *require_net(Analyzer *analyzer, const AstNode *name, bool each) {
    const Symbol *symbol = symbol_resolve(analyzer, name);
    if (symbol && symbol->kind == SYMBOL_AUTOMATON && symbol->template->automaton->net)
        return symbol->template;
    if (!sema_should_report_unknown(analyzer, name->text))
        return NULL;
    diag_report(analyzer->context, ERROR_UNDECLARED, name->span,
                "the subject of %s or a net, and '%s' is neither",
                each ? "'on each' is a process with rules" : "a query is 'zones', 'regions'",
                name->text);
    Suggestion suggestion = {.typed = name->text};
    if (!each) {
        suggestion_offer(&suggestion, "regions");
        suggestion_offer(&suggestion, "zones");
    }
    FOR_EACH (const SystemEntry *, entry, analyzer->model->system)
        if (each && entry->automaton->rules.count > 0)
            suggestion_offer(&suggestion, entry->name);
    FOR_EACH (const Automaton *, automaton, analyzer->model->automata)
        if (automaton->net)
            suggestion_offer(&suggestion, automaton->name);
    diag_suggest(analyzer->context, &suggestion);
    return NULL;
}

static bool analyze_subject(Analyzer *analyzer, const AstNode *subject, bool each, Query *query) {
    if (!each && node_is_word(subject, "regions")) {
        query->subject = SUBJECT_REGIONS;
        return true;
    }
    const Symbol *symbol = symbol_of_process(analyzer, subject);
    const Automaton *automaton = symbol ? symbol->template->automaton : NULL;
    if (!each && node_is_word(subject, "zones") && !(automaton && automaton->net)) {
        query->subject = SUBJECT_ZONES;
        return true;
    }
    if (automaton && !automaton->net && (each || automaton->rules.count > 0))
        return analyze_process_subject(analyzer, subject, each, query);
    bool dotted = subject->kind == NODE_DOT;
    analyzer->net =
        require_net(analyzer, subject->kind == NODE_NAME ? subject : subject->items[0], each);
    if (!analyzer->net)
        return false;
    if (subject->kind == NODE_CALL) {
        diag_error(analyzer->context, subject->span, "a net takes no arguments");
        return false;
    }
    query->net = analyzer->net->automaton->net;
    query->subject = dotted ? SUBJECT_CONFIGURATION
                     : each ? SUBJECT_EACH_CONFIGURATION
                            : SUBJECT_NET;
    query->configuration = dotted ? subject->items[1]->text : NULL;
    return !dotted || name_table_require(analyzer, &analyzer->net->configurations,
                                         subject->items[1], "configuration");
}

// Whether the words from `first` on are nothing, `on SUBJECT` or `on each SUBJECT`.
static bool is_subject(const AstNode *heading, size_t first) {
    size_t count = heading->count - first;
    if (count == 0)
        return true;
    AstNode *const *words = heading->items + first;
    return node_is_word(words[0], "on") &&
           (count == 2 ||
            (count == 3 && node_is_word(words[1], "each") && words[2]->kind != NODE_DOT));
}

static const AstNode *name_in(const AstNode *heading) {
    return !is_subject(heading, 0) && heading->items[0]->kind == NODE_NAME ? heading->items[0]
                                                                           : NULL;
}

static bool analyze_heading(Analyzer *analyzer, const AstNode *heading, Query *query) {
    size_t first = name_in(heading) ? 1 : 0;
    if (!is_subject(heading, first)) {
        diag_report(
            analyzer->context, ERROR_SYNTAX, heading->items[first]->span,
            "a query is written 'query NAME: FORMULA;' or 'query NAME on SUBJECT: FORMULA;'");
        return false;
    }
    return heading->count == first || analyze_subject(analyzer, heading->items[heading->count - 1],
                                                      heading->count - first == 3, query);
}

static bool gives_verdict(const Query *query) {
    return query->kind == QUERY_HYPOTHESIS || query->kind == QUERY_COMPARISON ||
           query->kind == QUERY_CTL || query_is_game(query) ||
           (query->kind >= QUERY_POSSIBLY && query->kind <= QUERY_LEADS_TO);
}

static bool gives_number(const Query *query) {
    return (!gives_verdict(query) || query->kind == QUERY_CONTROL_TIME) &&
           query->kind != QUERY_SIMULATE;
}

// A literal is read apart from other constants, since it may be too large for an `int`.
static bool is_literal_expectation(const AstNode *node) {
    if (node->kind == NODE_TRUE || node->kind == NODE_FALSE)
        return true;
    if (node->kind == NODE_UNARY && node->op == OP_NEGATE)
        node = node->items[0];
    return node->kind == NODE_INTEGER || node->kind == NODE_REAL;
}

// Takes a literal. Returns false if the query cannot give that kind of result.
static bool set_expectation(const AstNode *node, Query *query) {
    if (node->kind == NODE_TRUE || node->kind == NODE_FALSE) {
        if (gives_verdict(query))
            query->expectation = node->kind == NODE_TRUE ? EXPECT_TRUE : EXPECT_FALSE;
        return gives_verdict(query);
    }
    if (!gives_number(query))
        return false;
    query->expectation = EXPECT_NUMBER;
    query->expected_number =
        node->kind == NODE_UNARY ? -strtod(node->items[0]->text, NULL) : strtod(node->text, NULL);
    return true;
}

// Returns NULL after an error.
static Expr *analyze_constant_number(Analyzer *analyzer, const AstNode *node, const char *what,
                                     double *number) {
    Expr *expr = sema_require_fixed(analyzer, analyze_number(analyzer, node), what);
    if (sema_is_error(expr) || !eval_constant_double(analyzer->model, expr, number))
        return NULL;
    if (isfinite(*number))
        return expr;
    diag_error(analyzer->context, node->span, "%s must be a finite number", what);
    return NULL;
}

// Returns false if the query cannot give that kind of result.
static bool analyze_expected_value(Analyzer *analyzer, const AstNode *node, Query *query) {
    if (node->kind == NODE_EXPECTED_BOUND) {
        query->expected_relation = node->op == OP_EQ ? OP_NONE : node->op;
        node = node->items[0];
        if (node->kind == NODE_TRUE || node->kind == NODE_FALSE)
            return false;
    }
    if (is_literal_expectation(node))
        return set_expectation(node, query);
    if (!gives_number(query))
        return false;
    if (analyze_constant_number(analyzer, node, "an expected value", &query->expected_number))
        query->expectation = EXPECT_NUMBER;
    return true;
}

static void analyze_within(Analyzer *analyzer, const AstNode *node, Query *query) {
    if (query->kind != QUERY_LEADS_TO) {
        diag_error(analyzer->context, node->span, "'within' can follow only 'p --> q'");
        if (query->kind == QUERY_EVENTUALLY)
            diag_note(analyzer->context, NOWHERE,
                      "for a time from the start, ask 'on zones: AF[0,T] p'");
        return;
    }
    double time = 0;
    query->within = analyze_constant_number(analyzer, node, "the time after 'within'", &time);
    if (query->within && (time < 0 || time > LIMIT_CLOCK_CONSTANT))
        diag_error(analyzer->context, node->span,
                   "the time after 'within' must lie between 0 and %d, but it is %.15g",
                   LIMIT_CLOCK_CONSTANT, time);
}

static void analyze_assumption(Analyzer *analyzer, const AstNode *name, Query *query) {
    if (!node_is_word(name, "nonzeno"))
        diag_report(analyzer->context, ERROR_SYNTAX, name->span, "expected 'nonzeno', not '%s'",
                    name->text);
    else if (query->kind != QUERY_POSSIBLY_ALWAYS && query->kind != QUERY_EVENTUALLY &&
             query->kind != QUERY_LEADS_TO)
        diag_error(analyzer->context, name->span,
                   "'assume nonzeno' can follow only 'A<>', 'E[]' and '-->'");
    else
        query->assumes_nonzeno = true;
}

// UPPAAL lets a later query give a name to another strategy, so the latest one counts.
static Query *require_strategy(Analyzer *analyzer, const AstNode *name) {
    const QueryList *earlier = &analyzer->model->queries;
    Suggestion suggestion = {.typed = name->text};
    for (size_t i = earlier->count; i-- > 0;) {
        if (earlier->items[i]->strategy == name->text)
            return earlier->items[i];
        if (earlier->items[i]->strategy)
            suggestion_offer(&suggestion, earlier->items[i]->strategy);
    }
    diag_report(analyzer->context, ERROR_UNDECLARED, name->span,
                "no earlier 'control' query makes a strategy named '%s'", name->text);
    diag_suggest(analyzer->context, &suggestion);
    return NULL;
}

static void analyze_strategies(Analyzer *analyzer, const AstNode *formula, Query *query) {
    const AstNode *made = formula->items[1], *followed = formula->items[2];
    if (made && !query_is_game(query))
        diag_error(analyzer->context, made->span, "only a 'control' query makes a strategy");
    if (followed && query->subject != SUBJECT_SYSTEM)
        diag_error(analyzer->context, followed->span, "a query with 'on' cannot have 'under'");
    query->strategy = made ? made->text : NULL;
    query->under = followed ? require_strategy(analyzer, followed) : NULL;
}

static void analyze_query(Analyzer *analyzer, const AstNode *node, Query *query) {
    const AstNode *formula = node->items[1], *expectation = node->items[2];
    size_t before = sema_error_count(analyzer);
    query->text = formula->text;
    query->span = node->span;
    analyzer->query = query;
    if (analyze_heading(analyzer, node->items[0], query))
        analyze_formula(analyzer, formula->items[0], query);
    analyzer->query = NULL;
    analyzer->net = NULL;
    if (sema_error_count(analyzer) > before)
        return;
    if (query->process)
        sema_check_kind_on_each(analyzer, formula->span, query);
    analyze_strategies(analyzer, formula, query);
    if (formula->items[3])
        analyze_within(analyzer, formula->items[3], query);
    if (formula->items[4])
        analyze_assumption(analyzer, formula->items[4], query);
    if (!query->net && !analyzer->system && !analyzer->syntax->damaged)
        diag_error(analyzer->context, formula->span, "this query needs a 'system' line");
    if (expectation && !analyze_expected_value(analyzer, expectation, query))
        diag_error(analyzer->context, expectation->span, "this query gives %s",
                   gives_verdict(query)            ? "true or false, not a number"
                   : query->kind == QUERY_SIMULATE ? "runs, of which nothing can be expected"
                                                   : "a number, not true or false");
}

static void expect_as_saved(SavedExpectation saved, Query *query) {
    bool is_unread = query->kind == QUERY_UNREADABLE;
    bool gives_number = query->kind == QUERY_CONTROL_TIME
                            ? saved.verdict != EXPECT_FALSE
                            : !gives_verdict(query) && query->kind != QUERY_SIMULATE;
    if (saved.has_number && gives_number) {
        query->expectation = EXPECT_NUMBER;
        query->expected_number = saved.number;
    } else if (saved.verdict != EXPECT_NOTHING && (gives_verdict(query) || is_unread)) {
        query->expectation = saved.verdict;
    }
    query->expects_fault =
        (query->expects_fault || saved.is_fault) && query->expectation == EXPECT_NOTHING;
}

// A name that is taken stays in the comment.
static void name_by_comment(Analyzer *analyzer, NameTable *names, Query *query) {
    const char *rest = query->comments.before;
    AstNode name = {.kind = NODE_NAME,
                    .span = query->span,
                    .text = uppaal_take_query_name(analyzer->context, &rest)};
    if (!name.text || name_table_find(names, name.text))
        return;
    query->named = name_table_declare(analyzer, names, &name, DEFINITION_UNKNOWN, query) != NULL;
    query->named_in_comment = true;
    query->name = name.text;
    query->comments.before = rest;
}

// Parses and analyses a formula of an UPPAAL file in a trial, since a mistake in it makes only that
// query unknown. An editor is told of the mistake. Returns false if the formula is empty.
static bool analyze_unread(Analyzer *analyzer, const AstNode *node, Query *query) {
    const Fragment *fragment = &node->notes->fragment;
    bool is_tried = !analyzer->options->for_editor;
    DiagSpeculation trial =
        is_tried ? diag_begin_speculation(analyzer->context) : (DiagSpeculation){0};
    size_t before = sema_error_count(analyzer);
    const AstNode *list = syntax_parse(analyzer->syntax, fragment, NOTATION_XML, PHRASE_QUERY);
    analyzer->syntax->abandoned = false;
    if (list->count > 0 && !(list->flags & FLAG_DAMAGED))
        analyze_query(analyzer, list->items[0], query);
    query->comments.before =
        comment_join(analyzer->arena, query->comments.before, node_comments(list).before);
    bool unreadable = sema_error_count(analyzer) > before;
    if (unreadable) {
        *query = (Query){
            .span = list->count > 0 ? list->items[0]->span : node->span,
            .comments = query->comments,
            .text = query->text ? query->text : fragment_trimmed(analyzer->context, fragment),
            .reason = "the formula cannot be read",
            .is_malformed = !analyzer->context->refusals,
        };
    }
    expect_as_saved(uppaal_expectation_in_comment(query->comments.before), query);
    expect_as_saved(node->notes->expected, query);
    query->comments.before =
        uppaal_comment_without_own_mark(analyzer->arena, query->comments.before);
    const char *cause = is_tried ? diag_end_speculation(analyzer->context, &trial) : NULL;
    if (unreadable && cause)
        query->reason = cause;
    return unreadable || list->count > 0;
}

static Name positional_name(Analyzer *analyzer, const NameTable *taken, size_t position) {
    Name name = name_format(analyzer->context, "q%zu", position);
    for (size_t attempt = 2; name_table_find(taken, name); attempt++)
        name = name_format(analyzer->context, "q%zu_%zu", position, attempt);
    return name;
}

void analyze_queries(Analyzer *analyzer) {
    QueryList *queries = &analyzer->model->queries;
    NameTable names = {0};
    FOR_EACH (const AstNode *, node, analyzer->queries) {
        Query *query = ARENA_NEW(analyzer->arena, Query);
        query->comments = node_comments(node);
        if (node->kind == NODE_QUERY) {
            const AstNode *name = name_in(node->items[0]);
            query->named =
                name && name_table_declare(analyzer, &names, name, DEFINITION_QUERY, query);
            query->name = query->named ? name->text : NULL;
            analyze_query(analyzer, node, query);
        } else if (analyze_unread(analyzer, node, query)) {
            name_by_comment(analyzer, &names, query);
        } else {
            continue;
        }
        query->options = directives_take_options(analyzer->arena, node, &query->comments);
        VEC_PUSH(analyzer->arena, *queries, query);
    }
    if (!analyzer->options->query_path && analyzer->options->formulas.count == 0)
        analyze_forbidden_scenarios(analyzer, &names);
    FOR_EACH (Query *, query, *queries) {
        if (!query->named)
            query->name = positional_name(analyzer, &names, query_index + 1);
        if (analyzer->only_statistical && (!query->reason || query_needs_observer(query)) &&
            !query->net && !query_is_statistical(query))
            query->reason =
                arena_format(analyzer->arena, "%s, which only statistical queries support",
                             analyzer->only_statistical);
    }
}
