#include "support/base/budget.h"

#include "support/base/machine.h"
#include "support/base/memory.h"
#include "support/base/seconds.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>

enum { MOST_UNCOUNTED_MEMORY = 16 << 20, SMALL_RESERVATION = 256 << 10 };
// Reading the resident size takes system calls, so it waits for as long as the process could not
// have reached the limit.
static const double FASTEST_BYTES_PER_SECOND = 2e10;
static const double SHORTEST_MEASURING_PAUSE = 0.0005, LONGEST_MEASURING_PAUSE = 0.05;

static uint64_t budget_uncounted_memory(void) {
    uint64_t resident = machine_resident_memory();
    if (resident <= MOST_UNCOUNTED_MEMORY || MEMORY_IS_SANITIZED)
        return resident;
    memory_trim();
    return MOST_UNCOUNTED_MEMORY;
}

Budget budget_start(Budget limits) {
    return (Budget){.max_seconds = limits.max_seconds,
                    .max_memory = limits.max_memory,
                    .max_states = limits.max_states,
                    .interrupted = limits.interrupted,
                    .started = monotonic_seconds(),
                    .uncounted_memory = limits.max_memory ? budget_uncounted_memory() : 0};
}

double budget_seconds_used(const Budget *budget) {
    return monotonic_seconds() - budget->started;
}

const char *budget_reason(Budget *budget, BudgetLimit limit) {
    char *text = budget->reason;
    size_t size = sizeof budget->reason;
    budget->limit = limit;
    if (limit == BUDGET_TIME)
        (void)snprintf(text, size, "time limit of %g s reached", budget->max_seconds);
    else if (limit == BUDGET_MEMORY)
        (void)snprintf(text, size, "memory limit of %.4g MB reached",
                       (double)budget->max_memory / (1 << 20));
    else if (limit == BUDGET_STATES)
        (void)snprintf(text, size, "limit of %" PRIu64 " states reached", budget->max_states);
    else
        (void)snprintf(text, size, "interrupted");
    return text;
}

static const char *budget_exhaust(Budget *budget, BudgetLimit limit) {
    budget->exhausted = true;
    return budget_reason(budget, limit);
}

static double budget_memory_left(const Budget *budget) {
    return (double)budget->max_memory + (double)budget->uncounted_memory -
           (double)machine_resident_memory();
}

const char *budget_reserve(Budget *budget, uint64_t bytes) {
    if (budget->interrupted && atomic_load(budget->interrupted))
        return budget_exhaust(budget, BUDGET_INTERRUPT);
    if (budget->exhausted)
        return budget->reason;
    double now = monotonic_seconds();
    if (budget->max_seconds > 0 && now - budget->started >= budget->max_seconds)
        return budget_exhaust(budget, BUDGET_TIME);
    if (!budget->max_memory || (bytes < SMALL_RESERVATION && now < budget->next_measurement))
        return NULL;
    double left = budget_memory_left(budget) - (double)bytes;
    budget->next_measurement =
        now + fmin(fmax(left / FASTEST_BYTES_PER_SECOND, SHORTEST_MEASURING_PAUSE),
                   LONGEST_MEASURING_PAUSE);
    return left < 0 ? budget_exhaust(budget, BUDGET_MEMORY) : NULL;
}

const char *budget_poll(Budget *budget) {
    return budget_reserve(budget, 0);
}

const char *budget_check_states(Budget *budget, uint64_t states) {
    bool fits = budget->max_states == 0 || states <= budget->max_states;
    return fits ? NULL : budget_reason(budget, BUDGET_STATES);
}
