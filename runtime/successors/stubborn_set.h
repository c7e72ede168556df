// Stubborn sets where time cannot pass (Bonneland, Jensen, Larsen, Muniz and Srba, 2018; Larsen,
// Mikucionis, Muniz and Srba, 2020). A set of processes is chosen, and in the part of the zone that
// cannot delay only their transitions are fired. The set has these properties:
//
//   - It has a process that keeps time from passing.
//   - It has each process that, before time passes, may fault or change what a query observes.
//   - Whatever the others do meanwhile, the first step of a member can be taken before it, with the
//     same result.
//   - For `deadlock`, a member has a transition that stays enabled whatever the others do.
//
// So a shortest run from any valuation to a witness or a fault has a step of a member, and is just
// as short with the first such step moved to its front. No cycle can therefore put it off for ever.
#ifndef DTAC_RUNTIME_SUCCESSORS_STUBBORN_SET_H
#define DTAC_RUNTIME_SUCCESSORS_STUBBORN_SET_H

#include "runtime/successors/lookahead.h"
#include "runtime/successors/zero_time.h"

typedef struct StubbornSet {
    Lookahead ahead; // its `work` counts all that is done here
    ZeroTime part;
    BitSet observed; // resources
    bool observes_deadlock;

    LIST(bool) is_skipped; // by transition

    int64_t work_limit;
    NumberList members;
    bool *is_member; // by process
    // All that the members can do before time passes is independent of the others, and not only
    // their first steps.
    bool is_deep;
    LIST(const FutureEdge *) offered;
    DbmConstraintList condition;
} StubbornSet;

// The model must have its `dependence`, and the generator must outlive the set. Nothing is observed
// yet.
void stubborn_init(StubbornSet *set, SuccessorGenerator *generator);
void stubborn_free(StubbornSet *set);

void stubborn_observe_nothing(StubbornSet *set);
// The query must have its `observed`.
void stubborn_observe(StubbornSet *set, const CompiledQuery *query);

// Sets `is_skipped` for the list, which must hold all the transitions of the generator's source,
// and returns how many are. If that is 0, `is_skipped` is not valid. It gives up after about
// `budget` work.
size_t stubborn_choose(StubbornSet *set, const TransitionList *list, int64_t budget);

#endif
