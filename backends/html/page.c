// The page: the template, filled with the model, its diagrams and the results.
#include "backends/dot/canvas.h"
#include "backends/dot/dot.h"
#include "backends/html/parts.h"
#include "report/report.h"
#include "support/base/escape.h"
#include "support/diag.h"

#include <string.h>

// Graphviz takes seconds over more, and a check must not wait long for its report.
enum { LIMIT_PAGE_DIAGRAM_EDGES = 500 };

void html_add_plot(HtmlResults *results, const Chart *chart) {
    buffer_truncate(&results->plot, 0);
    chart_write_svg(chart, &results->plot);
}

static void put_edge_numbers(JsonWriter *json, const Trace *trace) {
    json_open_array(json, "edgeNumbers");
    FOR_EACH (TraceStep, step, trace->steps) {
        json_open_array(json, NULL);
        FOR_EACH (TraceEdge, edge, step.edges)
            json_count(json, NULL, edge.edge_number);
        json_close(json);
    }
    json_close(json);
    json_open_array(json, "blockedNumbers");
    FOR_EACH (TraceBlocked, blocked, trace->blocked)
        json_count(json, NULL, blocked.edge.edge_number);
    json_close(json);
}

static void put_hidden(JsonWriter *json, const Trace *trace, const ProcessFilter *filter) {
    json_open_array(json, "hidden");
    FOR_EACH (TraceValue, process, trace->locations)
        if (!process_filter_shows(filter, process.name))
            json_string(json, NULL, process.name);
    json_close(json);
}

static void put_expected_bound(JsonWriter *json, const CheckResult *result) {
    Buffer text = {0};
    buffer_printf(&text, "%s%.15g", expected_relation_text(result->expected),
                  result->expected_number);
    json_string(json, "expected", buffer_text(&text));
    buffer_free(&text);
}

static void put_answer(JsonWriter *json, const CheckResult *result) {
    Buffer answer = {0};
    result_put_answer(&answer, result);
    json_string(json, "answer", buffer_text(&answer));
    buffer_free(&answer);
}

static void put_configurations(JsonWriter *json, const CheckResult *result) {
    json_open_array(json, "configurations");
    FOR_EACH (ResultConfiguration, one, result->configurations) {
        json_open_object(json, NULL);
        json_count(json, "cfg", one.number);
        json_open_array(json, "has");
        FOR_EACH (const char *, edge, one.has)
            json_string(json, NULL, edge);
        json_close(json);
        put_answer(json, &(CheckResult){.verdict = one.verdict, .values = one.values});
        json_optional_string(json, "reason", one.reason);
        json_close(json);
    }
    json_close(json);
}

void html_add_result(HtmlResults *results, const CheckResult *result, const System *system) {
    buffer_puts(&results->json, results->json.length ? ",{\"result\":" : "{\"result\":");
    result_put_json(&(JsonWriter){.out = &results->json}, result);
    buffer_puts(&results->json, ",\"shown\":");
    JsonWriter json = {.out = &results->json};
    json_open_object(&json, NULL);
    put_answer(&json, result);
    if (result->configurations.count)
        put_configurations(&json, result);
    if (result->expected == EXPECTED_NUMBER)
        json_real(&json, "expected", result->expected_number);
    else if (result->expected > EXPECTED_NUMBER)
        put_expected_bound(&json, result);
    else if (result->expected == EXPECTED_FALSE)
        json_string(&json, "expected", "violated");
    if (results->plot.length)
        json_string(&json, "plot", buffer_text(&results->plot));
    buffer_free(&results->plot);
    if (result->trace.present) {
        put_edge_numbers(&json, &result->trace);
        put_hidden(&json, &result->trace, &results->processes);
    }
    if (result->trace.present && system)
        html_put_states(&json, &result->trace, system);
    json_close(&json);
    buffer_puts(&results->json, "}");
}

// A diagram that cannot be drawn is no failure of the command, so it has a context of its own.
static void put_diagram(JsonWriter *json, const char *text) {
    Context context = {0};
    Buffer dot = {0}, svg = {0};
    buffer_puts(&dot, text);
    size_t edges = dot_count_edges(text);
    json_open_object(json, NULL);
    if (edges > LIMIT_PAGE_DIAGRAM_EDGES)
        json_string(json, "problem",
                    arena_format(&context.arena, "it would have %zu edges; the limit is %d", edges,
                                 LIMIT_PAGE_DIAGRAM_EDGES));
    else if (dot_render(&context, &dot, "svg", &svg))
        json_string(json, "svg", buffer_text(&svg));
    else
        json_string(json, "problem", context.diagnostics.items[0]->message);
    json_close(json);
    buffer_free(&dot);
    buffer_free(&svg);
    context_free(&context);
}

static void put_data(const HtmlPage *page, Buffer *data) {
    const HtmlModel *model = page->model;
    buffer_printf(data, "{\"model\":%s,\"diagrams\":",
                  model->json.length ? buffer_text(&model->json) : "null");
    JsonWriter json = {.out = data};
    json_open_array(&json, NULL);
    FOR_EACH (const char *, dot, model->diagrams)
        put_diagram(&json, dot);
    json_close(&json);
    if (page->coverage)
        buffer_printf(data, ",\"coverage\":%s", page->coverage);
    if (page->results)
        buffer_printf(data, ",\"queries\":[%s]}", buffer_text(&page->results->json));
    else
        buffer_puts(data, ",\"queries\":null}");
}

// Copies the template up to the mark, and returns what follows that.
static const char *put_template(Buffer *out, const char *rest, const char *mark) {
    const char *found = strstr(rest, mark);
    buffer_append(out, rest, (size_t)(found - rest));
    return found + strlen(mark);
}

void html_write_page(const HtmlPage *page, Buffer *out) {
    const char *rest = put_template(out, html_template, "@TITLE@");
    escape_xml(out, page->title);
    rest = put_template(out, rest, "@DATA@");
    Buffer data = {0};
    put_data(page, &data);
    // Without `<`, which JSON has only in strings, no text can end the script element.
    for (const char *at = buffer_text(&data); *at;) {
        size_t plain = strcspn(at, "<");
        buffer_append(out, at, plain);
        buffer_puts(out, at[plain] ? "\\u003c" : "");
        at += plain + (at[plain] != '\0');
    }
    buffer_free(&data);
    buffer_puts(out, rest);
}
