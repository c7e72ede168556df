#include "driver/cli/options.h"

#include "support/base/save.h"
#include "support/diag.h"

#include <string.h>

static const struct {
    const char *name, *operands, *summary;
    const char *shared; // the options of `check` that have an effect on it, or NULL for all
    const char *exits;  // what its exit codes mean, or NULL for the usual
} commands[] = {
    [COMMAND_BUILD] = {"build", "MODEL [-o OUT]...",
                       "compile to UPPAAL XML, a diagram, a page, C or .dta",
                       .shared = "--only, --timeout, --max-memory, --color"},
    [COMMAND_CHECK] = {"check", "MODEL [FILE.q]", "answer the queries", .shared = NULL},
    [COMMAND_CERTIFY] =
        {"certify", "MODEL FILE", "check the evidence from check --certificate",
         "--only, --json, -j, --timeout, --max-memory, --stats, --quiet, --color",
         "0 all certified; 1 the evidence is wrong; 2 bad input; 3 no evidence or a limit"},
    [COMMAND_SWEEP] = {"sweep", "MODEL -D N=VALUES",
                       "check for values such as 1..20, 1..20:5 or 2,4,8", .shared = NULL},
    [COMMAND_COVERAGE] =
        {"coverage", "MODEL [FILE.q]", "list what never happens, and vacuous queries",
         "--json, --junit, --only, -j, --timeout, --max-memory, --max-states,\n"
         "  --stats, --quiet, --color",
         "0 all covered; 1 something is listed, or a fault; 2 bad input; 3 no answer"},
    [COMMAND_INFO] = {"info", "MODEL", "show what the passes did",
                      .shared = "--json, --timeout, --max-memory, --color"},
    [COMMAND_GRAPH] = {"graph", "KIND MODEL [-o OUT]",
                       "build a graph: configs, regions, zones or tag",
                       .shared = "--json, --timeout, --max-memory, --max-states, --quiet, --color"},
    [COMMAND_SIMULATE] =
        {"simulate", "MODEL", "step through a run",
         .shared = "--only, --trace, --show, --hide, --view, --seed, --timeout, --color"},
    [COMMAND_REPLAY] = {"replay", "MODEL RUN...", "check that stored runs are still possible",
                        "--json, --seed, --timeout, --max-memory, --quiet, --color",
                        "0 all possible; 1 a run is impossible; 2 bad input; 3 no answer"},
    [COMMAND_OPTIMIZE] =
        {"optimize", "MODEL", "find the cost and time front of a plant",
         .shared = "--json, --plot, --seed, --timeout, --max-memory, --stats, --quiet, --color"},
    [COMMAND_LSP] = {"lsp", "", "serve an editor, on standard input and output",
                     "-j, --timeout, --max-memory, --max-states, --seed, --epsilon, --alpha",
                     "0 the editor asked for a shutdown; 1 it did not; 2 bad usage"},
};

static const char *const graph_kinds[] = {"configs", "regions", "zones", "tag",
                                          NULL}; // by GraphKind

enum {
    BUILD = 1 << COMMAND_BUILD,
    CHECK = 1 << COMMAND_CHECK,
    SWEEP = 1 << COMMAND_SWEEP,
    COVERAGE = 1 << COMMAND_COVERAGE,
    GRAPH = 1 << COMMAND_GRAPH,
    SIMULATE = 1 << COMMAND_SIMULATE,
    OPTIMIZE = 1 << COMMAND_OPTIMIZE,
    ANY = (2 << COMMAND_OPTIMIZE) - 1, // of those that take a model
    LSP = 1 << COMMAND_LSP,
};

static const char *read_word(Arena *arena, void *field, const char *value,
                             const char *const *words) {
    int position;
    option_read_text(arena, field, value);
    return option_choose(arena, value, words, &position);
}

static const char *read_target(Arena *arena, void *field, const char *value) {
    return read_word(arena, field, value,
                     (const char *[]){"uppaal", "q", "dot", "c", "dta", "html", NULL});
}

