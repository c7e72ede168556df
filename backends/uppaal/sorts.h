// The types that UPPAAL's type checker gives to expressions. They are finer than the IR's, and it
// allows fewer combinations of them.
#ifndef DTAC_BACKENDS_UPPAAL_SORTS_H
#define DTAC_BACKENDS_UPPAAL_SORTS_H

#include "ir/model.h"

// From SORT_INT to SORT_CONSTRAINT, each may stand where a later one is wanted.
typedef enum UppaalSort {
    SORT_INT,
    SORT_BOOL,
    SORT_INVARIANT,
    SORT_GUARD,
    SORT_CONSTRAINT,
    SORT_RATES, // an invariant with a rate
    SORT_DOUBLE,
    SORT_CLOCK, // also a clock plus an integer
    SORT_DIFFERENCE,
    SORT_OTHER,
} UppaalSort;

typedef struct UppaalTyping {
    UppaalSort sort;
    bool uses_doubles, uses_hybrid; // in any part, but not inside a called function
    const Expr *refused;            // the first part that has no type, or NULL
    const char *what;               // describes that part, so as to follow "it allows no"
} UppaalTyping;

UppaalTyping uppaal_typing(const Expr *expr);
// Returns what forbids storing or passing the value as that type, in the words of `what`, or NULL.
const char *uppaal_storing_obstacle(const Type *type, const Expr *value);

static inline bool sort_is_integral(UppaalSort sort) {
    return sort <= SORT_BOOL;
}

static inline bool sort_is_invariant(UppaalSort sort) {
    return sort <= SORT_INVARIANT || sort == SORT_RATES;
}

#endif
