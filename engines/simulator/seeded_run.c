#include "engines/simulator/seeded_run.h"

#include <math.h>

enum {
    SIMPLE_DENOMINATORS = 720720, // a multiple of all up to 16
    ROUNDING_DENOMINATOR = 1000000,
};

// Rounds to the nearest millionth, but keeps a simple fraction such as a value read from a clock.
// The same double always gives the same fraction, so `x <= d` and `x >= d` meet.
static Rational as_fraction(double value) {
    if (!(fabs(value) < 1e12))
        return rational(0, 0);
    double parts = value * SIMPLE_DENOMINATORS;
    if (fabs(parts - round(parts)) <= 1e-14 * fabs(parts))
        return rational(llround(parts), SIMPLE_DENOMINATORS);
    return rational(llround(value * ROUNDING_DENOMINATOR), ROUNDING_DENOMINATOR);
}

static Distribution distribution_of(Builtin builtin) {
    _Static_assert(BUILTIN_random_weibull - BUILTIN_random == DRAW_random_weibull,
                   "both list the distributions in one order");
    return (Distribution)(builtin - BUILTIN_random);
}

// A step is tried many times before it is taken, and must draw the same numbers each time.
static bool draw(void *data, const Expr *call, const double arguments[3], double *value) {
    SeededRun *seeded = data;
    Stepper *stepper = &seeded->run->stepper;
    if (!stepper->updating)
        return false;
    seeded->has_drawn = true;
    Stream stream = {.ziggurat = &seeded->ziggurat};
    stream_start(&stream, stream_key(seeded->seed, seeded->steps_taken), stepper->draws++);
    if (!stream_draw(&stream, distribution_of(call->builtin), arguments, value))
        *value = NAN;
    return true;
}

// Only an update may read a clock as a double. In a condition, the sweep over delays could not find
// the time at which its truth changes.
static bool read_clock(void *data, int32_t clock, double *value) {
    const Stepper *stepper = &((SeededRun *)data)->run->stepper;
    const ClockValue *exact = &((const ClockValue *)stepper_clocks(stepper))[clock];
    *value = (double)exact->value.numerator / (double)exact->value.denominator;
    return stepper->updating && !exact->unknown;
}

// A bound such as DBL_MAX is one that no clock meets.
static bool test_clock(void *data, int32_t clock, int32_t minus, Op op, double bound) {
    Rational exact = as_fraction(fmax(fmin(bound, 1e11), -1e11));
    return concrete_test_clock(((SeededRun *)data)->run, clock, minus, op, exact);
}

static void set_clock(void *data, int32_t clock, double value) {
    Stepper *stepper = &((SeededRun *)data)->run->stepper;
    Rational exact = as_fraction(value);
    ClockValue *clocks = stepper_clocks(stepper);
    if (rational_fits(exact))
        clocks[clock] =
            (ClockValue){.value = exact, .rate = rational(0, 1), .assigned = stepper->updating};
    else if (stepper->system->clocks.items[clock].type->hybrid)
        stepper->domain.forget(stepper->domain.data, clocks, clock);
    else if (!stepper->evaluator.fault.raised)
        stepper->evaluator.fault = (Fault){.raised = true,
                                           .unsupported = true,
                                           .message = "a clock is set to 10^12 or more, or to NaN"};
}

// These draws have a stream of their own, which is that of no step.
static void draw_first_values(SeededRun *seeded) {
    Stepper *stepper = &seeded->run->stepper;
    const System *system = stepper->system;
    stepper->updating = true;
    stepper->draws = 0;
    seeded->steps_taken = UINT64_MAX;
    for (size_t i = 0; i <= system->process_count; i++) {
        const Process *process = i ? &system->processes[i - 1] : NULL;
        ExprList draws = decls_draws(system->model, process ? &process->automaton->declarations
                                                            : &system->model->declarations);
        eval_updates(stepper_evaluator(stepper, &seeded->run->state, process, false), &draws);
    }
    seeded->steps_taken = 0;
    stepper->updating = false;
}

void seeded_run_start(SeededRun *seeded, const System *system, uint64_t seed) {
    Concrete *run = concrete_new(system);
    *seeded = (SeededRun){run, .seed = seed};
    ziggurat_build(&seeded->ziggurat);
    Evaluator *evaluator = stepper_evaluator(&run->stepper, &run->state, NULL, false);
    evaluator->reals = (RealHooks){draw, read_clock, test_clock, set_clock, seeded};
    evaluator->partial = false;
    evaluator->fault = (Fault){0};
    FOR_EACH (Leaf, clock, system->clocks)
        if (clock.variable && !evaluator->fault.raised)
            set_clock(seeded, (int32_t)clock_index, eval_first_value(evaluator, &clock));
    if (system->first_drawn)
        draw_first_values(seeded);
    if (!evaluator->fault.raised)
        concrete_start(run);
}

void seeded_run_free(SeededRun *seeded) {
    concrete_free(seeded->run);
}
