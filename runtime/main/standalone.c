#include "runtime/main/standalone.h"

#include "support/base/escape.h"
#include "support/base/save.h"

#include <signal.h>
#include <string.h>

enum { USAGE_IS_FINE = -1 };

// A signal handler can reach nothing but a global.
static atomic_int standalone_interrupted;

void standalone_interrupt(void) {
    atomic_store(&standalone_interrupted, 1);
}

static void note_standalone_interrupt(int signal_number) {
    (void)signal_number;
    atomic_store(&standalone_interrupted, 1);
}

// Returns the exit code.
static int print_standalone_help(const CheckerProgram *program, const char *name) {
    printf("usage: %s [OPTION]...\n\nAnswers the queries of %s:\n", name, program->path);
    for (int i = 0; i < program->query_count; i++) {
        Buffer formula = {0};
        escape_line(&formula, program->queries[i].formula);
        printf("  %s: %s\n", program->queries[i].name, buffer_text(&formula));
        buffer_free(&formula);
    }
    puts("\nOptions:");
    arguments_print_help(stdout);
    return save_or_complain(&(Buffer){0}, "-") ? 0 : 3;
}

static bool outputs_collide(const ReportOptions *options) {
    const char *paths[] = {options->junit_path, options->plot_path, options->trace_path,
                           options->strategy_path};
    for (size_t i = 0; i < sizeof paths / sizeof *paths; i++) {
        if (paths[i] && options->json && path_is_standard_output(paths[i])) {
            fputs("dtac: error: under --json nothing else may go to standard output\n", stderr);
            return true;
        }
        for (size_t j = 0; paths[i] && j < i; j++)
            if (paths[j] && strcmp(paths[i], paths[j]) == 0 && !path_is_stream(paths[i])) {
                fprintf(stderr, "dtac: error: two outputs would both be written to '%s'\n",
                        paths[i]);
                return true;
            }
    }
    return false;
}

static bool has_query_matching(const CheckerProgram *program, const char *pattern) {
    for (int i = 0; i < program->query_count; i++)
        if (query_pattern_matches(pattern, program->queries[i].name))
            return true;
    return false;
}

// Returns USAGE_IS_FINE, or else the exit code.
static int read_standalone_options(const CheckerProgram *program, CheckArguments *options,
                                   Arena *arena, int count, char **arguments) {
    for (int i = 1; i < count;) {
        if (strcmp(arguments[i], "--help") == 0 || strcmp(arguments[i], "-h") == 0)
            return print_standalone_help(program, arguments[0]);
        ParsedOption parsed =
            option_parse(arguments_table(), options, arena, count - i, arguments + i);
        if (parsed.problem)
            fprintf(stderr, "dtac: error: %s\n", parsed.problem);
        if (!parsed.spec)
            fprintf(stderr, "dtac: error: unknown option '%s'; try --help\n", arguments[i]);
        if (parsed.problem || !parsed.spec)
            return 2;
        i += parsed.used;
    }
    FOR_EACH (const char *, name, options->check.only)
        if (!has_query_matching(program, name)) {
            fprintf(stderr, "dtac: error: %s '%s'\n", query_pattern_complaint(name), name);
            return 2;
        }
    const char *trace_path = options->report.trace_path;
    if (trace_path && report_rendered_format(trace_path)) {
        fprintf(stderr, "dtac: error: a stand-alone checker cannot draw a .%s; ask for an .svg\n",
                report_rendered_format(trace_path));
        return 2;
    }
    if (trace_path && path_has_extension(trace_path, ".xtr")) {
        fputs("dtac: error: a stand-alone checker cannot write an .xtr; ask for a .json\n", stderr);
        return 2;
    }
    return outputs_collide(&options->report) ? 2 : USAGE_IS_FINE;
}

int standalone_start(const CheckerProgram *program, int count, char **arguments, CheckerRunner *run,
                     void *data) {
    // A closed pipe or a file size limit is a failed write, to be reported.
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN);
    Arena arena = {0};
    CheckArguments options = {.check = check_options_default()};
    int code = read_standalone_options(program, &options, &arena, count, arguments);
    if (code == USAGE_IS_FINE) {
        struct sigaction action = {.sa_handler = note_standalone_interrupt,
                                   .sa_flags = (int)(SA_RESETHAND | SA_RESTART)};
        sigaction(SIGINT, &action, NULL);
        options.check.interrupted = &standalone_interrupted;
        code = run(program, &options, data);
    }
    arena_free(&arena);
    return code;
}

#if !defined(DTAC_MPI)
static int run_standalone(const CheckerProgram *program, CheckArguments *options, void *data) {
    (void)data;
    return console_run(program, options, &(SessionHost){0});
}

int standalone_main(const CheckerProgram *program, int count, char **arguments) {
    return standalone_start(program, count, arguments, run_standalone, NULL);
}
#endif
