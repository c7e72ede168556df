#include "passes/unfold/freeze.h"

#include "ir/ctl_form.h"
#include "ir/freezing.h"
#include "ir/unfolding.h"
#include "passes/unfold/analysis.h"
#include "passes/unfold/edge_names.h"
#include "passes/unfold/limits.h"
#include "support/diag.h"

#include <assert.h>

static void set_aside(Model *model, Query *query, UnfoldMode mode) {
    if (mode == UNFOLD_BITS) {
        diag_error(model->context, query->process->span,
                   "'on each' reads 'cfg', which cannot be read under --unfold=bits");
        diag_note(model->context, (Span){0}, "use --unfold=enumerate, or leave the option out");
    }
    query->reason = "'on each' is answered on a variant of the model, whose rules can be frozen";
    query->predicate = query->consequence = expr_bool(model, true, query->span);
    for (size_t i = 0; i < query->values.count; i++)
        query->values.items[i] = expr_integer(model, 0, query->span);
}

static bool list_configurations(Model *model, Freezing *freezing) {
    Automaton *automaton = freezing->process->entry->automaton;
    Grounding grounding = grounding_new(model->arena, model, automaton);
    if (!grounding_find_matches(&grounding))
        return false;
    RuleAnalysis analysis = rule_analysis_run(&grounding);
    ConfigurationSpace space;
    if (!rule_analysis_enumerate(&grounding, &analysis, &space))
        return false;
    if (space.configurations.count > LIMIT_FROZEN_CONFIGURATIONS) {
        diag_refuse(model->context, freezing->process->span,
                    "'%s' has %zu configurations, and 'on each' takes at most %d", automaton->name,
                    space.configurations.count, LIMIT_FROZEN_CONFIGURATIONS);
        return false;
    }
    VaryingNames names = varying_names_find(&grounding, &space);
    FOR_EACH (const Configuration *, configuration, space.configurations)
        VEC_PUSH(model->arena, freezing->configurations,
                 varying_names_list(&names, configuration, model->arena));
    return true;
}

// Appends a copy of the query that is about the whole variant.
static Query *add_query(Model *model, const Query *asked) {
    Query *query = arena_copy(model->arena, asked, sizeof *asked);
    VEC_UNSHARE(model->arena, query->values);
    query->subject = asked->kind == QUERY_CTL ? SUBJECT_ZONES : SUBJECT_SYSTEM;
    query->process = NULL;
    VEC_PUSH(model->arena, model->queries, query);
    return query;
}

// Holds in the entries, and in no frozen state that a step or a delay has led to.
static Expr *at_entry(Model *model, Freezing *freezing) {
    Span span = freezing->process->span;
    if (!freezing->just_frozen) {
        freezing->just_frozen = model_add_global(model, "just_frozen", &type_bool, span);
        freezing->since_frozen = model_add_global(model, "since_frozen", &type_clock, span);
    }
    return expr_and(model, expr_variable(model, freezing->just_frozen, span),
                    expr_binary(model, OP_LE, expr_variable(model, freezing->since_frozen, span),
                                expr_integer(model, 0, span)));
}

static Expr *within_scope(Model *model, Expr *atom, void *scope) {
    return expr_binary(model, OP_AND, scope, atom);
}

// Returns AG (the state is an entry imply formula).
static Expr *from_every_entry(Model *model, Freezing *freezing, Expr *formula, Expr *scope) {
    Expr *demand = expr_binary(model, OP_IMPLY, expr_and(model, scope, at_entry(model, freezing)),
                               ctl_replace_atoms(model, formula, within_scope, scope));
    return expr_make(model, (Expr){.kind = EXPR_TEMPORAL,
                                   .op = OP_AG,
                                   .span = formula->span,
                                   .count = 1,
                                   .operands = &demand});
}

// `scope` holds in the frozen states that count. Once true it stays so, and it is evaluated first,
// so that the formula cannot fault elsewhere.
static void add_formula(Model *model, Freezing *freezing, const Query *asked, Expr *scope) {
    Query *query = add_query(model, asked);
    if (asked->kind == QUERY_CTL) {
        query->predicate = from_every_entry(model, freezing, asked->predicate, scope);
    } else if (asked->kind == QUERY_INVARIANTLY) {
        query->predicate = expr_binary(model, OP_IMPLY, scope, asked->predicate);
    } else if (asked->kind == QUERY_EVENTUALLY) {
        query->kind = QUERY_LEADS_TO;
        query->predicate = expr_and(model, scope, at_entry(model, freezing));
        query->consequence = asked->predicate;
    } else {
        query->predicate = expr_and(model, scope, asked->predicate);
    }
}

static void add_entry_query(Model *model, const Query *asked, Expr *scope) {
    Query *query = add_query(model, asked);
    query->kind = QUERY_POSSIBLY;
    query->subject = SUBJECT_SYSTEM;
    query->predicate = scope;
    query->consequence = query->within = NULL;
    query->assumes_nonzeno = false;
    query->values.count = query->value_names.count = 0;
}

