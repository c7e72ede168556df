// The graph rules of an automaton.
#include "frontend/sema/analyzer.h"

#include "frontend/syntax/directives.h"
#include "ir/print/print.h"
#include "ir/walk.h"

#include <assert.h>
#include <string.h>

static RuleVerb verb_of(const AstNode *item) {
    switch (item->kind) {
    case NODE_REMOVE:
        return RULE_REMOVE;
    case NODE_KEEP:
        return RULE_KEEP;
    case NODE_FORBID:
        return RULE_FORBID;
    default:
        return RULE_ADD;
    }
}

typedef struct LabelUse {
    const AstNode *label;
    Expr *has;
} LabelUse;

static bool same_edges(Model *model, const Edge *one, const Edge *other) {
    for (; one && other; one = one->sibling, other = other->sibling)
        if (strcmp(edge_text(model, one), edge_text(model, other)) != 0)
            return false;
    return one == other;
}

// Several rules may add one edge, under one label.
static void declare_label(Analyzer *analyzer, const AstNode *label, Edge *edge) {
    NameTable *labels = &analyzer->template->labels;
    const NameEntry *earlier = name_table_resolve(analyzer, labels, label);
    if (earlier &&
        (diag_failed(analyzer->context) || same_edges(analyzer->model, earlier->value, edge)))
        return;
    name_table_declare(analyzer, labels, label, DEFINITION_LABEL, edge);
}

static bool has_rule_variable(const Edge *edge) {
    for (; edge; edge = edge->sibling)
        if (edge_has_rule_variable(edge))
            return true;
    return false;
}

// An item that lists labels waits, without an edge, for `resolve_labels`.
static RuleItem analyze_item(Analyzer *analyzer, const AstNode *node) {
    const AstNode *subject = node->items[0];
    RuleItem item = {verb_of(node), node->span, NULL, subject->kind == NODE_LIST};
    if (item.by_label)
        return item;
    size_t before = sema_error_count(analyzer);
    item.edge = analyze_edge(analyzer, subject);
    item.edge->comments = node_comments(node);
    const char *test_code = directives_take_test_code(analyzer->arena, node, &item.edge->comments);
    for (Edge *edge = item.edge; edge; edge = edge->sibling)
        edge->test_code = test_code;
    if (item.edge->label && item.verb == RULE_ADD &&
        (sema_error_count(analyzer) > before || !has_rule_variable(item.edge)))
        declare_label(analyzer, subject->items[0], item.edge);
    return item;
}

static void declare_variables(Analyzer *analyzer, const AstNode *names, Rule *rule,
                              NameTable *table) {
    FOR_EACH (const AstNode *, name, *names) {
        const NameEntry *location = name_table_find(&analyzer->template->locations, name->text);
        if (location)
            sema_report_duplicate(analyzer, name, "location", location->span);
        Location *variable = ARENA_NEW(analyzer->arena, Location);
        *variable = (Location){
            .name = name->text, .span = name->span, .index = name_index, .is_rule_variable = true};
        name_table_declare(analyzer, table, name, DEFINITION_RULE_VARIABLE, variable);
        VEC_PUSH(analyzer->arena, rule->variables, variable);
    }
}

// Gives the rule its locations, and a self-loop without clauses.
static void analyze_locations(Analyzer *analyzer, const AstNode *sources, Rule *rule) {
    LocationList at = template_resolve_sources(analyzer, sources);
    rule->at = at;
    rule->loop = ARENA_NEW(analyzer->arena, Edge);
    *rule->loop =
        (Edge){.span = rule->span, .source = at.items[0], .target = at.items[0], .rule = rule};
    rule->at_anywhere = sources->kind == NODE_LIST && sources->count == 0;
    FOR_EACH (const AstNode *, name, *sources)
        if (name_table_find(analyzer->rule_variables, name->text))
            diag_error(analyzer->context, name->span,
                       "'%s' is a variable, so it must stand alone after 'at'", name->text);
}

// Whether a `first` rule applies must not depend on time or on a partner.
static void check_first(Analyzer *analyzer, const Clauses *clauses, const Rule *rule) {
    Context *context = analyzer->context;
    const AstNode *sync = clauses_get(clauses, NODE_SYNC),
                  *after = clauses_get(clauses, NODE_AFTER);
    if (expr_reads_clock(rule->loop->guard)) {
        diag_error(context, rule->loop->guard->span,
                   "a 'first' rule cannot have a clock in its guard");
        diag_note(context, NOWHERE, "to force a rule at some time, write 'eager' without 'first'");
    }
    if (sync)
        diag_error(context, sync->span, "a 'first' rule cannot have a 'sync'");
    if (after)
        diag_error(context, after->span, "a 'first' rule cannot have an 'after'");
}

typedef struct SelectCheck {
    Analyzer *analyzer;
    const Rule *rule;
    const Map *selects;
} SelectCheck;

