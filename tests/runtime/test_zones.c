// The zone operations against sets of points, and every set of kernels against the widest.
#include "tests/common/testing.h"

#include "runtime/dbm/compact.h"
#include "runtime/dbm/convex_union.h"
#include "runtime/dbm/splitter.h"

// Points are in units of 1 / GRAIN. With at most three clocks, quarters meet every region.
enum { CLOCKS = 3, LARGEST = 3, GRAIN = 4, EXTENT = GRAIN * (2 * LARGEST + 2), MOST_SIZE = 48 };

typedef struct Spot {
    int at[CLOCKS + 1];
} Spot;

static bool within(int difference, ZoneBound bound, int grain) {
    if (bound == UNBOUNDED)
        return true;
    int64_t limit = grain * bound_constant(bound);
    return bound_is_strict(bound) ? difference < limit : difference <= limit;
}

static bool satisfies(Spot spot, DbmConstraint constraint) {
    return within(spot.at[constraint.clock] - spot.at[constraint.minus], constraint.bound, GRAIN);
}

static bool holds_at_grain(const Zone *zone, Spot spot, int grain) {
    for (int i = 0; i < zone->size; i++)
        for (int j = 0; j < zone->size; j++)
            if (!within(spot.at[i] - spot.at[j], zone_get(zone, i, j), grain))
                return false;
    return true;
}

static bool holds(const Zone *zone, Spot spot) {
    return holds_at_grain(zone, spot, GRAIN);
}

static bool next_spot(Spot *spot, int size, int extent) {
    for (int i = 1; i < size; i++) {
        if (++spot->at[i] <= extent)
            return true;
        spot->at[i] = 0;
    }
    return false;
}

static DbmConstraint random_constraint(Random *random, int size, int largest) {
    int clock = random_between(random, 0, size - 1);
    int minus = (clock + random_between(random, 1, size - 1)) % size;
    int constant = random_between(random, minus == 0 ? 0 : -largest, clock == 0 ? 0 : largest);
    return (DbmConstraint){clock, minus, bound_make(constant, random_between(random, 0, 1))};
}

static void reset(Zone *zone, int clock) {
    int32_t origins[MOST_SIZE + 16] = {0};
    for (int i = 0; i < zone->size; i++)
        origins[i] = i == clock ? 0 : i;
    Zone result = zone_new(zone->kernels);
    zone->kernels->project(&result, zone, origins, zone->size);
    zone_free(zone);
    *zone = result;
}

static Zone random_zone(Random *random, const ZoneKernels *kernels, int size, int steps) {
    Zone zone = zone_new(kernels);
    zone_set_origin(&zone, size);
    for (int i = 0; i < steps; i++) {
        int choice = random_between(random, 0, 3);
        if (choice == 0)
            reset(&zone, random_between(random, 1, size - 1));
        if (choice <= 1)
            kernels->up(&zone, true, NULL, 0);
        else
            zone_constrain(&zone, random_constraint(random, size, LARGEST));
    }
    return zone;
}

static void random_lu_bounds(Random *random, ActiveClock *clocks, int size) {
    clocks[0] = (ActiveClock){0};
    for (int i = 1; i < size; i++)
        clocks[i] = (ActiveClock){random_between(random, -1, LARGEST),
                                  random_between(random, -1, LARGEST), i};
}

static void assert_closed(const Zone *zone) {
    for (int i = 0; i < zone->size; i++) {
        assert_int_equal(zone_get(zone, i, i), AT_MOST_ZERO);
        assert_true(zone_get(zone, 0, i) <= AT_MOST_ZERO);
        for (int j = 0; j < zone->size; j++)
            for (int k = 0; k < zone->size; k++)
                assert_true(zone_get(zone, i, j) <=
                            bound_add(zone_get(zone, i, k), zone_get(zone, k, j)));
    }
}

static uint64_t *packed_copy(const Zone *zone) {
    uint64_t *words = BLOCK_OF(uint64_t, zone_packed_words(zone));
    zone->kernels->pack(zone, words);
    return words;
}

