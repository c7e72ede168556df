#include "backends/checker/tables/run_parts.h"

#include "ir/synchronizing_branches.h"

enum { MOST_RUN_CHOICES = 10000000 }; // in one location; a run lists those that are enabled

typedef struct Build {
    Unit *unit;
    const System *system;
    Generator *generator;
    const Automaton *automaton; // whose code is being written, or NULL
    int first_edge;             // the number of the next location's
    const char *refusal;
    bool has_clock_rates;
} Build;

static Emitter begin(Build *build, const VariableList *selects) {
    Emitter emitter = emitter_begin(build->generator, build->automaton);
    if (selects)
        emit_selects(&emitter, selects);
    return emitter;
}

static void bind(Build *build, ModelFunction **slot, Routine *routine, const Emitter *emitter) {
    unit_bind(build->unit, slot, routine);
    build->refusal = build->refusal ? build->refusal : emitter->refusal;
}

static void compile_truth(Build *build, const VariableList *selects, const Expr *condition,
                          ModelFunction **slot) {
    if (expr_is_true(condition))
        return;
    Emitter emitter = begin(build, selects);
    bind(build, slot, emitter_finish(&emitter, emit_bool(&emitter, condition).text), &emitter);
}

static void compile_real(Build *build, const VariableList *selects, const Expr *value,
                         ModelFunction **slot) {
    Emitter emitter = begin(build, selects);
    bind(build, slot, emitter_finish_real(&emitter, emit_real(&emitter, value)), &emitter);
}

static void compile_updates(Build *build, const VariableList *selects, const ExprList *updates,
                            ModelFunction **slot) {
    if (!updates->count)
        return;
    Emitter emitter = begin(build, selects);
    FOR_EACH (const Expr *, update, *updates)
        emit_execute(&emitter, update);
    bind(build, slot, emitter_finish(&emitter, "0"), &emitter);
}

// Counts the combinations of select values. If the count differs by process, a function in `slot`
// gives it; without a slot that is refused.
static int count_selections(Build *build, const VariableList *selects, ModelFunction **slot) {
    Emitter emitter = begin(build, NULL);
    Operand count = emit_selects(&emitter, selects);
    if (!operand_is_literal(count) && !slot)
        emit_refuse(&emitter, selects->items[0]->span,
                    "a branch's select must have a constant range");
    if (!operand_is_literal(count) || emitter.refusal)
        bind(build, slot, emitter_finish(&emitter, count.text), &emitter);
    else
        buffer_free(&emitter.body);
    return (int)count.range.max;
}

static const RunBranch *compile_branches(Build *build, const Edge *edge) {
    Model *model = build->system->model;
    RunBranch *branches = UNIT_TABLE(build->unit, RunBranch, edge_target_count(edge));
    for (size_t i = 0; i < edge_target_count(edge); i++)
        branches[i].target = (int)edge_target(edge, i)->index;
    FOR_EACH (const Branch *, branch, edge->branches) {
        RunBranch *compiled = &branches[branch_index];
        VariableList selects = edge->selects;
        VEC_UNSHARE(model->arena, selects);
        FOR_EACH (Variable *, select, branch->selects)
            VEC_PUSH(model->arena, selects, select);
        compiled->selections = count_selections(build, &branch->selects, NULL);
        compile_real(build, &selects,
                     branch->weight ? branch->weight : expr_integer(model, 1, branch->span),
                     &compiled->weight);
        compile_updates(build, &selects, &branch->updates, &compiled->update);
    }
    return branches;
}

static void compile_edge(Build *build, const Edge *edge, RunEdge *compiled) {
    const VariableList *selects = &edge->selects;
    compiled->selections = count_selections(build, selects, &compiled->count_selections);
    if (edge->channel) {
        compiled->sync = edge->sync == SYNC_SEND ? COMPILED_SEND : COMPILED_RECEIVE;
        compiled->binary = !edge->channel->type->broadcast;
        compiled->urgent = edge->channel->type->urgent;
        Emitter emitter = begin(build, selects);
        bind(build, &compiled->channel,
             emitter_finish(&emitter, emit_int(&emitter, edge->channel).text), &emitter);
    }
    compile_truth(build, selects, edge->guard, &compiled->guard);
    compile_updates(build, selects, &edge->updates, &compiled->update);
    compiled->has_deadline = edge->deadline != DEADLINE_NONE;
    compile_truth(build, selects, edge->deadline_when, &compiled->deadline);
    compiled->branches = compile_branches(build, edge);
    compiled->branch_count = (int)edge_target_count(edge);
    compiled->place = edge->target ? NULL : unit_place(build->unit, edge->span);
}

static void compile_part(Build *build, const EdgeList *edges, const Edge *part, RunEdge *compiled) {
    size_t first = 0;
    while (!edge_parts_belong_together(edges->items[first], part))
        first++;
    compiled->whole = (int)first + 1;
    compiled->branch_selections = count_selections(build, &part->branch_selects, NULL);
}

static Expr *exponential_rate(Model *model, const Location *location) {
    if (!location->rate_divisor)
        return location->rate;
    Expr *real =
        expr_binary(model, OP_MUL, location->rate, expr_real(model, 1, location->rate->span));
    return expr_binary(model, OP_DIV, real, location->rate_divisor);
}

