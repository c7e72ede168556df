// `modes` blocks and their scenarios.
#include "frontend/sema/analyzer.h"

#include "frontend/syntax/directives.h"
#include "ir/modes.h"

static void set_once(Analyzer *analyzer, Location **slot, Location *mode, const char *role) {
    if (*slot) {
        diag_error(analyzer->context, mode->span, "there can be only one %s mode", role);
        diag_note(analyzer->context, (*slot)->span, "'%s' is already %s", (*slot)->name, role);
    } else {
        *slot = mode;
    }
}

static void declare_modes(Analyzer *analyzer, const AstNode *node, Modes *modes) {
    const AstNode *names = node->items[0], *written = node->items[1];
    Clauses clauses = clauses_collect(analyzer, written, CLAUSE(NODE_RATE), "a mode");
    if (node_find(written, NODE_INVARIANT))
        diag_note(analyzer->context, NOWHERE,
                  "to force an event, end it in 'delayable' or 'eager' in its scenario");
    else if (names->count > 1 && written->count > 0)
        diag_error(analyzer->context, written->items[0]->span,
                   "a mode with a rate is declared by itself");
    FOR_EACH (const AstNode *, name, *names) {
        Location *mode = ARENA_NEW(analyzer->arena, Location);
        *mode = (Location){.name = name->text, .span = name->span, .index = modes->modes.count};
        Comments comments = node_comments(node);
        directives_take_for_location(analyzer->arena, node, &comments, mode);
        if (name_index == 0) {
            mode->comments = comments;
            analyze_location_rate(analyzer, &clauses, mode);
        }
        template_check_not_member(analyzer, name);
        name_table_declare(analyzer, &analyzer->template->locations, name, DEFINITION_MODE, mode);
        VEC_PUSH(analyzer->arena, modes->modes, mode);
        if (node->flags & FLAG_INITIAL)
            set_once(analyzer, &modes->initial, mode, "initial");
        if (node->flags & FLAG_FINAL)
            set_once(analyzer, &modes->final, mode, "final");
    }
}

static void add_edge(Analyzer *analyzer, const AstNode *node, Modes *modes) {
    Edge *edge = analyze_edge(analyzer, node);
    if (edge->branches.count > 0)
        diag_error(analyzer->context, node->span, "an edge between modes cannot have branches");
    else if (!edge->event)
        diag_error(analyzer->context, node->span,
                   "an edge between modes needs an event, as in 'a -> b on press;'");
    if (expr_reads_clock(edge->guard)) {
        diag_error(analyzer->context, edge->guard->span,
                   "the guard of an edge between modes cannot read a clock");
        diag_note(analyzer->context, NOWHERE,
                  "time the event in a scenario, as in 'press when since(idle) <= 3;'");
    }
    for (; edge; edge = edge->sibling)
        VEC_PUSH(analyzer->arena, modes->edges, edge);
}

// The mode's name in `since(mode)`, or NULL.
static const AstNode *since_argument(const AstNode *node) {
    if (node->kind != NODE_CALL || !node_is_word(node->items[0], "since"))
        return NULL;
    const AstNode *list = node->items[1];
    return list->count == 1 && list->items[0]->kind == NODE_NAME ? list->items[0] : NULL;
}

static void add_bounds(Analyzer *analyzer, const AstNode *node, SinceBoundList *bounds) {
    if (node->kind == NODE_BINARY && node->op == OP_AND) {
        add_bounds(analyzer, node->items[0], bounds);
        add_bounds(analyzer, node->items[1], bounds);
        return;
    }
    bool compares = node->kind == NODE_BINARY && op_is_comparison(node->op) && node->op != OP_NE;
    bool mirrored = compares && !since_argument(node->items[0]);
    const AstNode *mode = compares ? since_argument(node->items[mirrored]) : NULL;
    if (!mode || since_argument(node->items[!mirrored])) {
        diag_error(
            analyzer->context, node->span,
            "a scenario's guard is made of bounds such as 'since(idle) <= 3', joined by '&&'");
        return;
    }
    Expr *limit = analyze_number(analyzer, node->items[!mirrored]);
    limit = sema_require_fixed(analyzer, limit, "the bound on 'since'");
    SinceBound bound = {node->span, template_resolve_location(analyzer, mode),
                        mirrored ? op_mirrored(node->op) : node->op, limit};
    VEC_PUSH(analyzer->arena, *bounds, bound);
}

static TimedEvent analyze_event(Analyzer *analyzer, const AstNode *node, bool forbidden) {
    unsigned allowed = CLAUSE(NODE_GUARD) | (forbidden ? 0 : CLAUSE(NODE_DEADLINE));
    Clauses clauses = clauses_collect(analyzer, node->items[1], allowed,
                                      forbidden ? "an event of a forbidden scenario" : "an event");
    const AstNode *guard = clauses_get(&clauses, NODE_GUARD),
                  *deadline = clauses_get(&clauses, NODE_DEADLINE);
    TimedEvent event = {.name = node->items[0]->text, .span = node->span};
    if (guard)
        add_bounds(analyzer, guard->items[0], &event.guard);
    if (deadline && !(deadline->flags & (FLAG_EAGER | FLAG_DELAYABLE)))
        diag_error(analyzer->context, deadline->span,
                   "an event cannot have a 'deadline', but it can be 'eager' or 'delayable'");
    else if (deadline)
        event.deadline = deadline->flags & FLAG_EAGER ? DEADLINE_EAGER : DEADLINE_DELAYABLE;
    return event;
}

