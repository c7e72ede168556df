// Questions about delays are answered by a sweep over time. Each clock constraint that the
// evaluator tests also yields the time at which its truth will next change. Up to the earliest such
// time the evaluator would do exactly the same, so the delays fall into finitely many segments: an
// instant, the open interval after it, the next instant, and so on.
#include "ir/semantics/concrete.h"

#include <assert.h>
#include <stdio.h>
#include <stdlib.h>

typedef struct Sweep {
    NetworkState probe; // the run's state after the delay `at`
    Rational at;
    bool open; // the segment is the interval after `at`, not that instant
    bool has_horizon;
    Rational horizon;  // from `at` to the next change that was noticed
    ClockValue *rated; // where rates are being written, if anywhere
    bool *has_rate;    // by clock: one has been written
} Sweep;

static const Rational zero = {0, 1}, one = {1, 1};

static bool faulted(const Concrete *run) {
    return run->stepper.evaluator.fault.raised;
}

static void give_up(Concrete *run, Span span, const char *message) {
    Fault *fault = &run->stepper.evaluator.fault;
    if (fault->raised)
        return;
    *fault = (Fault){.raised = true, .unsupported = true, .span = span};
    snprintf(fault->message, sizeof fault->message, "%s", message);
}

static Rational checked(Concrete *run, Rational value) {
    if (rational_fits(value))
        return value;
    give_up(run, (Span){0}, "an exact clock value needs more than 64 bits");
    return zero;
}

static int sign_of(Rational value) {
    return (value.numerator > 0) - (value.numerator < 0);
}

static void require_known(Concrete *run, const ClockValue *clocks, int32_t clock) {
    if (clocks[clock].unknown)
        give_up(run, run->stepper.system->clocks.items[clock].variable->span,
                "a clock whose exact value is not known decides what happens");
}

bool concrete_test_clock(Concrete *run, int32_t clock, int32_t minus, Op op, Rational bound) {
    Sweep *sweep = run->sweep;
    const ClockValue *clocks = stepper_clocks(&run->stepper);
    require_known(run, clocks, clock);
    require_known(run, clocks, minus);
    Rational difference = rational_subtract(clocks[clock].value, clocks[minus].value);
    Rational excess = checked(run, rational_subtract(difference, bound));
    Rational slope = checked(run, rational_subtract(clocks[clock].rate, clocks[minus].rate));
    if (sign_of(excess) * sign_of(slope) < 0) {
        Rational wait = checked(run, rational_divide(rational_subtract(zero, excess), slope));
        if (!sweep->has_horizon || rational_compare(wait, sweep->horizon) < 0)
            sweep->horizon = wait;
        sweep->has_horizon = true;
    }
    return op_holds(op, sign_of(excess) == 0 && sweep->open ? sign_of(slope) : sign_of(excess));
}

static bool test_clock(void *data, const void *values, int32_t clock, int32_t minus, Op op,
                       int32_t bound) {
    (void)values;
    return concrete_test_clock(data, clock, minus, op, (Rational){bound, 1});
}

// The new value does not depend on how long the step was put off, hence no rate.
static void set_clock(void *data, void *values, int32_t clock, int32_t value) {
    (void)data;
    ((ClockValue *)values)[clock] =
        (ClockValue){.value = {value, 1}, .rate = zero, .assigned = true};
}

// The new value grows with the source if the step is put off, so it takes the source's rate too.
static void copy_clock(void *data, void *values, int32_t clock, int32_t source) {
    (void)data;
    ClockValue *clocks = values;
    clocks[clock] = clocks[source];
    clocks[clock].assigned = !clocks[clock].unknown;
}

static void forget_clock(void *data, void *values, int32_t clock) {
    (void)data;
    ((ClockValue *)values)[clock] = (ClockValue){zero, zero, .unknown = true};
}

// Whether `rate` is nearer to 0 than `other`, or as near and negative.
static bool is_slower(Rational rate, Rational other) {
    int order = rational_compare((Rational){llabs(rate.numerator), rate.denominator},
                                 (Rational){llabs(other.numerator), other.denominator});
    return order < 0 || (order == 0 && rate.numerator < 0);
}

static void offer_rate(Sweep *sweep, int32_t clock, Rational rate) {
    if (!sweep->has_rate[clock] || is_slower(rate, sweep->rated[clock].rate))
        sweep->rated[clock].rate = rate;
    sweep->has_rate[clock] = true;
}

