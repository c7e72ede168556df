// The abstract interpretation of expressions, in the evaluator's order.
#include "ir/analysis/ranges_internal.h"

#include "ir/limits.h"
#include "support/base/rational.h"

enum { DEEPEST_WALK = 400 };

static RangeValue known(int64_t value) {
    return (RangeValue){.range = {value, value}};
}

static void descend(RangeWalk *walk) {
    ranges_spend(walk, 1);
    if (++walk->depth > DEEPEST_WALK)
        ranges_give_up(walk);
}

// Returns the values that pass a check against the limits.
static IntRange checked(RangeWalk *walk, RangeValue value, IntRange limits) {
    if (int_range_within(value.range, limits))
        return value.range;
    ranges_risk(walk, value.from);
    IntRange passing = int_range_meet(value.range, limits);
    return int_range_is_empty(passing) ? limits : passing;
}

static RangeValue computed(RangeWalk *walk, const Expr *origin, Op op, RangeValue left,
                           RangeValue right) {
    if (op == OP_POWER)
        ranges_give_up(walk);
    if ((op == OP_DIV || op == OP_MOD) && int_range_has(right.range, 0))
        ranges_risk(walk, right.from);
    if (op == OP_SHIFT_LEFT || op == OP_SHIFT_RIGHT)
        checked(walk, right, (IntRange){0, 31});
    RangeValue result = {int_range_apply(op, left.range, right.range),
                         ranges_both(walk, left.from, right.from), 0};
    result.range = origin->wraps ? int_range_narrow(result.range, true)
                                 : checked(walk, result, INT_RANGE_INT32);
    return result;
}

// ---- Places

static RangePlace variable_place(RangeWalk *walk, const Variable *variable) {
    if (variable->value)
        return (RangePlace){variable->value, .span = {0, 0, 1, ranges_cells(walk, variable->type)}};
    if (variable->scope == SCOPE_LOCAL || variable->scope == SCOPE_BOUND) {
        const RangePlace *place = map_get(&walk->bindings, variable);
        if (!place)
            ranges_give_up(walk);
        return *place;
    }
    if (!walk->process && variable->scope != SCOPE_GLOBAL)
        ranges_give_up(walk);
    Address address = system_address(walk->system, walk->process, variable);
    return (RangePlace){
        address.in_state ? NULL : walk->system->fixed.items,
        .span = {address.offset, address.offset, 1, ranges_cells(walk, variable->type)}};
}

static RangePlace element_place(RangeWalk *walk, const Expr *expr) {
    RangePlace place = ranges_place(walk, expr->operands[0]);
    RangeValue index = ranges_value(walk, expr->operands[1]);
    IntRange bounds = ranges_of_type(walk, expr->operands[0]->type->index);
    IntRange indices = checked(walk, index, bounds);
    CellSpan *span = &place.span;
    span->cells = ranges_cells(walk, expr->type);
    if (indices.min < indices.max && span->cells)
        span->stride = span->low == span->high ? span->cells
                                               : (int32_t)common_divisor(span->stride, span->cells);
    span->low += (int32_t)(indices.min - bounds.min) * span->cells;
    span->high += (int32_t)(indices.max - bounds.min) * span->cells;
    place.from = ranges_both(walk, place.from, index.from);
    return place;
}

static RangePlace field_place(RangeWalk *walk, const Expr *expr) {
    RangePlace place = ranges_place(walk, expr->operands[0]);
    for (int32_t i = 0; i < expr->integer; i++)
        place =
            ranges_moved(place, ranges_cells(walk, expr->operands[0]->type->fields.items[i].type));
    place.span.cells = ranges_cells(walk, expr->type);
    return place;
}

static bool names_place(const Expr *expr) {
    return expr->kind == EXPR_VARIABLE || expr->kind == EXPR_INDEX || expr->kind == EXPR_FIELD ||
           expr->kind == EXPR_CALL;
}

RangePlace ranges_place(RangeWalk *walk, const Expr *expr) {
    if (!names_place(expr))
        ranges_give_up(walk);
    descend(walk);
    RangePlace place = expr->kind == EXPR_VARIABLE ? variable_place(walk, expr->variable)
                       : expr->kind == EXPR_INDEX  ? element_place(walk, expr)
                       : expr->kind == EXPR_FIELD  ? field_place(walk, expr)
                                                   : ranges_call(walk, expr);
    walk->depth--;
    return place;
}

// ---- Assignments