static Expr *without_rate(Model *model, Expr *expr, void *data) {
    (void)data;
    if (expr->kind == EXPR_BINARY && expr->op == OP_AND)
        return expr_and(model, expr->operands[0], expr->operands[1]);
    return expr->kind == EXPR_RATE ? expr_bool(model, true, expr->span) : expr;
}

// Returns the part of an invariant that sets its rates, or NULL if it has none. Bounds are left
// out, as one that seems false at the end of a delay must not hide the rates after it.
static Expr *only_rates(Model *model, Expr *expr) {
    if (expr->kind == EXPR_RATE)
        return expr;
    if (expr->kind == EXPR_BINARY && expr->op == OP_AND)
        return expr_and(model, only_rates(model, expr->operands[0]),
                        only_rates(model, expr->operands[1]));
    bool is_forall = expr->kind == EXPR_QUANTIFIER && expr->op == OP_FORALL;
    if (!is_forall && !(expr->kind == EXPR_BINARY && (expr->op == OP_OR || expr->op == OP_IMPLY)))
        return NULL;
    Expr *rates = only_rates(model, expr->operands[expr->count - 1]);
    return rates ? expr_with_operands(model, expr,
                                      (Expr *[]){is_forall ? rates : expr->operands[0], rates})
                 : NULL;
}

// Returns the invariant without its rates, which may be costly and are needed less often than its
// truth.
static const Expr *compile_invariant(Build *build, Expr *invariant, RunLocation *compiled) {
    bool has_rates = expr_has_rate(invariant);
    const Expr *condition = expr_rewrite(build->system->model, invariant, without_rate, NULL);
    compile_truth(build, NULL, condition, &compiled->invariant);
    if (has_rates)
        compile_truth(build, NULL, only_rates(build->system->model, invariant),
                      &compiled->clock_rates);
    build->has_clock_rates |= has_rates;
    return condition;
}

static bool is_conjunction(const Expr *expr) {
    if (!expr || !(expr->effects & EFFECT_READS_CLOCK))
        return !expr || !(expr->effects & EFFECT_RANDOM);
    ClockAtom atom;
    if (clock_atom_read(expr, &atom))
        return atom.op != OP_NE && !(expr->effects & EFFECT_RANDOM);
    if (expr->kind == EXPR_QUANTIFIER && expr->op == OP_FORALL)
        return is_conjunction(expr->operands[0]);
    return expr->kind == EXPR_BINARY && expr->op == OP_AND && is_conjunction(expr->operands[0]) &&
           is_conjunction(expr->operands[1]);
}

static bool keeps_convex(const Edge *edge, const RunEdge *compiled) {
    return edge->sync == SYNC_RECEIVE ||
           (!compiled->binary && !compiled->urgent && !compiled->has_deadline &&
            !compiled->count_selections && is_conjunction(edge->guard));
}

static void limit_choices(Build *build, const Location *location, const RunEdge *edges, int count) {
    int64_t choices = 0;
    for (int i = 0; i < count; i++)
        choices += edges[i].selections;
    if (choices <= MOST_RUN_CHOICES || build->refusal)
        return;
    Emitter emitter = begin(build, NULL);
    emit_refuse(&emitter, location->span, "the edges of '%s' have more than %d choices of selects",
                location_as_written(location)->name, MOST_RUN_CHOICES);
    build->refusal = emitter.refusal;
    buffer_free(&emitter.body);
}

static void compile_location(Build *build, const Location *location, const EdgeList *edges,
                             RunLocation *compiled) {
    static const CompiledUrgency urgencies[] = {[URGENCY_NONE] = COMPILED_LAZY,
                                                [URGENCY_URGENT] = COMPILED_URGENT,
                                                [URGENCY_COMMITTED] = COMPILED_COMMITTED};
    RunEdge *table = UNIT_TABLE(build->unit, RunEdge, edges->count);
    *compiled = (RunLocation){.name = location_as_written(location)->name,
                              .place = unit_place(build->unit, location->span),
                              .edges = table,
                              .urgency = urgencies[location->urgency]};
    const Expr *invariant = compile_invariant(build, location->invariant, compiled);
    compiled->is_convex = location->urgency == URGENCY_NONE && is_conjunction(invariant);
    for (int receiving = 0; receiving < 2; receiving++) {
        compiled->racing_count = compiled->edge_count;
        FOR_EACH (const Edge *, edge, *edges) {
            if ((edge->sync == SYNC_RECEIVE) != receiving)
                continue;
            table[compiled->edge_count].number = build->first_edge + (int)edge_index;
            compile_edge(build, edge, &table[compiled->edge_count]);
            if (edge->is_part)
                compile_part(build, edges, edge, &table[compiled->edge_count]);
            compiled->is_convex &= keeps_convex(edge, &table[compiled->edge_count++]);
        }
    }
    build->first_edge += compiled->edge_count;
    limit_choices(build, location, table, compiled->edge_count);
    compiled->has_lone_edge = compiled->racing_count == 1 && table->sync == COMPILED_INTERNAL &&
                              table->selections == 1 && !table->count_selections;
    if (location->rate)
        compile_real(build, NULL, exponential_rate(build->system->model, location),
                     &compiled->rate);
}

