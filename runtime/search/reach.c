#include "runtime/search/reach.h"

#include "runtime/search/initial_state.h"

#include <assert.h>

enum {
    MOST_BATCH_BYTES = 16 << 10, // of zones; they should stay in the nearest cache
    EXPANSIONS_PER_WASTED = 16,
};

static ReachWorker *worker_new(Reach *reach, size_t index) {
    ReachWorker *worker = BLOCK_OF(ReachWorker, 1);
    const Abstraction *abstraction = reach->abstraction;
    worker->reach = reach;
    worker->index = index;
    successor_init(&worker->generator, abstraction, abstraction->kernels, reach->monitor,
                   &worker->tally);
    successor_init(&worker->finisher, abstraction, abstraction->kernels, reach->monitor,
                   &worker->tally);
    predicate_init(&worker->evaluator, &worker->generator);
    predicate_init(&worker->finisher_evaluator, &worker->finisher);
    size_t key_words = abstraction->network->key_words;
    uint64_t *keys = BLOCK_OF(uint64_t, MOST_BATCH_STATES * key_words);
    for (size_t i = 0; i < MOST_BATCH_STATES; i++)
        worker->probes[i] =
            (PassedProbe){.key = keys + i * key_words, .zone = zone_new(abstraction->kernels)};
    worker->handle = passed_handle(&reach->passed, index, &worker->tally);
    return worker;
}

static void worker_free(ReachWorker *worker) {
    predicate_free(&worker->evaluator);
    predicate_free(&worker->finisher_evaluator);
    successor_free(&worker->generator);
    successor_free(&worker->finisher);
    free(worker->probes[0].key);
    for (size_t i = 0; i < MOST_BATCH_STATES; i++)
        zone_free(&worker->probes[i].zone);
    transition_list_free(&worker->transitions);
    free(worker->previewed.items);
    waiting_free(&worker->waiting);
    free(worker);
}

static void worker_note_fault(ReachWorker *worker, FaultRecord *record, const StateNode *node) {
    Reach *reach = worker->reach;
    record->raised = false;
    pthread_mutex_lock(&reach->mutex);
    if (!reach->fault.seen)
        reach->fault = (FoundFault){true, record->fault, node};
    pthread_mutex_unlock(&reach->mutex);
    if (reach->stops_at_fault)
        monitor_halt(reach->monitor, HALT_FINISHED);
}

// The search order of Herbreteau and Tran (2015). Leaving the breadth-first order wastes expansions
// too, so it is left only when more than one in EXPANSIONS_PER_WASTED was wasted.
static WaitingPriority worker_priority(ReachWorker *worker, PassedInsertion added) {
    if (worker->reach->strategies.are_breadth_first)
        return NODE_IN_TURN;
    worker->wasted_expansions += added.subsumes_expanded;
    if (worker->finisher.kernels->is_universal(worker->finisher.piece))
        return NODE_EARLY;
    return added.subsumes_expanded &&
                   worker->wasted_expansions * EXPANSIONS_PER_WASTED > worker->expansions
               ? NODE_NEXT
               : NODE_IN_TURN;
}

static void worker_enqueue(ReachWorker *worker, PassedInsertion added) {
    Reach *reach = worker->reach;
    const SuccessorGenerator *generator = &worker->finisher;
    worker->tally.waiting++;
    if (reach->order == REACH_ANY_ORDER) {
        const ReachStrategy *deferring = reach->strategies.deferring;
        if (!deferring || !deferring->defer(deferring->data, worker, added.node))
            waiting_put(&worker->waiting, added.node, worker_priority(worker, added));
    } else if (reach->order == REACH_BY_STEPS) {
        cost_queue_put(&reach->queue, added.node, added.node->mark);
    } else {
        int32_t time = generator->target_clocks.positions[generator->network->spare_clock];
        cost_queue_put(&reach->queue, added.node, -zone_get(generator->piece, 0, time));
    }
}

void reach_store(ReachWorker *worker, Interned *discrete, const Zone *zone, NodeOrigin origin,
                 uint32_t mark) {
    PassedInsertion added = passed_add(worker->handle, discrete, zone, origin, mark);
    if (!added.node)
        return;
    worker_enqueue(worker, added);
    if (worker->is_previewing)
        LIST_ADD(worker->previewed, added.node);
    if (added.is_first && worker->reach->discovered)
        worker->reach->discovered(worker, &worker->finisher_evaluator, added.node);
}

static bool worker_filter_state(ReachWorker *worker, ReachSuccessor *state) {
    const ReachStrategies *strategies = &worker->reach->strategies;
    for (size_t i = 0; i < strategies->count; i++) {
        const ReachStrategy *strategy = &strategies->items[i];
        if (strategy->filter_state && !strategy->filter_state(strategy->data, worker, state))
            return false;
    }
    return true;
}