// Copies from `source`, or stores the defaults if that is NULL.
static void store_parts(RangeWalk *walk, RangePlace place, const Type *type,
                        const RangePlace *source) {
    // The cells of a new local tell the ranges of the type's.
    size_t locals = walk->locals.count;
    int32_t cells = ranges_new_local(walk, type).span.cells;
    for (int32_t i = 0; i < cells; i++) {
        IntRange range = walk->locals.items[locals + (size_t)i].range;
        RangeValue value = source ? ranges_load(walk, ranges_moved(*source, i))
                                  : known(int_range_has(range, 0) ? 0 : range.min);
        ranges_store(walk, ranges_moved(place, i), value, false);
    }
    ranges_drop_locals(walk, locals);
}

static void store_list(RangeWalk *walk, RangePlace place, const Type *type, const Expr *list) {
    int32_t stored = 0;
    for (size_t i = 0; i < list->count; i++) {
        const Type *part = type->kind == TYPE_ARRAY ? type->element : type->fields.items[i].type;
        int32_t cells = ranges_cells(walk, part);
        if (stored + cells > ranges_cells(walk, type))
            ranges_give_up(walk);
        ranges_initialize(walk, ranges_moved(place, stored), part, list->operands[i]);
        stored += cells;
    }
    if (stored != ranges_cells(walk, type))
        ranges_give_up(walk);
}

void ranges_initialize(RangeWalk *walk, RangePlace place, const Type *type, const Expr *value) {
    if (!value) {
        store_parts(walk, place, type, NULL);
    } else if (type_is_discrete(type)) {
        ranges_store(walk, place, ranges_value(walk, value), false);
    } else if (!type_is_aggregate(type)) {
        ranges_give_up(walk);
    } else if (value->kind == EXPR_LIST) {
        store_list(walk, place, type, value);
    } else {
        RangePlace source = ranges_place(walk, value);
        if (ranges_cells(walk, value->type) != ranges_cells(walk, type) ||
            type_contains(value->type, TYPE_DOUBLE))
            ranges_give_up(walk);
        store_parts(walk, place, type, &source);
    }
}

static RangeValue assign_integer(RangeWalk *walk, const Expr *expr) {
    RangePlace place = ranges_place(walk, expr->operands[0]);
    RangeValue value = expr->count > 1 ? ranges_value(walk, expr->operands[1]) : known(1);
    RangeValue before = ranges_load(walk, place);
    before.slot_after = 0;
    bool up = expr->op == OP_PRE_INCREMENT || expr->op == OP_POST_INCREMENT;
    Op op = expr->count > 1 ? expr->op : up ? OP_ADD : OP_SUB;
    if (op != OP_ASSIGN)
        value = computed(walk, expr, op, before, value);
    const Map *tested = walk->client->tested;
    ranges_store(walk, place, value, tested && ranges_is_clampable(tested, expr));
    return expr->op == OP_POST_INCREMENT || expr->op == OP_POST_DECREMENT
               ? before
               : ranges_load(walk, place);
}

static void assign_clock(RangeWalk *walk, const Expr *expr) {
    if (expr->op != OP_ASSIGN)
        ranges_give_up(walk);
    ranges_observe(walk, ranges_place(walk, expr->operands[0]).from);
    RangeValue value = ranges_value(walk, expr->operands[1]);
    checked(walk, value, (IntRange){0, LIMIT_CLOCK_CONSTANT});
    ranges_observe(walk, value.from);
}

void ranges_execute(RangeWalk *walk, const Expr *expr) {
    size_t locals = walk->locals.count;
    const Type *target = expr->kind == EXPR_ASSIGN ? expr->operands[0]->type : &type_void;
    if (target->kind == TYPE_CLOCK)
        assign_clock(walk, expr);
    else if (type_is_aggregate(target))
        ranges_initialize(walk, ranges_place(walk, expr->operands[0]), target, expr->operands[1]);
    else if (expr->kind == EXPR_CALL)
        ranges_place(walk, expr);
    else
        ranges_value(walk, expr);
    ranges_drop_locals(walk, locals);
}

// ---- Conditions

// The values of `own` that can stand in that relation to one of `other`. Only a constant cuts the
// end off a range by `!=`, so that processes that differ in their numbers get the same ranges.
static IntRange satisfying(Op op, IntRange own, IntRange other, bool is_constant) {
    if (op == OP_EQ)
        return other;
    if (op == OP_LT || op == OP_LE)
        return (IntRange){own.min, other.max - (op == OP_LT)};
    if (op == OP_GT || op == OP_GE)
        return (IntRange){other.min + (op == OP_GT), own.max};
    if (other.min != other.max || (!is_constant && own.min != own.max))
        return own;
    return (IntRange){own.min + (own.min == other.min), own.max - (own.max == other.min)};
}

