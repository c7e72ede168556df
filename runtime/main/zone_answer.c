#include "runtime/main/zone_answer.h"

#include "runtime/backward/tctl.h"

// The trace to a fault is shown even without --trace if it has no more steps than this.
enum { LONGEST_UNASKED_TRACE = 20 };

// In the order of the flags of SearchTechnique.
static const char *const search_technique_names[] = {
    "hull",     "walk",     "threads",  "helpers", "collapse", "compact",  "merge", "sweep",
    "symmetry", "stubborn", "concrete", "freeze",  "slice",    "counters", "chaos",
};
enum { SEARCH_TECHNIQUE_COUNT = sizeof search_technique_names / sizeof *search_technique_names };

static void describe_reductions(const SearchResult *found, CheckResult *result) {
    for (size_t i = 0; i < SEARCH_TECHNIQUE_COUNT; i++)
        if (found->counts.techniques & 1U << i && 1U << i >= FIRST_REDUCTION)
            RESULT_PUSH(result, result->reductions, search_technique_names[i]);
}

static void describe_techniques(const CheckerProgram *program, const SearchResult *found,
                                CheckResult *result) {
    SearchTuning tuning;
    const char *unread = search_tuning_read(&tuning);
    if (!tuning.is_given)
        return;
    if (*unread) {
        const char *note = result_format(result, "DTAC_TUNING is ignored from '%s' on", unread);
        RESULT_PUSH(result, result->notes, note);
    }
    result->decided_by = "search";
    for (size_t i = 0; i < SEARCH_TECHNIQUE_COUNT; i++) {
        if (found->counts.techniques & 1U << i)
            RESULT_PUSH(result, result->techniques, search_technique_names[i]);
        if (found->decided_by == 1U << i)
            result->decided_by = search_technique_names[i];
    }
    if (program->shares_code)
        RESULT_PUSH(result, result->techniques, "share");
}

SearchOptions zone_answer_options(const CheckOptions *options) {
    SearchTuning tuning;
    search_tuning_read(&tuning);
    return (SearchOptions){.threads = (int)check_options_threads(options),
                           .trace = options->trace,
                           .tuning = tuning,
                           .max_seconds = options->timeout_seconds,
                           .seconds_spent = options->seconds_spent,
                           .max_bytes = check_options_memory(options),
                           .max_states = options->max_states,
                           .certifies = options->certifies,
                           .interrupted = options->interrupted,
                           .answer_backwards = tctl_answer};
}

static void describe_bad_start(const CheckerProgram *program, int process, CheckResult *result) {
    const ProcessNames *names = &program->names->processes[process];
    const LocationNames *location =
        &names->automaton->locations[program->model->processes[process].automaton->initial];
    result->verdict = VERDICT_ERROR;
    result->reason = result_format(result, "the first state breaks the invariant of %s.%s",
                                   names->name, location->name);
    if (location->invariant)
        result->fault = *location->invariant;
}

// Words the limit that an outcome stands for, or else returns the reason.
static const char *limit_text(const CheckOptions *options, SearchOutcome outcome,
                              const char *reason, CheckResult *result) {
    static const BudgetLimit limits[] = {[SEARCH_TIME_LIMIT] = BUDGET_TIME,
                                         [SEARCH_MEMORY_LIMIT] = BUDGET_MEMORY,
                                         [SEARCH_STATE_LIMIT] = BUDGET_STATES,
                                         [SEARCH_INTERRUPTED] = BUDGET_INTERRUPT};
    if (outcome == SEARCH_OUT_OF_MEMORY)
        return "out of memory";
    if (outcome < SEARCH_TIME_LIMIT || outcome == SEARCH_UNDECIDED)
        return reason ? reason : "the search cannot decide it";
    Budget budget = {.max_seconds = options->timeout_seconds,
                     .max_memory = check_options_memory(options),
                     .max_states = options->max_states};
    return result_format(result, "%s", budget_reason(&budget, limits[outcome]));
}

void zone_answer_outcome(const CheckerProgram *program, const CheckOptions *options,
                         const SearchResult *found, CheckResult *result) {
    const SearchCounts *counts = &found->counts;
    result->counts =
        (ResultCounts){counts->stored, counts->explored, counts->discrete, counts->seconds};
    if (found->abstraction && found->kernels)
        result->method =
            result_format(result, "%s, %s kernels", found->abstraction, found->kernels);
    else if (found->decided_by)
        result->method = found->abstraction;
    describe_reductions(found, result);
    describe_techniques(program, found, result);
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
        describe_bad_start(program, process, result);
    else
        result_give_up(result, "%s", limit_text(options, found->outcome, found->reason, result));
}

static ValueLimit limit_of_end(ValueEnd end, const CompiledValue *value, int64_t scale) {
    if (end.infinite)
        return (ValueLimit){.kind = LIMIT_IS_INFINITE};
    Rational measured = rational(end.value, value->integer ? 1 : scale);
    if (value->per)
        measured = rational(end.value * value->times + value->plus, scale * value->per);
    return (ValueLimit){LIMIT_IS_FINITE, measured, end.strict};
}

