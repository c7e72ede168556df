#include "runtime/search/partial_order.h"

#include "runtime/successors/stubborn_set.h"

// States are put into classes by the logarithm of how many processes can start a transition, so
// that the many narrow ones do not use up what the wide ones need. Each class may spend what it has
// saved, and 1 / WORK_SHARE of the search's work.
enum { WIDTH_CLASSES = 4, WORK_SHARE = 256 };
// A skipped transition saves a whole state unless the search gets there some other way. Samples
// show how often it does, as a moving average in units of 1 / ALWAYS.
enum { MOST_SAMPLES = 8, LEAST_SAMPLE_AGE = 16, ALWAYS = 256, SAMPLES_REMEMBERED = 4 };
// From this class on, a state is tried however short the search has been, and with some credit.
enum { FIRST_WIDE_CLASS = 2, WIDE_CREDIT = 1 << 17 };
// One state may cost this many times what firing all its transitions does, and a little more.
enum { MOST_COST_FACTOR = 16, LEAST_BUDGET = 1 << 16 };

// The discrete target of a skipped transition.
typedef struct SkippedTarget {
    uint64_t *key;
    uint64_t due; // by so many expansions the other ways there have been tried; 0 if it is unused
} SkippedTarget;

typedef struct PartialOrderWorker {
    int64_t balances[WIDTH_CLASSES]; // saved less spent
    int64_t avoided;                 // how many of the skipped targets are never stored
    SkippedTarget samples[MOST_SAMPLES];
    size_t next_sample;
    StubbornSet *set;  // it is made when it is first needed
    size_t open_goals; // how many it observes
    bool has_skipped;
} PartialOrderWorker;

typedef struct PartialOrder {
    const GoalSet *goals;
    int64_t first_work; // 0 tries every state
    PartialOrderWorker **by_worker;
    size_t count;
} PartialOrder;

// Returns -1 if one process starts all transitions. Those of a process mostly stand together.
static int partial_order_width_class(const TransitionList *list) {
    unsigned width = 1;
    for (size_t i = 1; i < list->all.count && width < 1U << WIDTH_CLASSES; i++)
        width += transition_moves(list, i)->edge->process !=
                 transition_moves(list, i - 1)->edge->process;
    return 30 - __builtin_clz(width);
}

// A goal that is settled stays so, and no longer needs its steps to be visible.
static void partial_order_observe(const GoalSet *goals, PartialOrderWorker *own) {
    size_t open_goals = 0;
    for (size_t i = 0; i < goals->count; i++)
        open_goals += goal_is_open(&goals->items[i]);
    own->set->ahead.work += (int64_t)goals->count;
    if (open_goals == own->open_goals)
        return;
    own->open_goals = open_goals;
    stubborn_observe_nothing(own->set);
    for (size_t i = 0; i < goals->count; i++)
        if (goal_is_open(&goals->items[i]))
            stubborn_observe(own->set, goals->items[i].task.query);
}

// If the oldest sample is due, this counts it and puts a new one in its place.
static void partial_order_sample(PartialOrderWorker *own, ReachWorker *worker) {
    SkippedTarget *sample = &own->samples[own->next_sample];
    if (sample->due > worker->expansions)
        return;
    const KeySet *keys = &worker->reach->passed.keys;
    if (sample->due > 0) {
        bool is_stored = key_set_find(keys, sample->key, hash_words(sample->key, keys->key_words));
        own->avoided = (own->avoided * (SAMPLES_REMEMBERED - 1) + (is_stored ? 0 : ALWAYS)) /
                       SAMPLES_REMEMBERED;
        sample->due = 0;
    }
    size_t index = worker->expansions % worker->transitions.all.count;
    while (!own->set->is_skipped.items[index])
        index = (index + 1) % worker->transitions.all.count;
    if (!successor_discrete(&worker->generator, &worker->transitions, index))
        return;
    if (!sample->key)
        sample->key = BLOCK_OF(uint64_t, keys->key_words);
    memcpy(sample->key, worker->generator.key, keys->key_words * sizeof *sample->key);
    int64_t waiting = larger_of(worker->reach->monitor->waiting + worker->tally.waiting, 0);
    sample->due = worker->expansions + LEAST_SAMPLE_AGE + 2 * (uint64_t)waiting;
    own->next_sample = (own->next_sample + 1) % MOST_SAMPLES;
}

