#include "backends/checker/runtime/store/frontier.h"

enum { BATCH_NODES = 128, TURNS_BEFORE_SHARING = 8, FIRST_RING_CAPACITY = 256 };

// Falling asleep and being woken takes far longer than most waits do.
enum { TRIES_BEFORE_BLOCKING = 100, LOOKS_BEFORE_SLEEPING = 60000 };

static void frontier_lock(Frontier *frontier) {
    for (int i = 0; i < TRIES_BEFORE_BLOCKING; i++)
        if (pthread_mutex_trylock(&frontier->mutex) == 0)
            return;
    pthread_mutex_lock(&frontier->mutex);
}

static void frontier_call(Frontier *frontier, bool everyone) {
    frontier->news++;
    if (everyone)
        pthread_cond_broadcast(&frontier->changed);
    else
        pthread_cond_signal(&frontier->changed);
}

static void frontier_sleep(Frontier *frontier) {
    unsigned news = frontier->news;
    frontier->sleepers++;
    pthread_mutex_unlock(&frontier->mutex);
    for (int i = 0; i < LOOKS_BEFORE_SLEEPING; i++)
        if (atomic_load_explicit(&frontier->news, memory_order_relaxed) != news)
            break;
    frontier_lock(frontier);
    if (frontier->news == news)
        pthread_cond_wait(&frontier->changed, &frontier->mutex);
    frontier->sleepers--;
}

void frontier_init(Frontier *frontier, Store *store) {
    *frontier = (Frontier){.store = store};
    pthread_mutex_init(&frontier->mutex, NULL);
    pthread_cond_init(&frontier->changed, NULL);
}

void frontier_free(Frontier *frontier) {
    pthread_mutex_destroy(&frontier->mutex);
    pthread_cond_destroy(&frontier->changed);
    size_t capacity = frontier->early.capacity + frontier->in_turn.capacity;
    monitor_charge(frontier->store->monitor, -(int64_t)(capacity * sizeof(StateNode *)));
    free(frontier->early.nodes);
    free(frontier->in_turn.nodes);
}

void porter_init(Porter *porter, Frontier *frontier, StoreHand *hand) {
    *porter = (Porter){.frontier = frontier, .hand = hand, .busy = true};
    frontier_lock(frontier);
    frontier->members++;
    frontier->busy++;
    pthread_mutex_unlock(&frontier->mutex);
}

void porter_free(Porter *porter) {
    free(porter->held.items);
    free(porter->early.items);
    free(porter->in_turn.items);
}

static StateNode **ring_at(const NodeRing *ring, size_t offset) {
    return &ring->nodes[(ring->first + offset) & (ring->capacity - 1)];
}

static bool ring_reserve(NodeRing *ring, size_t extra, Monitor *monitor) {
    if (ring->count + extra <= ring->capacity)
        return true;
    size_t capacity = FIRST_RING_CAPACITY;
    while (capacity < ring->count + extra)
        capacity *= 2;
    StateNode **nodes = malloc(capacity * sizeof *nodes);
    if (!nodes) {
        monitor_halt(monitor, HALT_REFUSED_MEMORY);
        return false;
    }
    for (size_t i = 0; i < ring->count; i++)
        nodes[i] = *ring_at(ring, i);
    free(ring->nodes);
    monitor_charge(monitor, (int64_t)((capacity - ring->capacity) * sizeof *nodes));
    *ring = (NodeRing){nodes, 0, ring->count, capacity};
    return true;
}

// Empties the list. At the front of the ring its last node comes first.
static void ring_add(NodeRing *ring, NodeList *list, bool at_front, Monitor *monitor) {
    size_t count = ring_reserve(ring, list->count, monitor) ? list->count : 0;
    for (size_t i = 0; i < count; i++) {
        ring->first -= at_front;
        *ring_at(ring, at_front ? 0 : ring->count) = list->items[i];
        ring->count++;
    }
    list->count = 0;
}

static size_t frontier_count(const Frontier *frontier) {
    return frontier->early.count + frontier->in_turn.count;
}

static void porter_give_all(Porter *porter) {
    Frontier *frontier = porter->frontier;
    Monitor *monitor = frontier->store->monitor;
    ring_add(porter->holds_early ? &frontier->early : &frontier->in_turn, &porter->held, true,
             monitor);
    ring_add(&frontier->early, &porter->early, false, monitor);
    ring_add(&frontier->in_turn, &porter->in_turn, false, monitor);
}

