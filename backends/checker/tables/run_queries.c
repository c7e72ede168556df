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

enum { MOST_MITL_NODES = 10000 };

// A node whose condition is not yet compiled, and how far into the future it looks.
typedef struct MitlDraft {
    MitlNode node;
    const Expr *condition;
    double reach;
} MitlDraft;

typedef struct MitlBuild {
    Model *model;
    VEC(MitlDraft) drafts;
} MitlBuild;

static int add_node(MitlBuild *build, MitlNode node, const Expr *condition) {
    const MitlDraft *drafts = build->drafts.items;
    double reach = node.kind == MITL_ATOM
                       ? 0
                       : node.to + fmax(drafts[node.left].reach, drafts[node.right].reach);
    VEC_PUSH(build->model->arena, build->drafts, (MitlDraft){node, condition, reach});
    return (int)build->drafts.count - 1;
}

static int negate_if(MitlBuild *build, bool wanted, int node) {
    return wanted ? add_node(build, (MitlNode){MITL_NOT, .left = node, .right = node}, NULL) : node;
}

static int add_formula(MitlBuild *build, Expr *formula);

static int add_instances(MitlBuild *build, const Expr *quantifier) {
    const Variable *variable = quantifier->variable;
    bool is_dual = quantifier->op == OP_EXISTS;
    int all = add_node(build, (MitlNode){.kind = MITL_ATOM}, NULL);
    for (int64_t value = variable->type->min;
         value <= variable->type->max && build->drafts.count <= MOST_MITL_NODES; value++) {
        Expr *instance =
            expr_substitute(build->model, quantifier->operands[0], variable,
                            expr_integer(build->model, (int32_t)value, quantifier->span));
        int one = negate_if(build, is_dual, add_formula(build, instance));
        all = add_node(build, (MitlNode){MITL_AND, .left = all, .right = one}, NULL);
    }
    return negate_if(build, is_dual, all);
}

// Writes the formula with `not`, `and`, `until` and `next` alone, and returns its node.
static int add_formula(MitlBuild *build, Expr *formula) {
    if (!formula || !expr_has_temporal(formula))
        return add_node(build, (MitlNode){.kind = MITL_ATOM}, formula);
    if (formula->kind == EXPR_QUANTIFIER)
        return add_instances(build, formula);
    Op op = formula->op;
    if (op == OP_NOT || op == OP_NEXT) {
        int operand = add_formula(build, formula->operands[0]);
        return add_node(
            build,
            (MitlNode){op == OP_NOT ? MITL_NOT : MITL_NEXT, .left = operand, .right = operand},
            NULL);
    }
    bool is_dual = op == OP_OR || op == OP_IMPLY || op == OP_ALWAYS || op == OP_RELEASE;
    MitlNode node = {.kind = op_is_mitl(op) ? MITL_UNTIL : MITL_AND};
    node.left = formula->count == 1 ? add_formula(build, NULL)
                                    : negate_if(build, is_dual && op != OP_IMPLY,
                                                add_formula(build, formula->operands[0]));
    node.right =
        negate_if(build, is_dual, add_formula(build, formula->operands[formula->count - 1]));
    if (op_is_mitl(op)) {
        node.from = formula->interval.from;
        node.to = formula->interval.to;
    }
    return negate_if(build, is_dual, add_node(build, node, NULL));
}

static void compile_mitl(QueryBuild *build, Expr *formula, RunPath *path) {
    MitlBuild mitl = {.model = build->generator->model};
    int root = add_formula(&mitl, formula);
    if (mitl.drafts.count > MOST_MITL_NODES) {
        refuse_query(build, arena_format(mitl.model->arena, "the formula has more than %d parts",
                                         MOST_MITL_NODES));
        return;
    }
    MitlNode *nodes = UNIT_TABLE(build->generator->unit, MitlNode, mitl.drafts.count);
    FOR_EACH (MitlDraft, draft, mitl.drafts) {
        nodes[draft_index] = draft.node;
        compile_condition(build, draft.condition, &nodes[draft_index].atom);
    }
    *path = (RunPath){.limit_kind = RUN_FOR_TIME,
                      .limit = mitl.drafts.items[root].reach,
                      .limit_name = "time",
                      .formula = nodes,
                      .formula_size = root + 1};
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
        if (query_is_mitl(query)) {
            compile_mitl(&build, formula->goal, paths);
            continue;
        }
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
