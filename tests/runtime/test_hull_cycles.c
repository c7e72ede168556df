// p --> q on the graph of convex hulls: loops that must end, and loops much like them that need
// not.
#include "tests/common/testing.h"

// `Wait` leaves `start` for one of its cases. Eight clocks with different periods tick meanwhile,
// which gives far too many zones for a depth-first search.
static const char model[] =
    "const int TICKERS = 8;"
    "automaton T(const int[1,TICKERS] i) { clock x;"
    "  initial location a invariant x <= 20 + 3 * i; a -> a when x >= 19 + 3 * i do x = 0; }"
    "automaton Wait { clock y, z; initial committed location start; location done;"
    "  location bounded invariant y <= 900; location renewed invariant y <= 9;"
    "  location zeno invariant y <= 9; location pushed invariant y <= 9; location unbounded;"
    "  location stuck invariant y <= 9;"
    "  start -> bounded; bounded -> done;"
    "  start -> renewed; renewed -> done; renewed -> renewed when y >= 1 do y = 0;"
    "  start -> zeno; zeno -> done; zeno -> zeno when z >= 1;"
    "  start -> pushed; pushed -> done; pushed -> pushed when z <= 1 do z = 0;"
    "  start -> unbounded; unbounded -> done;"
    "  start -> stuck; stuck -> done when y <= 8; }"
    "system T, Wait;"
    "query bounded: Wait.bounded --> Wait.done expect true;"
    "query: Wait.renewed --> Wait.done expect false;"
    "query: Wait.zeno --> Wait.done expect false;"
    "query: Wait.pushed --> Wait.done expect false;"
    "query: Wait.unbounded --> Wait.done expect false;"
    "query: Wait.stuck --> Wait.done expect false;";

static void a_bounded_wait_is_proved_without_its_zones(void **state) {
    scratch_write(*state, "m.dta", model);
    assert_exit(0, *state,
                "DTAC_TUNING=hull=0,walk=1000000000000 dtac check -w m.dta -j 1 --stats "
                "--max-states 1000 --only bounded");
    assert_contains(scratch_output(*state), "convex hulls");
}

static void loops_that_need_not_end_are_still_found(void **state) {
    scratch_write(*state, "m.dta", model);
    assert_exit(0, *state, "DTAC_TUNING=hull=0 dtac check -w m.dta -j 1 -D TICKERS=1");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        SCRATCH_TEST(a_bounded_wait_is_proved_without_its_zones),
        SCRATCH_TEST(loops_that_need_not_end_are_still_found),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
