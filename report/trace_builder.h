// Builds the Trace of a result, so that a run reads the same whichever engine found it. The engine
// evaluates the run, and the builder formats it and converts times to the user's unit.
//
// After the processes and variables, each step is given in this order: its delays, its moves with
// their selects, what it changed, and `trace_builder_end_step`. No text is copied, so each must
// last as long as the result, in whose arena all of the builder's memory lies.
#ifndef DTAC_REPORT_TRACE_BUILDER_H
#define DTAC_REPORT_TRACE_BUILDER_H

#include "report/result.h"

typedef struct TraceVariable {
    const char *name;
    size_t cell;
    bool is_bool;
    int32_t value;            // after the last step
    const char *const *texts; // of a string, by value; otherwise NULL
} TraceVariable;

typedef struct TraceBuilder {
    CheckResult *result;
    int64_t time_scale; // the model's units of time in one of the user's
    VEC(TraceVariable) variables;
    TraceStep step; // the one under construction
} TraceBuilder;

typedef struct TraceMove {
    TraceEdge edge; // without `rule`, `sync`, `select` and `selected`, which the builder writes
    const char *channel; // such as `go[1]`; may be NULL
    bool sends;
    const char *rule; // the one that it applies, or NULL
} TraceMove;

// Replaces the result's trace with an empty one.
TraceBuilder trace_builder_start(CheckResult *result, int64_t time_scale);
void trace_builder_add_process(TraceBuilder *builder, const char *name, const char *location);
// The variable has its initial value.
void trace_builder_add_variable(TraceBuilder *builder, TraceVariable variable);

// Consecutive delays add up. Like all times here, they are in the model's unit.
void trace_builder_delay(TraceBuilder *builder, Rational delay);
void trace_builder_move(TraceBuilder *builder, TraceMove move);
// Adds a select value to the last move.
void trace_builder_select(TraceBuilder *builder, const char *name, int32_t value);
// Records a change of each variable whose cell differs from that after the step before.
void trace_builder_compare_cells(TraceBuilder *builder, const int32_t *cells);
void trace_builder_change(TraceBuilder *builder, const char *name, const char *value);
// Records a clock that the step set or, with `is_final`, its value at the end of the run.
void trace_builder_clock(TraceBuilder *builder, const char *name, Rational value, bool is_final);
void trace_builder_end_step(TraceBuilder *builder);

// Makes the time since the last step, if any has passed, a step without edges.
void trace_builder_end_delay(TraceBuilder *builder);
// The steps from here on are the loop of a lasso.
void trace_builder_start_loop(TraceBuilder *builder);

// The premise of a `-->` holds from here on.
void trace_builder_mark_premise(TraceBuilder *builder);
// Records where the next process is at the end. Call it for each process, in their order.
void trace_builder_final_location(TraceBuilder *builder, const char *location);
// Records the variables' present values as the final ones.
void trace_builder_final_variables(TraceBuilder *builder);

// Adds a cause that stops time in a deadlock, unless the last one read the same.
void trace_builder_time_stop(TraceBuilder *builder, const TimeStop *stop, const char *file,
                             uint32_t line);
// Adds an edge out of a deadlock; the edges of one process must be added together. Edges with the
// same `origin` and target were lowered from one of the user's, and only the one that gets furthest
// is kept. The channel, direction and rule in `details` are taken from the move.
void trace_builder_blocked(TraceBuilder *builder, TraceMove move, uint32_t origin,
                           BlockDetails details);

#endif
