#include "runtime/search/sup_inf.h"

#include "runtime/search/result.h"
#include "runtime/search/safety_search.h"
#include "runtime/search/tail.h"
#include "runtime/search/unbounded.h"
#include "runtime/search/value_path.h"

enum {
    HORIZON_FACTOR = 4,
    FIRST_TICK_GRAPH_BUDGET = 20000,
    // Where unboundedness cannot be proved, the horizon grows this many times.
    ROUNDS_WITHOUT_PROOF = 4,
};
#define FARTHEST_HORIZON ((int64_t)1 << 42)

typedef struct ClockHorizon {
    int64_t horizon;
    Boundedness growth;
    Tail tail; // only for `bounds`
} ClockHorizon;

typedef struct SupInfSearch {
    SearchContext *context;
    QueryTask task;
    ClockHorizon *horizons; // by value
    bool symmetric;
    int rounds;
    uint64_t budget;
} SupInfSearch;

// Extrapolation keeps an upper bound of x up to L(x), and a lower bound up to U(x).
static void sup_inf_spec(const SupInfSearch *search, AbstractionSpec *spec) {
    const CompiledQuery *query = search->task.query;
    for (int32_t i = 0; i < query->value_count; i++) {
        CompiledValue value = query->values[i];
        int64_t horizon = search->horizons[i].horizon;
        if (value.integer)
            continue;
        if (value.minus == 0) {
            LIST_ADD(spec->measured,
                     (ActiveClock){query->kind == COMPILED_INF ? CLOCK_NO_BOUND : horizon,
                                   query->kind == COMPILED_SUP ? CLOCK_NO_BOUND : horizon,
                                   value.clock});
            continue;
        }
        int32_t difference = (int32_t)smaller_of(horizon, INT32_MAX);
        int64_t bound = horizon + search->context->network->model->largest_assignment;
        LIST_ADD(spec->measured, (ActiveClock){bound, bound, value.clock});
        LIST_ADD(spec->measured, (ActiveClock){bound, bound, value.minus});
        LIST_ADD(spec->compared,
                 (ClockDifference){value.clock, value.minus, -difference, difference});
    }
}

// Without a predicate or copies, a clock that grows for ever passes all values from its last
// assignment on.
static bool sup_inf_has_no_gaps(const SupInfSearch *search) {
    return !search->task.query->predicate && search->context->network->model->copy_count == 0;
}

// Returns whether the measure is exact, after completing it if the clock is proved to be unbounded.
static bool sup_inf_is_exact(const SupInfSearch *search, int32_t index, Measure *measure) {
    const CompiledQuery *query = search->task.query;
    const ClockHorizon *value_horizon = &search->horizons[index];
    if (query->values[index].integer || measure->ranges.count == 0)
        return true;
    GridRange *last = &measure->ranges.items[measure->ranges.count - 1];
    int64_t edge = 2 * value_horizon->horizon, low = measure->ranges.items[0].low;
    if (query->values[index].minus != 0)
        edge = smaller_of(edge, 2 * (int64_t)INT32_MAX);
    if (query->kind == COMPILED_INF)
        return -edge <= low && low <= edge;
    if (query->kind == COMPILED_BOUNDS && low < -edge)
        return false;
    if (last->high <= edge)
        return last->high >= -edge;
    if (value_horizon->growth == CLOCK_IS_UNBOUNDED &&
        (query->kind == COMPILED_SUP || sup_inf_has_no_gaps(search)))
        measure_add_tail(measure, edge);
    if (value_horizon->tail.kind == TAIL_IS_WHOLE)
        measure_add_tail(measure, 2 * value_horizon->tail.from);
    if (!measure->has_tail || (query->kind == COMPILED_BOUNDS && measure->tail > edge))
        return false;
    measure_add(measure, (GridRange){measure->tail, MEASURE_INFINITY}, query->kind == COMPILED_SUP);
    return true;
}

static const char *sup_inf_reason_to_stop(const SupInfSearch *search, int32_t index) {
    const CompiledQuery *query = search->task.query;
    if (search->horizons[index].horizon > FARTHEST_HORIZON)
        return "a clock takes values beyond 2^42";
    if (search->horizons[index].tail.kind == TAIL_HAS_GAPS)
        return "the clock is unbounded, and its values form infinitely many intervals";
    if (search->rounds < ROUNDS_WITHOUT_PROOF || search->horizons[index].tail.kind == TAIL_IS_WHOLE)
        return NULL;
    if (query->values[index].minus != 0)
        return "the difference of clocks passes every bound that was tried, and cannot be proved "
               "to be unbounded";
    if (query->kind != COMPILED_INF && search->context->network->model->has_stopwatches)
        return "the clock passes every bound that was tried, and with stopwatches cannot be "
               "proved to be unbounded";
    if (search->horizons[index].growth == CLOCK_IS_UNBOUNDED)
        return "the clock is unbounded, and its intervals may be infinitely many";
    return NULL;
}

