// The action transitions of a network of timed automata (Bengtsson and Yi, "Timed automata:
// semantics, algorithms and tools", 2004), computed by the evaluator. This is the reference meaning
// of a model at STAGE_DEADLINES or later. The caller represents the clocks, through a ClockDomain.
//
// The symbolic successors in runtime/successors/, runtime/trace/replay.h and this folder implement
// the same rules three times on purpose. They check each other, so they must share no code that
// decides whether a step or a delay is possible.
#ifndef DTAC_IR_SEMANTICS_STEP_H
#define DTAC_IR_SEMANTICS_STEP_H

#include "ir/eval/eval.h"
#include "support/base/block_reason.h"

enum { LIMIT_STEPS_PER_STATE = 2000000 }; // select values and choices of partners that are tried

// One process's part in a step.
typedef struct Move {
    const Process *process;
    const Edge *edge;
    size_t branch;           // 0 for an edge without branches
    const int32_t *selected; // the values of the edge's selects, then of the branch's
} Move;

// An internal edge alone, or a sender and then its receivers in the order of the system line.
typedef struct Step {
    const Move *moves;
    size_t count;
} Step;

size_t move_select_count(const Move *move);
const Variable *move_select(const Move *move, size_t position);
Step step_copy(Arena *arena, const Step *step);
// Replaces the buffer's content with bytes that are equal exactly for equal steps.
void step_key(const Step *step, Buffer *key);

// A representation of clock values, such as a valuation or a region.
typedef struct ClockDomain {
    size_t size; // in bytes, of the values of all clocks
    bool (*test)(void *data, const void *clocks, int32_t clock, int32_t minus, Op op,
                 int32_t bound);
    void (*set)(void *data, void *clocks, int32_t clock, int32_t value);
    // `stepper_invariants_hold` calls this for each `clock' == rate`.
    void (*rate)(void *data, int32_t clock, double rate);
    void *data;
    // Makes the clock's value unknown. If this is NULL, hybrid clocks are omitted instead.
    void (*forget)(void *data, void *clocks, int32_t clock);
    // `clock = source`. If this is NULL, such an assignment is an unsupported fault.
    void (*copy)(void *data, void *clocks, int32_t clock, int32_t source);
} ClockDomain;

typedef struct NetworkState {
    int32_t *locations; // by process
    int32_t *cells;
    void *clocks;
} NetworkState;

// Every function below stops at a fault, which stays in `evaluator.fault` until the caller clears
// it. A Stepper must not be moved.
typedef struct Stepper {
    const System *system;
    Evaluator evaluator;
    ClockDomain domain;
    // The doubles of the state are unknown, as in a symbolic search, but for `evaluator.kept`.
    // Either way, evaluation is partial unless `evaluator.reals` is set.
    bool ignores_doubles;
    // While steps are listed, one that faults is left out, as a zone search goes past it, and
    // a deadline that faults is not due. What the evaluator cannot compute still ends the listing.
    bool skips_faulty_steps;
    bool updating;         // a step's updates are running
    unsigned draws;        // for `evaluator.reals` to count in: 0 as a step's updates start
    const Process *blamed; // whose invariant failed, or whose expression was evaluated last

    // If set, `stepper_each` raises `block_reason` to the furthest that a step with this edge got.
    struct {
        const Process *process;
        const Edge *edge;
        BlockReason block_reason;
        const Process *blamed; // for BLOCK_INVARIANT
    } watched;

    struct StepScratch *scratch;
} Stepper;

void stepper_init(Stepper *stepper, const System *system, ClockDomain domain);
void stepper_free(Stepper *stepper);

// The initial locations and cells, with the clocks' bytes zeroed.
NetworkState stepper_new_state(const Stepper *stepper, Arena *arena);
void stepper_copy_state(const Stepper *stepper, NetworkState *to, const NetworkState *from);
const Location *step_location_of(const NetworkState *state, const Process *process);
const EdgeList *stepper_edges_out(const Stepper *stepper, const NetworkState *state,
                                  const Process *process);

// Points the evaluator at a state, for expressions of `process` or, if that is NULL, of a query.
// `deadlock` is what that word then evaluates to.
Evaluator *stepper_evaluator(Stepper *stepper, const NetworkState *state, const Process *process,
                             bool deadlock);
// The clocks of the state that the evaluator points at.
void *stepper_clocks(const Stepper *stepper);
// Calls `stepper_evaluator` for the move's process, and binds the move's selects.
Evaluator *stepper_enter_move(Stepper *stepper, const NetworkState *state, const Move *move);

// Raises a fault unless the invariants hold in the initial state, where all clocks are 0. If
// `evaluator.reals` is set, the caller sets the clocks that start at other values. Otherwise such a
// clock is forgotten, or raises a fault if the domain cannot forget.
void stepper_check_start(Stepper *stepper, const NetworkState *state);
bool stepper_invariants_hold(Stepper *stepper, const NetworkState *state);
// Whether an urgent or committed location, an urgent channel or a deadline forbids any delay.
bool stepper_is_urgent(Stepper *stepper, const NetworkState *state);

// Whether the process's invariant holds, and whether the deadline of one of its edges has come.
bool stepper_invariant_holds(Stepper *stepper, const NetworkState *state, const Process *process);
bool stepper_is_due(Stepper *stepper, const NetworkState *state, const Process *process,
                    const Edge *edge);

// Both arguments last until it returns, and it must not use the stepper. `target` is NULL for a
// step that faults. It returns whether to go on, which also clears such a fault.
typedef bool StepVisitor(void *data, const Step *step, const NetworkState *target);
// Visits each possible step, by process, edge and select value. Returns false if it stopped early.
bool stepper_each(Stepper *stepper, const NetworkState *state, StepVisitor *visit, void *data);
// Takes one given step, if the rules allow it. Otherwise the state stays as it was.
BlockReason stepper_take(Stepper *stepper, NetworkState *state, const Step *step);
// Runs a step's updates on a copy of the state and tests the invariants there, whether or not the
// step is possible.
BlockReason stepper_try(Stepper *stepper, const NetworkState *state, const Step *step);

#endif
