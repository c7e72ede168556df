#include "runtime/store/waiting_list.h"

enum {
    BATCH_NODES = 128,
    LEAST_BATCH_NODES = 8,
    BATCH_NODES_PER_MEMBER = 24,
    BATCHES_PER_RING = 3
};
enum { TURNS_BEFORE_SHARING = 8, FIRST_RING_CAPACITY = 256 };

// Falling asleep and being woken takes far longer than most waits do.
enum { TRIES_BEFORE_BLOCKING = 100, LOOKS_BEFORE_SLEEPING = 60000 };

static void waiting_list_lock(WaitingList *waiting_list) {
    for (int i = 0; i < TRIES_BEFORE_BLOCKING; i++)
        if (pthread_mutex_trylock(&waiting_list->mutex) == 0)
            return;
    pthread_mutex_lock(&waiting_list->mutex);
}

// For assertions. It cannot tell which thread holds the lock.
__attribute__((unused)) static bool waiting_list_is_locked(WaitingList *waiting_list) {
    if (pthread_mutex_trylock(&waiting_list->mutex) != 0)
        return true;
    pthread_mutex_unlock(&waiting_list->mutex);
    return false;
}

static void waiting_list_call(WaitingList *waiting_list, bool everyone) {
    waiting_list->news++;
    if (everyone)
        pthread_cond_broadcast(&waiting_list->changed);
    else
        pthread_cond_signal(&waiting_list->changed);
}

static void waiting_list_sleep(WaitingList *waiting_list) {
    unsigned news = waiting_list->news;
    waiting_list->sleepers++;
    pthread_mutex_unlock(&waiting_list->mutex);
    for (int i = 0; i < LOOKS_BEFORE_SLEEPING; i++)
        if (atomic_load_explicit(&waiting_list->news, memory_order_relaxed) != news)
            break;
    waiting_list_lock(waiting_list);
    if (waiting_list->news == news)
        pthread_cond_wait(&waiting_list->changed, &waiting_list->mutex);
    waiting_list->sleepers--;
}

void waiting_list_init(WaitingList *waiting_list, PassedList *passed) {
    *waiting_list =
        (WaitingList){.passed = passed, .lanes = BLOCK_OF(WaitingLane, passed->handle_count)};
    pthread_mutex_init(&waiting_list->mutex, NULL);
    pthread_cond_init(&waiting_list->changed, NULL);
}

void waiting_list_free(WaitingList *waiting_list) {
    pthread_mutex_destroy(&waiting_list->mutex);
    pthread_cond_destroy(&waiting_list->changed);
    free(waiting_list->lanes);
}

void waiting_list_drop_rings(WaitingList *waiting_list) {
    assert(waiting_list->count == 0 && waiting_list->busy == 0);
    waiting_list->early = (NodeRing){0};
    for (size_t i = 0; i < waiting_list->members; i++)
        waiting_list->lanes[i] = (WaitingLane){0};
}

void waiting_init(WaitingHandle *waiting, WaitingList *waiting_list, PassedHandle *handle) {
    *waiting = (WaitingHandle){
        .waiting_list = waiting_list, .handle = handle, .most_turns = BATCH_NODES, .busy = true};
    waiting_list_lock(waiting_list);
    assert(waiting_list->members < waiting_list->passed->handle_count);
    waiting->lane = &waiting_list->lanes[waiting_list->members++];
    waiting_list->busy++;
    pthread_mutex_unlock(&waiting_list->mutex);
}

void waiting_free(WaitingHandle *waiting) {
    free(waiting->held.items);
    free(waiting->next.items);
    free(waiting->early.items);
    free(waiting->in_turn.items);
}

static StateNode **ring_at(const NodeRing *ring, size_t offset) {
    return &ring->nodes[(ring->first + offset) & (ring->capacity - 1)];
}

// Counts `place` down by the ring's nodes if it lies past them.
static const StateNode *ring_sample(const NodeRing *ring, size_t *place) {
    if (*place < ring->count)
        return *ring_at(ring, *place);
    *place -= ring->count;
    return NULL;
}

const StateNode *waiting_list_sample(WaitingList *waiting_list, uint64_t number) {
    waiting_list_lock(waiting_list);
    size_t place = waiting_list->count ? (size_t)(number % waiting_list->count) : 0;
    const StateNode *node = ring_sample(&waiting_list->early, &place);
    for (size_t i = 0; !node && i < 2 * waiting_list->members; i++) {
        const WaitingLane *lane = &waiting_list->lanes[i / 2];
        node = ring_sample(i % 2 ? &lane->next_layer : &lane->layer, &place);
    }
    pthread_mutex_unlock(&waiting_list->mutex);
    return node;
}

static bool ring_reserve(NodeRing *ring, size_t extra, Pool *pool) {
    if (ring->count + extra <= ring->capacity)
        return true;
    size_t capacity = FIRST_RING_CAPACITY;
    while (capacity < ring->count + extra)
        capacity *= 2;
    StateNode **nodes = pool_take(pool, capacity * sizeof *nodes);
    if (!nodes)
        return false;
    for (size_t i = 0; i < ring->count; i++)
        nodes[i] = *ring_at(ring, i);
    pool_give(pool, ring->nodes, ring->capacity * sizeof *nodes);
    *ring = (NodeRing){nodes, 0, ring->count, capacity};
    return true;
}

