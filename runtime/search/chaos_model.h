// A model in which some processes are replaced by chaos (Berendsen and Vaandrager, 2008). Chaos has
// one location, without an invariant or urgency, and no guards. At any time it may do what one of
// the edges that it replaces can show to the kept processes and the query: send or receive on its
// channels, and give the variables and clocks that it writes any of the values that it may write.
//
// The model simulates the real one, provided that there are no priorities and that the dropped
// processes never fault.
#ifndef DTAC_RUNTIME_SEARCH_CHAOS_MODEL_H
#define DTAC_RUNTIME_SEARCH_CHAOS_MODEL_H

#include "runtime/successors/network.h"

typedef struct ChaosEdge {
    CompiledSync sync;
    int32_t channel, effects; // the latter is a position in the process's `effects`
    // It stands for an edge from a committed location. So it may fire while a kept process is
    // committed, although chaos never is.
    bool is_privileged;
} ChaosEdge;

typedef struct ChaosProcess {
    LIST(ChaosEdge) edges;
    // Each list is its length and then, for each write, the members of an ItemWrite. The first list
    // is empty.
    NumberList effects;
    CompiledAutomaton automaton;
    CompiledLocation location;
    CompiledEdge *compiled_edges;
    ModelClosure *closures;
} ChaosProcess;

// It must not be moved.
typedef struct ChaosModel {
    CompiledModel model;
    Network network;
    CompiledProcess *processes;
    CompiledCell *cells;
    ChaosProcess *chaos;             // by process
    bool *is_seen, *is_channel_seen; // by item, and by channel
    int64_t size;                    // in edges, roughly
} ChaosModel;

// `is_kept` is by process, and must have those that the query reads and those that may fault. A
// process whose chaos would have very many choices is added to it.
void chaos_model_build(ChaosModel *chaos, const CompiledModel *model, const CompiledQuery *query,
                       bool *is_kept, Monitor *monitor);
void chaos_model_free(ChaosModel *chaos);

// Returns whether a dropped process may write what the kept ones or the query read.
static inline bool chaos_process_writes(const ChaosProcess *process) {
    return process->effects.count > 1;
}

#endif
