// Writing diagrams and explicit graphs.
#include "backends/dot/dot.h"
#include "driver/driver.h"

static const char *picture_format(const char *path) {
    static const char *const extensions[] = {".svg", ".png", ".pdf"};
    for (size_t i = 0; i < COUNT_OF(extensions); i++)
        if (path_has_extension(path, extensions[i]))
            return extensions[i] + 1;
    return NULL;
}

bool is_diagram_path(const char *path) {
    return picture_format(path) || path_has_extension(path, ".dot");
}

bool diagram_content(Context *context, const char *path, const Buffer *dot, Buffer *content) {
    const char *format = path ? picture_format(path) : NULL;
    if (format)
        return dot_render(context, dot, format, content);
    buffer_append(content, dot->data, dot->length);
    return true;
}

int graph_output(Driver *driver, const Graph *graph) {
    const Options *options = &driver->options;
    Output *outputs = ARENA_ARRAY(&driver->context->arena, Output, options->outputs.count);
    Buffer dot = {0};
    bool ok = true;
    FOR_EACH (const char *, path, options->outputs) {
        Output *output = &outputs[path_index];
        output->path = path;
        if (!is_diagram_path(path)) {
            graph_write_json(graph, &output->content);
            continue;
        }
        if (!dot.length)
            dot_write_graph(graph, &dot);
        ok = ok && diagram_content(driver->context, path, &dot, &output->content);
    }
    ok = ok && driver_write(driver, outputs, options->outputs.count);
    for (size_t i = 0; i < options->outputs.count; i++)
        buffer_free(&outputs[i].content);
    buffer_free(&dot);
    if (ok && options->check.json)
        printf("{\"states\": %u, \"edges\": %zu}\n", graph->node_count, graph->arc_count);
    else if (ok && !options->outputs.count && !options->check.quiet)
        printf("%u state%s, %zu edge%s\n", graph->node_count, graph->node_count == 1 ? "" : "s",
               graph->arc_count, graph->arc_count == 1 ? "" : "s");
    return ok ? EXIT_DONE : EXIT_NO_ANSWER;
}