// Empties the list, of which the nodes before `first` are left out. At the front of the ring its
// last node comes first.
static void waiting_give(WaitingHandle *waiting, NodeList *list, size_t first, NodeRing *ring,
                         bool at_front) {
    size_t end = ring_reserve(ring, list->count - first, &waiting->handle->supply.pool)
                     ? list->count
                     : first;
    for (size_t i = first; i < end; i++) {
        ring->first -= at_front;
        *ring_at(ring, at_front ? 0 : ring->count) = list->items[i];
        ring->count++;
    }
    waiting->waiting_list->count += end - first;
    list->count = 0;
}

static void waiting_give_all(WaitingHandle *waiting) {
    assert(waiting_list_is_locked(waiting->waiting_list));
    WaitingList *waiting_list = waiting->waiting_list;
    WaitingLane *lane = waiting->lane;
    NodeRing *source = waiting->holds_early ? &waiting_list->early : &lane->layer;
    bool is_late = waiting->depth != waiting_list->depth;
    waiting_give(waiting, &waiting->held, 0, source, true);
    waiting_give(waiting, &waiting->next, 0, source, true);
    waiting_give(waiting, &waiting->early, waiting->early_taken, &waiting_list->early, false);
    waiting_give(waiting, &waiting->in_turn, 0, is_late ? &lane->layer : &lane->next_layer, false);
    waiting->early_taken = 0;
}

static NodeRing *waiting_list_fullest_layer(const WaitingList *waiting_list) {
    NodeRing *fullest = &waiting_list->lanes[0].layer;
    for (size_t i = 1; i < waiting_list->members; i++)
        if (waiting_list->lanes[i].layer.count > fullest->count)
            fullest = &waiting_list->lanes[i].layer;
    return fullest;
}

static void waiting_list_descend(WaitingList *waiting_list) {
    waiting_list->depth++;
    for (WaitingLane *lane = waiting_list->lanes;
         lane < waiting_list->lanes + waiting_list->members; lane++)
        *lane = (WaitingLane){lane->next_layer, lane->layer};
}

// The ring to take from, given that some node is in turn. A thread that has none of its own left in
// the layer takes over the later half of another's.
static NodeRing *waiting_find_layer(WaitingHandle *waiting) {
    WaitingList *waiting_list = waiting->waiting_list;
    NodeRing *own = &waiting->lane->layer;
    if (own->count == 0 && waiting_list_fullest_layer(waiting_list)->count == 0)
        waiting_list_descend(waiting_list);
    if (own->count > 0)
        return own;
    NodeRing *other = waiting_list_fullest_layer(waiting_list);
    size_t kept = other->count / 2;
    if (!ring_reserve(own, other->count - kept, &waiting->handle->supply.pool))
        return other;
    for (size_t i = kept; i < other->count; i++)
        *ring_at(own, own->count++) = *ring_at(other, i);
    other->count = kept;
    return own;
}

// While a thread is at its batch the others may run layers ahead, and expand states that its
// successors would have subsumed. So batches are only as long as it takes to keep the lock mostly
// free, and they shrink towards the end of a layer.
static size_t waiting_list_longest_batch(const WaitingList *waiting_list) {
    size_t wanted = BATCH_NODES_PER_MEMBER * waiting_list->members;
    return waiting_list->members == 1 || wanted > BATCH_NODES ? BATCH_NODES : wanted;
}

static size_t waiting_list_batch_size(const WaitingList *waiting_list, const NodeRing *ring) {
    int64_t members = (int64_t)waiting_list->members, left = (int64_t)ring->count;
    int64_t wanted = members == 1 ? left : larger_of(left / BATCHES_PER_RING, LEAST_BATCH_NODES);
    int64_t fair = ((int64_t)waiting_list->count + members - 1) / members;
    return (size_t)smaller_of(smaller_of(wanted, fair),
                              smaller_of(left, (int64_t)waiting_list_longest_batch(waiting_list)));
}

static void waiting_take_batch(WaitingHandle *waiting) {
    assert(waiting_list_is_locked(waiting->waiting_list));
    assert(waiting->waiting_list->count > 0);
    WaitingList *waiting_list = waiting->waiting_list;
    waiting->holds_early = waiting_list->early.count > 0;
    NodeRing *ring = waiting->holds_early ? &waiting_list->early : waiting_find_layer(waiting);
    waiting->depth = waiting_list->depth;
    waiting->most_turns = waiting_list_longest_batch(waiting_list);
    size_t count = waiting_list_batch_size(waiting_list, ring);
    LIST_RESERVE(waiting->held, count);
    for (size_t i = count; i-- > 0;)
        waiting->held.items[waiting->held.count++] = *ring_at(ring, i);
    ring->first += count;
    ring->count -= count;
    waiting_list->count -= count;
    if (waiting_list->count > 0 && waiting_list->sleepers > 0)
        waiting_list_call(waiting_list, false);
}

