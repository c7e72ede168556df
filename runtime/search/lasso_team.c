#include "runtime/search/lasso_team.h"

#include "support/base/thread.h"

#include <assert.h>
#include <sched.h>

// Helpers start later than the threads of reachability do, since they give one root only part of
// their time, and make the trace longer as often as not.
enum { PATIENCE_FACTOR = 16 };

struct LassoHelper {
    LassoTeam *team;
    LassoSearch *lasso;
    HelperThread thread;
};

static void *lasso_team_help(void *data) {
    LassoHelper *helper = data;
    helper->team->under_way++;
    lasso_search_root(helper->lasso);
    return NULL;
}

// If the system refuses a thread, or its zones would not fit, the others do its share.
static bool lasso_team_start_helper(LassoTeam *team, const LassoSearch *leader) {
    size_t number = team->running + 1, bytes = WORKING_ZONES * leader->tally.zone_bytes;
    if (bytes > 0 && !monitor_has_room(leader->handle->passed->monitor, 2 * number * bytes))
        return false;
    LassoHelper *helper = &team->helpers[team->running];
    LassoSearch *lasso = team->search_of(team->data, team->running);
    *helper = (LassoHelper){.team = team, .lasso = lasso};
    lasso->shuffle_seed = number;
    lasso_root_copy(&lasso->root, &leader->root);
    return helper_thread_start(&helper->thread, number, lasso_team_help, helper);
}

static void lasso_team_call(void *data, LassoSearch *lasso) {
    LassoTeam *team = data;
    LassoSearch *none = NULL;
    Monitor *monitor = lasso->handle->passed->monitor;
    int64_t usual = PATIENCE_FACTOR * DEFAULT_TUNING.threads;
    bool is_forced = lasso->patience < usual;
    // However low the tuning has set it, threads must not be started for each of many short roots.
    if (is_forced)
        lasso->patience = smaller_of(2 * lasso->patience + 1, usual);
    size_t idle = team->count_idle_cores ? team->count_idle_cores(team->data) : team->size;
    if (idle == 0 || !atomic_compare_exchange_strong(&team->leader, &none, lasso))
        return;
    assert(idle <= team->size && team->running == 0);
    team->helpers = BLOCK_OF(LassoHelper, idle);
    team->under_way = 0;
    while (team->running < idle && lasso_team_start_helper(team, lasso))
        team->running++;
    if (team->running == 0)
        return;
    team->has_started = true;
    monitor->techniques |= TECHNIQUE_THREADS;
    // A small search would be over before they have begun.
    while (is_forced && team->under_way < team->running)
        sched_yield();
}

void lasso_team_serve(LassoTeam *team, LassoSearch *lasso) {
    assert(!lasso->meets && !lasso->confirms && team->size > 0);
    lasso->calls_help = lasso_team_call;
    lasso->team = team;
    lasso->patience =
        PATIENCE_FACTOR * smaller_of(search_tuning(lasso->handle->passed->monitor->options).threads,
                                     INT64_MAX / 2 / PATIENCE_FACTOR);
}

void lasso_team_join(LassoTeam *team, const LassoSearch *lasso) {
    if (team->leader != lasso)
        return;
    for (size_t i = 0; i < team->running; i++) {
        helper_thread_join(&team->helpers[i].thread);
        const LassoSearch *helper = team->helpers[i].lasso;
        if (helper->expansions > 0)
            helper->handle->passed->monitor->techniques |= TECHNIQUE_HELPERS;
    }
    free(team->helpers);
    team->running = 0;
    team->leader = NULL;
}
