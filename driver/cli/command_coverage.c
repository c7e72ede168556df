// `dtac coverage`.
#include "driver/cli/coverage_views.h"
#include "driver/cli/driver.h"
#include "driver/jobs/page.h"
#include "runtime/main/console.h"
#include "support/diag.h"

#include <errno.h>
#include <string.h>
#include <sys/stat.h>

typedef struct Covering {
    Console console; // it comes first, since its callback for progress gets the same data
    Driver *driver;
    TestFiles tests;
} Covering;

static bool print_view(const CoverageView *view, const ReportOptions *options) {
    Buffer text = {0};
    if (options->json)
        coverage_put_json(&text, view);
    else
        coverage_put_text(&text, view, options);
    bool printed = text.length == 0 || save_or_complain(&text, "-");
    buffer_free(&text);
    return printed;
}

static void put_page(Buffer *out, const CoverageView *view, const HtmlModel *model) {
    Buffer data = {0};
    coverage_put_page_data(&data, view);
    html_write_page(&(HtmlPage){view->model_path, model, .coverage = buffer_text(&data)}, out);
    buffer_free(&data);
}

// Replaces the files too, since older ones would go on saying that all is covered. It may run on
// the watchdog's thread, so it reads only the options.
static int report_no_search(void *data, const char *reason) {
    const Options *options = &((Covering *)data)->driver->options;
    ModelCoverage nothing = {.search.reason = reason};
    CoverageView view = {.model_path = options->read.path, .coverage = &nothing};
    print_view(&view, &options->shared.report);
    Buffer text = {0};
    if (options->shared.report.junit_path) {
        coverage_put_junit(&text, &view);
        save_or_complain(&text, options->shared.report.junit_path);
        buffer_free(&text);
    }
    if (options->page_path) {
        put_page(&text, &view, &(HtmlModel){0});
        save_or_complain(&text, options->page_path);
        buffer_free(&text);
    }
    return EXIT_NO_ANSWER;
}

static void make_folder(Context *context, const char *path) {
    char *partial = arena_format(&context->arena, "%s/", path);
    for (char *slash = strchr(partial + 1, '/'); slash; slash = strchr(slash + 1, '/')) {
        *slash = '\0';
        if (mkdir(partial, 0777) != 0 && errno != EEXIST) {
            diag_refuse(context, (Span){0}, "cannot make the folder '%s': %s", partial,
                        strerror(errno));
            return;
        }
        *slash = '/';
    }
}

static void refuse_input(Context *context, const char *path) {
    FOR_EACH (const Source *, source, context->sources)
        if (source->on_disk && path_same_file(path, source->path))
            diag_error(context, (Span){0}, "the output '%s' is also an input", path);
}

static bool write_files(Covering *covering, CoverageView *view) {
    Driver *driver = covering->driver;
    const Options *options = &driver->options;
    Arena *arena = &driver->context->arena;
    OutputList outputs = covering->tests.files;
    FOR_EACH (Output, test, outputs) {
        refuse_input(driver->context, test.path);
        VEC_PUSH(arena, view->tests, test.path);
    }
    if (options->tests_folder && !driver->context->errors)
        make_folder(driver->context, options->tests_folder);
    if (options->shared.report.junit_path) {
        VEC_PUSH(arena, outputs, (Output){.path = options->shared.report.junit_path});
        coverage_put_junit(&outputs.items[outputs.count - 1].content, view);
    }
    if (options->page_path) {
        PageModel page = {0};
        page_model_load(&page, &driver->job);
        VEC_PUSH(arena, outputs, (Output){.path = options->page_path});
        put_page(&outputs.items[outputs.count - 1].content, view, &page.described);
        page_model_free(&page);
    }
    bool written = driver_write(driver, outputs.items, outputs.count);
    // A search that was cut short has only some of the runs, and must not cost the user the others.
    if (written && options->tests_folder && view->coverage->search.verdict == VERDICT_SATISFIED &&
        !view->coverage->edges_without_run)
        test_files_remove_older(&covering->tests);
    for (size_t i = covering->tests.files.count; i < outputs.count; i++)
        buffer_free(&outputs.items[i].content);
    view->tests.count = written ? view->tests.count : 0;
    return written;
}

static int show_coverage(Covering *covering, const ModelCoverage *coverage) {
    Driver *driver = covering->driver;
    const Options *options = &driver->options;
    CoverageView view = {driver->context, options->read.path, .coverage = coverage};
    progress_line_clear(&covering->console.progress);
    bool is_whole = write_files(covering, &view);
    is_whole &= print_view(&view, &options->shared.report);
    if (coverage->edges_without_run)
        diag_refuse(driver->context, (Span){0},
                    "the tests lack %zu of the edges that fire: a limit was reached",
                    coverage->edges_without_run);
    if (coverage->search.verdict == VERDICT_ERROR ||
        model_coverage_count(coverage, PART_KINDS, PART_UNCOVERED))
        return EXIT_FAILED;
    is_whole &= coverage->search.verdict == VERDICT_SATISFIED &&
                !model_coverage_count(coverage, PART_KINDS, PART_UNDECIDED);
    return is_whole ? EXIT_DONE : EXIT_NO_ANSWER;
}

int command_coverage(Driver *driver) {
    const Options *options = &driver->options;
    Covering covering = {.console.report.options = &options->shared.report, .driver = driver};
    driver->watchdog.report = report_no_search;
    driver->watchdog.data = &covering;
    Job *job = driver_start_job(driver);
    driver_catch_interrupt(driver);
    covering.tests = (TestFiles){driver->context, .folder = options->tests_folder};
    CoverageOptions request = {options->shared.check,
                               options->tests_folder ? &covering.tests : NULL,
                               console_listener(&covering.console).search_progress, &covering};
    ModelCoverage coverage = {0};
    bool searched = job_coverage(job, &request, &coverage);
    watchdog_stop(&driver->watchdog);
    int code = EXIT_NO_ANSWER;
    if (searched)
        code = show_coverage(&covering, &coverage);
    else if (!driver->context->errors)
        report_no_search(&covering, "the model was refused; dtac says why on standard error");
    test_files_free(&covering.tests);
    result_free(&coverage.search);
    return code;
}
