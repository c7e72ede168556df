// The state of the server, and the tasks that it has given to workers.
#ifndef DTAC_DRIVER_LSP_SESSION_H
#define DTAC_DRIVER_LSP_SESSION_H

#include "driver/lsp/message.h"
#include "driver/lsp/request.h"
#include "driver/lsp/worker.h"

typedef enum LspTaskKind {
    LSP_TASK_ANALYSIS, // for diagnostics
    LSP_TASK_REQUEST,
    LSP_TASK_CHECK,
    LSP_TASK_ABANDONED, // it has been told to stop, and nobody waits for it
} LspTaskKind;

typedef struct LspTask {
    LspTaskKind kind;
    LspDocument *document;
    Arena arena;
    const char *id;    // of its request, as JSON, or NULL
    const char *query; // of a check
    bool is_awaited;   // the next message waits for it, but only for a moment
    LspWorker worker;
} LspTask;

// A file whose diagnostics are to be published.
typedef struct LspDueFile {
    char *identity, *uri;
} LspDueFile;

typedef enum LspPhase { LSP_STARTING, LSP_SERVING, LSP_SHUT_DOWN } LspPhase;

// Set the workspace's settings and zero the rest.
typedef struct LspSession {
    LspWorkspace workspace;
    LspReader reader;
    Buffer output; // messages that have not been written yet
    LspPhase phase;
    bool has_exited;
    bool nests_symbols, refreshes_lenses, watches_files; // what the editor can do
    uint64_t requests_sent;
    LIST(LspTask *) tasks;
    LIST(LspDueFile) due;
} LspSession;

// dispatch.c
// Handles the next message in the reader, and returns false if that has no whole one.
bool lsp_session_step(LspSession *session);

// session.c
// Sends a request whose answer is of no interest. The parameters may be NULL.
void lsp_session_ask(LspSession *session, const char *method, const char *parameters);
// Sends window/showMessage or window/logMessage.
typedef enum LspMessageType { LSP_SAY_ERROR = 1, LSP_SAY_WARNING, LSP_SAY_INFO } LspMessageType;
void lsp_session_say(LspSession *session, const char *method, LspMessageType type,
                     const char *text);

// Forgets all that was found from a file's text, and stops the work on it.
void lsp_session_invalidate(LspSession *session, const char *identity);
// Has the document analysed again, and keeps its verdicts.
void lsp_session_reanalyze(LspSession *session, LspDocument *document);
void lsp_session_close(LspSession *session, LspDocument *document);
// Starts the analyses that are needed. If messages are waiting, a slow one can be left for later.
void lsp_session_analyze(LspSession *session, bool only_quick_ones);
void lsp_session_answer(LspSession *session, const char *id, LspDocument *document,
                        LspFeature *feature, LspRequest *request);
void lsp_session_check(LspSession *session, const char *id, LspDocument *document,
                       const char *query);
// Stops the task, and answers its request with that error.
void lsp_session_abandon(LspSession *session, LspTask *task, LspError code, const char *message);

// Waits a moment for the workers or the descriptor, which may be -1, and takes what the workers
// have sent. Returns whether the descriptor can be read.
bool lsp_session_wait(LspSession *session, int descriptor);
void lsp_session_free(LspSession *session);

#endif
