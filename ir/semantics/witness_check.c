#include "ir/semantics/witness_check.h"

#include "ir/ctl_form.h"
#include "ir/eval/eval.h"

#include <assert.h>

typedef struct WitnessReplay {
    const Query *query;
    const Witness *witness;
    Concrete *run;
    Arena arena;
    const Expr *kept;  // what a liveness path must satisfy from now on, or NULL
    bool has_deadline; // it must do so only for `time_left`, which is negative once that is up
    Rational time_left;
    Snapshot round; // where the current round of a loop started
} WitnessReplay;

static BlockReason take(WitnessReplay *replay, size_t position) {
    const Step *step = &replay->witness->steps.items[position].step;
    return step->count ? concrete_take(replay->run, step) : BLOCK_NONE;
}

// Whether the evaluator has met a fault of the model, rather than a limit of its own.
static bool model_faulted(const WitnessReplay *replay) {
    return concrete_fault(replay->run)->raised && !concrete_fault(replay->run)->unsupported;
}

static bool keeps(WitnessReplay *replay, DelayRange delays) {
    return !replay->kept || concrete_holds_throughout(replay->run, replay->kept, delays);
}

static bool waits(WitnessReplay *replay, size_t position) {
    const Query *query = replay->query;
    const Witness *witness = replay->witness;
    if (query->kind == QUERY_LEADS_TO && witness->end != WITNESS_FAULTS &&
        position == witness->premise) {
        replay->kept = expr_not(replay->run->stepper.system->model, query->consequence);
        if (!concrete_holds(replay->run, query->predicate))
            return false;
    }
    Rational delay = witness->steps.items[position].delay;
    Rational kept_for = delay;
    if (replay->kept && replay->has_deadline) {
        kept_for = rational_compare(delay, replay->time_left) < 0 ? delay : replay->time_left;
        replay->time_left = rational_subtract(replay->time_left, delay);
    }
    return (kept_for.numerator < 0 ||
            keeps(replay, (DelayRange){.from = rational(0, 1), .to = kept_for})) &&
           concrete_delay(replay->run, delay);
}

static bool round_closes(WitnessReplay *replay) {
    const System *system = replay->run->stepper.system;
    const NetworkState *before = &replay->round.state, *now = &replay->run->state;
    for (size_t i = 0; i < system->process_count; i++)
        if (now->locations[i] != before->locations[i])
            return false;
    bool *dead = ARENA_ARRAY(&replay->arena, bool, system->cells.count + 1);
    replay->witness->mark_dead_cells(replay->witness->data, now->locations, dead);
    for (size_t cell = 0; cell < system->cells.count; cell++)
        if (!dead[cell] && now->cells[cell] != before->cells[cell])
            return false;
    return true;
}

static Rational gain_in_round(const WitnessReplay *replay, int32_t clock) {
    const ClockValue *before = replay->round.state.clocks;
    return rational_subtract(concrete_clock(replay->run, clock), before[clock].value);
}

// Delays that are to serve for ever must not bring a constraint of the loop nearer to its bound.
static bool loop_repeats(WitnessReplay *replay) {
    const Witness *witness = replay->witness;
    FOR_EACH (BoundedDifference, difference, witness->bounded)
        if (rational_compare(gain_in_round(replay, difference.clock),
                             gain_in_round(replay, difference.minus)) > 0)
            return false;
    bool moves = false, takes_time = false;
    for (size_t i = witness->steps.count - witness->round_length; i < witness->steps.count; i++)
        takes_time |= witness->steps.items[i].delay.numerator > 0;
    for (size_t i = witness->loop; i < witness->steps.count; i++)
        moves |= witness->steps.items[i].step.count > 0;
    return moves && (takes_time || !replay->query->assumes_nonzeno) && round_closes(replay);
}

static bool follows(WitnessReplay *replay, size_t position) {
    const Witness *witness = replay->witness;
    if (witness->end == WITNESS_LOOPS && position >= witness->loop &&
        (position - witness->loop) % witness->round_length == 0) {
        if (position > witness->loop && !round_closes(replay))
            return false;
        replay->round = concrete_save(replay->run, &replay->arena);
    }
    return waits(replay, position) && take(replay, position) == BLOCK_NONE;
}

static bool stop_at_fault(void *data, const Step *step, const NetworkState *target) {
    (void)data, (void)step;
    return target != NULL;
}

