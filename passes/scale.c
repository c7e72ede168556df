#include "passes/core.h"

#include "ir/eval/estimate.h"
#include "ir/limits.h"
#include "ir/walk.h"
#include "passes/decimal.h"

// The model is traversed three times: to find the factor, to check that every bound fits, and to
// rewrite it.
typedef enum Round { ROUND_FIND, ROUND_TRY, ROUND_APPLY } Round;

typedef struct Scaler {
    Model *model;
    Round round;
    int64_t factor; // 0 once there is none within the limits
    bool found_decimal;
    bool queries_count; // towards the factor; statistical ones, which take doubles, never do
    bool lenient;       // in a query that does not
} Scaler;

static Expr *scale(Scaler *scaler, Expr *expr);

static Expr *factor_as_double(const Scaler *scaler, Span span) {
    return expr_real(scaler->model, (double)scaler->factor, span);
}

// An amount of time, in the scaled unit.
static Expr *scale_amount(Scaler *scaler, Expr *amount, bool whole) {
    Model *model = scaler->model;
    if (amount->type->kind == TYPE_CLOCK)
        return amount;
    amount = scale(scaler, amount);
    int64_t denominator = whole ? decimal_denominator(model, amount) : 0;
    if (scaler->round == ROUND_FIND) {
        scaler->found_decimal |= denominator && type_is_real(amount->type);
        scaler->factor = denominator ? decimal_common(scaler->factor, denominator) : scaler->factor;
        return amount;
    }
    if (denominator && scaler->factor) {
        Expr *scaled = decimal_scaled(model, amount, scaler->factor);
        scaler->factor = scaled ? scaler->factor : 0;
        return scaled ? scaled : amount;
    }
    if (scaler->factor <= 1)
        return amount;
    Expr *exact = type_is_real(amount->type) ? NULL : decimal_scaled(model, amount, scaler->factor);
    return exact ? exact
                 : expr_binary(model, OP_MUL, amount, factor_as_double(scaler, amount->span));
}

// Scales an amount that does not influence the factor. The result is an integer wherever the factor
// allows, because UPPAAL needs one.
static Expr *scale_leniently(Scaler *scaler, Expr *amount) {
    int64_t denominator = decimal_denominator(scaler->model, amount);
    Expr *whole = scaler->round == ROUND_APPLY && denominator && scaler->factor % denominator == 0
                      ? decimal_scaled(scaler->model, amount, scaler->factor)
                      : NULL;
    return whole ? whole : scale_amount(scaler, amount, false);
}

// Returns whether a clock is set to a negative double. Simulation allows that, for a clock that
// models a velocity, whereas a negative integer is a fault.
static bool sets_negative_double(Model *model, const Expr *expr) {
    Expr *value = expr->operands[1];
    int64_t denominator = decimal_denominator(model, value);
    if (expr->kind != EXPR_ASSIGN || !type_is_real(value->type) || !denominator)
        return false;
    const Expr *scaled = decimal_scaled(model, value, denominator);
    Evaluator evaluator = evaluator_new(model, NULL);
    IntRange range = scaled ? estimate_range(&evaluator, scaled) : (IntRange){0};
    evaluator_free(&evaluator);
    return range.min < 0 && range.max <= 0;
}

// Whether an operand that is a clock stands for the clock itself, and not for its value.
static bool names_clock(const Expr *expr, size_t position) {
    size_t first = expr->kind == EXPR_MEMBER_CALL;
    if (expr->kind == EXPR_CALL || (expr->kind == EXPR_MEMBER_CALL && position > 0))
        return expr->function->parameters.items[position - first]->type->kind == TYPE_CLOCK;
    return expr->kind == EXPR_RATE && position == 0;
}

static Expr *scale(Scaler *scaler, Expr *expr) {
    Model *model = scaler->model;
    if (!(expr->effects & (EFFECT_READS_CLOCK | EFFECT_WRITES_STATE | EFFECT_WRITES_LOCAL)))
        return expr;
    ClockAtom atom;
    Expr *clock = clock_atom_read(expr, &atom) ? atom.clock : NULL;
    if (expr->kind == EXPR_ASSIGN && expr->type->kind == TYPE_CLOCK)
        clock = expr->operands[0];
    if (clock) {
        bool whole = !clock->type->hybrid && !sets_negative_double(model, expr);
        Expr *amount = scaler->lenient ? scale_leniently(scaler, expr->operands[1])
                                       : scale_amount(scaler, expr->operands[1], whole);
        return amount == expr->operands[1]
                   ? expr
                   : expr_with_operands(model, expr, (Expr *[]){expr->operands[0], amount});
    }
    if (expr->type->kind == TYPE_CLOCK)
        return scaler->round == ROUND_APPLY && scaler->factor > 1
                   ? expr_binary(model, OP_DIV, expr, factor_as_double(scaler, expr->span))
                   : expr;
    Expr **changed = NULL;
    for (size_t i = 0; i < expr->count; i++) {
        Expr *operand = names_clock(expr, i) ? expr->operands[i] : scale(scaler, expr->operands[i]);
        if (operand != expr->operands[i] && !changed)
            changed = arena_copy(model->arena, expr->operands, expr->count * sizeof(Expr *));
        if (changed)
            changed[i] = operand;
    }
    return changed ? expr_with_operands(model, expr, changed) : expr;
}

