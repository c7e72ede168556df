// The nodes that wait to be expanded, and the threads that wait for them.
//
// The order is breadth first, except that a node may be put ahead of all others. Threads take and
// give nodes in batches; with one thread that changes nothing about the order.
#ifndef DTAC_BACKENDS_CHECKER_RUNTIME_STORE_FRONTIER_H
#define DTAC_BACKENDS_CHECKER_RUNTIME_STORE_FRONTIER_H

#include "backends/checker/runtime/store/store.h"

#include <pthread.h>

typedef LIST(StateNode *) NodeList;

typedef struct Frontier {
    pthread_mutex_t mutex;
    pthread_cond_t changed;
    Store *store;
    StateNode **ring;
    size_t first, count, capacity;
    size_t members, busy; // threads that have joined, and that hold nodes
    bool tidying, closed;
    _Alignas(CACHE_LINE) atomic_int sleepers;
} Frontier;

// One thread's share.
typedef struct Porter {
    Frontier *frontier;
    StoreHand *hand;
    NodeList ahead; // the next node is last
    NodeList behind;
    size_t turns;
    bool busy;
} Porter;

void frontier_init(Frontier *frontier, Store *store);
void frontier_free(Frontier *frontier);
// A thread that joins while no node is anywhere is told at once that the search is over.
void porter_init(Porter *porter, Frontier *frontier, StoreHand *hand);
void porter_free(Porter *porter);

static inline void porter_put(Porter *porter, StateNode *node, bool ahead) {
    NodeList *list = ahead ? &porter->ahead : &porter->behind;
    LIST_ADD(*list, node);
}

// NULL when no thread has a node left, or the search is halted. Each thread must call it until
// then. The store may be tidied meanwhile.
StateNode *porter_take(Porter *porter);

// The order for a search by least cost, on one thread. Ties leave in the order they came.
typedef struct CostedNode {
    int64_t cost;
    uint64_t arrival;
    StateNode *node;
} CostedNode;

typedef struct CostQueue {
    LIST(CostedNode) heap;
    uint64_t arrivals;
} CostQueue;

void cost_queue_put(CostQueue *queue, StateNode *node, int64_t cost);
StateNode *cost_queue_take(CostQueue *queue);

#endif
