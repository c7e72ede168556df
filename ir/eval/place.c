// Where values lie, and storing into them.
#include "ir/eval/internal.h"
#include "ir/limits.h"

#include <math.h>

void eval_range_in(Evaluator *evaluator, const Process *owner, const Type *type, int32_t *min,
                   int32_t *max) {
    *min = type->min;
    *max = type->max;
    if (!type->dependent)
        return;
    const Process *current = evaluator->process;
    evaluator->process = owner;
    *min = eval_integer_of(evaluator, type->low);
    *max = eval_integer_of(evaluator, type->high);
    evaluator->process = current;
    if (*min > *max)
        eval_raise_fault(evaluator, type->high->span, "the range [%d,%d] is empty", *min, *max);
}

static Span dependent_span(const Type *type) {
    if (type->kind == TYPE_ARRAY)
        return dependent_span(type->index->dependent ? type->index : type->element);
    FOR_EACH (Field, field, type->fields)
        if (field.type->dependent)
            return dependent_span(field.type);
    return type->high ? type->high->span : (Span){0};
}

int32_t eval_cells_in(Evaluator *evaluator, const Process *owner, const Type *type) {
    if (!type->dependent || !type_is_aggregate(type))
        return type->cells;
    int64_t cells = 0;
    if (type->kind == TYPE_ARRAY) {
        int32_t min, max;
        eval_range_in(evaluator, owner, type->index, &min, &max);
        cells = ((int64_t)max - min + 1) * eval_cells_in(evaluator, owner, type->element);
    }
    FOR_EACH (Field, field, type->fields)
        cells += eval_cells_in(evaluator, owner, field.type);
    if (cells > LIMIT_CELLS)
        eval_raise_fault(evaluator, dependent_span(type),
                         "this holds %lld values, and the limit is %d", (long long)cells,
                         LIMIT_CELLS);
    return (int32_t)cells;
}

const Process *eval_process_of(Evaluator *evaluator, const Expr *expr) {
    const System *system = evaluator->system;
    if (!system || !system->processes)
        eval_raise_unsupported(evaluator, expr->span, "a process");
    const Process *first = &system->processes[system->first_process[expr->entry->index]];
    int64_t position = 0;
    FOR_EACH (const Variable *, parameter, *entry_free_parameters(expr->entry)) {
        int32_t value = eval_integer_of(evaluator, expr->operands[parameter_index]);
        const Type *range = parameter->type;
        if (value < range->min || value > range->max)
            eval_raise_fault(evaluator, expr->operands[parameter_index]->span,
                             "there is no process '%s' with %s = %d; the range is [%d,%d]",
                             expr->entry->name, parameter->name, value, range->min, range->max);
        position =
            position * ((int64_t)range->max - range->min + 1) + ((int64_t)value - range->min);
    }
    return first + position;
}

static EvalPlace variable_place(Evaluator *evaluator, const Expr *expr, const Process *owner) {
    const Variable *variable = expr->variable;
    bool local = variable->scope == SCOPE_LOCAL || variable->scope == SCOPE_BOUND;
    if (variable->value && (!evaluator->stack->by_address || local || variable->predeclared))
        return (EvalPlace){(int32_t *)variable->value, owner};
    int32_t *cells = NULL;
    if (local) {
        cells = eval_binding_of(evaluator, variable)->cells;
    } else if (evaluator->system && (owner || variable->scope == SCOPE_GLOBAL)) {
        Address address = system_address(evaluator->system, owner, variable);
        cells = address.in_state ? evaluator->cells : evaluator->system->fixed.items;
        cells = cells ? cells + address.offset : NULL;
    }
    if (!cells)
        eval_raise_fault(evaluator, expr->span, "'%s' has no value here", variable->name);
    return (EvalPlace){cells, owner};
}

static Name target_name(const Expr *target) {
    const Variable *root = expr_root_variable(target);
    return root ? root->name : "a value";
}

static EvalPlace element_place(Evaluator *evaluator, const Expr *expr) {
    const Expr *array = expr->operands[0];
    EvalPlace place = eval_place_of(evaluator, array);
    int32_t index = eval_integer_of(evaluator, expr->operands[1]), min, max;
    eval_range_in(evaluator, place.owner, array->type->index, &min, &max);
    if (index < min || index > max)
        eval_raise_fault(evaluator, expr->span, "index %d is outside the range [%d,%d] of '%s'",
                         index, min, max, target_name(array));
    place.cells += ((int64_t)index - min) * eval_cells_in(evaluator, place.owner, expr->type);
    return place;
}

static EvalPlace field_place(Evaluator *evaluator, const Expr *expr) {
    EvalPlace place = eval_place_of(evaluator, expr->operands[0]);
    const Field *fields = expr->operands[0]->type->fields.items;
    for (int32_t i = 0; i < expr->integer; i++)
        place.cells += eval_cells_in(evaluator, place.owner, fields[i].type);
    return place;
}

