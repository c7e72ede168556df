#include "runtime/search/context.h"

bool search_context_widen_kernels(const Abstraction *abstraction, const Monitor *monitor,
                                  AbstractionSpec *spec) {
    if (monitor_halted(monitor) != HALT_OVERFLOW || abstraction->kernels->width == sizeof(int64_t))
        return false;
    spec->least_range = abstraction->kernels->largest_constant + 1;
    return true;
}

bool search_context_allows_symmetry(const SearchContext *context, const CompiledQuery *query) {
    const EvidenceSink *sink = context->options->evidence;
    return !sink || sink->allows_symmetry(sink->data, search_context_query_number(context, query));
}

bool search_context_allows_simulation(const SearchContext *context, const CompiledQuery *query) {
    const EvidenceSink *sink = context->options->evidence;
    return !sink ||
           sink->allows_simulation(sink->data, search_context_query_number(context, query));
}
