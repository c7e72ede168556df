// LU bounds by static guard analysis: the largest constants that each clock can still be compared
// with, from below (L) and from above (U), in each location of each process. The analysis is that
// of Behrmann, Bouyer, Fleury and Larsen ("Static guard analysis in timed automata verification",
// 2003), with the two sides kept apart as in Behrmann, Bouyer, Larsen and Pelánek ("Lower and upper
// bounds in zone-based abstractions of timed automata", 2006).
//
// A process accounts only for its own constraints and for the resets that it surely makes. The
// bound of a clock in a state is the maximum over all processes and the query, so shared clocks
// need no special case.
//
// passes/regions/ceilings.c finds maximal constants too, for the region graph. The two engines are
// tested against each other, so the two analyses must stay separate.
#ifndef DTAC_IR_ANALYSIS_LU_BOUNDS_H
#define DTAC_IR_ANALYSIS_LU_BOUNDS_H

#include "ir/analysis/ignored.h"
#include "ir/analysis/input.h"
#include "ir/analysis/values.h"

enum { LU_NO_BOUND = -1 };

// A variable bound counts as its largest value, and a negative one as 0. The guard of a broadcast
// receiver counts on both sides. So does `x - y ~ c`, for both clocks, as the largest |c| plus the
// largest value that is assigned to either.
typedef struct ClockBounds {
    int32_t clock;
    int32_t own;          // 1 if `clock` counts from the process's `first_clock`, else 0
    int32_t lower, upper; // or LU_NO_BOUND
} ClockBounds;
typedef VEC(ClockBounds) ClockBoundsList;

// `clock - minus` may be compared with any integer from `low` to `high`.
typedef struct Diagonal {
    int32_t clock, minus, low, high;
} Diagonal;
typedef VEC(Diagonal) DiagonalList;

// Bounds that apply while a process is in a location, or always if `process` is -1.
typedef struct LocatedBounds {
    int32_t process, location;
    ClockBounds bounds; // never `own`
} LocatedBounds;

// What one query adds to the bounds and diagonals of the model.
typedef struct QueryBounds {
    VEC(LocatedBounds) bounds;
    DiagonalList diagonals;
} QueryBounds;

typedef struct LuOptions {
    const Ignored *ignored; // may be NULL; a rate of an ignored clock makes no stopwatch
    // By query: it is known that it cannot fault, so only the side on which it bounds the states
    // sought counts. With NULL, every query counts on both sides.
    const bool *faultless_queries;
    bool joins_sides; // makes L equal to U, which gives maximal constants
} LuOptions;

typedef struct LuAnalysis {
    const char *refusal; // NULL, or the limit that was exceeded; then the rest must not be used
    // By process and then location. A clock that is not listed is inactive for that process.
    ClockBoundsList **bounds;
    DiagonalList diagonals; // of all guards and invariants
    QueryBounds *queries;
    int32_t largest_assignment; // no clock is given a larger value
    CopiedClocksList copies;    // which the bounds and diagonals are not yet closed under
    bool has_rates, has_stopwatches;
} LuAnalysis;

// The result lives in `arena`. Equal lists of bounds share their items.
LuAnalysis lu_bounds_find(Arena *arena, const AnalysisInput *input, const Values *values,
                          LuOptions options);

#endif
