#include "backends/checker/place.h"

#include "support/source.h"

enum { LONGEST_SHOWN_LINE = 400 };

SourcePlace source_place(Context *context, Span span) {
    Position position = source_position(context, span);
    if (!position.source)
        return (SourcePlace){0};
    SourcePlace place = {position.source->path, position.line, position.column, 0, NULL};
    if (position.line_length > LONGEST_SHOWN_LINE)
        return place;
    place.line_text = name_intern(context, position.line_text, position.line_length);
    const char *at = position.source->text + (span.begin - position.source->base);
    for (uint32_t i = 0; i < span.end - span.begin && at[i] && at[i] != '\n'; i++)
        place.width += (at[i] & 0xC0) != 0x80;
    return place;
}