static bool worker_filter_step(ReachWorker *worker, NodeOrigin origin, uint32_t mark) {
    const ReachStrategies *strategies = &worker->reach->strategies;
    for (size_t i = 0; i < strategies->count; i++) {
        const ReachStrategy *strategy = &strategies->items[i];
        if (strategy->filter_step && !strategy->filter_step(strategy->data, worker, origin, mark))
            return false;
    }
    return true;
}

// Extrapolates the finisher's target and stores its pieces. `probe` is the entry of the batch that
// the target came from, or NULL for the initial state.
static void worker_store_target(ReachWorker *worker, const PassedProbe *probe, NodeOrigin origin,
                                uint32_t mark) {
    SuccessorGenerator *finisher = &worker->finisher;
    for (bool more = successor_first_piece(finisher, &finisher->target); more;
         more = successor_next_piece(finisher)) {
        origin.piece = finisher->piece_number;
        ReachSuccessor state = {finisher->key, finisher->piece, origin, mark};
        if (worker->reach->strategies.filter_states && !worker_filter_state(worker, &state))
            continue;
        Interned *discrete = probe && state.key == finisher->key
                                 ? passed_probed_key(worker->handle, probe)
                                 : passed_key(worker->handle, state.key);
        reach_store(worker, discrete, state.zone, origin, mark);
    }
}

static uint32_t worker_step_length(const ReachWorker *worker, size_t index) {
    const TransitionList *list = &worker->transitions;
    return worker->reach->order == REACH_BY_STEPS &&
           !list->moves.items[list->all.items[index].moves.first].edge->silent;
}

// Stored zones are closed under delay, so up(Z) is subsumed if Z is. Most successors are therefore
// dropped before their invariants are read and before they are delayed or extrapolated.
void reach_batch_flush(ReachWorker *worker) {
    Reach *reach = worker->reach;
    SuccessorGenerator *finisher = &worker->finisher;
    if (!reach->strategies.rewrite_states && !reach->abstraction->delays_leave_pieces)
        passed_probe_all(worker->handle, worker->probes, worker->batch_count);
    for (size_t i = 0; i < worker->batch_count; i++) {
        PassedProbe *probe = &worker->probes[i];
        if (probe->is_subsumed || !monitor_allows(reach->monitor, &worker->tally, 0))
            continue;
        successor_adopt(finisher, probe->key, &probe->zone);
        if (successor_delay(finisher, true))
            worker_store_target(worker, probe, worker->origins[i], probe->mark);
        else if (finisher->fault.raised)
            worker_note_fault(worker, &finisher->fault, worker->origins[i].parent);
    }
    worker->batch_count = worker->batch_bytes = 0;
}

void reach_batch_add(ReachWorker *worker, const uint64_t *key, Zone *zone, NodeOrigin origin,
                     uint32_t mark) {
    assert(worker->batch_count < MOST_BATCH_STATES);
    const PassedList *passed = &worker->reach->passed;
    PassedProbe *probe = &worker->probes[worker->batch_count];
    worker->origins[worker->batch_count++] = origin;
    probe->key[0] = key[0];
    if (passed->keys.key_words > 1)
        memcpy(probe->key, key, passed->keys.key_words * sizeof *probe->key);
    passed_prefetch(passed, probe);
    probe->mark = mark;
    zone_swap(&probe->zone, zone);
    worker->batch_bytes +=
        (size_t)probe->zone.size * (size_t)probe->zone.stride * (size_t)probe->zone.width;
    if (worker->batch_count == MOST_BATCH_STATES || worker->batch_bytes > MOST_BATCH_BYTES)
        reach_batch_flush(worker);
}

static inline void worker_fire_page(ReachWorker *worker, StateNode *node) {
    SuccessorGenerator *generator = &worker->generator;
    const TransitionList *list = &worker->transitions;
    const ReachStrategy *skipping = worker->reach->strategies.skipping;
    const bool *is_skipped =
        skipping && list->all.count > 1 && list->first_number == 0 && !list->has_more
            ? skipping->skip_transitions(skipping->data, worker)
            : NULL;
    for (size_t i = 0; successor_may_go_on(generator); i++) {
        while (is_skipped && i < list->all.count && is_skipped[i])
            i++;
        if (i == list->all.count)
            break;
        if (!successor_discrete(generator, list, i))
            continue;
        NodeOrigin origin = {node, (uint32_t)(list->first_number + i), 0};
        uint32_t mark = node->mark + worker_step_length(worker, i);
        if ((!worker->reach->strategies.filter_steps || worker_filter_step(worker, origin, mark)) &&
            successor_zone(generator))
            reach_batch_add(worker, generator->key, &generator->target, origin, mark);
    }
}

