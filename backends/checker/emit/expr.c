// The values of expressions.
#include "backends/checker/emit/internal.h"

#include "ir/print/print.h"

#include <string.h>

static bool reads_clocks(const Expr *expr) {
    return expr->effects & (EFFECT_READS_CLOCK | EFFECT_DEADLOCK);
}

// The code of an operand that is evaluated only sometimes.
typedef struct Deferred {
    const char *lines;
    Operand value;
} Deferred;

static Deferred defer(Emitter *emitter, Operand (*emit)(Emitter *, const Expr *),
                      const Expr *expr) {
    size_t start = emitter->body.length;
    emitter->indent++;
    Operand value = emit(emitter, expr);
    emitter->indent--;
    return (Deferred){emit_cut(emitter, start), value};
}

static void assign_deferred(Emitter *emitter, const char *opening, const char *name,
                            Deferred deferred) {
    emit_open(emitter, "%s", opening);
    emit_paste(emitter, deferred.lines);
    emit_line(emitter, "%s = %s;", name, deferred.value.text);
    emit_close(emitter);
}

// `first || second` if `decider` is 1, and `first && second` if it is 0.
static Operand short_circuit(Emitter *emitter, int decider, Operand first, Deferred second) {
    if (operand_is_literal(first) && first.range.min == decider)
        return first;
    if (operand_is_literal(first)) {
        emit_paste(emitter, second.lines);
        return second.value;
    }
    if (!*second.lines && operand_is_literal(second.value))
        return second.value.range.min == decider ? second.value : first;
    if (!*second.lines)
        return operand_around(emitter,
                              operand_int(emitter, INT_RANGE_BOOL, "(%s %s %s)", first.text,
                                          decider ? "||" : "&&", second.value.text),
                              first, second.value);
    const char *name = emit_new_name(emitter);
    emit_line(emitter, "int %s = %s;", name, first.text);
    assign_deferred(emitter, emit_text(emitter, "if (%s%s)", decider ? "!" : "", name), name,
                    second);
    return (Operand){.text = name, .range = INT_RANGE_BOOL, .stable = true};
}

// Each clock test splits a zone, so an operand that only reads variables is evaluated first.
static Operand logic(Emitter *emitter, const Expr *expr) {
    const Expr *left = expr->operands[0], *right = expr->operands[1];
    int decider = expr->op != OP_AND;
    size_t start = emitter->body.length;
    unsigned checks = emitter->checks;
    Operand first = emit_bool(emitter, left);
    if (expr->op == OP_IMPLY)
        first = emit_not(emitter, first);
    bool may_wait = reads_clocks(left) && !reads_clocks(right) && checks == emitter->checks &&
                    !expr_writes(left) && emitter->may_test && !emitter->generator->clocks->read;
    Deferred second = defer(emitter, emit_bool, right);
    if (may_wait && !*second.lines)
        return short_circuit(emitter, decider, second.value,
                             (Deferred){emit_cut(emitter, start), first});
    return short_circuit(emitter, decider, first, second);
}

static Operand conditional(Emitter *emitter, const Expr *expr) {
    Operand (*emit)(Emitter *, const Expr *) =
        expr->type->kind == TYPE_DOUBLE ? emit_real : emit_int;
    Operand condition = emit_bool(emitter, expr->operands[0]);
    if (operand_is_literal(condition))
        return emit(emitter, expr->operands[condition.range.min ? 1 : 2]);
    Deferred then = defer(emitter, emit, expr->operands[1]);
    Deferred otherwise = defer(emitter, emit, expr->operands[2]);
    Operand result = {.range = int_range_join(then.value.range, otherwise.value.range),
                      .real = expr->type->kind == TYPE_DOUBLE};
    if (*then.lines || *otherwise.lines) {
        result.text = emit_new_name(emitter);
        result.stable = true;
        emit_line(emitter, "%s %s;", result.real ? "double" : "int", result.text);
        assign_deferred(emitter, emit_text(emitter, "if (%s)", condition.text), result.text, then);
        assign_deferred(emitter, "else", result.text, otherwise);
        return operand_is_literal(result) ? operand_literal(emitter, result.range.min) : result;
    }
    if (operand_is_literal(result))
        return then.value;
    result.text =
        emit_text(emitter, "(%s ? %s : %s)", condition.text, then.value.text, otherwise.value.text);
    condition.depth += then.value.depth;
    return operand_around(emitter, result, condition, otherwise.value);
}

int emit_clock_relation(Op op) {
    static const ClockRelation relations[] = {
        [OP_LT] = CLOCK_LESS,  [OP_LE] = CLOCK_AT_MOST,  [OP_EQ] = CLOCK_EQUAL,
        [OP_NE] = CLOCK_EQUAL, [OP_GE] = CLOCK_AT_LEAST, [OP_GT] = CLOCK_GREATER};
    return (int)relations[op];
}

