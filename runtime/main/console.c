#include "runtime/main/console.h"

#include "support/base/save.h"

#include <inttypes.h>
#include <unistd.h>

static void console_search_progress(void *data, const char *query, const SearchCounts *counts) {
    progress_line_show(&((Console *)data)->progress, counts->seconds,
                       "%.16s: %" PRIu64 " states, %" PRIu64 " waiting, %" PRIu64 " MB", query,
                       counts->stored, counts->waiting, counts->bytes >> 20);
}

static void console_run_progress(void *data, const char *query, uint64_t runs, uint64_t goal,
                                 double seconds) {
    ProgressLine *line = &((Console *)data)->progress;
    if (goal)
        progress_line_show(line, seconds, "%.16s: %" PRIu64 " runs of %" PRIu64, query, runs, goal);
    else
        progress_line_show(line, seconds, "%.16s: %" PRIu64 " runs", query, runs);
}

static void console_result(void *data, const CheckResult *result) {
    Console *console = data;
    progress_line_clear(&console->progress);
    report_add(&console->report, result);
}

static void console_synthesized(void *data, const NamedStrategy *strategy) {
    Console *console = data;
    if (!path_has_extension(console->report.options->strategy_path, ".json")) {
        strategy_put_text(&console->strategies, strategy);
        return;
    }
    JsonWriter *json = &console->strategy_json;
    if (!json->out) {
        json->out = &console->strategies;
        json_open_object(json, NULL);
        json_open_array(json, "strategies");
    }
    strategy_put_json(json, strategy);
}

static void console_save_strategies(Console *console) {
    const char *path = console->report.options->strategy_path;
    while (console->strategy_json.depth > 0)
        json_close(&console->strategy_json);
    if (console->strategies.length > 0)
        console->report.write_failed |= !save_or_complain(&console->strategies, path);
    else if (path)
        (void)fputs("warning: no strategy was written: it takes an answered control query\n",
                    stderr);
    buffer_free(&console->strategies);
}

static void console_finished(void *data, const Curves *curves) {
    Console *console = data;
    const char *path = console->report.options->plot_path;
    if (path && curves->count)
        console->report.write_failed |= !curves_save(curves, path);
    else if (path)
        (void)fputs("warning: no plot was written: it takes an answered Pr or simulate query\n",
                    stderr);
    console_save_strategies(console);
    console->exit_code = report_finish(&console->report);
}

SessionListener console_listener(Console *console) {
    bool shows_progress = isatty(STDERR_FILENO) && !console->report.options->quiet;
    return (SessionListener){
        .result = console_result,
        .search_progress = shows_progress ? console_search_progress : NULL,
        .run_progress = shows_progress ? console_run_progress : NULL,
        .finished = console_finished,
        .synthesized = console->report.options->strategy_path ? console_synthesized : NULL,
        .data = console};
}

int console_run(const CheckerProgram *program, const CheckArguments *arguments,
                const SessionHost *host) {
    Console console = {.report = {.options = &arguments->report, .model_path = program->path}};
    SessionListener listener = console_listener(&console);
    session_run(program, &arguments->check, host, &listener);
    return console.exit_code;
}
