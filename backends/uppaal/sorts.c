#include "backends/uppaal/sorts.h"

// The sorts of the first operands, which is as many as any operator has.
typedef struct OperandSorts {
    UppaalSort of[3];
} OperandSorts;

static const char CONSTRAINT_AS_VALUE[] = "clock constraint as a value";

static UppaalSort sort_of_type(const Type *type) {
    switch (type->kind) {
    case TYPE_INT:
        return SORT_INT;
    case TYPE_BOOL:
        return SORT_BOOL;
    case TYPE_DOUBLE:
        return SORT_DOUBLE;
    case TYPE_CLOCK:
        return SORT_CLOCK;
    default:
        return SORT_OTHER;
    }
}

static bool is_constraint(UppaalSort sort) {
    return sort >= SORT_INVARIANT && sort <= SORT_RATES;
}

static UppaalSort later_of(UppaalSort first, UppaalSort second) {
    return first > second ? first : second;
}

// UPPAAL compares the ranges and sizes of two types as they are written, not by their values.
static bool is_spelled_alike(const Type *first, const Type *second) {
    if (first->kind != second->kind)
        return false;
    if (first->kind == TYPE_ARRAY)
        return expr_equal(first->size, second->size) &&
               (first->size || is_spelled_alike(first->index, second->index)) &&
               is_spelled_alike(first->element, second->element);
    for (size_t i = 0; i < first->fields.count && i < second->fields.count; i++)
        if (!is_spelled_alike(first->fields.items[i].type, second->fields.items[i].type))
            return false;
    return first->kind != TYPE_INT || first == &type_int32 || second == &type_int32 ||
           (expr_equal(first->low, second->low) && expr_equal(first->high, second->high));
}

static const char *spelling_obstacle(const Type *first, const Type *second) {
    return is_spelled_alike(first, second)
               ? NULL
               : "mix of types whose ranges or sizes are written differently";
}

static const char *storing_obstacle(const Type *type, const Expr *value, UppaalSort sort) {
    if (is_constraint(sort))
        return CONSTRAINT_AS_VALUE;
    if (sort == SORT_DIFFERENCE)
        return "difference of clocks as a value";
    return type_is_aggregate(type) && value->kind != EXPR_LIST
               ? spelling_obstacle(type, value->type)
               : NULL;
}

const char *uppaal_storing_obstacle(const Type *type, const Expr *value) {
    return storing_obstacle(type, value, uppaal_typing(value).sort);
}

static UppaalSort sort_of_arithmetic(Op op, UppaalSort left, UppaalSort right) {
    if (sort_is_integral(left) && sort_is_integral(right))
        return SORT_INT;
    if (op != OP_ADD && op != OP_SUB)
        return SORT_DOUBLE;
    if (op == OP_SUB && left == SORT_CLOCK && right == SORT_CLOCK)
        return SORT_DIFFERENCE;
    if (left >= SORT_CLOCK && right == SORT_INT)
        return left;
    return left == SORT_INT && (right == SORT_DIFFERENCE || (op == OP_ADD && right == SORT_CLOCK))
               ? right
               : SORT_DOUBLE;
}

static UppaalSort sort_of_comparison(Op op, UppaalSort left, UppaalSort right) {
    bool times_first = left == SORT_CLOCK || (left == SORT_DIFFERENCE && right != SORT_CLOCK);
    UppaalSort time = times_first ? left : right, bound = times_first ? right : left;
    if (time != SORT_CLOCK && time != SORT_DIFFERENCE)
        return SORT_BOOL;
    bool is_whole = bound == SORT_INT || bound == SORT_CLOCK;
    if (op == OP_EQ)
        return SORT_GUARD;
    if (op == OP_NE)
        return bound == SORT_INT ? SORT_CONSTRAINT : SORT_BOOL;
    if (is_whole || (bound == SORT_DOUBLE && (op == OP_LT || op == OP_LE)))
        return SORT_INVARIANT;
    return time == SORT_CLOCK ? SORT_GUARD : SORT_BOOL;
}

// Returns SORT_OTHER for a combination that has no type.
static UppaalSort sort_of_connective(Op op, UppaalSort left, UppaalSort right) {
    if (op == OP_IMPLY && !sort_is_integral(left))
        left = left <= SORT_CONSTRAINT ? SORT_CONSTRAINT : SORT_OTHER;
    UppaalSort later = later_of(later_of(left, right), SORT_BOOL);
    bool keeps_sort = op == OP_AND || sort_is_integral(left) || sort_is_integral(right);
    if (later == SORT_RATES)
        return keeps_sort && sort_is_invariant(left) && sort_is_invariant(right) ? later
                                                                                 : SORT_OTHER;
    return later > SORT_RATES ? SORT_OTHER : keeps_sort ? later : SORT_CONSTRAINT;
}

