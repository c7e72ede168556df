#include "runtime/main/each_answer.h"

#include "report/configurations.h"
#include "runtime/main/zone_answer.h"
#include "support/base/seconds.h"

#include <assert.h>
#include <stdlib.h>

// One of a variant's queries, and the place for its answer.
typedef struct EachQuestion {
    int position; // as in a FrozenModel
    CheckResult *answer;
} EachQuestion;
typedef VEC(EachQuestion) EachQuestionList;

// All answers keep their texts in the arena of `result`.
typedef struct EachCheck {
    const ProgramQuery *query;
    const SessionHost *host;
    const SessionListener *listener;
    CheckResult *result;
    const CheckOptions *options;
    double started;
    // Of the current searches.
    CheckerProgram program;
    SearchOptions search;
    const int *compiled;
    const EachQuestion *questions;
} EachCheck;

static void each_limit_time(EachCheck *check) {
    check->search.seconds_spent = monotonic_seconds() - check->started;
}

static void each_forward_progress(void *data, int compiled, const SearchCounts *counts) {
    (void)compiled;
    const EachCheck *check = data;
    check->listener->search_progress(check->listener->data, check->query->name, counts);
}

static void each_take_answer(void *data, size_t position, SearchResult *found) {
    EachCheck *check = data;
    CheckResult *result = check->result, *answer = check->questions[position].answer;
    ProgramQuery asked = *check->query;
    asked.compiled = check->compiled[position];
    *answer = (CheckResult){.arena = result->arena};
    zone_answer_result(&check->program, &asked, check->options, check->host, found, answer);
    result->arena = answer->arena;
    answer->arena = (Arena){0};
    if (answer->counts.stored >= result->counts.stored) {
        result->counts = answer->counts;
        result->method = answer->method;
        result->reductions = answer->reductions;
        result->techniques = answer->techniques;
        result->decided_by = answer->decided_by;
    }
    each_limit_time(check);
}

// Questions that need the same abstraction share one search.
static void each_search(EachCheck *check, const FrozenModel *variant, EachQuestionList questions,
                        TraceKind trace) {
    if (questions.count == 0)
        return;
    int *compiled = checked_array(questions.count, sizeof *compiled);
    FOR_EACH (EachQuestion, question, questions)
        compiled[question_index] = variant->first_query + question.position;
    check->compiled = compiled;
    check->questions = questions.items;
    check->program.model = variant->model;
    check->program.names = variant->names;
    check->search = zone_answer_options(check->options);
    check->search.trace = trace;
    check->search.measures_alike = true;
    check->search.progress = check->listener->search_progress ? each_forward_progress : NULL;
    check->search.answered = each_take_answer;
    check->search.data = check;
    check->search.poll = check->host->poll;
    check->search.cluster = check->host->data;
    each_limit_time(check);
    SearchResult *found = checked_array(questions.count, sizeof *found);
    search_answer(variant->model, compiled, questions.count, &check->search, found);
    for (size_t i = 0; i < questions.count; i++)
        search_result_free(&found[i]);
    free(found);
    free(compiled);
}

static CheckResult each_search_one(EachCheck *check, const FrozenModel *variant, int position) {
    CheckResult answer = {0};
    each_search(check, variant, (EachQuestionList){&(EachQuestion){position, &answer}, 1, 1},
                check->options->trace);
    return answer;
}

static bool each_has_entry(const CheckResult *entry) {
    return entry->verdict == VERDICT_SATISFIED || entry->verdict == VERDICT_UNKNOWN;
}

static void each_add_configuration(EachCheck *check, int number, const CheckResult *answer) {
    CheckResult *result = check->result;
    const ConfigurationNames *names = &check->query->each->configurations[number];
    ResultConfiguration configuration = {(uint32_t)number, .verdict = answer->verdict,
                                         .reason = answer->reason, .values = answer->values};
    for (int i = 0; i < names->has_count; i++)
        RESULT_PUSH(result, configuration.has, names->has[i]);
    RESULT_PUSH(result, result->configurations, configuration);
}

