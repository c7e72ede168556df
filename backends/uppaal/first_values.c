// Initialisers for the variables whose range may lack 0 and depends on a parameter, or that also
// hold a clock or a scalar.
#include "backends/uppaal/adapt.h"

#include "ir/eval/eval.h"
#include "support/diag.h"

typedef struct FirstValues {
    Model *model;
    const Automaton *automaton; // NULL among the globals
    const System *system;       // built when a range first depends on a process; may stay NULL
    bool has_tried_system;
} FirstValues;

// In how many of the automaton's processes a range lacks 0, and in how many it has it.
typedef struct ZeroCount {
    size_t lacking, having;
} ZeroCount;

static ZeroCount count_zeros(FirstValues *values, const Type *range) {
    if (!range->dependent)
        return (ZeroCount){type_starts_off_zero(range), !type_starts_off_zero(range)};
    if (!values->has_tried_system) {
        DiagSpeculation trial = diag_begin_speculation(values->model->context);
        values->system = system_build(values->model);
        diag_end_speculation(values->model->context, &trial);
        values->has_tried_system = true;
    }
    ZeroCount count = {0};
    Evaluator evaluator = evaluator_new(values->model, values->system);
    for (size_t i = 0; values->system && i < values->system->process_count; i++) {
        evaluator.process = &values->system->processes[i];
        if (evaluator.process->automaton != values->automaton)
            continue;
        int32_t min = 0, max = 0;
        eval_range(&evaluator, range, &min, &max);
        ++*(min > 0 || max < 0 ? &count.lacking : &count.having);
    }
    evaluator_free(&evaluator);
    return count;
}

static bool may_start_off_zero(FirstValues *values, const Type *type) {
    type = type_base(type);
    FOR_EACH (Field, field, type->fields)
        if (may_start_off_zero(values, field.type))
            return true;
    return type->kind == TYPE_INT && count_zeros(values, type).lacking > 0;
}

static Expr *first_integer(FirstValues *values, const Type *range) {
    Model *model = values->model;
    Expr *zero = expr_integer(model, 0, range->low->span);
    ZeroCount count = count_zeros(values, range);
    if (count.lacking == 0 || count.having == 0)
        return count.lacking > 0 ? range->low : zero;
    // A constant bound is on the right side of 0, since some process has 0 in its range.
    Expr *above = expr_binary(model, OP_GT, range->low, zero);
    Expr *below = expr_binary(model, OP_LT, range->high, zero);
    Expr *lacks_zero = expr_is_constant(above)   ? below
                       : expr_is_constant(below) ? above
                                                 : expr_or(model, above, below);
    return expr_conditional(model, lacks_zero, range->low, zero);
}

// Returns NULL if no initialiser can say it.
static Expr *first_value(FirstValues *values, const Type *type) {
    Model *model = values->model;
    if (type->kind == TYPE_SCALAR || type->kind == TYPE_CHANNEL ||
        (type->kind == TYPE_ARRAY && type->index->dependent))
        return NULL;
    if (!type_is_aggregate(type))
        return type->dependent ? first_integer(values, type)
                               : expr_default_value(model, type, (Span){0});
    bool is_array = type->kind == TYPE_ARRAY;
    size_t count =
        is_array ? (size_t)((int64_t)type->index->max - type->index->min + 1) : type->fields.count;
    Expr **parts = ARENA_ARRAY(model->arena, Expr *, count);
    for (size_t i = 0; i < count; i++) {
        parts[i] = is_array && i > 0
                       ? parts[0]
                       : first_value(values, is_array ? type->element : type->fields.items[i].type);
        if (!parts[i])
            return NULL;
    }
    return expr_make(model,
                     (Expr){.kind = EXPR_LIST, .type = type, .count = count, .operands = parts});
}

static void initialize_variable(FirstValues *values, Variable *variable) {
    const Type *type = variable->type;
    bool is_plain =
        !type->dependent && !type_contains(type, TYPE_CLOCK) && !type_contains(type, TYPE_SCALAR);
    if (variable->initializer || is_plain || !may_start_off_zero(values, type))
        return;
    variable->initializer = first_value(values, type);
    if (variable->initializer)
        return;
    Context *context = values->model->context;
    diag_report(context, WARNING_UPPAAL_REFUSES, variable->span,
                "UPPAAL will refuse the model: it starts '%s' at 0, which is out of its range",
                variable->name);
    diag_note(context, (Span){0},
              "no initialiser can say otherwise for this type; let the range include 0");
}

static void initialize_locals(FirstValues *values, const Stmt *statement) {
    if (!statement)
        return;
    if (statement->kind == STMT_VARIABLE)
        initialize_variable(values, statement->variable);
    FOR_EACH (const Stmt *, inner, statement->statements)
        initialize_locals(values, inner);
    initialize_locals(values, statement->body);
    initialize_locals(values, statement->otherwise);
}

static void initialize_declared(FirstValues *values, const DeclList *declarations) {
    FOR_EACH (const Decl *, declaration, *declarations) {
        if (declaration->kind == DECL_VARIABLE)
            initialize_variable(values, declaration->variable);
        else if (declaration->kind == DECL_FUNCTION)
            initialize_locals(values, declaration->function->body);
    }
}

void uppaal_add_first_values(Model *model) {
    FirstValues values = {.model = model};
    initialize_declared(&values, &model->declarations);
    FOR_EACH (const Automaton *, automaton, model->automata) {
        values.automaton = automaton;
        initialize_declared(&values, &automaton->declarations);
    }
}
