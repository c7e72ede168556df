// The abstract interpretation of calls and statements.
#include "ir/analysis/access_internal.h"

#include "ir/analysis/values.h"

// After so many calls in one guard or update, arguments are no longer told apart by value.
enum { MOST_EXACT_CALLS = 2000 };
// The locals of a function are followed with this much fuel, divided among its calls. That depends
// on the text alone, so processes that are symmetric get symmetric results.
enum { FUEL_FOR_RESULTS = 50000 };

static void walk_statement_of(Access *access, const Stmt *statement);

static void walk_all(Access *access, const ExprList *list) {
    FOR_EACH (const Expr *, expr, *list)
        access_walk(access, expr, POLARITY_EITHER);
}

// What a variable of that type holds once it is given one of `values`.
static IntRange stored_values(Access *access, const Type *type, IntRange values) {
    IntRange range = access_type_range(access, access->process, type);
    if (type->kind == TYPE_BOOL)
        return int_range_within(values, range) ? values : range;
    values = int_range_meet(values, range);
    return !type_is_discrete(type) || int_range_is_empty(values) ? range : values;
}

static AccessBinding value_binding(Access *access, const Variable *variable, IntRange values) {
    if (access->assigned[variable->id] || access->call_count > MOST_EXACT_CALLS)
        values = INT_RANGE_INT32;
    return (AccessBinding){.values = stored_values(access, variable->type, values)};
}

static void walk_branches(Access *access, const Stmt *statement) {
    IntRange condition = access_walk(access, statement->expr, POLARITY_EITHER);
    bool may_hold = condition.min != 0 || condition.max != 0,
         may_fail = int_range_has(condition, 0);
    bool unsure = access->unsure;
    access->unsure |= may_hold && may_fail;
    if (may_hold)
        walk_statement_of(access, statement->body);
    if (may_fail)
        walk_statement_of(access, statement->otherwise);
    access->unsure = unsure || access->may_have_returned;
}

static void walk_loop(Access *access, const Stmt *loop) {
    walk_all(access, &loop->setup);
    bool unsure = access->unsure;
    access->unsure = true;
    if (loop->expr)
        access_walk(access, loop->expr, POLARITY_EITHER);
    walk_statement_of(access, loop->body);
    walk_all(access, &loop->step);
    access->unsure = unsure || access->may_have_returned;
}

static void loop_turn(Access *access, void *body) {
    walk_statement_of(access, body);
}

static void walk_statement_of(Access *access, const Stmt *statement) {
    if (!statement)
        return;
    IntRange values = INT_RANGE_INT32;
    switch (statement->kind) {
    case STMT_BLOCK:
        FOR_EACH (const Stmt *, inner, statement->statements)
            walk_statement_of(access, inner);
        break;
    case STMT_VARIABLE:
        if (statement->variable->initializer)
            values = access_walk(access, statement->variable->initializer, POLARITY_EITHER);
        access_bind(access, statement->variable,
                    value_binding(access, statement->variable, values));
        break;
    case STMT_IF:
        walk_branches(access, statement);
        break;
    case STMT_WHILE:
    case STMT_DO:
    case STMT_FOR:
        walk_loop(access, statement);
        break;
    case STMT_FOR_RANGE:
        access_loop(access, statement->variable, loop_turn, statement->body);
        break;
    default:
        if (statement->expr)
            values = access_walk(access, statement->expr, POLARITY_EITHER);
        if (statement->kind == STMT_RETURN) {
            access->returned = int_range_join(access->returned, values);
            access->may_have_returned = access->unsure = true;
        }
    }
}

static AccessBinding argument_binding(Access *access, const Variable *parameter,
                                      const Expr *argument) {
    if (!parameter_is_bound_in_place(parameter, argument))
        return (AccessBinding){.values = access_walk(access, argument, POLARITY_EITHER)};
    // A constant reference may have a narrower type than its argument, which no check enforces.
    AccessBinding binding = {access_places(access, argument), INT_RANGE_INT32};
    for (size_t i = 0; i < binding.places.count; i++)
        binding.places.items[i].through_reference = true;
    return binding;
}

static void put_binding(Buffer *key, AccessBinding binding) {
    buffer_append(key, &binding.values, sizeof binding.values);
    buffer_append(key, &binding.places.count, sizeof binding.places.count);
    FOR_EACH (AccessPlace, place, binding.places) {
        buffer_append(key, &place.segment, sizeof place.segment);
        buffer_append(key, &place.span, sizeof place.span);
    }
}

