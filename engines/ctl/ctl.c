// Labels the graph with the subformulas, innermost first (Clarke, Emerson and Sistla, 1986).
#include "engines/ctl/checker.h"

#include <stdlib.h>

enum {
    LIMIT_SUBFORMULAS = 100000,    // after quantifiers are expanded
    LIMIT_LABEL_BYTES = 512 << 20, // that they keep, together
};

NodeSet ctl_checker_new_set(CtlChecker *checker) {
    return ARENA_ARRAY(&checker->arena, uint64_t, checker->set_words);
}

static void refuse(CtlChecker *checker, const char *reason) {
    if (!checker->stopped)
        checker->reason = reason;
    checker->stopped = true;
}

bool ctl_checker_spend(CtlChecker *checker, size_t bytes) {
    checker->label_bytes += bytes;
    if (checker->label_bytes > LIMIT_LABEL_BYTES)
        refuse(checker, "on a graph of this size the formula needs more than 512 MiB, for its many "
                        "parts or for the lower end of an interval");
    checker->stopped |= budget_reserve(checker->budget, bytes) != NULL;
    return !checker->stopped;
}

static Formula *new_formula(CtlChecker *checker, FormulaKind kind, const Formula *left,
                            const Formula *right) {
    Formula *formula = ARENA_NEW(&checker->arena, Formula);
    // Once the check has stopped, what the sets hold no longer matters.
    bool has_own_set = ctl_checker_spend(checker, checker->set_words * sizeof(uint64_t));
    *formula = (Formula){kind, left, right,
                         .holds = has_own_set ? ctl_checker_new_set(checker) : checker->repeating};
    VEC_PUSH(&checker->arena, checker->formulas, formula);
    if (checker->formulas.count > LIMIT_SUBFORMULAS)
        refuse(checker, "the formula has more than 100000 parts once its quantifiers are expanded");
    return formula;
}

static const Formula *negation(CtlChecker *checker, const Formula *operand) {
    if (operand->kind == FORMULA_NOT)
        return operand->left;
    Formula *formula = new_formula(checker, FORMULA_NOT, operand, NULL);
    for (size_t i = 0; i < checker->set_words; i++)
        formula->holds[i] = ~operand->holds[i];
    return formula;
}

static const Formula *truth(CtlChecker *checker) {
    return negation(checker, new_formula(checker, FORMULA_ATOM, NULL, NULL));
}

static const Formula *junction(CtlChecker *checker, FormulaKind kind, const Formula *left,
                               const Formula *right) {
    Formula *formula = new_formula(checker, kind, left, right);
    for (size_t i = 0; i < checker->set_words; i++)
        formula->holds[i] = kind == FORMULA_AND ? left->holds[i] & right->holds[i]
                                                : left->holds[i] | right->holds[i];
    return formula;
}

static const Formula *choice(CtlChecker *checker, const Formula *condition, const Formula *then,
                             const Formula *otherwise) {
    const Formula *first = junction(checker, FORMULA_AND, condition, then);
    const Formula *second = junction(checker, FORMULA_AND, negation(checker, condition), otherwise);
    return junction(checker, FORMULA_OR, first, second);
}

static const Formula *after_move(CtlChecker *checker, const uint32_t *moves,
                                 const Formula *operand) {
    Formula *formula = new_formula(checker, FORMULA_SET_TIMER, operand, NULL);
    formula->moves = moves;
    for (uint32_t node = 0; node < checker->graph->node_count && ctl_checker_goes_on(checker);
         node++)
        if (node_set_has(operand->holds, moves[node]))
            node_set_add(formula->holds, node);
    return formula;
}

static const Formula *some_next(CtlChecker *checker, const Formula *operand) {
    const Graph *graph = checker->graph;
    Formula *formula = new_formula(checker, FORMULA_NEXT, operand, NULL);
    for (uint32_t node = 0; node < graph->node_count && ctl_checker_goes_on(checker); node++) {
        bool holds = node_set_has(checker->repeating, node) && node_set_has(operand->holds, node);
        for (size_t i = graph->first_arc[node]; !holds && i < graph->first_arc[node + 1]; i++)
            holds = node_set_has(operand->holds, graph->arcs[i].target);
        if (holds)
            node_set_add(formula->holds, node);
    }
    // A running timer would split the delay that is the next arc.
    const CtlTimer *timer = checker->subject->timer;
    return timer ? after_move(checker, timer->expired, formula) : formula;
}

