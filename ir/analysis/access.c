// The abstract interpretation of expressions.
#include "ir/analysis/access_internal.h"

#include "ir/eval/estimate.h"
#include "ir/walk.h"

#include <assert.h>
#include <stdlib.h>

// How many iterations of nested loops are unrolled. A query gets more, since it is not walked once
// for each process.
enum { MOST_UNROLLED = 64, MOST_UNROLLED_IN_QUERY = 4096 };

static bool note_all_assigned(const Expr *expr, void *assigned) {
    if (expr->kind == EXPR_VARIABLE)
        ((bool *)assigned)[expr->variable->id] = true;
    return expr->kind != EXPR_INDEX && expr->kind != EXPR_FIELD;
}

static bool note_assigned(const Expr *expr, void *data) {
    bool *assigned = data;
    bool assigns = expr->kind == EXPR_ASSIGN || (expr->kind == EXPR_UNARY && op_is_step(expr->op));
    bool calls = expr->kind == EXPR_CALL || expr->kind == EXPR_MEMBER_CALL;
    size_t first = expr->kind == EXPR_MEMBER_CALL;
    for (size_t i = first; i < (calls ? expr->count : assigns); i++) {
        const Variable *parameter = calls ? expr->function->parameters.items[i - first] : NULL;
        if (!parameter || (parameter->is_reference && !parameter->is_const))
            expr_visit(expr->operands[i], note_all_assigned, assigned);
    }
    return true;
}

Access *access_new(const System *system, const Values *values) {
    Access *access = checked_array(1, sizeof *access);
    *access = (Access){system, values, .evaluator = evaluator_new(system->model, system)};
    access->assigned = ARENA_ARRAY(&access->arena, bool, system->model->variable_count);
    walk_model(system->model, walk_inspect_slot, &(Inspector){note_assigned, access->assigned});
    return access;
}

void access_free(Access *access) {
    evaluator_free(&access->evaluator);
    if (access->ranges)
        ranges_free(access->ranges);
    arena_free(&access->arena);
    arena_free(&access->scratch);
    access_forget(access);
    free(access);
}

void access_loop(Access *access, const Variable *variable, void (*turn)(Access *, void *),
                 void *data) {
    IntRange range = access_type_range(access, access->process, variable->type);
    size_t unrolled = access->unrolled;
    int64_t turns = (int64_t)unrolled * (range.max - range.min + 1);
    if (turns > (access->process ? MOST_UNROLLED : MOST_UNROLLED_IN_QUERY)) {
        access_bind(access, variable, (AccessBinding){.values = range});
        turn(access, data);
        return;
    }
    access->unrolled = (size_t)turns;
    for (int64_t value = range.min; value <= range.max; value++) {
        access_bind(access, variable, (AccessBinding){.values = {value, value}});
        turn(access, data);
    }
    access->unrolled = unrolled;
}

static IntRange walk_perhaps(Access *access, const Expr *expr, Polarity polarity) {
    bool unsure = access->unsure;
    access->unsure = true;
    IntRange values = access_walk(access, expr, polarity);
    access->unsure = unsure;
    return values;
}

static IntRange truth_values(IntRange values) {
    return (IntRange){!int_range_has(values, 0), values.min != 0 || values.max != 0};
}

// A location test that must hold for `expr` to be `truth`, or NULL.
static const Expr *implied_location(const Expr *expr, bool truth) {
    if (expr->kind == EXPR_AT)
        return truth && !(expr->operands[0]->effects & EFFECT_READS_STATE) ? expr : NULL;
    if (expr->kind == EXPR_UNARY && expr->op == OP_NOT)
        return implied_location(expr->operands[0], !truth);
    if (expr->kind != EXPR_BINARY || expr->op != (truth ? OP_AND : OP_OR))
        return NULL;
    const Expr *found = implied_location(expr->operands[0], truth);
    return found ? found : implied_location(expr->operands[1], truth);
}

