// Merging of zones (Ben Salah, Bozga and Maler, 2006): a new zone takes in the stored zones of its
// discrete state with which its union is convex. That adds no valuation.
//
// Only compact zones are merged. Among zones of many independent clocks even a few merges make the
// search several times longer.
//
// What a merge saves cannot be told, since one may spare many descendants. So merging goes on while
// some tests succeed and all of them take a small part of the work. Otherwise it rests, and is
// tried again at ever longer intervals.
#ifndef DTAC_RUNTIME_STORE_MERGING_H
#define DTAC_RUNTIME_STORE_MERGING_H

#include "runtime/store/antichain.h"

// `first_work` is the work of the thread before it tries to merge. With 0 it never rests.
Merger *merger_new(const ZoneKernels *kernels, int64_t first_work);
void merger_free(Merger *merger);

// The handle's `packed` must hold the candidate as it would be stored.
//
// Replaces the candidate's zone by its union with some nodes of the antichain, and returns how many
// those are. The zone and `*taken`, which lists them, are valid until the next call.
size_t merger_take_in(PassedHandle *handle, const AntichainView *view, SubsumptionQuery *candidate,
                      const StateNode *const **taken);

#endif
