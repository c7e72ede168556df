// The interface between a compiled model and statistical model checking, which simulates runs on
// concrete clock values. It extends model.h and, like that, includes no system header.
#ifndef DTAC_RUNTIME_MODEL_RUN_MODEL_H
#define DTAC_RUNTIME_MODEL_RUN_MODEL_H

#include "runtime/model/model.h"
#include "support/base/distribution.h"

// The ModelFrame that a function of a RunModel gets is the `base` of a RunFrame, whose clock hooks
// replace those of the base. A condition may be any boolean combination of clock constraints, since
// `test` answers for the actual clock values; but see `is_convex`.
typedef struct RunFrame {
    ModelFrame base;
    double real; // where a function of type double leaves its result
    _Bool (*test)(ModelFrame *frame, int clock, int minus, ClockRelation relation, double bound);
    double (*read)(ModelFrame *frame, int clock);
    void (*assign)(ModelFrame *frame, int clock, double value);
    void (*rate)(ModelFrame *frame, int clock, double rate); // `clock' == rate` in an invariant
    // Arguments that the distribution lacks are 0. Bad ones fill `fault` with `site`.
    double (*draw)(ModelFrame *frame, int site, Distribution distribution, double first,
                   double second, double third);
} RunFrame;

// clang-format off

// Cells, clocks, channels or processes, from `first` up to but not including `end`.
TABLE_STRUCT(IndexRange,
    (int, first) (int, end)
    (int, locations) // of a process, in which they matter to it: bit i % 32 stands for location i
);

// A read or write set, which may be an over-approximation. The ranges are sorted and disjoint.
TABLE_STRUCT(Footprint,
    (const IndexRange *, ranges)
    (int, count)
);

// An outcome of an edge; a plain edge has one, with no functions. The selection that they get
// counts through the edge's selects and then the branch's.
TABLE_STRUCT(RunBranch,
    (int, target)
    (int, selections)         // of its own selects
    (ModelFunction *, weight) // a double
    (ModelFunction *, update)
);

// The functions are as in a CompiledEdge.
TABLE_STRUCT(RunEdge,
    (int, number) // among its automaton's, as they are ordered by source
    (CompiledSync, sync)
    (_Bool, binary) (_Bool, urgent) // of its channel
    (int, selections)
    (ModelFunction *, count_selections)
    (ModelFunction *, guard)
    (ModelFunction *, channel)
    (ModelFunction *, update)
    (_Bool, has_deadline)
    (ModelFunction *, deadline) // NULL is true
    (const RunBranch *, branches)
    (int, branch_count)
    // Edges that stand for the branches of one edge have the same `whole`, which is otherwise 0.
    // Each has one branch, and `branch_selections` selections for each one of the whole edge.
    (int, whole) (int, branch_selections)
    (const struct SourcePlace *, place)
);

TABLE_STRUCT(RunLocation,
    (const char *, name)
    (const struct SourcePlace *, place)
    (const RunEdge *, edges) // those that race, then those that receive
    (int, racing_count) (int, edge_count)
    (CompiledUrgency, urgency)
    (ModelFunction *, invariant)
    (ModelFunction *, clock_rates) // sets those that the invariant gives; NULL if it gives none
    (ModelFunction *, rate)        // a double; NULL if it has none
    // Only the invariant stops time here, no racing edge needs a partner, and the invariant and
    // each of their guards is a conjunction of what it tests on clocks. `test` may then answer
    // true.
    (_Bool, is_convex)
    (_Bool, has_lone_edge) // one edge races, and it is internal and has no select
);

TABLE_STRUCT(RunProcess,
    (const char *, name)
    (const RunLocation *, locations)
    (int, initial)
    // Its invariants and rates read these, and so do the guards and deadlines of its racing edges.
    (Footprint, cells) (Footprint, clocks)
    (Footprint, rated_clocks) // that it may give a rate, in any location
    (Footprint, channels)     // on which it may receive
    // The cells that edge i or the update hooks may write are in `writes`, from first_write[i] up
    // to first_write[i + 1].
    (const IndexRange *, writes)
    (const int *, first_write)
    (ModelFunction *, draw_first_values) // as in the RunModel
    // A rate reads a clock, or some condition draws, or reads a clock other than by comparing it
    // with a bound.
    (_Bool, continuous)
);

typedef enum RunQueryKind {
    RUN_PROBABILITY,
    RUN_AT_LEAST, // the probability is compared with `threshold`
    RUN_AT_MOST,
    RUN_COMPARISON, // the first path is at least as likely as the second
    RUN_MAXIMUM,
    RUN_MINIMUM,
    RUN_SIMULATE,
} RunQueryKind;

typedef enum RunLimitKind { RUN_FOR_TIME, RUN_FOR_CLOCK, RUN_FOR_STEPS } RunLimitKind;

typedef enum MitlKind { MITL_ATOM, MITL_NOT, MITL_AND, MITL_UNTIL, MITL_NEXT } MitlKind;

// A subformula of MITL. Its operands are earlier nodes, and no node is an operand twice.
TABLE_STRUCT(MitlNode,
    (MitlKind, kind)
    (int, left) (int, right)    // a single operand is `left`
    (double, from) (double, to) // of an until, in scaled time
    (ModelFunction *, atom)     // NULL is true
);

// How long a run is, and what is looked for in it.
TABLE_STRUCT(RunPath,
    (RunLimitKind, limit_kind)
    (double, limit) // in scaled time
    (int, clock)    // RUN_FOR_CLOCK
    (const char *, limit_name)
    (int, runs) // 0 if not given
    (_Bool, always)
    (ModelFunction *, holding) (ModelFunction *, goal) // each may be NULL: nothing is asked
    // In place of those, a formula of MITL, whose root is last. The limit is then as far as its
    // intervals reach, and a run goes on past that if the formula waits for a next step.
    (const MitlNode *, formula)
    (int, formula_size)
);

TABLE_STRUCT(RunValue,
    (const char *, text)
    (ModelFunction *, value) // a double
);

TABLE_STRUCT(RunQuery,
    (RunQueryKind, kind)
    (const RunPath *, paths) // two for a comparison, else one
    (double, threshold)
    // The CheckOptions that the model has saved for it; 0 or NULL where it has none.
    (double, epsilon) (double, alpha) (double, beta) (double, lower_delta) (double, upper_delta)
    (const char *, seed) // in decimal digits
    (int, wanted_runs) // of `simulate`, among those that reach the goal; 0 for all
    (const RunValue *, values)
    (int, value_count)
    // It reads these cells and clocks, and the locations of these processes.
    (Footprint, cells) (Footprint, clocks) (Footprint, processes)
    (_Bool, continuous) // as for a process; a value that is linear in clocks does not count
);

TABLE_STRUCT(RunModel,
    // Of this, only the processes' offsets and data, the cells, the fixed cells, the counts and the
    // update hooks are used.
    (const CompiledModel *, base)
    (const RunProcess *, processes)
    (const RunQuery *, queries)
    (const double *, first_clocks) // by clock; NULL if all start at 0
    // This gives the globals whose initial values are random those values, and may be NULL.
    (ModelFunction *, draw_first_values)
    (_Bool, has_random_start) // it is not NULL, or that of some process is not
    (int, time_scale)
    (_Bool, has_clock_rates)
);

// clang-format on

#endif
