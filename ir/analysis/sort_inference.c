#include "ir/analysis/sort_inference.h"

#include "ir/analysis/order.h"
#include "ir/eval/eval.h"

#include <string.h>

// A table with more different entries than this tells the further ones apart, equal or not.
enum { MOST_COMPARED_ENTRIES = 16 };

static const char arithmetic[] = "it is used in arithmetic";

typedef struct NumberedInstance {
    Sort *sort;
    int32_t number;
} NumberedInstance;

typedef struct Inference {
    SystemSorts sorts;
    SortTable *table;
    const System *system;
    const Map *faulting_code;
    Map results;   // by function
    Map instances; // by entry: its NumberedInstance
    Map bound;     // the instances whose arguments have been unified
} Inference;

static Sort *infer(Inference *inference, const Expr *expr);
static void infer_statement(Inference *inference, Sort *result, const Stmt *statement);

static void use_as_number(Inference *inference, const Expr *expr, const char *use) {
    if (expr)
        sort_tell_all_apart(inference->table, infer(inference, expr), use, expr->span);
}

static void use_as_condition(Inference *inference, const Expr *expr) {
    if (expr && type_is_discrete(expr->type))
        sort_set_apart(inference->table, infer(inference, expr), 0, 0, expr->span);
    else
        use_as_number(inference, expr, arithmetic);
}

static void flow(Inference *inference, Sort *target, const Expr *value) {
    sort_unify(inference->table, target, infer(inference, value), value->span);
}

// ---- Variables and functions

static void infer_bounds_of_type(Inference *inference, const Type *type) {
    static const char use[] = "a range or size depends on it";
    if (type->dependent) {
        use_as_number(inference, type->low, use);
        use_as_number(inference, type->high, use);
        use_as_number(inference, type->size, use);
    }
    if (type->kind == TYPE_ARRAY) {
        infer_bounds_of_type(inference, type->index);
        infer_bounds_of_type(inference, type->element);
    }
    FOR_EACH (Field, field, type->fields)
        infer_bounds_of_type(inference, field.type);
}

// A bound variable gets a new sort at each binder, since passes share it between copies.
static Sort *declare(Inference *inference, const Variable *variable) {
    Sort *sort = sort_of_type(inference->table, variable->type, variable->span);
    map_put(inference->table->arena, &inference->sorts.of_variables, variable, sort);
    infer_bounds_of_type(inference, variable->type);
    return sort;
}

static void fix_default(Inference *inference, Sort *sort, const Type *type, Span span) {
    if (type->kind == TYPE_ARRAY)
        fix_default(inference, sort->element, type->element, span);
    FOR_EACH (Field, field, type->fields)
        fix_default(inference, sort->fields[field_index], field.type, span);
    if (!type_is_discrete(type))
        return;
    sort_set_apart(inference->table, sort, 0, 0, span);
    if (type_starts_off_zero(type))
        sort_set_apart(inference->table, sort, type->min, type->min, span);
}

static void initialise(Inference *inference, Sort *sort, const Variable *variable) {
    if (variable->initializer)
        flow(inference, sort, variable->initializer);
    else
        fix_default(inference, sort, variable->type, variable->span);
}

static Sort *sort_of_variable(Inference *inference, const Variable *variable) {
    Sort *sort = map_get(&inference->sorts.of_variables, variable);
    if (sort)
        return sort;
    int query = inference->table->query;
    inference->table->query = OF_THE_MODEL;
    sort = declare(inference, variable);
    inference->table->query = query;
    return sort;
}

// A function is looked at once, when it is first called.
static Sort *sort_of_result(Inference *inference, const Function *function) {
    Sort *result = map_get(&inference->results, function);
    if (result)
        return result;
    int query = inference->table->query;
    inference->table->query = OF_THE_MODEL;
    result = sort_of_type(inference->table, function->result, function->span);
    infer_bounds_of_type(inference, function->result);
    map_put(inference->table->arena, &inference->results, function, result);
    infer_statement(inference, result, function->body);
    inference->table->query = query;
    return result;
}

static void pass_arguments(Inference *inference, const VariableList *parameters,
                           Expr *const *arguments) {
    FOR_EACH (const Variable *, parameter, *parameters)
        flow(inference, sort_of_variable(inference, parameter), arguments[parameter_index]);
}

static bool may_fault(const Inference *inference, const void *code) {
    return !inference->faulting_code || map_get(inference->faulting_code, code);
}

static void infer_updates(Inference *inference, const ExprList *updates) {
    FOR_EACH (const Expr *, update, *updates)
        infer(inference, update);
}

