// A streaming JSON writer, which places the commas and escapes the strings. The checker must stand
// alone, so it cannot use a library for this.
#ifndef DTAC_SUPPORT_BASE_JSON_H
#define DTAC_SUPPORT_BASE_JSON_H

#include "support/base/buffer.h"

#include <stdint.h>

// Set `out` and zero the rest.
typedef struct JsonWriter {
    Buffer *out;
    bool follows_value; // in the same object or array
    bool breaks_line;
    int indent;
    int depth;
    uint64_t in_object; // a bit for each open object or array, the innermost lowest
} JsonWriter;

// Each of these writes one value. `key` is its name in an object, and NULL anywhere else.
void json_open_object(JsonWriter *json, const char *key);
void json_open_array(JsonWriter *json, const char *key);
void json_string(JsonWriter *json, const char *key, const char *text); // NULL gives null
void json_integer(JsonWriter *json, const char *key, int64_t number);
void json_count(JsonWriter *json, const char *key, uint64_t count);
void json_real(JsonWriter *json, const char *key, double number); // null unless it is finite
void json_fixed(JsonWriter *json, const char *key, double number, int decimals);
void json_bool(JsonWriter *json, const char *key, bool truth);
// The text must be one value in JSON.
void json_verbatim(JsonWriter *json, const char *key, const char *text);
// Writes nothing for NULL.
void json_optional_string(JsonWriter *json, const char *key, const char *text);

// Closes the innermost object or array. After the outermost one it ends the line.
void json_close(JsonWriter *json);
// What is written next starts a line, after so many spaces.
void json_break(JsonWriter *json, int indent);

#endif
