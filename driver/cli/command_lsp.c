// `dtac lsp`.
#include "driver/cli/driver.h"
#include "driver/lsp/server.h"

int command_lsp(Driver *driver) {
    const Options *options = &driver->options;
    LspSettings settings = {options->read, options->passes, options->shared.check,
                            .no_warnings = options->no_warnings,
                            .warnings_are_errors = options->warnings_are_errors};
    return lsp_serve(driver->context, settings) ? EXIT_DONE : EXIT_FAILED;
}
