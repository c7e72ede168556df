#include "runtime/search/safety.h"

#include "runtime/search/confirm.h"
#include "runtime/search/result.h"
#include "runtime/search/safety_search.h"

typedef struct SafetyMethod {
    bool symmetric;
    // Looks for deadlocks under Extra+LU with inclusion. Those zones hold every reachable
    // valuation, so finding none is an answer. One that is found counts only if its path reaches it
    // without extrapolation.
    bool over_approximates;
    bool stops_at_query_fault; // as in a SafetySearch
} SafetyMethod;

static void safety_search(SearchContext *context, const QueryTask *tasks, size_t count,
                          SafetyMethod method) {
    SafetySearch safety;
    safety_search_init(&safety, context, tasks, count);
    safety.symmetric &= method.symmetric;
    safety.stops_at_query_fault = method.stops_at_query_fault;
    if (context->options->trace == TRACE_SHORTEST)
        safety.order = REACH_BY_STEPS;
    if (method.over_approximates) {
        safety.spec.extra_m = false;
        safety.spec.by_inclusion = true;
    }
    safety_search_run(&safety);
    LIST(QueryTask) again = {0}, faulty = {0};
    for (size_t i = 0; i < count; i++) {
        SafetyConclusion conclusion =
            safety_search_conclude(&safety, &safety.goals.items[i], method.over_approximates);
        if (conclusion == CONCLUDED_MEASURES)
            safety_search_report_values(&safety, &safety.goals.items[i]);
        else if (conclusion == CONCLUDED_QUERY_FAULTS)
            LIST_ADD(faulty, tasks[i]);
        else if (conclusion == CONCLUDED_NO_PATH && (method.over_approximates || safety.symmetric))
            LIST_ADD(again, tasks[i]);
        else if (conclusion == CONCLUDED_NO_PATH)
            search_result_lacks_path(tasks[i].result);
    }
    safety_search_free(&safety);
    if (again.count > 0)
        safety_search(context, again.items, again.count,
                      (SafetyMethod){.symmetric = method.over_approximates,
                                     .stops_at_query_fault = method.stops_at_query_fault});
    method.stops_at_query_fault = true;
    for (size_t i = 0; i < faulty.count; i++)
        safety_search(context, &faulty.items[i], 1, method);
    free(again.items);
    free(faulty.items);
}

typedef enum FastestOutcome { FASTEST_DONE, FASTEST_TOO_LATE, FASTEST_NO_PATH } FastestOutcome;

// Minimum-time reachability (Niebert, Tripakis and Yovine, 2000). The spare clock is never reset,
// and only its lower bound is kept. States are expanded in the order of that bound, so a distant
// horizon costs nothing.
static FastestOutcome find_fastest_trace_within(SearchContext *context, QueryTask task,
                                                int64_t horizon, bool symmetric) {
    SearchResult fastest = {0};
    ActiveClock time = {CLOCK_NO_BOUND, horizon, context->network->spare_clock};
    SafetySearch safety;
    safety_search_init(&safety, context, &(QueryTask){task.query, &fastest}, 1);
    safety.order = REACH_BY_TIME;
    safety.stops_at_query_fault = true;
    safety.symmetric &= symmetric;
    safety.spec.measured = (ActiveClockList){&time, 1, 1};
    safety_search_run(&safety);
    SafetyGoal *goal = safety.goals.items;
    Monitor confirming;
    monitor_start_for_path(&confirming, context->monitor.budget);
    FastestOutcome outcome = FASTEST_DONE;
    if (goal->witness && goal->witness_time < bound_make(-horizon, false)) {
        outcome = FASTEST_TOO_LATE;
    } else if (!goal->witness || monitor_halted(&context->monitor) != HALT_FINISHED) {
        task.result->reason = "a limit ended the search for the fastest trace";
    } else if (safety_search_conclude(&safety, goal, true) == CONCLUDED &&
               fastest.path.step_count > 0 &&
               (!fastest.approximate ||
                confirm_path(context, &fastest.path, &confirming, &(Tally){0}))) {
        if (fastest.approximate)
            task.result->reason = "with these stopwatches another run may be faster";
        SymbolicPath slower = task.result->path;
        task.result->path = fastest.path;
        task.result->approximate = fastest.approximate;
        fastest.path = slower;
    } else {
        outcome = FASTEST_NO_PATH;
    }
    safety_search_free(&safety);
    search_result_free(&fastest);
    return outcome;
}

static void find_fastest_trace(SearchContext *context, QueryTask task) {
    int64_t horizon = zone_kernels_for(INT16_MAX, false)->largest_constant;
    bool symmetric = task.query->orbits != NULL;
    FastestOutcome outcome = find_fastest_trace_within(context, task, horizon, symmetric);
    if (outcome == FASTEST_TOO_LATE) {
        horizon = (int64_t)1 << 44;
        outcome = find_fastest_trace_within(context, task, horizon, symmetric);
    }
    if (outcome == FASTEST_NO_PATH && symmetric)
        outcome = find_fastest_trace_within(context, task, horizon, false);
    if (outcome != FASTEST_DONE)
        task.result->reason = "the fastest trace could not be found";
}

void safety_answer(SearchContext *context, const QueryTask *tasks, size_t count) {
    const CompiledModel *model = context->network->model;
    bool over_approximates = !model->has_priorities && !model->has_stopwatches;
    for (size_t i = 0; i < count; i++)
        over_approximates &= tasks[i].query->reads_deadlock && tasks[i].query->kind < COMPILED_SUP;
    safety_search(context, tasks, count,
                  (SafetyMethod){.symmetric = true, .over_approximates = over_approximates});
    walk_search_after(context, tasks, count);
    for (size_t i = 0; i < count && context->options->trace == TRACE_FASTEST; i++) {
        const SymbolicPath *path = &tasks[i].result->path;
        if (path->step_count > 0 && path->end == PATH_REACHES)
            find_fastest_trace(context, tasks[i]);
    }
}
