// The abstract interpretation of statements and calls, and where walks begin.
#include "ir/analysis/ranges_internal.h"

#include <assert.h>
#include <stdlib.h>

// The fuel of one walk is far below LIMIT_EVALUATION_STEPS, so code that it suffices for ends.
enum { MOST_FUEL = 100000, MOST_UNKNOWN_TURNS = 300 };

static void run_statement(RangeWalk *walk, const Stmt *statement);

void ranges_bind_values(RangeWalk *walk, const Variable *variable, IntRange values) {
    RangePlace place = ranges_new_local(walk, variable->type);
    if (type_is_discrete(variable->type))
        ranges_store(walk, place, (RangeValue){.range = values}, false);
    ranges_bind(walk, variable, place);
}

static void run_all(RangeWalk *walk, const ExprList *list) {
    for (size_t i = 0; i < list->count && walk->state.is_reached; i++)
        ranges_execute(walk, list->items[i]);
}

static void run_if(RangeWalk *walk, const Stmt *statement) {
    RangeState otherwise = ranges_branch(walk, statement->expr);
    run_statement(walk, statement->body);
    RangeState then = walk->state;
    walk->state = otherwise;
    run_statement(walk, statement->otherwise);
    walk->state = ranges_join(walk, then, walk->state);
}

static void run_loop(RangeWalk *walk, const Stmt *loop) {
    run_all(walk, &loop->setup);
    RangeState ended = {0};
    for (int turn = 0; walk->state.is_reached; turn++) {
        if (turn > MOST_UNKNOWN_TURNS)
            ranges_give_up(walk);
        if (loop->expr && (turn > 0 || loop->kind != STMT_DO))
            ended = ranges_join(walk, ended, ranges_branch(walk, loop->expr));
        run_statement(walk, loop->body);
        run_all(walk, &loop->step);
    }
    walk->state = ended;
}

static void run_range(RangeWalk *walk, const Stmt *loop) {
    IntRange values = ranges_of_type(walk, loop->variable->type);
    if (values.max - values.min > walk->fuel)
        ranges_give_up(walk);
    size_t locals = walk->locals.count;
    for (int64_t i = values.min; i <= values.max && walk->state.is_reached; i++) {
        ranges_bind_values(walk, loop->variable, (IntRange){i, i});
        run_statement(walk, loop->body);
        ranges_drop_locals(walk, locals);
    }
}

static void run_return(RangeWalk *walk, const Expr *value) {
    RangeCall *call = walk->call;
    if (value && call->function->result->kind == TYPE_VOID)
        ranges_execute(walk, value);
    else if (value)
        ranges_initialize(walk, call->result, call->function->result, value);
    call->returned = ranges_join(walk, call->returned, walk->state);
    call->return_count++;
    walk->state = (RangeState){0};
}

static void run_assertion(RangeWalk *walk, const Expr *condition) {
    RangeState fails = ranges_branch(walk, condition), holds = walk->state;
    walk->state = fails;
    ranges_risk(walk, INFLUENCE_NONE);
    walk->state = holds;
}

static void declare(RangeWalk *walk, const Variable *variable) {
    if (variable->value)
        return;
    RangePlace place = ranges_new_local(walk, variable->type);
    ranges_initialize(walk, place, variable->type, variable->initializer);
    ranges_bind(walk, variable, place);
}

static void run_statement(RangeWalk *walk, const Stmt *statement) {
    if (!statement || !walk->state.is_reached)
        return;
    ranges_spend(walk, 1);
    Influence control = walk->control;
    size_t locals = walk->locals.count, returns = walk->call->return_count;
    switch (statement->kind) {
    case STMT_VARIABLE:
        declare(walk, statement->variable);
        return;
    case STMT_BLOCK:
        FOR_EACH (const Stmt *, inner, statement->statements)
            run_statement(walk, inner);
        break;
    case STMT_EXPR:
        ranges_execute(walk, statement->expr);
        break;
    case STMT_IF:
        run_if(walk, statement);
        break;
    case STMT_WHILE:
    case STMT_DO:
    case STMT_FOR:
        run_loop(walk, statement);
        break;
    case STMT_FOR_RANGE:
        run_range(walk, statement);
        break;
    case STMT_RETURN:
        run_return(walk, statement->expr);
        break;
    case STMT_ASSERT:
        run_assertion(walk, statement->expr);
        break;
    case STMT_TYPEDEF:
        break;
    }
    ranges_drop_locals(walk, locals);
    // After a possible `return`, its conditions also decide whether the rest runs.
    if (walk->call->return_count == returns)
        walk->control = control;
}

