#include "engines/certify/permutations.h"

#include "ir/eval/estimate.h"
#include "ir/walk.h"

#include <stdlib.h>

// ---- Whether the model is symmetric

typedef struct Audit {
    Evaluator evaluator; // in one process after another
    bool is_broken;
    const Variable *counter, *written; // of the loop that is being read
    Stmt *loop_body;
    Arena arena;
    Map last_caller; // by function: the process in which it has been read, or the audit for none
} Audit;

static bool has_scalars(const Type *type) {
    if (type->kind == TYPE_ARRAY)
        return has_scalars(type->index) || has_scalars(type->element);
    bool found = type->kind == TYPE_SCALAR;
    FOR_EACH (Field, field, type->fields)
        found |= has_scalars(field.type);
    return found;
}

// A value of one type is used as one of the other, so their scalar sets must agree.
static void match(Audit *audit, const Type *first, const Type *second) {
    if (!has_scalars(first) && !has_scalars(second))
        return;
    audit->is_broken |= first->kind != second->kind || first->scalar_set != second->scalar_set ||
                        first->fields.count != second->fields.count || first->dependent;
    if (first->kind == TYPE_ARRAY && !audit->is_broken) {
        match(audit, first->index, second->index);
        match(audit, first->element, second->element);
    }
    for (size_t i = 0; i < first->fields.count && !audit->is_broken; i++)
        match(audit, first->fields.items[i].type, second->fields.items[i].type);
}

static void match_arguments(Audit *audit, const VariableList *parameters, Expr *const *arguments) {
    FOR_EACH (const Variable *, parameter, *parameters)
        match(audit, parameter->type, arguments[parameter_index]->type);
}

static bool is_within(Audit *audit, const Expr *value, const Type *range) {
    return !range->dependent && int_range_within(estimate_range(&audit->evaluator, value),
                                                 (IntRange){range->min, range->max});
}

// Breaks the audit unless the expression plainly has no effect and no fault.
static bool audit_harmless(const Expr *expr, void *data) {
    Audit *audit = data;
    Op op = expr->op;
    bool is_harmless = expr->kind == EXPR_INTEGER || expr->kind == EXPR_VARIABLE ||
                       expr->kind == EXPR_FIELD || expr->kind == EXPR_AT ||
                       expr->kind == EXPR_MEMBER || expr->kind == EXPR_CONDITIONAL ||
                       expr->kind == EXPR_DEADLOCK || expr->kind == EXPR_PROCESS;
    if (expr->kind == EXPR_INDEX)
        is_harmless = is_within(audit, expr->operands[1], expr->operands[0]->type->index);
    else if (expr->kind == EXPR_QUANTIFIER)
        is_harmless = op != OP_SUM || expr->operands[0]->type->kind == TYPE_BOOL;
    else if (expr->kind == EXPR_UNARY || expr->kind == EXPR_BINARY)
        is_harmless = op == OP_NOT || op == OP_AND || op == OP_OR || op == OP_IMPLY ||
                      op == OP_XOR || op_is_comparison(op) ||
                      (op == OP_SUB && expr->operands[0]->type->kind == TYPE_CLOCK);
    for (size_t i = 0; expr->kind == EXPR_PROCESS && i < expr->count; i++)
        is_harmless &=
            is_within(audit, expr->operands[i], entry_free_parameters(expr->entry)->items[i]->type);
    int32_t constant;
    if (eval_try_constant(audit->evaluator.model, expr, &constant))
        return false;
    audit->is_broken |= !is_harmless;
    return true;
}

// A sum visits every element, so only an effect or an overflow on the way can tell their order.
static void audit_quantifier(Audit *audit, const Expr *expr) {
    const Expr *body = expr->operands[0];
    if (expr->variable->type->dependent)
        audit->is_broken = true;
    else if (expr->op != OP_SUM)
        expr_visit(body, audit_harmless, audit);
    else
        audit->is_broken |=
            expr_writes(expr) || int_range_magnitude(estimate_range(&audit->evaluator, body)) >
                                     INT32_MAX / (expr->variable->type->max + 1);
}

