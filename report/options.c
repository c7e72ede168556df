#include "report/options.h"

#include "support/base/machine.h"

#include <fnmatch.h>
#include <string.h>

enum { MEMORY_PERCENT = 85 };

CheckOptions check_options_default(void) {
    return (CheckOptions){.seed = 1};
}

bool query_pattern_matches(const char *pattern, const char *name) {
    return strcmp(pattern, name) == 0 || fnmatch(pattern, name, 0) == 0;
}

const char *query_pattern_complaint(const char *pattern) {
    return strpbrk(pattern, "*?[") ? "no query matches" : "there is no query named";
}

bool check_options_select(const CheckOptions *options, const char *name) {
    FOR_EACH (const char *, selected, options->only)
        if (query_pattern_matches(selected, name))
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
