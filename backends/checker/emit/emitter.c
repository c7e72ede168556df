// Lines, operands and checks: what every piece of generated code is made of.
#include "backends/checker/emit/internal.h"

#include "ir/limits.h"
#include "ir/print/print.h"
#include "support/source.h"

#include <assert.h>
#include <inttypes.h>

// C compilers limit how deeply parentheses nest.
enum { DEEPEST_OPERAND = 24, DEEPEST_INDENT = 16 };

#define WITH_ARGUMENTS(format, call)                                                               \
    do {                                                                                           \
        va_list arguments;                                                                         \
        va_start(arguments, format);                                                               \
        call;                                                                                      \
        va_end(arguments);                                                                         \
    } while (0)

Emitter emitter_begin(Generator *generator, const Automaton *automaton) {
    assert(!automaton || generator_family(generator, automaton));
    Emitter emitter = {.generator = generator, .indent = 1, .uncounted_turns = 1};
    emitter.may_test = generator->clocks->read != NULL;
    if (automaton)
        emitter.owner = (Owner){generator_family(generator, automaton), "self", NULL};
    return emitter;
}

Routine *emitter_finish(Emitter *emitter, const char *result) {
    emit_line(emitter, "return %s;", result);
    return emitter_define(emitter, "int",
                          "ModelFrame *frame, const CompiledProcess *self, int selection");
}

static const char *format_text(Emitter *emitter, const char *format, va_list arguments)
    __attribute__((format(printf, 2, 0)));
static const char *format_text(Emitter *emitter, const char *format, va_list arguments) {
    Buffer text = {0};
    buffer_vprintf(&text, format, arguments);
    return buffer_finish(&text, emitter->generator->arena);
}

const char *emit_text(Emitter *emitter, const char *format, ...) {
    const char *text;
    WITH_ARGUMENTS(format, text = format_text(emitter, format, arguments));
    return text;
}

const char *emit_new_name(Emitter *emitter) {
    return emit_text(emitter, "v%u", ++emitter->temporaries);
}

static void start_line(Emitter *emitter) {
    for (int i = 0; i < emitter->indent && i < DEEPEST_INDENT; i++)
        buffer_puts(&emitter->body, "    ");
}

void emit_line(Emitter *emitter, const char *format, ...) {
    start_line(emitter);
    WITH_ARGUMENTS(format, buffer_vprintf(&emitter->body, format, arguments));
    buffer_putc(&emitter->body, '\n');
}

void emit_open(Emitter *emitter, const char *format, ...) {
    start_line(emitter);
    WITH_ARGUMENTS(format, buffer_vprintf(&emitter->body, format, arguments));
    buffer_puts(&emitter->body, " {\n");
    emitter->indent++;
}

void emit_close(Emitter *emitter) {
    assert(emitter->indent > 1);
    emitter->indent--;
    emit_line(emitter, "}");
}

Operand emit_refuse(Emitter *emitter, Span span, const char *format, ...) {
    if (!emitter->refusal) {
        Position position = source_position(emitter->generator->model->context, span);
        WITH_ARGUMENTS(format, emitter->refusal = format_text(emitter, format, arguments));
        if (position.source)
            emitter->refusal = emit_text(emitter, "%s:%u: %s", position.source->path, position.line,
                                         emitter->refusal);
    }
    return operand_literal(emitter, 0);
}

Operand operand_literal(Emitter *emitter, int64_t value) {
    const char *text = value == INT32_MIN ? "(-2147483647 - 1)"
                       : value < 0        ? emit_text(emitter, "(%" PRId64 ")", value)
                                          : emit_text(emitter, "%" PRId64, value);
    return (Operand){.text = text, .range = {value, value}, .stable = true};
}

bool operand_is_literal(Operand operand) {
    return !operand.real && operand.range.min == operand.range.max;
}

// An empty range belongs to code that is never reached.
Operand operand_int(Emitter *emitter, IntRange range, const char *format, ...) {
    if (range.min >= range.max)
        return operand_literal(emitter, range.min == range.max ? range.min : 0);
    Operand operand = {.range = range, .depth = 1};
    WITH_ARGUMENTS(format, operand.text = format_text(emitter, format, arguments));
    return operand;
}

Operand operand_real(Emitter *emitter, const char *format, ...) {
    Operand operand = {.range = INT_RANGE_INT32, .real = true, .depth = 1};
    WITH_ARGUMENTS(format, operand.text = format_text(emitter, format, arguments));
    return operand;
}

