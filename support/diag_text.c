// The text view of diagnostics, in the format of GCC and Clang.
#include "support/diag.h"

#include "support/base/excerpt.h"
#include "support/source.h"

typedef struct DiagLabel {
    const char *word, *color;
} DiagLabel;

static const DiagLabel SEVERITY_LABELS[] = {
    [SEVERITY_ERROR] = {"error", "\033[1;31m"},
    [SEVERITY_WARNING] = {"warning", "\033[1;35m"},
};
static const DiagLabel NOTE_LABEL = {"note", "\033[1;36m"};
static const char BOLD[] = "\033[1m", PLAIN[] = "\033[0m";

static const char *paint(const Context *context, const char *color) {
    return context->color ? color : "";
}

static void put_excerpt(Buffer *out, const Context *context, Span span, Position position) {
    size_t start = position.source->base + (size_t)(position.line_text - position.source->text);
    excerpt_put(out, &(Excerpt){position.line_text, position.line_length, position.line,
                                position.column, span.end > start ? span.end - start : 0,
                                .shortens = true, .color = context->color});
}

static void put_import_chain(Buffer *out, const Context *context, const Diagnostic *diagnostic) {
    const Source *source = source_position(context, diagnostic->span).source;
    const char *lead = "In file imported from";
    // An importer is always registered before the file it imports, so the chain ends.
    for (Span at = diagnostic->imported_at; at.begin && at.begin < source->base;
         at = source->imported_at) {
        Position importer = source_position(context, at);
        source = importer.source;
        buffer_printf(out, "%21s ", lead);
        excerpt_put_printable(out, source->path);
        buffer_printf(out, ":%u:\n", importer.line);
        lead = "from";
    }
}

static void put_message(Buffer *out, const Context *context, const DiagLabel *label, Span span,
                        const char *message) {
    Position position = source_position(context, span);
    buffer_puts(out, paint(context, BOLD));
    if (position.source) {
        excerpt_put_printable(out, position.source->path);
        buffer_printf(out, ":%u:%u: ", position.line, position.column);
    } else {
        buffer_puts(out, label == &NOTE_LABEL ? "      = " : "dtac: ");
    }
    buffer_printf(out, "%s%s:%s ", paint(context, label->color), label->word,
                  paint(context, PLAIN));
    excerpt_put_printable(out, message);
    buffer_putc(out, '\n');
    if (position.source)
        put_excerpt(out, context, span, position);
}

static void put_pending(Buffer *out, const Context *context) {
    FOR_EACH (const Diagnostic *, diagnostic, context->diagnostics) {
        if (diagnostic->code == DIAG_TOO_MANY) {
            buffer_printf(out, "dtac: %s\n", diagnostic->message);
            continue;
        }
        put_import_chain(out, context, diagnostic);
        put_message(out, context, &SEVERITY_LABELS[diagnostic->severity], diagnostic->span,
                    diagnostic->message);
        FOR_EACH (DiagNote, note, diagnostic->notes)
            put_message(out, context, &NOTE_LABEL, note.span, note.message);
    }
}

const char *diag_text(Context *context) {
    Buffer text = {0};
    put_pending(&text, context);
    return buffer_finish(&text, &context->arena);
}

void diag_flush(Context *context, FILE *stream) {
    Buffer text = {0};
    put_pending(&text, context);
    (void)fputs(buffer_text(&text), stream);
    buffer_free(&text);
    context->diagnostics.count = 0;
    context->last_diagnostic = NULL;
}
