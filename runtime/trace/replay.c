// The states and delay transitions of a replay.
#include "runtime/trace/replay.h"

#include "runtime/model/relation.h"
#include "support/base/memory.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

static _Bool replay_test(ModelFrame *frame, int clock, int minus, ClockRelation relation,
                         int bound) {
    Replay *replay = frame->engine;
    const ReplayState *state = replay->evaluated;
    int64_t excess = state->clocks[clock] - state->clocks[minus] - bound * replay->ticks_per_unit;
    int slope = state->running[clock] - state->running[minus];
    int64_t until = !slope || excess * slope > 0 ? REPLAY_FOR_EVER : excess ? llabs(excess) : 1;
    replay->until_change = until < replay->until_change ? until : replay->until_change;
    return clock_relation_holds(relation, (double)excess);
}

static void replay_assign(ModelFrame *frame, int clock, int value) {
    Replay *replay = frame->engine;
    replay->evaluated->clocks[clock] = value * replay->ticks_per_unit;
    replay->evaluated->running[clock] = false;
    replay->assigned[clock] = true;
}

static void replay_copy(ModelFrame *frame, int clock, int source) {
    Replay *replay = frame->engine;
    replay->evaluated->clocks[clock] = replay->evaluated->clocks[source];
    replay->evaluated->running[clock] = replay->evaluated->running[source];
    replay->assigned[clock] = true;
}

static void replay_stop(ModelFrame *frame, int clock) {
    Replay *replay = frame->engine;
    if (replay->notes_rates)
        replay->evaluated->running[clock] = false;
}

static _Bool replay_deadlock_hook(ModelFrame *frame) {
    return ((Replay *)frame->engine)->deadlocked;
}

enum { WORK_PER_CALL = 50 };

bool replay_may_go_on(Replay *replay, int64_t work) {
    replay->gave_up |= !monitor_allows(replay->monitor, &replay->tally, work);
    return !replay->gave_up;
}

static _Bool replay_lets_code_run(void *replay) {
    return replay_may_go_on(replay, (int64_t)WORK_PER_LOOP_TURN * MODEL_STEPS_PER_POLL);
}

static ReplayState new_replay_state(const CompiledModel *model) {
    return (ReplayState){checked_array((size_t)model->process_count, sizeof(int)),
                         checked_array((size_t)model->cell_count, sizeof(int)),
                         checked_array((size_t)model->clock_count, sizeof(int64_t)),
                         checked_array((size_t)model->clock_count, sizeof(bool))};
}

static void free_replay_state(ReplayState *state) {
    free(state->locations);
    free(state->cells);
    free(state->clocks);
    free(state->running);
}

void replay_copy_state(const Replay *replay, ReplayState *to, const ReplayState *from) {
    const CompiledModel *model = replay->model;
    memcpy(to->locations, from->locations, (size_t)model->process_count * sizeof *to->locations);
    memcpy(to->cells, from->cells, (size_t)model->cell_count * sizeof *to->cells);
    memcpy(to->clocks, from->clocks, (size_t)model->clock_count * sizeof *to->clocks);
    memcpy(to->running, from->running, (size_t)model->clock_count * sizeof *to->running);
}

void replay_evaluate_in(Replay *replay, ReplayState *state) {
    replay->evaluated = state;
    replay->frame.cells = state->cells;
    replay->frame.locations = state->locations;
}

int replay_call(Replay *replay, ModelFunction *function, int process, int selection) {
    assert(function && process < replay->model->process_count);
    replay->frame.fault.site = 0;
    replay->frame.steps_before_call = replay->frame.steps;
    int result = model_call(function, &replay->frame,
                            process < 0 ? NULL : &replay->model->processes[process], selection);
    replay->tally.work += WORK_PER_CALL;
    replay->saw_fault |= replay->frame.fault.site != 0;
    return replay->frame.fault.site ? 0 : result;
}

bool replay_invariants_hold(Replay *replay) {
    for (int i = 0; i < replay->model->process_count; i++) {
        const CompiledAutomaton *automaton = replay->model->processes[i].automaton;
        ModelFunction *invariant = automaton->locations[replay->evaluated->locations[i]].invariant;
        if (invariant && !replay_call(replay, invariant, i, 0)) {
            replay->blamed = i;
            return false;
        }
    }
    return true;
}

