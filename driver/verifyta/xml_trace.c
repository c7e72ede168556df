// The blanks that end some attributes are UPPAAL's.
#include "driver/verifyta/formats.h"

#include "support/base/escape.h"

#include <inttypes.h>
#include <string.h>

typedef struct XmlTraceWriter {
    const NumberedRun *run;
    const NumberedModel *model;
    Buffer *out;
    Arena arena;
    const char **clock_ids, **cell_ids; // by UPPAAL's numbers
    Map edge_ids;                       // by process, edge and branch
} XmlTraceWriter;

static const char *escaped(XmlTraceWriter *writer, const char *text) {
    Buffer buffer = {0};
    escape_xml(&buffer, text);
    return buffer_finish(&buffer, &writer->arena);
}

// Returns its id.
static const char *put_declaration(XmlTraceWriter *writer, const char *tag, const Process *owner,
                                   const char *name) {
    const char *id = escaped(writer, owner ? name : arena_format(&writer->arena, "sys.%s", name));
    buffer_printf(writer->out, "<%s name=\"%s\" id=\"%s\"/>", tag,
                  escaped(writer, owner ? name + strlen(owner->name) + 1 : name), id);
    return id;
}

// A NULL owner has the globals.
static void put_declarations(XmlTraceWriter *writer, const Process *owner) {
    const NumberedModel *model = writer->model;
    const System *system = model->system;
    FOR_EACH (size_t, clock, model->clocks)
        if ((clock_index > NUMBERED_TIME_CLOCK ? system->clocks.items[clock].process : NULL) ==
            owner)
            writer->clock_ids[clock_index] =
                put_declaration(writer, "clock", owner, numbered_clock_name(model, clock_index));
    FOR_EACH (size_t, cell, model->cells)
        if (system->cells.items[cell].process == owner)
            writer->cell_ids[cell_index] =
                put_declaration(writer, "variable", owner, numbered_cell_name(model, cell_index));
}

typedef struct EdgeKey {
    const Process *process;
    const Edge *edge;
    size_t branch;
} EdgeKey;

static const char *edge_id(const XmlTraceWriter *writer, const Move *move) {
    EdgeKey key = {move->process, move->edge, move->branch};
    return map_get_bytes(&writer->edge_ids, &key, sizeof key);
}

static void put_edge(XmlTraceWriter *writer, const Move *move, size_t number) {
    const char *process = escaped(writer, move->process->name);
    const char *id = arena_format(&writer->arena, "%s.Edge%zu", process, number);
    EdgeKey key = {move->process, move->edge, move->branch};
    map_put_bytes(&writer->arena, &writer->edge_ids, &key, sizeof key, id);
    MoveLabels labels = move_labels(writer->model, move, &writer->arena);
    buffer_printf(writer->out,
                  "<edge id=\"%s\" from=\"%s.%s\" to=\"%s.%s\"><guard>%s</guard><sync>%s</sync>"
                  "<update>%s</update></edge>",
                  id, process, escaped(writer, move->edge->source->name), process,
                  escaped(writer, edge_target(move->edge, move->branch)->name),
                  escaped(writer, labels.guard), escaped(writer, labels.sync),
                  escaped(writer, labels.update));
}

// The printer puts blanks around `>`, so only a string could end the section early.
static void put_invariant(Buffer *out, const char *invariant) {
    buffer_puts(out, invariant ? "<![CDATA[1 && " : "<![CDATA[");
    for (const char *at = invariant; at && *at; at++) {
        buffer_puts(out, *at == '>' && at > invariant && at[-1] == ']' ? "]]><![CDATA[" : "");
        buffer_putc(out, *at);
    }
    buffer_puts(out, "]]>");
}

static void put_process(XmlTraceWriter *writer, const Process *process) {
    const char *name = escaped(writer, process->name);
    buffer_printf(writer->out, "<process id=\"%s\" name=\"%s\">", name, name);
    put_declarations(writer, process);
    FOR_EACH (const Location *, location, process->automaton->locations) {
        const char *own = escaped(writer, location->name);
        buffer_printf(writer->out, "<location id=\"%s.%s\" name=\"%s\">", name, own, own);
        put_invariant(writer->out,
                      writer->model->templates[process->index]->invariants[location_index]);
        buffer_puts(writer->out, "</location>");
    }
    size_t count = 0;
    FOR_EACH (RunStay, stay, writer->run->stays)
        for (size_t i = 0; i < stay.step.count; i++)
            if (stay.step.moves[i].process == process && !edge_id(writer, &stay.step.moves[i]))
                put_edge(writer, &stay.step.moves[i], ++count);
    buffer_puts(writer->out, "</process>");
}

