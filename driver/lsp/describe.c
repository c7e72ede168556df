// A definition in words, and the hover that shows them.
#include "driver/lsp/request.h"
#include "ir/print/print.h"
#include "support/base/escape.h"

#include <ctype.h>

enum { LONGEST_SIGNATURE = 400 };

LspKindNames lsp_kind_names(const Definition *definition) {
    // The numbers are those of SymbolKind and CompletionItemKind.
    static const LspKindNames constant = {"constant", 14, 21};
    static const LspKindNames names[] = {
        [DEFINITION_UNKNOWN] = {"name", 13, 6},
        [DEFINITION_VARIABLE] = {"variable", 13, 6},
        [DEFINITION_TYPE] = {"type", 26, 25},
        [DEFINITION_FUNCTION] = {"function", 12, 3},
        [DEFINITION_AUTOMATON] = {"automaton", 5, 7},
        [DEFINITION_INSTANCE] = {"process", 19, 7},
        [DEFINITION_CHART] = {"sequence chart", 19, 7},
        [DEFINITION_FIELD] = {"field", 8, 5},
        [DEFINITION_LOCATION] = {"location", 22, 20},
        [DEFINITION_LABEL] = {"edge", 20, 18},
        [DEFINITION_ACTION] = {"action", 24, 23},
        [DEFINITION_RULE] = {"rule", 6, 2},
        [DEFINITION_RULE_VARIABLE] = {"rule variable", 13, 6},
        [DEFINITION_MODE] = {"mode", 22, 20},
        [DEFINITION_EVENT] = {"event", 24, 23},
        [DEFINITION_SCENARIO] = {"scenario", 6, 2},
        [DEFINITION_MODULE] = {"module", 2, 9},
        [DEFINITION_PLACE] = {"place", 22, 20},
        [DEFINITION_TRANSITION] = {"transition", 24, 23},
        [DEFINITION_CONFIGURATION] = {"configuration", 10, 13},
        [DEFINITION_TOOL] = {"tool", 7, 10},
        [DEFINITION_MACHINE] = {"machine", 23, 22},
        [DEFINITION_SETUP] = {"setup", 7, 10},
        [DEFINITION_PART] = {"part", 23, 22},
        [DEFINITION_OPERATION] = {"operation", 6, 2},
        [DEFINITION_QUERY] = {"query", 17, 12},
    };
    LspKindNames found = names[definition->kind];
    if (definition->kind == DEFINITION_AUTOMATON && definition->automaton)
        found.noun = definition->automaton->modes   ? "modes block"
                     : definition->automaton->net   ? "net"
                     : definition->automaton->plant ? "plant"
                                                    : found.noun;
    return definition->variable && definition->variable->is_const ? constant : found;
}

static void put_value(Printer *printer, const Type *type, const int32_t *cells) {
    Buffer *out = printer->out;
    if (type->kind == TYPE_DOUBLE) {
        double real;
        memcpy(&real, cells, sizeof real);
        print_real(printer, real);
    } else if (type->kind == TYPE_BOOL) {
        buffer_puts(out, *cells ? "true" : "false");
    } else if (!type_is_aggregate(type)) {
        buffer_printf(out, "%d", *cells);
    } else {
        buffer_putc(out, '{');
        for (int32_t at = 0, i = 0; at < type->cells && out->length <= LONGEST_SIGNATURE; i++) {
            const Type *part = type->element ? type->element : type->fields.items[i].type;
            buffer_puts(out, i ? ", " : "");
            put_value(printer, part, cells + at);
            at += part->cells;
        }
        buffer_putc(out, '}');
    }
}

static void put_variable(Printer *printer, const Variable *variable) {
    Variable bare = *variable;
    bare.initializer = NULL;
    print_variable(printer, &bare);
    if (variable->value && !type_contains(variable->type, TYPE_STRING)) {
        buffer_puts(printer->out, " = ");
        put_value(printer, variable->type, variable->value);
    } else if (variable->initializer && variable->initializer->type->kind != TYPE_ERROR) {
        buffer_puts(printer->out, " = ");
        print_expr(printer, variable->initializer);
    }
}

// Appends the item as it is written, without its comments and its body.
static void put_item(Buffer *out, const LspLayout *layout, uint32_t name, bool has_body) {
    const Lexeme *tokens = layout->tokens.items;
    uint32_t first = layout->nesting[name].item, last = layout->nesting[first].last;
    for (uint32_t i = first; i <= last && out->length <= LONGEST_SIGNATURE; i++) {
        if ((i == last && tokens[i].mark == ';') || (has_body && i > name && tokens[i].mark == '{'))
            break;
        buffer_puts(out, i > first && tokens[i].begin > tokens[i - 1].end ? " " : "");
        buffer_append(out, layout->text + tokens[i].begin, tokens[i].end - tokens[i].begin);
    }
}

const char *lsp_signature(LspAnalysis *analysis, const Definition *definition) {
    Buffer text = {0};
    Printer printer = {.model = analysis->model, .out = &text};
    LspFile *file = lsp_file_of(analysis, definition->span);
    uint32_t token = file ? lsp_file_token(analysis, file, definition->span) : 0;
    DefinitionKind kind = definition->kind;
    if (definition->variable && !type_contains(definition->variable->type, TYPE_ERROR))
        put_variable(&printer, definition->variable);
    else if (token)
        put_item(&text, file->layout, token, kind != DEFINITION_LABEL && kind != DEFINITION_QUERY);
    else
        buffer_printf(&text, "%s %s", lsp_kind_names(definition).noun, definition->name);
    if (text.length > LONGEST_SIGNATURE) {
        buffer_truncate(&text, LONGEST_SIGNATURE);
        buffer_puts(&text, " ...");
    }
    return buffer_finish(&text, &analysis->context.arena);
}

