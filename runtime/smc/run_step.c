#include "runtime/smc/run_step.h"

#include "runtime/smc/run_clocks.h"
#include "runtime/smc/run_strategy.h"

#include <assert.h>
#include <string.h>

enum { CELL_BLOCK = 16, CHOICES_PER_MEGABYTE = (1 << 20) / sizeof(RunMove) };

// Picks one of a sequence of moves uniformly, by reservoir sampling.
typedef struct MovePicker {
    RunMove *move;
    int candidates;
    bool only_counts; // no number is drawn, and the first candidate ends the search
} MovePicker;

static void run_sample_receiving_edge(Run *run, ProcessState *process_state, int channel,
                                      MovePicker *picker) {
    const RunLocation *location = process_state->location;
    for (int i = location->racing_count; i < location->edge_count; i++) {
        const RunEdge *edge = &location->edges[i];
        for (int selection = 0, count = run_selections(run, edge, process_state); selection < count;
             selection++) {
            if (!run_holds(run, edge->guard, process_state, selection) ||
                run_call(run, edge->channel, process_state, selection) != channel)
                continue;
            picker->candidates++;
            run->may_differ |= picker->candidates > 1;
            if (picker->only_counts)
                return;
            if (stream_below(&run->stream, picker->candidates) == 0)
                *picker->move = (RunMove){process_state, edge, selection, 0};
        }
    }
}

// Returns the process if it is not the sender and its location may receive on the channel, and NULL
// otherwise.
static inline ProcessState *run_possible_receiver(const Run *run, const Dependent *receiver,
                                                  const ProcessState *sender) {
    ProcessState *process_state = &run->process_states[receiver->process];
    return (receiver->locations & process_state->location_bit) && process_state != sender
               ? process_state
               : NULL;
}

bool run_has_partner(Run *run, RunMove sender) {
    assert(sender.edge->sync != COMPILED_INTERNAL);
    int channel = run_call(run, sender.edge->channel, sender.process_state, sender.selection);
    Dependents receivers = run->plan->receivers.by_item[channel];
    MovePicker picker = {.only_counts = true};
    for (const Dependent *receiver = receivers.first;
         receiver < receivers.end && !picker.candidates; receiver++) {
        ProcessState *process_state = run_possible_receiver(run, receiver, sender.process_state);
        if (process_state)
            run_sample_receiving_edge(run, process_state, channel, &picker);
    }
    return picker.candidates;
}

// Returns whether the part of this process permits a step. While some process is committed, a step
// must move a committed one.
static inline bool run_permits_step(const Run *run, const ProcessState *process_state,
                                    bool only_for_blocked) {
    if (run->committed && process_state->location->urgency != COMPILED_COMMITTED)
        return false;
    return !only_for_blocked || process_state->list == DUE_BLOCKED;
}

// Fills `run->moves` with the sender and its receivers. Returns their number, or 0 for no step.
static inline int run_gather_moves(Run *run, const RunMove *first, bool only_for_blocked) {
    run->moves[0] = (RunMove){first->process_state, first->edge, first->selection, 0};
    bool permitted = run_permits_step(run, first->process_state, only_for_blocked),
         binary = first->edge->binary;
    if (first->edge->sync == COMPILED_INTERNAL)
        return permitted;
    int channel = run_call(run, first->edge->channel, first->process_state, first->selection),
        count = 1;
    Dependents receivers = run->plan->receivers.by_item[channel];
    MovePicker picker = {.move = &run->moves[1]};
    for (const Dependent *receiver = receivers.first; receiver < receivers.end; receiver++) {
        ProcessState *process_state = run_possible_receiver(run, receiver, first->process_state);
        if (!process_state ||
            (binary && !permitted && !run_permits_step(run, process_state, only_for_blocked)))
            continue;
        run_sample_receiving_edge(run, process_state, channel, &picker);
        if (!binary && picker.candidates) {
            permitted = permitted || run_permits_step(run, process_state, only_for_blocked);
            picker = (MovePicker){.move = &run->moves[++count]};
        }
    }
    if (binary)
        return picker.candidates ? 2 : 0;
    return permitted ? count : 0;
}

// Draws the receivers again until the strategy allows the step, so that the allowed ones stay
// equally likely.
__attribute__((noinline)) static int run_gather_allowed_moves(Run *run, const RunMove *first,
                                                              bool only_for_blocked) {
    enum { MOST_DRAWS = 100000 };
    run->may_differ = true;
    if (!run_strategy_allows(run, first, 1, false))
        return 0;
    for (int draws = 0; draws < MOST_DRAWS && !run_failed(run); draws++) {
        int count = run_gather_moves(run, first, only_for_blocked);
        if (!count || run_strategy_allows(run, run->moves, count, true))
            return count;
    }
    return 0;
}

