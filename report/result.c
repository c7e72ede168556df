#include "report/result.h"

#include <assert.h>
#include <math.h>

static const char *result_vformat(CheckResult *result, const char *format, va_list arguments)
    __attribute__((format(printf, 2, 0)));
static const char *result_vformat(CheckResult *result, const char *format, va_list arguments) {
    Buffer text = {0};
    buffer_vprintf(&text, format, arguments);
    return buffer_finish(&text, &result->arena);
}

const char *result_format(CheckResult *result, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    const char *text = result_vformat(result, format, arguments);
    va_end(arguments);
    return text;
}

void result_free(CheckResult *result) {
    arena_free(&result->arena);
    *result = (CheckResult){0};
}

void result_give_up(CheckResult *result, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    result->reason = result_vformat(result, format, arguments);
    va_end(arguments);
    result->verdict = VERDICT_UNKNOWN;
    result->values.count = 0;
    result->estimate.present = false;
    result->trace = (Trace){0};
}

void result_name_timeless_loop(CheckResult *result) {
    Trace *trace = &result->trace;
    bool timeless = trace->loops;
    for (size_t i = trace->loop; timeless && i < trace->steps.count; i++)
        timeless = trace->steps.items[i].delay.numerator == 0;
    if (timeless)
        trace->ending = "the loop takes no time";
}

static bool limit_equals(ValueLimit limit, double number) {
    return limit.kind == LIMIT_IS_FINITE &&
           fabs(rational_to_double(limit.value) - number) <= 1e-13 * fabs(number);
}

static bool value_equals(const ResultValue *value, double number) {
    if (value->kind != VALUE_BOUNDS)
        return limit_equals(value->limit, number);
    return value->spans.count == 1 && limit_equals(value->spans.items[0].low, number) &&
           limit_equals(value->spans.items[0].high, number);
}

static bool expects_upper_bound(Expected expected) {
    return expected == EXPECTED_BELOW || expected == EXPECTED_AT_MOST;
}

// Compares `value`, moved by an infinitesimal in the direction of `nudge`, with the bound.
static bool number_keeps_bound(const CheckResult *result, double value, int nudge) {
    double bound = result->expected_number;
    int order = fabs(value - bound) <= 1e-13 * fabs(bound) ? nudge : value < bound ? -1 : 1;
    if (order == 0)
        return result->expected == EXPECTED_AT_MOST || result->expected == EXPECTED_AT_LEAST;
    return (order < 0) == expects_upper_bound(result->expected);
}

// `side` is 1 for a supremum and -1 for an infimum. That a supremum is not reached matters only to
// an upper bound, and likewise for an infimum. Without a state there is no value to keep a bound.
static bool limit_keeps_bound(const CheckResult *result, ValueLimit limit, int side) {
    bool faces_bound = (side > 0) == expects_upper_bound(result->expected);
    if (limit.kind != LIMIT_IS_FINITE)
        return limit.kind == LIMIT_IS_INFINITE && !faces_bound;
    return number_keeps_bound(result, rational_to_double(limit.value),
                              limit.strict && faces_bound ? -side : 0);
}

static bool value_is_expected(const CheckResult *result, const ResultValue *value) {
    if (result->expected == EXPECTED_NUMBER)
        return value_equals(value, result->expected_number);
    if (value->kind != VALUE_BOUNDS)
        return limit_keeps_bound(result, value->limit, value->kind == VALUE_SUP ? 1 : -1);
    if (value->spans.count == 0)
        return false;
    return expects_upper_bound(result->expected)
               ? limit_keeps_bound(result, value->spans.items[value->spans.count - 1].high, 1)
               : limit_keeps_bound(result, value->spans.items[0].low, -1);
}

static bool values_are_expected(const CheckResult *result, const ResultValueList *values) {
    for (size_t i = 0; i < values->count; i++)
        if (!value_is_expected(result, &values->items[i]))
            return false;
    return values->count > 0;
}

// An estimate keeps a bound only if its whole interval does.
static bool estimate_is_expected(const CheckResult *result) {
    const ResultEstimate *estimate = &result->estimate;
    if (result->expected == EXPECTED_NUMBER)
        return estimate->low <= result->expected_number &&
               result->expected_number <= estimate->high;
    return number_keeps_bound(result, estimate->low, 0) &&
           number_keeps_bound(result, estimate->high, 0);
}

static bool gives_expected_number(const CheckResult *result) {
    if (result->estimate.present)
        return estimate_is_expected(result);
    FOR_EACH (ResultConfiguration, configuration, result->configurations)
        if (!values_are_expected(result, &configuration.values))
            return false;
    return values_are_expected(result, &result->values);
}

const char *expected_relation_text(Expected expected) {
    assert(expected >= EXPECTED_NUMBER && expected <= EXPECTED_ABOVE);
    static const char *const relations[] = {"", "< ", "<= ", ">= ", "> "};
    return relations[expected - EXPECTED_NUMBER];
}

bool result_ok(const CheckResult *result) {
    if (result->expected == EXPECTED_FAULT)
        return result->verdict == VERDICT_ERROR;
    switch (result->verdict) {
    case VERDICT_SATISFIED:
        if (result->expected >= EXPECTED_NUMBER)
            return gives_expected_number(result);
        return result->expected == EXPECTED_NOTHING || result->expected == EXPECTED_TRUE;
    case VERDICT_VIOLATED:
        return result->expected == EXPECTED_FALSE;
    case VERDICT_VALUE:
        return result->expected >= EXPECTED_NUMBER ? gives_expected_number(result)
                                                   : result->expected != EXPECTED_FALSE;
    default:
        return false;
    }
}

const char *verdict_word(Verdict verdict) {
    assert(verdict <= VERDICT_ERROR);
    static const char *const words[] = {"unknown", "satisfied", "violated", "value", "error"};
    return words[verdict];
}
