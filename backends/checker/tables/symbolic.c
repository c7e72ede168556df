#include "backends/checker/tables/symbolic.h"

#include "backends/checker/tables/analyses.h"
#include "backends/checker/tables/dependence.h"
#include "backends/checker/tables/progress.h"
#include "backends/checker/tables/schemas.h"
#include "backends/checker/tables/slicing.h"
#include "ir/analysis/ranges.h"
#include "ir/ctl_form.h"
#include "ir/eval/estimate.h"
#include "ir/eval/measure.h"
#include "ir/print/print.h"
#include "runtime/model/search_options.h"

#include <stdlib.h>

typedef struct Build {
    Unit *unit;
    Arena *arena;
    const System *system;
    Generator *generator;
    Access *access;
    FlowGraphs flow_graphs;
    Map automata; // by Family
    const char *refusal;
    CompiledModel *model;
    CompiledQuery *queries;
    size_t first_query; // the row of the first accepted one
    QueryList accepted;
    bool *faultless; // by accepted query
    bool may_fault;  // some function that was finished since `take_may_fault`
} Build;

// Binds the function, and returns whether it is static.
static bool finish(Build *build, Emitter *emitter, const char *result, ModelFunction **slot) {
    unit_bind(build->unit, slot, emitter_finish(emitter, result));
    build->refusal = build->refusal ? build->refusal : emitter->refusal;
    build->may_fault |= emitter->checks || emitter->counts_steps;
    return !emitter->touches_state;
}

static bool take_may_fault(Build *build) {
    bool may_fault = build->may_fault;
    build->may_fault = false;
    return may_fault;
}

static Emitter begin_edge(Build *build, const Automaton *automaton, const FlowEdge *flow_edge) {
    Emitter emitter = emitter_begin(build->generator, automaton);
    emit_selects(&emitter, &flow_edge->selects);
    return emitter;
}

static bool compile_updates(Build *build, Emitter emitter, const ExprList *updates,
                            ModelFunction **slot) {
    FOR_EACH (const Expr *, update, *updates)
        emit_execute(&emitter, update);
    if (emitter.body.length || emitter.refusal)
        return finish(build, &emitter, "0", slot);
    buffer_free(&emitter.body);
    return true;
}

typedef struct Survey {
    const System *system;
    bool urgent, tests_clock;
} Survey;

static void survey_channel(void *data, IntRange channels) {
    Survey *survey = data;
    survey->urgent |= survey->system->channels.items[channels.min].type->urgent;
}

static void survey_test(void *data, const ClockTest *test) {
    (void)test;
    ((Survey *)data)->tests_clock = true;
}

// A reference parameter may stand for an urgent channel without saying so.
static bool may_be_urgent(Build *build, const Family *family, const Expr *channel) {
    const Variable *root = expr_root_variable(channel);
    if (root && !root->is_reference)
        return channel->type->urgent;
    Survey survey = {.system = build->system};
    FOR_EACH (const Process *, process, family->members)
        access_channel(build->access, process, channel,
                       &(AccessEvents){.channel = survey_channel, .data = &survey});
    return survey.urgent;
}

static bool tests_clock(Build *build, const Family *family, const Expr *condition) {
    Survey survey = {.system = build->system};
    FOR_EACH (const Process *, process, family->members)
        access_condition(build->access, process, condition, POLARITY_HOLDS,
                         &(AccessEvents){.test = survey_test, .data = &survey});
    return survey.tests_clock;
}

static bool compile_guard(Build *build, const Family *family, const FlowEdge *flow_edge,
                          CompiledEdge *compiled) {
    const Expr *guard = flow_edge->edge->guard;
    if (expr_is_true(guard))
        return true;
    Emitter emitter = begin_edge(build, family->automaton, flow_edge);
    emit_require(&emitter, guard);
    if (!emitter.refusal && (compiled->flags & COMPILED_URGENT_CHANNEL) &&
        tests_clock(build, family, guard))
        emit_refuse(&emitter, guard->span, "an edge on an urgent channel has a clock guard");
    return finish(build, &emitter, "1", &compiled->guard);
}

