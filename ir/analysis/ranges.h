// Flow-sensitive interval analysis (Cousot and Cousot, 1977) of one guard, update or call. Unlike
// access.h it follows local variables and narrows a range by the conditions that it passes, so it
// can prove that code never faults. It also records what each result depends on, as a program
// dependence graph (Ferrante, Ottenstein and Warren, 1987).
//
// Loops are unrolled. A walk gives up on a loop that it cannot see the end of, on very long code,
// and on doubles, strings, rates and copies of clocks.
#ifndef DTAC_IR_ANALYSIS_RANGES_H
#define DTAC_IR_ANALYSIS_RANGES_H

#include "ir/analysis/access.h"

// A node of the dependence graph.
typedef uint32_t Influence;
enum {
    INFLUENCE_NONE,
    // Depends on all that decides a guard, an invariant, a channel, a clock or a possible fault.
    INFLUENCE_BEHAVIOUR,
    // Depends on the cells that a clampable assignment may take out of their range. That fault
    // alone does not count as behaviour, and the walk goes on with the nearest value in range.
    INFLUENCE_OVERFLOW,
    FIRST_FREE_INFLUENCE,
};

typedef struct Dependence {
    Influence of, on;
} Dependence;

typedef struct DependenceGraph {
    Arena arena;
    const Influence *cell_nodes; // by cell; cells may share one
    VEC(Dependence) arcs;
    Influence node_count;
} DependenceGraph;

// The caller may change these between walks.
typedef struct RangeClient {
    // Contains the value of the cell as a step or a call begins.
    IntRange (*held)(void *data, int32_t cell);
    // The cell may end an update with these values. It may be NULL if no update is walked.
    void (*leaves)(void *data, int32_t cell, IntRange values);
    void *data;
    DependenceGraph *graph; // may be NULL
    const Map *tested;      // as for `ranges_is_clampable`; may be NULL
    int64_t fuel;           // for all walks together, in expressions and cells
} RangeClient;

typedef enum RangeVerdict { RANGES_FAULTLESS, RANGES_MAY_FAULT, RANGES_GAVE_UP } RangeVerdict;
typedef struct RangeWalk RangeWalk;

RangeWalk *ranges_new(const System *system, RangeClient *client);
void ranges_free(RangeWalk *walk);

// Walks the guard and the channel of an edge, and then its updates in the states that remain.
RangeVerdict ranges_of_edge(RangeWalk *walk, const Process *process, const FlowEdge *edge);
RangeVerdict ranges_of_invariant(RangeWalk *walk, const Process *process, const Expr *invariant);

// An argument is either the values of an integer, or cells of the state or fixed ones.
typedef struct RangeArgument {
    IntRange values;
    bool is_place, is_fixed;
    CellSpan span;
} RangeArgument;

// Contains every value that the function returns. Its result must be discrete.
IntRange ranges_of_result(RangeWalk *walk, const Process *process, const Function *function,
                          const RangeArgument *arguments);

// Returns the variables that a guard, an invariant or a channel of the model names.
const Map *ranges_tested_variables(Model *model);
// Whether generated code can clamp the value of this assignment in place of a fault of its range.
// Only an integer of the state is clamped, and none of a variable that is `tested`.
bool ranges_is_clampable(const Map *tested, const Expr *assignment);

#endif