EvalPlace eval_place_of(Evaluator *evaluator, const Expr *expr) {
    switch (expr->kind) {
    case EXPR_VARIABLE:
        return variable_place(evaluator, expr, evaluator->process);
    case EXPR_MEMBER:
        return variable_place(evaluator, expr, eval_process_of(evaluator, expr->operands[0]));
    case EXPR_INDEX:
        return element_place(evaluator, expr);
    case EXPR_FIELD:
        return field_place(evaluator, expr);
    case EXPR_CONDITIONAL:
        return eval_place_of(evaluator,
                             expr->operands[eval_truth_of(evaluator, expr->operands[0]) ? 1 : 2]);
    case EXPR_ASSIGN:
        return eval_assign(evaluator, expr);
    case EXPR_CALL:
    case EXPR_MEMBER_CALL:
        return eval_call(evaluator, expr);
    default: {
        if (expr->op == OP_PRE_INCREMENT || expr->op == OP_PRE_DECREMENT)
            return eval_assign(evaluator, expr);
        int32_t *cells =
            eval_stack_push(evaluator, eval_cells_in(evaluator, evaluator->process, expr->type));
        eval_store_value(evaluator, expr->type, cells, expr, target_name(expr));
        return (EvalPlace){cells, evaluator->process};
    }
    }
}

// The full name, with process and indices, where the cell is the state's.
static const char *cell_name(const Evaluator *evaluator, const int32_t *cell, Name otherwise) {
    const System *system = evaluator->system;
    size_t offset = ((uintptr_t)cell - (uintptr_t)evaluator->cells) / sizeof *cell;
    if (!system || !evaluator->cells || offset >= system->cells.count)
        return otherwise;
    return system_leaf_name(system, &system->cells.items[offset]);
}

static void store_in_range(Evaluator *evaluator, const Type *type, EvalPlace target, int32_t value,
                           Name name, Span span) {
    int32_t min, max;
    eval_range_in(evaluator, target.owner, type, &min, &max);
    if (type->kind == TYPE_BOOL)
        value = value != 0;
    if (value < min || value > max)
        eval_raise_fault(evaluator, span, "%d is outside the range [%d,%d] of '%s'", value, min,
                         max, cell_name(evaluator, target.cells, name));
    *target.cells = value;
}

// What a value is made from: nothing for the default, an expression, or cells of the same shape.
typedef struct Origin {
    const Expr *expr;
    const int32_t *cells;
    Name name;
    Span span;
} Origin;

static void store_leaf(Evaluator *evaluator, const Type *type, EvalPlace target, Origin origin) {
    if (type->kind == TYPE_DOUBLE) {
        eval_store_double(evaluator, target.cells,
                          origin.expr    ? eval_double_of(evaluator, origin.expr)
                          : origin.cells ? eval_load_double(evaluator, origin.cells)
                                         : 0);
    } else if (type->kind == TYPE_STRING && origin.expr) {
        *target.cells = eval_integer_of(evaluator, origin.expr);
    } else if (!type_is_discrete(type)) {
        *target.cells = origin.cells ? *origin.cells : 0;
    } else if (origin.expr || origin.cells) {
        int32_t value = !origin.expr              ? *origin.cells
                        : type->kind == TYPE_BOOL ? eval_truth_of(evaluator, origin.expr)
                                                  : eval_integer_of(evaluator, origin.expr);
        store_in_range(evaluator, type, target, value, origin.name, origin.span);
    } else {
        int32_t min, max;
        eval_range_in(evaluator, target.owner, type, &min, &max);
        *target.cells = min > 0 || max < 0 ? min : 0;
    }
}

static size_t part_count(Evaluator *evaluator, const Process *owner, const Type *type) {
    if (type->kind == TYPE_STRUCT)
        return type->fields.count;
    int32_t min, max;
    eval_range_in(evaluator, owner, type->index, &min, &max);
    return (size_t)((int64_t)max - min + 1);
}

static void store(Evaluator *evaluator, const Type *type, EvalPlace target, Origin origin) {
    if (origin.expr)
        origin.span = origin.span.begin ? origin.span : origin.expr->span;
    if (!type_is_aggregate(type)) {
        store_leaf(evaluator, type, target, origin);
        return;
    }
    size_t parts = part_count(evaluator, target.owner, type);
    const Expr *list = origin.expr;
    if (list && list->kind != EXPR_LIST) {
        EvalPlace source = eval_place_of(evaluator, list);
        if (eval_cells_in(evaluator, source.owner, list->type) !=
            eval_cells_in(evaluator, target.owner, type))
            eval_raise_fault(evaluator, origin.span, "this has not the size of '%s'", origin.name);
        eval_count_steps(evaluator, eval_cells_in(evaluator, target.owner, type), origin.span);
        origin.cells = source.cells;
        list = NULL;
    }
    if (list && list->count != parts)
        eval_raise_fault(evaluator, list->span, "'%s' needs %zu values, not %zu", origin.name,
                         parts, list->count);
    for (size_t i = 0; i < parts; i++) {
        const Type *part = type->kind == TYPE_ARRAY ? type->element : type->fields.items[i].type;
        origin.expr = list ? list->operands[i] : NULL;
        origin.span = list ? origin.expr->span : origin.span;
        store(evaluator, part, target, origin);
        int32_t cells = eval_cells_in(evaluator, target.owner, part);
        target.cells += cells;
        origin.cells = origin.cells ? origin.cells + cells : NULL;
    }
}

