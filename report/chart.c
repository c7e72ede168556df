#include "report/chart.h"

#include "support/base/escape.h"
#include "support/base/save.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    CHART_WIDTH = 720,
    CHART_LEFT = 84,
    CHART_RIGHT = 690,
    CHART_TOP = 48,
    CHART_BOTTOM = 380,
    CHART_LEGEND_TOP = 444,
    CHART_LEGEND_ROW = 20,
    CHART_GLYPH = 7,
    CHART_LONGEST_LABEL = 84,
    CHART_TICKS = 7, // about this many on an axis
};

// Okabe and Ito's colours, which stay apart for colour-blind readers.
static const char *const chart_colors[] = {"#0072b2", "#d55e00", "#009e73", "#cc79a7",
                                           "#e69f00", "#56b4e9", "#000000"};

// Maps [from, to] to [first_pixel, last_pixel].
typedef struct ChartScale {
    double from, to, step;
    int first_pixel, last_pixel;
    bool seen, whole; // any value so far; only whole numbers so far
} ChartScale;

typedef struct ChartCanvas {
    const Chart *chart;
    ChartScale x, y;
    const char **names; // the distinct ones
    size_t name_count;
    Buffer *out;
} ChartCanvas;

static void chart_cover(ChartScale *scale, double value) {
    if (!isfinite(value))
        return;
    scale->from = scale->seen ? fmin(scale->from, value) : value;
    scale->to = scale->seen ? fmax(scale->to, value) : value;
    scale->whole = (scale->whole || !scale->seen) && value == floor(value);
    scale->seen = true;
}

// Picks a step of 1, 2 or 5 times a power of ten, and widens the range to multiples of it.
static void chart_round_scale(ChartScale *scale, const ChartAxis *axis) {
    if (axis->has_range) {
        chart_cover(scale, axis->from);
        chart_cover(scale, axis->to);
    }
    scale->from = fmin(fmax(scale->from, -1e300), 1e300);
    scale->to = fmin(fmax(scale->to, -1e300), 1e300);
    if (scale->to - scale->from <= fmax(1e-300, fabs(scale->to) * 1e-9)) {
        double margin = fmax(1, fabs(scale->to) * 1e-3);
        scale->from -= margin;
        scale->to += margin;
    }
    double rough = (scale->to - scale->from) / CHART_TICKS;
    double power = pow(10, floor(log10(rough)));
    double ratio = rough / power;
    scale->step = power * (ratio < 1.5 ? 1 : ratio < 3.5 ? 2 : ratio < 7.5 ? 5 : 10);
    if (scale->whole && !axis->has_range)
        scale->step = fmax(scale->step, 1);
    scale->from = floor(scale->from / scale->step + 1e-9) * scale->step;
    scale->to = ceil(scale->to / scale->step - 1e-9) * scale->step;
}

static double chart_pixel(const ChartScale *scale, double value) {
    double share = fmin(fmax((value - scale->from) / (scale->to - scale->from), 0), 1);
    return scale->first_pixel + share * (scale->last_pixel - scale->first_pixel);
}

static const char *chart_series_name(const ChartSeries *series) {
    return series->name ? series->name : "";
}

static size_t chart_name_position(const ChartCanvas *canvas, const ChartSeries *series) {
    size_t position = 0;
    while (position < canvas->name_count &&
           strcmp(canvas->names[position], chart_series_name(series)) != 0)
        position++;
    return position;
}

static const char *chart_color(size_t position) {
    return chart_colors[position % (sizeof chart_colors / sizeof chart_colors[0])];
}

static void chart_measure(ChartCanvas *canvas) {
    const Chart *chart = canvas->chart;
    for (size_t i = 0; i < chart->series_count; i++) {
        const ChartSeries *series = &chart->series[i];
        if (chart_name_position(canvas, series) == canvas->name_count)
            canvas->names[canvas->name_count++] = chart_series_name(series);
        for (size_t j = 0; j < series->count; j++) {
            chart_cover(&canvas->x, series->points[j].x);
            chart_cover(&canvas->y, series->points[j].y);
            if (series->band) {
                chart_cover(&canvas->y, series->points[j].low);
                chart_cover(&canvas->y, series->points[j].high);
            }
        }
    }
    chart_round_scale(&canvas->x, &chart->x);
    chart_round_scale(&canvas->y, &chart->y);
}

static void chart_put_text(Buffer *out, double x, double y, const char *attributes,
                           const char *label) {
    if (!label)
        return;
    buffer_printf(out, "<text x=\"%.1f\" y=\"%.1f\" %s>", x, y, attributes);
    escape_xml(out, label);
    buffer_puts(out, "</text>\n");
}

// Cuts it between two characters, if it would not fit the picture.
static const char *chart_shorten(const char *label, char room[static CHART_LONGEST_LABEL + 1]) {
    if (!label || strlen(label) <= CHART_LONGEST_LABEL)
        return label;
    size_t kept = CHART_LONGEST_LABEL - strlen("...");
    while (kept > 0 && ((unsigned char)label[kept] & 0xC0) == 0x80)
        kept--;
    (void)snprintf(room, CHART_LONGEST_LABEL + 1, "%.*s...", (int)kept, label);
    return room;
}