static void put(const Scaler *scaler, Expr **slot, Expr *scaled) {
    if (scaler->round == ROUND_APPLY)
        *slot = scaled;
}

static void scale_slot(Expr **slot, void *scaler) {
    put(scaler, slot, scale(scaler, *slot));
}

// Returns the scaled divisor of the rate, or NULL unless it is an integer that stays within the
// limit.
static Expr *scaled_divisor(const Scaler *scaler, const Location *location) {
    Expr *divisor = location->rate_divisor;
    if (!divisor)
        return expr_integer(scaler->model, (int32_t)scaler->factor, location->rate->span);
    return type_is_integer(divisor->type) && expr_is_constant(divisor)
               ? decimal_scaled(scaler->model, divisor, scaler->factor)
               : NULL;
}

// UPPAAL takes `r : q` only of two integers.
static void scale_rate(const Scaler *scaler, Location *location) {
    Model *model = scaler->model;
    if (!location->rate || scaler->round != ROUND_APPLY || scaler->factor == 1)
        return;
    Expr *divisor = type_is_integer(location->rate->type) ? scaled_divisor(scaler, location) : NULL;
    if (!divisor) {
        Expr *rate = expr_binary(model, OP_DIV, location->rate,
                                 factor_as_double(scaler, location->rate->span));
        location->rate = location->rate_divisor
                             ? expr_binary(model, OP_DIV, rate, location->rate_divisor)
                             : rate;
    }
    location->rate_divisor = divisor;
}

static Expr *scale_first_value(Scaler *scaler, Expr *value) {
    if (value->kind != EXPR_LIST)
        return scale_amount(scaler, value, false);
    Expr **parts = ARENA_ARRAY(scaler->model->arena, Expr *, value->count);
    for (size_t i = 0; i < value->count; i++)
        parts[i] = scale_first_value(scaler, value->operands[i]);
    return expr_with_operands(scaler->model, value, parts);
}

static void scale_first_values(Scaler *scaler, const DeclList *declarations) {
    FOR_EACH (const Decl *, decl, *declarations) {
        Variable *clock = decl->variable;
        if (clock && clock->initializer && type_base(clock->type)->kind == TYPE_CLOCK)
            put(scaler, &clock->initializer, scale_first_value(scaler, clock->initializer));
    }
}

// The checker divides whatever is measured of clocks by the factor.
static Expr *scale_measure(Scaler *scaler, Expr *value) {
    if (type_is_discrete(value->type))
        return scale(scaler, value);
    bool is_difference = value->op == OP_SUB && value->operands[0]->type->kind == TYPE_CLOCK &&
                         value->operands[1]->type->kind == TYPE_CLOCK;
    if (value->type->kind == TYPE_CLOCK || is_difference || !expr_reads_clock(value) ||
        scaler->factor <= 1)
        return value;
    return expr_binary(scaler->model, OP_MUL, scale(scaler, value),
                       factor_as_double(scaler, value->span));
}

typedef struct IntervalScaling {
    int64_t factor;
    bool is_too_large;
} IntervalScaling;

static Expr *scale_interval(Model *model, Expr *expr, void *data) {
    IntervalScaling *scaling = data;
    if (expr->kind != EXPR_TEMPORAL || !expr->interval.given)
        return expr;
    Expr shape = *expr;
    Interval *interval = &shape.interval;
    int32_t last = interval->to == INTERVAL_OPEN ? interval->from : interval->to;
    scaling->is_too_large |= last * scaling->factor > LIMIT_CLOCK_CONSTANT;
    if (scaling->is_too_large || scaling->factor == 1)
        return expr;
    interval->from *= (int32_t)scaling->factor;
    if (interval->to != INTERVAL_OPEN)
        interval->to *= (int32_t)scaling->factor;
    return expr_make(model, shape);
}

