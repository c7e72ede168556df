#include "runtime/base/monitor.h"

#include "support/base/seconds.h"

#include <assert.h>

enum { PROGRESS_PER_SECOND = 10 };

enum { PATH_MEMORY_SHARE = 12 };
static const double PATH_SECONDS = 0.15;

void monitor_start(Monitor *monitor, const SearchOptions *options, int query) {
    monitor_start_with(monitor, options, query, search_budget(options));
}

void monitor_start_with(Monitor *monitor, const SearchOptions *options, int query, Budget budget) {
    *monitor = (Monitor){
        .options = options, .budget = budget, .query = query, .start = monotonic_seconds()};
    monitor_look(monitor, &(Tally){0});
}

void monitor_start_for_path(Monitor *monitor, Budget budget) {
    static const SearchOptions silent = {0};
    budget.started += PATH_SECONDS;
    budget.uncounted_memory += budget.max_memory / PATH_MEMORY_SHARE;
    *monitor = (Monitor){.options = &silent, .budget = budget};
}

void monitor_start_beside(Monitor *monitor, Monitor *parent, int64_t budget) {
    *monitor = (Monitor){.options = parent->options,
                         .parent = parent,
                         .most_work = budget,
                         .budget = parent->budget};
}

void monitor_restart(Monitor *monitor) {
    monitor->stored = 0;
    monitor->discrete = 0;
    monitor->waiting = 0;
    monitor->work = 0;
    if (monitor_halted(monitor) <= HALT_OVERFLOW)
        monitor->halt = HALT_NONE;
}

void monitor_halt(Monitor *monitor, Halt halt) {
    assert(halt != HALT_NONE);
    int none = HALT_NONE;
    atomic_compare_exchange_strong(&monitor->halt, &none, (int)halt);
}

void monitor_charge(Monitor *monitor, int64_t bytes) {
    int64_t total = atomic_fetch_add(&monitor->bytes, bytes) + bytes;
    uint64_t limit = monitor->budget.max_memory;
    if (monitor->parent)
        total += monitor->parent->bytes;
    if (bytes > 0 && limit && (uint64_t)total > limit)
        monitor_halt(monitor, HALT_MEMORY);
}

bool monitor_reserve(Monitor *monitor, uint64_t bytes) {
    static const Halt halts[] = {[BUDGET_TIME] = HALT_TIME,
                                 [BUDGET_MEMORY] = HALT_MEMORY,
                                 [BUDGET_STATES] = HALT_STATES,
                                 [BUDGET_INTERRUPT] = HALT_INTERRUPT};
    if (monitor_is_at_limit(monitor))
        return false;
    if (monitor->options->poll)
        monitor->options->poll(monitor->options->cluster);
    Budget budget = monitor->budget;
    budget.next_measurement = monitor->next_measurement;
    if (budget_reserve(&budget, bytes))
        monitor_halt(monitor, halts[budget.limit]);
    monitor->next_measurement = budget.next_measurement;
    return !monitor_is_at_limit(monitor);
}

bool monitor_has_room(const Monitor *monitor, uint64_t bytes) {
    Budget budget = monitor->budget;
    budget.next_measurement = monitor->next_measurement;
    return !budget_reserve(&budget, bytes);
}

bool monitor_poll(void *monitor) {
    return monitor_reserve(monitor, 0);
}

SearchCounts monitor_counts(const Monitor *monitor) {
    return (SearchCounts){
        .techniques = monitor->techniques,
        .stored = (uint64_t)larger_of(monitor->stored, 0),
        .explored = (uint64_t)monitor->explored,
        .discrete = (uint64_t)monitor->discrete,
        .waiting = (uint64_t)larger_of(monitor->waiting, 0),
        .bytes = (uint64_t)monitor->bytes,
        .seconds = monotonic_seconds() - monitor->start,
    };
}

static void monitor_report(Monitor *monitor, double seconds) {
    const SearchOptions *options = monitor->options;
    int64_t period = (int64_t)(seconds * PROGRESS_PER_SECOND);
    if (!options->progress || period <= monitor->reports ||
        atomic_exchange(&monitor->reporting, true))
        return;
    monitor->reports = period;
    SearchCounts counts = monitor_counts(monitor);
    options->progress(options->data, monitor->query, &counts);
    monitor->reporting = false;
}

void monitor_look(Monitor *monitor, Tally *tally) {
    const SearchOptions *options = monitor->options;
    int64_t stored = atomic_fetch_add(&monitor->stored, tally->stored) + tally->stored;
    monitor->explored += tally->explored;
    monitor->discrete += tally->discrete;
    monitor->waiting += tally->waiting;
    monitor->work += tally->work;
    if (monitor->note_work && tally->work > 0)
        monitor->note_work(monitor->work_noter, tally->work);
    *tally = (Tally){.earlier_work = tally_work_done(tally),
                     .zone_bytes = tally->zone_bytes,
                     .stored_limit = INT64_MAX};
    if (monitor->parent) {
        // The side search is the first to give up its memory.
        monitor_poll(monitor);
        if (monitor_halted(monitor) == HALT_MEMORY)
            return;
        monitor_look(monitor->parent, &(Tally){0});
        if (monitor->work > monitor->most_work || monitor_halted(monitor->parent))
            monitor_halt(monitor, HALT_BUDGET);
        return;
    }
    if (options->max_states && options->max_states < INT64_MAX / 2) {
        tally->stored_limit = (int64_t)options->max_states - stored;
        if (tally->stored_limit < 0)
            monitor_halt(monitor, HALT_STATES);
    }
    monitor_poll(monitor);
    monitor_report(monitor, monotonic_seconds() - monitor->start);
}

bool monitor_explain(const Monitor *monitor, SearchResult *result) {
    static const struct {
        SearchOutcome outcome;
        const char *reason;
    } explanations[] = {
        [HALT_OVERFLOW] = {SEARCH_UNDECIDED, "a clock bound does not fit in 64 bits"},
        [HALT_BUDGET] = {SEARCH_TIME_LIMIT, NULL},
        [HALT_TIME] = {SEARCH_TIME_LIMIT, NULL},
        [HALT_MEMORY] = {SEARCH_MEMORY_LIMIT, NULL},
        [HALT_STATES] = {SEARCH_STATE_LIMIT, NULL},
        [HALT_REFUSED_MEMORY] = {SEARCH_OUT_OF_MEMORY, NULL},
        [HALT_INTERRUPT] = {SEARCH_INTERRUPTED, NULL},
        [HALT_CLOCKS] = {SEARCH_UNDECIDED, "more than 10000 clocks are active in one state"},
        [HALT_CHOICES] = {SEARCH_UNDECIDED,
                          "one state has more than 100000000 choices of selects and partners"},
    };
    Halt halt = monitor_halted(monitor);
    if (halt <= HALT_FINISHED)
        return false;
    result->outcome = explanations[halt].outcome;
    result->reason = explanations[halt].reason;
    return true;
}
