// What is worked out once for all runs: above all, who must be woken by what.
#include "backends/checker/runtime/stochastic/run_state.h"
#include "backends/checker/runtime/text.h"

#include <stdlib.h>

typedef enum IndexKind { INDEX_OF_CELLS, INDEX_OF_CLOCKS, INDEX_OF_CHANNELS } IndexKind;

static const IndexRange *watched_ranges(const RunPlan *plan, int watcher, IndexKind kind,
                                        int *count) {
    bool is_query = watcher == plan->process_count;
    const RunProcess *process = is_query ? NULL : &plan->model->processes[watcher];
    const Footprint *reads = is_query ? &plan->query->reads : &process->reads;
    if (kind == INDEX_OF_CHANNELS) {
        *count = is_query ? 0 : process->channel_ranges;
        return is_query ? NULL : process->channels;
    }
    *count = kind == INDEX_OF_CELLS ? reads->cell_ranges : reads->clock_ranges;
    return kind == INDEX_OF_CELLS ? reads->cells : reads->clocks;
}

// A counting sort, which leaves each item's processes in the order of the system line.
static ProcessIndex index_watchers(const RunPlan *plan, IndexKind kind, int item_count) {
    size_t items = (size_t)item_count;
    ProcessIndex index = {checked_array(items + 3, sizeof(size_t)), NULL};
    for (int placing = 0; placing < 2; placing++) {
        for (int watcher = 0; watcher <= plan->process_count; watcher++) {
            int count = 0;
            const IndexRange *ranges = watched_ranges(plan, watcher, kind, &count);
            for (int range = 0; range < count; range++)
                for (int item = ranges[range].first; item < ranges[range].end; item++) {
                    if (placing)
                        index.processes[index.first[item + 1]++] = watcher;
                    else
                        index.first[item + 2]++;
                }
        }
        for (size_t item = 2; !placing && item < items + 2; item++)
            index.first[item] += index.first[item - 1];
        if (!placing)
            index.processes = checked_array(index.first[items + 1] + 1, sizeof(int));
    }
    return index;
}

static size_t cells_in_footprint(const Footprint *footprint) {
    size_t count = 0;
    for (int range = 0; range < footprint->cell_ranges; range++)
        count += (size_t)(footprint->cells[range].end - footprint->cells[range].first);
    return count;
}

// A hundredth of the user's unit, but at least a thousand steps in a run of bounded time.
static double integration_step(const RunModel *model, const RunPath *path) {
    double step = 0.01 * model->time_scale;
    return path->limit_kind == RUN_FOR_TIME && path->limit > 0 ? fmin(step, path->limit / 1000)
                                                               : step;
}

RunPlan *run_plan_new(const RunModel *model, const RunQuery *query, const RunPath *path,
                      uint64_t key) {
    const CompiledModel *base = model->base;
    RunPlan *plan = checked_array(1, sizeof *plan);
    *plan = (RunPlan){.model = model,
                      .query = query,
                      .path = path,
                      .key = key,
                      .process_count = base->process_count};
    plan->cell_watchers = index_watchers(plan, INDEX_OF_CELLS, base->cell_count);
    plan->clock_watchers = index_watchers(plan, INDEX_OF_CLOCKS, base->clock_count);
    plan->receivers = index_watchers(plan, INDEX_OF_CHANNELS, base->channel_count);
    plan->location_watched = checked_array((size_t)base->process_count, sizeof(bool));
    for (int range = 0; range < query->process_ranges; range++)
        for (int process = query->processes[range].first; process < query->processes[range].end;
             process++)
            plan->location_watched[process] = true;
    plan->continuous = checked_array((size_t)base->process_count, sizeof(int));
    plan->most_written = cells_in_footprint(&model->hook_writes);
    for (int process = 0; process < base->process_count; process++) {
        plan->most_written += cells_in_footprint(&model->processes[process].writes);
        if (model->processes[process].continuous)
            plan->continuous[plan->continuous_count++] = process;
    }
    if (plan->continuous_count || query->continuous)
        plan->tick = integration_step(model, path);
    ziggurat_build(&plan->ziggurat);
    return plan;
}

void run_plan_free(RunPlan *plan) {
    ProcessIndex *indices[] = {&plan->cell_watchers, &plan->clock_watchers, &plan->receivers};
    for (size_t i = 0; i < sizeof indices / sizeof *indices; i++) {
        free(indices[i]->first);
        free(indices[i]->processes);
    }
    free(plan->location_watched);
    free(plan->continuous);
    free(plan);
}

bool run_plan_has_values(const RunPlan *plan) {
    return plan->query->value_count > 0;
}

double run_plan_tick(const RunPlan *plan) {
    return plan->tick;
}

// Arrays are carved from one allocation with a margin at each end, so that threads share no cache
// line. Called first with no memory, to find the size.
typedef struct Carver {
    char *memory;
    size_t used;
} Carver;

enum { CARVER_MARGIN = 128 };

static void *carve_array(Carver *carver, size_t count, size_t size) {
    void *array = carver->memory ? carver->memory + carver->used : NULL;
    carver->used += (count * size + 7) / 8 * 8;
    return array;
}

static void carve_run(Carver *carver, Run *run) {
    const CompiledModel *base = run->plan->model->base;
    size_t processes = (size_t)base->process_count, clocks = (size_t)base->clock_count;
    size_t state_start = carver->used;
    run->state = run->clocks = carve_array(carver, clocks, sizeof(RunClock));
    run->racers = carve_array(carver, processes + 1, sizeof(Racer));
    run->cells = carve_array(carver, (size_t)base->cell_count, sizeof(int));
    run->locations = carve_array(carver, processes, sizeof(int));
    run->rate_setters = carve_array(carver, clocks, sizeof(int));
    run->state_size = carver->used - state_start;
    run->first_state = carve_array(carver, run->state_size, 1);
    run->first_windows = carve_array(carver, processes, sizeof(Window));
    run->agenda = carve_array(carver, 2 * processes, sizeof(Appointment));
    for (int list = 0; list < DUE_LISTS; list++)
        run->due[list].items = carve_array(carver, processes, sizeof(int));
    run->stale.items = carve_array(carver, processes, sizeof(int));
    run->restless.items = carve_array(carver, processes, sizeof(int));
    run->wanted_rates = carve_array(carver, clocks, sizeof(double));
    run->slope_sums = carve_array(carver, clocks, sizeof(double));
    run->values = carve_array(carver, (size_t)run->plan->query->value_count, sizeof(double));
    run->moves = carve_array(carver, processes + 1, sizeof(RunMove));
    run->sources = carve_array(carver, processes, sizeof(int));
    run->saved_cells = carve_array(carver, run->plan->most_written, sizeof(int));
}

Run *run_new(const RunPlan *plan, RunObserver observer) {
    Run shape = {.plan = plan,
                 .processes = plan->model->processes,
                 .compiled = plan->model->base->processes,
                 .observer = observer,
                 .stream.ziggurat = &plan->ziggurat};
    Carver carver = {NULL, CARVER_MARGIN + sizeof shape};
    carve_run(&carver, &shape);
    carver = (Carver){checked_array(carver.used + CARVER_MARGIN, 1), CARVER_MARGIN};
    Run *run = carve_array(&carver, 1, sizeof *run);
    *run = shape;
    carve_run(&carver, run);
    run_install_hooks(run);
    run_prepare_first_state(run);
    return run;
}

void run_free(Run *run) {
    free(run->choices);
    free(run->clock_changes);
    free((char *)run - CARVER_MARGIN);
}
