// Hands the states and runs of a search to the EvidenceSink of its options, which must be set.
#ifndef DTAC_RUNTIME_SEARCH_EVIDENCE_H
#define DTAC_RUNTIME_SEARCH_EVIDENCE_H

#include "runtime/search/confirm.h"
#include "runtime/search/reach.h"

// Adds the generator's source to the set.
void evidence_add_source(const EvidenceSink *sink, void *set, const SuccessorGenerator *generator);
// Returns an open set with the passed list of a complete search, or NULL if a limit is reached.
void *evidence_list_states(ConfirmScope scope, const Reach *reach, const CompiledQuery *query);
// Gives a run to the extreme of the value with that index, if one is found.
void evidence_give_value(ConfirmScope scope, const CompiledQuery *query, int32_t index,
                         const Measure *measure);

#endif
