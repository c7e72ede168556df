// Enumerates the steps of a state: first the moves whose guards hold, and then the ways in which
// they synchronize.
#include "ir/eval/estimate.h"
#include "ir/semantics/native.h"
#include "ir/semantics/step_scratch.h"

#include <stdio.h>

static bool faulted(const Stepper *stepper) {
    return stepper->evaluator.fault.raised;
}

// Returns whether there was a fault, and it is now forgotten.
static bool skip_fault(Stepper *stepper) {
    Fault *fault = &stepper->evaluator.fault;
    if (!fault->raised || fault->unsupported || !stepper->skips_faulty_steps)
        return false;
    *fault = (Fault){0};
    return true;
}

static bool may_try_another(Stepper *stepper, const Edge *edge) {
    Fault *fault = &stepper->evaluator.fault;
    if (++stepper->scratch->tries > LIMIT_STEPS_PER_STATE && !fault->raised) {
        *fault = (Fault){.raised = true, .unsupported = true, .span = edge->span};
        snprintf(fault->message, sizeof fault->message,
                 "one state has more than %d choices of selects and partners",
                 LIMIT_STEPS_PER_STATE);
    }
    const System *system = stepper->system;
    size_t state_size = system->process_count + system->cells.count + stepper->domain.size;
    return eval_charge(&stepper->evaluator, (int64_t)state_size, edge->span);
}

static void watch(Stepper *stepper, const Step *step, BlockReason block_reason) {
    for (size_t i = 0; stepper->watched.edge && i < step->count; i++)
        if (step->moves[i].edge == stepper->watched.edge &&
            step->moves[i].process == stepper->watched.process &&
            block_reason > stepper->watched.block_reason) {
            stepper->watched.block_reason = block_reason;
            stepper->watched.blamed = stepper->blamed;
        }
}

// Binds `selects` to their first values, which go into the scratch's `selected` from `first` on.
static void select_first(Stepper *stepper, const VariableList *selects, size_t first) {
    StepScratch *scratch = stepper->scratch;
    scratch->selected.count = first;
    FOR_EACH (const Variable *, select, *selects) {
        int32_t min, max;
        eval_range(&stepper->evaluator, select->type, &min, &max);
        eval_bind(&stepper->evaluator, select, min);
        VEC_PUSH(&scratch->arena, scratch->selected, min);
    }
}

static bool select_next(Stepper *stepper, const VariableList *selects, size_t first) {
    for (size_t i = selects->count; i-- > 0;) {
        int32_t min, max, *value = &stepper->scratch->selected.items[first + i];
        eval_range(&stepper->evaluator, selects->items[i]->type, &min, &max);
        bool wraps = *value >= max;
        *value = wraps ? min : *value + 1;
        eval_bind(&stepper->evaluator, selects->items[i], *value);
        if (!wraps)
            return true;
    }
    return false;
}

static void add_offer(Stepper *stepper, Move move, int32_t channel) {
    StepScratch *scratch = stepper->scratch;
    OfferList *offers = move.edge->sync == SYNC_RECEIVE ? &scratch->passive : &scratch->active;
    VEC_PUSH(&scratch->arena, *offers, (Offer){move, scratch->values.count, channel});
    FOR_EACH (int32_t, value, scratch->selected)
        VEC_PUSH(&scratch->arena, scratch->values, value);
    watch(stepper, &(Step){&move, 1}, BLOCK_PARTNER);
}

static void offer_branches(Stepper *stepper, Move move, int32_t channel) {
    const Edge *edge = move.edge;
    if (edge->target)
        add_offer(stepper, move, channel);
    FOR_EACH (const Branch *, branch, edge->branches) {
        move.branch = branch_index;
        select_first(stepper, &branch->selects, edge->selects.count);
        do
            add_offer(stepper, move, channel);
        while (may_try_another(stepper, edge) &&
               select_next(stepper, &branch->selects, edge->selects.count));
    }
}

