// The files that a command writes: which they are, and writing them all or none.
#include "driver/cli/dependencies.h"
#include "driver/cli/driver.h"
#include "driver/jobs/diagram.h"
#include "driver/jobs/xtr/write.h"
#include "support/diag.h"
#include "support/source.h"

#include <assert.h>

static const Span NOWHERE = {0};

static void check_output(Driver *driver, const TextList *paths, size_t position) {
    Context *context = driver->context;
    const char *path = paths->items[position];
    if (driver->options.shared.report.json && path_is_standard_output(path))
        diag_error(context, NOWHERE, "under --json nothing else may go to standard output");
    if (path_is_stream(path))
        return;
    FOR_EACH (const Source *, source, context->sources)
        if (source->on_disk && path_same_file(path, source->path))
            diag_error(context, NOWHERE, "the output '%s' is also an input", path);
    for (size_t i = 0; i < position; i++)
        if (path_same_target(&context->arena, path, paths->items[i]))
            diag_error(context, NOWHERE, "two outputs would both be written to '%s'", path);
}

void driver_check_outputs(Driver *driver) {
    const Options *options = &driver->options;
    Arena *arena = &driver->context->arena;
    TextList paths = options_named_outputs(options, arena);
    if (options->write_dependencies) {
        VEC_PUSH(arena, paths, dependency_path(options, arena));
        Buffer rule = {0};
        dependency_put_rule(options, driver->context, &rule);
        buffer_free(&rule);
    }
    for (size_t i = 0; i < paths.count; i++)
        check_output(driver, &paths, i);
}

// The watchdog waits while a result is shown, so the work keeps to the limits by itself.
bool driver_write_xtr(void *data, const Trace *trace, Buffer *content) {
    Driver *driver = data;
    CheckOptions limits = driver->options.shared.check;
    limits.interrupted = driver->watchdog.limits.interrupted;
    Budget budget = check_options_budget(&limits, check_options_memory(&limits));
    return job_write_xtr(&driver->job, trace, &budget, content);
}

bool driver_write(Driver *driver, const Output *outputs, size_t count) {
    Context *context = driver->context;
    watchdog_stop(&driver->watchdog);
    Output *all = ARENA_ARRAY(&context->arena, Output, count + 1);
    for (size_t i = 0; i < count; i++)
        all[i] = outputs[i];
    bool with_rule = driver->options.write_dependencies;
    if (with_rule) {
        all[count].path = dependency_path(&driver->options, &context->arena);
        dependency_put_rule(&driver->options, context, &all[count].content);
    }
    driver->options.write_dependencies = false;
    Buffer problem = {0};
    bool written = !context->errors && save_outputs(all, count + with_rule, &problem);
    if (problem.length)
        diag_refuse(context, NOWHERE, "%s", buffer_text(&problem));
    buffer_free(&problem);
    buffer_free(&all[count].content);
    return written;
}

bool driver_check_view_paths(Driver *driver) {
    FOR_EACH (const char *, path, driver->options.outputs)
        if (!diagram_is_path(path) && !path_has_extension(path, ".json"))
            diag_error(driver->context, NOWHERE,
                       "cannot tell what to write to '%s': use .dot, .svg, .png, .pdf or .json",
                       path);
    return !driver->context->errors;
}

bool driver_write_views(Driver *driver, const Views *views) {
    const Options *options = &driver->options;
    size_t count = options->outputs.count;
    Output *outputs = ARENA_ARRAY(&driver->context->arena, Output, count + 1);
    Buffer dot = {0};
    bool ok = true;
    FOR_EACH (const char *, path, options->outputs) {
        outputs[path_index].path = path;
        if (!diagram_is_path(path)) {
            views->write_json(views->data, &outputs[path_index].content);
            continue;
        }
        if (!dot.length)
            views->write_dot(views->data, &dot);
        ok = ok && diagram_content(driver->context, path, &dot, &outputs[path_index].content);
    }
    if (options->shared.report.plot_path) {
        assert(views->write_plot);
        outputs[count].path = options->shared.report.plot_path;
        views->write_plot(views->data, &outputs[count++].content);
    }
    ok = ok && driver_write(driver, outputs, count);
    for (size_t i = 0; i < count; i++)
        buffer_free(&outputs[i].content);
    buffer_free(&dot);
    return ok;
}
