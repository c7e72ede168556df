// Loops over a type's values: selects, quantifiers and `for (i : T)`.
#include "backends/checker/emit/internal.h"

#include <assert.h>

// Outside functions, nested loops with no more iterations than this do not count them.
enum { MOST_UNCOUNTED_TURNS = 1 << 22 };

Operand emit_selects(Emitter *emitter, const VariableList *selects) {
    Operand count = operand_literal(emitter, 1);
    int64_t most = 1;
    for (size_t i = selects->count; i-- > 0;) {
        const Variable *select = selects->items[i];
        Operand min = emit_type_min(emitter, emitter->owner, select->type);
        IntRange values = {min.range.min,
                           emit_type_max(emitter, emitter->owner, select->type).range.max};
        most = most > INT32_MAX ? most : most * (values.max - values.min + 1);
        if (most > INT32_MAX)
            emit_refuse(emitter, select->span, "an edge selects from more than %d values",
                        INT32_MAX);
        Operand size = emit_type_size(emitter, emitter->owner, select->type);
        const char *digit =
            i + 1 < selects->count ? emit_text(emitter, "selection / %s", count.text) : "selection";
        Operand value = operand_int(emitter, values, "(%s + %s%s%s)", min.text, digit,
                                    i ? " % " : "", i ? size.text : "");
        value.stable = true;
        emit_bind(emitter, select, (LocalBinding){.is_value = true, .value = value});
        count = emit_offset_operation(emitter, OP_MUL, count, size);
    }
    return count;
}

Operand emit_repeat(Emitter *emitter, Operand count) {
    const char *name = emit_new_name(emitter);
    emit_open(emitter, "for (int %s = 0; %s < %s; %s++)", name, name, count.text, name);
    return (Operand){.text = name, .range = {0, count.range.max}, .stable = true};
}

RangeLoop emit_loop_begin(Emitter *emitter, const Variable *variable, Span span) {
    Operand min = emit_type_min(emitter, emitter->owner, variable->type);
    Operand max = emit_type_max(emitter, emitter->owner, variable->type);
    IntRange values = {min.range.min, max.range.max};
    RangeLoop loop = {variable, emitter->checks, emitter->uncounted_turns};
    const char *name = emit_new_name(emitter);
    bool wide = values.max == INT32_MAX;
    emit_open(emitter, "for (%s %s = %s; %s <= %s; %s++)", wide ? "long long" : "int", name,
              min.text, name, max.text, name);
    int64_t turns = emitter->uncounted_turns * (values.max - values.min + 1);
    if (emitter->function || turns > MOST_UNCOUNTED_TURNS)
        emit_count_step(emitter, span);
    else
        emitter->uncounted_turns = turns;
    Operand value = operand_int(emitter, values, wide ? "((int)%s)" : "%s", name);
    value.stable = true;
    emit_bind(emitter, variable, (LocalBinding){.is_value = true, .value = value});
    return loop;
}

void emit_loop_end(Emitter *emitter, RangeLoop loop) {
    Generator *generator = emitter->generator;
    emit_close(emitter);
    emitter->uncounted_turns = loop.uncounted_turns;
    if (emitter->checks != loop.checks)
        map_put(generator->arena, &generator->faulting_code, loop.variable, loop.variable);
}

// The first condition that `body` evaluates, if it does not read `variable` and, by being
// `*when`, makes the body `outcome`. Else NULL.
static const Expr *leading_condition(const Expr *body, const Variable *variable, bool outcome,
                                     bool *when) {
    if (body->kind == EXPR_UNARY && body->op == OP_NOT)
        return leading_condition(body->operands[0], variable, !outcome, when);

    *when = outcome;
    if (!expr_mentions(body, variable))
        return body;
    if (body->kind != EXPR_BINARY)
        return NULL;
    if (body->op == OP_IMPLY && outcome)
        return leading_condition(body->operands[0], variable, false, when);
    if (body->op == (outcome ? OP_OR : OP_AND))
        return leading_condition(body->operands[0], variable, outcome, when);
    return NULL;
}

// `forall (j) P(i).cs && P(j).cs imply i == j` needs no loop unless P(i).cs holds. This opens the
// block that tests it, if there is such a condition.
static bool open_shortcut(Emitter *emitter, const Expr *expr) {
    static const unsigned unrepeatable = EFFECT_WRITES_STATE | EFFECT_WRITES_LOCAL | EFFECT_RANDOM |
                                         EFFECT_READS_CLOCK | EFFECT_DEADLOCK;
    bool when;
    const Expr *condition =
        leading_condition(expr->operands[0], expr->variable, expr->op == OP_FORALL, &when);
    // The condition must be shallow, so that emitting it twice cannot blow up nested code.
    if (!condition || (condition->effects & unrepeatable) || condition->depth > 6)
        return false;
    emit_open(emitter, "if (%s%s)", when ? "!" : "", emit_bool(emitter, condition).text);
    return true;
}

static Operand sum(Emitter *emitter, const Expr *expr) {
    const Expr *body = expr->operands[0];
    Operand total = {emit_new_name(emitter), INT_RANGE_INT32, type_is_real(body->type), true, 0};
    emit_line(emitter, "%s %s = 0;", total.real ? "double" : "int", total.text);
    RangeLoop loop = emit_loop_begin(emitter, expr->variable, expr->span);
    Operand term = emit_number(emitter, body);
    IntRange turns = {0, emit_type_size(emitter, emitter->owner, expr->variable->type).range.max};
    IntRange partial = int_range_apply(OP_MUL, term.range, turns);
    if (total.real || int_range_within(partial, INT_RANGE_INT32))
        emit_line(emitter, "%s += %s;", total.text, term.text);
    else
        emit_line(emitter, "%s = %s;", total.text,
                  emit_int_operation(emitter, expr, OP_ADD, total, term).text);
    emit_loop_end(emitter, loop);
    total.range = int_range_narrow(partial, expr->wraps);
    return operand_is_literal(total) ? operand_literal(emitter, 0) : total;
}

Operand emit_quantifier(Emitter *emitter, const Expr *expr) {
    assert(expr->kind == EXPR_QUANTIFIER);
    if (expr->op == OP_SUM)
        return sum(emitter, expr);
    bool is_forall = expr->op == OP_FORALL;
    const char *name = emit_new_name(emitter);
    emit_line(emitter, "int %s = %d;", name, is_forall);
    bool has_shortcut = open_shortcut(emitter, expr);
    RangeLoop loop = emit_loop_begin(emitter, expr->variable, expr->span);
    Operand holds = emit_bool(emitter, expr->operands[0]);
    emit_line(emitter, "if (%s%s) { %s = %d; break; }", is_forall ? "!" : "", holds.text, name,
              !is_forall);
    emit_loop_end(emitter, loop);
    if (has_shortcut)
        emit_close(emitter);
    return (Operand){.text = name, .range = INT_RANGE_BOOL, .stable = true};
}
