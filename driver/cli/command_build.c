// `dtac build`.
#include "driver/cli/driver.h"
#include "driver/jobs/build.h"
#include "support/diag.h"

static bool has_format(const BuildRequest *build, BuildFormat format) {
    for (size_t i = 0; i < build->count; i++)
        if (build->formats[i] == format)
            return true;
    return false;
}

static void add_output(BuildRequest *build, const char *path, BuildFormat format) {
    build->outputs[build->count].path = path;
    build->formats[build->count++] = format;
}

// -t names the format of each file whose extension names none, or else of standard output.
static bool plan_outputs(Driver *driver, BuildRequest *build) {
    Context *context = driver->context;
    const Options *options = &driver->options;
    build->outputs = ARENA_ARRAY(&context->arena, Output, options->outputs.count + 1);
    build->formats = ARENA_ARRAY(&context->arena, BuildFormat, options->outputs.count + 1);
    BuildFormat target = build_format_named(options->target);
    bool target_used = false;
    FOR_EACH (const char *, path, options->outputs) {
        BuildFormat format = build_format_of_path(path);
        target_used |= format == FORMAT_NONE;
        if (format != FORMAT_NONE || target != FORMAT_NONE)
            add_output(build, path, format != FORMAT_NONE ? format : target);
        else
            diag_error(context, (Span){0},
                       "cannot tell what to write to '%s': use .xml, .q, .dot, .svg, .png, .pdf, "
                       ".html, .c or .dta, or name the format with -t",
                       path);
    }
    if (target != FORMAT_NONE && !target_used)
        add_output(build, NULL, target);
    if ((options->of || options->lowered) && !has_format(build, FORMAT_DIAGRAM))
        diag_report(context, WARNING_UNUSED_OPTION, (Span){0},
                    "%s picks what a diagram shows, and no output is one",
                    options->of ? "--of" : "--lowered");
    if (has_format(build, FORMAT_XML))
        build->layout = options->layout_path;
    else if (options->layout_path)
        diag_report(context, WARNING_UNUSED_OPTION, (Span){0},
                    "--layout gives UPPAAL XML its drawing, and no output is that");
    return !context->errors;
}

// The file of --layout is read after the model's own files, which the outputs were checked against.
static bool spares_layout(Driver *driver, const BuildRequest *build) {
    if (build->layout)
        driver_check_outputs(driver);
    return !driver->context->errors;
}

int command_build(Driver *driver) {
    BuildRequest build = {.of = driver->options.of,
                          .lowered = driver->options.lowered,
                          .options = driver->options.shared.check};
    bool ok = plan_outputs(driver, &build) && job_build(driver_start_job(driver), &build) &&
              spares_layout(driver, &build) && driver_write(driver, build.outputs, build.count);
    for (size_t i = 0; i < build.count; i++)
        buffer_free(&build.outputs[i].content);
    return ok ? EXIT_DONE : EXIT_NO_ANSWER;
}
