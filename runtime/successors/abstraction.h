// The abstraction of one search: location-dependent LU bounds (Behrmann, Bouyer, Fleury and Larsen,
// 2003; Behrmann, Bouyer, Larsen and Pelánek, 2004), the diagonal constraints that zones are split
// by, and the subsumption relation.
//
// In a state, L(x) and U(x) are the maxima of the bounds that the query and the location of each
// process give x. A clock that has neither is inactive. docs/engine.md says which abstraction
// answers which query. An Abstraction does not change once it is built, so threads share it.
#ifndef DTAC_RUNTIME_SUCCESSORS_ABSTRACTION_H
#define DTAC_RUNTIME_SUCCESSORS_ABSTRACTION_H

#include "runtime/successors/network.h"

typedef LIST(ActiveClock) ActiveClockList;
typedef LIST(ClockDifference) DifferenceList;

typedef struct AbstractionSpec {
    const CompiledQuery *query; // its LU bounds and diagonals count too; may be NULL
    bool extra_m;               // L = U = max(L, U), which gives a bisimulation
    bool by_inclusion;          // subsume by inclusion, so that no reachable valuation is dropped
    ActiveClockList measured;   // further LU bounds for every state; `extra_m` leaves them apart
    DifferenceList compared;    // further diagonals
    bool never_overflows;       // the search cannot restart, so the kernels must be wide enough
    int64_t least_range;        // the kernels must hold constants of this size
    bool scalar_kernels;
} AbstractionSpec;

// The LU bounds of one location, as slices of `Abstraction.lu_bounds`. `own` has the clocks that no
// other process bounds. In `shared`, the member `clock` is an index into `Abstraction.shared`, and
// the maximum over all processes counts.
typedef struct LocationLuBounds {
    Slice own, shared;
    ActiveClock first_own; // a copy, since most locations have just one
} LocationLuBounds;

typedef struct Abstraction {
    const Network *network;
    const ZoneKernels *kernels;
    ActiveClockList lu_bounds, shared;
    LocationLuBounds *location_lu_bounds;
    uint8_t *location_flags;
    DifferenceList differences;
    bool by_simulation; // subsumption is aLU simulation, and not inclusion
    // With stopwatches, a delay may lead out of a piece that was split by diagonals. A stored zone
    // then says nothing about the delays from a state that it subsumes.
    bool delays_leave_pieces;
    const int *orbits; // the query's, for a search that uses symmetry; may be NULL
    const char *name;
} Abstraction;

// The network must outlive the abstraction. The spec is not needed after the call.
void abstraction_build(Abstraction *abstraction, const Network *network,
                       const AbstractionSpec *spec);
void abstraction_free(Abstraction *abstraction);
// Returns the largest constant that the model or the query compares a clock with, or assigns to
// one. The query may be NULL.
int64_t abstraction_largest_constant(const CompiledModel *model, const CompiledQuery *query);
// Returns whether L(x) and U(x) differ for some clock in some location.
bool abstraction_lu_bounds_differ(const CompiledModel *model);

static inline LocationVector abstraction_location_vector(const Abstraction *abstraction) {
    const Network *network = abstraction->network;
    return location_vector_new(network->process_count, network->first_locations,
                               abstraction->location_flags);
}

// Lists the active clocks with their LU bounds, the reference clock first, and returns their
// number. `clocks` must have room for `spare_clock + 2` entries.
int32_t abstraction_active_clocks(const Abstraction *abstraction, const LocationVector *at,
                                  ActiveClock *clocks);

#endif
