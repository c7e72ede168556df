#include "runtime/smc/sampling.h"

#include "support/base/memory.h"
#include "support/base/seconds.h"
#include "support/base/thread.h"

#include <assert.h>
#include <math.h>
#include <stdlib.h>

// A batch of runs is cut into chunks by its size alone. Any thread may make any chunk, and their
// tallies are added in order, so that even rounding is the same every time.
enum { MOST_CHUNKS = 512 };
// These are in seconds.
static const double WORTH_A_THREAD = 2e-4, BETWEEN_REPORTS = 0.1, BETWEEN_EXCHANGES = 0.25;

// All members are 64-bit words, so that ranks can combine them.
typedef struct Chunk {
    RunTally tally;
    uint64_t end; // a SamplingEnd
} Chunk;

typedef struct Batch {
    Sampler *sampler;
    uint64_t first, size;
    size_t chunk_count;
    Chunk *chunks;
    uint64_t *histograms; // one per chunk, or NULL
    atomic_size_t next, first_faulty;
    atomic_uint_least64_t made;
    atomic_int limit_elsewhere; // a SamplingEnd of another rank
    double last_exchange;
} Batch;

// What ranks tell each other during a batch. All members are 64-bit words, so that they can be
// combined.
typedef struct BatchStatus {
    uint64_t is_working;
    uint64_t ends;   // a bit for each SamplingEnd
    uint64_t faulty; // a chunk, from 1; the bitwise or of several is no less than the first
} BatchStatus;

typedef struct SampleWorker {
    Batch *batch;
    HelperThread thread;
    bool is_caller;
    size_t chunk;
} SampleWorker;

SamplingEnd sampler_limit_reached(const Sampler *sampler) {
    if (monitor_poll(sampler->monitor))
        return SAMPLING_DONE;
    Halt halt = monitor_halted(sampler->monitor);
    return halt == HALT_TIME     ? SAMPLING_TIME_LIMIT
           : halt == HALT_MEMORY ? SAMPLING_MEMORY_LIMIT
                                 : SAMPLING_INTERRUPTED;
}

SamplingEnd sampling_end_of_set(uint64_t ends) {
    SamplingEnd end = SAMPLING_INTERRUPTED;
    while (end != SAMPLING_DONE && !(ends >> end & 1))
        end--;
    return end;
}

void sampler_show_progress(Sampler *sampler, uint64_t runs) {
    const SamplingHost *host = sampler->host;
    if (!host->progress || monotonic_seconds() < sampler->last_progress + BETWEEN_REPORTS)
        return;
    sampler->last_progress = monotonic_seconds();
    host->progress(host->data, runs, sampler->goal);
}

static size_t sharing_ranks(const RunSharing *sharing) {
    return sharing->ranks ? (size_t)sharing->ranks : 1;
}

static SamplingEnd batch_limit_reached(const Batch *batch) {
    SamplingEnd end = sampler_limit_reached(batch->sampler);
    return end != SAMPLING_DONE ? end : (SamplingEnd)atomic_load(&batch->limit_elsewhere);
}

static void batch_skip_after(Batch *batch, size_t chunk) {
    size_t faulty = atomic_load(&batch->first_faulty);
    while (chunk < faulty && !atomic_compare_exchange_weak(&batch->first_faulty, &faulty, chunk))
        continue;
}

// A limit or a fault on one rank must stop the others early. Working ranks exchange their status
// now and then, and finished ranks do so until none is working. Returns whether some rank is
// working.
static bool batch_exchange_status(Batch *batch, bool is_working) {
    const RunSharing *sharing = &batch->sampler->host->sharing;
    SamplingEnd end = sampler_limit_reached(batch->sampler);
    BatchStatus status = {is_working, 1U << end, atomic_load(&batch->first_faulty) + 1};
    sharing->combine(sharing->data, (uint64_t *)&status, sizeof status / sizeof(uint64_t));
    if (sampling_end_of_set(status.ends) != SAMPLING_DONE)
        batch->limit_elsewhere = (int)sampling_end_of_set(status.ends);
    if (status.faulty)
        batch_skip_after(batch, (size_t)status.faulty - 1);
    batch->last_exchange = monotonic_seconds();
    return status.is_working;
}

