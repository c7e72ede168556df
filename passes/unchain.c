#include "passes/core.h"

// Returns whether the update is a chain of clock assignments whose value and targets no link of the
// chain can change.
static bool can_unchain(const Expr *update) {
    if (update->kind != EXPR_ASSIGN || update->type->kind != TYPE_CLOCK ||
        update->operands[1]->kind != EXPR_ASSIGN)
        return false;
    const unsigned writes = EFFECT_WRITES_STATE | EFFECT_WRITES_LOCAL;
    for (; update->kind == EXPR_ASSIGN; update = update->operands[1])
        if (update->type->kind != TYPE_CLOCK || (update->operands[0]->effects & writes))
            return false;
    // A clock at the end keeps its value, even if it is also one of the targets.
    unsigned reads = update->type->kind == TYPE_CLOCK ? 0 : EFFECT_READS_CLOCK;
    return !(update->effects & (writes | reads | EFFECT_RANDOM));
}

static ExprList unchained(Model *model, const ExprList *updates) {
    ExprList result = {0};
    FOR_EACH (Expr *, update, *updates) {
        if (!can_unchain(update)) {
            VEC_PUSH(model->arena, result, update);
            continue;
        }
        Expr *value = update;
        while (value->kind == EXPR_ASSIGN)
            value = value->operands[1];
        for (Expr *link = update; link != value; link = link->operands[1])
            VEC_PUSH(model->arena, result,
                     expr_with_operands(model, link, (Expr *[]){link->operands[0], value}));
    }
    return result;
}

static void unchain_list(Model *model, ExprList *updates) {
    bool needed = false;
    FOR_EACH (const Expr *, update, *updates)
        needed = needed || can_unchain(update);
    if (needed)
        *updates = unchained(model, updates);
}

static void unchain_statement(Model *model, Stmt *statement) {
    if (!statement)
        return;
    unchain_statement(model, statement->body);
    unchain_statement(model, statement->otherwise);
    FOR_EACH (Stmt *, inner, statement->statements)
        unchain_statement(model, inner);
    if (statement->kind != STMT_EXPR || !can_unchain(statement->expr))
        return;
    ExprList assignments = unchained(model, &(ExprList){&statement->expr, 1, 1});
    statement->kind = STMT_BLOCK;
    statement->expr = NULL;
    FOR_EACH (Expr *, assignment, assignments) {
        Stmt *inner = ARENA_NEW(model->arena, Stmt);
        *inner = (Stmt){.kind = STMT_EXPR, .span = statement->span, .expr = assignment};
        VEC_PUSH(model->arena, statement->statements, inner);
    }
}

static void unchain_functions(Model *model, const DeclList *declarations) {
    FOR_EACH (const Decl *, decl, *declarations)
        if (decl->kind == DECL_FUNCTION)
            unchain_statement(model, decl->function->body);
}

void pass_unchain(Model *model, const PassOptions *options) {
    (void)options;
    unchain_functions(model, &model->declarations);
    FOR_EACH (const Automaton *, automaton, model->automata) {
        unchain_functions(model, &automaton->declarations);
        FOR_EACH (Edge *, edge, automaton->edges) {
            unchain_list(model, &edge->updates);
            FOR_EACH (Branch *, branch, edge->branches)
                unchain_list(model, &branch->updates);
        }
    }
}