// Gives each configuration that a rule can enter its answer over those entries. If the formula
// holds in all together, that takes no further search.
static void each_search_configurations(EachCheck *check, bool holds_in_all, CheckResult *entries,
                                       CheckResult *answers) {
    const EachQuery *each = check->query->each;
    Arena arena = {0};
    EachQuestionList questions = {0};
    for (int i = 0; i < each->configuration_count; i++)
        VEC_PUSH(&arena, questions, (EachQuestion){each->configuration_count + i, &entries[i]});
    each_search(check, each->after_rule, questions, TRACE_NONE);
    questions.count = 0;
    for (int i = 0; i < each->configuration_count; i++) {
        answers[i].verdict = VERDICT_SATISFIED;
        if (!holds_in_all && each_has_entry(&entries[i]))
            VEC_PUSH(&arena, questions, (EachQuestion){i, &answers[i]});
    }
    each_search(check, each->after_rule, questions,
                check->result->trace.present && check->result->verdict == VERDICT_VIOLATED
                    ? TRACE_NONE
                    : check->options->trace);
    arena_free(&arena);
}

// Returns the answer over the first state and the entries by rules into configuration 0.
static CheckResult each_unite_first(EachCheck *check, CheckResult from_start,
                                    const CheckResult *by_rules) {
    from_start.arena = check->result->arena;
    VEC_UNSHARE(&from_start.arena, from_start.notes);
    result_unite(&from_start, by_rules, TRACE_NONE);
    check->result->arena = from_start.arena;
    from_start.arena = (Arena){0};
    return from_start;
}

// Whether the answer would be the same if the configuration had no entry.
static bool each_may_be_vacuous(const CheckResult *answer) {
    return answer->verdict == VERDICT_SATISFIED ||
           (answer->verdict == VERDICT_VALUE &&
            answer->values.items[0].limit.kind == LIMIT_IS_ABSENT);
}

static void each_report(EachCheck *check, int number, const CheckResult *entry, CheckResult answer,
                        const CheckResult *from_start) {
    CheckResult *result = check->result;
    TraceKind trace = check->options->trace;
    if (entry->verdict == VERDICT_ERROR)
        result_unite(result, entry, trace);
    if (!each_has_entry(entry)) {
        if (number == 0)
            each_add_configuration(check, 0, from_start);
        return;
    }
    if (number > 0 && entry->verdict == VERDICT_UNKNOWN && each_may_be_vacuous(&answer)) {
        const char *reason = result_format(result, "it may have no entry: %s", entry->reason);
        if (answer.verdict == VERDICT_VALUE)
            answer = (CheckResult){.verdict = VERDICT_UNKNOWN};
        answer.reason = reason;
    }
    if (answer.verdict != VERDICT_SATISFIED)
        result_unite(result, &answer, trace);
    if (number == 0)
        answer = each_unite_first(check, *from_start, &answer);
    each_add_configuration(check, number, &answer);
}

void each_answer(const CheckerProgram *program, const ProgramQuery *query,
                 const CheckOptions *options, const SessionHost *host,
                 const SessionListener *listener, CheckResult *result) {
    assert(query->engine == ENGINE_EACH);
    const EachQuery *each = query->each;
    int count = each->configuration_count;
    EachCheck check = {query,
                       host,
                       listener,
                       result,
                       options,
                       monotonic_seconds() - options->seconds_spent,
                       .program = *program};
    result->verdict = VERDICT_SATISFIED;
    CheckResult from_start = each_search_one(&check, each->at_start, 0);
    result_unite(result, &from_start, options->trace);
    bool holds_in_all = false;
    const CompiledQuery *as_written = &each->at_start->model->queries[each->at_start->first_query];
    if (as_written->value_count == 0) {
        CheckResult in_all = each_search_one(&check, each->after_rule, 2 * count);
        holds_in_all = in_all.verdict == VERDICT_SATISFIED;
        if (in_all.verdict != VERDICT_UNKNOWN)
            result_unite(result, &in_all, options->trace);
    }
    CheckResult *entries = checked_array((size_t)count, sizeof *entries);
    CheckResult *answers = checked_array((size_t)count, sizeof *answers);
    each_search_configurations(&check, holds_in_all, entries, answers);
    for (int i = 0; i < count; i++)
        each_report(&check, i, &entries[i], answers[i], &from_start);
    // `A<> p` is searched for as `entry --> p`, whose premise the user did not write.
    if (as_written->kind != COMPILED_LEADS_TO)
        result->trace.has_premise = false;
    free(entries);
    free(answers);
}
