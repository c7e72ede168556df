#include "runtime/search/covering_runs.h"

#include "runtime/search/path_rebuilder.h"
#include "support/base/hash.h"

// These bound the search for the next edge. Past them another run begins.
enum {
    MOST_DETOUR_STATES = 1 << 14,
    MOST_DETOUR_BYTES = 1 << 25,
    MOST_DETOUR_ZONES = 4, // of one discrete state
    DETOUR_BUCKETS = 4 * MOST_DETOUR_STATES,
};

// A state of that search. Its zone is exact, so whatever it finds is a path of the model.
typedef struct DetourState {
    uint64_t *key;
    Zone zone;
    size_t parent, transition;
} DetourState;

typedef struct Detour {
    LIST(DetourState) states;
    uint8_t *visits; // by the hash of a discrete state; a collision only costs a further run
    size_t bytes;
} Detour;

typedef struct CoveringRun {
    const CoveringScope *scope;
    PathRebuilder *rebuilder;
    bool *wanted; // by target
} CoveringRun;

static bool covering_fire(PathRebuilder *rebuilder, size_t index) {
    return successor_fire(&rebuilder->exact, &rebuilder->transitions, index) &&
           successor_delay(&rebuilder->exact, true);
}

static bool covering_wants(const CoveringRun *run, size_t index) {
    const TransitionList *list = &run->rebuilder->transitions;
    Slice moves = list->all.items[index].moves;
    for (uint32_t i = moves.first; i < moves.first + moves.count; i++)
        if (run->wanted[edge_target_of(&run->scope->targets, list->moves.items[i].edge)])
            return true;
    return false;
}

// Returns whether a further zone of that discrete state may join the search.
static bool detour_admits(Detour *detour, const uint64_t *key, size_t words) {
    uint8_t *visits = &detour->visits[hash_words(key, words) % DETOUR_BUCKETS];
    bool has_room = *visits < MOST_DETOUR_ZONES;
    *visits += has_room;
    return has_room;
}

static void detour_add(Detour *detour, const SuccessorGenerator *generator, const uint64_t *key,
                       const Zone *zone, DetourState state) {
    size_t words = generator->network->key_words;
    state.key = memcpy(BLOCK_OF(uint64_t, words), key, words * sizeof *key);
    state.zone = zone_new(generator->kernels);
    generator->kernels->copy(&state.zone, zone);
    detour->bytes += words * sizeof *key + zone_matrix_bytes(zone->size, zone->width);
    LIST_ADD(detour->states, state);
}

// Returns whether a transition from that state takes a wanted target, and sets its number. If the
// search `may_grow`, the other successors join it.
static bool detour_expand(Detour *detour, const CoveringRun *run, size_t position, bool may_grow,
                          size_t *transition) {
    PathRebuilder *rebuilder = run->rebuilder;
    SuccessorGenerator *exact = &rebuilder->exact;
    TransitionList *list = &rebuilder->transitions;
    successor_load_zone(exact, detour->states.items[position].key,
                        &detour->states.items[position].zone);
    successor_list_first(exact, list);
    do {
        for (size_t i = 0; i < list->all.count && successor_may_go_on(exact); i++) {
            bool is_wanted = covering_wants(run, i);
            may_grow &=
                detour->states.count < MOST_DETOUR_STATES && detour->bytes < MOST_DETOUR_BYTES;
            if (!(is_wanted || may_grow) || !covering_fire(rebuilder, i))
                continue;
            *transition = list->first_number + i;
            if (is_wanted)
                return true;
            if (detour_admits(detour, exact->key, exact->network->key_words))
                detour_add(detour, exact, exact->key, &exact->target,
                           (DetourState){.parent = position, .transition = *transition});
        }
    } while (successor_list_more(exact, list));
    return false;
}

static bool covering_append_step(CoveringRun *run, size_t transition) {
    PathRebuilder *rebuilder = run->rebuilder;
    SuccessorGenerator *exact = &rebuilder->exact;
    if (!successor_list_at(exact, &rebuilder->transitions, transition) ||
        !covering_fire(rebuilder, transition - rebuilder->transitions.first_number))
        return false;
    path_take_fired(&rebuilder->writer, exact);
    path_open_step(&rebuilder->writer, &exact->delay_condition);
    successor_load_zone(exact, exact->key, &exact->target);
    return true;
}

// Appends steps of which the last takes a wanted target: one step, unless it may `wander`.
static bool covering_extend(CoveringRun *run, bool may_wander) {
    SuccessorGenerator *exact = &run->rebuilder->exact;
    Detour detour = {.visits = BLOCK_OF(uint8_t, DETOUR_BUCKETS)};
    detour_add(&detour, exact, exact->source_key, &exact->source, (DetourState){0});
    size_t last = 0, transition = 0;
    while (last < detour.states.count &&
           !detour_expand(&detour, run, last, may_wander, &transition))
        last++;
    bool found = last < detour.states.count;
    LIST(size_t) backwards = {0};
    LIST_ADD(backwards, transition);
    for (; found && last > 0; last = detour.states.items[last].parent)
        LIST_ADD(backwards, detour.states.items[last].transition);
    successor_load_zone(exact, detour.states.items[0].key, &detour.states.items[0].zone);
    while (found && backwards.count > 0)
        found = covering_append_step(run, backwards.items[--backwards.count]);
    for (size_t i = 0; i < detour.states.count; i++) {
        free(detour.states.items[i].key);
        zone_free(&detour.states.items[i].zone);
    }
    free(detour.states.items);
    free(detour.visits);
    free(backwards.items);
    return found;
}

