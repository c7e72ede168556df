// The DBM kernels, written once. kernels.c includes this file for each KERNEL_BITS, with
// KERNEL_AVX2 as 1 or as 0. A scalar kernel is a vector kernel with one lane. Lanes past the end of
// a row may hold anything.
//
// In the formulas D is the DBM before an operation and D' the one after it, as in Bengtsson and Yi
// (2004). L(x) and U(x) are the LU bounds of clock x.

#define KERNEL(name) KERNEL_NAME(name, KERNEL_BITS, KERNEL_AVX2)
#define Entry KERNEL_JOIN(Bound, KERNEL_BITS)
#define ENTRY_NONE ((Entry)(INT64_MAX >> (64 - KERNEL_BITS)))
// A stored bound is at most three sixteenths of the range and a constant one sixteenth. A step
// and a query add at most four constants to it, and closing adds two such sums and a constant.
#define ENTRY_LARGEST_STORED (ENTRY_NONE / 16 * 3)
#define ROW(zone, index) ((Entry *)(zone)->rows + (ptrdiff_t)(index) * (zone)->stride)
// The spare rows hold (L(x), <) for each clock, (-U(x), <) for each clock, and scratch values. A
// clock without an upper bound has infinity in the second.
#define LOWER_ROW(zone) ((Entry *)(zone)->storage)
#define UPPER_ROW(zone) (LOWER_ROW(zone) + (zone)->capacity)
#define WORK_ROW(zone) (UPPER_ROW(zone) + (zone)->capacity)
#define FITS(zone) ((zone)->width == KERNEL_BITS / 8)
#define SIGNATURE_LANES (256 / KERNEL_BITS)
// Most rows fit in one vector. So the busiest kernels take the end of their loops over `columns` as
// their last argument, and are compiled a second time with that as a constant.
#define BY_COLUMNS(size, name, ...)                                                                \
    (KERNEL_AVX2 && KERNEL_BITS < 64 && (size) <= LANES ? KERNEL(name)(__VA_ARGS__, LANES)         \
                                                        : KERNEL(name)(__VA_ARGS__, size))
#define KERNEL_BODY __attribute__((always_inline)) KERNEL_FUNCTION inline

#if KERNEL_AVX2
#define KERNEL_FUNCTION AVX2_FUNCTION static
#define Lanes __m256i
#define LANES (256 / KERNEL_BITS)
#define LOAD(place) _mm256_loadu_si256((const __m256i *)(place))
#define STORE(place, lanes) _mm256_storeu_si256((__m256i *)(place), lanes)
#define PLUS KERNEL_JOIN(_mm256_add_epi, KERNEL_BITS)
#if KERNEL_BITS == 64
#define SPLAT(value) _mm256_set1_epi64x(value)
#define LESSER avx2_lesser_64
#define GREATER avx2_greater_64
#else
#define SPLAT(value) KERNEL_JOIN(_mm256_set1_epi, KERNEL_BITS)((Entry)(value))
#define LESSER KERNEL_JOIN(_mm256_min_epi, KERNEL_BITS)
#define GREATER KERNEL_JOIN(_mm256_max_epi, KERNEL_BITS)
#endif
#define ABOVE KERNEL_JOIN(_mm256_cmpgt_epi, KERNEL_BITS)
#define SAME KERNEL_JOIN(_mm256_cmpeq_epi, KERNEL_BITS)
#define CHOOSE(mask, chosen, other) _mm256_blendv_epi8(other, chosen, mask)
#define ANY(mask) (_mm256_movemask_epi8(mask) != 0)
#define LEAST KERNEL_JOIN(avx2_least_, KERNEL_BITS)
#define LANE_NUMBERS KERNEL_JOIN(avx2_lane_numbers_, KERNEL_BITS)()
#else
#define KERNEL_FUNCTION static
#define Lanes int64_t
#define LANES 1
#define LOAD(place) ((Lanes) * (place))
#define STORE(place, lanes) (*(place) = (Entry)(lanes))
#define SPLAT(value) ((Lanes)(value))
#define PLUS(first, second) ((Lanes)((uint64_t)(first) + (uint64_t)(second)))
#define LESSER smaller_of
#define GREATER larger_of
#define ABOVE(first, second) (-(Lanes)((first) > (second)))
#define SAME(first, second) (-(Lanes)((first) == (second)))
#define CHOOSE(mask, chosen, other) ((mask) ? (chosen) : (other))
#define ANY(mask) ((mask) != 0)
#define LEAST(lanes) ((Entry)(lanes))
#define LANE_NUMBERS 0
#endif