static void note_rate(void *data, int32_t clock, double rate) {
    Concrete *run = data;
    if (!run->sweep->rated)
        return;
    Rational exact = rational_of_double(rate);
    if (rational_fits(exact))
        offer_rate(run->sweep, clock, exact);
    else if (eval_may_forget_clock(&run->stepper.evaluator, clock))
        forget_clock(run, run->sweep->rated, clock);
    else
        give_up(run, (Span){0}, "a clock's rate varies or is not a simple fraction");
}

static size_t clock_count(const Concrete *run) {
    return run->stepper.system->clocks.count;
}

// Reads the clocks' rates from the invariants of the current locations.
static void read_rates(Concrete *run) {
    ClockValue *clocks = run->state.clocks;
    for (size_t i = 0; i < clock_count(run); i++) {
        clocks[i].rate = i == 0 ? zero : one;
        run->sweep->has_rate[i] = false;
    }
    run->sweep->open = false;
    run->sweep->rated = clocks;
    stepper_invariants_hold(&run->stepper, &run->state);
    run->sweep->rated = NULL;
}

void concrete_start(Concrete *run) {
    run->stepper.evaluator.fault = (Fault){0};
    stepper_check_start(&run->stepper, &run->state);
    read_rates(run);
}

Concrete *concrete_new(const System *system) {
    Concrete *run = checked_array(1, sizeof *run);
    size_t size = system->clocks.count * sizeof(ClockValue);
    stepper_init(
        &run->stepper, system,
        (ClockDomain){size, test_clock, set_clock, note_rate, run, forget_clock, copy_clock});
    run->state = stepper_new_state(&run->stepper, &run->arena);
    run->now = zero;
    run->sweep = ARENA_NEW(&run->arena, Sweep);
    run->sweep->has_rate = ARENA_ARRAY(&run->arena, bool, clock_count(run));
    run->sweep->probe = run->state;
    run->sweep->probe.clocks = arena_alloc(&run->arena, size);
    for (size_t i = 0; i < clock_count(run); i++)
        ((ClockValue *)run->state.clocks)[i] = (ClockValue){.value = zero, .rate = zero};
    concrete_start(run);
    return run;
}

void concrete_free(Concrete *run) {
    if (!run)
        return;
    stepper_free(&run->stepper);
    arena_free(&run->arena);
    free(run);
}

const Fault *concrete_fault(const Concrete *run) {
    return &run->stepper.evaluator.fault;
}

Rational concrete_clock(const Concrete *run, int32_t clock) {
    assert(clock >= 0 && (size_t)clock < clock_count(run));
    return ((const ClockValue *)run->state.clocks)[clock].value;
}

static void begin_call(Concrete *run) {
    run->stepper.evaluator.fault = (Fault){0};
    run->sweep->open = false;
}

static void move_probe(Concrete *run, Rational delay) {
    Sweep *sweep = run->sweep;
    const ClockValue *clocks = run->state.clocks;
    ClockValue *probed = sweep->probe.clocks;
    for (size_t i = 0; i < clock_count(run); i++) {
        Rational value = rational_add(clocks[i].value, rational_multiply(clocks[i].rate, delay));
        if (clocks[i].unknown ||
            (!rational_fits(value) && run->stepper.system->clocks.items[i].type->hybrid))
            forget_clock(run, probed, (int32_t)i);
        else
            probed[i] = (ClockValue){.value = checked(run, value), .rate = clocks[i].rate};
    }
    sweep->at = delay;
    sweep->open = sweep->has_horizon = false;
}

// Returns the segment that the probe is in. It ends where a constraint tested so far changes.
static DelayRange current_segment(Concrete *run) {
    const Sweep *sweep = run->sweep;
    if (!sweep->open)
        return (DelayRange){.from = sweep->at, .to = sweep->at};
    Rational end =
        sweep->has_horizon ? checked(run, rational_add(sweep->at, sweep->horizon)) : zero;
    return (DelayRange){sweep->at, end, true, true, !sweep->has_horizon};
}

static bool next_segment(Concrete *run) {
    Sweep *sweep = run->sweep;
    if (!sweep->open) {
        sweep->open = true;
        sweep->has_horizon = false;
    } else if (sweep->has_horizon) {
        move_probe(run, current_segment(run).to);
    } else {
        return false;
    }
    return !faulted(run);
}