static void compile_selects(Build *build, const Automaton *automaton, const FlowEdge *flow_edge,
                            CompiledEdge *compiled) {
    Emitter emitter = emitter_begin(build->generator, automaton);
    Operand count = emit_selects(&emitter, &flow_edge->selects);
    compiled->selections = (int)count.range.max;
    if (!operand_is_literal(count) || emitter.refusal)
        finish(build, &emitter, count.text, &compiled->count_selections);
    else
        buffer_free(&emitter.body);
}

static void compile_branch(Build *build, const Automaton *automaton, const FlowEdge *flow_edge,
                           CompiledEdge *compiled) {
    const VariableList *selects = &flow_edge->edge->branches.items[flow_edge->branch]->selects;
    compiled->flags |= COMPILED_BRANCH;
    compiled->branch = (int)flow_edge->branch;
    if (selects->count == 0)
        return;
    Emitter emitter = emitter_begin(build->generator, automaton);
    finish(build, &emitter, emit_selects(&emitter, selects).text,
           &compiled->count_branch_selections);
}

static void compile_edge(Build *build, const Family *family, const FlowEdge *flow_edge,
                         CompiledEdge *compiled) {
    const Automaton *automaton = family->automaton;
    const Edge *edge = flow_edge->edge;
    compiled->target = (int)flow_edge->target;
    compiled->flags = (edge->silent ? COMPILED_SILENT : 0) |
                      (edge->sync != SYNC_NONE && edge_acts_alone(edge) ? COMPILED_ALONE : 0);
    compiled->flags |= edge->uncontrollable ? COMPILED_UNCONTROLLABLE : 0;
    compile_selects(build, automaton, flow_edge, compiled);
    if (!edge->target)
        compile_branch(build, automaton, flow_edge, compiled);
    if (edge->sync != SYNC_NONE) {
        compiled->sync = edge->sync == SYNC_SEND ? COMPILED_SEND : COMPILED_RECEIVE;
        Emitter emitter = begin_edge(build, automaton, flow_edge);
        if (finish(build, &emitter, emit_int(&emitter, edge->channel).text, &compiled->channel))
            compiled->flags |= COMPILED_STATIC_CHANNEL;
        compiled->flags |= take_may_fault(build) ? COMPILED_CHANNEL_MAY_FAULT : 0;
        if (!build->refusal && may_be_urgent(build, family, edge->channel))
            compiled->flags |= COMPILED_URGENT_CHANNEL;
    }
    if (compile_guard(build, family, flow_edge, compiled))
        compiled->flags |= COMPILED_STATIC_GUARD;
    compiled->flags |= take_may_fault(build) ? COMPILED_GUARD_MAY_FAULT : 0;
    if (compile_updates(build, begin_edge(build, automaton, flow_edge), &flow_edge->updates,
                        &compiled->update))
        compiled->flags |= COMPILED_STATIC_UPDATE;
    compiled->flags |= take_may_fault(build) ? COMPILED_UPDATE_MAY_FAULT : 0;
}

static void compile_location(Build *build, const Family *family, const Location *location,
                             CompiledLocation *compiled) {
    compiled->urgency = location->urgency == URGENCY_COMMITTED ? COMPILED_COMMITTED
                        : location->urgency == URGENCY_URGENT  ? COMPILED_URGENT
                                                               : COMPILED_LAZY;
    compiled->is_within_step = location->stands_for && location->urgency == URGENCY_COMMITTED;
    compiled->static_invariant = true;
    if (expr_is_true(location->invariant))
        return;
    Emitter emitter = emitter_begin(build->generator, family->automaton);
    emit_require(&emitter, location->invariant);
    compiled->static_invariant = finish(build, &emitter, "1", &compiled->invariant);
    compiled->invariant_may_fault = take_may_fault(build);
    if (emitter.checks)
        map_put(build->generator->arena, &build->generator->faulting_code, location->invariant,
                location->invariant);
}

