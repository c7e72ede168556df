#include "driver/lsp/message.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

static const char LENGTH_FIELD[] = "Content-Length:";
enum { FIELD_BYTES = sizeof LENGTH_FIELD - 1 };

void lsp_reader_add(LspReader *reader, const char *bytes, size_t length) {
    Buffer *input = &reader->input;
    if (reader->used) {
        memmove(input->data, input->data + reader->used, input->length - reader->used);
        buffer_truncate(input, input->length - reader->used);
        reader->used = 0;
    }
    buffer_append(input, bytes, length);
}

// Returns the length of the header with its empty line, or 0 if the text has no such line.
static size_t header_length(const char *text, size_t length) {
    for (size_t i = 0; i + 1 < length; i++) {
        size_t next = i + 1 + (text[i + 1] == '\r');
        if (text[i] == '\n' && next < length && text[next] == '\n')
            return next + 1;
    }
    return 0;
}

// Returns where the field first stands, or `length`.
static size_t find_length_field(const char *text, size_t length) {
    for (size_t i = 0; i + FIELD_BYTES <= length; i++)
        if (strncasecmp(text + i, LENGTH_FIELD, FIELD_BYTES) == 0)
            return i;
    return length;
}

static bool read_length(const char *value, size_t *length) {
    value += strspn(value, " \t");
    char *end = NULL;
    unsigned long long number = strtoull(value, &end, 10);
    *length = (size_t)number;
    end += strspn(end, " \t\r");
    return isdigit((unsigned char)*value) && *end == '\n' && number <= LSP_MOST_MESSAGE_BYTES;
}

// If the header is malformed, this skips at least one byte.
static LspFrame read_frame(LspReader *reader, const char **body, size_t *length) {
    reader->used += strspn(buffer_text(&reader->input) + reader->used, "\r\n");
    const char *text = buffer_text(&reader->input) + reader->used;
    size_t available = reader->input.length - reader->used;
    size_t seen = available < LSP_MOST_HEADER_BYTES ? available : LSP_MOST_HEADER_BYTES;
    size_t header = header_length(text, seen);
    if (!header && seen < LSP_MOST_HEADER_BYTES)
        return LSP_FRAME_INCOMPLETE;
    size_t field = find_length_field(text, header ? header : seen);
    if (!header) {
        reader->used += field == seen ? seen - FIELD_BYTES : field + (field == 0);
        return LSP_FRAME_MALFORMED;
    }
    bool starts_line = field == 0 || text[field - 1] == '\n';
    if (field == header || !starts_line || !read_length(text + field + FIELD_BYTES, length)) {
        reader->used += starts_line ? header : field;
        return LSP_FRAME_MALFORMED;
    }
    if (available - header < *length)
        return LSP_FRAME_INCOMPLETE;
    *body = text + header;
    reader->used += header + *length;
    return LSP_FRAME_WHOLE;
}

LspFrame lsp_reader_next(LspReader *reader, const char **body, size_t *length) {
    LspFrame frame = read_frame(reader, body, length);
    while (frame == LSP_FRAME_MALFORMED && reader->is_lost)
        frame = read_frame(reader, body, length);
    if (frame != LSP_FRAME_INCOMPLETE)
        reader->is_lost = frame == LSP_FRAME_MALFORMED;
    return frame;
}

static void put_message(Buffer *out, const char *id, const char *method, const char *key,
                        const char *value) {
    Buffer body = {0};
    JsonWriter json = {.out = &body};
    json_open_object(&json, NULL);
    json_string(&json, "jsonrpc", "2.0");
    if (id)
        json_verbatim(&json, "id", id);
    json_optional_string(&json, "method", method);
    if (value)
        json_verbatim(&json, key, value);
    json_close(&json);
    buffer_printf(out, "%s %zu\r\n\r\n", LENGTH_FIELD, body.length);
    buffer_append(out, body.data, body.length);
    buffer_free(&body);
}

void lsp_put_result(Buffer *out, const char *id, const char *result) {
    put_message(out, id, NULL, "result", result);
}

void lsp_put_error(Buffer *out, const char *id, LspError code, const char *message) {
    Buffer error = {0};
    JsonWriter json = {.out = &error};
    json_open_object(&json, NULL);
    json_integer(&json, "code", code);
    json_string(&json, "message", message);
    json_close(&json);
    put_message(out, id, NULL, "error", buffer_text(&error));
    buffer_free(&error);
}

void lsp_put_call(Buffer *out, const char *id, const char *method, const char *parameters) {
    put_message(out, id, method, "params", parameters);
}
