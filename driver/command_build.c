// `dtac build`.
#include "backends/dot/dot.h"
#include "backends/dta/dta.h"
#include "backends/uppaal/uppaal.h"
#include "driver/driver.h"
#include "support/diag.h"

#include <string.h>

// The models and text that several outputs may share, each made when first needed.
typedef struct Build {
    Driver *driver;
    Model *core;
    Buffer dot;
} Build;

typedef bool Writer(Build *build, Output *output);

static bool write_xml(Build *build, Output *output) {
    return uppaal_write_xml(build->core, &output->content);
}

static bool write_queries(Build *build, Output *output) {
    return uppaal_write_queries(build->core, &output->content);
}

static bool write_dta(Build *build, Output *output) {
    return dta_write(build->core, &output->content);
}

static void warn_of_ctl_queries(const Model *model) {
    FOR_EACH (const Query *, query, model->queries)
        if (query->kind == QUERY_CTL)
            diag_warning(model->context, query->span,
                         "query '%s' will be unknown: CTL is answered by 'dtac check', not by a "
                         "stand-alone checker",
                         query->name);
}

static bool write_checker(Build *build, Output *output) {
    Driver *driver = build->driver;
    bool compact = driver->options.passes.compact;
    driver->options.passes.compact = true;
    Model *model = compact ? build->core : driver_load(driver, STAGE_CORE);
    if (model)
        warn_of_ctl_queries(model);
    bool written = model && driver_write_checker(driver, model, &output->content);
    driver->options.passes.compact = compact;
    return written;
}

static bool write_diagram(Build *build, Output *output) {
    Driver *driver = build->driver;
    if (!build->dot.length) {
        Model *model = driver_load(driver, STAGE_AUTOMATA);
        if (!model || !dot_write_model(model, driver->options.of, &build->dot))
            return false;
    }
    return diagram_content(driver->context, output->path, &build->dot, &output->content);
}

static const struct {
    const char *target, *extension;
    Writer *write;
} formats[] = {
    {"uppaal", ".xml", write_xml}, {"q", ".q", write_queries},     {"dta", ".dta", write_dta},
    {"c", ".c", write_checker},    {"dot", ".dot", write_diagram},
};

// -t names the format of standard output, and of a file whose extension names none.
static Writer *writer_for(Driver *driver, const char *path) {
    const char *target = driver->options.target;
    if (path && is_diagram_path(path))
        return write_diagram;
    for (size_t i = 0; path && i < COUNT_OF(formats); i++)
        if (path_has_extension(path, formats[i].extension))
            return formats[i].write;
    for (size_t i = 0; target && i < COUNT_OF(formats); i++)
        if (strcmp(target, formats[i].target) == 0)
            return formats[i].write;
    diag_error(driver->context, (Span){0},
               "cannot tell what to write to '%s': use .xml, .q, .dot, .svg, .png, .pdf, .c or "
               ".dta, or name the format with -t",
               path ? path : "-");
    return NULL;
}

static bool has_known_extension(const char *path) {
    for (size_t i = 0; i < COUNT_OF(formats); i++)
        if (path_has_extension(path, formats[i].extension))
            return true;
    return is_diagram_path(path);
}

int command_build(Driver *driver) {
    const Options *options = &driver->options;
    Arena *arena = &driver->context->arena;
    Output *outputs = ARENA_ARRAY(arena, Output, options->outputs.count + 1);
    Writer **writers = ARENA_ARRAY(arena, Writer *, options->outputs.count + 1);
    bool to_standard_output = options->target;
    FOR_EACH (const char *, path, options->outputs) {
        outputs[path_index].path = path;
        to_standard_output &= has_known_extension(path);
    }
    size_t count = options->outputs.count + to_standard_output;
    bool only_diagrams = count > 0 && !options->passes.dump_after;
    bool only_checkers = count > 0;
    for (size_t i = 0; i < count; i++) {
        writers[i] = writer_for(driver, outputs[i].path);
        if (!writers[i])
            return EXIT_BAD_INPUT;
        only_diagrams &= writers[i] == write_diagram;
        only_checkers &= writers[i] == write_checker;
    }
    driver->options.passes.compact = only_checkers;
    // A diagram needs no lowering, but the model is still checked as far as it has a meaning.
    Build build = {driver, driver_load(driver, only_diagrams ? STAGE_DEADLINES : STAGE_CORE), {0}};
    bool ok = build.core;
    for (size_t i = 0; ok && i < count; i++)
        ok = writers[i](&build, &outputs[i]) && !diag_failed(driver->context);
    ok = ok && driver_write(driver, outputs, count);
    for (size_t i = 0; i < count; i++)
        buffer_free(&outputs[i].content);
    buffer_free(&build.dot);
    return ok ? EXIT_DONE : EXIT_NO_ANSWER;
}
