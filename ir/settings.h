// Named texts that an UPPAAL file keeps beside the model: its options, and the blocks of test code
// that belong to no location or edge.
#ifndef DTAC_IR_SETTINGS_H
#define DTAC_IR_SETTINGS_H

#include "support/source.h"

typedef struct Setting {
    const char *key, *value; // neither is NULL
    Span span;
} Setting;
typedef VEC(Setting) SettingList;

// Returns the last setting with that key, or NULL.
const Setting *settings_find(const SettingList *settings, const char *key);

// The words that begin a line of a comment in which a .dta file carries test code or an option.
#define DIRECTIVE_TEST_CODE "@testcode"
#define DIRECTIVE_TEST_ENTER "@testcode-enter"
#define DIRECTIVE_TEST_EXIT "@testcode-exit"
#define DIRECTIVE_OPTION "@option"
#define DIRECTIVE_MODEL_OPTION "@model-option"

// What a query's comment says in an UPPAAL file: its name, on a line of its own, and that an
// `EXPECT:` belongs to the formula before it.
#define COMMENT_QUERY_NAME "Name: "
#define COMMENT_ABOUT_PREVIOUS "(the formula above)"

#endif