// Clears the targets that the steps from `first` on take, and returns how many were wanted.
static size_t covering_cross_off(CoveringRun *run, size_t first) {
    const PathWriter *writer = &run->rebuilder->writer;
    size_t count = 0;
    for (const PathStep *step = writer->steps.items + first;
         step < writer->steps.items + writer->steps.count; step++)
        for (const PathMove *move = step->moves; move && move < step->moves + step->move_count;
             move++) {
            bool *wanted = &run->wanted[run->scope->targets.by_process[move->process][move->edge]];
            count += *wanted;
            *wanted = false;
        }
    return count;
}

typedef enum CoveringOutcome { COVERING_TAKEN, COVERING_FAILED, COVERING_LIMIT } CoveringOutcome;

typedef struct CoveringPlan {
    const StateNode *source;
    size_t target, depth;
    bool goes_on; // to further missing targets
} CoveringPlan;

// If the run is accepted, its targets are cleared in `missing`, which may be NULL.
static CoveringOutcome covering_make_run(const CoveringScope *scope, CoveringPlan plan,
                                         bool *missing, PathReceiver *receive) {
    size_t count = scope->targets.count;
    CoveringRun run = {scope, rebuilder_new(scope->abstraction, scope->symmetric, scope->monitor),
                       BLOCK_OF(bool, count)};
    run.wanted[plan.target] = true;
    bool taken = rebuilder_follow(run.rebuilder, plan.source) && covering_extend(&run, false);
    if (taken && missing) {
        size_t left = 0;
        for (size_t i = 0; i < count; i++)
            left += run.wanted[i] = missing[i];
        for (size_t done = 0;;) {
            left -= covering_cross_off(&run, done);
            done = run.rebuilder->writer.steps.count - 1;
            if (left == 0 || !plan.goes_on || !covering_extend(&run, true))
                break;
        }
    }
    bool is_cut = monitor_halted(&run.rebuilder->monitor) != HALT_NONE;
    SymbolicPath path = {0};
    if (taken && !is_cut)
        path_finish(&run.rebuilder->writer, PATH_REACHES, &path);
    rebuilder_free(run.rebuilder);
    taken = path.step_count > 0 && receive(scope->data, &path);
    if (taken && missing)
        memcpy(missing, run.wanted, count * sizeof *missing);
    path_free(&path);
    free(run.wanted);
    return taken ? COVERING_TAKEN : is_cut ? COVERING_LIMIT : COVERING_FAILED;
}

bool covering_run_confirm(const CoveringScope *scope, const StateNode *source, size_t target,
                          PathReceiver *receive) {
    CoveringPlan plan = {.source = source, .target = target};
    return covering_make_run(scope, plan, NULL, receive) == COVERING_TAKEN;
}

static int covering_deepest_first(const void *left, const void *right) {
    const CoveringPlan *first = left, *second = right;
    if (first->depth != second->depth)
        return first->depth > second->depth ? -1 : 1;
    return (first->target > second->target) - (first->target < second->target);
}

size_t covering_runs_find(const CoveringScope *scope, const StateNode *const *sources,
                          PathReceiver *receive) {
    size_t count = scope->targets.count, plan_count = 0, left = 0;
    bool *missing = BLOCK_OF(bool, count);
    CoveringPlan *plans = BLOCK_OF(CoveringPlan, count);
    for (size_t target = 0; target < count; target++) {
        CoveringPlan plan = {sources[target], target, 0, true};
        for (const StateNode *node = plan.source; node; node = node->origin.parent)
            plan.depth++;
        missing[target] = plan.source != NULL;
        if (plan.source)
            plans[plan_count++] = plan;
    }
    qsort(plans, plan_count, sizeof *plans, covering_deepest_first);
    CoveringOutcome outcome = COVERING_TAKEN;
    for (CoveringPlan *plan = plans; plan < plans + plan_count; plan++) {
        if (missing[plan->target] && outcome != COVERING_LIMIT)
            outcome = covering_make_run(scope, *plan, missing, receive);
        // With stopwatches the further steps may be spurious, and any path may be too long to time.
        plan->goes_on = false;
        if (missing[plan->target] && outcome != COVERING_LIMIT)
            outcome = covering_make_run(scope, *plan, missing, receive);
    }
    for (size_t target = 0; target < count; target++)
        left += missing[target];
    free(missing);
    free(plans);
    return left;
}
