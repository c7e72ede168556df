// The command line, which docs/cli.md describes.
#ifndef DTAC_DRIVER_CLI_OPTIONS_H
#define DTAC_DRIVER_CLI_OPTIONS_H

#include "frontend/frontend.h"
#include "passes/passes.h"
#include "runtime/main/arguments.h"

typedef enum Command {
    COMMAND_NONE,
    COMMAND_BUILD,
    COMMAND_CHECK,
    COMMAND_CERTIFY,
    COMMAND_SWEEP,
    COMMAND_COVERAGE,
    COMMAND_INFO,
    COMMAND_GRAPH,
    COMMAND_SIMULATE,
    COMMAND_REPLAY,
    COMMAND_OPTIMIZE,
    COMMAND_LSP,
} Command;

typedef enum GraphKind { GRAPH_CONFIGS, GRAPH_REGIONS, GRAPH_ZONES, GRAPH_TAG } GraphKind;

// A text is NULL, and a number 0, where its option was not given.
typedef struct Options {
    Command command;
    bool help, version;
    GraphKind graph_kind;

    ReadOptions read;      // MODEL, FILE.q, -D, -I, -q
    PassOptions passes;    // -O0, --unfold, --dump-ir
    CheckArguments shared; // --json, --seed, --plot, the limits, and the rest of the checker's

    TextList outputs;        // -o
    const char *target;      // -t
    const char *page_path;   // --report
    const char *layout_path; // --layout
    const char *of;          // --of
    bool whole;              // --whole
    bool reduce;             // --reduce
    bool lowered;            // --lowered

    const char *tests_folder; // --tests

    bool write_dependencies, phony_dependencies; // -MD, -MP
    const char *dependency_path;                 // -MF
    bool dependencies_for_cmake;                 // -MC
    TextList literal_targets, quoted_targets;    // -MT, -MQ
    bool no_warnings, warnings_are_errors;       // -w, -Werror

    const char *certificate_path; // --certificate, or the FILE of `certify`
    bool lists_queries;           // --list
    bool boundary;                // --boundary
    bool stdio;                   // --stdio, which changes nothing

    bool random; // --random
    size_t random_steps;
    const char *run_path; // --load
    TextList runs;        // the RUNs of `replay`

    const char *method; // "exact" or "nsga2"
    size_t population, generations;
    const char *crossover, *mutation, *improvement; // as typed
    size_t plan;                                    // from 1
} Options;

// Reads a whole command line. After bad usage, which it reports, it returns false. The options
// point into the arguments and the context.
bool options_read(Options *options, Context *context, int count, char *const *arguments);
// Returns the file of each -o, and of each other option that names a file to write.
TextList options_named_outputs(const Options *options, Arena *arena);
// Prints the help for one command, or for all with COMMAND_NONE.
void options_print_help(Command command, FILE *stream);

#endif
