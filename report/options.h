// What an engine needs to know besides the model: which queries to answer, within which limits, and
// whether traces are wanted. How results are shown is in report.h, and runtime/main/arguments.h
// reads both from a command line.
#ifndef DTAC_REPORT_OPTIONS_H
#define DTAC_REPORT_OPTIONS_H

#include "support/base/budget.h"
#include "support/base/vec.h"

#include <stdbool.h>
#include <stddef.h>

enum { CHECK_MOST_THREADS = 1024 };

typedef enum TraceKind { TRACE_NONE, TRACE_ANY, TRACE_SHORTEST, TRACE_FASTEST } TraceKind;

// The options own nothing, so they may be copied.
typedef struct CheckOptions {
    VEC(const char *) only; // patterns for the queries to answer; empty for all
    TraceKind trace;
    bool collects_curves; // statistical queries keep what a plot needs
    // The verdicts are to come with a certificate, so the stored states must cover all reachable
    // ones. A reduction that the certifier cannot follow must be off. The job passes this on to
    // PassOptions and SearchOptions.
    bool certifies;

    unsigned threads; // 0 for all cores
    // These limits hold for each query. A limit of 0 is no limit.
    double timeout_seconds;
    uint64_t max_memory, max_states;
    double seconds_spent; // each query's share of the time that loading and compiling took

    uint64_t seed;
    bool seed_is_given; // by the user, so that it overrides one that the model has saved
    // Each of these that is 0 is as the model has saved it, or else has its default.
    double epsilon, alpha; // an estimate's half width, and the chance that its interval misses
    // A test errs with at most the smaller of alpha and beta, unless the probability is less than
    // `lower_delta` below the threshold or `upper_delta` above it.
    double beta, lower_delta, upper_delta;
    double integration_step; // the longest, in the user's unit of time; 0 leaves it to the engine
    // An estimate stops as early as UPPAAL's if all runs agree, and otherwise needs more runs.
    bool stops_when_unanimous;
    bool keeps_samples; // in the result of an estimate

    // Every engine gives up once this is nonzero, as it is after Ctrl-C. It may be NULL.
    const atomic_int *interrupted;
} CheckOptions;

CheckOptions check_options_default(void);

// A pattern is a name, in which `*`, `?` and `[..]` work as in a shell.
bool query_pattern_matches(const char *pattern, const char *name);
// Returns the words that stand before a pattern in the message that it selects nothing.
const char *query_pattern_complaint(const char *pattern);
// Returns whether the query with that name is to be answered.
bool check_options_select(const CheckOptions *options, const char *name);
// Returns the number of threads to use, which is at least one.
unsigned check_options_threads(const CheckOptions *options);
// Returns `max_memory`, or else most of what the machine or its container has.
uint64_t check_options_memory(const CheckOptions *options);
// Returns the budget for one search, whose time started `seconds_spent` ago. The caller passes the
// memory limit, since the engines' defaults differ.
Budget check_options_budget(const CheckOptions *options, uint64_t max_memory);

#endif
