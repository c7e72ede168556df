#include "passes/synthesize/synthesize.h"

#include "passes/synthesize/observers.h"
#include "support/diag.h"

static void reserve_name(Synthesis *synthesis, Name name) {
    LocationList *none = ARENA_NEW(synthesis->scratch, LocationList);
    map_put(synthesis->scratch, &synthesis->meanings, name, none);
}

static void reserve_names(Synthesis *synthesis) {
    FOR_EACH (Variable *, parameter, synthesis->automaton->parameters) {
        reserve_name(synthesis, parameter->name);
    }
    FOR_EACH (Decl *, declaration, synthesis->automaton->declarations) {
        if (declaration->kind == DECL_VARIABLE)
            reserve_name(synthesis, declaration->variable->name);
        else if (declaration->kind == DECL_FUNCTION)
            reserve_name(synthesis, declaration->function->name);
        else if (declaration->kind == DECL_TYPEDEF)
            reserve_name(synthesis, declaration->type_name->name);
    }
    FOR_EACH (Location *, mode, synthesis->modes->modes) {
        map_put(synthesis->scratch, &synthesis->meanings, mode->name,
                &synthesis->parts[mode_index].locations);
    }
}

// The first location of mode m is `m`; then come `m_2`, `m_3`, skipping names that are taken.
static void add_location(Synthesis *synthesis, const Location *mode) {
    ModeParts *parts = &synthesis->parts[mode->index];
    Name name = mode->name;
    if (parts->locations.count == 0)
        parts->last_suffix = 1;
    while (parts->locations.count && map_get(&synthesis->meanings, name))
        name = name_format(synthesis->model->context, "%s_%zu", mode->name, ++parts->last_suffix);

    Location *location =
        automaton_add_location(synthesis->model, synthesis->automaton, name, mode->span);
    location->rate = mode->rate;
    location->rate_divisor = mode->rate_divisor;
    location->test_enter = mode->test_enter;
    location->test_exit = mode->test_exit;
    VEC_PUSH(synthesis->scratch, parts->locations, location);
    if (name == mode->name) {
        location->comments = mode->comments;
        return;
    }
    LocationList *alone = ARENA_NEW(synthesis->scratch, LocationList);
    VEC_PUSH(synthesis->scratch, *alone, location);
    map_put(synthesis->scratch, &synthesis->meanings, name, alone);
}

// They are declared in the order of their modes.
static void add_clocks(Synthesis *synthesis) {
    const Modes *modes = synthesis->modes;
    bool *timed = ARENA_ARRAY(synthesis->scratch, bool, modes->modes.count);
    FOR_EACH (Scenario *, scenario, modes->scenarios) {
        FOR_EACH (TimedEvent, event, scenario->events) {
            FOR_EACH (SinceBound, since, event.guard) {
                timed[since.mode->index] |= !scenario->forbidden;
            }
        }
    }
    FOR_EACH (Location *, mode, modes->modes) {
        if (timed[mode_index])
            synthesis_clock(synthesis, mode, true);
    }
}

static void add_edge(Synthesis *synthesis, const OverlayLink *link) {
    Model *model = synthesis->model;
    Automaton *automaton = synthesis->automaton;
    const Edge *mode_edge = link->step->mode_edge;
    const TimedEvent *event = link->step->event;
    Edge *edge =
        automaton_add_edge(model, automaton, automaton->locations.items[link->source->index],
                           automaton->locations.items[link->target->index], event->span);
    edge->event = mode_edge->event;
    edge->selects = mode_edge->selects;
    edge->guard = expr_and(model, mode_edge->guard, synthesis_guard(synthesis, event));
    edge->sync = mode_edge->sync;
    edge->channel = mode_edge->channel;
    edge->uncontrollable = mode_edge->uncontrollable;
    edge->updates = mode_edge->updates;
    edge->test_code = mode_edge->test_code;
    edge->deadline = event->deadline;
    VEC_UNSHARE(model->arena, edge->selects);
    VEC_UNSHARE(model->arena, edge->updates);
}

static void add_resets(const Synthesis *synthesis) {
    Model *model = synthesis->model;
    FOR_EACH (Edge *, edge, synthesis->automaton->edges) {
        const Location *mode = synthesis->overlay.nodes.items[edge->source->index]->mode;
        Variable *clock = synthesis->parts[mode->index].clock;
        if (clock)
            VEC_PUSH(model->arena, edge->updates,
                     expr_assign(model, expr_variable(model, clock, edge->span),
                                 expr_integer(model, 0, edge->span)));
    }
}