// The ends of a temporal interval are whole, so they have no say in the factor. A net keeps its own
// time.
static void scale_intervals(Model *model) {
    FOR_EACH (Query *, query, model->queries) {
        if ((query->kind != QUERY_CTL && !query_is_mitl(query)) || query->net || query->reason)
            continue;
        IntervalScaling scaling = {.factor = model->time_scale};
        Expr **formula = query->kind == QUERY_CTL ? &query->predicate : &query->paths[0].goal;
        *formula = expr_rewrite(model, *formula, scale_interval, &scaling);
        if (scaling.is_too_large)
            query->reason = arena_format(model->arena, "the end of an interval is above %d",
                                         LIMIT_CLOCK_CONSTANT / model->time_scale);
    }
}

static void scale_query(Scaler *scaler, Query *query) {
    scaler->lenient = !scaler->queries_count || query_is_statistical(query);
    Query rest = *query;
    if (query_is_symbolic(query)) {
        FOR_EACH (Expr *, value, query->values)
            put(scaler, &query->values.items[value_index], scale_measure(scaler, value));
        rest.values = (ExprList){0};
    }
    for (size_t i = 0; i < COUNT_OF(rest.paths); i++)
        rest.paths[i].bound.clock = NULL;
    walk_query(&rest, scale_slot, scaler);
    rest.values = query->values;
    if (rest.within)
        put(scaler, &rest.within,
            scaler->lenient ? scale_leniently(scaler, rest.within)
                            : scale_amount(scaler, rest.within, true));
    for (size_t i = 0; i < COUNT_OF(rest.paths); i++) {
        RunBound *bound = &rest.paths[i].bound;
        bound->clock = query->paths[i].bound.clock;
        if (bound->limit && bound->kind != BOUND_STEPS)
            put(scaler, &bound->limit, scale_leniently(scaler, bound->limit));
    }
    *query = rest;
}

static void scale_model(Scaler *scaler, Round round) {
    Model *model = scaler->model;
    scaler->round = round;
    scaler->lenient = false;
    FOR_EACH (Decl *, decl, model->declarations)
        if (decl->kind == DECL_FUNCTION)
            walk_declaration(decl, scale_slot, scaler);
    scale_first_values(scaler, &model->declarations);
    FOR_EACH (Automaton *, automaton, model->automata) {
        scale_first_values(scaler, &automaton->declarations);
        walk_automaton(automaton, scale_slot, scaler);
        FOR_EACH (Action *, action, automaton->actions) {
            put(scaler, &action->duration, scale_amount(scaler, action->duration, true));
            if (action->longest)
                put(scaler, &action->longest, scale_amount(scaler, action->longest, true));
        }
        FOR_EACH (Location *, location, automaton->locations)
            scale_rate(scaler, location);
    }
    for (size_t i = 0; i < model->before_update.count; i++)
        scale_slot(&model->before_update.items[i], scaler);
    for (size_t i = 0; i < model->after_update.count; i++)
        scale_slot(&model->after_update.items[i], scaler);
    FOR_EACH (Query *, query, model->queries)
        if (!query->reason)
            scale_query(scaler, query);
}

// Simulation needs no whole bounds, so the model itself stays usable.
static void give_up(Model *model) {
    const char *reason = arena_format(
        model->arena,
        "making the decimal clock bounds whole would take a factor or a bound above %d",
        LIMIT_CLOCK_CONSTANT);
    FOR_EACH (Query *, query, model->queries)
        if (!query->reason && (query_is_symbolic(query) || query_is_on_regions(query) ||
                               query_is_ctl_on_zones(query)))
            query->reason = reason;
}

// Returns false, and changes nothing, if no factor within the limits makes the bounds whole.
static bool try_scaling(Model *model, bool queries_count) {
    Scaler scaler = {.model = model, .factor = 1, .queries_count = queries_count};
    scale_model(&scaler, ROUND_FIND);
    if (!scaler.found_decimal && queries_count)
        return true;
    scale_model(&scaler, ROUND_TRY);
    if (!scaler.factor)
        return false;
    scale_model(&scaler, ROUND_APPLY);
    model->time_scale = (int32_t)scaler.factor;
    return true;
}

// One query with too fine a decimal must not cost the others their answers.
void pass_scale(Model *model, const PassOptions *options) {
    (void)options;
    if (!try_scaling(model, true) && !try_scaling(model, false))
        give_up(model);
    scale_intervals(model);
}
