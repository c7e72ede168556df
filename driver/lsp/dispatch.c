// The methods of the protocol.
#include "driver/lsp/findings.h"
#include "driver/lsp/lens.h"
#include "driver/lsp/session.h"
#include "support/base/escape.h"

#include <inttypes.h>

typedef struct Call {
    LspSession *session;
    Arena arena;
    const char *method;
    const char *id; // as JSON; NULL in a notification
    const JsonValue *parameters;
} Call;

static const JsonValue *parameter(const Call *call, const char *path) {
    return json_value_at(call->parameters, path);
}

// A notification cannot be answered, so its error goes to the editor's log.
static void fail(Call *call, LspError code, const char *message) {
    if (call->id)
        lsp_put_error(&call->session->output, call->id, code, message);
    else
        lsp_session_say(call->session, "window/logMessage", LSP_SAY_ERROR,
                        arena_format(&call->arena, "%s: %s", call->method, message));
}

// Returns NULL unless it is a number or a string.
static const char *id_as_json(Arena *arena, const JsonValue *id) {
    int64_t number;
    if (json_value_integer(id, &number))
        return arena_format(arena, "%" PRId64, number);
    if (!json_value_text(id))
        return NULL;
    Buffer text = {0};
    escape_json(&text, json_value_text(id));
    return buffer_finish(&text, arena);
}

// Returns NULL after an error.
static LspDocument *document_at(Call *call, const JsonValue *value) {
    const char *uri = json_value_text(value);
    LspDocument *document = uri ? lsp_document_by_uri(&call->session->workspace, uri) : NULL;
    if (!document)
        fail(call, LSP_INVALID_PARAMS, uri ? "the document is not open" : "no document was named");
    return document;
}

static LspDocument *document_of(Call *call) {
    return document_at(call, parameter(call, "textDocument.uri"));
}

// ---- The lifetime

static void add_folder(LspWorkspace *workspace, const JsonValue *uri) {
    const char *path =
        json_value_text(uri) ? lsp_path_of_uri(&workspace->arena, json_value_text(uri)) : NULL;
    if (path)
        VEC_PUSH(&workspace->arena, workspace->folders, path);
}

static void initialize(Call *call) {
    static const char result[] =
        "{\"capabilities\": {\"positionEncoding\": \"utf-16\", "
        "\"textDocumentSync\": {\"openClose\": true, \"change\": 2, \"save\": true}, "
        "\"completionProvider\": {\"triggerCharacters\": [\".\"]}, "
        "\"hoverProvider\": true, \"definitionProvider\": true, \"referencesProvider\": true, "
        "\"documentHighlightProvider\": true, \"documentSymbolProvider\": true, "
        "\"renameProvider\": {\"prepareProvider\": true}, "
        "\"codeActionProvider\": {\"codeActionKinds\": [\"quickfix\"]}, "
        "\"codeLensProvider\": {\"resolveProvider\": false}, "
        "\"executeCommandProvider\": "
        "{\"commands\": [\"" LSP_CHECK_COMMAND "\", \"" LSP_CANCEL_COMMAND "\"]}}, "
        "\"serverInfo\": {\"name\": \"dtac\", \"version\": \"" DTAC_VERSION "\"}}";
    LspSession *session = call->session;
    if (session->phase != LSP_STARTING) {
        fail(call, LSP_INVALID_REQUEST, "the server is already initialized");
        return;
    }
    session->phase = LSP_SERVING;
    session->nests_symbols = json_value_is_true(parameter(
        call, "capabilities.textDocument.documentSymbol.hierarchicalDocumentSymbolSupport"));
    session->refreshes_lenses =
        json_value_is_true(parameter(call, "capabilities.workspace.codeLens.refreshSupport"));
    session->watches_files = json_value_is_true(
        parameter(call, "capabilities.workspace.didChangeWatchedFiles.dynamicRegistration"));
    const JsonValue *folders = parameter(call, "workspaceFolders");
    for (size_t i = 0; json_value_item(folders, i); i++)
        add_folder(&session->workspace, json_value_at(json_value_item(folders, i), "uri"));
    if (!session->workspace.folders.count)
        add_folder(&session->workspace, parameter(call, "rootUri"));
    lsp_put_result(&session->output, call->id, result);
}

static void watch_files(Call *call) {
    if (call->session->watches_files)
        lsp_session_ask(call->session, "client/registerCapability",
                        "{\"registrations\": [{\"id\": \"models\", "
                        "\"method\": \"workspace/didChangeWatchedFiles\", \"registerOptions\": "
                        "{\"watchers\": [{\"globPattern\": \"**/*.{dta,xta,xml}\"}]}}]}");
}

