#include "runtime/search/symmetry_reduction.h"

#include "runtime/successors/symmetry.h"

#include <assert.h>

typedef struct SymmetryReduction {
    Symmetry **by_worker; // each worker makes its own when it first needs it
    size_t count;
} SymmetryReduction;

static bool symmetry_reduction_filter(void *data, ReachWorker *worker, ReachSuccessor *state) {
    SymmetryReduction *reduction = data;
    assert(worker->index < reduction->count);
    Symmetry *symmetry = reduction->by_worker[worker->index];
    if (!symmetry) {
        const Abstraction *abstraction = worker->reach->abstraction;
        symmetry = reduction->by_worker[worker->index] = BLOCK_OF(Symmetry, 1);
        symmetry_init(symmetry, abstraction, abstraction->kernels);
    }
    symmetry_normalise(symmetry, &worker->finisher);
    state->key = symmetry->key;
    state->zone = &symmetry->zone;
    return true;
}

static void symmetry_reduction_release(void *data) {
    SymmetryReduction *reduction = data;
    for (size_t i = 0; i < reduction->count; i++) {
        if (reduction->by_worker[i])
            symmetry_free(reduction->by_worker[i]);
        free(reduction->by_worker[i]);
    }
    free(reduction->by_worker);
    free(reduction);
}

void symmetry_reduction_add(Reach *reach) {
    assert(reach->threads > 0 && !reach->strategies.filter_states);
    reach->monitor->techniques |= TECHNIQUE_SYMMETRY;
    SymmetryReduction *reduction = BLOCK_OF(SymmetryReduction, 1);
    *reduction = (SymmetryReduction){BLOCK_OF(Symmetry *, reach->threads), reach->threads};
    reach_add_strategy(reach, (ReachStrategy){.data = reduction,
                                              .filter_state = symmetry_reduction_filter,
                                              .rewrites_states = true,
                                              .release = symmetry_reduction_release});
}
