// The symbolic semantics that the certifier works from: exact successors of zones, computed with
// the IR's evaluator, for a model at STAGE_CORE. docs/semantics.md defines what it implements. It
// checks runtime/successors/, and shares no code with that or with ir/semantics/.
//
// A discrete state is an array with the location of each process and then the cells.
#ifndef DTAC_ENGINES_CERTIFY_SEMANTICS_H
#define DTAC_ENGINES_CERTIFY_SEMANTICS_H

#include "engines/certify/dbm.h"
#include "ir/eval/eval.h"
#include "support/base/list.h"

typedef enum ProofStatus {
    PROOF_HOLDS,
    PROOF_FAILS,  // the evidence does not prove the claim
    PROOF_MISSING // there is no evidence, or a limit or a construct keeps it from being checked
} ProofStatus;

// What the threads of one proof share.
typedef struct ProofModel {
    const System *system;
    size_t width;     // of a discrete state
    int32_t *initial; // discrete state
    EdgeList **edges; // by process and source location
    bool has_urgent_channels;
    // By variable: one of its clocks has been tested, or has not behaved as a plain clock. The
    // second is harmless only without the first.
    atomic_bool *is_tested, *is_irregular;
    atomic_bool has_diagonals; // a difference of clocks has been tested
} ProofModel;

// One thread's means to compute. It must not be moved. A function that takes one does not return if
// the proof cannot go on. It jumps to `stop` instead, after which the explorer may only be freed.
typedef struct Explorer {
    ProofModel *model;
    Evaluator evaluator;
    // The evaluator writes to its model, such as the name in a fault, so it gets shallow copies.
    Model own_model;
    System own_system;
    DbmPool pool, spare_pool;
    Budget budget;
    jmp_buf stop;
    ProofStatus status; // after a jump; PROOF_HOLDS if it was the budget's
    Buffer reason;

    // If it is set, these LU bounds are raised to each constant that a clock is compared with.
    _Atomic int64_t *lu;
    bool counts_both_sides; // in L and in U, as priorities and `deadlock` need
    bool is_symmetric;      // the order of processes must not decide whether an invariant faults

    LIST(DbmAtom) atoms;
    LIST(DbmReset) resets;
    bool expects_test;
    struct Splitting *splitting;
} Explorer;

// An edge with values for its selects, and the valuations for which its guard holds or faults.
typedef struct OfferedEdge {
    const Process *process;
    const Edge *edge;
    size_t branch, select_count;
    const int32_t *selected;
    int32_t channel;
    Conjunction guard;
    const char *fault;
    const struct OfferedEdge *next;
} OfferedEdge;

// The moves of a step, from the last to the first.
typedef struct MoveChain {
    const OfferedEdge *move;
    const struct MoveChain *before;
} MoveChain;

// A step, with those valuations of the source that can take it. They are convex, so one step may be
// listed several times.
typedef struct SymbolicStep {
    const MoveChain *moves;
    const Dbm *zone;
    const char *fault; // if it is set, there is no target
    bool is_guard_fault;
    int64_t priority;
    const int32_t *target;
    const DbmReset *resets;
    size_t reset_count;
    const struct SymbolicStep *next;
} SymbolicStep;

// A discrete state, with what follows from it alone. It lives in the pool.
typedef struct DiscretePlace {
    const int32_t *state;
    Conjunction invariant; // unsatisfiable if it is false or faults
    const char *fault;
    bool is_committed, may_delay, has_edges;
    const OfferedEdge *active, *receiving;
    const Dbm *future, *expanded; // the last result of `explorer_wait`, and the source of `steps`
    const SymbolicStep *steps;
} DiscretePlace;

// A part of a zone in which an expression has one value, or faults.
typedef struct ValuedZone {
    const Dbm *zone;
    int32_t value;
    const char *fault;
    bool has_read_clocks;
    const struct ValuedZone *next;
} ValuedZone;

// What a path of a liveness query keeps to: the predicate has this truth value.
typedef struct PathCondition {
    const Expr *predicate;
    bool truth;
} PathCondition;

#define EACH_LISTED(T, each, first) for (const T *each = (first); each; (each) = (each)->next)

// semantics.c

void proof_model_init(ProofModel *model, Arena *arena, const System *system);
void explorer_init(Explorer *explorer, ProofModel *model, Budget budget);
void explorer_free(Explorer *explorer);
_Noreturn void explorer_stop(Explorer *explorer, ProofStatus status, const char *format, ...)
    __attribute__((format(printf, 3, 4)));
// Points the evaluator at a state, for expressions of the process or, with NULL, of a query.
Evaluator *explorer_evaluator(Explorer *explorer, const int32_t *state, const Process *process);
// Returns the message of the evaluator's fault, and clears it. Returns NULL if there is none.
const char *explorer_take_fault(Explorer *explorer);
// Records that the truth of the atom matters, or also its falsity.
void explorer_note(Explorer *explorer, DbmAtom atom, bool both_sides);

DiscretePlace *explorer_enter(Explorer *explorer, const int32_t *state);
// Returns the valuations of the zone that satisfy the invariant, with all their allowed delays.
const Dbm *explorer_wait(Explorer *explorer, DiscretePlace *place, const Dbm *zone);
// The zone must satisfy the invariant.
const SymbolicStep *explorer_steps(Explorer *explorer, DiscretePlace *place, const Dbm *zone);
const Dbm *explorer_target_zone(Explorer *explorer, const SymbolicStep *step);

// predicates.c. The zones must satisfy the invariant, except in `explorer_stay`.

// Decides a test for the `splitting` that is going on, which the atoms say when it is true.
bool explorer_decide(Explorer *explorer, Conjunction atoms);
// Splits the zone by the value of a query's integer or predicate. A NULL predicate is true.
const ValuedZone *explorer_split(Explorer *explorer, DiscretePlace *place, const Dbm *zone,
                                 const Expr *expr, bool is_predicate);
// Returns where a delay leads from the zone or, if `backwards`, from where one leads into it, if
// the condition has to hold all the way.
const DbmUnion *explorer_stay(Explorer *explorer, DiscretePlace *place, const Dbm *zone,
                              PathCondition condition, bool backwards);
// Whether some valuation of the zone ends a maximal path that keeps to the condition: all its
// delays do, and it is deadlocked or may wait for ever.
bool explorer_finds_end(Explorer *explorer, DiscretePlace *place, const Dbm *zone,
                        PathCondition condition);

#endif
