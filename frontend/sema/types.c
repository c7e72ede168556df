// Types as they are written.
#include "frontend/sema/analyzer.h"

#include "ir/eval/eval.h"
#include "support/source.h"

#include <assert.h>

const char *type_description(const Type *type) {
    static const char *const descriptions[] = {
        [TYPE_ERROR] = "an error",  [TYPE_VOID] = "no value",     [TYPE_BOOL] = "a bool",
        [TYPE_INT] = "an integer",  [TYPE_SCALAR] = "a scalar",   [TYPE_DOUBLE] = "a double",
        [TYPE_CLOCK] = "a clock",   [TYPE_CHANNEL] = "a channel", [TYPE_ARRAY] = "an array",
        [TYPE_STRUCT] = "a struct", [TYPE_STRING] = "a string",   [TYPE_PROCESS] = "a process",
    };
    return descriptions[type->kind];
}

bool type_is_number(const Type *type) {
    return type_is_integer(type) || type->kind == TYPE_DOUBLE || type->kind == TYPE_CLOCK;
}

bool type_has_identity(const Type *type) {
    return type_contains(type, TYPE_CLOCK) || type_contains(type, TYPE_CHANNEL);
}

static const Type *failed_type(Analyzer *analyzer) {
    analyzer->failures++;
    return &type_error;
}

static Expr *analyze_bound(Analyzer *analyzer, const AstNode *node, const char *what) {
    Expr *bound = sema_require_integer(analyzer, analyze_expression(analyzer, node), what);
    return sema_require_fixed(analyzer, bound, what);
}

// UPPAAL objects to an empty range only where the system needs it. `low` is NULL for a size.
static bool is_tolerably_empty(const Analyzer *analyzer, const Expr *low, const Expr *high) {
    int32_t min = 1, max = 0;
    return analyzer->follows_uppaal && (!low || eval_try_constant(analyzer->model, low, &min)) &&
           eval_try_constant(analyzer->model, high, &max) && min > max;
}

static const Type *analyze_range(Analyzer *analyzer, const AstNode *node) {
    if (!node->items[0])
        return node->flags & FLAG_CONST ? &type_int32 : &type_int;
    Expr *low = analyze_bound(analyzer, node->items[0], "the bound of a range");
    Expr *high = analyze_bound(analyzer, node->items[1], "the bound of a range");
    if (sema_is_error(low) || sema_is_error(high))
        return &type_error;
    if (is_tolerably_empty(analyzer, low, high))
        return type_empty(analyzer->model, TYPE_INT, span_join(low->span, high->span));
    return type_range(analyzer->model, low, high);
}

// Typedefs can stack types deeper than any one declaration is nested, and double their parts.
static const Type *check_type_size(Analyzer *analyzer, const Type *type, Span span) {
    if (type->kind == TYPE_ERROR)
        return type;
    TypeSize size = {1, 1};
    size_t count = type->kind == TYPE_ARRAY ? 1 : type->fields.count;
    for (size_t i = 0; i < count; i++) {
        const Type *part = type->kind == TYPE_ARRAY ? type->element : type->fields.items[i].type;
        const TypeSize *known = map_get(&analyzer->type_sizes, part);
        TypeSize inner = known ? *known : (TypeSize){1, 1};
        size.depth = inner.depth >= size.depth ? inner.depth + 1 : size.depth;
        size.parts += inner.parts;
    }
    if (size.depth > LIMIT_TYPE_DEPTH || size.parts > LIMIT_TYPE_PARTS) {
        diag_report(analyzer->context, ERROR_LIMIT, span,
                    "this type is past the limit of %d levels or %d fields in all",
                    LIMIT_TYPE_DEPTH, LIMIT_TYPE_PARTS);
        return &type_error;
    }
    map_put(analyzer->arena, &analyzer->type_sizes, type,
            arena_copy(analyzer->arena, &size, sizeof size));
    return type;
}

