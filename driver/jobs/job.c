#include "driver/jobs/job.h"

#include "support/base/seconds.h"
#include "support/diag.h"

#include <assert.h>
#include <limits.h>
#include <math.h>
#include <unistd.h>

// The library is found from the program's own path, so that an installed tree can be moved.
const char *job_stdlib_folder(Arena *arena) {
    static const char *const places[] = {"share/dtac/stdlib", "../share/dtac/stdlib"};
    char program[PATH_MAX];
    ssize_t length = readlink("/proc/self/exe", program, sizeof program);
    while (length > 0 && program[length - 1] != '/')
        length--;
    for (size_t i = 0; length > 0 && i < COUNT_OF(places); i++) {
        const char *folder = arena_format(arena, "%.*s%s", (int)length, program, places[i]);
        if (access(folder, X_OK) == 0)
            return folder;
    }
    return NULL;
}

// `reached` is NULL for a model that is fresh from the front end.
static bool run_passes(Job *job, Model *model, const Stage *reached, Stage stage) {
    Buffer dump = {0};
    PassOptions passes = job->passes;
    passes.stage = stage;
    passes.dump = &dump;
    bool ok = reached ? passes_continue(model, *reached, &passes) : passes_run(model, &passes);
    job_show_diagnostics(job);
    if (dump.length && job->listener.dump) {
        job->listener.dump(job->listener.data, buffer_text(&dump));
        job->passes.dump_after = NULL;
    }
    buffer_free(&dump);
    return ok;
}

Model *job_read(Job *job) {
    assert(job->context && job->read.path);
    Context *context = job->context;
    if (job->started == 0)
        job->started = monotonic_seconds();
    if (!job->read.stdlib_folder)
        job->read.stdlib_folder = job_stdlib_folder(&context->arena);
    Model *model = frontend_read(context, &job->read);
    if (!job->has_read && job->listener.sources_read)
        job->listener.sources_read(job->listener.data);
    if (!job->has_read && model && !diag_failed(context) && job->model_read)
        job->model_read(job->model_read_data, model);
    job->has_read = true;
    return diag_failed(context) ? NULL : model;
}

bool job_run_passes(Job *job, Model *model, Stage stage) {
    assert(model->context == job->context && !diag_failed(job->context));
    return run_passes(job, model, NULL, stage);
}

Model *job_load(Job *job, Stage stage) {
    Model *model = diag_failed(job->context) ? NULL : job_read(job);
    return model && run_passes(job, model, NULL, stage) ? model : NULL;
}

Model *job_load_to_run(Job *job, Stage stage, const char *wanted) {
    job->passes.compact = true;
    Model *model = job_load(job, stage);
    if (!model || model->system.count > 0)
        return model;
    diag_error(job->context, (Span){0}, "'%s' has no system line, so there is no %s", model->path,
               wanted);
    return NULL;
}

bool job_lower(Job *job, Model *model, Stage reached, Stage stage) {
    assert(model->context == job->context && reached <= stage);
    return run_passes(job, model, &reached, stage);
}

const System *job_info(Job *job) {
    job->passes.compact = false;
    Model *model = job_load(job, STAGE_CORE);
    return model ? system_build(model) : NULL;
}

void job_show_diagnostics(const Job *job) {
    if (job->listener.show_diagnostics)
        job->listener.show_diagnostics(job->listener.data);
}

CheckOptions job_share_time(const Job *job, const CheckOptions *options, size_t searches) {
    const double least_seconds = 0.1;
    double share = (monotonic_seconds() - job->started) / fmax((double)searches, 1);
    CheckOptions shared = *options;
    shared.seconds_spent = fmin(share, fmax(options->timeout_seconds - least_seconds, 0));
    return shared;
}

CheckOptions job_begin_search(const Job *job, const CheckOptions *options) {
    CheckOptions searching = job_share_time(job, options, 1);
    if (job->listener.search_begins)
        searching.interrupted = job->listener.search_begins(job->listener.data);
    return searching;
}

void job_end_search(const Job *job) {
    if (job->listener.search_ends)
        job->listener.search_ends(job->listener.data);
}
