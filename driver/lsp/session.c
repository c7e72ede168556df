#include "driver/lsp/session.h"

#include "driver/lsp/findings.h"
#include "driver/lsp/lens.h"

#include <inttypes.h>
#include <poll.h>

// The server waits this long for an analysis, so that it usually answers in order. It does not wait
// at all for a document whose last analysis took half as long.
static const double PATIENCE_SECONDS = 1;
static const double QUICK_SECONDS = 0.025, ANALYSIS_SECONDS = 10;
static const uint64_t ANALYSIS_MEMORY = 2ULL << 30;
enum { TICK_MILLISECONDS = 20, MOST_REQUESTS = 8, MOST_CHECKS = 4 };

void lsp_session_ask(LspSession *session, const char *method, const char *parameters) {
    char id[24];
    (void)snprintf(id, sizeof id, "%" PRIu64, ++session->requests_sent);
    lsp_put_call(&session->output, id, method, parameters);
}

void lsp_session_say(LspSession *session, const char *method, LspMessageType type,
                     const char *text) {
    Buffer parameters = {0};
    JsonWriter json = {.out = &parameters};
    json_open_object(&json, NULL);
    json_integer(&json, "type", type);
    json_string(&json, "message", text);
    json_close(&json);
    lsp_put_call(&session->output, NULL, method, parameters.data);
    buffer_free(&parameters);
}

static void refresh_lenses(LspSession *session) {
    if (session->refreshes_lenses && session->phase == LSP_SERVING)
        lsp_session_ask(session, "workspace/codeLens/refresh", NULL);
}

// ---- Publishing diagnostics

static char *copy_text(const char *text) {
    return memcpy(checked_array(strlen(text) + 1, 1), text, strlen(text) + 1);
}

static void mark_due(LspSession *session, const char *identity, const char *uri) {
    FOR_EACH (LspDueFile, file, session->due)
        if (strcmp(file.identity, identity) == 0)
            return;
    LIST_ADD(session->due, (LspDueFile){copy_text(identity), copy_text(uri)});
}

// These are the files whose diagnostics change with the document's findings.
static void mark_all_due(LspSession *session, const LspDocument *document) {
    mark_due(session, document->identity, document->uri);
    FOR_EACH (LspFinding, finding, document->findings.list)
        mark_due(session, finding.identity, finding.uri);
    FOR_EACH (const LspDocument *, module, session->workspace.documents) {
        if (module->findings.has_system || !lsp_document_reads(document, module->identity))
            continue;
        mark_due(session, module->identity, module->uri);
        FOR_EACH (LspFinding, finding, module->findings.list)
            mark_due(session, finding.identity, finding.uri);
    }
}

// Returns false if the diagnostics of its present text are not known yet.
static bool publish(LspSession *session, LspDueFile file) {
    const LspWorkspace *workspace = &session->workspace;
    const LspDocument *document = lsp_document_by_identity(workspace, file.identity);
    if (document && (document->is_outdated || lsp_document_root(workspace, document)->is_outdated))
        return false;
    FOR_EACH (const LspDocument *, importer, workspace->documents)
        if (!document && importer->is_outdated && lsp_document_reads(importer, file.identity))
            return false;
    Buffer parameters = {0};
    JsonWriter json = {.out = &parameters};
    json_open_object(&json, NULL);
    json_string(&json, "uri", document ? document->uri : file.uri);
    if (document)
        json_integer(&json, "version", document->version);
    lsp_findings_put(&json, "diagnostics", workspace, file.identity);
    json_close(&json);
    lsp_put_call(&session->output, NULL, "textDocument/publishDiagnostics", parameters.data);
    buffer_free(&parameters);
    return true;
}

static bool any_is_awaited(const LspSession *session) {
    FOR_EACH (const LspTask *, task, session->tasks)
        if (task->is_awaited)
            return true;
    return false;
}

static void publish_due(LspSession *session) {
    if (any_is_awaited(session) || session->phase != LSP_SERVING)
        return;
    size_t kept = 0;
    FOR_EACH (LspDueFile, file, session->due) {
        if (!publish(session, file)) {
            session->due.items[kept++] = file;
            continue;
        }
        free(file.identity);
        free(file.uri);
    }
    session->due.count = kept;
}

// ---- What workers have sent

static void take_findings(LspSession *session, LspTask *task) {
    LspDocument *document = task->document;
    mark_all_due(session, document);
    lsp_findings_take(document, &task->worker);
    mark_all_due(session, document);
    document->is_outdated = task->worker.has_news = false;
}

static void forget_verdict(LspDocument *document, const char *query) {
    LspVerdict *verdict = lsp_document_verdict(document, query);
    if (verdict)
        *verdict = document->verdicts.items[--document->verdicts.count];
}

