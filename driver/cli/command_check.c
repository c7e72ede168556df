// `dtac check`.
#include "driver/cli/driver.h"
#include "driver/cli/report_page.h"
#include "driver/jobs/check.h"
#include "driver/jobs/diagram.h"
#include "runtime/main/console.h"
#include "support/base/seconds.h"

// The watchdog may have to finish the report, so all of this changes only under its lock.
typedef struct Checking {
    Console console; // it comes first, since the console's own callbacks get the same data
    SessionListener shown;
    Driver *driver;
    ReportPage page;
    VEC(CheckResult) queries; // the selected ones, with their names and formulas
    size_t answered;
    double seconds_each;
} Checking;

// Loading and compiling may take the time of all the queries.
static void list_queries(void *data, const Model *model) {
    Checking *checking = data;
    Driver *driver = checking->driver;
    const CheckOptions *options = &driver->options.shared.check;
    watchdog_lock(&driver->watchdog);
    checking->console.report.model_path = model->path;
    checking->queries.count = 0;
    FOR_EACH (const Query *, query, model->queries)
        if (check_options_select(options, query->name))
            VEC_PUSH(&driver->context->arena, checking->queries,
                     (CheckResult){.name = query->name, .formula = query->text ? query->text : ""});
    if (checking->queries.count > 0)
        driver->watchdog.deadline =
            driver->job.started + options->timeout_seconds * (double)checking->queries.count;
    watchdog_unlock(&driver->watchdog);
}

static void on_loaded(void *data, const Model *core) {
    list_queries(data, core);
    report_page_load(&((Checking *)data)->page);
    if (!core->queries.count && !((Checking *)data)->console.report.options->quiet)
        (void)fprintf(
            stderr,
            "dtac: note: '%s' has no queries; give one with -q, such as -q 'A[] !deadlock'\n",
            core->path);
}

// The lock must be held.
static void allow_remaining_queries(Checking *checking) {
    double remaining = (double)checking->queries.count - (double)checking->answered;
    checking->driver->watchdog.deadline = monotonic_seconds() + remaining * checking->seconds_each;
}

static void on_answering(void *data, const CheckOptions *options) {
    Checking *checking = data;
    Watchdog *watchdog = &checking->driver->watchdog;
    watchdog_lock(watchdog);
    watchdog->queries_run = true;
    checking->seconds_each = options->timeout_seconds - options->seconds_spent;
    allow_remaining_queries(checking);
    watchdog_unlock(watchdog);
}

static void on_plot(void *data, const Chart *chart) {
    report_page_add_plot(&((Checking *)data)->page, chart);
}

// The lock must be held.
static void show_result(Checking *checking, const CheckResult *result) {
    CheckResult shown = report_page_add_result(&checking->page, result);
    checking->shown.result(checking, &shown);
    if (checking->driver->result_shown)
        checking->driver->result_shown(checking->driver->result_data, &shown);
}

static void finish_showing(Checking *checking, const Curves *curves) {
    checking->console.report.write_failed |= !report_page_write(&checking->page);
    checking->shown.finished(checking, curves);
}

static void on_result(void *data, const CheckResult *result) {
    Checking *checking = data;
    watchdog_lock(&checking->driver->watchdog);
    show_result(checking, result);
    checking->answered++;
    allow_remaining_queries(checking);
    watchdog_unlock(&checking->driver->watchdog);
}

static void on_finished(void *data, const Curves *curves) {
    Checking *checking = data;
    watchdog_stop(&checking->driver->watchdog);
    finish_showing(checking, curves);
}

static void report_unknown(Checking *checking, CheckResult result, const char *reason) {
    result_give_up(&result, "%s", reason);
    show_result(checking, &result);
    result_free(&result);
}

// While no query is known, the whole model stands in for them.
static int report_limit_for_queries(void *data, const char *reason) {
    Checking *checking = data;
    if (checking->queries.count == 0)
        report_unknown(checking, (CheckResult){.name = "model", .formula = ""}, reason);
    for (size_t i = checking->answered; i < checking->queries.count; i++)
        report_unknown(checking, checking->queries.items[i], reason);
    finish_showing(checking, &(Curves){0});
    return checking->console.exit_code;
}

int command_check(Driver *driver) {
    Options *options = &driver->options;
    options->shared.report.render = diagram_render;
    options->shared.report.render_data = driver->context;
    options->shared.report.write_xtr = driver_write_xtr;
    options->shared.report.xtr_data = driver;
    Checking checking = {
        .console.report = {.options = &options->shared.report, .model_path = options->read.path},
        .driver = driver,
        .page.driver = driver};
    checking.shown = console_listener(&checking.console);
    CheckRequest request = {options->shared.check, checking.shown, on_loaded,
                            .answering = on_answering};
    request.listener.result = on_result;
    request.listener.finished = on_finished;
    if (options->page_path) {
        request.listener.plotted = on_plot;
        if (request.options.trace == TRACE_NONE)
            request.options.trace = TRACE_ANY;
    }
    Output certificate = {.path = options->certificate_path};
    request.options.certifies = certificate.path != NULL;
    request.certificate = certificate.path ? &certificate.content : NULL;
    driver->watchdog.report = report_limit_for_queries;
    driver->watchdog.data = &checking;
    Job *job = driver_start_job(driver);
    job->model_read = list_queries;
    job->model_read_data = &checking;
    driver_catch_interrupt(driver);
    bool checked = job_check(job, &request);
    watchdog_stop(&driver->watchdog);
    if (checked && certificate.path)
        driver_write(driver, &certificate, 1);
    buffer_free(&certificate.content);
    // After bad input no file is touched.
    if (!checked && !driver->context->errors) {
        report_refusal(&(Report){&options->shared.report, .model_path = options->read.path});
        report_page_write(&checking.page);
    }
    report_page_free(&checking.page);
    return checked ? checking.console.exit_code : EXIT_NO_ANSWER;
}