KERNEL_FUNCTION inline void KERNEL(resize)(Zone *zone, int32_t size) {
    assert(FITS(zone) && size > 0);
    if (size > zone->capacity)
        zone_reserve(zone, size);
    zone->size = size;
    zone->stride = (size + LANES - 1) & -LANES;
}

// These give masks for the vector that starts at `column`: of the lanes before column `end`, and of
// the lane at column `place`.
KERNEL_FUNCTION inline Lanes KERNEL(before)(int32_t column, int32_t end) {
    return ABOVE(SPLAT(end - column), LANE_NUMBERS);
}

KERNEL_FUNCTION inline Lanes KERNEL(at)(int32_t column, int32_t place) {
    return SAME(SPLAT(place - column), LANE_NUMBERS);
}

// The sum of two bounds is strict if either is, and infinite if either is.
KERNEL_FUNCTION inline Lanes KERNEL(sum)(Lanes first, Lanes second) {
    Lanes none = SPLAT(ENTRY_NONE), even = SPLAT(-2);
    Lanes total = PLUS(first & even, second & (first | even));
    return CHOOSE(SAME(first, none) | SAME(second, none), none, total);
}

KERNEL_FUNCTION void KERNEL(copy)(Zone *target, const Zone *source) {
    assert(FITS(source));
    KERNEL(resize)(target, source->size);
    const Zone from = *source, to = *target;
    for (int32_t i = 0; i < to.size; i++)
        for (int32_t j = 0; j < to.size; j += LANES)
            STORE(ROW(&to, i) + j, LOAD(ROW(&from, i) + j));
}

// The convex hull with E: D'[i][j] = max(D[i][j], E[i][j]).
KERNEL_FUNCTION void KERNEL(join)(Zone *zone, const void *packed) {
    assert(FITS(zone) && zone->storage);
    const Entry *other = packed;
    for (int32_t i = 0; i < zone->size; i++, other += zone->size)
        for (int32_t j = 0; j < zone->size; j += LANES)
            STORE(ROW(zone, i) + j, GREATER(LOAD(ROW(zone, i) + j), LOAD(other + j)));
}

// Intersection with the bound b on x - y, in quadratic time:
//
//     D'[i][j] = min(D[i][j], D[i][x] + b + D[y][j])
//
// A shortest path uses the new edge at most once. Column x and row y do not change, so the update
// can be made in place.
KERNEL_BODY void KERNEL(constrain_columns)(Zone *target, const Zone *source,
                                           DbmConstraint constraint, int32_t columns) {
    assert(FITS(source));
    assert(zone_allows(source, constraint));
    KERNEL(resize)(target, source->size);
    const Zone from = *source, to = *target;
    Entry *onward = WORK_ROW(&to);
    for (int32_t j = 0; j < columns; j += LANES)
        STORE(onward + j,
              KERNEL(sum)(SPLAT(constraint.bound), LOAD(ROW(&from, constraint.minus) + j)));
    for (int32_t i = 0; i < to.size; i++) {
        const Entry *row = ROW(&from, i);
        Lanes inward = SPLAT(row[constraint.clock]);
        for (int32_t j = 0; j < columns; j += LANES)
            STORE(ROW(&to, i) + j, LESSER(LOAD(row + j), KERNEL(sum)(inward, LOAD(onward + j))));
    }
}

KERNEL_FUNCTION void KERNEL(constrain)(Zone *target, const Zone *source, DbmConstraint constraint) {
    BY_COLUMNS(source->size, constrain_columns, target, source, constraint);
}

