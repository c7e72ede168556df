// `within`, `assume nonzeno` and bounds after `expect`, on models whose answers follow by
// reasoning.
#include "tests/common/testing.h"

// `way` chooses one behaviour of P, which is asked in `a` and answers in `done`.
static const char *const ways =
    "const int LIMIT = 4; int[0,8] way; clock x, y;\n"
    "automaton P {\n"
    "  initial urgent location start; location done; location a invariant x <= 4;\n"
    "  location open invariant x < 4; location ring invariant y <= 1;\n"
    "  location pinned invariant y <= 2; location trap invariant x <= 6;\n"
    "  start -> a select i : int[1,4] do way = i;\n"
    "  a -> done when way <= 3 && x >= 1;\n"
    "  a -> a when way == 2;\n"                   // a loop in no time
    "  a -> a when way == 3 && y > 0 do y = 0;\n" // a loop that takes ever less; 4 is a timelock
    "  start -> open do way = 5; open -> done when x > 1;\n"
    "  start -> ring do way = 6; ring -> ring do y = 0;\n"
    "  start -> pinned do way = 7, y = 2; pinned -> pinned do y = 2; pinned -> done;\n"
    "  start -> trap do way = 8; trap -> trap;\n"
    "}\n"
    "system P;\n"
    "query: way == 1 --> P.done within LIMIT;\n"
    "query late: way == 1 --> P.done within LIMIT - 0.5 expect false;\n"
    "query: way == 1 && x >= 3 --> P.done within 1;\n"
    "query: way == 1 && x >= 4 --> P.done within 0;\n"
    "query: way == 1 --> x >= 1 within 1;\n"
    "query: way == 1 --> x > 1 within 1 expect false;\n"
    "query spins: way == 2 --> P.done within 9 expect false;\n"
    "query: way == 2 --> P.done within 4 assume nonzeno;\n"
    "query shrinks: way == 3 --> P.done expect false;\n"
    "query: way == 3 --> P.done assume nonzeno;\n"
    "query stuck: way == 4 --> P.done within 9 assume nonzeno expect false;\n"
    "query: way == 5 --> P.done within 4;\n"
    "query rings: way == 6 --> P.done assume nonzeno expect false;\n"
    "query far: way == 6 --> P.done within 10000000 assume nonzeno expect false;\n"
    "query: way == 7 --> P.done within 0 assume nonzeno;\n"
    "query: way == 8 --> P.done within 2 assume nonzeno;\n"
    "query: A<> P.done assume nonzeno expect false;\n"
    "query: E[] way == 0 || way == 6 assume nonzeno;\n"
    "query: E[] way == 0 || way == 8 assume nonzeno expect false;\n"
    "query: sup{P.open}: x expect < LIMIT;\n"
    "query: sup{P.open}: x expect 2 * LIMIT - 4;\n"
    "query: inf{P.done && way == 5}: x expect > 1;\n"
    "query: sup: x expect > 1000;\n"
    "query: bounds{P.a}: x expect <= 4;\n"
    "query free: A[] !deadlock expect false;\n";

static const char *trace_of(void **state, const char *query) {
    assert_exit(0, *state, "dtac check m.dta -w --trace | sed -n '/^ok   %s:/,/^    end:/p'",
                query);
    return scratch_output(*state);
}

static void each_way_to_miss_a_response_is_told_apart(void **state) {
    scratch_write(*state, "m.dta", ways);
    assert_exit(0, *state, "dtac check m.dta -w");
    assert_contains(scratch_output(*state), "a loop that takes no time; 'assume nonzeno'");
    assert_contains(scratch_output(*state), "time does not diverge; 'assume nonzeno'");
    assert_exit(0, *state, "dtac check m.dta -w --trace");
    assert_contains(trace_of(state, "late"), "did not hold within 3.5 of the premise");
    assert_contains(trace_of(state, "stuck"), "end: deadlock");
    assert_contains(trace_of(state, "rings"), "end: the loop repeats for ever\n");
    assert_contains(scratch_output(*state), "wait 1");
}

static void printed_models_and_exports_keep_the_answers(void **state) {
    scratch_write(*state, "m.dta", ways);
    assert_exit(0, *state, "dtac build m.dta -o printed.dta -o m.xml");
    assert_contains(scratch_errors(*state), "'rings' is left out");
    assert_lacks(scratch_errors(*state), "'late' is left out");
    assert_exit(0, *state, "dtac check printed.dta -w && cat printed.dta");
    assert_contains(scratch_output(*state), "25 as expected");
    assert_contains(scratch_output(*state), "expect < 8;");
    assert_lacks(scratch_output(*state), "response");
    assert_exit(0, *state, "dtac check m.xml -w");
    assert_contains(scratch_output(*state), "13 as expected");
}

// Ticks would count up to K here, a state at a time.
static void long_periods_cost_no_states(void **state) {
    scratch_write(
        *state, "m.dta",
        "const int K = 100000;\n"
        "automaton Poll { clock y; initial location a; a -> a do y = 0; a -> a when y <= 0; }\n"
        "automaton Beat(const int[0,2] i) { clock x; initial location a invariant x <= K + i;\n"
        "  a -> a do x = 0; }\n"
        "system Poll, Beat; query: E[] true assume nonzeno;");
    assert_exit(0, *state, "dtac check m.dta -w --trace --max-states 1000");
}

static void a_missed_bound_fails_and_is_shown(void **state) {
    scratch_write(*state, "m.dta",
                  "const int U = 5; clock x; int within, assume, nonzeno;\n"
                  "automaton P { initial location a invariant x <= 5; location b rate 1;\n"
                  "  a -> b when x >= 2; } system P;\n"
                  "query: within == 0 --> assume == nonzeno within U assume nonzeno;\n"
                  "query: E[<=1; 50](max: within + 3) expect <= U;\n"
                  "query: sup{P.a}: x expect < U;\n"
                  "query: inf{P.b}: x expect > 2;\n"
                  "query: sup: x expect <= U;\n"
                  "query: sup{false}: x expect <= U;\n"
                  "query: E[<=1; 50](max: within + 3) expect >= U;\n");
    assert_exit(1, *state, "dtac check m.dta -w");
    assert_contains(scratch_output(*state), "x <= 5 (expected < 5)");
    assert_contains(scratch_output(*state), "2 as expected, 5 not");
}

static void misplaced_clauses_are_errors(void **state) {
    static const char *const cases[][2] = {
        {"A<> n == 1 within 3", "only 'p --> q'"},
        {"true --> n == 1 within n", "must be constant"},
        {"true --> n == 1 within -1", "must lie between 0 and"},
        {"A[] true assume nonzeno", "only 'A<>', 'E[]' and '-->'"},
        {"A<> true assume fair", "expected 'nonzeno'"},
        {"sup: n expect <= n", "must be constant"},
        {"A[] true expect <= 3", "true or false"}};
    scratch_write(*state, "m.dta", "int n; automaton P { initial location a; } system P;");
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        assert_exit(2, *state, "dtac check m.dta -w -q '%s'", cases[i][0]);
        assert_contains(scratch_errors(*state), cases[i][1]);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        SCRATCH_TEST(each_way_to_miss_a_response_is_told_apart),
        SCRATCH_TEST(printed_models_and_exports_keep_the_answers),
        SCRATCH_TEST(long_periods_cost_no_states),
        SCRATCH_TEST(a_missed_bound_fails_and_is_shown),
        SCRATCH_TEST(misplaced_clauses_are_errors),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
