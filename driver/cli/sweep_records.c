// The records in which a worker sends its results. A record is a sequence of fields, each of which
// ends in a NUL byte: those of a SweepAnswer in order, and then its cells and measures, each after
// a tag.
#include "driver/cli/sweep.h"

#include "report/junit.h"
#include "support/base/escape.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { TAG_CELL = 'c', TAG_MEASURE = 'm', TAG_END = 'e' };

static __attribute__((format(printf, 2, 3))) void put_field(Buffer *out, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    buffer_vprintf(out, format, arguments);
    va_end(arguments);
    buffer_putc(out, '\0');
}

static void put_cell(Buffer *out, const char *name, const char *suffix, const char *text) {
    put_field(out, "%c%s%s", TAG_CELL, name, suffix);
    put_field(out, "%s", text);
}

static void put_number_cell(Buffer *out, const char *name, const char *suffix, double number) {
    put_field(out, "%c%s%s", TAG_CELL, name, suffix);
    put_field(out, "%.15g", number);
}

static void put_measure(Buffer *out, SweepMeasure measure) {
    put_field(out, "%c%s", TAG_MEASURE, measure.name);
    put_field(out, "%a %a %a", measure.value, measure.low, measure.high);
}

static void put_estimate(Buffer *out, const char *name, const ResultEstimate *estimate) {
    put_number_cell(out, name, "", estimate->value);
    put_number_cell(out, name, ".low", estimate->low);
    put_number_cell(out, name, ".high", estimate->high);
    put_measure(out, (SweepMeasure){name, estimate->value, estimate->low, estimate->high});
}

// As in JSON, `bounds` counts as the upper end of its last interval.
static void put_value(Buffer *out, const char *name, const ResultValue *value) {
    size_t spans = value->spans.count;
    ValueLimit limit = spans ? value->spans.items[spans - 1].high : value->limit;
    if (limit.kind == LIMIT_IS_FINITE) {
        put_number_cell(out, name, "", rational_to_double(limit.value));
        put_measure(out, (SweepMeasure){name, rational_to_double(limit.value), NAN, NAN});
    } else {
        put_cell(out, name, "", limit.kind == LIMIT_IS_INFINITE ? "inf" : "none");
    }
    put_cell(out, name, ".strict", limit.strict ? "true" : "false");
}

// A verdict keeps the query's own column, and a number that comes with it gets another.
static void put_cells(Buffer *out, const CheckResult *result) {
    Arena arena = {0};
    bool is_value = result->verdict == VERDICT_VALUE;
    if (!is_value || !(result->estimate.present || result->values.count))
        put_cell(out, result->name, "", verdict_word(result->verdict));
    const char *name = is_value ? result->name : arena_format(&arena, "%s.value", result->name);
    if (result->estimate.present)
        put_estimate(out, name, &result->estimate);
    FOR_EACH (ResultValue, value, result->values)
        put_value(out, value_index ? arena_format(&arena, "%s.%zu", name, value_index + 1) : name,
                  &value);
    arena_free(&arena);
}

static PointOutcome outcome_of(const CheckResult *result) {
    return result->verdict == VERDICT_UNKNOWN ? POINT_UNKNOWN
           : result_ok(result)                ? POINT_PASSES
                                              : POINT_FAILS;
}

void sweep_put_record(Buffer *out, const CheckResult *result, const ReportOptions *options,
                      const char *suite) {
    const ResultEstimate *estimate = &result->estimate;
    put_field(out, "%s", result->name);
    put_field(out, "%d", outcome_of(result));
    if (result->verdict == VERDICT_VALUE && estimate->present)
        buffer_printf(out, "%.4g [%.4g, %.4g]", estimate->value, estimate->low, estimate->high);
    else
        result_put_answer(out, result);
    buffer_putc(out, '\0');
    escape_line(out, result->reason ? result->reason : "");
    buffer_putc(out, '\0');
    if (options->json) {
        result_put_json(&(JsonWriter){.out = out}, result);
        buffer_truncate(out, out->length - strlen("\n"));
    }
    buffer_putc(out, '\0');
    if (options->junit_path)
        junit_put_result(out, suite, result);
    buffer_putc(out, '\0');
    put_field(out, "%" PRIu64, result->counts.stored);
    put_field(out, "%a", result->counts.seconds);
    put_cells(out, result);
    put_field(out, "%c", TAG_END);
}

typedef struct RecordReader {
    const char *at, *end;
} RecordReader;

// The last record is cut short if its worker was killed. Its missing fields are empty.
static const char *read_field(RecordReader *reader) {
    if (reader->at >= reader->end)
        return "";
    const char *field = reader->at;
    reader->at += strlen(field) + 1;
    return field;
}

static SweepMeasure read_measure(const char *name, const char *numbers) {
    SweepMeasure measure = {.name = name};
    char *rest;
    measure.value = strtod(numbers, &rest);
    measure.low = strtod(rest, &rest);
    measure.high = strtod(rest, NULL);
    return measure;
}

// Returns false unless there is a whole record.
static bool read_answer(RecordReader *reader, Arena *arena, SweepAnswer *answer) {
    *answer = (SweepAnswer){.name = read_field(reader)};
    answer->outcome = (PointOutcome)strtol(read_field(reader), NULL, 10);
    answer->brief = read_field(reader);
    answer->reason = read_field(reader);
    answer->json = read_field(reader);
    answer->junit = read_field(reader);
    answer->stored = strtoull(read_field(reader), NULL, 10);
    answer->seconds = strtod(read_field(reader), NULL);
    for (;;) {
        const char *tagged = read_field(reader);
        if (*tagged != TAG_CELL && *tagged != TAG_MEASURE)
            return *tagged == TAG_END;
        const char *content = read_field(reader);
        if (*tagged == TAG_CELL)
            VEC_PUSH(arena, answer->cells, (SweepCell){tagged + 1, content});
        else
            VEC_PUSH(arena, answer->measures, read_measure(tagged + 1, content));
    }
}

void sweep_read_answers(Sweep *sweep) {
    Map seen = {0};
    for (size_t i = 0; i < sweep->point_count; i++) {
        SweepPoint *point = &sweep->points[i];
        RecordReader reader = {point->records, point->records + point->records_length};
        for (SweepAnswer answer; read_answer(&reader, sweep->arena, &answer);) {
            VEC_PUSH(sweep->arena, point->answers, answer);
            if (map_get_bytes(&seen, answer.name, strlen(answer.name)))
                continue;
            map_put_bytes(sweep->arena, &seen, answer.name, strlen(answer.name), point);
            VEC_PUSH(sweep->arena, sweep->queries, answer.name);
        }
    }
}

const SweepAnswer *sweep_find_answer(const SweepPoint *point, const char *query) {
    for (size_t i = 0; i < point->answers.count; i++)
        if (strcmp(point->answers.items[i].name, query) == 0)
            return &point->answers.items[i];
    return NULL;
}
