// Storing values: initialisers, arguments and assignments.
#include "backends/checker/emit/internal.h"
#include "ir/analysis/ranges.h"

static Operand fitted(Emitter *emitter, Owner owner, const Type *type, Operand value,
                      FaultOrigin origin) {
    if (type->kind == TYPE_BOOL)
        return emit_truth(emitter, value);
    if (!type_is_discrete(type))
        return value;
    Operand min = emit_type_min(emitter, owner, type);
    return emit_check(emitter, value, min, emit_type_max(emitter, owner, type), origin);
}

Operand emit_converted(Emitter *emitter, Owner owner, const Type *type, const Expr *value,
                       FaultOrigin origin) {
    if (type->kind == TYPE_DOUBLE)
        return emit_real(emitter, value);
    if (type->kind == TYPE_BOOL)
        return emit_bool(emitter, value);
    return fitted(emitter, owner, type, emit_int(emitter, value), origin);
}

static void write_leaf(Emitter *emitter, Storage target, const Type *type, Operand value) {
    if (type->kind == TYPE_DOUBLE)
        emit_line(emitter, "model_store_real(%s, %s);", storage_pointer(emitter, target),
                  value.text);
    else
        emit_line(emitter, "%s = %s;", storage_cell(emitter, target), value.text);
}

static Operand default_value(Emitter *emitter, Owner owner, const Type *type) {
    if (!type_is_discrete(type))
        return operand_literal(emitter, 0);
    Operand min = emit_type_min(emitter, owner, type), max = emit_type_max(emitter, owner, type);
    if (min.range.max <= 0 && max.range.min >= 0)
        return operand_literal(emitter, 0);
    if (!type->dependent)
        return min;
    return operand_int(emitter, INT_RANGE_INT32, "(%s > 0 || %s < 0 ? %s : 0)", min.text, max.text,
                       min.text);
}

// Copies part by part from `source`, which has the same shape, or stores defaults if that is NULL.
static void store_parts(Emitter *emitter, Storage target, const Type *type, const Storage *source,
                        FaultOrigin origin) {
    Storage from = source ? *source : target;
    if (type->kind == TYPE_STRUCT) {
        FOR_EACH (Field, field, type->fields) {
            store_parts(emitter, target, field.type, source ? &from : NULL, origin);
            Operand cells = emit_type_cells(emitter, target.owner, field.type);
            target = storage_moved(emitter, target, cells);
            from = storage_moved(emitter, from, cells);
        }
    } else if (type->kind == TYPE_ARRAY) {
        Operand counter = emit_repeat(emitter, emit_type_size(emitter, target.owner, type->index));
        Operand cells = emit_offset_operation(
            emitter, OP_MUL, counter, emit_type_cells(emitter, target.owner, type->element));
        from = storage_moved(emitter, from, cells);
        store_parts(emitter, storage_moved(emitter, target, cells), type->element,
                    source ? &from : NULL, origin);
        emit_close(emitter);
    } else if (type->kind != TYPE_DOUBLE || !target.ignored) {
        from.via_reference = true;
        Operand value = source ? fitted(emitter, target.owner, type,
                                        emit_load(emitter, from, type, origin.span), origin)
                               : default_value(emitter, target.owner, type);
        write_leaf(emitter, target, type, value);
    }
}

bool emit_needs_no_range_check(const Type *target, const Type *source) {
    if (target->kind != source->kind || target->dependent || source->dependent ||
        target->kind == TYPE_DOUBLE || target->fields.count != source->fields.count)
        return false;
    if (target->kind == TYPE_ARRAY)
        return emit_needs_no_range_check(target->element, source->element);
    FOR_EACH (Field, field, target->fields)
        if (!emit_needs_no_range_check(field.type, source->fields.items[field_index].type))
            return false;
    return !type_is_discrete(target) || (source->min >= target->min && source->max <= target->max);
}

