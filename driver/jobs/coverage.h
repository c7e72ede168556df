// The job that finds what never happens in a model: the locations that no run reaches, the edges
// and rules that never fire, and the premises of queries that never hold.
#ifndef DTAC_DRIVER_JOBS_COVERAGE_H
#define DTAC_DRIVER_JOBS_COVERAGE_H

#include "driver/jobs/coverage_parts.h"
#include "driver/jobs/job.h"
#include "driver/jobs/test_files.h"
#include "runtime/main/session.h"

typedef struct CoverageOptions {
    CheckOptions check;
    TestFiles *tests; // NULL, or it gets runs that together take every edge that was seen to fire
    // As in a SessionListener. It may be NULL.
    void (*progress)(void *data, const char *what, const SearchCounts *counts);
    void *data;
} CoverageOptions;

// A zeroed one has no parts and no answer. The parts live in the job's context.
typedef struct ModelCoverage {
    CoverageParts parts; // in the order of the source
    // Of the search: VERDICT_SATISFIED if it has finished, and else a fault or `unknown`. Only in
    // the first case is any part PART_UNCOVERED. The caller frees it.
    CheckResult search;
    size_t edges_without_run; // that fire, but that a limit has kept out of the runs
} ModelCoverage;

// Returns false if a diagnostic prevents the search.
bool job_coverage(Job *job, const CoverageOptions *options, ModelCoverage *coverage);

// Counts the parts with that status: those of one kind, or with PART_KINDS all.
size_t model_coverage_count(const ModelCoverage *coverage, PartKind kind, PartStatus status);

#endif
