// Timed automata: locations and edges, with the rules, actions and deadlines that passes lower.
// Unlike expressions, these are changed in place.
#ifndef DTAC_IR_AUTOMATON_H
#define DTAC_IR_AUTOMATON_H

#include "ir/declaration.h"

typedef struct Automaton Automaton;
typedef struct Rule Rule;
typedef VEC(Location *) LocationList;
typedef VEC(Edge *) EdgeList;

// A position in UPPAAL's editor.
typedef struct Point {
    bool known;
    int32_t x, y;
} Point;
typedef VEC(Point) PointList;

// Where an UPPAAL file drew a location or edge; all unknown for any other source.
typedef struct Drawing {
    Point at; // a location, or the branch point of an edge
    Point name, invariant, rate;
    Point select, guard, sync, update, weight, comment;
    PointList nails;
    const char *color;
} Drawing;

typedef enum Urgency { URGENCY_NONE, URGENCY_URGENT, URGENCY_COMMITTED } Urgency;

struct Action {
    Name name;
    Span span;
    Expr *duration; // reads only constants and parameters; may be a decimal until time is scaled
    Expr *longest;  // the b of `lasts [a,b]`, whose a is `duration`; NULL for a fixed length
};

// `start action as clock`. The front end leaves `clock` NULL for the action's own.
typedef struct Start {
    Action *action;
    Variable *clock;
    Span span;
    // In a location's `maximal`, at STAGE_DEADLINES: a boolean that tells whether this run has the
    // start in its maximal set. NULL where every run to the location has it.
    Variable *membership;
} Start;
typedef VEC(Start) StartList;

struct Location {
    Name name; // unique in the automaton; made up for an UPPAAL location that has none
    Span span;
    Comments comments;
    size_t index; // in its automaton's list; for a rule's variable, in the rule's
    bool anonymous;
    bool is_rule_variable;
    Urgency urgency;
    Expr *invariant;           // may be NULL
    Expr *rate, *rate_divisor; // `rate a : b`; either may be NULL
    Drawing drawing;
    const char *test_enter, *test_exit; // UPPAAL's test code as written; either may be NULL

    Location *stands_for; // for a copy made by a pass: the user's location, as traces name it
    StartList maximal;    // the maximal sets of all runs to it, united; set by the durations pass
    struct {
        bool is_noted; // by `automaton_number_edges`; not in a later copy
        Urgency urgency;
        const Expr *invariant;
    } written; // only to be quoted
};

typedef enum SyncKind { SYNC_NONE, SYNC_SEND, SYNC_RECEIVE } SyncKind;

// One outcome of a probabilistic edge.
typedef struct Branch {
    Span span;
    VariableList selects; // only an UPPAAL file has these
    Expr *weight;
    Location *target;
    ExprList updates;
    Drawing drawing;
    const char *test_code; // follows the edge's; may be NULL

    // No edge of an automaton has these: see ir/synchronizing_branches.h.
    SyncKind sync;
    Expr *channel;
    const Edge *part; // the automaton's edge that this branch was made from; may be NULL
} Branch;
typedef VEC(Branch *) BranchList;

typedef enum Deadline {
    DEADLINE_NONE,
    DEADLINE_WHEN, // `deadline`; also what the durations pass makes of the next two
    DEADLINE_EAGER,
    DEADLINE_DELAYABLE,
} Deadline;

struct Edge {
    Name label; // may be NULL
    Span span;  // kept by every edge that a pass derives from this one
    Comments comments;
    Location *source;
    Location *target;    // NULL exactly when there are branches
    BranchList branches; // their updates run after the edge's
    VariableList selects;
    Name event;  // `on NAME`; may be NULL
    Expr *guard; // may be NULL
    SyncKind sync;
    Expr *channel;
    ExprList updates;
    bool uncontrollable; // in a game, a step with this edge is the environment's
    Drawing drawing;
    const char *test_code; // UPPAAL's, as written; may be NULL. Every derived edge keeps it

    Start start;      // `action` is NULL without one. Once lowered it is only a label for traces
    StartList after;  // each names an action or a clock; empty once lowered
    StartList cancel; // such names too, ended before the edge's own start; once lowered, a label
    Deadline deadline;
    Expr *deadline_when;

    // `a, b -> c` is one edge for each source. They share their label, and each links to the next.
    Edge *sibling;
    bool shares_label;
    bool from_anywhere; // its source was written `*`

