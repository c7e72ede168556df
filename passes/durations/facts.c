#include "passes/durations/facts.h"

#include "ir/walk.h"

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
static ValueRange range_in(Facts *facts, const Process *process, const Expr *expr) {
    int32_t value = 0;
    if (process) {
        facts->evaluator.process = process;
        return estimate_range(&facts->evaluator, expr);
    }
    if (eval_try_constant(facts->model, expr, &value))
        return (ValueRange){value, value};
    return expr->type->dependent ? (ValueRange){INT32_MIN, INT32_MAX}
                                 : (ValueRange){expr->type->min, expr->type->max};
}

ValueRange facts_range(Facts *facts, const Expr *expr) {
    if (expr_is_constant(expr) || facts_processes(facts)->count == 0)
        return range_in(facts, NULL, expr);
    const ProcessList *processes = facts_processes(facts);
    ValueRange hull = {INT32_MAX, INT32_MIN};
    FOR_EACH (const Process *, process, *processes) {
        ValueRange range = range_in(facts, process, expr);
        hull.min = range.min < hull.min ? range.min : hull.min;
        hull.max = range.max > hull.max ? range.max : hull.max;
    }
    return hull;
}

// Strips constant terms: `v + 2` gives `v`, and adds 2 to the offset.
static const Expr *without_offset(Model *model, const Expr *expr, int64_t *offset) {
    int32_t term = 0;
    while (expr->kind == EXPR_BINARY && (expr->op == OP_ADD || expr->op == OP_SUB) &&
           eval_try_constant(model, expr->operands[1], &term)) {
        *offset += expr->op == OP_ADD ? term : -(int64_t)term;
        expr = expr->operands[0];
    }
    return expr;
}

static bool at_most_in(Facts *facts, const Process *process, const Expr *low, int32_t gap,
                       const Expr *high) {
    return (int64_t)range_in(facts, process, low).max + gap <= range_in(facts, process, high).min;
}

bool facts_at_most(Facts *facts, const Expr *low, int32_t gap, const Expr *high) {
    if (!type_is_integer(low->type) || !type_is_integer(high->type))
        return gap <= 0 && expr_equal(low, high);
    int64_t low_offset = gap;
    int64_t high_offset = 0;
    if (expr_equal(without_offset(facts->model, low, &low_offset),
                   without_offset(facts->model, high, &high_offset)))
        return low_offset <= high_offset;
    if ((expr_is_constant(low) && expr_is_constant(high)) || facts_processes(facts)->count == 0)
        return at_most_in(facts, NULL, low, gap, high);
    const ProcessList *processes = facts_processes(facts);
    FOR_EACH (const Process *, process, *processes)
        if (!at_most_in(facts, process, low, gap, high))
            return false;
    return true;
}

static bool index_may_fault(Facts *facts, const Expr *expr) {
    const Type *bounds = expr->operands[0]->type->index;
    if (bounds->kind == TYPE_SCALAR)
        return false;
    if (bounds->dependent)
        return true;
    ValueRange range = facts_range(facts, expr->operands[1]);
    return range.min < bounds->min || range.max > bounds->max;
}

static bool may_overflow(Facts *facts, const Expr *expr) {
    if (!type_is_integer(expr->type))
        return false;
    ValueRange range = facts_range(facts, expr);
    return range.min == INT32_MIN || range.max == INT32_MAX;
}

static bool operation_may_fault(Facts *facts, const Expr *expr) {
    if (expr->kind == EXPR_INDEX)
        return index_may_fault(facts, expr);
    switch (expr->op) {
    case OP_DIV:
    case OP_MOD:
        return !type_is_integer(expr->type) || facts_range(facts, expr->operands[1]).min <= 0;
    case OP_ADD:
    case OP_SUB:
    case OP_MUL:
    case OP_NEGATE:
    case OP_SUM:
        return may_overflow(facts, expr);
    case OP_POWER:
    case OP_SHIFT_LEFT:
    case OP_SHIFT_RIGHT:
        return true;
    default:
        return expr->kind == EXPR_CALL || expr->kind == EXPR_BUILTIN;
    }
}

