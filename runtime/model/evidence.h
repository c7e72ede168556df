// What a search hands over for a certificate: the sets of states that prove a verdict, and the
// runs.
#ifndef DTAC_RUNTIME_MODEL_EVIDENCE_H
#define DTAC_RUNTIME_MODEL_EVIDENCE_H

#include "runtime/model/path.h"

typedef struct EvidenceState {
    const int32_t *locations, *cells; // NULL stands for the start, which only has permutations
    const ClockConstraint *zone;      // leaving out `x >= 0`
    size_t constraint_count;
    // Those that lead from its successors to their representatives, one after another. Each gives
    // the image of every element, with the elements of all scalar sets numbered together.
    const int32_t *permutations;
    size_t permutation_count;
} EvidenceState;

// A `query` is a position among the compiled ones. Arguments are valid only during a call.
typedef struct EvidenceSink {
    // These say whether the search may use symmetry, and whether it may subsume by simulation.
    bool (*allows_symmetry)(void *data, int query);
    bool (*allows_simulation)(void *data, int query);
    // Returns an empty set of the states of the query's model. Any thread may add to it. Once it is
    // closed, it lasts only if it proves something.
    void *(*open)(void *data, int query);
    void (*add)(void *set, const EvidenceState *state);
    void (*close)(void *set);
    // The invariant set covers all reachable states. In the ranked set each state comes after its
    // successors. Either may be NULL.
    void (*proves)(void *data, int query, void *invariant, void *ranked);
    // The path decides the query, or reaches the value with that index.
    void (*run)(void *data, int query, int value, const SymbolicPath *path);
    void *data;
} EvidenceSink;

#endif
