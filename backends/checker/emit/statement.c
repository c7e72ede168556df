// The statements of functions.
#include "backends/checker/emit/internal.h"

static void execute_all(Emitter *emitter, const ExprList *list) {
    FOR_EACH (const Expr *, expr, *list)
        emit_execute(emitter, expr);
}

static void declare_local(Emitter *emitter, const Variable *variable) {
    if (variable->value)
        return;
    Storage storage = emit_new_storage(emitter, emitter->owner, variable->type, variable->span);
    storage.ignored = ignored_variable(emitter->generator->ignored, variable);
    const Expr *value = variable->initializer;
    emit_store(
        emitter, storage, variable->type, value,
        (FaultOrigin){FAULT_RANGE, value ? value->span : variable->span, NULL, variable->name});
    emit_bind(emitter, variable, (LocalBinding){.storage = storage});
}

// A chain of `else if` stays flat, by jumps to its end, however long it is.
static void emit_if(Emitter *emitter, const Stmt *statement) {
    const char *end = NULL;
    for (;; statement = statement->otherwise) {
        bool goes_on = statement->otherwise && statement->otherwise->kind == STMT_IF;
        emit_open(emitter, "if (%s)", emit_bool(emitter, statement->expr).text);
        emit_statement(emitter, statement->body);
        if (goes_on) {
            end = end ? end : emit_new_name(emitter);
            emit_line(emitter, "goto %s;", end);
        }
        emit_close(emitter);
        if (!goes_on)
            break;
    }
    if (statement->otherwise) {
        emit_open(emitter, "else");
        emit_statement(emitter, statement->otherwise);
        emit_close(emitter);
    }
    if (end)
        emit_line(emitter, "%s:;", end);
}

static void leave_unless(Emitter *emitter, const Expr *condition) {
    emit_line(emitter, "if (!%s) break;", emit_bool(emitter, condition).text);
}

static void emit_while(Emitter *emitter, const Stmt *loop) {
    execute_all(emitter, &loop->setup);
    emit_open(emitter, "for (;;)");
    if (loop->kind != STMT_DO)
        leave_unless(emitter, loop->expr);
    emit_count_step(emitter, loop->span);
    emitter->checks++; // it may never end, which is a fault
    emit_statement(emitter, loop->body);
    execute_all(emitter, &loop->step);
    if (loop->kind == STMT_DO)
        leave_unless(emitter, loop->expr);
    emit_close(emitter);
}

static void emit_return(Emitter *emitter, const Expr *value) {
    const Function *function = emitter->function;
    const Type *type = function->result;
    bool ignored = ignored_result(emitter->generator->ignored, function);
    const char *text = "0";
    FaultOrigin origin = {FAULT_RANGE, value ? value->span : function->span, NULL, function->name};
    if (value && type->kind == TYPE_VOID) {
        emit_execute(emitter, value);
    } else if (value && type_is_aggregate(type)) {
        Storage result = {.base = "result",
                          .offset = operand_literal(emitter, 0),
                          .owner = emitter->owner,
                          .ignored = ignored};
        emit_store(emitter, result, type, value, origin);
    } else if (value && ignored) {
        emit_effects(emitter, value);
    } else if (value) {
        text = emit_converted(emitter, emitter->owner, type, value, origin).text;
    }
    emit_line(emitter, "return %s;", text);
}

void emit_statement(Emitter *emitter, const Stmt *statement) {
    if (!statement)
        return;
    if (ignored_statement(emitter->generator->ignored, statement)) {
        emit_effects(emitter, statement->expr);
        return;
    }
    RangeLoop loop;
    switch (statement->kind) {
    case STMT_BLOCK:
        emit_statements(emitter, &statement->statements);
        break;
    case STMT_VARIABLE:
        declare_local(emitter, statement->variable);
        break;
    case STMT_EXPR:
        emit_execute(emitter, statement->expr);
        break;
    case STMT_IF:
        emit_if(emitter, statement);
        break;
    case STMT_WHILE:
    case STMT_DO:
    case STMT_FOR:
        emit_while(emitter, statement);
        break;
    case STMT_FOR_RANGE:
        loop = emit_loop_begin(emitter, statement->variable, statement->span);
        emit_statement(emitter, statement->body);
        emit_loop_end(emitter, loop);
        break;
    case STMT_RETURN:
        emit_return(emitter, statement->expr);
        break;
    case STMT_ASSERT:
        emit_fault(emitter, emit_not(emitter, emit_bool(emitter, statement->expr)).text,
                   (FaultOrigin){FAULT_ASSERT, statement->span, statement->expr, NULL});
        break;
    case STMT_TYPEDEF:
        break;
    }
}
