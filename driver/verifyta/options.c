#include "driver/verifyta/options.h"

#include "support/diag.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

static const Span NOWHERE = {0};

static bool is_number(const char *text, double *number) {
    char *end = NULL;
    *number = strtod(text, &end);
    return end > text && !*end && isfinite(*number);
}

static const char *read_trace_number(Arena *arena, void *field, const char *value) {
    int position = 0;
    const char *wanted =
        option_choose(arena, value, (const char *[]){"0", "1", "2", NULL}, &position);
    *(TraceKind *)field = (TraceKind[]){TRACE_ANY, TRACE_SHORTEST, TRACE_FASTEST}[position];
    return wanted;
}

static const char *read_query_index(Arena *arena, void *field, const char *value) {
    (void)arena;
    uint64_t index = 0;
    bool is_index = option_whole_number(value, 0, UINT32_MAX, &index);
    *(uint64_t *)field = index + 1;
    return is_index ? NULL : "a whole number";
}

static const char *read_fraction(Arena *arena, void *field, const char *value) {
    (void)arena;
    double *number = field;
    return is_number(value, number) && *number > 0 && *number < 1 ? NULL
                                                                  : "a number between 0 and 1";
}

static const char *read_positive_number(Arena *arena, void *field, const char *value) {
    (void)arena;
    return is_number(value, field) && *(double *)field > 0 ? NULL : "a positive number";
}

static const char *ignore(Arena *arena, void *field, const char *value) {
    (void)arena, (void)field, (void)value;
    return NULL;
}

static const char *ignore_number(Arena *arena, void *field, const char *value) {
    (void)arena, (void)field;
    return is_number(value, &(double){0}) ? NULL : "a number";
}

static const char *refuse(Arena *arena, void *field, const char *value) {
    (void)arena, (void)field, (void)value;
    return "";
}

static const char *refuse_unless_std(Arena *arena, void *field, const char *value) {
    return strcmp(value, "std") == 0 ? NULL : refuse(arena, field, value);
}

// The short spelling comes first, and has no help of its own. The help of an option that is refused
// says what it would do.
#define BOTH(letter, name, value, help, read, offset)                                              \
    {letter, value, NULL, read, offset, 0}, {                                                      \
        name, value, help, read, offset, 0                                                         \
    }
#define IGNORED(name)                                                                              \
    { name, "N", NULL, ignore_number, 0, 0 }
#define IGNORED_SWITCH(name)                                                                       \
    { name, "", NULL, ignore, 0, 0 }
