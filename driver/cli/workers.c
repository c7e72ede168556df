#include "driver/cli/workers.h"

#include "report/options.h"
#include "support/base/machine.h"
#include "support/base/seconds.h"
#include "support/termination.h"

#include <assert.h>
#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

enum { TICK_MILLISECONDS = 100 };

typedef struct WorkerProcess {
    pid_t id;
    size_t task;
    int pipes[WORKER_STREAM_COUNT]; // the ends to read; -1 once closed
    bool is_withdrawn;              // it was stopped to make room
    WorkerResult result;
} WorkerProcess;

typedef struct WorkerPool {
    const Workers *workers;
    size_t width;
    size_t next, end;
    size_t again[WORKERS_MOST], again_count; // the tasks that were withdrawn
    WorkerProcess running[WORKERS_MOST];     // the oldest first
    size_t running_count;
    bool has_seen_interrupt, has_passed_interrupt;
} WorkerPool;

static void close_pipes(int ends[WORKER_STREAM_COUNT]) {
    for (size_t i = 0; i < WORKER_STREAM_COUNT; i++) {
        if (ends[i] >= 0)
            (void)close(ends[i]);
        ends[i] = -1;
    }
}

// A standard stream may be closed, and a pipe must not take its number.
static int above_standard_streams(int descriptor) {
    int moved = fcntl(descriptor, F_DUPFD_CLOEXEC, STDERR_FILENO + 1), error = errno;
    (void)close(descriptor);
    errno = error;
    return moved;
}

static bool open_pipes(int *readers, int *writers) {
    for (size_t i = 0; i < WORKER_STREAM_COUNT; i++)
        readers[i] = writers[i] = -1;
    for (size_t i = 0; i < WORKER_STREAM_COUNT; i++) {
        int ends[2];
        if (pipe(ends) != 0)
            return false;
        readers[i] = above_standard_streams(ends[0]);
        writers[i] = above_standard_streams(ends[1]);
        if (readers[i] < 0 || writers[i] < 0)
            return false;
    }
    return true;
}

// SIGTERM lets a worker stop its C compiler and remove its temporary files.
static _Noreturn void become_worker(WorkerPool *pool, pid_t parent, const int *writers) {
    (void)signal(SIGTERM, SIG_DFL);
    termination_watch();
    (void)prctl(PR_SET_PDEATHSIG, SIGTERM);
    if (getppid() != parent)
        (void)raise(SIGTERM);
    for (size_t i = 0; i <= pool->running_count; i++)
        close_pipes(pool->running[i].pipes);
    (void)dup2(writers[WORKER_OUTPUT], STDOUT_FILENO);
    (void)dup2(writers[WORKER_ERRORS], STDERR_FILENO);
    const Workers *workers = pool->workers;
    size_t task = pool->running[pool->running_count].task;
    int code = workers->run(workers->data, task, writers[WORKER_RECORDS]);
    (void)fflush(NULL);
    _exit(code);
}

// Returns 0, or an `errno`.
static int start_worker(WorkerPool *pool, size_t task) {
    WorkerProcess *worker = &pool->running[pool->running_count];
    *worker = (WorkerProcess){.task = task};
    int writers[WORKER_STREAM_COUNT];
    pid_t parent = getpid();
    worker->id = open_pipes(worker->pipes, writers) ? fork() : -1;
    if (worker->id == 0)
        become_worker(pool, parent, writers);
    int error = worker->id < 0 ? errno : 0;
    close_pipes(writers);
    if (error)
        close_pipes(worker->pipes);
    else
        pool->running_count++;
    return error;
}

// If the system has no room for another process, this makes do with those that run.
static void start_workers(WorkerPool *pool) {
    const Workers *workers = pool->workers;
    while (pool->running_count < pool->width && (pool->again_count || pool->next < pool->end) &&
           !atomic_load(workers->interrupted)) {
        size_t task = pool->again_count ? pool->again[--pool->again_count] : pool->next++;
        int error = start_worker(pool, task);
        if (error && pool->running_count) {
            pool->again[pool->again_count++] = task;
            pool->width = pool->running_count;
        } else if (error) {
            workers->finished(workers->data, task, &(WorkerResult){.start_error = error});
        }
    }
}

