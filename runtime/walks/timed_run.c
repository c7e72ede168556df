#include "runtime/walks/timed_run.h"

#include <assert.h>

enum {
    WORK_PER_CONSTRAINT = 8,
    WORK_PER_MODEL_CALL = 16,
    WORK_PER_FIRING = 60,
    CELLS_PER_WORK = 16
};

// A function that runs for so long is made to fault, since it would take all the time of the walks.
enum { MOST_WALK_LOOP_TURNS = 1 << 22 };

static bool timed_run_lets_code_run(void *data) {
    SuccessorGenerator *generator = data;
    const ModelFrame *frame = &generator->recorder.frame;
    generator->tally->work += MODEL_STEPS_PER_POLL;
    return frame->steps - frame->steps_before_call < MOST_WALK_LOOP_TURNS &&
           monitor_poll(generator->monitor);
}

void timed_run_init(TimedRun *run, const Abstraction *abstraction, Monitor *monitor, Tally *tally) {
    const Network *network = abstraction->network;
    *run = (TimedRun){.network = network,
                      .offsets = BLOCK_OF(int64_t, network->model->clock_count),
                      .rate_masks = BLOCK_OF(int64_t, network->model->clock_count)};
    successor_init(&run->generator, abstraction, abstraction->kernels, monitor, tally);
    run->generator.recorder.frame.may_go_on = timed_run_lets_code_run;
    LIST_RESERVE(run->guard, 1);
}

void timed_run_free(TimedRun *run) {
    successor_free(&run->generator);
    free(run->taken.steps.items);
    free(run->taken.moves.items);
    free(run->offsets);
    free(run->rate_masks);
    free(run->stopped.items);
    free(run->guard.items);
    free(run->old_clocks.items);
    free(run->old_locations.items);
}

static inline void timed_run_set_clock(TimedRun *run, int32_t clock, int64_t ticks) {
    run->offsets[clock] = ticks - (run->now & run->rate_masks[clock]);
}

static inline void timed_run_set_rates(TimedRun *run, const NumberList *clocks, int64_t mask) {
    for (size_t i = 0; i < clocks->count; i++) {
        int32_t clock = clocks->items[i];
        int64_t ticks = timed_run_clock(run, clock);
        run->rate_masks[clock] = mask;
        timed_run_set_clock(run, clock, ticks);
    }
}

static inline bool timed_run_cut(TimedRun *run, const DbmConstraint *constraints, size_t count,
                                 TickWindow *window) {
    for (const DbmConstraint *item = constraints; item < constraints + count; item++) {
        int64_t bound = bound_constant(item->bound) * TICKS_PER_TIME_UNIT;
        int64_t room = bound - bound_is_strict(item->bound) - timed_run_clock(run, item->clock) +
                       timed_run_clock(run, item->minus);
        int64_t slope = timed_run_slope(run, item->clock, item->minus);
        run->largest_bound = larger_of(run->largest_bound, llabs(bound));
        if (slope > 0)
            window->latest = smaller_of(window->latest, room);
        else if (slope < 0)
            window->earliest = larger_of(window->earliest, -room);
        else if (room < 0)
            return false;
    }
    return window->earliest <= window->latest;
}

// Gives the clocks the rates of the discrete state, and returns whether its invariants hold.
static bool timed_run_enter(TimedRun *run) {
    SuccessorGenerator *generator = &run->generator;
    DelayCondition *condition = &generator->delay_condition;
    InvariantReading reading = successor_read_delay_condition(generator, condition);
    run->saw_fault |= reading == INVARIANT_FAULTY;
    generator->tally->work +=
        WORK_PER_FIRING + run->network->process_count / 4 +
        WORK_PER_CONSTRAINT * (int64_t)(condition->invariant.count + condition->stopped.count);
    if (reading != INVARIANT_SATISFIABLE)
        return false;
    timed_run_set_rates(run, &run->stopped, -1);
    timed_run_set_rates(run, &condition->stopped, 0);
    NumberList spare = run->stopped;
    run->stopped = condition->stopped;
    condition->stopped = spare;
    TickWindow window = {0, condition->may_delay ? ENDLESS_DELAY : 0};
    bool holds =
        timed_run_cut(run, condition->invariant.items, condition->invariant.count, &window);
    run->longest_delay = window.latest;
    return holds && window.earliest == 0;
}

bool timed_run_restart(TimedRun *run) {
    const CompiledModel *model = run->network->model;
    successor_rewind(&run->generator);
    run->generator.tally->work +=
        4 * ((int64_t)model->process_count + model->cell_count + model->clock_count);
    run->taken.steps.count = run->taken.moves.count = run->stopped.count = 0;
    run->now = run->waited = 0;
    for (int32_t clock = 0; clock < model->clock_count; clock++) {
        run->offsets[clock] = 0;
        run->rate_masks[clock] = clock ? -1 : 0;
    }
    return timed_run_enter(run);
}

static inline int timed_run_call(TimedRun *run, ModelFunction *function, int32_t process,
                                 int32_t selection) {
    Recorder *recorder = &run->generator.recorder;
    run->generator.tally->work += WORK_PER_MODEL_CALL;
    int result = frame_run(&recorder->frame, function, process, selection);
    run->saw_fault |= recorder_faulted(recorder);
    return result;
}

