#include "backends/checker/checker.h"

#include "backends/checker/each.h"
#include "backends/checker/tables/schemas.h"
#include "backends/checker/tables/stochastic.h"
#include "ir/analysis/ignored_clocks.h"
#include "runtime/model/search_options.h"
#include "support/diag.h"

#include <assert.h>
#include <string.h>

static Expected expected_of(const Query *query) {
    static const Expected bounds[] = {[OP_LT] = EXPECTED_BELOW,
                                      [OP_LE] = EXPECTED_AT_MOST,
                                      [OP_GE] = EXPECTED_AT_LEAST,
                                      [OP_GT] = EXPECTED_ABOVE};
    static const Expected expectations[] = {[EXPECT_NOTHING] = EXPECTED_NOTHING,
                                            [EXPECT_TRUE] = EXPECTED_TRUE,
                                            [EXPECT_FALSE] = EXPECTED_FALSE,
                                            [EXPECT_NUMBER] = EXPECTED_NUMBER};
    return query->expected_relation == OP_NONE ? expectations[query->expectation]
                                               : bounds[query->expected_relation];
}

static ProgramQuery describe_query(Unit *unit, const Query *query) {
    Name *values = UNIT_TABLE(unit, Name, query->values.count);
    FOR_EACH (const char *, name, query->value_names)
        values[name_index] = name;
    ProgramQuery described = {.name = query->name,
                              .formula = query->text ? query->text : "",
                              .expected =
                                  query->expects_fault ? EXPECTED_FAULT : expected_of(query),
                              .expected_number = query->expected_number,
                              .reason = query->reason,
                              .values = values};
    if (query->reason)
        return described;
    if (query->under && (query_is_game(query) || query->kind == QUERY_CTL)) {
        described.reason = "a game or a CTL formula is not answered under a strategy";
    } else if (query->under && (query->within || query->assumes_nonzeno)) {
        described.reason = "'within' and 'assume nonzeno' are not answered under a strategy";
    } else if (query->kind == QUERY_CTL && !query_is_ctl_on_zones(query)) {
        described.engine = ENGINE_HOST;
        described.reason = "a CTL query is answered by dtac check, not by a stand-alone checker";
    } else {
        described.engine = query_is_statistical(query) ? ENGINE_RUNS : ENGINE_ZONES;
    }
    return described;
}

static Model *own_model_of(const CheckerRequest *request, size_t position) {
    return request->own_models ? request->own_models[position] : NULL;
}

static bool has_query_for(const Checker *checker, QueryEngine engine) {
    for (size_t i = 0; i < checker->positions.count; i++)
        if (checker->queries[i].engine == engine)
            return true;
    return false;
}

// Queries that one compiled model answers.
typedef struct QueryGroup {
    const System *system;
    const char *left_out; // by clock: 'y' or 'n'
    QueryList queries;
    VEC(ProgramQuery *) described;
} QueryGroup;
typedef VEC(QueryGroup) QueryGroupList;

static const char *clocks_left_out(const System *system, const QueryList *queries) {
    const IgnoredClocks *ignored = ignored_clocks_find(system->model, queries);
    char *marks = ARENA_ARRAY(system->model->arena, char, system->clocks.count + 1);
    FOR_EACH (Leaf, clock, system->clocks)
        marks[clock_index] =
            clock.variable && ignored_clocks_has(ignored, clock.variable, clock.type) ? 'y' : 'n';
    return marks;
}

// A game and the symbolic queries under its strategy are compiled together.
static QueryList compiled_along(const Checker *checker, Query *query) {
    const Model *model = checker->system->model;
    const Query *game = query->under ? query->under : query;
    QueryList along = {0};
    FOR_EACH (size_t, position, checker->positions) {
        Query *other = model->queries.items[position];
        if (other == game || (other->under == game && !query_is_statistical(other)))
            VEC_PUSH(model->arena, along, other);
    }
    return along;
}

