// Parsing, from text to a syntax tree. The scanner is made by flex, and the LALR(1) parser by
// bison.
#ifndef DTAC_FRONTEND_SYNTAX_PARSE_H
#define DTAC_FRONTEND_SYNTAX_PARSE_H

#include "frontend/syntax/ast.h"
#include "support/source.h"

// The notation decides which words are keywords. Those of one notation are plain names in the
// others.
typedef enum Notation { NOTATION_DTA, NOTATION_XTA, NOTATION_XML } Notation;

// The start symbols of the grammar, each with the list that it gives.
typedef enum Phrase {
    PHRASE_FILE,        // [declaration]
    PHRASE_PARAMETERS,  // [parameter]
    PHRASE_EXPRESSIONS, // [expression]
    PHRASE_SELECT,      // [binding]
    PHRASE_SYNC,        // [sync]
    PHRASE_RATE,        // [rate]
    PHRASE_INITIALIZER, // [initialiser]
    PHRASE_QUERY,       // [query]
} Phrase;

// What the parses of one model share. Set `context` and `tolerant`, and zero the rest.
typedef struct Syntax {
    Context *context;
    // A tolerant parse closes the braces that are left open, and gives up only at a limit. It
    // causes follow-on errors, so it is run in a trial.
    bool tolerant;
    size_t token_count;
    // These names occur in text that error recovery skipped. That text may have declared them, so
    // they are not reported as undeclared.
    Map skipped_names;
    bool damaged;      // some text was skipped
    bool abandoned;    // a parse was given up, and the tree is not worth analysing
    bool is_version_3; // the file being read has a declaration that only UPPAAL 3 wrote
    SettingList options, test_blocks; // those for the whole model, from the files read so far
} Syntax;

// Always returns a NODE_LIST, which is empty for text without tokens and has FLAG_DAMAGED if an
// error was reported. Comments that belong to no item become the list's, or in a file NODE_COMMENT
// items.
AstNode *syntax_parse(Syntax *syntax, const Fragment *fragment, Notation notation, Phrase phrase);

Fragment fragment_of_source(const Source *source);

#endif