// All the successors of a node with several pages may not fit in memory. So those of the first page
// are shown to `expanding` before the rest are made, in case one of them ends the search.
static void worker_preview(ReachWorker *worker, const StateNode *node, const Interned *zone) {
    SuccessorGenerator *generator = &worker->generator;
    reach_batch_flush(worker);
    worker->is_previewing = false;
    for (size_t i = 0; i < worker->previewed.count && successor_may_go_on(generator); i++) {
        const StateNode *next = worker->previewed.items[i];
        const Interned *next_zone = node_zone(next);
        if (!next_zone)
            continue;
        successor_load(generator, passed_read_key(worker->handle, next->discrete),
                       next_zone->words);
        predicate_enter(&worker->evaluator);
        worker->reach->expanding(worker, &worker->evaluator, next);
    }
    worker->previewed.count = 0;
    successor_load(generator, passed_read_key(worker->handle, node->discrete), zone->words);
}

static void worker_expand(ReachWorker *worker, StateNode *node, const Interned *zone) {
    Reach *reach = worker->reach;
    SuccessorGenerator *generator = &worker->generator;
    atomic_store_explicit(&node->expanded, true, memory_order_relaxed);
    worker->tally.explored++;
    worker->expansions++;
    successor_load(generator, passed_read_key(worker->handle, node->discrete), zone->words);
    if (reach->expanding) {
        predicate_enter(&worker->evaluator);
        if (!reach->expanding(worker, &worker->evaluator, node))
            return;
    }
    successor_list_first(generator, &worker->transitions);
    worker->is_previewing =
        worker->transitions.has_more && reach->expanding && reach->order == REACH_ANY_ORDER;
    do {
        worker_fire_page(worker, node);
        if (worker->is_previewing)
            worker_preview(worker, node, zone);
    } while (successor_list_more(generator, &worker->transitions));
    if (generator->fault.raised)
        worker_note_fault(worker, &generator->fault, node);
}

void reach_pause(ReachWorker *worker) {
    assert(worker->index == 0 && worker->batch_count == 0);
    const ReachStrategies *strategies = &worker->reach->strategies;
    int64_t work = reach_work_done(worker);
    for (size_t i = 0; i < strategies->count; i++)
        if (strategies->items[i].pause)
            strategies->items[i].pause(strategies->items[i].data, worker);
    worker->reach->next_pause = reach_work_done(worker) + work;
}

static StateNode *worker_take(ReachWorker *worker) {
    Reach *reach = worker->reach;
    if (reach->order == REACH_ANY_ORDER) {
        bool pauses = worker->index == 0 && reach_work_done(worker) >= reach->next_pause;
        bool is_due = pauses || waiting_is_due(&worker->waiting);
        if (is_due)
            reach_batch_flush(worker);
        if (pauses) {
            waiting_share(&worker->waiting);
            reach_pause(worker);
        }
        return waiting_take(&worker->waiting, is_due);
    }
    reach_batch_flush(worker);
    if (passed_wants_collection(worker->handle))
        passed_collect_garbage(&reach->passed);
    return monitor_halted(reach->monitor) ? NULL : cost_queue_take(&reach->queue);
}

bool reach_expand_next(ReachWorker *worker) {
    StateNode *node = worker_take(worker);
    if (!node)
        return false;
    worker->tally.waiting--;
    const Interned *zone = node_zone(node);
    if (zone)
        worker_expand(worker, node, zone);
    return true;
}

static void *worker_main(void *data) {
    ReachWorker *worker = data;
    waiting_init(&worker->waiting, &worker->reach->waiting_list, worker->handle);
    while (reach_expand_next(worker))
        continue;
    return NULL;
}

// If the system refuses a thread, or its zones would not fit, the others do its share.
static void reach_start_threads(Reach *reach) {
    for (; reach->started < reach->threads; reach->started++) {
        size_t bytes = WORKING_ZONES * reach->workers[0]->tally.zone_bytes;
        if (bytes > 0 && !monitor_has_room(reach->monitor, 2 * reach->started * bytes))
            break;
        ReachWorker *worker = worker_new(reach, reach->started);
        if (!helper_thread_start(&worker->thread, reach->started, worker_main, worker)) {
            worker_free(worker);
            break;
        }
        reach->workers[reach->started] = worker;
        reach->monitor->techniques |= TECHNIQUE_THREADS;
    }
}

