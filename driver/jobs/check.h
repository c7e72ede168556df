// The job that answers a model's queries.
#ifndef DTAC_DRIVER_JOBS_CHECK_H
#define DTAC_DRIVER_JOBS_CHECK_H

#include "driver/jobs/job.h"
#include "runtime/main/session.h"

typedef struct CheckRequest {
    CheckOptions options;
    SessionListener listener;
    // Sees the lowered model before any code is generated, with the listener's data. May be NULL.
    void (*loaded)(void *data, const Model *core);
    // The code is loaded, and each query has the time that these options give. May be NULL.
    void (*answering)(void *data, const CheckOptions *options);
    Buffer *certificate; // if it is set, `options.certifies` must be, and the file is appended here
} CheckRequest;

// Loads, compiles and checks the model. If a diagnostic prevents that, this returns false and the
// listener has not been called. If only the C compiler fails, the queries that need it are unknown.
bool job_check(Job *job, const CheckRequest *request);

// Loads the model only as far as is needed to know its queries, and reports each pattern of the
// options that selects none. Returns NULL after a diagnostic.
const Model *job_list_queries(Job *job, const CheckOptions *options);

// Lowers a model to STAGE_CORE only to answer the selected queries. If none of them needs its
// deadlines lowered, they are left out, so that one which cannot be lowered is no obstacle.
bool job_lower_to_check(Job *job, Model *model, Stage reached, const CheckOptions *options);

// An observer adds states, so each forbidden scenario is searched for in a model of its own, and
// no other query sees it. Returns the models by query, or NULL after an error.
Model **job_load_observed(Job *job, const Model *core, const CheckOptions *options);

// Appends the C source of a stand-alone checker for the selected queries of a model that the job
// has loaded at STAGE_CORE. Returns false after a diagnostic.
bool job_write_checker(Job *job, Model *core, const CheckOptions *options, Buffer *program);

// Reports the names in `only` that no query has, and turns positions into names.
void check_selection(Model *model, const CheckOptions *options);

#endif
