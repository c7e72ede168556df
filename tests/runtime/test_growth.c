// Clocks that are copied or grow for ever, on models whose answers follow from their periods.
#include "tests/common/testing.h"

static void an_unbounded_clock_has_a_last_interval_or_endless_gaps(void **state) {
    // H beats from time 1 on. G is open in [5k, 5k + 2] until it has opened 30 times, and for good
    // from time 150 on; F is like G, but never stays open.
    scratch_write(*state, "m.dta",
                  "clock now; int[0,30] n;\n"
                  "automaton H { clock x; initial location rest invariant x <= 1;\n"
                  "  location beat invariant x <= 1;\n"
                  "  rest -> beat when x >= 1 do x = 0; beat -> beat when x >= 1 do x = 0; }\n"
                  "automaton Gate(const bool stays) { clock x;\n"
                  "  initial location open invariant x <= 2; location shut invariant x <= 5;\n"
                  "  open -> open when x == 2 && stays && n == 30 do x = 0;\n"
                  "  open -> shut when x == 2 && !(stays && n == 30);\n"
                  "  shut -> open when x == 5 do x = 0, n += stays; }\n"
                  "G = Gate(true); F = Gate(false); system H, G, F;\n"
                  "query: bounds{H.beat}: now; query: bounds{G.open}: now;\n"
                  "query: bounds{F.open}: now; query: bounds{H.beat && H.x < 1 && now > 3}: now;\n"
                  "query: bounds{H.x > 0 && H.x < 1}: now;\n");
    scratch_run(*state, "dtac check -j 1 m.dta");
    const char *output = scratch_output(*state);
    assert_contains(output, "q1: now in [1, inf)");
    assert_contains(output, "[145, 147], [150, inf)");
    assert_contains(output, "q3: unknown");
    assert_contains(output, "q4: now in (3, inf)");
    assert_contains(output, "q5: unknown");
    assert_contains(output, "its values form infinitely many intervals");
}

// x is never compared with anything, so only the copy keeps it in the zones.
static const char sampler[] =
    "clock x, y, z, t, stamp;\n"
    "void take(clock &to, clock &from) { to = from; }\n"
    "automaton P { initial location a invariant t <= 7; location b, c, late;\n"
    "  a -> b when t >= 4 do take(y, x), x = 2, z = x, t = 0;\n"
    "  b -> c when y - z >= 5; b -> late when y - z > 5; }\n"
    "automaton S { clock u, now; initial location s invariant u <= 3;\n"
    "  s -> s when u == 3 do u = 0, stamp = now; s -> s when u == 1 do stamp = 0; }\n"
    "system P, S;\n";

static void a_copy_has_the_value_of_its_source_in_every_engine(void **state) {
    scratch_write(*state, "m.dta", sampler);
    assert_exit(0, *state,
                "cat >> m.dta <<END\n"
                "query: E<> P.c; query: A[] !P.late; query: inf{P.b}: y expect 4;\n"
                "query: sup{P.b}: y - z expect 5; query: A[] P.b imply z - x == 0;\n"
                "query: sup{S.u == 0}: stamp; query on regions: EF P.c && AG !P.late;\n"
                "query on zones: EF (P.b && y == 4 && AG !P.c); query: control: A<> P.c;\n"
                "END\n"
                "dtac check -w -j 1 --trace m.dta");
    assert_contains(scratch_output(*state), "stamp is unbounded");
    assert_exit(0, *state,
                "dtac check -w m.dta --only q1 --trace-out t.json && dtac replay -w m.dta t.json");
}

static void a_cycle_that_waits_for_a_copy_may_take_no_time(void **state) {
    scratch_write(*state, "m.dta",
                  "clock x, y; automaton P { initial location a invariant x <= 9; location done;\n"
                  "  location b invariant x <= 9; a -> b when x >= 6 do y = x; b -> done;\n"
                  "  b -> b when y >= 5 do y = x; b -> b when x < 6 do x = 0; }\n"
                  "system P; query: A<> P.done assume nonzeno; query: A<> P.done expect false;\n");
    assert_exit(0, *state, "dtac check -w -j 1 m.dta");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        SCRATCH_TEST(an_unbounded_clock_has_a_last_interval_or_endless_gaps),
        SCRATCH_TEST(a_cycle_that_waits_for_a_copy_may_take_no_time),
        SCRATCH_TEST(a_copy_has_the_value_of_its_source_in_every_engine),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