static void infer_statement(Inference *inference, Sort *result, const Stmt *statement) {
    if (!statement)
        return;
    const Variable *variable = statement->variable;
    if (statement->kind == STMT_VARIABLE) {
        initialise(inference, declare(inference, variable), variable);
    } else if (statement->kind == STMT_FOR_RANGE) {
        Sort *counter = declare(inference, variable);
        if (!order_is_irrelevant_in_loop(inference->table->arena, statement,
                                         may_fault(inference, variable)))
            sort_tell_all_apart(inference->table, counter, "a loop depends on its order",
                                statement->span);
    } else if (statement->kind == STMT_RETURN && statement->expr) {
        flow(inference, result, statement->expr);
    } else if (statement->kind == STMT_EXPR) {
        infer(inference, statement->expr);
    } else {
        use_as_condition(inference, statement->expr);
    }
    infer_updates(inference, &statement->setup);
    infer_updates(inference, &statement->step);
    FOR_EACH (const Stmt *, inner, statement->statements)
        infer_statement(inference, result, inner);
    infer_statement(inference, result, statement->body);
    infer_statement(inference, result, statement->otherwise);
}

// ---- Expressions

static bool is_literal(const Inference *inference, const Expr *expr, int32_t *value) {
    if (expr->kind == EXPR_INTEGER)
        *value = expr->integer;
    return expr->kind == EXPR_INTEGER || (type_is_discrete(expr->type) && expr_is_constant(expr) &&
                                          eval_try_constant(inference->system->model, expr, value));
}

// The sort of a value that is computed, and so no copy of another.
static Sort *computed(Inference *inference, const Expr *expr) {
    Sort *sort = sort_of_type(inference->table, expr->type, expr->span);
    if (expr->type->kind != TYPE_BOOL)
        sort_tell_all_apart(inference->table, sort, arithmetic, expr->span);
    return sort;
}

static Sort *infer_arithmetic(Inference *inference, const Expr *expr) {
    for (size_t i = 0; i < expr->count; i++)
        use_as_number(inference, expr->operands[i], arithmetic);
    return computed(inference, expr);
}

// Indices with equal entries cannot be told apart by the table.
static Sort *infer_list(Inference *inference, const Expr *list) {
    Sort *sort = sort_of_type(inference->table, list->type, list->span);
    for (size_t i = 0; i < list->count; i++)
        flow(inference, sort->element ? sort->element : sort->fields[i], list->operands[i]);
    if (!sort->element || list->type->index->dependent)
        return sort;
    bool is_pure = !(list->effects & (EFFECT_WRITES_STATE | EFFECT_WRITES_LOCAL | EFFECT_RANDOM));
    int32_t *keys = ARENA_ARRAY(inference->table->arena, int32_t, list->count);
    size_t firsts[MOST_COMPARED_ENTRIES], kinds = 0;
    for (size_t i = 0; i < list->count; i++) {
        size_t kind = 0;
        while (kind < kinds && !expr_equal(list->operands[firsts[kind]], list->operands[i]))
            kind++;
        keys[i] = (int32_t)(kind < kinds ? firsts[kind] : i);
        if (is_pure && kind == kinds && kinds < MOST_COMPARED_ENTRIES)
            firsts[kinds++] = i;
    }
    sort_tell_by_keys(inference->table, sort->index, sort->first_index, keys, list->count,
                      list->span);
    return sort;
}

// Returns false unless one side is a constant and the other an integer.
static bool infer_order_against_constant(Inference *inference, const Expr *expr) {
    int32_t bound;
    bool is_right = is_literal(inference, expr->operands[1], &bound);
    const Expr *other = expr->operands[!is_right];
    if ((!is_right && !is_literal(inference, expr->operands[0], &bound)) ||
        !type_is_discrete(other->type))
        return false;
    Op op = is_right ? expr->op : op_mirrored(expr->op);
    bool goes_above = op == OP_LT || op == OP_GE; // the bound itself
    sort_set_apart(inference->table, infer(inference, other), goes_above ? bound : INT32_MIN,
                   goes_above ? INT32_MAX : bound, expr->span);
    return true;
}

static Sort *infer_binary(Inference *inference, const Expr *expr) {
    const Expr *left = expr->operands[0], *right = expr->operands[1];
    if (expr->op == OP_EQ || expr->op == OP_NE) {
        flow(inference, infer(inference, left), right);
    } else if (expr->op == OP_AND || expr->op == OP_OR || expr->op == OP_IMPLY) {
        use_as_condition(inference, left);
        use_as_condition(inference, right);
    } else if (!op_is_comparison(expr->op)) {
        return infer_arithmetic(inference, expr);
    } else if (!infer_order_against_constant(inference, expr)) {
        use_as_number(inference, left, "it is compared by size");
        use_as_number(inference, right, "it is compared by size");
    }
    return computed(inference, expr);
}

