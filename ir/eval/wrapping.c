#include "ir/eval/wrapping.h"

#include "ir/eval/estimate.h"
#include "ir/walk.h"

typedef struct WrapSearch {
    Model *model;
    bool found;
} WrapSearch;

static void search_type(WrapSearch *search, const Type *type);

static bool search_expr(const Expr *expr, void *data) {
    WrapSearch *search = data;
    if (expr->kind == EXPR_QUANTIFIER)
        search_type(search, expr->variable->type);
    search->found = search->found || estimate_may_wrap(search->model, expr);
    return !search->found;
}

// A named type is searched where it is declared.
static void search_type(WrapSearch *search, const Type *type) {
    if (!type || type->alias)
        return;
    expr_visit(type->low, search_expr, search);
    expr_visit(type->high, search_expr, search);
    expr_visit(type->size, search_expr, search);
    search_type(search, type->index);
    search_type(search, type->element);
    FOR_EACH (Field, field, type->fields)
        search_type(search, field.type);
}

static void search_variables(WrapSearch *search, const VariableList *variables) {
    FOR_EACH (const Variable *, variable, *variables)
        search_type(search, variable->type);
}

static void search_statement(WrapSearch *search, const Stmt *statement) {
    if (!statement)
        return;
    if (statement->variable)
        search_type(search, statement->variable->type);
    if (statement->kind == STMT_TYPEDEF)
        search_type(search, statement->type_name->definition);
    search_statement(search, statement->body);
    search_statement(search, statement->otherwise);
    FOR_EACH (const Stmt *, inner, statement->statements)
        search_statement(search, inner);
}

static void search_declarations(WrapSearch *search, const DeclList *declarations) {
    FOR_EACH (const Decl *, decl, *declarations) {
        if (decl->kind == DECL_VARIABLE) {
            search_type(search, decl->variable->type);
        } else if (decl->kind == DECL_TYPEDEF) {
            search_type(search, decl->type_name->definition);
        } else if (decl->kind == DECL_INSTANCE) {
            search_variables(search, &decl->instance->parameters);
        } else if (decl->kind == DECL_FUNCTION) {
            search_type(search, decl->function->result);
            search_variables(search, &decl->function->parameters);
            search_statement(search, decl->function->body);
        }
    }
}

bool wrapping_may_happen(Model *model) {
    WrapSearch search = {model, false};
    walk_model(model, walk_inspect_slot, &(Inspector){search_expr, &search});
    // That walk leaves out the expressions inside types.
    search_declarations(&search, &model->declarations);
    FOR_EACH (const Automaton *, automaton, model->automata) {
        search_variables(&search, &automaton->parameters);
        search_declarations(&search, &automaton->declarations);
        FOR_EACH (const Edge *, edge, automaton->edges) {
            search_variables(&search, &edge->selects);
            FOR_EACH (const Branch *, branch, edge->branches)
                search_variables(&search, &branch->selects);
        }
    }
    return search.found;
}
