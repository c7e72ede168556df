#include "driver/jobs/xtr/numbered_run.h"

#include "driver/jobs/xtr/path_zones.h"
#include "engines/simulator/run_fit.h"

#include <stdlib.h>
#include <string.h>

enum { MOST_SILENT_TRIES = 20000, LONGEST_SILENT_PATH = 4000 }; // before one step of the trace

typedef struct RunSearch {
    SeededRun seeded;
    RunFitter fitter;
    Arena *arena;
    Budget *budget;
    VEC(DelayedStep) steps;
    const char *why;

    // Of the search for one step.
    Arena scratch;
    Map visited;
    size_t first_silent;
} RunSearch;

static bool take_trace(RunSearch *search, const Trace *trace) {
    FittedRun fitted = run_fit(&search->fitter, trace, search->arena);
    search->why = search->why ? search->why : fitted.why;
    if (fitted.verdict != FIT_POSSIBLE)
        return false;
    FOR_EACH (DelayedStep, step, fitted.steps)
        VEC_PUSH(search->arena, search->steps, step);
    return true;
}

static bool is_first_visit(RunSearch *search, Rational remaining) {
    const Concrete *run = search->seeded.run;
    Buffer key = {0};
    buffer_append(&key, &remaining, sizeof remaining);
    buffer_append(&key, run->state.locations, run->stepper.system->process_count * sizeof(int32_t));
    bool is_first = !map_get_bytes(&search->visited, key.data, key.length);
    map_put_bytes(&search->scratch, &search->visited, key.data, key.length, search);
    buffer_free(&key);
    return is_first;
}

// Returns false if the range has no delay of at most `remaining`.
static bool early_delay(const DelayRange *range, Rational remaining, Rational *delay) {
    if (rational_compare(range->from, remaining) >= (range->from_open ? 0 : 1))
        return false;
    *delay = !range->from_open                        ? range->from
             : delay_range_contains(range, remaining) ? remaining
                                                      : rational_between(range->from, range->to);
    return true;
}

// A depth-first search for silent steps that let the remaining time pass and the step follow.
static bool take_after_silent_steps(RunSearch *search, TraceStep named, Rational remaining) {
    Concrete *run = search->seeded.run;
    if (!rational_fits(remaining) || search->visited.count > MOST_SILENT_TRIES ||
        search->steps.count - search->first_silent > LONGEST_SILENT_PATH ||
        budget_poll(search->budget) || !is_first_visit(search, remaining))
        return false;
    Snapshot here = concrete_save(run, &search->scratch);
    named.delay = rational_divide(remaining, rational(run->stepper.system->model->time_scale, 1));
    if (take_trace(search, &(Trace){.steps = {&named, 1, 1}}))
        return true;
    concrete_restore(run, &here);
    run->stepper.skips_faulty_steps = true;
    StepOptionList options = concrete_options(run, &search->scratch, LIMIT_STEPS_PER_STATE);
    FOR_EACH (StepOption, option, options) {
        DelayedStep silent = {.step = option.step};
        if (!option.step.moves[0].edge->silent ||
            !early_delay(&option.delays.items[0], remaining, &silent.delay))
            continue;
        concrete_restore(run, &here);
        run->stepper.skips_faulty_steps = true;
        if (!concrete_delay(run, silent.delay) || concrete_take(run, &silent.step) != BLOCK_NONE)
            continue;
        silent.step = step_copy(search->arena, &silent.step);
        VEC_PUSH(search->arena, search->steps, silent);
        if (take_after_silent_steps(search, named, rational_subtract(remaining, silent.delay)))
            return true;
        search->steps.count--;
    }
    return false;
}

static bool has_silent_edges(const Model *model) {
    FOR_EACH (const Automaton *, automaton, model->automata)
        FOR_EACH (const Edge *, edge, automaton->edges)
            if (edge->silent)
                return true;
    return false;
}

static bool find_steps(RunSearch *search, Trace trace) {
    static const char fault[] = "the last step faults";
    const Model *model = search->seeded.run->stepper.system->model;
    if (trace.steps.count && trace.ending && strncmp(trace.ending, fault, strlen(fault)) == 0) {
        VEC_UNSHARE(search->arena, trace.steps);
        TraceStep *last = &trace.steps.items[trace.steps.count - 1];
        *last = (TraceStep){.delay = last->delay};
    }
    trace.ending = NULL;
    if (!has_silent_edges(model))
        return take_trace(search, &trace);
    FOR_EACH (TraceStep, step, trace.steps) {
        search->why = NULL;
        search->visited = (Map){0};
        search->first_silent = search->steps.count;
        bool taken = take_after_silent_steps(
            search, step, rational_multiply(step.delay, rational(model->time_scale, 1)));
        arena_free(&search->scratch);
        if (!taken)
            return false;
    }
    return true;
}

static RunStay *begin_stay(NumberedRun *run, const Concrete *concrete) {
    Snapshot entered = concrete_save(concrete, &run->arena);
    VEC_PUSH(&run->arena, run->stays, (RunStay){entered, entered, .delay = rational(0, 1)});
    return &run->stays.items[run->stays.count - 1];
}

// The run is in its first state again.
static bool record_stays(RunSearch *search, NumberedRun *run) {
    Concrete *concrete = search->seeded.run;
    concrete->stepper.skips_faulty_steps = true;
    RunStay *stay = begin_stay(run, concrete);
    FOR_EACH (DelayedStep, next, search->steps) {
        if (budget_poll(search->budget) || !concrete_delay(concrete, next.delay))
            return false;
        stay->delay = rational_add(stay->delay, next.delay);
        if (next.delay.numerator)
            stay->left = concrete_save(concrete, &run->arena);
        if (!next.step.count)
            continue;
        if (concrete_take(concrete, &next.step) != BLOCK_NONE)
            return false;
        search->seeded.steps_taken += !next.step.moves[0].edge->silent;
        stay->step = next.step;
        stay = begin_stay(run, concrete);
    }
    return true;
}

const char *numbered_run_fit(NumberedRun *run, const NumberedModel *model, const Trace *trace,
                             bool with_zones, Budget *budget) {
    *run = (NumberedRun){.model = model};
    RunSearch search = {.arena = &run->arena, .budget = budget};
    seeded_run_start(&search.seeded, model->system,
                     trace->seed ? strtoull(trace->seed, NULL, 10) : 1);
    search.fitter = run_fitter_new(&search.seeded);
    Snapshot start = concrete_save(search.seeded.run, &run->arena);
    const Fault *fault = concrete_fault(search.seeded.run);
    if (fault->raised)
        search.why = arena_format(&run->arena, "%s", fault->message);
    bool fits = !fault->raised && find_steps(&search, *trace);
    if (fits) {
        search.why = NULL;
        search.seeded.steps_taken = 0;
        concrete_restore(search.seeded.run, &start);
        fits = record_stays(&search, run);
    }
    run_fitter_free(&search.fitter);
    seeded_run_free(&search.seeded);
    if (fits && with_zones)
        path_zones_follow(run, budget);
    if (budget->exhausted)
        return budget->reason;
    return fits ? NULL : search.why ? search.why : "it does not replay";
}