Operand emit_clock_atom(Emitter *emitter, const Expr *expr, ClockAtom atom) {
    Generator *generator = emitter->generator;
    if (ignored_target(generator->ignored, atom.clock) ||
        (atom.minus && ignored_target(generator->ignored, atom.minus)))
        return emit_refuse(emitter, expr->span,
                           "'%s' reads a hybrid clock, so only statistical queries apply",
                           expr_text(generator->model, expr));
    if (type_is_real(atom.bound->type) && !generator->clocks->read)
        return emit_refuse(emitter, expr->span, "zones need an integer bound in '%s'",
                           expr_text(generator->model, expr));
    Operand clock = emit_materialize_before(emitter, emit_int(emitter, atom.clock), expr);
    Operand minus = atom.minus
                        ? emit_materialize_before(emitter, emit_int(emitter, atom.minus), expr)
                        : operand_literal(emitter, 0);
    return generator->clocks->test(emitter, expr, clock, minus, atom.op,
                                   emit_number(emitter, atom.bound));
}

static Operand comparison(Emitter *emitter, const Expr *expr) {
    const Expr *left = expr->operands[0], *right = expr->operands[1];
    ClockAtom atom;
    if ((expr->effects & EFFECT_READS_CLOCK) && clock_atom_read(expr, &atom)) {
        if (emitter->may_test)
            return emit_clock_atom(emitter, expr, atom);
        return emit_refuse(emitter, expr->span,
                           "zones allow the clock constraint '%s' only as a condition of a guard, "
                           "an invariant or a query",
                           expr_text(emitter->generator->model, expr));
    }
    if (type_is_aggregate(left->type)) {
        Operand same = emit_same_value(emitter, left, right);
        return expr->op == OP_EQ ? same : emit_not(emitter, same);
    }
    Operand first = emit_materialize_before(emitter, emit_number(emitter, left), right);
    return emit_comparison(emitter, expr->op, first, emit_number(emitter, right));
}

static Operand binary(Emitter *emitter, const Expr *expr) {
    const Expr *left = expr->operands[0], *right = expr->operands[1];
    if (expr->op == OP_AND || expr->op == OP_OR || expr->op == OP_IMPLY)
        return logic(emitter, expr);
    if (op_is_comparison(expr->op))
        return comparison(emitter, expr);
    bool real = expr->type->kind == TYPE_DOUBLE;
    Operand (*emit)(Emitter *, const Expr *) = expr->op == OP_XOR ? emit_bool
                                               : real             ? emit_real
                                                                  : emit_int;
    Operand first = emit_materialize_before(emitter, emit(emitter, left), right);
    Operand second = emit(emitter, right);
    if (expr->op == OP_XOR)
        return emit_comparison(emitter, OP_NE, first, second);
    return real ? emit_real_operation(emitter, expr->op, first, second, expr->span)
                : emit_int_operation(emitter, expr, expr->op, first, second);
}

static Operand unary(Emitter *emitter, const Expr *expr) {
    const Expr *operand = expr->operands[0];
    if (expr->op == OP_NOT)
        return emit_not(emitter, emit_bool(emitter, operand));
    if (expr->op == OP_NEGATE && expr->type->kind == TYPE_DOUBLE) {
        Operand value = emit_real(emitter, operand);
        return operand_around(emitter, operand_real(emitter, "(-%s)", value.text), value,
                              (Operand){0});
    }
    if (expr->op == OP_NEGATE)
        return emit_int_operation(emitter, expr, OP_SUB, operand_literal(emitter, 0),
                                  emit_int(emitter, operand));
    Operand before;
    bool postfix = expr->op == OP_POST_INCREMENT || expr->op == OP_POST_DECREMENT;
    Storage storage = emit_assignment(emitter, expr, postfix ? &before : NULL);
    return postfix && !storage.ignored ? before
                                       : emit_load(emitter, storage, operand->type, expr->span);
}

static Operand variable_value(Emitter *emitter, const Expr *expr) {
    const Variable *variable = expr->variable;
    const LocalBinding *binding = map_get(&emitter->bindings, variable);
    if (binding && binding->is_value)
        return binding->value;
    if (variable->value && variable->type->kind == TYPE_DOUBLE) {
        double constant;
        memcpy(&constant, variable->value, sizeof constant);
        return operand_real(emitter, "%s",
                            unit_double_literal(emitter->generator->arena, constant));
    }
    Owner owner =
        expr->kind == EXPR_MEMBER ? emit_process_owner(emitter, expr->operands[0]) : emitter->owner;
    Operand value;
    if ((owner.family || variable->scope == SCOPE_GLOBAL || variable->value) &&
        emit_fixed_value(emitter, owner, variable, &value))
        return value;
    if (expr->kind == EXPR_VARIABLE)
        return emit_load(emitter, emit_storage(emitter, expr), expr->type, expr->span);
    Storage storage = emit_variable_storage(emitter, owner, variable);
    storage.ignored = ignored_variable(emitter->generator->ignored, variable);
    return emit_load(emitter, storage, expr->type, expr->span);
}

