// Literals, names, indexing and field selection, and the checks that a context puts on an
// expression.
#include "frontend/sema/analyzer.h"

#include "ir/eval/eval.h"
#include "ir/limits.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

Expr *sema_error_expr(Analyzer *analyzer, Span span) {
    analyzer->failures++;
    Expr *expr = ARENA_NEW(analyzer->arena, Expr);
    *expr = (Expr){.kind = EXPR_INTEGER, .span = span, .type = &type_error, .depth = 1};
    return expr;
}

Expr *sema_reject(Analyzer *analyzer, Span span, const char *format, ...) {
    Buffer message = {0};
    va_list arguments;
    va_start(arguments, format);
    buffer_vprintf(&message, format, arguments);
    va_end(arguments);
    diag_report(analyzer->context, ERROR_TYPE, span, "%s", buffer_text(&message));
    buffer_free(&message);
    return sema_error_expr(analyzer, span);
}

bool sema_is_error(const Expr *expr) {
    return expr->type->kind == TYPE_ERROR;
}

static bool can_overflow(const Expr *expr) {
    Op op = expr->op;
    return type_is_integer(expr->type) &&
           (op == OP_ADD || op == OP_SUB || op == OP_MUL || op == OP_DIV || op == OP_POWER ||
            op == OP_SHIFT_LEFT || op == OP_NEGATE || op == OP_SUM || op_is_step(op) ||
            (expr->kind == EXPR_BUILTIN && expr->builtin == BUILTIN_abs));
}

Expr *sema_build(Analyzer *analyzer, Expr shape, size_t count, Expr **operands) {
    for (size_t i = 0; i < count; i++)
        if (sema_is_error(operands[i]))
            return operands[i];
    shape.count = count;
    shape.operands = operands;
    Expr *expr = expr_make(analyzer->model, shape);
    expr->wraps = analyzer->follows_uppaal && can_overflow(expr);
    if (expr->depth <= LIMIT_NESTING)
        return expr;
    diag_report(analyzer->context, ERROR_LIMIT, shape.span,
                "this is nested deeper than the limit of %d levels", LIMIT_NESTING);
    return sema_error_expr(analyzer, shape.span);
}

bool sema_is_constraint(const Expr *expr) {
    bool is_operator = expr->kind == EXPR_BINARY || expr->kind == EXPR_UNARY ||
                       expr->kind == EXPR_QUANTIFIER || expr->kind == EXPR_DEADLOCK;
    return is_operator && expr->type->kind == TYPE_BOOL &&
           (expr->effects & (EFFECT_READS_CLOCK | EFFECT_DEADLOCK));
}

Expr *sema_require_integer(Analyzer *analyzer, Expr *expr, const char *what) {
    if (sema_is_error(expr) || (type_is_integer(expr->type) && !sema_is_constraint(expr)))
        return expr;
    return sema_reject(analyzer, expr->span, "%s must be an integer, but this is %s", what,
                       sema_is_constraint(expr) ? "a clock constraint"
                                                : type_description(expr->type));
}

typedef struct EffectSearch {
    unsigned effects;
    const Expr *found;
} EffectSearch;

static bool find_culprit(const Expr *expr, void *data) {
    EffectSearch *culprit = data;
    if (culprit->found || !(expr->effects & culprit->effects))
        return false;
    for (size_t i = 0; i < expr->count; i++)
        if (expr->operands[i]->effects & culprit->effects)
            return true;
    culprit->found = expr;
    return false;
}

// Returns the first innermost part that has one of the effects.
static const Expr *innermost_with_effect(const Expr *expr, unsigned effects) {
    EffectSearch culprit = {effects, NULL};
    expr_visit(expr, find_culprit, &culprit);
    return culprit.found ? culprit.found : expr;
}