static void compile_family(Build *build, const Family *family) {
    const Automaton *automaton = family->automaton;
    const FlowGraph *flow_graph = build->flow_graphs[family->members.items[0]->index];
    CompiledEdge *edges = UNIT_TABLE(build->unit, CompiledEdge, flow_graph->flow_edges.count);
    for (size_t i = 0; i < flow_graph->flow_edges.count; i++)
        compile_edge(build, family, &flow_graph->flow_edges.items[i], &edges[i]);
    CompiledLocation *locations =
        UNIT_TABLE(build->unit, CompiledLocation, automaton->locations.count);
    FOR_EACH (const Location *, location, automaton->locations) {
        CompiledLocation *compiled = &locations[location_index];
        compiled->first_edge = (int)flow_graph->first_edge[location_index];
        compiled->edge_count =
            (int)flow_graph->first_edge[location_index + 1] - compiled->first_edge;
        compile_location(build, family, location, compiled);
    }
    CompiledAutomaton *compiled = UNIT_TABLE(build->unit, CompiledAutomaton, 1);
    *compiled =
        (CompiledAutomaton){locations, edges, (int)automaton->locations.count,
                            (int)flow_graph->flow_edges.count, (int)automaton->initial->index};
    map_put(build->arena, &build->automata, family, compiled);
}

// ---- Queries

typedef struct QueryCode {
    Routine *predicate, *consequence;
    CompiledValue *values;
    const char *refusal;
    bool faultless;
} QueryCode;

static Routine *compile_predicate(Build *build, const Expr *predicate, QueryCode *code) {
    if (expr_is_true(predicate))
        return NULL;
    Emitter emitter = emitter_begin(build->generator, NULL);
    emitter.may_test = true;
    Routine *routine = emitter_finish(&emitter, emit_bool(&emitter, predicate).text);
    code->refusal = code->refusal ? code->refusal : emitter.refusal;
    code->faultless &= !emitter.checks && !emitter.counts_steps;
    return routine;
}

static int measured_clock(Emitter *emitter, const Expr *clock) {
    Evaluator *evaluator = &emitter->generator->evaluator;
    evaluator->process = NULL;
    evaluator->fault.raised = false;
    IntRange number = estimate_range(evaluator, clock);
    emit_int(emitter, clock); // only to see whether it can fault
    if (ignored_target(emitter->generator->ignored, clock) || number.min != number.max ||
        emitter->checks)
        emit_refuse(emitter, clock->span, "'%s' is not one fixed clock that zones follow",
                    expr_text(emitter->generator->model, clock));
    return (int)number.min;
}

// Measured values stay below 2^42, so the reported fractions fit in 64 bits.
static bool compile_measure(Emitter *emitter, ClockMeasure measure, CompiledValue *compiled) {
    enum { LARGEST_FACTOR = 1 << 20 };
    Rational ratio = rational(measure.factor.denominator, measure.offset.denominator);
    Rational per =
        rational_multiply(rational(measure.factor.denominator, 1), rational(ratio.denominator, 1));
    Rational times = rational_multiply(measure.factor, per),
             plus = rational_multiply(measure.offset, per);
    if (!rational_fits(times) || !rational_fits(plus) || times.numerator > LARGEST_FACTOR ||
        per.numerator > INT32_MAX || llabs(plus.numerator) > INT32_MAX)
        return false;
    compiled->clock = measured_clock(emitter, measure.clock ? measure.clock : measure.minus);
    compiled->minus = measure.clock && measure.minus ? measured_clock(emitter, measure.minus) : 0;
    compiled->times = (int)(measure.clock ? times.numerator : -times.numerator);
    compiled->plus = (int)plus.numerator;
    compiled->per = (int)per.numerator;
    return true;
}

static void compile_value(Build *build, const Expr *value, CompiledValue *compiled,
                          QueryCode *code) {
    Emitter emitter = emitter_begin(build->generator, NULL);
    ClockMeasure measure;
    if (type_is_discrete(value->type)) {
        emitter.may_test = true;
        unit_bind(build->unit, &compiled->integer,
                  emitter_finish(&emitter, emit_int(&emitter, value).text));
    } else {
        if (!clock_measure_read(&build->generator->evaluator, value, &measure) ||
            !compile_measure(&emitter, measure, compiled))
            emit_refuse(&emitter, value->span,
                        "only an integer, or a clock or a difference of two with constant terms "
                        "and factors, can be measured");
        buffer_free(&emitter.body);
    }
    code->refusal = code->refusal ? code->refusal : emitter.refusal;
}

