#include "backends/uppaal/obstacles.h"

#include "backends/uppaal/sorts.h"
#include "ir/limits.h"
#include "ir/walk.h"
#include "support/diag.h"

#include <ctype.h>
#include <string.h>

static void warn(Context *context, Span span, const char *what, const char *remedy) {
    diag_report(context, WARNING_UPPAAL_REFUSES, span,
                "UPPAAL will refuse the model: it allows no %s", what);
    if (remedy)
        diag_note(context, (Span){0}, "%s", remedy);
}

static void check_expression(Expr **slot, void *context) {
    UppaalTyping typing = uppaal_typing(*slot);
    if (typing.refused)
        warn(context, typing.refused->span, typing.what, NULL);
}

static void check_stored(Context *context, const Type *type, const Expr *value) {
    const char *what = value ? uppaal_storing_obstacle(type, value) : NULL;
    if (what)
        warn(context, value->span, what, NULL);
}

static bool has_bool_bound(const Type *type) {
    if (type->alias)
        return false;
    if (type->kind == TYPE_ARRAY)
        return has_bool_bound(type->element) || (!type->size && has_bool_bound(type->index));
    FOR_EACH (Field, field, type->fields)
        if (has_bool_bound(field.type))
            return true;
    return type->low && (type->low->type->kind == TYPE_BOOL || type->high->type->kind == TYPE_BOOL);
}

static void check_type(Context *context, const Type *type, Span span) {
    const Type *base = type_base(type);
    if (has_bool_bound(type))
        warn(context, span, "bool as the bound of a range", "write 0 or 1");
    if (base->kind == TYPE_STRUCT && !base->alias &&
        (type_contains(base, TYPE_CHANNEL) || type_contains(base, TYPE_STRING)))
        warn(context, span, "channel or string in a struct", "declare it beside the struct");
}

static void check_variable(Context *context, const Variable *variable) {
    check_type(context, variable->type, variable->span);
    const Expr *value = variable->initializer;
    check_stored(context, variable->type, value);
    if (value && uppaal_typing(value).sort == SORT_CLOCK)
        warn(context, value->span, "clock as an initialiser", "assign it after the declaration");
    if (value && variable->scope != SCOPE_LOCAL &&
        (value->effects & (EFFECT_READS_STATE | EFFECT_RANDOM)))
        warn(context, value->span, "first value that reads a variable or is random",
             "assign it on an edge from a committed first location");
    if (type_base(variable->type)->kind == TYPE_STRING && !variable->is_const)
        warn(context, variable->span, "string that can change", "make it 'const'");
}

static void check_statement(Context *context, const Function *function, const Stmt *statement) {
    if (!statement)
        return;
    if (statement->kind == STMT_RETURN)
        check_stored(context, function->result, statement->expr);
    if (statement->kind == STMT_VARIABLE) {
        check_variable(context, statement->variable);
        if (type_contains(statement->variable->type, TYPE_SCALAR))
            warn(context, statement->span, "scalar variable in a function",
                 "declare it outside, as 'meta'");
    }
    FOR_EACH (const Stmt *, inner, statement->statements)
        check_statement(context, function, inner);
    check_statement(context, function, statement->body);
    check_statement(context, function, statement->otherwise);
}

static void check_function(Context *context, const Function *function) {
    if (type_contains(function->result, TYPE_ARRAY) || type_contains(function->result, TYPE_STRING))
        warn(context, function->span, "array or string in a function's result",
             "pass the result out through a reference parameter");
    FOR_EACH (const Variable *, parameter, function->parameters)
        check_variable(context, parameter);
    check_statement(context, function, function->body);
}

static void check_declarations(Context *context, const DeclList *declarations) {
    FOR_EACH (const Decl *, declaration, *declarations) {
        if (declaration->kind == DECL_VARIABLE)
            check_variable(context, declaration->variable);
        else if (declaration->kind == DECL_TYPEDEF)
            check_type(context, declaration->type_name->definition, declaration->span);
        else if (declaration->kind == DECL_FUNCTION)
            check_function(context, declaration->function);
    }
}

static bool size_is_dependent(const Type *type) {
    if (type->kind == TYPE_ARRAY)
        return type->index->dependent || size_is_dependent(type->element);
    FOR_EACH (Field, field, type->fields)
        if (size_is_dependent(field.type))
            return true;
    return type->kind == TYPE_SCALAR && type->dependent;
}

// For an automaton whose parameters the system line ranges over.
static void check_sizes(Context *context, const Automaton *automaton) {
    FOR_EACH (const Decl *, declaration, automaton->declarations)
        if (declaration->variable && size_is_dependent(declaration->variable->type))
            warn(context, declaration->variable->span,
                 "size that depends on a parameter which the system line ranges over",
                 "name each process, as in 'P1 = P(1);'");
}

// Scaling takes neither the value of a function nor a double that changes.
static bool find_computed_double(const Expr *expr, void *found) {
    bool is_operation =
        expr->kind == EXPR_UNARY || expr->kind == EXPR_BINARY || expr->kind == EXPR_CONDITIONAL;
    bool is_decimal = expr->count == 0 && expr_is_constant(expr);
    *(bool *)found |= type_is_real(expr->type) && !is_operation && !is_decimal;
    return true;
}

