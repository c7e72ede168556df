// The answers to a model's symbolic queries, found on its region graph.
#ifndef DTAC_TESTS_DIFFERENTIAL_ORACLE_H
#define DTAC_TESTS_DIFFERENTIAL_ORACLE_H

#include "passes/passes.h"
#include "passes/regions/region_graph.h"

// The values that an expression takes, as in a region: 2n stands for n, and 2n + 1 for everything
// strictly between n and n + 1.
typedef struct OracleValues {
    bool is_clock;
    VEC(int64_t) codes;  // rising
    int64_t known_up_to; // the last code that `codes` would hold
    bool has_more;       // there are values past that
    bool unbounded;
    bool may_grow_by_copies; // which the proof of `unbounded` does not follow
} OracleValues;

// The fewest steps of a maximal path of the region graph that decides a liveness query, or -1.
typedef struct LassoLengths {
    int to_an_end; // of one that waits for ever or deadlocks
    int of_any;    // a lasso counts its stem and one round; -1 also in a graph that is too large
} LassoLengths;

typedef struct Answer {
    const Query *query;
    bool holds;
    VEC(OracleValues) values; // of sup, inf and bounds
    int fewest_steps;         // of the trace of an E<> or A[] query that has one; else -1
    LassoLengths lassos;      // of a liveness query that has a trace
    OracleValues times;       // at which such a trace can end, in a model with `clock now`
} Answer;

typedef struct Oracle {
    Context context;
    const char *text;
    Model *model;         // NULL if it was refused, and the context says why
    RegionGraph *regions; // with a fault if the model has one or is too large: then no answers
    bool has_deadlines;
    int32_t lowered_scale; // the `time_scale` that the passes give the model
    VEC(Answer) answers;   // by query
} Oracle;

// At STAGE_DEADLINES; NULL if it is refused.
Model *oracle_read(Context *context, const char *text, UnfoldMode unfold);

// Ready for the native reading of rules and actions. The passes must accept the model.
Model *oracle_read_natively(Context *context, const char *text);

// These two build the region graph and give no answers yet. The first reads the model natively,
// once the passes have accepted it. The second reads it as `on regions` does, after the passes.
Oracle *oracle_explore(const char *text, uint64_t max_states);
Oracle *oracle_explore_lowered(const char *text, UnfoldMode unfold, uint64_t max_states);
// Fills in `answers`, and returns the oracle.
Oracle *oracle_answer(Oracle *oracle);
// Explores natively and answers.
Oracle *oracle_new(const char *text, uint64_t max_states);
// The (locations, variables) that the checker should count under -O0, or 0 if that is not known.
uint32_t oracle_discrete_count(const Oracle *oracle);
void oracle_free(Oracle *oracle);

// The same question in CTL; NULL for one that asks for values.
Expr *oracle_formula(Model *model, const Query *query);
// `steps` has, by node, the fewest steps that lead there.
LassoLengths oracle_lassos(Oracle *oracle, const Query *query, const int *steps);
// The values of `expr` where `predicate` holds.
OracleValues oracle_values(Oracle *oracle, Expr *predicate, Expr *expr);

#endif