static Scenario *analyze_scenario(Analyzer *analyzer, const AstNode *node) {
    const AstNode *name = node->items[0], *from = node->items[1], *to = node->items[2];
    Scenario *scenario = ARENA_NEW(analyzer->arena, Scenario);
    *scenario = (Scenario){.name = name->text,
                           .span = name->span,
                           .comments = node_comments(node),
                           .forbidden = node->kind == NODE_FORBIDDEN};
    scenario->from = template_resolve_location(analyzer, from);
    if (to && scenario->forbidden) {
        diag_error(analyzer->context, to->span, "a forbidden scenario has no 'to'");
    } else if (to) {
        scenario->to = template_resolve_location(analyzer, to);
        scenario->to_span = to->span;
    } else if (!scenario->forbidden) {
        diag_error(analyzer->context, from->span,
                   "scenario '%s' must say in which mode it ends, as in 'from %s to %s'",
                   name->text, from->text, from->text);
    }
    if (scenario->forbidden && node->items[3]->count > LIMIT_FORBIDDEN_EVENTS)
        diag_report(analyzer->context, ERROR_LIMIT, name->span,
                    "a forbidden scenario has more events than the limit of %d",
                    LIMIT_FORBIDDEN_EVENTS);
    FOR_EACH (const AstNode *, written, *node->items[3]) {
        TimedEvent event = analyze_event(analyzer, written, scenario->forbidden);
        VEC_PUSH(analyzer->arena, scenario->events, event);
    }
    return scenario;
}

// Whether a scenario's event exists is for the pass `synthesize` to say, so this reports nothing.
static void index_events(Analyzer *analyzer, const AstNode *members) {
    NameTable events = {0};
    FOR_EACH (const AstNode *, member, *members) {
        const AstNode *on = member->kind == NODE_EDGE ? node_find(member->items[3], NODE_ON) : NULL;
        if (on && !name_table_resolve(analyzer, &events, on->items[0]))
            name_table_declare(analyzer, &events, on->items[0], DEFINITION_EVENT, NULL);
    }
    FOR_EACH (const AstNode *, member, *members)
        if (member->kind == NODE_SCENARIO || member->kind == NODE_FORBIDDEN)
            FOR_EACH (const AstNode *, event, *member->items[3])
                name_table_resolve(analyzer, &events, event->items[0]);
}

void analyze_modes(Analyzer *analyzer, const AstNode *node) {
    Automaton *automaton = template_open(analyzer, node)->automaton;
    Modes *modes = automaton->modes = ARENA_NEW(analyzer->arena, Modes);
    const AstNode *members = node->items[2];
    FOR_EACH (const AstNode *, member, *members)
        if (member->kind == NODE_MODE)
            declare_modes(analyzer, member, modes);
    if (!modes->initial && !(members->flags & FLAG_DAMAGED))
        diag_error(analyzer->context, automaton->span, "'%s' has no initial mode", automaton->name);
    NameTable scenarios = {0};
    FOR_EACH (const AstNode *, member, *members) {
        if (member->kind == NODE_EDGE)
            add_edge(analyzer, member, modes);
        if (member->kind != NODE_SCENARIO && member->kind != NODE_FORBIDDEN)
            continue;
        name_table_declare(analyzer, &scenarios, member->items[0], DEFINITION_SCENARIO, NULL);
        Scenario *scenario = analyze_scenario(analyzer, member);
        VEC_PUSH(analyzer->arena, modes->scenarios, scenario);
    }
    if (analyzer->options->index)
        index_events(analyzer, members);
    template_close(analyzer);
}

static bool has_process(const Model *model, const Automaton *automaton) {
    FOR_EACH (const SystemEntry *, entry, model->system)
        if (entry->automaton == automaton)
            return true;
    return false;
}

static void add_forbidding_query(Analyzer *analyzer, NameTable *names, const Scenario *scenario) {
    Query *query = ARENA_NEW(analyzer->arena, Query);
    *query = query_forbidding(analyzer->model, scenario);
    AstNode name = {.span = scenario->span, .text = scenario->name};
    if (name_table_declare(analyzer, names, &name, DEFINITION_UNKNOWN, query))
        VEC_PUSH(analyzer->arena, analyzer->model->queries, query);
    else
        diag_note(analyzer->context, NOWHERE, "a forbidden scenario is a query of its name");
}

void analyze_forbidden_scenarios(Analyzer *analyzer, NameTable *names) {
    FOR_EACH (const Automaton *, automaton, analyzer->model->automata) {
        if (!automaton->modes || !has_process(analyzer->model, automaton))
            continue;
        FOR_EACH (const Scenario *, scenario, automaton->modes->scenarios)
            if (scenario->forbidden && scenario->from)
                add_forbidding_query(analyzer, names, scenario);
    }
}
