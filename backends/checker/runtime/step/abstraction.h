// What one search may forget about clocks: which are active in a state, and up to what constants.
// docs/engine.md has the table of which abstraction serves which query.
#ifndef DTAC_BACKENDS_CHECKER_RUNTIME_STEP_ABSTRACTION_H
#define DTAC_BACKENDS_CHECKER_RUNTIME_STEP_ABSTRACTION_H

#include "backends/checker/runtime/step/network.h"

typedef LIST(ActiveClock) ActiveClockList;
typedef LIST(ClockDifference) DifferenceList;

typedef struct AbstractionWish {
    const CompiledQuery *query; // whose limits and differences count; may be NULL
    bool two_sided;             // lower and upper limits are joined, which gives a bisimulation
    bool by_inclusion;          // every reachable valuation must lie in a stored zone
    ActiveClockList measured;   // further limits, which hold everywhere and are not joined
    DifferenceList compared;    // further differences
    bool never_overflows;       // the search could not start again on wider kernels
    int64_t least_range;        // the kernels must hold such constants
    bool scalar_kernels;
} AbstractionWish;

// A process with limits: a slice of `Abstraction.limits` for each location.
typedef struct LimitTable {
    int32_t process;
    Slice *slices;
} LimitTable;
typedef LIST(LimitTable) LimitTableList;

typedef struct Abstraction {
    const Network *network;
    const ZoneKernels *kernels;
    // A clock that only one process has limits for is copied from its table. For the others the
    // tables give a place in `shared`, in the member `clock`, and the largest limits count.
    ActiveClockList limits, shared;
    LimitTableList private_tables, shared_tables;
    DifferenceList differences;
    bool by_simulation; // rather than by inclusion, zones cover each other
    const char *name;
} Abstraction;

void abstraction_build(Abstraction *abstraction, const Network *network,
                       const AbstractionWish *wish);
void abstraction_free(Abstraction *abstraction);
// The largest constant that the model or the query compares a clock with, or assigns to one.
int64_t abstraction_largest_constant(const CompiledModel *model, const CompiledQuery *query);

// Lists the active clocks, clock 0 first, and returns their number. `clocks` has room for one
// more than there are.
int32_t abstraction_active_clocks(const Abstraction *abstraction, const int32_t *locations,
                                  ActiveClock *clocks);

#endif
