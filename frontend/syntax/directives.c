#include "frontend/syntax/directives.h"

#include "frontend/syntax/parser.h"

#include <ctype.h>
#include <string.h>

// Returns what follows the word and one blank, or NULL if the line begins otherwise.
static const char *after_word(const char *line, const char *word) {
    size_t length = strlen(word);
    if (strncmp(line, word, length) != 0 || (line[length] && !isspace((unsigned char)line[length])))
        return NULL;
    return line + length + (line[length] == ' ' || line[length] == '\t');
}

// Removes the lines that begin with the word, and returns the rest of them, or NULL.
static const char *take_lines(Arena *arena, const char **comment, const char *word) {
    if (!*comment || !strstr(*comment, word))
        return NULL;
    Buffer parts[2] = {{0}}; // what stays, and what is taken
    for (const char *line = *comment; line;) {
        const char *end = line + strcspn(line, "\n"), *rest = after_word(line, word);
        const char *begin = rest ? rest : line;
        buffer_printf(&parts[rest != NULL], "%.*s\n", (int)(end - begin), begin);
        line = *end ? end + 1 : NULL;
    }
    const char *texts[2];
    for (size_t i = 0; i < COUNT_OF(parts); i++) {
        texts[i] = parts[i].length ? arena_string(arena, parts[i].data, parts[i].length - 1) : NULL;
        buffer_free(&parts[i]);
    }
    *comment = texts[0];
    return texts[1];
}

static const char *take(Arena *arena, Comments *comments, const char *word) {
    const char *before = take_lines(arena, &comments->before, word);
    return comment_join(arena, before, take_lines(arena, &comments->after, word));
}

// Each line is a key and, after a blank, its value.
static void add_options(Arena *arena, const char *lines, Span span, SettingList *options) {
    for (const char *line = lines; line && *(line += strspn(line, " \t\n"));) {
        size_t key_length = strcspn(line, " \t\n");
        const char *value = line + key_length + strspn(line + key_length, " \t");
        size_t length = strcspn(value, "\n"), trimmed = length;
        while (trimmed > 0 && isspace((unsigned char)value[trimmed - 1]))
            trimmed--;
        VEC_PUSH(arena, *options,
                 (Setting){arena_string(arena, line, key_length),
                           arena_string(arena, value, trimmed), span});
        line = value + length;
    }
}

static bool take_test_block(Parser *parser, const char *comment, Span span) {
    static const char *const words[] = {
        "TEST_PREFIX", "TEST_POSTFIX",      "TEST_FILENAME",      "TEST_FILEEXT",
        "TEST_DELAY",  "TEST_FORBID_DELAY", "TEST_FORBID_OUTPUT",
    };
    const char *first = comment + 1 + strspn(comment + 1, "* \t\n");
    for (size_t i = 0; i < COUNT_OF(words); i++) {
        size_t length = strlen(words[i]);
        if (strncmp(first, words[i], length) != 0 || isalnum((unsigned char)first[length]) ||
            first[length] == '_')
            continue;
        const char *code = arena_string(parser->arena, first + length, strlen(first + length) - 2);
        VEC_PUSH(parser->arena, parser->syntax->test_blocks, (Setting){words[i], code, span});
        return true;
    }
    return false;
}

static bool take_model_option(Parser *parser, const char *comment, Span span) {
    const char *rest = after_word(comment + 2 + strspn(comment + 2, " \t"), DIRECTIVE_MODEL_OPTION);
    add_options(parser->arena, rest, span, &parser->syntax->options);
    return rest != NULL;
}

void directives_take_model_wide(Parser *parser) {
    size_t kept = 0;
    FOR_EACH (SourceComment, comment, parser->comments) {
        const char *text =
            arena_string(&parser->scratch, parser->fragment->text + comment.extent.begin,
                         comment.extent.end - comment.extent.begin);
        Span span = extent_span(parser, comment.extent);
        if (!(text[1] == '*' ? take_test_block : take_model_option)(parser, text, span))
            parser->comments.items[kept++] = comment;
    }
    parser->comments.count = kept;
}

static NodeNotes notes_of(const AstNode *node) {
    return node->notes ? *node->notes : (NodeNotes){0};
}

void directives_take_for_location(Arena *arena, const AstNode *node, Comments *comments,
                                  Location *location) {
    NodeNotes notes = notes_of(node);
    location->test_enter =
        comment_join(arena, notes.test_enter, take(arena, comments, DIRECTIVE_TEST_ENTER));
    location->test_exit =
        comment_join(arena, notes.test_exit, take(arena, comments, DIRECTIVE_TEST_EXIT));
}

const char *directives_take_test_code(Arena *arena, const AstNode *node, Comments *comments) {
    return comment_join(arena, notes_of(node).test_code,
                        take(arena, comments, DIRECTIVE_TEST_CODE));
}

SettingList directives_take_options(Arena *arena, const AstNode *node, Comments *comments) {
    SettingList options = notes_of(node).options;
    add_options(arena, take(arena, comments, DIRECTIVE_OPTION), node->span, &options);
    return options;
}
