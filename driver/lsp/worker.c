#include "driver/lsp/worker.h"

#include "support/base/machine.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

// The margins let an engine notice its limit first, since it can say more.
static const double GRACE_SECONDS = 0.5, MEMORY_FACTOR = MEMORY_IS_SANITIZED ? 4 : 1.1;
// A C compiler needs about this much for the smallest model.
static const double MEMORY_MARGIN = 128e6;

bool lsp_write_all(int descriptor, const void *bytes, size_t length) {
    for (size_t done = 0; done < length;) {
        ssize_t written = write(descriptor, (const char *)bytes + done, length - done);
        if (written >= 0)
            done += (size_t)written;
        else if (errno == EAGAIN)
            (void)poll(&(struct pollfd){descriptor, POLLOUT, 0}, 1, -1);
        else if (errno != EINTR)
            return false;
    }
    return true;
}

// Neither the worker nor its C compiler may touch the protocol's streams. On SIGTERM it stops that
// compiler and removes its temporary files.
static void leave_server(pid_t server) {
    int nothing = open("/dev/null", O_RDWR | O_CLOEXEC);
    if (dup2(nothing, STDIN_FILENO) < 0 || dup2(nothing, STDOUT_FILENO) < 0 ||
        prctl(PR_SET_PDEATHSIG, SIGTERM) != 0 || getppid() != server)
        _exit(1);
}

void lsp_worker_start(LspWorker *worker, LspWork *work, void *data, bool in_process) {
    worker->limits = budget_start(worker->limits);
    worker->pipe = -1;
    if (in_process) {
        work(data, worker);
        return;
    }
    int ends[2];
    worker->failure = "no process could be started";
    if (pipe(ends) != 0)
        return;
    (void)fcntl(ends[0], F_SETFD, FD_CLOEXEC);
    (void)fcntl(ends[1], F_SETFD, FD_CLOEXEC);
    pid_t server = getpid();
    worker->id = fork();
    bool is_worker = worker->id == 0;
    (void)close(ends[!is_worker]);
    worker->pipe = ends[is_worker];
    if (is_worker) {
        leave_server(server);
        work(data, worker);
        _exit(0);
    }
    worker->is_running = worker->id > 0;
    if (worker->is_running)
        worker->failure = NULL;
    else
        (void)close(worker->pipe);
}

static void take_result(LspWorker *worker, const char *bytes, size_t length) {
    buffer_truncate(&worker->result, 0);
    buffer_append(&worker->result, bytes, length);
    worker->has_news = true;
}

void lsp_worker_send(LspWorker *worker, const Buffer *result) {
    if (worker->pipe < 0)
        take_result(worker, buffer_text(result), result->length);
    else if (lsp_write_all(worker->pipe, &result->length, sizeof result->length))
        (void)lsp_write_all(worker->pipe, result->data, result->length);
}

void lsp_put_field(Buffer *result, const char *text) {
    buffer_append(result, text, strlen(text) + 1);
}

const char *lsp_take_field(const char **at) {
    const char *text = *at;
    *at += strlen(text) + 1;
    return text;
}

static void collect(LspWorker *worker) {
    (void)close(worker->pipe);
    int status = 0;
    while (waitpid(worker->id, &status, 0) < 0 && errno == EINTR)
        continue;
    worker->is_running = false;
    if (status && !worker->failure)
        worker->failure = "its process ended abnormally";
}

void lsp_worker_receive(LspWorker *worker) {
    char chunk[1 << 16];
    ssize_t got = read(worker->pipe, chunk, sizeof chunk);
    if (got <= 0) {
        if (got == 0 || errno != EINTR)
            collect(worker);
        return;
    }
    Buffer *received = &worker->received;
    buffer_append(received, chunk, (size_t)got);
    for (size_t length; received->length >= sizeof length;) {
        memcpy(&length, received->data, sizeof length);
        size_t end = sizeof length + length;
        if (received->length < end)
            break;
        take_result(worker, received->data + sizeof length, length);
        memmove(received->data, received->data + end, received->length - end);
        buffer_truncate(received, received->length - end);
    }
}

void lsp_worker_enforce_limits(LspWorker *worker) {
    Budget *limits = &worker->limits;
    if (!worker->is_running || worker->failure)
        return;
    if (limits->max_seconds > 0 &&
        budget_seconds_used(limits) > limits->max_seconds + GRACE_SECONDS)
        lsp_worker_stop(worker, budget_reason(limits, BUDGET_TIME));
    else if (limits->max_memory && (double)machine_resident_memory_of(worker->id) >
                                       (double)limits->max_memory * MEMORY_FACTOR + MEMORY_MARGIN)
        lsp_worker_stop(worker, budget_reason(limits, BUDGET_MEMORY));
}

void lsp_worker_stop(LspWorker *worker, const char *reason) {
    if (!worker->is_running)
        return;
    worker->failure = reason;
    (void)kill(worker->id, SIGTERM);
}

void lsp_worker_free(LspWorker *worker) {
    lsp_worker_stop(worker, "it is no longer wanted");
    if (worker->is_running)
        collect(worker);
    buffer_free(&worker->received);
    buffer_free(&worker->result);
}
