#include "backends/uppaal/methods.h"

#include "backends/uppaal/sorts.h"
#include "support/diag.h"

// The first of each kind, or NULL.
typedef struct DoubleUses {
    const Expr *excluding; // with this, UPPAAL offers no symbolic checking
    const char *what;
    const Expr *deciding; // it lets this pass, but computes no double there
} DoubleUses;

static void exclude(DoubleUses *uses, const Expr *expr, const char *what) {
    if (!uses->excluding)
        *uses = (DoubleUses){expr, what, uses->deciding};
}

static void survey_guard(DoubleUses *uses, const Expr *guard) {
    if (!guard || !uppaal_typing(guard).uses_doubles)
        return;
    if (guard->kind == EXPR_BINARY &&
        (guard->op == OP_LT || guard->op == OP_LE || guard->op == OP_EQ))
        exclude(uses, guard, "a guard computes with doubles");
    else if (!uses->deciding)
        uses->deciding = guard;
}

static bool survey_invariant(const Expr *expr, void *data) {
    DoubleUses *uses = data;
    if (expr->kind == EXPR_RATE) {
        const Expr *rate = expr->operands[1];
        bool is_stopwatch =
            type_is_integer(rate->type) &&
            (rate->kind != EXPR_INTEGER || rate->integer == 0 || rate->integer == 1);
        if (!is_stopwatch && !expr->operands[0]->type->hybrid)
            exclude(uses, expr, "a clock that is not hybrid has a rate other than 0 or 1");
        return false;
    }
    if (!expr_has_rate(expr) && !uses->deciding && uppaal_typing(expr).uses_doubles)
        uses->deciding = expr;
    return expr_has_rate(expr);
}

static void survey_updates(DoubleUses *uses, const ExprList *updates) {
    FOR_EACH (const Expr *, update, *updates) {
        UppaalTyping typing = uppaal_typing(update);
        if (update->kind == EXPR_ASSIGN && update->op == OP_ASSIGN && typing.uses_doubles &&
            !typing.uses_hybrid)
            exclude(uses, update, "an update computes with doubles");
    }
}

static void survey_first_values(DoubleUses *uses, const DeclList *declarations) {
    FOR_EACH (const Decl *, declaration, *declarations) {
        const Variable *variable = declaration->variable;
        if (variable && variable->type->kind == TYPE_CLOCK && variable->initializer &&
            uppaal_typing(variable->initializer).uses_doubles)
            exclude(uses, variable->initializer, "a clock starts at a double");
    }
}

static void survey_automaton(DoubleUses *uses, const Automaton *automaton) {
    survey_first_values(uses, &automaton->declarations);
    FOR_EACH (const Location *, location, automaton->locations)
        expr_visit(location->invariant, survey_invariant, uses);
    FOR_EACH (const Edge *, edge, automaton->edges) {
        survey_guard(uses, edge->guard);
        survey_updates(uses, &edge->updates);
        FOR_EACH (const Branch *, branch, edge->branches)
            survey_updates(uses, &branch->updates);
    }
}

void uppaal_warn_of_symbolic(const Model *model, const Query *query) {
    Context *context = model->context;
    DoubleUses uses = {0};
    Map surveyed = {0};
    survey_first_values(&uses, &model->declarations);
    FOR_EACH (const SystemEntry *, entry, model->system) {
        if (!map_get(&surveyed, entry->automaton))
            survey_automaton(&uses, entry->automaton);
        map_put(model->arena, &surveyed, entry->automaton, entry);
    }
    if (uses.excluding) {
        diag_report(context, WARNING_UPPAAL_REFUSES, query->span,
                    "UPPAAL will refuse symbolic queries: %s", uses.what);
        diag_note(context, uses.excluding->span, "this turns its symbolic checking off");
    } else if (uses.deciding) {
        diag_report(context, WARNING_UPPAAL_DIFFERS, query->span,
                    "symbolic verdicts may differ in UPPAAL, which ignores doubles there");
        diag_note(context, uses.deciding->span, "this condition computes with doubles");
    }
}

// UPPAAL looks only at the whole invariant, or at the conjuncts beside a rate.
static bool find_strict_bound(const Expr *expr, void *found) {
    if (expr->kind == EXPR_BINARY && expr->op == OP_LT)
        *(const Expr **)found = expr;
    return (expr->op == OP_AND || expr->op == OP_FORALL) && expr_has_rate(expr);
}

void uppaal_warn_of_game(const Model *model, const Query *query) {
    const Expr *strict = NULL;
    FOR_EACH (const Automaton *, automaton, model->automata)
        for (size_t i = 0; !strict && i < automaton->locations.count; i++)
            expr_visit(automaton->locations.items[i]->invariant, find_strict_bound,
                       (void *)&strict);
    if (!strict)
        return;
    diag_report(model->context, WARNING_UPPAAL_REFUSES, query->span,
                "UPPAAL will refuse games: it solves none with a strict invariant");
    diag_note(model->context, strict->span, "this invariant has '<'");
}