static bool sample_worker_should_stop(void *data) {
    const SampleWorker *worker = data;
    Batch *batch = worker->batch;
    Sampler *sampler = batch->sampler;
    const SamplingHost *host = sampler->host;
    if (worker->is_caller)
        sampler_show_progress(sampler, batch->first + sharing_ranks(&host->sharing) *
                                                          atomic_load(&batch->made));
    if (worker->is_caller && host->sharing.combine &&
        monotonic_seconds() > batch->last_exchange + BETWEEN_EXCHANGES)
        batch_exchange_status(batch, true);
    return worker->chunk > atomic_load(&batch->first_faulty) || batch_limit_reached(batch);
}

// The pairwise update of Chan, Golub and LeVeque (1979), with d the difference of the means:
// squares = squares1 + squares2 + d^2 n1 n2 / (n1 + n2).
static void tally_add(RunTally *sum, const RunTally *part) {
    if (!part->runs)
        return;
    double share = (double)part->runs / (double)(sum->runs + part->runs),
           gap = part->mean - sum->mean;
    sum->squares += part->squares + gap * gap * share * (double)sum->runs;
    sum->mean += gap * share;
    sum->runs += part->runs;
    sum->found += part->found;
    sum->steps += part->steps;
}

static uint64_t chunk_start(const Batch *batch, size_t chunk) {
    assert(chunk <= batch->chunk_count);
    uint64_t size = batch->size / batch->chunk_count, longer = batch->size % batch->chunk_count;
    return batch->first + chunk * size + (chunk < longer ? chunk : longer);
}

static void sample_chunk(SampleWorker *worker, Run *run) {
    Batch *batch = worker->batch;
    const Sampler *sampler = batch->sampler;
    uint64_t *histogram =
        batch->histograms ? batch->histograms + worker->chunk * (HISTOGRAM_BINS + 1) : NULL;
    bool has_values = run_plan_has_values(sampler->plan);
    Chunk chunk = {0};
    uint64_t steps_before = run_step_count(run), end = chunk_start(batch, worker->chunk + 1);
    for (uint64_t number = chunk_start(batch, worker->chunk); number < end; number++) {
        const RunOutcome *outcome = run_make(run, number);
        if (outcome->end != RUN_ENDED) {
            chunk.end = outcome->end == RUN_STOPPED ? batch_limit_reached(batch) : SAMPLING_FAULT;
            break;
        }
        chunk.tally.found += outcome->found;
        if (has_values)
            tally_add(&chunk.tally, &(RunTally){.runs = 1, .mean = outcome->extreme});
        else
            chunk.tally.runs++;
        if (sampler->samples && number < LIMIT_SAMPLES)
            sampler->samples[number] = has_values       ? outcome->extreme
                                       : outcome->found ? outcome->found_at
                                                        : NAN;
        if (histogram && outcome->found) {
            double bin = ceil(outcome->found_at / sampler->histogram_range * HISTOGRAM_BINS - 1e-9);
            histogram[(size_t)fmin(fmax(bin, 0), HISTOGRAM_BINS)]++;
        }
    }
    chunk.tally.steps = run_step_count(run) - steps_before;
    batch->chunks[worker->chunk] = chunk;
    atomic_fetch_add(&batch->made, chunk.tally.runs);
    if (chunk.end != SAMPLING_DONE)
        batch_skip_after(batch, worker->chunk);
}

static void *sample_worker_main(void *data) {
    SampleWorker *worker = data;
    Batch *batch = worker->batch;
    const RunSharing *sharing = &batch->sampler->host->sharing;
    size_t ranks = sharing_ranks(sharing);
    Run *run = run_new(batch->sampler->plan,
                       (RunObserver){.should_stop = sample_worker_should_stop, .data = worker});
    for (;;) {
        worker->chunk = atomic_fetch_add(&batch->next, 1) * ranks + (size_t)sharing->rank;
        if (worker->chunk >= batch->chunk_count ||
            worker->chunk > atomic_load(&batch->first_faulty))
            break;
        sample_chunk(worker, run);
    }
    run_free(run);
    return NULL;
}

