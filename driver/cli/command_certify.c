// `dtac certify`.
#include "driver/cli/driver.h"
#include "driver/jobs/certify.h"
#include "report/terminal.h"
#include "support/base/seconds.h"

#include <inttypes.h>
#include <unistd.h>

typedef struct Certifying {
    Driver *driver;
    JsonWriter json;
    int exit_code;
    size_t query_count;
    const char *query;
    double started, next_progress;
    ProgressLine progress;
} Certifying;

static void on_begins(void *data, const char *query) {
    Certifying *certifying = data;
    Driver *driver = certifying->driver;
    watchdog_allow(&driver->watchdog, driver->options.shared.check.timeout_seconds);
    certifying->query = query;
    certifying->started = monotonic_seconds();
}

static void on_progress(void *data, size_t checked, size_t count) {
    const double seconds_between = 0.1;
    Certifying *certifying = data;
    double now = monotonic_seconds();
    if (now < certifying->next_progress)
        return;
    certifying->next_progress = now + seconds_between;
    progress_line_show(&certifying->progress, now - certifying->started, "%.16s: %zu of %zu states",
                       certifying->query, checked, count);
}

static void put_json(JsonWriter *json, const CheckResult *result, ProofStatus status) {
    json_break(json, 2);
    json_open_object(json, NULL);
    json_string(json, "name", result->name);
    json_string(json, "result", verdict_word(result->verdict));
    json_bool(json, "certified", status == PROOF_HOLDS);
    json_string(json, "formula", result->formula);
    if (status != PROOF_HOLDS)
        json_bool(json, "refused", status == PROOF_FAILS);
    json_optional_string(json, "reason", result->reason);
    if (result->values.count > 0)
        result_values_put_json(json, &result->values);
    json_count(json, "states", result->counts.stored);
    json_close(json);
}

static void print_text(const ReportOptions *options, const CheckResult *result,
                       ProofStatus status) {
    static const struct {
        OutcomeMark mark;
        const char *words;
    } forms[] = {[PROOF_HOLDS] = {MARK_OK, "certified"},
                 [PROOF_FAILS] = {MARK_FAIL, "not proved"},
                 [PROOF_MISSING] = {MARK_UNKNOWN, "no evidence"}};
    bool color = report_uses_color(options, stdout);
    Buffer answer = {0};
    if (status == PROOF_HOLDS)
        result_put_answer(&answer, result);
    printf("%s %s: %s: %s", outcome_mark_text(forms[status].mark, color), result->name,
           forms[status].words, status == PROOF_HOLDS ? buffer_text(&answer) : result->reason);
    if (options->stats)
        printf(" (%" PRIu64 " states, %.2f s)", result->counts.stored, result->counts.seconds);
    printf("\n");
    (void)fflush(stdout);
    buffer_free(&answer);
}

static void on_certified(void *data, const CheckResult *result, ProofStatus status) {
    Certifying *certifying = data;
    const ReportOptions *options = &certifying->driver->options.shared.report;
    progress_line_clear(&certifying->progress);
    certifying->query_count++;
    if (status != PROOF_HOLDS && certifying->exit_code != EXIT_FAILED)
        certifying->exit_code = status == PROOF_FAILS ? EXIT_FAILED : EXIT_NO_ANSWER;
    if (options->json)
        put_json(&certifying->json, result, status);
    else if (!options->quiet || status != PROOF_HOLDS)
        print_text(options, result, status);
}

int command_certify(Driver *driver) {
    const Options *options = &driver->options;
    const ReportOptions *report = &options->shared.report;
    Buffer text = {0};
    Certifying certifying = {driver, {.out = &text}, .exit_code = EXIT_DONE};
    bool shows_progress = isatty(STDERR_FILENO) && !report->quiet;
    json_open_object(&certifying.json, NULL);
    json_open_array(&certifying.json, "queries");
    bool has_run =
        job_certify(driver_start_job(driver), options->certificate_path, &options->shared.check,
                    &(CertifyListener){on_begins, shows_progress ? on_progress : NULL, on_certified,
                                       &certifying});
    json_break(&certifying.json, 0);
    json_close(&certifying.json);
    json_close(&certifying.json);
    if (has_run && report->json)
        (void)fputs(buffer_text(&text), stdout);
    if (has_run && certifying.query_count == 0 && !report->quiet)
        (void)fprintf(stderr, "dtac: note: '%s' has no queries; give the check's with -q\n",
                      options->read.path);
    buffer_free(&text);
    return has_run ? certifying.exit_code : EXIT_NO_ANSWER;
}