// The result must have been made before the parameters, which are bound.
static void run_body(RangeWalk *walk, const Function *function, RangePlace result) {
    RangeCall call = {function, result, .return_count = 0}, *caller = walk->call;
    Influence control = walk->control;
    walk->call = &call;
    run_statement(walk, function->body);
    if (function->result->kind != TYPE_VOID) {
        ranges_risk(walk, INFLUENCE_NONE);
        walk->state = (RangeState){0};
    }
    walk->state = ranges_join(walk, walk->state, call.returned);
    walk->call = caller;
    walk->control = control;
}

static RangePlace argument_place(RangeWalk *walk, const Variable *parameter, const Expr *argument) {
    if (!parameter_is_bound_in_place(parameter, argument) ||
        (parameter->is_const && type_is_discrete(parameter->type) &&
         argument->kind == EXPR_INTEGER)) {
        RangePlace copy = ranges_new_local(walk, parameter->type);
        ranges_initialize(walk, copy, parameter->type, argument);
        return copy;
    }
    if (ranges_cells(walk, parameter->type) != ranges_cells(walk, argument->type))
        ranges_give_up(walk);
    return ranges_place(walk, argument);
}

RangePlace ranges_call(RangeWalk *walk, const Expr *call) {
    const Function *function = call->function;
    RangePlace result = ranges_new_local(walk, function->result);
    size_t locals = walk->locals.count;
    RangePlace *arguments = ARENA_ARRAY(&walk->arena, RangePlace, call->count);
    FOR_EACH (const Variable *, parameter, function->parameters)
        arguments[parameter_index] =
            argument_place(walk, parameter, call->operands[parameter_index]);
    FOR_EACH (const Variable *, parameter, function->parameters)
        ranges_bind(walk, parameter, arguments[parameter_index]);
    run_body(walk, function, result);
    ranges_drop_locals(walk, locals);
    return result;
}

// ---- Whole walks

RangeWalk *ranges_new(const System *system, RangeClient *client) {
    RangeWalk *walk = checked_array(1, sizeof *walk);
    walk->system = system;
    walk->client = client;
    walk->evaluator = evaluator_new(system->model, system);
    return walk;
}

void ranges_free(RangeWalk *walk) {
    evaluator_free(&walk->evaluator);
    arena_free(&walk->arena);
    free(walk);
}

static RangeVerdict attempt(RangeWalk *walk, const Process *process,
                            void (*run)(RangeWalk *, const void *), const void *code) {
    // Most walks need far less than one block of the arena.
    enum { FUEL_PER_ARENA = 2000 };
    if ((walk->fuel_in_arena += walk->first_fuel - walk->fuel + 1) > FUEL_PER_ARENA) {
        arena_free(&walk->arena);
        walk->fuel_in_arena = 0;
    }
    walk->fuel = walk->client->fuel < MOST_FUEL ? walk->client->fuel : MOST_FUEL;
    walk->first_fuel = walk->fuel;
    walk->evaluator.process = walk->process = process;
    walk->evaluator.fault.raised = walk->may_fault = false;
    walk->bindings = (Map){0};
    walk->locals.items = NULL;
    walk->locals.count = walk->locals.capacity = 0;
    walk->state = (RangeState){.is_reached = true};
    walk->control = INFLUENCE_NONE;
    walk->depth = 0;
    if (setjmp(walk->give_up))
        return RANGES_GAVE_UP;
    run(walk, code);
    return walk->may_fault ? RANGES_MAY_FAULT : RANGES_FAULTLESS;
}

static void run_condition(RangeWalk *walk, const void *condition) {
    ranges_branch(walk, condition);
    ranges_depend(walk, INFLUENCE_BEHAVIOUR, walk->control);
    walk->control = INFLUENCE_NONE;
}

