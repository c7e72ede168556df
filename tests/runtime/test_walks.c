// Walks on concrete clock values and frozen processes, on models whose answers follow from
// reasoning. The random comparisons are in tests/differential/.
#include "tests/common/testing.h"

#include <string.h>

static size_t count_in_output(Scratch *scratch, const char *text) {
    size_t count = 0;
    for (const char *at = scratch_output(scratch); (at = strstr(at, text)); at++)
        count++;
    return count;
}

#define BY_WALK "decided by a random walk"

// A walk that broke one of the rules would reach a state that is expected to be unreachable, or
// would not replay and so leave a query to the search.
static void walks_keep_to_every_rule_of_a_step(void **state) {
    scratch_write(
        *state, "m.dta",
        "broadcast chan all; urgent chan hurry; chan low, high; chan priority low < default < high;"
        "clock x, y; int[0,3] heard;"
        "automaton P { initial location a invariant x < 2; location b invariant x <= 5;"
        "  committed location c; location d; location e invariant y <= 1; location f; location bad;"
        "  a -> b when x > 1; b -> c sync all! do y = 0; c -> d; d -> e sync hurry!;"
        "  e -> bad sync low!; e -> f sync high!; }"
        "automaton Q { initial location a; location b; location c; location d;"
        "  a -> b when x == 5 sync all? do heard++;"
        "  b -> c sync hurry?; c -> d sync low?; c -> d sync high?; }"
        "system P, Q;"
        "query: E<> P.b && x < 2; query: E<> P.f && x > 7 && x < 8; query: E<> P.d && heard == 0;"
        "query: A[] not deadlock expect false;"
        "query: E<> P.bad expect false; query: E<> P.d && Q.b && y > 0 expect false;"
        "query: E<> P.a && x >= 2 expect false; query: E<> P.b && x <= 1 expect false;");
    assert_exit(0, *state, "DTAC_TUNING=concrete=0 dtac check -w m.dta -j 1 --stats --trace");
    assert_int_equal(count_in_output(*state, BY_WALK), 4);
    static const char *const without[] = {"-O0", "--trace=shortest"};
    for (size_t i = 0; i < COUNT_OF(without); i++) {
        assert_exit(0, *state, "DTAC_TUNING=concrete=0,walk=0 dtac check -w m.dta --stats %s",
                    without[i]);
        assert_int_equal(count_in_output(*state, BY_WALK), 0);
    }
}

// The ring goes round for ever unless it stops, and `total` grows all the while.
static void walks_find_each_kind_of_maximal_path(void **state) {
    scratch_write(*state, "m.dta",
                  "automaton P { clock x, total; initial location a invariant x <= 2;"
                  "  location b invariant x <= 1; location idle; location stuck invariant x <= 3;"
                  "  a -> b when x >= 1 do x = 0; b -> a do x = 0;"
                  "  a -> idle when total > 4; b -> stuck; } system P;"
                  "query: E[] P.a || P.b; query: P.idle --> P.a expect false;"
                  "query: P.stuck --> P.a expect false; query: A<> P.idle expect false;"
                  "query: A<> P.b || P.idle; query: P.b --> P.a || P.stuck;");
    assert_exit(0, *state, "DTAC_TUNING=concrete=0 dtac check -w m.dta -j 1 --stats --trace");
    assert_int_equal(count_in_output(*state, BY_WALK), 4);
    assert_contains(scratch_output(*state), "the loop repeats for ever");
    assert_contains(scratch_output(*state), "time passes for ever");
}

// Every Q differs from the others, so the search meets the subsets of all 40 first.
#define CROWD                                                                                      \
    "int[0,400] n; int[0,2000] sum; automaton P { int[0,6] code; initial location a;"              \
    "  const int secret[6] = {3, 14, 15, 9, 26, 5}; location jammed;"                              \
    "  a -> a select k : int[0,31] when code < 6 && k == secret[code] do code++;"                  \
    "  a -> jammed select k : int[0,31] when code < 6 && k != secret[code]; }"                     \
    "automaton Q(const int[1,40] i) { initial location off; location on;"                          \
    "  off -> on do n++, sum += i; } system P, Q;"                                                 \
    "query lock: E<> P.code == 6; query all: E<> n == 40 && sum == 820;"

// Walks would begin only after the search has run out of memory.
#define LATE "DTAC_TUNING=concrete=99999999999,walk=99999999999 dtac check -w m.dta --stats -j 2 "

static void a_crowd_is_frozen_or_walked_through(void **state) {
    scratch_write(*state, "m.dta", CROWD);
    assert_exit(0, *state, LATE "--only lock --trace");
    assert_contains(scratch_output(*state), "decided by a search with frozen processes");
    assert_exit(0, *state, "dtac check -w m.dta --only all -j 1 --stats");
    assert_contains(scratch_output(*state), BY_WALK);
    assert_exit(3, *state, LATE "--only all --max-memory 40M");
    // The walks need the memory that the search has freed, which ASan would hold back.
    assert_exit(0, *state,
                "ASAN_OPTIONS=quarantine_size_mb=1 " LATE
                "--only all --max-memory 40M --timeout 600");
    assert_contains(scratch_output(*state), BY_WALK);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        SCRATCH_TEST(walks_keep_to_every_rule_of_a_step),
        SCRATCH_TEST(walks_find_each_kind_of_maximal_path),
        SCRATCH_TEST(a_crowd_is_frozen_or_walked_through),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
