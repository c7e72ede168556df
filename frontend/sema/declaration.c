// Variables, typedefs, parameters and functions.
#include "frontend/sema/analyzer.h"

#include <assert.h>

bool sema_is_declaration(const AstNode *node) {
    return node->kind == NODE_VARIABLES || node->kind == NODE_TYPEDEF ||
           node->kind == NODE_FUNCTION || node->kind == NODE_COMMENT;
}

Decl *sema_add_declaration(Analyzer *analyzer, DeclList *list, DeclKind kind, const AstNode *node) {
    Decl *declaration = ARENA_NEW(analyzer->arena, Decl);
    *declaration = (Decl){
        .kind = kind,
        .span = node->span,
        .comments = node_comments(node),
        .imported = analyzer->import_depth > 0 && list == &analyzer->model->declarations,
        .in_system_section = (node->flags & FLAG_SYSTEM_SECTION) != 0,
    };
    VEC_PUSH(analyzer->arena, *list, declaration);
    return declaration;
}

// Of several names in one declaration, the first gets the comment before and the last that after.
static Decl *add_declarator(Analyzer *analyzer, DeclList *list, DeclKind kind, const AstNode *node,
                            size_t position) {
    Decl *declaration = sema_add_declaration(analyzer, list, kind, node);
    if (position > 0)
        declaration->comments.before = NULL;
    if (position + 1 < node->items[1]->count)
        declaration->comments.after = NULL;
    return declaration;
}

static bool is_all_zero(const Expr *value) {
    if (value->kind != EXPR_LIST)
        return value->kind == EXPR_REAL ? value->real == 0 : expr_is_false(value);
    for (size_t i = 0; i < value->count; i++)
        if (!is_all_zero(value->operands[i]))
            return false;
    return true;
}

static void initialize_clock(Analyzer *analyzer, Variable *variable, Expr *value) {
    if (type_base(variable->type)->kind != TYPE_CLOCK) {
        diag_refuse(analyzer->context, value->span,
                    "an initialiser for a struct with clocks is not supported");
    } else if (!is_all_zero(value)) {
        variable->initializer = value;
        sema_restrict_to_statistics(
            analyzer,
            arena_format(analyzer->arena, "the clock '%s' has an initial value", variable->name));
    }
}

static bool find_drawn(const Expr *expr, void *found) {
    *(bool *)found |= expr->kind == EXPR_VARIABLE && expr->variable->written_const;
    return true;
}

// Whether the value is random or reads a constant that is, and has no effect.
static bool must_be_drawn(const Expr *value) {
    bool is_random = value->effects & EFFECT_RANDOM;
    expr_visit(value, find_drawn, &is_random);
    return is_random && !(value->effects &
                          ~(unsigned)(EFFECT_RANDOM | EFFECT_READS_PARAMETER | EFFECT_READS_STATE));
}

static void initialize_at_random(Analyzer *analyzer, Variable *variable, Expr *value) {
    variable->initializer = value;
    variable->is_drawn = true;
    variable->written_const = variable->is_const;
    variable->is_const = false;
    sema_restrict_to_statistics(
        analyzer,
        arena_format(analyzer->arena, "the initial value of '%s' is random", variable->name));
}

static void initialize(Analyzer *analyzer, Variable *variable, const AstNode *node) {
    if (!node) {
        if (variable->is_const)
            diag_error(analyzer->context, variable->span, "the constant '%s' needs a value",
                       variable->name);
        return;
    }
    Expr *value = analyze_initializer(analyzer, variable->type, node);
    bool is_mixed =
        type_has_identity(variable->type) && type_base(variable->type)->kind != TYPE_CLOCK;
    if (variable->scope != SCOPE_LOCAL && !is_mixed && must_be_drawn(value)) {
        initialize_at_random(analyzer, variable, value);
        return;
    }
    if (variable->scope != SCOPE_LOCAL)
        value = sema_require_fixed(analyzer, value, "an initial value");
    if (sema_is_error(value))
        return;
    if (type_contains(variable->type, TYPE_CLOCK)) {
        initialize_clock(analyzer, variable, value);
        return;
    }
    variable->initializer = value;
    if (variable->is_const)
        variable_evaluate_constant(analyzer->model, variable);
}

static bool check_variable_type(Analyzer *analyzer, const AstNode *name, const Type *type,
                                Scope scope) {
    if (type_base(type)->kind == TYPE_VOID)
        diag_report(analyzer->context, ERROR_TYPE, name->span, "'%s' cannot be void", name->text);
    else if (scope == SCOPE_LOCAL && type_has_identity(type))
        diag_report(analyzer->context, ERROR_TYPE, name->span,
                    "a function cannot have a clock or channel of its own");
    else
        return type->kind != TYPE_ERROR;
    return false;
}

static Variable *new_variable(Analyzer *analyzer, const AstNode *name, QualifiedType base,
                              const Type *type, Scope scope) {
    Variable *variable = variable_new(analyzer->model, name->text, type, scope, name->span);
    variable->is_const = base.is_const;
    variable->is_meta = base.is_meta;
    return variable;
}

static void declare_as(Analyzer *analyzer, Variable *variable, bool usable) {
    Symbol *symbol = symbol_declare(analyzer, variable->name, variable->span);
    symbol->kind = usable ? SYMBOL_VARIABLE : SYMBOL_INVALID;
    symbol->variable = variable;
}

