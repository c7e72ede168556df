// The interface between a compiled model and the zone engine: tables that describe the network of
// timed automata, and small generated functions for its guards, invariants, updates and queries.
//
// The discrete variables form one flat array of 32-bit `int` cells; a double takes two. Constants
// lie in a second array, the fixed cells. Processes, cells, clocks and channels are numbered as in
// ir/system.h, and clock 0 is the reference clock. All processes of an automaton share its code,
// and whatever differs between them is data. The tables are read-only and shared by threads.
//
// This header includes no system header, so that a model compiles quickly.
#ifndef DTAC_RUNTIME_MODEL_MODEL_H
#define DTAC_RUNTIME_MODEL_MODEL_H

#include "runtime/model/dependence.h"

typedef struct CompiledModel CompiledModel;
typedef struct CompiledProcess CompiledProcess;
typedef struct ModelFrame ModelFrame;

// There is no `!=`: that is the negation of CLOCK_EQUAL, which only a query may contain.
typedef enum ClockRelation {
    CLOCK_LESS,
    CLOCK_AT_MOST,
    CLOCK_EQUAL,
    CLOCK_AT_LEAST,
    CLOCK_GREATER,
} ClockRelation;

// A run-time error of the model. The engine only tests `site`, and passes the rest to the report.
typedef struct ModelFault {
    int site;    // 0 for none; else the generator's number for the place and the kind
    int process; // the one whose code ran, or -1; set by the engine
    long long value;
    int low, high;
} ModelFault;

enum { MODEL_STEPS_PER_POLL = 1 << 16 };

// The environment of a generated function. Each thread has its own. Code that faults fills `fault`,
// unless it is already filled, and then returns soon, with any result and with no access out of
// bounds. The engine ignores the hooks from then on, and restores the cells.
struct ModelFrame {
    int *cells; // written by updates only
    const int *locations;
    const int *fixed;
    const CompiledModel *model;
    ModelFault fault;

    // Loop turns and the like, over all calls. The engine copies `steps` to `steps_before_call`
    // before each call, and leaves the rest to generated code.
    long long steps, steps_before_call, next_poll;
    // Generated code asks this after every MODEL_STEPS_PER_POLL steps, and faults if the answer is
    // false. It may be NULL.
    _Bool (*may_go_on)(void *watcher);
    void *watcher;

    // Tests `clock - minus ~ bound`, where `minus` is 0 for a plain bound.
    //
    // In a guard or invariant the engine notes the constraint and answers true if it may hold, so
    // once the cells are known these must be conjunctions: write `x <= 3 || flag` with `flag`
    // first. A fault counts only if the constraints noted before it can hold, so keep the order
    // around it.
    //
    // In a query any boolean mix will do: the engine runs the function once for each way that the
    // answers can fall. It is quickest when operands without clocks come first.
    _Bool (*test)(ModelFrame *frame, int clock, int minus, ClockRelation relation, int bound);
    void (*assign)(ModelFrame *frame, int clock, int value); // in an update; `value` >= 0
    void (*copy)(ModelFrame *frame, int clock, int source);  // `clock = source` in an update
    void (*stop)(ModelFrame *frame, int clock);              // `clock' == 0` in an invariant
    _Bool (*deadlock)(ModelFrame *frame);                    // in a query
    void *engine;                                            // for the hooks
};

// The type of every generated function. `self` is NULL in a query and in the update hooks.
// `selection` numbers the combinations of an edge's select values from 0, and is 0 elsewhere.
typedef int ModelCode(ModelFrame *frame, const CompiledProcess *self, int selection, int row);

// Guards or updates that differ only in their constants may share their code. `row` then tells it
// where to find the constants.
TABLE_STRUCT(ModelClosure, (ModelCode *, code)(int, row));
typedef const ModelClosure ModelFunction;

static inline int model_call(ModelFunction *function, ModelFrame *frame,
                             const CompiledProcess *self, int selection) {
    return function->code(frame, self, selection, function->row);
}

typedef enum CompiledSync { COMPILED_INTERNAL, COMPILED_SEND, COMPILED_RECEIVE } CompiledSync;

