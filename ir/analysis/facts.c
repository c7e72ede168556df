#include "ir/analysis/facts.h"

enum { MOST_COMPARISONS = 5000000 };

void facts_free(Facts *facts) {
    if (facts->evaluator.system)
        evaluator_free(&facts->evaluator);
    arena_free(&facts->scratch);
}

bool facts_prepare(Facts *facts) {
    if (facts->system_tried)
        return facts->evaluator.system != NULL;
    facts->system_tried = true;
    const System *system = system_build(facts->model);
    if (!system)
        return false;
    facts->evaluator = evaluator_new(facts->model, system);
    for (size_t i = 0; i < system->process_count; i++) {
        const Process *process = &system->processes[i];
        ProcessList *list = map_get(&facts->processes, process->automaton);
        if (!list) {
            list = ARENA_NEW(&facts->scratch, ProcessList);
            map_put(&facts->scratch, &facts->processes, process->automaton, list);
        }
        VEC_PUSH(&facts->scratch, *list, process);
    }
    return true;
}

const ProcessList *facts_processes(Facts *facts) {
    static const ProcessList none;
    facts_prepare(facts);
    const ProcessList *list = map_get(&facts->processes, facts->automaton);
    return list ? list : &none;
}

// `process` is NULL for an automaton that the system line does not use.
static IntRange range_in(Facts *facts, const Process *process, const Expr *expr) {
    int32_t value = 0;
    if (process) {
        facts->evaluator.process = process;
        return estimate_range(&facts->evaluator, expr);
    }
    if (eval_try_constant(facts->model, expr, &value))
        return (IntRange){value, value};
    return expr->type->dependent ? INT_RANGE_INT32 : (IntRange){expr->type->min, expr->type->max};
}

static IntRange hull_of_processes(Facts *facts, const Expr *expr) {
    const ProcessList *processes = facts_processes(facts);
    IntRange hull = INT_RANGE_EMPTY;
    FOR_EACH (const Process *, process, *processes)
        hull = int_range_join(hull, range_in(facts, process, expr));
    return hull;
}

IntRange facts_range(Facts *facts, const Expr *expr) {
    if (expr->kind == EXPR_INTEGER)
        return (IntRange){expr->integer, expr->integer};
    const void *key[] = {facts->automaton, expr};
    const IntRange *known = map_get_bytes(&facts->ranges, key, sizeof key);
    if (known)
        return *known;
    IntRange range = expr_is_constant(expr) || facts_processes(facts)->count == 0
                         ? range_in(facts, NULL, expr)
                         : hull_of_processes(facts, expr);
    map_put_bytes(&facts->scratch, &facts->ranges, key, sizeof key,
                  arena_copy(&facts->scratch, &range, sizeof range));
    return range;
}

// Strips constant terms: `v + 2` gives `v`, and adds 2 to the offset.
static const Expr *without_offset(Model *model, const Expr *expr, int64_t *offset) {
    int32_t term = 0;
    while (expr->kind == EXPR_BINARY && (expr->op == OP_ADD || expr->op == OP_SUB) &&
           eval_try_constant(model, expr->operands[1], &term) && !estimate_may_wrap(model, expr)) {
        *offset += expr->op == OP_ADD ? term : -(int64_t)term;
        expr = expr->operands[0];
    }
    return expr;
}

// The most by which `low` can exceed `high` within one process; after very many such questions,
// the most by which it can in any two.
static int64_t largest_excess(Facts *facts, const Expr *low, const Expr *high) {
    const ProcessList *processes = facts_processes(facts);
    int64_t overall = facts_range(facts, low).max - facts_range(facts, high).min;
    if (!(low->effects & high->effects & EFFECT_READS_PARAMETER) || processes->count < 2)
        return overall;
    const void *key[] = {facts->automaton, low, high};
    const int64_t *known = map_get_bytes(&facts->excesses, key, sizeof key);
    if (known)
        return *known;
    facts->comparisons += processes->count;
    if (facts->comparisons > MOST_COMPARISONS)
        return overall;
    int64_t largest = INT64_MIN;
    FOR_EACH (const Process *, process, *processes) {
        int64_t excess = range_in(facts, process, low).max - range_in(facts, process, high).min;
        largest = excess > largest ? excess : largest;
    }
    map_put_bytes(&facts->scratch, &facts->excesses, key, sizeof key,
                  arena_copy(&facts->scratch, &largest, sizeof largest));
    return largest;
}

bool facts_at_most(Facts *facts, const Expr *low, int32_t gap, const Expr *high) {
    if (!type_is_integer(low->type) || !type_is_integer(high->type))
        return gap <= 0 && expr_equal(low, high);
    if (low->kind == EXPR_CONDITIONAL && high->kind == EXPR_CONDITIONAL &&
        expr_equal(low->operands[0], high->operands[0]))
        return facts_at_most(facts, low->operands[1], gap, high->operands[1]) &&
               facts_at_most(facts, low->operands[2], gap, high->operands[2]);
    int64_t low_offset = gap;
    int64_t high_offset = 0;
    if (expr_equal(without_offset(facts->model, low, &low_offset),
                   without_offset(facts->model, high, &high_offset)))
        return low_offset <= high_offset;
    return largest_excess(facts, low, high) + gap <= 0;
}