static const ZoneKernels *fastest(void) {
    return zone_kernels_for(LARGEST, true);
}

static void constraining_keeps_the_points_that_satisfy(void **state) {
    (void)state;
    Random random = random_start();
    for (int round = random_rounds(60); round > 0; round--) {
        Zone before = random_zone(&random, fastest(), CLOCKS + 1, 8), after = zone_new(fastest());
        DbmConstraint constraint = random_constraint(&random, CLOCKS + 1, LARGEST);
        fastest()->copy(&after, &before);
        bool nonempty = zone_constrain(&after, constraint);
        assert_closed(&after);
        Spot spot = {0};
        do
            assert_int_equal(nonempty && holds(&after, spot),
                             holds(&before, spot) && satisfies(spot, constraint));
        while (next_spot(&spot, CLOCKS + 1, EXTENT));
        zone_free(&before);
        zone_free(&after);
    }
}

// Half a unit of delay is fine enough to fall between any two bounds.
static bool is_reached_by_delay(const Zone *zone, Spot spot) {
    for (int delay = 0; delay <= 2 * EXTENT; delay++) {
        Spot earlier = {0};
        for (int i = 1; i < zone->size; i++)
            earlier.at[i] = 2 * spot.at[i] - delay;
        if (holds_at_grain(zone, earlier, 2 * GRAIN))
            return true;
    }
    return false;
}

static void time_passes_up_to_the_ceilings(void **state) {
    (void)state;
    Random random = random_start();
    for (int round = random_rounds(150); round > 0; round--) {
        Zone before = random_zone(&random, fastest(), 3, 6), after = zone_new(fastest());
        DbmConstraint ceilings[2];
        for (int i = 0; i < 2; i++)
            ceilings[i] =
                (DbmConstraint){random_between(&random, 1, 2), 0, random_between(&random, 1, 12)};
        bool delay = random_between(&random, 0, 3) > 0;
        fastest()->copy(&after, &before);
        bool nonempty = fastest()->up(&after, delay, ceilings, 2);
        assert_closed(&after);
        Spot spot = {0};
        do
            assert_int_equal(
                nonempty && holds(&after, spot),
                satisfies(spot, ceilings[0]) && satisfies(spot, ceilings[1]) &&
                    (delay ? is_reached_by_delay(&before, spot) : holds(&before, spot)));
        while (next_spot(&spot, 3, EXTENT));
        zone_free(&before);
        zone_free(&after);
    }
}

// The definition: a simulating clock may be smaller only above its lower limit, and larger only if
// the simulated one is above its upper limit. That is a box, in a copy of the zone made GRAIN
// times finer.
static bool is_simulated_in(const Zone *fine, const ActiveClock *clocks, Spot spot) {
    Zone box = zone_new(fine->kernels);
    fine->kernels->copy(&box, fine);
    bool nonempty = true;
    for (int i = 1; i < fine->size && nonempty; i++) {
        int64_t lower = GRAIN * clocks[i].lower;
        if (lower >= 0)
            nonempty = zone_constrain(&box, (DbmConstraint){0, i,
                                                            spot.at[i] > lower
                                                                ? bound_make(-lower, true)
                                                                : bound_make(-spot.at[i], false)});
        if (nonempty && spot.at[i] <= GRAIN * clocks[i].upper)
            nonempty = zone_constrain(&box, (DbmConstraint){i, 0, bound_make(spot.at[i], false)});
    }
    zone_free(&box);
    return nonempty;
}

