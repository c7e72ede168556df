#include "runtime/walks/walk_goal.h"

#include "runtime/model/relation.h"
#include "runtime/successors/predicate.h"
#include "runtime/walks/walk_path.h"

enum { WORK_PER_PREDICATE = 20 };

static bool walk_goal_seeks_state(const CompiledQuery *query) {
    return query->kind == COMPILED_POSSIBLY || query->kind == COMPILED_INVARIANTLY;
}

bool walk_goal_suits(const CompiledModel *model, const CompiledQuery *query) {
    if (walk_goal_seeks_state(query))
        return query->kind == COMPILED_POSSIBLY || query->predicate;
    return query->kind >= COMPILED_POSSIBLY_ALWAYS && query->kind <= COMPILED_LEADS_TO &&
           query_is_discrete(query) && !query->has_time_limit && model->difference_count == 0;
}

static bool walk_goal_test(ModelFrame *frame, int clock, int minus, ClockRelation relation,
                           int bound) {
    WalkGoal *goal = frame->engine;
    TimedRun *run = goal->run;
    if (frame->fault.site)
        return false;
    int64_t slope = timed_run_slope(run, clock, minus),
            ticks = (int64_t)bound * TICKS_PER_TIME_UNIT;
    int64_t excess =
        timed_run_clock(run, clock) - timed_run_clock(run, minus) + slope * goal->delay - ticks;
    if (slope && excess * slope <= 0)
        goal->until_change = smaller_of(goal->until_change, excess ? llabs(excess) : 1);
    run->largest_bound = larger_of(run->largest_bound, llabs(ticks));
    return clock_relation_holds(relation, (double)excess);
}

// This is a guess, which the replay checks.
static bool walk_goal_test_deadlock(ModelFrame *frame) {
    return ((WalkGoal *)frame->engine)->is_stuck;
}

void walk_goal_init(WalkGoal *goal, const CompiledQuery *query, TimedRun *run) {
    const CompiledModel *model = run->network->model;
    *goal = (WalkGoal){.query = query, .run = run, .frame = run->generator.recorder.frame};
    goal->frame.test = walk_goal_test;
    goal->frame.deadlock = walk_goal_test_deadlock;
    goal->frame.engine = goal;
    goal->frozen = network_unnamed_processes(run->network, query);
    if (walk_goal_seeks_state(query))
        return;
    goal->loop_clocks = BLOCK_OF(int64_t, model->clock_count);
    goal->loop_locations = BLOCK_OF(int32_t, model->process_count);
    goal->loop_cells = BLOCK_OF(int32_t, model->cell_count);
    goal->active_clocks = BLOCK_OF(ActiveClock, run->network->spare_clock + 2);
}

void walk_goal_free(WalkGoal *goal) {
    free(goal->frozen);
    free(goal->loop_clocks);
    free(goal->loop_locations);
    free(goal->loop_cells);
    free(goal->active_clocks);
}

// The search does not go on from a state in which the query faults, so neither does a walk.
static bool walk_goal_finds(WalkGoal *goal, ModelFunction *predicate, bool wanted) {
    if (!predicate)
        return wanted;
    goal->run->generator.tally->work += WORK_PER_PREDICATE;
    bool holds = frame_run(&goal->frame, predicate, -1, 0);
    goal->is_over |= goal->frame.fault.site != 0;
    return !goal->is_over && holds == wanted;
}

// A finding that does not replay ends the walk, since every longer one would be replayed again.
static bool walk_goal_propose(WalkGoal *goal, PathEnd end) {
    SymbolicPath shape = {.end = end,
                          .loop = end == PATH_LOOPS ? goal->loop : 0,
                          .premise = goal->query->kind == COMPILED_LEADS_TO ? goal->premise : 0};
    goal->is_over = true;
    return walk_path_confirm(goal->run, goal->delay, goal->query, shape, &goal->path);
}

// Tries one delay from each stretch in which no clock test changes its answer.
static bool walk_goal_seek_state(WalkGoal *goal) {
    const CompiledQuery *query = goal->query;
    for (goal->delay = 0;; goal->delay += goal->until_change) {
        goal->until_change = ENDLESS_DELAY;
        if (walk_goal_finds(goal, query->predicate, query->kind == COMPILED_POSSIBLY))
            return walk_goal_propose(goal, PATH_REACHES);
        if (goal->is_over || goal->until_change == ENDLESS_DELAY ||
            goal->until_change > goal->run->longest_delay - goal->delay)
            return false;
    }
}

