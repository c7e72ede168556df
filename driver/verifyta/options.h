// The command line of `verifyta`, which docs/from-uppaal.md describes.
#ifndef DTAC_DRIVER_VERIFYTA_OPTIONS_H
#define DTAC_DRIVER_VERIFYTA_OPTIONS_H

#include "runtime/main/arguments.h"
#include "support/context.h"

typedef struct VerifytaOptions {
    const char *model_path, *query_path; // the second may be NULL
    bool help, version;
    bool hides_options, shows_counts;    // -q, -u
    bool shows_zones, shows_both_zones;  // -y, -Y
    const char *xtr_prefix, *xml_prefix; // -f, -X
    uint64_t only_query;                 // --query-index plus 1, or 0 for all
    CheckArguments shared;               // of which only `check` is used
} VerifytaOptions;

// Reads the arguments that follow the program's name. Returns false after a diagnostic.
bool verifyta_options_read(VerifytaOptions *options, Context *context, int count,
                           char *const *arguments);
void verifyta_print_help(FILE *stream);
// Prints the block that begins with `Options for the verification:`.
void verifyta_print_options(const VerifytaOptions *options, FILE *stream);

#endif