// Whether the query faults here, or a guard or a step does.
static bool state_faults(WitnessReplay *replay) {
    Concrete *run = replay->run;
    const Query *query = replay->query;
    const Expr *predicates[] = {
        query->kind == QUERY_CTL
            ? ctl_form_build(run->stepper.system->model, query->predicate).every_atom
            : query->predicate,
        query->consequence};
    for (size_t i = 0; i < 2 && !concrete_fault(run)->raised; i++)
        concrete_holds(run, predicates[i]);
    FOR_EACH (const Expr *, value, query->values)
        if (!concrete_fault(run)->raised && type_is_discrete(value->type))
            concrete_value(run, value);
    run->stepper.skips_faulty_steps = false;
    if (!concrete_fault(run)->raised)
        stepper_each(&run->stepper, &run->state, stop_at_fault, NULL);
    return model_faulted(replay);
}

// The last step of a path to a fault raises it, or leads to the state that does.
static bool ends_in_fault(WitnessReplay *replay) {
    size_t last = replay->witness->steps.count - 1;
    if (!waits(replay, last))
        return false;
    replay->run->stepper.skips_faulty_steps = false;
    BlockReason block_reason = take(replay, last);
    return block_reason == BLOCK_NONE ? state_faults(replay) : model_faulted(replay);
}

static bool ends_well(WitnessReplay *replay) {
    Concrete *run = replay->run;
    switch (replay->witness->end) {
    case WITNESS_REACHES:
        if (replay->has_deadline)
            return replay->time_left.numerator < 0 && !concrete_fault(run)->raised;
        return (replay->query->kind == QUERY_CTL ||
                concrete_holds(run, replay->query->predicate) ==
                    (replay->query->kind != QUERY_INVARIANTLY && !query_is_game(replay->query))) &&
               !concrete_fault(run)->raised;
    case WITNESS_WAITS:
        return concrete_allowed_delays(run).endless && keeps(replay, concrete_allowed_delays(run));
    case WITNESS_GETS_STUCK:
        return concrete_deadlocked(run) && keeps(replay, concrete_allowed_delays(run));
    case WITNESS_LOOPS:
        return loop_repeats(replay);
    default:
        return ends_in_fault(replay);
    }
}

static bool replay_witness(WitnessReplay *replay) {
    const Witness *witness = replay->witness;
    if (concrete_fault(replay->run)->raised)
        return witness->end == WITNESS_FAULTS && witness->steps.count == 1 &&
               !witness->steps.items[0].step.count;
    replay->round = concrete_save(replay->run, &replay->arena);
    size_t count = witness->steps.count - (witness->end == WITNESS_FAULTS);
    for (size_t i = 0; i < count; i++)
        if (!follows(replay, i) || (witness->budget && budget_poll(witness->budget)))
            return false;
    return ends_well(replay);
}

bool witness_check(const System *system, const Query *query, const Witness *witness) {
    assert(witness->end != WITNESS_FAULTS || witness->steps.count > 0);
    assert(witness->end != WITNESS_LOOPS ||
           (witness->round_length > 0 && witness->mark_dead_cells));
    WitnessReplay replay = {query, witness, .run = concrete_new(system)};
    replay.run->stepper.ignores_doubles = true;
    replay.run->stepper.skips_faulty_steps = true;
    replay.run->stepper.evaluator.budget = witness->budget;
    if (witness->end != WITNESS_FAULTS && query->kind == QUERY_POSSIBLY_ALWAYS)
        replay.kept = query->predicate;
    if (witness->end != WITNESS_FAULTS && query->kind == QUERY_EVENTUALLY)
        replay.kept = expr_not(system->model, query->predicate);
    if (witness->end != WITNESS_FAULTS && query_is_game(query) && query->consequence)
        replay.kept = expr_not(system->model, query->consequence);
    double limit = 0; // whole, since time is scaled
    replay.has_deadline = query->within && witness->end == WITNESS_REACHES &&
                          eval_constant_double(system->model, query->within, &limit);
    replay.time_left = rational((int64_t)limit, 1);
    bool confirmed = replay_witness(&replay);
    confirmed |= concrete_fault(replay.run)->raised && concrete_fault(replay.run)->unsupported;
    concrete_free(replay.run);
    arena_free(&replay.arena);
    return confirmed && !(witness->budget && witness->budget->exhausted);
}