static CompiledQueryKind compiled_kind(QueryKind kind) {
    static const CompiledQueryKind kinds[] = {[QUERY_POSSIBLY] = COMPILED_POSSIBLY,
                                              [QUERY_INVARIANTLY] = COMPILED_INVARIANTLY,
                                              [QUERY_POSSIBLY_ALWAYS] = COMPILED_POSSIBLY_ALWAYS,
                                              [QUERY_EVENTUALLY] = COMPILED_EVENTUALLY,
                                              [QUERY_LEADS_TO] = COMPILED_LEADS_TO,
                                              [QUERY_SUP] = COMPILED_SUP,
                                              [QUERY_INF] = COMPILED_INF,
                                              [QUERY_BOUNDS] = COMPILED_BOUNDS,
                                              [QUERY_CONTROL_SAFETY] = COMPILED_CONTROL_WEAK_UNTIL,
                                              [QUERY_CONTROL_REACH] = COMPILED_CONTROL_UNTIL,
                                              [QUERY_CONTROL_TIME] = COMPILED_CONTROL_TIME};
    return kinds[kind];
}

// The supremum of `5 - x` comes from the infimum of x.
static QueryKind searched_kind(const Query *query, QueryCode *code) {
    size_t falling = 0;
    for (size_t i = 0; i < query->values.count; i++)
        falling += code->values[i].times < 0;
    if (falling == 0 || query->kind == QUERY_BOUNDS)
        return query->kind;
    if (falling < query->values.count && !code->refusal)
        code->refusal = "a value that falls as its clock grows needs a query of its own";
    return query->kind == QUERY_SUP ? QUERY_INF : QUERY_SUP;
}

// The analyses get a query with only the atoms, since they read a predicate as about one state.
static const char *compile_ctl(Build *build, const Query *query) {
    static const CompiledFormulaKind kinds[] = {[CTL_PART_ATOM] = COMPILED_ATOM,
                                                [CTL_PART_NOT] = COMPILED_NOT,
                                                [CTL_PART_AND] = COMPILED_AND,
                                                [CTL_PART_OR] = COMPILED_OR,
                                                [CTL_PART_SOME_UNTIL] = COMPILED_SOME_UNTIL,
                                                [CTL_PART_ALL_UNTIL] = COMPILED_ALL_UNTIL};
    Model *model = build->system->model;
    CtlForm form = ctl_form_build(model, query->predicate);
    if (form.refusal)
        return form.refusal;
    QueryCode code = {0};
    CompiledFormula *formulas = UNIT_TABLE(build->unit, CompiledFormula, form.parts.count);
    Routine **atoms = ARENA_ARRAY(build->arena, Routine *, form.parts.count);
    FOR_EACH (CtlPart, part, form.parts) {
        formulas[part_index] =
            (CompiledFormula){kinds[part.kind],
                              part.left,
                              part.right,
                              .reads_deadlock = part.atom && (part.atom->effects & EFFECT_DEADLOCK),
                              .from = part.from,
                              .to = part.to == INTERVAL_OPEN ? COMPILED_NO_END : part.to,
                              .excludes_from = part.excludes_from};
        atoms[part_index] = compile_predicate(build, part.atom, &code);
    }
    if (code.refusal)
        return code.refusal;
    for (size_t i = 0; i < form.parts.count; i++)
        unit_bind(build->unit, &formulas[i].atom, atoms[i]);
    build->queries[build->first_query + build->accepted.count] = (CompiledQuery){
        .kind = COMPILED_CTL, .formulas = formulas, .formula_count = (int)form.parts.count};
    Query *analysed = arena_copy(build->arena, query, sizeof *query);
    analysed->predicate = form.every_atom;
    VEC_PUSH(build->arena, build->accepted, analysed);
    return NULL;
}

