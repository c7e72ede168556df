// The general lowering. The location becomes urgent, and time passes only in its copies, each of
// which is left again as soon as its reason for waiting may have ended.
#include "ir/print.h"
#include "ir/unfolding.h"
#include "passes/deadlines/waiting.h"
#include "support/diag.h"

#include <string.h>

// A variable that holds, while in a copy, a value that another process can change.
typedef struct Snapshot {
    Expr *variable, *value;
} Snapshot;

// What ends one way to wait.
typedef struct Watch {
    Lowering *lowering;
    Case limits;         // `x <= c`, where time stops
    Case private_limits; // join `limits` once all are known
    ExprList changes;
    VEC(Snapshot) snapshots;
} Watch;

static Expr *declare_snapshot(Lowering *lowering, const Expr *value) {
    Model *model = lowering->model;
    const Type *type = value->type;
    if (type->kind != TYPE_SCALAR) {
        ValueRange range = facts_range(lowering->facts, value);
        type = type_range_of(model, range.min < 0 ? range.min : 0, range.max > 0 ? range.max : 0);
    }
    const Variable *root = expr_root_variable(value);
    const char *name = arena_format(lowering->arena, "%s_seen", root ? root->name : "bound");
    return expr_variable(
        model, automaton_add_variable(model, lowering->automaton, name, type, value->span),
        value->span);
}

// What stands for `value` during the wait, which ends if the two come to differ.
static Expr *frozen(Watch *watch, Expr *value) {
    Lowering *lowering = watch->lowering;
    if (facts_is_private(lowering->facts, value))
        return value;
    const char *text = expr_text(lowering->model, value);
    Expr *variable = map_get_bytes(&lowering->snapshots, text, strlen(text));
    if (!variable) {
        variable = declare_snapshot(lowering, value);
        map_put_bytes(lowering->arena, &lowering->snapshots, text, strlen(text), variable);
    }
    FOR_EACH (Snapshot, snapshot, watch->snapshots)
        if (snapshot.variable == variable)
            return variable;
    VEC_PUSH(lowering->arena, watch->snapshots, (Snapshot){variable, value});
    VEC_PUSH(lowering->arena, watch->changes, expr_binary(lowering->model, OP_NE, value, variable));
    return variable;
}

static Expr *frozen_clock(Watch *watch, Expr *clock) {
    if (!clock || clock->kind == EXPR_VARIABLE)
        return clock;
    Expr *operands[2] = {frozen_clock(watch, clock->operands[0])};
    if (clock->kind == EXPR_INDEX)
        operands[1] = frozen(watch, clock->operands[1]);
    Expr shape = *clock;
    shape.operands = operands;
    return expr_make(watch->lowering->model, shape);
}

static Literal frozen_bound(Watch *watch, Literal literal) {
    literal.atom.clock = frozen_clock(watch, literal.atom.clock);
    literal.atom.minus = frozen_clock(watch, literal.atom.minus);
    literal.atom.bound = frozen(watch, literal.atom.bound);
    return literal;
}

// Ends the wait when a literal before the pick changes its meaning.
static void watch_prefix(Watch *watch, Pick pick) {
    Lowering *lowering = watch->lowering;
    for (size_t i = 0; i < pick.position; i++) {
        Literal literal = pick.urgent->items[i];
        if (literal.kind == LITERAL_CLOCK)
            frozen_bound(watch, literal);
        else if (literal.kind == LITERAL_DATA && !literal_is_private(lowering->facts, literal))
            VEC_PUSH(lowering->arena, watch->changes,
                     literal_expr(lowering->model, literal_negated(literal)));
    }
}

// Only limits without snapshots can be compared: the facts do not know those variables.
static void add_limit(Watch *watch, Literal bound) {
    Lowering *lowering = watch->lowering;
    bound.atom.op = OP_LE;
    if (!literal_is_private(lowering->facts, bound)) {
        Literal limit = frozen_bound(watch, bound);
        VEC_PUSH(lowering->arena, watch->limits, limit);
        return;
    }
    Case *limits = &watch->private_limits;
    size_t kept = 0;
    FOR_EACH (Literal, earlier, *limits)
        if (!literal_implies(lowering->facts, bound, earlier))
            limits->items[kept++] = earlier;
    limits->count = kept;
    VEC_PUSH(lowering->arena, *limits, bound);
}

static void watch_pick(Watch *watch, Pick pick) {
    Lowering *lowering = watch->lowering;
    Facts *facts = lowering->facts;
    Literal literal = pick.urgent->items[pick.position];
    bool strict = literal_is_lower_bound(literal) && literal.atom.op == OP_GT;
    // A strict bound leans on the prefix to end the case; others, to keep them from faulting.
    if (strict || (!literal_is_private(facts, literal) && literal_may_fault(facts, literal)))
        watch_prefix(watch, pick);
    if (!facts_is_private(facts, literal.expr))
        VEC_PUSH(lowering->arena, watch->changes,
                 literal.kind == LITERAL_DATA ? literal_expr(lowering->model, literal)
                                              : expr_not(lowering->model, literal.expr));
    if (literal.kind == LITERAL_DATA)
        return;
    Literal bound = literal_of_atom(literal.atom);
    if (literal_is_lower_bound(bound) && !strict)
        add_limit(watch, bound);
    else
        frozen_bound(watch, bound);
}

