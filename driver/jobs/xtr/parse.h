// The syntax of an .xtr trace, which write.h describes. Line ends do not matter, except in the form
// of UPPAAL 4.0: there a line end closes a move in place of `;`, and transitions count from 1.
#ifndef DTAC_DRIVER_JOBS_XTR_PARSE_H
#define DTAC_DRIVER_JOBS_XTR_PARSE_H

#include "support/source.h"

typedef struct XtrNumber {
    int64_t value; // its size is at most 2^32
    Span span;
} XtrNumber;

typedef struct XtrNumbers {
    VEC(XtrNumber) list;
    Span span; // up to the mark that closes them
} XtrNumbers;

typedef struct XtrState {
    XtrNumbers locations, values;
    VEC(XtrNumbers) bounds; // of three numbers each
    // The step that leads here, which the first state lacks. A move is a process, a transition
    // counted from 0, and the selected values.
    VEC(XtrNumbers) moves;
} XtrState;
typedef VEC(XtrState) XtrStateList;

// Returns the states, which live in the context, or none after an error.
XtrStateList xtr_parse(Context *context, const Source *source);

#endif
