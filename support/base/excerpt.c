#include "support/base/excerpt.h"

#include "support/base/utf8.h"

#include <string.h>

// Of a long line, this many characters are shown on each side of the caret.
enum { EXCERPT_BEFORE = 80, EXCERPT_AFTER = 100 };

// Returns the number of bytes that it consumed.
static size_t put_printable_character(Buffer *out, const char *text, size_t available) {
    uint32_t character = 0;
    size_t length = utf8_decode(text, available, &character);
    bool control = character < ' ' || (character >= 0x7F && character < 0xA0);
    if (length == 0 || (control && character != '\t' && character != '\n'))
        buffer_putc(out, '?');
    else
        buffer_append(out, text, length);
    return length ? length : 1;
}

void excerpt_put_printable(Buffer *out, const char *text) {
    for (const char *end = text + strlen(text); text < end;)
        text += put_printable_character(out, text, (size_t)(end - text));
}

void excerpt_put(Buffer *out, const Excerpt *excerpt) {
    Buffer marks = {0};
    const char *text = excerpt->text, *end = text + excerpt->length;
    uint32_t column = 1, caret = excerpt->column;
    buffer_printf(out, "%5u | ", excerpt->line);
    if (excerpt->shortens && caret > EXCERPT_BEFORE + 3) {
        while (column < caret - EXCERPT_BEFORE)
            column += (*++text & 0xC0) != 0x80;
        buffer_puts(out, "...");
        buffer_puts(&marks, "   ");
    }
    for (; text < end && (!excerpt->shortens || column < caret + EXCERPT_AFTER); column++) {
        if (column < caret)
            buffer_putc(&marks, *text == '\t' ? '\t' : ' ');
        else if (column == caret || (size_t)(text - excerpt->text) < excerpt->marked_end)
            buffer_putc(&marks, column == caret ? '^' : '~');
        text += put_printable_character(out, text, (size_t)(end - text));
    }
    if (column <= caret)
        buffer_putc(&marks, '^');
    buffer_printf(out, "%s\n      | %s%s%s\n", text < end ? "..." : "",
                  excerpt->color ? "\033[1;32m" : "", buffer_text(&marks),
                  excerpt->color ? "\033[0m" : "");
    buffer_free(&marks);
}
