// The formulas of queries.
#include "ir/print/print.h"

#include "support/diag.h"

// A formula that began with an array `A` or `E` would be taken for a path quantifier.
static bool begins_like_quantifier(const Expr *expr) {
    while (expr->kind != EXPR_VARIABLE && expr->count > 0)
        expr = expr->operands[0];
    if (expr->kind != EXPR_VARIABLE)
        return false;
    Name name = expr->variable->name;
    return (name[0] == 'A' || name[0] == 'E') && !name[1];
}

static void print_leads_to(Printer *printer, const Query *query) {
    bool enclosed = query->predicate && begins_like_quantifier(query->predicate);
    print_text(printer, enclosed ? "(" : "");
    print_operand(printer, query->predicate, enclosed ? 0 : PRECEDENCE_CONDITIONAL);
    print_text(printer, enclosed ? ") --> " : " --> ");
    print_expr(printer, query->consequence);
}

static void print_extremum(Printer *printer, const char *keyword, const Query *query) {
    print_text(printer, keyword);
    if (query->predicate) {
        print_text(printer, "{");
        print_expr(printer, query->predicate);
        print_text(printer, "}");
    }
    print_text(printer, ": ");
    print_expr_list(printer, &query->values);
}

static void print_run_bound(Printer *printer, const char *keyword, const RunBound *bound) {
    buffer_printf(printer->out, "%s[%s", keyword, bound->kind == BOUND_STEPS ? "#" : "");
    if (bound->kind == BOUND_CLOCK)
        print_operand(printer, bound->clock, op_precedence(OP_LE) + 1);
    print_text(printer, "<=");
    print_operand(printer, bound->limit, op_precedence(OP_LE) + 1);
    if (bound->runs > 0)
        buffer_printf(printer->out, "; %d", bound->runs);
    print_text(printer, "]");
}

static void print_probability(Printer *printer, const PathFormula *path) {
    print_run_bound(printer, "Pr", &path->bound);
    print_text(printer, " (");
    if (path->holding) {
        print_operand(printer, path->holding, PRECEDENCE_CONDITIONAL);
        print_text(printer, " U ");
    } else {
        print_text(printer, path->always ? "[] " : "<> ");
    }
    print_expr(printer, path->goal);
    print_text(printer, ")");
}

static void print_simulation(Printer *printer, const Query *query) {
    print_run_bound(printer, "simulate ", &query->paths[0].bound);
    print_text(printer, " {");
    print_expr_list(printer, &query->values);
    print_text(printer, "}");
    if (query->wanted_runs > 0)
        buffer_printf(printer->out, " : %d", query->wanted_runs);
    if (query->predicate) {
        print_text(printer, " : ");
        print_expr(printer, query->predicate);
    }
}

static void print_statistical(Printer *printer, const Query *query) {
    if (query_is_mitl(query)) {
        const Expr *formula = query->paths[0].goal;
        print_text(printer, formula->kind == EXPR_TEMPORAL ? "Pr " : "Pr (");
        print_expr(printer, formula);
        print_text(printer, formula->kind == EXPR_TEMPORAL ? "" : ")");
    } else if (query->kind == QUERY_SIMULATE) {
        print_simulation(printer, query);
    } else if (query->kind == QUERY_EXPECTED_MAXIMUM || query->kind == QUERY_EXPECTED_MINIMUM) {
        print_run_bound(printer, "E", &query->paths[0].bound);
        print_text(printer, query->kind == QUERY_EXPECTED_MAXIMUM ? " (max: " : " (min: ");
        print_expr_list(printer, &query->values);
        print_text(printer, ")");
    } else {
        print_probability(printer, &query->paths[0]);
        if (query->kind != QUERY_PROBABILITY)
            print_text(printer, query->at_most ? " <= " : " >= ");
        if (query->kind == QUERY_HYPOTHESIS)
            print_real(printer, query->threshold);
        else if (query->kind == QUERY_COMPARISON)
            print_probability(printer, &query->paths[1]);
    }
}

static void print_game(Printer *printer, const Query *query) {
    print_text(printer, query->kind == QUERY_CONTROL_TIME ? "control_t*" : "control");
    for (size_t i = 0; i < COUNT_OF(query->paths) && query->paths[i].bound.limit; i++) {
        print_text(printer, i == 0 ? "(" : ", ");
        print_expr(printer, query->paths[i].bound.limit);
    }
    print_text(printer, query->paths[0].bound.limit ? "): " : ": ");
    if (!query->predicate || !query->consequence) {
        print_text(printer, query->predicate ? "A[] " : "A<> ");
        print_expr(printer, query->predicate ? query->predicate : query->consequence);
        return;
    }
    print_text(printer, "A[");
    print_operand(printer, query->predicate, PRECEDENCE_CONDITIONAL);
    print_text(printer, query->kind == QUERY_CONTROL_SAFETY ? " W " : " U ");
    print_expr(printer, query->consequence);
    print_text(printer, "]");
}