static void walk_goal_mark_loop(WalkGoal *goal) {
    const TimedRun *run = goal->run;
    const CompiledModel *model = run->network->model;
    goal->loop = run->taken.steps.count;
    goal->loop_time = run->now;
    memcpy(goal->loop_locations, run->generator.at.locations,
           (size_t)model->process_count * sizeof(int32_t));
    memcpy(goal->loop_cells, run->generator.cells, (size_t)model->cell_count * sizeof(int32_t));
    for (int32_t clock = 0; clock < model->clock_count; clock++)
        goal->loop_clocks[clock] = timed_run_clock(run, clock);
    run->generator.tally->work += model->clock_count + model->cell_count / 8;
}

// Valuations that agree on each active clock up to its largest constant can follow each other with
// the same delays. So the steps since the mark can then be repeated for ever.
static bool walk_goal_closes_loop(WalkGoal *goal) {
    const TimedRun *run = goal->run;
    const SuccessorGenerator *generator = &run->generator;
    const CompiledModel *model = run->network->model;
    if (run->now == goal->loop_time || memcmp(goal->loop_locations, generator->at.locations,
                                              (size_t)model->process_count * sizeof(int32_t)) != 0)
        return false;
    generator->tally->work += model->process_count + model->cell_count;
    for (int32_t i = 0; run->network->has_dead_cells && i < model->process_count; i++) {
        network_clear_dead(run->network, i, goal->loop_locations[i], goal->loop_cells);
        network_clear_dead(run->network, i, goal->loop_locations[i], generator->cells);
    }
    for (int32_t i = 0; i < model->cell_count; i++)
        if (goal->loop_cells[i] != generator->cells[i] && !model->cells[i].transient)
            return false;
    int32_t count =
        abstraction_active_clocks(generator->abstraction, &generator->at, goal->active_clocks);
    for (int32_t i = 1; i < count; i++) {
        ActiveClock active = goal->active_clocks[i];
        int64_t before = goal->loop_clocks[active.clock],
                after = timed_run_clock(run, active.clock);
        if (before != after && smaller_of(before, after) <=
                                   larger_of(active.lower, active.upper) * TICKS_PER_TIME_UNIT)
            return false;
    }
    return true;
}

static bool walk_goal_seek_path(WalkGoal *goal) {
    const CompiledQuery *query = goal->query;
    size_t position = goal->run->taken.steps.count;
    bool leads_to = query->kind == COMPILED_LEADS_TO;
    bool may_begin = !leads_to || walk_goal_finds(goal, query->predicate, true);
    bool stays = walk_goal_finds(goal, leads_to ? query->consequence : query->predicate,
                                 query->kind == COMPILED_POSSIBLY_ALWAYS);
    bool was_watching = goal->is_watching;
    goal->is_watching = stays && (was_watching || may_begin);
    goal->is_over |= !stays && !leads_to;
    if (!goal->is_watching)
        return false;
    if (!was_watching)
        goal->premise = position;
    if (goal->run->longest_delay == ENDLESS_DELAY)
        return walk_goal_propose(goal, PATH_WAITS);
    if (was_watching && walk_goal_closes_loop(goal))
        return walk_goal_propose(goal, PATH_LOOPS);
    size_t watched = position - goal->premise;
    if ((watched & (watched - 1)) == 0)
        walk_goal_mark_loop(goal);
    return false;
}

bool walk_goal_arrive(WalkGoal *goal) {
    if (goal->run->taken.steps.count == 0)
        goal->is_over = goal->is_watching = goal->is_stuck = false;
    if (goal->is_over)
        return false;
    return walk_goal_seeks_state(goal->query) ? walk_goal_seek_state(goal)
                                              : walk_goal_seek_path(goal);
}

bool walk_goal_get_stuck(WalkGoal *goal) {
    const CompiledQuery *query = goal->query;
    goal->is_stuck = true;
    if (goal->is_over)
        return false;
    if (walk_goal_seeks_state(query))
        return query->reads_deadlock && walk_goal_seek_state(goal);
    return goal->is_watching && !query->assumes_nonzeno && walk_goal_propose(goal, PATH_GETS_STUCK);
}