// D'[i][j] = D[origins[i]][origins[j]], which resets, copies, drops and permutes clocks at once.
KERNEL_BODY void KERNEL(project_columns)(Zone *target, const Zone *source, const int32_t *origins,
                                         int32_t size, int32_t columns) {
    assert(FITS(source) && target != source);
    KERNEL(resize)(target, size);
    const Zone from = *source, to = *target;
#if KERNEL_AVX2 && KERNEL_BITS < 64
    for (int32_t j = 0; j < columns; j += LANES) {
        Lanes wanted = KERNEL_JOIN(avx2_load_numbers_, KERNEL_BITS)(origins + j);
        for (int32_t i = 0; i < size; i++)
            STORE(ROW(&to, i) + j,
                  KERNEL_JOIN(avx2_pick_, KERNEL_BITS)(ROW(&from, origins[i]), wanted));
        for (int32_t k = LANES; k < from.size; k += LANES) {
            Lanes picks = PLUS(wanted, SPLAT(-k));
            Lanes here =
                ABOVE(picks, SPLAT(-1)) & ABOVE(SPLAT(LANES), picks) & KERNEL(before)(j, size);
            if (!ANY(here))
                continue;
            for (int32_t i = 0; i < size; i++) {
                Lanes picked =
                    KERNEL_JOIN(avx2_pick_, KERNEL_BITS)(ROW(&from, origins[i]) + k, picks);
                STORE(ROW(&to, i) + j, CHOOSE(here, picked, LOAD(ROW(&to, i) + j)));
            }
        }
    }
#else
    for (int32_t i = 0; i < size; i++)
        for (int32_t j = 0; j < columns; j++)
            ROW(&to, i)[j] = ROW(&from, origins[i])[origins[j]];
#endif
}

KERNEL_FUNCTION void KERNEL(project)(Zone *target, const Zone *source, const int32_t *origins,
                                     int32_t size) {
    BY_COLUMNS(size, project_columns, target, source, origins, size);
}

// Returns r(i) = min over k of D[i][k] + C[k], for row i and the upper bounds C.
KERNEL_BODY Entry KERNEL(reach)(const Entry *row, const Entry *ceilings, int32_t columns) {
    Lanes least = SPLAT(ENTRY_NONE);
    for (int32_t j = 0; j < columns; j += LANES)
        least = LESSER(least, KERNEL(sum)(LOAD(row + j), LOAD(ceilings + j)));
    return LEAST(least);
}

// Delay and intersection with upper bounds C, in one pass. C[0] is infinite with a delay, and (0,
// <=) without one. All new edges end at x_0, so a shortest path uses at most one of them:
//
//     D'[i][0] = r(i)    and    D'[i][j] = min(D[i][j], r(i) + D[0][j])    for i, j > 0
//
// The result is empty if r(0) < (0, <=).
KERNEL_BODY bool KERNEL(up_columns)(Zone *target, bool delay, const DbmConstraint *constraints,
                                    size_t count, int32_t columns) {
    assert(FITS(target) && target->storage);
    assert(zone_looks_canonical(target));
    const Zone zone = *target;
    Entry *ceilings = WORK_ROW(&zone);
    for (int32_t j = 0; j < columns; j += LANES)
        STORE(ceilings + j, SPLAT(ENTRY_NONE));
    if (!delay)
        ceilings[0] = AT_MOST_ZERO;
    for (size_t k = 0; k < count; k++)
        ceilings[constraints[k].clock] =
            (Entry)smaller_of(ceilings[constraints[k].clock], constraints[k].bound);
    if (KERNEL(reach)(ROW(&zone, 0), ceilings, columns) < AT_MOST_ZERO)
        return false;
    for (int32_t i = 1; i < zone.size; i++) {
        Entry *row = ROW(&zone, i);
        Lanes reach = SPLAT(KERNEL(reach)(row, ceilings, columns));
        for (int32_t j = 0; j < columns; j += LANES) {
            Lanes through_zero = KERNEL(sum)(reach, LOAD(ROW(&zone, 0) + j));
            STORE(row + j, CHOOSE(KERNEL(at)(j, 0), reach, LESSER(LOAD(row + j), through_zero)));
        }
    }
    return true;
}

KERNEL_FUNCTION bool KERNEL(up)(Zone *target, bool delay, const DbmConstraint *constraints,
                                size_t count) {
    return BY_COLUMNS(target->size, up_columns, target, delay, constraints, count);
}

KERNEL_FUNCTION inline bool KERNEL(links_through_zero)(const Zone *zone, int32_t i, int32_t j) {
    Entry up = ROW(zone, i)[0], down = ROW(zone, 0)[j];
    return ROW(zone, i)[j] == (up == ENTRY_NONE ? ENTRY_NONE : (Entry)bound_add(up, down));
}