static Sort *infer_quantifier(Inference *inference, const Expr *expr) {
    Sort *counter = declare(inference, expr->variable);
    if (expr_writes(expr) || type_is_real(expr->type) || may_fault(inference, expr->variable))
        sort_tell_all_apart(inference->table, counter,
                            "a quantifier that can fault or assign depends on its order",
                            expr->span);
    if (expr->op == OP_SUM)
        return infer_arithmetic(inference, expr);
    use_as_condition(inference, expr->operands[0]);
    return computed(inference, expr);
}

static void infer_process(Inference *inference, const Expr *process) {
    const NumberedInstance *instance = map_get(&inference->instances, process->entry);
    if (instance)
        sort_set_apart(inference->table, instance->sort, instance->number, instance->number,
                       process->span);
    pass_arguments(inference, entry_free_parameters(process->entry), process->operands);
}

static Sort *infer(Inference *inference, const Expr *expr) {
    Expr *const *operands = expr->operands;
    Sort *sort;
    int32_t value;
    if (is_literal(inference, expr, &value)) {
        sort = sort_new(inference->table);
        sort_set_apart(inference->table, sort, value, value, expr->span);
        return sort;
    }
    switch (expr->kind) {
    case EXPR_MEMBER:
        infer(inference, operands[0]);
        return sort_of_variable(inference, expr->variable);
    case EXPR_VARIABLE:
        return sort_of_variable(inference, expr->variable);
    case EXPR_INDEX:
        sort = infer(inference, operands[0]);
        flow(inference, sort->index, operands[1]);
        return sort->element;
    case EXPR_FIELD:
        return infer(inference, operands[0])->fields[expr->integer];
    case EXPR_UNARY:
        if (expr->op != OP_NOT)
            return infer_arithmetic(inference, expr);
        use_as_condition(inference, operands[0]);
        return computed(inference, expr);
    case EXPR_BINARY:
        return infer_binary(inference, expr);
    case EXPR_ASSIGN:
        if (expr->op != OP_ASSIGN)
            return infer_arithmetic(inference, expr);
        sort = infer(inference, operands[0]);
        flow(inference, sort, operands[1]);
        return sort;
    case EXPR_CONDITIONAL:
        use_as_condition(inference, operands[0]);
        sort = infer(inference, operands[1]);
        flow(inference, sort, operands[2]);
        return sort;
    case EXPR_MEMBER_CALL:
        infer(inference, operands[0]);
        pass_arguments(inference, &expr->function->parameters, operands + 1);
        return sort_of_result(inference, expr->function);
    case EXPR_CALL:
        pass_arguments(inference, &expr->function->parameters, operands);
        return sort_of_result(inference, expr->function);
    case EXPR_QUANTIFIER:
        return infer_quantifier(inference, expr);
    case EXPR_LIST:
        return infer_list(inference, expr);
    case EXPR_PROCESS:
        infer_process(inference, expr);
        return computed(inference, expr);
    default:
        return infer_arithmetic(inference, expr);
    }
}

// ---- Processes

static const VariableList *bound_parameters(const Instance *instance) {
    return instance->base ? &instance->base->parameters : &instance->automaton->parameters;
}

static void bind_instance(Inference *inference, const Instance *instance) {
    for (; instance && !map_get(&inference->bound, instance); instance = instance->base) {
        map_put(inference->table->arena, &inference->bound, instance, instance);
        pass_arguments(inference, bound_parameters(instance), instance->arguments.items);
    }
}

static void add_free_axes(Inference *inference, const SystemEntry *entry) {
    Arena *arena = inference->table->arena;
    const VariableList *parameters = entry_free_parameters(entry);
    size_t count = 1;
    FOR_EACH (const Variable *, parameter, *parameters)
        count *= (size_t)(parameter->type->max - parameter->type->min + 1);
    size_t stride = count;
    FOR_EACH (const Variable *, parameter, *parameters) {
        size_t size = (size_t)((int64_t)parameter->type->max - parameter->type->min + 1);
        stride /= size;
        int32_t *numbers = ARENA_ARRAY(arena, int32_t, size);
        for (size_t i = 0; i < size; i++)
            numbers[i] = parameter->type->min + (int32_t)i;
        VEC_PUSH(arena, inference->sorts.axes,
                 (ProcessAxis){sort_of_variable(inference, parameter),
                               inference->system->first_process[entry->index], count, stride, size,
                               numbers});
    }
}