static void shut_down(Call *call) {
    LspSession *session = call->session;
    session->phase = LSP_SHUT_DOWN;
    FOR_EACH (LspTask *, task, session->tasks)
        lsp_session_abandon(session, task, LSP_REQUEST_CANCELLED, "the server is shutting down");
    lsp_put_result(&session->output, call->id, "null");
}

static void cancel_request(Call *call) {
    const char *id = id_as_json(&call->arena, parameter(call, "id"));
    FOR_EACH (LspTask *, task, call->session->tasks)
        if (id && task->id && strcmp(task->id, id) == 0)
            lsp_session_abandon(call->session, task, LSP_REQUEST_CANCELLED, "it was cancelled");
}

// ---- Documents

static void note_edit(Call *call, LspDocument *document) {
    json_value_integer(parameter(call, "textDocument.version"), &document->version);
    lsp_session_invalidate(call->session, document->identity);
}

static void open_document(Call *call) {
    LspWorkspace *workspace = &call->session->workspace;
    const char *uri = json_value_text(parameter(call, "textDocument.uri"));
    size_t length;
    const char *text = json_value_bytes(parameter(call, "textDocument.text"), &length);
    if (!uri || !text) {
        fail(call, LSP_INVALID_PARAMS, "a document needs a URI and a text");
        return;
    }
    LspDocument *document = lsp_document_by_uri(workspace, uri);
    document = document ? document : lsp_document_open(workspace, uri);
    buffer_truncate(&document->text, 0);
    buffer_append(&document->text, text, length);
    note_edit(call, document);
}

static void change_document(Call *call) {
    LspDocument *document = document_of(call);
    if (!document)
        return;
    const JsonValue *changes = parameter(call, "contentChanges");
    for (size_t i = 0; json_value_item(changes, i); i++)
        if (!lsp_document_change(document, json_value_item(changes, i)))
            fail(call, LSP_INVALID_PARAMS, "a change is malformed, and was left out");
    note_edit(call, document);
}

// An editor that watches no files gets to see a change on disk at the next save.
static void save_document(Call *call) {
    LspDocument *document = document_of(call);
    if (document)
        lsp_session_reanalyze(call->session, document);
}

static void close_document(Call *call) {
    LspDocument *document = document_of(call);
    if (document)
        lsp_session_close(call->session, document);
}

static void change_files(Call *call) {
    const JsonValue *changes = parameter(call, "changes");
    for (size_t i = 0; json_value_item(changes, i); i++) {
        const char *uri = json_value_text(json_value_at(json_value_item(changes, i), "uri"));
        const char *path = uri ? lsp_path_of_uri(&call->arena, uri) : NULL;
        const char *identity = path ? lsp_file_identity(&call->arena, path) : NULL;
        if (identity && !lsp_document_by_identity(&call->session->workspace, identity))
            lsp_session_invalidate(call->session, identity);
    }
}

// ---- Requests about a document

static void list_fixes(Call *call) {
    const LspDocument *document = document_of(call);
    LspRange range;
    if (!document)
        return;
    if (!lsp_range_read(parameter(call, "range"), &range)) {
        fail(call, LSP_INVALID_PARAMS, "the range is missing or malformed");
        return;
    }
    Buffer result = {0};
    lsp_findings_put_fixes(&(JsonWriter){.out = &result}, &call->session->workspace,
                           document->identity, range);
    lsp_put_result(&call->session->output, call->id, result.data);
    buffer_free(&result);
}

static void execute_command(Call *call) {
    const char *command = json_value_text(parameter(call, "command"));
    const JsonValue *arguments = parameter(call, "arguments");
    const char *query = json_value_text(json_value_item(arguments, 1));
    bool checks = command && strcmp(command, LSP_CHECK_COMMAND) == 0;
    if (!query || !command || (!checks && strcmp(command, LSP_CANCEL_COMMAND) != 0)) {
        fail(call, LSP_INVALID_PARAMS,
             "the commands are " LSP_CHECK_COMMAND " and " LSP_CANCEL_COMMAND
             ", with a URI and the name of a query");
        return;
    }
    LspDocument *document = document_at(call, json_value_item(arguments, 0));
    if (document && checks)
        lsp_session_check(call->session, call->id, document, query);
    if (!document || checks)
        return;
    FOR_EACH (LspTask *, task, call->session->tasks)
        if (task->kind == LSP_TASK_CHECK && task->document == document &&
            !strcmp(task->query, query))
            lsp_session_abandon(call->session, task, LSP_REQUEST_CANCELLED, "it was cancelled");
    lsp_put_result(&call->session->output, call->id, "null");
}

