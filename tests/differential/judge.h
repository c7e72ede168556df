// Holds the output of `dtac check --json` against the oracle.
#ifndef DTAC_TESTS_DIFFERENTIAL_JUDGE_H
#define DTAC_TESTS_DIFFERENTIAL_JUDGE_H

#include "tests/differential/oracle.h"

// What only a large search uses, unless DTAC_TUNING says otherwise.
typedef enum Technique {
    TECHNIQUE_HULL,
    TECHNIQUE_WALK,
    TECHNIQUE_THREADS,
    TECHNIQUE_HELPERS,
    TECHNIQUE_COLLAPSE,
    TECHNIQUE_SHARE,
    TECHNIQUE_COMPACT,
    TECHNIQUE_MERGE,
    TECHNIQUE_SWEEP,
    TECHNIQUE_CONCRETE,
    TECHNIQUE_FREEZE,
    TECHNIQUE_COUNT
} Technique;
extern const char *const technique_names[TECHNIQUE_COUNT];

typedef struct JudgeTally {
    size_t queries; // the caller counts these, each once however often it is asked
    size_t answers, unknown, traces, satisfied, violated;
    size_t lassos, short_lassos; // asked to be shortest; no longer than any on regions
    size_t value_traces;
    size_t threaded_paths; // answers to E[] and A<> for which helpers started
    size_t ran[TECHNIQUE_COUNT], decided[TECHNIQUE_COUNT]; // answers, by technique
} JudgeTally;

// What the run was like, and so what else can be asked of it.
typedef struct Demands {
    bool traces;             // every verdict that has a trace comes with one
    bool shortest;           // with the fewest steps
    bool fastest;            // with the least time
    bool on_cluster;         // where a value has no trace
    uint32_t discrete_count; // the (locations, variables) that `A[] true` counts; 0 for any
    double time_factor;      // a reported time is this many times the oracle's
} Demands;

// Appends a line to `complaints` for each disagreement.
void judge(const Oracle *oracle, const char *json, Demands demands, JudgeTally *tally,
           Buffer *complaints);

#endif
