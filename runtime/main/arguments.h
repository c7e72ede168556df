// The command-line options that `dtac check` and a stand-alone checker share.
#ifndef DTAC_RUNTIME_MAIN_ARGUMENTS_H
#define DTAC_RUNTIME_MAIN_ARGUMENTS_H

#include "report/options.h"
#include "report/report.h"
#include "runtime/main/option_parser.h"

// Start with `check_options_default()` and a zeroed `report`.
typedef struct CheckArguments {
    CheckOptions check;
    ReportOptions report;
} CheckArguments;

// Returns the table whose target is a CheckArguments.
const OptionTable *arguments_table(void);
void arguments_print_help(FILE *stream);
// It sets two members, so its field is the whole of a CheckOptions.
OptionReader arguments_read_seed;

#endif