static IntRange value_of_cell(void *data, int32_t cell) {
    return values_of_cell(((const Access *)data)->values, cell);
}

// Contains the results of the function, whose parameters are bound. It follows the locals.
static IntRange followed_result(Access *access, const Function *function) {
    RangeArgument *arguments =
        ARENA_ARRAY(&access->scratch, RangeArgument, function->parameters.count);
    FOR_EACH (const Variable *, parameter, function->parameters) {
        const AccessBinding *binding = map_get(&access->bindings, parameter);
        const AccessPlace *place = binding->places.items;
        if (binding->places.count > 1 || (place && place->segment == SEGMENT_LOCAL))
            return INT_RANGE_INT32;
        arguments[parameter_index] =
            place ? (RangeArgument){.is_place = true,
                                    .is_fixed = place->segment == SEGMENT_FIXED,
                                    .span = place->span}
                  : (RangeArgument){.values = binding->values};
    }
    if (!access->ranges)
        access->ranges = ranges_new(access->system, &access->range_client);
    size_t calls = access_count_calls(access, function);
    access->range_client = (RangeClient){value_of_cell, .data = access,
                                         .fuel = FUEL_FOR_RESULTS / (int64_t)(calls ? calls : 1)};
    return ranges_of_result(access->ranges, access->process, function, arguments);
}

IntRange access_walk_body(Access *access, const Function *function) {
    IntRange returned = access->returned;
    bool may_have_returned = access->may_have_returned, unsure = access->unsure;
    access->returned = INT_RANGE_EMPTY;
    access->may_have_returned = false;
    walk_statement_of(access, function->body);
    IntRange result =
        stored_values(access, function->result,
                      int_range_is_empty(access->returned) ? INT_RANGE_INT32 : access->returned);
    if (function->result->kind == TYPE_INT && result.min < result.max && access->values &&
        values_follow_locals(access->values) &&
        access_function_facts(access, function)->has_own_values)
        result = stored_values(access, function->result,
                               int_range_meet(result, followed_result(access, function)));
    access->returned = returned;
    access->may_have_returned = may_have_returned;
    access->unsure = unsure;
    return result;
}

static IntRange enter(Access *access, const Function *function, const AccessBinding *arguments) {
    Buffer context = {0};
    access->call_count++;
    FOR_EACH (const Variable *, parameter, function->parameters) {
        AccessBinding binding = arguments[parameter_index];
        if (!binding.places.count)
            binding = value_binding(access, parameter, binding.values);
        access_bind(access, parameter, binding);
        put_binding(&context, binding);
    }
    IntRange result = access_summarized_call(access, function, &context);
    buffer_free(&context);
    return result;
}

// Returns a binding that stands for any argument. The function then reports nothing about what a
// reference denotes, so all of that is reported as read here, and as written if it may be.
static AccessBinding any_argument(Access *access, const Function *function, size_t position,
                                  AccessBinding binding) {
    const Type *type = function->parameters.items[position]->type;
    if (type_contains(type, TYPE_CLOCK) || type_contains(type, TYPE_CHANNEL))
        return binding;
    AccessBinding any = {.values = INT_RANGE_INT32};
    if (!binding.places.count)
        return any;
    access_read(access, binding.places, type);
    bool unsure = access->unsure;
    access->unsure = true;
    if (function->writes_parameter[position])
        access_write(access, binding.places, INT_RANGE_INT32);
    access->unsure = unsure;
    VEC_PUSH(&access->scratch, any.places, (AccessPlace){.through_reference = true});
    return any;
}

IntRange access_call(Access *access, const Expr *call) {
    const Function *function = call->function;
    size_t first = call->kind == EXPR_MEMBER_CALL;
    IntRange callees = first ? access_processes(access, call->operands[0]) : (IntRange){0, 0};
    AccessBinding *arguments =
        ARENA_ARRAY(&access->scratch, AccessBinding, function->parameters.count);
    FOR_EACH (const Variable *, parameter, function->parameters)
        arguments[parameter_index] =
            argument_binding(access, parameter, call->operands[first + parameter_index]);
    if (access_ignores_arguments(access, function))
        for (size_t i = 0; i < function->parameters.count; i++)
            arguments[i] = any_argument(access, function, i, arguments[i]);
    const Process *caller = access->process;
    IntRange result = INT_RANGE_EMPTY;
    for (int64_t i = callees.min; i <= callees.max; i++) {
        access->process = first ? &access->system->processes[i] : caller;
        result = int_range_join(result, enter(access, function, arguments));
    }
    access->process = caller;
    return result;
}