// D'[i][j] is infinite where x_i runs and x_j is stopped or is x_0. The result is exact if the
// stopped clocks are independent of the running ones.
KERNEL_FUNCTION bool KERNEL(up_partly)(Zone *target, const bool *stopped) {
    assert(FITS(target) && target->storage);
    assert(zone_looks_canonical(target));
    const Zone zone = *target;
    Entry *still = WORK_ROW(&zone);
    bool exact = true;
    still[0] = -1;
    for (int32_t j = 1; j < zone.size; j++) {
        still[j] = (Entry)-stopped[j];
        for (int32_t i = 1; exact && stopped[j] && i < zone.size; i++)
            exact = stopped[i] || (KERNEL(links_through_zero)(&zone, i, j) &&
                                   KERNEL(links_through_zero)(&zone, j, i));
    }
    for (int32_t i = 1; i < zone.size; i++)
        for (int32_t j = 0; !stopped[i] && j < zone.size; j += LANES)
            STORE(ROW(&zone, i) + j,
                  CHOOSE(LOAD(still + j), SPLAT(ENTRY_NONE), LOAD(ROW(&zone, i) + j)));
    return exact;
}

KERNEL_FUNCTION void KERNEL(set_lu_bounds)(Zone *zone, const ActiveClock *clocks) {
    assert(FITS(zone) && zone->storage);
    Entry *lower = LOWER_ROW(zone), *upper = UPPER_ROW(zone);
    int32_t size = zone->size;
    STORE(upper + zone->stride - LANES, SPLAT(ENTRY_NONE));
    for (int32_t i = 0; i < size; i++) {
        lower[i] = (Entry)(2 * clocks[i].lower);
        upper[i] = (Entry)((int64_t)(clocks[i].upper < 0) * (ENTRY_NONE - 2) - 2 * clocks[i].upper);
    }
}

// Applies Extra+LU to row i > 0. Dropping a whole row or column leaves the other entries closed, so
// it returns whether a bound was dropped by the first rule alone. `changed` gains the lanes in
// which any bound was dropped.
KERNEL_BODY bool KERNEL(extrapolate_row)(const Zone *zone, int32_t i, Lanes *changed,
                                         int32_t columns) {
    const Entry *first = ROW(zone, 0), *upper = UPPER_ROW(zone);
    Entry *row = ROW(zone, i), lower = LOWER_ROW(zone)[i];
    Lanes none = SPLAT(ENTRY_NONE), lost = SPLAT(0);
    Lanes keeps_row = SPLAT(-((lower >= 0) & (first[i] > -lower)));
    for (int32_t j = 0; j < columns; j += LANES) {
        Lanes bounds = LOAD(row + j), kept = keeps_row & ABOVE(LOAD(first + j), LOAD(upper + j));
        Lanes large = ABOVE(bounds, SPLAT(lower + 1));
        lost |= kept & large & ~SAME(bounds, none);
        Lanes extrapolated = CHOOSE((kept & ~large) | KERNEL(at)(j, i), bounds, none);
        *changed |= (bounds ^ extrapolated) & KERNEL(before)(j, zone->size);
        STORE(row + j, extrapolated);
    }
    return ANY(lost);
}

// One step of Floyd and Warshall: D'[i][j] = min(D[i][j], D[i][via] + D[via][j]). Returns the lanes
// whose bounds are too large to store.
KERNEL_BODY Lanes KERNEL(relax)(const Zone *zone, int32_t i, int32_t via, int32_t columns) {
    Entry *row = ROW(zone, i);
    Lanes inward = SPLAT(row[via]), large = SPLAT(0);
    for (int32_t j = 0; j < columns; j += LANES) {
        Lanes bounds = LESSER(LOAD(row + j), KERNEL(sum)(inward, LOAD(ROW(zone, via) + j)));
        large |= ABOVE(bounds, SPLAT(ENTRY_LARGEST_STORED)) & ~SAME(bounds, SPLAT(ENTRY_NONE)) &
                 KERNEL(before)(j, zone->size);
        STORE(row + j, bounds);
    }
    return large;
}

