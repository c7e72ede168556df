// Forward reachability on the zone graph, with a passed list, a waiting list and subsumption
// (Bengtsson and Yi, 2004), on any number of threads:
//
//   while the waiting list is not empty:
//       take a node (l, Z) from it
//       for each successor (l', Z') of the node:
//           unless a node of the passed list subsumes (l', Z'):
//               add (l', Z') to both lists, and drop the nodes that it subsumes
//
// This file holds only that loop. Two callbacks say what is looked for in the states. A
// ReachStrategy changes how the states are explored: symmetry reduction, convex hulls, side
// searches and the cluster are strategies.
#ifndef DTAC_RUNTIME_SEARCH_REACH_H
#define DTAC_RUNTIME_SEARCH_REACH_H

#include "runtime/store/waiting_list.h"
#include "runtime/successors/predicate.h"
#include "support/base/thread.h"

typedef enum ReachOrder {
    REACH_ANY_ORDER, // roughly breadth first; the only order that uses several threads
    REACH_BY_STEPS,  // by the number of steps that are not silent, which is the node's mark
    REACH_BY_TIME,   // by the least value of the spare clock
} ReachOrder;

typedef struct Reach Reach;

enum { MOST_BATCH_STATES = 24, MOST_STRATEGIES = 8 };

// One thread's part of the search. `generator` fires transitions, and their targets are tested for
// subsumption in batches. `finisher` delays and extrapolates those that remain.
typedef struct ReachWorker {
    Reach *reach;
    size_t index;
    Tally tally;
    SuccessorGenerator generator, finisher;
    PredicateEvaluator evaluator, finisher_evaluator;
    PassedProbe probes[MOST_BATCH_STATES];
    NodeOrigin origins[MOST_BATCH_STATES];
    size_t batch_count, batch_bytes;
    TransitionList transitions;
    bool is_previewing; // new nodes are noted in `previewed`
    LIST(const StateNode *) previewed;
    PassedHandle *handle;
    WaitingHandle waiting;
    uint64_t expansions;
    uint64_t wasted_expansions; // how often a new node subsumed an expanded one
    HelperThread thread;
} ReachWorker;

// A fault, and the node whose state or successors raise it. The node is NULL if the invariant of
// the initial state faults.
typedef struct FoundFault {
    bool seen;
    ModelFault fault;
    const StateNode *node;
} FoundFault;

// A delayed and extrapolated state that is about to be stored.
typedef struct ReachSuccessor {
    const uint64_t *key;
    Zone *zone;
    NodeOrigin origin;
    uint32_t mark;
} ReachSuccessor;

// Hooks into the loop. Any of them may be NULL. Strategies are called in the order in which they
// were added, and the filters are called from every thread of the search.
typedef struct ReachStrategy {
    void *data;
    // Is called when the worker's `transitions` are all those of its generator's source, and more
    // than one. It returns, by transition, whether to leave it out, or NULL to fire them all. At
    // most one strategy has this hook.
    const bool *(*skip_transitions)(void *data, ReachWorker *worker);
    // Is called when the worker's generator has computed the discrete part of a successor. If it
    // returns false, the successor is not computed here. It may use the worker's finisher.
    bool (*filter_step)(void *data, ReachWorker *worker, NodeOrigin origin, uint32_t mark);
    // Is called before a state is stored, which it prevents by returning false. If
    // `rewrites_states` is set, it may replace the key or change the zone.
    bool (*filter_state)(void *data, ReachWorker *worker, ReachSuccessor *state);
    bool rewrites_states;
    // Keeps the waiting list from preferring large zones.
    bool is_breadth_first;
    // Is called on the first worker, with an empty batch, once the search has done `first_pause`
    // work, and again each time the work has doubled. Only REACH_ANY_ORDER pauses.
    void (*pause)(void *data, ReachWorker *worker);
    int64_t first_pause;
    // Calls `reach_expand_next` in place of the search, on one thread, once the initial state is
    // stored. At most one strategy has this hook.
    void (*drive)(void *data, ReachWorker *worker);
    // The first is called for each new node, whose state the finisher holds. If it returns true,
    // the node does not wait until the second appends it. That is called whenever no node waits,
    // while no other thread is at work. At most one strategy has these hooks, under
    // REACH_ANY_ORDER.
    bool (*defer)(void *data, ReachWorker *worker, StateNode *node);
    void (*resume)(void *data, NodeList *nodes);
    // Is called when the search is over.
    void (*release)(void *data);
} ReachStrategy;

