// Choosing a step at the present instant, and taking it.
#include "backends/checker/runtime/stochastic/run_state.h"
#include "backends/checker/runtime/text.h"

// Keeps one of the moves offered to it, each with the same chance.
typedef struct MovePicker {
    RunMove move;
    int offered;
    bool only_counts; // draws no number, and one move is enough
} MovePicker;

static void run_offer_receptions(Run *run, int process, int channel, MovePicker *picker) {
    const RunLocation *location = run_location(run, process);
    for (int i = location->racing_count; i < location->edge_count; i++) {
        const RunEdge *edge = &location->edges[i];
        for (int selection = 0, count = run_selections(run, edge, process); selection < count;
             selection++) {
            if (!run_holds(run, edge->guard, process, selection) ||
                run_call(run, edge->channel, process, selection) != channel)
                continue;
            picker->offered++;
            if (picker->only_counts)
                return;
            if (stream_below(&run->stream, picker->offered) == 0)
                picker->move = (RunMove){process, edge, selection};
        }
    }
}

bool run_has_partner(Run *run, RunMove sender) {
    const ProcessIndex *receivers = &run->plan->receivers;
    int channel = run_call(run, sender.edge->channel, sender.process, sender.selection);
    MovePicker picker = {.only_counts = true};
    for (size_t i = receivers->first[channel]; i < receivers->first[channel + 1] && !picker.offered;
         i++)
        if (receivers->processes[i] != sender.process)
            run_offer_receptions(run, receivers->processes[i], channel, &picker);
    return picker.offered;
}

// Whether a step is allowed for having this process in it.
static bool run_licenses(const Run *run, int process, bool to_unstick) {
    if (run->committed && run_location(run, process)->urgency != COMPILED_COMMITTED)
        return false;
    return !to_unstick || run->racers[process].list == DUE_STUCK;
}

// Fills `run->moves` with the sender and its receivers. Returns their number, or 0 for no step.
static inline int run_gather_moves(Run *run, RunMove first, bool to_unstick) {
    run->moves[0] = first;
    bool licensed = run_licenses(run, first.process, to_unstick);
    if (first.edge->sync == COMPILED_INTERNAL)
        return licensed;
    const ProcessIndex *receivers = &run->plan->receivers;
    int channel = run_call(run, first.edge->channel, first.process, first.selection), count = 1;
    MovePicker picker = {0};
    for (size_t i = receivers->first[channel]; i < receivers->first[channel + 1]; i++) {
        int process = receivers->processes[i];
        if (process == first.process ||
            (first.edge->binary && !licensed && !run_licenses(run, process, to_unstick)))
            continue;
        run_offer_receptions(run, process, channel, &picker);
        if (!first.edge->binary && picker.offered) {
            licensed = licensed || run_licenses(run, process, to_unstick);
            run->moves[count++] = picker.move;
            picker.offered = 0;
        }
    }
    if (!first.edge->binary)
        return licensed ? count : 0;
    run->moves[1] = picker.move;
    return picker.offered ? 2 : 0;
}

// In proportion to the weights, in one pass. Sets `*selection` to the one its functions take.
static const RunBranch *run_pick_branch(Run *run, RunMove move, int *selection) {
    const RunEdge *edge = move.edge;
    const RunBranch *picked = edge->branches;
    double total = 0;
    for (const RunBranch *branch = edge->branches; branch < edge->branches + edge->branch_count;
         branch++) {
        for (int own = 0; own < branch->selections; own++) {
            int joined = move.selection * branch->selections + own;
            run_call(run, branch->weight, move.process, joined);
            double weight = run->frame.real;
            total += weight >= 0 ? weight : NAN;
            if (weight > 0 && (weight == total || stream_uniform(&run->stream) * total < weight)) {
                picked = branch;
                *selection = joined;
            }
        }
    }
    if (!(total > 0 && total < INFINITY) && !run_failed(run)) {
        run_fail(run, RUN_BAD_WEIGHTS, move.process);
        run->outcome.edge = edge;
    }
    return picked;
}

static void run_set_location(Run *run, int process, int location) {
    run->committed -= run_location(run, process)->urgency == COMPILED_COMMITTED;
    run->locations[process] = location;
    run->racers[process].location = &run->processes[process].locations[location];
    run->committed += run_location(run, process)->urgency == COMPILED_COMMITTED;
}

static inline void run_apply_move(Run *run, RunMove move) {
    const RunBranch *branch = move.edge->branches;
    int selection = 0;
    if (branch->weight)
        branch = run_pick_branch(run, move, &selection);
    if (move.edge->update)
        run_call(run, move.edge->update, move.process, move.selection);
    if (branch->update && !run_failed(run))
        run_call(run, branch->update, move.process, selection);
    run_set_location(run, move.process, branch->target);
}