static Watch watch_of(Lowering *lowering, const Wait *wait) {
    Watch watch = {.lowering = lowering};
    FOR_EACH (Pick, pick, wait->picks)
        watch_pick(&watch, pick);
    FOR_EACH (Literal, limit, watch.private_limits)
        VEC_PUSH(lowering->arena, watch.limits, limit);
    return watch;
}

// Outside a copy its snapshots are 0, so that they tell no states apart.
static void forget_snapshots(const Watch *watch, Edge *edge) {
    Model *model = watch->lowering->model;
    FOR_EACH (Snapshot, snapshot, watch->snapshots)
        if (snapshot.variable->type->kind != TYPE_SCALAR)
            VEC_PUSH(model->arena, edge->updates,
                     expr_assign(model, snapshot.variable, expr_integer(model, 0, edge->span)));
}

static Edge *add_silent_edge(Lowering *lowering, const Site *site, Location *source,
                             Location *target, Expr *guard) {
    Edge *edge =
        automaton_add_edge(lowering->model, lowering->automaton, source, target, site->span);
    edge->silent = true;
    edge->guard = expr_is_true(guard) ? NULL : guard;
    return edge;
}

static void add_exits(const Watch *watch, const Site *site, Location *copy) {
    Lowering *lowering = watch->lowering;
    Model *model = lowering->model;
    FOR_EACH (const Edge *, original, site->leaving) {
        Edge *edge = edge_copy(model, original);
        edge->source = copy;
        edge->comments = (Comments){0};
        edge->drawing = (Drawing){0};
        forget_snapshots(watch, edge);
        VEC_PUSH(model->arena, lowering->automaton->edges, edge);
    }
    FOR_EACH (Literal, limit, watch->limits) {
        limit.atom.op = OP_GE;
        forget_snapshots(watch, add_silent_edge(lowering, site, copy, site->location,
                                                literal_expr(model, limit)));
    }
    if (watch->changes.count > 0) {
        Edge *edge =
            add_silent_edge(lowering, site, copy, site->location, expr_any(model, &watch->changes));
        lowering_hurry(lowering, edge);
        forget_snapshots(watch, edge);
    }
}

static Location *add_copy(const Watch *watch, const Site *site, Expr *limits) {
    Lowering *lowering = watch->lowering;
    Model *model = lowering->model;
    Location *original = site->location;
    Name name = model_fresh_name(model, lowering->automaton,
                                 arena_format(lowering->arena, "%s_wait", original->name));
    Location *copy = automaton_add_location(model, lowering->automaton, name, original->span);
    copy->invariant = expr_and(model, original->invariant, limits);
    copy->rate = original->rate;
    copy->rate_divisor = original->rate_divisor;
    copy->maximal = original->maximal;
    copy->stands_for = original->stands_for ? original->stands_for : original;

    LocationList *copies = map_get(&lowering->copies, original);
    if (!copies) {
        copies = ARENA_NEW(lowering->arena, LocationList);
        map_put(lowering->arena, &lowering->copies, original, copies);
    }
    VEC_PUSH(lowering->arena, *copies, copy);
    add_exits(watch, site, copy);
    return copy;
}

// Ways to wait that end alike share a copy.
static void add_wait(Lowering *lowering, const Site *site, const Wait *wait, Map *made) {
    Model *model = lowering->model;
    Watch watch = watch_of(lowering, wait);
    ExprList bounds = {0};
    FOR_EACH (Literal, limit, watch.limits)
        VEC_PUSH(lowering->arena, bounds, literal_expr(model, limit));
    Expr *limits = bounds.count > 0 ? expr_all(model, &bounds) : NULL;
    const char *key = arena_format(lowering->arena, "%s;%s", expr_text(model, limits),
                                   expr_list_text(model, &watch.changes));
    Location *copy = map_get_bytes(made, key, strlen(key));
    if (!copy) {
        copy = add_copy(&watch, site, limits);
        map_put_bytes(lowering->arena, made, key, strlen(key), copy);
    }
    Edge *entry = add_silent_edge(lowering, site, site->location, copy, wait->guard);
    FOR_EACH (Snapshot, snapshot, watch.snapshots)
        VEC_PUSH(model->arena, entry->updates,
                 expr_assign(model, snapshot.variable, snapshot.value));
}

bool add_waiting_copies(Lowering *lowering, const Site *site, const CaseList *cases) {
    Context *context = lowering->model->context;
    WaitList waits = {0};
    if (!find_waits(lowering->facts, site->location->invariant, cases, &waits)) {
        diag_refuse(context, site->span,
                    "the deadlines of '%s' are too intricate: there are more than %d ways to wait "
                    "there, or they take too long to find",
                    site->location->name, LIMIT_DEADLINE_CASES);
        return false;
    }
    if (waits.count == 1 && waits.items[0].picks.count == 0)
        return true; // the invariant ends first
    lowering->copied_edges += waits.count * site->leaving.count;
    if (lowering->copied_edges > LIMIT_COPIED_EDGES) {
        diag_refuse(context, site->span, "lowering the deadlines of '%s' copies more than %d edges",
                    site->location->name, LIMIT_COPIED_EDGES);
        if (lowering->automaton->unfolding && lowering->automaton->unfolding->enumerated)
            diag_note(context, (Span){0}, "--unfold=bits gives it fewer edges");
        return false;
    }
    site->location->urgency = URGENCY_URGENT;
    Map made = {0};
    FOR_EACH (Wait, wait, waits)
        add_wait(lowering, site, &wait, &made);
    if (waits.count > 0 && facts_processes(lowering->facts)->count > 0)
        lowering->has_silent_steps = true;
    return true;
}