static const char *read_page_path(Arena *arena, void *field, const char *value) {
    bool is_page = path_has_extension(value, ".html");
    return is_page ? option_read_text(arena, field, value) : "an .html file";
}

static const char *read_folder(Arena *arena, void *field, const char *value) {
    return *value ? option_read_text(arena, field, value) : "a folder";
}

static const char *read_method(Arena *arena, void *field, const char *value) {
    return read_word(arena, field, value, (const char *[]){"exact", "nsga2", NULL});
}

static const char *read_pass_name(Arena *arena, void *field, const char *value) {
    TextList names = {0};
    do
        VEC_PUSH(arena, names, pass_name(names.count));
    while (names.items[names.count - 1]);
    return read_word(arena, field, value, names.items);
}

static const char *read_unfold(Arena *arena, void *field, const char *value) {
    int position = 0;
    const char *wanted =
        option_choose(arena, value, (const char *[]){"enumerate", "bits", NULL}, &position);
    *(UnfoldMode *)field = position ? UNFOLD_BITS : UNFOLD_ENUMERATE;
    return wanted;
}

static const char *read_off(Arena *arena, void *field, const char *value) {
    (void)arena, (void)value;
    *(bool *)field = false;
    return NULL;
}

static const char *read_count(Arena *arena, size_t *field, const char *value, unsigned least) {
    uint64_t count;
    if (!option_whole_number(value, least, INT32_MAX, &count))
        return arena_format(arena, "a whole number from %u to %d", least, INT32_MAX);
    *field = (size_t)count;
    return NULL;
}

static const char *read_positive(Arena *arena, void *field, const char *value) {
    return read_count(arena, field, value, 1);
}

static const char *read_population(Arena *arena, void *field, const char *value) {
    return read_count(arena, field, value, 2);
}

// It sets two members, so its field is the whole of the options.
static const char *read_random(Arena *arena, void *field, const char *value) {
    Options *options = field;
    options->random = true;
    return read_count(arena, &options->random_steps, value, 0);
}

