#include "driver/verifyta/verifyta.h"

#include "driver/verifyta/verification.h"
#include "support/diag.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

int verifyta_first_argument(int count, char *const *arguments) {
    const char *slash = count > 0 ? strrchr(arguments[0], '/') : NULL;
    if (count > 0 && strcmp(slash ? slash + 1 : arguments[0], "verifyta") == 0)
        return 1;
    return count > 1 && strcmp(arguments[1], "verifyta") == 0 ? 2 : 0;
}

// Clients read the word after the first `UPPAAL`, and one fails if a later line begins with it.
static void print_version(void) {
    (void)puts("UPPAAL 5.0.0 compatible front end of dtac " DTAC_VERSION "\n"
               "This is not UPPAAL: dtac takes its options and prints in its formats.");
}

static bool run_verifyta(const VerifytaOptions *options, Locator *locator) {
    if (options->help)
        verifyta_print_help(stdout);
    else if (options->version)
        print_version();
    if (options->help || options->version)
        return true;
    locator->model_path = options->model_path;
    const char *compile_only = getenv("UPPAAL_COMPILE_ONLY");
    if (compile_only && *compile_only)
        return verification_compile_only(options, locator);
    if (!options->hides_options)
        verifyta_print_options(options, stdout);
    (void)fflush(stdout);
    return verification_answer_queries(options, locator);
}

int verifyta_main(int count, char *const *arguments) {
    Context context = {0};
    Locator locator = {&context, .model_path = "verifyta"};
    VerifytaOptions options;
    bool succeeded = verifyta_options_read(&options, &context, count, arguments) &&
                     run_verifyta(&options, &locator);
    errno = 0;
    if (fflush(stdout) != 0 || ferror(stdout))
        diag_refuse(&context, (Span){0}, "cannot write to standard output: %s",
                    strerror(errno ? errno : EIO));
    message_print_diagnostics(&locator);
    succeeded = succeeded && !diag_failed(&context);
    locator_free(&locator);
    context_free(&context);
    return succeeded ? EXIT_SUCCESS : EXIT_FAILURE;
}
