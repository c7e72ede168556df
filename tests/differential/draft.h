// A random model while it is being written.
#ifndef DTAC_TESTS_DIFFERENTIAL_DRAFT_H
#define DTAC_TESTS_DIFFERENTIAL_DRAFT_H

#include "tests/differential/generator.h"

enum { MOST_LOCATIONS = 5, MOST_TEMPLATES = 3 };

typedef VEC(const char *) Words;

typedef enum Shape { SHAPE_SINGLE, SHAPE_INDEXED, SHAPE_SCALAR, SHAPE_REFERENCE } Shape;

typedef struct Template {
    const char *name;
    Shape shape;
    int location_count;
    Words own_clocks, clocks; // the second with shared ones
    Words own_integers, integers;
    Words edges, changing_edges; // labels
    int action_count;
    unsigned running[MOST_LOCATIONS]; // the actions started and not yet waited for, as bits
    unsigned started;
    Words actions; // those that some edge starts
    bool has_deadlines, has_rules, swaps_actions;
    Words timers;     // by action: the declared clock that times it; empty if each has its own
    bool reads_edges; // `has` may stand in its expressions
} Template;

typedef struct Draft {
    Arena *arena;
    Random *random;
    unsigned features;
    int uncontrollable_percent; // 0 unless it is a game
    bool follows_uppaal;        // it copies clocks, and its arithmetic wraps
    Buffer text;
    Words clocks, integers, channels; // global; each integer is in [0,2]
    Template templates[MOST_TEMPLATES];
    int template_count, query_count;
    const char *rule_channel; // only for rules; may be NULL
    const char *selected;     // the integer select of the edge being written, or NULL
    bool selects_scalar;      // that edge selects `e` from the scalar set
    bool has_links;           // elements of the scalar set may point at each other
} Draft;

#define WRITE(draft, ...) buffer_printf(&(draft)->text, __VA_ARGS__)
#define TEXT(draft, ...) arena_format((draft)->arena, __VA_ARGS__)
#define ONE_OF(draft, ...)                                                                         \
    pick((draft),                                                                                  \
         &(Words){(const char *[]){__VA_ARGS__}, COUNT_OF(((const char *[]){__VA_ARGS__})), 0})

bool uses(const Draft *draft, unsigned features);
bool chance(Draft *draft, int percent);
int roll(Draft *draft, int low, int high);
const char *pick(Draft *draft, const Words *words);
// Either may be NULL for nothing.
const char *joined(Draft *draft, const char *left, const char *between, const char *right);

// An integer expression as a time.
const char *as_time(Draft *draft, const char *units);
const char *random_time(Draft *draft, int least);
const char *random_comparison(Draft *draft);

typedef enum GuardKind {
    GUARD_ANY,
    GUARD_WITHOUT_CLOCKS,
    GUARD_WITH_FIRST_INSTANT, // for a deadline: own clocks, and no strict lower bound
} GuardKind;

// These give NULL for none.
const char *random_guard(Draft *draft, const Template *template, GuardKind kind);
const char *random_invariant(Draft *draft, const Template *template, bool initial);
const char *random_rate(Draft *draft, const Template *template);
const char *random_updates(Draft *draft, const Template *template);

void write_scalar_set(Draft *draft);
const char *random_scalar(Draft *draft, const Template *template);
const char *random_scalar_condition(Draft *draft, const Template *template);
const char *random_scalar_update(Draft *draft, const Template *template);
void write_structures(Draft *draft);
const char *random_structured_update(Draft *draft, const Template *template, const char *value);

// ` word text`, or nothing if the text is NULL.
const char *clause(Draft *draft, const char *word, const char *text);

typedef struct StepNeeds {
    const char *sync; // NULL leaves it to chance
    bool waits;       // it will get an `after`
    bool is_first;    // it is a `first` rule
    bool branches;
} StepNeeds;

typedef struct StepText {
    const char *clauses; // select, guard, deadline, sync and updates
    const char *branch_updates;
    bool may_wait; // an `after` may be added
} StepText;

StepText random_step(Draft *draft, const Template *template, StepNeeds needs);
// What follows the arrow of an edge that leaves `from`. It leads to `wanted` if the actions allow.
const char *random_edge_from(Draft *draft, Template *template, int from, int wanted);
const char *random_edge(Draft *draft, Template *template, int from, int wanted);
const char *any_edge(Draft *draft, Template *template);
const char *random_edge_from_several(Draft *draft, Template *template);
// The actions are given as bits, and there may be none. `word` is "after" or "cancel".
const char *end_clause(Draft *draft, const Template *template, const char *word, unsigned actions);
const char *start_clause(Draft *draft, const Template *template, unsigned action);
const char *random_duration(Draft *draft, const Template *template);

// Chooses the labels that `has` may read, before any location or edge is written.
void plan_rules(Draft *draft, Template *template);
void write_rules(Draft *draft, Template *template);

void write_queries(Draft *draft);
void write_requirements(Draft *draft);
void write_games(Draft *draft);

#endif
