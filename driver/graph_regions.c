// `dtac graph regions`.
#include "driver/driver.h"
#include "passes/regions/region_graph.h"
#include "support/diag.h"

#include <string.h>

static void report_failure(Context *context, const Fault *fault) {
    if (!fault->unsupported) {
        diag_fault(context, fault->span, "%s", fault->message);
        diag_note(context, (Span){0}, "`dtac check -q 'A[] true' --trace` shows the way there");
        return;
    }
    diag_refuse(context, fault->span, "no region graph: %s", fault->message);
    if (strstr(fault->message, "limit of"))
        diag_note(context, (Span){0},
                  "--max-states, --max-memory and --timeout set the limits; "
                  "`dtac graph zones` is usually far smaller");
}

int graph_regions(Driver *driver) {
    Context *context = driver->context;
    const CheckOptions *options = &driver->options.check;
    Model *model = driver_load(driver, STAGE_DEADLINES);
    if (model && driver->options.of)
        diag_error(context, (Span){0},
                   "the region graph is the whole system's, so --of picks nothing");
    else if (model && model->system.count == 0)
        diag_error(context, (Span){0}, "'%s' has no system line, so no region graph", model->path);
    const System *system = !model || diag_failed(context) ? NULL : system_build(model);
    if (!system)
        return EXIT_NO_ANSWER;

    ExprList observed = region_query_formulas(model);
    RegionLimits limits = {options->max_states, options->max_memory, options->timeout_seconds,
                           NULL};
    RegionGraph *regions = region_graph_build(system, &observed, limits);
    int code = EXIT_DONE;
    if (regions->fault.raised)
        report_failure(context, &regions->fault);
    else
        code = graph_output(driver, &regions->graph);
    region_graph_free(regions);
    return code;
}
