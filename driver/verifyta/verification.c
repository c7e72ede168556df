#include "driver/verifyta/verification.h"

#include "driver/cli/watchdog.h"
#include "driver/jobs/check.h"
#include "driver/verifyta/formats.h"
#include "driver/verifyta/sudden_end.h"
#include "driver/verifyta/traces.h"
#include "driver/verifyta/values.h"
#include "support/base/escape.h"
#include "support/base/machine.h"
#include "support/base/seconds.h"
#include "support/diag.h"
#include "support/termination.h"

#include <assert.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

typedef struct AskedQuery {
    const Query *query; // as the front end read it
    size_t number;      // from 1
    XmlPlace place;
    const char *heading;
} AskedQuery;
typedef VEC(AskedQuery) AskedQueryList;

typedef struct Verification {
    const VerifytaOptions *options;
    Locator *locator;
    Job job;
    CheckOptions check;
    TraceMaker traces;
    Buffer runs; // of the `simulate` query whose result comes next
    double cpu_milliseconds;
    bool failed;

    // The watchdog may have to finish the output, so these change only under its lock.
    Watchdog watchdog;
    AskedQueryList asked;
    size_t answered;
    bool shows_heading; // of the next query
    double seconds_each;
} Verification;

// The heading comes before the search, so that a client that ends the run sees where it stood.
static void show_next_heading(Verification *verification) {
    if (!verification->shows_heading && verification->answered < verification->asked.count) {
        (void)fputs(verification->asked.items[verification->answered].heading, stdout);
        verification->shows_heading = true;
    }
    (void)fflush(stdout);
    sudden_end_note_open_query(verification->shows_heading);
}

static void close_query(Verification *verification, const char *verdict) {
    show_next_heading(verification);
    sudden_end_note_open_query(false);
    printf(" -- %s\n", verdict);
    verification->shows_heading = false;
    verification->answered++;
}

static void show_lack_of_memory(const char *reason) {
    if (strstr(reason, "memory limit") || strstr(reason, "out of memory"))
        (void)puts(" -- Out of memory.");
}

static void show_no_answer(Verification *verification, const char *reason) {
    XmlPlace place = verification->asked.items[verification->answered].place;
    Buffer message = {0};
    buffer_printf(&message, "the query has no answer: %s", reason);
    close_query(verification, "Aborted.");
    show_lack_of_memory(reason);
    message_print(place, buffer_text(&message));
    buffer_free(&message);
}

static int show_limit(void *data, const char *reason) {
    Verification *verification = data;
    if (verification->answered == verification->asked.count) {
        show_lack_of_memory(reason);
        message_print((XmlPlace){verification->options->model_path, "", 0}, reason);
    }
    while (verification->answered < verification->asked.count)
        show_no_answer(verification, reason);
    (void)fflush(stdout);
    return EXIT_FAILURE;
}

static double cpu_milliseconds(void) {
    struct rusage usage = {0};
    (void)getrusage(RUSAGE_SELF, &usage);
    return (double)usage.ru_utime.tv_sec * 1e3 + (double)usage.ru_utime.tv_usec / 1e3;
}

static uint64_t virtual_memory(void) {
    char pages[32] = "";
    FILE *file = fopen("/proc/self/statm", "r");
    if (!file)
        return 0;
    bool is_read = fgets(pages, sizeof pages, file) != NULL;
    (void)fclose(file);
    return is_read ? strtoull(pages, NULL, 10) * (uint64_t)sysconf(_SC_PAGESIZE) : 0;
}

static void show_counts(Verification *verification, const Query *query,
                        const ResultCounts *counts) {
    double before = verification->cpu_milliseconds;
    verification->cpu_milliseconds = cpu_milliseconds();
    if (query->kind != QUERY_EVENTUALLY && !query_is_statistical(query))
        printf(" -- States stored : %" PRIu64 " states\n", counts->stored);
    printf(" -- States explored : %" PRIu64 " states\n"
           " -- CPU user time used : %.0f ms\n"
           " -- Virtual memory used : %" PRIu64 " KiB\n"
           " -- Resident memory used : %" PRIu64 " KiB\n",
           counts->explored, verification->cpu_milliseconds - before, virtual_memory() >> 10,
           machine_resident_memory() >> 10);
}

// Returns the last of the result's notes that has the words, or NULL.
static const char *note_with(const CheckResult *result, const char *words) {
    const char *found = NULL;
    FOR_EACH (const char *, note, result->notes)
        found = strstr(note, words) ? note : found;
    return found;
}