static Operand clock_rate(Emitter *emitter, const Expr *expr) {
    Generator *generator = emitter->generator;
    if (!ignored_target(generator->ignored, expr->operands[0])) {
        Operand clock = emit_int(emitter, expr->operands[0]);
        generator->clocks->rate(emitter, expr, clock, emit_number(emitter, expr->operands[1]));
    } else {
        emit_effects(emitter, expr->operands[0]);
        emit_effects(emitter, expr->operands[1]);
    }
    return operand_literal(emitter, 1);
}

static Operand at_location(Emitter *emitter, const Expr *expr) {
    Operand process = emit_process_index(emitter, expr->operands[0]);
    emitter->touches_state = true;
    return operand_int(emitter, INT_RANGE_BOOL, "(frame->locations[%s] == %zu)", process.text,
                       expr->location->index);
}

static Operand call_value(Emitter *emitter, const Expr *expr) {
    Operand value;
    if (emit_call(emitter, expr, &value).ignored)
        return emit_refuse(emitter, expr->span, "%s", ignored_double_cause());
    return value;
}

// The value of a clock is its number.
static Operand value_of(Emitter *emitter, const Expr *expr) {
    switch (expr->kind) {
    case EXPR_INTEGER:
    case EXPR_STRING:
        return operand_literal(emitter, expr->integer);
    case EXPR_REAL:
        return operand_real(emitter, "%s",
                            unit_double_literal(emitter->generator->arena, expr->real));
    case EXPR_VARIABLE:
    case EXPR_MEMBER:
        return variable_value(emitter, expr);
    case EXPR_ASSIGN:
        if (expr->operands[0]->type->kind == TYPE_CLOCK)
            return emit_refuse(emitter, expr->span, "an assignment to a clock has no value");
        return emit_load(emitter, emit_storage(emitter, expr), expr->operands[0]->type, expr->span);
    case EXPR_INDEX:
    case EXPR_FIELD:
        return emit_load(emitter, emit_storage(emitter, expr), expr->type, expr->span);
    case EXPR_UNARY:
        return unary(emitter, expr);
    case EXPR_BINARY:
        return binary(emitter, expr);
    case EXPR_CONDITIONAL:
        return conditional(emitter, expr);
    case EXPR_CALL:
    case EXPR_MEMBER_CALL:
        return call_value(emitter, expr);
    case EXPR_BUILTIN:
        return emit_builtin(emitter, expr);
    case EXPR_QUANTIFIER:
        return emit_quantifier(emitter, expr);
    case EXPR_RATE:
        return clock_rate(emitter, expr);
    case EXPR_AT:
        return at_location(emitter, expr);
    case EXPR_DEADLOCK:
        return emit_materialize(emitter,
                                operand_int(emitter, INT_RANGE_BOOL, "frame->deadlock(frame)"));
    default:
        return emit_refuse(emitter, expr->span, "'%s' has no value in a checker",
                           expr_text(emitter->generator->model, expr));
    }
}

Operand emit_number(Emitter *emitter, const Expr *expr) {
    if (expr->type->kind != TYPE_CLOCK)
        return value_of(emitter, expr);
    const ClockStyle *style = emitter->generator->clocks;
    if (!style->read)
        return emit_refuse(emitter, expr->span,
                           "the clock '%s' is used as a number, so only statistical queries apply",
                           expr_text(emitter->generator->model, expr));
    return style->read(emitter, value_of(emitter, expr));
}

Operand emit_int(Emitter *emitter, const Expr *expr) {
    return emit_truncated(emitter, value_of(emitter, expr), expr->span);
}

Operand emit_bool(Emitter *emitter, const Expr *expr) {
    return expr ? emit_truth(emitter, emit_number(emitter, expr)) : operand_literal(emitter, 1);
}

Operand emit_real(Emitter *emitter, const Expr *expr) {
    Operand value = emit_number(emitter, expr);
    if (value.real)
        return value;
    return operand_around(emitter, operand_real(emitter, "((double)%s)", value.text), value,
                          (Operand){0});
}

static void execute_choice(Emitter *emitter, const Expr *expr) {
    emit_open(emitter, "if (%s)", emit_bool(emitter, expr->operands[0]).text);
    emit_execute(emitter, expr->operands[1]);
    emit_close(emitter);
    emit_open(emitter, "else");
    emit_execute(emitter, expr->operands[2]);
    emit_close(emitter);
}

void emit_execute(Emitter *emitter, const Expr *expr) {
    Operand unused;
    if (ignored_effect(emitter->generator->ignored, expr))
        emit_effects(emitter, expr);
    else if (expr->kind == EXPR_ASSIGN || (expr->kind == EXPR_UNARY && op_is_step(expr->op)))
        emit_assignment(emitter, expr, NULL);
    else if (expr->kind == EXPR_CALL || expr->kind == EXPR_MEMBER_CALL)
        emit_call(emitter, expr, &unused);
    else if (expr->kind == EXPR_CONDITIONAL)
        execute_choice(emitter, expr);
    else if (type_is_aggregate(expr->type))
        emit_storage(emitter, expr);
    else
        value_of(emitter, expr);
}