// A receiver is only looked at when someone sends to it, so only then does its fault count.
static void drop_fault_without_sender(Stepper *stepper, const Process *process, const Edge *edge) {
    Evaluator *evaluator = &stepper->evaluator;
    Fault fault = evaluator->fault;
    evaluator->fault = (Fault){0};
    IntRange channels = estimate_channels_heard(evaluator, edge->channel);
    FOR_EACH (Offer, sender, stepper->scratch->active)
        if (sender.move.process != process && sender.channel != NO_CHANNEL &&
            sender.channel >= channels.min && sender.channel <= channels.max)
            evaluator->fault = fault;
}

static void offer_edge(Stepper *stepper, const Process *process, const Edge *edge) {
    Evaluator *evaluator = &stepper->evaluator;
    select_first(stepper, &edge->selects, 0);
    do {
        bool holds = native_is_enabled(stepper, edge);
        int32_t channel = holds && edge->channel ? eval_int(evaluator, edge->channel) : NO_CHANNEL;
        if (!skip_fault(stepper) && holds && !faulted(stepper))
            offer_branches(stepper, (Move){.process = process, .edge = edge}, channel);
        else if (faulted(stepper) && edge->sync == SYNC_RECEIVE)
            drop_fault_without_sender(stepper, process, edge);
    } while (may_try_another(stepper, edge) && select_next(stepper, &edge->selects, 0));
}

typedef enum Wanted {
    WANT_INTERNAL = 1 << 0,
    WANT_SENDING = 1 << 1,
    WANT_RECEIVING = 1 << 2
} Wanted;

// With `committed`, edges that act alone are wanted only from committed locations.
static void collect(Stepper *stepper, const NetworkState *state, unsigned wanted, bool committed) {
    for (size_t i = 0; i < stepper->system->process_count && !faulted(stepper); i++) {
        const Process *process = &stepper->system->processes[i];
        stepper_evaluator(stepper, state, process, false);
        FOR_EACH (const Edge *, edge, *stepper_edges_out(stepper, state, process)) {
            Wanted kind = edge->sync == SYNC_NONE   ? WANT_INTERNAL
                          : edge->sync == SYNC_SEND ? WANT_SENDING
                                                    : WANT_RECEIVING;
            bool held_back = committed && edge_acts_alone(edge) &&
                             edge->source->urgency != URGENCY_COMMITTED && !stepper->watched.edge;
            if (!(wanted & kind) || held_back)
                continue;
            offer_edge(stepper, process, edge);
            if (faulted(stepper))
                return;
        }
    }
}

static void forget_offers(StepScratch *scratch) {
    scratch->active.count = scratch->passive.count = scratch->values.count = scratch->tries = 0;
}

static void collect_offers(Stepper *stepper, const NetworkState *state, unsigned wanted,
                           bool committed) {
    forget_offers(stepper->scratch);
    collect(stepper, state, wanted, committed);
    bool has_sender = false;
    FOR_EACH (Offer, offer, stepper->scratch->active)
        has_sender |= offer.channel != NO_CHANNEL;
    if (has_sender || stepper->watched.edge)
        collect(stepper, state, WANT_RECEIVING, committed);
}

static bool are_partners(const Offer *sender, const Offer *receiver) {
    return sender->channel == receiver->channel && sender->move.process != receiver->move.process;
}

static int64_t step_rank(const Stepper *stepper, const Step *step, int32_t channel) {
    const System *system = stepper->system;
    int32_t process_rank = 0;
    for (size_t i = 0; i < step->count; i++)
        if (step->moves[i].process->entry->priority > process_rank)
            process_rank = step->moves[i].process->entry->priority;
    int64_t channel_rank =
        channel == NO_CHANNEL ? system->default_priority : system->channels.items[channel].priority;
    return channel_rank * ((int64_t)1 << 32) + process_rank;
}

