#include "driver/lsp/server.h"

#include "driver/lsp/session.h"
#include "support/diag.h"
#include "support/termination.h"

#include <errno.h>
#include <poll.h>
#include <signal.h>
#include <unistd.h>

static const double CHECK_SECONDS = 60;
static const uint64_t CHECK_MEMORY = 2ULL << 30;

static bool write_output(LspSession *session) {
    Buffer *output = &session->output;
    bool written = lsp_write_all(STDOUT_FILENO, output->data, output->length);
    buffer_truncate(output, 0);
    return written;
}

// Returns false at the end of the input.
static bool read_input(LspSession *session) {
    char chunk[1 << 16];
    ssize_t got = read(STDIN_FILENO, chunk, sizeof chunk);
    if (got > 0)
        lsp_reader_add(&session->reader, chunk, (size_t)got);
    return got > 0 || (got < 0 && (errno == EINTR || errno == EAGAIN));
}

// Slow analyses start only once no message is waiting, so that they skip the texts in between.
static void serve(LspSession *session) {
    while (write_output(session) && !session->has_exited) {
        if (lsp_session_step(session))
            continue;
        bool has_input = poll(&(struct pollfd){STDIN_FILENO, POLLIN, 0}, 1, 0) > 0;
        if (!has_input) {
            lsp_session_analyze(session, false);
            has_input = write_output(session) && lsp_session_wait(session, STDIN_FILENO);
        }
        if (has_input && !read_input(session))
            return;
    }
}

bool lsp_serve(Context *context, LspSettings settings) {
    Buffer problem = {0};
    if (!json_value_load_library(&problem)) {
        diag_refuse(context, NOWHERE, "the language server cannot start: %s", problem.data);
        buffer_free(&problem);
        return true;
    }
    // Workers inherit the handler, and are stopped by that signal. Their exit codes must be kept.
    (void)signal(SIGTERM, SIG_DFL);
    termination_watch();
    (void)signal(SIGCHLD, SIG_DFL);
    CheckOptions *check = &settings.check;
    uint64_t machine = check_options_memory(check);
    if (check->timeout_seconds <= 0)
        check->timeout_seconds = CHECK_SECONDS;
    if (!check->max_memory)
        check->max_memory = machine && machine < CHECK_MEMORY ? machine : CHECK_MEMORY;
    LspSession session = {.workspace.settings = settings};
    serve(&session);
    bool is_orderly = session.phase == LSP_SHUT_DOWN;
    lsp_session_free(&session);
    return is_orderly;
}