static void sup_inf_decide_growth(SupInfSearch *search, int32_t index) {
    const CompiledQuery *query = search->task.query;
    ClockHorizon *value_horizon = &search->horizons[index];
    if (query->kind != COMPILED_INF && query->values[index].minus == 0 &&
        value_horizon->growth == BOUNDEDNESS_UNKNOWN &&
        !search->context->network->model->has_stopwatches)
        value_horizon->growth =
            unbounded_decide(search->context, query, query->values[index].clock, search->budget);
    if (query->kind == COMPILED_BOUNDS && value_horizon->growth == CLOCK_IS_UNBOUNDED &&
        value_horizon->tail.kind == TAIL_UNKNOWN && !sup_inf_has_no_gaps(search))
        value_horizon->tail =
            tail_decide(search->context, query, query->values[index].clock, search->budget);
}

// Returns whether the result is final.
static bool sup_inf_review(SupInfSearch *search, SafetySearch *safety) {
    SearchResult *result = search->task.result;
    search->budget = 2 * search->budget + result->counts.stored;
    search->rounds++;
    bool all_known = true;
    for (int32_t i = 0; i < search->task.query->value_count; i++) {
        Measure *measure = &safety->goals.items->measures[i];
        if (sup_inf_is_exact(search, i, measure))
            continue;
        sup_inf_decide_growth(search, i);
        if (sup_inf_is_exact(search, i, measure))
            continue;
        const char *reason = sup_inf_reason_to_stop(search, i);
        if (reason) {
            search_result_undecided(result, reason);
            return true;
        }
        search->horizons[i].horizon *= HORIZON_FACTOR;
        all_known = false;
    }
    if (all_known)
        safety_search_report_values(safety, safety->goals.items);
    return all_known;
}

static bool sup_inf_round(SupInfSearch *search) {
    SafetySearch safety;
    safety_search_init(&safety, search->context, &search->task, 1);
    safety.symmetric &= search->symmetric;
    const SearchOptions *options = search->context->options;
    if (options->trace == TRACE_SHORTEST && value_path_is_wanted(options, search->task.query))
        safety.order = REACH_BY_STEPS;
    sup_inf_spec(search, &safety.spec);
    safety_search_run(&safety);
    SafetyConclusion conclusion = safety_search_conclude(&safety, safety.goals.items, false);
    bool final = true;
    if (conclusion == CONCLUDED_MEASURES)
        final = sup_inf_review(search, &safety);
    else if (conclusion == CONCLUDED_NO_PATH && safety.symmetric)
        final = search->symmetric = false;
    else if (conclusion == CONCLUDED_NO_PATH)
        search_result_lacks_path(search->task.result);
    free(safety.spec.measured.items);
    free(safety.spec.compared.items);
    safety_search_free(&safety);
    return final;
}

static SupInfSearch sup_inf_begin(SearchContext *context, QueryTask task) {
    SupInfSearch search = {.context = context,
                           .task = task,
                           .horizons = BLOCK_OF(ClockHorizon, task.query->value_count),
                           .symmetric = true,
                           .budget = FIRST_TICK_GRAPH_BUDGET};
    int64_t largest = abstraction_largest_constant(context->network->model, task.query);
    for (int32_t i = 0; i < task.query->value_count; i++)
        search.horizons[i].horizon = larger_of(largest, 1);
    return search;
}

void sup_inf_answer(SearchContext *context, QueryTask task) {
    SupInfSearch search = sup_inf_begin(context, task);
    while (!sup_inf_round(&search))
        continue;
    free(search.horizons);
}

// Returns whether the goal's result is final.
static bool sup_inf_conclude_shared(const SupInfSearch *search, SafetySearch *safety,
                                    SafetyGoal *goal) {
    SafetyConclusion conclusion = safety_search_conclude(safety, goal, false);
    if (conclusion != CONCLUDED_MEASURES)
        return conclusion == CONCLUDED;
    for (int32_t i = 0; i < goal->task.query->value_count; i++)
        if (!sup_inf_is_exact(search, i, &goal->measures[i]))
            return false;
    safety_search_report_values(safety, goal);
    return true;
}

void sup_inf_answer_together(SearchContext *context, const QueryTask *tasks, size_t count) {
    SupInfSearch search = sup_inf_begin(context, tasks[0]);
    SafetySearch safety;
    safety_search_init(&safety, context, tasks, count);
    sup_inf_spec(&search, &safety.spec);
    safety_search_run(&safety);
    LIST(QueryTask) alone = {0};
    for (size_t i = 0; i < count; i++)
        if (!sup_inf_conclude_shared(&search, &safety, &safety.goals.items[i]))
            LIST_ADD(alone, tasks[i]);
    free(safety.spec.measured.items);
    free(safety.spec.compared.items);
    safety_search_free(&safety);
    free(search.horizons);
    for (size_t i = 0; i < alone.count; i++)
        sup_inf_answer(context, alone.items[i]);
    free(alone.items);
}
