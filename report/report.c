#include "report/report.h"

#include "report/junit.h"
#include "report/trace_picture.h"
#include "support/base/excerpt.h"
#include "support/base/save.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

bool report_uses_color(const ReportOptions *options, FILE *stream) {
    if (options->color != COLOR_AUTO)
        return options->color == COLOR_ALWAYS;
    const char *refused = getenv("NO_COLOR");
    const char *terminal = getenv("TERM");
    return !(refused && *refused) && !(terminal && strcmp(terminal, "dumb") == 0) &&
           isatty(fileno(stream));
}

static void report_print(Report *report, Buffer *text) {
    if (text->length && !report->output_lost && !save_or_complain(text, "-"))
        report->output_lost = report->write_failed = true;
    buffer_free(text);
}

static void put_fault_excerpt(Buffer *text, const SourcePlace *place) {
    const char *line = place->line_text;
    size_t end = 0;
    for (uint32_t column = 1; line[end] && column < place->column + place->width;)
        column += (line[++end] & 0xC0) != 0x80;
    excerpt_put(text,
                &(Excerpt){line, strlen(line), place->line, place->column, .marked_end = end});
}

// Queries that share a search meet the same fault, which is shown once.
static void report_fault(Report *report, const CheckResult *result) {
    const SourcePlace *place = &result->fault;
    bool color = report_uses_color(report->options, stderr);
    Buffer text = {0};
    buffer_printf(&text, "%s%s:%u:%u: %serror:%s %s\n", color ? "\033[1m" : "", place->path,
                  place->line, place->column, color ? "\033[31m" : "", color ? "\033[0m" : "",
                  result->reason);
    if (place->line_text)
        put_fault_excerpt(&text, place);
    if (strcmp(buffer_text(&text), buffer_text(&report->last_fault)) != 0)
        fputs(buffer_text(&text), stderr);
    buffer_free(&report->last_fault);
    report->last_fault = text;
}

// The first trace gets the path as given; a later one has its query's name before the extension.
static void put_trace_path(Buffer *path, const Report *report, const char *name) {
    const char *given = report->options->trace_path;
    const char *folder_end = strrchr(given, '/');
    const char *dot = strrchr(folder_end ? folder_end : given, '.');
    if (report->traces == 0 || path_is_stream(given)) {
        buffer_puts(path, given);
        return;
    }
    buffer_append(path, given, dot ? (size_t)(dot - given) : strlen(given));
    buffer_puts(path, "-");
    for (; *name; name++)
        buffer_append(path, *name == '/' ? "_" : name, 1);
    buffer_puts(path, dot ? dot : "");
}

const char *report_rendered_format(const char *path) {
    return path_has_extension(path, ".png")   ? "png"
           : path_has_extension(path, ".pdf") ? "pdf"
                                              : NULL;
}

// A NULL format is SVG.
static bool put_trace_picture(Buffer *content, const char *format, const CheckResult *result,
                              const ReportOptions *options) {
    // Graphviz draws 4 pixels for 3 of ours, and shrinks a bitmap whose side would exceed 32,767.
    enum { LONGEST_RENDERED_SIDE = 24000 };
    Picture picture = trace_picture(result, options->view);
    bool made = !format || picture_larger(picture.width, picture.height) <= LONGEST_RENDERED_SIDE;
    if (!format) {
        picture_put_svg(content, &picture);
    } else if (made) {
        assert(options->render);
        Buffer dot = {0};
        picture_put_dot(&dot, &picture);
        made = options->render(options->render_data, &dot, format, content);
        buffer_free(&dot);
    } else {
        fprintf(stderr,
                "dtac: error: the trace of '%s' is too large for a .%s; ask for an .svg, or hide "
                "some processes\n",
                result->name, format);
    }
    arena_free(&picture.arena);
    return made;
}

bool trace_file_content(Buffer *content, const char *path, const CheckResult *result,
                        const ReportOptions *options) {
    Arena arena = {0};
    CheckResult filtered = *result;
    filtered.trace = trace_filtered(&arena, &result->trace, &options->processes);
    bool made = true;
    if (path_has_extension(path, ".svg") || report_rendered_format(path)) {
        made = put_trace_picture(content, report_rendered_format(path), &filtered, options);
    } else if (path_has_extension(path, ".xtr")) {
        assert(options->write_xtr);
        made = options->write_xtr(options->xtr_data, &result->trace, content);
    } else if (path_has_extension(path, ".json")) {
        trace_put_json(&(JsonWriter){.out = content}, NULL, &result->trace);
    } else {
        result_put_text(content, result, false, false);
        trace_put_text(content, &filtered.trace);
    }
    arena_free(&arena);
    return made;
}

static void show_trace(const Report *report, const Trace *trace, Buffer *shown) {
    Arena arena = {0};
    Trace filtered = trace_filtered(&arena, trace, &report->options->processes);
    trace_put_text(shown, &filtered);
    arena_free(&arena);
}

static void warn_of_stray_pattern(Report *report, const Trace *trace) {
    const char *stray =
        process_filter_stray_pattern(&report->options->processes, &trace->locations);
    if (stray && !report->warned_of_pattern)
        fprintf(stderr, "dtac: warning: no process of the trace matches '%s'\n", stray);
    report->warned_of_pattern |= stray != NULL;
}

