// The nodes that wait to be expanded, and the threads that wait for them.
//
// The order is breadth first, with two exceptions that meet large zones early (after Herbreteau and
// Tran, 2015). Threads take and give nodes in batches.
#ifndef DTAC_BACKENDS_CHECKER_RUNTIME_STORE_FRONTIER_H
#define DTAC_BACKENDS_CHECKER_RUNTIME_STORE_FRONTIER_H

#include "backends/checker/runtime/store/store.h"

#include <pthread.h>

typedef LIST(StateNode *) NodeList;

typedef enum NodeHaste {
    NODE_IN_TURN,
    // It replaces an expanded node. Its successors will replace that one's, and the sooner they
    // do, the less is explored in vain; so it is next.
    NODE_NEXT,
    // Nothing will ever cover it. Such nodes go before those in turn, in the order they came.
    NODE_EARLY,
} NodeHaste;

typedef struct NodeRing {
    StateNode **nodes;
    size_t first, count, capacity;
} NodeRing;

typedef struct Frontier {
    pthread_mutex_t mutex;
    pthread_cond_t changed;
    Store *store;
    NodeRing early, in_turn;
    size_t members, busy; // threads that have joined, and that hold nodes
    bool tidying, closed;
    _Alignas(CACHE_LINE) atomic_int sleepers;
    atomic_uint news; // counts the times that they were called
} Frontier;

// One thread's share.
typedef struct Porter {
    Frontier *frontier;
    StoreHand *hand;
    NodeList held; // the next node is last
    NodeList early, in_turn;
    bool holds_early;
    size_t turns;
    bool busy;
} Porter;

void frontier_init(Frontier *frontier, Store *store);
void frontier_free(Frontier *frontier);
// A thread that joins while no node is anywhere is told at once that the search is over.
void porter_init(Porter *porter, Frontier *frontier, StoreHand *hand);
void porter_free(Porter *porter);

static inline void porter_put(Porter *porter, StateNode *node, NodeHaste haste) {
    NodeList *list = haste == NODE_NEXT    ? &porter->held
                     : haste == NODE_EARLY ? &porter->early
                                           : &porter->in_turn;
    LIST_ADD(*list, node);
}

// Whether the next `porter_take` would turn to the other threads. Before it does, every successor
// must have been put.
bool porter_is_due(const Porter *porter);

// Before a long absence: leaves its nodes to the others. The next take is due.
void porter_share(Porter *porter);

// NULL when no thread has a node left, or the search is halted. Each thread must call it until
// then. The store may be tidied meanwhile.
StateNode *porter_take(Porter *porter, bool is_due);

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