static void require_equal_size(Emitter *emitter, Operand first, Operand second,
                               FaultOrigin origin) {
    Operand differs = emit_comparison(emitter, OP_NE, first, second);
    origin.kind = FAULT_SIZE;
    if (differs.range.max)
        emit_fault(emitter, differs.text, origin);
}

static void store_copy(Emitter *emitter, Storage target, const Type *type, const Expr *value,
                       FaultOrigin origin) {
    Storage source = storage_materialized(emitter, emit_storage(emitter, value));
    Operand cells = emit_type_cells(emitter, target.owner, type);
    require_equal_size(emitter, cells, emit_type_cells(emitter, source.owner, value->type), origin);
    emit_count_cells(emitter, cells, origin.span);
    if (!source.via_reference && emit_needs_no_range_check(type, value->type))
        emit_line(emitter, "model_copy(%s, %s, %s);", storage_pointer(emitter, target),
                  storage_pointer(emitter, source), cells.text);
    else
        store_parts(emitter, target, type, &source, origin);
}

static void store_list(Emitter *emitter, Storage target, const Type *type, const Expr *list,
                       FaultOrigin origin) {
    if (type->kind == TYPE_ARRAY)
        require_equal_size(emitter, emit_type_size(emitter, target.owner, type->index),
                           operand_literal(emitter, (int64_t)list->count), origin);
    for (size_t i = 0; i < list->count; i++) {
        const Type *part = type->kind == TYPE_ARRAY ? type->element : type->fields.items[i].type;
        origin.span = list->operands[i]->span;
        emit_store(emitter, target, part, list->operands[i], origin);
        target = storage_moved(emitter, target, emit_type_cells(emitter, target.owner, part));
    }
}

void emit_store(Emitter *emitter, Storage target, const Type *type, const Expr *value,
                FaultOrigin origin) {
    if (type_is_aggregate(type) || (value && expr_writes(value)))
        target = storage_materialized(emitter, target);
    if (!value)
        store_parts(emitter, target, type, NULL, origin);
    else if (type->kind == TYPE_DOUBLE && target.ignored)
        emit_effects(emitter, value);
    else if (!type_is_aggregate(type))
        write_leaf(emitter, target, type,
                   emit_converted(emitter, target.owner, type, value, origin));
    else if (value->kind == EXPR_LIST)
        store_list(emitter, target, type, value, origin);
    else
        store_copy(emitter, target, type, value, origin);
}

static bool is_followed(const Emitter *emitter, const Expr *clock) {
    if (clock->kind == EXPR_CONDITIONAL)
        return is_followed(emitter, clock->operands[1]) && is_followed(emitter, clock->operands[2]);
    return expr_root_variable(clock) && !ignored_target(emitter->generator->ignored, clock);
}

static void copy_clock(Emitter *emitter, const Expr *assignment) {
    const Expr *source = assignment->operands[1];
    if (!is_followed(emitter, source)) {
        emit_refuse(emitter, source->span, "zones do not follow the clock that is copied here");
        return;
    }
    Operand clock =
        emit_materialize_before(emitter, emit_int(emitter, assignment->operands[0]), source);
    emitter->generator->clocks->copy(emitter, clock, emit_int(emitter, source));
}

static void assign_clock(Emitter *emitter, const Expr *assignment) {
    const ClockStyle *style = emitter->generator->clocks;
    const Expr *source = assignment->count > 1 ? assignment->operands[1] : NULL;
    if (style->copy && expr_copies_clock(assignment)) {
        copy_clock(emitter, assignment);
        return;
    }
    if (!source || (!style->read && (assignment->op != OP_ASSIGN || type_is_real(source->type)))) {
        emit_refuse(emitter, assignment->span,
                    "zones need a clock to be set to an integer or to another clock");
        return;
    }
    Operand clock =
        emit_materialize_before(emitter, emit_int(emitter, assignment->operands[0]), source);
    Operand value = emit_number(emitter, source);
    if (assignment->op != OP_ASSIGN)
        value = emit_real_operation(emitter, assignment->op, style->read(emitter, clock), value,
                                    assignment->span);
    if (!value.real)
        value = emit_check(
            emitter, value, operand_literal(emitter, 0), operand_literal(emitter, INT32_MAX),
            (FaultOrigin){FAULT_NEGATIVE_CLOCK, assignment->span, assignment->operands[0], NULL});
    style->assign(emitter, assignment, clock, value);
}