// The second argument of `control_t*` only promises that some time is still needed, so the least
// time is the same without it.
static int compile_time_limit(Build *build, const Query *query, const Expr *limit,
                              QueryCode *code) {
    double time = 0;
    if (limit &&
        (!eval_constant_double(build->system->model, limit, &time) ||
         !(time >= 0 && time <= INT32_MAX) || time != (int)time) &&
        !code->refusal)
        code->refusal =
            query->within
                ? "the time after 'within' is too fine a fraction"
                : "the time limit of 'control_t*' must be a whole number, and not negative";
    return code->refusal ? 0 : (int)time;
}

// Returns why the query is refused, or NULL.
static const char *compile_query(Build *build, Query *query) {
    if (query->kind == QUERY_CTL)
        return compile_ctl(build, query);
    QueryCode code = {.values = UNIT_TABLE(build->unit, CompiledValue, query->values.count),
                      .faultless = true};
    code.predicate = compile_predicate(build, query->predicate, &code);
    code.consequence = compile_predicate(build, query->consequence, &code);
    FOR_EACH (const Expr *, value, query->values)
        compile_value(build, value, &code.values[value_index], &code);
    QueryKind kind = searched_kind(query, &code);
    const Expr *limit = query->within ? query->within : query->paths[0].bound.limit;
    int time_limit = compile_time_limit(build, query, limit, &code);
    if (code.refusal)
        return code.refusal;
    unsigned effects = (query->predicate ? query->predicate->effects : 0) |
                       (query->consequence ? query->consequence->effects : 0);
    CompiledQuery *compiled = &build->queries[build->first_query + build->accepted.count];
    *compiled = (CompiledQuery){.kind = compiled_kind(kind),
                                .has_time_limit = limit != NULL,
                                .time_limit = time_limit,
                                .assumes_nonzeno = query->assumes_nonzeno,
                                .reads_deadlock = effects & EFFECT_DEADLOCK,
                                .values = code.values,
                                .value_count = (int)query->values.count};
    if (kind == QUERY_CONTROL_SAFETY && !query->consequence)
        compiled->kind = COMPILED_CONTROL_INVARIANTLY;
    unit_bind(build->unit, &compiled->predicate, code.predicate);
    unit_bind(build->unit, &compiled->consequence, code.consequence);
    build->faultless[build->accepted.count] = code.faultless;
    VEC_PUSH(build->arena, build->accepted, query);
    return NULL;
}

// ---- Tables

static const CompiledChannel *table_channels(Build *build) {
    CompiledChannel *channels =
        UNIT_TABLE(build->unit, CompiledChannel, build->system->channels.count);
    FOR_EACH (Leaf, leaf, build->system->channels)
        channels[leaf_index] =
            (CompiledChannel){leaf.type->broadcast, leaf.type->urgent, leaf.priority};
    return channels;
}

static const ChannelsHeard *table_channels_heard(Build *build, const Process *process,
                                                 const CompiledAutomaton *automaton) {
    Evaluator *evaluator = &build->generator->evaluator;
    evaluator->process = process;
    Arena scratch = {0};
    VEC(ChannelsHeard) rows = {0};
    FOR_EACH (FlowEdge, flow_edge, build->flow_graphs[process->index]->flow_edges) {
        const CompiledEdge *edge = &automaton->edges[flow_edge_index];
        if (edge->sync != COMPILED_RECEIVE || !(edge->flags & COMPILED_CHANNEL_MAY_FAULT))
            continue;
        while (rows.count < flow_edge_index)
            VEC_PUSH(&scratch, rows, (ChannelsHeard){0, 0});
        IntRange range = estimate_channel_array(evaluator, flow_edge.edge->channel);
        VEC_PUSH(&scratch, rows, (ChannelsHeard){(int)range.min, (int)range.max});
    }
    const ChannelsHeard *table = UNIT_SHARED(build->unit, ChannelsHeard, rows);
    arena_free(&scratch);
    return table;
}