// Like `next_segment`, but false if time may not pass into it.
static bool next_allowed_segment(Concrete *run) {
    Stepper *stepper = &run->stepper;
    const Sweep *sweep = run->sweep;
    if (!sweep->open && stepper_is_urgent(stepper, &sweep->probe))
        return false;
    if (faulted(run) || !next_segment(run) || !stepper_invariants_hold(stepper, &sweep->probe))
        return false;
    return !(sweep->open && stepper_is_urgent(stepper, &sweep->probe)) && !faulted(run);
}

static bool reaches(const DelayRange *range, Rational delay) {
    return range->endless || rational_compare(delay, range->to) < (range->to_open ? 0 : 1);
}

bool delay_range_contains(const DelayRange *range, Rational delay) {
    return rational_compare(delay, range->from) >= (range->from_open ? 1 : 0) &&
           reaches(range, delay);
}

static void extend(DelayRange *range, const DelayRange *segment) {
    range->to = segment->to;
    range->to_open = segment->to_open;
    range->endless = segment->endless;
}

// Looks no further than `enough`, if that is given, so as not to meet a fault that lies beyond.
static DelayRange allowed_delays(Concrete *run, const Rational *enough) {
    begin_call(run);
    move_probe(run, zero);
    DelayRange allowed = current_segment(run);
    while (!(enough && reaches(&allowed, *enough)) && next_allowed_segment(run)) {
        DelayRange segment = current_segment(run);
        extend(&allowed, &segment);
    }
    return allowed;
}

DelayRange concrete_allowed_delays(Concrete *run) {
    return allowed_delays(run, NULL);
}

const NetworkState *concrete_time_limit(Concrete *run) {
    bool is_endless = allowed_delays(run, NULL).endless;
    return is_endless || faulted(run) ? NULL : &run->sweep->probe;
}

bool concrete_delay(Concrete *run, Rational delay) {
    begin_call(run);
    Rational later = checked(run, rational_add(run->now, delay));
    if (faulted(run))
        return false;
    DelayRange allowed = allowed_delays(run, &delay);
    if (faulted(run) || !delay_range_contains(&allowed, delay))
        return false;
    move_probe(run, delay);
    if (faulted(run))
        return false;
    void *before = run->state.clocks;
    run->state.clocks = run->sweep->probe.clocks;
    run->sweep->probe.clocks = before;
    run->now = later;
    return true;
}

BlockReason concrete_take(Concrete *run, const Step *step) {
    begin_call(run);
    for (size_t i = 0; i < clock_count(run); i++)
        ((ClockValue *)run->state.clocks)[i].assigned = false;
    BlockReason block_reason = stepper_take(&run->stepper, &run->state, step);
    if (block_reason == BLOCK_NONE)
        read_rates(run);
    return faulted(run) ? BLOCK_FAULT : block_reason;
}

static bool stop_at_first(void *data, const Step *step, const NetworkState *target) {
    (void)data, (void)step, (void)target;
    return false;
}

bool concrete_deadlocked(Concrete *run) {
    begin_call(run);
    move_probe(run, zero);
    do {
        if (!stepper_each(&run->stepper, &run->sweep->probe, stop_at_first, NULL))
            return false;
    } while (next_allowed_segment(run));
    return !faulted(run);
}

static Evaluator *query_evaluator(Concrete *run, const Expr *expr) {
    begin_call(run);
    bool deadlock = expr && (expr->effects & EFFECT_DEADLOCK) && concrete_deadlocked(run);
    run->sweep->open = false;
    return stepper_evaluator(&run->stepper, &run->state, NULL, deadlock);
}

bool concrete_holds(Concrete *run, const Expr *predicate) {
    return eval_bool(query_evaluator(run, predicate), predicate) && !faulted(run);
}

Rational concrete_value(Concrete *run, const Expr *expr) {
    if (expr->kind == EXPR_BINARY && expr->op == OP_SUB && (expr->effects & EFFECT_READS_CLOCK)) {
        Rational left = concrete_value(run, expr->operands[0]);
        if (faulted(run))
            return zero;
        return checked(run, rational_subtract(left, concrete_value(run, expr->operands[1])));
    }
    int32_t value = eval_int(query_evaluator(run, expr), expr);
    if (faulted(run))
        return zero;
    if (expr->type->kind != TYPE_CLOCK)
        return (Rational){value, 1};
    require_known(run, run->state.clocks, value);
    return concrete_clock(run, value);
}

