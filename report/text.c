// Results and traces as people read them.
#include "report/configurations.h"
#include "report/report.h"
#include "report/terminal.h"
#include "support/base/escape.h"

#include <inttypes.h>
#include <string.h>

static void put_limit_number(Buffer *text, ValueLimit limit) {
    Rational value = limit.value;
    if (limit.kind == LIMIT_IS_INFINITE)
        buffer_puts(text, "inf");
    else if (value.denominator == 1)
        rational_print(text, value);
    else
        buffer_printf(text, "%.15g", rational_to_double(value));
}

static void put_spans(Buffer *text, const ResultValue *value) {
    for (size_t i = 0; i < value->spans.count; i++) {
        ValueSpan span = value->spans.items[i];
        buffer_printf(text, "%s%s", i ? ", " : " in ", span.low.strict ? "(" : "[");
        put_limit_number(text, span.low);
        buffer_puts(text, ", ");
        put_limit_number(text, span.high);
        buffer_puts(text, span.high.strict || span.high.kind == LIMIT_IS_INFINITE ? ")" : "]");
    }
}

static void put_value_text(Buffer *text, const ResultValue *value) {
    escape_line(text, value->expression ? value->expression : "value");
    if (value->kind == VALUE_BOUNDS ? !value->spans.count : value->limit.kind == LIMIT_IS_ABSENT) {
        buffer_puts(text, ": no state qualifies");
    } else if (value->kind == VALUE_BOUNDS) {
        put_spans(text, value);
    } else if (value->limit.kind == LIMIT_IS_INFINITE) {
        buffer_puts(text, " is unbounded");
    } else {
        buffer_printf(text, " %s%s ", value->kind == VALUE_SUP ? "<" : ">",
                      value->limit.strict ? "" : "=");
        put_limit_number(text, value->limit);
    }
}

static void put_estimate_text(Buffer *text, const ResultEstimate *estimate) {
    if (estimate->present)
        buffer_printf(text, "%.6g, in [%.6g, %.6g] with %.10g%% confidence, from ", estimate->value,
                      estimate->low, estimate->high, 100 * estimate->confidence);
    buffer_printf(text, "%" PRIu64 " run%s", estimate->runs, estimate->runs == 1 ? "" : "s");
}

void result_put_answer(Buffer *text, const CheckResult *result) {
    if (result->verdict != VERDICT_VALUE) {
        buffer_puts(text, verdict_word(result->verdict));
        FOR_EACH (ResultValue, value, result->values) { // the least time of a game
            buffer_puts(text, value.limit.strict ? ", within any time above " : ", within time ");
            put_limit_number(text, value.limit);
        }
    } else if (result->values.count) {
        for (size_t i = 0; i < result->values.count; i++) {
            buffer_puts(text, i ? "; " : "");
            put_value_text(text, &result->values.items[i]);
        }
    } else {
        put_estimate_text(text, &result->estimate);
    }
}

static void put_expectation(Buffer *text, const CheckResult *result) {
    if (result->expected == EXPECTED_FAULT && result->verdict != VERDICT_UNKNOWN)
        buffer_puts(text, result_ok(result) ? " (as expected)" : " (expected a fault)");
    if (result->verdict == VERDICT_UNKNOWN || result->verdict == VERDICT_ERROR)
        return;
    if (result->expected >= EXPECTED_NUMBER && !result_ok(result))
        buffer_printf(text, " (expected %s%.15g)", expected_relation_text(result->expected),
                      result->expected_number);
    else if (result->expected == EXPECTED_FALSE)
        buffer_puts(text, result_ok(result) ? " (as expected)" : " (expected violated)");
}

static void put_counts_text(Buffer *text, const CheckResult *result) {
    const ResultCounts *counts = &result->counts;
    buffer_puts(text, "    ");
    if (counts->stored || counts->explored)
        buffer_printf(text, "%" PRIu64 " states stored, %" PRIu64 " explored, ", counts->stored,
                      counts->explored);
    if (counts->discrete)
        buffer_printf(text, "%" PRIu64 " discrete, ", counts->discrete);
    buffer_printf(text, "%.3f s%s%s", counts->seconds, result->method ? "; " : "",
                  result->method ? result->method : "");
    for (size_t i = 0; i < result->reductions.count; i++)
        buffer_printf(text, "%s%s", i ? ", " : "; reductions: ", result->reductions.items[i]);
    buffer_puts(text, "\n");
    if (result->why_not_symmetric)
        buffer_printf(text, "    no symmetry: %s\n", result->why_not_symmetric);
}