static const CompiledProcess *table_processes(Build *build, const LuAnalysis *lu,
                                              const LiveVariables *live) {
    CompiledProcess *processes =
        UNIT_TABLE(build->unit, CompiledProcess, build->system->process_count);
    FOR_EACH (const Family *, family, build->generator->families)
        FOR_EACH (const Process *, process, family->members)
            processes[process->index] = (CompiledProcess){
                map_get(&build->automata, family),
                analyses_table_locations(build->unit, process, lu, live),
                process->first_state_cell,
                process->first_fixed_cell,
                process->first_clock,
                process->first_channel,
                process->entry->priority,
                family_data(build->generator, family, process_index),
                table_channels_heard(build, process, map_get(&build->automata, family))};
    return processes;
}

static bool has_double_or_hybrid_clock(const System *system) {
    bool found = false;
    FOR_EACH (Leaf, cell, system->cells)
        found |= cell.type->kind == TYPE_DOUBLE;
    FOR_EACH (Leaf, clock, system->clocks)
        found |= clock.variable && clock.type->hybrid;
    return found;
}

static SymmetryScope symmetry_scope(Reductions reductions) {
    SearchTuning tuning;
    search_tuning_read(&tuning);
    return reductions == REDUCTIONS_CERTIFIABLE ? SYMMETRY_OF_SCALARS
           : tuning.symmetry == 0               ? SYMMETRY_EVERYWHERE
                                                : SYMMETRY_WHERE_IT_PAYS;
}

// A strategy is written in terms of whole states, so a model with a game keeps its data.
static bool may_slice(const Build *build, Reductions reductions) {
    bool slices = reductions == REDUCTIONS_ALL || reductions == REDUCTIONS_KEEPING_EDGES;
    FOR_EACH (const Query *, query, build->accepted)
        slices &= !query_is_game(query) && !query->under;
    return slices;
}

// Makes the cells that decide nothing transient.
static DataSlice slice_data(Build *build, Arena *arena, const AnalysisInput *input,
                            const Values *values, const PermutedCell *permuted, bool *transient) {
    DataSlice slice = data_slice_find(arena, input, values, permuted, build->generator->tested);
    for (size_t cell = 0; cell < build->system->cells.count; cell++) {
        IntRange range = values_of_cell(values, (int32_t)cell);
        if (!slice.is_sliced[cell] || transient[cell] || range.min == range.max)
            continue;
        transient[cell] = build->model->has_sliced_cells = true;
    }
    return slice;
}

// The analyses do not need the code, but are more precise if they know which of it cannot fault.
static void analyse(Build *build, Reductions reductions) {
    const System *system = build->system;
    CompiledModel *model = build->model;
    CompiledQuery *queries = build->queries ? build->queries + build->first_query : NULL;
    Arena arena = {0};
    AnalysisInput input = {system, build->flow_graphs, &build->accepted};
    bool reduces = reductions < REDUCTIONS_NONE;
    bool certifies =
        reductions == REDUCTIONS_CERTIFIABLE || reductions == REDUCTIONS_NONE_CERTIFIABLE;
    Symmetries symmetries = {0};
    if (reduces)
        symmetries = symmetry_find(&arena, &input, &build->generator->faulting_code,
                                   symmetry_scope(reductions));
    const Values *values =
        values_find(system, build->flow_graphs, symmetries.cells, reduces && !certifies);
    LuAnalysis lu = lu_bounds_find(&arena, &input, values,
                                   (LuOptions){build->generator->ignored, build->faultless,
                                               reductions == REDUCTIONS_FOR_PICTURES});
    LiveVariables live = live_variables_find(&arena, &input, values, reduces && !certifies);
    FOR_EACH (Leaf, cell, system->cells)
        live.transient[cell_index] &= !certifies || cell.type->kind == TYPE_DOUBLE;
    build->refusal = lu.refusal;
    DataSlice slice = {0};
    if (!build->refusal && may_slice(build, reductions))
        slice = slice_data(build, &arena, &input, values, symmetries.cells, live.transient);
    if (!build->refusal) {
        analyses_table_symmetries(build->unit, &symmetries, model, queries,
                                  reduces ? build->accepted.count : 0);
        analyses_table_cells(build->unit, system, values, &live, model);
        analyses_table_model_bounds(build->unit, &lu, model);
        for (size_t i = 0; i < build->accepted.count; i++)
            analyses_table_query_bounds(build->unit, &lu.queries[i], &queries[i]);
        if (reduces)
            analyses_table_named_processes(build->unit, &input, values, queries);
        model->processes = table_processes(build, &lu, &live);
        model->may_take_shortcuts = reduces;
        if (slice.is_sliced)
            slicing_table(build->unit, &input, values, &slice, model, queries);
        model->may_drop_processes = model->summaries && reductions == REDUCTIONS_ALL;
        model->replays_witnesses = lu.has_rates || has_double_or_hybrid_clock(system);
        if (reductions == REDUCTIONS_ALL)
            dependence_table(build->unit, &input, values, model, queries);
    }
    arena_free(&arena);
}

