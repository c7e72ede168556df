#include "ir/declaration.h"

#include "ir/eval/eval.h"
#include "support/diag.h"

Variable *variable_new(Model *model, Name name, const Type *type, Scope scope, Span span) {
    Variable *variable = ARENA_NEW(model->arena, Variable);
    *variable = (Variable){.name = name,
                           .span = span,
                           .type = type,
                           .scope = scope,
                           .id = model->variable_count++,
                           .is_const = scope == SCOPE_BOUND};
    return variable;
}

bool variable_evaluate_constant(Model *model, Variable *variable) {
    if (!variable->is_const || variable->type->dependent || variable->type->kind == TYPE_ERROR ||
        (variable->initializer && !expr_is_constant(variable->initializer)))
        return true;
    int32_t *cells = ARENA_ARRAY(model->arena, int32_t, (size_t)variable->type->cells);
    Evaluator evaluator = evaluator_new(model, NULL);
    evaluator.compile_steps = &model->constant_steps;
    eval_initialize(&evaluator, variable, variable->initializer, cells);
    if (evaluator.fault.raised)
        diag_error(model->context, evaluator.fault.span, "%s", evaluator.fault.message);
    else
        variable->value = cells;
    evaluator_free(&evaluator);
    return variable->value != NULL;
}

// Clocks can be assigned only one by one.
static void add_draw(Model *model, Expr *target, Expr *value, ExprList *draws) {
    if (value->kind != EXPR_LIST || type_base(target->type)->kind != TYPE_CLOCK) {
        VEC_PUSH(model->arena, *draws, expr_assign(model, target, value));
        return;
    }
    const Type *range = target->type->index;
    for (size_t i = 0; i < value->count; i++) {
        Expr *first = range->dependent ? range->low : expr_integer(model, range->min, value->span);
        Expr *index =
            expr_binary(model, OP_ADD, first, expr_integer(model, (int32_t)i, value->span));
        add_draw(model, expr_index(model, target, index), value->operands[i], draws);
    }
}

ExprList decls_draws(Model *model, const DeclList *declarations) {
    ExprList draws = {0};
    FOR_EACH (const Decl *, decl, *declarations)
        if (decl->kind == DECL_VARIABLE && decl->variable->is_drawn)
            add_draw(model, expr_variable(model, decl->variable, decl->variable->span),
                     decl->variable->initializer, &draws);
    return draws;
}

Decl *decl_add_variable(Model *model, DeclList *list, Variable *variable) {
    Decl *decl = ARENA_NEW(model->arena, Decl);
    *decl = (Decl){.kind = DECL_VARIABLE, .span = variable->span, .variable = variable};
    VEC_PUSH(model->arena, *list, decl);
    return decl;
}

Name decl_name(const Decl *decl) {
    switch (decl->kind) {
    case DECL_VARIABLE:
        return decl->variable->name;
    case DECL_TYPEDEF:
        return decl->type_name->name;
    case DECL_FUNCTION:
        return decl->function->name;
    case DECL_INSTANCE:
        return decl->instance->name;
    default:
        return NULL;
    }
}

bool parameter_is_bound_in_place(const Variable *parameter, const Expr *argument) {
    return parameter->is_reference &&
           (!parameter->is_const ||
            (expr_root_variable(argument) && argument->type->kind == parameter->type->kind));
}

bool statement_surely_returns(const Stmt *statement) {
    if (!statement)
        return false;
    if (statement->kind == STMT_IF)
        return statement_surely_returns(statement->body) &&
               statement_surely_returns(statement->otherwise);
    if (statement->kind == STMT_BLOCK && statement->statements.count)
        return statement_surely_returns(
            statement->statements.items[statement->statements.count - 1]);
    return statement->kind == STMT_RETURN;
}
