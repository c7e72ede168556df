#include "tests/fuzz/fuzz_certificate.h"

#include "driver/jobs/job.h"
#include "engines/certify/certify.h"
#include "report/report.h"

#include <stdlib.h>

static const char *const ANSWERS[] = {
    "satisfied",   "satisfied", "satisfied", "Lamp.t < 4; Lamp.level <= 0",
    "Lamp.t >= 2", "satisfied", "satisfied", "satisfied",
    "violated",    "error"};

static const System *stored_system(void) {
    static Context context;
    static const System *system;
    Job job = {&context, .read.path = DTAC_SOURCE_DIR "/tests/engines/certify/version-1/mutex.dta",
               .passes = {.optimize = true, .compact = true, .certifies = true}};
    if (!system)
        system = system_build(job_load(&job, STAGE_CORE));
    return system;
}

int fuzz_certificate(const uint8_t *data, size_t size) {
    const System *system = stored_system();
    Arena arena = {0};
    Certificate certificate;
    int certified = certificate_read(&certificate, &arena, data, size) ? -1 : 0;
    for (size_t i = 0; certified >= 0 && i < certificate.query_count && i < COUNT_OF(ANSWERS);
         i++) {
        CertifyRequest request = {system, system->model->queries.items[i], &certificate.queries[i],
                                  .budget = budget_start((Budget){.max_seconds = 5})};
        CheckResult result = {0};
        Buffer answer = {0};
        if (certify_query(&request, &result) == PROOF_HOLDS) {
            result_put_answer(&answer, &result);
            if (strcmp(buffer_text(&answer), ANSWERS[i]) != 0)
                abort();
            certified++;
        }
        buffer_free(&answer);
        result_free(&result);
    }
    arena_free(&arena);
    return certified;
}
