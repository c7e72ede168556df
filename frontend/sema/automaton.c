// Automata: their declarations, locations and actions.
#include "frontend/sema/analyzer.h"

#include "frontend/syntax/directives.h"
#include "ir/synchronizing_branches.h"

#include <assert.h>

Template *template_declare(Analyzer *analyzer, const AstNode *name, Comments comments) {
    Template *template = ARENA_NEW(analyzer->arena, Template);
    template->automaton = model_add_automaton(analyzer->model, name->text, name->span);
    template->automaton->comments = comments;
    template->automaton->imported = analyzer->import_depth > 0;
    Symbol *symbol = symbol_declare(analyzer, name->text, name->span);
    symbol->kind = SYMBOL_AUTOMATON;
    symbol->template = template;
    return template;
}

Template *template_open(Analyzer *analyzer, const AstNode *node) {
    assert(!analyzer->template);
    Template *template = template_declare(analyzer, node->items[0], node_comments(node));
    Automaton *automaton = template->automaton;
    template->node = node;
    template->follows_uppaal = analyzer->follows_uppaal;
    analyzer->template = template;
    size_t first = analyzer->visible.count;
    scope_open(analyzer);
    automaton->parameters = analyze_parameters(analyzer, node->items[1], SCOPE_PARAMETER);
    template->parameters_unknown = (node->items[1]->flags & FLAG_DAMAGED) != 0;
    FOR_EACH (const AstNode *, member, *node->items[2])
        if (sema_is_declaration(member))
            analyze_declaration(analyzer, member, SCOPE_AUTOMATON, &automaton->declarations);
    for (size_t i = first; i < analyzer->visible.count; i++) {
        Symbol *symbol = analyzer->visible.items[i];
        NameEntry *member = name_table_declare(
            analyzer, &template->members, &(AstNode){.span = symbol->span, .text = symbol->name},
            DEFINITION_UNKNOWN, symbol);
        if (member)
            member->definition = symbol->definition;
    }
    return template;
}

void template_close(Analyzer *analyzer) {
    assert(analyzer->template);
    scope_close(analyzer);
    analyzer->template = NULL;
}

void sema_restrict_to_statistics(Analyzer *analyzer, const char *reason) {
    if (analyzer->template)
        analyzer->template->only_statistical = reason;
    else
        analyzer->only_statistical = reason;
}

void template_check_not_member(Analyzer *analyzer, const AstNode *name) {
    assert(analyzer->template);
    const NameEntry *member = name_table_find(&analyzer->template->members, name->text);
    if (member)
        sema_report_duplicate(analyzer, name, "", member->span);
}

static void mark_location(Analyzer *analyzer, Location *location, unsigned flags, Span span) {
    Automaton *automaton = analyzer->template->automaton;
    if ((flags & FLAG_INITIAL) && automaton->initial) {
        diag_error(analyzer->context, span, "'%s' already has an initial location",
                   automaton->name);
        diag_note(analyzer->context, automaton->initial->span, "it is '%s'",
                  automaton->initial->name);
    } else if (flags & FLAG_INITIAL) {
        automaton->initial = location;
    }
    bool urgent = (flags & FLAG_URGENT) || location->urgency == URGENCY_URGENT;
    bool committed = (flags & FLAG_COMMITTED) || location->urgency == URGENCY_COMMITTED;
    if (urgent && committed)
        diag_error(analyzer->context, span, "a location cannot be both urgent and committed");
    location->urgency = committed ? URGENCY_COMMITTED : urgent ? URGENCY_URGENT : URGENCY_NONE;
}

static Expr *analyze_rate_part(Analyzer *analyzer, const AstNode *node) {
    return node ? sema_require_pure(analyzer, analyze_number(analyzer, node), "a rate") : NULL;
}

void analyze_location_rate(Analyzer *analyzer, const Clauses *clauses, Location *location) {
    const AstNode *rate = clauses_get(clauses, NODE_RATE);
    if (rate) {
        location->rate = analyze_rate_part(analyzer, rate->items[0]);
        location->rate_divisor = analyze_rate_part(analyzer, rate->items[1]);
    }
}

static void analyze_location_clauses(Analyzer *analyzer, const AstNode *list, Location *location) {
    Clauses clauses =
        clauses_collect(analyzer, list, CLAUSE(NODE_INVARIANT) | CLAUSE(NODE_RATE), "a location");
    location->invariant = analyze_invariant(analyzer, clauses_get(&clauses, NODE_INVARIANT));
    analyze_location_rate(analyzer, &clauses, location);
}