static IntRange walk_logic(Access *access, const Expr *expr, Polarity polarity) {
    const Expr *left = expr->operands[0], *right = expr->operands[1];
    bool goes_on = expr->op != OP_OR;
    IntRange first = truth_values(
        access_walk(access, left, expr->op == OP_IMPLY ? (Polarity)-polarity : polarity));
    IntRange decided = {expr->op != OP_AND, expr->op != OP_AND};
    if (!int_range_has(first, goes_on))
        return decided;
    const Process *process = access->only_process;
    size_t location = access->only_location;
    bool may_locate = !access->process && (right->effects & EFFECT_READS_CLOCK);
    const Expr *at = may_locate ? implied_location(left, goes_on) : NULL;
    IntRange where = at ? access_processes(access, at->operands[0]) : INT_RANGE_EMPTY;
    if (at && where.min == where.max) {
        access->only_process = &access->system->processes[where.min];
        access->only_location = at->location->index;
    }
    IntRange second = truth_values(walk_perhaps(access, right, polarity));
    access->only_process = process;
    access->only_location = location;
    return first.min == first.max ? second : int_range_join(second, decided);
}

static IntRange walk_atom(Access *access, const Expr *expr, ClockAtom atom, Polarity polarity) {
    ClockTest test = {expr->span, .process = access->only_process,
                      .location = access->only_location};
    AccessPlaces clocks = access_places(access, atom.clock);
    test.clock = access_read(access, clocks, atom.clock->type);
    if (atom.minus)
        test.minus = access_walk(access, atom.minus, POLARITY_EITHER);
    test.bound = access_walk(access, atom.bound, POLARITY_EITHER);
    test.bound_expr = atom.bound;
    Op op = polarity == POLARITY_FAILS ? op_negated(atom.op) : atom.op;
    test.from_below = polarity == POLARITY_EITHER || (op != OP_LT && op != OP_LE);
    test.from_above = polarity == POLARITY_EITHER || (op != OP_GT && op != OP_GE);
    IntRange all = {0, (int64_t)access->system->clocks.count - 1};
    test.clock = int_range_meet(test.clock, all);
    test.minus = int_range_meet(test.minus, all);
    if (access->events->test)
        access->events->test(access->events->data, &test);
    return INT_RANGE_BOOL;
}

// Interval arithmetic does not cover this operation, but it can be evaluated if it is constant.
static IntRange estimated(Access *access, const Expr *expr) {
    if (!type_is_discrete(expr->type) || (expr->effects & ~(unsigned)EFFECT_READS_PARAMETER))
        return expr->type->kind == TYPE_BOOL ? INT_RANGE_BOOL : INT_RANGE_INT32;
    access->evaluator.process = access->process;
    access->evaluator.fault.raised = false;
    return estimate_range(&access->evaluator, expr);
}

static IntRange applied(const Expr *origin, Op op, IntRange left, IntRange right) {
    IntRange result = int_range_narrow(int_range_apply(op, left, right), origin->wraps);
    return int_range_is_empty(result) ? INT_RANGE_INT32 : result;
}

static IntRange walk_binary(Access *access, const Expr *expr, Polarity polarity) {
    ClockAtom atom;
    if (expr->op == OP_AND || expr->op == OP_OR || expr->op == OP_IMPLY)
        return walk_logic(access, expr, polarity);
    if ((expr->effects & EFFECT_READS_CLOCK) && clock_atom_read(expr, &atom))
        return walk_atom(access, expr, atom, polarity);
    IntRange left = access_walk(access, expr->operands[0], POLARITY_EITHER);
    IntRange right = access_walk(access, expr->operands[1], POLARITY_EITHER);
    if (expr->op == OP_XOR || expr->op == OP_POWER || !type_is_discrete(expr->operands[0]->type) ||
        !type_is_discrete(expr->operands[1]->type))
        return estimated(access, expr);
    return applied(expr, expr->op, left, right);
}

// If `copies`, the value is the numbers of the clocks that may be copied.
static void assign_clocks(Access *access, AccessPlaces targets, IntRange value, bool copies) {
    IntRange clocks = int_range_meet(access_read(access, targets, &type_clock),
                                     (IntRange){0, (int64_t)access->system->clocks.count - 1});
    if (copies && access->events->copy)
        access->events->copy(access->events->data, access_clocks(access, clocks),
                             access_clocks(access, value));
    if (access->events->assign)
        access->events->assign(access->events->data, clocks, copies ? (IntRange){0, 0} : value,
                               !access->unsure && clocks.min == clocks.max);
}

