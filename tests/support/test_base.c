#include "support/base/budget.h"
#include "support/base/heap.h"
#include "tests/common/models.h"

enum { MOST_ENTRIES = 2000 };

// The order of entries, as one number, for ties and numbers below 10.
static int64_t rank_of(HeapEntry entry) {
    return 100 * entry.cost + 10 * (int64_t)entry.tie + (int64_t)entry.number;
}

static int64_t remove_least(int64_t *ranks, size_t count) {
    size_t best = 0;
    for (size_t i = 1; i < count; i++)
        best = ranks[i] < ranks[best] ? i : best;
    int64_t least = ranks[best];
    ranks[best] = ranks[count - 1];
    return least;
}

static void a_heap_agrees_with_a_scan(void **state) {
    (void)state;
    Random random = random_start();
    Heap heap = {0};
    int64_t ranks[MOST_ENTRIES] = {0};
    size_t count = 0;
    for (int round = 0; round < MOST_ENTRIES || count > 0; round++) {
        if (round < MOST_ENTRIES && (count == 0 || random_between(&random, 0, 2) > 0)) {
            HeapEntry entry = {.cost = random_between(&random, -5, 5)};
            entry.tie = (uint64_t)random_between(&random, 0, 3);
            entry.number = (uintptr_t)random_between(&random, 0, 9);
            heap_push(&heap, entry);
            ranks[count++] = rank_of(entry);
        } else {
            assert_int_equal(rank_of(heap_pop(&heap)), remove_least(ranks, count--));
        }
        assert_int_equal(heap.count, count);
    }
    free(heap.items);
}

static void a_zeroed_budget_never_runs_out(void **state) {
    (void)state;
    Budget budget = {0};
    assert_null(budget_poll(&budget));
    assert_null(budget_check_states(&budget, UINT64_MAX));
}

static void a_budget_allows_its_limits_and_no_more(void **state) {
    (void)state;
    Budget budget = budget_start((Budget){.max_memory = 3 << 19, .max_states = 27});
    assert_null(budget_check_states(&budget, 27));
    assert_string_equal(budget_check_states(&budget, 28), "limit of 27 states reached");
    assert_string_equal(budget_reserve(&budget, 2 << 20), "memory limit of 1.5 MB reached");
}

static void an_interrupt_comes_before_the_time_limit(void **state) {
    (void)state;
    atomic_int interrupted = 0;
    Budget budget = budget_start((Budget){.max_seconds = 1000, .interrupted = &interrupted});
    assert_null(budget_poll(&budget));
    budget.started -= 1001;
    assert_true(budget_seconds_used(&budget) > 1000);
    assert_string_equal(budget_poll(&budget), "time limit of 1000 s reached");
    interrupted = 1;
    assert_string_equal(budget_poll(&budget), "interrupted");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_heap_agrees_with_a_scan),
        cmocka_unit_test(a_zeroed_budget_never_runs_out),
        cmocka_unit_test(a_budget_allows_its_limits_and_no_more),
        cmocka_unit_test(an_interrupt_comes_before_the_time_limit),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
