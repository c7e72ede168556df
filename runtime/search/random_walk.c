#include "runtime/search/random_walk.h"

#include "runtime/search/initial_state.h"

#include <assert.h>

enum { SHORTEST_WALK = 32, MOST_WALK_DOUBLINGS = 12 };

// The preferences of one walk. Uniform choices seldom take the same branch many times in a row,
// which is what a rare outcome often needs.
typedef struct WalkBias {
    uint64_t seed;
    int candidates;           // of so many random transitions, the heaviest is taken
    bool by_process;          // if not, all processes of an automaton weigh edges alike
    bool starts_from_waiting; // a waiting state may lie behind an unlikely choice
} WalkBias;

static WalkBias random_walk_bias(uint64_t walk) {
    static const int candidates[] = {1, 1, 4, 32};
    uint64_t seed = hash_pair(walk, 1);
    return (WalkBias){seed, candidates[seed % 4], seed / 4 % 2, seed / 8 % 2};
}

static uint64_t random_walk_weight(const ReachWorker *worker, WalkBias bias, size_t index) {
    const TransitionList *list = &worker->transitions;
    Slice moves = list->all.items[index].moves;
    const NetworkEdge *edge = list->moves.items[moves.first].edge;
    return hash_pair(bias.seed + (uint64_t)edge->index,
                     bias.by_process ? (uint64_t)edge->process : (uint64_t)edge->target);
}

static size_t random_walk_pick(RandomWalker *walker, ReachWorker *worker, WalkBias bias) {
    size_t count = worker->transitions.all.count, best = 0;
    uint64_t best_weight = 0;
    for (int i = 0; i < bias.candidates; i++) {
        size_t index = (size_t)(hash_pair(++walker->draws, 0) % count);
        uint64_t weight = random_walk_weight(worker, bias, index);
        if (weight >= best_weight) {
            best = index;
            best_weight = weight;
        }
    }
    return best;
}

static bool random_walk_may_go_on(ReachWorker *worker, int64_t end) {
    return successor_may_go_on(&worker->generator) && tally_work_done(&worker->tally) < end;
}

// Fires a random enabled transition. If random picks fail, all transitions are tried in order.
static bool random_walk_fire(RandomWalker *walker, ReachWorker *worker, WalkBias bias, int64_t end,
                             uint32_t *taken) {
    SuccessorGenerator *generator = &worker->generator;
    successor_list_first(generator, &worker->transitions);
    // Each page is taken half as often as the one before.
    while (worker->transitions.has_more && hash_pair(++walker->draws, 0) % 2 &&
           successor_list_more(generator, &worker->transitions))
        continue;
    size_t count = worker->transitions.all.count;
    for (size_t tries = 0; tries < 2 * count && random_walk_may_go_on(worker, end); tries++) {
        size_t index = tries < count ? random_walk_pick(walker, worker, bias) : tries - count;
        *taken = (uint32_t)(worker->transitions.first_number + index);
        bias.candidates = 1;
        if (successor_fire(generator, &worker->transitions, index) &&
            successor_delay(generator, true))
            return true;
    }
    return false;
}

// Makes the target the source, and shows it to the callbacks of the search. Returns NULL if the
// walk ends there.
static const StateNode *random_walk_arrive(ReachWorker *worker, NodeOrigin origin) {
    Reach *reach = worker->reach;
    SuccessorGenerator *generator = &worker->generator;
    StateNode *node = successor_first_piece(generator, &generator->target)
                          ? passed_add_waypoint(worker->handle, origin)
                          : NULL;
    if (!node)
        return NULL;
    node_set_key_hash(node, hash_words(generator->key, generator->network->key_words));
    successor_load_zone(generator, generator->key, generator->piece);
    predicate_enter(&worker->evaluator);
    if (reach->discovered)
        reach->discovered(worker, &worker->evaluator, node);
    return !reach->expanding || reach->expanding(worker, &worker->evaluator, node) ? node : NULL;
}

// Loads the first state of a walk. That can be a waiting state only if no strategy filters states,
// since the path to it must consist of real steps that are all stored in this process.
static const StateNode *random_walk_start(ReachWorker *worker, WalkBias bias) {
    Reach *reach = worker->reach;
    SuccessorGenerator *generator = &worker->generator;
    const StateNode *node = bias.starts_from_waiting && !reach->strategies.filter_states
                                ? waiting_list_sample(&reach->waiting_list, hash_pair(bias.seed, 0))
                                : NULL;
    const Interned *zone = node ? node_zone(node) : NULL;
    int32_t bad_start;
    if (!zone)
        return initial_state_enter(generator, true, &bad_start)
                   ? random_walk_arrive(worker, (NodeOrigin){0})
                   : NULL;
    successor_load(generator, passed_read_key(worker->handle, node->discrete), zone->words);
    predicate_enter(&worker->evaluator);
    return !reach->expanding || reach->expanding(worker, &worker->evaluator, node) ? node : NULL;
}

// Every length gets the same time: a walk twice as long is taken half as often.
static void random_walk_once(RandomWalker *walker, ReachWorker *worker, int64_t end) {
    SuccessorGenerator *generator = &worker->generator;
    int doublings = __builtin_ctzll(++walker->walks | 1U << MOST_WALK_DOUBLINGS);
    WalkBias bias = random_walk_bias(walker->walks);
    NodeOrigin origin = {.parent = random_walk_start(worker, bias)};
    for (int left = SHORTEST_WALK << doublings; origin.parent && left > 0; left--) {
        bool moves = random_walk_fire(walker, worker, bias, end, &origin.transition);
        origin.parent = moves ? random_walk_arrive(worker, origin) : NULL;
        worker->tally.work +=
            3 * successor_work(generator) + 16 * (int64_t)worker->transitions.all.count;
    }
    // Faults are for the search itself to find.
    generator->fault.raised = false;
}

void random_walk_until(RandomWalker *walker, ReachWorker *worker, int64_t end) {
    assert(worker->batch_count == 0);
    while (random_walk_may_go_on(worker, end)) {
        worker->reach->monitor->techniques |= TECHNIQUE_WALK;
        random_walk_once(walker, worker, end);
    }
}
