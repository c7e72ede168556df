// Readers that turn UPPAAL's files into the syntax tree that a .dta file would give.
#ifndef DTAC_FRONTEND_UPPAAL_UPPAAL_H
#define DTAC_FRONTEND_UPPAAL_UPPAAL_H

#include "frontend/syntax/parse.h"
#include "ir/drawn_file.h"

// Returns a list of declarations, automata and NODE_UNREAD queries.
AstNode *uppaal_read_xml(Syntax *syntax, const Source *source);

// Returns only how the file is drawn, so its declarations and labels need not be correct. It is
// NULL after an error.
const DrawnFile *uppaal_read_drawing(Context *context, const Source *source);

// Returns the formulas of a .q file, one a line, as a list of NODE_UNREAD with the comments before
// them.
AstNode *uppaal_split_queries(Context *context, const Source *source);

// Reads each `EXPECT:` of a comment, which may be NULL. The later items of a list win.
SavedExpectation uppaal_expectation_in_comment(const char *comment);
// Reads the attributes of an <expect>. Either may be NULL.
SavedExpectation uppaal_expectation_in_element(const char *outcome, const char *value);
// Returns the comment without a last line that is an `EXPECT:` as dtac writes it into a .q file.
const char *uppaal_comment_without_own_mark(Arena *arena, const char *comment);
// Removes the line `Name: NAME` from a query's comment, and returns that name, or NULL.
Name uppaal_take_query_name(Context *context, const char **comment);

// Makes the edges out of each branch point the branches of the edges into it.
void uppaal_fold_branchpoints(Context *context, AstNode *automaton);

#endif