#define INTO(field) offsetof(Options, field)
static const OptionSpec specs[] = {
    {"-o", "OUT", "write OUT; its extension picks the format", option_read_list, INTO(outputs),
     BUILD | SWEEP | GRAPH | OPTIMIZE},
    {"-t", "KIND", "write uppaal, q, dot, c, dta or html to standard output", read_target,
     INTO(target), BUILD},
    {"--report", "FILE", "write a page for the browser, with traces and plots", read_page_path,
     INTO(page_path), CHECK | SWEEP | COVERAGE},
    {"--tests", "DIR", "write few runs that take every edge that can fire", read_folder,
     INTO(tests_folder), COVERAGE},
    {"--certificate", "FILE", "write the evidence for each verdict, for dtac certify",
     option_read_text, INTO(certificate_path), CHECK},
    {"-q", "FORMULA", "ask this instead of the model's queries (repeatable)", option_read_list,
     INTO(read.formulas), ANY},
    {"-D", "NAME=VALUE", "override a global constant", option_read_list, INTO(read.defines),
     ANY | LSP},
    {"-I", "DIR", "look for imports in DIR too", option_read_list, INTO(read.import_folders),
     ANY | LSP},
    {"-MD", "", "write a make dependency file", option_read_switch, INTO(write_dependencies), ANY},
    {"-MF", "FILE", "name the dependency file", option_read_text, INTO(dependency_path), ANY},
    {"-MT", "TARGET", "name the target of its rule, in make's syntax", option_read_list,
     INTO(literal_targets), ANY},
    {"-MQ", "FILE", "name a file as that target", option_read_list, INTO(quoted_targets), ANY},
    {"-MP", "", "add an empty rule for each imported file", option_read_switch,
     INTO(phony_dependencies), ANY},
    {"-MC", "", "quote its file names for CMake, not for make", option_read_switch,
     INTO(dependencies_for_cmake), ANY},
    {"-O0", "", "turn off the optional reductions, such as symmetry", read_off,
     INTO(passes.optimize), ANY | LSP},
    {"--unfold", "MODE", "unfold rules by enumerate or bits", read_unfold, INTO(passes.unfold),
     ANY | LSP},
    {"--dump-ir", "PASS", "print the IR after a pass", read_pass_name, INTO(passes.dump_after),
     ANY & ~SWEEP},
    {"-w", "", "show no warnings", option_read_switch, INTO(no_warnings), ANY | LSP},
    {"-Werror", "", "treat warnings as errors", option_read_switch, INTO(warnings_are_errors),
     ANY | LSP},
    {"--of", "NAME", "pick an automaton, net, plant or configuration (P.3)", option_read_text,
     INTO(of), BUILD | GRAPH | OPTIMIZE},
    {"--lowered", "", "draw automata as the checker and UPPAAL get them", option_read_switch,
     INTO(lowered), BUILD},
    {"--layout", "OLD.xml", "keep the drawing of an earlier UPPAAL file", option_read_text,
     INTO(layout_path), BUILD},
    {"--whole", "", "with tag: the whole net's graph, rules included", option_read_switch,
     INTO(whole), GRAPH},
    {"--reduce", "", "with regions: merge the states that behave alike", option_read_switch,
     INTO(reduce), GRAPH},
    {"--list", "", "name the queries, and answer none", option_read_switch, INTO(lists_queries),
     CHECK},
    {"--boundary", "", "find by bisection where passing turns into failing", option_read_switch,
     INTO(boundary), SWEEP},
    {"--random", "N", "take N random steps", read_random, 0, SIMULATE},
    {"--load", "RUN", "open a run that was stored as .json or .xtr", option_read_text,
     INTO(run_path), SIMULATE},
    {"--method", "NAME", "exact (the default) or nsga2", read_method, INTO(method), OPTIMIZE},
    {"--population", "N", "plans in each generation of nsga2", read_population, INTO(population),
     OPTIMIZE},
    {"--generations", "N", "generations of nsga2", read_positive, INTO(generations), OPTIMIZE},
    {"--crossover", "RATE", "chance that nsga2 crosses an offspring", option_read_text,
     INTO(crossover), OPTIMIZE},
    {"--mutation", "RATE", "chance that it mutates one at random", option_read_text, INTO(mutation),
     OPTIMIZE},
    {"--improvement", "RATE", "chance that it mutates one greedily", option_read_text,
     INTO(improvement), OPTIMIZE},
    {"--plan", "N", "list the Nth plan, or draw its net to -o OUT", read_positive, INTO(plan),
     OPTIMIZE},
    {"--stdio", "", "change nothing; some editors pass it", option_read_switch, INTO(stdio), LSP},
    {"--help", "", "show this help", option_read_switch, INTO(help), ANY | LSP},
    {"--version", "", "show the version", option_read_switch, INTO(version), ANY | LSP},
};
static const OptionTable own_table = {specs, COUNT_OF(specs), .like_cc = true};

typedef struct Reader {
    Options *options;
    Context *context;
    TextList operands;
    bool given[COUNT_OF(specs)];
} Reader;

static const Span NOWHERE = {0};

static void report_unknown(Reader *reader, const char *argument) {
    Suggestion near = {.typed =
                           arena_string(&reader->context->arena, argument, strcspn(argument, "="))};
    const OptionTable *tables[] = {&own_table, arguments_table()};
    for (size_t table = 0; table < COUNT_OF(tables); table++)
        for (size_t i = 0; i < tables[table]->count; i++)
            suggestion_offer(&near, tables[table]->options[i].spelling);
    diag_error(reader->context, NOWHERE, "unknown option '%s'", argument);
    if (argument[1] == '-' || strlen(argument) > 3)
        diag_suggest(reader->context, &near);
}

