#include "runtime/search/safety_goal.h"

#include "runtime/search/ancestry.h"
#include "runtime/search/value_path.h"

#include <assert.h>

enum { MOST_FALSE_WITNESSES = 200 };

void goal_settle(ReachWorker *worker, SafetyGoal *goal) {
    assert(!goal->settled);
    GoalSet *goals = worker->reach->data;
    Monitor *monitor = worker->reach->monitor;
    goal->settled = true;
    if (--goals->open_count == 0)
        monitor_halt(monitor, HALT_FINISHED);
    monitor_look(monitor, &worker->tally);
    goal->counts = monitor_counts(monitor);
}

static ZoneBound goal_time_bound(const SuccessorGenerator *generator, const Zone *zone) {
    return zone_get(zone, 0, generator->source_clocks.positions[generator->network->spare_clock]);
}

static void goal_note_witness(ReachWorker *worker, PredicateEvaluator *evaluator, SafetyGoal *goal,
                              const StateNode *node) {
    if (worker->reach->order == REACH_BY_TIME) {
        ZoneBound time = goal_time_bound(&worker->generator, splitter_zone(&evaluator->splitter));
        if (!goal->witness || time > goal->witness_time) {
            goal->witness = node;
            goal->witness_time = time;
        }
        return;
    }
    const GoalSet *goals = worker->reach->data;
    // A model with stopwatches is searched on one thread, so this needs no lock. A witness without
    // a path is left to a second search.
    bool is_false = (worker->generator.inexact || worker->finisher.inexact) &&
                    goals->confirms_witnesses && ancestry_is_path(node) &&
                    !confirm_witness(goals->scope, node, goal->task.query->predicate,
                                     goal_sought_truth(goal), &worker->tally);
    if (is_false && ++goal->false_witnesses < MOST_FALSE_WITNESSES)
        return;
    pthread_mutex_lock(&worker->reach->mutex);
    if (!goal->settled) {
        goal->witness = is_false ? NULL : node;
        goal_settle(worker, goal);
    }
    pthread_mutex_unlock(&worker->reach->mutex);
}

static void goal_note_fault(ReachWorker *worker, PredicateEvaluator *evaluator, SafetyGoal *goal,
                            const StateNode *node) {
    const GoalSet *goals = worker->reach->data;
    if (monitor_is_at_limit(worker->reach->monitor))
        return;
    pthread_mutex_lock(&worker->reach->mutex);
    if (!goal->fault.seen)
        goal->fault = (FoundFault){true, evaluator->frame.fault, node};
    if (!goal->settled && !goals->stops_at_query_fault)
        goal_settle(worker, goal);
    pthread_mutex_unlock(&worker->reach->mutex);
}

static GridRange goal_measure_clock(PredicateEvaluator *evaluator, CompiledValue value,
                                    Measure *measure) {
    const ZoneSplitter *splitter = &evaluator->splitter;
    GridRange range = measure_clock_range(splitter_zone(splitter), splitter->positions[value.clock],
                                          splitter->positions[value.minus]);
    if (predicate_can_wait(evaluator, splitter->constraints.items, splitter->depth) &&
        delay_condition_can_falsify(&evaluator->delay_condition,
                                    (DbmConstraint){value.clock, value.minus, 0}))
        measure_add_tail(measure, range.low);
    return range;
}

// Adds the values of the query in the current piece of the zone. Returns false on a fault.
static bool goal_measure(ReachWorker *worker, PredicateEvaluator *evaluator, SafetyGoal *goal,
                         const StateNode *node) {
    const CompiledQuery *query = goal->task.query;
    Measure *measures = goal->measures + worker->index * (size_t)query->value_count;
    bool hull = query->kind != COMPILED_BOUNDS;
    bool notes_extremes = (hull && (evaluator->frame.model->has_stopwatches ||
                                    worker->reach->monitor->options->evidence)) ||
                          value_path_is_wanted(worker->reach->monitor->options, query);
    for (int32_t i = 0; i < query->value_count; i++) {
        GridRange range;
        if (query->values[i].integer)
            range.low = range.high = frame_run(&evaluator->frame, query->values[i].integer, -1, 0);
        else
            range = goal_measure_clock(evaluator, query->values[i], &measures[i]);
        if (query->values[i].integer && evaluator->frame.fault.site)
            return false;
        if (notes_extremes)
            measure_note_extreme(&measures[i], range, query->kind == COMPILED_SUP, node);
        measure_add(&measures[i], range, hull);
    }
    return true;
}

static Truth goal_inspect(ReachWorker *worker, PredicateEvaluator *evaluator, SafetyGoal *goal,
                          const StateNode *node) {
    Truth truth = predicate_evaluate(evaluator, goal->task.query->predicate);
    // A halt may have cut the list of transitions short, which would look like a deadlock.
    if (monitor_is_at_limit(worker->reach->monitor) ||
        (goal->task.query->reads_deadlock && monitor_halted(worker->reach->monitor)))
        return truth;
    if (truth == goal_sought_truth(goal) && !goal_measures(goal))
        goal_note_witness(worker, evaluator, goal, node);
    else if (truth == TRUTH_FAULTY ||
             (truth == goal_sought_truth(goal) && !goal_measure(worker, evaluator, goal, node)))
        goal_note_fault(worker, evaluator, goal, node);
    return truth;
}

// Once the state is stored, others may go on from it and settle the goal. A fault in it must still
// be seen, so a worker goes by what it knew before.
void goal_check_discovered(ReachWorker *worker, PredicateEvaluator *evaluator,
                           const StateNode *node) {
    GoalSet *goals = worker->reach->data;
    for (SafetyGoal *goal = goals->items; goal < goals->items + goals->count; goal++) {
        if (!goal->by_discrete_state || goal->seen_settled[worker->index])
            continue;
        goal_inspect(worker, evaluator, goal, node);
        if (!goal_is_open(goal))
            goal->seen_settled[worker->index] = true;
    }
}

// Returns whether the predicate faults whatever the clocks.
static bool goal_inspect_pieces(ReachWorker *worker, PredicateEvaluator *evaluator,
                                SafetyGoal *goal, const StateNode *node) {
    const Zone *zone = &worker->generator.source;
    if (goal->task.query->reads_deadlock || goal_measures_clock(goal))
        zone = predicate_future(evaluator);
    predicate_begin(evaluator, zone);
    do {
        if (goal_inspect(worker, evaluator, goal, node) == TRUTH_FAULTY &&
            predicate_always_faults(evaluator))
            return true;
    } while (goal_is_open(goal) && predicate_next(evaluator));
    // States come in the order of time, so no later witness can be faster.
    if (worker->reach->order == REACH_BY_TIME && goal->witness &&
        goal->witness_time >= goal_time_bound(&worker->generator, &worker->generator.source))
        goal_settle(worker, goal);
    return false;
}

bool goal_check_expanding(ReachWorker *worker, PredicateEvaluator *evaluator,
                          const StateNode *node) {
    GoalSet *goals = worker->reach->data;
    bool faults = false;
    for (SafetyGoal *goal = goals->items; goal < goals->items + goals->count; goal++)
        if (!goal->by_discrete_state && goal_is_open(goal))
            faults |= goal_inspect_pieces(worker, evaluator, goal, node);
    return !(faults && goals->stops_at_query_fault);
}