static void compile_family(Build *build, Access *access, const Family *family,
                           RunProcess *processes) {
    const Automaton *automaton = build->automaton = family->automaton;
    const EdgeList *edges = automaton_edges_by_source(build->generator->arena, automaton);
    RunLocation *locations = UNIT_TABLE(build->unit, RunLocation, automaton->locations.count);
    build->first_edge = 0;
    FOR_EACH (const Location *, location, automaton->locations)
        compile_location(build, location, &edges[location_index], &locations[location_index]);
    ExprList draws = decls_draws(build->system->model, &automaton->declarations);
    FOR_EACH (const Process *, process, family->members) {
        RunProcess *compiled = &processes[process->index];
        *compiled = (RunProcess){.name = process->name,
                                 .locations = locations,
                                 .initial = (int)automaton->initial->index};
        compile_updates(build, NULL, &draws, &compiled->draw_first_values);
        if (!build->refusal)
            find_process_footprints(build->generator, access, process, edges, compiled);
    }
    build->automaton = NULL;
}

static const double *table_first_clocks(Build *build) {
    const System *system = build->system;
    Evaluator evaluator = evaluator_new(system->model, system);
    evaluator.cells = system->initial.items;
    double *values = NULL;
    FOR_EACH (Leaf, clock, system->clocks) {
        if (!clock.variable || !clock.variable->initializer ||
            type_base(clock.variable->type)->kind != TYPE_CLOCK)
            continue;
        values = values ? values : UNIT_TABLE(build->unit, double, system->clocks.count);
        values[clock_index] = eval_first_value(&evaluator, &clock);
    }
    if (evaluator.fault.raised && !build->refusal)
        build->refusal = arena_format(system->model->arena, "a clock has no first value: %s",
                                      evaluator.fault.message);
    evaluator_free(&evaluator);
    return values;
}

// This must run after all code is written, since that adds to the processes' data.
static void table_base(Build *build, CompiledModel *base) {
    const System *system = build->system;
    CompiledProcess *processes = UNIT_TABLE(build->unit, CompiledProcess, system->process_count);
    FOR_EACH (const Family *, family, build->generator->families)
        FOR_EACH (const Process *, process, family->members)
            processes[process->index] =
                (CompiledProcess){.first_cell = process->first_state_cell,
                                  .first_fixed = process->first_fixed_cell,
                                  .first_clock = process->first_clock,
                                  .first_channel = process->first_channel,
                                  .data = family_data(build->generator, family, process_index)};
    CompiledCell *cells = UNIT_TABLE(build->unit, CompiledCell, system->cells.count);
    FOR_EACH (int32_t, value, system->initial)
        cells[value_index].initial = value;
    base->processes = processes;
    base->cells = cells;
    base->fixed = UNIT_SHARED(build->unit, int, system->fixed);
    base->process_count = (int)system->process_count;
    base->cell_count = (int)system->cells.count;
    base->channel_count = (int)system->channels.count;
    base->clock_count = (int)system->clocks.count;
}

StochasticModel stochastic_compile(Unit *unit, const System *system, const QueryList *queries) {
    Model *model = system->model;
    Build build = {.unit = unit,
                   .system = system,
                   .generator = generator_new(unit, system, &run_clock_style, NULL)};
    if (system->has_priorities)
        build.refusal = "statistical queries are not supported in a model with priorities";
    Access *access = access_new(system, NULL);
    CompiledModel *base = UNIT_TABLE(unit, CompiledModel, 1);
    RunProcess *processes = UNIT_TABLE(unit, RunProcess, system->process_count);
    RunQuery *accepted = UNIT_TABLE(unit, RunQuery, queries->count);
    RunModel *compiled = UNIT_TABLE(unit, RunModel, 1);
    *compiled = (RunModel){.base = base,
                           .processes = processes,
                           .queries = accepted,
                           .first_clocks = table_first_clocks(&build),
                           .time_scale = model->time_scale};
    FOR_EACH (const Family *, family, build.generator->families)
        compile_family(&build, access, family, processes);
    compiled->has_clock_rates = build.has_clock_rates;
    ExprList draws = decls_draws(model, &model->declarations);
    compile_updates(&build, NULL, &draws, &compiled->draw_first_values);
    compiled->has_random_start = system->first_drawn != NULL;
    compile_updates(&build, NULL, &model->before_update, &base->before_update);
    compile_updates(&build, NULL, &model->after_update, &base->after_update);
    const char **refusals = ARENA_ARRAY(model->arena, const char *, queries->count);
    FOR_EACH (const Query *, query, *queries) {
        refusals[query_index] = build.refusal
                                    ? build.refusal
                                    : run_query_compile(build.generator, access, query, accepted);
        accepted += !refusals[query_index];
    }
    table_base(&build, base);
    access_free(access);
    generator_free(build.generator);
    return (StochasticModel){build.refusal ? NULL : compiled, refusals};
}