typedef struct RangeComparison {
    RangeValue left, right;
    bool left_is_constant, right_is_constant;
} RangeComparison;

static void assume(RangeWalk *walk, Op op, const RangeComparison *both) {
    IntRange left = both->left.range, right = both->right.range;
    ranges_narrow(walk, both->left, satisfying(op, left, right, both->right_is_constant));
    ranges_narrow(walk, both->right,
                  satisfying(op_mirrored(op), right, left, both->left_is_constant));
}

static RangeState swap_state(RangeWalk *walk, RangeState other) {
    RangeState state = walk->state;
    walk->state = other;
    return state;
}

static RangeState branch_on_comparison(RangeWalk *walk, Op op, RangeComparison both) {
    RangeState holds = ranges_copy_state(walk);
    assume(walk, op_negated(op), &both);
    RangeState fails = swap_state(walk, holds);
    assume(walk, op, &both);
    if (fails.is_reached && walk->state.is_reached)
        walk->control =
            ranges_both(walk, walk->control, ranges_both(walk, both.left.from, both.right.from));
    return fails;
}

static RangeState branch_on_clocks(RangeWalk *walk, ClockAtom atom) {
    ranges_observe(walk, ranges_place(walk, atom.clock).from);
    if (atom.minus)
        ranges_observe(walk, ranges_place(walk, atom.minus).from);
    RangeValue bound = ranges_value(walk, atom.bound);
    checked(walk, bound, (IntRange){-LIMIT_CLOCK_CONSTANT, LIMIT_CLOCK_CONSTANT});
    ranges_observe(walk, bound.from);
    return ranges_copy_state(walk);
}

static RangeState branch_on_quantifier(RangeWalk *walk, const Expr *expr) {
    IntRange values = ranges_of_type(walk, expr->variable->type);
    RangeState decided = {0};
    size_t locals = walk->locals.count;
    for (int64_t i = values.min; i <= values.max && walk->state.is_reached; i++) {
        ranges_bind_values(walk, expr->variable, (IntRange){i, i});
        RangeState fails = ranges_branch(walk, expr->operands[0]);
        ranges_drop_locals(walk, locals);
        decided =
            ranges_join(walk, decided, expr->op == OP_FORALL ? fails : swap_state(walk, fails));
    }
    return expr->op == OP_FORALL ? decided : swap_state(walk, decided);
}

static bool is_connective(const Expr *expr) {
    return expr->kind == EXPR_BINARY &&
           (expr->op == OP_AND || expr->op == OP_OR || expr->op == OP_IMPLY);
}

static bool is_condition(const Expr *expr) {
    return is_connective(expr) || (expr->kind == EXPR_BINARY && op_is_comparison(expr->op)) ||
           (expr->kind == EXPR_UNARY && expr->op == OP_NOT) ||
           (expr->kind == EXPR_QUANTIFIER && expr->op != OP_SUM);
}

static RangeState branch_on_any(RangeWalk *walk, const Expr *expr) {
    ClockAtom atom;
    if (!is_condition(expr))
        return branch_on_comparison(
            walk, OP_NE, (RangeComparison){ranges_value(walk, expr), known(0), false, true});
    if (expr->kind == EXPR_QUANTIFIER)
        return branch_on_quantifier(walk, expr);
    const Expr *left = expr->operands[0];
    if (expr->kind == EXPR_UNARY)
        return swap_state(walk, ranges_branch(walk, left));
    const Expr *right = expr->operands[1];
    if (is_connective(expr)) {
        RangeState decided = ranges_branch(walk, left);
        if (expr->op == OP_OR)
            decided = swap_state(walk, decided);
        RangeState fails = ranges_branch(walk, right);
        if (expr->op == OP_AND)
            return ranges_join(walk, decided, fails);
        walk->state = ranges_join(walk, decided, walk->state);
        return fails;
    }
    if ((expr->effects & EFFECT_READS_CLOCK) && clock_atom_read(expr, &atom))
        return branch_on_clocks(walk, atom);
    RangeComparison both = {ranges_value(walk, left), .left_is_constant = expr_is_constant(left),
                            .right_is_constant = expr_is_constant(right)};
    both.right = ranges_value(walk, right);
    if (expr_writes(right))
        both.left.slot_after = 0;
    return branch_on_comparison(walk, expr->op, both);
}