static void porter_take_batch(Porter *porter) {
    Frontier *frontier = porter->frontier;
    porter->holds_early = frontier->early.count > 0;
    NodeRing *ring = porter->holds_early ? &frontier->early : &frontier->in_turn;
    size_t count = (frontier_count(frontier) + frontier->members - 1) / frontier->members;
    count = (size_t)smaller_of(smaller_of((int64_t)count, (int64_t)ring->count), BATCH_NODES);
    LIST_RESERVE(porter->held, count);
    for (size_t i = count; i-- > 0;)
        porter->held.items[porter->held.count++] = *ring_at(ring, i);
    ring->first += count;
    ring->count -= count;
    if (frontier_count(frontier) > 0 && frontier->sleepers > 0)
        frontier_call(frontier, false);
}

// The last thread to put down its nodes tidies the store, or finds that the search is over.
static bool porter_await_nodes(Porter *porter) {
    Frontier *frontier = porter->frontier;
    for (;;) {
        if (!frontier->closed && (monitor_halted(frontier->store->monitor) ||
                                  (frontier_count(frontier) == 0 && frontier->busy == 0))) {
            frontier->closed = true;
            frontier_call(frontier, true);
        }
        if (frontier->closed)
            return false;
        if (frontier->tidying && frontier->busy == 0) {
            store_tidy(frontier->store);
            frontier->tidying = false;
        }
        if (!frontier->tidying && frontier_count(frontier) > 0)
            return true;
        frontier_sleep(frontier);
    }
}

static void porter_exchange(Porter *porter) {
    Frontier *frontier = porter->frontier;
    frontier_lock(frontier);
    porter_give_all(porter);
    frontier->busy--;
    frontier->tidying |= store_wants_tidying(porter->hand);
    porter->busy = porter_await_nodes(porter);
    if (porter->busy) {
        frontier->busy++;
        porter_take_batch(porter);
    }
    pthread_mutex_unlock(&frontier->mutex);
    porter->turns = 0;
}

void porter_share(Porter *porter) {
    pthread_mutex_lock(&porter->frontier->mutex);
    porter_give_all(porter);
    frontier_call(porter->frontier, true);
    pthread_mutex_unlock(&porter->frontier->mutex);
}

bool porter_is_due(const Porter *porter) {
    const Frontier *frontier = porter->frontier;
    if (porter->held.count == 0 || porter->turns >= BATCH_NODES ||
        monitor_halted(frontier->store->monitor))
        return true;
    return porter->turns >= TURNS_BEFORE_SHARING &&
           ((porter->early.count > 0 && !porter->holds_early) ||
            atomic_load_explicit(&frontier->sleepers, memory_order_relaxed) > 0);
}

// A node is fetched first, and some turns later what it points to.
static void porter_prefetch(const Porter *porter) {
    enum { NODE_LEAD = 6, STATE_LEAD = 3 };
    size_t count = porter->held.count;
    if (count >= NODE_LEAD)
        __builtin_prefetch(porter->held.items[count - NODE_LEAD]);
    if (count < STATE_LEAD)
        return;
    const StateNode *node = porter->held.items[count - STATE_LEAD];
    const Interned *zone = node_zone(node);
    __builtin_prefetch(node->discrete);
    if (zone)
        zone_prefetch(zone, (size_t)3 * CACHE_LINE);
}

StateNode *porter_take(Porter *porter, bool is_due) {
    if (is_due)
        porter_exchange(porter);
    if (!porter->busy)
        return NULL;
    porter->turns++;
    porter_prefetch(porter);
    return porter->held.items[--porter->held.count];
}

static bool cost_precedes(CostedNode first, CostedNode second) {
    return first.cost != second.cost ? first.cost < second.cost : first.arrival < second.arrival;
}

void cost_queue_put(CostQueue *queue, StateNode *node, int64_t cost) {
    CostedNode entry = {cost, queue->arrivals++, node};
    size_t place = queue->heap.count;
    LIST_ADD(queue->heap, entry);
    CostedNode *heap = queue->heap.items;
    for (; place > 0 && cost_precedes(entry, heap[(place - 1) / 2]); place = (place - 1) / 2)
        heap[place] = heap[(place - 1) / 2];
    heap[place] = entry;
}

StateNode *cost_queue_take(CostQueue *queue) {
    if (queue->heap.count == 0)
        return NULL;
    CostedNode *heap = queue->heap.items;
    StateNode *least = heap[0].node;
    size_t count = --queue->heap.count, place = 0;
    for (size_t child = 1; child < count; place = child, child = 2 * child + 1) {
        child += child + 1 < count && cost_precedes(heap[child + 1], heap[child]);
        if (!cost_precedes(heap[child], heap[count]))
            break;
        heap[place] = heap[child];
    }
    heap[place] = heap[count];
    return least;
}
