#include "driver/jobs/test_code.h"

#include "ir/semantics/step_text.h"
#include "support/diag.h"

#include <ctype.h>
#include <string.h>

typedef struct TestWriter {
    const System *system;
    Concrete *run;
    Buffer *out;
    Arena arena;
    Map cells, clocks, constants; // by name: a Leaf, a Leaf and an int32_t
} TestWriter;

// Where a piece of code stands. Each pointer may be NULL.
typedef struct CodeSite {
    Span span;
    const Process *process;
    const Move *move;
    const Rational *delay;
} CodeSite;

static bool has_code(const Edge *edge) {
    FOR_EACH (const Branch *, branch, edge->branches)
        if (branch->test_code)
            return true;
    return edge->test_code != NULL;
}

bool model_has_test_code(const Model *model) {
    bool found = model->test_blocks.count > 0;
    FOR_EACH (const Automaton *, automaton, model->automata) {
        FOR_EACH (const Location *, location, automaton->locations)
            found |= location->test_enter || location->test_exit;
        FOR_EACH (const Edge *, edge, automaton->edges)
            found |= has_code(edge);
        FOR_EACH (const Rule *, rule, automaton->rules) {
            found |= has_code(rule->loop);
            FOR_EACH (RuleItem, item, rule->items)
                found |= has_code(item.edge);
        }
    }
    return found;
}

static void put_name_part(Buffer *name, const Model *model, const char *key, const char *usual) {
    const Setting *setting = settings_find(&model->test_blocks, key);
    for (const char *at = setting ? setting->value : usual; *at; at++)
        if (!isspace((unsigned char)*at))
            buffer_append(name, *at == '/' ? "_" : at, 1);
}

const char *test_code_file_name(const Model *model, size_t number) {
    Buffer name = {0};
    put_name_part(&name, model, "TEST_FILENAME", "testcase");
    buffer_printf(&name, "%zu", number);
    put_name_part(&name, model, "TEST_FILEEXT", ".code");
    return buffer_finish(&name, model->arena);
}

static void note_name(TestWriter *writer, Map *map, const char *name, const void *value) {
    map_put_bytes(&writer->arena, map, name, strlen(name), value);
}

static void note_constant(TestWriter *writer, const Process *process, const Variable *variable) {
    if (!variable || !variable->is_const || !type_is_discrete(variable->type))
        return;
    Address address = system_address(writer->system, process, variable);
    const char *name = process
                           ? arena_format(&writer->arena, "%s.%s", process->name, variable->name)
                           : variable->name;
    if (!address.in_state)
        note_name(writer, &writer->constants, name, &writer->system->fixed.items[address.offset]);
}

static void note_names(TestWriter *writer) {
    const System *system = writer->system;
    for (size_t i = 0; i < system->cells.count; i++)
        if (step_text_shows_cell(system, i))
            note_name(writer, &writer->cells, system_leaf_name(system, &system->cells.items[i]),
                      &system->cells.items[i]);
    for (size_t i = 1; i < system->clocks.count; i++)
        note_name(writer, &writer->clocks, system_leaf_name(system, &system->clocks.items[i]),
                  &system->clocks.items[i]);
    FOR_EACH (const Decl *, declaration, system->model->declarations)
        note_constant(writer, NULL, declaration->variable);
    for (size_t i = 0; i < system->process_count; i++) {
        const Process *process = &system->processes[i];
        FOR_EACH (const Variable *, parameter, process->automaton->parameters)
            note_constant(writer, process, parameter);
        FOR_EACH (const Decl *, declaration, process->automaton->declarations)
            note_constant(writer, process, declaration->variable);
    }
}

// `5/2` would be 2 in most languages.
static void put_time(const TestWriter *writer, Rational time) {
    double value = rational_to_double(time) / writer->system->model->time_scale;
    buffer_printf(writer->out, "%.15g", value);
}

static bool put_named(TestWriter *writer, const char *name) {
    const System *system = writer->system;
    const Leaf *cell = map_get_bytes(&writer->cells, name, strlen(name));
    const Leaf *clock = map_get_bytes(&writer->clocks, name, strlen(name));
    const int32_t *constant = map_get_bytes(&writer->constants, name, strlen(name));
    if (cell)
        step_text_cell(writer->out, system, writer->run->state.cells,
                       (size_t)(cell - system->cells.items));
    else if (clock)
        put_time(writer, concrete_clock(writer->run, (int32_t)(clock - system->clocks.items)));
    else if (constant)
        buffer_printf(writer->out, "%d", *constant);
    return cell || clock || constant;
}

