// The spellings of what a query is expected to give, and of its name.
#include "frontend/uppaal/uppaal.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

static const char MARK[] = "EXPECT:";

static bool is_among(const char *word, size_t length, const char *list) {
    for (; *list; list += strcspn(list, " ") + 1)
        if (strcspn(list, " ") == length && strncasecmp(list, word, length) == 0)
            return true;
    return false;
}

static size_t word_length(const char *text) {
    size_t length = 0;
    while (isalnum((unsigned char)text[length]) || text[length] == '_')
        length++;
    return length;
}

// A "maybe" is what UPPAAL says of an approximation. It counts as the verdict that it suggests.
static void read_verdict(const char *text, SavedExpectation *expected) {
    size_t length = word_length(text);
    if (is_among(text, length, "t true sat satisfied success mt msat maybe_true maybe_satisfied "))
        *expected = (SavedExpectation){EXPECT_TRUE, expected->has_number, false, expected->number};
    else if (is_among(text, length,
                      "f false unsat unsatisfied failure mf munsat maybe_false maybe_unsatisfied "))
        *expected = (SavedExpectation){EXPECT_FALSE, expected->has_number, false, expected->number};
}

// A number with a unit is a time or a size that UPPAAL needed, which says nothing of the answer.
static void read_number(const char *text, bool stands_alone, SavedExpectation *expected) {
    char *end = NULL;
    double number = strtod(text, &end);
    bool ends = stands_alone ? !end[strspn(end, " ")] : word_length(end) == 0;
    if (end > text && ends && isfinite(number) && !isspace((unsigned char)*text)) {
        expected->has_number = true;
        expected->number = number;
    }
}

SavedExpectation uppaal_expectation_in_comment(const char *comment) {
    SavedExpectation expected = {0};
    for (const char *item = comment; item && (item = strstr(item, MARK)) != NULL;) {
        item += strlen(MARK);
        for (bool more = true; more; item += more) {
            if (is_among(item, word_length(item), "e err error "))
                expected = (SavedExpectation){.is_fault = true};
            read_verdict(item, &expected);
            read_number(item, false, &expected);
            item += strcspn(item, ", \t\n");
            more = *item == ',';
        }
    }
    return expected;
}

SavedExpectation uppaal_expectation_in_element(const char *outcome, const char *value) {
    SavedExpectation expected = {0};
    if (value)
        read_number(value + strspn(value, " "), true, &expected);
    if (outcome || value)
        read_verdict(outcome ? outcome : value, &expected);
    return expected;
}

// Returns the comment without one of its lines, or NULL if nothing is left.
static const char *without_line(Arena *arena, const char *comment, const char *line) {
    const char *next = strchr(line, '\n');
    if (!next)
        return line > comment ? arena_string(arena, comment, (size_t)(line - comment) - 1) : NULL;
    return arena_format(arena, "%.*s%s", (int)(line - comment), comment, next + 1);
}

static const char *next_line(const char *line) {
    line = strchr(line, '\n');
    return line ? line + 1 : NULL;
}

const char *uppaal_comment_without_own_mark(Arena *arena, const char *comment) {
    for (const char *line = comment; line; line = next_line(line)) {
        const char *rest = line + strcspn(line, " \n");
        if (strncmp(line, MARK, strlen(MARK)) == 0 && *rest == ' ' &&
            strcmp(rest + 1, COMMENT_ABOUT_PREVIOUS) == 0)
            return without_line(arena, comment, line);
    }
    return comment;
}

Name uppaal_take_query_name(Context *context, const char **comment) {
    for (const char *line = *comment; line; line = next_line(line)) {
        if (strncmp(line, COMMENT_QUERY_NAME, strlen(COMMENT_QUERY_NAME)) != 0)
            continue;
        const char *name = line + strlen(COMMENT_QUERY_NAME);
        size_t length = strcspn(name, "\n"), valid = 0;
        while (valid < length &&
               (isalnum((unsigned char)name[valid]) || strchr("_$#", name[valid])))
            valid++;
        if (valid < length || !(isalpha((unsigned char)*name) || *name == '_'))
            return NULL;
        *comment = without_line(&context->arena, *comment, line);
        return name_intern(context, name, length);
    }
    return NULL;
}