// A function is static if it touches no cell or location of the state, so that the engine may
// run it once per process and keep what it did. Leaving those three flags out only costs time.
enum {
    COMPILED_STATIC_GUARD = 1 << 0,
    COMPILED_STATIC_CHANNEL = 1 << 1,
    COMPILED_STATIC_UPDATE = 1 << 2,
    COMPILED_URGENT_CHANNEL = 1 << 3, // the edge's channel is, or may be, urgent
    COMPILED_SILENT = 1 << 4,         // does not count towards the length of a trace
    // Nobody receives what it sends, so like an internal edge it is not even looked at while
    // another process is committed.
    COMPILED_ALONE = 1 << 5,
    COMPILED_UNCONTROLLABLE = 1 << 6,
    COMPILED_BRANCH = 1 << 7, // it is a branch of an edge
    // Without its flag, that function of the edge never faults.
    COMPILED_GUARD_MAY_FAULT = 1 << 8,
    COMPILED_CHANNEL_MAY_FAULT = 1 << 9,
    COMPILED_UPDATE_MAY_FAULT = 1 << 10,
};

// clang-format off

// An edge with branches becomes one of these per branch, with the selects of both edge and branch.
TABLE_STRUCT(CompiledEdge,
    (int, target)
    (CompiledSync, sync)
    (unsigned, flags)
    (int, selections)                   // 1 without a select
    (ModelFunction *, count_selections) // replaces it where it differs by process; else NULL
    (ModelFunction *, guard)            // NULL is true
    (ModelFunction *, channel)          // gives its number; runs after the guard has held
    (ModelFunction *, update)           // may be NULL
    (int, branch)                       // how many branches of its edge stand just before it
    (ModelFunction *, count_branch_selections) // of the branch's own selects; NULL without any
);

typedef enum CompiledUrgency {
    COMPILED_LAZY,
    COMPILED_URGENT,
    COMPILED_COMMITTED,
} CompiledUrgency;

TABLE_STRUCT(CompiledLocation,
    (int, first_edge) (int, edge_count) // those that leave it, among the automaton's
    (CompiledUrgency, urgency)
    (_Bool, is_within_step) // it is committed, and the user's model has one step through it
    (_Bool, static_invariant) (_Bool, invariant_may_fault)
    (ModelFunction *, invariant) // NULL is true
);

TABLE_STRUCT(CompiledAutomaton,
    (const CompiledLocation *, locations)
    (const CompiledEdge *, edges) // ordered by source
    (int, location_count) (int, edge_count)
    (int, initial)
);

enum { CLOCK_NO_BOUND = -1 };

// The LU bounds of a clock (Behrmann, Bouyer, Larsen and Pelanek, 2006): the largest constants that
// it is compared with from below (`x > c`, `x >= c`, `x == c`) and from above.
//
// A variable bound counts as its largest value, and a negative one as 0. A clock with a computed
// index counts as each clock that it may be. The guard of a broadcast receiver counts in both L and
// U. So does `x - y ~ c`, for both clocks, as the largest |c| plus the largest value assigned to
// either. The engine itself takes the maximum of L and U for deadlocks, priorities and liveness.
TABLE_STRUCT(LuBounds,
    (int, clock)
    (_Bool, own)              // `clock` counts from the process's `first_clock`
    (int, lower) (int, upper) // or CLOCK_NO_BOUND
);

// What static analysis found out about a process in one location.
TABLE_STRUCT(LocationFacts,
    // The bounds cover the invariants and guards that the process can meet from here on, before it
    // surely assigns the clock. A clock that no process lists is inactive and left out of zones.
    (const LuBounds *, lu_bounds)
    // No code and no query reads these cells before they are written. They count from `first_cell`.
    (const int *, dead_cells)
    (int, lu_bound_count) (int, dead_count)
);

TABLE_STRUCT(ChannelsHeard,
    (int, first) (int, last)
);

TABLE_STRUCT(CompiledProcess,
    (const CompiledAutomaton *, automaton)
    (const LocationFacts *, facts) // by location; processes may share them
    (int, first_cell) (int, first_fixed) (int, first_clock) (int, first_channel)
    (int, priority)
    (const int *, data) // the generator's, such as where reference parameters lie
    // By edge, for the receivers whose channel may fault. The fault counts once one of these
    // channels has a sender.
    (const ChannelsHeard *, heard)
);

TABLE_STRUCT(CompiledCell,
    (int, min) (int, max) // all of `int` for half a double
    (int, initial)
    (_Bool, transient) // no later step and no query reads it, so it is not stored
);

