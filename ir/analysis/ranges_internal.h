// What the ranges*.c files share.
#ifndef DTAC_IR_ANALYSIS_RANGES_INTERNAL_H
#define DTAC_IR_ANALYSIS_RANGES_INTERNAL_H

#include "ir/analysis/ranges.h"

#include <setjmp.h>

// Slots are numbered as the cells of the state, and after those come the cells of locals.
typedef struct RangeValue {
    IntRange range;
    Influence from;
    int32_t slot_after; // 1 + the slot that it was just read from, or 0
} RangeValue;

typedef struct RangeSlot {
    int32_t number;
    RangeValue value;
} RangeSlot;

// What is known at a point of the code: the slots that were written or narrowed, in order. A zeroed
// one says that the point is not reached.
typedef struct RangeState {
    VEC(RangeSlot) slots;
    bool is_reached;
} RangeState;

typedef struct RangePlace {
    const int32_t *constants; // if this is set, the span lies there and not among the slots
    CellSpan span;
    Influence from; // of its indices
} RangePlace;

typedef struct LocalCell {
    IntRange range;
    bool is_bool;
} LocalCell;

typedef struct RangeCall {
    const Function *function;
    RangePlace result;
    RangeState returned;
    size_t return_count;
} RangeCall;

struct RangeWalk {
    const System *system;
    RangeClient *client;
    Evaluator evaluator;

    // For one walk.
    Arena arena;
    jmp_buf give_up;
    int64_t fuel, first_fuel, fuel_in_arena;
    int depth;
    const Process *process;
    Map bindings; // by variable: its RangePlace
    VEC(LocalCell) locals;
    RangeState state;
    Influence control; // what decides whether this point is reached
    RangeCall *call;
    bool may_fault;
};

// ranges_state.c
_Noreturn void ranges_give_up(RangeWalk *walk);
void ranges_spend(RangeWalk *walk, int64_t fuel);
void ranges_depend(RangeWalk *walk, Influence of, Influence on);
Influence ranges_both(RangeWalk *walk, Influence first, Influence second);
// Notes that this influence, and whether this point is reached, can be observed.
void ranges_observe(RangeWalk *walk, Influence from);
// Notes a fault that is possible here, depending on `from`.
void ranges_risk(RangeWalk *walk, Influence from);
RangeState ranges_copy_state(RangeWalk *walk);
RangeState ranges_join(RangeWalk *walk, RangeState first, RangeState second);
// Keeps only those states in which the value, if it was read from a slot, lies in the range.
void ranges_narrow(RangeWalk *walk, RangeValue value, IntRange range);
IntRange ranges_of_type(RangeWalk *walk, const Type *type);
int32_t ranges_cells(RangeWalk *walk, const Type *type);
// A new local may hold any value of its type.
RangePlace ranges_new_local(RangeWalk *walk, const Type *type);
void ranges_drop_locals(RangeWalk *walk, size_t count);
void ranges_bind(RangeWalk *walk, const Variable *variable, RangePlace place);
// These read and write the first cell of a place.
RangeValue ranges_load(RangeWalk *walk, RangePlace place);
void ranges_store(RangeWalk *walk, RangePlace place, RangeValue value, bool is_clampable);

// ranges_expr.c
RangeValue ranges_value(RangeWalk *walk, const Expr *expr);
RangePlace ranges_place(RangeWalk *walk, const Expr *expr);
void ranges_execute(RangeWalk *walk, const Expr *expr);
void ranges_initialize(RangeWalk *walk, RangePlace place, const Type *type, const Expr *value);
// Leaves the states in which the condition holds, and returns the others. Adds what decides that to
// the `control`, which the caller restores.
RangeState ranges_branch(RangeWalk *walk, const Expr *condition);

// ranges.c
RangePlace ranges_call(RangeWalk *walk, const Expr *call);
// Binds the variable to a new local with these values.
void ranges_bind_values(RangeWalk *walk, const Variable *variable, IntRange values);

static inline RangePlace ranges_moved(RangePlace place, int32_t cells) {
    place.span.low += cells;
    place.span.high += cells;
    return place;
}

#endif
