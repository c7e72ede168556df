// Calls of functions.
#include "frontend/sema/analyzer.h"

static Expr *call_builtin(Analyzer *analyzer, const AstNode *node, Builtin builtin) {
    const BuiltinInfo *info = builtin_info(builtin);
    const AstNode *list = node->items[1];
    if (list->count != info->arity)
        return sema_reject(analyzer, node->span, "'%s' takes %u argument%s, but is given %zu",
                           info->name, info->arity, info->arity == 1 ? "" : "s", list->count);
    ExprList arguments = {0};
    FOR_EACH (const AstNode *, item, *list) {
        Expr *argument = analyze_number(analyzer, item);
        if (builtin == BUILTIN_abs && !sema_is_error(argument) && !type_is_integer(argument->type))
            builtin = BUILTIN_fabs;
        if (builtin == BUILTIN_ldexp && item_index == 1)
            argument = sema_require_integer(analyzer, argument, "the exponent of 'ldexp'");
        VEC_PUSH(analyzer->arena, arguments, argument);
    }
    return sema_build(analyzer,
                      (Expr){.kind = EXPR_BUILTIN, .span = node->span, .builtin = builtin},
                      arguments.count, arguments.items);
}

static Expr *call_function(Analyzer *analyzer, const AstNode *node, Function *function) {
    if (function == analyzer->function)
        return sema_reject(analyzer, node->span,
                           "'%s' calls itself, and functions cannot be recursive", function->name);
    FOR_EACH (const Variable *, parameter, function->parameters)
        if (parameter->is_reference && !parameter->is_const &&
            parameter_index < node->items[1]->count &&
            choice_in_lvalue(node->items[1]->items[parameter_index]))
            return analyze_call_with_choice(analyzer, node, parameter_index);
    ExprList arguments = {0};
    if (!analyze_arguments(analyzer, node->items[0], &function->parameters, node->items[1],
                           &arguments))
        return sema_error_expr(analyzer, node->span);
    return sema_build(analyzer, (Expr){.kind = EXPR_CALL, .span = node->span, .function = function},
                      arguments.count, arguments.items);
}

static Expr *call_undeclared(Analyzer *analyzer, const AstNode *node) {
    const AstNode *callee = node->items[0];
    if (node_is_word(callee, "exit") || node_is_word(callee, "numOf"))
        diag_refuse(analyzer->context, callee->span, "dynamic processes ('%s') are not supported",
                    callee->text);
    else if (node_is_word(callee, "saveStrategy") || node_is_word(callee, "loadStrategy"))
        diag_refuse(analyzer->context, callee->span, "strategy files ('%s') are not supported",
                    callee->text);
    else if (node_is_word(callee, "Pr"))
        diag_error(analyzer->context, callee->span, "'Pr' can stand only at the start of a query");
    else
        sema_report_undeclared(analyzer, callee, false);
    return sema_error_expr(analyzer, node->span);
}

Expr *analyze_call(Analyzer *analyzer, const AstNode *node) {
    const AstNode *callee = node->items[0];
    if (callee->kind == NODE_DOT && symbol_of_process(analyzer, callee->items[0]))
        return analyze_member(analyzer, callee, node->items[1], node->span);
    if (callee->kind != NODE_NAME) {
        Expr *value = analyze_expression(analyzer, callee);
        return sema_is_error(value) ? value
                                    : sema_reject(analyzer, callee->span, "this is not a function");
    }
    if (analyzer->net && node_is_word(callee, "age"))
        return analyze_age(analyzer, node);
    const Symbol *symbol = symbol_resolve(analyzer, callee);
    if (symbol && symbol->kind == SYMBOL_FUNCTION)
        return call_function(analyzer, node, symbol->function);
    if (analyzer->query && analyzer->query->kind == QUERY_CTL && !analyzer->query->net &&
        node_is_word(callee, "maximal"))
        return analyze_maximal(analyzer, node);
    if (!symbol && node_is_word(callee, "has") && analyzer->template && analyzer->template->node &&
        analyzer->template->node->kind == NODE_AUTOMATON && analyzer->notation == NOTATION_DTA)
        return analyze_own_has(analyzer, node);
    if (!symbol)
        return call_undeclared(analyzer, node);
    if (symbol->kind == SYMBOL_BUILTIN)
        return call_builtin(analyzer, node, symbol->builtin);
    if (symbol->kind == SYMBOL_INVALID)
        return sema_error_expr(analyzer, node->span);
    return sema_reject(analyzer, callee->span, "'%s' is %s, not a function", callee->text,
                       symbol_description(symbol));
}
