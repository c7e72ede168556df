#include "ir/analysis/ignored.h"

#include "ir/analysis/ignored_clocks.h"
#include "ir/walk.h"

struct Ignored {
    Model *model;
    bool *doubles; // by variable id, for locals and parameters of functions
    const IgnoredClocks *clocks;
    Map results; // the functions whose doubles are ignored
    bool changed;
};

const char *ignored_double_cause(void) {
    return "a double variable decides what happens, so only statistical queries apply";
}

bool ignored_clock(const Ignored *ignored, const Variable *variable, const Type *clock) {
    return ignored && ignored_clocks_has(ignored->clocks, variable, clock);
}

bool ignored_variable(const Ignored *ignored, const Variable *variable) {
    if (!ignored)
        return false;
    if (variable->scope == SCOPE_LOCAL)
        return ignored->doubles[variable->id];
    return (!variable->is_const || variable->is_reference) &&
           type_contains(variable->type, TYPE_DOUBLE);
}

bool ignored_result(const Ignored *ignored, const Function *function) {
    return ignored && map_get(&ignored->results, function);
}

bool ignored_target(const Ignored *ignored, const Expr *target) {
    if (target->kind == EXPR_CONDITIONAL)
        return ignored_target(ignored, target->operands[1]) &&
               ignored_target(ignored, target->operands[2]);
    const Variable *root = expr_root_variable(target);
    if (root && target->type->kind == TYPE_CLOCK)
        return ignored_clock(ignored, root, target->type);
    return root && target->type->kind == TYPE_DOUBLE && ignored_variable(ignored, root);
}

typedef struct Search {
    const Ignored *ignored;
    bool found;
} Search;

static bool find_unknown(const Expr *expr, void *data) {
    Search *search = data;
    if (expr_names_storage(expr) && expr_root_variable(expr)) {
        search->found |= expr->type->kind == TYPE_CLOCK ||
                         (type_contains(expr->type, TYPE_DOUBLE) &&
                          ignored_variable(search->ignored, expr_root_variable(expr)));
        return false;
    }
    if (expr->kind == EXPR_CALL || expr->kind == EXPR_MEMBER_CALL)
        search->found |= ignored_result(search->ignored, expr->function);
    if (expr->kind == EXPR_BUILTIN)
        search->found |= builtin_info(expr->builtin)->result == RESULT_RANDOM;
    return !search->found;
}

bool ignored_value(const Ignored *ignored, const Expr *expr) {
    Search search = {ignored, false};
    expr_visit(expr, find_unknown, &search);
    return search.found;
}

static bool find_kept_write(const Expr *expr, void *data) {
    Search *search = data;
    bool writes = expr_writes(expr);
    if (expr_is_assignment(expr))
        search->found |= !ignored_target(search->ignored, expr->operands[0]);
    else if (expr->kind == EXPR_CALL || expr->kind == EXPR_MEMBER_CALL)
        search->found |= writes;
    return writes && !search->found;
}

static bool writes_only_ignored(const Ignored *ignored, const Expr *expr) {
    Search search = {ignored, false};
    expr_visit(expr, find_kept_write, &search);
    return !search.found;
}

bool ignored_effect(const Ignored *ignored, const Expr *expr) {
    return ignored && expr_writes(expr) && writes_only_ignored(ignored, expr);
}

static bool matters(const Ignored *ignored, const Stmt *statement) {
    if (!statement)
        return false;
    switch (statement->kind) {
    case STMT_BLOCK:
        FOR_EACH (const Stmt *, inner, statement->statements)
            if (matters(ignored, inner))
                return true;
        return false;
    case STMT_EXPR:
        return !ignored_effect(ignored, statement->expr);
    case STMT_IF:
        return !writes_only_ignored(ignored, statement->expr) ||
               matters(ignored, statement->body) || matters(ignored, statement->otherwise);
    default:
        return true;
    }
}