// One pass over the steps of a state. Without a visitor it only finds the highest rank.
typedef struct Search {
    Stepper *stepper;
    const NetworkState *state;
    bool committed;
    int64_t top_rank;
    StepVisitor *visit;
    void *data;
} Search;

static void raise_top_rank(Search *search, const Step *step, int32_t channel) {
    int64_t rank = step_rank(search->stepper, step, channel);
    if (rank <= search->top_rank)
        return;
    // A step that faults counts as possible. Unless it is outranked, the next pass meets the fault.
    if (stepper_try(search->stepper, search->state, step) != BLOCK_INVARIANT)
        search->top_rank = rank;
    search->stepper->evaluator.fault.raised = false;
}

// Returns whether the search goes on.
static bool consider(Search *search, int32_t channel) {
    Stepper *stepper = search->stepper;
    Step step = {stepper->scratch->moves.items, stepper->scratch->moves.count};
    if (!may_try_another(stepper, step.moves[0].edge))
        return false;
    if (search->committed && !step_has_committed_process(&step)) {
        watch(stepper, &step, BLOCK_COMMITTED);
        return true;
    }
    if (!search->visit) {
        raise_top_rank(search, &step, channel);
        return true;
    }
    bool outranked =
        stepper->system->has_priorities && step_rank(stepper, &step, channel) < search->top_rank;
    BlockReason block_reason =
        outranked ? BLOCK_PRIORITY : stepper_try(stepper, search->state, &step);
    watch(stepper, &step, block_reason);
    if (skip_fault(stepper) || (block_reason != BLOCK_NONE && block_reason != BLOCK_FAULT))
        return true;
    if (!search->visit(search->data, &step,
                       block_reason == BLOCK_NONE ? &stepper->scratch->target : NULL))
        return false;
    stepper->evaluator.fault.raised = false;
    return true;
}

static void put_move(StepScratch *scratch, size_t position, const Offer *offer) {
    Move move = offer->move;
    move.selected = scratch->values.count ? scratch->values.items + offer->first_value : NULL;
    scratch->moves.count = position;
    VEC_PUSH(&scratch->arena, scratch->moves, move);
}

static void group_receivers(StepScratch *scratch, const Offer *sender) {
    scratch->listening.count = scratch->receivers.count = 0;
    const Process *last = NULL;
    for (size_t i = 0; i < scratch->passive.count; i++) {
        const Offer *offer = &scratch->passive.items[i];
        if (!are_partners(sender, offer))
            continue;
        size_t position = scratch->listening.count;
        if (offer->move.process != last)
            VEC_PUSH(&scratch->arena, scratch->receivers, (Receiver){position, position, position});
        last = offer->move.process;
        VEC_PUSH(&scratch->arena, scratch->listening, offer);
        scratch->receivers.items[scratch->receivers.count - 1].end++;
    }
}

static bool choose_next_receivers(StepScratch *scratch) {
    for (size_t i = scratch->receivers.count; i-- > 0;) {
        Receiver *receiver = &scratch->receivers.items[i];
        if (++receiver->chosen < receiver->end)
            return true;
        receiver->chosen = receiver->first;
    }
    return false;
}

static bool search_from(Search *search, const Offer *first) {
    StepScratch *scratch = search->stepper->scratch;
    put_move(scratch, 0, first);
    if (first->channel == NO_CHANNEL)
        return consider(search, NO_CHANNEL);
    group_receivers(scratch, first);
    if (!stepper_channel_type(search->stepper, first->channel)->broadcast) {
        FOR_EACH (const Offer *, receiver, scratch->listening) {
            put_move(scratch, 1, receiver);
            if (!consider(search, first->channel))
                return false;
        }
        return true;
    }
    do {
        FOR_EACH (Receiver, receiver, scratch->receivers)
            put_move(scratch, receiver_index + 1, scratch->listening.items[receiver.chosen]);
        if (!consider(search, first->channel))
            return false;
    } while (choose_next_receivers(scratch));
    return true;
}

