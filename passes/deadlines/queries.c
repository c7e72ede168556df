// Queries on the lowered model.
#include "ir/walk.h"
#include "passes/deadlines/lowering.h"
#include "passes/silent_steps.h"

static Expr *include_copies(Model *model, Expr *expr, void *data) {
    Lowering *lowering = data;
    const LocationList *copies =
        expr->kind == EXPR_AT ? map_get(&lowering->copies, expr->location) : NULL;
    if (!copies)
        return expr;
    ExprList places = {0};
    VEC_PUSH(lowering->arena, places, expr);
    FOR_EACH (Location *, copy, *copies)
        VEC_PUSH(lowering->arena, places, expr_at(model, expr->operands[0], copy));
    return expr_any(model, &places);
}

void lower_queries(Lowering *lowering) {
    FOR_EACH (Query *, query, lowering->model->queries)
        if (lowering->has_silent_steps && !query->reason && query_is_symbolic(query) &&
            !query_survives_silent_steps(query))
            query->reason = "with these deadlines, 'deadlock' is answered only as in "
                            "'E<> deadlock && p' and 'A[] !deadlock', for p without clocks; "
                            "a query 'on regions' can use it freely";
    if (lowering->copies.count > 0)
        rewrite_queries(lowering->model, include_copies, lowering);
}
