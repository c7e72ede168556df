// The part of a symbolic state in which time cannot pass. That is all of it in an urgent or
// committed location, and while a synchronisation on an urgent channel is enabled. Otherwise it is
// a face of the zone, on which a clock has reached the bound of an invariant `x <= c`.
#ifndef DTAC_RUNTIME_SUCCESSORS_ZERO_TIME_H
#define DTAC_RUNTIME_SUCCESSORS_ZERO_TIME_H

#include "runtime/successors/generator_state.h"

// Time cannot pass until one of these processes moves, or until what its invariant or its edges
// read is written. The two are the same, except on a binary urgent channel.
typedef struct TimeBlocker {
    int32_t process, partner;
} TimeBlocker;

// The bound `clock <= c` of a process's invariant, as `0 - clock <= -c` over positions.
typedef struct InvariantCeiling {
    int32_t process;
    DbmConstraint reached;
} InvariantCeiling;

// Zero it and set `zone` with `zone_new`.
typedef struct ZeroTime {
    Zone zone;                  // the part, within the invariant
    LIST(TimeBlocker) blockers; // at least one; in a committed state, the committed processes
    LIST(bool) is_confined;     // by transition: it is enabled nowhere outside the part

    DelayCondition condition;
    LIST(InvariantCeiling) ceilings;
} ZeroTime;

// Looks for such a part of the generator's source, whose transitions are all in the list. Returns
// false if there is none to which transitions of several processes are confined. It adds its cost
// to `work`.
bool zero_time_find(ZeroTime *part, SuccessorGenerator *generator, const TransitionList *list,
                    int64_t *work);
void zero_time_free(ZeroTime *part);

static inline const EdgeMove *transition_moves(const TransitionList *list, size_t index) {
    return list->moves.items + list->all.items[index].moves.first;
}

#endif
