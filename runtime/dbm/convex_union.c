#include "runtime/dbm/convex_union.h"

#include "runtime/dbm/compact.h"

enum { MOST_UNION_CLOCKS = 128, MOST_BOUND_PAIRS = 1 << 16, UNION_WORK_PER_BOUND = 3 };

void union_tester_free(UnionTester *tester) {
    free(tester->clocks.items);
    free(tester->hull.items);
    free(tester->outside[0].items);
    free(tester->outside[1].items);
}

// Given a bound on x - y in one zone and on y - x in the other, returns whether a gap lies between
// the zones.
static inline bool bounds_leave_gap(ZoneBound forth, ZoneBound back) {
    return forth != UNBOUNDED && back != UNBOUNDED && forth + back < AT_MOST_ZERO;
}

// Lists the clocks that the test needs. Returns false if it finds a gap.
static bool union_list_clocks(UnionTester *tester, const Zone *zone, const CompactView *other) {
    int32_t leaders[MOST_CLOCK_CLASSES], classes = 0;
    for (int32_t i = 0; i < zone->size; i++) {
        tester->work += UNION_WORK_PER_BOUND;
        if (other->classes[i] == classes) {
            leaders[classes++] = i;
        } else {
            int32_t leader = leaders[other->classes[i]];
            ZoneBound above = AT_MOST_ZERO + zone_get(&other->offsets, 0, i), below = 2 - above;
            ZoneBound own_above = zone_get(zone, i, leader), own_below = zone_get(zone, leader, i);
            if (own_above == above && own_below == below)
                continue;
            if (bounds_leave_gap(own_above, below) || bounds_leave_gap(own_below, above))
                return false;
        }
        tester->clocks.items[tester->clocks.count++] = i;
    }
    return true;
}

// Notes the bounds of the two zones on the difference of the listed clocks i and j.
static inline void union_note_bounds(UnionTester *tester, int32_t i, int32_t j, ZoneBound own,
                                     ZoneBound other) {
    tester->hull.items[(size_t)i * tester->clocks.count + (size_t)j] = larger_of(own, other);
    if (own != other)
        LIST_ADD(tester->outside[other < own],
                 constraint_negation((DbmConstraint){i, j, smaller_of(own, other)}));
}

// Returns whether some valuation of the hull lies outside both zones. The first `tested[k]`
// constraints outside zone k have been tried with each other before.
static bool union_misses_part_of_hull(UnionTester *tester, const size_t *tested) {
    const DbmConstraintList *first = &tester->outside[0], *second = &tester->outside[1];
    const ZoneBound *hull = tester->hull.items;
    ptrdiff_t size = (ptrdiff_t)tester->clocks.count;
    for (size_t i = 0; i < first->count; i++) {
        DbmConstraint one = first->items[i];
        for (size_t k = i < tested[0] ? tested[1] : 0; k < second->count; k++) {
            DbmConstraint other = second->items[k];
            ZoneBound there = bound_add(one.bound, hull[one.minus * size + other.clock]);
            ZoneBound back = bound_add(other.bound, hull[other.minus * size + one.clock]);
            tester->work += UNION_WORK_PER_BOUND;
            if (bound_add(there, back) >= AT_MOST_ZERO)
                return true;
        }
    }
    return false;
}

// The other zone is `compact` unless that is NULL. A convex union stays convex when clocks are left
// out, so the clocks are added one by one, and most tests fail after a few.
static inline bool union_fills_hull(UnionTester *tester, const Zone *zone, const Zone *matrix,
                                    const CompactView *compact) {
    const int32_t *clocks = tester->clocks.items;
    DbmConstraintList *outside = tester->outside;
    size_t count = tester->clocks.count;
    if (count > MOST_UNION_CLOCKS)
        return false;
    outside[0].count = outside[1].count = 0;
    LIST_RESERVE(tester->hull, count * count);
    for (int32_t i = 0; i < (int32_t)count; i++) {
        size_t tested[] = {outside[0].count, outside[1].count};
        tester->work += (int64_t)4 * UNION_WORK_PER_BOUND * i;
        for (int32_t j = 0; j < i; j++) {
            int32_t x = clocks[i], y = clocks[j];
            ZoneBound forth = compact ? compact_get(compact, x, y) : zone_get(matrix, x, y);
            ZoneBound back = compact ? compact_get(compact, y, x) : zone_get(matrix, y, x);
            union_note_bounds(tester, i, j, zone_get(zone, x, y), forth);
            union_note_bounds(tester, j, i, zone_get(zone, y, x), back);
        }
        union_note_bounds(tester, i, i, AT_MOST_ZERO, AT_MOST_ZERO);
        if (outside[0].count * outside[1].count > MOST_BOUND_PAIRS ||
            union_misses_part_of_hull(tester, tested))
            return false;
    }
    return outside[0].count > 0 && outside[1].count > 0;
}

bool union_is_convex(UnionTester *tester, const Zone *zone, const void *stored) {
    assert(zone_looks_canonical(zone));
    tester->clocks.count = 0;
    LIST_RESERVE(tester->clocks, (size_t)zone->size);
    if (zone_is_compact(stored)) {
        CompactView other = compact_view(zone->kernels, zone->size, stored);
        return union_list_clocks(tester, zone, &other) &&
               union_fills_hull(tester, zone, NULL, &other);
    }
    for (int32_t i = 0; i < zone->size; i++)
        tester->clocks.items[tester->clocks.count++] = i;
    Zone other = zone_view(zone->kernels, zone->size, stored);
    return union_fills_hull(tester, zone, &other, NULL);
}