Expr *sema_require_pure(Analyzer *analyzer, Expr *expr, const char *what) {
    unsigned writes = EFFECT_WRITES_STATE | EFFECT_WRITES_LOCAL;
    if (!(expr->effects & writes))
        return expr;
    const Expr *culprit = innermost_with_effect(expr, writes);
    if (culprit->kind == EXPR_CALL || culprit->kind == EXPR_MEMBER_CALL)
        return sema_reject(analyzer, culprit->span, "%s cannot change a variable, as '%s' does",
                           what, culprit->function->name);
    Expr *failed = sema_reject(analyzer, culprit->span, "%s cannot change a variable", what);
    if (culprit->kind == EXPR_ASSIGN && culprit->op == OP_ASSIGN)
        diag_note(analyzer->context, NOWHERE, "to compare, write '=='");
    return failed;
}

Expr *sema_require_fixed(Analyzer *analyzer, Expr *expr, const char *what) {
    unsigned varying = ~(unsigned)EFFECT_READS_PARAMETER;
    if (!(expr->effects & varying))
        return expr;
    const Expr *culprit = innermost_with_effect(expr, varying);
    if (culprit->effects & EFFECT_RANDOM) {
        diag_refuse(analyzer->context, culprit->span, "a random number as %s is not supported",
                    what);
        return sema_error_expr(analyzer, expr->span);
    }
    if (culprit->kind == EXPR_CALL)
        return sema_reject(analyzer, culprit->span, "%s must be constant, but '%s' uses variables",
                           what, culprit->function->name);
    if (culprit->kind == EXPR_VARIABLE)
        return sema_reject(analyzer, culprit->span, "%s must be constant, but '%s' can vary", what,
                           culprit->variable->name);
    return sema_reject(analyzer, culprit->span, "%s must be constant", what);
}

// A trace has one line for its values, so control characters become blanks.
static void add_string_text(Analyzer *analyzer, const char *text) {
    char *quoted = arena_format(analyzer->arena, "\"%s\"", text);
    for (char *at = quoted; *at; at++)
        if (iscntrl((unsigned char)*at))
            *at = ' ';
    VEC_PUSH(analyzer->arena, analyzer->model->string_texts, name_of(analyzer->context, quoted));
}

static Expr *analyze_string(Analyzer *analyzer, const AstNode *node) {
    Expr shape = {.kind = EXPR_STRING, .span = node->span, .name = node->text};
    size_t length = strlen(node->text);
    const Expr *first = map_get_bytes(&analyzer->strings, node->text, length);
    shape.integer = first ? first->integer : length ? (int32_t)analyzer->strings.count + 1 : 0;
    Expr *literal = expr_make(analyzer->model, shape);
    if (!analyzer->model->string_texts.count)
        add_string_text(analyzer, "");
    if (!first && length) {
        map_put_bytes(analyzer->arena, &analyzer->strings, node->text, length, literal);
        add_string_text(analyzer, node->text);
    }
    return literal;
}

static Expr *analyze_integer(Analyzer *analyzer, const AstNode *node) {
    long long value = strtoll(node->text, NULL, 10);
    if (value > INT32_MAX)
        return sema_reject(analyzer, node->span,
                           "this number is larger than the largest integer, %d", INT32_MAX);
    return expr_integer(analyzer->model, (int32_t)value, node->span);
}

static Expr *analyze_real(Analyzer *analyzer, const AstNode *node) {
    double value = strtod(node->text, NULL);
    if (!isfinite(value))
        return sema_reject(analyzer, node->span, "this number is too large for a double");
    Expr shape = {.kind = EXPR_REAL, .span = node->span, .real = value, .name = node->text};
    return sema_build(analyzer, shape, 0, NULL);
}

static Expr *analyze_name(Analyzer *analyzer, const AstNode *node) {
    Expr *atom = analyzer->net ? analyze_net_atom(analyzer, node) : NULL;
    if (atom)
        return atom;
    const Symbol *symbol = symbol_resolve(analyzer, node);
    if (analyzer->query && node_is_word(node, "deadlock") &&
        (!symbol || symbol->kind != SYMBOL_VARIABLE))
        return sema_build(analyzer, (Expr){.kind = EXPR_DEADLOCK, .span = node->span}, 0, NULL);
    if (!symbol)
        sema_report_undeclared(analyzer, node, false);
    else if (symbol->kind == SYMBOL_VARIABLE)
        return expr_variable(analyzer->model, symbol->variable, node->span);
    else if (symbol->kind != SYMBOL_INVALID)
        diag_report(analyzer->context, ERROR_TYPE, node->span, "'%s' is %s, not a value",
                    node->text, symbol_description(symbol));
    return sema_error_expr(analyzer, node->span);
}

