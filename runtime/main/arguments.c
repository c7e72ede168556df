#include "runtime/main/arguments.h"

#include "support/base/save.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static bool parse_positive(const char *text, double below, double *number) {
    char *rest;
    *number = strtod(text, &rest);
    return rest != text && !*rest && *number > 0 && *number < below;
}

static const char *read_seconds(Arena *arena, void *field, const char *value) {
    (void)arena;
    return parse_positive(value, 1e9, field) ? NULL : "a positive number of seconds";
}

static const char *read_probability(Arena *arena, void *field, const char *value) {
    (void)arena;
    return parse_positive(value, 1, field) ? NULL : "a number between 0 and 1";
}

static const char *read_state_count(Arena *arena, void *field, const char *value) {
    (void)arena;
    return option_whole_number(value, 1, UINT64_MAX, field) ? NULL : "a positive whole number";
}

const char *arguments_read_seed(Arena *arena, void *field, const char *value) {
    (void)arena;
    CheckOptions *options = field;
    options->seed_is_given = true;
    return option_whole_number(value, 0, UINT64_MAX, &options->seed) ? NULL : "a whole number";
}

static const char *read_thread_count(Arena *arena, void *field, const char *value) {
    uint64_t number;
    if (!option_whole_number(value, 1, CHECK_MOST_THREADS, &number))
        return arena_format(arena, "a number from 1 to %d", CHECK_MOST_THREADS);
    *(unsigned *)field = (unsigned)number;
    return NULL;
}

static const char *read_byte_size(Arena *arena, void *field, const char *value) {
    (void)arena;
    static const char units[] = "KkMmGgTt";
    char *rest;
    double size = strtod(value, &rest);
    const char *unit = *rest ? strchr(units, *rest) : NULL;
    if (unit) {
        size = ldexp(size, 10 * (int)((unit - units) / 2 + 1));
        rest += rest[1] == 'i' ? 2 : 1;
    }
    if (*rest == 'B' || *rest == 'b')
        rest++;
    if (*rest || !(size >= 1 && size < 1e18))
        return "a size such as 500M or 8G";
    *(uint64_t *)field = (uint64_t)size;
    return NULL;
}

static const char *read_trace_kind(Arena *arena, void *field, const char *value) {
    static const char *const words[] = {"some", "shortest", "fastest", NULL};
    int position = 0;
    if (value && option_choose(arena, value, words, &position))
        return "shortest or fastest";
    *(TraceKind *)field = (TraceKind)(TRACE_ANY + position);
    return NULL;
}

static const char *read_color_mode(Arena *arena, void *field, const char *value) {
    static const char *const words[] = {"auto", "always", "never", NULL};
    int position = 0;
    const char *wanted = option_choose(arena, value, words, &position);
    *(ColorMode *)field = (ColorMode)position;
    return wanted;
}

static const char *read_trace_view(Arena *arena, void *field, const char *value) {
    static const char *const words[] = {"timeline", "sequence", NULL};
    int position = 0;
    const char *wanted = option_choose(arena, value, words, &position);
    *(TraceView *)field = (TraceView)position;
    return wanted;
}

static const char *read_process_patterns(Arena *arena, void *field, const char *value) {
    return process_patterns_add(arena, field, value) ? NULL : "processes such as P,Train(*)";
}

static const char *read_file_name(Arena *arena, void *field, const char *value) {
    return *value ? option_read_text(arena, field, value) : "a file name";
}

// The next two options concern both the search and the report, so their field is the whole target.
static const char *read_trace_path(Arena *arena, void *field, const char *value) {
    CheckArguments *arguments = field;
    if (arguments->check.trace == TRACE_NONE)
        arguments->check.trace = TRACE_ANY;
    return read_file_name(arena, (void *)&arguments->report.trace_path, value);
}

static const char *read_plot_path(Arena *arena, void *field, const char *value) {
    (void)arena;
    CheckArguments *arguments = field;
    arguments->check.collects_curves = true;
    arguments->report.plot_path = value;
    bool is_known = path_has_extension(value, ".svg") || path_has_extension(value, ".csv");
    return is_known ? NULL : "an .svg or .csv file";
}

#define INTO(field) .offset = offsetof(CheckArguments, field)
static const OptionSpec check_option_specs[] = {
    {"--only", "NAME", "answer only this query, or those like 'safe_*'; repeatable",
     option_read_list, INTO(check.only)},
    {"--trace", "[=shortest|fastest]", "show a witness or counterexample", read_trace_kind,
     INTO(check.trace)},
    {"--trace-out", "FILE", "write it as text, .json, .xtr, .svg, .png or .pdf", read_trace_path,
     .offset = 0},
    {"--view", "KIND", "draw it as a timeline (the default) or a sequence", read_trace_view,
     INTO(report.view)},
    {"--show", "P,Q", "show only these processes in it; Train(*) is a family",
     read_process_patterns, INTO(report.processes.show)},
    {"--hide", "P,Q", "leave these out", read_process_patterns, INTO(report.processes.hide)},
    {"--json", "", "print the results as JSON", option_read_switch, INTO(report.json)},
    {"--junit", "FILE", "also write them as JUnit XML", read_file_name, INTO(report.junit_path)},
    {"-j", "N", "use N threads (default: all cores)", read_thread_count, INTO(check.threads)},
    {"--timeout", "SECONDS", "give a query up after this long", read_seconds,
     INTO(check.timeout_seconds)},
    {"--max-memory", "SIZE", "give a query up at this much memory: 500M, 8G", read_byte_size,
     INTO(check.max_memory)},
    {"--max-states", "N", "give a query up at this many stored states", read_state_count,
     INTO(check.max_states)},
    {"--seed", "N", "seed of the random runs", arguments_read_seed, INTO(check)},
    {"--epsilon", "E", "half the width of an estimate's interval (default: 0.05)", read_probability,
     INTO(check.epsilon)},
    {"--alpha", "A", "chance that the interval misses (default: 0.05)", read_probability,
     INTO(check.alpha)},
    {"--plot", "FILE", "draw a statistical query as .svg, or write it as .csv", read_plot_path,
     .offset = 0},
    {"--strategy", "FILE", "write the winning strategy of each game, as text or .json",
     read_file_name, INTO(report.strategy_path)},
    {"--stats", "", "show counts and times", option_read_switch, INTO(report.stats)},
    {"--quiet", "", "show only the queries that did not come out as expected", option_read_switch,
     INTO(report.quiet)},
    {"--color", "WHEN", "auto, always or never", read_color_mode, INTO(report.color)},
};
#undef INTO

const OptionTable *arguments_table(void) {
    static const OptionTable table = {check_option_specs, COUNT_OF(check_option_specs), false};
    return &table;
}

void arguments_print_help(FILE *stream) {
    for (size_t i = 0; i < COUNT_OF(check_option_specs); i++)
        option_print_help(&check_option_specs[i], 27, stream);
}