bool timed_run_enables(TimedRun *run, EdgeMove move, TickWindow *window, int32_t *channel) {
    Recorder *recorder = &run->generator.recorder;
    const NetworkEdge *edge = move.edge;
    const DbmConstraint *constraints = run->network->constraints.items + edge->constraints.first;
    size_t count = edge->constraints.count;
    run->generator.tally->work += WORK_PER_CONSTRAINT;
    if (edge->guard) {
        run->guard.count = 0;
        recorder->constraints = &run->guard;
        if (!timed_run_call(run, edge->guard, edge->process, move.selection) ||
            recorder_faulted(recorder))
            return false;
        constraints = run->guard.items;
        count = run->guard.count;
    }
    if (!timed_run_cut(run, constraints, count, window))
        return false;
    *channel = edge->channel;
    if (!edge->find_channel)
        return true;
    *channel = timed_run_call(run, edge->find_channel, edge->process, move.selection);
    return !recorder_faulted(recorder);
}

static bool timed_run_update(TimedRun *run, ModelFunction *update, int32_t process,
                             int32_t selection) {
    SuccessorGenerator *generator = &run->generator;
    if (!update)
        return true;
    if (!run->has_old_cells) {
        int32_t count = run->network->model->cell_count;
        memcpy(generator->source_cells, generator->cells, (size_t)count * sizeof(int32_t));
        generator->tally->work += count / CELLS_PER_WORK;
        run->has_old_cells = true;
    }
    timed_run_call(run, update, process, selection);
    return !recorder_faulted(&generator->recorder);
}

// An assignment reads its source as it was before the step, so all are read before any is made.
static void timed_run_assign_clocks(TimedRun *run) {
    const AssignmentList *assignments = &run->generator.assignments;
    size_t count = assignments->count;
    LIST_RESERVE(run->old_clocks, 2 * count);
    SavedClock *values = run->old_clocks.items;
    for (size_t i = 0; i < count; i++) {
        ClockAssignment made = assignments->items[i];
        values[i] = (SavedClock){made.clock, timed_run_clock(run, made.clock)};
        values[count + i].ticks =
            timed_run_clock(run, made.source) + (int64_t)made.value * TICKS_PER_TIME_UNIT;
    }
    for (size_t i = 0; i < count; i++)
        timed_run_set_clock(run, values[i].clock, values[count + i].ticks);
    run->old_clocks.count = count;
}

// Whatever it returns, `timed_run_undo` can take it back.
static bool timed_run_fire(TimedRun *run, int64_t delay, const EdgeMove *moves, size_t count) {
    assert(count > 0 && delay >= 0 && delay <= run->longest_delay);
    SuccessorGenerator *generator = &run->generator;
    const Network *network = run->network;
    run->now += delay;
    run->has_old_cells = false;
    generator->assignments.count = run->old_clocks.count = run->old_locations.count = 0;
    if (!timed_run_update(run, network->model->before_update, -1, 0))
        return false;
    for (size_t i = 0; i < count; i++) {
        const NetworkEdge *edge = moves[i].edge;
        if (!timed_run_update(run, edge->update, edge->process, moves[i].selection))
            return false;
        for (uint32_t k = 0; k < edge->assignments.count; k++)
            LIST_ADD(generator->assignments,
                     network->assignments.items[edge->assignments.first + k]);
        LIST_ADD(run->old_locations, generator->at.locations[edge->process]);
        location_vector_move(&generator->at, edge->process, edge->target);
    }
    if (!timed_run_update(run, network->model->after_update, -1, 0))
        return false;
    timed_run_assign_clocks(run);
    return timed_run_enter(run);
}

static void timed_run_undo(TimedRun *run, int64_t delay, const EdgeMove *moves,
                           int64_t longest_delay) {
    SuccessorGenerator *generator = &run->generator;
    for (size_t i = 0; i < run->old_clocks.count; i++)
        timed_run_set_clock(run, run->old_clocks.items[i].clock, run->old_clocks.items[i].ticks);
    for (size_t i = 0; i < run->old_locations.count; i++)
        location_vector_move(&generator->at, moves[i].edge->process, run->old_locations.items[i]);
    if (run->has_old_cells)
        memcpy(generator->cells, generator->source_cells,
               (size_t)run->network->model->cell_count * sizeof(int32_t));
    // The clocks need their old rates before time is turned back.
    if (run->network->model->has_stopwatches)
        timed_run_enter(run);
    run->now -= delay;
    run->longest_delay = longest_delay;
}

bool timed_run_take(TimedRun *run, int64_t delay, const EdgeMove *moves, size_t count) {
    int64_t longest_delay = run->longest_delay;
    if (!timed_run_fire(run, delay, moves, count)) {
        timed_run_undo(run, delay, moves, longest_delay);
        return false;
    }
    LIST_ADD(run->taken.steps, (TimedStep){run->waited + delay, count});
    for (size_t i = 0; i < count; i++)
        LIST_ADD(run->taken.moves, moves[i]);
    run->waited = 0;
    return true;
}

bool timed_run_can_take(TimedRun *run, int64_t delay, const EdgeMove *moves, size_t count) {
    int64_t longest_delay = run->longest_delay;
    bool can = timed_run_fire(run, delay, moves, count);
    timed_run_undo(run, delay, moves, longest_delay);
    return can;
}

void timed_run_wait(TimedRun *run, int64_t delay) {
    assert(delay >= 0 && delay <= run->longest_delay);
    run->now += delay;
    run->waited += delay;
    if (run->longest_delay != ENDLESS_DELAY)
        run->longest_delay -= delay;
}
