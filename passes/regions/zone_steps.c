#include "passes/regions/zone_steps.h"

#include "passes/regions/whole_steps.h"

#include <stdlib.h>

// The clocks of a state are its ClockResets, since the source of the step.
struct ZoneStepper {
    RegionGraph *regions;
    const PlainZoneSpace *space;
    Stepper stepper;
    NetworkState state;
    uint32_t *no_resets;
    Buffer key;

    ZoneSteps found;
    Map known;      // the steps in `found`
    PlainZone zone; // of the current run, which shrinks as it goes
    PlainZoneSet waiting;
    VEC(ZoneStep *) taken; // in the current run
};

static bool decide(ZoneStepper *runner, PlainConstraint constraint) {
    const PlainZoneSpace *space = runner->space;
    PlainZone inside = plain_zone_constrain(space, runner->zone, constraint);
    if (inside && inside != runner->zone) {
        VEC_PUSH(
            space->arena, runner->waiting,
            plain_zone_constrain(space, runner->zone, plain_zone_constraint_negated(constraint)));
        runner->zone = inside;
    }
    return inside != NULL;
}

static bool test_clock(void *data, const void *clocks, int32_t clock, int32_t minus, Op op,
                       int32_t bound) {
    ClockResets resets = clocks;
    int64_t value = (int64_t)bound - (resets[clock] ? resets[clock] - 1 : 0) +
                    (resets[minus] ? resets[minus] - 1 : 0);
    PlainConstraint below = {resets[clock] ? 0 : (size_t)clock, resets[minus] ? 0 : (size_t)minus,
                             2 * value};
    PlainConstraint not_above = {below.clock, below.minus, below.bound + 1};
    if (op_holds(op, -1) != op_holds(op, 0) && decide(data, below))
        return op_holds(op, -1);
    return op_holds(op, op_holds(op, 0) != op_holds(op, 1) && !decide(data, not_above));
}

static void set_clock(void *data, void *clocks, int32_t clock, int32_t value) {
    (void)data;
    ((uint32_t *)clocks)[clock] = (uint32_t)value + 1;
}

static void note_rate(void *data, int32_t clock, double rate) {
    const ClockDomain *regions = &((ZoneStepper *)data)->regions->stepper.domain;
    regions->rate(regions->data, clock, rate);
}

ZoneStepper *zone_stepper_new(RegionGraph *regions, const PlainZoneSpace *space) {
    ZoneStepper *runner = checked_array(1, sizeof *runner);
    *runner = (ZoneStepper){.regions = regions, .space = space};
    size_t words = region_words(&regions->space);
    stepper_init(&runner->stepper, regions->system,
                 (ClockDomain){words * sizeof(uint32_t), test_clock, set_clock, note_rate, runner,
                               NULL, NULL});
    runner->stepper.ignores_doubles = true;
    runner->stepper.evaluator.kept = regions->kept;
    runner->stepper.evaluator.budget = &regions->budget;
    runner->state = stepper_new_state(&runner->stepper, &regions->arena);
    runner->no_resets = ARENA_ARRAY(&regions->arena, uint32_t, words);
    return runner;
}

void zone_stepper_free(ZoneStepper *runner) {
    stepper_free(&runner->stepper);
    buffer_free(&runner->key);
    free(runner);
}

static bool note_step(void *data, const Step *step, const NetworkState *target) {
    ZoneStepper *runner = data;
    if (!target)
        return false;
    Arena *arena = runner->space->arena;
    NetworkState discrete = {target->locations, target->cells, runner->state.clocks};
    uint32_t number = state_table_add(&runner->regions->table, &discrete);
    size_t size = runner->space->clock_count * sizeof(uint32_t);
    Buffer *key = &runner->key;
    step_key(step, key);
    buffer_append(key, (const char *)&number, sizeof number);
    buffer_append(key, target->clocks, size);
    ZoneStep *known = map_get_bytes(&runner->known, key->data, key->length);
    if (!known) {
        known = ARENA_NEW(arena, ZoneStep);
        *known = (ZoneStep){step_copy(arena, step), number,
                            .resets = arena_copy(arena, target->clocks, size)};
        map_put_bytes(arena, &runner->known, key->data, key->length, known);
        VEC_PUSH(arena, runner->found.steps, known);
    }
    VEC_PUSH(arena, runner->taken, known);
    return !budget_tick(&runner->regions->budget);
}

static void run_once(ZoneStepper *runner) {
    const PlainZoneSpace *space = runner->space;
    Stepper *stepper = &runner->stepper;
    Fault *fault = &stepper->evaluator.fault;
    NetworkState state = {runner->state.locations, runner->state.cells, runner->no_resets};
    runner->taken.count = 0;
    bool is_allowed = stepper_invariants_hold(stepper, &state);
    bool is_urgent = is_allowed && stepper_is_urgent(stepper, &state);
    if (is_allowed && !fault->raised)
        whole_steps_each(stepper, &state, space->budget, note_step, runner);
    if (fault->raised) {
        VEC_PUSH(space->arena, runner->found.faults, (ZoneFault){runner->zone, *fault});
        *fault = (Fault){0};
    } else if (is_allowed) {
        plain_zones_add(space, &runner->found.allowed, runner->zone);
        plain_zones_add(space, &runner->found.urgent, is_urgent ? runner->zone : NULL);
        FOR_EACH (ZoneStep *, step, runner->taken)
            plain_zones_add(space, &step->enabled, runner->zone);
    }
}

ZoneSteps zone_stepper_run(ZoneStepper *runner, uint32_t discrete, PlainZoneSet values) {
    state_table_read(&runner->regions->table, discrete, &runner->state);
    runner->found = (ZoneSteps){0};
    runner->known = (Map){0};
    runner->taken.items = NULL;
    runner->taken.capacity = 0;
    runner->waiting = values;
    VEC_UNSHARE(runner->space->arena, runner->waiting);
    while (runner->waiting.count > 0 && !budget_tick(runner->space->budget)) {
        runner->zone = runner->waiting.items[--runner->waiting.count];
        run_once(runner);
    }
    return runner->found;
}
