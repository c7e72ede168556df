// A sweep's results as a table, as JSON, as CSV and as JUnit XML.
#include "driver/cli/sweep.h"

#include "report/junit.h"
#include "support/base/escape.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

const char *point_outcome_word(PointOutcome outcome) {
    static const char *const words[] = {[POINT_PASSES] = "pass",
                                        [POINT_FAILS] = "fail",
                                        [POINT_INVALID] = "invalid",
                                        [POINT_UNKNOWN] = "unknown"};
    return words[outcome];
}

static const char *label_of(const Sweep *sweep, const SweepPoint *point) {
    return sweep_grid_label(sweep->arena, &sweep->grid, point->number);
}

// ---- Diagnostics

// The points at which the check wrote one text.
typedef struct SharedErrors {
    const SweepPoint *first;
    size_t count;
} SharedErrors;

// Those of points with answers have a quota of their own, so that warnings cannot hide an error.
void sweep_put_diagnostics(const Sweep *sweep, Buffer *out) {
    enum { MOST_TEXTS = 5 };
    VEC(SharedErrors *) texts = {0};
    Map by_text = {0};
    for (size_t i = 0; i < sweep->point_count; i++) {
        const char *text = sweep->points[i].errors;
        if (!*text)
            continue;
        SharedErrors *shared = map_get_bytes(&by_text, text, strlen(text));
        if (!shared) {
            shared = ARENA_NEW(sweep->arena, SharedErrors);
            shared->first = &sweep->points[i];
            map_put_bytes(sweep->arena, &by_text, text, strlen(text), shared);
            VEC_PUSH(sweep->arena, texts, shared);
        }
        shared->count++;
    }
    size_t shown[2] = {0}, left_out = 0;
    FOR_EACH (const SharedErrors *, shared, texts) {
        if (shown[shared->first->answers.count > 0]++ >= MOST_TEXTS) {
            left_out += shared->count;
            continue;
        }
        if (shared->count == 1)
            buffer_printf(out, "With %s:\n", label_of(sweep, shared->first));
        else if (shared->count < sweep->point_count)
            buffer_printf(out, "With %s, and at %zu more of the points:\n",
                          label_of(sweep, shared->first), shared->count - 1);
        buffer_puts(out, shared->first->errors);
    }
    if (left_out)
        buffer_printf(out, "dtac: note: the messages of %zu more of the points are not shown\n",
                      left_out);
}

// ---- The table

typedef struct TableRow {
    const SweepPoint *point; // NULL for the heading
    TextList cells;
    const char *remark; // may be NULL
} TableRow;

static void add_cell(const Sweep *sweep, TableRow *row, const char *text) {
    Buffer cell = {0};
    escape_line(&cell, text);
    const char *kept = buffer_finish(&cell, sweep->arena);
    VEC_PUSH(sweep->arena, row->cells, kept);
}

static TableRow heading_row(const Sweep *sweep) {
    TableRow row = {0};
    FOR_EACH (const SweepAxis *, axis, sweep->swept)
        add_cell(sweep, &row, axis->name);
    add_cell(sweep, &row, "result");
    FOR_EACH (const char *, query, sweep->queries)
        add_cell(sweep, &row, query);
    if (sweep->driver->options.shared.report.stats) {
        add_cell(sweep, &row, "states");
        add_cell(sweep, &row, "seconds");
    }
    return row;
}

static TableRow point_row(const Sweep *sweep, const SweepPoint *point) {
    Arena *arena = sweep->arena;
    TableRow row = {point, .remark = point->reason};
    FOR_EACH (const SweepAxis *, axis, sweep->swept)
        add_cell(sweep, &row, sweep_axis_value(arena, axis, point->number));
    add_cell(sweep, &row, point_outcome_word(point->outcome));
    uint64_t stored = 0;
    double seconds = 0;
    FOR_EACH (const char *, query, sweep->queries) {
        const SweepAnswer *answer = sweep_find_answer(point, query);
        bool is_marked = answer && answer->outcome == POINT_FAILS && sweep->queries.count > 1;
        add_cell(sweep, &row,
                 answer ? arena_format(arena, "%s%s", answer->brief, is_marked ? " (!)" : "")
                        : "-");
        if (!answer)
            continue;
        row.remark = row.remark || !*answer->reason ? row.remark : answer->reason;
        stored = answer->stored > stored ? answer->stored : stored;
        seconds += answer->seconds;
    }
    if (sweep->driver->options.shared.report.stats) {
        add_cell(sweep, &row, arena_format(arena, "%" PRIu64, stored));
        add_cell(sweep, &row, arena_format(arena, "%.3f", seconds));
    }
    return row;
}

