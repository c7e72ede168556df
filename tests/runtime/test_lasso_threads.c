// Several threads on one search for a maximal path, on a model whose answers follow from reasoning.
#include "tests/common/testing.h"

// Each of four processes counts to 5, one step every 1 or 2 units. That is up to 6^4 discrete
// states, and many orders in which to meet them. `trap` picks what may happen at one state in the
// middle.
static const char model[] =
    "const int LAST_TRAP = 4; int[0,4] trap; int[0,5] n[4]; int table[1];"
    "bool there() { return n[0] == 2 && n[1] == 3 && n[2] == 3 && n[3] == 2; }"
    "bool over() { return n[0] + n[1] + n[2] + n[3] == 20; }"
    "automaton Start { initial committed location choosing; location on;"
    "  choosing -> on select t : int[0,LAST_TRAP] do trap = t; }"
    "automaton P(const int[0,3] i) { clock x; initial location a invariant x <= 2; location b;"
    "  a -> a when x >= 1 && n[i] < 4 do x = 0, n[i]++;"
    "  a -> b when x >= 1 && n[i] == 4 do n[i]++; }"
    "automaton Trap { clock y; initial location a; location stuck invariant y <= 0;"
    "  a -> a when trap == 1 && there();"
    "  a -> stuck when trap == 2 && there() do y = 0;"
    "  a -> a when trap == 3 && there() do table[n[0]] = 1;"
    "  a -> a when trap == 3 && n[0] == 3 && n[1] == 2 do table[n[0]] = 1;"
    "  a -> a when trap == 4 && n[0] > 0 && !over() && n[1] == 2 do table[n[1]] = 1;"
    "  a -> a when trap == 4 && there(); }"
    "system Start, P, Trap;"
    "query ends: A<> over() || (Start.on && trap != 0) expect true;"
    "query ends_in_time: A<> (over() || (Start.on && trap != 0)) && P(0).x >= 0 expect true;"
    "query never: E[] !over() && trap == 0 expect false;"
    "query leads: Start.choosing --> over() || (Start.on && trap != 0) expect true;"
    "query loops: A<> over() || (Start.on && trap != 1) expect false;"
    "query sticks: E[] !over() && (Start.choosing || trap == 2) expect true;"
    "query leads_to_loop: Start.choosing --> over() || (Start.on && trap != 1) expect false;"
    "query outranks: A<> over() || (Start.on && trap != LAST_TRAP) expect false;"
    "query faults: A<> over() || (Start.on && trap != 3);";

static const char *const tunings[] = {"threads=0", "threads=10000,collapse=0"};

static void verdicts_and_traces_hold_on_any_number_of_threads(void **state) {
    scratch_write(*state, "m.dta", model);
    for (int threads = 1; threads <= 4; threads++) {
        const char *command = "DTAC_TUNING=%s dtac check -w m.dta --trace -j %d %s";
        assert_exit(0, *state, command, tunings[threads % 2], threads, "-D LAST_TRAP=2");
        assert_exit(0, *state, command, tunings[threads % 2], threads, "--only outranks");
    }
}

static void helpers_start_and_each_discrete_state_counts_once(void **state) {
    scratch_write(*state, "m.dta", model);
    const char *command =
        "DTAC_TUNING=threads=0 dtac check -w m.dta -D LAST_TRAP=2 --json -j %d --only %s";
    assert_exit(0, *state, command, 3, "leads");
    assert_contains(scratch_output(*state), "\"helpers\"");
    assert_exit(0, *state, command, 3, "ends");
    assert_contains(scratch_output(*state), "\"helpers\"");
    assert_exit(0, *state,
                "for j in 1 3; do DTAC_TUNING=threads=0 dtac check -w m.dta --json -j $j "
                "--only ends | grep -o '\"discrete\": [0-9]*' > $j; done; test -s 1 && cmp 1 3");
}

static void the_same_fault_is_reported_on_any_number_of_threads(void **state) {
    scratch_write(*state, "m.dta", model);
    assert_exit(0, *state,
                "for j in 1 2 4; do DTAC_TUNING=threads=0 dtac check -w m.dta --trace -j $j "
                "--only faults > $j 2>&1; done; grep -q table 1 && cmp 1 2 && cmp 1 4");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        SCRATCH_TEST(verdicts_and_traces_hold_on_any_number_of_threads),
        SCRATCH_TEST(helpers_start_and_each_discrete_state_counts_once),
        SCRATCH_TEST(the_same_fault_is_reported_on_any_number_of_threads),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
