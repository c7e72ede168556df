#include "support/base/json.h"

#include "support/base/escape.h"

#include <assert.h>
#include <inttypes.h>
#include <math.h>

static void json_put_space(JsonWriter *json, const char *within_line) {
    if (json->breaks_line)
        buffer_printf(json->out, "\n%*s", json->indent, "");
    else
        buffer_puts(json->out, within_line);
    json->breaks_line = false;
}

static Buffer *json_begin_value(JsonWriter *json, const char *key) {
    assert((key != NULL) == (json->in_object & 1));
    buffer_puts(json->out, json->follows_value ? "," : "");
    json_put_space(json, json->follows_value ? " " : "");
    if (key) {
        escape_json(json->out, key);
        buffer_puts(json->out, ": ");
    }
    json->follows_value = true;
    return json->out;
}

static void json_open(JsonWriter *json, const char *key, bool is_object) {
    assert(json->depth < 64);
    buffer_putc(json_begin_value(json, key), is_object ? '{' : '[');
    json->follows_value = false;
    json->in_object = json->in_object << 1 | is_object;
    json->depth++;
}

void json_open_object(JsonWriter *json, const char *key) {
    json_open(json, key, true);
}

void json_open_array(JsonWriter *json, const char *key) {
    json_open(json, key, false);
}

void json_close(JsonWriter *json) {
    assert(json->depth > 0);
    json_put_space(json, "");
    buffer_putc(json->out, json->in_object & 1 ? '}' : ']');
    json->follows_value = true;
    json->in_object >>= 1;
    if (--json->depth == 0)
        buffer_putc(json->out, '\n');
}

void json_break(JsonWriter *json, int indent) {
    json->breaks_line = true;
    json->indent = indent;
}

void json_string(JsonWriter *json, const char *key, const char *text) {
    if (text)
        escape_json(json_begin_value(json, key), text);
    else
        buffer_puts(json_begin_value(json, key), "null");
}

void json_optional_string(JsonWriter *json, const char *key, const char *text) {
    if (text)
        json_string(json, key, text);
}

void json_integer(JsonWriter *json, const char *key, int64_t number) {
    buffer_printf(json_begin_value(json, key), "%" PRId64, number);
}

void json_count(JsonWriter *json, const char *key, uint64_t count) {
    buffer_printf(json_begin_value(json, key), "%" PRIu64, count);
}

void json_real(JsonWriter *json, const char *key, double number) {
    if (isfinite(number))
        buffer_printf(json_begin_value(json, key), "%.15g", number);
    else
        json_string(json, key, NULL);
}

void json_fixed(JsonWriter *json, const char *key, double number, int decimals) {
    assert(isfinite(number));
    buffer_printf(json_begin_value(json, key), "%.*f", decimals, number);
}

void json_bool(JsonWriter *json, const char *key, bool truth) {
    buffer_puts(json_begin_value(json, key), truth ? "true" : "false");
}

void json_verbatim(JsonWriter *json, const char *key, const char *text) {
    buffer_puts(json_begin_value(json, key), text);
}