// Extra+LU (Behrmann, Bouyer, Larsen and Pelánek, 2004), followed by closure. For i != j:
//
//     D'[i][j] = infinity       if i > 0 and D[i][j] > (L(x_i), <=)
//                infinity       if i > 0 and D[0][i] < (-L(x_i), <=)
//                infinity       if i > 0 and D[0][j] < (-U(x_j), <=)
//                (-U(x_j), <)   if i = 0 and D[0][j] < (-U(x_j), <=), but at most (0, <=)
//                D[i][j]        otherwise
//
// Only rows that lost a bound by the first rule alone are closed in full. The others need just the
// paths through x_0, which are the only ones left into a dropped column.
KERNEL_BODY bool KERNEL(extrapolate_columns)(Zone *target, Monitor *monitor, int32_t columns) {
    assert(FITS(target) && target->storage);
    const Zone zone = *target;
    Entry *first = ROW(&zone, 0), *open_rows = WORK_ROW(&zone);
    int32_t open_count = 0;
    Lanes changed = SPLAT(0);
    for (int32_t i = 1; i < zone.size; i++) {
        open_rows[open_count] = (Entry)i;
        open_count += KERNEL(extrapolate_row)(&zone, i, &changed, columns);
    }
    for (int32_t j = 0; j < columns; j += LANES) {
        Lanes bounds = LOAD(first + j), upper = LOAD(UPPER_ROW(&zone) + j);
        Lanes extrapolated =
            CHOOSE(ABOVE(bounds, upper), bounds, LESSER(upper, SPLAT(AT_MOST_ZERO)));
        changed |= (bounds ^ extrapolated) & KERNEL(before)(j, zone.size);
        STORE(first + j, extrapolated);
    }
    if (!ANY(~SAME(changed, SPLAT(0))))
        return true;
    Lanes large = SPLAT(0);
    for (int32_t via = 0; open_count && via < zone.size; via++) {
        if (!zone_may_go_on(target, monitor))
            return false;
        for (int32_t k = 0; k < open_count; k++)
            large |= KERNEL(relax)(&zone, (int32_t)open_rows[k], via, columns);
    }
    for (int32_t i = 1; i < zone.size; i++)
        (void)KERNEL(relax)(&zone, i, 0, columns);
    return !ANY(large);
}

KERNEL_FUNCTION bool KERNEL(extrapolate)(Zone *target, Monitor *monitor) {
    return BY_COLUMNS(target->size, extrapolate_columns, target, monitor);
}

// Tests whether Z (`small`) is included in aLU(Z') (`large`), after Herbreteau, Srivathsan and
// Walukiewicz (2012). It is not included exactly if there are clocks x and y with
//
//     Z[0][x] >= (-U(x), <=)  and  Z'[y][x] < Z[y][x]  and  Z'[y][x] + (-L(y), <) < Z[0][x]
KERNEL_FUNCTION inline bool KERNEL(simulation)(const Zone *zone, const Entry *small,
                                               int32_t small_stride, const Entry *large,
                                               int32_t large_stride) {
    assert(FITS(zone) && zone->storage);
    const Entry *lower = LOWER_ROW(zone), *upper = UPPER_ROW(zone);
    int32_t size = zone->size;
    for (int32_t j = 0; j < size; j += LANES) {
        Lanes first = LOAD(small + j), within = ABOVE(first, LOAD(upper + j));
        if (!ANY(within))
            continue;
        const Entry *small_row = small + j, *large_row = large + j;
        Lanes escapes = SPLAT(0);
        for (int32_t i = 0; i < size; i++, small_row += small_stride, large_row += large_stride) {
            Lanes bounds = LOAD(large_row), lu_lower = SPLAT(lower[i]);
            escapes |= ABOVE(lu_lower, SPLAT(-1)) & ABOVE(LOAD(small_row), bounds) &
                       ABOVE(PLUS(first, lu_lower), bounds & SPLAT(-2));
        }
        if (ANY(escapes & within))
            return false;
    }
    return true;
}

KERNEL_FUNCTION bool KERNEL(is_simulated)(const Zone *zone, const void *packed) {
    return KERNEL(simulation)(zone, zone->rows, zone->stride, packed, zone->size);
}

KERNEL_FUNCTION bool KERNEL(simulates)(const Zone *zone, const void *packed) {
    return KERNEL(simulation)(zone, packed, zone->size, zone->rows, zone->stride);
}

// Adds t(y, x), as defined below, for one row y and some columns x.
KERNEL_BODY Lanes KERNEL(sign_row)(Lanes sums, Lanes bounds, Entry lower, Lanes first,
                                   Lanes upper) {
    Lanes lu_lower = SPLAT(lower);
    Lanes tightest = LESSER(bounds, PLUS(PLUS(first, lu_lower), SPLAT(1)) & SPLAT(-2));
    sums = PLUS(sums, CHOOSE(ABOVE(first, upper), tightest, LESSER(upper, SPLAT(0))) &
                          ABOVE(lu_lower, SPLAT(-1)));
    return GREATER(LESSER(sums, SPLAT(ENTRY_NONE / 8 * 7)), SPLAT(-ENTRY_NONE / 8 * 7));
}

