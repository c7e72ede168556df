// Priorities on channels and processes (David, Håkansson, Larsen and Pettersson, 2006). A
// transition keeps only the valuations from which none of a higher priority can be taken. That is a
// subtraction of zones, so one transition may become several.
#ifndef DTAC_RUNTIME_SUCCESSORS_PRIORITIES_H
#define DTAC_RUNTIME_SUCCESSORS_PRIORITIES_H

#include "runtime/successors/generator_state.h"

// Returns a number that grows with the priority of a transition. Channels are compared first, and
// then the highest process that takes part.
int64_t priorities_rank(const CompiledModel *model, int32_t channel, const EdgeMove *moves,
                        size_t count);

// Replaces the only page of the source's transitions by their unblocked pieces, from the highest
// priority down. A guard that faults does so whatever its priority.
void successor_apply_priorities(SuccessorGenerator *generator, TransitionList *list);

// For a state with several pages, the blockers of all pages are collected first. They are then
// applied to each page, whose transitions stay in their order.
void priorities_clear_blockers(TransitionList *list);
void priorities_collect_blockers(SuccessorGenerator *generator, TransitionList *list);
void priorities_apply_blockers(SuccessorGenerator *generator, TransitionList *list);

#endif
