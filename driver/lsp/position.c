#include "driver/lsp/position.h"

#include "frontend/text.h"

#include <ctype.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

static bool read_count(const JsonValue *value, const char *key, uint32_t *count) {
    int64_t number;
    bool is_count = json_value_integer(json_value_at(value, key), &number) && number >= 0;
    *count = number > INT32_MAX ? INT32_MAX : (uint32_t)number;
    return is_count;
}

bool lsp_position_read(const JsonValue *value, LspPosition *position) {
    return read_count(value, "line", &position->line) &&
           read_count(value, "character", &position->character);
}

bool lsp_range_read(const JsonValue *value, LspRange *range) {
    return lsp_position_read(json_value_at(value, "start"), &range->start) &&
           lsp_position_read(json_value_at(value, "end"), &range->end) &&
           !lsp_position_precedes(range->end, range->start);
}

static void put_position(JsonWriter *json, const char *key, LspPosition position) {
    json_open_object(json, key);
    json_count(json, "line", position.line);
    json_count(json, "character", position.character);
    json_close(json);
}

void lsp_range_put(JsonWriter *json, const char *key, LspRange range) {
    json_open_object(json, key);
    put_position(json, "start", range.start);
    put_position(json, "end", range.end);
    json_close(json);
}

bool lsp_position_precedes(LspPosition first, LspPosition second) {
    return first.line != second.line ? first.line < second.line
                                     : first.character < second.character;
}

// A character's first byte counts for all of it. One of four bytes needs a pair of surrogates.
static uint32_t units_of_byte(char byte) {
    unsigned char value = (unsigned char)byte;
    return (value & 0xC0) == 0x80 ? 0 : value >= 0xF0 ? 2 : 1;
}

uint32_t lsp_count_units(const char *text, size_t length) {
    uint32_t units = 0;
    for (size_t i = 0; i < length; i++)
        units += units_of_byte(text[i]);
    return units;
}

size_t lsp_offset_of(const char *text, size_t length, LspPosition position) {
    size_t at = 0;
    for (uint32_t line = 0; line < position.line && at < length; at++)
        line +=
            text[at] == '\n' || (text[at] == '\r' && (at + 1 == length || text[at + 1] != '\n'));
    for (uint32_t units = 0; at < length && text[at] != '\n' && text[at] != '\r'; at++) {
        units += units_of_byte(text[at]);
        if (units > position.character)
            break;
    }
    return at;
}

const char *lsp_path_of_uri(Arena *arena, const char *uri) {
    static const char *const prefixes[] = {"file://localhost/", "file:///", "file:/"};
    const char *rest = NULL;
    for (size_t i = 0; !rest && i < COUNT_OF(prefixes); i++)
        if (strncasecmp(uri, prefixes[i], strlen(prefixes[i])) == 0)
            rest = uri + strlen(prefixes[i]) - 1;
    if (!rest)
        return NULL;
    Buffer path = {0};
    for (; *rest; rest++) {
        bool is_escape =
            *rest == '%' && isxdigit((unsigned char)rest[1]) && isxdigit((unsigned char)rest[2]);
        long byte = is_escape ? strtol((char[]){rest[1], rest[2], '\0'}, NULL, 16) : 0;
        buffer_putc(&path, (char)(byte ? byte : *rest));
        rest += byte ? 2 : 0;
    }
    return text_normal_path(arena, buffer_finish(&path, arena));
}

static const char *absolute_path(Arena *arena, const char *path) {
    char folder[PATH_MAX];
    if (*path != '/' && getcwd(folder, sizeof folder))
        path = arena_format(arena, "%s/%s", folder, path);
    return text_normal_path(arena, path);
}

const char *lsp_uri_of_path(Arena *arena, const char *path) {
    Buffer uri = {0};
    buffer_puts(&uri, "file://");
    for (path = absolute_path(arena, path); *path; path++) {
        if (isalnum((unsigned char)*path) || strchr("/-._~", *path))
            buffer_putc(&uri, *path);
        else
            buffer_printf(&uri, "%%%02X", (unsigned char)*path);
    }
    return buffer_finish(&uri, arena);
}

const char *lsp_file_identity(Arena *arena, const char *path) {
    char real[PATH_MAX];
    path = absolute_path(arena, path);
    if (realpath(path, real))
        return arena_string(arena, real, strlen(real));
    const char *name = strrchr(path, '/');
    return name && realpath(arena_string(arena, path, (size_t)(name - path)), real)
               ? arena_format(arena, "%s%s", real, name)
               : path;
}
