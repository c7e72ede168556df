// Comments that carry what the language has no syntax for: UPPAAL's test code and options. A
// reader that does not know them sees plain comments.
#ifndef DTAC_FRONTEND_SYNTAX_DIRECTIVES_H
#define DTAC_FRONTEND_SYNTAX_DIRECTIVES_H

#include "frontend/syntax/ast.h"

struct Parser;

// Moves the model's options and blocks of test code from the parser's comments to its Syntax.
void directives_take_model_wide(struct Parser *parser);

// These remove their directives from the comments, and add what the node's XML labels say.
void directives_take_for_location(Arena *arena, const AstNode *node, Comments *comments,
                                  Location *location);
// Returns the test code of an edge, a branch or a rule, or NULL.
const char *directives_take_test_code(Arena *arena, const AstNode *node, Comments *comments);
SettingList directives_take_options(Arena *arena, const AstNode *node, Comments *comments);

#endif