static bool search_all(Search *search) {
    StepScratch *scratch = search->stepper->scratch;
    scratch->tries = 0;
    for (size_t i = 0; i < scratch->active.count; i++)
        if (faulted(search->stepper) || !search_from(search, &scratch->active.items[i]))
            return false;
    return !faulted(search->stepper);
}

static Search search_start(Stepper *stepper, const NetworkState *state) {
    Search search = {stepper, state, stepper_is_committed(stepper, state), .top_rank = INT64_MIN};
    collect_offers(stepper, state, WANT_INTERNAL | WANT_SENDING, search.committed);
    if (stepper->system->has_priorities)
        search_all(&search);
    return search;
}

bool stepper_each(Stepper *stepper, const NetworkState *state, StepVisitor *visit, void *data) {
    Search search = search_start(stepper, state);
    search.visit = visit;
    search.data = data;
    return search_all(&search);
}

bool step_is_outranked(Stepper *stepper, const NetworkState *state, const Step *step,
                       int32_t channel) {
    return step_rank(stepper, step, channel) < search_start(stepper, state).top_rank;
}

bool step_has_all_receivers(Stepper *stepper, const NetworkState *state, const Step *step,
                            int32_t channel) {
    StepScratch *scratch = stepper->scratch;
    Offer sender = {.move = step->moves[0], .channel = channel};
    forget_offers(scratch);
    VEC_PUSH(&scratch->arena, scratch->active, sender);
    collect(stepper, state, WANT_RECEIVING, false);
    group_receivers(scratch, &sender);
    return scratch->receivers.count + 1 == step->count;
}

static bool has_urgent_synchronisation(Stepper *stepper, const NetworkState *state) {
    StepScratch *scratch = stepper->scratch;
    collect_offers(stepper, state, WANT_SENDING, false);
    FOR_EACH (Offer, sender, scratch->active) {
        const Type *type = stepper_channel_type(stepper, sender.channel);
        if (!type->urgent)
            continue;
        group_receivers(scratch, &sender);
        if (type->broadcast || scratch->receivers.count > 0)
            return true;
    }
    return false;
}

static bool edge_is_due(Stepper *stepper, const Edge *edge) {
    bool due = false;
    select_first(stepper, &edge->selects, 0);
    do {
        bool is_due = native_is_due(stepper, edge);
        due |= !skip_fault(stepper) && is_due;
    } while (may_try_another(stepper, edge) && select_next(stepper, &edge->selects, 0));
    return due;
}

bool stepper_is_due(Stepper *stepper, const NetworkState *state, const Process *process,
                    const Edge *edge) {
    stepper->scratch->tries = 0;
    stepper_evaluator(stepper, state, process, false);
    return edge->deadline != DEADLINE_NONE && edge_is_due(stepper, edge);
}

// All are evaluated, so that whether one faults does not depend on the others.
static bool has_deadline_due(Stepper *stepper, const NetworkState *state) {
    bool due = false;
    stepper->scratch->tries = 0;
    for (size_t i = 0; i < stepper->system->process_count; i++) {
        const Process *process = &stepper->system->processes[i];
        stepper_evaluator(stepper, state, process, false);
        FOR_EACH (const Edge *, edge, *stepper_edges_out(stepper, state, process))
            due |= edge->deadline != DEADLINE_NONE && edge_is_due(stepper, edge);
    }
    return due;
}

bool stepper_is_urgent(Stepper *stepper, const NetworkState *state) {
    if (stepper_is_committed(stepper, state) ||
        (stepper->scratch->has_deadlines && has_deadline_due(stepper, state)))
        return true;
    for (size_t i = 0; i < stepper->system->process_count; i++)
        if (step_location_of(state, &stepper->system->processes[i])->urgency != URGENCY_NONE)
            return true;
    return stepper->scratch->has_urgent_channels && has_urgent_synchronisation(stepper, state);
}
