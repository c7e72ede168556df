// UPPAAL's .xtr traces. The runs come from the simulator, so no C compiler is needed.
#include "tests/common/testing.h"

// An export would merge x and y, and split the second guard.
static const char mergeable[] =
    "int n; process P() { clock x, y; state a { x <= 5 }, b, c; urgent c; init a;\n"
    "  trans a -> b { select i : int[3,4]; guard x > 2; assign y = 0, n = i; },\n"
    "        b -> c { guard y < 1 || y > 6; }; } system P;\n";

static void save(Scratch *scratch, const char *model, const char *commands) {
    assert_exit(0, scratch, "printf '%s\\nsave t.xtr' | dtac simulate -w %s", commands, model);
    assert_string_equal(scratch_errors(scratch), "");
}

static void an_uppaal_file_is_numbered_as_written(void **state) {
    scratch_write(*state, "m.xta", mergeable);
    save(*state, "m.xta", "2 after 3\\n1 after 7");
    assert_exit(0, *state, "tr '\\n' '|' < t.xtr");
    // The clocks are 0, the time, x and y. In b, 2 < x - y <= 5; in c also y > 6.
    assert_string_equal(scratch_output(*state),
                        "0 |.|0 1 0|.|1 0 10|.|1 2 0|.|2 3 0|.|3 1 0|.|.|0 |.|"
                        "1 |.|0 3 0|.|1 2 0|.|1 3 10|.|2 1 0|.|3 1 -3|.|.|4 |.|0 0 4 ; .|"
                        "2 |.|0 3 -11|.|1 2 0|.|1 3 10|.|2 1 0|.|3 1 -3|.|.|4 |.|0 1 ; .|.|");
    assert_exit(0, *state, "echo 'goto 2' | dtac simulate -w m.xta --load t.xtr");
    assert_contains(scratch_output(*state), "at 10: P: b -> c");
    assert_exit(1, *state, "sed 's/x > 2/x > 5/' m.xta > e.xta; dtac replay -w e.xta t.xtr");
    assert_contains(scratch_output(*state), "step 1 of 2 is impossible");
    assert_exit(1, *state, "sed 's/ || y > 6//' m.xta > e.xta; dtac replay -w e.xta t.xtr");
    assert_exit(0, *state, "sed 's/n = i/n = 1/' m.xta > e.xta; dtac replay -w e.xta t.xtr");
    assert_contains(scratch_output(*state), "n is 1, where the run has 4");
}

static void a_mistake_is_reported_at_its_place(void **state) {
    static const char *const cases[][2] = {
        {"", "t.xtr:1:1: error: this is not an .xtr trace: the file is empty"},
        {"0 . . 0 .", "the file ends before the '.' after the last step"},
        {"0 . 1 2 . . 0 . .", "t.xtr:1:5: error: this trace is damaged: a bound is two clocks"},
        {"0 . . 0 . . 1", "text follows its end"},
        {"0 0 . . 0 . .", "locations for 2 processes, and the model has 1"},
        {"3 . . 0 . .", "P has 3 locations"},
        {"0 . . . .", "values for 0 variables"},
        {"0 . 4 0 1 . . 0 . .", "t.xtr:1:5: error: this trace does not fit 'm.xta'"},
        {"0 . . 0 .\n1 . . 3 . 0 0 ; . .", "t.xtr:2:11: error: this trace does not fit"},
        {"0 . . 0 . 2 . . 3 . 0 1 ; . .", "leaves b, but the trace is in a"},
        {"0 . . 0 . 2 . . 3 . 0 0 3 ; . .", "leaves P in b, not in c"},
    };
    scratch_write(*state, "m.xta", mergeable);
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        scratch_write(*state, "t.xtr", cases[i][0]);
        assert_exit(2, *state, "dtac replay -w m.xta t.xtr");
        assert_contains(scratch_errors(*state), cases[i][1]);
    }
}

// The export has what the model lacks: edges for rules, silent steps, and a copy for each select.
static void a_random_run_replays_on_the_model_and_on_its_export(void **state) {
    scratch_write(*state, "waits.dta",
                  "int[0,2] n; automaton P { clock x, y; initial location a; location b;\n"
                  "  a -> b when x >= 2 && y >= 3 eager do x = 0;\n"
                  "  a -> a when x > 1 || n == 2 do y = 0;\n"
                  "  b -> { 1: a do n = i; 2: b; } select i : int[0,2]; } system P;\n");
    static const char *const models[] = {"waits.dta", "$ROOT/examples/fail-over.dta",
                                         "$ROOT/examples/actions-in-parallel.dta",
                                         "$ROOT/examples/paper-net.dta"};
    Random random = random_start();
    for (size_t i = 0; i < COUNT_OF(models); i++) {
        assert_exit(0, *state, "PATH=/nonexistent $(command -v dtac) build -w \"%s\" -o e.xml",
                    models[i]);
        for (int round = 0; round < random_rounds(2); round++)
            assert_exit(0, *state,
                        "printf 'random 25\\nsave t.xtr' | dtac simulate -w \"%s\" --seed %d &&"
                        "dtac replay -w e.xml t.xtr && dtac replay -w \"%s\" t.xtr && "
                        "test $(grep -c ';' t.xtr) -gt 0 && rm t.xtr",
                        models[i], random_between(&random, 0, 99999), models[i]);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        SCRATCH_TEST(an_uppaal_file_is_numbered_as_written),
        SCRATCH_TEST(a_mistake_is_reported_at_its_place),
        SCRATCH_TEST(a_random_run_replays_on_the_model_and_on_its_export)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
