#include "driver/verifyta/messages.h"

#include "frontend/uppaal/xml_tree.h"
#include "support/base/escape.h"
#include "support/base/save.h"
#include "support/diag.h"

#include <ctype.h>
#include <string.h>

static bool is_numbered(const XmlElement *element) {
    static const char *const repeated[] = {"template", "location", "branchpoint", "transition",
                                           "label",    "nail",     "query",       "lsc"};
    for (size_t i = 0; i < COUNT_OF(repeated); i++)
        if (xml_is(element, repeated[i]))
            return true;
    return false;
}

// Returns the last child that starts at or before the offset, or NULL, and appends its step.
static const XmlElement *descend(const XmlElement *element, uint32_t offset, Buffer *xpath) {
    size_t count = 0, position = 0;
    while (count < element->children.count && element->children.items[count]->span.begin <= offset)
        count++;
    if (!count)
        return NULL;
    const XmlElement *child = element->children.items[count - 1];
    for (size_t i = 0; i < count; i++)
        position += xml_is(element->children.items[i], child->name);
    buffer_printf(xpath, "/%s", child->name);
    if (is_numbered(child) || position > 1)
        buffer_printf(xpath, "[%zu]", position);
    return child;
}

static uint32_t line_within(const Fragment *text, uint32_t offset) {
    uint32_t line = 1;
    for (uint32_t i = 0; i < text->length; i++)
        line += text->text[i] == '\n' && fragment_span(text, i, i).begin < offset;
    return line;
}

XmlPlace locator_place(Locator *locator, Span span) {
    Position at = source_position(locator->context, span);
    XmlPlace place = {locator->model_path, "", at.source ? at.line : 0};
    if (at.source && at.source->imported_at.end)
        place.file = at.source->path;
    if (!at.source || strcmp(at.source->path, locator->model_path) != 0 ||
        !path_has_extension(locator->model_path, ".xml"))
        return place;
    if (!locator->has_read)
        locator->root = xml_read(&locator->document, &locator->document.arena, at.source);
    locator->has_read = true;
    if (!locator->root)
        return place;
    Buffer xpath = {0};
    buffer_printf(&xpath, "/%s", locator->root->name);
    for (const XmlElement *element = locator->root; element;
         element = descend(element, span.begin, &xpath))
        place.line = line_within(&element->text, span.begin);
    place.xpath = buffer_finish(&xpath, &locator->context->arena);
    return place;
}

XmlPlace locator_place_of_fault(Locator *locator, const SourcePlace *fault) {
    const Source *source = fault->path ? source_of_file(locator->context, fault->path) : NULL;
    if (!source)
        return locator_place(locator, (Span){0});
    const char *at = source->text;
    for (uint32_t line = 1; *at && line < fault->line; at++)
        line += *at == '\n';
    for (uint32_t column = 1; *at && column < fault->column;)
        column += (*++at & 0xC0) != 0x80;
    uint32_t offset = source->base + (uint32_t)(at - source->text);
    return locator_place(locator, (Span){offset, offset + 1});
}

void locator_free(Locator *locator) {
    context_free(&locator->document);
}

// Scripts look for UPPAAL's words for the two commonest errors.
static bool put_in_uppaals_words(Buffer *text, const char *message) {
    char name[256], value[32];
    int end = 0;
    if (sscanf(message, "'%255[^']' is not declared%n", name, &end) == 1 && end && !message[end])
        buffer_printf(text, "Unknown identifier: %s", name);
    else if (sscanf(message, "%31[-0-9] is outside the range %*s of '%255[^']", value, name) == 2)
        buffer_printf(text, "Assignment of value '%s' to variable '%s' is out of range", value,
                      name);
    return text->length > 0;
}

void message_print(XmlPlace place, const char *message) {
    Buffer text = {0};
    if (!put_in_uppaals_words(&text, message))
        escape_line(&text, message);
    if (text.length)
        text.data[0] = (char)toupper((unsigned char)text.data[0]);
    if (!text.length || !strchr(".?", text.data[text.length - 1]))
        buffer_putc(&text, '.');
    (void)fflush(stdout);
    (void)fprintf(stderr, "%s:%s:%u: [error] %s\n", place.file, place.xpath, place.line, text.data);
    buffer_free(&text);
}

void message_print_diagnostics(Locator *locator) {
    Context *context = locator->context;
    diag_sort(context);
    FOR_EACH (const Diagnostic *, diagnostic, context->diagnostics)
        if (diagnostic->severity == SEVERITY_ERROR)
            message_print(locator_place(locator, diagnostic->span), diagnostic->message);
    context->diagnostics.count = 0;
    context->last_diagnostic = NULL;
}