Operand emit_materialize(Emitter *emitter, Operand operand) {
    if (operand.stable)
        return operand;
    const char *name = emit_new_name(emitter);
    emit_line(emitter, "%s %s = %s;", operand.real ? "double" : "int", name, operand.text);
    return (Operand){name, operand.range, operand.real, .stable = true};
}

Operand operand_around(Emitter *emitter, Operand operand, Operand first, Operand second) {
    if (operand_is_literal(operand))
        return operand;
    operand.depth = 1 + first.depth + second.depth;
    return operand.depth > DEEPEST_OPERAND ? emit_materialize(emitter, operand) : operand;
}

Operand emit_materialize_before(Emitter *emitter, Operand operand, const Expr *later) {
    return later && expr_writes(later) ? emit_materialize(emitter, operand) : operand;
}

static void write_fault(Emitter *emitter, const char *condition, FaultOrigin origin,
                        const char *details) {
    Generator *generator = emitter->generator;
    const char *subject =
        origin.subject ? expr_text(generator->model, origin.subject) : origin.name;
    int site = unit_site(generator->unit, origin.kind, origin.span, subject);
    if (condition)
        emit_line(emitter, "if (%s) return model_fault(frame, %d, %s);", condition, site, details);
    else
        emit_line(emitter, "return model_fault(frame, %d, %s);", site, details);
}

void emit_fault(Emitter *emitter, const char *condition, FaultOrigin origin) {
    emitter->checks++;
    write_fault(emitter, condition, origin, "0, 0, 0");
}

Operand emit_check(Emitter *emitter, Operand value, Operand low, Operand high, FaultOrigin origin) {
    return emit_check_or_clamp(emitter, value, low, high, origin, NULL);
}

Operand emit_check_or_clamp(Emitter *emitter, Operand value, Operand low, Operand high,
                            FaultOrigin origin, const char *cell) {
    assert(!value.real && !low.real && !high.real);
    bool may_be_low = value.range.min < low.range.max;
    bool may_be_high = value.range.max > high.range.min;
    if (!may_be_low && !may_be_high)
        return value;
    value = emit_materialize(emitter, value);
    const char *below = may_be_low ? emit_text(emitter, "%s < %s", value.text, low.text) : "";
    const char *above = may_be_high ? emit_text(emitter, "%s > %s", value.text, high.text) : "";
    emitter->checks++;
    const char *outside =
        emit_text(emitter, "%s%s%s", below, *below && *above ? " || " : "", above);
    const char *details = emit_text(emitter, "%s, %s, %s", value.text, low.text, high.text);
    write_fault(emitter,
                cell ? emit_text(emitter, "(%s) && !model_clamps(frame, %s)", outside, cell)
                     : outside,
                origin, details);
    if (cell)
        return operand_int(emitter, (IntRange){low.range.min, high.range.max}, "model_clamp(%s)",
                           details);
    value.range = int_range_meet(value.range, (IntRange){low.range.min, high.range.max});
    if (value.range.min < value.range.max)
        return value;
    return operand_literal(emitter,
                           int_range_is_empty(value.range) ? low.range.min : value.range.min);
}

static void count_steps(Emitter *emitter, const char *total, Span span) {
    emitter->counts_steps = true;
    write_fault(emitter,
                emit_text(emitter, "%s > frame->next_poll && model_must_stop(frame, %d)", total,
                          LIMIT_EVALUATION_STEPS),
                (FaultOrigin){FAULT_ENDLESS, span, NULL, NULL},
                emit_text(emitter, "0, 0, %d", LIMIT_EVALUATION_STEPS));
}

void emit_count_step(Emitter *emitter, Span span) {
    count_steps(emitter, "++frame->steps", span);
}

void emit_count_cells(Emitter *emitter, Operand cells, Span span) {
    enum { UNCOUNTED_CELLS = 256 };
    if (emitter->function && cells.range.max > UNCOUNTED_CELLS)
        count_steps(emitter, emit_text(emitter, "(frame->steps += %s)", cells.text), span);
}

void emit_bind(Emitter *emitter, const Variable *variable, LocalBinding binding) {
    assert(variable->scope == SCOPE_LOCAL || variable->scope == SCOPE_BOUND);
    Arena *arena = emitter->generator->arena;
    map_put(arena, &emitter->bindings, variable, arena_copy(arena, &binding, sizeof binding));
}
