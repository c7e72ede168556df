#include "driver/stopwatch.h"

#include "backends/checker/runtime/base/seconds.h"

#include <unistd.h>

Stopwatch stopwatch_start(const CheckOptions *options) {
    Stopwatch stopwatch = {.options = options};
    stopwatch.started = stopwatch_seconds(&stopwatch);
    return stopwatch;
}

double stopwatch_seconds(const Stopwatch *stopwatch) {
    return monotonic_seconds() - stopwatch->started;
}

const char *stopwatch_should_stop(void *data) {
    Stopwatch *stopwatch = data;
    const CheckOptions *options = stopwatch->options;
    if (options->interrupted && atomic_load(options->interrupted))
        return "interrupted";
    if (options->timeout_seconds <= 0 || stopwatch_seconds(stopwatch) < options->timeout_seconds)
        return NULL;
    (void)snprintf(stopwatch->reason, sizeof stopwatch->reason, "time limit of %g s reached",
                   options->timeout_seconds);
    return stopwatch->reason;
}

uint64_t memory_allowance(const CheckOptions *options) {
    long pages = sysconf(_SC_PHYS_PAGES), page_size = sysconf(_SC_PAGESIZE);
    if (options->max_memory || pages <= 0 || page_size <= 0)
        return options->max_memory;
    return (uint64_t)pages * (uint64_t)page_size / 4 * 3;
}