// Returns why the result is no answer, or NULL if it is one.
static const char *missing_answer(const CheckResult *result) {
    if (result->verdict == VERDICT_UNKNOWN || result->verdict == VERDICT_ERROR)
        return result->reason ? result->reason : "the search cannot decide it";
    return note_with(result, "is cut short") ? "its runs have too many points to be listed" : NULL;
}

static void show_answer(Verification *verification, const Query *query, const CheckResult *result) {
    const char *missing = missing_answer(result);
    verification->failed |= missing != NULL;
    if (result->verdict == VERDICT_ERROR) {
        XmlPlace place = result->fault.path
                             ? locator_place_of_fault(verification->locator, &result->fault)
                             : verification->asked.items[verification->answered].place;
        close_query(verification, "Aborted.");
        message_print(place, missing);
    } else if (missing) {
        show_no_answer(verification, missing);
    } else {
        close_query(verification, result->verdict == VERDICT_VIOLATED ? "Formula is NOT satisfied."
                                                                      : "Formula is satisfied.");
        values_put(&verification->runs, query, result);
        (void)fputs(buffer_text(&verification->runs), stdout);
    }
    buffer_free(&verification->runs);
}

static MadeTrace make_wanted_trace(Verification *verification, const AskedQuery *asked,
                                   const CheckResult *result) {
    MadeTrace made = {0};
    if (verification->check.trace == TRACE_NONE || missing_answer(result) ||
        (result->verdict != VERDICT_SATISFIED && result->verdict != VERDICT_VIOLATED))
        return made;
    Budget budget =
        check_options_budget(&verification->check, check_options_memory(&verification->check));
    if (result->trace.present)
        return trace_make(&verification->traces, &result->trace, asked->number, &budget);
    const char *note = note_with(result, "not shown");
    buffer_puts(&made.problem, note ? note : "");
    return made;
}

// The lock must be held.
static void allow_remaining_queries(Verification *verification) {
    double remaining = (double)(verification->asked.count - verification->answered);
    verification->watchdog.deadline =
        monotonic_seconds() + (remaining + 1) * verification->seconds_each;
}

static void on_result(void *data, const CheckResult *result) {
    Verification *verification = data;
    assert(verification->answered < verification->asked.count);
    const AskedQuery *asked = &verification->asked.items[verification->answered];
    MadeTrace trace = make_wanted_trace(verification, asked, result);
    watchdog_lock(&verification->watchdog);
    show_answer(verification, asked->query, result);
    if (verification->options->shows_counts)
        show_counts(verification, asked->query, &result->counts);
    trace_deliver(&verification->traces, &trace);
    if (trace.problem.length) {
        message_print(asked->place, arena_format(&verification->job.context->arena,
                                                 "there is no trace: %s", trace.problem.data));
        verification->failed = true;
    }
    show_next_heading(verification);
    allow_remaining_queries(verification);
    watchdog_unlock(&verification->watchdog);
    made_trace_free(&trace);
}

static void on_plot(void *data, const Chart *chart) {
    Verification *verification = data;
    const Query *query = verification->asked.items[verification->answered].query;
    if (query->kind == QUERY_SIMULATE)
        values_put_runs(&verification->runs, query, chart);
}

static void on_answering(void *data, const CheckOptions *options) {
    Verification *verification = data;
    verification->cpu_milliseconds = cpu_milliseconds();
    watchdog_lock(&verification->watchdog);
    verification->watchdog.queries_run = true;
    verification->seconds_each = options->timeout_seconds - options->seconds_spent;
    allow_remaining_queries(verification);
    show_next_heading(verification);
    watchdog_unlock(&verification->watchdog);
}

static void on_finished(void *data, const Curves *curves) {
    (void)curves;
    watchdog_stop(&((Verification *)data)->watchdog);
}

static void start(Verification *verification, const VerifytaOptions *options, Locator *locator) {
    *verification = (Verification){options, locator, .check = options->shared.check,
                                   .traces = {&verification->job, .options = options}};
    verification->job = (Job){locator->context, .read.path = options->model_path,
                              .passes.optimize = true, .started = monotonic_seconds()};
    CheckOptions *check = &verification->check;
    check->interrupted = termination_catch_interrupt();
    sudden_end_watch(options->model_path, check->interrupted);
    verification->watchdog =
        (Watchdog){.limits = {.max_seconds = check->timeout_seconds,
                              .max_memory = check->max_memory,
                              .interrupted = check->interrupted},
                   .deadline = verification->job.started + check->timeout_seconds,
                   .report = show_limit,
                   .data = verification};
    if (check->max_memory)
        memory_keep_tight();
    watchdog_start(&verification->watchdog);
}

