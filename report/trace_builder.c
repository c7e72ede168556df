#include "report/trace_builder.h"

#include <assert.h>
#include <string.h>

TraceBuilder trace_builder_start(CheckResult *result, int64_t time_scale) {
    assert(time_scale > 0);
    result->trace = (Trace){.present = true};
    return (TraceBuilder){result, time_scale, .step.delay = {0, 1}};
}

void trace_builder_add_process(TraceBuilder *builder, const char *name, const char *location) {
    RESULT_PUSH(builder->result, builder->result->trace.locations, (TraceValue){name, location});
}

void trace_builder_add_variable(TraceBuilder *builder, TraceVariable variable) {
    RESULT_PUSH(builder->result, builder->variables, variable);
}

static Rational in_user_time(const TraceBuilder *builder, Rational time) {
    return rational_divide(time, rational(builder->time_scale, 1));
}

void trace_builder_delay(TraceBuilder *builder, Rational delay) {
    assert(delay.numerator >= 0 && !builder->step.edges.count);
    builder->step.delay = rational_add(builder->step.delay, in_user_time(builder, delay));
}

static TraceEdge edge_with_sync(CheckResult *result, TraceMove move) {
    assert(move.edge.process_number < result->trace.locations.count);
    move.edge.rule = move.rule;
    if (move.channel)
        move.edge.sync = result_format(result, "%s%c", move.channel, move.sends ? '!' : '?');
    return move.edge;
}

void trace_builder_move(TraceBuilder *builder, TraceMove move) {
    TraceEdge edge = edge_with_sync(builder->result, move);
    RESULT_PUSH(builder->result, builder->step.edges, edge);
    if (!builder->step.rule)
        builder->step.rule = move.rule;
}

void trace_builder_select(TraceBuilder *builder, const char *name, int32_t value) {
    assert(builder->step.edges.count > 0);
    TraceEdge *edge = &builder->step.edges.items[builder->step.edges.count - 1];
    RESULT_PUSH(builder->result, edge->selected, (TraceSelect){name, value});
    edge->select = result_format(builder->result, "%s%s%s = %d", edge->select ? edge->select : "",
                                 edge->select ? ", " : "", name, value);
}

void trace_builder_change(TraceBuilder *builder, const char *name, const char *value) {
    RESULT_PUSH(builder->result, builder->step.changes, (TraceValue){name, value});
}

static const char *trace_variable_text(CheckResult *result, TraceVariable variable) {
    if (variable.texts)
        return variable.texts[variable.value];
    if (variable.is_bool)
        return variable.value ? "true" : "false";
    return result_format(result, "%d", variable.value);
}

void trace_builder_compare_cells(TraceBuilder *builder, const int32_t *cells) {
    FOR_EACH (TraceVariable, variable, builder->variables) {
        int32_t value = cells[variable.cell];
        if (value == variable.value)
            continue;
        builder->variables.items[variable_index].value = variable.value = value;
        trace_builder_change(builder, variable.name,
                             trace_variable_text(builder->result, variable));
    }
}

void trace_builder_clock(TraceBuilder *builder, const char *name, Rational value, bool is_final) {
    CheckResult *result = builder->result;
    Buffer text = {0};
    rational_print(&text, in_user_time(builder, value));
    TraceValue clock = {name, buffer_finish(&text, &result->arena)};
    TraceValueList *list = is_final ? &result->trace.clocks : &builder->step.changes;
    RESULT_PUSH(result, *list, clock);
}

void trace_builder_end_step(TraceBuilder *builder) {
    RESULT_PUSH(builder->result, builder->result->trace.steps, builder->step);
    builder->step = (TraceStep){.delay = {0, 1}};
}

void trace_builder_end_delay(TraceBuilder *builder) {
    assert(!builder->step.edges.count);
    if (builder->step.delay.numerator)
        trace_builder_end_step(builder);
}

void trace_builder_start_loop(TraceBuilder *builder) {
    Trace *trace = &builder->result->trace;
    assert(!trace->loops);
    trace_builder_end_delay(builder);
    trace->loops = true;
    trace->loop = trace->steps.count;
}

void trace_builder_mark_premise(TraceBuilder *builder) {
    Trace *trace = &builder->result->trace;
    trace_builder_end_delay(builder);
    trace->has_premise = true;
    trace->premise = trace->steps.count;
}

void trace_builder_final_location(TraceBuilder *builder, const char *location) {
    Trace *trace = &builder->result->trace;
    assert(trace->final_locations.count < trace->locations.count);
    const char *process = trace->locations.items[trace->final_locations.count].name;
    RESULT_PUSH(builder->result, trace->final_locations, (TraceValue){process, location});
}

void trace_builder_final_variables(TraceBuilder *builder) {
    CheckResult *result = builder->result;
    FOR_EACH (TraceVariable, variable, builder->variables) {
        TraceValue value = {variable.name, trace_variable_text(result, variable)};
        RESULT_PUSH(result, result->trace.final_variables, value);
    }
}

static TraceBlocked *blocked_of_same_origin(Trace *trace, const TraceEdge *edge, uint32_t origin) {
    for (size_t i = trace->blocked.count; i-- > 0;) {
        TraceBlocked *known = &trace->blocked.items[i];
        if (known->edge.process_number != edge->process_number)
            break;
        if (known->origin == origin && strcmp(known->edge.to, edge->to) == 0)
            return known;
    }
    return NULL;
}

void trace_builder_blocked(TraceBuilder *builder, TraceMove move, uint32_t origin,
                           BlockDetails details) {
    CheckResult *result = builder->result;
    TraceBlocked *known = blocked_of_same_origin(&result->trace, &move.edge, origin);
    details.channel = move.channel;
    details.sends = move.sends;
    details.applies_rule = move.rule != NULL;
    if (details.is_absent)
        move.edge.match = NULL;
    TraceBlocked blocked = {edge_with_sync(result, move),
                            block_reason_explain(&result->arena, &details), origin, details.reason,
                            details.is_absent};
    if (!known)
        RESULT_PUSH(result, result->trace.blocked, blocked);
    else if (blocked.reason > known->reason || (known->is_absent && !blocked.is_absent))
        *known = blocked;
}

void trace_builder_time_stop(TraceBuilder *builder, const TimeStop *stop, const char *file,
                             uint32_t line) {
    CheckResult *result = builder->result;
    const char *why = time_stop_explain(&result->arena, stop);
    size_t count = result->trace.time_stops.count;
    if (count == 0 || strcmp(result->trace.time_stops.items[count - 1].why, why) != 0)
        RESULT_PUSH(result, result->trace.time_stops,
                    (TraceTimeStop){stop->process, stop->location, why, file, line});
}
