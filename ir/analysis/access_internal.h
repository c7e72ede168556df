// What the access_*.c files share.
#ifndef DTAC_IR_ANALYSIS_ACCESS_INTERNAL_H
#define DTAC_IR_ANALYSIS_ACCESS_INTERNAL_H

#include "ir/analysis/access.h"
#include "ir/analysis/ranges.h"

typedef enum AccessSegment { SEGMENT_LOCAL, SEGMENT_STATE, SEGMENT_FIXED } AccessSegment;

// One abstract memory location that an expression may denote. The values of locals are not tracked.
typedef struct AccessPlace {
    AccessSegment segment;
    CellSpan span;
    const Process *owner;   // in which its dependent types are evaluated
    bool through_reference; // the reference's type may differ from its own
} AccessPlace;
typedef VEC(AccessPlace) AccessPlaces;

// What a local or bound variable stands for: places if it is a reference, and otherwise values.
typedef struct AccessBinding {
    AccessPlaces places;
    IntRange values;
} AccessBinding;

// The sizes count expressions, also in callees, and stop growing once they are very large.
typedef struct FunctionFacts {
    size_t size;
    size_t size_by_arguments; // without the callees that have no parameter
    size_t calls;             // in the text of all processes
    bool depends_on_process;
    bool has_own_values; // it branches or assigns, so that ranges.h may know its result better
} FunctionFacts;

typedef struct CallSummary CallSummary;

struct Access {
    const System *system;
    const Values *values;
    Evaluator evaluator;
    Arena arena;
    bool *assigned;  // by variable id: a scalar that may change after it is initialised
    Map fixed_hulls; // of constant tables
    size_t calls_begun;
    Map functions; // their FunctionFacts
    bool has_counted_calls;
    RangeClient range_client;
    RangeWalk *ranges; // for the results of functions; made when first needed

    Arena summary_arena;
    Map summaries; // by context
    size_t kept_events, generation, epoch_count;

    // For one public call.
    Arena scratch;
    const AccessEvents *client;
    const AccessEvents *events; // the client's, or within a function those that also record
    CallSummary *recording;
    size_t epoch;
    const Process *process;
    Map bindings;
    size_t call_count, unrolled;
    bool unsure; // the code being walked may be skipped
    IntRange returned;
    bool may_have_returned;
    const Process *only_process; // what is walked matters only with it in `only_location`
    size_t only_location;
};

// access_place.c
IntRange access_type_range(Access *access, const Process *owner, const Type *type);
AccessPlaces access_places(Access *access, const Expr *expr);
// The numbers of the processes that an EXPR_PROCESS may be.
IntRange access_processes(Access *access, const Expr *process);
// Reports the read and returns the values. For a clock or channel these are its numbers.
IntRange access_read(Access *access, AccessPlaces places, const Type *type);
// The numbers in the range that belong to a clock other than the constant zero.
IntRange access_clocks(const Access *access, IntRange numbers);
void access_write(Access *access, AccessPlaces places, IntRange value);
void access_bind(Access *access, const Variable *variable, AccessBinding binding);

// access.c
// Reports the events of the expression, and returns the values that it may have.
IntRange access_walk(Access *access, const Expr *expr, Polarity polarity);
// Calls `turn` once for each value of a bound variable or, if there are many, once for all.
void access_loop(Access *access, const Variable *variable, void (*turn)(Access *, void *),
                 void *data);

// access_call.c
IntRange access_call(Access *access, const Expr *call);
// Its parameters must be bound. Returns the values of its result.
IntRange access_walk_body(Access *access, const Function *function);

// access_summary.c
const FunctionFacts *access_function_facts(Access *access, const Function *function);
// How often the text of all processes calls it.
size_t access_count_calls(Access *access, const Function *function);
// Whether it would take too long to analyse the function for each call's arguments.
bool access_ignores_arguments(Access *access, const Function *function);
// As `access_walk_body`, but from a summary if there is one. `context` must tell the bindings of
// the parameters apart, and is appended to.
IntRange access_summarized_call(Access *access, const Function *function, Buffer *context);
// Forgets the summaries if they take much memory. No walk may be under way.
void access_limit_summaries(Access *access);

#endif
