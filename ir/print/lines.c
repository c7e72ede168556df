// Lines, indentation and comments.
#include "ir/print/print.h"

#include <string.h>

enum { INDENT_WIDTH = 2, DEEPEST_INDENT = 40 };

void print_text(Printer *printer, const char *text) {
    buffer_puts(printer->out, text);
}

void print_indent(Printer *printer) {
    int levels = printer->indent < DEEPEST_INDENT ? printer->indent : DEEPEST_INDENT;
    buffer_printf(printer->out, "%*s", levels * INDENT_WIDTH, "");
}

static void print_comment_line(Printer *printer, const char *line, size_t length) {
    while (length > 0 && strchr(" \t\r", line[length - 1]))
        length--;
    print_text(printer, length > 0 ? "// " : "//");
    for (size_t position = 0; position < length; position++) {
        bool is_control = (unsigned char)line[position] < ' ' && line[position] != '\t';
        buffer_append(printer->out, is_control ? " " : &line[position], 1);
    }
    print_text(printer, "\n");
}

void print_comment(Printer *printer, const char *text) {
    while (text) {
        size_t length = strcspn(text, "\n");
        print_indent(printer);
        print_comment_line(printer, text, length);
        text = text[length] ? text + length + 1 : NULL;
    }
}

void print_directive(Printer *printer, const char *word, const char *text) {
    while (text && printer->dialect == DIALECT_DTA) {
        size_t length = strcspn(text, "\n");
        print_comment(printer,
                      arena_format(printer->model->arena, "%s %.*s", word, (int)length, text));
        text = text[length] ? text + length + 1 : NULL;
    }
}

static bool fits_on_the_line(const char *comment) {
    return comment && !strchr(comment, '\n');
}

void print_open_line(Printer *printer, Comments comments) {
    print_comment(printer, comments.before);
    if (!fits_on_the_line(comments.after))
        print_comment(printer, comments.after);
    print_indent(printer);
}

void print_close_line(Printer *printer, Comments comments) {
    if (fits_on_the_line(comments.after)) {
        print_text(printer, " ");
        print_comment_line(printer, comments.after, strlen(comments.after));
    } else {
        print_text(printer, "\n");
    }
}

void print_gap(Printer *printer) {
    const Buffer *out = printer->out;
    if (out->length < 2)
        return;
    const char *end = out->data + out->length - 2;
    if (strcmp(end, "\n\n") != 0 && strcmp(end, "{\n") != 0)
        print_text(printer, "\n");
}

// The length of the text up to the next place where a line may end, or of all of it.
static size_t unbreakable_length(const char *text) {
    int depth = 0;
    bool quoted = false;
    size_t length = 0;
    for (; text[length]; length++) {
        char character = text[length];
        quoted ^= character == '"' || character == '`';
        depth += (character == '(' || character == '[') - (character == ')' || character == ']');
        if (quoted || character != ' ' || length < 2)
            continue;
        const char *before = text + length - 2;
        if ((before[1] == ',' && depth <= 0) || strncmp(before, "&&", 2) == 0 ||
            strncmp(before, "||", 2) == 0)
            break;
    }
    return length;
}

const char *expr_text_wrapped(Arena *arena, const char *text, size_t width) {
    char *wrapped = arena_string(arena, text, strlen(text));
    char *line = wrapped;
    for (char *space = line + unbreakable_length(line); *space;) {
        char *next = space + 1 + unbreakable_length(space + 1);
        if ((size_t)(next - line) > width) {
            *space = '\n';
            line = space + 1;
        }
        space = next;
    }
    return wrapped;
}
