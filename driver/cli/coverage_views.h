// What `dtac coverage` found, as text, as JSON and as JUnit XML.
#ifndef DTAC_DRIVER_CLI_COVERAGE_VIEWS_H
#define DTAC_DRIVER_CLI_COVERAGE_VIEWS_H

#include "driver/jobs/coverage.h"
#include "report/report.h"

typedef struct CoverageView {
    const Context *context; // it is not read if there are no parts
    const char *model_path;
    const ModelCoverage *coverage;
    TextList tests; // the files that were written
} CoverageView;

void coverage_put_text(Buffer *text, const CoverageView *view, const ReportOptions *options);
void coverage_put_json(Buffer *text, const CoverageView *view);
// There is a test case for each part, and one for the search.
void coverage_put_junit(Buffer *text, const CoverageView *view);
// Appends the JSON that backends/html/page/types.js calls Coverage.
void coverage_put_page_data(Buffer *text, const CoverageView *view);

#endif