TABLE_STRUCT(CompiledChannel,
    (_Bool, broadcast) (_Bool, urgent)
    (int, priority)
);

// A diagonal constraint: `clock - minus` may be compared with any integer from `low` to `high`.
TABLE_STRUCT(ClockDifference,
    (int, clock) (int, minus)
    (int, low) (int, high)
);

// Some update may give a clock from `first` to `last` the value of one from `first_source` to
// `last_source`. The tables of LU bounds and diagonals leave that to the engine.
TABLE_STRUCT(ClockCopy,
    (int, first) (int, last)
    (int, first_source) (int, last_source)
);

typedef enum SymmetricKind {
    SYMMETRIC_PROCESSES,
    SYMMETRIC_CELLS,
    SYMMETRIC_CLOCKS,
} SymmetricKind;

enum { SYMMETRIC_NOWHERE = -1 };

// An array indexed by a scalar set: element i has the `stride` items from
// `first + places[i] * stride`. A family of processes has one for the processes, one for their
// cells and one for their clocks. Blocks may nest: each inner array is listed by itself.
TABLE_STRUCT(SymmetricBlock,
    (SymmetricKind, kind)
    (int, first) (int, stride)
    (const int *, places) // SYMMETRIC_NOWHERE for an element that has no items here
);

// Integers that are only stored, compared for equality and used as indices, whether they were
// declared as a scalar set or not. Each query says which of them may be exchanged.
TABLE_STRUCT(ScalarSet,
    (int, size)
    (const int *, values) // of the elements, ascending
    (const SymmetricBlock *, blocks)
    (const int *, value_cells) // the cells that may hold such a value
    (int, block_count) (int, value_cell_count)
);

typedef enum CompiledQueryKind {
    COMPILED_NOT_SYMBOLIC,
    COMPILED_POSSIBLY,        // E<>
    COMPILED_INVARIANTLY,     // A[]
    COMPILED_POSSIBLY_ALWAYS, // E[]
    COMPILED_EVENTUALLY,      // A<>
    COMPILED_LEADS_TO,
    COMPILED_SUP,
    COMPILED_INF,
    COMPILED_BOUNDS,
    // These need backward analysis.
    COMPILED_CTL,
    COMPILED_CONTROL_INVARIANTLY, // control: A[] predicate
    COMPILED_CONTROL_WEAK_UNTIL,  // control: A[predicate W consequence]
    COMPILED_CONTROL_UNTIL,       // control: A[predicate U consequence]
    COMPILED_CONTROL_TIME,        // control_t*: likewise
} CompiledQueryKind;

typedef enum CompiledFormulaKind {
    COMPILED_ATOM,
    COMPILED_NOT,
    COMPILED_AND,
    COMPILED_OR,
    COMPILED_SOME_UNTIL, // E(left U right)
    COMPILED_ALL_UNTIL,
} CompiledFormulaKind;

enum { COMPILED_NO_END = -1 };

// A subformula of timed CTL.
TABLE_STRUCT(CompiledFormula,
    (CompiledFormulaKind, kind)
    (int, left) (int, right) // earlier subformulas; both are the operand of a negation
    (ModelFunction *, atom)  // NULL is true
    (_Bool, reads_deadlock)
    (int, from) (int, to)    // the interval of an until; `to` may be COMPILED_NO_END
    (_Bool, excludes_from)
);

// What sup, inf or bounds measures: an integer, or else `clock - minus`.
TABLE_STRUCT(CompiledValue,
    (ModelFunction *, integer)
    (int, clock) (int, minus)
    // A difference d is reported as (d * times + plus) / per, or as it is if `per` is 0. Where
    // `times` is negative, the query's kind is the opposite of what the user asked.
    (int, times) (int, plus) (int, per)
);

// The LU bounds that a query's clock constraints add. It is always sound to count a constant in
// both L and U, and in every location. For a predicate that cannot fault, one of them is enough:
// the side on which it bounds the states sought, which for A[] are those that violate it.
TABLE_STRUCT(QueryLuBounds,
    (int, process) (int, location) // it holds only there; everywhere if `process` is -1
    (LuBounds, bounds)             // never `own`
);

// An item is a cell, a clock or the location of a process. They are numbered in that order, one
// kind after the other. No list has a cell that is sliced.
TABLE_STRUCT(ItemWrite,
    (int, item)
    (int, min) (int, max)
    (int, is_sure) // if not, the item may also stay as it is
);

