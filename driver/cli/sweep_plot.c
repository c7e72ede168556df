// A sweep as an SVG picture: curves where the queries give numbers, and else a map of the verdicts.
#include "driver/cli/sweep.h"

#include "report/chart.h"
#include "support/base/escape.h"

#include <assert.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

// ---- Curves

typedef struct SweepCurve {
    const char *name;
    bool is_estimate;
    VEC(ChartPoint) points;
} SweepCurve;

typedef struct SweepCurves {
    const Sweep *sweep;
    bool has_numeric_axis;
    VEC(SweepCurve *) curves;
    Map by_name;
} SweepCurves;

static bool is_numeric(const SweepAxis *axis) {
    double number;
    FOR_EACH (SweepItem, item, axis->items)
        if (item.text && !sweep_value_is_number(item.text, &number))
            return false;
    return true;
}

// Each value of a second constant has curves of its own. Values that are not numbers stand at
// their positions in the list.
static void add_measure(SweepCurves *all, uint64_t point, SweepMeasure measure) {
    const Sweep *sweep = all->sweep;
    Arena *arena = sweep->arena;
    const SweepAxis *axis = sweep->swept.items[0],
                    *last = sweep->swept.items[sweep->swept.count - 1];
    const char *name = last == axis ? measure.name
                                    : arena_format(arena, "%s, %s=%s", measure.name, last->name,
                                                   sweep_axis_value(arena, last, point));
    SweepCurve *curve = map_get_bytes(&all->by_name, name, strlen(name));
    if (!curve) {
        curve = ARENA_NEW(arena, SweepCurve);
        *curve = (SweepCurve){name, .is_estimate = !isnan(measure.low)};
        map_put_bytes(arena, &all->by_name, name, strlen(name), curve);
        VEC_PUSH(arena, all->curves, curve);
    }
    const char *value = sweep_axis_value(arena, axis, point);
    uint64_t position = point / axis->stride + 1;
    VEC_PUSH(arena, curve->points,
             (ChartPoint){all->has_numeric_axis ? strtod(value, NULL) : (double)position,
                          measure.value, measure.low, measure.high,
                          all->has_numeric_axis ? NULL : value});
}

static int by_rising_x(const void *first, const void *second) {
    const ChartPoint *left = first, *right = second;
    return (left->x > right->x) - (left->x < right->x);
}

static void put_curves(const Sweep *sweep, Buffer *out) {
    SweepCurves all = {sweep, .has_numeric_axis = is_numeric(sweep->swept.items[0])};
    for (size_t i = 0; i < sweep->point_count; i++)
        FOR_EACH (SweepAnswer, answer, sweep->points[i].answers)
            FOR_EACH (SweepMeasure, measure, answer.measures)
                add_measure(&all, sweep->points[i].number, measure);
    ChartSeries *series = ARENA_ARRAY(sweep->arena, ChartSeries, all.curves.count);
    bool only_estimates = true;
    FOR_EACH (SweepCurve *, curve, all.curves) {
        qsort(curve->points.items, curve->points.count, sizeof(ChartPoint), by_rising_x);
        series[curve_index] = (ChartSeries){.name = curve->name,
                                            .points = curve->points.items,
                                            .count = curve->points.count,
                                            .dots = true,
                                            .band = curve->is_estimate};
        only_estimates &= curve->is_estimate;
    }
    Chart chart = {.x.label = sweep->swept.items[0]->name,
                   .y.label = only_estimates ? "estimate" : "value",
                   .series = series,
                   .series_count = all.curves.count};
    chart_write_svg(&chart, out);
}

// ---- The map

enum { MAP_TOP = 16, MAP_GLYPH = 7, MAP_LINE = 16, MAP_LARGEST_CELL = 36 };
enum { MAP_MOST_WIDTH = 620, MAP_MOST_HEIGHT = 420, MAP_LEGEND_ITEM = 96 };