static const char *query_file_beside(Context *context, const char *model_path) {
    const char *dot = strrchr(model_path, '.');
    int stem = (int)(dot && !strchr(dot, '/') ? (size_t)(dot - model_path) : strlen(model_path));
    const char *paths[] = {arena_format(&context->arena, "%.*s.q", stem, model_path),
                           arena_format(&context->arena, "%s.q", model_path)};
    for (size_t i = 0; i < COUNT_OF(paths); i++)
        if (text_exists(context, &(FileOverlay){0}, paths[i]))
            return paths[i];
    return NULL;
}

static const Model *load_with_queries(Verification *verification) {
    Job *job = &verification->job;
    const char *given = verification->options->query_path;
    job->read.query_path = given && strcmp(given, "-") == 0 ? "/dev/stdin" : given;
    const Model *model = job_load_to_run(job, STAGE_SOURCE, "query to answer");
    if (!model || given || model->queries.count)
        return model;
    job->read.query_path = query_file_beside(job->context, job->read.path);
    return job->read.query_path ? job_load(job, STAGE_SOURCE) : model;
}

// A mistake in any query leaves all without a verdict. One that is only unsupported does not, and
// nor does one that needs the strategy which that query would have made.
static void report_malformed_queries(const Model *model) {
    bool may_lack_strategy = false;
    FOR_EACH (const Query *, query, model->queries) {
        if (query->is_malformed && !(may_lack_strategy && strstr(query->text, "under")))
            diag_error(model->context, query->span, "%s", query->reason);
        may_lack_strategy |= query->kind == QUERY_UNREADABLE && !query->is_malformed;
    }
}

static AskedQuery describe_query(Verification *verification, const Query *query, size_t number) {
    const char *query_path = verification->job.read.query_path;
    XmlPlace place = locator_place(verification->locator, query->span);
    Buffer heading = {0};
    buffer_printf(&heading, "\nVerifying formula %zu at ", number);
    if (*place.xpath)
        buffer_printf(&heading, "%s\n", place.xpath);
    else
        buffer_printf(&heading, "%s:%u\n", query_path ? query_path : place.file, place.line);
    if (!query_path) {
        buffer_puts(&heading, " -- Formula: ");
        escape_line(&heading, query->text ? query->text : "");
        buffer_putc(&heading, '\n');
    }
    return (AskedQuery){query, number, place,
                        buffer_finish(&heading, &verification->job.context->arena)};
}

static void choose_queries(Verification *verification, const Model *model) {
    uint64_t only = verification->options->only_query;
    AskedQueryList asked = {0};
    if (only > model->queries.count)
        diag_error(model->context, (Span){0},
                   "--query-index counts from 0, and there are only %zu queries",
                   model->queries.count);
    FOR_EACH (const Query *, query, model->queries)
        if (!only || only == query_index + 1)
            VEC_PUSH(model->arena, asked, describe_query(verification, query, query_index + 1));
    if (only && asked.count)
        VEC_PUSH(model->arena, verification->check.only, asked.items[0].query->name);
    watchdog_lock(&verification->watchdog);
    verification->asked = asked;
    verification->watchdog.deadline =
        verification->job.started + verification->check.timeout_seconds * (double)(asked.count + 1);
    watchdog_unlock(&verification->watchdog);
}

bool verification_answer_queries(const VerifytaOptions *options, Locator *locator) {
    Verification verification;
    start(&verification, options, locator);
    const Model *model = load_with_queries(&verification);
    if (model)
        report_malformed_queries(model);
    if (model && !diag_failed(locator->context))
        choose_queries(&verification, model);
    CheckRequest request = {.options = verification.check,
                            .listener = {.result = on_result,
                                         .finished = on_finished,
                                         .plotted = on_plot,
                                         .data = &verification},
                            .answering = on_answering};
    bool checked = job_check(&verification.job, &request);
    watchdog_stop(&verification.watchdog);
    if (!checked && !diag_failed(locator->context))
        diag_refuse(locator->context, (Span){0}, "no query could be checked");
    context_free(&verification.traces.model.context);
    return checked && !verification.failed;
}

bool verification_compile_only(const VerifytaOptions *options, Locator *locator) {
    Verification verification;
    start(&verification, options, locator);
    NumberedModel *numbered = &verification.traces.model;
    Buffer form = {0};
    if (job_load_to_run(&verification.job, STAGE_DEADLINES, "process to compile")) {
        if (numbered_model_load(numbered, &verification.job, NUMBERING_AS_WRITTEN))
            intermediate_form_write(numbered, &form);
        else
            diag_refuse(locator->context, (Span){0}, "%s", numbered_model_problem(numbered));
    }
    watchdog_stop(&verification.watchdog);
    (void)fputs(buffer_text(&form), stdout);
    buffer_free(&form);
    context_free(&numbered->context);
    return !diag_failed(locator->context);
}