static bool find_unscaled_bound(const Expr *expr, void *first) {
    ClockAtom atom;
    if (*(const Expr **)first || !clock_atom_read(expr, &atom))
        return !*(const Expr **)first;
    bool is_computed = false;
    expr_visit(atom.bound, find_computed_double, &is_computed);
    if (type_is_real(atom.bound->type) && !is_computed && !atom.clock->type->hybrid)
        *(const Expr **)first = expr;
    return false;
}

// A decimal clock bound is left only where no factor within the limits makes all of them whole.
static void check_decimals(const Model *model) {
    const Expr *first = NULL;
    Inspector inspector = {find_unscaled_bound, (void *)&first};
    FOR_EACH (Automaton *, automaton, model->automata)
        walk_automaton(automaton, walk_inspect_slot, &inspector);
    FOR_EACH (Query *, query, model->queries)
        if (!query->reason && query_is_symbolic(query))
            walk_query(query, walk_inspect_slot, &inspector);
    if (!first)
        return;
    diag_report(model->context, WARNING_UPPAAL_REFUSES, first->span,
                "this decimal bound is exported unscaled: making the bounds whole would take a "
                "factor or a bound above %d",
                LIMIT_CLOCK_CONSTANT);
    diag_note(model->context, (Span){0},
              "UPPAAL takes it only in statistical queries; give the bounds fewer digits");
}

static bool find_excused_rate(const Expr *expr, void *context) {
    if (expr->kind == EXPR_BINARY && (expr->op == OP_OR || expr->op == OP_IMPLY) &&
        expr_has_rate(expr)) {
        warn(context, expr->span, "rate under a condition",
             "make the condition a part of the rate, as in x' == (on ? 1 : 0)");
        return false;
    }
    return true;
}

static void check_conditions(Context *context, const Automaton *automaton) {
    FOR_EACH (const Location *, location, automaton->locations) {
        const Expr *invariant = location->invariant;
        expr_visit(invariant, find_excused_rate, context);
        UppaalTyping typing = invariant ? uppaal_typing(invariant) : (UppaalTyping){0};
        if (invariant && !typing.refused && !sort_is_invariant(typing.sort))
            warn(context, invariant->span, "such clock constraint in an invariant",
                 "bound a clock or a difference by '<' or '<='");
    }
    FOR_EACH (const Edge *, edge, automaton->edges) {
        UppaalTyping typing = edge->guard ? uppaal_typing(edge->guard) : (UppaalTyping){0};
        if (!typing.refused && typing.sort > SORT_GUARD)
            warn(context, edge->guard->span, "such clock constraint in a guard",
                 "write an edge for each case");
        FOR_EACH (const Branch *, branch, edge->branches)
            check_stored(context, &type_double, branch->weight);
    }
}

void uppaal_warn_of_obstacles(const Model *model) {
    check_decimals(model);
    Model without_queries = *model;
    without_queries.queries.count = 0;
    walk_model(&without_queries, check_expression, model->context);
    check_declarations(model->context, &model->declarations);
    FOR_EACH (const Automaton *, automaton, model->automata) {
        FOR_EACH (const Variable *, parameter, automaton->parameters)
            check_variable(model->context, parameter);
        check_declarations(model->context, &automaton->declarations);
        check_conditions(model->context, automaton);
    }
    FOR_EACH (const SystemEntry *, entry, model->system)
        if (!entry->instance)
            check_sizes(model->context, entry->automaton);
}

static void check_test_code(Context *context, const Map *changed, const char *code, Span span) {
    while (code && (code = strstr(code, "$(")) != NULL) {
        const char *end = code + strcspn(code, "\n");
        code += 2;
        for (int depth = 1; depth > 0 && code < end; code++) {
            size_t length = 0;
            while (isalnum((unsigned char)code[length]) || code[length] == '_')
                length++;
            Name word = name_intern(context, code, length);
            if (map_get(changed, word))
                diag_report(context, WARNING_UPPAAL_DIFFERS, span,
                            "this test code reads '%s', which has another name in the export",
                            word);
            code += length > 0 ? length - 1 : 0;
            depth += (*code == '(') - (*code == ')');
        }
    }
}

void uppaal_warn_of_stale_test_code(const Printer *printer) {
    const Model *model = printer->model;
    Context *context = model->context;
    Map changed = {0};
    RenamingList renamings = names_changed(printer->names);
    FOR_EACH (Renaming, renaming, renamings)
        map_put(model->arena, &changed, renaming.from, model);
    FOR_EACH (const Automaton *, automaton, model->automata)
        FOR_EACH (ClockRange, range, automaton->clock_ranges)
            if (!range.home || range.home->name != range.original->name)
                map_put(model->arena, &changed, range.original->name, model);
    FOR_EACH (const Automaton *, automaton, model->automata) {
        FOR_EACH (const Location *, location, automaton->locations) {
            check_test_code(context, &changed, location->test_enter, location->span);
            check_test_code(context, &changed, location->test_exit, location->span);
        }
        FOR_EACH (const Edge *, edge, automaton->edges) {
            check_test_code(context, &changed, edge->test_code, edge->span);
            FOR_EACH (const Branch *, branch, edge->branches)
                check_test_code(context, &changed, branch->test_code, branch->span);
        }
    }
}