static size_t line_breaks_between(const LspLayout *layout, uint32_t begin, uint32_t end) {
    size_t count = 0;
    for (uint32_t i = begin; i < end && count < 2; i++)
        count += layout->text[i] == '\n';
    return count;
}

static void put_comment(Buffer *out, const LspLayout *layout, Lexeme comment) {
    const char *at = layout->text + comment.begin, *end = layout->text + comment.end;
    end -= at[1] == '*' && end - at >= 4 && end[-1] == '/' ? 2 : 0;
    for (at += 2; at < end; at++) {
        while (at < end && strchr(" \t*/", *at))
            at++;
        const char *line = at;
        while (at < end && *at != '\n')
            at++;
        buffer_append(out, line, (size_t)(at - line));
        while (out->length && isblank((unsigned char)out->data[out->length - 1]))
            buffer_truncate(out, out->length - 1);
        buffer_puts(out, out->length ? "\n" : "");
    }
}

// Returns the position of the first comment that begins at or after the offset.
static size_t comment_from(const LspLayout *layout, uint32_t offset) {
    size_t low = 0, high = layout->comments.count;
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        if (layout->comments.items[middle].begin < offset)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

// These are the comments directly above the token, but not one that ends the line of earlier text.
static void put_comments_above(Buffer *out, const LspLayout *layout, uint32_t token) {
    const Lexeme *comments = layout->comments.items;
    uint32_t next = layout->tokens.items[token].begin;
    uint32_t earlier = layout->tokens.items[token - 1].end;
    size_t end = comment_from(layout, next), first = end;
    while (first > 0 && comments[first - 1].begin >= earlier &&
           line_breaks_between(layout, comments[first - 1].end, next) < 2 &&
           (!earlier || line_breaks_between(layout, earlier, comments[first - 1].begin) > 0))
        next = comments[--first].begin;
    for (; first < end; first++)
        put_comment(out, layout, comments[first]);
}

const char *lsp_comment(LspAnalysis *analysis, const Definition *definition) {
    LspFile *file = lsp_file_of(analysis, definition->span);
    uint32_t token = file ? lsp_file_token(analysis, file, definition->span) : 0;
    if (!token)
        return NULL;
    const LspLayout *layout = file->layout;
    const Lexeme *tokens = layout->tokens.items;
    uint32_t item = layout->nesting[token].item, last = layout->nesting[item].last;
    bool is_inner = layout->nesting[token].in_parentheses || lsp_token_binds(layout, token);
    Buffer text = {0};
    if (!is_inner)
        put_comments_above(&text, layout, item);
    // A comment at the end of a line is about the last item on it.
    size_t next = comment_from(layout, tokens[token].end);
    if (next < layout->comments.count) {
        Lexeme comment = layout->comments.items[next];
        uint32_t before = lsp_token_before(layout, comment.begin);
        bool ends_own_line = !line_breaks_between(layout, tokens[token].end, comment.begin);
        bool ends_item = before == last && tokens[last].mark == ';' &&
                         !line_breaks_between(layout, tokens[last].end, comment.begin);
        bool is_on_first_line = !line_breaks_between(layout, tokens[item].end, comment.begin);
        if (before <= last &&
            (is_inner ? ends_own_line && !is_on_first_line : ends_own_line || ends_item))
            put_comment(&text, layout, comment);
    }
    while (text.length && text.data[text.length - 1] == '\n')
        buffer_truncate(&text, text.length - 1);
    const char *found = buffer_finish(&text, &analysis->context.arena);
    return *found ? found : NULL;
}

// A comment is plain text, also where it looks like markup.
static void put_as_markdown(Buffer *out, const char *text) {
    for (; *text; text++) {
        if (strchr("\\`*[<#", *text))
            buffer_putc(out, '\\');
        buffer_putc(out, *text);
    }
}

void lsp_hover(LspRequest *request) {
    Span name;
    const Definition *definition = lsp_request_definition(request, &name);
    if (!definition)
        return;
    LspAnalysis *analysis = &request->analysis;
    Buffer text = {0};
    buffer_puts(&text, "```dta\n");
    escape_line(&text, lsp_signature(analysis, definition));
    buffer_printf(&text, "\n```\n%s%s `%s`", definition->span.begin ? "" : "predeclared ",
                  lsp_kind_names(definition).noun, definition->name);
    if (definition->owner)
        buffer_printf(&text, " of `%s`", definition->owner->name);
    const Type *type = definition->variable ? definition->variable->type : definition->type;
    if (type && type->kind == TYPE_INT && type->low && !type->dependent &&
        !(definition->variable && definition->variable->value))
        buffer_printf(&text, ", from %d to %d", type->min, type->max);
    const char *comment = lsp_comment(analysis, definition);
    if (comment) {
        buffer_puts(&text, "\n\n");
        put_as_markdown(&text, comment);
    }
    JsonWriter *json = &request->json;
    json_open_object(json, NULL);
    json_open_object(json, "contents");
    json_string(json, "kind", "markdown");
    json_string(json, "value", buffer_text(&text));
    json_close(json);
    lsp_range_put(json, "range", lsp_file_range(request->file, name));
    json_close(json);
    buffer_free(&text);
}