// `next` is the option's value if that stands apart, and otherwise empty.
static void point_to_verifyta(Reader *reader, const char *argument, const char *next) {
    static const char *const long_names[] = {
        "--diagnostic",  "--prefix",  "--save-trace",       "--post-symbolic", "--pre-symbolic",
        "--nosummary",   "--summary", "--silence-progress", "--query-index",   "--search-order",
        "--lower-delta", "--beta",    "--discretization",   "--upper-delta"};
    const char *value = argument[2] ? argument + 2 : next;
    bool is_theirs = strchr("to", argument[1])
                         ? *value >= '0' && *value <= '4' && !value[1]
                         : strchr("fXyYsuWraBEpPSnHbdCAZT", argument[1]) != NULL;
    for (size_t i = 0; i < COUNT_OF(long_names); i++)
        is_theirs |= strncmp(argument, long_names[i], strlen(long_names[i])) == 0;
    if (is_theirs)
        diag_note(reader->context, NOWHERE,
                  "that is an option of UPPAAL's verifyta: 'dtac verifyta' takes it, and \"Coming "
                  "from UPPAAL\" (docs/from-uppaal.md) has a table of dtac's own");
}

// Returns how many arguments it used.
static int read_option(Reader *reader, int count, char *const *arguments) {
    Options *options = reader->options;
    Arena *arena = &reader->context->arena;
    if (strcmp(arguments[0], "-h") == 0) {
        options->help = true;
        return 1;
    }
    ParsedOption parsed = option_parse(&own_table, options, arena, count, arguments);
    if (parsed.spec)
        reader->given[parsed.spec - specs] = true;
    else
        parsed = option_parse(arguments_table(), &options->shared, arena, count, arguments);
    if (parsed.problem)
        diag_error(reader->context, NOWHERE, "%s", parsed.problem);
    else if (!parsed.spec)
        report_unknown(reader, arguments[0]);
    if (parsed.problem || !parsed.spec)
        point_to_verifyta(reader, arguments[0], parsed.used > 1 ? arguments[1] : "");
    return parsed.used;
}

static void read_command(Reader *reader, const char *word) {
    Suggestion near = {.typed = word};
    if (strcmp(word, "verifyta") == 0) {
        diag_error(
            reader->context, NOWHERE,
            "'verifyta' has options of its own and must come first, as in 'dtac verifyta -h'");
        return;
    }
    suggestion_offer(&near, "verifyta");
    for (Command command = COMMAND_BUILD; command < COUNT_OF(commands); command++) {
        suggestion_offer(&near, commands[command].name);
        if (strcmp(word, commands[command].name) == 0)
            reader->options->command = command;
    }
    if (reader->options->command != COMMAND_NONE)
        return;
    diag_error(reader->context, NOWHERE, "unknown command '%s'", word);
    diag_suggest(reader->context, &near);
    if (!near.best && strchr(word, '.'))
        diag_note(reader->context, NOWHERE, "a command comes first, as in 'dtac check %s'", word);
    else if (!near.best)
        diag_note(reader->context, NOWHERE, "'dtac --help' lists the commands");
}

