// The states of a network, and the execution of one given step.
#include "ir/semantics/native.h"
#include "ir/semantics/step_scratch.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

static const Branch *move_branch(const Move *move) {
    return move->edge->target ? NULL : move->edge->branches.items[move->branch];
}

size_t move_select_count(const Move *move) {
    const Branch *branch = move_branch(move);
    return move->edge->selects.count + (branch ? branch->selects.count : 0);
}

const Variable *move_select(const Move *move, size_t position) {
    assert(position < move_select_count(move));
    const VariableList *selects = &move->edge->selects;
    if (position < selects->count)
        return selects->items[position];
    return move->edge->branches.items[move->branch]->selects.items[position - selects->count];
}

Step step_copy(Arena *arena, const Step *step) {
    Move *moves = ARENA_ARRAY(arena, Move, step->count);
    for (size_t i = 0; i < step->count; i++) {
        size_t size = move_select_count(&step->moves[i]) * sizeof(int32_t);
        moves[i] = step->moves[i];
        moves[i].selected = size ? arena_copy(arena, moves[i].selected, size) : NULL;
    }
    return (Step){moves, step->count};
}

void step_key(const Step *step, Buffer *key) {
    buffer_truncate(key, 0);
    for (size_t i = 0; i < step->count; i++) {
        const Move *move = &step->moves[i];
        uint64_t words[] = {(uintptr_t)move->edge, move->process->index << 32 | move->branch};
        buffer_append(key, words, sizeof words);
        if (move_select_count(move) > 0)
            buffer_append(key, move->selected, move_select_count(move) * sizeof(int32_t));
    }
}

static bool hook_test(void *data, int32_t clock, int32_t minus, Op op, int32_t bound) {
    const Stepper *stepper = data;
    return stepper->domain.test(stepper->domain.data, stepper->scratch->clocks, clock, minus, op,
                                bound);
}

static void hook_set(void *data, int32_t clock, int32_t value) {
    const Stepper *stepper = data;
    stepper->domain.set(stepper->domain.data, stepper->scratch->clocks, clock, value);
}

static void hook_copy(void *data, int32_t clock, int32_t source) {
    const Stepper *stepper = data;
    stepper->domain.copy(stepper->domain.data, stepper->scratch->clocks, clock, source);
}

static void hook_rate(void *data, int32_t clock, double rate) {
    const Stepper *stepper = data;
    stepper->domain.rate(stepper->domain.data, clock, rate);
}

static void hook_forget(void *data, int32_t clock) {
    const Stepper *stepper = data;
    stepper->domain.forget(stepper->domain.data, stepper->scratch->clocks, clock);
}

static bool hook_deadlock(void *data) {
    const Stepper *stepper = data;
    return stepper->scratch->deadlock;
}

static void index_edges(StepScratch *scratch, const System *system) {
    Map by_automaton = {0};
    scratch->edges_out = ARENA_ARRAY(&scratch->arena, const EdgeList *, system->process_count);
    for (size_t i = 0; i < system->process_count; i++) {
        const Automaton *automaton = system->processes[i].automaton;
        const EdgeList *edges = map_get(&by_automaton, automaton);
        if (!edges) {
            edges = automaton_edges_by_source(&scratch->arena, automaton);
            map_put(&scratch->arena, &by_automaton, automaton, edges);
            FOR_EACH (const Edge *, edge, automaton->edges)
                scratch->has_deadlines |= edge->deadline != DEADLINE_NONE;
        }
        scratch->edges_out[i] = edges;
    }
}

void stepper_init(Stepper *stepper, const System *system, ClockDomain domain) {
    assert(domain.test && domain.set);
    StepScratch *scratch = checked_array(1, sizeof *scratch);
    *stepper = (Stepper){.system = system, .domain = domain, .scratch = scratch};
    stepper->evaluator = evaluator_new(system->model, system);
    stepper->evaluator.clocks = (ClockHooks){hook_test,
                                             hook_set,
                                             hook_rate,
                                             hook_deadlock,
                                             stepper,
                                             domain.forget ? hook_forget : NULL,
                                             domain.copy ? hook_copy : NULL};
    scratch->target = stepper_new_state(stepper, &scratch->arena);
    index_edges(scratch, system);
    FOR_EACH (Leaf, channel, system->channels)
        scratch->has_urgent_channels |= channel.type && channel.type->urgent;
}

void stepper_free(Stepper *stepper) {
    evaluator_free(&stepper->evaluator);
    arena_free(&stepper->scratch->arena);
    free(stepper->scratch);
}