static void table_system(Build *build) {
    const System *system = build->system;
    CompiledModel *model = build->model;
    model->fixed = UNIT_SHARED(build->unit, int, system->fixed);
    model->channels = table_channels(build);
    model->queries = build->queries;
    model->process_count = (int)system->process_count;
    model->cell_count = (int)system->cells.count;
    model->channel_count = (int)system->channels.count;
    model->clock_count = (int)system->clocks.count;
    model->query_count = (int)(build->first_query + build->accepted.count);
    model->has_priorities = system->has_priorities;
    model->default_priority = system->default_priority;
}

static void refuse_other_starts(Build *build) {
    Emitter emitter = emitter_begin(build->generator, NULL);
    const Variable *drawn = build->system->first_drawn;
    if (drawn)
        emit_refuse(&emitter, drawn->span,
                    "the initial value of '%s' is random, so only statistical queries apply",
                    drawn->name);
    FOR_EACH (Leaf, clock, build->system->clocks)
        if (clock.variable && clock.variable->initializer &&
            clock.variable->scope != SCOPE_PARAMETER &&
            type_base(clock.variable->type)->kind == TYPE_CLOCK &&
            !ignored_clock(build->generator->ignored, clock.variable, clock.type))
            emit_refuse(&emitter, clock.variable->span, "zones need the clock '%s' to start at 0",
                        clock.variable->name);
    build->refusal = emitter.refusal;
}

static void compile_system(Build *build) {
    Model *model = build->system->model;
    refuse_other_starts(build);
    build->access = access_new(build->system, NULL);
    FOR_EACH (const Family *, family, build->generator->families)
        compile_family(build, family);
    access_free(build->access);
    compile_updates(build, emitter_begin(build->generator, NULL), &model->before_update,
                    &build->model->before_update);
    compile_updates(build, emitter_begin(build->generator, NULL), &model->after_update,
                    &build->model->after_update);
}

SymbolicModel symbolic_compile(Unit *unit, const System *system, const QueryList *queries,
                               size_t first_query, Reductions reductions) {
    Arena *arena = system->model->arena;
    Build build = {
        unit,
        arena,
        system,
        generator_new(unit, system, &zone_clock_style, ignored_find(system->model, queries)),
        .flow_graphs = flow_graphs_new(arena, system),
        .model = UNIT_TABLE(unit, CompiledModel, 1),
        .first_query = first_query,
        .queries = UNIT_TABLE(unit, CompiledQuery, first_query + queries->count),
        .faultless = ARENA_ARRAY(arena, bool, queries->count)};
    build.generator->tested = ranges_tested_variables(system->model);
    compile_system(&build);
    SymbolicModel symbolic = {.refusal = build.refusal,
                              .flow_graphs = build.flow_graphs,
                              .query_refusals = ARENA_ARRAY(arena, const char *, queries->count)};
    FOR_EACH (Query *, query, *queries)
        symbolic.query_refusals[query_index] = build.refusal ? NULL : compile_query(&build, query);
    if (!build.refusal) {
        if (reductions == REDUCTIONS_ALL)
            progress_compile(unit, build.generator, build.model);
        symbolic.names = name_model(build.generator, build.flow_graphs);
        table_system(&build);
        analyse(&build, reductions);
        symbolic.refusal = build.refusal;
        symbolic.compiled = build.refusal ? NULL : build.model;
    }
    for (size_t i = 0; build.refusal && i < queries->count; i++)
        symbolic.query_refusals[i] = build.refusal;
    generator_free(build.generator);
    return symbolic;
}
