// Results and traces as JSON.
#include "report/report.h"

static void json_put_limit(JsonWriter *json, ValueLimit limit) {
    if (limit.kind == LIMIT_IS_FINITE)
        json_real(json, "bound", rational_to_double(limit.value));
    else
        json_string(json, "bound", limit.kind == LIMIT_IS_ABSENT ? NULL : "inf");
    json_bool(json, "strict", limit.strict);
}

static void json_put_span(JsonWriter *json, ValueSpan span) {
    json_open_object(json, NULL);
    json_open_object(json, "low");
    json_put_limit(json, span.low);
    json_close(json);
    json_open_object(json, "high");
    json_put_limit(json, span.high);
    json_close(json);
    json_close(json);
}

// For `bounds`, "bound" is the upper end of the last interval.
static void json_put_value(JsonWriter *json, const ResultValue *value) {
    size_t spans = value->spans.count;
    json_open_object(json, NULL);
    json_put_limit(json, spans ? value->spans.items[spans - 1].high : value->limit);
    json_optional_string(json, "expression", value->expression);
    if (value->kind == VALUE_BOUNDS) {
        json_open_array(json, "intervals");
        FOR_EACH (ValueSpan, span, value->spans)
            json_put_span(json, span);
        json_close(json);
    }
    json_close(json);
}

static void json_put_by_name(JsonWriter *json, const char *key, const TraceValueList *values) {
    json_open_object(json, key);
    FOR_EACH (TraceValue, value, *values)
        json_string(json, value.name, value.value);
    json_close(json);
}

static void json_put_trace_values(JsonWriter *json, const char *key, const TraceValueList *values) {
    if (values->count)
        json_put_by_name(json, key, values);
}

static void json_put_edge(JsonWriter *json, const TraceEdge *edge, const TraceBlocked *blocked) {
    json_open_object(json, NULL);
    json_string(json, "process", edge->process);
    json_optional_string(json, "from", edge->from);
    json_optional_string(json, "to", edge->to);
    json_count(json, "line", edge->line);
    json_optional_string(json, "file", edge->file);
    json_optional_string(json, "select", edge->select);
    json_optional_string(json, "event", edge->event);
    json_optional_string(json, "sync", edge->sync);
    json_optional_string(json, "cancel", edge->cancel);
    json_optional_string(json, "start", edge->start);
    json_optional_string(json, "rule", edge->rule);
    json_optional_string(json, "match", edge->match);
    json_optional_string(json, "label", edge->label);
    if (edge->branch)
        json_count(json, "branch", edge->branch);
    json_optional_string(json, "why", blocked ? blocked->why : NULL);
    json_close(json);
}

void trace_edge_put_json(JsonWriter *json, const TraceEdge *edge) {
    json_put_edge(json, edge, NULL);
}

static void json_put_step(JsonWriter *json, const TraceStep *step) {
    Buffer delay = {0};
    rational_print(&delay, step->delay);
    json_open_object(json, NULL);
    json_string(json, "delay", buffer_text(&delay));
    json_open_array(json, "edges");
    FOR_EACH (TraceEdge, edge, step->edges)
        json_put_edge(json, &edge, NULL);
    json_close(json);
    json_optional_string(json, "rule", step->rule);
    json_put_trace_values(json, "changes", &step->changes);
    json_close(json);
    buffer_free(&delay);
}

static void json_put_final_state(JsonWriter *json, const Trace *trace) {
    json_break(json, 4);
    json_open_object(json, "final");
    json_put_by_name(json, "locations", &trace->final_locations);
    json_put_by_name(json, "variables", &trace->final_variables);
    json_put_by_name(json, "clocks", &trace->clocks);
    json_close(json);
}

static void json_put_time_stops(JsonWriter *json, const Trace *trace) {
    json_open_array(json, "time_stops");
    FOR_EACH (TraceTimeStop, stop, trace->time_stops) {
        json_break(json, 5);
        json_open_object(json, NULL);
        json_string(json, "process", stop.process);
        json_string(json, "location", stop.location);
        json_count(json, "line", stop.line);
        json_optional_string(json, "file", stop.file);
        json_string(json, "why", stop.why);
        json_close(json);
    }
    json_close(json);
}

