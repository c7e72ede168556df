// Just enough JSON to read what `dtac check --json` writes. Escapes are left as they are.
#ifndef DTAC_TESTS_DIFFERENTIAL_JSON_H
#define DTAC_TESTS_DIFFERENTIAL_JSON_H

#include "support/context.h"
#include "tests/common/testing.h"

typedef struct Json {
    const char *key;  // in an object; else ""
    const char *text; // of a string, number, true, false or null; else ""
    VEC(const struct Json *) parts;
} Json;

const Json *json_read(Arena *arena, const char *text);
// The list `queries` in what the last command printed. It is empty if there is none.
const Json *json_answers(Arena *arena, const Scratch *scratch);
// An empty value if there is no such member.
const Json *json_member(const Json *object, const char *key);
bool json_is(const Json *object, const char *key, const char *text);

#endif