static void read_operands(Reader *reader) {
    Options *options = reader->options;
    const TextList *operands = &reader->operands;
    size_t next = 1;
    if (options->command == COMMAND_GRAPH && next < operands->count) {
        const char *word = operands->items[next++];
        int kind = 0;
        const char *wanted = option_choose(&reader->context->arena, word, graph_kinds, &kind);
        if (wanted) {
            diag_error(reader->context, NOWHERE, "dtac graph takes %s, not '%s'", wanted, word);
            return;
        }
        options->graph_kind = (GraphKind)kind;
    }
    bool takes_model = options->command != COMMAND_LSP;
    if (takes_model && next < operands->count)
        options->read.path = operands->items[next++];
    if (takes_model && next < operands->count && path_has_extension(operands->items[next], ".q"))
        options->read.query_path = operands->items[next++];
    bool certifies = options->command == COMMAND_CERTIFY;
    if (certifies && next < operands->count)
        options->certificate_path = operands->items[next++];
    while (options->command == COMMAND_REPLAY && next < operands->count)
        VEC_PUSH(&reader->context->arena, options->runs, operands->items[next++]);
    const char *missing = takes_model && !options->read.path                           ? "model"
                          : options->command == COMMAND_REPLAY && !options->runs.count ? "run"
                          : certifies && !options->certificate_path ? "certificate"
                                                                    : NULL;
    if (!missing && next == operands->count)
        return;
    const char *extra = missing ? "" : operands->items[next];
    if (missing)
        diag_error(reader->context, NOWHERE, "no %s was given", missing);
    else
        diag_error(reader->context, NOWHERE, "unexpected argument '%s'", extra);
    if (options->command == COMMAND_SIMULATE && path_has_extension(extra, ".json"))
        diag_note(reader->context, NOWHERE, "did you mean '--load %s'?", extra);
    if (strcmp(extra, "shortest") == 0 || strcmp(extra, "fastest") == 0)
        diag_note(reader->context, NOWHERE, "did you mean '--trace=%s'?", extra);
    diag_note(reader->context, NOWHERE, "usage: dtac %s %s", commands[options->command].name,
              commands[options->command].operands);
}

static void refuse_if(Reader *reader, bool misplaced, const char *spelling) {
    const Options *options = reader->options;
    bool is_graph = options->command == COMMAND_GRAPH;
    if (misplaced)
        diag_error(reader->context, NOWHERE, "'dtac %s%s%s' does not take %s",
                   commands[options->command].name, is_graph ? " " : "",
                   is_graph ? graph_kinds[options->graph_kind] : "", spelling);
}

// The checker's options pass everywhere, so that one set serves a whole makefile, except for those
// that promise an output which would not come.
static void check_placement(Reader *reader) {
    const Options *options = reader->options;
    const ReportOptions *report = &options->shared.report;
    unsigned command = 1U << options->command;
    for (size_t i = 0; i < COUNT_OF(specs); i++)
        refuse_if(reader, reader->given[i] && !(specs[i].commands & command), specs[i].spelling);
    if (reader->context->errors && command == CHECK && options->outputs.count)
        point_to_verifyta(reader, "-o", options->outputs.items[0]);
    refuse_if(reader,
              options->lists_queries &&
                  options_named_outputs(options, &reader->context->arena).count,
              "--list together with a file to write");
    // A sweep writes each of the next files too.
    command = command == SWEEP ? CHECK : command;
    refuse_if(reader, report->junit_path && !(command & (CHECK | COVERAGE)), "--junit");
    refuse_if(reader, report->trace_path && command != CHECK, "--trace-out");
    refuse_if(reader, report->strategy_path && command != CHECK, "--strategy");
    refuse_if(reader, report->plot_path && !(command & (CHECK | OPTIMIZE)), "--plot");
    refuse_if(reader, report->json && (command & (SIMULATE | LSP)), "--json");
    refuse_if(reader, report->json && options->target, "--json together with -t");
    if (command != GRAPH)
        return;
    bool of_system = options->graph_kind == GRAPH_REGIONS || options->graph_kind == GRAPH_ZONES;
    refuse_if(reader, options->of && of_system, "--of");
    refuse_if(reader, options->whole && options->graph_kind != GRAPH_TAG, "--whole");
    refuse_if(reader, options->reduce && options->graph_kind != GRAPH_REGIONS, "--reduce");
}

bool options_read(Options *options, Context *context, int count, char *const *arguments) {
    *options = (Options){.passes.optimize = true, .shared.check = check_options_default()};
    Reader reader = {.options = options, .context = context};
    bool only_operands = false;
    for (int next = 1; next < count && !context->errors;) {
        const char *argument = arguments[next];
        if (!only_operands && strcmp(argument, "--") == 0) {
            only_operands = true;
            next++;
        } else if (!only_operands && argument[0] == '-' && argument[1]) {
            next += read_option(&reader, count - next, arguments + next);
        } else {
            if (reader.operands.count == 0 && strcmp(argument, "help") == 0)
                options->help = true;
            else
                VEC_PUSH(&context->arena, reader.operands, argument);
            next++;
        }
    }
    options->write_dependencies |= options->dependency_path != NULL;
    if (!context->errors && reader.operands.count)
        read_command(&reader, reader.operands.items[0]);
    if (context->errors || options->help || options->version || !reader.operands.count)
        return !context->errors;
    read_operands(&reader);
    if (!context->errors)
        check_placement(&reader);
    return !context->errors;
}