void reach_add_strategy(Reach *reach, ReachStrategy strategy) {
    ReachStrategies *strategies = &reach->strategies;
    assert(!reach->workers && strategies->count < MOST_STRATEGIES);
    assert(strategy.filter_state || !strategy.rewrites_states);
    assert(!strategy.defer == !strategy.resume && !(strategy.defer && strategies->deferring));
    if (strategy.defer)
        strategies->deferring = &strategies->items[strategies->count];
    strategies->items[strategies->count++] = strategy;
    assert(!strategy.skip_transitions || !strategies->skipping);
    if (strategy.skip_transitions)
        strategies->skipping = &strategies->items[strategies->count - 1];
    strategies->filter_steps |= strategy.filter_step != NULL;
    strategies->filter_states |= strategy.filter_state != NULL;
    strategies->rewrite_states |= strategy.rewrites_states;
    strategies->are_breadth_first |= strategy.is_breadth_first;
}

static int64_t reach_first_pause(const Reach *reach) {
    int64_t first = INT64_MAX;
    for (size_t i = 0; i < reach->strategies.count; i++)
        if (reach->strategies.items[i].pause)
            first = smaller_of(first, reach->strategies.items[i].first_pause);
    return first;
}

static void reach_release_strategies(Reach *reach) {
    for (size_t i = 0; i < reach->strategies.count; i++)
        if (reach->strategies.items[i].release)
            reach->strategies.items[i].release(reach->strategies.items[i].data);
    reach->strategies = (ReachStrategies){0};
}

// The other threads start only once the search has shown itself to be long.
static void reach_drive(Reach *reach, ReachWorker *first) {
    for (size_t i = 0; i < reach->strategies.count; i++)
        if (reach->strategies.items[i].drive) {
            assert(reach->threads == 1);
            reach->strategies.items[i].drive(reach->strategies.items[i].data, first);
            return;
        }
    int64_t work_alone = search_tuning(reach->monitor->options).threads;
    for (bool alone = true; reach_expand_next(first);)
        if (alone && reach_work_done(first) >= work_alone) {
            alone = false;
            reach_start_threads(reach);
        }
    for (size_t i = 1; i < reach->started; i++)
        helper_thread_join(&reach->workers[i]->thread);
}

static void reach_init_lists(Reach *reach) {
    const Abstraction *abstraction = reach->abstraction;
    const ReachStrategy *deferring = reach->strategies.deferring;
    assert(!reach->merges ||
           (reach->order == REACH_ANY_ORDER && abstraction->differences.count == 0));
    passed_init(&reach->passed, abstraction->network->key_words, abstraction->by_simulation,
                reach->threads, reach->monitor);
    passed_economise(&reach->passed, abstraction->kernels,
                     (PassedEconomy){.compacts = abstraction->network->model->may_take_shortcuts,
                                     .merges = reach->merges,
                                     .nodes_apart = deferring != NULL});
    waiting_list_init(&reach->waiting_list, &reach->passed);
    if (deferring) {
        reach->waiting_list.refill = deferring->resume;
        reach->waiting_list.refill_data = deferring->data;
    }
}

void reach_run(Reach *reach) {
    assert(reach->abstraction && reach->monitor && !reach->workers);
    if (reach->threads == 0 || reach->order != REACH_ANY_ORDER)
        reach->threads = 1;
    monitor_restart(reach->monitor);
    reach->next_pause = reach_first_pause(reach);
    pthread_mutex_init(&reach->mutex, NULL);
    reach_init_lists(reach);
    reach->workers = BLOCK_OF(ReachWorker *, reach->threads);
    ReachWorker *first = reach->workers[reach->started++] = worker_new(reach, 0);
    waiting_init(&first->waiting, &reach->waiting_list, first->handle);
    if (initial_state_enter(&first->finisher, true, &reach->bad_start))
        worker_store_target(first, NULL, (NodeOrigin){0}, 0);
    else if (first->finisher.fault.raised)
        worker_note_fault(first, &first->finisher.fault, NULL);
    reach_drive(reach, first);
    reach_release_strategies(reach);
    // A complete search keeps its verdict, even if it passed a limit since the last check.
    monitor_halt(reach->monitor, HALT_FINISHED);
    for (size_t i = 0; i < reach->started; i++) {
        monitor_look(reach->monitor, &reach->workers[i]->tally);
        if (i > 0 && reach->workers[i]->expansions > 0)
            reach->monitor->techniques |= TECHNIQUE_HELPERS;
        reach->inexact |=
            reach->workers[i]->generator.inexact || reach->workers[i]->finisher.inexact;
    }
}

void reach_free(Reach *reach) {
    for (size_t i = 0; i < reach->started; i++)
        worker_free(reach->workers[i]);
    free(reach->workers);
    free(reach->queue.heap.items);
    waiting_list_free(&reach->waiting_list);
    passed_free(&reach->passed);
    pthread_mutex_destroy(&reach->mutex);
}
