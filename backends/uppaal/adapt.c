#include "backends/uppaal/adapt.h"

#include "backends/uppaal/sorts.h"
#include "ir/walk.h"

static Expr *as_integer(Model *model, Expr *value) {
    if (!value || uppaal_typing(value).sort != SORT_BOOL)
        return value;
    if (value->kind == EXPR_INTEGER)
        return expr_integer(model, value->integer, value->span);
    return expr_conditional(model, value, expr_integer(model, 1, value->span),
                            expr_integer(model, 0, value->span));
}

static Expr *as_double(Model *model, Expr *value) {
    return uppaal_typing(value).sort == SORT_DOUBLE
               ? value
               : expr_binary(model, OP_MUL, value, expr_real(model, 1, value->span));
}

// A rate is a number or a fraction of two integers.
static void adapt_rate(Model *model, Location *location) {
    Expr *rate = location->rate, *divisor = location->rate_divisor;
    if (!rate || (type_is_integer(rate->type) && (!divisor || type_is_integer(divisor->type))))
        return;
    rate = as_double(model, rate);
    location->rate = divisor ? expr_binary(model, OP_DIV, rate, divisor) : rate;
    location->rate_divisor = NULL;
}

typedef struct RateCount {
    const Variable *clock;
    size_t count;
} RateCount;

static bool count_rates(const Expr *expr, void *data) {
    RateCount *rates = data;
    rates->count +=
        expr->kind == EXPR_RATE && expr_root_variable(expr->operands[0]) == rates->clock;
    return true;
}

// Whether nothing else can give that clock a rate, so that without this one it has the rate 1.
static bool is_only_rate(const Expr *invariant, const Expr *rate) {
    RateCount rates = {expr_root_variable(rate->operands[0]), 0};
    expr_visit(invariant, count_rates, &rates);
    return rate->operands[0]->kind == EXPR_VARIABLE && rates.clock->scope == SCOPE_AUTOMATON &&
           rates.count == 1 && !(rate->operands[1]->effects & EFFECT_READS_LOCAL);
}

static Expr *adapt_invariant_part(Model *model, Expr *expr, void *invariant) {
    ClockAtom atom;
    if (clock_atom_read(expr, &atom)) {
        Expr *bound = as_integer(model, atom.bound);
        if (bound == atom.bound && atom.op != OP_EQ)
            return expr;
        if (atom.op != OP_EQ)
            return clock_atom_make(model, (ClockAtom){atom.clock, atom.minus, atom.op, bound});
        return expr_and(model,
                        clock_atom_make(model, (ClockAtom){atom.clock, atom.minus, OP_LE, bound}),
                        clock_atom_make(model, (ClockAtom){atom.clock, atom.minus, OP_GE, bound}));
    }
    if (expr->kind != EXPR_BINARY || (expr->op != OP_OR && expr->op != OP_IMPLY))
        return expr;
    Expr *condition = expr->operands[0], *rate = expr->operands[1];
    if (rate->kind != EXPR_RATE || !is_only_rate(invariant, rate) ||
        (condition->effects & EFFECT_READS_LOCAL))
        return expr;
    Expr *arms[] = {expr_integer(model, 1, rate->span), rate->operands[1]};
    Expr *value =
        expr_conditional(model, condition, arms[expr->op == OP_IMPLY], arms[expr->op == OP_OR]);
    return expr_with_operands(model, rate, (Expr *[]){rate->operands[0], value});
}

void uppaal_adapt(Model *model) {
    uppaal_add_response_clock(model);
    uppaal_add_scaled_twins(model);
    uppaal_add_first_values(model);
    FOR_EACH (const Automaton *, automaton, model->automata) {
        FOR_EACH (Location *, location, automaton->locations) {
            location->invariant =
                expr_rewrite(model, location->invariant, adapt_invariant_part, location->invariant);
            adapt_rate(model, location);
        }
        FOR_EACH (const Edge *, edge, automaton->edges)
            FOR_EACH (Branch *, branch, edge->branches)
                branch->weight = as_integer(model, branch->weight);
    }
}