#define INTO(field) offsetof(VerifytaOptions, field)
// clang-format off
static const OptionSpec specs[] = {
    BOTH("-t", "--diagnostic", "0|1|2", "show some trace, a shortest or a fastest one",
         read_trace_number, INTO(shared.check.trace)),
    BOTH("-f", "--prefix", "P", "with -t: write the trace of formula N to P-N, as .xtr",
         option_read_text, INTO(xtr_prefix)),
    BOTH("-X", "--save-trace", "P", "with -t: write the traces to P1.xml, P2.xml and so on",
         option_read_text, INTO(xml_prefix)),
    BOTH("-y", "--post-symbolic", "", "show zones in a text trace", option_read_switch,
         INTO(shows_zones)),
    BOTH("-Y", "--pre-symbolic", "", "show them both before and after each delay",
         option_read_switch, INTO(shows_both_zones)),
    BOTH("-q", "--nosummary", "", "leave out the block of options", option_read_switch,
         INTO(hides_options)),
    BOTH("-u", "--summary", "", "show counts after each query", option_read_switch,
         INTO(shows_counts)),
    {"--query-index", "N", "answer only this query, counted from 0", read_query_index,
     INTO(only_query), 0},
    BOTH("-r", "--seed", "N", "seed of the random runs (default: the current time)",
         arguments_read_seed, INTO(shared.check)),
    BOTH("-E", "--epsilon", "E", "half the width of an estimate's interval", read_fraction,
         INTO(shared.check.epsilon)),
    BOTH("-a", "--alpha", "A", "chance that the interval misses, or that a test errs",
         read_fraction, INTO(shared.check.alpha)),
    BOTH("-B", "--beta", "B", "chance that a test errs, if it is less than alpha", read_fraction,
         INTO(shared.check.beta)),
    BOTH("-p", "--lower-delta", "D", "a test may err this far below its threshold", read_fraction,
         INTO(shared.check.lower_delta)),
    BOTH("-P", "--upper-delta", "D", "and this far above it", read_fraction,
         INTO(shared.check.upper_delta)),
    BOTH("-D", "--discretization", "T", "longest step in which clock rates are integrated",
         read_positive_number, INTO(shared.check.integration_step)),
    BOTH("-v", "--version", "", "show the version", option_read_switch, INTO(version)),
    BOTH("-h", "--help", "", "show this help", option_read_switch, INTO(help)),

    BOTH("-M", "--modest", "", "Modest's semantics of updates", refuse, 0),
    BOTH("-x", "--save-document", "FILE", "saving the model, as 'dtac build' does", refuse, 0),
    BOTH("-G", "--fmu", "PATH", "generating an FMU", refuse, 0),
    BOTH("-F", "--sampling-time", "T", "sampling simulations to a file", refuse, 0),
    BOTH("-L", "--probability-log", "FILE", "a log of the runs", refuse, 0),
    BOTH("-O", "--simulation-format", "FORMAT", "any format but std", refuse_unless_std, 0),

    IGNORED_SWITCH("-s"), IGNORED_SWITCH("--silence-progress"), IGNORED_SWITCH("-W"),
    IGNORED_SWITCH("-b"), IGNORED_SWITCH("-d"), IGNORED_SWITCH("-C"), IGNORED_SWITCH("-A"),
    IGNORED_SWITCH("-Z"), IGNORED_SWITCH("-T"), IGNORED_SWITCH("--reuse-statespace"),
    IGNORED_SWITCH("-V"), IGNORED_SWITCH("--smc-coverage"),
    {"-k", "KEY", NULL, ignore, 0, 0}, {"--key", "KEY", NULL, ignore, 0, 0},
    IGNORED("-l"), IGNORED("--lease"), IGNORED("-o"), IGNORED("--search-order"),
    IGNORED("-S"), IGNORED("--statespace-consumption"), IGNORED("-n"), IGNORED("--extrapolation"),
    IGNORED("-H"), IGNORED("--hashtable-size"), IGNORED("--state-representation"),
    IGNORED("--discrete-representation"), IGNORED("--exploration"),
    IGNORED("-i"), IGNORED("--u0"), IGNORED("-j"), IGNORED("--u1"),
    IGNORED("-c"), IGNORED("--parametric-comp"),
    IGNORED("-w"), IGNORED("--histogram-bar-width"), IGNORED("--histogram-bar-count"),
    IGNORED("-R"), IGNORED("--resolution"),
    IGNORED("--truncation-error"), IGNORED("--truncation-time-error"),
};
// clang-format on
static const OptionTable table = {specs, COUNT_OF(specs), false};

// These of dtac's own options pass too.
static const char *const limits[] = {"--timeout", "--max-memory", "--max-states"};

static bool is_refused(const OptionSpec *spec) {
    return spec->read == refuse || spec->read == refuse_unless_std;
}

static bool is_limit(const char *name) {
    for (size_t i = 0; i < COUNT_OF(limits); i++)
        if (strcmp(name, limits[i]) == 0)
            return true;
    return false;
}

static bool is_switch(char letter) {
    for (size_t i = 0; i < COUNT_OF(specs); i++)
        if (specs[i].spelling[1] == letter && letter != '-')
            return !*specs[i].value;
    return false;
}

// UPPAAL has dozens of options that tune learning and games, and each release has others. So an
// unknown long option with a value is passed over, unless it looks like a slip of the pen. Returns
// how many arguments it used.
static int pass_over_unknown(Context *context, const char *name, int count, char *const *words) {
    enum { TWO_EDITS = 8 }; // as a suggestion counts its distance
    Suggestion near = {.typed = name};
    for (size_t i = 0; name[1] == '-' && i < COUNT_OF(specs); i++)
        suggestion_offer(&near, specs[i].spelling);
    for (size_t i = 0; name[1] == '-' && i < COUNT_OF(limits); i++)
        suggestion_offer(&near, limits[i]);
    bool is_joined = words[0][strlen(name)] == '=';
    if (near.best && near.distance <= TWO_EDITS)
        diag_error(context, NOWHERE, "unknown option '%s'; did you mean '%s'?", name, near.best);
    else if (name[1] != '-' || !(is_joined || (count > 1 && is_number(words[1], &(double){0}))))
        diag_error(context, NOWHERE, "unknown option '%s'", name);
    return is_joined ? 1 : 2;
}