    // It stands for one branch of an edge whose branches synchronise: ir/synchronizing_branches.h.
    bool is_part;
    size_t part_count;           // how many branches that edge has
    VariableList branch_selects; // those of its selects that are the branch's

    // Its position among the automaton's edges as written, from 1, which every derived edge keeps.
    // It is 0 for an edge that applies a rule or is silent. See `automaton_number_edges`.
    uint32_t number;
    Rule *rule; // this edge applies that rule; of a net's rule only the name and span are set
    Name match; // what that rule's variables stand for, as `p = a, q = b`; may be NULL
    // Only to be quoted; set by `automaton_number_edges`.
    struct {
        const Expr *guard, *deadline_when;
        Deadline deadline;
    } written;
    const Expr *presence; // the part of its guard that tests the configuration, or NULL
    bool preemptible;     // its guard also asks that no `first` rule applies
    bool silent; // bookkeeping of a lowering: no step of the user's model, so not in traces
};

typedef enum RuleVerb { RULE_REMOVE, RULE_KEEP, RULE_FORBID, RULE_ADD } RuleVerb;

typedef struct RuleItem {
    RuleVerb verb;
    Span span;
    Edge *edge;    // its ends may be the rule's variables
    bool by_label; // `edge` belongs to the automaton or to another item
} RuleItem;
typedef VEC(RuleItem) RuleItemList;

struct Rule {
    Name name;
    Span span;
    Comments comments;
    LocationList variables;
    // It acts as one rule for each of these: one of its variables, or distinct real locations.
    LocationList at;
    bool at_anywhere; // written `at *`
    bool first;       // while it matches and its guard holds, the process takes only such rules
    Edge *loop;       // its clauses, as a self-loop on the first of `at`; `loop->rule` is this rule
    RuleItemList items; // one for each edge, also where several were written together
};

// Where one of the user's clocks lives after allocation, for `info` and traces.
typedef struct ClockRange {
    Variable *original;
    Variable *home;
    LocationList locations; // where `home` holds the original's value
} ClockRange;

struct Automaton {
    Name name;
    Span span;
    Comments comments;
    bool imported;
    VariableList parameters;
    DeclList declarations;
    LocationList locations;
    Location *initial;
    EdgeList edges;

    // What passes lower. Each clears its member, but `actions` stay as labels.
    VEC(Rule *) rules;
    VEC(Action *) actions;
    struct Modes *modes; // with one of these three there are no locations yet
    struct Net *net;
    struct Plant *plant;

    // What passes found.
    struct Modes *synthesized_from;
    struct Unfolding *unfolding;  // NULL where there were no rules
    VEC(ClockRange) clock_ranges; // empty unless allocation changed something
    size_t clocks_before;         // its own clocks before allocation, if `allocated`
    bool allocated;
};

// These append to the automaton's lists.
Location *automaton_add_location(Model *model, Automaton *automaton, Name name, Span span);
Edge *automaton_add_edge(Model *model, Automaton *automaton, Location *source, Location *target,
                         Span span);
// Numbers the edges in their order, and then those that rules add. It runs once, before any pass
// copies or drops an edge, and so also fills in the `written` of edges and locations.
void automaton_number_edges(Automaton *automaton);
// A generated variable, named `wanted` or, if that is taken, `wanted_2` and so on.
Variable *automaton_add_variable(Model *model, Automaton *automaton, const char *wanted,
                                 const Type *type, Span span);

// A copy, in no automaton, whose lists and branches can be changed without touching the original.
Edge *edge_copy(Model *model, const Edge *edge);
// Returns such a copy of the rule's self-loop, on that location.
Edge *rule_loop_at(Model *model, const Rule *rule, Location *location);
// An edge has one target, or one per branch.
size_t edge_target_count(const Edge *edge);
Location *edge_target(const Edge *edge, size_t position);
// Whether it is internal, or sends on a generated channel, on which nobody receives. While another
// process is committed, not even the guard of such an edge is evaluated.
bool edge_acts_alone(const Edge *edge);
// Whether one of its ends is a rule's variable.
bool edge_has_rule_variable(const Edge *edge);
// The location that the user knows this one as.
const Location *location_as_written(const Location *location);
// Counts the clocks that it declares. An array whose size depends on a parameter counts as one
// element.
size_t automaton_count_clocks(const Automaton *automaton);
// The edges out of each location, by the location's index.
EdgeList *automaton_edges_by_source(Arena *arena, const Automaton *automaton);

#endif
