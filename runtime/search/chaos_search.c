#include "runtime/search/chaos_search.h"

#include "runtime/search/chaos_model.h"
#include "runtime/search/path_rebuilder.h"
#include "runtime/search/result.h"

// The first try gets FIRST_CHAOS_WORK, and later ones 1 / CHAOS_SHARE of the work so far.
enum { FIRST_CHAOS_WORK = 1 << 21, CHAOS_SHARE = 32 };
enum { WORK_PER_CHAOS_MODEL = 100000, WORK_PER_CHAOS_EDGE = 100 };

typedef struct ChaosSearch {
    const SearchContext *context;
    bool **is_kept; // by goal and then process; NULL once the goal is given up
    size_t goal_count;
    int64_t last_budget;
} ChaosSearch;

// One search of one abstraction.
typedef struct ChaosRound {
    const SafetyGoal *goal;
    bool *is_kept;
    ChaosModel chaos;
    const StateNode *witness;
    Truth truth; // of the predicate there
} ChaosRound;

typedef enum ChaosOutcome {
    CHAOS_PROVED,
    CHAOS_REFINED,
    CHAOS_NEEDS_WORK,
    CHAOS_FAILED
} ChaosOutcome;

static bool chaos_check_state(ReachWorker *worker, PredicateEvaluator *evaluator,
                              const StateNode *node) {
    ChaosRound *round = worker->reach->data;
    predicate_begin(evaluator, &worker->generator.source);
    do {
        Truth truth = predicate_evaluate(evaluator, round->goal->task.query->predicate);
        if (truth == TRUTH_FAULTY || truth == goal_sought_truth(round->goal)) {
            round->witness = node;
            round->truth = truth;
            monitor_halt(worker->reach->monitor, HALT_FINISHED);
            return false;
        }
    } while (predicate_next(evaluator));
    return true;
}

static bool chaos_restricts_time(const CompiledAutomaton *automaton) {
    bool restricts = false;
    for (int i = 0; i < automaton->location_count; i++)
        restricts |=
            automaton->locations[i].invariant || automaton->locations[i].urgency != COMPILED_LAZY;
    for (int i = 0; i < automaton->edge_count; i++)
        restricts |= (automaton->edges[i].flags & COMPILED_URGENT_CHANNEL) != 0;
    return restricts;
}

// Returns the dropped process to keep next, or -1. That is the last one on the run that can write
// what is read, or else the last one that began a step, or else any that took part. If the run
// needs none, only a process that holds time back can rule it out.
static int32_t chaos_find_suspect(const ChaosRound *round, const CompiledModel *model,
                                  const SymbolicPath *path) {
    int32_t suspect = -1;
    int highest = 0;
    for (size_t i = 0; i < path->step_count; i++)
        for (size_t k = 0; k < path->steps[i].move_count; k++) {
            int32_t process = path->steps[i].moves[k].process;
            int rank = chaos_process_writes(&round->chaos.chaos[process]) ? 2 : k == 0;
            if (!round->is_kept[process] && rank >= highest) {
                suspect = process;
                highest = rank;
            }
        }
    for (int32_t i = 0; suspect < 0 && i < model->process_count; i++)
        if (!round->is_kept[i] && chaos_restricts_time(model->processes[i].automaton))
            suspect = i;
    return suspect;
}

static ChaosOutcome chaos_refine(ChaosRound *round, const CompiledModel *model, Reach *reach) {
    const CompiledQuery *query = round->goal->task.query;
    PathRebuilder *rebuilder = rebuilder_new(reach->abstraction, false, reach->monitor);
    SearchResult found = {0};
    if (round->witness && round->truth == TRUTH_FAULTY)
        rebuilder_to_query_fault(rebuilder, round->witness, query, &found);
    else if (round->witness)
        rebuilder_to_truth(rebuilder, round->witness, query->predicate, round->truth, &found);
    else
        rebuilder_to_model_fault(rebuilder, reach->fault.node, &found);
    int32_t suspect = chaos_find_suspect(round, model, &found.path);
    search_result_free(&found);
    rebuilder_free(rebuilder);
    if (suspect < 0)
        return CHAOS_FAILED;
    round->is_kept[suspect] = true;
    return CHAOS_REFINED;
}

// Searches the round's model, and takes the work from the budget.
static ChaosOutcome chaos_search_model(const SearchContext *context, ChaosRound *round,
                                       Monitor *parent, int64_t *budget) {
    AbstractionSpec spec = search_context_abstraction(context, round->goal->task.query);
    ChaosOutcome outcome = CHAOS_FAILED;
    for (bool again = true; again;) {
        Monitor monitor;
        monitor_start_beside(&monitor, parent, *budget);
        Abstraction abstraction;
        abstraction_build(&abstraction, &round->chaos.network, &spec);
        Reach reach = {.abstraction = &abstraction,
                       .monitor = &monitor,
                       .threads = 1,
                       .stops_at_fault = true,
                       .expanding = chaos_check_state,
                       .data = round};
        round->witness = NULL;
        reach_run(&reach);
        *budget -= monitor.work;
        if (monitor_halted(&monitor) == HALT_BUDGET)
            outcome = CHAOS_NEEDS_WORK;
        else if (monitor_halted(&monitor) != HALT_FINISHED || reach.bad_start >= 0)
            outcome = CHAOS_FAILED;
        else if (round->witness || reach.fault.seen)
            outcome = chaos_refine(round, context->network->model, &reach);
        else
            outcome = CHAOS_PROVED;
        again = search_context_widen_kernels(&abstraction, &monitor, &spec);
        reach_free(&reach);
        abstraction_free(&abstraction);
    }
    return outcome;
}

