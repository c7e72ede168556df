// The protocol's positions, which count lines from 0 and characters in UTF-16 units, and its URIs.
#ifndef DTAC_DRIVER_LSP_POSITION_H
#define DTAC_DRIVER_LSP_POSITION_H

#include "driver/lsp/json_value.h"
#include "support/base/json.h"

typedef struct LspPosition {
    uint32_t line, character;
} LspPosition;

typedef struct LspRange {
    LspPosition start, end;
} LspRange;

// These return false if the value is no position, or no range.
bool lsp_position_read(const JsonValue *value, LspPosition *position);
bool lsp_range_read(const JsonValue *value, LspRange *range);
void lsp_range_put(JsonWriter *json, const char *key, LspRange range);
bool lsp_position_precedes(LspPosition first, LspPosition second);

// Returns the length of UTF-8 text in UTF-16 units.
uint32_t lsp_count_units(const char *text, size_t length);
// Returns the offset of a position in UTF-8 text whose lines end in \n, \r\n or \r. A position past
// the end of its line, or of the text, means that end.
size_t lsp_offset_of(const char *text, size_t length, LspPosition position);

// Returns the normal path of a `file:` URI, or NULL for any other.
const char *lsp_path_of_uri(Arena *arena, const char *uri);
const char *lsp_uri_of_path(Arena *arena, const char *path);
// Returns one absolute path for all the ways to name a file, which need not exist.
const char *lsp_file_identity(Arena *arena, const char *path);

#endif