// Picks a branch in proportion to the weights, by weighted reservoir sampling. Sets `*selection` to
// the one that the branch's functions take.
static const RunBranch *run_pick_branch(Run *run, RunMove move, int *selection) {
    const RunEdge *edge = move.edge;
    const RunBranch *picked = edge->branches;
    double total = 0;
    run->may_differ = true;
    for (const RunBranch *branch = edge->branches; branch < edge->branches + edge->branch_count;
         branch++) {
        for (int own = 0, count = run_count_choices(run, branch->selections); own < count; own++) {
            int joined = move.selection * branch->selections + own;
            run_call(run, branch->weight, move.process_state, joined);
            double weight = run->frame.real;
            total += weight >= 0 ? weight : NAN;
            if (weight > 0 && (weight == total || stream_uniform(&run->stream) * total < weight)) {
                picked = branch;
                *selection = joined;
            }
        }
    }
    if (!(total > 0 && total < INFINITY) && !run_failed(run)) {
        run_fail(run, RUN_BAD_WEIGHTS, move.process_state);
        run->outcome.edge = edge;
    }
    return picked;
}

static inline void run_change_location(Run *run, ProcessState *process_state, int location) {
    int was_committed = process_state->location->urgency == COMPILED_COMMITTED;
    run_set_location(run, process_state, location);
    run->committed += (process_state->location->urgency == COMPILED_COMMITTED) - was_committed;
}

RUN_INLINE void run_apply_move(Run *run, RunMove *move) {
    ProcessState *process_state = move->process_state;
    const RunBranch *branch = move->edge->branches;
    int selection = 0;
    if (branch->weight)
        branch = run_pick_branch(run, *move, &selection);
    if (move->edge->update)
        run_call(run, move->edge->update, process_state, move->selection);
    if (branch->update && !run_failed(run))
        run_call(run, branch->update, process_state, selection);
    move->source = run->locations[process_state->number];
    run_change_location(run, process_state, branch->target);
    run_mark_stale(run, process_state);
    run_query(run)->stale |= process_state->read_by_query;
}

static inline void run_propagate_cell(Run *run, int cell) {
    if (run->cells[cell] == run->old_cells[cell])
        return;
    run->cell_changes[run->cell_change_count++] = (CellChange){cell, run->old_cells[cell]};
    run->old_cells[cell] = run->cells[cell];
    run_invalidate_dependents(run, run->plan->cell_dependents.by_item[cell]);
}

// Little of a long range changes in one step, so it is compared a block at a time.
__attribute__((noinline)) static void run_propagate_cells(Run *run, int first, int end) {
    for (; first < end; first += CELL_BLOCK) {
        int count = end - first < CELL_BLOCK ? end - first : CELL_BLOCK;
        if (count == CELL_BLOCK &&
            memcmp(run->cells + first, run->old_cells + first, CELL_BLOCK * sizeof(int)) == 0)
            continue;
        for (int cell = first; cell < first + count; cell++)
            run_propagate_cell(run, cell);
    }
}

RUN_INLINE void run_propagate_writes(Run *run, const RunMove *move) {
    const RunProcess *process = move->process_state->process;
    const int *first_write = &process->first_write[move->edge->number];
    for (int i = first_write[0], end = first_write[1]; i < end; i++) {
        const IndexRange *range = &process->writes[i];
        if (range->end == range->first + 1)
            run_propagate_cell(run, range->first);
        else
            run_propagate_cells(run, range->first, range->end);
    }
}

__attribute__((noinline)) static void run_undo_data(Run *run) {
    for (size_t i = 0; i < run->cell_change_count; i++) {
        CellChange change = run->cell_changes[i];
        run->cells[change.cell] = run->old_cells[change.cell] = change.before;
    }
    for (size_t i = run->clock_change_count; i-- > 0;)
        run->clocks[run->clock_changes[i].clock] = run->clock_changes[i].before;
    run->clock_change_count = 0;
    while (run->stale.count)
        run->stale.items[--run->stale.count]->stale = false;
}

