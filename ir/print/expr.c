// Expressions, with the parentheses that their structure needs.
#include "ir/print/print.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    PRECEDENCE_PRIMARY = PRECEDENCE_POSTFIX + 1,
    // A chain of && or || reads back as deep as it is long, so a long one keeps its grouping.
    LONGEST_FLAT_CHAIN = 64,
    LONGEST_ONE_LINE_TABLE = 16, // cells
};

static bool lacks_xor(const Printer *printer, const Expr *expr) {
    return expr->op == OP_XOR && printer->in_query && printer->dialect == DIALECT_UPPAAL;
}

static int precedence_of(const Printer *printer, const Expr *expr) {
    switch (expr->kind) {
    case EXPR_INTEGER:
        return expr->integer < 0 ? op_precedence(OP_NEGATE) : PRECEDENCE_PRIMARY;
    case EXPR_REAL:
        return expr->real < 0 ? op_precedence(OP_NEGATE) : PRECEDENCE_PRIMARY;
    case EXPR_BINARY:
        return op_precedence(lacks_xor(printer, expr) ? OP_NE : expr->op);
    case EXPR_UNARY:
    case EXPR_QUANTIFIER:
    case EXPR_TEMPORAL:
        return op_precedence(expr->op);
    case EXPR_ASSIGN:
        return op_precedence(OP_ASSIGN);
    case EXPR_CONDITIONAL:
        return PRECEDENCE_CONDITIONAL;
    case EXPR_RATE:
        return op_precedence(OP_EQ);
    default:
        return PRECEDENCE_PRIMARY;
    }
}

void print_operand(Printer *printer, const Expr *expr, int precedence) {
    bool enclosed = expr && precedence_of(printer, expr) < precedence;
    print_text(printer, enclosed ? "(" : "");
    print_expr(printer, expr);
    print_text(printer, enclosed ? ")" : "");
}

void print_real(Printer *printer, double value) {
    char text[40];
    for (int digits = 15; digits <= 17; digits++) {
        snprintf(text, sizeof text, "%.*g", digits, value);
        if (strtod(text, NULL) == value)
            break;
    }
    print_text(printer, text);
    if (!strpbrk(text, ".en"))
        print_text(printer, ".0");
}

// UPPAAL wants a digit on both sides of the point.
static bool is_portable_real(const char *spelling) {
    const char *point = strchr(spelling, '.');
    return isdigit((unsigned char)spelling[0]) && (!point || isdigit((unsigned char)point[1]));
}

static void print_arguments(Printer *printer, const Expr *expr, size_t first) {
    print_text(printer, "(");
    for (size_t position = first; position < expr->count; position++) {
        print_text(printer, position > first ? ", " : "");
        print_expr(printer, expr->operands[position]);
    }
    print_text(printer, ")");
}

static void print_unary(Printer *printer, const Expr *expr) {
    const Expr *operand = expr->operands[0];
    int precedence = op_precedence(expr->op);
    if (precedence == PRECEDENCE_POSTFIX) {
        print_operand(printer, operand, precedence);
        print_text(printer, op_spelling(expr->op));
        return;
    }
    print_text(printer, op_spelling(expr->op));
    // Two signs in a row would be read as one token.
    print_operand(printer, operand, expr->op == OP_NOT ? precedence : precedence + 1);
}

// How many operands a chain of one operator has, counted no further than `limit`.
static int chain_length(const Expr *expr, Op op, int limit) {
    if (expr->kind != EXPR_BINARY || expr->op != op || limit <= 0)
        return 1;
    int left = chain_length(expr->operands[0], op, limit - 1);
    return left + chain_length(expr->operands[1], op, limit - left);
}

static void print_negation(Printer *printer, const Expr *expr) {
    print_text(printer, "!");
    print_operand(printer, expr, op_precedence(OP_NOT));
}

// A clock constraint cannot be an operand of a comparison, only of a logical connective.
static void print_without_xor(Printer *printer, const Expr *expr) {
    if (!expr_reads_clock(expr)) {
        print_negation(printer, expr->operands[0]);
        print_text(printer, " != ");
        print_negation(printer, expr->operands[1]);
        return;
    }
    for (int side = 0; side < 2; side++) {
        print_text(printer, side ? " || " : "(");
        print_operand(printer, expr->operands[side], op_precedence(OP_NOT));
        print_text(printer, " && ");
        print_negation(printer, expr->operands[1 - side]);
    }
    print_text(printer, ")");
}

static void print_binary(Printer *printer, const Expr *expr) {
    const Expr *left = expr->operands[0];
    const Expr *right = expr->operands[1];
    if (lacks_xor(printer, expr)) {
        print_without_xor(printer, expr);
        return;
    }
    int level = op_precedence(expr->op);
    // Few readers know how `imply` groups with ||, and UPPAAL's versions disagree.
    bool surprising = level == op_precedence(OP_OR) && (expr->op != OP_OR || left->op != OP_OR);
    bool continues = (expr->op == OP_AND || expr->op == OP_OR) && right->kind == EXPR_BINARY &&
                     right->op == expr->op &&
                     chain_length(right, expr->op, LONGEST_FLAT_CHAIN) <= LONGEST_FLAT_CHAIN;
    print_operand(printer, left, surprising ? level + 1 : level);
    buffer_printf(printer->out, " %s ", op_spelling(expr->op));
    print_operand(printer, right, continues ? level : level + 1);
}