static bool note_running_clocks(Replay *replay) {
    replay_evaluate_in(replay, &replay->now);
    for (int clock = 0; clock < replay->model->clock_count; clock++)
        replay->now.running[clock] = clock > 0;
    replay->notes_rates = true;
    bool holds = replay_invariants_hold(replay);
    replay->notes_rates = false;
    return holds;
}

void replay_advance(Replay *replay) {
    replay_copy_state(replay, &replay->now, &replay->next);
    note_running_clocks(replay);
}

bool replay_start(Replay *replay, const CompiledModel *model, int64_t ticks_per_unit,
                  Monitor *monitor) {
    assert(ticks_per_unit > 0);
    *replay = (Replay){.frame = {.fixed = model->fixed,
                                 .model = model,
                                 .test = replay_test,
                                 .assign = replay_assign,
                                 .copy = replay_copy,
                                 .stop = replay_stop,
                                 .deadlock = replay_deadlock_hook,
                                 .may_go_on = replay_lets_code_run,
                                 .watcher = replay,
                                 .engine = replay},
                       .monitor = monitor,
                       .model = model,
                       .ticks_per_unit = ticks_per_unit,
                       .now = new_replay_state(model),
                       .assigned = checked_array((size_t)model->clock_count, sizeof(bool)),
                       .next = new_replay_state(model),
                       .moves = checked_array((size_t)model->process_count, sizeof(PathMove))};
    for (int i = 0; i < model->process_count; i++)
        replay->now.locations[i] = model->processes[i].automaton->initial;
    for (int i = 0; i < model->cell_count; i++)
        replay->now.cells[i] = model->cells[i].initial;
    return note_running_clocks(replay);
}

void replay_free(Replay *replay) {
    for (int i = 0; replay->progress && i < replay->model->process_count; i++)
        free(replay->progress[i]);
    free((void *)replay->progress);
    free_replay_state(&replay->now);
    free_replay_state(&replay->next);
    free(replay->assigned);
    free(replay->offers);
    free(replay->moves);
}

bool replay_finds(Replay *replay, const CompiledQuery *query, ModelFunction *predicate,
                  bool wanted) {
    if (!predicate)
        return wanted;
    replay->deadlocked = query->reads_deadlock && replay_deadlocked(replay);
    bool holds = replay_call(replay, predicate, -1, 0);
    return !replay->frame.fault.site && holds == wanted;
}

static void move_clocks(Replay *replay, int64_t ticks) {
    for (int clock = 0; clock < replay->model->clock_count; clock++)
        replay->now.clocks[clock] += replay->now.running[clock] ? ticks : 0;
}

int64_t replay_sweep(Replay *replay, int64_t longest, ReplayVisitor *visit, void *data) {
    assert(longest >= 0);
    int64_t outer_until = replay->until_change, waited = 0, allowed = 0;
    if (longest > 0 && replay_is_urgent(replay))
        longest = 0;
    for (;;) {
        replay->until_change = REPLAY_FOR_EVER;
        if (!replay_may_go_on(replay, replay->model->clock_count) ||
            !replay_invariants_hold(replay))
            break;
        allowed = !visit || visit(replay, data) ? waited : -1;
        if (allowed < 0 || waited == longest)
            break;
        if (replay->until_change == REPLAY_FOR_EVER) {
            allowed = longest;
            break;
        }
        int64_t more =
            replay->until_change < longest - waited ? replay->until_change : longest - waited;
        move_clocks(replay, more);
        waited += more;
    }
    move_clocks(replay, -waited);
    replay->until_change = outer_until;
    return allowed;
}

void replay_find_expiring(Replay *replay, bool *expired) {
    int64_t waited = 0;
    for (bool holds = true; holds && replay_may_go_on(replay, replay->model->clock_count);) {
        replay->until_change = REPLAY_FOR_EVER;
        for (int i = 0; i < replay->model->process_count; i++) {
            const CompiledAutomaton *automaton = replay->model->processes[i].automaton;
            ModelFunction *invariant = automaton->locations[replay->now.locations[i]].invariant;
            expired[i] = invariant && !replay_call(replay, invariant, i, 0);
            holds &= !expired[i];
        }
        if (replay->until_change == REPLAY_FOR_EVER)
            break;
        move_clocks(replay, replay->until_change);
        waited += replay->until_change;
    }
    move_clocks(replay, -waited);
}

bool replay_delay(Replay *replay, int64_t ticks) {
    if (ticks < 0 || (ticks > 0 && replay_sweep(replay, ticks, NULL, NULL) != ticks))
        return false;
    move_clocks(replay, ticks);
    return true;
}