// The strategies of a search, with a summary that spares the loop from asking each of them.
typedef struct ReachStrategies {
    ReachStrategy items[MOST_STRATEGIES];
    size_t count;
    const ReachStrategy *skipping; // may be NULL
    bool filter_steps, filter_states, rewrite_states, are_breadth_first;
    const ReachStrategy *deferring; // may be NULL
} ReachStrategies;

struct Reach {
    // The caller sets these in a zeroed Reach. A callback ends the search by halting the monitor.
    const Abstraction *abstraction;
    Monitor *monitor;
    size_t threads;
    ReachOrder order;
    bool stops_at_fault;
    // Allows zones to be merged, so that a node need not have a path. That needs REACH_ANY_ORDER
    // and an abstraction without differences.
    bool merges;
    // Is called for each new discrete state, which the evaluator sees as it was before any strategy
    // rewrote it. It may be NULL.
    void (*discovered)(ReachWorker *worker, PredicateEvaluator *evaluator, const StateNode *node);
    // Is called when the node is the source of the evaluator's generator, and returns whether to
    // compute its successors. It may be NULL.
    bool (*expanding)(ReachWorker *worker, PredicateEvaluator *evaluator, const StateNode *node);
    void *data;

    // These are the results.
    FoundFault fault;     // the first fault of the model that was met
    int32_t bad_start;    // the process whose invariant the initial state violates, or -1
    bool inexact;         // some zone over-approximates a delay with stopwatches
    bool has_freed_nodes; // so those that were given to the callbacks must not be read any more

    ReachStrategies strategies;
    pthread_mutex_t mutex; // guards `fault`, and whatever the callbacks find
    PassedList passed;
    WaitingList waiting_list; // for REACH_ANY_ORDER
    CostQueue queue;          // for the other orders
    ReachWorker **workers;
    size_t started;
    int64_t next_pause; // in work
};

// The strategy takes part in the next `reach_run`.
void reach_add_strategy(Reach *reach, ReachStrategy strategy);
// Searches until the waiting list is empty or the monitor is halted. The nodes stay valid until
// `reach_free`. A Reach runs only once.
void reach_run(Reach *reach);
void reach_free(Reach *reach);

// The functions below are for strategies.

// Takes the next node and expands it. Returns false when the search is over.
bool reach_expand_next(ReachWorker *worker);
// Adds the target of a transition, before any delay, to the batch. `zone` is swapped with a spare
// one.
void reach_batch_add(ReachWorker *worker, const uint64_t *key, Zone *zone, NodeOrigin origin,
                     uint32_t mark);
// Delays, extrapolates and stores the states of the batch that are not subsumed.
void reach_batch_flush(ReachWorker *worker);
// Adds a state to both lists unless it is subsumed, without calling any filter. The finisher must
// hold that state, or the one that it was rewritten from.
void reach_store(ReachWorker *worker, Interned *discrete, const Zone *zone, NodeOrigin origin,
                 uint32_t mark);
// Calls the `pause` hooks now. The batch must be empty.
void reach_pause(ReachWorker *worker);

// Returns the work of the whole search, as far as this worker knows it.
static inline int64_t reach_work_done(const ReachWorker *worker) {
    return worker->reach->monitor->work + worker->tally.work;
}

#endif