static void audit_function(Audit *audit, const Function *function);
static void audit_type(Audit *audit, const Type *type);

static bool audit_expr(const Expr *expr, void *data) {
    Audit *audit = data;
    Expr *const *operands = expr->operands;
    const Type *type = expr->type;
    if (expr->kind == EXPR_ASSIGN || expr->op == OP_EQ || expr->op == OP_NE) {
        match(audit, operands[0]->type, operands[1]->type);
    } else if (expr->kind == EXPR_INDEX) {
        match(audit, operands[0]->type->index, operands[1]->type);
    } else if (expr->kind == EXPR_CONDITIONAL) {
        match(audit, operands[0]->type, &type_bool);
        match(audit, operands[1]->type, type);
        match(audit, operands[2]->type, type);
    } else if (expr->kind == EXPR_CALL || expr->kind == EXPR_MEMBER_CALL) {
        match_arguments(audit, &expr->function->parameters,
                        operands + (expr->kind == EXPR_MEMBER_CALL));
        audit_function(audit, expr->function);
    } else if (expr->kind == EXPR_PROCESS) {
        match_arguments(audit, entry_free_parameters(expr->entry), operands);
    } else if (expr->kind == EXPR_LIST) {
        for (size_t i = 0; i < expr->count; i++) {
            bool is_array = type->kind == TYPE_ARRAY;
            match(audit, is_array ? type->element : type->fields.items[i].type, operands[i]->type);
            audit->is_broken |=
                is_array && has_scalars(type->index) && !expr_equal(operands[i], operands[0]);
        }
        audit->is_broken |=
            has_scalars(type) && (expr->effects & ~(unsigned)EFFECT_READS_PARAMETER);
    } else {
        audit->is_broken |= expr->kind == EXPR_INTEGER && type->kind == TYPE_SCALAR;
        for (size_t i = 0; i < expr->count; i++)
            audit->is_broken |= operands[i]->type->kind == TYPE_SCALAR;
    }
    if (expr->kind == EXPR_QUANTIFIER)
        audit_type(audit, expr->variable->type);
    if (expr->kind == EXPR_QUANTIFIER && has_scalars(expr->variable->type))
        audit_quantifier(audit, expr);
    return true;
}

static void audit_slot(Expr **slot, void *audit) {
    expr_visit(*slot, audit_expr, audit);
}

// The expression's own value is used, as a condition or a number.
static void audit_value(Expr **slot, void *data) {
    Audit *audit = data;
    audit->is_broken |= (*slot)->type->kind == TYPE_SCALAR && (*slot)->kind != EXPR_ASSIGN;
    audit_slot(slot, audit);
}

// A range or size that reads a parameter may tell the processes apart.
static void audit_type(Audit *audit, const Type *type) {
    Expr *bounds[] = {type->low, type->high, type->size};
    for (size_t i = 0; type->dependent && i < COUNT_OF(bounds); i++)
        if (bounds[i])
            audit_value(&bounds[i], audit);
    if (type->kind == TYPE_ARRAY) {
        audit_type(audit, type->index);
        audit_type(audit, type->element);
    }
    FOR_EACH (Field, field, type->fields)
        audit_type(audit, field.type);
}

static void audit_types(Audit *audit, const VariableList *variables) {
    FOR_EACH (const Variable *, variable, *variables)
        audit_type(audit, variable->type);
}

// Without an initialiser, a scalar is the first element.
static void audit_variable(Audit *audit, Variable *variable) {
    if (variable->initializer)
        match(audit, variable->type, variable->initializer->type);
    else
        audit->is_broken |= type_contains(variable->type, TYPE_SCALAR);
    expr_visit(variable->initializer, audit_expr, audit);
}

