#include "backends/dta/dta.h"

#include "ir/eval/wrapping.h"
#include "ir/print/print.h"
#include "support/diag.h"

#include <string.h>

static bool is_listed(const char *list, const char *word) {
    size_t length = strlen(word);
    for (const char *found = list; length > 0 && (found = strstr(found, word)) != NULL; found++)
        if (found > list && found[-1] == ' ' && found[length] == ' ')
            return true;
    return false;
}

static bool needs_backquotes(const char *word, NameRole role) {
    static const char keywords[] =
        " and assert bool broadcast chan clock const deadlock default do double else exists false"
        " for forall if imply import int meta not or return scalar struct system true typedef"
        " urgent void while xor ";
    static const char declaration_starts[] =
        " action after_update automaton before_update committed final gantt hybrid initial"
        " location mode modes net plant pragma progress query rule scenario ";
    return is_listed(keywords, word) || (role == ROLE_TYPE && is_listed(declaration_starts, word));
}

static bool find_lower_bound(const Expr *expr, void *found) {
    ClockAtom atom;
    *(bool *)found |=
        clock_atom_read(expr, &atom) && !atom.minus && atom.op != OP_LT && atom.op != OP_LE;
    return expr_reads_clock(expr);
}

// What the model has that is an error or a fault in a .dta file without `pragma uppaal;`, or NULL.
static const char *reason_for_pragma(Model *model) {
    bool has_lower_bound = false;
    FOR_EACH (const Automaton *, automaton, model->automata) {
        FOR_EACH (const Edge *, edge, automaton->edges)
            if (edge->channel && edge->channel->type->urgent && expr_reads_clock(edge->guard))
                return "an edge on an urgent channel has a clock in its guard";
        FOR_EACH (const Location *, location, automaton->locations)
            expr_visit(location->invariant, find_lower_bound, &has_lower_bound);
    }
    if (has_lower_bound)
        return "an invariant bounds a clock from below";
    return wrapping_may_happen(model) ? "arithmetic may wrap around at 32 bits" : NULL;
}

static void warn_of_lost_weights(const Model *model) {
    FOR_EACH (const Automaton *, automaton, model->automata)
        FOR_EACH (const Edge *, edge, automaton->edges)
            if (edge->is_part && edge->sync != SYNC_NONE)
                diag_report(model->context, WARNING_SYNCHRONIZING_BRANCH,
                            edge->branches.items[0]->span,
                            "a branch cannot synchronise in a .dta file, so each branch of this "
                            "point becomes an edge; statistical queries and games will no longer "
                            "see a branch point");
}

bool dta_write(Model *model, Buffer *out) {
    const char *leniency = reason_for_pragma(model);
    if (leniency)
        buffer_printf(out, "pragma uppaal; // %s\n\n", leniency);
    FOR_EACH (const Query *, query, model->queries) {
        const char *reason = query_unwritable_reason(query);
        if (reason)
            diag_report(model->context, WARNING_QUERY_LEFT_OUT, query->span,
                        "query '%s' is left out: %s", query->name, reason);
    }
    query_warn_of_changed_game(model);
    warn_of_lost_weights(model);
    Printer printer = {.model = model, .out = out, .dialect = DIALECT_DTA};
    printer_choose_names(&printer, &(NameRules){.is_reserved = needs_backquotes, .quotes = true});
    print_whole_model(&printer);
    return !diag_failed(model->context);
}
