// Quotes a line of the user's text with a caret under it, as GCC and Clang do.
#ifndef DTAC_SUPPORT_BASE_EXCERPT_H
#define DTAC_SUPPORT_BASE_EXCERPT_H

#include "support/base/buffer.h"

#include <stdbool.h>
#include <stdint.h>

typedef struct Excerpt {
    const char *text; // the whole line
    size_t length;
    uint32_t line, column; // from 1; the column counts characters
    size_t marked_end;     // the characters from the caret up to this byte are underlined
    bool shortens;         // of a long line, only the part around the caret is shown
    bool color;
} Excerpt;

// Appends the numbered line and the line of marks.
void excerpt_put(Buffer *out, const Excerpt *excerpt);
// Appends the text with `?` for each control character, since those must not reach the terminal.
void excerpt_put_printable(Buffer *out, const char *text);

#endif
