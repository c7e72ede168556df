// The queries of a model: symbolic ones in UPPAAL's subset of TCTL, statistical ones, and CTL on an
// explicit graph. Passes rewrite their expressions along with the model.
#ifndef DTAC_IR_QUERY_H
#define DTAC_IR_QUERY_H

#include "ir/declaration.h"
#include "ir/settings.h"

// Each comment gives the syntax, in terms of the members of Query that the kind uses.
typedef enum QueryKind {
    QUERY_UNREADABLE,      // reason: from an UPPAAL file, and wrong or unsupported
    QUERY_POSSIBLY,        // E<> predicate
    QUERY_INVARIANTLY,     // A[] predicate
    QUERY_POSSIBLY_ALWAYS, // E[] predicate
    QUERY_EVENTUALLY,      // A<> predicate
    QUERY_LEADS_TO,        // predicate --> consequence
    QUERY_SUP,             // sup{predicate}: values; the predicate may be NULL
    QUERY_INF,             // likewise
    QUERY_BOUNDS,          // likewise
    // The games. A predicate that is NULL is true, and a consequence that is NULL is false.
    QUERY_CONTROL_SAFETY,   // control: A[predicate W consequence], or A[] predicate
    QUERY_CONTROL_REACH,    // control: A[predicate U consequence], or A<> consequence
    QUERY_CONTROL_TIME,     // control_t*(u, g): likewise; u and g are the limits of the two paths
    QUERY_PROBABILITY,      // Pr[..](..): paths[0]
    QUERY_HYPOTHESIS,       // Pr[..](..) >= threshold: paths[0], at_most for <=
    QUERY_COMPARISON,       // Pr[..](..) >= Pr[..](..): both paths
    QUERY_EXPECTED_MAXIMUM, // E[..](max: values[0]): paths[0].bound
    QUERY_EXPECTED_MINIMUM, // likewise
    QUERY_SIMULATE,         // simulate[..]{values} : wanted_runs : predicate: paths[0].bound
    QUERY_CTL,              // predicate, which may nest EXPR_TEMPORAL; subject
} QueryKind;

typedef enum RunBoundKind { BOUND_TIME, BOUND_CLOCK, BOUND_STEPS } RunBoundKind;

typedef struct RunBound {
    RunBoundKind kind;
    Expr *clock; // BOUND_CLOCK
    Expr *limit;
    int32_t runs; // `; N`, or 0
} RunBound;

// `<> goal`, `[] goal` or `holding U goal`, within a bound. Or else, with no `bound.limit`, `goal`
// is a formula of MITL.
typedef struct PathFormula {
    RunBound bound;
    bool always;
    Expr *holding; // may be NULL
    Expr *goal;
} PathFormula;

// What a query is about. For a CTL query it is the graph on which that is checked.
typedef enum Subject {
    SUBJECT_SYSTEM,
    SUBJECT_REGIONS,
    SUBJECT_ZONES,
    SUBJECT_NET,
    SUBJECT_CONFIGURATION,
    SUBJECT_EACH_CONFIGURATION,
    SUBJECT_EACH_OF_PROCESS, // `on each P`, with a symbolic or a CTL formula
} Subject;

typedef enum Expectation { EXPECT_NOTHING, EXPECT_TRUE, EXPECT_FALSE, EXPECT_NUMBER } Expectation;

typedef struct Query {
    Name name;
    bool named;            // by the user, not by position
    bool named_in_comment; // of an UPPAAL file, so that its position still selects it too
    Span span;
    Comments comments;
    const char *text;    // the formula as the user wrote it
    SettingList options; // UPPAAL's, such as `--epsilon`; they override the model's
    QueryKind kind;
    // Why it must be answered `unknown` and left out of exports, or NULL. A pass that cannot
    // carry a query along sets this.
    const char *reason;
    bool is_malformed; // a QUERY_UNREADABLE that is wrong, and not only unsupported

    Expr *predicate, *consequence;
    Expr *within;         // of `-->`: the constant time in which the consequence is due, or NULL
    bool assumes_nonzeno; // of `E[]`, `A<>` and `-->`: Zeno paths do not count
    ExprList values;
    VEC(const char *) value_names; // the values before any pass, as text; set by the first pass

    PathFormula paths[2];
    double threshold;
    bool at_most;
    int32_t wanted_runs; // 0 if not given

    Name strategy;       // a game's `strategy NAME =`, or NULL
    struct Query *under; // the earlier game whose strategy the controller keeps to, or NULL

    Subject subject;
    struct Net *net;
    Name configuration;
    Expr *process; // of SUBJECT_EACH_OF_PROCESS: an EXPR_PROCESS with literal arguments; else NULL

    // The forbidden scenario that this QUERY_INVARIANTLY stands for, or NULL. It has a `reason`
    // until the model gets its observer, which makes the predicate.
    const struct Scenario *forbidden;

    Expectation expectation;
    double expected_number; // in the user's unit of time
    Op expected_relation;   // of the value to that number: OP_NONE for equality, or OP_LT and so on
    bool expects_fault;     // only an UPPAAL file can say so, in the query's comment
} Query;
typedef VEC(Query *) QueryList;

// Returns the query that a forbidden scenario stands for.
Query query_forbidding(Model *model, const struct Scenario *scenario);
// Whether it is a forbidden scenario that can be answered once the model has its observer.
bool query_needs_observer(const Query *query);

// Whether it is answered on zones, as the kinds from QUERY_POSSIBLY to QUERY_CONTROL_TIME are.
bool query_is_symbolic(const Query *query);
// Whether it is `control` or `control_t*`.
bool query_is_game(const Query *query);
// Whether it is answered by simulation, as Pr, E[..] and simulate are.
bool query_is_statistical(const Query *query);
// Whether it is the probability of a formula of MITL.
bool query_is_mitl(const Query *query);
// Whether it is answered on the region graph.
bool query_is_on_regions(const Query *query);
// Whether it is answered on the model with its deadlines, and so needs no lowering of them.
bool query_keeps_deadlines(const Query *query);
// Whether it is CTL that the zone engine answers, as under `on zones` and `on each P`.
bool query_is_ctl_on_zones(const Query *query);

#endif