typedef enum CellTask { CELLS_SAVE, CELLS_WAKE_WATCHERS, CELLS_RESTORE } CellTask;

// Goes through all the cells that the moves may write, beside their saved values.
__attribute__((always_inline)) static inline void run_for_written_cells(Run *run, int count,
                                                                        CellTask task) {
    int *saved = run->saved_cells, *cells = run->cells;
    for (int move = 0; move <= count; move++) {
        const Footprint *writes = move < count ? &run->processes[run->moves[move].process].writes
                                               : &run->plan->model->hook_writes;
        for (int range = 0; range < writes->cell_ranges; range++) {
            for (int cell = writes->cells[range].first, end = writes->cells[range].end; cell < end;
                 cell++, saved++) {
                if (task == CELLS_SAVE)
                    *saved = cells[cell];
                else if (task == CELLS_RESTORE)
                    cells[cell] = *saved;
                else if (*saved != cells[cell])
                    run_wake_watchers(run, &run->plan->cell_watchers, cell);
            }
        }
    }
}

static void run_undo(Run *run, int count) {
    run_for_written_cells(run, count, CELLS_RESTORE);
    for (int move = 0; move < count; move++)
        run_set_location(run, run->moves[move].process, run->sources[move]);
    for (size_t i = run->clock_change_count; i-- > 0;)
        run->clocks[run->clock_changes[i].clock] = run->clock_changes[i].before;
    while (run->stale.count)
        run->racers[run->stale.items[--run->stale.count]].stale = false;
}

// Leaves the processes that it affects marked stale. False, with nothing changed, if it would
// break an invariant.
__attribute__((always_inline)) static inline bool run_apply_moves(Run *run, int count) {
    const RunPlan *plan = run->plan;
    const CompiledModel *base = plan->model->base;
    run_for_written_cells(run, count, CELLS_SAVE);
    run->clock_change_count = 0;
    if (base->before_update)
        run_call(run, base->before_update, -1, 0);
    for (int move = 0; move < count && !run_failed(run); move++) {
        int process = run->moves[move].process;
        run->sources[move] = run->locations[process];
        run_apply_move(run, run->moves[move]);
        run_mark_stale(run, process);
        run->racers[plan->process_count].stale |= plan->location_watched[process];
    }
    if (base->after_update && !run_failed(run))
        run_call(run, base->after_update, -1, 0);
    run_for_written_cells(run, count, CELLS_WAKE_WATCHERS);
    for (size_t i = 0; i < run->clock_change_count; i++)
        run_wake_watchers(run, &plan->clock_watchers, run->clock_changes[i].clock);
    for (int i = 0; i < run->stale.count && !run_failed(run); i++) {
        int process = run->stale.items[i];
        if (!run_holds(run, run_location(run, process)->invariant, process, 0) &&
            !run_failed(run)) {
            run_undo(run, count);
            return false;
        }
    }
    return true;
}

static int run_list_choices(Run *run, int process) {
    const RunLocation *location = run_location(run, process);
    size_t count = 0;
    for (const RunEdge *edge = location->edges; edge < location->edges + location->racing_count;
         edge++) {
        for (int selection = 0, end = run_selections(run, edge, process); selection < end;
             selection++) {
            if (!run_holds(run, edge->guard, process, selection))
                continue;
            if (count == run->choice_capacity) {
                run->choice_capacity = 2 * count + 16;
                run->choices = checked_resize(run->choices, run->choice_capacity, sizeof(RunMove));
            }
            run->choices[count++] = (RunMove){process, edge, selection};
        }
    }
    return (int)count;
}

bool run_take_step(Run *run, int process, bool to_unstick) {
    run_probe(run, (Moment){run->now, false});
    // The commonest case needs no list of choices.
    const RunLocation *location = run_location(run, process);
    const RunEdge *only = location->edges;
    if (location->racing_count == 1 && only->selections == 1 && !only->count_selections &&
        only->sync == COMPILED_INTERNAL) {
        run->moves[0] = (RunMove){process, only, 0};
        return run_licenses(run, process, to_unstick) && run_holds(run, only->guard, process, 0) &&
               run_apply_moves(run, 1);
    }
    for (int left = run_list_choices(run, process); left > 0 && !run_failed(run); left--) {
        RunMove *choice = &run->choices[stream_below(&run->stream, left)];
        int count = run_gather_moves(run, *choice, to_unstick);
        if (count && !run_failed(run) && run_apply_moves(run, count))
            return true;
        *choice = run->choices[left - 1];
    }
    return false;
}