bool ignored_statement(const Ignored *ignored, const Stmt *statement) {
    return ignored && statement->kind == STMT_IF && ignored_value(ignored, statement->expr) &&
           !matters(ignored, statement);
}

// ---- Doubles in functions

static void spoil(Ignored *ignored, const Variable *variable) {
    if (!variable || variable->scope != SCOPE_LOCAL || ignored->doubles[variable->id] ||
        !type_contains(variable->type, TYPE_DOUBLE))
        return;
    ignored->doubles[variable->id] = ignored->changed = true;
}

static bool spread_in_expr(const Expr *expr, void *data) {
    Ignored *ignored = data;
    if (expr->kind == EXPR_ASSIGN && type_contains(expr->operands[0]->type, TYPE_DOUBLE) &&
        ignored_value(ignored, expr->operands[1]))
        spoil(ignored, expr_root_variable(expr->operands[0]));
    if (expr->kind != EXPR_CALL && expr->kind != EXPR_MEMBER_CALL)
        return true;
    FOR_EACH (const Variable *, parameter, expr->function->parameters) {
        const Expr *argument = expr->operands[parameter_index + (expr->kind == EXPR_MEMBER_CALL)];
        if (type_contains(parameter->type, TYPE_DOUBLE) && ignored_value(ignored, argument))
            spoil(ignored, parameter);
        if (parameter->is_reference && !parameter->is_const && ignored->doubles[parameter->id])
            spoil(ignored, expr_root_variable(argument));
    }
    return true;
}

static void spread_in_statement(Ignored *ignored, const Function *function, const Stmt *statement) {
    if (!statement)
        return;
    if (statement->kind == STMT_VARIABLE &&
        ignored_value(ignored, statement->variable->initializer))
        spoil(ignored, statement->variable);
    if (statement->kind == STMT_RETURN && type_contains(function->result, TYPE_DOUBLE) &&
        !ignored_result(ignored, function) && ignored_value(ignored, statement->expr)) {
        map_put(ignored->model->arena, &ignored->results, function, function);
        ignored->changed = true;
    }
    FOR_EACH (const Stmt *, inner, statement->statements)
        spread_in_statement(ignored, function, inner);
    spread_in_statement(ignored, function, statement->body);
    spread_in_statement(ignored, function, statement->otherwise);
}

static void spread_in_functions(Ignored *ignored, const DeclList *declarations) {
    FOR_EACH (const Decl *, decl, *declarations)
        if (decl->kind == DECL_FUNCTION)
            spread_in_statement(ignored, decl->function, decl->function->body);
}

static void inspect_model(Ignored *ignored, const QueryList *queries, ExprVisitor *visit) {
    Model *model = ignored->model;
    Inspector inspector = {visit, ignored};
    walk_declarations(&model->declarations, walk_inspect_slot, &inspector);
    FOR_EACH (Automaton *, automaton, model->automata)
        walk_automaton(automaton, walk_inspect_slot, &inspector);
    FOR_EACH (Expr *, update, model->before_update)
        expr_visit(update, visit, ignored);
    FOR_EACH (Expr *, update, model->after_update)
        expr_visit(update, visit, ignored);
    FOR_EACH (Query *, query, *queries)
        walk_query(query, walk_inspect_slot, &inspector);
}

const Ignored *ignored_find(Model *model, const QueryList *queries) {
    Ignored *ignored = ARENA_NEW(model->arena, Ignored);
    ignored->model = model;
    ignored->doubles = ARENA_ARRAY(model->arena, bool, model->variable_count);
    ignored->clocks = ignored_clocks_find(model, queries);
    do {
        ignored->changed = false;
        inspect_model(ignored, queries, spread_in_expr);
        spread_in_functions(ignored, &model->declarations);
        FOR_EACH (const Automaton *, automaton, model->automata)
            spread_in_functions(ignored, &automaton->declarations);
    } while (ignored->changed);
    return ignored;
}