// The constants are aligned on the right.
static void put_row(const Sweep *sweep, const TableRow *row, const int *widths, bool color,
                    Buffer *out) {
    static const int colors[] = {
        [POINT_PASSES] = 32, [POINT_FAILS] = 31, [POINT_INVALID] = 35, [POINT_UNKNOWN] = 33};
    FOR_EACH (const char *, cell, row->cells) {
        bool is_last = cell_index + 1 == row->cells.count && !row->remark;
        int width = cell_index < sweep->swept.count ? widths[cell_index]
                    : is_last                       ? 0
                                                    : -widths[cell_index];
        if (color && row->point && cell_index == sweep->swept.count)
            buffer_printf(out, "\033[1;%dm%*s\033[0m", colors[row->point->outcome], width, cell);
        else
            buffer_printf(out, "%*s", width, cell);
        buffer_puts(out, is_last ? "" : "  ");
    }
    if (row->remark)
        buffer_printf(out, "-- %s", row->remark);
    buffer_putc(out, '\n');
}

// Under --quiet a sweep shows the points that did not pass, and a bisection those without a
// verdict.
static bool has_row(const Options *options, const SweepPoint *point) {
    bool is_plain =
        point->outcome == POINT_PASSES || (options->boundary && point->outcome == POINT_FAILS);
    return point->was_run && !(options->shared.report.quiet && is_plain);
}

static void put_table(const Sweep *sweep, Buffer *out) {
    const Options *options = &sweep->driver->options;
    VEC(TableRow) rows = {0};
    VEC_PUSH(sweep->arena, rows, heading_row(sweep));
    for (size_t i = 0; i < sweep->point_count; i++)
        if (has_row(options, &sweep->points[i]))
            VEC_PUSH(sweep->arena, rows, point_row(sweep, &sweep->points[i]));
    if (rows.count == 1)
        return;
    int *widths = ARENA_ARRAY(sweep->arena, int, rows.items[0].cells.count);
    FOR_EACH (TableRow, row, rows)
        FOR_EACH (const char *, cell, row.cells)
            if ((int)strlen(cell) > widths[cell_index])
                widths[cell_index] = (int)strlen(cell);
    bool color = report_uses_color(&options->shared.report, stdout);
    FOR_EACH (TableRow, row, rows)
        put_row(sweep, &row, widths, color, out);
}

static void put_summary(const Sweep *sweep, Buffer *out) {
    size_t counts[POINT_OUTCOME_COUNT] = {0}, not_run = 0;
    for (size_t i = 0; i < sweep->point_count; i++) {
        counts[sweep->points[i].outcome] += sweep->points[i].was_run;
        not_run += !sweep->points[i].was_run;
    }
    if (sweep->driver->options.shared.report.quiet && !not_run)
        return;
    buffer_printf(out, "%s%zu point%s", out->length ? "\n" : "", sweep->point_count,
                  sweep->point_count == 1 ? "" : "s");
    const char *between = ":";
    for (PointOutcome outcome = 0; outcome < POINT_OUTCOME_COUNT; outcome++) {
        if (!counts[outcome])
            continue;
        buffer_printf(out, "%s %zu %s", between, counts[outcome], point_outcome_word(outcome));
        between = ",";
    }
    if (not_run)
        buffer_printf(out, "%s %zu not checked after Ctrl-C", between, not_run);
    buffer_putc(out, '\n');
}

static void put_boundary_text(const Sweep *sweep, Buffer *out) {
    const SweepBoundary *boundary = &sweep->boundary;
    const SweepPoint *first = sweep->points, *last = first + sweep->point_count - 1;
    const char *from = label_of(sweep, first), *to = label_of(sweep, last);
    buffer_puts(out, out->length ? "\n" : "");
    if (boundary->passing)
        buffer_printf(out, "%s passes, and %s fails.\n", label_of(sweep, boundary->passing),
                      label_of(sweep, boundary->failing));
    if (boundary->is_found)
        buffer_printf(out, "This assumes a single change between %s and %s.\n", from, to);
    else if (boundary->passing)
        buffer_puts(out,
                    "The boundary was not found, since points between them have no verdict.\n");
    else if (first->outcome <= POINT_FAILS && last->outcome <= POINT_FAILS)
        buffer_printf(out,
                      "No boundary was found: both ends, %s and %s, %s. The values between them "
                      "were not checked.\n",
                      from, to, point_outcome_word(first->outcome));
    else
        buffer_printf(out, "No boundary was found: the end %s has no verdict.\n",
                      first->outcome <= POINT_FAILS ? to : from);
}

void sweep_put_text(const Sweep *sweep, Buffer *out) {
    put_table(sweep, out);
    if (sweep->driver->options.boundary)
        put_boundary_text(sweep, out);
    else
        put_summary(sweep, out);
}

// ---- JSON

static void put_value_json(JsonWriter *json, const char *key, const char *value) {
    double number;
    if (sweep_value_is_number(value, &number))
        json_real(json, key, number);
    else if (strcmp(value, "true") == 0 || strcmp(value, "false") == 0)
        json_bool(json, key, *value == 't');
    else
        json_string(json, key, value);
}

static void put_point_json(const Sweep *sweep, const SweepPoint *point, JsonWriter *json) {
    json_open_object(json, NULL);
    json_open_object(json, "defines");
    FOR_EACH (SweepAxis, axis, sweep->grid.axes)
        put_value_json(json, axis.name, sweep_axis_value(sweep->arena, &axis, point->number));
    json_close(json);
    json_bool(json, "ok", point->outcome == POINT_PASSES);
    json_string(json, "result", point_outcome_word(point->outcome));
    json_optional_string(json, "reason", point->reason);
    json_open_array(json, "queries");
    FOR_EACH (SweepAnswer, answer, point->answers) {
        json_break(json, 2);
        json_verbatim(json, NULL, answer.json);
    }
    json_close(json);
    json_close(json);
}

