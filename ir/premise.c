#include "ir/premise.h"

static bool note_path_operator(const Expr *expr, void *found) {
    *(bool *)found |= expr->kind == EXPR_TEMPORAL || expr->kind == EXPR_MAXIMAL;
    return true;
}

static bool is_state_formula(const Expr *expr) {
    bool found = false;
    expr_visit(expr, note_path_operator, &found);
    return !found;
}

// An implication has a premise only where it is `invariant`, that is, asked of every state.
static Expr *premise_of(Model *model, const Expr *formula, bool invariant) {
    if (formula->kind == EXPR_TEMPORAL && formula->op == OP_AG)
        return premise_of(model, formula->operands[0], true);
    if (formula->kind == EXPR_QUANTIFIER && formula->op == OP_FORALL) {
        Expr *body = premise_of(model, formula->operands[0], invariant);
        Expr shape = *formula;
        shape.op = OP_EXISTS;
        shape.operands = &body;
        return body ? expr_make(model, shape) : NULL;
    }
    if (formula->kind == EXPR_BINARY && formula->op == OP_AND) {
        Expr *left = premise_of(model, formula->operands[0], invariant);
        Expr *right = premise_of(model, formula->operands[1], invariant);
        return left && right ? expr_or(model, left, right) : NULL;
    }
    bool implies = formula->kind == EXPR_BINARY && formula->op == OP_IMPLY;
    return implies && invariant && is_state_formula(formula->operands[0]) ? formula->operands[0]
                                                                          : NULL;
}

Expr *query_premise(Model *model, const Query *query) {
    bool is_about_system = query->subject == SUBJECT_SYSTEM || query->subject == SUBJECT_REGIONS ||
                           query->subject == SUBJECT_ZONES;
    if (query->reason || query->forbidden || query->under || !is_about_system || !query->predicate)
        return NULL;
    if (query->kind == QUERY_LEADS_TO)
        return is_state_formula(query->predicate) ? query->predicate : NULL;
    if (query->kind == QUERY_INVARIANTLY || query->kind == QUERY_CTL)
        return premise_of(model, query->predicate, query->kind == QUERY_INVARIANTLY);
    return NULL;
}