static void print_assignment(Printer *printer, const Expr *expr) {
    print_operand(printer, expr->operands[0], PRECEDENCE_CONDITIONAL + 1);
    buffer_printf(printer->out, " %s= ", expr->op == OP_ASSIGN ? "" : op_spelling(expr->op));
    print_expr(printer, expr->operands[1]);
}

static void print_conditional(Printer *printer, const Expr *expr) {
    for (size_t arm = 1; arm <= 2 && expr->type->kind == TYPE_VOID; arm++)
        if (expr->operands[arm]->kind == EXPR_CALL)
            names_note_needed(printer->names, expr->operands[arm]->function);
    print_operand(printer, expr->operands[0], PRECEDENCE_CONDITIONAL + 1);
    print_text(printer, " ? ");
    print_operand(printer, expr->operands[1], PRECEDENCE_CONDITIONAL + 1);
    print_text(printer, " : ");
    print_operand(printer, expr->operands[2], PRECEDENCE_CONDITIONAL);
}

static void print_quantifier(Printer *printer, const Expr *expr) {
    Variable *variable = expr->variable;
    names_enter_scope(printer->names);
    buffer_printf(printer->out, "%s (", op_spelling(expr->op));
    print_selects(printer, &(VariableList){.items = &variable, .count = 1});
    print_text(printer, ") ");
    print_expr(printer, expr->operands[0]);
    names_leave_scope(printer->names);
}

static void print_initializer_list(Printer *printer, const Expr *list) {
    bool in_rows = printer->dialect != DIALECT_PLAIN && list->count > 1 &&
                   list->operands[0]->kind == EXPR_LIST &&
                   list->count * list->operands[0]->count > LONGEST_ONE_LINE_TABLE;
    print_text(printer, "{");
    printer->indent++;
    for (size_t position = 0; position < list->count; position++) {
        print_text(printer, position == 0 ? "" : in_rows ? "," : ", ");
        if (in_rows) {
            print_text(printer, "\n");
            print_indent(printer);
        }
        print_expr(printer, list->operands[position]);
    }
    printer->indent--;
    if (in_rows) {
        print_text(printer, "\n");
        print_indent(printer);
    }
    print_text(printer, "}");
}

static void print_process(Printer *printer, const Expr *expr) {
    const SystemEntry *entry = expr->entry;
    const void *entity = entry->instance ? (const void *)entry->instance : entry->automaton;
    print_text(printer, names_use(printer->names, entity, entry->name));
    if (expr->count > 0)
        print_arguments(printer, expr, 0);
}

static void print_member(Printer *printer, const Expr *expr, const void *entity, Name name) {
    print_operand(printer, expr->operands[0], PRECEDENCE_POSTFIX);
    buffer_printf(printer->out, ".%s", entity ? names_member(printer->names, entity, name) : name);
}

static void print_named(Printer *printer, const Expr *expr) {
    bool is_since = expr->type->kind == TYPE_CLOCK && expr->operands[0]->entry->automaton->modes;
    print_member(printer, expr, NULL, is_since ? "since" : expr->name);
    if (is_since)
        buffer_printf(printer->out, "(%s)", expr->name);
}

void print_interval(Printer *printer, Interval interval) {
    if (!interval.given)
        return;
    if (interval.to == INTERVAL_OPEN)
        buffer_printf(printer->out, "[%d,inf]", interval.from);
    else
        buffer_printf(printer->out, "[%d,%d]", interval.from, interval.to);
}

static void print_mitl(Printer *printer, const Expr *expr) {
    print_text(printer, "(");
    if (expr->count == 2) {
        print_operand(printer, expr->operands[0], PRECEDENCE_CONDITIONAL);
        print_text(printer, " ");
    }
    print_text(printer, op_spelling(expr->op));
    print_interval(printer, expr->interval);
    print_text(printer, " ");
    print_expr(printer, expr->operands[expr->count - 1]);
    print_text(printer, ")");
}

static void print_temporal(Printer *printer, const Expr *expr) {
    if (op_is_mitl(expr->op)) {
        print_mitl(printer, expr);
        return;
    }
    print_text(printer, op_spelling(expr->op));
    if (expr->count == 2) {
        print_text(printer, "(");
        print_operand(printer, expr->operands[0], PRECEDENCE_CONDITIONAL);
        print_text(printer, " U");
    }
    print_interval(printer, expr->interval);
    print_text(printer, " ");
    print_expr(printer, expr->operands[expr->count - 1]);
    print_text(printer, expr->count == 2 ? ")" : "");
}

