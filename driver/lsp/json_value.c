#include "driver/lsp/json_value.h"

#include "support/library.h"

#include <ctype.h>
#include <dlfcn.h>
#include <jansson.h>
#include <string.h>

// clang-format off
#define JANSSON_FUNCTIONS(X)                                                                       \
    X(json_loadb) X(json_delete) X(json_object_get) X(json_array_get) X(json_string_value)         \
    X(json_string_length) X(json_integer_value)
// clang-format on

#define X(name) __typeof__(name) *name;
static struct { JANSSON_FUNCTIONS(X) } jansson;
#undef X

bool json_value_load_library(Buffer *problem) {
    void *library = library_open(DTAC_JANSSON_SONAME, DTAC_JANSSON_PATH);
    bool found = library != NULL;
#define X(name) found = found && library_find(library, #name, (void *)&jansson.name);
    JANSSON_FUNCTIONS(X)
#undef X
    if (!found)
        buffer_printf(problem, "Jansson (%s) cannot be loaded: %s", DTAC_JANSSON_SONAME, dlerror());
    return found;
}

// Whether the text starts with `\uD` and one of those digits, and has room for two more.
static bool is_surrogate(const char *text, size_t length, const char *digits) {
    return length >= sizeof "\\ud800" - 1 && text[0] == '\\' && text[1] == 'u' &&
           tolower((unsigned char)text[2]) == 'd' && text[3] && strchr(digits, text[3]);
}

static void replace_lone_surrogates(Buffer *json) {
    static const char high[] = "89abAB", low[] = "cdefCDEF", replacement[] = "\\ufffd";
    const size_t size = sizeof replacement - 1;
    for (size_t at = 0; at < json->length; at += json->data[at] == '\\' ? 2 : 1) {
        char *text = json->data + at;
        size_t left = json->length - at;
        if (is_surrogate(text, left, high) && is_surrogate(text + size, left - size, low))
            at += size;
        else if (is_surrogate(text, left, high) || is_surrogate(text, left, low))
            memcpy(text, replacement, size);
    }
}

JsonValue *json_value_parse(const char *text, size_t length, Buffer *problem) {
    Buffer mended = {0};
    buffer_append(&mended, text, length);
    replace_lone_surrogates(&mended);
    json_error_t error;
    json_t *value =
        jansson.json_loadb(buffer_text(&mended), length, JSON_DECODE_ANY | JSON_ALLOW_NUL, &error);
    if (!value)
        buffer_puts(problem, error.text);
    buffer_free(&mended);
    return (JsonValue *)value;
}

void json_value_free(JsonValue *value) {
    jansson.json_delete((json_t *)value);
}

const JsonValue *json_value_at(const JsonValue *value, const char *path) {
    Buffer key = {0};
    for (size_t length; value && *path; path += length + (path[length] == '.')) {
        length = strcspn(path, ".");
        buffer_truncate(&key, 0);
        buffer_append(&key, path, length);
        value = (JsonValue *)jansson.json_object_get((const json_t *)value, buffer_text(&key));
    }
    buffer_free(&key);
    return value;
}

const JsonValue *json_value_item(const JsonValue *value, size_t position) {
    return (JsonValue *)jansson.json_array_get((const json_t *)value, position);
}

const char *json_value_bytes(const JsonValue *value, size_t *length) {
    *length = jansson.json_string_length((const json_t *)value);
    return jansson.json_string_value((const json_t *)value);
}

const char *json_value_text(const JsonValue *value) {
    size_t length;
    const char *text = json_value_bytes(value, &length);
    return text && strlen(text) == length ? text : NULL;
}

bool json_value_integer(const JsonValue *value, int64_t *number) {
    *number = jansson.json_integer_value((const json_t *)value);
    return json_is_integer((const json_t *)value);
}

bool json_value_is_true(const JsonValue *value) {
    return json_is_true((const json_t *)value);
}

bool json_value_is_null(const JsonValue *value) {
    return json_is_null((const json_t *)value);
}
