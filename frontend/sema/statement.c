// The statements of a function.
#include "frontend/sema/analyzer.h"

#include <assert.h>

static Stmt *analyze_statement(Analyzer *analyzer, const AstNode *node);

static Stmt *new_statement(Analyzer *analyzer, StmtKind kind, Span span, Comments comments) {
    Stmt *statement = ARENA_NEW(analyzer->arena, Stmt);
    *statement = (Stmt){.kind = kind, .span = span, .comments = comments};
    return statement;
}

static void add_declarations(Analyzer *analyzer, const AstNode *node, StmtList *statements) {
    DeclList declarations = {0};
    analyze_declaration(analyzer, node, SCOPE_LOCAL, &declarations);
    FOR_EACH (const Decl *, declaration, declarations) {
        StmtKind kind = declaration->variable    ? STMT_VARIABLE
                        : declaration->type_name ? STMT_TYPEDEF
                                                 : STMT_BLOCK;
        Stmt *statement = new_statement(analyzer, kind, declaration->span, declaration->comments);
        statement->variable = declaration->variable;
        statement->type_name = declaration->type_name;
        VEC_PUSH(analyzer->arena, *statements, statement);
    }
}

static void fill_block(Analyzer *analyzer, const AstNode *node, Stmt *block) {
    if (node->flags & FLAG_DAMAGED)
        analyzer->failures++;
    FOR_EACH (const AstNode *, item, *node) {
        if (sema_is_declaration(item)) {
            add_declarations(analyzer, item, &block->statements);
        } else {
            Stmt *statement = analyze_statement(analyzer, item);
            VEC_PUSH(analyzer->arena, block->statements, statement);
        }
    }
}

static Expr *optional_condition(Analyzer *analyzer, const AstNode *node) {
    return node ? analyze_condition(analyzer, node, LOGIC_PLAIN) : NULL;
}

static Expr *analyze_result(Analyzer *analyzer, const AstNode *node) {
    const Function *function = analyzer->function;
    TypeKind kind = function->result->kind;
    Expr *value = node->items[0] ? analyze_expression(analyzer, node->items[0]) : NULL;
    if (kind == TYPE_ERROR)
        return value;
    if (value && kind == TYPE_VOID)
        diag_report(analyzer->context, ERROR_TYPE, value->span,
                    "'%s' is void, and cannot return a value", function->name);
    else if (value)
        sema_check_assignable(analyzer, function->result, value, "the function's result");
    else if (kind != TYPE_VOID)
        diag_report(analyzer->context, ERROR_TYPE, node->span, "'%s' must return %s",
                    function->name, type_description(function->result));
    return value;
}

// The condition of `assert(condition);`, unless the model has given that name a meaning.
static const AstNode *asserted(const Analyzer *analyzer, const AstNode *node) {
    bool is_assertion = node->kind == NODE_CALL && node_is_word(node->items[0], "assert") &&
                        node->items[1]->count == 1 && !symbol_find(analyzer, node->items[0]->text);
    return is_assertion ? node->items[1]->items[0] : NULL;
}

static void analyze_simple(Analyzer *analyzer, const AstNode *node, Stmt *statement) {
    const AstNode *first = node->items[0];
    const AstNode *assertion = node->kind == NODE_ASSERT ? first : asserted(analyzer, first);
    statement->kind = assertion ? STMT_ASSERT : STMT_EXPR;
    statement->expr =
        assertion
            ? sema_require_pure(analyzer, optional_condition(analyzer, assertion), "an assertion")
            : analyze_effect(analyzer, first);
}

static Stmt *analyze_statement(Analyzer *analyzer, const AstNode *node) {
    Stmt *statement = new_statement(analyzer, STMT_BLOCK, node->span, node_comments(node));
    AstNode *const *parts = node->items;
    scope_open(analyzer);
    switch (node->kind) {
    case NODE_BLOCK:
        fill_block(analyzer, node, statement);
        break;
    case NODE_IF:
        statement->kind = STMT_IF;
        statement->expr = optional_condition(analyzer, parts[0]);
        statement->body = analyze_statement(analyzer, parts[1]);
        statement->otherwise = parts[2] ? analyze_statement(analyzer, parts[2]) : NULL;
        break;
    case NODE_WHILE:
    case NODE_DO:
        statement->kind = node->kind == NODE_DO ? STMT_DO : STMT_WHILE;
        statement->expr = optional_condition(analyzer, parts[0]);
        statement->body = analyze_statement(analyzer, parts[1]);
        break;
    case NODE_FOR:
        statement->kind = STMT_FOR;
        statement->setup = analyze_effects(analyzer, parts[0]);
        statement->expr = optional_condition(analyzer, parts[1]);
        statement->step = analyze_effects(analyzer, parts[2]);
        statement->body = analyze_statement(analyzer, parts[3]);
        break;
    case NODE_FOR_RANGE:
        statement->kind = STMT_FOR_RANGE;
        statement->variable = analyze_binding(analyzer, parts[0]);
        statement->body = analyze_statement(analyzer, parts[1]);
        if (statement->variable && type_is_empty(statement->variable->type))
            *statement = (Stmt){.kind = STMT_BLOCK, .span = statement->span};
        break;
    case NODE_RETURN:
        statement->kind = STMT_RETURN;
        statement->expr = analyze_result(analyzer, node);
        break;
    default:
        analyze_simple(analyzer, node, statement);
    }
    scope_close(analyzer);
    return statement;
}

static bool has_return(const Stmt *statement) {
    if (!statement)
        return false;
    FOR_EACH (const Stmt *, inner, statement->statements)
        if (has_return(inner))
            return true;
    return statement->kind == STMT_RETURN || has_return(statement->body) ||
           has_return(statement->otherwise);
}

Stmt *analyze_body(Analyzer *analyzer, const AstNode *block) {
    assert(analyzer->function && block->kind == NODE_BLOCK);
    const Function *function = analyzer->function;
    size_t before = sema_error_count(analyzer);
    Stmt *body = new_statement(analyzer, STMT_BLOCK, block->span, (Comments){0});
    fill_block(analyzer, block, body);
    TypeKind kind = function->result->kind;
    if (kind != TYPE_VOID && kind != TYPE_ERROR && sema_error_count(analyzer) == before &&
        !has_return(body))
        diag_report(analyzer->context, WARNING_MISSING_RETURN, function->span,
                    "'%s' never returns its value", function->name);
    return body;
}
