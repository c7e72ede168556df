// Writes results to the standard streams and to files: as text while they arrive, and as JSON and
// JUnit XML at the end. It also declares the views of one result, which only fill buffers.
#ifndef DTAC_REPORT_REPORT_H
#define DTAC_REPORT_REPORT_H

#include "report/process_filter.h"
#include "report/result.h"
#include "support/base/json.h"

#include <stdio.h>

typedef enum ColorMode { COLOR_AUTO, COLOR_ALWAYS, COLOR_NEVER } ColorMode;

typedef enum TraceView { VIEW_TIMELINE, VIEW_SEQUENCE } TraceView;

// Appends the picture that Graphviz makes of the DOT text, in the format "png" or "pdf". Returns
// false after a diagnostic.
typedef bool PictureRenderer(void *data, const Buffer *dot, const char *format, Buffer *picture);

// Appends the trace in UPPAAL's .xtr format, which takes the model. Returns false after a
// diagnostic.
typedef bool XtrWriter(void *data, const Trace *trace, Buffer *content);

// How results are shown. Zeroed options give plain text on standard output.
typedef struct ReportOptions {
    bool json, stats, quiet;
    ColorMode color;
    const char *junit_path, *plot_path, *trace_path, *strategy_path; // each may be NULL
    ProcessFilter processes; // for traces as text and as pictures
    TraceView view;
    PictureRenderer *render; // without it there is no .png and no .pdf
    void *render_data;
    XtrWriter *write_xtr; // without it there is no .xtr
    void *xtr_data;
} ReportOptions;

// Returns whether to write colours to the stream. COLOR_AUTO asks for a terminal, without NO_COLOR.
bool report_uses_color(const ReportOptions *options, FILE *stream);

// The file of a trace that has not been given its path yet.
typedef struct WaitingTrace {
    const char *query;
    Buffer content;
} WaitingTrace;

// Set the first two members, and zero the rest.
typedef struct Report {
    const ReportOptions *options;
    const char *model_path;

    size_t passed, failed, faulted, unanswered, traces;
    double seconds;
    bool write_failed; // whoever writes a file for a result sets this if that fails
    bool output_lost;  // standard output has failed, which is reported once
    bool warned_of_pattern;
    JsonWriter json; // into `json_text`
    Buffer json_text, junit, last_fault;
    VEC(WaitingTrace) waiting_traces;
    Arena arena;
} Report;

// Call it for each query, in order. The result is not needed afterwards.
void report_add(Report *report, const CheckResult *result);
// Writes what is left, frees the report and returns the exit code: 0, 1 or 3.
int report_finish(Report *report);
// Call this in place of the two above if no query could be checked. It replaces the JUnit file,
// since an older one would go on saying that the model passed.
void report_refusal(Report *report);

// Returns "png" or "pdf" if the path asks for a picture that needs a renderer, or else NULL.
const char *report_rendered_format(const char *path);
// Appends the result's trace in the form that the path's extension names: JSON, .xtr, a picture, or
// else text. The first two have every process, to be replayed. Returns false after a diagnostic.
bool trace_file_content(Buffer *content, const char *path, const CheckResult *result,
                        const ReportOptions *options);

// These append one result. The text is whole lines, without the trace.
void result_put_text(Buffer *text, const CheckResult *result, bool with_counts, bool color);
void result_put_json(JsonWriter *json, const CheckResult *result);
void result_values_put_json(JsonWriter *json, const ResultValueList *values);
// Appends the answer in a few words, such as `satisfied` or `sup x < 30`.
void result_put_answer(Buffer *text, const CheckResult *result);

void trace_edge_put_text(Buffer *text, const TraceEdge *edge);
void trace_edge_put_json(JsonWriter *json, const TraceEdge *edge);
void trace_put_text(Buffer *text, const Trace *trace);
// Appends who stops time and why each edge is blocked, which is part of the text above.
void trace_put_blocked_text(Buffer *text, const Trace *trace);
void trace_put_json(JsonWriter *json, const char *key, const Trace *trace);

#endif
