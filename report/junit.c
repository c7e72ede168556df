#include "report/junit.h"

#include "report/report.h"
#include "support/base/escape.h"

void junit_open(Buffer *text) {
    buffer_puts(text, "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites>\n");
}

void junit_close(Buffer *text) {
    buffer_puts(text, "</testsuites>\n");
}

void junit_put_suite(Buffer *text, const JunitSuite *suite, const Buffer *cases) {
    buffer_puts(text, "  <testsuite name=\"");
    escape_xml(text, suite->name);
    buffer_printf(text, "\" tests=\"%zu\" failures=\"%zu\" errors=\"%zu\"", suite->tests,
                  suite->failures, suite->errors);
    if (suite->may_skip)
        buffer_printf(text, " skipped=\"%zu\"", suite->skipped);
    buffer_printf(text, " time=\"%.3f\">\n%s  </testsuite>\n", suite->seconds, buffer_text(cases));
}

// The tag is left open for more attributes.
static void open_junit_case(Buffer *text, const char *suite, const char *name) {
    buffer_puts(text, "    <testcase classname=\"");
    escape_xml(text, suite);
    buffer_puts(text, "\" name=\"");
    escape_xml(text, name);
    buffer_puts(text, "\"");
}

void junit_put_result(Buffer *text, const char *suite, const CheckResult *result) {
    open_junit_case(text, suite, result->name);
    buffer_printf(text, " time=\"%.3f\">\n", result->counts.seconds);
    bool answered = result->verdict != VERDICT_UNKNOWN && result->verdict != VERDICT_ERROR;
    const char *element = result_ok(result) ? "system-out" : answered ? "failure" : "error";
    Buffer answer = {0}, detail = {0};
    result_put_answer(&answer, result);
    result_put_text(&detail, result, true, false);
    if (result->trace.present)
        trace_put_text(&detail, &result->trace);
    buffer_printf(text, "      <%s", element);
    if (!result_ok(result)) {
        buffer_printf(text, " type=\"%s\" message=\"", verdict_word(result->verdict));
        escape_xml(text, result->reason ? result->reason : buffer_text(&answer));
        buffer_puts(text, "\"");
    }
    buffer_puts(text, ">");
    escape_xml(text, buffer_text(&detail));
    buffer_printf(text, "</%s>\n    </testcase>\n", element);
    buffer_free(&answer);
    buffer_free(&detail);
}

void junit_put_case(Buffer *text, const char *suite, const char *name, const char *element,
                    const char *message) {
    open_junit_case(text, suite, name);
    if (element) {
        buffer_printf(text, "><%s message=\"", element);
        escape_xml(text, message);
    }
    buffer_puts(text, element ? "\"/></testcase>\n" : "/>\n");
}