// A thread that cannot be started only costs time.
static void sample_on_threads(Batch *batch, size_t threads) {
    SampleWorker *workers = checked_array(threads, sizeof *workers);
    size_t started = 1;
    for (; started < threads; started++) {
        workers[started].batch = batch;
        // Each thread holds a few copies of the state.
        const CompiledModel *model = batch->sampler->plan->model->base;
        if (!monitor_has_room(batch->sampler->monitor,
                              (started + 1) * run_estimated_bytes(model)) ||
            !helper_thread_start(&workers[started].thread, started, sample_worker_main,
                                 &workers[started]))
            break;
    }
    workers[0] = (SampleWorker){.batch = batch, .is_caller = true};
    sample_worker_main(&workers[0]);
    for (size_t i = 1; i < started; i++)
        helper_thread_join(&workers[i].thread);
    free(workers);
}

static void sampler_absorb(Sampler *sampler, const Batch *batch) {
    for (size_t i = 0; i < batch->chunk_count && sampler->end == SAMPLING_DONE; i++) {
        tally_add(&sampler->tally, &batch->chunks[i].tally);
        sampler->end = (SamplingEnd)batch->chunks[i].end;
        for (size_t bin = 0; batch->histograms && bin <= HISTOGRAM_BINS; bin++)
            sampler->histogram[bin] += batch->histograms[i * (HISTOGRAM_BINS + 1) + bin];
    }
    sampler->faulty_run = sampler->tally.runs;
}

bool sampler_extend(Sampler *sampler, uint64_t total) {
    assert(sampler->host && sampler->plan);
    if (sampler->end != SAMPLING_DONE || total <= sampler->tally.runs)
        return sampler->end == SAMPLING_DONE;
    const RunSharing *sharing = &sampler->host->sharing;
    size_t most_chunks = MOST_CHUNKS;
    Batch batch = {
        .sampler = sampler, .first = sampler->tally.runs, .size = total - sampler->tally.runs};
    // Long batches have more chunks, to keep the cores of a cluster busy.
    while (most_chunks < (size_t)MOST_CHUNKS << 6 && batch.size / most_chunks > 1 << 16)
        most_chunks *= 2;
    batch.chunk_count = batch.size < most_chunks ? (size_t)batch.size : most_chunks;
    atomic_init(&batch.first_faulty, SIZE_MAX);
    batch.chunks = checked_array(batch.chunk_count, sizeof(Chunk));
    size_t bins = sampler->histogram_range > 0 ? batch.chunk_count * (HISTOGRAM_BINS + 1) : 0;
    batch.histograms = bins ? checked_array(bins, sizeof(uint64_t)) : NULL;
    assert(!sampler->host->options->keeps_samples || !sharing->combine);
    if (sampler->host->options->keeps_samples)
        sampler->samples =
            checked_resize(sampler->samples, total < LIMIT_SAMPLES ? (size_t)total : LIMIT_SAMPLES,
                           sizeof(double));
    size_t threads = check_options_threads(sampler->host->options);
    if (batch.first && (double)batch.size * sampler->seconds_per_run < WORTH_A_THREAD)
        threads = 1;
    double start = batch.last_exchange = monotonic_seconds();
    sample_on_threads(&batch, threads < batch.chunk_count ? threads : batch.chunk_count);
    sampler->seconds_per_run = (monotonic_seconds() - start) * (double)threads / (double)batch.size;
    if (sharing->combine) {
        while (batch_exchange_status(&batch, false))
            continue;
        sharing->combine(sharing->data, (uint64_t *)batch.chunks,
                         batch.chunk_count * sizeof(Chunk) / sizeof(uint64_t));
        if (bins)
            sharing->combine(sharing->data, batch.histograms, bins);
    }
    sampler_absorb(sampler, &batch);
    free(batch.chunks);
    free(batch.histograms);
    return sampler->end == SAMPLING_DONE;
}
