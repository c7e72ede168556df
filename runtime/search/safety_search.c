#include "runtime/search/safety_search.h"

#include "runtime/search/ancestry.h"
#include "runtime/search/chaos_search.h"
#include "runtime/search/convex_hull.h"
#include "runtime/search/evidence.h"
#include "runtime/search/partial_order.h"
#include "runtime/search/path_rebuilder.h"
#include "runtime/search/result.h"
#include "runtime/search/sweep_line.h"
#include "runtime/search/symmetry_reduction.h"
#include "runtime/search/value_path.h"
#include "runtime/search/witness_search.h"

#include <assert.h>

void safety_search_init(SafetySearch *safety, SearchContext *context, const QueryTask *tasks,
                        size_t count) {
    assert(count > 0);
    *safety = (SafetySearch){
        .context = context,
        .spec = search_context_abstraction(context, tasks[0].query),
        .symmetric = tasks[0].query->orbits != NULL,
        .goals = {.items = BLOCK_OF(SafetyGoal, count), .count = count},
    };
    for (size_t i = 0; i < count; i++) {
        safety->goals.items[i].task = tasks[i];
        safety->symmetric &= search_context_allows_symmetry(context, tasks[i].query);
    }
}

// The search must be complete, and have found neither a witness for the query nor a fault.
static void safety_search_give_states(SafetySearch *safety, const CompiledQuery *query) {
    const EvidenceSink *sink = safety->context->options->evidence;
    if (sink && !safety->evidence)
        safety->evidence = evidence_list_states(safety->goals.scope, &safety->reach, query);
    if (sink && safety->evidence)
        sink->proves(sink->data, search_context_query_number(safety->context, query),
                     safety->evidence, NULL);
}

static bool goal_awaits_witness(const SafetyGoal *goal) {
    return goal_is_open(goal) && !goal_measures(goal);
}

// Settles the goals for which even the hulls have no witness and no fault.
static bool safety_search_try_hull(void *data, ReachWorker *worker, int64_t budget) {
    SafetySearch *safety = data, side;
    LIST(QueryTask) tasks = {0};
    for (size_t i = 0; i < safety->goals.count; i++)
        if (goal_awaits_witness(&safety->goals.items[i]))
            LIST_ADD(tasks, safety->goals.items[i].task);
    if (tasks.count == 0)
        return false;
    SearchContext context = {.network = safety->context->network,
                             .options = safety->context->options};
    monitor_start_beside(&context.monitor, worker->reach->monitor, budget);
    safety_search_init(&side, &context, tasks.items, tasks.count);
    side.spec = safety->spec;
    side.by_hull = true;
    side.given_network = safety->abstraction.network;
    safety_search_run(&side);
    bool is_complete = monitor_halted(&context.monitor) == HALT_FINISHED;
    pthread_mutex_lock(&worker->reach->mutex);
    for (size_t i = 0, k = 0; is_complete && !side.reach.fault.seen && i < side.goals.count; i++) {
        while (safety->goals.items[k].task.result != side.goals.items[i].task.result)
            k++;
        if (side.goals.items[i].witness || side.goals.items[i].fault.seen ||
            safety->goals.items[k].settled)
            continue;
        safety->goals.items[k].refuted_by = TECHNIQUE_HULL;
        safety_search_give_states(&side, side.goals.items[i].task.query);
        goal_settle(worker, &safety->goals.items[k]);
    }
    pthread_mutex_unlock(&worker->reach->mutex);
    safety_search_free(&side);
    free(tasks.items);
    return !is_complete;
}

// Values cannot be sought again one by one, so their paths must be kept from the start.
static bool safety_search_keeps_paths(const SafetySearch *safety) {
    const SearchContext *context = safety->context;
    bool keeps = safety->seeks_path;
    for (size_t i = 0; i < safety->goals.count; i++)
        keeps |= goal_measures(&safety->goals.items[i]) &&
                 (context->network->model->has_stopwatches ||
                  value_path_is_wanted(context->options, safety->goals.items[i].task.query));
    return keeps;
}

// Returns how much memory the sweep line may spend on paths. Nodes are far smaller than states.
static int64_t safety_search_path_bytes(const SafetySearch *safety) {
    enum { PATH_BYTES_PER_STATE_BYTE = 4 };
    const SearchContext *context = safety->context;
    int64_t sweep = search_tuning(context->options).sweep;
    uint64_t limit = context->monitor.budget.max_memory;
    int64_t room = limit ? (int64_t)(limit / 2) : INT64_MAX;
    if (safety_search_keeps_paths(safety))
        return INT64_MAX;
    if (context->options->trace != TRACE_NONE && sweep >= DEFAULT_TUNING.sweep)
        return room;
    return PATH_BYTES_PER_STATE_BYTE * smaller_of(sweep, room / 2 / PATH_BYTES_PER_STATE_BYTE);
}

