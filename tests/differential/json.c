#include "tests/differential/json.h"

#include <string.h>

static void skip_separators(const char **text) {
    *text += strspn(*text, " \t\n,:");
}

static const char *read_word(Arena *arena, const char **text) {
    const char *first = *text;
    if (*first != '"') {
        *text += strcspn(first, " \t\n,]}");
        return arena_string(arena, first, (size_t)(*text - first));
    }
    const char *end = ++first;
    while (*end && *end != '"')
        end += end[0] == '\\' && end[1] ? 2 : 1;
    *text = end + (*end == '"');
    return arena_string(arena, first, (size_t)(end - first));
}

static const Json *read_value(Arena *arena, const char **text, const char *key) {
    Json *value = ARENA_NEW(arena, Json);
    *value = (Json){.key = key, .text = ""};
    skip_separators(text);
    char opening = **text;
    if (opening != '{' && opening != '[') {
        value->text = read_word(arena, text);
        return value;
    }
    for ((*text)++, skip_separators(text); **text && !strchr("]}", **text); skip_separators(text)) {
        const Json *part = read_value(arena, text, opening == '{' ? read_word(arena, text) : "");
        VEC_PUSH(arena, value->parts, part);
    }
    *text += **text != '\0';
    return value;
}

const Json *json_read(Arena *arena, const char *text) {
    return read_value(arena, &text, "");
}

const Json *json_answers(Arena *arena, const Scratch *scratch) {
    return json_member(json_read(arena, scratch_output(scratch)), "queries");
}

const Json *json_member(const Json *object, const char *key) {
    static const Json absent = {.key = "", .text = ""};
    FOR_EACH (const Json *, part, object->parts)
        if (strcmp(part->key, key) == 0)
            return part;
    return &absent;
}

bool json_is(const Json *object, const char *key, const char *text) {
    return strcmp(json_member(object, key)->text, text) == 0;
}