// A name is looked up as in the model: a select, then the process's own, then a global.
static bool put_value(TestWriter *writer, const CodeSite *site, const char *name) {
    if (site->delay && strcmp(name, "D") == 0) {
        put_time(writer, *site->delay);
        return true;
    }
    for (size_t i = 0; site->move && i < move_select_count(site->move); i++)
        if (strcmp(move_select(site->move, i)->name, name) == 0) {
            buffer_printf(writer->out, "%d", site->move->selected[i]);
            return true;
        }
    return (site->process &&
            put_named(writer, arena_format(&writer->arena, "%s.%s", site->process->name, name))) ||
           put_named(writer, name);
}

// Returns the parenthesis that closes the one at `open`, or NULL.
static const char *closing_parenthesis(const char *open) {
    for (size_t depth = 0; *open; open++) {
        depth += *open == '(';
        if (*open == ')' && --depth == 0)
            return open;
    }
    return NULL;
}

static void end_line(Buffer *out) {
    if (out->length > 0 && out->data[out->length - 1] != '\n')
        buffer_putc(out, '\n');
}

static void put_code(TestWriter *writer, const char *code, CodeSite site) {
    for (const char *at = code; at && *at; at++) {
        const char *end = at[0] == '$' && at[1] == '(' ? closing_parenthesis(at + 1) : NULL;
        const char *name = end ? arena_string(&writer->arena, at + 2, (size_t)(end - at - 2)) : "";
        if (end && put_value(writer, &site, name)) {
            at = end;
            continue;
        }
        if (end)
            diag_report(writer->system->model->context, WARNING_IGNORED_CONSTRUCT, site.span,
                        "the test code's $(%s) names no single variable, and is left as it is",
                        name);
        at += at[0] == '\\' && (at[1] == '$' || at[1] == '\\');
        buffer_putc(writer->out, *at);
    }
    end_line(writer->out);
}

// Returns a block's text without the rest of its first and last lines, if that is blank.
static const char *block_text(TestWriter *writer, const char *key) {
    const Setting *block = settings_find(&writer->system->model->test_blocks, key);
    const char *text = block ? block->value + strspn(block->value, " \t") : "";
    text += *text == '\n';
    size_t length = strlen(text);
    while (length > 0 && (text[length - 1] == ' ' || text[length - 1] == '\t'))
        length--;
    return arena_string(&writer->arena, text, length);
}

static void put_location_code(TestWriter *writer, const Process *process, bool enters) {
    const Location *location = location_as_written(step_location_of(&writer->run->state, process));
    put_code(writer, enters ? location->test_enter : location->test_exit,
             (CodeSite){location->span, .process = process});
}

static bool put_step(TestWriter *writer, const Step *step) {
    size_t shown = step->moves[0].edge->silent ? 0 : step->count;
    for (size_t i = 0; i < shown; i++)
        put_location_code(writer, step->moves[i].process, false);
    for (const Move *move = step->moves; move < step->moves + shown; move++) {
        CodeSite site = {move->edge->span, move->process, .move = move};
        put_code(writer, move->edge->test_code, site);
        if (!move->edge->target)
            put_code(writer, move->edge->branches.items[move->branch]->test_code, site);
    }
    if (concrete_take(writer->run, step) != BLOCK_NONE)
        return false;
    for (size_t i = 0; i < shown; i++)
        put_location_code(writer, step->moves[i].process, true);
    return true;
}

static bool put_run(TestWriter *writer, const DelayedSteps *steps) {
    const char *delay_code = block_text(writer, "TEST_DELAY");
    for (size_t i = 0; i < writer->system->process_count; i++)
        put_location_code(writer, &writer->system->processes[i], true);
    FOR_EACH (DelayedStep, next, *steps) {
        if (!concrete_delay(writer->run, next.delay))
            return false;
        if (next.delay.numerator > 0)
            put_code(writer, delay_code, (CodeSite){.delay = &next.delay});
        if (next.step.count > 0 && !put_step(writer, &next.step))
            return false;
    }
    return true;
}

bool test_code_write(const System *system, const DelayedSteps *steps, Buffer *out) {
    TestWriter writer = {system, concrete_new(system), .out = out};
    note_names(&writer);
    buffer_puts(out, block_text(&writer, "TEST_PREFIX"));
    end_line(out);
    bool is_exact = put_run(&writer, steps);
    buffer_puts(out, block_text(&writer, "TEST_POSTFIX"));
    end_line(out);
    const Fault *fault = concrete_fault(writer.run);
    if (!is_exact)
        diag_refuse(system->model->context, fault->raised ? fault->span : (Span){0},
                    "no test code is written for a run whose values cannot be computed%s%s",
                    fault->raised ? ": " : "", fault->raised ? fault->message : "");
    concrete_free(writer.run);
    arena_free(&writer.arena);
    return is_exact;
}
