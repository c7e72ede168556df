#include "runtime/trace/witness.h"

#include "runtime/trace/replay_trace.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

// What a step of a trace costs, and what its text will take when it is printed.
enum { WORK_PER_TRACE_STEP = 2000, TEXT_BYTES_PER_STEP = 512, SHORT_TRACE_STEPS = 1000 };

typedef struct WitnessRun {
    const CompiledQuery *query;
    const SymbolicPath *path;
    const Timing *timing;
    Replay replay;
    ReplayTrace trace;
    bool is_restricted;
    bool watching; // a liveness path has reached the part in which its predicate must not change
    int64_t since_premise; // in ticks, on a path that overruns the time of `within`
    int *loop_locations, *loop_cells;
} WitnessRun;

static bool query_is_liveness(const CompiledQuery *query) {
    return query->kind == COMPILED_POSSIBLY_ALWAYS || query->kind == COMPILED_EVENTUALLY ||
           query->kind == COMPILED_LEADS_TO;
}

// Whether it is a game in which a play that the controller loses never reaches the consequence.
static bool query_has_game_goal(const CompiledQuery *query) {
    return query_is_control(query) && query->kind != COMPILED_CONTROL_INVARIANTLY;
}

static bool stays_on_path(Replay *replay, void *data) {
    const CompiledQuery *query = data;
    if (query_has_game_goal(query))
        return replay_finds(replay, query, query->consequence, false);
    return replay_finds(replay, query,
                        query->kind == COMPILED_LEADS_TO ? query->consequence : query->predicate,
                        query->kind == COMPILED_POSSIBLY_ALWAYS);
}

// How long the run can wait, up to `longest`, with a liveness path's predicate as it must be.
static int64_t watched_wait(WitnessRun *run, int64_t longest) {
    return replay_sweep(&run->replay, longest, run->watching ? stays_on_path : NULL,
                        (void *)run->query);
}

static void mark_loop(WitnessRun *run) {
    const CompiledModel *model = run->replay.model;
    trace_builder_start_loop(&run->trace.builder);
    run->loop_locations = checked_array((size_t)model->process_count, sizeof(int));
    run->loop_cells = checked_array((size_t)model->cell_count, sizeof(int));
    memcpy(run->loop_locations, run->replay.now.locations,
           (size_t)model->process_count * sizeof(int));
    memcpy(run->loop_cells, run->replay.now.cells, (size_t)model->cell_count * sizeof(int));
}

// Whether the discrete state is that at the start of the loop. Dead variables may differ.
static bool loop_closes(WitnessRun *run) {
    const CompiledModel *model = run->replay.model;
    const ReplayState *now = &run->replay.now;
    for (int i = 0; i < model->process_count; i++) {
        if (!run->loop_locations || now->locations[i] != run->loop_locations[i])
            return false;
        const LocationFacts *facts = &model->processes[i].facts[now->locations[i]];
        for (int j = 0; j < facts->dead_count; j++) {
            int cell = model->processes[i].first_cell + facts->dead_cells[j];
            run->loop_cells[cell] = now->cells[cell];
        }
    }
    for (int cell = 0; cell < model->cell_count; cell++)
        if (!run->loop_cells ||
            (!model->cells[cell].transient && now->cells[cell] != run->loop_cells[cell]))
            return false;
    return true;
}

static bool path_overruns(const WitnessRun *run) {
    return run->query->kind == COMPILED_LEADS_TO && run->query->has_time_limit &&
           run->path->end == PATH_REACHES;
}

// It is negative once the time of `within` is up.
static int64_t ticks_left(const WitnessRun *run) {
    return run->query->time_limit * run->timing->ticks_per_unit - run->since_premise;
}

static bool follow_delay(WitnessRun *run, int64_t delay) {
    int64_t watched = delay;
    if (run->watching && path_overruns(run)) {
        watched = smaller_of(delay, ticks_left(run));
        run->since_premise += delay;
    }
    return (!run->watching || watched < 0 || watched_wait(run, watched) == watched) &&
           replay_delay(&run->replay, delay);
}

// The trace shows only the first round.
static bool follow_later_rounds(WitnessRun *run) {
    for (size_t i = run->path->step_count; i < run->timing->step_count; i++) {
        const PathStep *step = path_step_at(run->path, i);
        if ((path_round_starts(run->path, i) && !loop_closes(run)) ||
            !replay_may_go_on(&run->replay, WORK_PER_TRACE_STEP) ||
            !follow_delay(run, run->timing->delays[i]) ||
            (step->move_count &&
             replay_take(&run->replay, step->moves, step->move_count) != BLOCK_NONE))
            return false;
    }
    return loop_closes(run);
}

