// Witness validation: a run that an engine gives as its evidence is replayed on the reference
// semantics, and must show what the query asked. For the zone checker's witnesses this is a second
// check after runtime/trace/replay.h, and it must share no code with either of them.
#ifndef DTAC_IR_SEMANTICS_WITNESS_CHECK_H
#define DTAC_IR_SEMANTICS_WITNESS_CHECK_H

#include "ir/semantics/concrete.h"

typedef enum WitnessEnd {
    WITNESS_REACHES,    // in a state that decides an E<> or A[] query, or past `within`
    WITNESS_FAULTS,     // the last step raises a fault, or leads to a state that does
    WITNESS_LOOPS,      // the steps from `loop` on are whole rounds of a cycle
    WITNESS_WAITS,      // time passes for ever
    WITNESS_GETS_STUCK, // in a deadlock
} WitnessEnd;

// The left side of a constraint `clock - minus <= c`.
typedef struct BoundedDifference {
    int32_t clock, minus;
} BoundedDifference;

typedef struct Witness {
    VEC(DelayedStep) steps; // from the initial state
    WitnessEnd end;
    size_t premise; // for p --> q: p holds as this step starts, and q never does from then on

    // The rest is for WITNESS_LOOPS.
    size_t loop, round_length;
    // If the last round's delays are to repeat for ever, these are the constraints of the loop.
    VEC(BoundedDifference) bounded;
    // Sets `dead[cell]` for each cell that is not live in those locations, and so may differ from
    // one round to the next.
    void (*mark_dead_cells)(const void *data, const int32_t *locations, bool *dead);
    const void *data;

    Budget *budget; // may be NULL; a replay that exhausts it confirms nothing
} Witness;

// Returns false if the witness is not a run of the system, or does not show what the query asked.
// Every round of a loop must close. A fault on another edge does not matter, and one on the run
// itself may only end a WITNESS_FAULTS. A run that needs what the evaluator cannot compute, such as
// a random number, is accepted.
bool witness_check(const System *system, const Query *query, const Witness *witness);

#endif
