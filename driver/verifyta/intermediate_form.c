#include "driver/verifyta/formats.h"

#include "support/base/escape.h"

#include <inttypes.h>

// The layout numbers the clocks, the integers and then each process's locations.
typedef struct FormWriter {
    const NumberedModel *model;
    size_t cell_count, expression_count;
    Buffer layout, processes, locations, edges, expressions;
} FormWriter;

static size_t add_expression(FormWriter *writer, const char *text, const char *if_absent) {
    buffer_printf(&writer->expressions, "%zu:::", writer->expression_count);
    escape_line(&writer->expressions, text ? text : if_absent);
    buffer_putc(&writer->expressions, '\n');
    return writer->expression_count++;
}

static void add_clocks_and_integers(FormWriter *writer) {
    const NumberedModel *model = writer->model;
    for (size_t i = 0; i < model->clocks.count; i++)
        buffer_printf(&writer->layout, "%zu:clock:%zu:%s\n", writer->cell_count++, i,
                      numbered_clock_name(model, i));
    FOR_EACH (size_t, cell, model->cells) {
        const Leaf *leaf = &model->system->cells.items[cell];
        buffer_printf(&writer->layout, "%zu:%s:%" PRId32 ":%" PRId32 ":%" PRId32 ":%zu:%s\n",
                      writer->cell_count++, leaf->variable->is_meta ? "meta" : "var", leaf->min,
                      leaf->max, model->system->initial.items[cell], cell_index,
                      numbered_cell_name(model, cell_index));
    }
}

// A branch point is listed as a committed location, so that a reader can follow a trace through it.
static void add_process(FormWriter *writer, const Process *process) {
    static const char *const flags[] = {
        [URGENCY_NONE] = "", [URGENCY_URGENT] = "urgent", [URGENCY_COMMITTED] = "committed"};
    const NumberedTemplate *template = writer->model->templates[process->index];
    const LocationList *locations = &process->automaton->locations;
    size_t first = writer->cell_count;
    buffer_printf(&writer->processes, "%zu:%zu:%s\n", process->index,
                  first + process->automaton->initial->index, process->name);
    for (size_t i = 0; i < locations->count + template->branch_point_count; i++) {
        bool is_location = i < locations->count;
        buffer_printf(&writer->layout, "%zu:location:%s:%s\n", writer->cell_count++,
                      flags[is_location ? locations->items[i]->urgency : URGENCY_COMMITTED],
                      numbered_node_name(writer->model, process, i));
        buffer_printf(&writer->locations, "%zu:%zu:%zu\n", first + i, process->index,
                      add_expression(writer, is_location ? template->invariants[i] : NULL, "1"));
    }
    FOR_EACH (NumberedTransition, transition, template->transitions) {
        size_t guard = add_expression(writer, transition.guard, "1");
        size_t sync = add_expression(writer, transition.sync, "0");
        size_t update = add_expression(writer, transition.update, "1");
        buffer_printf(&writer->edges, "%zu:%zu:%zu:%zu:%zu:%zu\n", process->index,
                      first + transition.source, first + transition.target, guard, sync, update);
    }
}

static void put_section(Buffer *out, const char *name, Buffer *lines) {
    buffer_printf(out, "%s\n%s\n", name, buffer_text(lines));
    buffer_free(lines);
}

void intermediate_form_write(const NumberedModel *model, Buffer *out) {
    FormWriter writer = {.model = model};
    add_clocks_and_integers(&writer);
    for (size_t i = 0; i < model->system->process_count; i++)
        add_process(&writer, &model->system->processes[i]);
    put_section(out, "layout", &writer.layout);
    put_section(out, "instructions", &(Buffer){0});
    put_section(out, "processes", &writer.processes);
    put_section(out, "locations", &writer.locations);
    put_section(out, "edges", &writer.edges);
    put_section(out, "expressions", &writer.expressions);
}
