// Edges and their clauses.
#include "frontend/sema/analyzer.h"

#include "frontend/syntax/directives.h"

#include <assert.h>

static const char *clause_name(NodeKind kind) {
    static const char *const names[] = {
        "an invariant",
        "a rate",
        "a 'select'",
        "an 'on'",
        "a guard",
        "a 'sync'",
        "a 'do'",
        "a weight",
        "a 'start'",
        "an 'after'",
        "a 'cancel'",
        "a 'first'",
        "an 'uncontrollable'",
        "a deadline",
        "a 'cost'",
        "a 'time'",
        "a 'tool'",
        "a 'needs'",
    };
    _Static_assert(COUNT_OF(names) == NODE_NEEDS - NODE_INVARIANT + 1, "one name for each clause");
    return names[kind - NODE_INVARIANT];
}

const AstNode *clauses_get(const Clauses *clauses, NodeKind kind) {
    assert(kind >= NODE_INVARIANT && kind <= NODE_NEEDS);
    return clauses->of[kind - NODE_INVARIANT];
}

Clauses clauses_collect(Analyzer *analyzer, const AstNode *list, unsigned allowed,
                        const char *owner) {
    Clauses clauses = {0};
    FOR_EACH (const AstNode *, clause, *list) {
        const char *name = clause_name(clause->kind);
        if (!(allowed & CLAUSE(clause->kind)))
            diag_error(analyzer->context, clause->span, "%s cannot have %s", owner, name);
        else if (clauses_get(&clauses, clause->kind))
            diag_error(analyzer->context, clause->span, "%s can have %s only once", owner, name);
        else
            clauses.of[clause->kind - NODE_INVARIANT] = clause;
    }
    return clauses;
}

Location *template_resolve_location(Analyzer *analyzer, const AstNode *name) {
    assert(analyzer->template);
    const Template *template = analyzer->template;
    const NameEntry *entry = analyzer->rule_variables
                                 ? name_table_resolve(analyzer, analyzer->rule_variables, name)
                                 : NULL;
    if (!entry)
        entry = name_table_require(analyzer, &template->locations, name,
                                   template->automaton->modes ? "mode" : "location");
    return entry ? entry->value : NULL;
}

LocationList template_resolve_sources(Analyzer *analyzer, const AstNode *sources) {
    LocationList locations = {0};
    if (sources->kind == NODE_NAME) {
        Location *location = template_resolve_location(analyzer, sources);
        VEC_PUSH(analyzer->arena, locations, location);
        return locations;
    }
    if (sources->count == 0)
        FOR_EACH (const NameEntry *, entry, analyzer->template->locations.entries)
            if (sema_may_reanalyze(analyzer, sources))
                VEC_PUSH(analyzer->arena, locations, entry->value);
    Map listed = {0};
    FOR_EACH (const AstNode *, name, *sources) {
        Location *location = template_resolve_location(analyzer, name);
        if (location && map_get(&listed, location))
            diag_error(analyzer->context, name->span, "'%s' is listed twice", name->text);
        else if (location)
            map_put(analyzer->arena, &listed, location, location);
        VEC_PUSH(analyzer->arena, locations, location);
    }
    if (locations.count == 0) // only after an error
        VEC_PUSH(analyzer->arena, locations, NULL);
    return locations;
}

// Declares the selects in a new scope, which the caller closes.
static VariableList open_selects(Analyzer *analyzer, const Clauses *clauses) {
    const AstNode *clause = clauses_get(clauses, NODE_SELECT);
    VariableList selects = {0};
    scope_open(analyzer);
    for (size_t i = 0; clause && i < clause->count; i++) {
        Variable *variable = analyze_binding(analyzer, clause->items[i]);
        if (variable)
            VEC_PUSH(analyzer->arena, selects, variable);
    }
    return selects;
}

static Expr *analyze_channel(Analyzer *analyzer, const AstNode *clause, SyncKind *sync) {
    Expr *channel = analyze_expression(analyzer, clause->items[0]);
    channel = sema_require_pure(analyzer, channel, "a channel's index");
    *sync = clause->flags & FLAG_SEND ? SYNC_SEND : SYNC_RECEIVE;
    if (!sema_is_error(channel) && channel->type->kind != TYPE_CHANNEL)
        diag_report(analyzer->context, ERROR_TYPE, channel->span,
                    "a channel is needed here, but this is %s", type_description(channel->type));
    return channel;
}

