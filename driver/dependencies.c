// Writing outputs together with the make rule that says what they were made from.
#include "driver/driver.h"
#include "support/diag.h"
#include "support/source.h"

#include <string.h>

// As GNU make reads a file name in a rule.
static void put_path(Context *context, Buffer *rule, const char *path, bool as_target) {
    if (strpbrk(path, "\n\r;") || (*path && path[strlen(path) - 1] == '\\')) {
        diag_error(context, (Span){0}, "make cannot name the file '%s' in a rule", path);
        return;
    }
    size_t backslashes = 0;
    for (; *path; path++) {
        if (strchr(" \t#:|*?[", *path) || (*path == '%' && as_target))
            for (size_t i = 0; i <= backslashes; i++)
                buffer_putc(rule, '\\');
        if (*path == '$')
            buffer_putc(rule, '$');
        // A bare = would turn the rule into an assignment.
        if (*path == '=')
            buffer_puts(rule, "$(strip =)");
        else
            buffer_putc(rule, *path);
        backslashes = *path == '\\' ? backslashes + 1 : 0;
    }
}

static const char *with_extension(Arena *arena, const char *path, const char *extension) {
    const char *dot = strrchr(path, '.');
    size_t stem = dot && !strchr(dot, '/') ? (size_t)(dot - path) : strlen(path);
    return arena_format(arena, "%.*s%s", (int)stem, path, extension);
}

static TextList files_written(Driver *driver) {
    const Options *options = &driver->options;
    TextList targets = {0};
    FOR_EACH (const char *, output, options->outputs)
        if (strcmp(output, "-") != 0)
            VEC_PUSH(&driver->context->arena, targets, output);
    const char *others[] = {options->check.junit_path, options->check.plot_path,
                            options->check.trace_path};
    for (size_t i = 0; i < COUNT_OF(others); i++)
        if (others[i])
            VEC_PUSH(&driver->context->arena, targets, others[i]);
    return targets;
}

// Appends the rule for the files read so far, and returns the path it goes to.
static const char *put_rule(Driver *driver, Buffer *rule) {
    Context *context = driver->context;
    const Options *options = &driver->options;
    TextList targets = files_written(driver), inputs = {0};
    const char *path = options->dependency_path;
    if (!path)
        path = with_extension(&context->arena,
                              targets.count ? targets.items[0] : options->read.path, ".d");
    FOR_EACH (const char *, target, targets)
        if (strcmp(target, path) == 0 || path_same_file(target, path))
            diag_error(context, (Span){0}, "'%s' is both an output and the dependency file", path);
    // With nothing else written, the dependency file itself is what goes out of date.
    if (options->dependency_targets.count)
        targets = options->dependency_targets;
    else if (!targets.count)
        VEC_PUSH(&context->arena, targets, path);
    FOR_EACH (const char *, target, targets) {
        put_path(context, rule, target, true);
        buffer_putc(rule, target_index + 1 < targets.count ? ' ' : ':');
    }
    Map listed = {0};
    FOR_EACH (const Source *, source, context->sources) {
        Name name = name_of(context, source->path);
        if (!source->on_disk || map_get(&listed, name))
            continue;
        if (path_same_file(path, name))
            diag_error(context, (Span){0}, "the output '%s' is also an input", path);
        map_put(&context->arena, &listed, name, name);
        VEC_PUSH(&context->arena, inputs, name);
        buffer_puts(rule, inputs.count > 1 ? " \\\n " : " ");
        put_path(context, rule, name, false);
    }
    buffer_putc(rule, '\n');
    FOR_EACH (const char *, input, inputs) {
        if (!options->phony_dependencies || strcmp(input, options->read.path) == 0)
            continue;
        put_path(context, rule, input, true);
        buffer_puts(rule, ":\n");
    }
    return path;
}

bool driver_write(Driver *driver, const Output *outputs, size_t count) {
    Context *context = driver->context;
    Output *all = ARENA_ARRAY(&context->arena, Output, count + 1);
    for (size_t i = 0; i < count; i++)
        all[i] = outputs[i];
    bool with_rule = driver->options.write_dependencies;
    if (with_rule)
        all[count].path = put_rule(driver, &all[count].content);
    driver->options.write_dependencies = false;
    bool written = !context->errors && output_write_all(context, all, count + with_rule);
    buffer_free(&all[count].content);
    return written;
}
