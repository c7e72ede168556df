#include "runtime/search/side_search.h"

// Walks get 1 / WALK_SHARE of the work so far. They get as much as the search itself while more
// than WIDE_SEARCH_WAITING states wait for each explored one, since no end is then in sight.
enum { WALK_SHARE = 24, WIDE_SEARCH_WAITING = 10, LEAST_WALK_WORK = 50000 };
// With z zones per discrete state, hulls are tried from z = 8 on and get min(z, 24) / 24 of it.
enum { ZONES_PER_STATE_FOR_HULL = 8, ZONES_PER_STATE_FOR_FULL_SHARE = 24 };

// Beside walks on concrete clock values, they get one part in so many of that.
enum { ZONE_WALK_PART = 8 };

bool side_search_is_wide(const Monitor *monitor) {
    return monitor->waiting > WIDE_SEARCH_WAITING * monitor->explored;
}

static void side_search_walk(SideSearch *side, ReachWorker *worker, int64_t work) {
    int64_t share = side_search_is_wide(worker->reach->monitor) ? work : work / WALK_SHARE;
    share = larger_of(side->has_concrete_walks ? share / ZONE_WALK_PART : share, LEAST_WALK_WORK);
    random_walk_until(&side->walker, worker, tally_work_done(&worker->tally) + share);
}

// If the tuning asks for hulls earlier than the default, they are tried however few zones there
// are.
static void side_search_hull(SideSearch *side, ReachWorker *worker, int64_t work) {
    Monitor *monitor = worker->reach->monitor;
    int64_t zones = smaller_of(monitor->stored / larger_of(monitor->discrete, 1),
                               ZONES_PER_STATE_FOR_FULL_SHARE);
    bool is_early = work < DEFAULT_TUNING.hull;
    if (monitor_halted(monitor) || (!is_early && zones < ZONES_PER_STATE_FOR_HULL))
        return;
    monitor->techniques |= TECHNIQUE_HULL;
    int64_t budget = is_early ? DEFAULT_TUNING.hull : work / ZONES_PER_STATE_FOR_FULL_SHARE * zones;
    if (!side->try_hull(side->data, worker, budget))
        side->try_hull = NULL;
}

static void side_search_run(void *data, ReachWorker *worker) {
    SideSearch *side = data;
    SearchTuning tuning = search_tuning(worker->reach->monitor->options);
    int64_t work = reach_work_done(worker);
    if (side->takes_random_walks && worker->generator.network->model->may_take_shortcuts &&
        work >= tuning.walk)
        side_search_walk(side, worker, work);
    if (side->try_hull && work >= tuning.hull)
        side_search_hull(side, worker, work);
}

void side_search_add(Reach *reach, SideSearch *side) {
    SearchTuning tuning = search_tuning(reach->monitor->options);
    reach_add_strategy(reach, (ReachStrategy){.data = side,
                                              .pause = side_search_run,
                                              .first_pause = smaller_of(tuning.hull, tuning.walk)});
}