static ValueSpan span_of_interval(ValueInterval interval, const CompiledValue *value, int scale) {
    ValueLimit low = limit_of_end(interval.low, value, scale),
               high = limit_of_end(interval.high, value, scale);
    return value->times < 0 ? (ValueSpan){high, low} : (ValueSpan){low, high};
}

static void describe_values(const CheckerProgram *program, const ProgramQuery *query,
                            const SearchResult *found, CheckResult *result) {
    const CompiledQuery *compiled = &program->model->queries[query->compiled];
    for (size_t i = 0; i < found->value_count; i++) {
        const ValueSet *set = &found->values[i];
        bool falls = compiled->values[i].times < 0;
        ResultValue value = {.kind = compiled->kind == COMPILED_BOUNDS           ? VALUE_BOUNDS
                                     : (compiled->kind == COMPILED_SUP) != falls ? VALUE_SUP
                                                                                 : VALUE_INF,
                             .expression = query->values[i]};
        for (size_t j = 0; j < set->count; j++) {
            ValueSpan span = span_of_interval(set->intervals[falls ? set->count - 1 - j : j],
                                              &compiled->values[i], program->names->time_scale);
            if (value.kind == VALUE_BOUNDS)
                RESULT_PUSH(result, value.spans, span);
            else
                value.limit = value.kind == VALUE_SUP ? span.high : span.low;
        }
        RESULT_PUSH(result, result->values, value);
    }
}

static void describe_least_time(const CheckerProgram *program, const SearchResult *found,
                                CheckResult *result) {
    ValueLimit least = limit_of_end(found->values[0].intervals[0].low, &(CompiledValue){0},
                                    program->names->time_scale);
    RESULT_PUSH(result, result->values, (ResultValue){VALUE_INF, "time", .limit = least});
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

static void note_missing_trace(const CheckOptions *options, SearchOutcome limit,
                               CheckResult *result) {
    const char *cause = limit_text(options, limit, "it is too large", result);
    const char *note = result_format(result, "the trace is not shown: %s", cause);
    RESULT_PUSH(result, result->notes, note);
}

// The trace gets what the search has left of the time. The memory of the search is free again.
static void start_trace_monitor(Monitor *monitor, const CheckOptions *options,
                                const SearchResult *found) {
    Budget budget = check_options_budget(options, check_options_memory(options));
    double used =
        found->seconds_used < budget.max_seconds ? found->seconds_used : budget.max_seconds;
    budget.started += options->seconds_spent - used;
    monitor_start_for_path(monitor, budget);
}

void zone_answer_result(const CheckerProgram *program, const ProgramQuery *query,
                        const CheckOptions *options, const SessionHost *host,
                        const SearchResult *found, CheckResult *result) {
    zone_answer_outcome(program, options, found, result);
    result->why_not_symmetric = program->model->queries[query->compiled].why_not_symmetric;
    if (result->verdict == VERDICT_VALUE)
        describe_values(program, query, found, result);
    else if (result->verdict == VERDICT_SATISFIED && found->value_count > 0)
        describe_least_time(program, found, result);
    if (found->path_limit)
        note_missing_trace(options, found->path_limit, result);
    if (result->verdict == VERDICT_UNKNOWN || (!found->path.step_count && !found->approximate))
        return;
    Monitor monitor;
    start_trace_monitor(&monitor, options, found);
    WitnessRequest request = {
        program,      query->compiled,
        &found->path, options->trace == TRACE_FASTEST && result->verdict != VERDICT_VALUE,
        host->check,  host->data,
        &monitor,     query->under != 0};
    WitnessOutcome outcome =
        found->path.step_count ? witness_build_trace(&request, result) : WITNESS_FAILS;
    if (outcome == WITNESS_HOLDS && found->reason && options->trace != TRACE_NONE)
        RESULT_PUSH(result, result->notes, found->reason);
    SearchResult limit = {0};
    bool is_cut = outcome == WITNESS_TOO_LARGE && monitor_explain(&monitor, &limit);
    if (outcome == WITNESS_HOLDS)
        keep_wanted_trace(options, result);
    else if (result->verdict == VERDICT_VALUE && !is_cut)
        RESULT_PUSH(result, result->notes, "the trace is not shown: it could not be replayed");
    else if (is_cut && result->verdict != VERDICT_VALUE &&
             (found->approximate || program->model->replays_witnesses))
        result_give_up(result, "%s", limit_text(options, limit.outcome, limit.reason, result));
    else if (is_cut)
        note_missing_trace(options, limit.outcome, result);
    else if (found->approximate)
        result_give_up(
            result,
            "with stopwatches zones hold more than can happen, and the run found in them %s",
            outcome == WITNESS_FAILS ? "does not replay" : "is too large to replay");
    else if (outcome == WITNESS_FAILS)
        result_give_up(result,
                       "the run that the search found does not replay on exact clock values");
    else if (program->model->replays_witnesses)
        result_give_up(result, "with rates, doubles or hybrid clocks a run counts only once it has "
                               "been replayed, and this one is too large for that");
    else
        RESULT_PUSH(result, result->notes,
                    "the trace is too large to replay exactly, so it is not shown");
}
