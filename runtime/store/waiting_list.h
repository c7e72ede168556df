// The waiting list of zone-based reachability (Bengtsson and Yi, 2004), shared among threads by
// work stealing. It also detects that the search has terminated.
//
// The order is breadth first, with two exceptions that reach large zones early (after Herbreteau
// and Tran, 2015). Threads take and give nodes in batches. Within a layer each thread prefers the
// nodes that it made itself, since they and most of their successors lie in its own cache.
#ifndef DTAC_RUNTIME_STORE_WAITING_LIST_H
#define DTAC_RUNTIME_STORE_WAITING_LIST_H

#include "runtime/store/passed_list.h"
#include "support/base/heap.h"

#include <pthread.h>

typedef LIST(StateNode *) NodeList;

typedef enum WaitingPriority {
    NODE_IN_TURN,
    // It subsumes an expanded node, so its successors will subsume that node's. It goes next, since
    // the sooner they do, the less is explored in vain.
    NODE_NEXT,
    // Nothing will ever subsume it. Such nodes go before those in turn, in the order they came.
    NODE_EARLY,
} WaitingPriority;

// A ring buffer whose capacity is a power of two. Its memory comes from the pools of the passed
// list, whose large pages spare a thread the page faults that would keep the others waiting.
typedef struct NodeRing {
    StateNode **nodes;
    size_t first, count, capacity;
} NodeRing;

// The nodes in turn that one thread has made or taken over.
typedef struct WaitingLane {
    NodeRing layer, next_layer;
} WaitingLane;

typedef struct WaitingList {
    pthread_mutex_t mutex;
    pthread_cond_t changed;
    PassedList *passed;
    NodeRing early;
    WaitingLane *lanes;   // by member
    size_t depth;         // of the layer
    size_t count;         // of the nodes in all rings
    size_t members, busy; // threads that have joined, and that hold nodes
    bool collecting, closed;
    // If it is set, this is called when no thread has a node left, and may append more. No other
    // thread uses the passed list meanwhile.
    void (*refill)(void *data, NodeList *nodes);
    void *refill_data;
    _Alignas(CACHE_LINE) atomic_int sleepers;
    atomic_uint news; // counts the times that they were called
} WaitingList;

// One thread's access to the waiting list, with the nodes that it holds.
typedef struct WaitingHandle {
    WaitingList *waiting_list;
    PassedHandle *handle;
    WaitingLane *lane;
    size_t depth;  // when it took its batch
    NodeList held; // what is left of that, the next node last
    bool holds_early;
    NodeList in_turn, next, early; // as they were put
    size_t early_taken;
    size_t turns, most_turns; // since, and until, it turns to the other threads
    bool busy;
} WaitingHandle;

void waiting_list_init(WaitingList *waiting_list, PassedList *passed);
void waiting_list_free(WaitingList *waiting_list);
// Lets go of the memory of an empty list, before the pools of the passed list are released.
void waiting_list_drop_rings(WaitingList *waiting_list);
// Returns one of the waiting nodes, picked by the number, or NULL. The node stays in the list.
const StateNode *waiting_list_sample(WaitingList *waiting_list, uint64_t number);
// A thread that joins while no node is anywhere is told at once that the search is over.
void waiting_init(WaitingHandle *waiting, WaitingList *waiting_list, PassedHandle *handle);
void waiting_free(WaitingHandle *waiting);

static inline void waiting_put(WaitingHandle *waiting, StateNode *node, WaitingPriority priority) {
    NodeList *list = priority == NODE_NEXT    ? &waiting->next
                     : priority == NODE_EARLY ? &waiting->early
                                              : &waiting->in_turn;
    LIST_ADD(*list, node);
}

static inline bool waiting_has_local_nodes(const WaitingHandle *waiting) {
    return waiting->held.count || waiting->next.count ||
           waiting->early_taken < waiting->early.count;
}

// These three are for a search on one thread that decides itself when the next layer begins.
static inline bool waiting_has_nodes(const WaitingHandle *waiting) {
    return waiting_has_local_nodes(waiting) || waiting->in_turn.count ||
           waiting->waiting_list->count;
}

static inline bool waiting_has_nodes_in_layer(const WaitingHandle *waiting) {
    return waiting_has_local_nodes(waiting) ||
           waiting->waiting_list->count > waiting->lane->next_layer.count;
}

// The layer must have been emptied, but for nodes that were put since.
void waiting_descend(WaitingHandle *waiting);

// Returns whether the next `waiting_take` should exchange nodes with the other threads. Before it
// does, every successor must have been put.
bool waiting_is_due(const WaitingHandle *waiting);

// Gives this thread's nodes to the others, before it turns to other work for long. The next take is
// due.
void waiting_share(WaitingHandle *waiting);

// Returns NULL when no thread has a node left or the search is halted. Each thread must keep
// calling it until then. The garbage of the passed list may be collected during a call.
StateNode *waiting_take(WaitingHandle *waiting, bool is_due);

// The waiting list of a search by least cost, on one thread. Ties leave in the order they came.
typedef struct CostQueue {
    Heap heap;
    uint64_t arrivals;
} CostQueue;

void cost_queue_put(CostQueue *queue, StateNode *node, int64_t cost);
// Returns NULL if the queue is empty.
StateNode *cost_queue_take(CostQueue *queue);

#endif