static const char *type_connective(const Expr *expr, OperandSorts operands, UppaalSort *sort) {
    UppaalSort first = operands.of[0];
    if (expr->op == OP_NOT || expr->op == OP_EXISTS)
        *sort = sort_is_integral(first)    ? SORT_BOOL
                : first <= SORT_CONSTRAINT ? SORT_CONSTRAINT
                                           : SORT_OTHER;
    else if (expr->op == OP_FORALL)
        *sort = sort_of_connective(OP_AND, first, first);
    else
        *sort = sort_of_connective(expr->op, first, operands.of[1]);
    return *sort == SORT_OTHER ? "such operand of a logical operator" : NULL;
}

static const char *type_choice(const Expr *expr, OperandSorts operands, UppaalSort *sort) {
    UppaalSort then = operands.of[1], otherwise = operands.of[2];
    if (operands.of[0] > SORT_GUARD)
        return "such clock constraint before '?'";
    for (size_t arm = 1; arm <= 2; arm++) {
        const char *what =
            storing_obstacle(expr->operands[1]->type, expr->operands[arm], operands.of[arm]);
        if (what)
            return what;
    }
    *sort = then == otherwise || (sort_is_integral(then) && sort_is_integral(otherwise))
                ? then
                : SORT_DOUBLE;
    return NULL;
}

static const char *type_assignment(const Expr *expr, OperandSorts operands) {
    if (expr->op == OP_ADD && operands.of[0] == SORT_BOOL)
        return "'+=' on a bool";
    if (expr->op != OP_ASSIGN &&
        !(sort_is_integral(operands.of[0]) && sort_is_integral(operands.of[1])))
        return "compound assignment but of integers";
    return storing_obstacle(expr->operands[0]->type, expr->operands[1], operands.of[1]);
}

static const char *argument_obstacle(const Expr *call, size_t position, UppaalSort sort) {
    size_t first = call->kind == EXPR_MEMBER_CALL;
    if (position < first)
        return NULL;
    const Variable *parameter = call->function->parameters.items[position - first];
    const Expr *argument = call->operands[position];
    const Variable *root = expr_root_variable(argument);
    if (parameter->is_reference && root && !root->is_const)
        return spelling_obstacle(parameter->type, argument->type);
    return storing_obstacle(parameter->type, argument, sort);
}

static bool is_connective(const Expr *expr) {
    Op op = expr->op;
    return op == OP_AND || op == OP_OR || op == OP_IMPLY || op == OP_NOT || op == OP_FORALL ||
           op == OP_EXISTS;
}

// Sets the sort of an operation, or returns why it has none.
static const char *type_operation(const Expr *expr, OperandSorts operands, UppaalSort *sort) {
    UppaalSort left = operands.of[0], right = operands.of[1];
    bool has_constraint = is_constraint(left) || is_constraint(right);
    if (expr->kind == EXPR_CONDITIONAL)
        return type_choice(expr, operands, sort);
    if (expr->kind == EXPR_ASSIGN)
        return type_assignment(expr, operands);
    if (is_connective(expr))
        return type_connective(expr, operands, sort);
    if (expr->kind == EXPR_STRING && !*expr->name)
        return "empty string";
    if (op_is_mitl(expr->op)) // the operands are not checked against each other
        return NULL;
    if (has_constraint)
        return CONSTRAINT_AS_VALUE;
    if (expr->kind == EXPR_RATE)
        *sort = SORT_RATES;
    else if (expr->kind == EXPR_BINARY && op_is_comparison(expr->op))
        *sort = sort_of_comparison(expr->op, left, right);
    else if (expr->kind == EXPR_BINARY && expr->op != OP_XOR)
        *sort = sort_of_arithmetic(expr->op, left, right);
    if (expr->kind == EXPR_BINARY && type_is_aggregate(expr->operands[0]->type))
        return spelling_obstacle(expr->operands[0]->type, expr->operands[1]->type);
    bool counts = expr->kind == EXPR_UNARY && expr_writes(expr) && expr->op != OP_NEGATE &&
                  expr_root_variable(expr->operands[0]);
    return counts && left != SORT_INT ? "'++' or '--' but on an integer" : NULL;
}

UppaalTyping uppaal_typing(const Expr *expr) {
    UppaalTyping typing = {.sort = expr->kind == EXPR_DEADLOCK ? SORT_CONSTRAINT
                                                               : sort_of_type(expr->type)};
    bool is_call = expr->kind == EXPR_CALL || expr->kind == EXPR_MEMBER_CALL;
    OperandSorts operands = {{SORT_INT}};
    const char *what = NULL;
    for (size_t i = 0; i < expr->count; i++) {
        UppaalTyping part = uppaal_typing(expr->operands[i]);
        if (part.refused)
            return part;
        typing.uses_doubles |= part.uses_doubles;
        typing.uses_hybrid |= part.uses_hybrid;
        if (i < COUNT_OF(operands.of))
            operands.of[i] = part.sort;
        if (is_call && !what)
            what = argument_obstacle(expr, i, part.sort);
    }
    typing.what = is_call ? what : type_operation(expr, operands, &typing.sort);
    typing.refused = typing.what ? expr : NULL;
    typing.uses_doubles |=
        typing.sort == SORT_DOUBLE || (expr->kind == EXPR_BUILTIN && expr->builtin != BUILTIN_abs);
    typing.uses_hybrid |= expr->type->hybrid;
    return typing;
}