const Type *type_named(Analyzer *analyzer, const Typedef *alias) {
    const Type *type = type_aliased(analyzer->model, alias);
    map_put(analyzer->arena, &analyzer->type_sizes, type,
            map_get(&analyzer->type_sizes, alias->definition));
    return type;
}

static void add_fields(Analyzer *analyzer, const AstNode *node, NameTable *names,
                       FieldList *fields) {
    QualifiedType base = analyze_type(analyzer, node->items[0]);
    if (base.is_const || base.type->kind == TYPE_VOID)
        diag_report(analyzer->context, ERROR_TYPE, node->items[0]->span, "a field cannot be %s",
                    base.is_const ? "const" : "void");
    FOR_EACH (const AstNode *, declarator, *node->items[1]) {
        const AstNode *name = declarator->items[0];
        if (declarator->items[2])
            diag_report(analyzer->context, ERROR_TYPE, declarator->items[2]->span,
                        "a field cannot have an initialiser");
        const Type *type = analyze_declarator(analyzer, base.type, declarator);
        if (name_table_declare(analyzer, names, name, DEFINITION_FIELD, NULL))
            VEC_PUSH(analyzer->arena, *fields, (Field){name->text, type});
    }
}

static const Type *analyze_struct(Analyzer *analyzer, const AstNode *node) {
    size_t before = sema_error_count(analyzer);
    NameTable names = {0};
    FieldList fields = {0};
    FOR_EACH (const AstNode *, declaration, *node)
        add_fields(analyzer, declaration, &names, &fields);
    if (sema_error_count(analyzer) > before)
        return &type_error;
    const Type *type =
        check_type_size(analyzer, type_struct(analyzer->model, fields, node->span), node->span);
    if (type->kind == TYPE_STRUCT)
        map_put(analyzer->arena, &analyzer->field_names, type->fields.items,
                arena_copy(analyzer->arena, &names, sizeof names));
    return type;
}

const NameEntry *sema_require_field(Analyzer *analyzer, const Type *type, const AstNode *name) {
    assert(type->kind == TYPE_STRUCT);
    return name_table_require(analyzer, map_get(&analyzer->field_names, type->fields.items), name,
                              "field");
}

static QualifiedType analyze_type_name(Analyzer *analyzer, const AstNode *name) {
    const Symbol *symbol = symbol_resolve(analyzer, name);
    if (symbol && symbol->kind == SYMBOL_TYPE)
        return symbol->type;
    if (!symbol)
        sema_report_undeclared(analyzer, name, true);
    else if (symbol->kind != SYMBOL_INVALID)
        diag_report(analyzer->context, ERROR_TYPE, name->span, "'%s' is %s, not a type", name->text,
                    symbol_description(symbol));
    return (QualifiedType){.type = failed_type(analyzer)};
}

static const Type *analyze_keyword_type(Analyzer *analyzer, const AstNode *node) {
    switch (node->kind) {
    case NODE_TYPE_VOID:
        return &type_void;
    case NODE_TYPE_BOOL:
        return &type_bool;
    case NODE_TYPE_CLOCK:
        return node->flags & FLAG_HYBRID ? &type_hybrid_clock : &type_clock;
    case NODE_TYPE_CHANNEL:
        return type_channel(analyzer->model, false, false);
    case NODE_TYPE_INT:
        return analyze_range(analyzer, node);
    case NODE_TYPE_SCALAR: {
        Expr *size = analyze_bound(analyzer, node->items[0], "the size of a scalar set");
        if (!sema_is_error(size) && is_tolerably_empty(analyzer, NULL, size))
            return type_empty(analyzer->model, TYPE_SCALAR, size->span);
        return sema_is_error(size) ? &type_error : type_scalar(analyzer->model, size);
    }
    default:
        return analyze_struct(analyzer, node);
    }
}

