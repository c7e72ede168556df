#include "runtime/search/counter_slicing.h"

// One in so many sliced states is sampled, with all the states that it stands for.
enum { SLICED_STATES_PER_SAMPLE = 32, MOST_COUNTER_SAMPLES = 1 << 16 };
// If each stands for g states, the proof gets min(g - 1, 32) / 32 of the work, from g = 2 on.
enum { GAIN_FOR_FULL_SHARE = 32 };

static bool counter_slicing_sample(void *data, ReachWorker *worker, ReachSuccessor *state) {
    CounterSlicing *slicing = data;
    if (worker->index > 0 || slicing->is_over || slicing->samples.count == MOST_COUNTER_SAMPLES)
        return true;
    size_t words = slicing->context->network->key_words;
    uint64_t hash = 1;
    for (size_t i = 0; i < words; i++)
        hash = hash_absorb(hash, state->key[i] & slicing->mask[i]);
    // A few sliced states may stand for very many, so a search always samples its first state too.
    if (hash % SLICED_STATES_PER_SAMPLE == 0 || slicing->samples.count == 0 ||
        hash == slicing->samples.items[0].sliced)
        LIST_ADD(slicing->samples, (CounterSample){hash, hash_words(state->key, words)});
    return true;
}

static int counter_slicing_compare(const void *first, const void *second) {
    return memcmp(first, second, sizeof(CounterSample));
}

// Estimates how many discrete states differ only in their counters, and begins a new sample.
static int64_t counter_slicing_gain(CounterSlicing *slicing) {
    CounterSample *samples = slicing->samples.items;
    size_t count = slicing->samples.count;
    if (count == 0)
        return 1;
    qsort(samples, count, sizeof *samples, counter_slicing_compare);
    int64_t sliced = 1, whole = 1;
    for (size_t i = 1; i < count; i++) {
        sliced += samples[i].sliced != samples[i - 1].sliced;
        whole += samples[i].whole != samples[i - 1].whole;
    }
    slicing->samples.count = 0;
    return whole / sliced;
}

static void counter_slicing_end_proof(void *data) {
    CounterSlicing *slicing = data;
    counter_proof_free(slicing->proof);
    slicing->proof = NULL;
}

static void counter_slicing_apply(CounterSlicing *slicing, Monitor *monitor) {
    const CompiledModel *model = slicing->context->network->model;
    const bool *is_proved = counter_proof_findings(slicing->proof);
    bool gains = false;
    for (int32_t i = 0; i < model->cell_count; i++)
        gains |= is_proved[model->counter_groups[i]] && !model->cells[i].transient;
    if (!gains)
        return;
    slicing->slice = BLOCK_OF(CounterSlice, 1);
    counter_slice_build(slicing->slice, slicing->context, is_proved, monitor);
    slicing->wants_restart = true;
    monitor_halt(monitor, HALT_OVERFLOW);
}

// If the tuning asks for it earlier than the default, the proof is tried whatever it gains.
static void counter_slicing_pause(void *data, ReachWorker *worker) {
    CounterSlicing *slicing = data;
    Monitor *monitor = worker->reach->monitor;
    int64_t work = reach_work_done(worker), threshold = search_tuning(monitor->options).slice;
    if (slicing->is_over || monitor_halted(monitor) || work < threshold)
        return;
    int64_t budget = threshold < DEFAULT_TUNING.slice
                         ? larger_of(work, DEFAULT_TUNING.hull)
                         : work / GAIN_FOR_FULL_SHARE *
                               smaller_of(counter_slicing_gain(slicing) - 1, GAIN_FOR_FULL_SHARE);
    if (budget == 0)
        return;
    if (!slicing->proof)
        slicing->proof = counter_proof_new(slicing->context, monitor);
    slicing->is_over = counter_proof_advance(slicing->proof, budget);
    if (!slicing->is_over)
        return;
    counter_slicing_apply(slicing, monitor);
    counter_slicing_end_proof(slicing);
}

void counter_slicing_add(Reach *reach, CounterSlicing *slicing, const SearchContext *context) {
    const Network *network = context->network;
    const CompiledModel *model = network->model;
    if (!model->counter_groups || slicing->is_over || context->options->spread)
        return;
    slicing->context = context;
    if (!slicing->mask)
        slicing->mask = BLOCK_OF(uint64_t, network->key_words);
    memset(slicing->mask, 0xFF, network->key_words * sizeof *slicing->mask);
    for (int32_t i = 0; i < model->cell_count; i++) {
        KeyField field = network->layout.cell_fields[i];
        if (model->counter_groups[i])
            slicing->mask[field.word] &= ~((uint64_t)field.mask << field.shift);
    }
    reach_add_strategy(reach, (ReachStrategy){.data = slicing,
                                              .filter_state = counter_slicing_sample,
                                              .pause = counter_slicing_pause,
                                              .first_pause = search_tuning(context->options).slice,
                                              .release = counter_slicing_end_proof});
}

bool counter_slicing_restarts(CounterSlicing *slicing, const Monitor *monitor) {
    bool restarts = slicing->wants_restart && monitor_halted(monitor) == HALT_OVERFLOW;
    slicing->wants_restart = false;
    return restarts;
}

const Network *counter_slicing_network(const CounterSlicing *slicing, SearchContext *context) {
    if (!slicing->slice)
        return context->network;
    context->monitor.techniques |= TECHNIQUE_COUNTERS;
    return &slicing->slice->network;
}

void counter_slicing_free(CounterSlicing *slicing) {
    if (slicing->slice)
        counter_slice_free(slicing->slice);
    free(slicing->slice);
    free(slicing->mask);
    free(slicing->samples.items);
}
