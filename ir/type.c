#include "ir/type.h"

#include "ir/eval/eval.h"
#include "ir/limits.h"
#include "support/diag.h"
#include "support/source.h"

const Type type_error = {.kind = TYPE_ERROR, .cells = 1};
const Type type_void = {.kind = TYPE_VOID};
const Type type_bool = {.kind = TYPE_BOOL, .min = 0, .max = 1, .cells = 1};
const Type type_double = {.kind = TYPE_DOUBLE, .cells = 2};
const Type type_clock = {.kind = TYPE_CLOCK, .cells = 1};
const Type type_hybrid_clock = {.kind = TYPE_CLOCK, .hybrid = true, .cells = 1};
const Type type_string = {.kind = TYPE_STRING, .min = 0, .max = INT32_MAX, .cells = 1};
const Type type_process = {.kind = TYPE_PROCESS};
const Type type_int = {.kind = TYPE_INT, .min = INT16_MIN, .max = INT16_MAX, .cells = 1};
const Type type_int32 = {.kind = TYPE_INT, .min = INT32_MIN, .max = INT32_MAX, .cells = 1};

static Type *keep(Model *model, Type type) {
    return arena_copy(model->arena, &type, sizeof type);
}

const Type *type_range(Model *model, Expr *low, Expr *high) {
    Type type = type_int32;
    type.low = low;
    type.high = high;
    type.dependent = !expr_is_constant(low) || !expr_is_constant(high);
    if (type.dependent)
        return keep(model, type);
    if (!eval_constant(model, low, &type.min) || !eval_constant(model, high, &type.max))
        return &type_error;
    if (type.min > type.max) {
        diag_error(model->context, span_join(low->span, high->span), "the range [%d,%d] is empty",
                   type.min, type.max);
        return &type_error;
    }
    return keep(model, type);
}

const Type *type_range_of(Model *model, int32_t min, int32_t max) {
    return type_range(model, expr_integer(model, min, (Span){0}),
                      expr_integer(model, max, (Span){0}));
}

const Type *type_empty(Model *model, TypeKind kind, Span span) {
    Type *type = keep(model, (Type){.kind = kind,
                                    .low = expr_integer(model, 0, span),
                                    .high = expr_integer(model, -1, span),
                                    .max = -1,
                                    .cells = 1});
    type->scalar_set = kind == TYPE_SCALAR ? type : NULL;
    type->size = kind == TYPE_SCALAR ? expr_integer(model, 0, span) : NULL;
    return type;
}

bool type_is_empty(const Type *type) {
    return type_is_discrete(type) && !type->dependent && type->min > type->max;
}

// The range 0 .. size - 1.
static const Type *counting_range(Model *model, Expr *size) {
    if (!expr_is_constant(size))
        return type_range(model, expr_integer(model, 0, size->span),
                          expr_binary(model, OP_SUB, size, expr_integer(model, 1, size->span)));
    int32_t count = 0;
    if (!eval_constant(model, size, &count))
        return &type_error;
    if (count < 1) {
        diag_error(model->context, size->span, "a size must be at least 1, and this is %d", count);
        return &type_error;
    }
    return type_range_of(model, 0, count - 1);
}

const Type *type_scalar(Model *model, Expr *size) {
    const Type *range = counting_range(model, size);
    if (range->kind == TYPE_ERROR)
        return range;
    Type *type = keep(model, *range);
    type->kind = TYPE_SCALAR;
    type->size = size;
    type->scalar_set = type;
    return type;
}

static const Type *with_cells(Model *model, Type type, int64_t cells, Span span) {
    if (type.dependent)
        return keep(model, type);
    if (cells > LIMIT_CELLS) {
        diag_error(model->context, span, "this holds %lld values, and the limit is %d",
                   (long long)cells, LIMIT_CELLS);
        return &type_error;
    }
    type.cells = (int32_t)cells;
    return keep(model, type);
}

static const Type *array_of(Model *model, const Type *element, const Type *index, Expr *size,
                            Span span) {
    if (element->kind == TYPE_ERROR || index->kind == TYPE_ERROR)
        return &type_error;
    Type type = {.kind = TYPE_ARRAY, .element = element, .index = index, .size = size};
    type.dependent = element->dependent || index->dependent;
    return with_cells(model, type, ((int64_t)index->max - index->min + 1) * element->cells, span);
}

const Type *type_array_sized(Model *model, const Type *element, Expr *size) {
    return array_of(model, element, counting_range(model, size), size, size->span);
}

const Type *type_array_indexed(Model *model, const Type *element, const Type *index, Span span) {
    return array_of(model, element, index, NULL, span);
}

const Type *type_struct(Model *model, FieldList fields, Span span) {
    Type type = {.kind = TYPE_STRUCT, .fields = fields};
    int64_t cells = 0;
    FOR_EACH (Field, field, fields) {
        if (field.type->kind == TYPE_ERROR)
            return &type_error;
        type.dependent |= field.type->dependent;
        cells += field.type->cells;
    }
    return with_cells(model, type, cells, span);
}

const Type *type_channel(Model *model, bool urgent, bool broadcast) {
    return keep(model,
                (Type){.kind = TYPE_CHANNEL, .urgent = urgent, .broadcast = broadcast, .cells = 1});
}

const Type *type_aliased(Model *model, const Typedef *alias) {
    if (alias->definition->kind == TYPE_ERROR)
        return &type_error;
    Type *type = keep(model, *alias->definition);
    type->alias = alias;
    return type;
}

bool type_is_integer(const Type *type) {
    return type->kind == TYPE_BOOL || type->kind == TYPE_INT;
}

bool type_is_discrete(const Type *type) {
    return type_is_integer(type) || type->kind == TYPE_SCALAR;
}

bool type_is_real(const Type *type) {
    return type->kind == TYPE_DOUBLE || type->kind == TYPE_CLOCK;
}

bool type_is_aggregate(const Type *type) {
    return type->kind == TYPE_ARRAY || type->kind == TYPE_STRUCT;
}

const Type *type_base(const Type *type) {
    while (type->kind == TYPE_ARRAY)
        type = type->element;
    return type;
}

bool type_contains(const Type *type, TypeKind kind) {
    if (type->kind == kind)
        return true;
    if (type->kind == TYPE_ARRAY)
        return type_contains(type->element, kind);
    FOR_EACH (Field, field, type->fields)
        if (type_contains(field.type, kind))
            return true;
    return false;
}

bool type_starts_off_zero(const Type *type) {
    type = type_base(type);
    FOR_EACH (Field, field, type->fields)
        if (type_starts_off_zero(field.type))
            return true;
    return type->kind == TYPE_INT && (type->min > 0 || type->max < 0);
}
