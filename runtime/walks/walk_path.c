#include "runtime/walks/walk_path.h"

#include "runtime/trace/replay.h"

// The replay needs a tick between any two of the walk's.
enum { REPLAY_TICKS_PER_TICK = 2, PATH_BYTES_PER_MOVE = 64 };

static SymbolicPath walk_path_write(const TimedRun *run, int64_t delay, SymbolicPath path) {
    const TimedSteps *taken = &run->taken;
    const EdgeMove *move = taken->moves.items;
    path.ticks_per_unit = TICKS_PER_TIME_UNIT;
    path.step_count = taken->steps.count + (path.end != PATH_LOOPS);
    path.steps = BLOCK_OF(PathStep, path.step_count);
    for (size_t i = 0; i < taken->steps.count; i++) {
        TimedStep step = taken->steps.items[i];
        PathMove *moves = checked_array(step.move_count, sizeof *moves);
        for (size_t k = 0; k < step.move_count; k++, move++)
            moves[k] = (PathMove){move->edge->process, move->edge->index, move->selection};
        path.steps[i] =
            (PathStep){.delay = step.delay, .moves = moves, .move_count = step.move_count};
    }
    if (path.end != PATH_LOOPS)
        path.steps[taken->steps.count].delay = run->waited + delay;
    return path;
}

static bool walk_path_keeps_predicates(Replay *replay, const CompiledQuery *query,
                                       const SymbolicPath *path, size_t position) {
    if (path->end == PATH_REACHES || position < path->premise)
        return true;
    if (query->kind != COMPILED_LEADS_TO)
        return replay_finds(replay, query, query->predicate,
                            query->kind == COMPILED_POSSIBLY_ALWAYS);
    return (position > path->premise || replay_finds(replay, query, query->predicate, true)) &&
           replay_finds(replay, query, query->consequence, false);
}

// To the search a step that faults is still a step: it blocks lower priorities, and its state is no
// deadlock. The replay takes it for none, so in those two places it must meet no fault.
static bool walk_path_replays(Replay *replay, const CompiledQuery *query,
                              const SymbolicPath *path) {
    size_t count = path->step_count + (path->end == PATH_LOOPS ? path->step_count - path->loop : 0);
    for (size_t i = 0; i < count; i++) {
        const PathStep *step = path_step_at(path, i);
        if (!replay_may_go_on(replay, replay->model->cell_count + replay->model->process_count) ||
            !walk_path_keeps_predicates(replay, query, path, i) ||
            !replay_delay(replay, REPLAY_TICKS_PER_TICK * step->delay))
            return false;
        replay->saw_fault = false;
        if (step->move_count > 0 &&
            (replay_take(replay, step->moves, step->move_count) != BLOCK_NONE ||
             (replay->saw_fault && replay->model->has_priorities)))
            return false;
    }
    switch (path->end) {
    case PATH_REACHES:
        return replay_finds(replay, query, query->predicate, query->kind == COMPILED_POSSIBLY) &&
               !replay->saw_fault;
    case PATH_WAITS:
        return replay_sweep(replay, REPLAY_FOR_EVER, NULL, NULL) == REPLAY_FOR_EVER;
    case PATH_GETS_STUCK:
        return replay_deadlocked(replay) && !replay->saw_fault;
    default:
        return true;
    }
}

bool walk_path_confirm(const TimedRun *run, int64_t delay, const CompiledQuery *query,
                       SymbolicPath shape, SymbolicPath *path) {
    Monitor *monitor = run->generator.monitor;
    size_t bytes = run->taken.moves.count * (sizeof(PathStep) + PATH_BYTES_PER_MOVE);
    if (!monitor_has_room(monitor, bytes))
        return false;
    *path = walk_path_write(run, delay, shape);
    Replay replay;
    bool holds = replay_start(&replay, run->network->model,
                              (int64_t)REPLAY_TICKS_PER_TICK * TICKS_PER_TIME_UNIT, monitor) &&
                 walk_path_replays(&replay, query, path) && !replay.gave_up;
    run->generator.tally->work += tally_work_done(&replay.tally);
    replay_free(&replay);
    if (!holds)
        path_free(path);
    return holds;
}