// The last thread to put down its nodes collects the garbage, or finds that the search is over.
static bool waiting_await_nodes(WaitingHandle *waiting) {
    WaitingList *waiting_list = waiting->waiting_list;
    for (;;) {
        if (waiting_list->refill && waiting_list->count == 0 && waiting_list->busy == 0 &&
            !waiting_list->closed && !monitor_halted(waiting_list->passed->monitor)) {
            waiting_list->refill(waiting_list->refill_data, &waiting->in_turn);
            waiting_give(waiting, &waiting->in_turn, 0, &waiting->lane->next_layer, false);
        }
        if (!waiting_list->closed && (monitor_halted(waiting_list->passed->monitor) ||
                                      (waiting_list->count == 0 && waiting_list->busy == 0))) {
            waiting_list->closed = true;
            waiting_list_call(waiting_list, true);
        }
        if (waiting_list->closed)
            return false;
        if (waiting_list->collecting && waiting_list->busy == 0) {
            passed_collect_garbage(waiting_list->passed);
            waiting_list->collecting = false;
        }
        if (!waiting_list->collecting && waiting_list->count > 0)
            return true;
        waiting_list_sleep(waiting_list);
    }
}

static void waiting_exchange(WaitingHandle *waiting) {
    WaitingList *waiting_list = waiting->waiting_list;
    waiting_list_lock(waiting_list);
    waiting_give_all(waiting);
    waiting_list->busy--;
    waiting_list->collecting |= passed_wants_collection(waiting->handle);
    waiting->busy = waiting_await_nodes(waiting);
    if (waiting->busy) {
        waiting_list->busy++;
        waiting_take_batch(waiting);
    }
    pthread_mutex_unlock(&waiting_list->mutex);
    waiting->turns = 0;
}

void waiting_share(WaitingHandle *waiting) {
    pthread_mutex_lock(&waiting->waiting_list->mutex);
    waiting_give_all(waiting);
    waiting_list_call(waiting->waiting_list, true);
    pthread_mutex_unlock(&waiting->waiting_list->mutex);
}

void waiting_descend(WaitingHandle *waiting) {
    assert(waiting->waiting_list->members == 1);
    WaitingLane *lane = waiting->lane;
    waiting_give(waiting, &waiting->in_turn, 0, &lane->next_layer, false);
    waiting_list_descend(waiting->waiting_list);
    waiting->depth = waiting->waiting_list->depth;
}

bool waiting_is_due(const WaitingHandle *waiting) {
    const WaitingList *waiting_list = waiting->waiting_list;
    if (!waiting_has_local_nodes(waiting) || waiting->turns >= waiting->most_turns ||
        monitor_halted(waiting_list->passed->monitor))
        return true;
    return waiting->turns >= TURNS_BEFORE_SHARING &&
           atomic_load_explicit(&waiting_list->sleepers, memory_order_relaxed) > 0;
}

// A node is fetched first, and some turns later what it points to.
static void waiting_prefetch(const WaitingHandle *waiting) {
    enum { NODE_LEAD = 6, STATE_LEAD = 3, PARTS_LEAD = 2 };
    const KeySet *keys = &waiting->waiting_list->passed->keys;
    size_t count = waiting->held.count;
    if (keys->part_count && count >= PARTS_LEAD)
        key_set_prefetch_parts(keys, waiting->held.items[count - PARTS_LEAD]->discrete);
    if (count >= NODE_LEAD)
        prefetch_for_writing(waiting->held.items[count - NODE_LEAD]);
    if (count < STATE_LEAD)
        return;
    const StateNode *node = waiting->held.items[count - STATE_LEAD];
    const Interned *zone = node_zone(node);
    __builtin_prefetch(node->discrete);
    __builtin_prefetch(node->discrete->words +
                       (keys->part_count ? keys->part_count : keys->key_words) - 1);
    if (zone)
        zone_prefetch(zone, (size_t)3 * CACHE_LINE);
}

StateNode *waiting_take(WaitingHandle *waiting, bool is_due) {
    if (is_due)
        waiting_exchange(waiting);
    if (!waiting->busy)
        return NULL;
    waiting->turns++;
    if (waiting->next.count > 0)
        return waiting->next.items[--waiting->next.count];
    if (waiting->early_taken < waiting->early.count &&
        !(waiting->holds_early && waiting->held.count))
        return waiting->early.items[waiting->early_taken++];
    assert(waiting->held.count > 0);
    waiting_prefetch(waiting);
    return waiting->held.items[--waiting->held.count];
}

void cost_queue_put(CostQueue *queue, StateNode *node, int64_t cost) {
    heap_push(&queue->heap, (HeapEntry){cost, queue->arrivals++, .pointer = node});
}

StateNode *cost_queue_take(CostQueue *queue) {
    return queue->heap.count ? heap_pop(&queue->heap).pointer : NULL;
}
