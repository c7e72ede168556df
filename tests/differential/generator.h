// Small random networks, with queries, as .dta text.
#ifndef DTAC_TESTS_DIFFERENTIAL_GENERATOR_H
#define DTAC_TESTS_DIFFERENTIAL_GENERATOR_H

#include "tests/common/testing.h"

// Each model uses some of these, so that they are met alone as well as together.
typedef enum Feature {
    FEATURE_VARIABLES = 1 << 0,
    FEATURE_VARIABLE_BOUNDS = 1 << 1,
    FEATURE_CLOCK_VALUES = 1 << 2, // assignments other than 0
    FEATURE_SHARED_CLOCKS = 1 << 3,
    FEATURE_DIFFERENCES = 1 << 4,
    FEATURE_DISJUNCTIONS = 1 << 5,
    FEATURE_BINARY = 1 << 6,
    FEATURE_BROADCAST = 1 << 7,
    FEATURE_URGENT_CHANNELS = 1 << 8,
    FEATURE_URGENT_LOCATIONS = 1 << 9, // and committed ones
    FEATURE_PRIORITIES = 1 << 10,
    FEATURE_SELECTS = 1 << 11,
    FEATURE_PARAMETERS = 1 << 12,
    FEATURE_SCALARS = 1 << 13,
    FEATURE_RULES = 1 << 14,
    FEATURE_DEADLINES = 1 << 15,
    FEATURE_ACTIONS = 1 << 16,
    FEATURE_BRANCHES = 1 << 17,
    FEATURE_FUNCTIONS = 1 << 18,
    FEATURE_DECIMALS = 1 << 19,
    FEATURE_CLOCK_QUERIES = 1 << 20, // these keep clocks from being merged or left out
    FEATURE_FAULTS = 1 << 21,        // a variable may leave its range, and a guard may fault
    FEATURE_CLOCK_ARRAYS = 1 << 22,
    FEATURE_HOOKS = 1 << 23, // before_update and after_update
    // Every time is a multiple of `const int T = 1`, so -D T=.. stretches time and keeps verdicts.
    FEATURE_UNIT = 1 << 24,
    FEATURE_TOTAL_TIME = 1 << 25, // `clock now`, which only queries read
    FEATURE_STRUCTURES = 1 << 26,
    FEATURE_CROWD = 1 << 27,    // dozens of processes that never move
    FEATURE_LIVENESS = 1 << 28, // more queries about maximal paths, with clocks on both sides
    FEATURE_END = 1 << 29,
    // Only on request: enough discrete states that a search starts its threads.
    FEATURE_COUNTER = FEATURE_END,
    FEATURE_STOPWATCHES = FEATURE_END << 1, // likewise, as regions cannot follow them
} Feature;

// Likewise, for statistical runs: every location has a rate, and an exit that prevents a time-lock.
#define FEATURE_RANDOM_RUNS ((unsigned)FEATURE_STOPWATCHES << 1)

// A set that includes `wanted`.
unsigned random_features(Random *random, unsigned wanted);
// The queries are named q1, q2, ... and the first is `A[] true`. Each declaration, edge, rule and
// query has a line of its own.
const char *random_model(Arena *arena, Random *random, unsigned features);
// Its other queries have `within`, `assume nonzeno` or both.
const char *random_requirements(Arena *arena, Random *random, unsigned features);
// It has `pragma uppaal`, arithmetic that wraps, and assignments of one clock to another.
const char *random_uppaal_model(Arena *arena, Random *random, unsigned features);
// Some of its edges and rules are `uncontrollable`, and its other queries are games.
const char *random_game(Arena *arena, Random *random, unsigned features);

#endif