typedef struct Method {
    const char *name;
    void (*handle)(Call *call); // or else
    LspFeature *feature;
    bool is_request, has_position;
} Method;

static const Method METHODS[] = {
    {"initialize", initialize, .is_request = true},
    {"initialized", watch_files, .is_request = false},
    {"shutdown", shut_down, .is_request = true},
    {"$/cancelRequest", cancel_request, .is_request = false},
    {"textDocument/didOpen", open_document, .is_request = false},
    {"textDocument/didChange", change_document, .is_request = false},
    {"textDocument/didSave", save_document, .is_request = false},
    {"textDocument/didClose", close_document, .is_request = false},
    {"workspace/didChangeWatchedFiles", change_files, .is_request = false},
    {"workspace/executeCommand", execute_command, .is_request = true},
    {"textDocument/codeAction", list_fixes, .is_request = true},
    {"textDocument/codeLens", NULL, lsp_list_lenses, true, false},
    {"textDocument/documentSymbol", NULL, lsp_outline, true, false},
    {"textDocument/completion", NULL, lsp_complete, true, true},
    {"textDocument/hover", NULL, lsp_hover, true, true},
    {"textDocument/definition", NULL, lsp_find_definition, true, true},
    {"textDocument/references", NULL, lsp_find_references, true, true},
    {"textDocument/documentHighlight", NULL, lsp_highlight, true, true},
    {"textDocument/prepareRename", NULL, lsp_prepare_rename, true, true},
    {"textDocument/rename", NULL, lsp_rename, true, true},
};

static void run_feature(Call *call, const Method *method) {
    LspDocument *document = document_of(call);
    LspRequest request = {document, call->parameters,
                          .nests_symbols = call->session->nests_symbols};
    if (!document)
        return;
    if (method->has_position && !lsp_position_read(parameter(call, "position"), &request.position))
        fail(call, LSP_INVALID_PARAMS, "the position is missing or malformed");
    else
        lsp_session_answer(call->session, call->id, document, method->feature, &request);
}

static void dispatch(Call *call) {
    LspSession *session = call->session;
    const Method *method = NULL;
    for (size_t i = 0; i < COUNT_OF(METHODS); i++)
        if (strcmp(METHODS[i].name, call->method) == 0 && METHODS[i].is_request == !!call->id)
            method = &METHODS[i];
    bool is_early = session->phase == LSP_STARTING && !(method && method->handle == initialize);
    session->has_exited = strcmp(call->method, "exit") == 0;
    if (!call->id && (is_early || session->phase == LSP_SHUT_DOWN || !method))
        return;
    if (call->id)
        lsp_session_analyze(session, false);
    if (is_early)
        fail(call, LSP_SERVER_NOT_INITIALIZED, "the first request must be 'initialize'");
    else if (session->phase == LSP_SHUT_DOWN)
        fail(call, LSP_INVALID_REQUEST, "the server has been shut down");
    else if (!method)
        fail(call, LSP_METHOD_NOT_FOUND,
             arena_format(&call->arena, "unknown method '%s'", call->method));
    else if (method->handle)
        method->handle(call);
    else
        run_feature(call, method);
}

static void handle_message(LspSession *session, const JsonValue *message) {
    Call call = {session, .method = json_value_text(json_value_at(message, "method")),
                 .parameters = json_value_at(message, "params")};
    const JsonValue *id = json_value_at(message, "id");
    const char *version = json_value_text(json_value_at(message, "jsonrpc"));
    call.id = id_as_json(&call.arena, id);
    bool is_response = !json_value_at(message, "method") &&
                       (json_value_at(message, "result") || json_value_at(message, "error"));
    if (call.method && version && strcmp(version, "2.0") == 0 && (call.id || !id))
        dispatch(&call);
    else if (!is_response)
        lsp_put_error(&session->output, call.id ? call.id : "null", LSP_INVALID_REQUEST,
                      "this is not a request of JSON-RPC 2.0");
    arena_free(&call.arena);
}

bool lsp_session_step(LspSession *session) {
    const char *body = NULL;
    size_t length = 0;
    LspFrame frame = lsp_reader_next(&session->reader, &body, &length);
    if (frame == LSP_FRAME_INCOMPLETE)
        return false;
    Buffer problem = {0};
    JsonValue *message = frame == LSP_FRAME_WHOLE ? json_value_parse(body, length, &problem) : NULL;
    if (message)
        handle_message(session, message);
    else
        lsp_put_error(&session->output, "null", LSP_PARSE_ERROR,
                      problem.length ? problem.data : "the header has no valid Content-Length");
    json_value_free(message);
    buffer_free(&problem);
    lsp_session_analyze(session, true);
    return true;
}
