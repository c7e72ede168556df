// The job that checks a certificate against a model. It runs no C compiler and no engine.
#ifndef DTAC_DRIVER_JOBS_CERTIFY_H
#define DTAC_DRIVER_JOBS_CERTIFY_H

#include "driver/jobs/job.h"
#include "engines/certify/certify.h"

// What a callback is given lasts only until it returns. Only `certified` must be set.
typedef struct CertifyListener {
    void (*begins)(void *data, const char *query);
    void (*progress)(void *data, size_t checked, size_t count); // as in CertifyRequest
    void (*certified)(void *data, const CheckResult *result, ProofStatus status);
    void *data;
} CertifyListener;

// Checks the evidence in the file for each selected query, in order. Returns false after a
// diagnostic, and the listener has then not been called.
bool job_certify(Job *job, const char *path, const CheckOptions *options,
                 const CertifyListener *listener);

#endif