static bool all_points_are_simulated(const Zone *small, const Zone *large,
                                     const ActiveClock *clocks) {
    Zone fine = zone_new(zone_kernels_for(INT64_MAX, false));
    zone_set_origin(&fine, large->size);
    for (int i = 0; i < large->size; i++)
        for (int j = 0; j < large->size; j++) {
            ZoneBound bound = zone_get(large, i, j);
            ((Bound64 *)fine.rows)[i * fine.stride + j] =
                bound == UNBOUNDED
                    ? bound
                    : bound_make(GRAIN * bound_constant(bound), bound_is_strict(bound));
        }
    Spot spot = {0};
    bool simulated;
    do
        simulated = !holds(small, spot) || is_simulated_in(&fine, clocks, spot);
    while (simulated && next_spot(&spot, small->size, 2 * EXTENT));
    zone_free(&fine);
    return simulated;
}

static void simulation_agrees_with_its_definition(void **state) {
    (void)state;
    Random random = random_start();
    int simulated_count = 0, rounds = random_rounds(1000);
    for (int round = 0; round < rounds; round++) {
        Zone small = random_zone(&random, fastest(), 3, 7);
        Zone large = random_zone(&random, fastest(), 3, 7);
        ActiveClock clocks[3];
        random_lu_bounds(&random, clocks, 3);
        fastest()->set_lu_bounds(&small, clocks);
        fastest()->set_lu_bounds(&large, clocks);
        uint64_t *packed_small = packed_copy(&small), *packed_large = packed_copy(&large);
        bool expected = all_points_are_simulated(&small, &large, clocks);
        assert_int_equal(fastest()->is_simulated(&small, packed_large), expected);
        assert_int_equal(fastest()->simulates(&large, packed_small), expected);
        simulated_count += expected;
        free(packed_small);
        free(packed_large);
        zone_free(&small);
        zone_free(&large);
    }
    assert_in_range(simulated_count, rounds / 10, rounds - rounds / 10);
}

static void extrapolation_adds_only_simulated_points(void **state) {
    (void)state;
    Random random = random_start();
    for (int round = random_rounds(3000); round > 0; round--) {
        int size = random_between(&random, 2, 7);
        Zone before = random_zone(&random, fastest(), size, 4 * size), after = zone_new(fastest());
        ActiveClock clocks[7];
        random_lu_bounds(&random, clocks, size);
        fastest()->copy(&after, &before);
        fastest()->set_lu_bounds(&after, clocks);
        assert_true(fastest()->extrapolate(&after, NULL));
        assert_closed(&after);
        uint64_t *packed = packed_copy(&before);
        assert_true(fastest()->includes(&after, packed));
        assert_true(fastest()->is_simulated(&after, packed));
        if (size == 3 && round % 4 == 0)
            assert_true(all_points_are_simulated(&after, &before, clocks));
        for (int i = 1; i < size; i++)
            assert_true(zone_get(&after, 0, i) >= bound_make(-LARGEST, true));
        free(packed);
        zone_free(&before);
        zone_free(&after);
    }
}

// Each of a chain of clocks is at most 1000 ahead of the next, so the first is far ahead of the
// last; that sum must be refused where it would leave too little room.
static void a_bound_too_large_for_the_kernels_is_reported(void **state) {
    (void)state;
    enum { SIZE = 6, GAP = 1000 };
    for (int64_t range = GAP; range <= (int64_t)GAP * GAP; range *= GAP) {
        const ZoneKernels *kernels = zone_kernels_for(range, true);
        Zone zone = zone_new(kernels);
        ActiveClock clocks[SIZE] = {0};
        zone_set_origin(&zone, SIZE);
        for (int i = 1; i < SIZE; i++) {
            reset(&zone, i);
            assert_true(
                kernels->up(&zone, true, &(DbmConstraint){i, 0, bound_make(GAP, false)}, 1));
            clocks[i] = (ActiveClock){GAP, GAP, i};
        }
        kernels->set_lu_bounds(&zone, clocks);
        bool fits = kernels->extrapolate(&zone, NULL);
        assert_int_equal(fits, kernels->width > 2);
        if (fits)
            assert_int_equal(zone_get(&zone, 1, 0), bound_make((int64_t)(SIZE - 1) * GAP, false));
        zone_free(&zone);
    }
}