static bool follow_step(WitnessRun *run, size_t position) {
    const SymbolicPath *path = run->path;
    const PathStep *step = &path->steps[position];
    int64_t delay = run->timing->delays[position];
    if (path->end == PATH_LOOPS && position == path->loop)
        mark_loop(run);
    if (run->query->kind == COMPILED_LEADS_TO && path->end != PATH_FAULTS &&
        position == path->premise) {
        run->watching = true;
        trace_builder_mark_premise(&run->trace.builder);
        if (!replay_finds(&run->replay, run->query, run->query->predicate, true))
            return false;
    }
    if (!follow_delay(run, delay))
        return false;
    trace_builder_delay(&run->trace.builder, rational(delay, run->timing->ticks_per_unit));
    if (!step->move_count)
        return true;
    run->replay.saw_fault = false;
    bool taken = replay_trace_take(&run->trace, step->moves, step->move_count) == BLOCK_NONE;
    if (path->end == PATH_FAULTS && position + 1 == path->step_count)
        return taken || run->replay.saw_fault;
    return taken;
}

// Unless the last step faults, a guard, an invariant or the query must fault in the last state.
static bool meets_fault(WitnessRun *run) {
    Replay *replay = &run->replay;
    const CompiledQuery *query = run->query;
    if (!run->path->steps[run->path->step_count - 1].move_count)
        replay->saw_fault = false;
    replay_deadlocked(replay);
    replay_finds(replay, query, query->predicate, true);
    replay_finds(replay, query, query->consequence, true);
    for (int i = 0; i < query->value_count; i++)
        if (query->values[i].integer)
            replay_call(replay, query->values[i].integer, -1, 0);
    for (int i = 0; i < query->formula_count; i++) {
        replay->deadlocked = query->formulas[i].reads_deadlock && replay_deadlocked(replay);
        if (query->formulas[i].atom)
            replay_call(replay, query->formulas[i].atom, -1, 0);
    }
    return replay->saw_fault;
}

// No single state decides a CTL formula, so only the steps and delays of its path are confirmed.
static bool ends_ctl_path(WitnessRun *run) {
    bool is_stuck = replay_deadlocked(&run->replay);
    if (is_stuck || run->path->ends_deadlocked)
        run->trace.builder.result->trace.ending = "deadlock";
    if (is_stuck)
        replay_trace_deadlock(&run->trace);
    return true;
}

static bool reaches_goal(WitnessRun *run) {
    const CompiledQuery *query = run->query;
    if (query->kind == COMPILED_SUP || query->kind == COMPILED_INF)
        return replay_trace_value(&run->trace, query);
    bool wanted = query->kind != COMPILED_INVARIANTLY && !query_is_control(query);
    if (!replay_finds(&run->replay, query, query->predicate, wanted))
        return false;
    bool deadlocked = query->reads_deadlock && run->replay.deadlocked;
    run->trace.builder.result->trace.ending = deadlocked ? "deadlock"
                                              : wanted   ? "the formula holds here"
                                                         : "the formula is false here";
    if (deadlocked)
        replay_trace_deadlock(&run->trace);
    return true;
}

static bool runs_out_of_time(WitnessRun *run, int32_t time_scale) {
    CheckResult *result = run->trace.builder.result;
    result->trace.runs_out_of_time = true;
    result->trace.ending = result_format(
        result, "time has run out: the consequence did not hold within %.15g of the premise",
        (double)run->query->time_limit / time_scale);
    return ticks_left(run) < 0;
}

static const char *loop_ending(LoopPace pace) {
    switch (pace) {
    case LOOP_IS_INSTANT:
        return "the loop repeats for ever and takes no time";
    case LOOP_IS_ZENO:
        return "the loop repeats for ever, but faster and faster: time does not diverge";
    default:
        return "the loop repeats for ever";
    }
}

// A deadlock of the model is one under any strategy too, but the strategy may stop time before it.
static bool may_end_by_strategy(WitnessRun *run) {
    PathEnd end = run->path->end;
    if (end != PATH_GETS_STUCK && (end != PATH_REACHES || !run->query->reads_deadlock))
        return false;
    return !replay_deadlocked(&run->replay) || watched_wait(run, REPLAY_FOR_EVER) < 0;
}

static bool ends_as_claimed(WitnessRun *run) {
    Trace *trace = &run->trace.builder.result->trace;
    if (run->is_restricted && may_end_by_strategy(run)) {
        trace->ending = run->path->end == PATH_GETS_STUCK ? "the strategy allows no further step"
                        : run->query->kind == COMPILED_POSSIBLY
                            ? "the formula holds here, under the strategy"
                            : "the formula is false here, under the strategy";
        return true;
    }
    switch (run->path->end) {
    case PATH_REACHES:
        if (path_overruns(run))
            return runs_out_of_time(run, run->trace.names->time_scale);
        return run->query->kind == COMPILED_CTL ? ends_ctl_path(run) : reaches_goal(run);
    case PATH_FAULTS:
        trace->ending = run->path->steps[run->path->step_count - 1].move_count
                            ? "the last step faults"
                            : "the fault is in this state";
        return meets_fault(run);
    case PATH_LOOPS:
        trace->ending = loop_ending(run->timing->pace);
        return (!run->query->assumes_nonzeno || run->timing->pace == LOOP_TAKES_TIME) &&
               follow_later_rounds(run);
    case PATH_WAITS:
        trace->ending = "time passes for ever";
        return watched_wait(run, REPLAY_FOR_EVER) == REPLAY_FOR_EVER;
    default:
        trace->ending = "deadlock";
        if (watched_wait(run, REPLAY_FOR_EVER) < 0 || !replay_deadlocked(&run->replay))
            return false;
        replay_trace_deadlock(&run->trace);
        return true;
    }
}