// Adjacent instances such as `P(1, go[1])` and `P(2, go[2])`, and the number in which they differ.
typedef struct Siblings {
    SystemEntry *const *entries;
    size_t count;
    int32_t *numbers; // NULL until a difference is found
    Variable *number;
} Siblings;

static Expr *generalise_numbers(Inference *inference, Siblings *siblings, Expr **versions) {
    int32_t *numbers = ARENA_ARRAY(inference->table->arena, int32_t, siblings->count);
    for (size_t i = 0; i < siblings->count; i++)
        if (!is_literal(inference, versions[i], &numbers[i]))
            return NULL;
    if (siblings->numbers &&
        memcmp(siblings->numbers, numbers, siblings->count * sizeof *numbers) != 0)
        return NULL;
    siblings->numbers = numbers;
    return expr_variable(inference->system->model, siblings->number, versions[0]->span);
}

// Anti-unification (Plotkin, 1970). It returns an expression that becomes each sibling's version if
// its number is put in, or NULL.
static Expr *generalise(Inference *inference, Siblings *siblings, Expr **versions) {
    const Expr *first = versions[0];
    bool are_equal = true, are_parts = first->kind == EXPR_INDEX || first->kind == EXPR_FIELD;
    for (size_t i = 1; i < siblings->count; i++) {
        are_equal = are_equal && expr_equal(first, versions[i]);
        are_parts = are_parts && versions[i]->kind == first->kind &&
                    (first->kind == EXPR_INDEX || versions[i]->integer == first->integer);
    }
    if (are_equal)
        return versions[0];
    if (!are_parts || (type_is_discrete(first->type) && expr_is_constant(first)))
        return generalise_numbers(inference, siblings, versions);
    Expr *operands[2], **parts = ARENA_ARRAY(inference->table->arena, Expr *, siblings->count);
    for (size_t k = 0; k < first->count; k++) {
        for (size_t i = 0; i < siblings->count; i++)
            parts[i] = versions[i]->operands[k];
        operands[k] = generalise(inference, siblings, parts);
        if (!operands[k])
            return NULL;
    }
    return expr_with_operands(inference->system->model, first, operands);
}

static bool numbers_differ(Arena *arena, const Siblings *siblings) {
    Map seen = {0};
    for (size_t i = 0; i < siblings->count; i++) {
        if (map_get_bytes(&seen, &siblings->numbers[i], sizeof(int32_t)))
            return false;
        map_put_bytes(arena, &seen, &siblings->numbers[i], sizeof(int32_t), siblings);
    }
    return true;
}

// Returns the arguments that all siblings have in terms of their number, or NULL. Siblings with
// equal arguments are numbered by position.
static Expr **common_arguments(Inference *inference, Siblings *siblings) {
    Arena *arena = inference->table->arena;
    size_t count = siblings->entries[0]->instance->arguments.count;
    Expr **arguments = ARENA_ARRAY(arena, Expr *, count + 1);
    Expr **versions = ARENA_ARRAY(arena, Expr *, siblings->count);
    for (size_t k = 0; k < count; k++) {
        for (size_t i = 0; i < siblings->count; i++)
            versions[i] = siblings->entries[i]->instance->arguments.items[k];
        arguments[k] = generalise(inference, siblings, versions);
        if (!arguments[k])
            return NULL;
    }
    if (siblings->numbers)
        return numbers_differ(arena, siblings) ? arguments : NULL;
    siblings->numbers = ARENA_ARRAY(arena, int32_t, siblings->count);
    for (size_t i = 0; i < siblings->count; i++)
        siblings->numbers[i] = (int32_t)i;
    return arguments;
}

static bool add_sibling_axis(Inference *inference, SystemEntry *const *entries, size_t count) {
    Arena *arena = inference->table->arena;
    Variable *number = ARENA_NEW(arena, Variable);
    *number = (Variable){.type = &type_int32, .scope = SCOPE_BOUND, .is_const = true};
    Siblings siblings = {entries, count, NULL, number};
    Expr **arguments = count > 1 ? common_arguments(inference, &siblings) : NULL;
    if (!arguments)
        return false;
    Sort *sort = declare(inference, number);
    pass_arguments(inference, bound_parameters(entries[0]->instance), arguments);
    bind_instance(inference, entries[0]->instance->base);
    for (size_t i = 0; i < count; i++)
        map_put(arena, &inference->instances, entries[i],
                arena_copy(arena, &(NumberedInstance){sort, siblings.numbers[i]},
                           sizeof(NumberedInstance)));
    VEC_PUSH(arena, inference->sorts.axes,
             (ProcessAxis){sort, inference->system->first_process[entries[0]->index], count, 1,
                           count, siblings.numbers});
    return true;
}