QualifiedType analyze_type(Analyzer *analyzer, const AstNode *node) {
    QualifiedType result = node->kind == NODE_NAME
                               ? analyze_type_name(analyzer, node)
                               : (QualifiedType){.type = analyze_keyword_type(analyzer, node)};
    const Type *type = result.type;
    if (type->kind == TYPE_ERROR)
        return (QualifiedType){.type = failed_type(analyzer)};
    result.is_const |= (node->flags & FLAG_CONST) != 0;
    result.is_meta |= (node->flags & FLAG_META) != 0;
    bool urgent = node->flags & FLAG_URGENT, broadcast = node->flags & FLAG_BROADCAST;
    if ((urgent || broadcast) && type->kind != TYPE_CHANNEL)
        diag_report(analyzer->context, ERROR_TYPE, node->span, "only a channel can be %s",
                    urgent ? "urgent" : "broadcast");
    else if (urgent || broadcast)
        result.type =
            type_channel(analyzer->model, urgent || type->urgent, broadcast || type->broadcast);
    if ((node->flags & (FLAG_CONST | FLAG_META)) && type_has_identity(type)) {
        diag_report(analyzer->context, ERROR_TYPE, node->span, "a clock or channel cannot be %s",
                    node->flags & FLAG_CONST ? "const" : "meta");
        result.is_const = result.is_meta = false;
    }
    return result;
}

static bool names_type(const Analyzer *analyzer, const AstNode *node) {
    if (node->kind != NODE_NAME)
        return node->kind >= NODE_TYPE_VOID && node->kind <= NODE_TYPE_STRUCT;
    const Symbol *symbol = symbol_find(analyzer, node->text);
    return symbol && symbol->kind == SYMBOL_TYPE;
}

static const Type *analyze_dimension(Analyzer *analyzer, const Type *element, const AstNode *size) {
    if (!names_type(analyzer, size)) {
        Expr *count = analyze_bound(analyzer, size, "the size of an array");
        if (sema_is_error(count) || element->kind == TYPE_ERROR)
            return &type_error;
        if (is_tolerably_empty(analyzer, NULL, count))
            return type_array_indexed(analyzer->model, element,
                                      type_empty(analyzer->model, TYPE_INT, count->span),
                                      count->span);
        return type_array_sized(analyzer->model, element, count);
    }
    const Type *index = analyze_type(analyzer, size).type;
    if (index->kind == TYPE_ERROR || element->kind == TYPE_ERROR)
        return &type_error;
    if (index->kind != TYPE_INT && index->kind != TYPE_SCALAR) {
        diag_report(analyzer->context, ERROR_TYPE, size->span,
                    "an array is indexed by a range of integers or a scalar set, not by %s",
                    type_description(index));
        return &type_error;
    }
    return type_array_indexed(analyzer->model, element, index, size->span);
}

const Type *analyze_declarator(Analyzer *analyzer, const Type *base, const AstNode *declarator) {
    const AstNode *sizes = declarator->items[1];
    const Type *type = base;
    for (size_t i = sizes ? sizes->count : 0; i-- > 0;)
        type = check_type_size(analyzer, analyze_dimension(analyzer, type, sizes->items[i]),
                               declarator->span);
    return type->kind == TYPE_ERROR ? failed_type(analyzer) : type;
}

Variable *analyze_binding(Analyzer *analyzer, const AstNode *binding) {
    assert(binding->kind == NODE_BINDING);
    const AstNode *name = binding->items[0];
    const Type *type = analyze_type(analyzer, binding->items[1]).type;
    Symbol *symbol = symbol_declare(analyzer, name->text, name->span);
    if (type->kind == TYPE_ERROR)
        return NULL;
    if (!type_is_discrete(type) || type == &type_int32) {
        diag_report(analyzer->context, ERROR_TYPE, binding->items[1]->span,
                    "'%s' must range over a bounded integer type or a scalar set", name->text);
        return NULL;
    }
    symbol->kind = SYMBOL_VARIABLE;
    symbol->variable = variable_new(analyzer->model, name->text, type, SCOPE_BOUND, name->span);
    symbol->variable->is_const = true;
    return symbol->variable;
}
