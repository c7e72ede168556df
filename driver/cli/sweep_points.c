// Checking a sweep's points in worker processes.
#include "driver/cli/sweep.h"

#include "driver/cli/workers.h"
#include "support/base/seconds.h"
#include "support/termination.h"

#include <signal.h>
#include <stddef.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

enum { STORAGE_BYTES = 1 << 20 };

// Results are kept in shared mappings, whose pages a worker does not get until it reads them. On
// the heap they would count against its limit, and make each later one slower to start.
typedef struct SweepStorage {
    struct SweepStorage *older;
    size_t size, used;
    max_align_t bytes[];
} SweepStorage;

// Returns zeroed memory.
static void *storage_take(Sweep *sweep, size_t size) {
    size_t count = size / sizeof(max_align_t) + 1;
    SweepStorage *storage = sweep->storage;
    if (!storage ||
        sizeof *storage + (storage->used + count) * sizeof(max_align_t) > storage->size) {
        size_t total = size + STORAGE_BYTES;
        storage = mmap(NULL, total, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
        if (storage == MAP_FAILED)
            memory_exhausted();
        *storage = (SweepStorage){sweep->storage, total, 0};
        sweep->storage = storage;
    }
    storage->used += count;
    return storage->bytes + storage->used - count;
}

static const char *storage_copy(Sweep *sweep, const Buffer *text) {
    return text->length ? memcpy(storage_take(sweep, text->length + 1), text->data, text->length)
                        : "";
}

// The points that one call of `workers_run` checks.
typedef struct PointBatch {
    Sweep *sweep;
    SweepPoint *points;
    unsigned threads; // for each
    bool writes_files;
} PointBatch;

// The state of a worker.
typedef struct PointCheck {
    const ReportOptions *wanted; // by the sweep
    const char *suite;
    FILE *records;
} PointCheck;

static void send_result(void *data, const CheckResult *result) {
    PointCheck *check = data;
    Buffer record = {0};
    sweep_put_record(&record, result, check->wanted, check->suite);
    (void)fwrite(record.data, 1, record.length, check->records);
    (void)fflush(check->records);
    buffer_free(&record);
}

static Options point_options(const PointBatch *batch, uint64_t number) {
    const Sweep *sweep = batch->sweep;
    Options options = sweep->driver->options;
    CheckOptions *check = &options.shared.check;
    ReportOptions *report = &options.shared.report;
    options.command = COMMAND_CHECK;
    options.read.defines = sweep_grid_defines(sweep->arena, &sweep->grid, number);
    options.read.content = sweep->driver->job.read.content;
    options.outputs.count = 0;
    options.write_dependencies = false;
    check->threads = batch->threads;
    check->collects_curves = false;
    report->json = false;
    report->junit_path = report->plot_path = NULL;
    if (!batch->writes_files)
        options.page_path = report->trace_path = report->strategy_path = NULL;
    return options;
}

static int check_point(void *data, size_t task, int records) {
    const PointBatch *batch = data;
    const Sweep *sweep = batch->sweep;
    const Options *options = &sweep->driver->options;
    uint64_t number = batch->points[task].number;
    PointCheck check = {&options->shared.report,
                        arena_format(sweep->arena, "%s (%s)", options->read.path,
                                     sweep_grid_label(sweep->arena, &sweep->grid, number)),
                        fdopen(records, "w")};
    if (!check.records)
        memory_exhausted();
    Driver driver = {.context = sweep->driver->context,
                     .options = point_options(batch, number),
                     .job = {.shares_code = true, .compiler_locks = sweep->compiler_locks},
                     .result_shown = send_result,
                     .result_data = &check};
    return driver_finish(&driver, command_check(&driver));
}

// Appends the message of the first error among the diagnostics, without its colours.
static void put_first_error(Buffer *out, const char *diagnostics) {
    const char *at = strstr(diagnostics, "error:");
    for (at = at ? at + strlen("error:") : ""; *at && *at != '\n'; at++) {
        const char *end = *at == '\033' ? strchr(at, 'm') : NULL;
        if (end)
            at = end;
        else if (out->length || *at != ' ')
            buffer_putc(out, *at);
    }
}

static void put_point_reason(Buffer *out, const WorkerResult *result) {
    if (result->start_error)
        buffer_printf(out, "cannot start a process: %s", strerror(result->start_error));
    else if (result->signal == SIGINT)
        buffer_puts(out, "interrupted");
    else if (result->signal)
        buffer_printf(out, "the check was ended by signal %d", result->signal);
    else if (result->exit_code >= POINT_OUTCOME_COUNT)
        buffer_printf(out, "the check ended with code %d", result->exit_code);
    else if (result->exit_code != EXIT_DONE && !result->streams[WORKER_RECORDS].length)
        put_first_error(out, buffer_text(&result->streams[WORKER_ERRORS]));
}

static void keep_result(void *data, size_t task, const WorkerResult *result) {
    const PointBatch *batch = data;
    Sweep *sweep = batch->sweep;
    bool has_outcome =
        !result->start_error && !result->signal && result->exit_code < POINT_OUTCOME_COUNT;
    bool wants_output =
        batch->writes_files || sweep->driver->options.shared.check.trace != TRACE_NONE;
    Buffer reason = {0};
    put_point_reason(&reason, result);
    SweepPoint *point = &batch->points[task];
    point->was_run = true;
    point->outcome = has_outcome ? (PointOutcome)result->exit_code : POINT_UNKNOWN;
    point->reason = reason.length ? storage_copy(sweep, &reason) : NULL;
    point->output = wants_output ? storage_copy(sweep, &result->streams[WORKER_OUTPUT]) : "";
    point->errors = storage_copy(sweep, &result->streams[WORKER_ERRORS]);
    point->records = storage_copy(sweep, &result->streams[WORKER_RECORDS]);
    point->records_length = result->streams[WORKER_RECORDS].length;
    buffer_free(&reason);
    sweep->finished++;
}

static void show_progress(void *data) {
    Sweep *sweep = ((PointBatch *)data)->sweep;
    if (sweep->shows_progress)
        progress_line_show(&sweep->progress, monotonic_seconds() - sweep->started,
                           "%zu of %zu points", sweep->finished,
                           sweep->expected > sweep->finished ? sweep->expected
                                                             : sweep->finished + 1);
}

// Threads that no other point needs go to the searches.
static void run_batch(PointBatch batch, size_t count) {
    const CheckOptions *options = &batch.sweep->driver->options.shared.check;
    size_t threads = check_options_threads(options), width = threads < count ? threads : count;
    width = width < WORKERS_MOST ? width : WORKERS_MOST;
    if (width == 0)
        return;
    batch.threads = (unsigned)(threads / width);
    Workers workers = {width, batch.sweep->interrupted, check_point, keep_result, show_progress,
                       &batch};
    workers_run(&workers, count);
}

void sweep_begin(Sweep *sweep, size_t most, size_t expected) {
    ReportOptions *report = &sweep->driver->options.shared.report;
    sweep->points = storage_take(sweep, most * sizeof *sweep->points);
    sweep->expected = expected;
    sweep->started = monotonic_seconds();
    sweep->shows_progress = isatty(STDERR_FILENO) && !report->quiet;
    sweep->compiler_locks = tmpfile();
    sweep->interrupted = termination_catch_interrupt();
    // A worker writes to pipes, so it cannot decide this.
    if (report_uses_color(report, stdout) && report_uses_color(report, stderr))
        report->color = COLOR_ALWAYS;
}

static SweepPoint point_not_run(uint64_t number) {
    return (SweepPoint){number, false, POINT_UNKNOWN, "interrupted", "", "", .records = ""};
}

SweepPoint *sweep_add_point(Sweep *sweep, uint64_t number) {
    sweep->points[sweep->point_count] = point_not_run(number);
    return &sweep->points[sweep->point_count++];
}

void sweep_run_points(Sweep *sweep, size_t first) {
    run_batch((PointBatch){sweep, .points = sweep->points + first}, sweep->point_count - first);
}

SweepPoint sweep_write_point_files(Sweep *sweep, const SweepPoint *point) {
    SweepPoint again = point_not_run(point->number);
    run_batch((PointBatch){sweep, &again, .writes_files = true}, 1);
    return again;
}

void sweep_free(Sweep *sweep) {
    termination_restore_interrupt();
    if (sweep->compiler_locks)
        (void)fclose(sweep->compiler_locks);
    for (SweepStorage *storage = sweep->storage, *older; storage; storage = older) {
        older = storage->older;
        (void)munmap(storage, storage->size);
    }
}
