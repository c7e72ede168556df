#include "engines/simulator/watch.h"

#include "ir/semantics/step_text.h"

void watch_start(Watch *watch, const Simulator *simulator, const System *system, const Expr *expr) {
    *watch = (Watch){.expr = expr};
    seeded_run_start(&watch->seeded, system, simulator->seeded.seed);
    watch->fitter = run_fitter_new(&watch->seeded);
}

void watch_free(Watch *watch) {
    run_fitter_free(&watch->fitter);
    seeded_run_free(&watch->seeded);
}

static const Model *model_of(const Watch *watch) {
    return watch->seeded.run->stepper.system->model;
}

static TraceEdge name_move(const Move *move, Arena *arena) {
    const Edge *edge = move->edge;
    TraceEdge named = {
        move->process->name, location_as_written(edge->source)->name,
        location_as_written(edge_target(edge, move->branch))->name, .event = edge->event,
        .rule = edge->rule ? edge->rule->name : NULL, .match = edge->match,
        // A rule has no number, and any other than 0 spares naming the channel.
        .edge_number = edge->rule ? UINT32_MAX : edge->number, .branch = (uint32_t)move->branch};
    for (size_t i = 0; i < move_select_count(move); i++)
        VEC_PUSH(arena, named.selected,
                 (TraceSelect){move_select(move, i)->name, move->selected[i]});
    return named;
}

static bool follow(Watch *watch, const Simulator *simulator) {
    Arena arena = {0};
    Trace trace = {0};
    for (; watch->followed < simulator->turns.count; watch->followed++) {
        const DelayedStep *taken = &simulator->turns.items[watch->followed].taken;
        TraceStep step = {
            .delay = rational_divide(taken->delay, rational(simulator->model->time_scale, 1))};
        for (size_t i = 0; i < taken->step.count; i++) {
            TraceEdge edge = name_move(&taken->step.moves[i], &arena);
            VEC_PUSH(&arena, step.edges, edge);
        }
        VEC_PUSH(&arena, trace.steps, step);
    }
    FittedRun fitted = run_fit(&watch->fitter, &trace, &arena);
    if (fitted.verdict != FIT_POSSIBLE)
        watch->problem =
            arena_format(&watch->fitter.arena,
                         "with this expression the run cannot be followed: %s", fitted.why);
    arena_free(&arena);
    return !watch->problem;
}

static bool has_fault(Watch *watch) {
    const Fault *fault = concrete_fault(watch->seeded.run);
    if (fault->raised)
        watch->problem = arena_format(&watch->fitter.arena, "%s", fault->message);
    return fault->raised;
}

static bool is_time(const Expr *expr) {
    return expr->type->kind == TYPE_CLOCK || (expr->kind == EXPR_BINARY && expr->op == OP_SUB &&
                                              expr->operands[0]->type->kind == TYPE_CLOCK &&
                                              expr->operands[1]->type->kind == TYPE_CLOCK);
}

// Clocks can be read as doubles only while the stepper is updating.
static double double_value(Concrete *run, const Expr *expr) {
    run->stepper.evaluator.fault = (Fault){0};
    run->stepper.updating = true;
    double value = eval_double(stepper_evaluator(&run->stepper, &run->state, NULL, false), expr);
    run->stepper.updating = false;
    return value;
}

void watch_print(Watch *watch, const Simulator *simulator, Buffer *out) {
    Concrete *run = watch->seeded.run;
    const Expr *expr = watch->expr;
    if (!follow(watch, simulator))
        return;
    if (expr->type->kind == TYPE_BOOL)
        buffer_puts(out, concrete_holds(run, expr) ? "true" : "false");
    else if (expr->type->kind == TYPE_STRING)
        step_text_string(out, model_of(watch), (int32_t)concrete_value(run, expr).numerator);
    else if (is_time(expr))
        step_text_time(out, model_of(watch), concrete_value(run, expr));
    else if (type_is_discrete(expr->type) && !expr_reads_clock(expr))
        rational_print(out, concrete_value(run, expr));
    else
        buffer_printf(out, "%.15g", double_value(run, expr));
    has_fault(watch);
}

// Shortens the turn to a delay after which the expression holds, if there is one before its step.
// A turn without a step may also be made longer, if `may_extend`.
static void stop_where_it_holds(Watch *watch, const Simulator *simulator, DelayedStep *turn,
                                bool may_extend) {
    DelayRange stretch;
    if (!expr_reads_clock(watch->expr) || (watch->expr->effects & EFFECT_DEADLOCK) ||
        !concrete_first_holds(watch->seeded.run, watch->expr, &stretch))
        return;
    Rational ratio = rational(simulator->model->time_scale, model_of(watch)->time_scale);
    stretch.from = rational_multiply(stretch.from, ratio);
    stretch.to = stretch.endless ? stretch.from : rational_multiply(stretch.to, ratio);
    if (!rational_fits(stretch.from) || !rational_fits(stretch.to))
        return;
    Rational delay = simulator_early_delay(simulator, &stretch);
    if (!rational_fits(delay))
        return;
    if (may_extend || rational_compare(delay, turn->delay) <= 0)
        *turn = (DelayedStep){.delay = delay};
    else if (delay_range_contains(&stretch, turn->delay))
        turn->step = (Step){0};
}

UntilEnd watch_advance_until(Watch *watch, Simulator *simulator, Budget *budget) {
    for (size_t random_steps = 0; follow(watch, simulator);) {
        if (concrete_holds(watch->seeded.run, watch->expr))
            return UNTIL_HOLDS;
        if (has_fault(watch))
            break;
        if (budget_poll(budget))
            return UNTIL_STOPPED;
        DelayedStep turn = {.delay = rational(0, 1)};
        bool is_loaded = simulator_next_on_run(simulator, &turn);
        bool is_last = !is_loaded && !simulator->options.count;
        if (!is_loaded && simulator->stuck)
            break;
        if (!is_loaded && !is_last) {
            if (random_steps++ == UNTIL_MOST_RANDOM_STEPS)
                return UNTIL_GAVE_UP;
            turn = simulator_random_turn(simulator);
        }
        stop_where_it_holds(watch, simulator, &turn, is_last);
        if (is_last && !turn.delay.numerator)
            return UNTIL_DEADLOCK;
        if (!simulator_advance(simulator, turn.delay, turn.step.count ? &turn.step : NULL))
            break;
    }
    return UNTIL_FAULT;
}
