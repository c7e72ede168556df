// Over-approximates what can happen from a zone before time passes: the locations that each process
// can reach, and the edges that it can take. It is a least fixed point. A guard whose variables
// nothing has written is evaluated as it stands, and a clock keeps its value or gets an assigned
// one. So the edge `x >= 5` is out of reach behind the edge `x = 0`.
//
// From a committed state it covers only the steps that are taken while some process that is
// committed now has not moved, and the first step after those.
#ifndef DTAC_RUNTIME_SUCCESSORS_LOOKAHEAD_H
#define DTAC_RUNTIME_SUCCESSORS_LOOKAHEAD_H

#include "runtime/successors/bit_set.h"
#include "runtime/successors/generator_state.h"

// An edge whose source can be reached.
typedef struct FutureEdge {
    const NetworkEdge *edge;
    const EdgeFootprint *footprint;
    unsigned flags;  // of the CompiledEdge
    uint32_t source; // as an index into the network's locations
    bool receives;
    bool is_offered;     // its guard may hold, or fault
    bool is_offered_now; // and that may be so before any step
    bool fires;          // and it may have the partners that it needs
    bool guard_may_fault;
    ResourceRange channels; // on which it is offered

    // The guard was evaluated in the source's discrete state, with this outcome.
    bool is_evaluated, holds, faults, is_settled;
    int32_t channel;
    Slice constraints;
} FutureEdge;

typedef struct FutureLocation {
    uint64_t round;    // it can be reached if this is that of the Lookahead
    uint64_t assigned; // the process's clocks that every way here assigns, as in `clock_bits`
    Slice edges;
    bool is_entered; // by some step
} FutureLocation;

// A clock that one process surely assigns on some edge.
typedef struct ClockBit {
    int32_t process;
    uint64_t bit; // 0 if there is none
} ClockBit;

typedef struct ReachedLocation {
    int32_t process;
    uint32_t index; // among the network's
} ReachedLocation;

typedef struct Lookahead {
    SuccessorGenerator *generator;
    const ModelDependence *dependence;
    int64_t work; // roughly in nanoseconds; it only grows

    // The results.
    LIST(FutureEdge) edges;
    LIST(ReachedLocation) reached;
    FutureLocation *locations; // by the network's index
    BitSet written;            // resources

    const Zone *zone;
    uint64_t round;
    bool has_grown;
    BitSet broadcasts, sent, received,
        committed; // channels; the last has an offer from such a place
    ClockBit *clock_bits;
    int32_t *largest_assigned; // by clock; valid if it is written
    DbmConstraintList constraints;
} Lookahead;

// The model must have its `dependence`, and the generator must outlive the lookahead.
void lookahead_init(Lookahead *ahead, SuccessorGenerator *generator);
void lookahead_free(Lookahead *ahead);

// Starts from the generator's source, cut to `zone`, which must last while the results are used.
// Returns false if `work` passes `work_limit` first.
bool lookahead_run(Lookahead *ahead, const Zone *zone, int64_t work_limit);
// Returns whether the process, once it is in that location, can always take an internal edge.
bool lookahead_can_always_leave(const Lookahead *ahead, ReachedLocation location);

// Returns whether the set has a resource of the `ranges` from `first` up to `end`.
bool lookahead_set_meets(const Lookahead *ahead, const BitSet *set, int first, int end);

static inline bool lookahead_may_broadcast(const Lookahead *ahead, const FutureEdge *future) {
    return bit_set_meets(&ahead->broadcasts, future->channels.first, future->channels.end);
}

static inline bool lookahead_writes(const Lookahead *ahead, int32_t resource) {
    return bit_set_meets(&ahead->written, resource, resource + 1);
}

static inline uint32_t lookahead_target(const Lookahead *ahead, const NetworkEdge *edge) {
    return ahead->generator->network->first_locations[edge->process] + (uint32_t)edge->target;
}

#endif
