// Initialisers, which must give every element and field a value.
#include "frontend/sema/analyzer.h"

static Expr *build_list(Analyzer *analyzer, const Type *type, const AstNode *node, Expr **parts,
                        size_t count) {
    return sema_build(analyzer, (Expr){.kind = EXPR_LIST, .span = node->span, .type = type}, count,
                      parts);
}

// UPPAAL takes a list that is too short for its array, as C does.
static bool can_be_padded(const Analyzer *analyzer, const Type *array) {
    enum { MOST_PADDED = 10000 }; // cells
    return analyzer->follows_uppaal && !array->dependent && array->cells <= MOST_PADDED &&
           !type_has_identity(array) && !type_contains(array, TYPE_SCALAR);
}

static Expr *initialize_array(Analyzer *analyzer, const Type *type, const AstNode *node) {
    // A size that depends on a parameter is checked for each process.
    int64_t size = type->index->dependent ? (int64_t)node->count
                                          : (int64_t)type->index->max - type->index->min + 1;
    if ((int64_t)node->count < size && can_be_padded(analyzer, type))
        diag_report(
            analyzer->context, WARNING_SHORT_INITIALIZER, node->span,
            "the array has %lld elements, but the list has %zu; the rest start at their default",
            (long long)size, node->count);
    else if ((int64_t)node->count != size)
        return sema_reject(analyzer, node->span,
                           "the array has %lld element%s, but the list has %zu", (long long)size,
                           size == 1 ? "" : "s", node->count);
    Expr **elements = ARENA_ARRAY(analyzer->arena, Expr *, (size_t)size);
    FOR_EACH (const AstNode *, element, *node)
        elements[element_index] =
            element->kind == NODE_BINDING
                ? sema_reject(analyzer, element->span, "the elements of an array have no names")
                : analyze_initializer(analyzer, type->element, element);
    for (size_t i = node->count; i < (size_t)size; i++)
        elements[i] = expr_default_value(analyzer->model, type->element, node->span);
    return build_list(analyzer, type, node, elements, (size_t)size);
}

static Expr *initialize_struct(Analyzer *analyzer, const Type *type, const AstNode *node) {
    const FieldList *fields = &type->fields;
    Expr **values = ARENA_ARRAY(analyzer->arena, Expr *, fields->count);
    size_t position = 0;
    FOR_EACH (const AstNode *, item, *node) {
        const AstNode *name = item->kind == NODE_BINDING ? item->items[0] : NULL;
        const NameEntry *named = name ? sema_require_field(analyzer, type, name) : NULL;
        if (name && !named)
            return sema_error_expr(analyzer, name->span);
        position = named ? named->index : position;
        if (position == fields->count)
            return sema_reject(analyzer, item->span, "the struct has no field left for this value");
        Field field = fields->items[position];
        if (values[position])
            return sema_reject(analyzer, item->span, "the field '%s' is given twice", field.name);
        values[position++] =
            analyze_initializer(analyzer, field.type, name ? item->items[1] : item);
    }
    FOR_EACH (Field, field, *fields)
        if (!values[field_index])
            return sema_reject(analyzer, node->span, "the field '%s' is given no value",
                               field.name);
    return build_list(analyzer, type, node, values, fields->count);
}

Expr *analyze_initializer(Analyzer *analyzer, const Type *type, const AstNode *node) {
    if (node->kind == NODE_BRACES && type->kind == TYPE_ARRAY)
        return initialize_array(analyzer, type, node);
    if (node->kind == NODE_BRACES && type->kind == TYPE_STRUCT)
        return initialize_struct(analyzer, type, node);
    Expr *value = analyze_expression(analyzer, node);
    return sema_check_assignable(analyzer, type, value, "the variable")
               ? value
               : sema_error_expr(analyzer, node->span);
}
