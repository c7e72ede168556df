// How generated code uses clocks in the zone engine: it can only test one, set it to an integer or
// to another clock, or stop it.
#include "backends/checker/tables/symbolic.h"

#include "ir/limits.h"

static Operand within_limit(Emitter *emitter, Operand value, Span span) {
    return emit_check(emitter, value, operand_literal(emitter, -LIMIT_CLOCK_CONSTANT),
                      operand_literal(emitter, LIMIT_CLOCK_CONSTANT),
                      (FaultOrigin){FAULT_CLOCK_CONSTANT, span, NULL, NULL});
}

static Operand test_clock(Emitter *emitter, const Expr *atom, Operand clock, Operand minus, Op op,
                          Operand bound) {
    bound = within_limit(emitter, bound, atom->span);
    return emit_materialize(emitter, operand_int(emitter, INT_RANGE_BOOL,
                                                 "%sframe->test(frame, %s, %s, %d, %s)",
                                                 op == OP_NE ? "!" : "", clock.text, minus.text,
                                                 emit_clock_relation(op), bound.text));
}

static void assign_clock(Emitter *emitter, const Expr *assignment, Operand clock, Operand value) {
    value = within_limit(emitter, value, assignment->span);
    emit_line(emitter, "frame->assign(frame, %s, %s);", clock.text, value.text);
}

// What a copy means depends on the assignments before it in the step, so it is never precomputed.
static void copy_clock(Emitter *emitter, Operand clock, Operand source) {
    emitter->touches_state = true;
    emit_line(emitter, "frame->copy(frame, %s, %s);", clock.text, source.text);
}

static void set_rate(Emitter *emitter, const Expr *rate, Operand clock, Operand value) {
    const Expr *given = rate->operands[1];
    if (given->kind == EXPR_REAL && (given->real == 0 || given->real == 1))
        value = operand_literal(emitter, (int64_t)given->real);
    if (value.real || int_range_is_empty(int_range_meet(value.range, INT_RANGE_BOOL))) {
        emit_refuse(emitter, rate->span,
                    "a clock has a rate other than 0 or 1, so only statistical queries apply");
        return;
    }
    value = emit_check(emitter, value, operand_literal(emitter, 0), operand_literal(emitter, 1),
                       (FaultOrigin){FAULT_CLOCK_RATE, rate->span, rate->operands[0], NULL});
    if (value.range.min == 0)
        emit_line(emitter, "if (!%s) frame->stop(frame, %s);", value.text, clock.text);
}

const ClockStyle zone_clock_style = {
    .test = test_clock, .assign = assign_clock, .rate = set_rate, .copy = copy_clock};