void trace_put_json(JsonWriter *json, const char *key, const Trace *trace) {
    json_open_object(json, key);
    json_count(json, "format", TRACE_FORMAT);
    json_optional_string(json, "seed", trace->seed);
    json_open_array(json, "steps");
    FOR_EACH (TraceStep, step, trace->steps) {
        json_break(json, 5);
        json_put_step(json, &step);
    }
    json_close(json);
    json_break(json, 4);
    if (trace->loops)
        json_count(json, "loop", trace->loop);
    else
        json_string(json, "loop", NULL);
    if (trace->has_premise)
        json_count(json, "premise", trace->premise);
    if (trace->entry.process) {
        json_open_object(json, "entry");
        json_count(json, "step", trace->entry.step);
        json_string(json, "process", trace->entry.process);
        json_count(json, "cfg", trace->entry.configuration);
        json_close(json);
    }
    json_put_trace_values(json, "start", &trace->locations);
    json_optional_string(json, "end", trace->ending);
    json_put_trace_values(json, "clocks", &trace->clocks);
    json_put_final_state(json, trace);
    if (trace->time_stops.count)
        json_put_time_stops(json, trace);
    if (trace->blocked.count) {
        json_open_array(json, "blocked");
        FOR_EACH (TraceBlocked, blocked, trace->blocked) {
            json_break(json, 5);
            json_put_edge(json, &blocked.edge, &blocked);
        }
        json_close(json);
    }
    json_close(json);
}

static void json_put_estimate(JsonWriter *json, const ResultEstimate *estimate) {
    if (estimate->present) {
        json_real(json, "estimate", estimate->value);
        json_open_array(json, "interval");
        json_real(json, NULL, estimate->low);
        json_real(json, NULL, estimate->high);
        json_close(json);
        json_real(json, "confidence", estimate->confidence);
    }
    if (estimate->runs)
        json_count(json, "runs", estimate->runs);
}

static void json_put_texts(JsonWriter *json, const char *key, const ResultTexts *texts) {
    json_open_array(json, key);
    FOR_EACH (const char *, text, *texts)
        json_string(json, NULL, text);
    json_close(json);
}

static void json_put_stats(JsonWriter *json, const CheckResult *result) {
    json_open_object(json, "stats");
    json_count(json, "stored", result->counts.stored);
    json_count(json, "explored", result->counts.explored);
    json_count(json, "discrete", result->counts.discrete);
    json_fixed(json, "seconds", result->counts.seconds, 4);
    json_optional_string(json, "method", result->method);
    if (result->reductions.count)
        json_put_texts(json, "reductions", &result->reductions);
    json_optional_string(json, "why_not_symmetric", result->why_not_symmetric);
    json_optional_string(json, "decided_by", result->decided_by);
    if (result->decided_by)
        json_put_texts(json, "techniques", &result->techniques);
    json_close(json);
}

void result_values_put_json(JsonWriter *json, const ResultValueList *values) {
    json_open_array(json, "values");
    FOR_EACH (ResultValue, value, *values)
        json_put_value(json, &value);
    json_close(json);
}

static void json_put_configurations(JsonWriter *json, const CheckResult *result) {
    json_break(json, 3);
    json_open_array(json, "configurations");
    FOR_EACH (ResultConfiguration, configuration, result->configurations) {
        json_break(json, 4);
        json_open_object(json, NULL);
        json_count(json, "cfg", configuration.number);
        json_put_texts(json, "has", &configuration.has);
        json_string(json, "result", verdict_word(configuration.verdict));
        json_optional_string(json, "reason", configuration.reason);
        result_values_put_json(json, &configuration.values);
        json_close(json);
    }
    json_close(json);
}

void result_put_json(JsonWriter *json, const CheckResult *result) {
    json_open_object(json, NULL);
    json_string(json, "name", result->name);
    json_optional_string(json, "formula", result->formula);
    json_string(json, "result", verdict_word(result->verdict));
    json_bool(json, "ok", result_ok(result));
    if (result->is_vacuous)
        json_bool(json, "vacuous", true);
    json_optional_string(json, "reason", result->reason);
    if (result->verdict == VERDICT_ERROR && result->fault.path) {
        json_string(json, "file", result->fault.path);
        json_count(json, "line", result->fault.line);
        json_count(json, "column", result->fault.column);
    }
    json_put_estimate(json, &result->estimate);
    if (result->values.count) {
        json_break(json, 3);
        result_values_put_json(json, &result->values);
    }
    if (result->configurations.count)
        json_put_configurations(json, result);
    if (result->notes.count) {
        json_break(json, 3);
        json_put_texts(json, "notes", &result->notes);
    }
    json_break(json, 3);
    json_put_stats(json, result);
    if (result->trace.present) {
        json_break(json, 3);
        trace_put_json(json, "trace", &result->trace);
    }
    json_close(json);
}