// Tracking a clock that has a rate can make the answer unknown, so it is tracked only for the
// queries that read it. The first group tracks no more clocks than the model needs, and may be
// empty.
static QueryGroupList group_queries(Checker *checker, const CheckerRequest *request) {
    const Model *model = checker->system->model;
    const char *usual = clocks_left_out(checker->system, &(QueryList){0});
    QueryGroupList groups = {0};
    VEC_PUSH(model->arena, groups, (QueryGroup){checker->system, .left_out = usual});
    FOR_EACH (size_t, position, checker->positions) {
        if (checker->queries[position_index].engine != ENGINE_ZONES ||
            own_model_of(request, position))
            continue;
        Query *query = model->queries.items[position];
        const char *left_out = usual;
        if (strchr(usual, 'y')) {
            QueryList along = compiled_along(checker, query);
            left_out = clocks_left_out(checker->system, &along);
        }
        size_t group = 0;
        while (group < groups.count && strcmp(groups.items[group].left_out, left_out) != 0)
            group++;
        if (group == groups.count)
            VEC_PUSH(model->arena, groups, (QueryGroup){checker->system, .left_out = left_out});
        VEC_PUSH(model->arena, groups.items[group].queries, query);
        VEC_PUSH(model->arena, groups.items[group].described, &checker->queries[position_index]);
    }
    return groups;
}

static Reductions reductions_for(const CheckerRequest *request) {
    if (request->needs_zones)
        return REDUCTIONS_FOR_PICTURES;
    if (request->options && request->options->certifies)
        return request->optimize ? REDUCTIONS_CERTIFIABLE : REDUCTIONS_NONE_CERTIFIABLE;
    if (!request->optimize)
        return REDUCTIONS_NONE;
    return request->observes_every_edge ? REDUCTIONS_KEEPING_EDGES : REDUCTIONS_ALL;
}

// The first compiled model that answers a query, or gives the zone graph, becomes the program's.
static void compile_group(Checker *checker, const CheckerRequest *request,
                          const QueryGroup *group) {
    CheckerProgram *program = checker->program;
    size_t first = checker->searched.count;
    SymbolicModel symbolic = symbolic_compile(&checker->unit, group->system, &group->queries, first,
                                              reductions_for(request));
    FOR_EACH (ProgramQuery *, described, group->described) {
        described->reason = symbolic.query_refusals[described_index];
        described->compiled = (int)checker->searched.count;
        if (described->reason) {
            described->engine = ENGINE_NONE;
            continue;
        }
        described->own_model = program->model ? symbolic.compiled : NULL;
        described->own_names = program->model ? symbolic.names : NULL;
        VEC_PUSH(request->core->arena, checker->searched,
                 (SearchedQuery){group->queries.items[described_index], group->system, symbolic});
    }
    if (program->model)
        return;
    checker->system = group->system;
    checker->symbolic = symbolic;
    if (checker->searched.count || request->needs_zones) {
        program->model = symbolic.compiled;
        program->names = symbolic.names;
    }
}

static void compile_own_models(Checker *checker, const CheckerRequest *request) {
    FOR_EACH (size_t, position, checker->positions) {
        ProgramQuery *described = &checker->queries[position_index];
        Model *own = own_model_of(request, position);
        const System *system = own && described->engine == ENGINE_ZONES ? system_build(own) : NULL;
        if (system)
            compile_group(checker, request,
                          &(QueryGroup){system, .queries = {&own->queries.items[position], 1, 1},
                                        .described = {&described, 1, 1}});
    }
}

static void compile_symbolic(Checker *checker, const CheckerRequest *request) {
    Model *model = request->core;
    bool wanted = request->needs_zones || has_query_for(checker, ENGINE_ZONES);
    checker->system = wanted ? system_build(model) : NULL;
    if (!checker->system)
        return;
    QueryGroupList groups = group_queries(checker, request);
    FOR_EACH (QueryGroup, group, groups)
        if (group.queries.count || request->needs_zones)
            compile_group(checker, request, &group);
    compile_own_models(checker, request);
}

// Compiles the statistical queries that are under a strategy, or else the others. Returns NULL if
// the engine accepts none.
static const RunModel *compile_statistical(Checker *checker, Model *model, bool are_under) {
    QueryList asked = {0};
    VEC(ProgramQuery *) described = {0};
    FOR_EACH (size_t, position, checker->positions) {
        ProgramQuery *query = &checker->queries[position_index];
        if (query->engine != ENGINE_RUNS || (query->under != 0) != are_under)
            continue;
        VEC_PUSH(model->arena, asked, model->queries.items[position]);
        VEC_PUSH(model->arena, described, query);
    }
    const System *system = asked.count ? system_build(model) : NULL;
    if (!system)
        return NULL;
    StochasticModel stochastic = stochastic_compile(&checker->unit, system, &asked);
    int taken = 0;
    FOR_EACH (ProgramQuery *, query, described) {
        query->reason = stochastic.query_refusals[query_index];
        query->engine = query->reason ? ENGINE_NONE : ENGINE_RUNS;
        query->compiled = taken;
        taken += !query->reason;
    }
    return taken ? stochastic.compiled : NULL;
}