// Merging and the sweep line change which path is found. With doubles or rates other than
// stopwatches that could turn a path that replays into one that does not.
static void safety_search_add_reductions(SafetySearch *safety) {
    const SearchContext *context = safety->context;
    const CompiledModel *model = context->network->model;
    if (!search_context_may_reduce(context) || context->options->certifies ||
        context->keeps_order || safety->by_hull || safety->order != REACH_ANY_ORDER ||
        (context->options->spread && !model->has_stopwatches) ||
        (model->replays_witnesses && !model->has_stopwatches))
        return;
    safety->reach.merges =
        safety->abstraction.differences.count == 0 && !safety_search_keeps_paths(safety);
    if (model->progress_count > 0)
        sweep_line_add(&safety->reach, safety_search_path_bytes(safety));
}

static void safety_search_add_strategies(SafetySearch *safety) {
    if (safety->symmetric)
        symmetry_reduction_add(&safety->reach);
    if (!safety->by_hull && !safety->confinement)
        partial_order_add(&safety->reach, &safety->goals);
    if (safety->by_hull)
        convex_hull_add(&safety->reach);
    if (safety->confinement)
        ancestry_confine(&safety->reach, safety->confinement);
    safety_search_add_reductions(safety);
    safety->side = (SideSearch){.data = safety};
    side_search_add(&safety->reach, &safety->side);
}

static void safety_search_prepare(SafetySearch *safety) {
    SearchContext *context = safety->context;
    abstraction_build(&safety->abstraction,
                      safety->given_network ? safety->given_network
                                            : counter_slicing_network(&safety->counters, context),
                      &safety->spec);
    const CompiledModel *model = context->network->model;
    Reach *reach = &safety->reach;
    *reach = (Reach){.abstraction = &safety->abstraction,
                     .monitor = &context->monitor,
                     .threads = safety->by_hull ? 1 : search_context_threads(context),
                     .order = safety->order,
                     .stops_at_fault = true,
                     .data = &safety->goals};
    safety_search_add_strategies(safety);
    safety->goals.scope = (ConfirmScope){context, &safety->abstraction, safety->symmetric};
    safety->goals.confirms_witnesses = !safety->by_hull;
    safety->goals.stops_at_query_fault = safety->stops_at_query_fault;
    safety->goals.open_count = safety->goals.count;
    for (size_t i = 0; i < safety->goals.count; i++) {
        SafetyGoal *goal = &safety->goals.items[i];
        const CompiledQuery *query = goal->task.query;
        *goal = (SafetyGoal){.task = goal->task,
                             .seen_settled = BLOCK_OF(bool, reach->threads),
                             .measures =
                                 BLOCK_OF(Measure, reach->threads * (size_t)query->value_count)};
        goal->by_discrete_state = safety->order == REACH_ANY_ORDER && query_is_discrete(query) &&
                                  !goal_measures_clock(goal) && !model->has_stopwatches &&
                                  !safety->stops_at_query_fault;
        if (goal_is_trivial(goal))
            continue;
        if (!goal_measures(goal) && !safety->by_hull && !safety->seeks_fault) {
            reach->stops_at_fault = false;
            safety->side.takes_random_walks = true;
            safety->side.try_hull = model->may_take_shortcuts ? safety_search_try_hull : NULL;
        }
        if (goal->by_discrete_state)
            reach->discovered = goal_check_discovered;
        else
            reach->expanding = goal_check_expanding;
    }
    if (safety->side.takes_random_walks && safety->order == REACH_ANY_ORDER && !safety->seeks_path)
        safety->side.has_concrete_walks = witness_search_add(reach, context);
    // The searches for the values of clocks go on from this one in the context's network.
    if (safety->given_network || safety->spec.measured.count > 0)
        return;
    chaos_search_add(reach, context);
    counter_slicing_add(reach, &safety->counters, context);
}

static void goal_merge_measures(SafetyGoal *goal, size_t threads) {
    const CompiledQuery *query = goal->task.query;
    size_t count = (size_t)query->value_count;
    for (size_t i = count; i < threads * count; i++) {
        Measure *whole = &goal->measures[i % count], *part = &goal->measures[i];
        for (size_t k = 0; k < part->extreme_nodes.count; k++) {
            measure_note_extreme(whole, part->ranges.items[0], query->kind == COMPILED_SUP,
                                 part->extreme_nodes.items[k]);
            measure_add(whole, part->ranges.items[0], true);
        }
        measure_absorb(whole, part, query->kind != COMPILED_BOUNDS);
    }
}