NetworkState stepper_new_state(const Stepper *stepper, Arena *arena) {
    const System *system = stepper->system;
    NetworkState state = {
        .locations = ARENA_ARRAY(arena, int32_t, system->process_count + 1),
        .cells = ARENA_ARRAY(arena, int32_t, system->initial.count + 1),
        .clocks = arena_alloc(arena, stepper->domain.size),
    };
    for (size_t i = 0; i < system->process_count; i++)
        state.locations[i] = (int32_t)system->processes[i].automaton->initial->index;
    FOR_EACH (int32_t, value, system->initial)
        state.cells[value_index] = value;
    return state;
}

void stepper_copy_state(const Stepper *stepper, NetworkState *to, const NetworkState *from) {
    memcpy(to->locations, from->locations, stepper->system->process_count * sizeof(int32_t));
    memcpy(to->cells, from->cells, stepper->system->initial.count * sizeof(int32_t));
    memcpy(to->clocks, from->clocks, stepper->domain.size);
}

const Location *step_location_of(const NetworkState *state, const Process *process) {
    return process->automaton->locations.items[state->locations[process->index]];
}

const EdgeList *stepper_edges_out(const Stepper *stepper, const NetworkState *state,
                                  const Process *process) {
    return &stepper->scratch->edges_out[process->index][state->locations[process->index]];
}

Evaluator *stepper_evaluator(Stepper *stepper, const NetworkState *state, const Process *process,
                             bool deadlock) {
    Evaluator *evaluator = &stepper->evaluator;
    evaluator->process = process;
    evaluator->cells = state->cells;
    evaluator->locations = state->locations;
    evaluator->partial = !evaluator->reals.set;
    evaluator->omits_doubles = stepper->ignores_doubles;
    stepper->scratch->clocks = state->clocks;
    stepper->scratch->deadlock = deadlock;
    if (!evaluator->fault.raised)
        stepper->blamed = process;
    return evaluator;
}

void *stepper_clocks(const Stepper *stepper) {
    return stepper->scratch->clocks;
}

Evaluator *stepper_enter_move(Stepper *stepper, const NetworkState *state, const Move *move) {
    Evaluator *evaluator = stepper_evaluator(stepper, state, move->process, false);
    for (size_t i = 0, count = move_select_count(move); i < count; i++)
        eval_bind(evaluator, move_select(move, i), move->selected[i]);
    return evaluator;
}

bool stepper_invariant_holds(Stepper *stepper, const NetworkState *state, const Process *process) {
    const Expr *invariant = step_location_of(state, process)->invariant;
    if (!invariant)
        return true;
    Evaluator *evaluator = stepper_evaluator(stepper, state, process, false);
    return eval_bool(evaluator, invariant) && !evaluator->fault.raised;
}

bool stepper_invariants_hold(Stepper *stepper, const NetworkState *state) {
    for (size_t i = 0; i < stepper->system->process_count; i++)
        if (!stepper_invariant_holds(stepper, state, &stepper->system->processes[i]))
            return false;
    return !stepper->evaluator.fault.raised;
}

void stepper_check_start(Stepper *stepper, const NetworkState *state) {
    Fault *fault = &stepper->evaluator.fault;
    const Evaluator *evaluator = stepper_evaluator(stepper, state, NULL, false);
    if (stepper->system->first_drawn && !evaluator->reals.draw) {
        *fault = (Fault){true, true, stepper->system->first_drawn->span,
                         .message = "only a statistical query lets an initial value be random"};
        return;
    }
    FOR_EACH (Leaf, clock, stepper->system->clocks) {
        if (!clock.variable || !clock.variable->initializer || evaluator->reals.set ||
            type_base(clock.variable->type)->kind != TYPE_CLOCK ||
            eval_omits_clock(evaluator, (int32_t)clock_index))
            continue;
        if (!stepper->domain.forget) {
            *fault = (Fault){
                true, true, clock.variable->span,
                .message = "only a statistical query lets a clock start at another value than 0"};
            return;
        }
        hook_forget(stepper, (int32_t)clock_index);
    }
    if (!stepper_invariants_hold(stepper, state) && !fault->raised)
        *fault = (Fault){true, false, step_location_of(state, stepper->blamed)->invariant->span,
                         .message = "the initial state breaks this invariant"};
}

bool stepper_is_committed(const Stepper *stepper, const NetworkState *state) {
    for (size_t i = 0; i < stepper->system->process_count; i++)
        if (step_location_of(state, &stepper->system->processes[i])->urgency == URGENCY_COMMITTED)
            return true;
    return false;
}

bool step_has_committed_process(const Step *step) {
    for (size_t i = 0; i < step->count; i++)
        if (step->moves[i].edge->source->urgency == URGENCY_COMMITTED)
            return true;
    return false;
}

