#include "driver/cli/driver.h"

#include "ir/limits.h"
#include "support/base/seconds.h"
#include "support/diag.h"
#include "support/termination.h"

#include <assert.h>
#include <errno.h>
#include <string.h>

// It stops once past the size limit, which the front end then reports.
static void read_standard_input(Driver *driver) {
    Buffer *content = &driver->standard_input;
    char chunk[16384];
    buffer_puts(content, "");
    while (content->length <= LIMIT_SOURCE_BYTES && !feof(stdin) && !ferror(stdin))
        buffer_append(content, chunk, fread(chunk, 1, sizeof chunk, stdin));
    if (ferror(stdin))
        diag_error(driver->context, (Span){0}, "cannot read standard input: %s", strerror(errno));
    driver->job.read.content = content;
}

static void check_outputs(void *driver) {
    driver_check_outputs(driver);
}

static void show_diagnostics(void *data) {
    Driver *driver = data;
    watchdog_lock(&driver->watchdog);
    diag_flush(driver->context, stderr);
    watchdog_unlock(&driver->watchdog);
}

// Under --json, standard output holds nothing but the JSON.
static void show_dump(void *data, const char *text) {
    (void)fputs(text, ((Driver *)data)->options.shared.report.json ? stderr : stdout);
}

const atomic_int *driver_catch_interrupt(Driver *driver) {
    Watchdog *watchdog = &driver->watchdog;
    if (!watchdog->limits.interrupted) {
        watchdog_lock(watchdog);
        watchdog->limits.interrupted = termination_catch_interrupt();
        watchdog_unlock(watchdog);
        watchdog_start(watchdog);
    }
    return watchdog->limits.interrupted;
}

static const atomic_int *catch_interrupt(void *driver) {
    return driver_catch_interrupt(driver);
}

static void restore_interrupt(void *data) {
    Watchdog *watchdog = &((Driver *)data)->watchdog;
    termination_restore_interrupt();
    watchdog_lock(watchdog);
    watchdog->limits.interrupted = NULL;
    watchdog_unlock(watchdog);
}

// The context belongs to the main thread, so this is no diagnostic of its.
static int report_limit(void *data, const char *reason) {
    (void)data;
    (void)fflush(stdout);
    (void)fprintf(stderr, "dtac: error: %s\n", reason);
    return EXIT_NO_ANSWER;
}

static void start_watching(Driver *driver) {
    const CheckOptions *options = &driver->options.shared.check;
    Watchdog *watchdog = &driver->watchdog;
    watchdog->limits =
        (Budget){.max_seconds = options->timeout_seconds, .max_memory = options->max_memory};
    watchdog->deadline = driver->job.started + options->timeout_seconds;
    if (!watchdog->report)
        watchdog->report = report_limit;
    if (options->max_memory)
        memory_keep_tight();
    watchdog_start(watchdog);
}

Job *driver_start_job(Driver *driver) {
    assert(!driver->job.context);
    driver->job = (Job){driver->context,
                        driver->options.read,
                        driver->options.passes,
                        .listener = {check_outputs, show_diagnostics, show_dump, catch_interrupt,
                                     restore_interrupt, driver},
                        .shares_code = driver->job.shares_code,
                        .compiler_locks = driver->job.compiler_locks,
                        .started = monotonic_seconds()};
    start_watching(driver);
    if (strcmp(driver->options.read.path, "-") == 0 && !driver->options.read.content)
        read_standard_input(driver);
    return &driver->job;
}

static int run(Driver *driver) {
    static CommandFunction *const commands[] = {[COMMAND_BUILD] = command_build,
                                                [COMMAND_CHECK] = command_check,
                                                [COMMAND_CERTIFY] = command_certify,
                                                [COMMAND_SWEEP] = command_sweep,
                                                [COMMAND_COVERAGE] = command_coverage,
                                                [COMMAND_INFO] = command_info,
                                                [COMMAND_GRAPH] = command_graph,
                                                [COMMAND_SIMULATE] = command_simulate,
                                                [COMMAND_REPLAY] = command_replay,
                                                [COMMAND_OPTIMIZE] = command_optimize,
                                                [COMMAND_LSP] = command_lsp};
    const Options *options = &driver->options;
    if (options->version) {
        (void)puts("dtac " DTAC_VERSION);
        return EXIT_DONE;
    }
    if (options->help || options->command == COMMAND_NONE) {
        options_print_help(options->command, options->help ? stdout : stderr);
        return options->help ? EXIT_DONE : EXIT_BAD_INPUT;
    }
    int code =
        options->lists_queries ? command_list_queries(driver) : commands[options->command](driver);
    watchdog_stop(&driver->watchdog);
    if (options->write_dependencies && code != EXIT_BAD_INPUT && !diag_failed(driver->context))
        driver_write(driver, NULL, 0);
    return code;
}

static int exit_code(const Context *context, int code) {
    if (context->errors || code == EXIT_BAD_INPUT)
        return EXIT_BAD_INPUT;
    if (context->faults || code == EXIT_FAILED)
        return EXIT_FAILED;
    return context->refusals ? EXIT_NO_ANSWER : code;
}

int driver_finish(Driver *driver, int code) {
    Context *context = driver->context;
    errno = 0;
    if (fflush(stdout) != 0 || ferror(stdout))
        diag_refuse(context, (Span){0}, "cannot write to standard output: %s",
                    strerror(errno ? errno : EIO));
    diag_flush(context, stderr);
    return exit_code(context, code);
}

int driver_main(int count, char *const *arguments) {
    Context context = {0};
    Driver driver = {.context = &context};
    int code = EXIT_BAD_INPUT;
    if (options_read(&driver.options, &context, count, arguments)) {
        context.color = report_uses_color(&driver.options.shared.report, stderr);
        context.no_warnings = driver.options.no_warnings;
        context.warnings_are_errors = driver.options.warnings_are_errors;
        code = run(&driver);
    }
    code = driver_finish(&driver, code);
    buffer_free(&driver.standard_input);
    context_free(&context);
    return code;
}
