// Side searches, as a strategy of the reachability search. Each time a long search has doubled its
// work, one thread spends a share of that work on two cheaper methods: random walks
// (random_walk.h), which can only find a witness, and convex hulls (convex_hull.h), which can only
// prove that there is none.
#ifndef DTAC_RUNTIME_SEARCH_SIDE_SEARCH_H
#define DTAC_RUNTIME_SEARCH_SIDE_SEARCH_H

#include "runtime/search/random_walk.h"

typedef struct SideSearch {
    bool takes_random_walks;
    bool has_concrete_walks; // those take most of the time for walks
    RandomWalker walker;
    // Runs a search by convex hulls for at most `budget` work, and returns whether a larger budget
    // might help. It may be NULL.
    bool (*try_hull)(void *data, ReachWorker *worker, int64_t budget);
    void *data;
} SideSearch;

// Returns whether so many states wait for each explored one that no end of the search is in sight.
bool side_search_is_wide(const Monitor *monitor);
// `side` must stay in place until `reach_run` returns, and may be changed until it is called.
void side_search_add(Reach *reach, SideSearch *side);

#endif
