#include "backends/checker/runtime/zone_answer.h"

#include <inttypes.h>

// The way to a fault is shown unasked if it has no more steps than this.
enum { LONGEST_UNASKED_TRACE = 20 };

SearchOptions search_options_of(const CheckOptions *options) {
    return (SearchOptions){.threads = (int)check_options_threads(options),
                           .trace = options->trace,
                           .max_seconds = options->timeout_seconds,
                           .max_bytes = check_options_memory(options),
                           .max_states = options->max_states,
                           .interrupted = options->interrupted};
}

static void tell_bad_start(const CheckerProgram *program, int process, CheckResult *result) {
    const ProcessNames *names = &program->names->processes[process];
    const LocationNames *location =
        &names->automaton->locations[program->model->processes[process].automaton->initial];
    result->verdict = VERDICT_ERROR;
    result->reason = result_format(result, "the first state breaks the invariant of %s.%s",
                                   names->name, location->name);
    if (location->invariant)
        result->fault = *location->invariant;
}

static void tell_no_answer(const CheckOptions *options, const SearchResult *found,
                           CheckResult *result) {
    switch (found->outcome) {
    case SEARCH_TIME_LIMIT:
        result_give_up(result, "time limit of %g s reached", options->timeout_seconds);
        break;
    case SEARCH_MEMORY_LIMIT:
        result_give_up(result, "memory limit of %.4g MB reached",
                       (double)check_options_memory(options) / (1 << 20));
        break;
    case SEARCH_STATE_LIMIT:
        result_give_up(result, "limit of %" PRIu64 " states reached", options->max_states);
        break;
    case SEARCH_OUT_OF_MEMORY:
        result_give_up(result, "out of memory");
        break;
    case SEARCH_INTERRUPTED:
        result_give_up(result, "interrupted");
        break;
    default:
        result_give_up(result, "%s", found->reason ? found->reason : "the search cannot decide it");
    }
}

void tell_search_outcome(const CheckerProgram *program, const CheckOptions *options,
                         const SearchResult *found, CheckResult *result) {
    const SearchCounts *counts = &found->counts;
    result->counts =
        (ResultCounts){counts->stored, counts->explored, counts->discrete, counts->seconds};
    if (found->abstraction && found->kernels)
        result->method =
            result_format(result, "%s, %s kernels", found->abstraction, found->kernels);
    int process = found->fault.process;
    if (found->outcome == SEARCH_SATISFIED)
        result->verdict = VERDICT_SATISFIED;
    else if (found->outcome == SEARCH_VIOLATED)
        result->verdict = VERDICT_VIOLATED;
    else if (found->outcome == SEARCH_VALUES)
        result->verdict = VERDICT_VALUE;
    else if (found->outcome == SEARCH_FAULT)
        program_tell_fault(program, &found->fault,
                           process < 0 ? NULL : program->names->processes[process].name, result);
    else if (found->outcome == SEARCH_BAD_START)
        tell_bad_start(program, process, result);
    else
        tell_no_answer(options, found, result);
}

static ValueLimit limit_of_end(ValueEnd end, int scale) {
    if (end.infinite)
        return (ValueLimit){.kind = LIMIT_IS_INFINITE};
    return (ValueLimit){LIMIT_IS_FINITE, {end.value, scale}, end.strict};
}

static void tell_values(const CheckerProgram *program, const ProgramQuery *query,
                        const SearchResult *found, CheckResult *result) {
    const CompiledQuery *compiled = &program->model->queries[query->compiled];
    ValueKind kind = compiled->kind == COMPILED_SUP   ? VALUE_SUP
                     : compiled->kind == COMPILED_INF ? VALUE_INF
                                                      : VALUE_BOUNDS;
    for (size_t i = 0; i < found->value_count; i++) {
        const ValueSet *set = &found->values[i];
        int scale = compiled->values[i].integer ? 1 : program->names->time_scale;
        ResultValue value = {.kind = kind, .expression = query->values[i]};
        if (kind != VALUE_BOUNDS && set->count)
            value.limit = limit_of_end(
                kind == VALUE_SUP ? set->intervals[0].high : set->intervals[0].low, scale);
        for (size_t j = 0; kind == VALUE_BOUNDS && j < set->count; j++)
            RESULT_PUSH(result, value.spans,
                        (ValueSpan){limit_of_end(set->intervals[j].low, scale),
                                    limit_of_end(set->intervals[j].high, scale)});
        RESULT_PUSH(result, result->values, value);
    }
}

static void keep_wanted_trace(const CheckOptions *options, CheckResult *result) {
    size_t steps = result->trace.steps.count;
    if (options->trace != TRACE_NONE ||
        (result->verdict == VERDICT_ERROR && steps <= LONGEST_UNASKED_TRACE))
        return;
    result->trace = (Trace){0};
    if (result->verdict == VERDICT_ERROR) {
        const char *note =
            result_format(result, "--trace shows the %zu steps that lead there", steps);
        RESULT_PUSH(result, result->notes, note);
    }
}

void tell_search_result(const CheckerProgram *program, const ProgramQuery *query,
                        const CheckOptions *options, const SessionHost *host,
                        const SearchResult *found, CheckResult *result) {
    tell_search_outcome(program, options, found, result);
    if (result->verdict == VERDICT_VALUE)
        tell_values(program, query, found, result);
    if (result->verdict == VERDICT_UNKNOWN || (!found->path.step_count && !found->approximate))
        return;
    WitnessRequest request = {program,      query->compiled,
                              &found->path, options->trace == TRACE_FASTEST,
                              host->check,  host->data};
    WitnessOutcome outcome =
        found->path.step_count ? witness_tell(&request, result) : WITNESS_FAILS;
    if (outcome == WITNESS_HOLDS && found->reason && options->trace != TRACE_NONE)
        RESULT_PUSH(result, result->notes, found->reason);
    if (outcome == WITNESS_HOLDS)
        keep_wanted_trace(options, result);
    else if (found->approximate)
        result_give_up(
            result,
            "with stopwatches zones hold more than can happen, and the run found in them %s",
            outcome == WITNESS_FAILS ? "does not replay" : "is too large to replay");
    else if (outcome == WITNESS_FAILS)
        result_give_up(result,
                       "the run that the search found does not replay on exact clock values");
    else
        RESULT_PUSH(result, result->notes,
                    "the trace is too large to replay exactly, so it is not shown");
}