// By the test above, a zone Z' that simulates Z has Z'[y][x] >= t(y, x) where Z[0][x] >= (-U(x),
// <=):
//
//     t(y, x) = min(Z[y][x], the least b with b + (-L(y), <) >= Z[0][x])
//
// For other x, t(y, x) is a constant below all such values. So t can only grow from a zone to one
// that simulates it. A lane holds the saturating sum of t over some columns x and all rows y that
// have a bound L(y).
//
// If the columns fill only half of the lanes, the odd rows are summed apart in the other half. Far
// fewer zones then pass for larger ones.
KERNEL_FUNCTION void KERNEL(sign)(const Zone *zone, const void *packed, ZoneSignature *signature) {
    assert(FITS(zone) && zone->storage);
    const Entry *lower = LOWER_ROW(zone), *rows = packed ? packed : zone->rows;
    int32_t size = zone->size;
    ptrdiff_t stride = packed ? size : zone->stride;
    *signature = (ZoneSignature){0};
    for (int32_t j = 0; j < size; j += LANES) {
        Entry *place = (Entry *)signature + j % SIGNATURE_LANES;
        Lanes first = LOAD(rows + j), upper = LOAD(UPPER_ROW(zone) + j);
        if (2 * size > SIGNATURE_LANES) {
            Lanes sums = LOAD(place);
            for (int32_t i = 0; i < size; i++)
                sums = KERNEL(sign_row)(sums, LOAD(rows + i * stride + j), lower[i], first, upper);
            STORE(place, sums);
            continue;
        }
        Lanes even = SPLAT(0), odd = SPLAT(0);
        for (int32_t i = 0; i < size; i += 2) {
            const Entry *row = rows + i * stride + j;
            even = KERNEL(sign_row)(even, LOAD(row), lower[i], first, upper);
            if (i + 1 < size)
                odd = KERNEL(sign_row)(odd, LOAD(row + stride), lower[i + 1], first, upper);
        }
#if KERNEL_AVX2
        STORE(place, _mm256_inserti128_si256(even, _mm256_castsi256_si128(odd), 1));
#else
        STORE(place, even);
        STORE(place + SIGNATURE_LANES / 2, odd);
#endif
    }
}

KERNEL_FUNCTION inline bool KERNEL(exceeds)(const ZoneSignature *first,
                                            const ZoneSignature *second) {
    for (int32_t j = 0; j < SIGNATURE_LANES; j += LANES)
        if (ANY(ABOVE(LOAD((const Entry *)first + j), LOAD((const Entry *)second + j))))
            return true;
    return false;
}

KERNEL_FUNCTION size_t KERNEL(find_larger)(const ZoneSignature *own, const ZoneSignature *others,
                                           size_t count) {
    while (count > 0 && KERNEL(exceeds)(own, &others[count - 1]))
        count--;
    return count;
}

KERNEL_FUNCTION size_t KERNEL(find_smaller)(const ZoneSignature *own, const ZoneSignature *others,
                                            size_t count) {
    while (count > 0 && KERNEL(exceeds)(&others[count - 1], own))
        count--;
    return count;
}

KERNEL_FUNCTION inline void KERNEL(extreme)(const ZoneSignature *signatures, size_t count,
                                            bool highest, ZoneSignature *result) {
    assert(count > 0);
    for (int32_t j = 0; j < SIGNATURE_LANES; j += LANES) {
        Lanes best = LOAD((const Entry *)signatures + j);
        for (size_t i = 1; i < count; i++) {
            Lanes other = LOAD((const Entry *)&signatures[i] + j);
            best = highest ? GREATER(best, other) : LESSER(best, other);
        }
        STORE((Entry *)result + j, best);
    }
}

KERNEL_FUNCTION void KERNEL(highest)(const ZoneSignature *signatures, size_t count,
                                     ZoneSignature *result) {
    KERNEL(extreme)(signatures, count, true, result);
}

KERNEL_FUNCTION void KERNEL(lowest)(const ZoneSignature *signatures, size_t count,
                                    ZoneSignature *result) {
    KERNEL(extreme)(signatures, count, false, result);
}