// Runs the operations that the seed picks. Returns the answers to its questions as bits.
static uint64_t exercise(Random random, Zone *zone, const ZoneKernels *kernels) {
    int size = random_between(&random, 2, MOST_SIZE);
    Zone first = random_zone(&random, kernels, size, 3 * size);
    uint64_t *packed = packed_copy(&first);
    Zone view = zone_view(kernels, size, packed);
    int32_t origins[MOST_SIZE + 16] = {0};
    ActiveClock clocks[MOST_SIZE];
    size = random_between(&random, 2, MOST_SIZE);
    for (int i = 1; i < size; i++)
        origins[i] = random_between(&random, 0, view.size - 1);
    *zone = zone_new(kernels);
    kernels->project(zone, &view, origins, size);
    zone_shift(zone, 1, random_between(&random, 0, LARGEST));
    free(packed);
    packed = packed_copy(zone);
    DbmConstraint ceiling = {random_between(&random, 1, size - 1), 0,
                             random_between(&random, 1, 30)};
    uint64_t answers = kernels->up(zone, random_between(&random, 0, 1), &ceiling, 1);
    answers = answers << 1 | zone_constrain(zone, random_constraint(&random, size, LARGEST));
    bool stopped[MOST_SIZE] = {0};
    for (int i = 1; i < size; i++)
        stopped[i] = random_between(&random, 0, size) == 0;
    if (random_between(&random, 0, 3) == 0)
        answers = answers << 1 | zone_delay_partly(zone, stopped);
    random_lu_bounds(&random, clocks, size);
    kernels->set_lu_bounds(zone, clocks);
    answers = answers << 1 | kernels->is_simulated(zone, packed);
    answers = answers << 1 | kernels->simulates(zone, packed);
    answers = answers << 1 | kernels->is_included(zone, packed);
    answers = answers << 1 | kernels->includes(zone, packed);
    if (random_between(&random, 0, 1)) {
        kernels->join(zone, packed);
        assert_true(kernels->includes(zone, packed));
    }
    answers = answers << 1 | kernels->extrapolate(zone, NULL);
    answers = answers << 1 | kernels->is_universal(zone);
    free(packed);
    zone_free(&first);
    return answers;
}

static void all_kernels_agree(void **state) {
    (void)state;
    Random random = random_start();
    for (int round = random_rounds(400); round > 0; round--) {
        Zone expected, actual;
        random_between(&random, 0, 1);
        uint64_t answers = exercise(random, &expected, zone_kernels_for(INT64_MAX, false));
        assert_closed(&expected);
        for (int kind = 0; kind < 6; kind++) {
            const ZoneKernels *kernels = zone_kernels_for((int64_t)1 << 14 * (kind / 2), kind % 2);
            assert_int_equal(kernels->width, 2 << kind / 2);
            assert_int_equal(exercise(random, &actual, kernels), answers);
            assert_true(zone_equals(&actual, &expected));
            zone_free(&actual);
        }
        zone_free(&expected);
    }
}

// A zone is simulated by whatever it was cut from, even after it has been extrapolated.
static void signatures_never_hide_a_simulation(void **state) {
    (void)state;
    Random random = random_start();
    int hidden_count = 0, unrelated_count = 0;
    for (int round = random_rounds(6000); round > 0; round--) {
        const ZoneKernels *kernels = zone_kernels_for((int64_t)1 << 14 * (round % 3), round % 2);
        int size = random_between(&random, 2, round % 10 ? 5 : MOST_SIZE);
        Zone large = random_zone(&random, kernels, size, 3 * size);
        Zone small = random_zone(&random, kernels, size, 3 * size);
        ActiveClock clocks[MOST_SIZE];
        random_lu_bounds(&random, clocks, size);
        if (random_between(&random, 0, 1)) {
            kernels->copy(&small, &large);
            zone_constrain(&small, random_constraint(&random, size, LARGEST));
        }
        kernels->set_lu_bounds(&small, clocks);
        assert_true(kernels->extrapolate(&small, NULL));
        uint64_t *packed = packed_copy(&large);
        ZoneSignature own, other;
        kernels->sign(&small, NULL, &own);
        kernels->sign(&small, packed, &other);
        size_t found = kernels->find_larger(&own, &other, 1);
        assert_int_equal(kernels->find_smaller(&other, &own, 1), found);
        if (kernels->is_simulated(&small, packed)) {
            assert_int_equal(found, 1);
        } else {
            unrelated_count++;
            hidden_count += found == 0;
        }
        free(packed);
        zone_free(&large);
        zone_free(&small);
    }
    assert_true(hidden_count > unrelated_count / 2);
}