static void analyze_variables(Analyzer *analyzer, const AstNode *node, Scope scope,
                              DeclList *list) {
    QualifiedType base = analyze_type(analyzer, node->items[0]);
    FOR_EACH (const AstNode *, declarator, *node->items[1]) {
        const AstNode *name = declarator->items[0];
        const Type *type = analyze_declarator(analyzer, base.type, declarator);
        Variable *variable = new_variable(analyzer, name, base, type, scope);
        bool usable = check_variable_type(analyzer, name, type, scope);
        size_t before = sema_error_count(analyzer);
        if (usable)
            initialize(analyzer, variable, overrides_initializer(analyzer, variable, declarator));
        declare_as(analyzer, variable,
                   usable && (!base.is_const || sema_error_count(analyzer) == before));
        add_declarator(analyzer, list, DECL_VARIABLE, node, declarator_index)->variable = variable;
    }
}

static void analyze_typedefs(Analyzer *analyzer, const AstNode *node, DeclList *list) {
    QualifiedType base = analyze_type(analyzer, node->items[0]);
    FOR_EACH (const AstNode *, declarator, *node->items[1]) {
        const AstNode *name = declarator->items[0];
        const Type *type = analyze_declarator(analyzer, base.type, declarator);
        if (declarator->items[2])
            diag_error(analyzer->context, declarator->items[2]->span,
                       "a type cannot have an initialiser");
        Symbol *symbol = symbol_declare(analyzer, name->text, name->span);
        if (type->kind == TYPE_ERROR)
            continue;
        Typedef *alias = ARENA_NEW(analyzer->arena, Typedef);
        *alias = (Typedef){name->text, name->span, type, base.is_const, base.is_meta, false};
        symbol->kind = SYMBOL_TYPE;
        symbol->type = (QualifiedType){type_named(analyzer, alias), base.is_const, base.is_meta};
        add_declarator(analyzer, list, DECL_TYPEDEF, node, declarator_index)->type_name = alias;
    }
}

VariableList analyze_parameters(Analyzer *analyzer, const AstNode *list, Scope scope) {
    VariableList parameters = {0};
    FOR_EACH (const AstNode *, node, *list) {
        const AstNode *name = node->items[1]->items[0];
        QualifiedType base = analyze_type(analyzer, node->items[0]);
        const Type *type = analyze_declarator(analyzer, base.type, node->items[1]);
        if (!check_variable_type(analyzer, name, type, SCOPE_PARAMETER))
            type = &type_error;
        if (analyzer->channel_arguments && scope == SCOPE_PARAMETER && type->kind == TYPE_CHANNEL) {
            const Type *given = analyzer->channel_arguments->items[node_index]->type;
            type = type_channel(analyzer->model, given->urgent, given->broadcast);
        }
        Variable *parameter = new_variable(analyzer, name, base, type, scope);
        parameter->is_reference = (node->flags & FLAG_REFERENCE) || type_has_identity(type);
        if (parameter->is_reference && !(node->flags & FLAG_REFERENCE))
            diag_report(analyzer->context, ERROR_TYPE, name->span,
                        "a clock or channel is passed only by reference; write '&%s'", name->text);
        declare_as(analyzer, parameter, type->kind != TYPE_ERROR);
        VEC_PUSH(analyzer->arena, parameters, parameter);
    }
    return parameters;
}

static bool makes_scalar_set(const Type *type) {
    if (type->alias)
        return false;
    if (type->kind == TYPE_ARRAY)
        return makes_scalar_set(type->index) || makes_scalar_set(type->element);
    for (size_t i = 0; i < type->fields.count; i++)
        if (makes_scalar_set(type->fields.items[i].type))
            return true;
    return type->kind == TYPE_SCALAR;
}

static const Type *analyze_result_type(Analyzer *analyzer, const AstNode *node) {
    const Type *type = analyze_type(analyzer, node).type;
    if (type_has_identity(type))
        diag_report(analyzer->context, ERROR_TYPE, node->span,
                    "a function cannot return a clock or channel");
    else if (makes_scalar_set(type))
        diag_report(analyzer->context, ERROR_TYPE, node->span,
                    "no value is of this new scalar set; name the set with a typedef");
    else
        return type;
    return &type_error;
}

static void analyze_function(Analyzer *analyzer, const AstNode *node, DeclList *list) {
    const AstNode *name = node->items[0];
    size_t before = sema_error_count(analyzer);
    Function *function = ARENA_NEW(analyzer->arena, Function);
    *function = (Function){.name = name->text, .span = name->span};
    function->result = analyze_result_type(analyzer, node->items[3]);
    Symbol *symbol = symbol_declare(analyzer, name->text, name->span);
    symbol->kind = SYMBOL_FUNCTION;
    symbol->function = analyzer->function = function;
    scope_open(analyzer);
    function->parameters = analyze_parameters(analyzer, node->items[1], SCOPE_LOCAL);
    function->body = analyze_body(analyzer, node->items[2]);
    scope_close(analyzer);
    analyzer->function = NULL;
    if (sema_error_count(analyzer) > before) {
        symbol->kind = SYMBOL_INVALID;
        return;
    }
    function_summarize(analyzer->model, function);
    sema_add_declaration(analyzer, list, DECL_FUNCTION, node)->function = function;
}

void analyze_declaration(Analyzer *analyzer, const AstNode *node, Scope scope, DeclList *list) {
    assert(sema_is_declaration(node));
    if (node->kind == NODE_VARIABLES)
        analyze_variables(analyzer, node, scope, list);
    else if (node->kind == NODE_TYPEDEF)
        analyze_typedefs(analyzer, node, list);
    else if (node->kind == NODE_FUNCTION)
        analyze_function(analyzer, node, list);
    else if (analyzer->import_depth == 0 || scope != SCOPE_GLOBAL)
        sema_add_declaration(analyzer, list, DECL_COMMENT, node);
}
