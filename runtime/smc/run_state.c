#include "runtime/smc/run_state.h"

#include "support/base/memory.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

// A run's memory has a margin at each end, so that threads share no cache line.
enum { RUN_LINE = 64, RUN_MARGIN = 2 * RUN_LINE };
enum { EVENTS_BETWEEN_POLLS = 4096, STATE_BYTES_PER_EVENT = 4096 };

static void *run_allocate(size_t size) {
    return (char *)checked_array(RUN_MARGIN + size + RUN_MARGIN, 1) + RUN_MARGIN;
}

static void run_release(void *memory) {
    if (memory)
        free((char *)memory - RUN_MARGIN);
}

void *run_grow_array(void *items, size_t *capacity, size_t size) {
    *capacity = 2 * *capacity + 16;
    char *block = items ? (char *)items - RUN_MARGIN : NULL;
    return (char *)checked_resize(block, RUN_MARGIN + *capacity * size + RUN_MARGIN, 1) +
           RUN_MARGIN;
}

// A bump allocator for the arrays of a run. It is first used with no memory, to find the size.
typedef struct Carver {
    char *memory;
    size_t used;
} Carver;

static void *carve_array(Carver *carver, size_t count, size_t size) {
    void *array = carver->memory ? carver->memory + carver->used : NULL;
    carver->used += (count * size + 7) / 8 * 8;
    return array;
}

// Aligns to a cache line. Each run starts with a copy of the state, which is slow to read back if
// it straddles lines.
static void carve_up_to_line(Carver *carver) {
    carver->used +=
        carver->memory ? -(uintptr_t)(carver->memory + carver->used) % RUN_LINE : RUN_LINE;
}

static EventQueue carve_event_queue(Carver *carver, size_t count) {
    EventQueue event_queue = {.count = count};
    event_queue.instants = carve_array(carver, 2 * count, sizeof(EventInstant));
    event_queue.processes = carve_array(carver, 2 * count, sizeof(int));
    for (size_t process = 0; carver->memory && process < count; process++)
        event_queue.processes[count + process] = (int)process;
    return event_queue;
}

static void carve_run(Carver *carver, Run *run) {
    const CompiledModel *base = run->plan->model->base;
    size_t processes = (size_t)base->process_count, clocks = (size_t)base->clock_count;
    carve_up_to_line(carver);
    size_t state_start = carver->used;
    // A strategy may read the time since the start, as a clock after the model's.
    run->state = run->clocks =
        carve_array(carver, clocks + (run->plan->strategy != NULL), sizeof(RunClock));
    run->process_states = carve_array(carver, processes + 1, sizeof(ProcessState));
    run->cells = carve_array(carver, (size_t)base->cell_count, sizeof(int));
    run->old_cells = carve_array(carver, (size_t)base->cell_count, sizeof(int));
    run->locations = carve_array(carver, processes, sizeof(int));
    carve_up_to_line(carver);
    run->state_size = carver->used - state_start;
    run->first_state = carve_array(carver, run->state_size, 1);
    run->first_delays = carve_array(carver, processes, sizeof(DelayDistribution));
    run->event_queue = carve_event_queue(carver, processes);
    for (int list = 0; list < DUE_LISTS; list++)
        run->due[list].items = carve_array(carver, processes, sizeof(ProcessState *));
    run->stale.items = carve_array(carver, processes, sizeof(ProcessState *));
    run->recheck.items = carve_array(carver, processes, sizeof(ProcessState *));
    run->has_rate = carve_array(carver, clocks, sizeof(bool));
    run->group_updates = carve_array(carver, processes, sizeof(uint64_t));
    run->wanted_rates = carve_array(carver, clocks, sizeof(double));
    run->slope_sums = carve_array(carver, clocks, sizeof(double));
    run->values = carve_array(carver, (size_t)run->plan->query->value_count, sizeof(double));
    run->moves = carve_array(carver, processes + 1, sizeof(RunMove));
    run->cell_changes = carve_array(carver, (size_t)base->cell_count, sizeof(CellChange));
}

Run *run_state_new(const RunPlan *plan, RunObserver observer) {
    Run shape = {.plan = plan,
                 .process_count = plan->model->base->process_count,
                 .is_plain = plan->path->limit_kind == RUN_FOR_TIME && plan->tick == 0 &&
                             !plan->query->clocks.count && !observer.record && !plan->strategy &&
                             !plan->path->formula && !plan->model->has_random_start,
                 .mitl = plan->path->formula ? mitl_new(plan->path) : NULL,
                 .observer = observer,
                 .next_observation.time = INFINITY,
                 .events_until_poll = 1,
                 .stream.ziggurat = &plan->ziggurat};
    Carver carver = {NULL, sizeof shape};
    carve_run(&carver, &shape);
    carver = (Carver){run_allocate(carver.used), 0};
    Run *run = carve_array(&carver, 1, sizeof *run);
    *run = shape;
    carve_run(&carver, run);
    run->process_states -= THE_QUERY;
    return run;
}

void run_state_free(Run *run) {
    mitl_free(run->mitl);
    run_release(run->choices);
    run_release(run->clock_changes);
    run_release(run);
}

void run_fail(Run *run, RunEnd end, const ProcessState *process_state) {
    assert(end != RUN_ENDED);
    if (run_failed(run))
        return;
    run->outcome = (RunOutcome){
        .end = end,
        .fault = run->frame.base.fault,
        .process = process_state->number,
        .location = process_state->number == THE_QUERY ? 0 : run->locations[process_state->number],
        .time = run->now};
}

// An event may cost as much as copying the state or updating every process.
bool run_poll(void *data) {
    Run *run = data;
    size_t cost = 1 + (size_t)run->plan->continuous_count + run->state_size / STATE_BYTES_PER_EVENT;
    run->events_until_poll = (unsigned)(1 + EVENTS_BETWEEN_POLLS / cost);
    if (run->outcome.end != RUN_STOPPED && run->observer.should_stop &&
        run->observer.should_stop(run->observer.data))
        run_fail(run, RUN_STOPPED, run_query(run));
    if (run_failed(run))
        return false;
    run->choices_since_poll = 0;
    return true;
}