static bool chaos_keeps_all(const CompiledModel *model, const bool *is_kept) {
    return !memchr(is_kept, false, (size_t)model->process_count);
}

static ChaosOutcome chaos_search_goal(const SearchContext *context, const SafetyGoal *goal,
                                      bool *is_kept, Monitor *parent, int64_t budget) {
    const CompiledModel *model = context->network->model;
    ChaosOutcome outcome = CHAOS_REFINED;
    while (outcome == CHAOS_REFINED) {
        if (budget <= 0 || monitor_halted(parent))
            return CHAOS_NEEDS_WORK;
        ChaosRound round = {goal, is_kept, .witness = NULL};
        chaos_model_build(&round.chaos, model, goal->task.query, is_kept, parent);
        budget -= WORK_PER_CHAOS_MODEL + round.chaos.size * WORK_PER_CHAOS_EDGE;
        outcome = chaos_keeps_all(model, is_kept)
                      ? CHAOS_FAILED
                      : chaos_search_model(context, &round, parent, &budget);
        chaos_model_free(&round.chaos);
    }
    return outcome;
}

static void chaos_settle(ReachWorker *worker, SafetyGoal *goal) {
    pthread_mutex_lock(&worker->reach->mutex);
    if (!goal->settled) {
        worker->reach->monitor->techniques |= TECHNIQUE_CHAOS;
        goal->refuted_by = TECHNIQUE_CHAOS;
        goal_settle(worker, goal);
    }
    pthread_mutex_unlock(&worker->reach->mutex);
}

// If the tuning asks for it earlier than the default, it gets as much work as the first hulls.
static void chaos_search_pause(void *data, ReachWorker *worker) {
    ChaosSearch *search = data;
    GoalSet *goals = worker->reach->data;
    Monitor *monitor = worker->reach->monitor;
    int64_t work = reach_work_done(worker), threshold = search_tuning(monitor->options).chaos;
    int64_t budget =
        larger_of(work / CHAOS_SHARE,
                  threshold < DEFAULT_TUNING.chaos ? DEFAULT_TUNING.hull : FIRST_CHAOS_WORK);
    if (work < threshold || budget < search->last_budget / 2 * 3)
        return;
    search->last_budget = budget;
    int64_t open = 0;
    for (size_t i = 0; i < goals->count; i++)
        open += search->is_kept[i] && goal_is_open(&goals->items[i]);
    for (size_t i = 0; i < goals->count; i++) {
        SafetyGoal *goal = &goals->items[i];
        if (!search->is_kept[i] || !goal_is_open(goal))
            continue;
        ChaosOutcome outcome = chaos_search_goal(search->context, goal, search->is_kept[i], monitor,
                                                 budget / larger_of(open, 1));
        if (outcome == CHAOS_PROVED)
            chaos_settle(worker, goal);
        if (outcome != CHAOS_NEEDS_WORK) {
            free(search->is_kept[i]);
            search->is_kept[i] = NULL;
        }
    }
}

static void chaos_search_release(void *data) {
    ChaosSearch *search = data;
    for (size_t i = 0; i < search->goal_count; i++)
        free(search->is_kept[i]);
    free(search->is_kept);
    free(search);
}

// Returns the processes to begin with, or NULL if none could be dropped.
static bool *chaos_first_kept(const CompiledModel *model, const SafetyGoal *goal) {
    const CompiledQuery *query = goal->task.query;
    if (goal_measures(goal) || goal_is_trivial(goal) || query->reads_deadlock)
        return NULL;
    bool *is_kept = BLOCK_OF(bool, model->process_count);
    for (int32_t i = 0; i < model->process_count; i++)
        is_kept[i] = model->summaries[i].may_fault;
    int first_process_item = model->cell_count + model->clock_count;
    for (int i = 0; i < query->read_count; i++)
        if (query->reads[i] >= first_process_item)
            is_kept[query->reads[i] - first_process_item] = true;
    if (!chaos_keeps_all(model, is_kept))
        return is_kept;
    free(is_kept);
    return NULL;
}

void chaos_search_add(Reach *reach, const SearchContext *context) {
    const CompiledModel *model = context->network->model;
    if (!model->may_drop_processes || model->has_priorities || context->options->spread)
        return;
    const GoalSet *goals = reach->data;
    ChaosSearch *search = BLOCK_OF(ChaosSearch, 1);
    *search = (ChaosSearch){context, BLOCK_OF(bool *, goals->count), goals->count, 0};
    bool applies = false;
    for (size_t i = 0; i < goals->count; i++) {
        search->is_kept[i] = chaos_first_kept(model, &goals->items[i]);
        applies |= search->is_kept[i] != NULL;
    }
    if (!applies) {
        chaos_search_release(search);
        return;
    }
    reach_add_strategy(reach, (ReachStrategy){.data = search,
                                              .pause = chaos_search_pause,
                                              .first_pause = search_tuning(context->options).chaos,
                                              .release = chaos_search_release});
}
