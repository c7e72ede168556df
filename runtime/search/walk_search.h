// Gives time to the walks on concrete clock values (runtime/walks/walker.h), and keeps what they
// find. They run beside another search, with a share of its work or on a thread of their own, and
// go on alone once it has failed.
#ifndef DTAC_RUNTIME_SEARCH_WALK_SEARCH_H
#define DTAC_RUNTIME_SEARCH_WALK_SEARCH_H

#include "runtime/search/context.h"
#include "runtime/walks/walker.h"
#include "support/base/thread.h"

// A witness that was found outside the main search.
typedef struct SideWitness {
    SymbolicPath path;
    unsigned technique; // 0 if there is none
    const char *method; // for --stats
} SideWitness;

// Makes the witness the verdict, and moves its path into the result if that needs one.
void side_witness_conclude(SideWitness *witness, const SearchContext *context, QueryTask task);

typedef struct WalkTarget {
    const atomic_bool *settled; // the main search needs no witness any more; may be NULL
    atomic_bool is_found;
    SideWitness witness;
} WalkTarget;

// A WalkSearch must not be moved.
typedef struct WalkSearch {
    SearchContext *context;
    LIST(const CompiledQuery *) queries;
    WalkTarget *targets; // by query
    Halt halt_when_done; // how the main search is halted once no query is open; or HALT_NONE
    bool has_spare_thread, is_timed;

    _Atomic int64_t main_work;
    atomic_bool is_busy; // some thread owns the members below
    int64_t credited_work, credit;
    double credited_time;
    Monitor monitor; // it halts when that of the context does
    Walker *walker;
    HelperThread thread;
    bool has_thread;
} WalkSearch;

// Returns the work of the main search after which walks begin, or INT64_MAX for never.
int64_t walk_search_threshold(const SearchContext *context);
// The caller sets the members up to `has_spare_thread` in a zeroed WalkSearch. From then on, walks
// are taken whenever a thread reports work to the context's monitor.
void walk_search_begin(WalkSearch *search);
// Ends the walks, so that the witnesses can be read. The caller frees the queries and the targets.
void walk_search_end(WalkSearch *search);
bool walk_search_is_open(const WalkSearch *search, size_t position);
// Keeps the witness unless the query has one. Any thread may call it.
void walk_search_add_witness(WalkSearch *search, size_t position, SideWitness witness);

// Calls `answer` for a query about maximal paths, and walks beside it.
void walk_search_beside(SearchContext *context, QueryTask task,
                        void (*answer)(SearchContext *context, QueryTask task));
// Walks on all threads for those tasks whose search has run out of memory, until the time limit if
// there is one. For those that stopwatches have left undecided, it walks for a short time.
void walk_search_after(SearchContext *context, const QueryTask *tasks, size_t count);

#endif