static IntRange walk_assignment(Access *access, const Expr *expr) {
    const Type *type = expr->operands[0]->type;
    AccessPlaces targets = access_places(access, expr->operands[0]);
    IntRange value = expr->count > 1 ? access_walk(access, expr->operands[1], POLARITY_EITHER)
                                     : (IntRange){1, 1};
    if (type->kind == TYPE_CLOCK) {
        assign_clocks(access, targets, value, expr_copies_clock(expr));
        return INT_RANGE_INT32;
    }
    IntRange before = INT_RANGE_EMPTY;
    if (expr->op != OP_ASSIGN) {
        bool up = expr->op == OP_PRE_INCREMENT || expr->op == OP_POST_INCREMENT;
        before = access_read(access, targets, type);
        value = applied(expr, expr->count > 1 ? expr->op : up ? OP_ADD : OP_SUB, before, value);
    }
    if (type->kind == TYPE_BOOL)
        value = truth_values(value);
    else if (type_contains(type, TYPE_DOUBLE))
        value = INT_RANGE_INT32;
    else if (type_is_aggregate(type))
        value = int_range_join(value, INT_RANGE_BOOL);
    access_write(access, targets, value);
    return expr->count > 1 ? value : int_range_join(value, before);
}

static IntRange walk_unary(Access *access, const Expr *expr, Polarity polarity) {
    if (op_is_step(expr->op))
        return walk_assignment(access, expr);
    if (expr->op == OP_NOT) {
        IntRange truth = truth_values(access_walk(access, expr->operands[0], (Polarity)-polarity));
        return (IntRange){1 - truth.max, 1 - truth.min};
    }
    IntRange value = access_walk(access, expr->operands[0], POLARITY_EITHER);
    return type_is_discrete(expr->type) ? applied(expr, OP_SUB, (IntRange){0, 0}, value)
                                        : INT_RANGE_INT32;
}

static IntRange walk_conditional(Access *access, const Expr *expr, Polarity polarity) {
    IntRange condition = truth_values(access_walk(access, expr->operands[0], POLARITY_EITHER));
    if (condition.min == condition.max)
        return access_walk(access, expr->operands[condition.min ? 1 : 2], polarity);
    IntRange then = walk_perhaps(access, expr->operands[1], polarity);
    return int_range_join(then, walk_perhaps(access, expr->operands[2], polarity));
}

typedef struct Quantified {
    const Expr *body;
    Polarity polarity;
    IntRange values;
} Quantified;

static void quantifier_turn(Access *access, void *data) {
    Quantified *loop = data;
    loop->values = int_range_join(loop->values, walk_perhaps(access, loop->body, loop->polarity));
}

static IntRange walk_quantifier(Access *access, const Expr *expr, Polarity polarity) {
    Quantified loop = {expr->operands[0], expr->op == OP_SUM ? POLARITY_EITHER : polarity,
                       INT_RANGE_EMPTY};
    access_loop(access, expr->variable, quantifier_turn, &loop);
    if (expr->op != OP_SUM)
        return INT_RANGE_BOOL;
    IntRange range = access_type_range(access, access->process, expr->variable->type);
    int64_t turns = range.max - range.min + 1;
    if (turns > INT32_MAX || !type_is_discrete(expr->type))
        return INT_RANGE_INT32;
    return applied(expr, OP_MUL, loop.values, (IntRange){turns, turns});
}

static IntRange walk_variable(Access *access, const Expr *expr) {
    const Variable *variable = expr->variable;
    if (variable->value && type_is_discrete(variable->type))
        return (IntRange){variable->value[0], variable->value[0]};
    const AccessBinding *binding = map_get(&access->bindings, variable);
    if (binding && !binding->places.count)
        return binding->values;
    return access_read(access, access_places(access, expr), expr->type);
}