// Whether a selected query keeps to the strategy of this one.
static bool is_followed(const Model *model, const CheckOptions *options, const Query *game) {
    for (size_t i = 0; game->strategy && i < model->queries.count; i++)
        if (model->queries.items[i]->under == game &&
            check_options_select(options, model->queries.items[i]->name))
            return true;
    return false;
}

// Returns the position of the query's game among the program's, counted from 1, or 0.
static int find_game(const Checker *checker, const Model *model, const Query *query) {
    for (size_t i = 0; query->under && i < checker->positions.count; i++)
        if (model->queries.items[checker->positions.items[i]] == query->under)
            return (int)i + 1;
    assert(!query->under);
    return 0;
}

bool checker_build(Checker *checker, const CheckerRequest *request) {
    Model *model = request->core;
    SearchTuning tuning;
    search_tuning_read(&tuning);
    *checker = (Checker){.unit = {.context = model->context, .shared_from = (size_t)tuning.share}};
    Unit *unit = &checker->unit;
    unit->numbers_are_data = request->numbers_are_data;
    FOR_EACH (const Query *, query, model->queries)
        if (request->options && (check_options_select(request->options, query->name) ||
                                 is_followed(model, request->options, query)))
            VEC_PUSH(model->arena, checker->positions, query_index);
    ProgramQuery *queries = checker->queries =
        UNIT_TABLE(unit, ProgramQuery, checker->positions.count);
    FOR_EACH (size_t, position, checker->positions) {
        const Query *query = model->queries.items[position];
        bool simulated = query_is_statistical(query) && !query->under;
        Model *own = own_model_of(request, position);
        Model *source = own ? own : simulated ? request->with_deadlines : model;
        queries[position_index] = describe_query(unit, source->queries.items[position]);
        queries[position_index].under = find_game(checker, model, query);
        queries[position_index].is_unasked = !check_options_select(request->options, query->name);
    }
    checker->program = UNIT_TABLE(unit, CheckerProgram, 1);
    *checker->program = (CheckerProgram){
        .path = model->path, .queries = queries, .query_count = (int)checker->positions.count};
    compile_symbolic(checker, request);
    FOR_EACH (size_t, position, checker->positions)
        if (request->frozen && request->frozen[position])
            checker_compile_each(checker, request->frozen[position], reductions_for(request),
                                 &queries[position_index]);
    if (request->with_deadlines)
        checker->program->run_model = compile_statistical(checker, request->with_deadlines, false);
    checker->program->run_model_of_games = compile_statistical(checker, model, true);
    checker->program->sites = UNIT_SHARED(unit, FaultSite, unit->sites);
    unit_write_code(unit);
    checker->program->shares_code = unit->shared_count > 0;
    return !diag_failed(model->context);
}

void checker_free(Checker *checker) {
    buffer_free(&checker->unit.code);
}

static bool runs_code(const ProgramQuery *query) {
    return query->engine != ENGINE_NONE && query->engine != ENGINE_HOST;
}

bool checker_needs_code(const Checker *checker) {
    for (size_t i = 0; i < checker->positions.count; i++)
        if (runs_code(&checker->queries[i]) && checker->unit.entries.count)
            return true;
    return false;
}

void checker_give_up(Checker *checker, const char *reason) {
    for (size_t i = 0; i < checker->positions.count; i++)
        if (runs_code(&checker->queries[i])) {
            checker->queries[i].engine = ENGINE_NONE;
            checker->queries[i].reason = reason;
        }
}

void checker_bind(const Checker *checker, ModelCode *const *entries) {
    FOR_EACH (const CFunction *, function, checker->unit.entries)
        FOR_EACH (ModelClosure *, closure, function->closures)
            closure->code = entries[function_index];
}