static const Variable *written_by(const Expr *expr, Audit *audit) {
    if (expr->kind != EXPR_ASSIGN && !(expr->kind == EXPR_UNARY && op_is_step(expr->op)))
        return NULL;
    const Variable *root = expr_root_variable(expr->operands[0]);
    audit->is_broken |= !root || root->is_reference;
    return root;
}

static bool audit_own_element(const Expr *expr, void *data) {
    Audit *audit = data;
    if (expr->kind == EXPR_INDEX && expr->operands[0]->kind == EXPR_VARIABLE &&
        expr->operands[1]->kind == EXPR_VARIABLE && expr->operands[1]->variable == audit->counter)
        return false;
    audit->is_broken |= expr->kind == EXPR_VARIABLE && expr->variable == audit->written;
    return true;
}

// The turns of a loop commute if each uses only its own element of every array that is written.
static bool audit_turn(const Expr *expr, void *data) {
    Audit *audit = data;
    audit->is_broken |=
        expr->kind == EXPR_CALL || (expr->kind == EXPR_VARIABLE && expr->variable->is_reference);
    audit->written = written_by(expr, audit);
    if (audit->written)
        walk_statement(audit->loop_body, walk_inspect_slot, &(Inspector){audit_own_element, audit});
    return true;
}

static void audit_statement(Audit *audit, const Function *function, const Stmt *statement,
                            bool is_in_loop) {
    if (!statement)
        return;
    if (statement->kind == STMT_VARIABLE || statement->kind == STMT_FOR_RANGE)
        audit_type(audit, statement->variable->type);
    if (statement->kind == STMT_VARIABLE)
        audit_variable(audit, statement->variable);
    else if (statement->expr && statement->kind != STMT_EXPR)
        match(audit, statement->kind == STMT_RETURN ? function->result : &type_bool,
              statement->expr->type);
    audit->is_broken |= is_in_loop && statement->kind == STMT_RETURN;
    if (statement->kind == STMT_FOR_RANGE && has_scalars(statement->variable->type)) {
        is_in_loop = true;
        audit->counter = statement->variable;
        audit->loop_body = statement->body;
        walk_statement(statement->body, walk_inspect_slot, &(Inspector){audit_turn, audit});
    }
    FOR_EACH (const Stmt *, inner, statement->statements)
        audit_statement(audit, function, inner, is_in_loop);
    audit_statement(audit, function, statement->body, is_in_loop);
    audit_statement(audit, function, statement->otherwise, is_in_loop);
}

static void audit_function(Audit *audit, const Function *function) {
    const void *caller = audit->evaluator.process ? (const void *)audit->evaluator.process : audit;
    if (map_get(&audit->last_caller, function) == caller)
        return;
    map_put(&audit->arena, &audit->last_caller, function, caller);
    audit_types(audit, &function->parameters);
    audit_type(audit, function->result);
    audit_statement(audit, function, function->body, false);
    walk_statement(function->body, audit_slot, audit);
}

// The variables of the state may start as they like, since the initial state need not be symmetric.
static void audit_declarations(Audit *audit, const DeclList *declarations) {
    FOR_EACH (const Decl *, decl, *declarations) {
        if (decl->kind == DECL_VARIABLE)
            audit_type(audit, decl->variable->type);
        if (decl->kind == DECL_VARIABLE && decl->variable->is_const)
            audit_variable(audit, decl->variable);
        FOR_EACH (ChannelRank, rank, decl->ranks)
            expr_visit(rank.channel, audit_expr, audit);
    }
}

// The receivers of a broadcast commute if each writes only what no other process can read.
static bool audit_receiver(const Expr *expr, void *data) {
    Audit *audit = data;
    const Variable *written = written_by(expr, audit);
    audit->is_broken |= written && written->scope == SCOPE_GLOBAL;
    if (expr->kind == EXPR_CALL && (expr->effects & EFFECT_WRITES_STATE) && !audit->is_broken)
        walk_statement(expr->function->body, walk_inspect_slot,
                       &(Inspector){audit_receiver, audit});
    return true;
}

