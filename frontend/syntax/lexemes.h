// The tokens and comments of a text, for an editor, which must find its way in text that does not
// parse.
#ifndef DTAC_FRONTEND_SYNTAX_LEXEMES_H
#define DTAC_FRONTEND_SYNTAX_LEXEMES_H

#include "frontend/syntax/parse.h"

typedef struct Lexeme {
    uint32_t begin, end; // bytes of the source's text
    uint32_t partner;    // for an opening bracket, the position of its closing one; else 0
    char mark;           // the character of a token that has only one and is no word; else 0
    bool is_word;        // it can be a name
} Lexeme;

typedef VEC(Lexeme) LexemeList;

typedef struct Lexemes {
    // The first and the last have no text. Nor has a `;` or `}` that is inserted to close an
    // unfinished item, as in a tolerant parse.
    LexemeList tokens;
    LexemeList comments;
    bool is_clean; // the scanner found no mistake
} Lexemes;

// It reports nothing. The result lives in the context's arena.
Lexemes lexemes_scan(Context *context, const Source *source, Notation notation);

#endif
