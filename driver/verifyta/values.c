#include "driver/verifyta/values.h"

#include "support/base/escape.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

enum { MOST_UNIT_BUCKETS = 1000 };

static void put_limit(Buffer *out, ValueLimit limit, bool is_upper) {
    if (limit.kind != LIMIT_IS_FINITE)
        buffer_puts(out, is_upper == (limit.kind == LIMIT_IS_INFINITE) ? "∞" : "-∞");
    else if (limit.value.denominator == 1)
        buffer_printf(out, "%" PRId64, limit.value.numerator);
    else
        buffer_printf(out, "%g", rational_to_double(limit.value));
}

// Where no state qualifies, an integer is at the far end of its range.
static ValueLimit limit_shown(const Query *query, const CheckResult *result, size_t position) {
    const ResultValue *value = &result->values.items[position];
    if (value->limit.kind != LIMIT_IS_ABSENT || position >= query->values.count)
        return value->limit;
    const Type *type = query->values.items[position]->type;
    if (!type_is_discrete(type))
        return value->limit;
    type = type->dependent ? &type_int32 : type;
    return (ValueLimit){LIMIT_IS_FINITE,
                        .value = rational(value->kind == VALUE_SUP ? type->min : type->max, 1)};
}

static void put_extremes(Buffer *out, const Query *query, const CheckResult *result) {
    bool is_sup = result->values.items[0].kind == VALUE_SUP;
    buffer_puts(out, is_sup ? "sup: " : "inf: ");
    for (size_t i = 0; i < result->values.count; i++) {
        buffer_puts(out, i ? ", " : "");
        put_limit(out, limit_shown(query, result, i), is_sup);
    }
    buffer_puts(out, ":\n");
    FOR_EACH (ResultValue, value, result->values) {
        ValueLimit limit = limit_shown(query, result, value_index);
        escape_line(out, value.expression);
        buffer_printf(out, " %c%s ", is_sup ? '<' : '>',
                      limit.strict || limit.kind != LIMIT_IS_FINITE ? "" : "=");
        put_limit(out, limit, is_sup);
        buffer_putc(out, '\n');
    }
}

static void put_bounds(Buffer *out, const CheckResult *result) {
    buffer_puts(out, "bounds:\n");
    FOR_EACH (ResultValue, value, result->values) {
        escape_line(out, value.expression);
        buffer_puts(out, value.spans.count ? ": " : ": none");
        FOR_EACH (ValueSpan, span, value.spans) {
            buffer_printf(out, "%s%c", span_index ? ", " : "",
                          span.low.strict || span.low.kind != LIMIT_IS_FINITE ? '(' : '[');
            put_limit(out, span.low, false);
            buffer_putc(out, ',');
            put_limit(out, span.high, true);
            buffer_putc(out, span.high.strict || span.high.kind != LIMIT_IS_FINITE ? ')' : ']');
        }
        buffer_putc(out, '\n');
    }
}

// Whole numbers get a bucket each. Others get as many buckets as the root of their count.
static void put_histogram(Buffer *out, const CheckResult *result) {
    double least = INFINITY, most = -INFINITY, mean = 0;
    bool are_whole = true;
    FOR_EACH (double, sample, result->samples) {
        least = fmin(least, sample);
        most = fmax(most, sample);
        mean += (sample - mean) / (double)(sample_index + 1);
        are_whole &= sample == floor(sample);
    }
    double range = most - least;
    if (!isfinite(range))
        return;
    bool by_units = range == 0 || (are_whole && range < MOST_UNIT_BUCKETS);
    double buckets = by_units ? range + 1 : ceil(sqrt((double)result->samples.count));
    double width = by_units ? 1 : range / buckets;
    uint64_t *counts = checked_array((size_t)buckets, sizeof *counts);
    FOR_EACH (double, sample, result->samples)
        counts[(size_t)fmin((sample - least) / width, buckets - 1)]++;
    buffer_printf(out, "Values in [%g,%g] mean=%g steps=%g:", least, most, mean, width);
    for (size_t i = 0; i < (size_t)buckets; i++)
        buffer_printf(out, " %" PRIu64, counts[i]);
    buffer_putc(out, '\n');
    free(counts);
}

static void put_mean(Buffer *out, const Query *query, const ResultEstimate *estimate) {
    double margin = (estimate->high - estimate->low) / 2;
    buffer_printf(out, "(%" PRIu64 " runs) E(%s) = ", estimate->runs,
                  query->kind == QUERY_EXPECTED_MAXIMUM ? "max" : "min");
    // A value that never varies has a margin only for rounding.
    if (estimate->value == 0 && margin == 0)
        buffer_puts(out, "≈ 0\n");
    else
        buffer_printf(out, "%g ± %g (%g%% CI)\n", estimate->value,
                      margin < 1e-11 * fabs(estimate->value) ? 0 : margin,
                      100 * estimate->confidence);
}

static void put_probability(Buffer *out, const Query *query, const ResultEstimate *estimate) {
    buffer_printf(out, "(%.0f/%" PRIu64 " runs) Pr(%s) in [%g,%g] (%g%% CI)\n",
                  estimate->value * (double)estimate->runs, estimate->runs,
                  query->paths[0].always ? "[] ..." : "<> …", estimate->low, estimate->high,
                  100 * estimate->confidence);
}

void values_put(Buffer *out, const Query *query, const CheckResult *result) {
    if (result->values.count && result->values.items[0].kind == VALUE_BOUNDS)
        put_bounds(out, result);
    else if (result->values.count)
        put_extremes(out, query, result);
    if (!result->estimate.present || query->kind == QUERY_SIMULATE)
        return;
    if (query->kind == QUERY_EXPECTED_MAXIMUM || query->kind == QUERY_EXPECTED_MINIMUM)
        put_mean(out, query, &result->estimate);
    else
        put_probability(out, query, &result->estimate);
    if (result->samples.count)
        put_histogram(out, result);
}

// The chart has a series for each expression of the first run, then of the second, and so on.
void values_put_runs(Buffer *out, const Query *query, const Chart *chart) {
    size_t count = query->values.count;
    for (size_t value = 0; value < count && value < chart->series_count; value++) {
        escape_line(out, chart->series[value].name);
        buffer_puts(out, ":\n");
        for (size_t i = value; i < chart->series_count; i += count) {
            const ChartSeries *series = &chart->series[i];
            buffer_printf(out, "[%zu]:", i / count);
            for (size_t point = 0; point < series->count; point++)
                buffer_printf(out, " (%.15g,%.15g)", series->points[point].x,
                              series->points[point].y);
            buffer_putc(out, '\n');
        }
    }
}