TABLE_STRUCT(EdgeSummary,
    (const ItemWrite *, writes) // ascending
    (const int *, inputs)       // the items that its update reads; only in a model with counters
    (int, write_count) (int, input_count)
    (int, first_channel) (int, last_channel) // it may use those between
);

TABLE_STRUCT(ProcessSummary,
    (const EdgeSummary *, edges)
    (const int *, reads) // the items that any of its code reads, and the clocks that it assigns
    (int, read_count)
    (int, may_fault)     // static analysis could not rule that out
);

TABLE_STRUCT(CompiledQuery,
    (CompiledQueryKind, kind)
    (ModelFunction *, predicate)   // NULL is true, and should be used for it
    (ModelFunction *, consequence) // of --> and games; NULL is true
    (_Bool, has_time_limit) (int, time_limit) // of control_t*, and of --> with `within`
    (_Bool, assumes_nonzeno)
    (_Bool, reads_deadlock)
    (const CompiledValue *, values)
    (const QueryLuBounds *, lu_bounds) // of the predicates; the engine adds measured clocks
    (const ClockDifference *, differences)
    (const CompiledFormula *, formulas) // of CTL, in place of the predicates; the last is the whole
    // By element of the scalar sets, set after set; NULL for no symmetry. It is the first element of
    // the set that this one may be exchanged with. That maps steps to steps and preserves the
    // query, though not always the initial state. Equal tables have one address.
    (const int *, orbits)
    // For E<>, A[] and the premise of -->, in a model with `summaries`: the items that it reads,
    // and the locations of their processes.
    (const int *, reads) (int, read_count)
    (const char *, why_not_symmetric) // for people; may be NULL
    (const QueryObservation *, observed) // NULL for no partial-order reduction
    // The processes whose locations, variables or clocks it reads, ascending. This only guides.
    (const int *, named_processes) (int, named_process_count)
    (int, value_count) (int, lu_bound_count) (int, difference_count) (int, formula_count)
);

TABLE_STRUCT(CompiledModel,
    (const CompiledProcess *, processes)
    (const CompiledCell *, cells)
    (const int *, fixed)
    (const CompiledChannel *, channels)
    (const ClockDifference *, differences) // of all guards and invariants
    (const ClockCopy *, copies)
    (const ModelDependence *, dependence)  // NULL for no partial-order reduction
    (const ScalarSet *, scalar_sets)       // none under -O0
    (const CompiledQuery *, queries)
    (int, process_count)
    (int, cell_count)
    (int, channel_count)
    (int, difference_count)
    (int, copy_count)
    (int, scalar_set_count)
    (int, query_count)
    (int, clock_count) // with clock 0

    // The update hooks run around the updates of every step, and may be NULL. The LU bounds need
    // not take account of the clocks that they assign.
    (ModelFunction *, before_update) (ModelFunction *, after_update)
    (int, largest_assignment) // no clock is given a larger value
    (_Bool, has_stopwatches)
    // The model has a rate, a double or a hybrid clock, which zones over-approximate. A witness
    // therefore counts only once it has been replayed.
    (_Bool, replays_witnesses)
    (_Bool, has_priorities)
    // UPPAAL's progress measures, all integers. Their sum guides the search, and nothing rests on
    // what it is. There are none under -O0.
    (const CompiledValue *, progress) (int, progress_count)
    // What each process reads and writes, for slicing. It is NULL under -O0, with update hooks, and
    // in a very large model.
    (const ProcessSummary *, summaries)
    (_Bool, may_drop_processes) // a side search may replace some by chaos
    (_Bool, has_sliced_cells)   // some are transient because they decide nothing
    // By cell: 0, or the group of a counter, from 1 (ir/analysis/data_slice.h). NULL without any.
    (const int *, counter_groups) (int, counter_group_count)
    // By cell: a value outside its range is clamped, and is no fault. Only the engine sets this, in
    // a copy of the model, and only for counters.
    (const _Bool *, clamped_cells)
    (int, default_priority)     // of internal edges
    (_Bool, may_take_shortcuts) // a proof may skip states, so that they are not counted; not -O0
);

// clang-format on

static inline _Bool query_is_control(const CompiledQuery *query) {
    return query->kind >= COMPILED_CONTROL_INVARIANTLY && query->kind <= COMPILED_CONTROL_TIME;
}

#endif