static Expr *analyze_index(Analyzer *analyzer, const AstNode *node) {
    Expr *array = analyze_expression(analyzer, node->items[0]);
    Expr *index = analyze_expression(analyzer, node->items[1]);
    if (sema_is_error(array) || sema_is_error(index))
        return sema_error_expr(analyzer, node->span);
    if (array->type->kind != TYPE_ARRAY)
        return sema_reject(analyzer, array->span, "this is %s, not an array",
                           type_description(array->type));
    const Type *wanted = array->type->index;
    if (wanted->kind != TYPE_SCALAR)
        index = sema_require_integer(analyzer, index, "an index");
    else if (!type_is_assignable(wanted, index->type))
        return sema_reject(analyzer, index->span,
                           "this array is indexed only by its own scalar set");
    return sema_build(analyzer, (Expr){.kind = EXPR_INDEX, .span = node->span}, 2,
                      (Expr *[]){array, index});
}

static Expr *analyze_dot(Analyzer *analyzer, const AstNode *node) {
    if (symbol_of_process(analyzer, node->items[0]))
        return analyze_member(analyzer, node, NULL, node->span);
    Expr *owner = analyze_expression(analyzer, node->items[0]);
    const AstNode *name = node->items[1];
    if (sema_is_error(owner))
        return owner;
    if (owner->type->kind != TYPE_STRUCT)
        return sema_reject(analyzer, owner->span, "this is %s, so it has no field '%s'",
                           type_description(owner->type), name->text);
    const NameEntry *field = sema_require_field(analyzer, owner->type, name);
    if (!field)
        return sema_error_expr(analyzer, node->span);
    Expr shape = {.kind = EXPR_FIELD, .span = node->span, .integer = (int32_t)field->index};
    return sema_build(analyzer, shape, 1, &owner);
}

static Expr *reject_path_operator(Analyzer *analyzer, const AstNode *node) {
    Expr *failed = sema_reject(analyzer, node->span, "this can stand only at the start of a query");
    if (analyzer->query && node->kind != NODE_PROBABILITY)
        diag_note(analyzer->context, NOWHERE, "CTL formulas do nest: 'on regions: AG EF p'");
    return failed;
}

static Expr *analyze_in(Analyzer *analyzer, const AstNode *node, Logic logic) {
    switch (node->kind) {
    case NODE_NAME:
        return analyze_name(analyzer, node);
    case NODE_INTEGER:
        return analyze_integer(analyzer, node);
    case NODE_REAL:
        return analyze_real(analyzer, node);
    case NODE_STRING:
        return analyze_string(analyzer, node);
    case NODE_TRUE:
    case NODE_FALSE:
        return expr_bool(analyzer->model, node->kind == NODE_TRUE, node->span);
    case NODE_UNARY:
        return analyze_unary(analyzer, node, logic);
    case NODE_BINARY:
        return analyze_binary(analyzer, node, logic);
    case NODE_ASSIGN:
        return analyze_assignment(analyzer, node);
    case NODE_CONDITIONAL:
        return analyze_conditional(analyzer, node, logic);
    case NODE_QUANTIFIER:
        return analyze_quantifier(analyzer, node, logic);
    case NODE_INDEX:
        return analyze_index(analyzer, node);
    case NODE_DOT:
        return analyze_dot(analyzer, node);
    case NODE_CALL:
        return analyze_call(analyzer, node);
    case NODE_TEMPORAL:
    case NODE_UNTIL:
        return analyze_temporal(analyzer, node, logic);
    case NODE_MITL:
        return analyze_mitl(analyzer, node, logic);
    case NODE_PRIME:
        return sema_reject(analyzer, node->span,
                           "a rate is set only in an invariant, as \"x' == 0\"");
    case NODE_BRACES:
        return sema_reject(analyzer, node->span,
                           "a list in braces initialises only an array or struct");
    default:
        return reject_path_operator(analyzer, node);
    }
}