static void print_query_atom(Printer *printer, const Expr *expr) {
    switch (expr->kind) {
    case EXPR_PROCESS:
        print_process(printer, expr);
        break;
    case EXPR_AT:
        names_note_needed(printer->names, expr->location);
        print_member(printer, expr, expr->location, expr->location->name);
        break;
    case EXPR_MEMBER:
        print_member(printer, expr, expr->variable, expr->variable->name);
        break;
    case EXPR_MEMBER_CALL:
        print_member(printer, expr, expr->function, expr->function->name);
        print_arguments(printer, expr, 1);
        break;
    case EXPR_CONFIGURATION:
        print_member(printer, expr, NULL, "cfg");
        break;
    case EXPR_HAS_EDGE:
        if (expr->count > 0)
            print_member(printer, expr, NULL, "has");
        else
            print_text(printer, "has");
        buffer_printf(printer->out, "(%s)", expr->name);
        break;
    case EXPR_RUNNING:
        print_member(printer, expr, NULL, "running");
        buffer_printf(printer->out, "(%s)", expr->action->name);
        break;
    case EXPR_NAMED:
        print_named(printer, expr);
        break;
    case EXPR_MAXIMAL:
        print_text(printer, "maximal(");
        if (expr->count > 0)
            print_member(printer, expr, NULL, expr->action->name);
        print_text(printer, ")");
        break;
    case EXPR_NET_ATOM:
        buffer_printf(printer->out, expr->type->kind == TYPE_BOOL ? "%s" : "age(%s)", expr->name);
        break;
    default:
        print_text(printer, "deadlock");
        break;
    }
}

static void print_literal(Printer *printer, const Expr *expr) {
    if (expr->kind == EXPR_STRING)
        buffer_printf(printer->out, "\"%s\"", expr->name);
    else if (expr->kind == EXPR_REAL && expr->name && is_portable_real(expr->name))
        print_text(printer, expr->name);
    else if (expr->kind == EXPR_REAL)
        print_real(printer, expr->real);
    else if (expr->type->kind == TYPE_BOOL)
        print_text(printer, expr->integer ? "true" : "false");
    else
        buffer_printf(printer->out, "%d", expr->integer);
}

static void print_field(Printer *printer, const Expr *expr) {
    const Expr *record = expr->operands[0];
    print_operand(printer, record, PRECEDENCE_POSTFIX);
    print_text(printer, ".");
    print_text(printer,
               names_label(printer->names, record->type->fields.items[expr->integer].name));
}

void print_expr(Printer *printer, const Expr *expr) {
    if (!expr) {
        print_text(printer, "true");
        return;
    }
    switch (expr->kind) {
    case EXPR_INTEGER:
    case EXPR_REAL:
    case EXPR_STRING:
        print_literal(printer, expr);
        break;
    case EXPR_VARIABLE:
        print_text(printer, names_use(printer->names, expr->variable, expr->variable->name));
        break;
    case EXPR_INDEX:
        print_operand(printer, expr->operands[0], PRECEDENCE_POSTFIX);
        print_text(printer, "[");
        print_expr(printer, expr->operands[1]);
        print_text(printer, "]");
        break;
    case EXPR_FIELD:
        print_field(printer, expr);
        break;
    case EXPR_UNARY:
        print_unary(printer, expr);
        break;
    case EXPR_BINARY:
        print_binary(printer, expr);
        break;
    case EXPR_ASSIGN:
        print_assignment(printer, expr);
        break;
    case EXPR_CONDITIONAL:
        print_conditional(printer, expr);
        break;
    case EXPR_CALL:
        print_text(printer, names_use(printer->names, expr->function, expr->function->name));
        print_arguments(printer, expr, 0);
        break;
    case EXPR_BUILTIN: {
        const BuiltinInfo *info = builtin_info(expr->builtin);
        print_text(printer,
                   names_use(printer->names, info, name_of(printer->model->context, info->name)));
        print_arguments(printer, expr, 0);
        break;
    }
    case EXPR_QUANTIFIER:
        print_quantifier(printer, expr);
        break;
    case EXPR_LIST:
        print_initializer_list(printer, expr);
        break;
    case EXPR_RATE:
        print_operand(printer, expr->operands[0], PRECEDENCE_POSTFIX);
        print_text(printer, "' == ");
        print_operand(printer, expr->operands[1], op_precedence(OP_EQ) + 1);
        break;
    case EXPR_TEMPORAL:
        print_temporal(printer, expr);
        break;
    default:
        print_query_atom(printer, expr);
        break;
    }
}

void print_expr_list(Printer *printer, const ExprList *list) {
    FOR_EACH (const Expr *, item, *list) {
        print_text(printer, item_index > 0 ? ", " : "");
        print_expr(printer, item);
    }
}

const char *expr_text(Model *model, const Expr *expr) {
    Buffer text = {0};
    print_expr(&(Printer){.model = model, .out = &text}, expr);
    return buffer_finish(&text, model->arena);
}

const char *expr_list_text(Model *model, const ExprList *list) {
    Buffer text = {0};
    print_expr_list(&(Printer){.model = model, .out = &text}, list);
    return buffer_finish(&text, model->arena);
}