static void ask_by_configuration(Model *model, Freezing *freezing, const Query *asked) {
    Span span = freezing->process->span;
    Expr *frozen = expr_member(model, freezing->process, freezing->frozen);
    Expr *cfg = expr_make(model, (Expr){.kind = EXPR_CONFIGURATION,
                                        .span = span,
                                        .count = 1,
                                        .operands = &freezing->process});
    ExprList scopes = {0};
    for (int32_t number = 0; (size_t)number < freezing->configurations.count; number++)
        VEC_PUSH(model->arena, scopes,
                 expr_and(model, frozen,
                          expr_binary(model, OP_EQ, cfg, expr_integer(model, number, span))));
    FOR_EACH (Expr *, scope, scopes)
        add_formula(model, freezing, asked, scope);
    FOR_EACH (Expr *, scope, scopes)
        add_entry_query(model, asked, scope);
    if (asked->values.count == 0)
        add_formula(model, freezing, asked, frozen);
}

// The test joins the rules' own guards, so that a frozen rule also has no deadline, pre-empts
// nothing and is no partner on a channel.
static void add_switch(Model *model, Freezing *freezing) {
    Automaton *automaton = freezing->process->entry->automaton;
    Span span = freezing->process->span;
    freezing->is_subject = freeze_single_out(model, freezing->process);
    freezing->frozen = automaton_add_variable(model, automaton, "frozen", &type_bool, span);
    if (freezing->point == FREEZE_AT_START)
        freezing->frozen->initializer =
            freezing->is_subject ? freezing->is_subject : expr_bool(model, true, span);
    FOR_EACH (Rule *, rule, automaton->rules) {
        Expr *is_free = expr_not(model, expr_variable(model, freezing->frozen, rule->span));
        rule->loop->guard = expr_and(model, is_free, rule->loop->guard);
    }
}

void freeze_before_unfolding(Model *model, const PassOptions *options) {
    Freezing *freezing = options->freezing;
    if (!freezing) {
        FOR_EACH (Query *, query, model->queries)
            if (query->process)
                set_aside(model, query, options->unfold);
        return;
    }
    const Query *asked = model->queries.items[freezing->position];
    assert(asked->process);
    model->queries = (QueryList){0};
    freezing->model = model;
    freezing->process = asked->process;
    if (freezing->point == FREEZE_AFTER_RULE && !list_configurations(model, freezing))
        return;
    add_switch(model, freezing);
    if (freezing->point == FREEZE_AT_START)
        add_query(model, asked);
    else
        ask_by_configuration(model, freezing, asked);
}

static void add_assignment(Model *model, Edge *edge, Variable *variable, Expr *value) {
    VEC_UNSHARE(model->arena, edge->updates);
    VEC_PUSH(model->arena, edge->updates,
             expr_assign(model, expr_variable(model, variable, edge->span), value));
}

// Every step has one edge that does not receive, and its updates run first. So a rule that receives
// can still set the boolean in that step.
static void end_entry_at_each_step(Model *model, Variable *just_frozen) {
    FOR_EACH (const Automaton *, automaton, model->automata)
        FOR_EACH (Edge *, edge, automaton->edges)
            if (edge->sync != SYNC_RECEIVE)
                add_assignment(model, edge, just_frozen, expr_bool(model, false, edge->span));
}

// The original is enabled whenever this twin is, so its deadline serves both.
static Edge *freezing_twin(Model *model, const Freezing *freezing, const Edge *step) {
    Edge *twin = edge_copy(model, step);
    twin->guard = expr_and(model, freezing->is_subject, twin->guard);
    twin->deadline = DEADLINE_NONE;
    twin->deadline_when = NULL;
    add_assignment(model, twin, freezing->frozen, expr_bool(model, true, step->span));
    if (freezing->just_frozen) {
        add_assignment(model, twin, freezing->just_frozen, expr_bool(model, true, step->span));
        add_assignment(model, twin, freezing->since_frozen, expr_integer(model, 0, step->span));
    }
    return twin;
}

void freeze_after_unfolding(Model *model, const PassOptions *options) {
    const Freezing *freezing = options->freezing;
    if (!freezing || freezing->point == FREEZE_AT_START || diag_failed(model->context))
        return;
    if (freezing->just_frozen)
        end_entry_at_each_step(model, freezing->just_frozen);
    Automaton *automaton = freezing->process->entry->automaton;
    Map *followed = &automaton->unfolding->followed.edges;
    for (size_t i = 0, count = automaton->edges.count; i < count; i++) {
        const Edge *step = automaton->edges.items[i];
        if (!step->rule)
            continue;
        Edge *twin = freezing_twin(model, freezing, step);
        VEC_PUSH(model->arena, automaton->edges, twin);
        if (map_get(followed, step))
            map_put(model->arena, followed, twin, map_get(followed, step));
    }
}
