// Random walks on concrete clock values, for one thread. They find witnesses that lie too deep for
// an exhaustive search, and never prove that there is none.
//
// Each walk has a bias of its own. Every length gets the same time, so a walk twice as long is
// taken half as often. A walk can be left at any step and taken up again.
#ifndef DTAC_RUNTIME_WALKS_WALKER_H
#define DTAC_RUNTIME_WALKS_WALKER_H

#include "runtime/walks/step_chooser.h"
#include "runtime/walks/walk_goal.h"

// The queries that walks are taken for. Walkers on several threads may share them.
typedef struct WalkQueries {
    const CompiledQuery *const *queries;
    size_t count;
    // Returns whether the query at that position still needs a witness.
    bool (*is_open)(void *data, size_t position);
    // Takes over the path of a witness. `is_frozen` says that its walk had frozen processes.
    void (*found)(void *data, size_t position, SymbolicPath path, bool is_frozen);
    void *data;
} WalkQueries;

typedef struct Walker Walker;

// The walks depend only on the seed. They stop when the monitor is halted.
Walker *walker_new(const Network *network, WalkQueries queries, Monitor *monitor, uint64_t seed);
void walker_free(Walker *walker);
// Walks until it has done so much more work, or no query is open. Returns the work that it did.
int64_t walker_walk(Walker *walker, int64_t work);

#endif
