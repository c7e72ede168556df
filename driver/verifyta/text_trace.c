#include "driver/verifyta/formats.h"

#include "ir/semantics/step_text.h"

#include <ctype.h>
#include <float.h>
#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

typedef struct TextWriter {
    const NumberedRun *run;
    const System *system;
    Buffer *out;
    Arena arena;
    const char **cell_names, **clock_names; // by the system's numbers; NULL for what is not shown
} TextWriter;

// The printer sets off only an assignment by ` = `.
static void put_updates(Buffer *text, const char *updates) {
    if (!updates)
        return;
    buffer_puts(text, text->length ? ", " : "");
    for (const char *at = updates; *at; at++) {
        if (at > updates && strncmp(at - 1, " = ", 3) == 0)
            buffer_putc(text, ':');
        buffer_putc(text, *at);
    }
}

MoveLabels move_labels(const NumberedModel *model, const Move *move, Arena *arena) {
    const NumberedTransition *all = model->templates[move->process->index]->transitions.items;
    size_t numbers[2], count = numbered_transitions_of(model, move, numbers);
    Buffer updates = {0};
    for (size_t i = 0; i < count; i++)
        put_updates(&updates, all[numbers[i]].update);
    buffer_puts(&updates, updates.length ? "" : "1");
    const NumberedTransition *first = &all[numbers[0]];
    const char *sync = first->sync ? first->sync : all[numbers[count - 1]].sync;
    return (MoveLabels){first->guard ? first->guard : "1", sync ? sync : "tau",
                        buffer_finish(&updates, arena)};
}

// A decimal without an exponent, in the user's unit.
static void put_time(const TextWriter *writer, Rational time) {
    Buffer *out = writer->out;
    double value = rational_to_double(time) / writer->system->model->time_scale;
    int whole_digits = snprintf(NULL, 0, "%.0f", fabs(value));
    buffer_printf(out, "%.*f", whole_digits < DBL_DIG ? DBL_DIG - whole_digits : 1, value);
    size_t length = out->length;
    while (out->data[length - 1] == '0')
        length--;
    buffer_truncate(out, length - (out->data[length - 1] == '.'));
}

static void begin_value(TextWriter *writer, size_t line, const char *name) {
    buffer_printf(writer->out, "%s%s=", writer->out->length > line ? " " : "", name);
}

static void put_discrete_state(TextWriter *writer, const NetworkState *state, bool with_clocks) {
    const System *system = writer->system;
    Buffer *out = writer->out;
    buffer_puts(out, "\nState:\n(");
    for (size_t i = 0; i < system->process_count; i++)
        buffer_printf(out, " %s.%s", system->processes[i].name,
                      step_location_of(state, &system->processes[i])->name);
    buffer_puts(out, " )\n");
    size_t line = out->length;
    FOR_EACH (Leaf, cell, system->cells) {
        if (!writer->cell_names[cell_index])
            continue;
        begin_value(writer, line, writer->cell_names[cell_index]);
        if (type_is_discrete(cell.type))
            buffer_printf(out, "%" PRId32, state->cells[cell_index]);
        else
            step_text_cell(out, system, state->cells, cell_index);
    }
    for (size_t i = 1; with_clocks && i < system->clocks.count; i++) {
        const ClockValue *clock = &((const ClockValue *)state->clocks)[i];
        if (clock->unknown)
            continue;
        begin_value(writer, line, writer->clock_names[i]);
        put_time(writer, clock->value);
    }
    buffer_puts(out, out->length > line ? "\n" : "");
}

// Every bound is shown, except that clocks are at least 0.
static void put_zone(TextWriter *writer, PlainZone zone) {
    const NumberedModel *model = writer->run->model;
    Buffer *out = writer->out;
    size_t line = out->length;
    FOR_EACH (size_t, clock, model->clocks)
        FOR_EACH (size_t, minus, model->clocks) {
            PlainBound bound = numbered_bound(writer->run, zone, clock_index, minus_index);
            if (clock == minus || clock_index == NUMBERED_TIME_CLOCK ||
                minus_index == NUMBERED_TIME_CLOCK || bound == PLAIN_UNBOUNDED ||
                (!clock && bound == PLAIN_AT_MOST_ZERO))
                continue;
            buffer_printf(out, "%s%s", out->length > line ? " and " : "",
                          writer->clock_names[clock ? clock : minus]);
            if (clock && minus)
                buffer_printf(out, "-%s", writer->clock_names[minus]);
            buffer_printf(out, "%c%s", clock ? '<' : '>', bound & 1 ? "=" : "");
            put_time(writer, rational((clock ? 1 : -1) * numbered_bound_value(bound), 1));
        }
    buffer_puts(out, out->length > line ? "\n" : "true\n");
}