static void chart_put_ticks(Buffer *out, const ChartScale *scale, bool horizontal) {
    long steps = lround((scale->to - scale->from) / scale->step);
    for (long i = 0; i <= steps; i++) {
        double value = (round(scale->from / scale->step) + (double)i) * scale->step + 0.0;
        double at = chart_pixel(scale, value);
        if (horizontal)
            buffer_printf(out,
                          "<path d=\"M%.1f %dV%d\" stroke=\"#e4e4e4\"/>"
                          "<text x=\"%.1f\" y=\"%d\" text-anchor=\"middle\">%.11g</text>\n",
                          at, CHART_TOP, CHART_BOTTOM, at, CHART_BOTTOM + 18, value);
        else
            buffer_printf(out,
                          "<path d=\"M%d %.1fH%d\" stroke=\"#e4e4e4\"/>"
                          "<text x=\"%d\" y=\"%.1f\" text-anchor=\"end\">%.11g</text>\n",
                          CHART_LEFT, at, CHART_RIGHT, CHART_LEFT - 8, at + 4, value);
    }
}

static void chart_put_axes(const ChartCanvas *canvas) {
    Buffer *out = canvas->out;
    double middle = (CHART_LEFT + CHART_RIGHT) / 2.0;
    chart_put_ticks(out, &canvas->x, true);
    chart_put_ticks(out, &canvas->y, false);
    buffer_printf(out, "<path d=\"M%d %dV%dH%d\" fill=\"none\" stroke=\"#555\"/>\n", CHART_LEFT,
                  CHART_TOP, CHART_BOTTOM, CHART_RIGHT);
    chart_put_text(out, CHART_WIDTH / 2.0, 24,
                   "text-anchor=\"middle\" font-size=\"15\" font-weight=\"bold\"",
                   chart_shorten(canvas->chart->title, (char[CHART_LONGEST_LABEL + 1]){0}));
    chart_put_text(out, middle, CHART_BOTTOM + 40, "text-anchor=\"middle\" font-size=\"13\"",
                   canvas->chart->x.label);
    chart_put_text(out, -(CHART_TOP + CHART_BOTTOM) / 2.0, 18,
                   "text-anchor=\"middle\" font-size=\"13\" transform=\"rotate(-90)\"",
                   canvas->chart->y.label);
}

typedef enum ChartTrack { CHART_VALUES, CHART_HIGHS, CHART_LOWS_BACKWARDS } ChartTrack;

// Path commands along one track. Points that would not show apart from the last are skipped.
static void chart_put_track(const ChartCanvas *canvas, const ChartSeries *series, ChartTrack track,
                            bool *started) {
    bool backwards = track == CHART_LOWS_BACKWARDS;
    double last_x = NAN, last_y = NAN;
    for (size_t i = 0; i < series->count; i++) {
        const ChartPoint *point = &series->points[backwards ? series->count - 1 - i : i];
        double value = track == CHART_VALUES ? point->y : backwards ? point->low : point->high;
        if (!isfinite(point->x) || !isfinite(value))
            continue;
        double x = chart_pixel(&canvas->x, point->x), y = chart_pixel(&canvas->y, value);
        if (fabs(x - last_x) < 0.25 && fabs(y - last_y) < 0.25)
            continue;
        if (!*started || series->line != CHART_STEPS)
            buffer_printf(canvas->out, "%c%.1f %.1f", *started ? 'L' : 'M', x, y);
        else if (backwards)
            buffer_printf(canvas->out, "V%.1fH%.1f", y, x);
        else
            buffer_printf(canvas->out, "H%.1fV%.1f", x, y);
        *started = true;
        last_x = x;
        last_y = y;
    }
}

static void chart_put_dots(const ChartCanvas *canvas, const ChartSeries *series,
                           const char *color) {
    double label_end = -INFINITY, label_y = -INFINITY;
    for (size_t i = 0; i < series->count; i++) {
        const ChartPoint *point = &series->points[i];
        if (!isfinite(point->x) || !isfinite(point->y))
            continue;
        double x = chart_pixel(&canvas->x, point->x), y = chart_pixel(&canvas->y, point->y);
        if (series->dots)
            buffer_printf(canvas->out,
                          "<circle cx=\"%.1f\" cy=\"%.1f\" r=\"%d\" fill=\"%s\">"
                          "<title>%.15g, %.15g</title></circle>\n",
                          x, y, series->count > 60 ? 2 : 4, color, point->x, point->y);
        if (point->label && (x > label_end || fabs(y - label_y) > 14)) {
            chart_put_text(canvas->out, x + 6, y - 6, "", point->label);
            label_end = x + 6 + CHART_GLYPH * (double)strlen(point->label);
            label_y = y;
        }
    }
}

