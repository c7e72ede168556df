#include "backends/dta/dta.h"

#include "ir/print.h"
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
        " for forall if imply import int meta not or return scalar struct system true typedef "
        "urgent void"
        " while xor ";
    static const char declaration_starts[] =
        " action after_update automaton before_update committed final gantt hybrid initial"
        " location mode modes net plant progress query rule scenario ";
    return is_listed(keywords, word) || (role == ROLE_TYPE && is_listed(declaration_starts, word));
}

// Only an UPPAAL file, for statistics, may have such an edge.
static void warn_of_timed_urgent_edges(const Model *model) {
    FOR_EACH (const Automaton *, automaton, model->automata)
        FOR_EACH (const Edge *, edge, automaton->edges)
            if (edge->channel && edge->channel->type->urgent && edge->guard &&
                (edge->guard->effects & EFFECT_READS_CLOCK))
                diag_warning(model->context, edge->guard->span,
                             "the output will not compile until this is changed: in .dta, an edge "
                             "on an urgent channel has no clock in its guard");
}

bool dta_write(Model *model, Buffer *out) {
    warn_of_timed_urgent_edges(model);
    FOR_EACH (const Query *, query, model->queries) {
        const char *reason = query_unwritable_reason(query);
        if (reason)
            diag_warning(model->context, query->span, "query '%s' is left out: %s", query->name,
                         reason);
    }
    Printer printer = {.model = model, .out = out, .dialect = DIALECT_DTA};
    printer_choose_names(&printer, &(NameRules){.is_reserved = needs_backquotes, .quotes = true});
    print_whole_model(&printer);
    return !diag_failed(model->context);
}