static const Formula *until(CtlChecker *checker, FormulaKind kind, const Formula *holding,
                            const Formula *goal, Interval interval);

// No goal counts past the interval, so `holding` may as well fail there. That ends a counterexample
// at the first moment that is too late.
static const Formula *until_by_timer(CtlChecker *checker, FormulaKind kind, const Formula *holding,
                                     const Formula *goal, Interval interval) {
    const CtlSubject *subject = checker->subject;
    Formula *within = new_formula(checker, FORMULA_ATOM, NULL, NULL);
    Formula *not_past = new_formula(checker, FORMULA_ATOM, NULL, NULL);
    for (uint32_t node = 0; node < checker->graph->node_count && ctl_checker_goes_on(checker);
         node++) {
        int side = subject->timer->compare(subject->data, node, interval);
        if (side == 0)
            node_set_add(within->holds, node);
        if (side <= 0)
            node_set_add(not_past->holds, node);
    }
    holding = junction(checker, FORMULA_AND, not_past, holding);
    goal = junction(checker, FORMULA_AND, within, goal);
    return after_move(checker, subject->timer->started,
                      until(checker, kind, holding, goal, (Interval){0}));
}

static const Formula *until(CtlChecker *checker, FormulaKind kind, const Formula *holding,
                            const Formula *goal, Interval interval) {
    if (interval.given && checker->subject->timer)
        return until_by_timer(checker, kind, holding, goal, interval);
    Formula *formula = new_formula(checker, kind, holding, goal);
    if (ctl_checker_goes_on(checker))
        ctl_until_solve(checker, formula, interval);
    return formula;
}

static const Formula *label_atom(CtlChecker *checker, const Expr *atom) {
    Formula *formula = new_formula(checker, FORMULA_ATOM, NULL, NULL);
    if (!ctl_checker_goes_on(checker))
        return formula;
    bool *holds = checked_array((size_t)checker->graph->node_count + 1, sizeof *holds);
    checker->stopped = !checker->subject->atom(checker->subject->data, atom, holds);
    for (uint32_t node = 0; node < checker->graph->node_count && !checker->stopped; node++)
        if (holds[node])
            node_set_add(formula->holds, node);
    free(holds);
    return formula;
}

static const Formula *label(CtlChecker *checker, Expr *expr);

static const Formula *label_temporal(CtlChecker *checker, const Expr *expr) {
    const Formula *first = label(checker, expr->operands[0]);
    bool dual = expr->op == OP_AX || expr->op == OP_AG || expr->op == OP_EG;
    FormulaKind kind = expr->op == OP_AF || expr->op == OP_EG || expr->op == OP_AU
                           ? FORMULA_ALL_UNTIL
                           : FORMULA_SOME_UNTIL;
    if (expr->op == OP_EU || expr->op == OP_AU)
        return until(checker, kind, first, label(checker, expr->operands[1]), expr->interval);
    const Formula *operand = dual ? negation(checker, first) : first;
    const Formula *formula = expr->op == OP_EX || expr->op == OP_AX
                                 ? some_next(checker, operand)
                                 : until(checker, kind, truth(checker), operand, expr->interval);
    return dual ? negation(checker, formula) : formula;
}

static const Formula *label_binary(CtlChecker *checker, const Expr *expr) {
    const Formula *left = label(checker, expr->operands[0]);
    const Formula *right = label(checker, expr->operands[1]);
    switch (expr->op) {
    case OP_AND:
        return junction(checker, FORMULA_AND, left, right);
    case OP_OR:
        return junction(checker, FORMULA_OR, left, right);
    case OP_IMPLY:
        return junction(checker, FORMULA_OR, negation(checker, left), right);
    case OP_EQ:
        return choice(checker, left, right, negation(checker, right));
    default:
        return choice(checker, left, negation(checker, right), right);
    }
}