// The colours are Okabe and Ito's, and each outcome has a sign too.
static const struct {
    const char *fill, *sign;
} looks[] = {[POINT_PASSES] = {"#56b4e9", "&#10003;"},
             [POINT_FAILS] = {"#d55e00", "&#10007;"},
             [POINT_INVALID] = {"#bbbbbb", "-"},
             [POINT_UNKNOWN] = {"#f0e442", "?"}};

// The columns are the values of the first constant. The rows, from the bottom up, are those of the
// second, or else the queries.
typedef struct VerdictMap {
    const Sweep *sweep;
    const SweepAxis *second; // may be NULL
    TextList columns, rows;
    double left, cell_width, cell_height, right, bottom;
    Buffer *out;
} VerdictMap;

static double longest_width(const TextList *labels) {
    double width = 0;
    FOR_EACH (const char *, label, *labels)
        width = fmax(width, MAP_GLYPH * (double)strlen(label));
    return width;
}

static VerdictMap lay_out_map(const Sweep *sweep, Buffer *out) {
    Arena *arena = sweep->arena;
    VerdictMap map = {sweep, sweep->swept.count > 1 ? sweep->swept.items[1] : NULL, .out = out};
    for (size_t i = 0; i < sweep->point_count; i += map.second ? map.second->count : 1)
        VEC_PUSH(arena, map.columns,
                 sweep_axis_value(arena, sweep->swept.items[0], sweep->points[i].number));
    for (size_t i = 0; map.second && i < map.second->count; i++)
        VEC_PUSH(arena, map.rows, sweep_axis_value(arena, map.second, i));
    for (size_t i = sweep->queries.count; !map.second && i-- > 0;)
        VEC_PUSH(arena, map.rows, sweep->queries.items[i]);
    if (!map.rows.count)
        VEC_PUSH(arena, map.rows, "model");
    map.left = 2 * MAP_LINE + longest_width(&map.rows) + MAP_GLYPH;
    map.cell_width = fmin(MAP_LARGEST_CELL, MAP_MOST_WIDTH / (double)map.columns.count);
    map.cell_height = fmin(MAP_LARGEST_CELL, MAP_MOST_HEIGHT / (double)map.rows.count);
    if (!map.second)
        map.cell_height = fmax(map.cell_height, MAP_LINE);
    map.right = map.left + map.cell_width * (double)map.columns.count;
    map.bottom = MAP_TOP + map.cell_height * (double)map.rows.count;
    return map;
}

static void put_label(Buffer *out, double x, double y, const char *attributes, const char *text) {
    buffer_printf(out, "<text x=\"%.1f\" y=\"%.1f\"%s>", x, y, attributes);
    escape_xml(out, text);
    buffer_puts(out, "</text>\n");
}

static void put_box(Buffer *out, double x, double y, double width, double height,
                    PointOutcome outcome, const char *title) {
    bool has_room = fmin(width, height) >= MAP_LINE - 2;
    buffer_printf(out, "<g class=\"%s\"><title>", point_outcome_word(outcome));
    escape_xml(out, title);
    buffer_printf(out,
                  "</title><rect x=\"%.3f\" y=\"%.3f\" width=\"%.3f\" height=\"%.3f\" "
                  "fill=\"%s\" %s/>",
                  x, y, width, height, looks[outcome].fill,
                  has_room ? "stroke=\"white\"" : "shape-rendering=\"crispEdges\"");
    if (has_room)
        buffer_printf(out, "<text x=\"%.1f\" y=\"%.1f\">%s</text>", x + width / 2,
                      y + height / 2 + 4, looks[outcome].sign);
    buffer_puts(out, "</g>\n");
}