bool facts_may_fault(Facts *facts, const Expr *expr) {
    int32_t value = 0;
    if (expr_is_constant(expr) && eval_try_constant(facts->model, expr, &value))
        return false;
    for (size_t i = 0; i < expr->count; i++)
        if (facts_may_fault(facts, expr->operands[i]))
            return true;
    return operation_may_fault(facts, expr);
}

// What an expression or a function touches.
typedef struct Footprint {
    Facts *facts;
    bool reads_shared;
    const Variable *outside_clock;
    VariableList assigned_clocks;
    Map assigned;
} Footprint;

static bool add_to_footprint(const Expr *expr, void *data);

static const Footprint *footprint_of_function(Facts *facts, const Function *function) {
    Footprint *footprint = map_get(&facts->footprints, function);
    if (!footprint) {
        footprint = ARENA_NEW(&facts->scratch, Footprint);
        footprint->facts = facts;
        walk_statement(function->body, inspect_slot, &(Inspector){add_to_footprint, footprint});
        map_put(&facts->scratch, &facts->footprints, function, footprint);
    }
    return footprint;
}

static void note_assigned(Footprint *footprint, Variable *variable) {
    if (!variable || variable->scope == SCOPE_LOCAL || !type_contains(variable->type, TYPE_CLOCK) ||
        map_get(&footprint->assigned, variable))
        return;
    map_put(&footprint->facts->scratch, &footprint->assigned, variable, variable);
    VEC_PUSH(&footprint->facts->scratch, footprint->assigned_clocks, variable);
}

static void note_call(Footprint *footprint, const Expr *call) {
    const Function *function = call->function;
    const Footprint *callee = footprint_of_function(footprint->facts, function);
    footprint->reads_shared = footprint->reads_shared || callee->reads_shared;
    if (!footprint->outside_clock)
        footprint->outside_clock = callee->outside_clock;
    FOR_EACH (Variable *, clock, callee->assigned_clocks)
        note_assigned(footprint, clock);
    for (size_t i = 0; i < call->count; i++)
        if (function->writes_parameter[i])
            note_assigned(footprint, expr_root_variable(call->operands[i]));
}

static bool is_shared(const Variable *variable) {
    return (variable->scope == SCOPE_GLOBAL && !variable->is_const) ||
           (variable->scope == SCOPE_PARAMETER && variable->is_reference);
}

static bool add_to_footprint(const Expr *expr, void *data) {
    Footprint *footprint = data;
    if (expr->kind == EXPR_CALL)
        note_call(footprint, expr);
    if (expr->kind == EXPR_ASSIGN && type_contains(expr->operands[0]->type, TYPE_CLOCK))
        note_assigned(footprint, expr_root_variable(expr->operands[0]));
    if (expr->kind == EXPR_VARIABLE && is_shared(expr->variable))
        footprint->reads_shared = true;
    if (expr->type->kind == TYPE_CLOCK && !footprint->outside_clock) {
        const Variable *clock = expr_root_variable(expr);
        footprint->outside_clock = clock && is_shared(clock) ? clock : NULL;
    }
    return true;
}

static Footprint footprint_of(Facts *facts, const Expr *expr) {
    Footprint footprint = {.facts = facts};
    expr_visit(expr, add_to_footprint, &footprint);
    return footprint;
}

bool facts_is_private(Facts *facts, const Expr *expr) {
    return !footprint_of(facts, expr).reads_shared;
}

const Variable *facts_outside_clock(Facts *facts, const Expr *expr) {
    return footprint_of(facts, expr).outside_clock;
}

void facts_assigned_clocks(Facts *facts, const Expr *expr, VariableList *clocks) {
    Footprint footprint = footprint_of(facts, expr);
    FOR_EACH (Variable *, clock, footprint.assigned_clocks)
        VEC_PUSH(&facts->scratch, *clocks, clock);
}
