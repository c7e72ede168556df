// Few runs that together take a given set of edges. Finding the fewest is NP-hard, so this is
// greedy: a run goes to the most distant edge that is still missing, and from there on to the
// nearest missing one, for as long as a small breadth-first search finds one.
#ifndef DTAC_RUNTIME_SEARCH_COVERING_RUNS_H
#define DTAC_RUNTIME_SEARCH_COVERING_RUNS_H

#include "runtime/search/context.h"
#include "runtime/store/passed_list.h"

enum { NO_EDGE_TARGET = 0 };

// A target is a set of compiled edges, and is taken when one of them fires. Symmetric processes
// must have the same targets.
typedef struct EdgeTargets {
    const uint32_t *const *by_process; // and then by edge
    size_t count;                      // with NO_EDGE_TARGET, which nobody asks about
} EdgeTargets;

static inline size_t edge_target_of(const EdgeTargets *targets, const NetworkEdge *edge) {
    return targets->by_process[edge->process][edge->index];
}

// Returns whether the path, which ends with PATH_REACHES, replays on exact clock values.
typedef bool PathReceiver(void *data, const SymbolicPath *path);

// The search whose nodes the runs are made from.
typedef struct CoveringScope {
    const Abstraction *abstraction;
    bool symmetric;
    const Monitor *monitor;
    EdgeTargets targets;
    void *data; // for the receivers
} CoveringScope;

// Returns whether there is a path to the node and on through the target, which `receive` accepts.
bool covering_run_confirm(const CoveringScope *scope, const StateNode *source, size_t target,
                          PathReceiver *receive);

// `sources` has, by target, a node from which it fires, or NULL. Returns how many of those targets
// are in no run that `receive` has accepted.
size_t covering_runs_find(const CoveringScope *scope, const StateNode *const *sources,
                          PathReceiver *receive);

#endif
