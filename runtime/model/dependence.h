// The read and write sets of edges and queries, for partial-order reduction. A set may be larger
// than what the code touches, but never smaller.
//
// They are sets of resources, which are numbered in this order:
//   - the cells, of which the transient ones may be left out of any set;
//   - each location of each process, which an edge writes if it enters or leaves it;
//   - the invariant of each process, which an edge reads if its source or target has one, and
//     writes if it writes something that an invariant of that other process reads;
//   - the clocks.
//
// Each pair `first_x`, `end_x` is a range that leaves out its end.
#ifndef DTAC_RUNTIME_MODEL_DEPENDENCE_H
#define DTAC_RUNTIME_MODEL_DEPENDENCE_H

#include "support/base/table_struct.h"

// clang-format off

TABLE_STRUCT(ResourceRange, (int, first) (int, end));

// A guard holds only where `clock >= least`, or `clock > least`.
TABLE_STRUCT(ClockFloor, (int, clock) (int, least) (_Bool, is_strict));

// An update may give one of these clocks a value up to `largest`.
TABLE_STRUCT(ClockWrite,
    (int, first) (int, end)
    (int, largest)
    (_Bool, is_sure) // there is one clock, and it is assigned unless the update faults
);

// An edge of one process, with all its selections.
TABLE_STRUCT(EdgeFootprint,
    // Three consecutive sets in `ranges`, each sorted: what the guard and the channel read, what
    // else the edge reads, and what it writes.
    (int, first_guard_read) (int, first_read) (int, first_write) (int, end_write)
    (int, first_floor) (int, end_floor)
    (int, first_clock_write) (int, end_clock_write)
    (int, first_channel) (int, end_channel) // those that it may use, unless that faults
    (_Bool, changes_invariants)             // of other processes
);

// What the predicate and the values of a query read, as a set in `ranges`.
TABLE_STRUCT(QueryObservation, (int, first_read) (int, end_read));

TABLE_STRUCT(ModelDependence,
    (const int *, first_edges) // by process: where those of its automaton start in `edges`
    (const EdgeFootprint *, edges)
    (const ResourceRange *, ranges)
    (const ClockFloor *, floors)
    (const ClockWrite *, clock_writes)
    (int, first_invariant) (int, first_clock) (int, resource_count)
);

// clang-format on

#endif
