#include "driver/jobs/xtr/write.h"

#include "support/diag.h"

#include <inttypes.h>
#include <stdlib.h>

static PlainBound bound_through(const NumberedRun *run, PlainZone zone, size_t clock, size_t middle,
                                size_t minus) {
    PlainBound first = numbered_bound(run, zone, clock, middle);
    PlainBound second = numbered_bound(run, zone, middle, minus);
    if (first == PLAIN_UNBOUNDED || second == PLAIN_UNBOUNDED)
        return PLAIN_UNBOUNDED;
    return 2 * (numbered_bound_value(first) + numbered_bound_value(second)) + (first & second & 1);
}

static bool differ_by_a_constant(const NumberedRun *run, PlainZone zone, size_t one, size_t other) {
    return bound_through(run, zone, one, other, one) == PLAIN_AT_MOST_ZERO;
}

static bool is_implied(const NumberedRun *run, PlainZone zone, const size_t *leader, size_t clock,
                       size_t minus) {
    for (size_t middle = 0; middle < run->model->clocks.count; middle++)
        if (leader[middle] == middle && middle != clock && middle != minus &&
            bound_through(run, zone, clock, middle, minus) <=
                numbered_bound(run, zone, clock, minus))
            return true;
    return false;
}

// The minimal constraint system of Larsen, Larsson, Pettersson and Yi (1997). Clocks that differ by
// constants form a class, which one cycle describes, and its first clock stands for it.
static void write_zone(const NumberedRun *run, PlainZone zone, Buffer *out) {
    size_t count = run->model->clocks.count;
    size_t *leader = checked_array(2 * count, sizeof *leader), *next = leader + count;
    for (size_t clock = 0; clock < count; clock++) {
        while (!differ_by_a_constant(run, zone, leader[clock], clock))
            leader[clock]++;
        size_t last = leader[clock];
        while (last != clock && next[last] != leader[clock])
            last = next[last];
        next[last] = clock;
        next[clock] = leader[clock];
    }
    for (size_t clock = 0; clock < count; clock++)
        for (size_t minus = 0; minus < count; minus++) {
            PlainBound bound = numbered_bound(run, zone, clock, minus);
            if (clock == minus || bound == PLAIN_UNBOUNDED)
                continue;
            if (next[clock] == minus || (leader[clock] == clock && leader[minus] == minus &&
                                         !is_implied(run, zone, leader, clock, minus)))
                buffer_printf(out, "%zu %zu %" PRId64 "\n.\n", clock, minus, bound ^ 1);
        }
    free(leader);
}

static void write_state(const NumberedRun *run, const RunStay *stay, Buffer *out) {
    for (size_t i = 0; i < run->model->system->process_count; i++)
        buffer_printf(out, "%" PRId32 " ", stay->entered.state.locations[i]);
    buffer_puts(out, "\n.\n");
    write_zone(run, stay->delayed_zone, out);
    buffer_puts(out, ".\n");
    FOR_EACH (size_t, cell, run->model->cells)
        buffer_printf(out, "%" PRId32 " ", stay->entered.state.cells[cell]);
    buffer_puts(out, "\n.\n");
}

static void write_move(const NumberedModel *model, const Move *move, Buffer *out) {
    size_t numbers[2], process = move->process->index;
    size_t count = numbered_transitions_of(model, move, numbers);
    const NumberedTransition *entry = &model->templates[process]->transitions.items[numbers[0]];
    size_t own = entry->edge->selects.count;
    if (count == 2) {
        buffer_printf(out, "%zu %zu", process, numbers[1]);
        for (size_t i = own; i < move_select_count(move); i++)
            buffer_printf(out, " %" PRId32, move->selected[i]);
        buffer_puts(out, " ; ");
    }
    buffer_printf(out, "%zu %zu", process, numbers[0]);
    for (size_t i = 0; i < own; i++)
        if (!entry->fixed[i])
            buffer_printf(out, " %" PRId32, move->selected[i]);
    buffer_puts(out, " ; ");
}

void xtr_write(const NumberedRun *run, Buffer *out) {
    write_state(run, &run->stays.items[0], out);
    for (const RunStay *stay = run->stays.items; stay->step.count; stay++) {
        write_state(run, stay + 1, out);
        for (const Move *move = stay->step.moves; move < stay->step.moves + stay->step.count;
             move++)
            write_move(run->model, move, out);
        buffer_puts(out, ".\n");
    }
    buffer_puts(out, ".\n");
}

bool job_write_xtr(const Job *job, const Trace *trace, Budget *budget, Buffer *out) {
    NumberedModel model = {0};
    NumberedRun run = {0};
    const char *problem = numbered_model_load(&model, job, numbering_for_uppaal(job))
                              ? numbered_run_fit(&run, &model, trace, true, budget)
                              : numbered_model_problem(&model);
    bool fits = run.model && !problem;
    if (fits)
        xtr_write(&run, out);
    else
        diag_refuse(job->context, (Span){0}, "the trace cannot be written for UPPAAL: %s", problem);
    arena_free(&run.arena);
    context_free(&model.context);
    return fits;
}