bool concrete_holds_throughout(Concrete *run, const Expr *predicate, DelayRange delays) {
    assert(delays.from.numerator == 0);
    const Sweep *sweep = run->sweep;
    begin_call(run);
    move_probe(run, zero);
    do {
        if (!eval_bool(stepper_evaluator(&run->stepper, &sweep->probe, NULL, false), predicate))
            return false;
    } while (next_segment(run) && (delays.endless || rational_compare(sweep->at, delays.to) <
                                                         (sweep->open || delays.to_open ? 0 : 1)));
    return !faulted(run);
}

bool concrete_first_holds(Concrete *run, const Expr *predicate, DelayRange *stretch) {
    Stepper *stepper = &run->stepper;
    begin_call(run);
    move_probe(run, zero);
    do {
        if (eval_bool(stepper_evaluator(stepper, &run->sweep->probe, NULL, false), predicate)) {
            *stretch = current_segment(run);
            return !faulted(run);
        }
    } while (next_allowed_segment(run));
    return false;
}

static bool visit_all(void *data, const Step *step, const NetworkState *target) {
    (void)data, (void)step, (void)target;
    return true;
}

BlockReason concrete_block_reason(Concrete *run, const Process *process, const Edge *edge) {
    Stepper *stepper = &run->stepper;
    begin_call(run);
    if (edge->source != step_location_of(&run->state, process))
        return BLOCK_SOURCE;
    stepper->watched.process = process;
    stepper->watched.edge = edge;
    stepper->watched.block_reason = BLOCK_GUARD;
    move_probe(run, zero);
    do
        stepper_each(stepper, &run->sweep->probe, visit_all, NULL);
    while (next_allowed_segment(run));
    stepper->watched.edge = NULL;
    return faulted(run) ? BLOCK_FAULT : stepper->watched.block_reason;
}

typedef struct OptionSearch {
    Concrete *run;
    Arena *arena;
    size_t most;
    Buffer key;
    Map by_step;
    VEC(StepOption *) options;
    VEC(StepOption *) in_stretch;
} OptionSearch;

static bool note_option(void *data, const Step *step, const NetworkState *target) {
    (void)target;
    OptionSearch *search = data;
    step_key(step, &search->key);
    StepOption *option = map_get_bytes(&search->by_step, search->key.data, search->key.length);
    if (!option) {
        if (search->options.count == search->most) {
            give_up(search->run, step->moves[0].edge->span,
                    "too many steps are possible in one state to list them");
            return false;
        }
        option = ARENA_NEW(search->arena, StepOption);
        option->step = step_copy(search->arena, step);
        map_put_bytes(search->arena, &search->by_step, search->key.data, search->key.length,
                      option);
        VEC_PUSH(search->arena, search->options, option);
    }
    VEC_PUSH(search->arena, search->in_stretch, option);
    return true;
}

static void add_stretch(Arena *arena, DelayRangeList *delays, DelayRange segment) {
    DelayRange *last = delays->count ? &delays->items[delays->count - 1] : NULL;
    if (last && rational_compare(last->to, segment.from) == 0 &&
        !(last->to_open && segment.from_open))
        extend(last, &segment);
    else
        VEC_PUSH(arena, *delays, segment);
}

StepOptionList concrete_options(Concrete *run, Arena *arena, size_t most) {
    OptionSearch search = {.run = run, .arena = arena, .most = most};
    begin_call(run);
    move_probe(run, zero);
    do {
        search.in_stretch.count = 0;
        if (!stepper_each(&run->stepper, &run->sweep->probe, note_option, &search))
            break;
        FOR_EACH (StepOption *, option, search.in_stretch)
            add_stretch(arena, &option->delays, current_segment(run));
    } while (next_allowed_segment(run));
    buffer_free(&search.key);

    StepOptionList options = {0};
    FOR_EACH (const StepOption *, option, search.options)
        if (option->delays.count > 0)
            VEC_PUSH(arena, options, *option);
    return options;
}

Snapshot concrete_save(const Concrete *run, Arena *arena) {
    Snapshot snapshot = {stepper_new_state(&run->stepper, arena), run->now};
    stepper_copy_state(&run->stepper, &snapshot.state, &run->state);
    return snapshot;
}

void concrete_restore(Concrete *run, const Snapshot *snapshot) {
    begin_call(run);
    stepper_copy_state(&run->stepper, &run->state, &snapshot->state);
    run->now = snapshot->now;
}
