#include "passes/definitions.h"

#include "ir/eval/eval.h"

enum { MOST_DEFINITIONS_VISITED = 1000000, DEEPEST_DEFINITION = 200 };

Expr *definition_of(Model *model, const Expr *expr) {
    if (expr->kind == EXPR_VARIABLE || (expr->kind == EXPR_MEMBER && expr->variable->value))
        return expr->variable->is_const && expr->variable->scope != SCOPE_PARAMETER &&
                       (expr->variable->value || expr->variable->scope == SCOPE_AUTOMATON)
                   ? expr->variable->initializer
                   : NULL;
    if (expr->kind != EXPR_INDEX && expr->kind != EXPR_FIELD)
        return NULL;
    const Expr *list = definition_of(model, expr->operands[0]);
    const Type *whole = expr->operands[0]->type;
    int32_t position = expr->integer;
    if (!list || list->kind != EXPR_LIST || whole->dependent ||
        (expr->kind == EXPR_INDEX && !eval_try_constant(model, expr->operands[1], &position)))
        return NULL;
    int64_t offset = (int64_t)position - (expr->kind == EXPR_INDEX ? whole->index->min : 0);
    return offset >= 0 && (size_t)offset < list->count ? list->operands[offset] : NULL;
}

typedef struct Gatherer {
    Model *model;
    Arena *arena;
    int budget, depth;
} Gatherer;

static bool gather(Gatherer *gatherer, Expr *expr, ExprList *definitions);

static bool gather_arguments(Gatherer *gatherer, const Variable *parameter, ExprList *definitions) {
    FOR_EACH (const Decl *, decl, gatherer->model->declarations) {
        const Instance *instance = decl->instance;
        if (!instance)
            continue;
        const VariableList *parameters =
            instance->base ? &instance->base->parameters : &instance->automaton->parameters;
        FOR_EACH (const Variable *, candidate, *parameters)
            if (candidate == parameter &&
                !gather(gatherer, instance->arguments.items[candidate_index], definitions))
                return false;
    }
    return true;
}

static bool gather_parts(Gatherer *gatherer, const Expr *access, ExprList *definitions) {
    ExprList wholes = {0};
    if (!gather(gatherer, access->operands[0], &wholes))
        return false;
    FOR_EACH (const Expr *, whole, wholes) {
        if (whole->kind != EXPR_LIST)
            return false;
        for (size_t i = 0; i < whole->count; i++)
            if ((access->kind == EXPR_INDEX || i == (size_t)access->integer) &&
                !gather(gatherer, whole->operands[i], definitions))
                return false;
    }
    return true;
}

static bool gather_stored(Gatherer *gatherer, const Expr *storage, ExprList *definitions) {
    Expr *only = definition_of(gatherer->model, storage);
    if (only)
        return gather(gatherer, only, definitions);
    if (storage->kind == EXPR_INDEX || storage->kind == EXPR_FIELD)
        return gather_parts(gatherer, storage, definitions);
    const Variable *variable = storage->variable;
    if (variable->is_const && variable->scope == SCOPE_PARAMETER)
        return gather_arguments(gatherer, variable, definitions);
    return variable->is_const && variable->scope == SCOPE_AUTOMATON && variable->initializer &&
           gather(gatherer, variable->initializer, definitions);
}

static bool gather(Gatherer *gatherer, Expr *expr, ExprList *definitions) {
    if (--gatherer->budget < 0 || gatherer->depth == DEEPEST_DEFINITION)
        return false;
    if (!expr_names_storage(expr) || type_is_integer(expr->type)) {
        VEC_PUSH(gatherer->arena, *definitions, expr);
        return true;
    }
    gatherer->depth++;
    bool known = gather_stored(gatherer, expr, definitions);
    gatherer->depth--;
    return known;
}

bool definition_candidates(Model *model, Arena *arena, Expr *storage, ExprList *definitions) {
    return gather(&(Gatherer){.model = model, .arena = arena, .budget = MOST_DEFINITIONS_VISITED},
                  storage, definitions);
}