void eval_store_value(Evaluator *evaluator, const Type *type, int32_t *target, const Expr *value,
                      Name name) {
    store(evaluator, type, (EvalPlace){target, evaluator->process},
          (Origin){.expr = value, .name = name});
}

EvalPlace eval_pass_by_value(Evaluator *evaluator, const Variable *parameter, const Process *callee,
                             const Expr *argument) {
    EvalPlace copy = {eval_stack_push(evaluator, eval_cells_in(evaluator, callee, parameter->type)),
                      callee};
    store(evaluator, parameter->type, copy, (Origin){.expr = argument, .name = parameter->name});
    return copy;
}

// The hooks get the value if they can take it. Otherwise the clock's value is unknown from here on.
static void set_or_forget_clock(Evaluator *evaluator, const Expr *assignment, int32_t clock) {
    const ClockHooks *hooks = &evaluator->clocks;
    double value = eval_partial_double(evaluator, assignment->operands[1]);
    bool fits = assignment->op == OP_ASSIGN && fabs(value) <= INT32_MAX;
    if (fits && evaluator->reals.set)
        evaluator->reals.set(evaluator->reals.data, clock, value);
    else if (fits && value >= 0 && value == floor(value))
        hooks->set(hooks->data, clock, (int32_t)value);
    else
        hooks->forget(hooks->data, clock);
}

static void set_clock(Evaluator *evaluator, const Expr *assignment, int32_t clock) {
    const Expr *source = assignment->operands[1];
    const RealHooks *reals = &evaluator->reals;
    if (eval_omits_clock(evaluator, clock)) {
        eval_partial_double(evaluator, source);
        return;
    }
    if (expr_copies_clock(assignment) && evaluator->clocks.copy) {
        evaluator->clocks.copy(evaluator->clocks.data, clock,
                               eval_tracked_clock(evaluator, source));
        return;
    }
    if (eval_may_forget_clock(evaluator, clock) &&
        (assignment->op != OP_ASSIGN || type_is_real(source->type) ||
         evaluator->system->clocks.items[clock].type->hybrid)) {
        set_or_forget_clock(evaluator, assignment, clock);
        return;
    }
    if (reals->set && assignment->op == OP_ASSIGN && type_is_real(source->type)) {
        reals->set(reals->data, clock, eval_known_double(evaluator, source));
        return;
    }
    if (!evaluator->clocks.set || assignment->op != OP_ASSIGN || type_is_real(source->type))
        eval_raise_unsupported(evaluator, assignment->span,
                               expr_copies_clock(assignment) ? "a copy of a clock"
                                                             : "this assignment to a clock");
    int32_t value = eval_integer_of(evaluator, source);
    if (value < 0)
        eval_raise_fault(evaluator, assignment->span,
                         "the clock '%s' is set to the negative value %d",
                         target_name(assignment->operands[0]), value);
    evaluator->clocks.set(evaluator->clocks.data, clock, value);
}

EvalPlace eval_increment(Evaluator *evaluator, const Expr *step, int32_t before[2]) {
    const Expr *target = step->operands[0];
    EvalPlace place = eval_place_of(evaluator, target);
    int change = step->op == OP_PRE_INCREMENT || step->op == OP_POST_INCREMENT ? 1 : -1;
    if (target->type->kind == TYPE_DOUBLE) {
        eval_store_double(evaluator, before, eval_load_double(evaluator, place.cells));
        eval_store_double(evaluator, place.cells, eval_load_double(evaluator, before) + change);
        return place;
    }
    before[0] = *place.cells;
    int32_t value = eval_integer_operation(evaluator, OP_ADD, before[0], change, step);
    store_in_range(evaluator, target->type, place, value, target_name(target), step->span);
    return place;
}

EvalPlace eval_assign(Evaluator *evaluator, const Expr *assignment) {
    if (assignment->kind == EXPR_UNARY)
        return eval_increment(evaluator, assignment, (int32_t[2]){0});
    const Expr *target = assignment->operands[0], *source = assignment->operands[1];
    const Type *type = target->type;
    Op op = assignment->op;
    Span span = assignment->span;
    EvalPlace place;
    if (!eval_find_target(evaluator, assignment, &place))
        return place;
    if (type->kind == TYPE_CLOCK) {
        set_clock(evaluator, assignment, *place.cells);
    } else if (op == OP_ASSIGN) {
        store(evaluator, type, place, (Origin){source, NULL, target_name(target), span});
    } else if (type->kind == TYPE_DOUBLE) {
        double right = eval_double_of(evaluator, source);
        eval_store_double(evaluator, place.cells,
                          eval_double_operation(evaluator, op,
                                                eval_load_double(evaluator, place.cells), right,
                                                span));
    } else {
        int32_t right = eval_integer_of(evaluator, source);
        int32_t value = eval_integer_operation(evaluator, op, *place.cells, right, assignment);
        store_in_range(evaluator, type, place, value, target_name(target), span);
    }
    return place;
}