static void put_boundary_json(const Sweep *sweep, JsonWriter *json) {
    const SweepBoundary *boundary = &sweep->boundary;
    const SweepAxis *axis = sweep->swept.items[0];
    json_break(json, 1);
    if (!boundary->is_found)
        json_string(json, "boundary", NULL);
    if (!boundary->passing)
        return;
    json_open_object(json, boundary->is_found ? "boundary" : "narrowed");
    json_string(json, "name", axis->name);
    put_value_json(json, "passes", sweep_axis_value(sweep->arena, axis, boundary->passing->number));
    put_value_json(json, "fails", sweep_axis_value(sweep->arena, axis, boundary->failing->number));
    json_string(json, "assumes", "a single change");
    json_close(json);
}

void sweep_put_json(const Sweep *sweep, Buffer *out) {
    JsonWriter json = {.out = out};
    json_open_object(&json, NULL);
    json_open_array(&json, "points");
    for (size_t i = 0; i < sweep->point_count; i++) {
        json_break(&json, 1);
        put_point_json(sweep, &sweep->points[i], &json);
    }
    json_break(&json, 0);
    json_close(&json);
    if (sweep->driver->options.boundary)
        put_boundary_json(sweep, &json);
    json_close(&json);
}

// ---- CSV

static const char *find_cell(const SweepAnswer *answer, const char *column) {
    for (size_t i = 0; answer && i < answer->cells.count; i++)
        if (strcmp(answer->cells.items[i].column, column) == 0)
            return answer->cells.items[i].text;
    return "";
}

typedef struct CsvColumn {
    const char *query, *name;
} CsvColumn;
typedef VEC(CsvColumn) CsvColumnList;

static CsvColumnList find_columns(const Sweep *sweep) {
    CsvColumnList columns = {0};
    FOR_EACH (const char *, query, sweep->queries) {
        Map seen = {0};
        for (size_t i = 0; i < sweep->point_count; i++) {
            const SweepAnswer *answer = sweep_find_answer(&sweep->points[i], query);
            for (size_t j = 0; answer && j < answer->cells.count; j++) {
                const char *name = answer->cells.items[j].column;
                if (map_get_bytes(&seen, name, strlen(name)))
                    continue;
                map_put_bytes(sweep->arena, &seen, name, strlen(name), name);
                VEC_PUSH(sweep->arena, columns, (CsvColumn){query, name});
            }
        }
    }
    return columns;
}

// A NULL point gives the heading.
static void put_csv_row(const Sweep *sweep, const CsvColumnList *columns, const SweepPoint *point,
                        Buffer *out) {
    FOR_EACH (const SweepAxis *, axis, sweep->swept) {
        escape_csv(out, point ? sweep_axis_value(sweep->arena, axis, point->number) : axis->name);
        buffer_putc(out, ',');
    }
    buffer_puts(out, point ? point_outcome_word(point->outcome) : "result");
    FOR_EACH (CsvColumn, column, *columns) {
        buffer_putc(out, ',');
        escape_csv(out, point ? find_cell(sweep_find_answer(point, column.query), column.name)
                              : column.name);
    }
    buffer_putc(out, '\n');
}

void sweep_put_csv(const Sweep *sweep, Buffer *out) {
    CsvColumnList columns = find_columns(sweep);
    put_csv_row(sweep, &columns, NULL, out);
    for (size_t i = 0; i < sweep->point_count; i++)
        put_csv_row(sweep, &columns, &sweep->points[i], out);
}

// ---- JUnit

// A point that lacks answers gets a case named `model`, so that it cannot look as if it had passed.
static void put_junit_suite(const Sweep *sweep, const SweepPoint *point, Buffer *out) {
    const char *suite = arena_format(sweep->arena, "%s (%s)", sweep->driver->options.read.path,
                                     label_of(sweep, point));
    Buffer cases = {0};
    size_t failures = 0, errors = 0, count = point->answers.count;
    double seconds = 0;
    FOR_EACH (SweepAnswer, answer, point->answers) {
        buffer_puts(&cases, answer.junit);
        bool is_failure = strstr(answer.junit, "<failure");
        failures += is_failure;
        errors += !is_failure && answer.outcome != POINT_PASSES;
        seconds += answer.seconds;
    }
    if (point->outcome != POINT_PASSES && (point->reason || failures + errors == 0)) {
        junit_put_result(&cases, suite, &(CheckResult){.name = "model", .reason = point->reason});
        errors++;
        count++;
    }
    junit_put_suite(out, &(JunitSuite){suite, count, failures, errors, .seconds = seconds}, &cases);
    buffer_free(&cases);
}

void sweep_put_junit(const Sweep *sweep, Buffer *out) {
    junit_open(out);
    for (size_t i = 0; i < sweep->point_count; i++)
        put_junit_suite(sweep, &sweep->points[i], out);
    junit_close(out);
}