static IntRange walk_operands(Access *access, const Expr *expr) {
    IntRange last = INT_RANGE_INT32;
    for (size_t i = 0; i < expr->count; i++)
        last = access_walk(access, expr->operands[i], POLARITY_EITHER);
    if (expr->kind == EXPR_BUILTIN && expr->builtin == BUILTIN_abs && type_is_discrete(expr->type))
        return applied(expr, OP_MAX, last, applied(expr, OP_SUB, (IntRange){0, 0}, last));
    if (expr->kind == EXPR_BUILTIN)
        return estimated(access, expr);
    return expr->type->kind == TYPE_BOOL ? INT_RANGE_BOOL : INT_RANGE_INT32;
}

static IntRange walk_rate(Access *access, const Expr *rate) {
    IntRange clocks = access_walk(access, rate->operands[0], POLARITY_EITHER);
    IntRange value = access_walk(access, rate->operands[1], POLARITY_EITHER);
    if (access->events->rate)
        access->events->rate(access->events->data, rate, access_clocks(access, clocks), value);
    return INT_RANGE_BOOL;
}

static IntRange walk_location_test(Access *access, const Expr *at) {
    IntRange processes = access_processes(access, at->operands[0]);
    if (access->events->location)
        access->events->location(access->events->data, processes);
    return INT_RANGE_BOOL;
}

static IntRange walk_any(Access *access, const Expr *expr, Polarity polarity) {
    switch (expr->kind) {
    case EXPR_INTEGER:
    case EXPR_STRING:
        return (IntRange){expr->integer, expr->integer};
    case EXPR_VARIABLE:
        return walk_variable(access, expr);
    case EXPR_MEMBER:
    case EXPR_INDEX:
    case EXPR_FIELD:
        return access_read(access, access_places(access, expr), expr->type);
    case EXPR_UNARY:
        return walk_unary(access, expr, polarity);
    case EXPR_BINARY:
        return walk_binary(access, expr, polarity);
    case EXPR_ASSIGN:
        return walk_assignment(access, expr);
    case EXPR_CONDITIONAL:
        return walk_conditional(access, expr, polarity);
    case EXPR_CALL:
    case EXPR_MEMBER_CALL:
        return access_call(access, expr);
    case EXPR_QUANTIFIER:
        return walk_quantifier(access, expr, polarity);
    case EXPR_RATE:
        return walk_rate(access, expr);
    case EXPR_AT:
        return walk_location_test(access, expr);
    default:
        return walk_operands(access, expr);
    }
}

IntRange access_walk(Access *access, const Expr *expr, Polarity polarity) {
    IntRange values = walk_any(access, expr, polarity);
    return expr->type->kind == TYPE_DOUBLE ? INT_RANGE_INT32 : values;
}

static void begin(Access *access, const Process *process, const AccessEvents *events) {
    assert(events && (!process || process == &access->system->processes[process->index]));
    // Most calls need far less than one block of the arena.
    if (++access->calls_begun % 128 == 0)
        arena_free(&access->scratch);
    access_limit_summaries(access);
    access->bindings = (Map){0};
    access->client = access->events = events;
    access->epoch = events->epoch ? events->epoch : access_new_epoch(access);
    access->process = process;
    access->call_count = 0;
    access->unrolled = 1;
    access->unsure = false;
}

void access_condition(Access *access, const Process *process, const Expr *expr, Polarity polarity,
                      const AccessEvents *events) {
    if (!expr)
        return;
    begin(access, process, events);
    access_walk(access, expr, polarity);
}

void access_updates(Access *access, const Process *process, const ExprList *updates,
                    const AccessEvents *events) {
    begin(access, process, events);
    FOR_EACH (const Expr *, update, *updates)
        access_walk(access, update, POLARITY_EITHER);
}

void access_channel(Access *access, const Process *process, const Expr *channel,
                    const AccessEvents *events) {
    if (!channel)
        return;
    begin(access, process, events);
    AccessPlaces places = access_places(access, channel);
    IntRange all = {0, (int64_t)access->system->channels.count - 1};
    for (size_t i = 0; i < places.count && events->channel; i++) {
        AccessPlaces one = {&places.items[i], 1, 1};
        events->channel(events->data, int_range_meet(access_read(access, one, channel->type), all));
    }
}
