// The report in the browser: one HTML file with a model, its diagrams and the results of a check.
// This folder writes the data, whose types are in page/types.js, and page/ shows it.
#ifndef DTAC_BACKENDS_HTML_HTML_H
#define DTAC_BACKENDS_HTML_HTML_H

#include "ir/system.h"
#include "report/chart.h"
#include "report/process_filter.h"
#include "support/base/json.h"

// What the page says of the model. A zeroed one says nothing.
typedef struct HtmlModel {
    Buffer json;
    VEC(const char *) diagrams; // DOT text, by automaton; in the model's arena
} HtmlModel;

// A zeroed one has no results.
typedef struct HtmlResults {
    ProcessFilter processes; // those that the page shows at first
    Buffer json;             // the elements of an array
    Buffer plot;             // of the result that comes next
} HtmlResults;

// Describes a model at STAGE_AUTOMATA whose edges are numbered. `edges` has, for each automaton,
// the edges of all its configurations, with those of the initial one first.
typedef struct HtmlEdges {
    EdgeList all;
    size_t initial_count;
} HtmlEdges;
void html_describe_model(HtmlModel *described, Model *model, const HtmlEdges *edges);

// Gives the next result a plot.
void html_add_plot(HtmlResults *results, const Chart *chart);
// The trace is replayed on `system`, the model's at STAGE_DEADLINES, for the states along it.
// If that is NULL, the page shows only what the trace itself says.
void html_add_result(HtmlResults *results, const CheckResult *result, const System *system);

typedef struct HtmlPage {
    const char *title;
    const HtmlModel *model;
    const HtmlResults *results; // NULL if nothing was to be checked
    const char *coverage;       // the JSON of a Coverage, as page/types.js has it; may be NULL
} HtmlPage;

// Runs Graphviz. Where that fails, the page says so in place of the diagram.
void html_write_page(const HtmlPage *page, Buffer *out);

#endif