RangeState ranges_branch(RangeWalk *walk, const Expr *condition) {
    if (!walk->state.is_reached)
        return (RangeState){0};
    descend(walk);
    size_t locals = walk->locals.count;
    RangeState fails = branch_on_any(walk, condition);
    ranges_drop_locals(walk, locals);
    RangeState holds = swap_state(walk, fails);
    ranges_drop_locals(walk, locals);
    walk->depth--;
    return swap_state(walk, holds);
}

// ---- Values

// The value of `condition ? then : otherwise`, where NULL operands stand for true and false.
static RangeValue chosen_value(RangeWalk *walk, const Expr *condition, const Expr *then,
                               const Expr *otherwise) {
    Influence control = walk->control;
    RangeState other = ranges_branch(walk, condition);
    RangeValue result = {INT_RANGE_EMPTY, walk->control, 0};
    for (int truth = 1; truth >= 0; truth--) {
        const Expr *operand = truth ? then : otherwise;
        if (walk->state.is_reached) {
            RangeValue value = operand ? ranges_value(walk, operand) : known(truth);
            result.range = int_range_join(result.range, value.range);
            result.from = ranges_both(walk, result.from, value.from);
        }
        other = swap_state(walk, other);
    }
    walk->state = ranges_join(walk, walk->state, other);
    walk->control = control;
    return int_range_is_empty(result.range) ? known(0) : result;
}

static RangeValue summed_value(RangeWalk *walk, const Expr *expr) {
    IntRange values = ranges_of_type(walk, expr->variable->type);
    RangeValue sum = known(0);
    size_t locals = walk->locals.count;
    for (int64_t i = values.min; i <= values.max; i++) {
        ranges_bind_values(walk, expr->variable, (IntRange){i, i});
        sum = computed(walk, expr, OP_ADD, sum, ranges_value(walk, expr->operands[0]));
        ranges_drop_locals(walk, locals);
    }
    return sum;
}

static RangeValue binary_value(RangeWalk *walk, const Expr *expr) {
    RangeValue left = ranges_value(walk, expr->operands[0]);
    RangeValue right = ranges_value(walk, expr->operands[1]);
    if (expr->op == OP_XOR)
        return (RangeValue){INT_RANGE_BOOL, ranges_both(walk, left.from, right.from), 0};
    return computed(walk, expr, expr->op, left, right);
}

static RangeValue any_value(RangeWalk *walk, const Expr *expr) {
    if (expr->kind == EXPR_INTEGER)
        return known(expr->integer);
    if (names_place(expr)) {
        RangeValue value = ranges_load(walk, ranges_place(walk, expr));
        // The slots of a result do not outlast the condition that tests them.
        value.slot_after = expr_root_variable(expr) ? value.slot_after : 0;
        return value;
    }
    if (is_condition(expr))
        return chosen_value(walk, expr, NULL, NULL);
    if (expr->kind == EXPR_CONDITIONAL)
        return chosen_value(walk, expr->operands[0], expr->operands[1], expr->operands[2]);
    if (expr->kind == EXPR_ASSIGN || (expr->kind == EXPR_UNARY && op_is_step(expr->op)))
        return assign_integer(walk, expr);
    if (expr->kind == EXPR_BINARY)
        return binary_value(walk, expr);
    if (expr->kind == EXPR_QUANTIFIER)
        return summed_value(walk, expr);
    if (expr->kind != EXPR_UNARY && (expr->kind != EXPR_BUILTIN || expr->builtin != BUILTIN_abs))
        ranges_give_up(walk);
    RangeValue operand = ranges_value(walk, expr->operands[0]);
    RangeValue result = computed(walk, expr, OP_SUB, known(0), operand);
    if (expr->kind == EXPR_BUILTIN)
        result.range = int_range_within(operand.range, (IntRange){-INT32_MAX, INT32_MAX})
                           ? (IntRange){0, int_range_magnitude(operand.range)}
                           : INT_RANGE_INT32;
    return result;
}

RangeValue ranges_value(RangeWalk *walk, const Expr *expr) {
    if (!type_is_discrete(expr->type))
        ranges_give_up(walk);
    descend(walk);
    RangeValue value = any_value(walk, expr);
    walk->depth--;
    if (value.range.min == value.range.max)
        value.from = INFLUENCE_NONE;
    return value;
}
