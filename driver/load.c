// From the command line's MODEL to a lowered model.
#include "driver/driver.h"
#include "ir/limits.h"
#include "support/diag.h"
#include "support/source.h"

#include <errno.h>
#include <limits.h>
#include <string.h>
#include <unistd.h>

// It is found from the program's own path, so that an installed tree can be moved.
static const char *find_stdlib(Arena *arena) {
    static const char *const places[] = {"share/dtac/stdlib", "../share/dtac/stdlib"};
    char program[PATH_MAX];
    ssize_t length = readlink("/proc/self/exe", program, sizeof program);
    while (length > 0 && program[length - 1] != '/')
        length--;
    for (size_t i = 0; length > 0 && i < COUNT_OF(places); i++) {
        const char *folder = arena_format(arena, "%.*s%s", (int)length, program, places[i]);
        if (access(folder, X_OK) == 0)
            return folder;
    }
    return NULL;
}

// It stops once past the size limit, which the front end then reports.
static bool read_standard_input(Driver *driver) {
    Buffer *content = &driver->standard_input;
    char chunk[16384];
    buffer_puts(content, "");
    while (content->length <= LIMIT_SOURCE_BYTES && !feof(stdin) && !ferror(stdin))
        buffer_append(content, chunk, fread(chunk, 1, sizeof chunk, stdin));
    if (ferror(stdin))
        diag_error(driver->context, (Span){0}, "cannot read standard input: %s", strerror(errno));
    driver->options.read.content = content;
    return !ferror(stdin);
}

static void check_not_an_input(Context *context, const char *output) {
    FOR_EACH (const Source *, source, context->sources)
        if (output && source->on_disk && path_same_file(output, source->path))
            diag_error(context, (Span){0}, "the output '%s' is also an input", output);
}

static void check_outputs(const Driver *driver) {
    const Options *options = &driver->options;
    FOR_EACH (const char *, output, options->outputs)
        check_not_an_input(driver->context, output);
    const char *others[] = {options->dependency_path, options->check.junit_path,
                            options->check.plot_path, options->check.trace_path};
    for (size_t i = 0; i < COUNT_OF(others); i++)
        check_not_an_input(driver->context, others[i]);
}

Model *driver_load(Driver *driver, Stage stage) {
    Context *context = driver->context;
    Options *options = &driver->options;
    Buffer dump = {0};
    PassOptions passes = options->passes;
    passes.stage = stage;
    passes.dump = &dump;
    if (!driver->loaded) {
        options->read.stdlib_folder = find_stdlib(&context->arena);
        if (strcmp(options->read.path, "-") == 0 && !read_standard_input(driver))
            return NULL;
    }
    driver->loaded = true;
    Model *model = frontend_read(context, &options->read);
    check_outputs(driver);
    bool ok = model && !diag_failed(context) && passes_run(model, &passes);
    diag_flush(context, stderr);
    if (dump.length) {
        // Under --json, standard output holds nothing else.
        (void)fputs(buffer_text(&dump), options->check.json ? stderr : stdout);
        options->passes.dump_after = NULL;
    }
    buffer_free(&dump);
    return ok ? model : NULL;
}
