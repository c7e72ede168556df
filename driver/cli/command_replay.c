// `dtac replay`.
#include "driver/cli/driver.h"
#include "driver/jobs/replay.h"
#include "report/terminal.h"

typedef struct Replaying {
    const ReportOptions *options;
    JsonWriter json;
    int exit_code;
} Replaying;

static void put_json(JsonWriter *json, const StoredRun *run, const FittedRun *fitted) {
    static const char *const results[] = {
        [FIT_POSSIBLE] = "possible", [FIT_IMPOSSIBLE] = "impossible", [FIT_UNKNOWN] = "unknown"};
    json_break(json, 2);
    json_open_object(json, NULL);
    json_string(json, "name", run->name);
    json_string(json, "result", results[fitted->verdict]);
    json_count(json, "steps", run->trace.steps.count);
    json_count(json, "possible_steps", fitted->steps.count);
    json_optional_string(json, "reason", fitted->why);
    json_open_array(json, "notes");
    FOR_EACH (const char *, note, fitted->notes)
        json_string(json, NULL, note);
    json_close(json);
    json_close(json);
}

static void print_text(const ReportOptions *options, const StoredRun *run,
                       const FittedRun *fitted) {
    static const OutcomeMark marks[] = {
        [FIT_POSSIBLE] = MARK_OK, [FIT_IMPOSSIBLE] = MARK_FAIL, [FIT_UNKNOWN] = MARK_UNKNOWN};
    bool color = report_uses_color(options, stdout);
    size_t count = run->trace.steps.count;
    printf("%s %s: ", outcome_mark_text(marks[fitted->verdict], color), run->name);
    if (fitted->verdict == FIT_POSSIBLE)
        printf("possible, %zu step%s\n", count, count == 1 ? "" : "s");
    else if (fitted->starts_elsewhere)
        printf("its start is impossible\n    %s\n", fitted->why);
    else
        printf("step %zu of %zu %s\n    %s\n", fitted->steps.count + 1, count,
               fitted->verdict == FIT_IMPOSSIBLE ? "is impossible" : "is unknown", fitted->why);
    FOR_EACH (const char *, note, fitted->notes)
        printf("    %s\n", note);
}

static void on_replayed(void *data, const StoredRun *run, const FittedRun *fitted) {
    Replaying *replaying = data;
    if (fitted->verdict != FIT_POSSIBLE && replaying->exit_code != EXIT_FAILED)
        replaying->exit_code = fitted->verdict == FIT_IMPOSSIBLE ? EXIT_FAILED : EXIT_NO_ANSWER;
    if (replaying->options->json)
        put_json(&replaying->json, run, fitted);
    else if (!replaying->options->quiet || fitted->verdict != FIT_POSSIBLE)
        print_text(replaying->options, run, fitted);
}

int command_replay(Driver *driver) {
    const Options *options = &driver->options;
    Buffer text = {0};
    Replaying replaying = {&options->shared.report, {.out = &text}, EXIT_DONE};
    ReplayRequest request = {options->runs, options->shared.check.seed, on_replayed, &replaying};
    json_open_object(&replaying.json, NULL);
    json_open_array(&replaying.json, "runs");
    bool replayed = job_replay(driver_start_job(driver), &request);
    json_break(&replaying.json, 0);
    json_close(&replaying.json);
    json_close(&replaying.json);
    if (replayed && replaying.options->json)
        (void)fputs(buffer_text(&text), stdout);
    buffer_free(&text);
    return replayed ? replaying.exit_code : EXIT_NO_ANSWER;
}