static void audit_process(Audit *audit, const Process *process) {
    const Automaton *automaton = process->automaton;
    bool is_permuted = false;
    FOR_EACH (const Variable *, parameter, *entry_free_parameters(process->entry))
        is_permuted |= has_scalars(parameter->type);
    for (const Instance *each = process->entry->instance; each; each = each->base) {
        match_arguments(audit, each->base ? &each->base->parameters : &automaton->parameters,
                        each->arguments.items);
        audit_types(audit, &each->parameters);
        FOR_EACH (const Expr *, argument, each->arguments)
            expr_visit(argument, audit_expr, audit);
    }
    audit->evaluator.process = process;
    audit_types(audit, &automaton->parameters);
    audit_declarations(audit, &automaton->declarations);
    FOR_EACH (Location *, location, automaton->locations)
        walk_location(location, audit_value, audit);
    FOR_EACH (Edge *, edge, automaton->edges) {
        walk_edge(edge, audit_value, audit);
        audit_types(audit, &edge->selects);
        FOR_EACH (const Branch *, branch, edge->branches)
            audit_types(audit, &branch->selects);
        if (is_permuted && edge->sync == SYNC_RECEIVE && edge->channel->type->broadcast)
            walk_edge(edge, walk_inspect_slot, &(Inspector){audit_receiver, audit});
    }
    audit->evaluator.process = NULL;
}

bool permutations_preserve(const System *system, const Query *query) {
    Model *model = system->model;
    Audit audit = {.evaluator = evaluator_new(model, system)};
    FOR_EACH (Leaf, cell, system->cells)
        audit.is_broken |= cell.type->kind == TYPE_CLOCK || cell.type->kind == TYPE_CHANNEL ||
                           (cell.type->kind == TYPE_SCALAR && cell.type->dependent);
    audit_declarations(&audit, &model->declarations);
    for (size_t i = 0; i < system->process_count && !audit.is_broken; i++)
        audit_process(&audit, &system->processes[i]);
    FOR_EACH (Expr *, update, model->before_update)
        audit_slot(&update, &audit);
    FOR_EACH (Expr *, update, model->after_update)
        audit_slot(&update, &audit);
    Query copy = query ? *query : (Query){0};
    walk_query(&copy, audit_value, &audit);
    evaluator_free(&audit.evaluator);
    arena_free(&audit.arena);
    return !audit.is_broken;
}

// ---- What a permutation moves

static void add_item(Arena *arena, PermutedSets *sets, const Type *set, size_t position,
                     int32_t stride, int32_t element) {
    int32_t first = 0;
    for (size_t i = 0; i < sets->sets.count && sets->sets.items[i] != set->scalar_set; i++)
        first += sets->sets.items[i]->max + 1;
    if ((size_t)first == sets->element_count) {
        VEC_PUSH(arena, sets->sets, set->scalar_set);
        sets->element_count += (size_t)set->max + 1;
    }
    VEC_PUSH(arena, sets->items, (PermutedItem){(int32_t)position, stride, first, element});
}

typedef enum ItemKind { ITEM_PROCESS, ITEM_CELL, ITEM_CLOCK } ItemKind;

static int32_t first_of(const Process *process, ItemKind kind) {
    return kind == ITEM_PROCESS ? (int32_t)process->index
           : kind == ITEM_CELL  ? process->first_state_cell
                                : process->first_clock;
}

// Processes that differ in one scalar argument have equally much between them.
static void add_owner(Arena *arena, PermutedSets *sets, const Process *owner, ItemKind kind,
                      size_t position) {
    const VariableList *parameters = entry_free_parameters(owner->entry);
    ptrdiff_t apart = 1;
    for (size_t i = parameters->count; i-- > 0;) {
        const Type *type = parameters->items[i]->type;
        const Process *first = owner - apart * ((ptrdiff_t)owner->arguments[i] - type->min);
        if (type->kind == TYPE_SCALAR && type->max > 0)
            add_item(arena, sets, type, position,
                     first_of(first + apart, kind) - first_of(first, kind), owner->arguments[i]);
        apart *= (ptrdiff_t)type->max - type->min + 1;
    }
}