Expr *analyze_expression(Analyzer *analyzer, const AstNode *node) {
    return analyze_in(analyzer, node, LOGIC_PLAIN);
}

Expr *analyze_condition(Analyzer *analyzer, const AstNode *node, Logic logic) {
    Expr *expr = analyze_in(analyzer, node, logic);
    if (sema_is_error(expr) || type_is_integer(expr->type))
        return expr;
    Expr *failed = sema_reject(analyzer, expr->span, "a condition is needed here, but this is %s",
                               type_description(expr->type));
    if (node->kind == NODE_ASSIGN && node->op == OP_ASSIGN)
        diag_note(analyzer->context, NOWHERE, "to compare, write '=='");
    return failed;
}

Expr *analyze_number(Analyzer *analyzer, const AstNode *node) {
    Expr *expr = analyze_expression(analyzer, node);
    if (sema_is_error(expr) || (type_is_number(expr->type) && !sema_is_constraint(expr)))
        return expr;
    return sema_reject(analyzer, expr->span, "a number is needed here, but this is %s",
                       sema_is_constraint(expr) ? "a clock constraint"
                                                : type_description(expr->type));
}

Expr *analyze_effect(Analyzer *analyzer, const AstNode *node) {
    Expr *expr = analyze_expression(analyzer, node);
    if (node->kind == NODE_BINARY && node->op == OP_EQ && !sema_is_error(expr)) {
        diag_report(analyzer->context, WARNING_UNUSED_COMPARISON, node->span,
                    "this comparison has no effect");
        diag_note(analyzer->context, NOWHERE, "to assign, write '='");
    }
    return expr;
}

ExprList analyze_effects(Analyzer *analyzer, const AstNode *list) {
    ExprList effects = {0};
    for (size_t i = 0; list && i < list->count; i++) {
        Expr *expr = analyze_effect(analyzer, list->items[i]);
        // Left in, it would count as reading its clocks.
        if (!sema_is_constraint(expr) || expr_writes(expr))
            VEC_PUSH(analyzer->arena, effects, expr);
    }
    return effects;
}

Expr *analyze_conjuncts(Analyzer *analyzer, const AstNode *clause, Logic logic, const char *what) {
    ExprList conjuncts = {0};
    Expr *failed = NULL;
    for (size_t i = 0; clause && i < clause->count; i++) {
        Expr *one =
            sema_require_pure(analyzer, analyze_condition(analyzer, clause->items[i], logic), what);
        if (clause->count == 1)
            return one;
        failed = sema_is_error(one) ? one : failed;
        VEC_PUSH(analyzer->arena, conjuncts, one);
    }
    return failed || conjuncts.count == 0 ? failed : expr_all(analyzer->model, &conjuncts);
}

bool analyze_constant(Analyzer *analyzer, const AstNode *node, const char *what, int32_t *value) {
    Expr *expr = sema_require_integer(analyzer, analyze_expression(analyzer, node), what);
    expr = sema_require_fixed(analyzer, expr, what);
    if (!sema_is_error(expr) && !expr_is_constant(expr))
        expr = sema_reject(analyzer, expr->span, "%s must be constant", what);
    return !sema_is_error(expr) && eval_constant(analyzer->model, expr, value);
}

Interval analyze_interval(Analyzer *analyzer, const AstNode *node) {
    Interval interval = {.given = node != NULL, .to = node ? INTERVAL_OPEN : 0};
    for (size_t i = 0; node && i < 2; i++) {
        const AstNode *end = node->items[i];
        int32_t *value = i == 0 ? &interval.from : &interval.to;
        if (i == 1 && node_is_word(end, "inf"))
            break;
        if (analyze_constant(analyzer, end, "the end of an interval", value) && *value < 0)
            diag_error(analyzer->context, end->span, "the end of an interval cannot be negative");
    }
    return interval;
}