static void safety_search_release(SafetySearch *safety) {
    for (size_t i = 0; i < safety->goals.count; i++) {
        for (int32_t k = 0; k < safety->goals.items[i].task.query->value_count; k++)
            measure_free(&safety->goals.items[i].measures[k]);
        free(safety->goals.items[i].measures);
        free(safety->goals.items[i].seen_settled);
        path_free(&safety->goals.items[i].side_witness.path);
    }
    reach_free(&safety->reach);
    abstraction_free(&safety->abstraction);
}

void safety_search_run(SafetySearch *safety) {
    assert(!safety->stops_at_query_fault || safety->goals.count == 1);
    for (;;) {
        safety_search_prepare(safety);
        const SearchOptions *options = safety->context->options;
        if (options->spread)
            options->spread(options->cluster, safety);
        else
            reach_run(&safety->reach);
        for (size_t i = 0; i < safety->goals.count; i++)
            goal_merge_measures(&safety->goals.items[i], safety->reach.threads);
        if (!counter_slicing_restarts(&safety->counters, &safety->context->monitor) &&
            !search_context_widen_kernels(&safety->abstraction, &safety->context->monitor,
                                          &safety->spec))
            return;
        safety_search_release(safety);
    }
}

void safety_search_free(SafetySearch *safety) {
    if (safety->evidence)
        safety->context->options->evidence->close(safety->evidence);
    safety_search_release(safety);
    counter_slicing_free(&safety->counters);
    free(safety->goals.items);
}

// Returns false if the finding has no path. `is_proof` says that it counts only with one.
static bool safety_search_find_path(const SafetySearch *safety, const SafetyGoal *goal,
                                    bool is_proof) {
    PathRebuilder *rebuilder =
        rebuilder_new(&safety->abstraction, safety->symmetric, &safety->context->monitor);
    const CompiledQuery *query = goal->task.query;
    SearchResult *result = goal->task.result;
    bool found;
    if (goal->witness)
        found = rebuilder_to_truth(rebuilder, goal->witness, query->predicate,
                                   goal_sought_truth(goal), result);
    else if (goal->fault.seen)
        found = rebuilder_to_query_fault(rebuilder, goal->fault.node, query, result);
    else
        found = rebuilder_to_model_fault(rebuilder, safety->reach.fault.node, result);
    found |= search_result_cut_path(&rebuilder->monitor, is_proof, result);
    rebuilder_free(rebuilder);
    return found;
}

static const StateNode *safety_search_finding(const SafetySearch *safety, const SafetyGoal *goal) {
    return goal->witness      ? goal->witness
           : goal->fault.seen ? goal->fault.node
                              : safety->reach.fault.node;
}

// Searches for one goal's finding again, with paths. Returns false if a confined search missed it.
static bool safety_search_repeat(const SafetySearch *safety, const SafetyGoal *goal,
                                 uint64_t *confinement, SearchContext *context, bool is_proof,
                                 SafetyConclusion *conclusion) {
    SearchResult found = {0}, *result = goal->task.result;
    SafetySearch again;
    safety_search_init(&again, context, &(QueryTask){goal->task.query, &found}, 1);
    again.spec = safety->spec;
    again.symmetric = safety->symmetric;
    again.stops_at_query_fault = safety->stops_at_query_fault ||
                                 (!goal->witness && goal->fault.seen && !goal_measures(goal));
    again.given_network = safety->abstraction.network;
    again.seeks_path = true;
    again.seeks_fault = !goal->witness && !goal->fault.seen;
    again.confinement = confinement;
    safety_search_run(&again);
    *conclusion = safety_search_conclude(&again, again.goals.items, true);
    bool has_path = found.path.step_count > 0 && (again.goals.items->witness || !goal->witness);
    bool is_cut = !has_path && search_result_cut_path(&context->monitor, is_proof, result);
    if (is_cut) {
        *conclusion = CONCLUDED;
    } else if (has_path || !confinement) {
        found.counts = result->counts;
        found.decided_by = has_path ? result->decided_by : found.decided_by;
        *result = found;
        found = (SearchResult){0};
    }
    safety_search_free(&again);
    search_result_free(&found);
    return is_cut || has_path || !confinement;
}

// Finds the path that merging or the sweep line has lost. The goal gets the time that it had not
// used when it was settled, since other goals may have used the rest.
static SafetyConclusion safety_search_recover_path(const SafetySearch *safety,
                                                   const SafetyGoal *goal, bool is_proof) {
    const SearchContext *first = safety->context;
    const StateNode *node = safety_search_finding(safety, goal);
    SearchContext context = {.network = first->network, .options = first->options};
    monitor_start_for_path(&context.monitor, first->monitor.budget);
    Budget budget = context.monitor.budget;
    if (goal->settled)
        budget.started += monitor_counts(&first->monitor).seconds - goal->counts.seconds;
    monitor_start_with(&context.monitor, first->options, first->monitor.query, budget);
    SafetyConclusion conclusion = CONCLUDED_NO_PATH;
    if (!safety->reach.has_freed_nodes) {
        uint64_t *states = ancestry_discrete_states(node);
        bool is_found = safety_search_repeat(safety, goal, states, &context, is_proof, &conclusion);
        free(states);
        if (is_found)
            return conclusion;
    }
    // With stopwatches an undecided query is searched again in the plain order anyway.
    if (first->network->model->has_stopwatches && !(first->monitor.techniques & TECHNIQUE_SWEEP))
        return CONCLUDED_NO_PATH;
    safety_search_repeat(safety, goal, NULL, &context, is_proof, &conclusion);
    return conclusion;
}