RangeVerdict ranges_of_invariant(RangeWalk *walk, const Process *process, const Expr *invariant) {
    return invariant ? attempt(walk, process, run_condition, invariant) : RANGES_FAULTLESS;
}

// Another update runs between the guard and this one, and may change any global.
static void forget_globals(RangeWalk *walk) {
    const System *system = walk->system;
    size_t kept = 0;
    FOR_EACH (RangeSlot, slot, walk->state.slots)
        if ((size_t)slot.number >= system->cells.count || system->cells.items[slot.number].process)
            walk->state.slots.items[kept++] = slot;
    walk->state.slots.count = kept;
}

static void run_edge(RangeWalk *walk, const void *code) {
    const FlowEdge *flow_edge = code;
    const Edge *edge = flow_edge->edge;
    FOR_EACH (const Variable *, select, flow_edge->selects)
        ranges_bind_values(walk, select, ranges_of_type(walk, select->type));
    if (edge->guard)
        run_condition(walk, edge->guard);
    if (edge->sync != SYNC_NONE && walk->state.is_reached)
        ranges_observe(walk, ranges_place(walk, edge->channel).from);
    if (edge->sync == SYNC_RECEIVE || walk->system->model->before_update.count)
        forget_globals(walk);
    run_all(walk, &flow_edge->updates);
    ranges_drop_locals(walk, 0);
    RangeClient *client = walk->client;
    FOR_EACH (RangeSlot, slot, walk->state.slots) {
        client->leaves(client->data, slot.number, slot.value.range);
        if (client->graph)
            ranges_depend(walk, client->graph->cell_nodes[slot.number], slot.value.from);
    }
}

RangeVerdict ranges_of_edge(RangeWalk *walk, const Process *process, const FlowEdge *edge) {
    return attempt(walk, process, run_edge, edge);
}

typedef struct ResultRequest {
    const Function *function;
    const RangeArgument *arguments;
    IntRange *values;
} ResultRequest;

static void run_for_result(RangeWalk *walk, const void *code) {
    const ResultRequest *request = code;
    RangePlace result = ranges_new_local(walk, request->function->result);
    FOR_EACH (const Variable *, parameter, request->function->parameters) {
        RangeArgument argument = request->arguments[parameter_index];
        if (!argument.is_place)
            ranges_bind_values(walk, parameter, argument.values);
        else if (argument.span.cells != ranges_cells(walk, parameter->type))
            ranges_give_up(walk);
        else
            ranges_bind(walk, parameter,
                        (RangePlace){argument.is_fixed ? walk->system->fixed.items : NULL,
                                     .span = argument.span});
    }
    run_body(walk, request->function, result);
    *request->values = ranges_load(walk, result).range;
}

IntRange ranges_of_result(RangeWalk *walk, const Process *process, const Function *function,
                          const RangeArgument *arguments) {
    assert(type_is_discrete(function->result));
    IntRange values = INT_RANGE_INT32;
    attempt(walk, process, run_for_result, &(ResultRequest){function, arguments, &values});
    return values;
}

// ---- Clamping

typedef struct TestedVariables {
    Arena *arena;
    Map *found;
} TestedVariables;

static bool note_tested(const Expr *expr, void *data) {
    const TestedVariables *tested = data;
    if (expr->kind == EXPR_VARIABLE)
        map_put(tested->arena, tested->found, expr->variable, expr->variable);
    return true;
}

const Map *ranges_tested_variables(Model *model) {
    TestedVariables tested = {model->arena, ARENA_NEW(model->arena, Map)};
    FOR_EACH (const Automaton *, automaton, model->automata) {
        FOR_EACH (const Location *, location, automaton->locations)
            expr_visit(location->invariant, note_tested, &tested);
        FOR_EACH (const Edge *, edge, automaton->edges) {
            expr_visit(edge->guard, note_tested, &tested);
            expr_visit(edge->channel, note_tested, &tested);
        }
    }
    return tested.found;
}

bool ranges_is_clampable(const Map *tested, const Expr *assignment) {
    const Expr *target = assignment->operands[0];
    const Variable *root = expr_root_variable(target);
    return target->type->kind == TYPE_INT && root &&
           (root->scope != SCOPE_LOCAL || root->is_reference) && !map_get(tested, root);
}