static void a_description_gives_the_zone_back(void **state) {
    (void)state;
    Random random = random_start();
    for (int round = random_rounds(40); round > 0; round--) {
        Zone zone = random_zone(&random, fastest(), CLOCKS + 1, 9);
        DbmConstraintList constraints = {0};
        zone_describe(&zone, &constraints);
        Spot spot = {0};
        do {
            bool all = true;
            for (size_t i = 0; i < constraints.count; i++)
                all &= satisfies(spot, constraints.items[i]);
            assert_int_equal(all, holds(&zone, spot));
        } while (next_spot(&spot, CLOCKS + 1, EXTENT));
        free(constraints.items);
        zone_free(&zone);
    }
}

static void the_pieces_of_a_cut_partition_the_zone(void **state) {
    (void)state;
    Random random = random_start();
    static const int32_t positions[] = {0, 1, 2};
    ZoneSplitter splitter = {0};
    for (int round = random_rounds(200); round > 0; round--) {
        Zone zone = random_zone(&random, fastest(), 3, 4);
        DbmConstraint constraints[4];
        for (int i = 0; i < 4; i++)
            constraints[i] = random_constraint(&random, 3, LARGEST);
        int pieces_at[EXTENT + 1][EXTENT + 1] = {0};
        Spot spot = {0};
        splitter_begin(&splitter, &zone, positions);
        do {
            bool truth = splitter_decide_all(&splitter, constraints, 2) ||
                         splitter_decide_all(&splitter, constraints + 2, 2);
            do {
                if (!holds(splitter_zone(&splitter), spot))
                    continue;
                pieces_at[spot.at[1]][spot.at[2]]++;
                assert_int_equal(
                    truth,
                    (satisfies(spot, constraints[0]) && satisfies(spot, constraints[1])) ||
                        (satisfies(spot, constraints[2]) && satisfies(spot, constraints[3])));
            } while (next_spot(&spot, 3, EXTENT));
        } while (splitter_next(&splitter));
        do
            assert_int_equal(pieces_at[spot.at[1]][spot.at[2]], holds(&zone, spot));
        while (next_spot(&spot, 3, EXTENT));
        zone_free(&zone);
    }
    splitter_free(&splitter);
}

static uint64_t *compact_copy(const Zone *zone) {
    size_t most_words = 2 * zone_packed_words(zone) + 2;
    uint64_t *words = BLOCK_OF(uint64_t, most_words);
    size_t count = zone->kernels->compact(zone, words, most_words);
    assert_in_range(count, 1, most_words);
    assert_int_equal(zone->kernels->compact(zone, words, count - 1), 0);
    assert_int_equal(zone->kernels->compact(zone, words, count), count);
    return words;
}