SafetyConclusion safety_search_conclude(SafetySearch *safety, SafetyGoal *goal, bool needs_path) {
    SearchResult *result = goal->task.result;
    search_result_free(result);
    bool limited = search_result_begin(&safety->abstraction, &safety->context->monitor, result);
    bool is_proof = needs_path || safety->context->network->model->replays_witnesses;
    bool seeks_truth = goal_sought_truth(goal) == TRUTH_YES;
    if (goal->settled && safety->goals.count > 1) {
        result->counts = goal->counts;
        result->counts.techniques = safety->context->monitor.techniques;
    }
    if (safety->reach.bad_start >= 0) {
        search_result_bad_start(result, safety->reach.bad_start);
        return CONCLUDED;
    }
    if (goal->side_witness.technique) {
        side_witness_conclude(&goal->side_witness, safety->context, goal->task);
        return CONCLUDED;
    }
    if (goal->fault.seen && !goal_measures(goal) && !safety->stops_at_query_fault && !limited)
        return CONCLUDED_QUERY_FAULTS;
    if (goal->refuted_by) {
        result->outcome = seeks_truth ? SEARCH_VIOLATED : SEARCH_SATISFIED;
        result->reason = NULL;
        if (goal->refuted_by == TECHNIQUE_HULL)
            result->abstraction = "convex hulls";
        result->decided_by = goal->refuted_by;
        return CONCLUDED;
    }
    if (!goal->witness && goal->false_witnesses > 0 && !limited) {
        search_result_lacks_path(result);
        return CONCLUDED;
    }
    if (goal->witness) {
        result->outcome = seeks_truth ? SEARCH_SATISFIED : SEARCH_VIOLATED;
        result->decided_by =
            safety->reach.has_freed_nodes || goal->witness->discrete ? 0 : TECHNIQUE_WALK;
        if (result->decided_by)
            result->abstraction = "decided by a random walk on zones";
        needs_path |= search_context_needs_path(safety->context) || safety->reach.inexact;
    } else if (goal->fault.seen || safety->reach.fault.seen) {
        result->outcome = SEARCH_FAULT;
        result->fault = goal->fault.seen ? goal->fault.fault : safety->reach.fault.fault;
        needs_path = true;
    } else if (limited) {
        return CONCLUDED;
    } else {
        result->outcome = seeks_truth ? SEARCH_VIOLATED : SEARCH_SATISFIED;
        if (!goal_measures(goal))
            safety_search_give_states(safety, goal->task.query);
        return goal_measures(goal) ? CONCLUDED_MEASURES : CONCLUDED;
    }
    result->reason = NULL;
    result->approximate = safety->reach.inexact;
    if (needs_path &&
        (safety->reach.has_freed_nodes || !ancestry_is_path(safety_search_finding(safety, goal))))
        return safety_search_recover_path(safety, goal, is_proof);
    return !needs_path || safety_search_find_path(safety, goal, is_proof) ? CONCLUDED
                                                                          : CONCLUDED_NO_PATH;
}

void safety_search_report_values(SafetySearch *safety, const SafetyGoal *goal) {
    assert(goal_measures(goal));
    const CompiledQuery *query = goal->task.query;
    SearchResult *result = goal->task.result;
    for (int32_t i = 0; safety->reach.inexact && i < query->value_count; i++)
        if (goal->measures[i].ranges.count > 0 &&
            !confirm_value(safety->goals.scope, query, i, &goal->measures[i], result))
            return;
    result->outcome = SEARCH_VALUES;
    result->value_count = (size_t)query->value_count;
    result->values = BLOCK_OF(ValueSet, query->value_count);
    for (int32_t i = 0; i < query->value_count; i++)
        result->values[i] = measure_values(&goal->measures[i], !query->values[i].integer);
    if (query->kind != COMPILED_BOUNDS && safety->context->options->evidence) {
        safety_search_give_states(safety, query);
        for (int32_t i = 0; i < query->value_count; i++)
            evidence_give_value(safety->goals.scope, query, i, &goal->measures[i]);
    }
    if (value_path_is_wanted(safety->context->options, query))
        value_path_find(safety->goals.scope, query, &goal->measures[0], result);
}