TextList options_named_outputs(const Options *options, Arena *arena) {
    TextList paths = options->outputs;
    VEC_UNSHARE(arena, paths);
    const char *others[] = {options->shared.report.junit_path,
                            options->shared.report.plot_path,
                            options->shared.report.trace_path,
                            options->page_path,
                            options->shared.report.strategy_path,
                            options->command == COMMAND_CHECK ? options->certificate_path : NULL};
    for (size_t i = 0; i < COUNT_OF(others); i++)
        if (others[i])
            VEC_PUSH(arena, paths, others[i]);
    return paths;
}

enum { HELP_COLUMN = 27 }; // as in `arguments_print_help`

static void print_usage(const char *name, const char *operands, const char *summary, FILE *stream) {
    (void)fprintf(stream, "  dtac %s %-*s %s\n", name, 25 - (int)strlen(name), operands, summary);
}

// The overview must fit a screen, so it describes only the options that are typed most.
static void print_common_options(FILE *stream) {
    static const char *const common[] = {
        "-o",           "-q",      "-D",       "-I",     "-w",       "-Werror",
        "--only",       "--trace", "--report", "--json", "-j",       "--timeout",
        "--max-memory", "--stats", "--quiet",  "--help", "--version"};
    const OptionTable *tables[] = {&own_table, arguments_table()};
    (void)fputs("\nCommon options:\n", stream);
    for (size_t next = 0; next < COUNT_OF(common); next++)
        for (size_t table = 0; table < COUNT_OF(tables); table++)
            for (size_t i = 0; i < tables[table]->count; i++)
                if (strcmp(tables[table]->options[i].spelling, common[next]) == 0)
                    option_print_help(&tables[table]->options[i], HELP_COLUMN, stream);
    (void)fputs("\n'dtac COMMAND --help' lists all options of a command.\n", stream);
}

static void print_options_of(Command command, FILE *stream) {
    (void)fputs("\nOptions:\n", stream);
    for (size_t i = 0; i < COUNT_OF(specs); i++)
        if (specs[i].commands & 1U << command)
            option_print_help(&specs[i], HELP_COLUMN, stream);
    if (commands[command].shared) {
        (void)fprintf(stream, "\nAs for 'dtac check':\n  %s\n", commands[command].shared);
    } else {
        (void)fputs("\nResults and limits:\n", stream);
        arguments_print_help(stream);
    }
}

void options_print_help(Command command, FILE *stream) {
    (void)fputs("dtac compiles and checks timed automata that reconfigure themselves.\n\nUsage:\n",
                stream);
    for (Command each = COMMAND_BUILD; each < COUNT_OF(commands); each++)
        if (command == COMMAND_NONE || command == each)
            print_usage(commands[each].name, commands[each].operands, commands[each].summary,
                        stream);
    if (command == COMMAND_NONE)
        print_usage("verifyta", "ARGS...", "stand in for UPPAAL's verifyta", stream);
    if (command != COMMAND_LSP)
        (void)fputs("\nMODEL is .dta, UPPAAL .xml or .xta, or - for .dta on standard input.\n",
                    stream);
    if (command == COMMAND_NONE)
        print_common_options(stream);
    else
        print_options_of(command, stream);
    (void)fprintf(stream, "\nExit: %s.\n",
                  commands[command].exits
                      ? commands[command].exits
                      : "0 done; 1 a query failed or the model faulted; 2 bad input; 3 no answer");
}
