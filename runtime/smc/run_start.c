#include "runtime/smc/run_start.h"

#include "runtime/smc/run_clocks.h"
#include "runtime/smc/run_race.h"
#include "runtime/smc/run_rates.h"
#include "runtime/smc/run_strategy.h"

#include <assert.h>
#include <string.h>

// Returns whether the query is sure to be undecided in the initial state, so that no run needs to
// evaluate it there.
static bool run_starts_undecided(Run *run) {
    const RunQuery *query = run->plan->query;
    const RunPath *path = run->plan->path;
    if (query->value_count || query->continuous || query->clocks.count || run->mitl ||
        run->plan->model->has_random_start)
        return false;
    return run_holds(run, path->goal, run_query(run), 0) == path->always &&
           run_holds(run, path->holding, run_query(run), 0);
}

static void run_place_process_states(Run *run) {
    const RunModel *model = run->plan->model;
    *run_query(run) = (ProcessState){.number = THE_QUERY, .location_bit = 1};
    for (int process = 0; process < run->process_count; process++) {
        ProcessState *process_state = &run->process_states[process];
        *process_state = (ProcessState){.process = &model->processes[process],
                                        .self = &model->base->processes[process],
                                        .number = process};
        run_set_location(run, process_state, process_state->process->initial);
        run->first_committed += process_state->location->urgency == COMPILED_COMMITTED;
        run_mark_stale(run, process_state);
    }
    Footprint read = run->plan->query->processes;
    for (int i = 0; i < read.count; i++)
        for (int process = read.ranges[i].first; process < read.ranges[i].end; process++)
            run->process_states[process].read_by_query = true;
}

static void run_check_first_invariants(Run *run) {
    for (const ProcessState *process_state = run->process_states;
         process_state < run->process_states + run->process_count; process_state++)
        if (!run_holds(run, process_state->location->invariant, process_state, 0))
            run_fail(run, RUN_BAD_START, process_state);
}

void run_draw_first_values(Run *run) {
    const RunModel *model = run->plan->model;
    run_evaluate_now(run);
    run->clock_change_count = 0;
    run_holds(run, model->draw_first_values, run_query(run), 0);
    for (int process = 0; process < run->process_count && !run_failed(run); process++)
        run_holds(run, model->processes[process].draw_first_values, &run->process_states[process],
                  0);
    memcpy(run->old_cells, run->cells, (size_t)model->base->cell_count * sizeof *run->cells);
    run_check_first_invariants(run);
}

void run_prepare_first_state(Run *run) {
    assert(run->frame.test);
    const CompiledModel *base = run->plan->model->base;
    const double *first_clocks = run->plan->model->first_clocks;
    for (int cell = 0; cell < base->cell_count; cell++)
        run->cells[cell] = run->old_cells[cell] = base->cells[cell].initial;
    for (int clock = 1; clock < base->clock_count; clock++)
        run->clocks[clock] = (RunClock){first_clocks ? first_clocks[clock] : 0, 0, 1};
    run_place_process_states(run);
    if (!run->plan->model->has_random_start) {
        run_check_first_invariants(run);
        run_update_rates(run);
    }
    if (run->plan->strategy) {
        run->clocks[base->clock_count] = (RunClock){0, 0, 1};
        run_strategy_enter(run);
    }
    run_find_first_delays(run);
    run_query(run)->stale = !run_starts_undecided(run);
    run->first_outcome = run->outcome;
    run->first_outcome.extreme = run->plan->query->kind == RUN_MAXIMUM ? -INFINITY : INFINITY;
    memcpy(run->first_state, run->state, run->state_size);
}
