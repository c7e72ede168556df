#include "ir/query.h"

#include "ir/modes.h"

static const char NOT_OBSERVED[] = "the model has no observer for this forbidden scenario";

Query query_forbidding(Model *model, const Scenario *scenario) {
    return (Query){.name = scenario->name,
                   .named = true,
                   .span = scenario->span,
                   .comments = scenario->comments,
                   .text = arena_format(model->arena, "forbid scenario %s from %s", scenario->name,
                                        scenario->from->name),
                   .kind = QUERY_INVARIANTLY,
                   .reason = NOT_OBSERVED,
                   .predicate = expr_bool(model, false, scenario->span),
                   .forbidden = scenario};
}

bool query_needs_observer(const Query *query) {
    return query->reason == NOT_OBSERVED;
}

bool query_is_symbolic(const Query *query) {
    return query->kind >= QUERY_POSSIBLY && query->kind <= QUERY_CONTROL_TIME;
}

bool query_is_game(const Query *query) {
    return query->kind >= QUERY_CONTROL_SAFETY && query->kind <= QUERY_CONTROL_TIME;
}

bool query_is_statistical(const Query *query) {
    return query->kind >= QUERY_PROBABILITY && query->kind <= QUERY_SIMULATE;
}

bool query_is_on_regions(const Query *query) {
    return query->kind == QUERY_CTL && query->subject == SUBJECT_REGIONS;
}

bool query_keeps_deadlines(const Query *query) {
    return (query_is_statistical(query) || query_is_on_regions(query)) && !query->under;
}

bool query_is_ctl_on_zones(const Query *query) {
    return query->kind == QUERY_CTL && (query->subject == SUBJECT_ZONES || query->process);
}

bool query_is_mitl(const Query *query) {
    return query->kind == QUERY_PROBABILITY && !query->paths[0].bound.limit;
}