static void finish_check(LspSession *session, LspTask *task) {
    LspDocument *document = task->document;
    LspCheckOutcome outcome = lsp_check_outcome(&task->arena, &task->worker, task->query);
    if (outcome.end == LSP_CHECK_ANSWERED) {
        LspVerdict *verdict = lsp_document_verdict(document, task->query);
        verdict->title = arena_format(&document->verdict_arena, "%s", outcome.title);
        verdict->fingerprint = outcome.fingerprint;
        lsp_session_say(session, "window/showMessage",
                        outcome.is_as_expected ? LSP_SAY_INFO : LSP_SAY_WARNING, outcome.text);
        lsp_put_result(&session->output, task->id, outcome.json);
    } else {
        forget_verdict(document, task->query);
        bool is_refused = outcome.end == LSP_CHECK_REFUSED;
        lsp_put_error(&session->output, task->id,
                      is_refused ? LSP_REQUEST_FAILED : LSP_CONTENT_MODIFIED,
                      is_refused ? outcome.text : "a file has changed on disk");
    }
    refresh_lenses(session);
}

static void free_task(LspTask *task) {
    lsp_worker_free(&task->worker);
    arena_free(&task->arena);
    free(task);
}

static void attend(LspSession *session, LspTask *task) {
    LspWorker *worker = &task->worker;
    double seconds = budget_seconds_used(&worker->limits);
    lsp_worker_enforce_limits(worker);
    task->is_awaited &= worker->is_running && seconds < PATIENCE_SECONDS;
    if (task->kind == LSP_TASK_ANALYSIS) {
        if (!worker->is_running || seconds > task->document->analysis_seconds)
            task->document->analysis_seconds = seconds;
        if (!worker->is_running || (worker->has_news && seconds >= PATIENCE_SECONDS))
            take_findings(session, task);
    }
    if (worker->is_running)
        return;
    if (task->kind == LSP_TASK_CHECK)
        finish_check(session, task);
    else if (task->kind == LSP_TASK_REQUEST && worker->has_news)
        buffer_append(&session->output, worker->result.data, worker->result.length);
    else if (task->kind == LSP_TASK_REQUEST)
        lsp_put_error(&session->output, task->id, LSP_REQUEST_FAILED, worker->failure);
}

static void attend_all(LspSession *session) {
    size_t kept = 0;
    FOR_EACH (LspTask *, task, session->tasks) {
        attend(session, task);
        if (task->worker.is_running)
            session->tasks.items[kept++] = task;
        else
            free_task(task);
    }
    session->tasks.count = kept;
    publish_due(session);
}

bool lsp_session_wait(LspSession *session, int descriptor) {
    size_t count = session->tasks.count;
    struct pollfd *watched = checked_array(count + 1, sizeof *watched);
    FOR_EACH (const LspTask *, task, session->tasks)
        watched[task_index] = (struct pollfd){task->worker.pipe, POLLIN, 0};
    watched[count] = (struct pollfd){descriptor, POLLIN, 0};
    (void)poll(watched, count + 1, count ? TICK_MILLISECONDS : -1);
    FOR_EACH (LspTask *, task, session->tasks)
        if (watched[task_index].revents)
            lsp_worker_receive(&task->worker);
    bool is_readable = watched[count].revents != 0;
    free(watched);
    attend_all(session);
    return is_readable;
}

static void await_tasks(LspSession *session) {
    for (attend_all(session); any_is_awaited(session);)
        lsp_session_wait(session, -1);
}

// ---- Starting and stopping tasks

void lsp_session_abandon(LspSession *session, LspTask *task, LspError code, const char *message) {
    if (task->id)
        lsp_put_error(&session->output, task->id, code, message);
    if (task->kind == LSP_TASK_CHECK) {
        forget_verdict(task->document, task->query);
        refresh_lenses(session);
    }
    lsp_worker_stop(&task->worker, "it was cancelled");
    task->kind = LSP_TASK_ABANDONED;
    task->document = NULL;
    task->id = NULL;
    task->is_awaited = false;
}

void lsp_session_invalidate(LspSession *session, const char *identity) {
    FOR_EACH (LspDocument *, document, session->workspace.documents) {
        // What an outdated document imports by now is not known.
        if (!document->is_outdated && document->findings.has_reads &&
            !lsp_document_reads(document, identity))
            continue;
        document->is_outdated = document->needs_analysis = true;
        FOR_EACH (LspTask *, task, session->tasks)
            if (task->document == document)
                lsp_session_abandon(session, task, LSP_CONTENT_MODIFIED, "the text has changed");
        if (document->verdicts.count)
            refresh_lenses(session);
        arena_free(&document->verdict_arena);
        memset(&document->verdicts, 0, sizeof document->verdicts);
    }
}

void lsp_session_reanalyze(LspSession *session, LspDocument *document) {
    document->needs_analysis = true;
    FOR_EACH (const LspTask *, task, session->tasks)
        if (task->kind == LSP_TASK_ANALYSIS && task->document == document)
            document->needs_analysis = false;
}

void lsp_session_close(LspSession *session, LspDocument *document) {
    lsp_session_invalidate(session, document->identity);
    mark_all_due(session, document);
    lsp_document_close(&session->workspace, document);
}