static void put_stay(TextWriter *writer, const RunStay *stay, TextTraceKind kind) {
    put_discrete_state(writer, &stay->entered.state, kind == TEXT_TRACE_CONCRETE);
    if (kind == TEXT_TRACE_BOTH_ZONES) {
        put_zone(writer, stay->entered_zone);
        put_discrete_state(writer, &stay->entered.state, false);
    }
    if (kind != TEXT_TRACE_CONCRETE) {
        put_zone(writer, stay->delayed_zone);
    } else if (stay->delay.numerator) {
        buffer_puts(writer->out, "\nDelay: ");
        put_time(writer, stay->delay);
        buffer_putc(writer->out, '\n');
        put_discrete_state(writer, &stay->left.state, true);
    }
}

static bool is_quantified(const char *label, Name name) {
    for (const char *at = strchr(label, '('); at; at = strchr(at + 1, '('))
        if (strncmp(at + 1, name, strlen(name)) == 0 &&
            strncmp(at + 1 + strlen(name), " : ", 3) == 0)
            return true;
    return false;
}

// UPPAAL shows the selected value in the place of a select's name.
static void put_label(Buffer *out, const char *label, const Move *move) {
    for (const char *at = label; *at;) {
        size_t length = 0, select = move_select_count(move);
        while (isalnum((unsigned char)at[length]) || at[length] == '_')
            length++;
        // A field may have the same name.
        bool is_use = length && (at == label || at[-1] != '.');
        while (select > 0 && !(is_use && strlen(move_select(move, select - 1)->name) == length &&
                               memcmp(move_select(move, select - 1)->name, at, length) == 0))
            select--;
        length += !length;
        if (select > 0 && !is_quantified(label, move_select(move, select - 1)->name))
            buffer_printf(out, "%" PRId32, move->selected[select - 1]);
        else
            buffer_append(out, at, length);
        at += length;
    }
}

static void put_step(TextWriter *writer, const Step *step) {
    buffer_puts(writer->out, step->count ? "\nTransition:\n" : "");
    for (const Move *move = step->moves; step->count && move < step->moves + step->count; move++) {
        MoveLabels labels = move_labels(writer->run->model, move, &writer->arena);
        const char *process = move->process->name;
        buffer_printf(writer->out, "  %s.%s->%s.%s ", process, move->edge->source->name, process,
                      edge_target(move->edge, move->branch)->name);
        put_label(writer->out,
                  arena_format(&writer->arena, "{ %s, %s, %s }\n", labels.guard, labels.sync,
                               labels.update),
                  move);
    }
}

void text_trace_write(const NumberedRun *run, TextTraceKind kind, Buffer *out) {
    const System *system = run->model->system;
    TextWriter writer = {run, system, .out = out};
    writer.cell_names = ARENA_ARRAY(&writer.arena, const char *, system->cells.count + 1);
    writer.clock_names = ARENA_ARRAY(&writer.arena, const char *, system->clocks.count);
    FOR_EACH (Leaf, cell, system->cells)
        if (type_is_discrete(cell.type) ||
            (kind == TEXT_TRACE_CONCRETE && step_text_shows_cell(system, cell_index)))
            writer.cell_names[cell_index] = system_leaf_name(system, &cell);
    for (size_t i = 1; i < system->clocks.count; i++)
        writer.clock_names[i] = system_leaf_name(system, &system->clocks.items[i]);
    FOR_EACH (RunStay, stay, run->stays) {
        put_stay(&writer, &stay, kind);
        put_step(&writer, &stay.step);
    }
    arena_free(&writer.arena);
}