static void declare_locations(Analyzer *analyzer, const AstNode *node) {
    Template *template = analyzer->template;
    const AstNode *names = node->items[0], *clauses = node->items[1];
    if (names->count > 1 && clauses->count > 0)
        diag_error(analyzer->context, clauses->items[0]->span,
                   "a location with an invariant or a rate is declared by itself");
    FOR_EACH (const AstNode *, name, *names) {
        Location *location =
            automaton_add_location(analyzer->model, template->automaton, name->text, name->span);
        location->anonymous = node->flags & FLAG_ANONYMOUS;
        location->drawing = node_drawing(node);
        Comments comments = node_comments(node);
        directives_take_for_location(analyzer->arena, node, &comments, location);
        location->comments = (Comments){name_index == 0 ? comments.before : NULL,
                                        name_index + 1 == names->count ? comments.after : NULL};
        template_check_not_member(analyzer, name);
        name_table_declare(analyzer, &template->locations, name, DEFINITION_LOCATION, location);
        mark_location(analyzer, location, node->flags, name->span);
        if (name_index == 0)
            analyze_location_clauses(analyzer, clauses, location);
    }
}

static void mark_locations(Analyzer *analyzer, const AstNode *node) {
    FOR_EACH (const AstNode *, name, *node) {
        Location *location = template_resolve_location(analyzer, name);
        if (location)
            mark_location(analyzer, location, node->flags, name->span);
    }
}

static Expr *analyze_duration(Analyzer *analyzer, const AstNode *node) {
    return sema_require_fixed(analyzer, analyze_number(analyzer, node), "a duration");
}

static void declare_actions(Analyzer *analyzer, const AstNode *node) {
    Template *template = analyzer->template;
    FOR_EACH (const AstNode *, binding, *node) {
        const AstNode *name = binding->items[0];
        Action *action = ARENA_NEW(analyzer->arena, Action);
        const AstNode *length = binding->items[1];
        bool varies = length->kind == NODE_INTERVAL;
        *action = (Action){.name = name->text, .span = name->span};
        action->duration = analyze_duration(analyzer, varies ? length->items[0] : length);
        action->longest = varies ? analyze_duration(analyzer, length->items[1]) : NULL;
        template_check_not_member(analyzer, name);
        if (name_table_declare(analyzer, &template->actions, name, DEFINITION_ACTION, action))
            VEC_PUSH(analyzer->arena, template->automaton->actions, action);
    }
}

static void add_edge(Analyzer *analyzer, const AstNode *node) {
    Template *template = analyzer->template;
    const AstNode *sync = node_find(node->items[3], NODE_SYNC);
    if (sync && choice_in_lvalue(sync->items[0]) && !node->items[0]) {
        for (int value = 1; value >= 0 && sema_may_reanalyze(analyzer, node); value--)
            add_edge(analyzer, choice_specialize_edge(analyzer, node, value));
        return;
    }
    Edge *edge = analyze_edge(analyzer, node);
    if (edge->label)
        name_table_declare(analyzer, &template->labels, node->items[0], DEFINITION_LABEL, edge);
    EdgeList parts = edge_split_by_branch(analyzer->model, edge);
    FOR_EACH (Edge *, part, parts)
        VEC_PUSH(analyzer->arena, template->automaton->edges, part);
    for (Edge *each = edge; each && !parts.count; each = each->sibling)
        VEC_PUSH(analyzer->arena, template->automaton->edges, each);
}

Template *analyze_automaton(Analyzer *analyzer, const AstNode *node) {
    Template *template = template_open(analyzer, node);
    const Automaton *automaton = template->automaton;
    const AstNode *members = node->items[2];
    FOR_EACH (const AstNode *, member, *members) {
        if (member->kind == NODE_LOCATIONS)
            declare_locations(analyzer, member);
        else if (member->kind == NODE_ACTIONS)
            declare_actions(analyzer, member);
        else if (!sema_is_declaration(member) && member->kind < NODE_LOCATIONS)
            diag_error(analyzer->context, member->span, "this cannot stand inside an automaton");
    }
    size_t before = sema_error_count(analyzer);
    FOR_EACH (const AstNode *, member, *members)
        if (member->kind == NODE_MARK)
            mark_locations(analyzer, member);
    if (!automaton->initial && !(members->flags & FLAG_DAMAGED) &&
        sema_error_count(analyzer) == before) {
        diag_error(analyzer->context, automaton->span, "'%s' has no initial location",
                   automaton->name);
        if (analyzer->notation == NOTATION_DTA)
            diag_note(analyzer->context, NOWHERE, "declare one as 'initial location %s;'",
                      automaton->locations.count ? automaton->locations.items[0]->name : "idle");
    }
    FOR_EACH (const AstNode *, member, *members)
        if (member->kind == NODE_EDGE)
            add_edge(analyzer, member);
    analyze_rules(analyzer, members);
    template_close(analyzer);
    return template;
}