static Branch *analyze_branch(Analyzer *analyzer, const AstNode *node, bool may_synchronize) {
    unsigned allowed =
        CLAUSE(NODE_SELECT) | CLAUSE(NODE_UPDATE) | (may_synchronize ? CLAUSE(NODE_SYNC) : 0);
    Clauses clauses = clauses_collect(analyzer, node->items[2], allowed, "a branch");
    if (node->flags & FLAG_COMMITTED)
        sema_restrict_to_statistics(
            analyzer,
            arena_format(analyzer->arena,
                         "a branch and the edge into its branch point both synchronise (line %u)",
                         source_position(analyzer->context, node->span).line));
    Branch *branch = ARENA_NEW(analyzer->arena, Branch);
    *branch = (Branch){.span = node->span, .drawing = node_drawing(node)};
    branch->selects = open_selects(analyzer, &clauses);
    branch->weight =
        node->items[0]
            ? sema_require_pure(analyzer, analyze_number(analyzer, node->items[0]), "a weight")
            : expr_integer(analyzer->model, 1, node->span);
    branch->target = template_resolve_location(analyzer, node->items[1]);
    if (clauses_get(&clauses, NODE_SYNC))
        branch->channel =
            analyze_channel(analyzer, clauses_get(&clauses, NODE_SYNC), &branch->sync);
    branch->updates = analyze_effects(analyzer, clauses_get(&clauses, NODE_UPDATE));
    scope_close(analyzer);
    return branch;
}

static void add_comment(Buffer *text, const char *comment) {
    if (comment)
        buffer_printf(text, "%s%s", text->length > 0 ? "\n" : "", comment);
}

// The branches' comments become the edge's.
static void analyze_branches(Analyzer *analyzer, const AstNode *list, Edge *edge) {
    Buffer comments = {0};
    add_comment(&comments, edge->comments.after);
    FOR_EACH (const AstNode *, node, *list) {
        Branch *branch = analyze_branch(analyzer, node, (list->flags & FLAG_OWN_SCOPE) != 0);
        VEC_PUSH(analyzer->arena, edge->branches, branch);
        Comments own = node_comments(node);
        branch->test_code = directives_take_test_code(analyzer->arena, node, &own);
        add_comment(&comments, own.before);
        add_comment(&comments, own.after);
    }
    if (comments.length > 0)
        edge->comments.after = arena_string(analyzer->arena, comments.data, comments.length);
    buffer_free(&comments);
}

// UPPAAL's manual forbids it, but its simulator lets it through.
static void check_urgent_guard(Analyzer *analyzer, const Expr *channel, const Expr *guard) {
    if (!channel || sema_is_error(channel) || channel->type->kind != TYPE_CHANNEL ||
        !channel->type->urgent || !expr_reads_clock(guard))
        return;
    if (!analyzer->follows_uppaal)
        diag_error(analyzer->context, guard->span,
                   "an edge on an urgent channel cannot have a clock in its guard");
    else
        sema_restrict_to_statistics(
            analyzer,
            arena_format(analyzer->arena,
                         "an edge on an urgent channel has a clock in its guard (line %u)",
                         source_position(analyzer->context, guard->span).line));
}

static Variable *own_clock(const Analyzer *analyzer, Name name) {
    const NameEntry *member = name_table_find(&analyzer->template->members, name);
    const Symbol *symbol = member ? member->value : NULL;
    bool is_own_clock = symbol && symbol->kind == SYMBOL_VARIABLE &&
                        symbol->variable->scope == SCOPE_AUTOMATON &&
                        symbol->variable->type->kind == TYPE_CLOCK;
    return is_own_clock ? symbol->variable : NULL;
}

static Action *resolve_action(Analyzer *analyzer, const AstNode *name) {
    const NameEntry *entry =
        name_table_require(analyzer, &analyzer->template->actions, name, "action");
    return entry ? entry->value : NULL;
}

static Start analyze_start(Analyzer *analyzer, const AstNode *clause) {
    const AstNode *clock = clause->items[1];
    Start start = {.action = resolve_action(analyzer, clause->items[0]), .span = clause->span};
    if (!clock)
        return start;
    start.clock = own_clock(analyzer, clock->text);
    if (!symbol_resolve(analyzer, clock))
        sema_report_undeclared(analyzer, clock, false);
    else if (!start.clock)
        diag_report(analyzer->context, ERROR_TYPE, clock->span,
                    "'%s' cannot time an action: that takes a clock declared in this automaton",
                    clock->text);
    return start;
}

// The names after `after` or `cancel`.
static StartList analyze_starts(Analyzer *analyzer, const AstNode *clause) {
    StartList starts = {0};
    for (size_t i = 0; clause && i < clause->count; i++) {
        const AstNode *name = clause->items[i];
        Start start = {.clock = own_clock(analyzer, name->text), .span = name->span};
        if (start.clock)
            name_table_resolve(analyzer, &analyzer->template->members, name);
        else
            start.action = resolve_action(analyzer, name);
        VEC_PUSH(analyzer->arena, starts, start);
    }
    return starts;
}

