// Compiles a statistical query into a RunQuery.
#include "backends/checker/tables/run_parts.h"
#include "ir/print/print.h"
#include "support/diag.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

typedef struct QueryBuild {
    Generator *generator;
    const char *refusal;
} QueryBuild;

static void refuse_query(QueryBuild *build, const char *refusal) {
    build->refusal = build->refusal ? build->refusal : refusal;
}

static void compile_condition(QueryBuild *build, const Expr *condition, ModelFunction **slot) {
    if (!condition)
        return;
    Emitter emitter = emitter_begin(build->generator, NULL);
    unit_bind(build->generator->unit, slot,
              emitter_finish(&emitter, emit_bool(&emitter, condition).text));
    refuse_query(build, emitter.refusal);
}

// The bound is read in the first state.
static void compile_bound(QueryBuild *build, const RunBound *bound, RunPath *path) {
    static const RunLimitKind kinds[] = {
        [BOUND_TIME] = RUN_FOR_TIME, [BOUND_CLOCK] = RUN_FOR_CLOCK, [BOUND_STEPS] = RUN_FOR_STEPS};
    Model *model = build->generator->model;
    Evaluator evaluator = evaluator_new(model, build->generator->system);
    evaluator.cells = build->generator->system->initial.items;
    path->limit_kind = kinds[bound->kind];
    path->limit = eval_double(&evaluator, bound->limit);
    path->runs = bound->runs;
    path->limit_name = bound->kind == BOUND_TIME ? "time" : "steps";
    if (bound->kind == BOUND_CLOCK) {
        path->clock = eval_int(&evaluator, bound->clock);
        path->limit_name = expr_text(model, bound->clock);
    }
    if (evaluator.fault.raised)
        refuse_query(build, arena_format(model->arena, "the bound has no value: %s",
                                         evaluator.fault.message));
    else if (!(path->limit >= 0) || isinf(path->limit))
        refuse_query(build, "the bound is negative or not finite");
    evaluator_free(&evaluator);
}

static const RunValue *compile_values(QueryBuild *build, const Query *query) {
    Generator *generator = build->generator;
    RunValue *compiled = UNIT_TABLE(generator->unit, RunValue, query->values.count);
    FOR_EACH (Expr *, value, query->values) {
        Emitter emitter = emitter_begin(generator, NULL);
        compiled[value_index].text = query->value_names.items[value_index];
        unit_bind(generator->unit, &compiled[value_index].value,
                  emitter_finish_real(&emitter, emit_real(&emitter, value)));
        refuse_query(build, emitter.refusal);
    }
    return compiled;
}

static RunQueryKind run_kind(const Query *query) {
    switch (query->kind) {
    case QUERY_HYPOTHESIS:
        return query->at_most ? RUN_AT_MOST : RUN_AT_LEAST;
    case QUERY_COMPARISON:
        return RUN_COMPARISON;
    case QUERY_EXPECTED_MAXIMUM:
        return RUN_MAXIMUM;
    case QUERY_EXPECTED_MINIMUM:
        return RUN_MINIMUM;
    case QUERY_SIMULATE:
        return RUN_SIMULATE;
    default:
        return RUN_PROBABILITY;
    }
}

static const Setting *saved_option(const Model *model, const Query *query, const char *key) {
    const Setting *own = settings_find(&query->options, key);
    return own ? own : settings_find(&model->options, key);
}

static void warn_of_unused_option(const Model *model, const Setting *option, const char *why) {
    diag_report(model->context, WARNING_IGNORED_CONSTRUCT, option->span,
                "the saved option '%s' is not used: %s", option->key, why);
}

// Returns 0 if the option is not saved, or is no probability.
static double saved_probability(const Model *model, const Query *query, const char *key) {
    const Setting *option = saved_option(model, query, key);
    if (!option)
        return 0;
    char *end = NULL;
    double value = strtod(option->value, &end);
    if (!*end && value > 0 && value < 1)
        return value;
    warn_of_unused_option(model, option, "it must be a number between 0 and 1");
    return 0;
}

static void compile_saved_options(const Model *model, const Query *query, RunQuery *compiled) {
    static const struct {
        const char *key, *why;
    } unused[] = {
        {"--u0", "probabilities are compared by their confidence intervals"},
        {"--u1", "probabilities are compared by their confidence intervals"},
        {"--discretization", "the step of an integration follows from the query's bound"},
    };
    compiled->epsilon = saved_probability(model, query, "--epsilon");
    compiled->alpha = saved_probability(model, query, "--alpha");
    compiled->beta = saved_probability(model, query, "--beta");
    compiled->lower_delta = saved_probability(model, query, "--lower-delta");
    compiled->upper_delta = saved_probability(model, query, "--upper-delta");
    const Setting *seed = saved_option(model, query, "--seed");
    if (seed && *seed->value && !seed->value[strspn(seed->value, "0123456789")])
        compiled->seed = seed->value;
    else if (seed)
        warn_of_unused_option(model, seed, "it must be a whole number");
    for (size_t i = 0; i < COUNT_OF(unused); i++) {
        const Setting *option = saved_option(model, query, unused[i].key);
        if (option)
            warn_of_unused_option(model, option, unused[i].why);
    }
}

const char *run_query_compile(Generator *generator, Access *access, const Query *query,
                              RunQuery *compiled) {
    QueryBuild build = {generator, NULL};
    size_t count = query->kind == QUERY_COMPARISON ? 2 : 1;
    RunPath *paths = UNIT_TABLE(generator->unit, RunPath, count);
    for (size_t i = 0; i < count; i++) {
        const PathFormula *formula = &query->paths[i];
        compile_bound(&build, &formula->bound, &paths[i]);
        paths[i].always = formula->always;
        compile_condition(&build, formula->holding, &paths[i].holding);
        compile_condition(&build, query->kind == QUERY_SIMULATE ? query->predicate : formula->goal,
                          &paths[i].goal);
    }
    const RunValue *values = compile_values(&build, query);
    if (build.refusal)
        return build.refusal;
    *compiled = (RunQuery){.kind = run_kind(query),
                           .paths = paths,
                           .threshold = query->threshold,
                           .wanted_runs = query->wanted_runs,
                           .values = values,
                           .value_count = (int)query->values.count};
    compile_saved_options(generator->model, query, compiled);
    find_query_footprint(generator, access, query, compiled);
    return NULL;
}