static int32_t count_clocks(Evaluator *evaluator, const Type *type) {
    if (type->kind == TYPE_ARRAY)
        return eval_cells(evaluator, type) / eval_cells(evaluator, type->element) *
               count_clocks(evaluator, type->element);
    int32_t count = type->kind == TYPE_CLOCK;
    FOR_EACH (Field, field, type->fields)
        count += count_clocks(evaluator, field.type);
    return count;
}

static void add_leaf(Arena *arena, PermutedSets *sets, Evaluator *evaluator, Leaf leaf,
                     ItemKind kind, size_t position) {
    evaluator->process = leaf.process;
    if (leaf.process)
        add_owner(arena, sets, leaf.process, kind, position);
    const Type *type = leaf.variable->type;
    for (int32_t offset = leaf.offset; type_is_aggregate(type);) {
        if (type->kind == TYPE_STRUCT) {
            const Field *field = type->fields.items;
            for (; offset >= eval_cells(evaluator, field->type); field++)
                offset -= eval_cells(evaluator, field->type);
            type = field->type;
            continue;
        }
        int32_t size = eval_cells(evaluator, type->element);
        // The audit has made sure that nothing uses a set whose size differs by process.
        if (type->index->kind == TYPE_SCALAR && !type->index->dependent)
            add_item(arena, sets, type->index, position,
                     kind == ITEM_CELL ? size : count_clocks(evaluator, type->element),
                     offset / size);
        offset %= size;
        type = type->element;
    }
    if (type->kind == TYPE_SCALAR)
        add_item(arena, sets, type, position, 0, 0);
}

PermutedSets permuted_sets_find(Arena *arena, const System *system) {
    PermutedSets sets = {.system = system};
    Evaluator evaluator = evaluator_new(system->model, system);
    size_t position = 0;
    for (; position < system->process_count; position++)
        add_owner(arena, &sets, &system->processes[position], ITEM_PROCESS, position);
    FOR_EACH (Leaf, cell, system->cells)
        add_leaf(arena, &sets, &evaluator, cell, ITEM_CELL, position++);
    FOR_EACH (Leaf, clock, system->clocks)
        if (clock.variable)
            add_leaf(arena, &sets, &evaluator, clock, ITEM_CLOCK, position + clock_index);
    evaluator_free(&evaluator);
    return sets;
}

bool permutation_is_valid(const PermutedSets *sets, StoredNumbers permutation) {
    if (permutation.count != sets->element_count)
        return false;
    bool *is_taken = checked_array(permutation.count, sizeof *is_taken), is_valid = true;
    int32_t first = 0;
    FOR_EACH (const Type *, set, sets->sets) {
        for (int32_t i = 0; is_valid && i <= set->max; i++) {
            int32_t image = permutation.items[first + i];
            is_valid = image >= 0 && image <= set->max && !is_taken[first + image];
            is_taken[first + (is_valid ? image : 0)] = true;
        }
        first += set->max + 1;
    }
    free(is_taken);
    return is_valid;
}

void permutation_apply(const PermutedSets *sets, const int32_t *permutation, const int32_t *state,
                       int32_t *image, int32_t *clock_images, int32_t *places) {
    size_t width = sets->system->process_count + sets->system->cells.count;
    size_t clock_count = sets->system->clocks.count;
    for (size_t i = 0; i < width + clock_count; i++)
        places[i] = (int32_t)i;
    FOR_EACH (PermutedItem, item, sets->items)
        places[item.position] +=
            (permutation[item.first + item.element] - item.element) * item.stride;
    for (size_t i = 0; i < width; i++)
        image[places[i]] = state[i];
    for (size_t i = 0; i < clock_count; i++)
        clock_images[i] = places[width + i] - (int32_t)width;
    FOR_EACH (PermutedItem, item, sets->items)
        if (item.stride == 0)
            image[places[item.position]] = permutation[item.first + state[item.position]];
}
