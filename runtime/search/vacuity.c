#include "runtime/search/vacuity.h"

#include "runtime/search/result.h"
#include "runtime/search/safety.h"

void vacuity_decide(const SearchContext *context, QueryTask task) {
    if (task.query->kind != COMPILED_LEADS_TO || task.result->outcome != SEARCH_SATISFIED ||
        task.result->premise != PREMISE_OPEN)
        return;
    // The other ranks of a cluster and the sink of evidence know only the compiled queries.
    SearchOptions options = *context->options;
    options.spread = NULL;
    options.evidence = NULL;
    options.trace = TRACE_NONE;
    SearchContext own = {.network = context->network, .options = &options};
    monitor_start_with(&own.monitor, &options, context->monitor.query, context->monitor.budget);
    CompiledQuery premise = *task.query;
    premise.kind = COMPILED_POSSIBLY;
    SearchResult found = {0};
    safety_answer(&own, &(QueryTask){&premise, &found}, 1);
    if (found.outcome == SEARCH_SATISFIED || found.outcome == SEARCH_VIOLATED)
        task.result->premise = found.outcome == SEARCH_SATISFIED ? PREMISE_MET : PREMISE_NEVER_MET;
    search_result_free(&found);
}