static void a_compact_zone_gives_the_matrix_back(void **state) {
    (void)state;
    Random random = random_start();
    for (int round = random_rounds(600); round > 0; round--) {
        const ZoneKernels *kernels = zone_kernels_for((int64_t)1 << 14 * (round % 3), round % 2);
        int size = random_between(&random, 2, MOST_SIZE);
        Zone zone = random_zone(&random, kernels, size, size), scratch = zone_new(kernels);
        zone_shift(&zone, random_between(&random, 1, size - 1), LARGEST);
        uint64_t *packed = packed_copy(&zone), *compact = compact_copy(&zone);
        assert_true(zone_is_compact(compact) && !zone_is_compact(packed));
        assert_memory_equal(zone_stored_matrix(compact, size, &scratch), packed,
                            zone_matrix_bytes(size, zone.width));
        CompactView view = compact_view(kernels, size, compact);
        for (int i = 0; i < size; i++)
            for (int j = 0; j < size; j++) {
                assert_int_equal(compact_get(&view, i, j), zone_get(&zone, i, j));
                assert_int_equal(view.classes[i] == view.classes[j],
                                 bound_add(zone_get(&zone, i, j), zone_get(&zone, j, i)) ==
                                     AT_MOST_ZERO);
            }
        free(packed);
        free(compact);
        zone_free(&zone);
        zone_free(&scratch);
    }
}

static bool points_fill_hull(const Zone *first, const Zone *second, const Zone *hull) {
    bool only_in[2] = {false, false};
    Spot spot = {0};
    do {
        if (!holds(hull, spot))
            continue;
        bool in_first = holds(first, spot), in_second = holds(second, spot);
        if (!in_first && !in_second)
            return false;
        only_in[in_first] |= in_first != in_second;
    } while (next_spot(&spot, hull->size, EXTENT));
    return only_in[0] && only_in[1];
}

// Two parts of one zone are often its halves, and a further cut makes a near miss.
static void a_union_is_convex_if_its_points_fill_the_hull(void **state) {
    (void)state;
    Random random = random_start();
    UnionTester tester = {0};
    int convex_count = 0, rounds = random_rounds(1500);
    for (int round = 0; round < rounds; round++) {
        const ZoneKernels *kernels = zone_kernels_for((int64_t)1 << 14 * (round % 3), round % 2);
        int size = random_between(&random, 2, CLOCKS + 1);
        Zone first = random_zone(&random, kernels, size, 5), second = zone_new(kernels),
             hull = zone_new(kernels);
        bool is_bounded = true;
        for (int i = 1; i < size; i++)
            is_bounded &=
                zone_constrain(&first, (DbmConstraint){i, 0, bound_make(EXTENT / GRAIN, false)});
        kernels->copy(&second, &first);
        DbmConstraint cut = random_constraint(&random, size, LARGEST);
        zone_constrain(&first, cut);
        cut.bound += random_between(&random, -2, 1);
        zone_constrain(&second, constraint_negation(cut));
        for (int cuts = random_between(&random, -1, 2); cuts > 0; cuts--)
            zone_constrain(cuts % 2 ? &first : &second, random_constraint(&random, size, LARGEST));
        uint64_t *packed = packed_copy(&second), *compact = compact_copy(&second);
        kernels->copy(&hull, &first);
        kernels->join(&hull, packed);
        bool is_convex = union_is_convex(&tester, &first, packed);
        assert_int_equal(union_is_convex(&tester, &first, compact), is_convex);
        if (is_bounded)
            assert_int_equal(is_convex, points_fill_hull(&first, &second, &hull));
        convex_count += is_convex;
        free(packed);
        free(compact);
        zone_free(&first);
        zone_free(&second);
        zone_free(&hull);
    }
    union_tester_free(&tester);
    assert_in_range(convex_count, rounds / 20, rounds - rounds / 20);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(constraining_keeps_the_points_that_satisfy),
        cmocka_unit_test(time_passes_up_to_the_ceilings),
        cmocka_unit_test(simulation_agrees_with_its_definition),
        cmocka_unit_test(extrapolation_adds_only_simulated_points),
        cmocka_unit_test(a_bound_too_large_for_the_kernels_is_reported),
        cmocka_unit_test(all_kernels_agree),
        cmocka_unit_test(a_compact_zone_gives_the_matrix_back),
        cmocka_unit_test(a_union_is_convex_if_its_points_fill_the_hull),
        cmocka_unit_test(signatures_never_hide_a_simulation),
        cmocka_unit_test(a_description_gives_the_zone_back),
        cmocka_unit_test(the_pieces_of_a_cut_partition_the_zone),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
