#include "driver/jobs/replay.h"

#include "driver/jobs/xtr/read.h"
#include "support/base/save.h"
#include "support/diag.h"
#include "support/source.h"

#include <stdlib.h>

const System *job_load_to_step(Job *job) {
    Model *model = job_load_to_run(job, STAGE_DEADLINES, "run to step through");
    return model ? system_build(model) : NULL;
}

StoredRunList job_read_runs(const Job *job, Context *context, const char *path) {
    if (!path_has_extension(path, ".xtr"))
        return run_file_read(context, path);
    const Source *source = text_read(context, &(FileOverlay){0}, path, (Span){0});
    return source ? xtr_read(job, context, source) : (StoredRunList){0};
}

static void replay_each(Job *job, SeededRun *seeded, const StoredRunList *runs,
                        const ReplayRequest *request) {
    RunFitter fitter = run_fitter_new(seeded);
    Snapshot start = concrete_save(seeded->run, &job->context->arena);
    FOR_EACH (StoredRun, run, *runs)
        if (run_is_foreign(&fitter, &run.trace))
            run_report_foreign(job->context, &run, seeded->run->stepper.system->model->path);
    for (size_t i = 0; i < runs->count && !diag_failed(job->context); i++) {
        const Trace *trace = &runs->items[i].trace;
        Arena arena = {0};
        concrete_restore(seeded->run, &start);
        seeded->seed = trace->seed ? strtoull(trace->seed, NULL, 10) : request->seed;
        seeded->steps_taken = 0;
        FittedRun fitted = run_fit(&fitter, trace, &arena);
        run_limit_to_timed_steps(&runs->items[i], &fitted, &arena);
        request->replayed(request->data, &runs->items[i], &fitted);
        arena_free(&arena);
    }
    run_fitter_free(&fitter);
}

bool job_replay(Job *job, const ReplayRequest *request) {
    Context *context = job->context;
    const System *system = job_load_to_step(job);
    if (!system)
        return false;
    StoredRunList runs = {0};
    FOR_EACH (const char *, path, request->paths) {
        StoredRunList read = job_read_runs(job, context, path);
        FOR_EACH (StoredRun, run, read)
            VEC_PUSH(&context->arena, runs, run);
    }
    SeededRun seeded;
    seeded_run_start(&seeded, system, request->seed);
    const Fault *fault = concrete_fault(seeded.run);
    if (fault->raised)
        (fault->unsupported ? diag_refuse : diag_fault)(context, fault->span, "%s", fault->message);
    else
        replay_each(job, &seeded, &runs, request);
    seeded_run_free(&seeded);
    return !diag_failed(context);
}

// The files may have been edited since the job read them, so the new context gets its texts.
Job job_on_same_sources(const Job *job, Context *context) {
    context->no_warnings = true;
    FOR_EACH (const Source *, source, job->context->sources)
        if (source == source_of_file(job->context, source->path))
            source_add(context, source->path, source->text, source->length)->on_disk = true;
    Job again = {context, job->read, .passes = job->passes};
    again.passes.dump_after = NULL;
    return again;
}

static const Query *load_query(const Job *job, const char *before, const char *text,
                               const char *after, LoadedExpression *loaded) {
    Context *context = &loaded->context;
    context_free(context);
    Job again = job_on_same_sources(job, context);
    const char *formula = arena_format(&context->arena, "%s%s%s", before, text, after);
    again.read.formulas = (TextList){&formula, 1, 1};
    again.read.query_path = NULL;
    loaded->system = job_load_to_step(&again);
    return loaded->system ? loaded->system->model->queries.items[0] : NULL;
}

// No one kind of query takes every expression. `sup` keeps clocks exact, `E<>` takes `deadlock` and
// clock constraints, and `simulate` takes doubles.
bool job_load_expression(const Job *job, const char *text, bool is_condition,
                         LoadedExpression *loaded) {
    const Query *query = is_condition ? NULL : load_query(job, "sup: ", text, "", loaded);
    if (!is_condition && (!query || query->reason))
        query = load_query(job, "simulate [<=1] {", text, "}", loaded);
    if (!query)
        query = load_query(job, "E<> ", text, "", loaded);
    if (!query)
        return false;
    loaded->expr = query->values.count == 1        ? query->values.items[0]
                   : query->kind == QUERY_POSSIBLY ? query->predicate
                                                   : NULL;
    if (!loaded->expr)
        diag_refuse(&loaded->context, (Span){0}, "%s",
                    query->reason ? query->reason : "this is not one expression over a state");
    return loaded->expr != NULL;
}
