#include "runtime/store/merging.h"

#include "runtime/dbm/convex_union.h"

enum {
    MOST_MERGE_CANDIDATES = 6, // the newest nodes of the antichain; older ones seldom fit
    WORK_PER_UNION_TEST = 40,
    WORK_PER_STORED_BOUND = 3, // the search leaves this out of its own count
    MERGE_WORK_SHARE = 4,      // the tests may take this part of the other work
    MOST_ZONES_PER_MERGE = 256,
    MERGE_TRIAL_SHARE = 256, // a trial gets this part of the work and of the zones so far
    LEAST_TRIAL_ZONES = 1024,
    MERGE_CREDIT_SHARE = 8, // no more than this part of either can be saved up
    MERGE_REST_SHARE = 2,   // a rest lasts for this part of the work so far
};

struct Merger {
    Zone zone;
    UnionTester tester;
    LIST(const StateNode *) taken;
    int64_t work_credit, zone_credit; // it rests unless both are positive
    int64_t next_trial, last_work;    // in work
    int64_t offered;                  // zones, merged or not
    bool never_rests;
};

Merger *merger_new(const ZoneKernels *kernels, int64_t first_work) {
    Merger *merger = BLOCK_OF(Merger, 1);
    *merger = (Merger){
        .zone = zone_new(kernels), .next_trial = first_work, .never_rests = first_work == 0};
    return merger;
}

void merger_free(Merger *merger) {
    if (!merger)
        return;
    zone_free(&merger->zone);
    union_tester_free(&merger->tester);
    free(merger->taken.items);
    free(merger);
}

static bool merger_has_credit(Merger *merger, int64_t work) {
    if ((merger->work_credit > 0 && merger->zone_credit > 0) || merger->never_rests)
        return true;
    if (work < merger->next_trial)
        return false;
    merger->work_credit = work / MERGE_TRIAL_SHARE;
    merger->zone_credit = LEAST_TRIAL_ZONES + merger->offered / MERGE_TRIAL_SHARE;
    merger->last_work = work;
    return true;
}

// The work on a zone counts only up to a multiple of its size. Where there is more, it goes into
// scanning long antichains, and merged zones make those longer: they are seldom subsumed.
static void merger_settle_accounts(Merger *merger, int64_t work, int64_t size) {
    int64_t merges = (int64_t)merger->taken.count, cost = merger->tester.work;
    int64_t storing = WORK_PER_STORED_BOUND * size * size;
    int64_t income = (storing + smaller_of(work - merger->last_work, storing)) / MERGE_WORK_SHARE;
    merger->work_credit =
        smaller_of(merger->work_credit + income - cost, work / MERGE_CREDIT_SHARE);
    merger->zone_credit = smaller_of(merger->zone_credit + merges * MOST_ZONES_PER_MERGE - 1,
                                     LEAST_TRIAL_ZONES + merger->offered / MERGE_CREDIT_SHARE);
    merger->last_work = work + cost;
    merger->next_trial = work + work / MERGE_REST_SHARE;
}

// Returns whether the candidate has grown.
static bool merger_scan(PassedHandle *handle, const AntichainView *view,
                        SubsumptionQuery *candidate) {
    Merger *merger = handle->merger;
    size_t taken = merger->taken.count;
    for (size_t left = view->count; left > 0 && left + MOST_MERGE_CANDIDATES > view->count;
         left--) {
        const StateNode *node = antichain_node(view, left - 1);
        const Interned *stored = node_zone(node);
        if (!stored || node->mark != candidate->mark)
            continue;
        merger->tester.work += WORK_PER_UNION_TEST;
        if (!union_is_convex(&merger->tester, candidate->zone, stored->words))
            continue;
        Zone *zone = &merger->zone;
        if (candidate->zone != zone)
            zone_copy_with_lu_bounds(zone, candidate->zone);
        zone->kernels->join(zone,
                            zone_stored_matrix(stored->words, zone->size, candidate->scratch));
        candidate->zone = zone;
        candidate->is_signed = false;
        LIST_ADD(merger->taken, node);
    }
    return merger->taken.count > taken;
}

size_t merger_take_in(PassedHandle *handle, const AntichainView *view, SubsumptionQuery *candidate,
                      const StateNode *const **taken) {
    Merger *merger = handle->merger;
    int64_t work = tally_work_done(handle->tally);
    merger->offered++;
    bool is_worth_it = merger->never_rests || zone_is_compact(handle->packed.items);
    if (view->count == 0 || !is_worth_it || !merger_has_credit(merger, work))
        return 0;
    merger->taken.count = 0;
    merger->tester.work = 0;
    while (merger_scan(handle, view, candidate))
        continue;
    merger_settle_accounts(merger, work, candidate->zone->size);
    handle->tally->work += merger->tester.work;
    *taken = merger->taken.items;
    return merger->taken.count;
}
