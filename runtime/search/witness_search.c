#include "runtime/search/witness_search.h"

#include "runtime/search/path_rebuilder.h"
#include "runtime/search/side_search.h"

// The frozen search starts afresh at each pause, with one part in so many of the work so far.
enum { FROZEN_SHARE = 128, FROZEN_SHARE_IF_WIDE = 8 };

typedef struct WitnessSearch {
    Reach *reach;
    LIST(SafetyGoal *) goals;
    WalkSearch walks;
    bool **frozen; // by goal and process; NULL if there is no frozen search for that goal any more
} WitnessSearch;

// A transition is left out if a frozen process starts it from rest, and no named one takes part.
static bool frozen_search_allows(void *data, ReachWorker *worker, NodeOrigin origin,
                                 uint32_t mark) {
    (void)origin;
    (void)mark;
    const bool *frozen = data;
    const SuccessorGenerator *generator = &worker->generator;
    const EdgeMove *moves = generator->fired_list->moves.items + generator->fired.moves.first;
    for (uint32_t i = 0; i < generator->fired.moves.count; i++)
        if (!frozen[moves[i].edge->process])
            return true;
    int32_t process = moves->edge->process;
    return !network_process_rests(generator->network, process,
                                  generator->source_locations[process]);
}

static SideWitness frozen_search_rebuild(const Reach *reach, const SafetyGoal *goal) {
    SearchResult found = {0};
    PathRebuilder *rebuilder = rebuilder_new(reach->abstraction, false, reach->monitor);
    if (!rebuilder_to_truth(rebuilder, goal->witness, goal->task.query->predicate,
                            goal_sought_truth(goal), &found) ||
        monitor_is_at_limit(&rebuilder->monitor))
        path_free(&found.path);
    rebuilder_free(rebuilder);
    return (SideWitness){found.path, found.path.step_count ? TECHNIQUE_FREEZE : 0,
                         "decided by a search with frozen processes"};
}

// Returns whether a larger budget might help.
static bool frozen_search_run(WitnessSearch *search, size_t position, int64_t budget) {
    SearchContext context = {.network = search->walks.context->network,
                             .options = search->walks.context->options};
    monitor_start_beside(&context.monitor, search->reach->monitor, budget);
    SafetyGoal goal = {.task = {.query = search->walks.queries.items[position]}};
    GoalSet goals = {.items = &goal, .count = 1, .open_count = 1, .stops_at_query_fault = true};
    Reach reach = {.abstraction = search->reach->abstraction,
                   .monitor = &context.monitor,
                   .expanding = goal_check_expanding,
                   .data = &goals};
    reach_add_strategy(&reach, (ReachStrategy){.data = search->frozen[position],
                                               .filter_step = frozen_search_allows});
    reach_run(&reach);
    bool is_complete = monitor_halted(&context.monitor) == HALT_FINISHED;
    SideWitness witness =
        goal.witness && is_complete ? frozen_search_rebuild(&reach, &goal) : (SideWitness){0};
    if (witness.technique)
        walk_search_add_witness(&search->walks, position, witness);
    reach_free(&reach);
    return !is_complete;
}

// Returns NULL if no process would be kept from moving.
static bool *frozen_search_processes(const Network *network, const CompiledQuery *query) {
    bool *frozen = network_unnamed_processes(network, query);
    for (int32_t i = 0; frozen && i < network->process_count; i++) {
        int32_t initial = network->model->processes[i].automaton->initial;
        uint32_t index = network->first_locations[i] + (uint32_t)initial;
        if (frozen[i] && network_process_rests(network, i, initial) &&
            network->locations.items[index].initiating.count > 0)
            return frozen;
    }
    free(frozen);
    return NULL;
}

// If the tuning asks for it earlier than the default, it gets the budget of a large search.
static void witness_search_freeze(WitnessSearch *search, int64_t work, bool is_wide) {
    Monitor *monitor = search->reach->monitor;
    size_t count = search->goals.count;
    if (!search->frozen) {
        search->frozen = BLOCK_OF(bool *, count);
        for (size_t i = 0; i < count; i++)
            search->frozen[i] = frozen_search_processes(search->walks.context->network,
                                                        search->walks.queries.items[i]);
    }
    int64_t budget =
        work < DEFAULT_TUNING.freeze
            ? DEFAULT_TUNING.freeze
            : work / (is_wide ? FROZEN_SHARE_IF_WIDE : FROZEN_SHARE) / larger_of((int64_t)count, 1);
    // No search stops before its first look at the monitor.
    if (budget < WORK_BETWEEN_LOOKS)
        return;
    for (size_t i = 0; i < count && !monitor_halted(monitor); i++) {
        if (!search->frozen[i] || !walk_search_is_open(&search->walks, i))
            continue;
        monitor->techniques |= TECHNIQUE_FREEZE;
        if (!frozen_search_run(search, i, budget)) {
            free(search->frozen[i]);
            search->frozen[i] = NULL;
        }
    }
}

// With stopwatches the paths in zones are often no runs, and the walks are exact.
static int64_t frozen_search_threshold(const SearchContext *context) {
    const CompiledModel *model = context->network->model;
    return model->has_stopwatches || model->replays_witnesses
               ? INT64_MAX
               : search_tuning(context->options).freeze;
}

static void witness_search_pause(void *data, ReachWorker *worker) {
    WitnessSearch *search = data;
    int64_t work = reach_work_done(worker);
    if (work >= frozen_search_threshold(search->walks.context))
        witness_search_freeze(search, work,
                              work >= DEFAULT_TUNING.walk &&
                                  side_search_is_wide(search->reach->monitor));
}

static void witness_search_release(void *data) {
    WitnessSearch *search = data;
    walk_search_end(&search->walks);
    for (size_t i = 0; i < search->goals.count; i++)
        search->goals.items[i]->side_witness = search->walks.targets[i].witness;
    free(search->walks.targets);
    for (size_t i = 0; search->frozen && i < search->goals.count; i++)
        free(search->frozen[i]);
    free((void *)search->frozen);
    free((void *)search->goals.items);
    free((void *)search->walks.queries.items);
    free(search);
}

bool witness_search_add(Reach *reach, SearchContext *context) {
    if (walk_search_threshold(context) == INT64_MAX)
        return false;
    const GoalSet *goals = reach->data;
    WitnessSearch *search = BLOCK_OF(WitnessSearch, 1);
    WalkSearch *walks = &search->walks;
    search->reach = reach;
    walks->context = context;
    walks->targets = BLOCK_OF(WalkTarget, goals->count);
    for (SafetyGoal *goal = goals->items; goal < goals->items + goals->count; goal++) {
        if (!walk_goal_suits(context->network->model, goal->task.query))
            continue;
        walks->targets[search->goals.count].settled = &goal->settled;
        LIST_ADD(search->goals, goal);
        LIST_ADD(walks->queries, goal->task.query);
    }
    assert(search->goals.count > 0);
    walks->halt_when_done = search->goals.count == goals->count ? HALT_FINISHED : HALT_NONE;
    walks->has_spare_thread = (int64_t)reach->threads < context->options->threads;
    // `reach_run` would clear the halt of an earlier search only after the walks had seen it.
    monitor_restart(reach->monitor);
    walk_search_begin(walks);
    reach_add_strategy(reach, (ReachStrategy){.data = search,
                                              .pause = witness_search_pause,
                                              .first_pause = frozen_search_threshold(context),
                                              .release = witness_search_release});
    return true;
}
