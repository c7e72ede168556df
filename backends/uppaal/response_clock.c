#include "backends/uppaal/adapt.h"

static bool can_be_observed(const Query *query) {
    return query->within && !query->reason && !query->assumes_nonzeno && !query->under &&
           !expr_reads_clock(query->predicate);
}

static bool is_needed(const Model *model) {
    FOR_EACH (const Query *, query, model->queries)
        if (can_be_observed(query))
            return true;
    return false;
}

// Every step has exactly one edge that does not receive. So each step is doubled, which also keeps
// the probabilities of statistical queries.
static void let_steps_reset(Model *model, Variable *clocks) {
    const Type *choice = type_range_of(model, 0, 1);
    Name name = model_fresh_name(model, NULL, "restart");
    FOR_EACH (const Automaton *, automaton, model->automata)
        FOR_EACH (Edge *, edge, automaton->edges) {
            if (edge->sync == SYNC_RECEIVE)
                continue;
            Span span = edge->span;
            Variable *select = variable_new(model, name, choice, SCOPE_BOUND, span);
            select->is_const = select->generated = true;
            Expr *clock = expr_index(model, expr_variable(model, clocks, span),
                                     expr_variable(model, select, span));
            VEC_UNSHARE(model->arena, edge->selects);
            VEC_PUSH(model->arena, edge->selects, select);
            VEC_UNSHARE(model->arena, edge->updates);
            VEC_PUSH(model->arena, edge->updates,
                     expr_assign(model, clock, expr_integer(model, 0, span)));
        }
}

// A premise without clocks has least time left just after a step, and that step may have reset the
// clock. The paths that never reset it again measure the time since then. On the others it shows
// less, so they fail only if one of those does.
void uppaal_add_response_clock(Model *model) {
    if (!is_needed(model))
        return;
    Span span = model->system_span;
    Variable *clocks =
        model_add_global(model, "response",
                         type_array_sized(model, &type_clock, expr_integer(model, 2, span)), span);
    let_steps_reset(model, clocks);
    Expr *clock =
        expr_index(model, expr_variable(model, clocks, span), expr_integer(model, 1, span));
    FOR_EACH (Query *, query, model->queries) {
        if (!can_be_observed(query))
            continue;
        query->predicate = expr_and(model, query->predicate,
                                    expr_binary(model, OP_EQ, clock, expr_integer(model, 0, span)));
        query->consequence =
            expr_and(model, query->consequence, expr_binary(model, OP_LE, clock, query->within));
        query->within = NULL;
    }
}