static void add_observers(Synthesis *synthesis, const PassOptions *options) {
    FOR_EACH (Query *, query, synthesis->model->queries) {
        if (!query_needs_observer(query) ||
            !(options->observes_all || query->name == options->observed))
            continue;
        FOR_EACH (const Scenario *, scenario, synthesis->modes->scenarios) {
            if (scenario != query->forbidden)
                continue;
            const Route *route = &synthesis->routes[scenario_index];
            query->predicate = options->observes_all ? observer_record(synthesis, route)
                                                     : observer_guess(synthesis, route);
            query->reason = NULL;
        }
    }
}

// NULL after an error.
static Synthesis *synthesize(Model *model, Arena *scratch, Automaton *automaton) {
    const Modes *modes = automaton->modes;
    const Route *routes = routes_find(model, scratch, modes);
    Overlay overlay = {0};
    if (!routes || !overlay_routes(model->context, scratch, modes, routes, &overlay))
        return NULL;

    Synthesis *synthesis = ARENA_NEW(scratch, Synthesis);
    *synthesis =
        (Synthesis){.model = model, .scratch = scratch, .automaton = automaton, .modes = modes};
    synthesis->routes = routes;
    synthesis->overlay = overlay;
    synthesis->parts = ARENA_ARRAY(scratch, ModeParts, modes->modes.count);
    reserve_names(synthesis);
    FOR_EACH (OverlayNode *, node, overlay.nodes) {
        add_location(synthesis, node->mode);
    }
    automaton->initial = automaton->locations.items[0];
    add_clocks(synthesis);
    FOR_EACH (OverlayLink, link, overlay.links) {
        add_edge(synthesis, &link);
    }
    automaton_number_edges(automaton);
    automaton->synthesized_from = automaton->modes;
    automaton->modes = NULL;
    return synthesis;
}

static void report_unknown_name(const Synthesis *synthesis, const Expr *named) {
    Context *context = synthesis->model->context;
    diag_error(context, named->span, "'%s' has no mode or location '%s'",
               synthesis->automaton->name, named->name);
    Suggestion suggestion = {.typed = named->name};
    FOR_EACH (Location *, location, synthesis->automaton->locations) {
        suggestion_offer(&suggestion, location->name);
    }
    diag_suggest(context, &suggestion);
}

static Expr *resolve_since(Synthesis *synthesis, const Expr *named) {
    Location **mode = synthesis->modes->modes.items;
    while ((*mode)->name != named->name)
        mode++;
    return expr_member(synthesis->model, named->operands[0],
                       synthesis_clock(synthesis, *mode, true));
}

// `data` maps automata to their Synthesis. Names in nets and plants are left for their passes.
static Expr *resolve_name(Model *model, Expr *expr, void *data) {
    if (expr->kind != EXPR_NAMED)
        return expr;
    Expr *process = expr->operands[0];
    Synthesis *synthesis = map_get(data, process->entry->automaton);
    if (!synthesis)
        return expr;
    if (expr->type->kind == TYPE_CLOCK)
        return resolve_since(synthesis, expr);
    const LocationList *locations = map_get(&synthesis->meanings, expr->name);
    if (!locations) {
        report_unknown_name(synthesis, expr);
        return expr;
    }
    ExprList tests = {0};
    FOR_EACH (Location *, location, *locations) {
        VEC_PUSH(synthesis->scratch, tests, expr_at(model, process, location));
    }
    return tests.count ? expr_any(model, &tests) : expr_bool(model, false, expr->span);
}

void pass_synthesize(Model *model, const PassOptions *options) {
    Arena scratch = {0};
    Map syntheses = {0};
    FOR_EACH (Automaton *, automaton, model->automata) {
        const Synthesis *synthesis =
            automaton->modes ? synthesize(model, &scratch, automaton) : NULL;
        if (synthesis)
            map_put(&scratch, &syntheses, automaton, synthesis);
    }
    if (syntheses.count)
        walk_rewrite_queries(model, resolve_name, &syntheses);
    FOR_EACH (Automaton *, automaton, model->automata) {
        Synthesis *synthesis = map_get(&syntheses, automaton);
        if (!synthesis)
            continue;
        add_observers(synthesis, options);
        add_resets(synthesis);
    }
    arena_free(&scratch);
}
