#include "runtime/search/search.h"

#include "runtime/search/confirm.h"
#include "runtime/search/liveness.h"
#include "runtime/search/result.h"
#include "runtime/search/safety.h"
#include "runtime/search/sup_inf.h"
#include "runtime/search/vacuity.h"
#include "runtime/search/walk_search.h"

typedef enum SearchMethod {
    METHOD_SAFETY,
    METHOD_CLOCK_VALUES,
    METHOD_LIVENESS,
    METHOD_BACKWARDS
} SearchMethod;

static SearchMethod search_method_for(const CompiledQuery *query) {
    if (query->kind >= COMPILED_CTL)
        return METHOD_BACKWARDS;
    if (query->kind == COMPILED_POSSIBLY_ALWAYS || query->kind == COMPILED_EVENTUALLY ||
        query->kind == COMPILED_LEADS_TO)
        return METHOD_LIVENESS;
    for (int32_t i = 0; i < query->value_count; i++)
        if (!query->values[i].integer)
            return METHOD_CLOCK_VALUES;
    return METHOD_SAFETY;
}

static bool search_lu_bounds_equal(QueryLuBounds first, QueryLuBounds second) {
    return first.process == second.process && first.location == second.location &&
           first.bounds.clock == second.bounds.clock && first.bounds.lower == second.bounds.lower &&
           first.bounds.upper == second.bounds.upper;
}

// A query joins only a search with the abstraction that it would have used alone, so that sharing
// never makes a search larger.
static bool search_can_share(const CompiledQuery *first, const CompiledQuery *second) {
    if (second->kind == COMPILED_NOT_SYMBOLIC ||
        search_method_for(second) != search_method_for(first) ||
        first->reads_deadlock != second->reads_deadlock || first->orbits != second->orbits ||
        first->lu_bound_count != second->lu_bound_count || first->difference_count > 0 ||
        second->difference_count > 0)
        return false;
    for (int32_t i = 0; i < first->lu_bound_count; i++)
        if (!search_lu_bounds_equal(first->lu_bounds[i], second->lu_bounds[i]))
            return false;
    return true;
}

static bool search_is_in_doubt(const SearchContext *context, const SearchResult *result) {
    if (result->outcome != SEARCH_FAULT || !result->approximate)
        return result->outcome == SEARCH_UNDECIDED;
    Monitor confirming;
    monitor_start_for_path(&confirming, context->monitor.budget);
    return !confirm_path(context, &result->path, &confirming, &(Tally){0});
}

// With stopwatches, merged zones may hold more than the others, and another order finds other
// paths. So what stays in doubt is searched for again without either.
static void search_settle_doubt(const SearchContext *context, QueryTask task) {
    if (!context->network->model->has_stopwatches ||
        !(context->monitor.techniques & (TECHNIQUE_MERGE | TECHNIQUE_SWEEP)) ||
        !search_is_in_doubt(context, task.result))
        return;
    SearchContext plain = {
        .network = context->network, .options = context->options, .keeps_order = true};
    monitor_start_with(&plain.monitor, context->options, context->monitor.query,
                       context->monitor.budget);
    SearchResult again = {0};
    if (search_method_for(task.query) == METHOD_SAFETY)
        safety_answer(&plain, &(QueryTask){task.query, &again}, 1);
    else
        sup_inf_answer(&plain, (QueryTask){task.query, &again});
    if (again.outcome < SEARCH_TIME_LIMIT || again.outcome >= SEARCH_INTERRUPTED) {
        SearchResult doubtful = *task.result;
        *task.result = again;
        again = doubtful;
    }
    search_result_free(&again);
}

// Answers the first task, and the later ones that can share its search. Tasks of a shared search
// are marked as done by clearing their query.
static void search_answer_first(SearchContext *context, QueryTask *tasks, size_t count) {
    QueryTask first = tasks[0];
    if (first.query->kind == COMPILED_NOT_SYMBOLIC) {
        search_result_undecided(first.result, "this is not a symbolic query");
    } else if (search_method_for(first.query) == METHOD_BACKWARDS) {
        if (context->options->answer_backwards)
            context->options->answer_backwards(context, first.query, first.result);
        else
            search_result_undecided(first.result, "this query needs backward analysis");
    } else if (search_method_for(first.query) == METHOD_LIVENESS) {
        walk_search_beside(context, first, liveness_answer);
    } else if (search_method_for(first.query) == METHOD_CLOCK_VALUES &&
               !context->options->measures_alike) {
        sup_inf_answer(context, first);
        search_settle_doubt(context, first);
    } else {
        LIST(QueryTask) group = {0};
        for (size_t i = 0; i < count; i++) {
            if (i > 0 && (!tasks[i].query || !search_can_share(first.query, tasks[i].query)))
                continue;
            LIST_ADD(group, tasks[i]);
            tasks[i].query = NULL;
        }
        if (search_method_for(first.query) == METHOD_SAFETY)
            safety_answer(context, group.items, group.count);
        else if (group.count > 1)
            sup_inf_answer_together(context, group.items, group.count);
        else
            sup_inf_answer(context, first);
        for (size_t i = 0; i < group.count; i++) {
            search_settle_doubt(context, group.items[i]);
            group.items[i].result->seconds_used = budget_seconds_used(&context->monitor.budget);
        }
        free(group.items);
    }
    vacuity_decide(context, first);
    first.result->seconds_used = budget_seconds_used(&context->monitor.budget);
}

void search_answer(const CompiledModel *model, const int *queries, size_t count,
                   const SearchOptions *options, SearchResult *results) {
    Network network;
    // Building the network counts towards the first query's time.
    Monitor building;
    monitor_start(&building, options, count > 0 ? queries[0] : -1);
    network_build(&network, model, search_tuning(options).collapse, &building);
    QueryTask *tasks = BLOCK_OF(QueryTask, count);
    for (size_t i = 0; i < count; i++) {
        results[i] = (SearchResult){0};
        tasks[i] = (QueryTask){&model->queries[queries[i]], &results[i]};
    }
    for (size_t i = 0; i < count; i++) {
        if (tasks[i].query) {
            SearchContext context = {.network = &network, .options = options};
            monitor_start_with(&context.monitor, options, queries[i],
                               i == 0 ? building.budget : search_budget(options));
            context.monitor.techniques = model->has_sliced_cells ? TECHNIQUE_SLICE : 0;
            search_answer_first(&context, tasks + i, count - i);
        }
        if (options->evidence && results[i].path.step_count && results[i].outcome != SEARCH_VALUES)
            options->evidence->run(options->evidence->data, queries[i], 0, &results[i].path);
        if (options->answered)
            options->answered(options->data, i, &results[i]);
    }
    free(tasks);
    network_free(&network);
}