static bool report_select(const Expr *expr, void *data) {
    const SelectCheck *check = data;
    if (expr->kind == EXPR_VARIABLE && map_get(check->selects, expr->variable)) {
        diag_error(check->analyzer->context, expr->span,
                   "an item cannot read '%s', which rule '%s' selects", expr->variable->name,
                   check->rule->name);
        diag_note(check->analyzer->context, NOWHERE,
                  "store it in a variable with 'do', and let the edge read that");
    }
    return true;
}

// The rule's selects are still in scope, so that an item which reads one gets a clear message.
static void analyze_items(Analyzer *analyzer, const AstNode *items, Rule *rule) {
    Map selects = {0};
    FOR_EACH (Variable *, select, rule->loop->selects)
        map_put(analyzer->arena, &selects, select, select);
    FOR_EACH (const AstNode *, written, *items) {
        RuleItem item = analyze_item(analyzer, written);
        if (item.edge && selects.count > 0)
            walk_edge(item.edge, walk_inspect_slot,
                      &(Inspector){report_select, &(SelectCheck){analyzer, rule, &selects}});
        VEC_PUSH(analyzer->arena, rule->items, item);
    }
}

static Rule *analyze_rule(Analyzer *analyzer, const AstNode *node) {
    const AstNode *name = node->items[0];
    Rule *rule = ARENA_NEW(analyzer->arena, Rule);
    *rule = (Rule){.name = name->text, .span = name->span, .comments = node_comments(node)};
    NameTable variables = {0};
    declare_variables(analyzer, node->items[1], rule, &variables);
    analyzer->rule_variables = &variables;
    analyze_locations(analyzer, node->items[2], rule);
    Clauses clauses =
        clauses_collect(analyzer, node->items[3], STEP_CLAUSES | CLAUSE(NODE_FIRST), "a rule");
    analyze_rule_clauses(analyzer, &clauses, rule->loop);
    rule->loop->test_code = directives_take_test_code(analyzer->arena, node, &rule->comments);
    rule->first = clauses_get(&clauses, NODE_FIRST) != NULL;
    if (rule->first)
        check_first(analyzer, &clauses, rule);
    analyze_items(analyzer, node->items[4], rule);
    scope_close(analyzer);
    analyzer->rule_variables = NULL;
    return rule;
}

static Edge *resolve_label(Analyzer *analyzer, const AstNode *label) {
    const NameEntry *entry =
        name_table_require(analyzer, &analyzer->template->labels, label, "edge labelled");
    return entry ? entry->value : NULL;
}

static void add_items(Analyzer *analyzer, const AstNode *node, Rule *rule, RuleItem item) {
    for (; item.edge; item.edge = item.edge->sibling) {
        VEC_PUSH(analyzer->arena, rule->items, item);
        if (item.by_label && item.edge->sibling && !sema_may_reanalyze(analyzer, node))
            return;
    }
}

// Leaves the rule with one item for each edge.
static void resolve_labels(Analyzer *analyzer, const AstNode *node, Rule *rule) {
    const RuleItem *as_written = rule->items.items;
    rule->items = (RuleItemList){0};
    FOR_EACH (const AstNode *, written, *node->items[4]) {
        RuleItem item = as_written[written_index];
        const AstNode *labels = written->items[0];
        if (!item.by_label)
            add_items(analyzer, written, rule, item);
        for (size_t i = 0; item.by_label && i < labels->count; i++) {
            item.edge = resolve_label(analyzer, labels->items[i]);
            item.span = labels->count > 1 ? labels->items[i]->span : item.span;
            add_items(analyzer, labels->items[i], rule, item);
        }
    }
}

Expr *analyze_own_has(Analyzer *analyzer, const AstNode *call) {
    const AstNode *arguments = call->items[1];
    if (arguments->count != 1 || arguments->items[0]->kind != NODE_NAME)
        return sema_reject(analyzer, call->span, "'has' takes the name of one labelled edge");
    const AstNode *label = arguments->items[0];
    Expr *has = sema_build(
        analyzer, (Expr){.kind = EXPR_HAS_EDGE, .span = call->span, .name = label->text}, 0, NULL);
    VEC_PUSH(analyzer->arena, analyzer->template->label_uses, (LabelUse){label, has});
    return has;
}

void analyze_rules(Analyzer *analyzer, const AstNode *members) {
    assert(analyzer->template);
    Automaton *automaton = analyzer->template->automaton;
    NameTable names = {0};
    FOR_EACH (const AstNode *, member, *members) {
        if (member->kind != NODE_RULE)
            continue;
        name_table_declare(analyzer, &names, member->items[0], DEFINITION_RULE, NULL);
        Rule *rule = analyze_rule(analyzer, member);
        VEC_PUSH(analyzer->arena, automaton->rules, rule);
    }
    // A label may belong to a later rule.
    size_t position = 0;
    FOR_EACH (const AstNode *, member, *members)
        if (member->kind == NODE_RULE)
            resolve_labels(analyzer, member, automaton->rules.items[position++]);
    FOR_EACH (LabelUse, use, analyzer->template->label_uses)
        use.has->edge = resolve_label(analyzer, use.label);
}
