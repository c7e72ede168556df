#include "runtime/search/convex_hull.h"

#include <assert.h>

static bool convex_hull_filter(void *data, ReachWorker *worker, ReachSuccessor *state) {
    (void)data;
    passed_join(worker->handle, state->key, state->zone);
    return true;
}

// Every new hull subsumes the last one, so that is no reason to expand it early.
void convex_hull_add(Reach *reach) {
    assert(reach->threads == 1);
    reach_add_strategy(reach, (ReachStrategy){.filter_state = convex_hull_filter,
                                              .rewrites_states = true,
                                              .is_breadth_first = true});
}
