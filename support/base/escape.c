#include "support/base/escape.h"

#include "support/base/utf8.h"

#include <string.h>

#define REPLACEMENT_CHARACTER "\xEF\xBF\xBD"

// Appends the escape sequence of a character and returns true, or returns false if it needs none.
typedef bool CharacterEscaper(Buffer *out, uint32_t character);

static void escape_each(Buffer *out, const char *text, CharacterEscaper *escape) {
    for (const char *end = text + strlen(text); text < end;) {
        uint32_t character = 0;
        size_t length = utf8_decode(text, (size_t)(end - text), &character);
        if (length == 0)
            buffer_puts(out, REPLACEMENT_CHARACTER);
        else if (!escape(out, character))
            buffer_append(out, text, length);
        text += length ? length : 1;
    }
}

static bool escape_json_character(Buffer *out, uint32_t character) {
    if (character == '"' || character == '\\')
        buffer_printf(out, "\\%c", (char)character);
    else if (character == '\n')
        buffer_puts(out, "\\n");
    else if (character < ' ')
        buffer_printf(out, "\\u%04x", character);
    else
        return false;
    return true;
}

void escape_json(Buffer *out, const char *text) {
    buffer_putc(out, '"');
    escape_each(out, text, escape_json_character);
    buffer_putc(out, '"');
}

static bool escape_xml_character(Buffer *out, uint32_t character) {
    bool forbidden = (character < ' ' && character != '\n' && character != '\t') ||
                     character == 0xFFFE || character == 0xFFFF;
    const char *sequence = character == '<'   ? "&lt;"
                           : character == '>' ? "&gt;"
                           : character == '&' ? "&amp;"
                           : character == '"' ? "&quot;"
                           : forbidden        ? REPLACEMENT_CHARACTER
                                              : NULL;
    if (sequence)
        buffer_puts(out, sequence);
    return sequence != NULL;
}

void escape_xml(Buffer *out, const char *text) {
    escape_each(out, text, escape_xml_character);
}

void escape_line(Buffer *out, const char *text) {
    static const char blanks[] = " \t\r\n";
    text += strspn(text, blanks);
    while (*text) {
        size_t gap = strspn(text, blanks);
        if (gap) {
            text += gap;
            buffer_puts(out, *text ? " " : "");
        } else {
            buffer_append(out, (unsigned char)*text < ' ' ? "?" : text, 1);
            text++;
        }
    }
}

void escape_csv(Buffer *out, const char *cell) {
    if (!strpbrk(cell, ",\"\r\n")) {
        buffer_puts(out, cell);
        return;
    }
    buffer_puts(out, "\"");
    for (; *cell; cell++)
        buffer_append(out, *cell == '"' ? "\"\"" : cell, *cell == '"' ? 2 : 1);
    buffer_puts(out, "\"");
}
