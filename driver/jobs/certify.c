#include "driver/jobs/certify.h"

#include "driver/jobs/check.h"
#include "support/base/seconds.h"
#include "support/diag.h"

#include <errno.h>
#include <stdio.h>

// It stops at once if the file starts wrongly, since that may be a device without end.
static const char *read_certificate(Certificate *certificate, Arena *arena, const char *path,
                                    Buffer *bytes) {
    FILE *file = fopen(path, "rb");
    if (!file)
        return strerror(errno);
    char chunk[16384];
    do
        buffer_append(bytes, chunk, fread(chunk, 1, sizeof chunk, file));
    while (!feof(file) && !ferror(file) &&
           strncmp(buffer_text(bytes), CERTIFICATE_MAGIC, strlen(CERTIFICATE_MAGIC)) == 0);
    const char *problem = ferror(file) ? strerror(errno) : NULL;
    (void)fclose(file);
    return problem ? problem : certificate_read(certificate, arena, bytes->data, bytes->length);
}

// The names and formulas in the file only say which evidence to try. One with both is the best.
static const StoredEvidence *find_evidence(const Certificate *certificate, const Query *query) {
    const StoredEvidence *best = NULL;
    int best_fit = 0;
    for (size_t i = 0; i < certificate->query_count; i++) {
        const StoredEvidence *evidence = &certificate->queries[i];
        int fit = 2 * (query->text && *query->text && strcmp(evidence->formula, query->text) == 0) +
                  (strcmp(evidence->name, query->name) == 0);
        best = fit > best_fit ? evidence : best;
        best_fit = fit > best_fit ? fit : best_fit;
    }
    return best;
}

static void certify_all(Job *job, const Certificate *certificate, const System *const *systems,
                        const Model *core, CheckOptions options, const CertifyListener *listener) {
    options.interrupted = job_begin_search(job, &options).interrupted;
    for (size_t i = 0; i < core->queries.count; i++) {
        if (!systems[i])
            continue;
        const Query *query = systems[i]->model->queries.items[i];
        if (listener->begins)
            listener->begins(listener->data, query->name);
        CertifyRequest request = {systems[i],
                                  query,
                                  find_evidence(certificate, query),
                                  check_options_threads(&options),
                                  check_options_budget(&options, check_options_memory(&options)),
                                  listener->progress,
                                  listener->data};
        CheckResult result = {.name = query->name, .formula = query->text ? query->text : ""};
        double started = monotonic_seconds();
        ProofStatus status = certify_query(&request, &result);
        result.counts.seconds = monotonic_seconds() - started;
        listener->certified(listener->data, &result, status);
        result_free(&result);
    }
    job_end_search(job);
}

// Lowers the model as a check does. Returns the system of each selected query, or NULL after a
// diagnostic.
static const System **load_systems(Job *job, const CheckOptions *options, Model **loaded) {
    Model *core = *loaded = job_load(job, STAGE_DEADLINES);
    if (!core || !job_lower_to_check(job, core, STAGE_DEADLINES, options))
        return NULL;
    check_selection(core, options);
    Model **own_models = job_load_observed(job, core, options);
    const System *system = own_models ? system_build(core) : NULL;
    if (!system)
        return NULL;
    const System **systems = ARENA_ARRAY(core->arena, const System *, core->queries.count + 1);
    FOR_EACH (const Query *, query, core->queries)
        if (check_options_select(options, query->name))
            systems[query_index] =
                own_models[query_index] ? system_build(own_models[query_index]) : system;
    return diag_failed(job->context) ? NULL : systems;
}

bool job_certify(Job *job, const char *path, const CheckOptions *options,
                 const CertifyListener *listener) {
    Arena arena = {0};
    Buffer bytes = {0};
    Certificate certificate = {0};
    const char *problem = read_certificate(&certificate, &arena, path, &bytes);
    if (problem)
        diag_error(job->context, (Span){0}, "cannot read '%s': %s", path, problem);
    job->passes.compact = job->passes.certifies = true;
    job->passes.optimize = certificate.optimize;
    job->passes.unfold = (UnfoldMode)certificate.unfold;
    Model *core;
    const System **systems = load_systems(job, options, &core);
    if (systems) {
        job_show_diagnostics(job);
        certify_all(job, &certificate, systems, core, *options, listener);
    }
    buffer_free(&bytes);
    arena_free(&arena);
    return systems != NULL;
}
