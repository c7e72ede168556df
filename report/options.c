#include "report/options.h"

#include "support/base/machine.h"

#include <string.h>

enum { MEMORY_PERCENT = 85 };

CheckOptions check_options_default(void) {
    return (CheckOptions){.seed = 1};
}

bool check_options_select(const CheckOptions *options, const char *name) {
    FOR_EACH (const char *, selected, options->only)
        if (strcmp(selected, name) == 0)
            return true;
    return options->only.count == 0;
}

unsigned check_options_threads(const CheckOptions *options) {
    unsigned threads = options->threads ? options->threads : machine_cores();
    return threads < CHECK_MOST_THREADS ? threads : CHECK_MOST_THREADS;
}

uint64_t check_options_memory(const CheckOptions *options) {
    return options->max_memory ? options->max_memory : machine_memory() / 100 * MEMORY_PERCENT;
}

Budget check_options_budget(const CheckOptions *options, uint64_t max_memory) {
    Budget budget = budget_start((Budget){.max_seconds = options->timeout_seconds,
                                          .max_memory = max_memory,
                                          .max_states = options->max_states,
                                          .interrupted = options->interrupted});
    budget.started -= options->seconds_spent;
    return budget;
}