static void read_streams(WorkerPool *pool) {
    struct pollfd watched[WORKERS_MOST * WORKER_STREAM_COUNT];
    size_t count = pool->running_count * WORKER_STREAM_COUNT;
    for (size_t i = 0; i < count; i++)
        watched[i] = (struct pollfd){
            pool->running[i / WORKER_STREAM_COUNT].pipes[i % WORKER_STREAM_COUNT], POLLIN, 0};
    if (poll(watched, count, TICK_MILLISECONDS) <= 0)
        return;
    for (size_t i = 0; i < count; i++) {
        if (!watched[i].revents)
            continue;
        WorkerProcess *worker = &pool->running[i / WORKER_STREAM_COUNT];
        char chunk[16384];
        ssize_t got = read(watched[i].fd, chunk, sizeof chunk);
        if (got > 0) {
            buffer_append(&worker->result.streams[i % WORKER_STREAM_COUNT], chunk, (size_t)got);
        } else if (got == 0 || errno != EINTR) {
            (void)close(watched[i].fd);
            worker->pipes[i % WORKER_STREAM_COUNT] = -1;
        }
    }
}

// Returns false if the worker still runs.
static bool collect_worker(WorkerPool *pool, WorkerProcess *worker) {
    for (size_t i = 0; i < WORKER_STREAM_COUNT; i++)
        if (worker->pipes[i] >= 0)
            return false;
    int status = 0;
    while (waitpid(worker->id, &status, 0) < 0 && errno == EINTR)
        continue;
    worker->result.signal = WIFSIGNALED(status) ? WTERMSIG(status) : 0;
    worker->result.exit_code = WIFEXITED(status) ? WEXITSTATUS(status) : 0;
    if (worker->is_withdrawn)
        pool->again[pool->again_count++] = worker->task;
    else
        pool->workers->finished(pool->workers->data, worker->task, &worker->result);
    for (size_t i = 0; i < WORKER_STREAM_COUNT; i++)
        buffer_free(&worker->result.streams[i]);
    return true;
}

static void collect_workers(WorkerPool *pool) {
    size_t kept = 0;
    for (size_t i = 0; i < pool->running_count; i++)
        if (!collect_worker(pool, &pool->running[i]))
            pool->running[kept++] = pool->running[i];
    pool->running_count = kept;
}

// While a worker is being withdrawn, more run than the width allows.
static void make_room(WorkerPool *pool) {
    uint64_t most = check_options_memory(&(CheckOptions){0});
    if (pool->running_count < 2 || pool->running_count > pool->width || !most ||
        machine_resident_memory_of_children() <= most)
        return;
    pool->width = pool->running_count - 1;
    pool->running[pool->width].is_withdrawn = true;
    (void)kill(pool->running[pool->width].id, SIGTERM);
}

// A terminal sends Ctrl-C to the workers too, so they get a moment to end by themselves.
static void pass_interrupt_on(WorkerPool *pool) {
    if (pool->has_seen_interrupt && !pool->has_passed_interrupt)
        for (size_t i = 0; i < pool->running_count; i++)
            (void)kill(pool->running[i].id, SIGINT);
    pool->has_passed_interrupt = pool->has_seen_interrupt;
    pool->has_seen_interrupt = atomic_load(pool->workers->interrupted);
}

void workers_run(const Workers *workers, size_t count) {
    assert(workers->width >= 1 && workers->width <= WORKERS_MOST);
    WorkerPool pool = {workers, workers->width, .end = count};
    // Were it ignored, exit codes would be lost.
    (void)signal(SIGCHLD, SIG_DFL);
    (void)fflush(NULL);
    double last_tick = monotonic_seconds();
    for (start_workers(&pool); pool.running_count; start_workers(&pool)) {
        read_streams(&pool);
        collect_workers(&pool);
        if (monotonic_seconds() - last_tick < TICK_MILLISECONDS * 1e-3)
            continue;
        last_tick = monotonic_seconds();
        make_room(&pool);
        pass_interrupt_on(&pool);
        workers->tick(workers->data);
    }
}