void print_formula(Printer *printer, const Query *query) {
    static const char *const prefixes[] = {
        [QUERY_POSSIBLY] = "E<> ",
        [QUERY_INVARIANTLY] = "A[] ",
        [QUERY_POSSIBLY_ALWAYS] = "E[] ",
        [QUERY_EVENTUALLY] = "A<> ",
        [QUERY_SUP] = "sup",
        [QUERY_INF] = "inf",
        [QUERY_BOUNDS] = "bounds",
        [QUERY_CTL] = "",
    };
    printer->in_query = true;
    if (query->strategy)
        buffer_printf(printer->out, "strategy %s = ", names_label(printer->names, query->strategy));
    if (query->kind == QUERY_UNREADABLE) {
        print_text(printer, query->text);
    } else if (query_is_game(query)) {
        print_game(printer, query);
    } else if (query_is_statistical(query)) {
        print_statistical(printer, query);
    } else if (query->kind == QUERY_LEADS_TO) {
        print_leads_to(printer, query);
    } else if (query->kind == QUERY_SUP || query->kind == QUERY_INF ||
               query->kind == QUERY_BOUNDS) {
        print_extremum(printer, prefixes[query->kind], query);
    } else {
        print_text(printer, prefixes[query->kind]);
        print_expr(printer, query->predicate);
    }
    if (query->within) {
        print_text(printer, " within ");
        print_expr(printer, query->within);
    }
    if (query->assumes_nonzeno)
        print_text(printer, " assume nonzeno");
    if (query->under)
        buffer_printf(printer->out, " under %s",
                      names_label(printer->names, query->under->strategy));
    printer->in_query = false;
}

static bool is_clock_constraint(const Expr *expr) {
    return expr->type->kind == TYPE_BOOL && (expr->effects & EFFECT_READS_CLOCK);
}

static bool find_arithmetic_on_constraint(const Expr *expr, void *found) {
    Op op = expr->op;
    bool is_logic = op == OP_NOT || op == OP_AND || op == OP_OR || op == OP_IMPLY ||
                    op == OP_FORALL || op == OP_EXISTS;
    for (size_t position = 0; !is_logic && position < expr->count; position++)
        *(bool *)found |= is_clock_constraint(expr->operands[position]);
    return expr->effects & EFFECT_READS_CLOCK;
}

// Lowering `P.running(a)` can leave a clock constraint where only an integer may be written.
static bool computes_with_constraint(const Query *query) {
    bool found = false;
    expr_visit(query->predicate, find_arithmetic_on_constraint, &found);
    expr_visit(query->consequence, find_arithmetic_on_constraint, &found);
    FOR_EACH (const Expr *, value, query->values) {
        found |= is_clock_constraint(value);
        expr_visit(value, find_arithmetic_on_constraint, &found);
    }
    return found;
}

const char *query_unwritable_reason(const Query *query) {
    if (query->kind == QUERY_CTL)
        return "CTL is checked only on the model as it was written";
    if (query->reason)
        return query->reason;
    if (query->under && query_unwritable_reason(query->under))
        return "the query that makes its strategy is left out";
    if (query_is_symbolic(query) && computes_with_constraint(query))
        return "it would use a clock constraint as a number";
    return NULL;
}

// A silent self-loop only looks for faults, and is never taken.
static const Edge *first_silent_step(const Model *model) {
    FOR_EACH (const Automaton *, automaton, model->automata)
        FOR_EACH (const Edge *, edge, automaton->edges)
            if (edge->silent && edge->target != edge->source)
                return edge;
    return NULL;
}

void query_warn_of_changed_game(const Model *model) {
    const Edge *silent = first_silent_step(model);
    FOR_EACH (const Query *, query, model->queries)
        if (silent && query_is_game(query) && !query_unwritable_reason(query)) {
            diag_report(model->context, WARNING_UPPAAL_DIFFERS, query->span,
                        "the exported model is another game: the extra edges that stand for "
                        "deadlines become the controller's steps");
            diag_note(model->context, silent->span, "a deadline is lowered here");
            return;
        }
}

const char *query_expectation_text(const Model *model, const Query *query) {
    bool is_bound = query->expected_relation != OP_NONE;
    return arena_format(model->arena, "%s%s%.15g",
                        is_bound ? op_spelling(query->expected_relation) : "", is_bound ? " " : "",
                        query_scaled_expectation(model, query));
}

double query_scaled_expectation(const Model *model, const Query *query) {
    bool is_time = query_is_symbolic(query) && query->values.count > 0 &&
                   query->values.items[0]->type->kind != TYPE_BOOL &&
                   (query->values.items[0]->effects & EFFECT_READS_CLOCK);
    is_time |= query->kind == QUERY_CONTROL_TIME;
    return is_time ? query->expected_number * model->time_scale : query->expected_number;
}