KERNEL_FUNCTION bool KERNEL(is_universal)(const Zone *zone) {
    for (int32_t i = 0; i < zone->size; i++)
        for (int32_t j = 0; j < zone->size; j += LANES) {
            Lanes loose = SAME(LOAD(ROW(zone, i) + j), SPLAT(i == 0 ? AT_MOST_ZERO : ENTRY_NONE));
            if (ANY(~(loose | KERNEL(at)(j, i)) & KERNEL(before)(j, zone->size)))
                return false;
        }
    return true;
}

// `constrain` adds three bounds, so each may take a quarter of the range.
KERNEL_FUNCTION bool KERNEL(has_headroom)(const Zone *zone) {
    Lanes large = SPLAT(0), most = SPLAT(ENTRY_NONE / 4), least = SPLAT(-ENTRY_NONE / 4);
    for (int32_t i = 0; i < zone->size; i++)
        for (int32_t j = 0; j < zone->size; j += LANES) {
            Lanes bounds = LOAD(ROW(zone, i) + j);
            large |= (ABOVE(bounds, most) | ABOVE(least, bounds)) &
                     ~SAME(bounds, SPLAT(ENTRY_NONE)) & KERNEL(before)(j, zone->size);
        }
    return !ANY(large);
}

// Z is included in Z' exactly if Z[i][j] <= Z'[i][j] for all i and j.
KERNEL_FUNCTION inline bool KERNEL(inclusion)(int32_t size, const Entry *small,
                                              int32_t small_stride, const Entry *large,
                                              int32_t large_stride) {
    for (int32_t i = 0; i < size; i++, small += small_stride, large += large_stride)
        for (int32_t j = 0; j < size; j += LANES)
            if (ANY(ABOVE(LOAD(small + j), LOAD(large + j)) & KERNEL(before)(j, size)))
                return false;
    return true;
}

KERNEL_FUNCTION bool KERNEL(is_included)(const Zone *zone, const void *packed) {
    assert(FITS(zone));
    return KERNEL(inclusion)(zone->size, zone->rows, zone->stride, packed, zone->size);
}

KERNEL_FUNCTION bool KERNEL(includes)(const Zone *zone, const void *packed) {
    assert(FITS(zone));
    return KERNEL(inclusion)(zone->size, packed, zone->size, zone->rows, zone->stride);
}

// Rows are stored without padding: each one overwrites the padding of the row before it.
KERNEL_BODY void KERNEL(pack_columns)(const Zone *source, uint64_t *packed, int32_t columns) {
    assert(FITS(source));
    assert(zone_looks_canonical(source));
    const Zone zone = *source;
    packed[zone_packed_words(&zone) - 1] = 0;
    Entry *row = (Entry *)packed;
    for (int32_t i = 0; i < zone.size; i++, row += zone.size)
        for (int32_t j = 0; j < columns; j += LANES)
            STORE(row + j, LOAD(ROW(&zone, i) + j) & KERNEL(before)(j, zone.size));
}

KERNEL_FUNCTION void KERNEL(pack)(const Zone *source, uint64_t *packed) {
    BY_COLUMNS(source->size, pack_columns, source, packed);
}

// Two clocks are in one class if D[i][j] + D[j][i] = (0, <=). No other bounds sum to 2 as numbers,
// except two strict ones.
KERNEL_FUNCTION size_t KERNEL(compact)(const Zone *source, uint64_t *words, size_t most_words) {
    assert(FITS(source));
    assert(zone_looks_canonical(source));
    const Zone zone = *source;
    size_t start = compact_offsets_start(zone.size), room = most_words * sizeof *words;
    size_t fixed = start + (size_t)zone.size * sizeof(Entry), count = 0;
    if (fixed > room || zone.size > UINT16_MAX)
        return 0;
    uint8_t *header = (uint8_t *)words, *classes = header + COMPACT_HEADER_BYTES;
    Entry *offsets = (Entry *)(words + start / sizeof *words), *matrix = offsets + zone.size;
    int32_t leaders[MOST_CLOCK_CLASSES];
    words[start / sizeof *words - 1] = 0;
    for (int32_t i = 0; i < zone.size; i++) {
        const Entry *row = ROW(&zone, i);
        size_t k = count;
        while (k > 0 && !(row[leaders[k - 1]] & 1 && row[leaders[k - 1]] != ENTRY_NONE &&
                          ROW(&zone, leaders[k - 1])[i] == 2 - row[leaders[k - 1]]))
            k--;
        if (k == 0) {
            k = ++count;
            if (count > MOST_CLOCK_CLASSES || fixed + count * count * sizeof(Entry) > room)
                return 0;
            leaders[k - 1] = i;
        }
        classes[i] = (uint8_t)(k - 1);
        offsets[i] = (Entry)(row[leaders[k - 1]] - AT_MOST_ZERO);
    }
    header[0] = COMPACT_MARK;
    header[1] = (uint8_t)count;
    header[2] = (uint8_t)zone.size;
    header[3] = (uint8_t)(zone.size >> 8);
    for (size_t i = 0; i < count; i++)
        for (size_t j = 0; j < count; j++)
            *matrix++ = ROW(&zone, leaders[i])[leaders[j]];
    size_t bytes = fixed + count * count * sizeof(Entry);
    for (; bytes % sizeof *words != 0; bytes += sizeof(Entry))
        *matrix++ = 0;
    return bytes / sizeof *words;
}