static bool is_clampable(const Emitter *emitter, const Expr *assignment) {
    const Map *tested = emitter->generator->tested;
    return tested && ranges_is_clampable(tested, assignment);
}

// Returns the value as the target of the assignment takes it.
static Operand assigned(Emitter *emitter, const Expr *assignment, Storage target, Operand value) {
    const Type *type = assignment->operands[0]->type;
    FaultOrigin origin = {FAULT_RANGE, assignment->span, assignment->operands[0], NULL};
    if (!is_clampable(emitter, assignment) || !target.base)
        return fitted(emitter, target.owner, type, value, origin);
    Operand min = emit_type_min(emitter, target.owner, type);
    return emit_check_or_clamp(emitter, value, min, emit_type_max(emitter, target.owner, type),
                               origin, storage_pointer(emitter, target));
}

// `target op= right`
static void modify(Emitter *emitter, const Expr *assignment, Storage target, Op op, Operand right,
                   Operand *before) {
    const Type *type = assignment->operands[0]->type;
    Operand value = emit_load(emitter, target, type, assignment->span);
    if (before)
        *before = value = emit_materialize(emitter, value);
    if (type->kind == TYPE_DOUBLE)
        value = emit_real_operation(emitter, op, value, right, assignment->span);
    else
        value = assigned(emitter, assignment, target,
                         emit_int_operation(emitter, assignment, op, value, right));
    write_leaf(emitter, target, type, value);
}

void emit_note_assigned(Emitter *emitter, const Expr *target) {
    const Variable *root = expr_root_variable(target);
    if (root)
        map_put(emitter->generator->arena, &emitter->generator->assigned, root, root);
}

Storage emit_assignment(Emitter *emitter, const Expr *assignment, Operand *before) {
    const Expr *target = assignment->operands[0];
    emit_note_assigned(emitter, target);
    if (before)
        *before = operand_literal(emitter, 0);
    if (ignored_target(emitter->generator->ignored, target)) {
        emit_effects(emitter, assignment);
        return (Storage){.variable = "0", .ignored = true};
    }
    if (target->type->kind == TYPE_CLOCK) {
        assign_clock(emitter, assignment);
        return (Storage){.variable = "0"};
    }
    Storage storage = storage_materialized(emitter, emit_storage(emitter, target));
    if (assignment->kind == EXPR_UNARY) {
        bool up = assignment->op == OP_PRE_INCREMENT || assignment->op == OP_POST_INCREMENT;
        modify(emitter, assignment, storage, up ? OP_ADD : OP_SUB, operand_literal(emitter, 1),
               before);
    } else if (assignment->op == OP_ASSIGN && is_clampable(emitter, assignment)) {
        Operand value = emit_int(emitter, assignment->operands[1]);
        write_leaf(emitter, storage, target->type, assigned(emitter, assignment, storage, value));
    } else if (assignment->op == OP_ASSIGN) {
        emit_store(emitter, storage, target->type, assignment->operands[1],
                   (FaultOrigin){FAULT_RANGE, assignment->span, target, NULL});
    } else {
        const Expr *source = assignment->operands[1];
        modify(emitter, assignment, storage, assignment->op,
               target->type->kind == TYPE_DOUBLE ? emit_real(emitter, source)
                                                 : emit_int(emitter, source),
               NULL);
    }
    return storage;
}
