// Enforces the limits on time, memory and states of one query, over all its searches and threads,
// and reports progress. Any thread may call any function here, except those that start or restart a
// monitor.
//
// Once a limit is reached, computations stop halfway. Whatever they find from then on is void.
#ifndef DTAC_RUNTIME_BASE_MONITOR_H
#define DTAC_RUNTIME_BASE_MONITOR_H

#include "runtime/model/search_options.h"
#include "support/base/budget.h"
#include "support/base/list.h"

typedef enum Halt {
    HALT_NONE,
    HALT_FINISHED, // a search needs no more states; the next one starts afresh
    HALT_OVERFLOW, // a bound does not fit the kernels; the search starts again on wider ones
    HALT_BUDGET,   // a side search has used up its budget
    HALT_TIME,
    HALT_MEMORY,
    HALT_STATES,
    HALT_REFUSED_MEMORY,
    HALT_INTERRUPT,
    HALT_CLOCKS,  // a state has too many active clocks
    HALT_CHOICES, // a state has too many transitions
} Halt;

// Counts that a thread keeps to itself until its next `monitor_look`.
typedef struct Tally {
    int64_t stored, explored, discrete, waiting;
    int64_t work;         // roughly in nanoseconds
    int64_t earlier_work; // before the last `monitor_look`
    size_t zone_bytes;    // of the widest zone that working memory was reserved for
    int64_t stored_limit; // `monitor_look` is due when `stored` exceeds this
} Tally;

static inline int64_t tally_work_done(const Tally *tally) {
    return tally->earlier_work + tally->work;
}

typedef struct Monitor {
    const SearchOptions *options;
    struct Monitor *parent; // of a side search
    int64_t most_work;      // of a side search
    Budget budget;          // never changes, since each poll works on a copy
    _Atomic double next_measurement;
    int query;
    double start;
    atomic_int halt;
    _Alignas(CACHE_LINE) _Atomic int64_t stored;
    _Atomic int64_t explored, discrete, waiting, bytes, work;
    _Atomic int64_t reports; // how many periods of progress have been reported
    atomic_bool reporting;
    atomic_uint techniques; // those that were used
    // If this is set, `monitor_look` tells it of each thread's work. The thread may hold locks.
    void (*note_work)(void *noter, int64_t work);
    void *work_noter;
} Monitor;

void monitor_start(Monitor *monitor, const SearchOptions *options, int query);
// Does the same with a budget whose time may have begun earlier.
void monitor_start_with(Monitor *monitor, const SearchOptions *options, int query, Budget budget);
// Starts a monitor for the path of a finding. It gets a little time and memory beyond the budget,
// so that a search that has used all of it can still show a short trace.
void monitor_start_for_path(Monitor *monitor, Budget budget);
// Starts the monitor of a side search, which halts when its parent does or after `budget` work.
void monitor_start_beside(Monitor *monitor, Monitor *parent, int64_t budget);
// Prepares for another search for the same query. It clears the counts of stored states, and a halt
// that is not due to a limit.
void monitor_restart(Monitor *monitor);
// Halts the search. If it is halted already, the first reason stays.
void monitor_halt(Monitor *monitor, Halt halt);
// Counts allocated memory, or freed memory if `bytes` is negative, and checks the limit.
void monitor_charge(Monitor *monitor, int64_t bytes);
// Checks for Ctrl-C, the time, and the memory as if `bytes` more were in use. Returns false if a
// limit is reached.
bool monitor_reserve(Monitor *monitor, uint64_t bytes);
// Returns whether `bytes` more would fit, without halting anything.
bool monitor_has_room(const Monitor *monitor, uint64_t bytes);
// Is `monitor_reserve` for no bytes, in the form of `ModelFrame.may_go_on`.
bool monitor_poll(void *monitor);
// Adds the tally to the totals, and checks the limits.
void monitor_look(Monitor *monitor, Tally *tally);
SearchCounts monitor_counts(const Monitor *monitor);
// Sets the outcome and reason for the limit that was reached. Returns false if none was.
bool monitor_explain(const Monitor *monitor, SearchResult *result);

static inline Halt monitor_halted(const Monitor *monitor) {
    return (Halt)atomic_load_explicit(&monitor->halt, memory_order_relaxed);
}

static inline bool monitor_is_at_limit(const Monitor *monitor) {
    return monitor_halted(monitor) >= HALT_BUDGET;
}

enum { WORK_BETWEEN_LOOKS = 1 << 20, WORK_PER_LOOP_TURN = 4 };

// Counts the work, and returns whether the search may go on.
static inline bool monitor_allows(Monitor *monitor, Tally *tally, int64_t work) {
    tally->work += work;
    if (tally->work > WORK_BETWEEN_LOOKS || tally->stored > tally->stored_limit)
        monitor_look(monitor, tally);
    return monitor_halted(monitor) == HALT_NONE;
}

#endif