// The row of a leader is gathered from M. Any other is its leader's row plus its own offset.
KERNEL_FUNCTION void KERNEL(expand)(const void *compact, int32_t size, void *packed) {
    const uint8_t *header = compact, *classes = header + COMPACT_HEADER_BYTES;
    const Entry *offsets = (const void *)(header + compact_offsets_start(size));
    const Entry *leader_rows[MOST_CLOCK_CLASSES];
    Entry *row = packed;
    for (int32_t i = 0, count = 0; i < size; i++, row += size) {
        if (classes[i] < count) {
            const Entry *leader_row = leader_rows[classes[i]];
            Lanes offset = SPLAT(offsets[i]), none = SPLAT(ENTRY_NONE);
            for (int32_t j = 0; j < size; j += LANES) {
                Lanes bounds = LOAD(leader_row + j);
                STORE(row + j, CHOOSE(SAME(bounds, none), none, PLUS(bounds, offset)));
            }
            continue;
        }
        const Entry *bounds = offsets + size + (ptrdiff_t)count * header[1];
        for (int32_t j = 0; j < size; j++) {
            Entry bound = bounds[classes[j]];
            row[j] = (Entry)(bound == ENTRY_NONE ? bound : bound - offsets[j]);
        }
        leader_rows[count++] = row;
    }
    for (int32_t j = size; j % LANES != 0; j++)
        *row++ = 0;
}

static const ZoneKernels KERNEL(kernels) = {
    .name = KERNEL_LABEL,
    .width = KERNEL_BITS / 8,
    .lanes = LANES,
    .largest_constant = ENTRY_NONE / 32,
    .copy = KERNEL(copy),
    .join = KERNEL(join),
    .constrain = KERNEL(constrain),
    .project = KERNEL(project),
    .up = KERNEL(up),
    .set_lu_bounds = KERNEL(set_lu_bounds),
    .extrapolate = KERNEL(extrapolate),
    .is_simulated = KERNEL(is_simulated),
    .simulates = KERNEL(simulates),
    .sign = KERNEL(sign),
    .find_larger = KERNEL(find_larger),
    .find_smaller = KERNEL(find_smaller),
    .highest = KERNEL(highest),
    .lowest = KERNEL(lowest),
    .is_universal = KERNEL(is_universal),
    .has_headroom = KERNEL(has_headroom),
    .is_included = KERNEL(is_included),
    .includes = KERNEL(includes),
    .pack = KERNEL(pack),
    .compact = KERNEL(compact),
    .expand = KERNEL(expand),
    .up_partly = KERNEL(up_partly),
};

#undef KERNEL
#undef Entry
#undef ENTRY_NONE
#undef ENTRY_LARGEST_STORED
#undef ROW
#undef LOWER_ROW
#undef UPPER_ROW
#undef WORK_ROW
#undef FITS
#undef BY_COLUMNS
#undef KERNEL_BODY
#undef KERNEL_FUNCTION
#undef Lanes
#undef LANES
#undef LOAD
#undef STORE
#undef SPLAT
#undef PLUS
#undef LESSER
#undef GREATER
#undef SIGNATURE_LANES
#undef ABOVE
#undef SAME
#undef CHOOSE
#undef ANY
#undef LEAST
#undef LANE_NUMBERS
#undef KERNEL_BITS
#undef KERNEL_AVX2
#undef KERNEL_LABEL