static void analyze_timing(Analyzer *analyzer, const Clauses *clauses, Edge *edge) {
    const AstNode *start = clauses_get(clauses, NODE_START);
    const AstNode *deadline = clauses_get(clauses, NODE_DEADLINE);
    if (start)
        edge->start = analyze_start(analyzer, start);
    edge->after = analyze_starts(analyzer, clauses_get(clauses, NODE_AFTER));
    edge->cancel = analyze_starts(analyzer, clauses_get(clauses, NODE_CANCEL));
    if (!deadline)
        return;
    edge->deadline = deadline->flags & FLAG_EAGER       ? DEADLINE_EAGER
                     : deadline->flags & FLAG_DELAYABLE ? DEADLINE_DELAYABLE
                                                        : DEADLINE_WHEN;
    edge->deadline_when = analyze_conjuncts(analyzer, deadline, LOGIC_PLAIN, "a deadline");
}

static Clauses edge_clauses(Analyzer *analyzer, const AstNode *list) {
    unsigned allowed =
        CLAUSE(NODE_ON) | CLAUSE(NODE_SYNC) | CLAUSE(NODE_UPDATE) | CLAUSE(NODE_UNCONTROLLABLE);
    if (analyzer->template->automaton->modes)
        return clauses_collect(analyzer, list, allowed | CLAUSE(NODE_SELECT) | CLAUSE(NODE_GUARD),
                               "an edge between modes");
    allowed |= STEP_CLAUSES | CLAUSE(NODE_WEIGHT); // UPPAAL ignores a weight here
    return clauses_collect(analyzer, list, allowed, "an edge");
}

// The edge's selects are in scope.
static void analyze_step(Analyzer *analyzer, const Clauses *clauses, Edge *edge) {
    if (clauses_get(clauses, NODE_ON))
        edge->event = clauses_get(clauses, NODE_ON)->items[0]->text;
    edge->guard =
        analyze_conjuncts(analyzer, clauses_get(clauses, NODE_GUARD), LOGIC_PLAIN, "a guard");
    if (clauses_get(clauses, NODE_SYNC))
        edge->channel = analyze_channel(analyzer, clauses_get(clauses, NODE_SYNC), &edge->sync);
    check_urgent_guard(analyzer, edge->channel, edge->guard);
    FOR_EACH (const Branch *, branch, edge->branches)
        check_urgent_guard(analyzer, branch->channel, edge->guard);
    edge->updates = analyze_effects(analyzer, clauses_get(clauses, NODE_UPDATE));
    edge->uncontrollable = clauses_get(clauses, NODE_UNCONTROLLABLE) != NULL;
    analyze_timing(analyzer, clauses, edge);
}

void analyze_rule_clauses(Analyzer *analyzer, const Clauses *clauses, Edge *loop) {
    loop->selects = open_selects(analyzer, clauses);
    analyze_step(analyzer, clauses, loop);
}

// Only the first edge keeps the comments.
static void add_siblings(Analyzer *analyzer, const AstNode *node, Edge *edge,
                         const LocationList *sources) {
    for (size_t i = 1; i < sources->count; i++) {
        if (!sema_may_reanalyze(analyzer, node->items[2]) ||
            !sema_may_reanalyze(analyzer, node->items[3]))
            return;
        Edge *sibling = edge_copy(analyzer->model, edge);
        sibling->source = sources->items[i];
        sibling->comments = (Comments){0};
        edge->sibling = sibling;
        edge = sibling;
    }
}

Edge *analyze_edge(Analyzer *analyzer, const AstNode *node) {
    assert(analyzer->template && node->kind == NODE_EDGE);
    const AstNode *label = node->items[0], *target = node->items[2];
    LocationList sources = template_resolve_sources(analyzer, node->items[1]);
    Edge *edge = ARENA_NEW(analyzer->arena, Edge);
    *edge = (Edge){
        .label = label ? label->text : NULL,
        .span = node->span,
        .comments = node_comments(node),
        .drawing = node_drawing(node),
        .source = sources.items[0],
        .shares_label = label && sources.count > 1,
        .from_anywhere = node->items[1]->kind == NODE_LIST && node->items[1]->count == 0,
    };
    edge->test_code = directives_take_test_code(analyzer->arena, node, &edge->comments);
    if (target->kind == NODE_NAME)
        edge->target = template_resolve_location(analyzer, target);
    else if (target->flags & FLAG_OWN_SCOPE)
        analyze_branches(analyzer, target, edge);
    Clauses clauses = edge_clauses(analyzer, node->items[3]);
    edge->selects = open_selects(analyzer, &clauses);
    if (target->kind != NODE_NAME && !(target->flags & FLAG_OWN_SCOPE))
        analyze_branches(analyzer, target, edge);
    analyze_step(analyzer, &clauses, edge);
    scope_close(analyzer);
    add_siblings(analyzer, node, edge, &sources);
    return edge;
}