// `words` has the option and, if `count` is 2, the next argument. Returns how many it used.
static int read_one_option(VerifytaOptions *options, Context *context, int count, char **words) {
    Arena *arena = &context->arena;
    const char *name =
        arena_string(arena, words[0], words[0][1] == '-' ? strcspn(words[0], "=") : 2);
    ParsedOption parsed =
        is_limit(name) ? option_parse(arguments_table(), &options->shared, arena, count, words)
                       : option_parse(&table, options, arena, count, words);
    const OptionSpec *spec = parsed.spec;
    if (!spec)
        return pass_over_unknown(context, name, count, words);
    if (spec->read == refuse || (is_refused(spec) && parsed.problem))
        diag_error(context, NOWHERE, "the option %s is not supported: it asks for %s", name,
                   spec->help ? spec->help : spec[1].help);
    else if (parsed.problem)
        diag_error(context, NOWHERE, "%s", parsed.problem);
    return parsed.used;
}

// Switches cluster, and the last letter of a cluster may have a value, as in `-sqt1`.
static int read_options_in(VerifytaOptions *options, Context *context, int count,
                           char *const *arguments) {
    char *words[] = {arguments[0], count > 1 ? arguments[1] : NULL};
    const char *letter = arguments[0] + 1;
    for (; is_switch(*letter) && letter[1] && letter[1] != '-'; letter++)
        read_one_option(options, context, 1,
                        (char *[]){arena_format(&context->arena, "-%c", *letter)});
    words[0] = arena_format(&context->arena, "-%s", letter);
    return read_one_option(options, context, count > 1 ? 2 : 1, words);
}

bool verifyta_options_read(VerifytaOptions *options, Context *context, int count,
                           char *const *arguments) {
    *options = (VerifytaOptions){.shared.check = check_options_default()};
    CheckOptions *check = &options->shared.check;
    check->seed = (uint64_t)time(NULL);
    check->stops_when_unanimous = check->keeps_samples = true;
    bool only_files = false;
    for (int next = 0; next < count && !context->errors; next++) {
        const char *argument = arguments[next];
        if (!only_files && strcmp(argument, "--") == 0)
            only_files = true;
        else if (!only_files && argument[0] == '-' && argument[1])
            next += read_options_in(options, context, count - next, arguments + next) - 1;
        else if (!options->model_path)
            options->model_path = argument;
        else if (!options->query_path)
            options->query_path = argument;
        else
            diag_error(context, NOWHERE, "unexpected argument '%s'", argument);
    }
    if (!context->errors && !options->model_path && !options->help && !options->version)
        diag_error(context, NOWHERE,
                   "no model was given; usage: verifyta [OPTION]... MODEL [QUERY]");
    return !context->errors;
}

void verifyta_print_help(FILE *stream) {
    (void)fputs(
        "Usage: verifyta [OPTION]... MODEL [QUERY]\n"
        "dtac stands in for the verifier of UPPAAL 5. Without QUERY the model's own queries "
        "run,\nor else those of the .q file beside it.\n\n",
        stream);
    for (const OptionSpec *spec = specs; spec < specs + COUNT_OF(specs); spec++) {
        if (!spec->help || is_refused(spec))
            continue;
        bool has_letter = spec > specs && !spec[-1].help;
        (void)fprintf(stream, "  %s", has_letter ? spec[-1].spelling : "  ");
        option_print_help(spec, 22, stream);
    }
    (void)fputs("\nAs for 'dtac check': --timeout, --max-memory, --max-states.\n"
                "Options that choose a search, a representation, learning or a licence are "
                "ignored.\n-M, -x, -G, -F, -L and -O csv are refused.\n"
                "If UPPAAL_COMPILE_ONLY is set, the intermediate form is printed instead.\n\n"
                "Exit: 0 every query has its verdict; 1 an error, a fault or no answer.\n",
                stream);
}

void verifyta_print_options(const VerifytaOptions *options, FILE *stream) {
    static const char *const traces[] = {[TRACE_NONE] = "no",
                                         [TRACE_ANY] = "some",
                                         [TRACE_SHORTEST] = "shortest",
                                         [TRACE_FASTEST] = "fastest"};
    (void)fprintf(stream,
                  "Options for the verification:\n"
                  "  Generating %s trace\n"
                  "  Search order is breadth first\n"
                  "  Using conservative space optimisation\n"
                  "  Seed is %" PRIu64 "\n"
                  "  State space representation uses minimal constraint systems with future "
                  "testing\n"
                  "  Using HashMap + Compress integers for discrete state storage\n",
                  traces[options->shared.check.trace], options->shared.check.seed);
}
