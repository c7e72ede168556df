#include "driver/lsp/lens.h"

#include "driver/jobs/check.h"
#include "driver/lsp/request.h"
#include "report/report.h"
#include "support/base/escape.h"
#include "support/diag.h"

static void put_lens(LspRequest *request, const Query *query, uint64_t fingerprint) {
    const LspVerdict *verdict = lsp_document_verdict(request->document, query->name);
    bool runs = verdict && !verdict->title;
    bool is_current = verdict && verdict->fingerprint == fingerprint;
    JsonWriter *json = &request->json;
    json_open_object(json, NULL);
    lsp_range_put(json, "range", lsp_file_range(request->file, query->span));
    json_open_object(json, "command");
    json_string(json, "title",
                runs         ? "Checking... (cancel)"
                : is_current ? verdict->title
                             : "Check");
    json_string(json, "command", runs ? LSP_CANCEL_COMMAND : LSP_CHECK_COMMAND);
    json_open_array(json, "arguments");
    json_string(json, NULL, request->document->uri);
    json_string(json, NULL, query->name);
    json_close(json);
    json_close(json);
    json_close(json);
}

// An importer ignores a file's queries, so the document is always read by itself.
void lsp_list_lenses(LspRequest *request) {
    LspAnalysis *analysis = &request->analysis;
    lsp_analysis_read(analysis, request->document->path);
    json_open_array(&request->json, NULL);
    request->file = analysis->model ? lsp_file_named(analysis, request->document->identity) : NULL;
    uint64_t fingerprint = lsp_analysis_fingerprint(analysis);
    if (request->file)
        FOR_EACH (const Query *, query, analysis->model->queries)
            if (lsp_file_of(analysis, query->span) == request->file)
                put_lens(request, query, fingerprint);
    json_close(&request->json);
}

typedef struct LensCheck {
    LspAnalysis analysis;
    const char *query;
    LspWorker *worker;
    LspCheckOutcome outcome;
} LensCheck;

static void describe_result(Arena *arena, const CheckResult *result, LspCheckOutcome *outcome) {
    Buffer title = {0}, text = {0}, json = {0};
    bool is_answer = result->verdict != VERDICT_UNKNOWN && result->verdict != VERDICT_ERROR;
    result_put_answer(&title, result);
    if (!is_answer && result->reason) {
        buffer_puts(&title, ": ");
        escape_line(&title, result->reason);
    } else if (result->expected != EXPECTED_NOTHING && result->expected != EXPECTED_TRUE) {
        buffer_puts(&title, result_ok(result) ? " (as expected)" : " (not as expected)");
    }
    result_put_text(&text, result, false, false);
    buffer_truncate(&text, text.length - 1);
    result_put_json(&(JsonWriter){.out = &json}, result);
    outcome->end = LSP_CHECK_ANSWERED;
    outcome->is_as_expected = result_ok(result);
    outcome->title = buffer_finish(&title, arena);
    outcome->text = buffer_finish(&text, arena);
    outcome->json = buffer_finish(&json, arena);
}

// The texts follow the struct, whose pointers mean nothing to the server.
static void send_outcome(LensCheck *check) {
    Buffer record = {0};
    buffer_append(&record, &check->outcome, sizeof check->outcome);
    lsp_put_field(&record, check->outcome.title);
    lsp_put_field(&record, check->outcome.text);
    lsp_put_field(&record, check->outcome.json);
    lsp_worker_send(check->worker, &record);
    buffer_free(&record);
}

// The server needs the fingerprint even if it ends the worker at a limit.
static void note_fingerprint(void *data) {
    LensCheck *check = data;
    check->outcome.fingerprint = lsp_analysis_fingerprint(&check->analysis);
    send_outcome(check);
}

static void note_result(void *data, const CheckResult *result) {
    LensCheck *check = data;
    if (strcmp(result->name, check->query) == 0)
        describe_result(&check->analysis.context.arena, result, &check->outcome);
}

// A name in a comment may have characters that mean something in a pattern.
static const char *pattern_of(Arena *arena, const char *name) {
    Buffer pattern = {0};
    for (; *name; name++)
        buffer_printf(&pattern, strchr("*?[", *name) ? "[%c]" : "%c", *name);
    return buffer_finish(&pattern, arena);
}

void lsp_check_query(const LspWorkspace *workspace, const LspDocument *document, const char *query,
                     LspWorker *worker) {
    LensCheck check = {{.workspace = workspace},
                       query,
                       worker,
                       {LSP_CHECK_REFUSED, .title = "", "no model has that query", ""}};
    LspAnalysis *analysis = &check.analysis, again = {.workspace = workspace};
    Context *context = &analysis->context;
    CheckRequest request = {.options = workspace->settings.check,
                            .listener = {.result = note_result, .data = &check}};
    request.options.only.count = request.options.only.capacity = 0;
    VEC_PUSH(&context->arena, request.options.only, pattern_of(&context->arena, query));
    if (lsp_analysis_prepare(analysis, document->path)) {
        analysis->job.listener = (JobListener){.sources_read = note_fingerprint, .data = &check};
        job_check(&analysis->job, &request);
    }
    for (size_t i = context->diagnostics.count; i-- > 0;)
        if (check.outcome.end == LSP_CHECK_REFUSED &&
            context->diagnostics.items[i]->severity == SEVERITY_ERROR)
            check.outcome.text = context->diagnostics.items[i]->message;
    if (check.outcome.end == LSP_CHECK_ANSWERED) {
        lsp_analysis_read(&again, document->path);
        if (lsp_analysis_fingerprint(&again) != check.outcome.fingerprint)
            check.outcome.end = LSP_CHECK_OUTDATED;
    }
    send_outcome(&check);
    lsp_analysis_free(&again);
    lsp_analysis_free(analysis);
}

LspCheckOutcome lsp_check_outcome(Arena *arena, const LspWorker *worker, const char *query) {
    LspCheckOutcome outcome = {.end = LSP_CHECK_REFUSED};
    if (worker->result.length) {
        const char *at = arena_copy(arena, worker->result.data, worker->result.length);
        memcpy(&outcome, at, sizeof outcome);
        at += sizeof outcome;
        outcome.title = lsp_take_field(&at);
        outcome.text = lsp_take_field(&at);
        outcome.json = lsp_take_field(&at);
    }
    if (worker->failure && outcome.end == LSP_CHECK_REFUSED)
        describe_result(arena,
                        &(CheckResult){.name = query, .formula = "", .reason = worker->failure},
                        &outcome);
    return outcome;
}