static void chart_put_series(const ChartCanvas *canvas, const ChartSeries *series) {
    Buffer *out = canvas->out;
    const char *color = chart_color(chart_name_position(canvas, series));
    if (series->band) {
        bool started = false;
        buffer_puts(out, "<path d=\"");
        chart_put_track(canvas, series, CHART_HIGHS, &started);
        chart_put_track(canvas, series, CHART_LOWS_BACKWARDS, &started);
        buffer_printf(out, "\" fill=\"%s\" fill-opacity=\"0.18\"/>\n", color);
    }
    if (series->line != CHART_NO_LINE) {
        bool started = false;
        bool crowded = canvas->chart->series_count > 3 * canvas->name_count;
        buffer_puts(out, "<path d=\"");
        chart_put_track(canvas, series, CHART_VALUES, &started);
        buffer_printf(out, "\" fill=\"none\" stroke=\"%s\" stroke-linejoin=\"round\" %s/>\n", color,
                      crowded ? "stroke-opacity=\"0.55\"" : "stroke-width=\"1.8\"");
    }
    chart_put_dots(canvas, series, color);
}

// Writes the legend, in as many rows as it needs, and returns the height of the picture.
static int chart_put_legend(const ChartCanvas *canvas, Buffer *out) {
    if (canvas->name_count == 0 || (canvas->name_count == 1 && !*canvas->names[0]))
        return CHART_LEGEND_TOP - 8;
    double x = CHART_LEFT;
    int y = CHART_LEGEND_TOP;
    for (size_t i = 0; i < canvas->name_count; i++) {
        double width = 44 + CHART_GLYPH * (double)strlen(canvas->names[i]);
        if (x > CHART_LEFT && x + width > CHART_WIDTH) {
            x = CHART_LEFT;
            y += CHART_LEGEND_ROW;
        }
        buffer_printf(out, "<path d=\"M%.1f %dh20\" stroke=\"%s\" stroke-width=\"3\"/>", x, y - 4,
                      chart_color(i));
        chart_put_text(out, x + 26, y, "",
                       chart_shorten(canvas->names[i], (char[CHART_LONGEST_LABEL + 1]){0}));
        x += width;
    }
    return y + 14;
}

void chart_write_svg(const Chart *chart, Buffer *out) {
    ChartCanvas canvas = {
        .chart = chart,
        .x = {.first_pixel = CHART_LEFT, .last_pixel = CHART_RIGHT},
        .y = {.first_pixel = CHART_BOTTOM, .last_pixel = CHART_TOP},
        .names = checked_array(chart->series_count + 1, sizeof(const char *)),
        .out = out,
    };
    chart_measure(&canvas);
    Buffer legend = {0};
    int height = chart_put_legend(&canvas, &legend);
    buffer_printf(out,
                  "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
                  "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"%d\" height=\"%d\" "
                  "viewBox=\"0 0 %d %d\" font-family=\"Helvetica, Arial, sans-serif\" "
                  "font-size=\"12\" fill=\"#222\">\n"
                  "<rect width=\"100%%\" height=\"100%%\" fill=\"white\"/>\n",
                  CHART_WIDTH, height, CHART_WIDTH, height);
    chart_put_axes(&canvas);
    for (size_t i = 0; i < chart->series_count; i++)
        chart_put_series(&canvas, &chart->series[i]);
    buffer_printf(out, "%s</svg>\n", buffer_text(&legend));
    buffer_free(&legend);
    free(canvas.names);
}

static void chart_put_rows(Buffer *out, const ChartSeries *series, bool names, bool runs,
                           bool bands) {
    for (size_t i = 0; i < series->count; i++) {
        const ChartPoint *point = &series->points[i];
        if (names) {
            escape_csv(out, chart_series_name(series));
            buffer_puts(out, ",");
        }
        if (runs)
            buffer_printf(out, "%u,", series->run);
        buffer_printf(out, "%.15g,%.15g", point->x, point->y);
        if (series->band)
            buffer_printf(out, ",%.15g,%.15g", point->low, point->high);
        buffer_puts(out, bands && !series->band ? ",,\n" : "\n");
    }
}

void chart_write_csv(const Chart *chart, Buffer *out) {
    bool names = chart->series_count > 1, runs = false, bands = false;
    for (size_t i = 0; i < chart->series_count; i++) {
        runs = runs || chart->series[i].run > 0;
        bands = bands || chart->series[i].band;
    }
    buffer_printf(out, "%s%s", names ? "series," : "", runs ? "run," : "");
    escape_csv(out, chart->x.label ? chart->x.label : "x");
    buffer_puts(out, ",");
    escape_csv(out, chart->y.label ? chart->y.label : "y");
    buffer_puts(out, bands ? ",low,high\n" : "\n");
    for (size_t i = 0; i < chart->series_count; i++)
        chart_put_rows(out, &chart->series[i], names, runs, bands);
}

void chart_write(const Chart *chart, const char *path, Buffer *out) {
    if (path_has_extension(path, ".csv"))
        chart_write_csv(chart, out);
    else
        chart_write_svg(chart, out);
}