static bool are_siblings(const SystemEntry *first, const SystemEntry *second) {
    return first->instance && second->instance && first->automaton == second->automaton &&
           first->instance->base == second->instance->base && first->priority == second->priority &&
           !first->instance->parameters.count && !second->instance->parameters.count;
}

static void infer_entries(Inference *inference) {
    SystemEntry *const *entries = inference->system->model->system.items;
    size_t count = inference->system->model->system.count;
    for (size_t first = 0, end = 1; first < count; first = end++) {
        while (end < count && are_siblings(entries[first], entries[end]))
            end++;
        if (add_sibling_axis(inference, entries + first, end - first))
            continue;
        for (size_t i = first; i < end; i++) {
            bind_instance(inference, entries[i]->instance);
            add_free_axes(inference, entries[i]);
        }
    }
}

// ---- The system

static void infer_declarations(Inference *inference, const DeclList *declarations) {
    FOR_EACH (const Decl *, decl, *declarations) {
        Sort *sort = decl->kind == DECL_VARIABLE ? sort_of_variable(inference, decl->variable) : 0;
        if (sort && decl->variable->is_const)
            initialise(inference, sort, decl->variable);
        FOR_EACH (ChannelRank, rank, decl->ranks)
            if (rank.channel)
                infer(inference, rank.channel);
    }
}

// Rates of locations and weights of branches mean nothing to zones.
static void infer_automaton(Inference *inference, const FlowGraph *flow_graph) {
    const Automaton *automaton = flow_graph->automaton;
    FOR_EACH (const Variable *, parameter, automaton->parameters)
        sort_of_variable(inference, parameter);
    infer_declarations(inference, &automaton->declarations);
    FOR_EACH (const Location *, location, automaton->locations)
        use_as_condition(inference, location->invariant);
    FOR_EACH (FlowEdge, flow_edge, flow_graph->flow_edges) {
        FOR_EACH (const Variable *, select, flow_edge.selects)
            declare(inference, select);
        use_as_condition(inference, flow_edge.edge->guard);
        if (flow_edge.edge->sync != SYNC_NONE)
            infer(inference, flow_edge.edge->channel);
        infer_updates(inference, &flow_edge.updates);
    }
}

// A false invariant hides the faults in those of later processes.
static void infer_order_of_invariants(Inference *inference, const ProcessAxis *axis) {
    const Automaton *automaton = inference->system->processes[axis->first].automaton;
    FOR_EACH (const Location *, location, automaton->locations)
        if (axis->size > 1 && location->invariant && may_fault(inference, location->invariant))
            sort_tell_all_apart(inference->table, axis->sort,
                                "an invariant that can fault depends on the order of the processes",
                                location->invariant->span);
}

bool sorts_cover_query(const Query *query) {
    return query->kind != QUERY_CTL && !query_is_game(query);
}

SystemSorts sorts_infer(Arena *arena, const AnalysisInput *input, const Map *faulting_code) {
    const Model *model = input->system->model;
    Inference inference = {.sorts.table = {arena, OF_THE_MODEL, {0}},
                           .system = input->system,
                           .faulting_code = faulting_code};
    inference.table = &inference.sorts.table;
    infer_entries(&inference);
    infer_declarations(&inference, &model->declarations);
    for (size_t i = 0; i < input->system->process_count; i++)
        if (input->flow_graphs[i]->first_process == i)
            infer_automaton(&inference, input->flow_graphs[i]);
    FOR_EACH (ProcessAxis, axis, inference.sorts.axes)
        infer_order_of_invariants(&inference, &axis);
    infer_updates(&inference, &model->before_update);
    infer_updates(&inference, &model->after_update);
    FOR_EACH (const Query *, query, *input->queries) {
        if (!sorts_cover_query(query))
            continue;
        inference.table->query = (int)query_index;
        use_as_condition(&inference, query->predicate);
        use_as_condition(&inference, query->consequence);
        FOR_EACH (const Expr *, value, query->values)
            use_as_number(&inference, value, "the query measures it");
    }
    inference.table->query = OF_THE_MODEL;
    return inference.sorts;
}