static void put_locations(XmlTraceWriter *writer, const RunStay *stay, size_t number) {
    const System *system = writer->model->system;
    buffer_printf(writer->out, "<location_vector id=\"LocVec%zu\" locations=\"", number);
    for (size_t i = 0; i < system->process_count; i++) {
        escape_xml(writer->out, system->processes[i].name);
        buffer_putc(writer->out, '.');
        escape_xml(writer->out,
                   step_location_of(&stay->entered.state, &system->processes[i])->name);
        buffer_putc(writer->out, ' ');
    }
    buffer_puts(writer->out, "\"/>");
}

static void put_values(XmlTraceWriter *writer, const RunStay *stay, size_t number) {
    buffer_printf(writer->out, "<variable_vector id=\"varvec.%zu\">", number);
    FOR_EACH (size_t, cell, writer->model->cells)
        buffer_printf(writer->out, "<variable_state variable=\"%s\" value=\"%" PRId32 "\"/>",
                      writer->cell_ids[cell_index], stay->entered.state.cells[cell]);
    buffer_puts(writer->out, "</variable_vector>");
}

static void put_node(XmlTraceWriter *writer, const RunStay *stay, size_t number) {
    (void)stay;
    buffer_printf(writer->out,
                  "<node id=\"State%zu\" location_vector=\"LocVec%zu\" dbm_instance=\"DBM%zu \" "
                  "variable_vector=\"varvec.%zu\"/>",
                  number, number, number, number);
}

static void put_matrix(XmlTraceWriter *writer, const RunStay *stay, size_t number) {
    size_t count = writer->model->clocks.count;
    buffer_printf(writer->out, "<dbm_instance id=\"DBM%zu\">", number);
    for (size_t i = 0; i < count * count; i++) {
        PlainBound bound = stay->delayed_zone[i];
        buffer_printf(writer->out, "<clockbound clock1=\"%s\" clock2=\"%s\" ",
                      writer->clock_ids[i / count], writer->clock_ids[i % count]);
        if (bound == PLAIN_UNBOUNDED)
            buffer_puts(writer->out, "bound=\"inf\" comp=\"&lt;\"/>");
        else
            buffer_printf(writer->out, "bound=\"%" PRId64 "\" comp=\"&lt;%s\"/>",
                          numbered_bound_value(bound), bound & 1 ? "=" : "");
    }
    buffer_puts(writer->out, "</dbm_instance>");
}

static void put_transition(XmlTraceWriter *writer, const RunStay *stay, size_t number) {
    if (!stay->step.count)
        return;
    buffer_printf(writer->out, "<transition from=\"State%zu\" to=\"State%zu\" edges=\"", number,
                  number + 1);
    for (size_t i = 0; i < stay->step.count; i++)
        buffer_printf(writer->out, "%s ", edge_id(writer, &stay->step.moves[i]));
    buffer_puts(writer->out, "\"/>");
}

void xml_trace_write(const NumberedRun *run, Buffer *out) {
    static void (*const kinds[])(XmlTraceWriter *, const RunStay *, size_t) = {
        put_locations, put_values, put_node, put_matrix, put_transition};
    const NumberedModel *model = run->model;
    XmlTraceWriter writer = {run, model, .out = out};
    writer.clock_ids = ARENA_ARRAY(&writer.arena, const char *, model->clocks.count);
    writer.cell_ids = ARENA_ARRAY(&writer.arena, const char *, model->cells.count + 1);
    buffer_puts(out, "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
                     "<trace initial_node=\"State1\" trace_options=\"symbolic\"><system>");
    put_declarations(&writer, NULL);
    for (size_t i = 0; i < model->system->process_count; i++)
        put_process(&writer, &model->system->processes[i]);
    buffer_puts(out, "</system>");
    for (size_t kind = 0; kind < COUNT_OF(kinds); kind++)
        for (size_t i = 0; i < run->stays.count; i++)
            kinds[kind](&writer, &run->stays.items[i], i + 1);
    buffer_puts(out, "</trace>\n");
    arena_free(&writer.arena);
}
