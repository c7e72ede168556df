#include "backends/checker/runtime/store/frontier.h"

enum { BATCH_NODES = 128, TURNS_BEFORE_SHARING = 8, FIRST_RING_CAPACITY = 256 };

void frontier_init(Frontier *frontier, Store *store) {
    *frontier = (Frontier){.store = store};
    pthread_mutex_init(&frontier->mutex, NULL);
    pthread_cond_init(&frontier->changed, NULL);
}

void frontier_free(Frontier *frontier) {
    pthread_mutex_destroy(&frontier->mutex);
    pthread_cond_destroy(&frontier->changed);
    monitor_charge(frontier->store->monitor, -(int64_t)(frontier->capacity * sizeof(StateNode *)));
    free(frontier->ring);
}

void porter_init(Porter *porter, Frontier *frontier, StoreHand *hand) {
    *porter = (Porter){.frontier = frontier, .hand = hand, .busy = true};
    pthread_mutex_lock(&frontier->mutex);
    frontier->members++;
    frontier->busy++;
    pthread_mutex_unlock(&frontier->mutex);
}

void porter_free(Porter *porter) {
    free(porter->ahead.items);
    free(porter->behind.items);
}

static StateNode **ring_at(const Frontier *frontier, size_t offset) {
    return &frontier->ring[(frontier->first + offset) & (frontier->capacity - 1)];
}

static bool ring_reserve(Frontier *frontier, size_t extra) {
    if (frontier->count + extra <= frontier->capacity)
        return true;
    size_t capacity = FIRST_RING_CAPACITY;
    while (capacity < frontier->count + extra)
        capacity *= 2;
    StateNode **ring = malloc(capacity * sizeof *ring);
    if (!ring) {
        monitor_halt(frontier->store->monitor, HALT_REFUSED_MEMORY);
        return false;
    }
    for (size_t i = 0; i < frontier->count; i++)
        ring[i] = *ring_at(frontier, i);
    free(frontier->ring);
    monitor_charge(frontier->store->monitor,
                   (int64_t)((capacity - frontier->capacity) * sizeof *ring));
    frontier->ring = ring;
    frontier->capacity = capacity;
    frontier->first = 0;
    return true;
}

static void porter_give_all(Porter *porter) {
    Frontier *frontier = porter->frontier;
    if (ring_reserve(frontier, porter->ahead.count + porter->behind.count)) {
        for (size_t i = 0; i < porter->ahead.count; i++) {
            frontier->first--;
            frontier->count++;
            *ring_at(frontier, 0) = porter->ahead.items[i];
        }
        for (size_t i = 0; i < porter->behind.count; i++)
            *ring_at(frontier, frontier->count++) = porter->behind.items[i];
    }
    porter->ahead.count = porter->behind.count = 0;
}

static void porter_take_batch(Porter *porter) {
    Frontier *frontier = porter->frontier;
    size_t count = (frontier->count + frontier->members - 1) / frontier->members;
    if (count > BATCH_NODES)
        count = BATCH_NODES;
    LIST_RESERVE(porter->ahead, count);
    for (size_t i = count; i-- > 0;)
        porter->ahead.items[porter->ahead.count++] = *ring_at(frontier, i);
    frontier->first += count;
    frontier->count -= count;
    if (frontier->count > 0 && frontier->sleepers > 0)
        pthread_cond_signal(&frontier->changed);
}

// The last thread to put down its nodes tidies the store, or finds that the search is over.
static bool porter_await_nodes(Porter *porter) {
    Frontier *frontier = porter->frontier;
    for (;;) {
        if (!frontier->closed && (monitor_halted(frontier->store->monitor) ||
                                  (frontier->count == 0 && frontier->busy == 0))) {
            frontier->closed = true;
            pthread_cond_broadcast(&frontier->changed);
        }
        if (frontier->closed)
            return false;
        if (frontier->tidying && frontier->busy == 0) {
            store_tidy(frontier->store);
            frontier->tidying = false;
        }
        if (!frontier->tidying && frontier->count > 0)
            return true;
        frontier->sleepers++;
        pthread_cond_wait(&frontier->changed, &frontier->mutex);
        frontier->sleepers--;
    }
}

static void porter_exchange(Porter *porter) {
    Frontier *frontier = porter->frontier;
    pthread_mutex_lock(&frontier->mutex);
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

StateNode *porter_take(Porter *porter) {
    Frontier *frontier = porter->frontier;
    bool others_wait = porter->turns >= TURNS_BEFORE_SHARING &&
                       atomic_load_explicit(&frontier->sleepers, memory_order_relaxed) > 0;
    if (porter->ahead.count == 0 || porter->turns >= BATCH_NODES || others_wait ||
        monitor_halted(frontier->store->monitor))
        porter_exchange(porter);
    if (!porter->busy)
        return NULL;
    porter->turns++;
    return porter->ahead.items[--porter->ahead.count];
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
