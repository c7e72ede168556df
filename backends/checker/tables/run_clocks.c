// How generated code uses clocks in a simulated run, where they have concrete values.
#include "backends/checker/tables/run_parts.h"

#define RUN "((RunFrame *)frame)"

static Operand test_concretely(Emitter *emitter, const Expr *atom, Operand clock, Operand minus,
                               Op op, Operand bound) {
    (void)atom;
    return emit_materialize(emitter, operand_int(emitter, (IntRange){0, 1},
                                                 "(%s" RUN "->test(frame, %s, %s, %d, %s))",
                                                 op == OP_NE ? "!" : "", clock.text, minus.text,
                                                 emit_clock_relation(op), bound.text));
}

static void assign_concretely(Emitter *emitter, const Expr *assignment, Operand clock,
                              Operand value) {
    (void)assignment;
    emit_line(emitter, RUN "->assign(frame, %s, %s);", clock.text, value.text);
}

static void rate_concretely(Emitter *emitter, const Expr *rate, Operand clock, Operand value) {
    (void)rate;
    emit_line(emitter, RUN "->rate(frame, %s, %s);", clock.text, value.text);
}

static Operand read_concretely(Emitter *emitter, Operand clock) {
    return emit_materialize(emitter, operand_real(emitter, RUN "->read(frame, %s)", clock.text));
}

static Operand draw_concretely(Emitter *emitter, const Expr *call, const Operand *arguments) {
    const char *name = builtin_info(call->builtin)->name;
    int site = unit_site(emitter->generator->unit, FAULT_DISTRIBUTION, call->span, name);
    Operand value = emit_materialize(
        emitter, operand_real(emitter, RUN "->draw(frame, %d, DRAW_%s, %s, %s, %s)", site, name,
                              arguments[0].text, call->count > 1 ? arguments[1].text : "0",
                              call->count > 2 ? arguments[2].text : "0"));
    emitter->checks++;
    emit_line(emitter, "if (frame->fault.site) return 0;");
    return value;
}

const ClockStyle run_clock_style = {test_concretely, assign_concretely, rate_concretely,
                                    read_concretely, draw_concretely,   NULL};

Routine *emitter_finish_real(Emitter *emitter, Operand value) {
    emit_line(emitter, RUN "->real = %s;", value.text);
    return emitter_finish(emitter, "0");
}
