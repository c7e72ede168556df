// The answer to one query, whichever engine gave it, in the user's names and unit of time.
//
// A zeroed CheckResult is an empty `unknown`. It does not own the texts it points to: they must
// last until it is reported, and `result_format` makes ones that do.
#ifndef DTAC_REPORT_RESULT_H
#define DTAC_REPORT_RESULT_H

#include "support/base/block_reason.h"
#include "support/base/rational.h"
#include "support/base/table_struct.h"
#include "support/base/vec.h"

#include <stdint.h>

// Adds to one of the result's lists.
#define RESULT_PUSH(result, list, ...) VEC_PUSH(&(result)->arena, list, __VA_ARGS__)

typedef VEC(const char *) ResultTexts;

// clang-format off
TABLE_STRUCT(SourcePlace,
    (const char *, path)                // NULL for nowhere
    (uint32_t, line) (uint32_t, column) // from 1; columns count characters
    (uint32_t, width)                   // of the construct, in characters
    (const char *, line_text)           // may be NULL
);
// clang-format on

typedef struct TraceValue {
    const char *name, *value;
} TraceValue;
typedef VEC(TraceValue) TraceValueList;

typedef struct TraceSelect {
    const char *name;
    int32_t value;
} TraceSelect;

// One process's part in a step.
typedef struct TraceEdge {
    const char *process, *from, *to;
    uint32_t line; // 0 if it has none
    // Each may be NULL: `on NAME` or a net's transition, `go[2]!`, `i = 1, j = 0`, and an action.
    const char *event, *sync, *select, *cancel, *start;
    const char *rule;  // the one that it applies, or NULL
    const char *match; // what that rule's variables stand for, as `p = a, q = b`; may be NULL
    const char *label; // the edge's own name; may be NULL

    // These identify the move without its text, and are the same from every engine.
    uint32_t process_number; // its position in the trace's `locations`
    // The position among the automaton's edges as written, from 1. Edges that rules add follow the
    // others, and a net counts its transitions. It is 0 for the move that applies a rule.
    uint32_t edge_number;
    uint32_t branch;           // from 0; only a probabilistic edge has several
    VEC(TraceSelect) selected; // the values in `select`

    const char *file; // the one that `line` is in; NULL for the model's own
} TraceEdge;

// A delay and then its edges; a last delay has none.
typedef struct TraceStep {
    Rational delay;
    VEC(TraceEdge) edges;
    const char *rule;       // the first of its edges' rules, or NULL
    TraceValueList changes; // the variables that differ afterwards, and the clocks it sets
    size_t hidden;          // in a filtered trace, it stands for so many steps of hidden processes
} TraceStep;

// An edge out of a deadlock, and why it cannot fire.
typedef struct TraceBlocked {
    TraceEdge edge;
    const char *why;
    uint32_t origin; // the same for the edges that lowering made of one of the user's
    BlockReason reason;
    bool is_absent; // from this configuration
} TraceBlocked;

// A process that stops time in a deadlock.
typedef struct TraceTimeStop {
    const char *process, *location;
    const char *why;  // a clause that names the process, and quotes its invariant or deadline
    const char *file; // as in a TraceEdge
    uint32_t line;
} TraceTimeStop;

// Where a run of a query `on each P` enters a configuration and goes on frozen.
typedef struct TraceEntry {
    const char *process; // NULL if the trace has no entry
    uint32_t configuration;
    size_t step; // the entry is the state before this step, counted from 0
} TraceEntry;

// The "format" of a trace in JSON. It rises when an older dtac would misread one.
enum { TRACE_FORMAT = 1 };

typedef struct Trace {
    bool present;
    TraceValueList locations; // each process and where it starts; they become a timeline's lanes
    VEC(TraceStep) steps;
    bool loops; // the last step leads back to the state before step `loop`, counted from 0
    size_t loop;
    TraceEntry entry;
    const char *ending;    // how it ends, as a clause such as "deadlock"; may be NULL
    TraceValueList clocks; // their values at the end
    VEC(TraceBlocked) blocked;
    VEC(TraceTimeStop) time_stops; // of a deadlock; none if time can pass for ever
    // With `clocks`, these are the state after the last step that could be taken.
    TraceValueList final_locations, final_variables;
    bool has_premise; // the premise of a `-->` holds before step `premise`, counted from 0
    size_t premise;
    bool runs_out_of_time; // the consequence is due `within` a time, and may follow after it
    const char *seed;      // in decimal, of the random numbers that its updates drew; may be NULL
} Trace;