const Type *stepper_channel_type(const Stepper *stepper, int32_t channel) {
    assert(channel >= 0 && (size_t)channel < stepper->system->channels.count);
    return stepper->system->channels.items[channel].type;
}

BlockReason stepper_try(Stepper *stepper, const NetworkState *state, const Step *step) {
    const Model *model = stepper->system->model;
    NetworkState *target = &stepper->scratch->target;
    stepper_copy_state(stepper, target, state);
    stepper_evaluator(stepper, target, NULL, false);
    stepper->updating = true;
    stepper->draws = 0;
    eval_updates(&stepper->evaluator, &model->before_update);
    for (size_t i = 0; i < step->count; i++) {
        const Move *move = &step->moves[i];
        const Branch *branch = move_branch(move);
        stepper_enter_move(stepper, target, move);
        eval_updates(&stepper->evaluator, &move->edge->updates);
        if (branch)
            eval_updates(&stepper->evaluator, &branch->updates);
        native_finish_move(stepper, move->edge);
        const Location *reached = branch ? branch->target : move->edge->target;
        target->locations[move->process->index] = (int32_t)reached->index;
    }
    stepper_evaluator(stepper, target, NULL, false);
    eval_updates(&stepper->evaluator, &model->after_update);
    stepper->updating = false;
    if (stepper_invariants_hold(stepper, target))
        return BLOCK_NONE;
    return stepper->evaluator.fault.raised ? BLOCK_FAULT : BLOCK_INVARIANT;
}

static bool move_is_offered(Stepper *stepper, const NetworkState *state, const Move *move) {
    if (move->edge->source != step_location_of(state, move->process) ||
        move->branch >= edge_target_count(move->edge))
        return false;
    Evaluator *evaluator = stepper_evaluator(stepper, state, move->process, false);
    for (size_t i = 0; i < move_select_count(move); i++) {
        int32_t min, max;
        eval_range(evaluator, move_select(move, i)->type, &min, &max);
        if (move->selected[i] < min || move->selected[i] > max)
            return false;
    }
    return true;
}

// Whether the move at `position` can follow the ones before it.
static bool move_fits(const Step *step, size_t position) {
    const Move *move = &step->moves[position];
    if (position == 0)
        return move->edge->sync != SYNC_RECEIVE;
    return step->moves[0].edge->sync == SYNC_SEND && move->edge->sync == SYNC_RECEIVE &&
           move->process != step->moves[0].process &&
           (position == 1 || move->process->index > move[-1].process->index);
}

static BlockReason check_participants(Stepper *stepper, const NetworkState *state, const Step *step,
                                      int32_t *channel) {
    for (size_t i = 0; i < step->count; i++) {
        const Move *move = &step->moves[i];
        if (!move_fits(step, i) || !move_is_offered(stepper, state, move))
            return BLOCK_SOURCE;
        Evaluator *evaluator = stepper_enter_move(stepper, state, move);
        if (!native_is_enabled(stepper, move->edge))
            return BLOCK_GUARD;
        int32_t own = move->edge->channel ? eval_int(evaluator, move->edge->channel) : NO_CHANNEL;
        if (evaluator->fault.raised || (i > 0 && own != *channel))
            return BLOCK_PARTNER;
        *channel = own;
    }
    if (*channel == NO_CHANNEL)
        return BLOCK_NONE;
    bool complete = stepper_channel_type(stepper, *channel)->broadcast
                        ? step_has_all_receivers(stepper, state, step, *channel)
                        : step->count == 2;
    return complete ? BLOCK_NONE : BLOCK_PARTNER;
}

static BlockReason check_step(Stepper *stepper, const NetworkState *state, const Step *step) {
    int32_t channel = NO_CHANNEL;
    BlockReason block_reason =
        step->count ? check_participants(stepper, state, step, &channel) : BLOCK_SOURCE;
    if (block_reason != BLOCK_NONE)
        return block_reason;
    if (stepper_is_committed(stepper, state) && !step_has_committed_process(step))
        return BLOCK_COMMITTED;
    if (stepper->system->has_priorities && step_is_outranked(stepper, state, step, channel))
        return BLOCK_PRIORITY;
    return stepper_try(stepper, state, step);
}

BlockReason stepper_take(Stepper *stepper, NetworkState *state, const Step *step) {
    BlockReason block_reason = check_step(stepper, state, step);
    if (stepper->evaluator.fault.raised)
        return BLOCK_FAULT;
    if (block_reason == BLOCK_NONE)
        stepper_copy_state(stepper, state, &stepper->scratch->target);
    return block_reason;
}