// Applies a step. Returns false, with nothing changed, if it would break an invariant.
RUN_INLINE bool run_apply_moves(Run *run, RunMove *moves, int count) {
    const CompiledModel *base = run->frame.base.model;
    run->cell_change_count = run->clock_change_count = 0;
    if (base->before_update)
        run_call(run, base->before_update, run_query(run), 0);
    for (int i = 0; i < count; i++) {
        if (run_failed(run))
            return true;
        run_apply_move(run, &moves[i]);
    }
    if (base->after_update && !run_failed(run))
        run_call(run, base->after_update, run_query(run), 0);
    for (int i = 0; i < count; i++)
        run_propagate_writes(run, &moves[i]);
    for (size_t i = 0; i < run->clock_change_count; i++)
        run_invalidate_dependents(run,
                                  run->plan->clock_dependents.by_item[run->clock_changes[i].clock]);
    for (size_t i = 0; i < run->stale.count; i++) {
        const ProcessState *process_state = run->stale.items[i];
        ModelFunction *invariant = process_state->location->invariant;
        if (!invariant || run_failed(run) || run_call(run, invariant, process_state, 0) ||
            run_failed(run))
            continue;
        for (int move = 0; move < count; move++)
            run_change_location(run, moves[move].process_state, moves[move].source);
        run_undo_data(run);
        return false;
    }
    return true;
}

static int run_list_choices(Run *run, ProcessState *process_state) {
    const RunLocation *location = process_state->location;
    size_t count = 0;
    for (const RunEdge *edge = location->edges; edge < location->edges + location->racing_count;
         edge++) {
        for (int selection = 0, end = run_selections(run, edge, process_state); selection < end;
             selection++) {
            if (!run_holds(run, edge->guard, process_state, selection))
                continue;
            if (count % CHOICES_PER_MEGABYTE == CHOICES_PER_MEGABYTE - 1 && !run_poll(run))
                return 0;
            if (count == run->choice_capacity)
                run->choices = run_grow_array(run->choices, &run->choice_capacity, sizeof(RunMove));
            run->choices[count++] = (RunMove){process_state, edge, selection, 0};
        }
    }
    return (int)count;
}

static bool run_are_branches_of_one_choice(const RunMove *one, const RunMove *other) {
    return one->edge->whole == other->edge->whole &&
           one->selection / one->edge->branch_selections ==
               other->selection / other->edge->branch_selections;
}

// The branches of one edge count as one choice, so a draw that hits one of n branches stands with
// probability 1/n. The weights then decide among them.
__attribute__((noinline)) static RunMove *run_redraw_branch(Run *run, RunMove *drawn, int count) {
    run->may_differ = true;
    for (; drawn->edge->whole; drawn = &run->choices[stream_below(&run->stream, count)]) {
        RunMove *picked = drawn;
        int branches = 0;
        double total = 0;
        for (RunMove *move = run->choices; move < run->choices + count; move++) {
            if (!run_are_branches_of_one_choice(drawn, move))
                continue;
            branches++;
            run_call(run, move->edge->branches->weight, move->process_state, move->selection);
            double weight = run->frame.real;
            if (!(weight >= 0) || run_failed(run))
                return move; // taking it reports the weight
            total += weight;
            if (weight > 0 && (weight == total || stream_uniform(&run->stream) * total < weight))
                picked = move;
        }
        if (stream_below(&run->stream, branches) == 0)
            return picked;
    }
    return drawn;
}

bool run_take_step(Run *run, ProcessState *process_state, bool only_for_blocked) {
    assert(process_state->number != THE_QUERY);
    run_evaluate_now(run);
    for (int left = run_list_choices(run, process_state); left > 0 && !run_failed(run); left--) {
        RunMove *choice = &run->choices[stream_below(&run->stream, left)];
        if (choice->edge->whole)
            choice = run_redraw_branch(run, choice, left);
        int count = run->strategy_state ? run_gather_allowed_moves(run, choice, only_for_blocked)
                                        : run_gather_moves(run, choice, only_for_blocked);
        if (count && !run_failed(run) && run_apply_moves(run, run->moves, count))
            return true;
        *choice = run->choices[left - 1];
    }
    return false;
}

bool run_take_lone_edge(Run *run, ProcessState *process_state) {
    assert(process_state->location->has_lone_edge);
    if (__builtin_expect(run->strategy_state != NULL, 0))
        return run_take_step(run, process_state, false);
    run_evaluate_now(run);
    RunMove move = {process_state, process_state->location->edges, 0, 0};
    return run_permits_step(run, process_state, false) &&
           run_holds(run, move.edge->guard, process_state, 0) && run_apply_moves(run, &move, 1);
}
