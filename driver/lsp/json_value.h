// JSON as Jansson reads it. This hides Jansson's header, two of whose names the project's JSON
// writer has too.
#ifndef DTAC_DRIVER_LSP_JSON_VALUE_H
#define DTAC_DRIVER_LSP_JSON_VALUE_H

#include "support/base/buffer.h"

#include <stdint.h>

typedef struct JsonValue JsonValue;

// Must succeed before any other function is called. On failure `problem` gets a clause.
bool json_value_load_library(Buffer *problem);

// Returns NULL if the text is not JSON, and then `problem` says why. An escaped surrogate that has
// no partner is read as U+FFFD, which is as long in UTF-16.
JsonValue *json_value_parse(const char *text, size_t length, Buffer *problem);
void json_value_free(JsonValue *value);

// In the rest, a value may be NULL for one that is absent, and may be of any type.

// Follows a path of keys, such as "position.line". Returns NULL if it leads nowhere.
const JsonValue *json_value_at(const JsonValue *value, const char *path);
// Returns the item of an array, or NULL past its end.
const JsonValue *json_value_item(const JsonValue *value, size_t position);
// Returns a string that has no NUL in it, or else NULL.
const char *json_value_text(const JsonValue *value);
// Returns any string, or else NULL.
const char *json_value_bytes(const JsonValue *value, size_t *length);
// Returns whether it is an integer.
bool json_value_integer(const JsonValue *value, int64_t *number);
bool json_value_is_true(const JsonValue *value);
bool json_value_is_null(const JsonValue *value);

#endif