typedef enum Verdict {
    VERDICT_UNKNOWN, // `reason` says why
    VERDICT_SATISFIED,
    VERDICT_VIOLATED,
    VERDICT_VALUE, // `values` or `estimate`
    VERDICT_ERROR, // the model faulted: `reason` says how, and `fault` where
} Verdict;

// From EXPECTED_NUMBER on, they compare the value with `expected_number`.
typedef enum Expected {
    EXPECTED_NOTHING,
    EXPECTED_TRUE,
    EXPECTED_FALSE,
    EXPECTED_FAULT,
    EXPECTED_NUMBER,
    EXPECTED_BELOW,
    EXPECTED_AT_MOST,
    EXPECTED_AT_LEAST,
    EXPECTED_ABOVE,
} Expected;

typedef enum LimitKind {
    LIMIT_IS_ABSENT, // no state qualifies
    LIMIT_IS_FINITE,
    LIMIT_IS_INFINITE,
} LimitKind;

typedef struct ValueLimit {
    LimitKind kind;
    Rational value;
    bool strict; // approached but never reached
} ValueLimit;

typedef struct ValueSpan {
    ValueLimit low, high;
} ValueSpan;

typedef enum ValueKind { VALUE_SUP, VALUE_INF, VALUE_BOUNDS } ValueKind;

// Of one expression of `sup`, `inf` or `bounds`.
typedef struct ResultValue {
    ValueKind kind;
    const char *expression;
    ValueLimit limit;     // VALUE_SUP and VALUE_INF
    VEC(ValueSpan) spans; // VALUE_BOUNDS: separate, and rising
} ResultValue;
typedef VEC(ResultValue) ResultValueList;

// The answer to a query `on each P` in one configuration.
typedef struct ResultConfiguration {
    uint32_t number;
    ResultTexts has; // its changing edges
    Verdict verdict;
    const char *reason; // may be NULL
    ResultValueList values;
} ResultConfiguration;

typedef struct ResultEstimate {
    bool present; // the four numbers below are
    double value, low, high, confidence;
    uint64_t runs; // shown whenever it is not 0
} ResultEstimate;

typedef struct ResultCounts {
    uint64_t stored, explored, discrete;
    double seconds;
} ResultCounts;

typedef struct CheckResult {
    // What was asked. The caller of an engine fills these in.
    const char *name, *formula;
    Expected expected;
    double expected_number;

    Verdict verdict;
    const char *reason;
    SourcePlace fault; // with a path, it is also written as a diagnostic on standard error
    ResultValueList values;
    VEC(ResultConfiguration) configurations; // under `on each P`: those with an entry
    // Under `keeps_samples`: each run's value, or the times at which runs reached their goal.
    VEC(double) samples;
    ResultEstimate estimate;
    bool is_vacuous;               // it is a `-->` whose premise never holds
    ResultTexts notes;             // remarks for the reader, a line each
    const char *method;            // how it was answered, for --stats; may be NULL
    ResultTexts reductions;        // the names of those that were used, for --stats
    const char *why_not_symmetric; // likewise; may be NULL
    // Only under DTAC_TUNING: the techniques that ran, and the one that gave the verdict.
    ResultTexts techniques;
    const char *decided_by;
    ResultCounts counts;
    Trace trace;

    Arena arena;
} CheckResult;

// Returns text that lasts until `result_free`.
const char *result_format(CheckResult *result, const char *format, ...)
    __attribute__((format(printf, 2, 3)));
void result_free(CheckResult *result);

// Sets the verdict to `unknown` with that reason, and drops any values and trace.
void result_give_up(CheckResult *result, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

// If the trace has a loop in which no time passes, makes that its ending.
void result_name_timeless_loop(CheckResult *result);

// Whether the query was answered, and as expected.
bool result_ok(const CheckResult *result);
// Returns what stands before the expected number: nothing, or `<= ` and the like.
const char *expected_relation_text(Expected expected);
// Returns the verdict's word in JSON.
const char *verdict_word(Verdict verdict);

#endif