// Its title names the point and what was answered there.
static void put_map_cell(const VerdictMap *map, size_t column, size_t row) {
    const Sweep *sweep = map->sweep;
    const SweepPoint *point = &sweep->points[map->second ? column * map->rows.count + row : column];
    const SweepAnswer *only = map->second ? NULL : sweep_find_answer(point, map->rows.items[row]);
    Buffer title = {0};
    buffer_puts(&title, sweep_grid_label(sweep->arena, &sweep->grid, point->number));
    FOR_EACH (SweepAnswer, answer, point->answers)
        if (map->second || (only && only->name == answer.name))
            buffer_printf(&title, "; %s: %s", answer.name, answer.brief);
    if (point->reason)
        buffer_printf(&title, "; %s", point->reason);
    put_box(map->out, map->left + map->cell_width * (double)column,
            map->bottom - map->cell_height * (double)(row + 1), map->cell_width, map->cell_height,
            only ? only->outcome : point->outcome, buffer_text(&title));
    buffer_free(&title);
}

// Only as many values are written as have room.
static void put_map_axes(const VerdictMap *map) {
    size_t step = (size_t)ceil((longest_width(&map->columns) + MAP_GLYPH) / map->cell_width);
    for (size_t i = 0; i < map->columns.count; i += step)
        put_label(map->out, map->left + map->cell_width * ((double)i + 0.5), map->bottom + MAP_LINE,
                  "", map->columns.items[i]);
    step = (size_t)ceil(MAP_LINE / map->cell_height);
    for (size_t i = 0; i < map->rows.count; i += step)
        put_label(map->out, map->left - MAP_GLYPH,
                  map->bottom - map->cell_height * ((double)i + 0.5) + 4, " text-anchor=\"end\"",
                  map->rows.items[i]);
    put_label(map->out, (map->left + map->right) / 2, map->bottom + 2.25 * MAP_LINE, "",
              map->sweep->swept.items[0]->name);
    if (map->second)
        put_label(map->out, -(MAP_TOP + map->bottom) / 2, MAP_LINE, " transform=\"rotate(-90)\"",
                  map->second->name);
}

static void put_map(const Sweep *sweep, Buffer *out) {
    VerdictMap map = lay_out_map(sweep, out);
    double legend = map.bottom + 3.25 * MAP_LINE, height = legend + 2 * MAP_LINE;
    double width = fmax(map.right + MAP_LINE + longest_width(&map.columns) / 2,
                        MAP_LINE + MAP_LEGEND_ITEM * POINT_OUTCOME_COUNT);
    buffer_printf(out,
                  "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
                  "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"%.0f\" height=\"%.0f\" "
                  "viewBox=\"0 0 %.0f %.0f\" font-family=\"Helvetica, Arial, sans-serif\" "
                  "font-size=\"12\" fill=\"#222\" text-anchor=\"middle\">\n"
                  "<rect width=\"100%%\" height=\"100%%\" fill=\"white\"/>\n",
                  width, height, width, height);
    for (size_t column = 0; column < map.columns.count; column++)
        for (size_t row = 0; row < map.rows.count; row++)
            put_map_cell(&map, column, row);
    put_map_axes(&map);
    for (PointOutcome outcome = 0; outcome < POINT_OUTCOME_COUNT; outcome++) {
        double x = MAP_LINE + MAP_LEGEND_ITEM * (double)outcome;
        put_box(out, x, legend, MAP_LINE, MAP_LINE, outcome, "legend");
        put_label(out, x + MAP_LINE + MAP_GLYPH, legend + 12, " text-anchor=\"start\"",
                  point_outcome_word(outcome));
    }
    buffer_puts(out, "</svg>\n");
}

void sweep_put_plot(const Sweep *sweep, Buffer *out) {
    assert(sweep->swept.count == 1 || sweep->swept.count == 2);
    bool has_numbers = false, has_verdicts = false;
    for (size_t i = 0; i < sweep->point_count; i++) {
        FOR_EACH (SweepAnswer, answer, sweep->points[i].answers) {
            has_numbers |= answer.measures.count > 0;
            has_verdicts |= answer.outcome == POINT_FAILS ||
                            strcmp(answer.cells.items[0].text, "satisfied") == 0 ||
                            strcmp(answer.cells.items[0].text, "violated") == 0;
        }
    }
    if (has_numbers && (sweep->swept.count == 1 || !has_verdicts))
        put_curves(sweep, out);
    else
        put_map(sweep, out);
}
