// Parallel Monte Carlo sampling. Runs are numbered, each has its own random stream, and their
// tallies are added in a fixed order. So the result does not depend on the number of threads or
// ranks, and quick runs cannot bias a sequential test (Younes, 2005).
#ifndef DTAC_RUNTIME_SMC_SAMPLING_H
#define DTAC_RUNTIME_SMC_SAMPLING_H

#include "report/options.h"
#include "runtime/base/monitor.h"
#include "runtime/smc/run.h"

// How several programs that ask for the same runs divide them. A zeroed one works alone.
typedef struct RunSharing {
    int rank, ranks;
    // This is called before a query whose runs are divided, so that the other ranks answer it too.
    // It may be NULL.
    void (*announce)(void *data, const RunQuery *query);
    // Every rank calls this, and afterwards each has the bitwise or of all their words.
    void (*combine)(void *data, uint64_t *words, size_t count);
    void *data;
} RunSharing;

// What a sampler needs from the check that it is part of.
typedef struct SamplingHost {
    const CheckOptions *options;
    RunSharing sharing;
    void (*poll)(void *data); // as in SearchOptions, with the data of `sharing`
    // This is called about ten times a second, on the caller's thread. `goal` is 0 if it is
    // unknown. It may be NULL.
    void (*progress)(void *data, uint64_t runs, uint64_t goal);
    void *data;
} SamplingHost;

enum { HISTOGRAM_BINS = 200, LIMIT_SAMPLES = 1 << 22 };

typedef struct RunTally {
    uint64_t runs, found, steps;
    double mean, squares; // of the extremes: their mean, and the sum of squared distances from it
} RunTally;

typedef enum SamplingEnd {
    SAMPLING_DONE,
    SAMPLING_FAULT, // the first run that faults is `faulty_run`
    SAMPLING_TIME_LIMIT,
    SAMPLING_MEMORY_LIMIT,
    SAMPLING_INTERRUPTED,
} SamplingEnd;

// Set the first four members and zero the rest.
typedef struct Sampler {
    const SamplingHost *host;
    const RunPlan *plan;
    Monitor *monitor;
    double histogram_range; // if positive, `histogram` is kept over [0, range]

    uint64_t goal; // for progress only
    RunTally tally;
    // Bin 0 counts what was found at 0, and bin i what was found in the i-th interval after it.
    uint64_t histogram[HISTOGRAM_BINS + 1];
    // Under `keeps_samples`, by run: its extreme, or when it found the goal, or else NaN. Only the
    // first LIMIT_SAMPLES runs have one. Release them with `free`.
    double *samples;
    SamplingEnd end;
    uint64_t faulty_run;
    double seconds_per_run, last_progress;
} Sampler;

// Returns the reason to give up now, or SAMPLING_DONE if there is none.
SamplingEnd sampler_limit_reached(const Sampler *sampler);
// Returns the end for a set of them, which has a bit for each. An interrupt outranks the others.
SamplingEnd sampling_end_of_set(uint64_t ends);
// Tells the host of that many runs, unless it has just been told. For the caller's thread.
void sampler_show_progress(Sampler *sampler, uint64_t runs);
// Makes runs until the tally has `total`. Returns false, with `end` set, if it could not.
bool sampler_extend(Sampler *sampler, uint64_t total);

#endif
