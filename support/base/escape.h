// Putting users' text into other formats, so that it stays text. What a format cannot hold, such as
// bytes that are not UTF-8, becomes U+FFFD.
#ifndef DTAC_SUPPORT_BASE_ESCAPE_H
#define DTAC_SUPPORT_BASE_ESCAPE_H

#include "support/base/buffer.h"

// As a quoted JSON string.
void escape_json(Buffer *out, const char *text);
// As XML text, or as the value of an attribute in double quotes.
void escape_xml(Buffer *out, const char *text);
// As a cell of CSV (RFC 4180), which is quoted only where it has to be.
void escape_csv(Buffer *out, const char *cell);
// For a terminal, on one line: each run of white space becomes a space, and any other control
// character a question mark.
void escape_line(Buffer *out, const char *text);

#endif
