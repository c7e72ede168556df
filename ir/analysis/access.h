// Read and write sets, by abstract interpretation on intervals (Cousot and Cousot, "Abstract
// interpretation: a unified lattice model", 1977). It finds the cells that an expression may read
// or write in one process, the clock constraints that it may test, and the clocks that it may
// assign. It follows calls and reference parameters. It reports everything that can happen without
// a fault, and perhaps more.
//
// A client gets events in the order of evaluation, and never looks into a function itself. An event
// may be repeated, and a client must not depend on how often. A function is analysed once for each
// distinct set of argument intervals, or once for all if it is large and has very many calls.
#ifndef DTAC_IR_ANALYSIS_ACCESS_H
#define DTAC_IR_ANALYSIS_ACCESS_H

#include "ir/analysis/flow_graph.h"
#include "ir/eval/eval.h"
#include "ir/eval/int_range.h"

// A run of `cells` cells within one variable. It starts at one of low, low + stride, .., high.
typedef struct CellSpan {
    int32_t low, high, stride, cells;
} CellSpan;

// Whether the span has so few cells that a client may take them one by one, with FOR_EACH_CELL.
bool access_span_is_small(CellSpan span);
#define FOR_EACH_CELL(cell, span)                                                                  \
    for (int32_t cell##_start = (span).low; cell##_start <= (span).high;                           \
         cell##_start += (span).stride)                                                            \
        for (int32_t cell = cell##_start; cell < cell##_start + (span).cells; cell++)

// Whether a condition occurs negatively, both ways or positively in the formula around it.
typedef enum Polarity { POLARITY_FAILS = -1, POLARITY_EITHER, POLARITY_HOLDS } Polarity;

// The clock constraint `clock - minus ~ bound`, with the range of numbers that each clock may have.
typedef struct ClockTest {
    Span span;
    IntRange clock, minus; // `minus` is 0 for a plain bound
    IntRange bound;
    const Expr *bound_expr;
    bool from_below, from_above; // the sides on which it bounds the clock, given its polarity
    // Unless `process` is NULL, the constraint matters only while it is in `location`.
    const Process *process;
    size_t location;
} ClockTest;

// Each callback may be NULL. An event is `sure` if it is a must-write: every evaluation without a
// fault writes exactly these cells or this clock.
typedef struct AccessEvents {
    void (*read)(void *data, CellSpan span);
    void (*write)(void *data, CellSpan span, IntRange value, bool sure);
    void (*test)(void *data, const ClockTest *test);
    void (*assign)(void *data, IntRange clocks, IntRange value, bool sure);
    void (*rate)(void *data, const Expr *rate, IntRange clocks, IntRange value);
    void (*clock)(void *data, IntRange clocks); // one of them is read, tested, rated or assigned
    void (*location)(void *data, IntRange processes); // the location of one of them is read
    void (*channel)(void *data, IntRange channels);
    // One of `clocks` gets the value of one of `sources`. `assign` reports that too, with the value
    // 0.
    void (*copy)(void *data, IntRange clocks, IntRange sources);
    void *data;
    // 0, or from `access_new_epoch`. An event need not be reported twice in the walks of one epoch.
    size_t epoch;
} AccessEvents;

// The range of each cell, from values.h.
typedef struct Values Values;
typedef struct Access Access;

// If `values` is NULL, a cell may hold anything in its declared range.
Access *access_new(const System *system, const Values *values);
void access_free(Access *access);
size_t access_new_epoch(Access *access);
// What is known of functions rests on the `values`. When those have grown, `access_forget` has
// every function analysed again, and `access_refresh_small` only those for which that is cheap.
// Neither may be called from a callback.
void access_forget(Access *access);
void access_refresh_small(Access *access);

// `process` is NULL for a query or an update hook, and `expr` may be NULL. A callback must not
// start another walk with the same Access.
void access_condition(Access *access, const Process *process, const Expr *expr, Polarity polarity,
                      const AccessEvents *events);
void access_updates(Access *access, const Process *process, const ExprList *updates,
                    const AccessEvents *events);
// Also reports the channels that the expression may denote, in one range for each variable.
void access_channel(Access *access, const Process *process, const Expr *channel,
                    const AccessEvents *events);

#endif