static WitnessOutcome replay_witness(const WitnessRequest *request, const Timing *timing,
                                     CheckResult *result) {
    const CompiledModel *model = request->program->model;
    const SymbolicPath *path = request->path;
    WitnessRun run = {.query = &model->queries[request->query],
                      .path = path,
                      .timing = timing,
                      .is_restricted = request->is_restricted};
    run.watching = ((query_is_liveness(run.query) && run.query->kind != COMPILED_LEADS_TO) ||
                    query_has_game_goal(run.query)) &&
                   path->end != PATH_FAULTS;
    bool holds = replay_start(&run.replay, model, timing->ticks_per_unit, request->monitor);
    bool faults_at_once = !holds && run.replay.saw_fault && path->end == PATH_FAULTS;
    run.trace = replay_trace_start(request->program->names, &run.replay, result);
    for (size_t i = 0; holds && i < path->step_count; i++)
        holds = follow_step(&run, i) &&
                replay_may_go_on(&run.replay, WORK_PER_TRACE_STEP + model->cell_count +
                                                  model->clock_count + model->process_count);
    trace_builder_end_delay(&run.trace.builder);
    replay_trace_final_state(&run.trace);
    holds = faults_at_once || (holds && ends_as_claimed(&run));
    bool gave_up = run.replay.gave_up ||
                   (path->step_count > SHORT_TRACE_STEPS &&
                    !monitor_reserve(request->monitor, path->step_count * TEXT_BYTES_PER_STEP));
    free(run.loop_locations);
    free(run.loop_cells);
    replay_free(&run.replay);
    return gave_up ? WITNESS_TOO_LARGE : holds ? WITNESS_HOLDS : WITNESS_FAILS;
}

// A silent step that is still to come puts a deadlock off until it has been taken.
static bool may_see_deadlock_late(const WitnessRequest *request) {
    const CompiledModel *model = request->program->model;
    for (int i = 0; model->queries[request->query].reads_deadlock && i < model->process_count;
         i++) {
        const CompiledAutomaton *automaton = model->processes[i].automaton;
        for (int edge = 0; edge < automaton->edge_count; edge++)
            if (automaton->edges[edge].flags & COMPILED_SILENT)
                return true;
    }
    return false;
}

static bool rests_on_zeno_path(const WitnessRequest *request, const Timing *timing) {
    return request->path->end == PATH_LOOPS && timing->pace != LOOP_TAKES_TIME &&
           !request->is_restricted &&
           query_is_liveness(&request->program->model->queries[request->query]);
}

WitnessOutcome witness_build_trace(const WitnessRequest *request, CheckResult *result) {
    assert(request->query >= 0 && request->query < request->program->model->query_count);
    Timing timing; // the path may also use the spare clock
    TimingOutcome timed =
        timing_solve(request->path, request->program->model->clock_count + 1,
                     (TimingOptions){request->fastest, request->monitor, &(Tally){0}}, &timing);
    if (timed != TIMING_FOUND)
        return timed == TIMING_TOO_LARGE ? WITNESS_TOO_LARGE : WITNESS_FAILS;
    WitnessOutcome outcome = replay_witness(request, &timing, result);
    if (outcome == WITNESS_HOLDS && request->check &&
        !request->check(request->data, request->query, request->path, &timing))
        outcome = WITNESS_FAILS;
    if (outcome != WITNESS_HOLDS)
        result->trace = (Trace){0};
    else if (request->fastest && request->path->end == PATH_REACHES &&
             may_see_deadlock_late(request))
        RESULT_PUSH(result, result->notes,
                    "with these deadlines a deadlock is seen only after the last wait in it; the "
                    "same question 'on regions' gives the fastest run");
    else if (request->fastest && timing.approaches && request->path->end == PATH_REACHES)
        RESULT_PUSH(result, result->notes,
                    "no run is the fastest: strict bounds leave room for one a little faster");
    if (outcome == WITNESS_HOLDS && rests_on_zeno_path(request, &timing))
        RESULT_PUSH(result, result->notes,
                    timing.pace == LOOP_IS_INSTANT
                        ? "this rests on a loop that takes no time; 'assume nonzeno' after the "
                          "formula leaves such paths out"
                        : "this rests on a loop in which time does not diverge; 'assume nonzeno' "
                          "after the formula leaves such paths out");
    free(timing.delays);
    return outcome;
}