// A state that is avoided would have had about as many transitions as this one, and so would the
// next. Under symmetry reduction the samples say nothing, since they are not representatives.
static int64_t partial_order_saving(const PartialOrderWorker *own, const ReachWorker *worker,
                                    size_t skipped) {
    int64_t direct = successor_work(&worker->generator) * (int64_t)skipped;
    if (worker->reach->strategies.rewrite_states)
        return direct;
    return direct + direct * 2 * (int64_t)worker->transitions.all.count / ALWAYS * own->avoided;
}

static const bool *partial_order_try(PartialOrder *order, ReachWorker *worker, int width_class) {
    PartialOrderWorker *own = order->by_worker[worker->index];
    if (!own->set) {
        own->set = BLOCK_OF(StubbornSet, 1);
        stubborn_init(own->set, &worker->generator);
    }
    int64_t before = own->set->ahead.work, step = successor_work(&worker->generator);
    partial_order_observe(order->goals, own);
    size_t skipped = stubborn_choose(own->set, &worker->transitions,
                                     LEAST_BUDGET + MOST_COST_FACTOR * step *
                                                        (int64_t)worker->transitions.all.count);
    int64_t spent = own->set->ahead.work - before;
    worker->tally.work += spent;
    // The successors of a reduced state are narrower, and the saving depends on reducing them too.
    int64_t saving = partial_order_saving(own, worker, skipped);
    own->balances[width_class] += saving / 2 - spent;
    own->balances[width_class - (width_class > 0)] += saving / 2;
    if (skipped == 0)
        return NULL;
    partial_order_sample(own, worker);
    if (!own->has_skipped)
        worker->reach->monitor->techniques |= TECHNIQUE_STUBBORN;
    own->has_skipped = true;
    return own->set->is_skipped.items;
}

static const bool *partial_order_skip(void *data, ReachWorker *worker) {
    PartialOrder *order = data;
    assert(worker->index < order->count);
    int width_class = partial_order_width_class(&worker->transitions);
    if (width_class < 0)
        return NULL;
    int64_t work = tally_work_done(&worker->tally);
    const PartialOrderWorker *own = order->by_worker[worker->index];
    bool pays = own->balances[width_class] + work / WORK_SHARE >= 0 &&
                (width_class >= FIRST_WIDE_CLASS || own->has_skipped || work >= order->first_work);
    return pays || order->first_work == 0 ? partial_order_try(order, worker, width_class) : NULL;
}

static void partial_order_release(void *data) {
    PartialOrder *order = data;
    for (size_t i = 0; i < order->count; i++) {
        if (order->by_worker[i]->set)
            stubborn_free(order->by_worker[i]->set);
        free(order->by_worker[i]->set);
        for (size_t k = 0; k < MOST_SAMPLES; k++)
            free(order->by_worker[i]->samples[k].key);
        free(order->by_worker[i]);
    }
    free(order->by_worker);
    free(order);
}

void partial_order_add(Reach *reach, const GoalSet *goals) {
    assert(reach->threads > 0);
    const SearchOptions *options = reach->monitor->options;
    bool applies = reach->abstraction->network->model->dependence && !options->evidence;
    for (size_t i = 0; i < goals->count; i++)
        applies &= goals->items[i].task.query->observed != NULL;
    if (!applies)
        return;
    PartialOrder *order = BLOCK_OF(PartialOrder, 1);
    *order = (PartialOrder){goals, search_tuning(options).stubborn,
                            BLOCK_OF(PartialOrderWorker *, reach->threads), reach->threads};
    for (size_t i = 0; i < order->count; i++) {
        order->by_worker[i] = BLOCK_OF(PartialOrderWorker, 1);
        order->by_worker[i]->avoided = ALWAYS;
        for (int k = FIRST_WIDE_CLASS; k < WIDTH_CLASSES; k++)
            order->by_worker[i]->balances[k] = WIDE_CREDIT;
    }
    reach_add_strategy(reach, (ReachStrategy){.data = order,
                                              .skip_transitions = partial_order_skip,
                                              .release = partial_order_release});
}