typedef struct TaskInput {
    const LspWorkspace *workspace;
    const LspTask *task;
    LspFeature *feature;
    LspRequest *request;
} TaskInput;

static void work(void *data, LspWorker *worker) {
    const TaskInput *input = data;
    const LspTask *task = input->task;
    if (task->kind == LSP_TASK_ANALYSIS) {
        lsp_findings_compute(input->workspace, task->document, worker);
    } else if (task->kind == LSP_TASK_CHECK) {
        lsp_check_query(input->workspace, task->document, task->query, worker);
    } else {
        Buffer result = {0}, response = {0};
        LspRequest *request = input->request;
        request->analysis.workspace = input->workspace;
        request->json.out = &result;
        input->feature(request);
        if (request->refusal)
            lsp_put_error(&response, task->id, LSP_REQUEST_FAILED, request->refusal);
        else
            lsp_put_result(&response, task->id, result.length ? result.data : "null");
        lsp_worker_send(worker, &response);
        lsp_analysis_free(&request->analysis);
        buffer_free(&result);
        buffer_free(&response);
    }
}

static void start_task(LspSession *session, LspTask shape, TaskInput input) {
    const LspSettings *settings = &session->workspace.settings;
    LspTask *task = checked_array(1, sizeof *task);
    *task = shape;
    task->id = shape.id ? arena_format(&task->arena, "%s", shape.id) : NULL;
    Budget *limits = &task->worker.limits;
    *limits = (Budget){.max_seconds = settings->check.timeout_seconds,
                       .max_memory = settings->check.max_memory};
    if (task->kind != LSP_TASK_CHECK) {
        task->is_awaited = task->document->analysis_seconds < PATIENCE_SECONDS / 2;
        if (limits->max_seconds > ANALYSIS_SECONDS)
            limits->max_seconds = ANALYSIS_SECONDS;
        if (limits->max_memory > ANALYSIS_MEMORY)
            limits->max_memory = ANALYSIS_MEMORY;
    }
    input.workspace = &session->workspace;
    input.task = task;
    LIST_ADD(session->tasks, task);
    lsp_worker_start(&task->worker, work, &input, settings->in_process);
}

void lsp_session_analyze(LspSession *session, bool only_quick_ones) {
    if (session->phase != LSP_SERVING)
        return;
    FOR_EACH (LspDocument *, document, session->workspace.documents) {
        if (!document->needs_analysis ||
            (only_quick_ones && document->analysis_seconds > QUICK_SECONDS))
            continue;
        document->needs_analysis = false;
        start_task(session, (LspTask){LSP_TASK_ANALYSIS, .document = document}, (TaskInput){0});
    }
    await_tasks(session);
}

static size_t count_tasks(const LspSession *session, LspTaskKind kind) {
    size_t count = 0;
    FOR_EACH (const LspTask *, task, session->tasks)
        count += task->kind == kind;
    return count;
}

void lsp_session_answer(LspSession *session, const char *id, LspDocument *document,
                        LspFeature *feature, LspRequest *request) {
    FOR_EACH (LspTask *, oldest, session->tasks)
        if (oldest->kind == LSP_TASK_REQUEST && count_tasks(session, oldest->kind) >= MOST_REQUESTS)
            lsp_session_abandon(session, oldest, LSP_REQUEST_FAILED,
                                "too many requests are waiting");
    start_task(session, (LspTask){LSP_TASK_REQUEST, document, .id = id},
               (TaskInput){.feature = feature, .request = request});
    await_tasks(session);
}

void lsp_session_check(LspSession *session, const char *id, LspDocument *document,
                       const char *query) {
    const LspVerdict *earlier = lsp_document_verdict(document, query);
    const char *refusal =
        earlier && !earlier->title                            ? "that query is being checked"
        : count_tasks(session, LSP_TASK_CHECK) >= MOST_CHECKS ? "too many checks are running"
        : session->workspace.settings.in_process              ? "a check needs a process of its own"
                                                              : NULL;
    if (refusal) {
        lsp_put_error(&session->output, id, LSP_REQUEST_FAILED, refusal);
        return;
    }
    forget_verdict(document, query);
    query = arena_format(&document->verdict_arena, "%s", query);
    VEC_PUSH(&document->verdict_arena, document->verdicts, (LspVerdict){.query = query});
    start_task(session, (LspTask){LSP_TASK_CHECK, document, .id = id, .query = query},
               (TaskInput){0});
    refresh_lenses(session);
    attend_all(session);
}

void lsp_session_free(LspSession *session) {
    FOR_EACH (LspTask *, task, session->tasks)
        free_task(task);
    FOR_EACH (LspDueFile, file, session->due) {
        free(file.identity);
        free(file.uri);
    }
    free((void *)session->tasks.items);
    free(session->due.items);
    buffer_free(&session->reader.input);
    buffer_free(&session->output);
    lsp_workspace_free(&session->workspace);
}
