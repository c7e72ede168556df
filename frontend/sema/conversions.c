// Type compatibility, which says what values may be stored in or passed as what types. Types are
// compared structurally, except that each scalar set is a type of its own.
#include "frontend/sema/analyzer.h"

#include "ir/print/print.h"

static bool same_range(const Type *first, const Type *second) {
    if (!first->dependent && !second->dependent)
        return first->min == second->min && first->max == second->max;
    return first->dependent && second->dependent && expr_equal(first->low, second->low) &&
           expr_equal(first->high, second->high);
}

static bool same_index(const Type *first, const Type *second) {
    if (first->kind != second->kind)
        return false;
    return first->kind == TYPE_SCALAR ? first->scalar_set == second->scalar_set
                                      : same_range(first, second);
}

// This is structural equivalence. With `exactly`, their integers must have the same ranges too.
static bool structurally_equal(const Type *first, const Type *second, bool exactly) {
    if (first == second)
        return true;
    if (type_is_integer(first) && type_is_integer(second))
        return !exactly || (first->kind == second->kind && same_range(first, second));
    if (first->kind != second->kind)
        return false;
    switch (first->kind) {
    case TYPE_SCALAR:
        return first->scalar_set == second->scalar_set;
    case TYPE_CHANNEL:
        return first->urgent == second->urgent && first->broadcast == second->broadcast;
    case TYPE_ARRAY:
        return same_index(first->index, second->index) &&
               structurally_equal(first->element, second->element, exactly);
    case TYPE_STRUCT:
        if (first->fields.count != second->fields.count)
            return false;
        FOR_EACH (Field, field, first->fields) {
            Field other = second->fields.items[field_index];
            if (field.name != other.name || !structurally_equal(field.type, other.type, exactly))
                return false;
        }
        return true;
    default:
        return true;
    }
}

bool type_is_assignable(const Type *target, const Type *value) {
    if (target->kind == TYPE_DOUBLE || target->kind == TYPE_CLOCK)
        return type_is_number(value);
    return target->kind != TYPE_VOID && structurally_equal(target, value, false) &&
           !type_has_identity(target);
}

bool sema_check_assignable(Analyzer *analyzer, const Type *target, const Expr *value,
                           const char *what) {
    if (sema_is_error(value))
        return false;
    bool truth_as_time = target->kind == TYPE_CLOCK && sema_is_constraint(value);
    if (type_is_assignable(target, value->type) && !truth_as_time)
        return true;
    Context *context = analyzer->context;
    if (truth_as_time)
        diag_report(context, ERROR_TYPE, value->span,
                    "a clock cannot be set to a clock constraint");
    else if (type_has_identity(target) && target->kind != TYPE_CLOCK)
        diag_report(context, ERROR_TYPE, value->span, "%s cannot be given a value, as it %s", what,
                    target->kind == TYPE_CHANNEL ? "is a channel" : "holds clocks or channels");
    else if (target->kind == value->type->kind)
        diag_report(context, ERROR_TYPE, value->span,
                    "%s has the type '%s', but this has the type '%s'", what,
                    type_text(analyzer->model, target), type_text(analyzer->model, value->type));
    else
        diag_report(context, ERROR_TYPE, value->span, "%s needs %s, but this is %s", what,
                    type_description(target), type_description(value->type));
    if (target->kind == TYPE_INT && value->type->kind == TYPE_DOUBLE)
        diag_note(context, NOWHERE, "'fint(..)' makes an integer of a double");
    return false;
}

bool sema_check_modifiable(Analyzer *analyzer, const Expr *target) {
    if (sema_is_error(target))
        return false;
    const Variable *variable = expr_root_variable(target);
    if (!variable) {
        diag_report(analyzer->context, ERROR_TYPE, target->span,
                    "only a variable, an element or a field can be changed");
        return false;
    }
    bool is_const = variable->is_const || variable->written_const;
    if (is_const) {
        diag_report(analyzer->context, ERROR_TYPE, target->span,
                    "'%s' is a constant and cannot be changed", variable->name);
        if (variable->span.begin)
            diag_note(analyzer->context, variable->span, "it is declared here");
    }
    return !is_const;
}

void sema_report_inexact_reference(Analyzer *analyzer, const Variable *parameter,
                                   const Expr *argument) {
    diag_report(analyzer->context, ERROR_TYPE, argument->span,
                "the reference '%s' needs exactly the type '%s', but this has the type '%s'",
                parameter->name, type_text(analyzer->model, parameter->type),
                type_text(analyzer->model, argument->type));
}

static bool check_reference(Analyzer *analyzer, const Variable *parameter, const Expr *argument) {
    const Variable *root = expr_root_variable(argument);
    if (!root || root->is_const || root->written_const) {
        diag_report(analyzer->context, ERROR_TYPE, argument->span,
                    "the parameter '%s' is a reference, and needs a variable that can be changed",
                    parameter->name);
        return false;
    }
    if (structurally_equal(parameter->type, argument->type, true) ||
        channel_kind_fits(parameter->type, argument->type))
        return true;
    sema_report_inexact_reference(analyzer, parameter, argument);
    return false;
}

static bool check_argument(Analyzer *analyzer, const Variable *parameter, const Expr *argument) {
    if (sema_is_error(argument) || parameter->type->kind == TYPE_ERROR)
        return false;
    if (parameter->is_reference && !parameter->is_const)
        return check_reference(analyzer, parameter, argument);
    return type_is_assignable(parameter->type, argument->type) ||
           sema_check_assignable(
               analyzer, parameter->type, argument,
               arena_format(analyzer->arena, "the parameter '%s'", parameter->name));
}

bool analyze_arguments(Analyzer *analyzer, const AstNode *callee, const VariableList *parameters,
                       const AstNode *list, ExprList *arguments) {
    bool fine = list->count == parameters->count;
    if (!fine)
        diag_report(analyzer->context, ERROR_TYPE, callee->span,
                    "'%s' takes %zu argument%s, but is given %zu", callee->text, parameters->count,
                    parameters->count == 1 ? "" : "s", list->count);
    FOR_EACH (const AstNode *, node, *list) {
        Expr *argument = analyze_expression(analyzer, node);
        VEC_PUSH(analyzer->arena, *arguments, argument);
        if (list->count == parameters->count)
            fine &= check_argument(analyzer, parameters->items[node_index], argument);
    }
    return fine;
}
