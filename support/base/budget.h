// The limits of one search: time, memory, states and Ctrl-C. The search asks its budget as it
// goes, and gives up with the reason that it gets.
//
// Memory is the resident size of the whole process, so no allocation can be forgotten. What the
// process held when the budget started is not counted, up to a few megabytes.
#ifndef DTAC_SUPPORT_BASE_BUDGET_H
#define DTAC_SUPPORT_BASE_BUDGET_H

#include <stdatomic.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef enum BudgetLimit {
    BUDGET_TIME,
    BUDGET_MEMORY,
    BUDGET_STATES,
    BUDGET_INTERRUPT
} BudgetLimit;

// A limit of 0 is no limit, so a zeroed Budget never runs out. A copy keeps the same deadline.
// Asking writes to the budget, so each thread needs a copy of its own.
typedef struct Budget {
    double max_seconds;
    uint64_t max_memory; // in bytes
    uint64_t max_states;
    const atomic_int *interrupted; // nonzero after Ctrl-C; may be NULL

    double started;
    uint64_t uncounted_memory;
    double next_measurement; // when the resident size is read again
    unsigned ticks;
    bool exhausted;    // a poll has failed, and so will every later one
    BudgetLimit limit; // the one that was reached last
    char reason[64];
} Budget;

// Returns a budget with these limits whose time starts now.
Budget budget_start(Budget limits);
double budget_seconds_used(const Budget *budget);
// Records that the limit is reached and words that, such as "time limit of 10 s reached". The text
// lasts until the budget gives another reason.
const char *budget_reason(Budget *budget, BudgetLimit limit);

// Each of these returns NULL if the search may go on, and otherwise the reason why it must stop.

// Checks for Ctrl-C, the time and the memory. It usually costs one reading of the clock. Call it
// about every millisecond, and after every megabyte or so that is allocated.
const char *budget_poll(Budget *budget);
// Polls at every 256th call, for a loop whose turns take a few microseconds at most.
static inline const char *budget_tick(Budget *budget) {
    return ++budget->ticks % 256 == 0 || budget->exhausted ? budget_poll(budget) : NULL;
}
// Polls as if `bytes` more were in use. Call it before a large array is filled or a table doubles.
const char *budget_reserve(Budget *budget, uint64_t bytes);
// The caller counts what it holds in all. An amount equal to the limit is still allowed.
const char *budget_check_states(Budget *budget, uint64_t states);

#endif