// It frees the content.
static void save_trace_content(Report *report, const char *name, Buffer *content, Buffer *shown) {
    Buffer path = {0};
    put_trace_path(&path, report, name);
    if (save_or_complain(content, buffer_text(&path)))
        buffer_printf(shown, "    trace written to %s\n", buffer_text(&path));
    else
        report->write_failed = true;
    report->traces++;
    buffer_free(&path);
    buffer_free(content);
}

// Scripts expect the first witness or counterexample under the path as given. So the trace of a
// value waits for the end, when it is known whether that path is free.
static void save_trace(Report *report, const CheckResult *result, Buffer *shown) {
    const char *given = report->options->trace_path;
    Buffer content = {0};
    if (!trace_file_content(&content, given, result, report->options)) {
        report->write_failed = true;
        report->traces++;
        buffer_free(&content);
    } else if (result->verdict == VERDICT_VALUE && !report->traces && !path_is_stream(given)) {
        VEC_PUSH(&report->arena, report->waiting_traces,
                 (WaitingTrace){arena_format(&report->arena, "%s", result->name), content});
    } else {
        save_trace_content(report, result->name, &content, shown);
    }
}

static void save_waiting_traces(Report *report) {
    Buffer shown = {0};
    FOR_EACH (WaitingTrace, trace, report->waiting_traces)
        save_trace_content(report, trace.query, &trace.content, &shown);
    if (report->options->json || report->options->quiet)
        buffer_free(&shown);
    report_print(report, &shown);
    arena_free(&report->arena);
}

static void count_result(Report *report, const CheckResult *result) {
    report->seconds += result->counts.seconds;
    if (result->verdict == VERDICT_UNKNOWN)
        report->unanswered++;
    else if (result->verdict == VERDICT_ERROR && !result_ok(result))
        report->faulted++;
    else if (result_ok(result))
        report->passed++;
    else
        report->failed++;
}

// Returns the writer, which is inside the list of queries.
static JsonWriter *report_json(Report *report) {
    if (!report->json.out) {
        report->json.out = &report->json_text;
        json_open_object(&report->json, NULL);
        json_open_array(&report->json, "queries");
    }
    return &report->json;
}

void report_add(Report *report, const CheckResult *result) {
    const ReportOptions *options = report->options;
    assert(result->name);
    count_result(report, result);
    if (result->verdict == VERDICT_ERROR && result->fault.path)
        report_fault(report, result);
    if (options->junit_path)
        junit_put_result(&report->junit, report->model_path, result);
    if (options->json) {
        json_break(report_json(report), 2);
        result_put_json(&report->json, result);
    }
    Buffer shown = {0};
    result_put_text(&shown, result, options->stats, report_uses_color(options, stdout));
    if (result->trace.present)
        warn_of_stray_pattern(report, &result->trace);
    if (result->trace.present && options->trace_path)
        save_trace(report, result, &shown);
    else if (result->trace.present)
        show_trace(report, &result->trace, &shown);
    if (options->json || (options->quiet && result_ok(result)))
        buffer_free(&shown);
    report_print(report, &shown);
}

static void save_junit(Report *report, size_t total) {
    Buffer text = {0};
    junit_open(&text);
    junit_put_suite(&text,
                    &(JunitSuite){report->model_path, total, report->failed,
                                  report->faulted + report->unanswered, .seconds = report->seconds},
                    &report->junit);
    junit_close(&text);
    if (!save_or_complain(&text, report->options->junit_path))
        report->write_failed = true;
    buffer_free(&text);
}

void report_refusal(Report *report) {
    assert(report->junit.length == 0);
    if (!report->options->junit_path)
        return;
    junit_put_result(
        &report->junit, report->model_path,
        &(CheckResult){.name = "model",
                       .reason = "no query was checked; dtac says why on standard error"});
    report->unanswered = 1;
    save_junit(report, 1);
    buffer_free(&report->junit);
}

static void put_summary(Buffer *text, const Report *report, size_t total) {
    buffer_printf(text, "\n%zu queries: %zu as expected", total, report->passed);
    if (report->failed)
        buffer_printf(text, ", %zu not", report->failed);
    if (report->faulted)
        buffer_printf(text, ", %zu stopped by a fault", report->faulted);
    if (report->unanswered)
        buffer_printf(text, ", %zu unknown", report->unanswered);
    buffer_puts(text, "\n");
}

int report_finish(Report *report) {
    const ReportOptions *options = report->options;
    size_t total = report->passed + report->failed + report->faulted + report->unanswered;
    save_waiting_traces(report);
    Buffer shown = {0};
    if (options->json) {
        json_break(report_json(report), 0);
        json_close(&report->json);
        json_close(&report->json);
        shown = report->json_text;
    } else if (total > 1 && !options->quiet) {
        put_summary(&shown, report, total);
    }
    report_print(report, &shown);
    if (options->junit_path)
        save_junit(report, total);
    if (options->trace_path && !report->traces && !options->quiet)
        fprintf(stderr, "dtac: note: no answer has a trace, so %s is not written\n",
                options->trace_path);
    buffer_free(&report->junit);
    buffer_free(&report->last_fault);
    if (report->failed || report->faulted)
        return 1;
    return report->unanswered || report->write_failed ? 3 : 0;
}