static const Formula *label_quantifier(CtlChecker *checker, const Expr *expr, int32_t min,
                                       int32_t max) {
    if (checker->stopped)
        return truth(checker);
    if (min == max) {
        Expr shape = {
            .kind = EXPR_INTEGER, .span = expr->span, .type = expr->variable->type, .integer = min};
        return label(checker, expr_substitute(checker->model, expr->operands[0], expr->variable,
                                              expr_make(checker->model, shape)));
    }
    int32_t middle = (int32_t)(min + ((int64_t)max - min) / 2);
    const Formula *left = label_quantifier(checker, expr, min, middle);
    const Formula *right = label_quantifier(checker, expr, middle + 1, max);
    return junction(checker, expr->op == OP_FORALL ? FORMULA_AND : FORMULA_OR, left, right);
}

static bool joins_truths(const Expr *expr) {
    if (expr->op == OP_EQ || expr->op == OP_NE)
        return expr->operands[0]->type->kind == TYPE_BOOL &&
               expr->operands[1]->type->kind == TYPE_BOOL;
    return expr->op == OP_AND || expr->op == OP_OR || expr->op == OP_IMPLY || expr->op == OP_XOR;
}

static const Formula *label(CtlChecker *checker, Expr *expr) {
    if (!expr_has_temporal(expr) || checker->stopped)
        return label_atom(checker, expr);
    if (expr->kind == EXPR_TEMPORAL)
        return label_temporal(checker, expr);
    if (expr->kind == EXPR_UNARY && expr->op == OP_NOT)
        return negation(checker, label(checker, expr->operands[0]));
    if (expr->kind == EXPR_BINARY && joins_truths(expr))
        return label_binary(checker, expr);
    if (expr->kind == EXPR_QUANTIFIER && expr->op != OP_SUM)
        return label_quantifier(checker, expr, expr->variable->type->min,
                                expr->variable->type->max);
    if (expr->kind == EXPR_CONDITIONAL) {
        const Formula *condition = label(checker, expr->operands[0]);
        const Formula *then = label(checker, expr->operands[1]);
        return choice(checker, condition, then, label(checker, expr->operands[2]));
    }
    refuse(checker, "a temporal operator stands where a number is computed");
    return truth(checker);
}

static void find_repeating_nodes(CtlChecker *checker) {
    const CtlSubject *subject = checker->subject;
    const Graph *graph = checker->graph;
    checker->repeating = ctl_checker_new_set(checker);
    for (uint32_t node = 0; node < graph->node_count && ctl_checker_goes_on(checker); node++)
        if (graph->first_arc[node] == graph->first_arc[node + 1] ||
            (subject->repeats && subject->repeats(subject->data, node)))
            node_set_add(checker->repeating, node);
}

static CtlResult conclude(CtlChecker *checker, const Formula *formula, const uint32_t *starts,
                          size_t start_count) {
    if (checker->stopped)
        return (CtlResult){.verdict = checker->reason ? CTL_UNSUPPORTED : CTL_STOPPED,
                           .reason = checker->reason};
    CtlResult result = {.verdict = CTL_SATISFIED, .path.start = start_count ? starts[0] : 0};
    for (size_t i = 0; i < start_count && result.verdict == CTL_SATISFIED; i++)
        if (!node_set_has(formula->holds, starts[i]))
            result = (CtlResult){.verdict = CTL_VIOLATED, .path.start = starts[i]};
    if (start_count > 0)
        ctl_path_explain(checker, formula, starts, start_count, &result);
    return result;
}

CtlResult ctl_check(Model *model, const CtlSubject *subject, Expr *formula, const uint32_t *starts,
                    size_t start_count) {
    size_t nodes = subject->graph->node_count;
    CtlChecker checker = {.model = model, .subject = subject, .graph = subject->graph};
    Budget unlimited = {0};
    checker.budget = subject->budget ? subject->budget : &unlimited;
    checker.set_words = nodes / 64 + 1;
    checker.pending = ARENA_ARRAY(&checker.arena, uint32_t, nodes + 1);
    checker.queue = ARENA_ARRAY(&checker.arena, uint32_t, nodes + 1);
    find_repeating_nodes(&checker);
    CtlResult result = conclude(&checker, label(&checker, formula), starts, start_count);
    FOR_EACH (Formula *, part, checker.formulas)
        free(part->layers);
    arena_free(&checker.arena);
    return result;
}
