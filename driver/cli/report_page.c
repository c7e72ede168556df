#include "driver/cli/report_page.h"

void report_page_load(ReportPage *page) {
    Driver *driver = page->driver;
    if (!driver->options.page_path)
        return;
    page_model_load(&page->model, &driver->job);
    watchdog_lock(&driver->watchdog);
    page->has_model = true;
    watchdog_unlock(&driver->watchdog);
}

void report_page_add_plot(ReportPage *page, const Chart *chart) {
    watchdog_lock(&page->driver->watchdog);
    html_add_plot(&page->results, chart);
    watchdog_unlock(&page->driver->watchdog);
}

CheckResult report_page_add_result(ReportPage *page, const CheckResult *result) {
    const Options *options = &page->driver->options;
    page->results.processes = options->shared.report.processes;
    if (options->page_path)
        html_add_result(&page->results, result, page->has_model ? page->model.system : NULL);
    CheckResult shown = *result;
    if (options->shared.check.trace == TRACE_NONE && options->page_path)
        shown.trace = (Trace){0};
    return shown;
}

bool report_page_write(const ReportPage *page) {
    const Options *options = &page->driver->options;
    if (!options->page_path)
        return true;
    Buffer text = {0};
    const HtmlModel *model = page->has_model ? &page->model.described : &(HtmlModel){0};
    html_write_page(&(HtmlPage){options->read.path, model, .results = &page->results}, &text);
    bool saved = save_or_complain(&text, options->page_path);
    buffer_free(&text);
    return saved;
}

void report_page_free(ReportPage *page) {
    page_model_free(&page->model);
    buffer_free(&page->results.json);
    buffer_free(&page->results.plot);
}