static void put_mark(Buffer *text, const CheckResult *result, bool color) {
    OutcomeMark mark = result_ok(result)                    ? MARK_OK
                       : result->verdict == VERDICT_UNKNOWN ? MARK_UNKNOWN
                                                            : MARK_FAIL;
    buffer_printf(text, "%s ", outcome_mark_text(mark, color));
}

static void put_configuration_text(Buffer *text, const CheckResult *result,
                                   const ResultConfiguration *configuration) {
    buffer_printf(text, "    configuration %" PRIu32 " {", configuration->number);
    FOR_EACH (const char *, edge, configuration->has) {
        buffer_puts(text, edge_index ? ", " : "");
        escape_line(text, edge);
    }
    buffer_puts(text, "}: ");
    CheckResult alone = result_of_configuration(result, configuration);
    result_put_answer(text, &alone);
    if (alone.expected >= EXPECTED_NUMBER)
        put_expectation(text, &alone);
    if (alone.reason && !(result->reason && strcmp(alone.reason, result->reason) == 0))
        buffer_printf(text, " (%s)", alone.reason);
    buffer_puts(text, "\n");
}

void result_put_text(Buffer *text, const CheckResult *result, bool with_counts, bool color) {
    put_mark(text, result, color);
    buffer_printf(text, "%s: ", result->name);
    result_put_answer(text, result);
    put_expectation(text, result);
    buffer_puts(text, color ? "  \033[2m" : "  -- ");
    escape_line(text, result->formula ? result->formula : "");
    buffer_puts(text, color ? "\033[0m\n" : "\n");
    if (result->verdict == VERDICT_ERROR && result->fault.path)
        buffer_printf(text, "    %s:%u: %s\n", result->fault.path, result->fault.line,
                      result->reason);
    else if (result->reason)
        buffer_printf(text, "    %s\n", result->reason);
    if (result->verdict != VERDICT_VALUE && result->estimate.runs) {
        buffer_puts(text, "    ");
        put_estimate_text(text, &result->estimate);
        buffer_puts(text, "\n");
    }
    FOR_EACH (ResultConfiguration, configuration, result->configurations)
        put_configuration_text(text, result, &configuration);
    for (size_t i = 0; i < result->notes.count; i++)
        buffer_printf(text, "    %s\n", result->notes.items[i]);
    if (with_counts || (result->verdict == VERDICT_UNKNOWN && result->counts.stored))
        put_counts_text(text, result);
}

// ---- Traces

enum { TRACE_TEXT_WIDTH = 100, MOST_FINAL_VARIABLES = 1000 };

// Wraps onto lines that start with `indent`.
static void put_trace_values(Buffer *text, const char *indent, const char *heading,
                             const TraceValueList *values, const char *between) {
    if (!values->count)
        return;
    size_t line_start = text->length;
    buffer_printf(text, "%s%s", indent, heading);
    for (size_t i = 0; i < values->count; i++) {
        const TraceValue *value = &values->items[i];
        size_t width = strlen(value->name) + strlen(value->value) + strlen(between) + 2;
        if (i && text->length - line_start + width > TRACE_TEXT_WIDTH) {
            buffer_puts(text, ",\n");
            line_start = text->length;
            buffer_printf(text, "%s%*s", indent, (int)strlen(heading), "");
        } else if (i) {
            buffer_puts(text, ", ");
        }
        buffer_printf(text, "%s%s%s", value->name, between, value->value);
    }
    buffer_puts(text, "\n");
}

static void put_line_reference(Buffer *text, const char *file, uint32_t line) {
    if (!line)
        return;
    buffer_printf(text, "  (line %u%s", line, file ? " of " : "");
    escape_line(text, file ? file : "");
    buffer_puts(text, ")");
}

void trace_edge_put_text(Buffer *text, const TraceEdge *edge) {
    buffer_printf(text, "%s: ", edge->process);
    if (edge->rule)
        buffer_printf(text, "rule %s at %s", edge->rule, edge->from);
    else
        buffer_printf(text, "%s -> %s", edge->from, edge->to);
    const char *const labels[][2] = {{"with", edge->match},    {"select", edge->select},
                                     {"on", edge->event},      {"sync", edge->sync},
                                     {"cancel", edge->cancel}, {"start", edge->start}};
    for (size_t i = 0; i < sizeof labels / sizeof *labels; i++)
        if (labels[i][1])
            buffer_printf(text, " %s %s", labels[i][0], labels[i][1]);
    put_line_reference(text, edge->file, edge->line);
}

static void put_step_text(Buffer *text, const TraceStep *step, size_t number) {
    if (step->delay.numerator) {
        buffer_puts(text, "         wait ");
        rational_print(text, step->delay);
        buffer_puts(text, "\n");
    }
    if (step->hidden)
        buffer_printf(text, "         (%zu hidden step%s)\n", step->hidden,
                      step->hidden == 1 ? "" : "s");
    for (size_t i = 0; i < step->edges.count; i++) {
        if (i)
            buffer_puts(text, "         ");
        else
            buffer_printf(text, "%7zu. ", number);
        trace_edge_put_text(text, &step->edges.items[i]);
        buffer_puts(text, "\n");
    }
    put_trace_values(text, "           ", "", &step->changes, " = ");
}

// Writes what is to be said about the state before that step.
static void put_marks_text(Buffer *text, const Trace *trace, size_t step) {
    const TraceEntry *entry = &trace->entry;
    if (entry->process && entry->step == step)
        buffer_printf(text,
                      "    entry: %s is in configuration %" PRIu32
                      ", and applies no rule from here on\n",
                      entry->process, entry->configuration);
    if (trace->has_premise && trace->premise == step)
        buffer_printf(text, "    premise: it holds here, and its consequence %s\n",
                      trace->runs_out_of_time ? "does not follow in time" : "never follows");
    if (trace->loops && trace->loop == step)
        buffer_puts(text, "    loop:\n");
}

void trace_put_blocked_text(Buffer *text, const Trace *trace) {
    FOR_EACH (TraceTimeStop, stop, trace->time_stops) {
        buffer_printf(text, "      %s", stop.why);
        put_line_reference(text, stop.file, stop.line);
        buffer_puts(text, "\n");
    }
    FOR_EACH (TraceBlocked, blocked, trace->blocked) {
        buffer_puts(text, "      ");
        trace_edge_put_text(text, &blocked.edge);
        buffer_printf(text, "\n        %s\n", blocked.why);
    }
}

void trace_put_text(Buffer *text, const Trace *trace) {
    put_trace_values(text, "    ", "start: ", &trace->locations, ".");
    size_t number = 1;
    for (size_t i = 0; i < trace->steps.count; i++) {
        const TraceStep *step = &trace->steps.items[i];
        put_marks_text(text, trace, i);
        put_step_text(text, step, number);
        number += step->hidden ? step->hidden : 1;
    }
    put_marks_text(text, trace, trace->steps.count);
    if (trace->ending)
        buffer_printf(text, "    end: %s\n", trace->ending);
    else if (trace->loops)
        buffer_puts(text, "    end: the loop repeats for ever\n");
    trace_put_blocked_text(text, trace);
    put_trace_values(text, "    ", "locations: ", &trace->final_locations, ".");
    TraceValueList variables = trace->final_variables;
    size_t left_out =
        variables.count > MOST_FINAL_VARIABLES ? variables.count - MOST_FINAL_VARIABLES : 0;
    variables.count -= left_out;
    put_trace_values(text, "    ", "variables: ", &variables, " = ");
    if (left_out)
        buffer_printf(text, "               and %zu more, which JSON has\n", left_out);
    put_trace_values(text, "    ", "clocks: ", &trace->clocks, " = ");
}
