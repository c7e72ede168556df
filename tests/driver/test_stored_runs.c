// Runs that are stored, replayed and opened in the simulator.
#include "tests/common/testing.h"

#include "driver/jobs/run_file.h"
#include "support/diag.h"

#include <string.h>

static const char tank[] = "const int BRIM = 3;\n"
                           "int[0,9] level;\n"
                           "chan pour;\n"
                           "automaton Tap { clock x; initial location on invariant x <= 2;\n"
                           "  on -> on when x >= 1 sync pour! do x = 0; }\n"
                           "automaton Tank { initial location filling; location spilt;\n"
                           "  filling -> filling when level < BRIM sync pour? do level++;\n"
                           "  filling -> spilt when level == BRIM; }\n"
                           "system Tap, Tank;\n"
                           "query dry: A[] !Tank.spilt;\n";

// Stores the run that the commands take, and needs no C compiler.
static void store(Scratch *scratch, const char *model, const char *commands) {
    scratch_write(scratch, "m.dta", model);
    assert_exit(0, scratch, "printf '%s\\nsave run.json' | dtac simulate -w m.dta", commands);
    assert_string_equal(scratch_errors(scratch), "");
}

static void replay(Scratch *scratch, int code, const char *edit, const char *said) {
    assert_exit(code, scratch, "sed -E '%s' m.dta > edited.dta; dtac replay -w edited.dta run.json",
                edit);
    assert_contains(scratch_output(scratch), said);
}

static void steer(Scratch *scratch, const char *commands, const char *said) {
    assert_exit(0, scratch, "printf '%s' | dtac simulate -w m.dta --load run.json 2>&1", commands);
    assert_contains(scratch_output(scratch), said);
}

static void a_run_survives_edits_that_keep_it_possible(void **state) {
    store(*state, tank, "1\\n1 after 3/2\\n1\\n1");
    replay(*state, 0, "1i // moved down", "possible, 4 steps");
    replay(*state, 0, "s/Tap, Tank/Tank, Tap/", "possible, 4 steps");
    replay(*state, 0, "s/x <= 2/x <= 2.25/", "possible, 4 steps");
    replay(*state, 0, "s/location spilt;/& filling -> spilt when false;/", "possible");
    replay(*state, 0, "s/BRIM = 3/BRIM = 6/; s/level\\+\\+/level += 2/",
           "after step 1, level is 2, where the run has 1");
}

static void the_first_impossible_step_is_explained(void **state) {
    static const char *const cases[][2] = {
        {"s/BRIM = 3/BRIM = 9/", "step 4 of 4 is impossible\n    Tank: filling -> spilt "
                                 "(edited.dta:8): its guard 'level == BRIM' is false, where "
                                 "level = 3\n"},
        {"s/x <= 2/x <= 1/", "step 2 of 4 is impossible\n    it waits 3/2, but time may pass by at "
                             "most 1: Tap"},
        {"s/x >= 1/x > 1/", "is false, where Tap.x = 1\n"},
        {"s/spilt/wet/g", "filling -> spilt: the model has no such edge"},
        {"s/pour/fill/g", "it now sends on fill"},
        {"s/Tap/Hose/g", "the model has no process Tap"},
        {"s/initial (location filling;)/\\1 initial location dry;/",
         "its start is impossible\n    Tank starts in dry, where the run has filling"},
        {"s/location filling;/& location dry; filling -> dry when level < BRIM sync pour?;/; 7d",
         "filling -> filling sync pour?: the model has no such edge"},
        {"s/location spilt/& invariant level < 3/", "the invariant of Tank would not hold"},
        {"s/0,9/0,1/", "it faults: "},
    };
    store(*state, tank, "1\\n1 after 3/2\\n1\\n1");
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        replay(*state, 1, cases[i][0], cases[i][1]);
    assert_exit(1, *state, "dtac replay m.dta run.json run.json -D BRIM=2 --json");
    assert_contains(scratch_output(*state), "\"impossible\", \"steps\": 4, \"possible_steps\": 2");
}

// Only one of the 4,096 ways through the twelve choices passes the last guard.
static void every_edge_that_fits_is_tried(void **state) {
    store(*state,
          "int n; automaton P { initial location a; location b;\n"
          "a -> b when n == 0;\n a -> a do n = 2 * n;\n a -> a do n = 2 * n + 1; } system P;",
          "2\\n2\\n2\\n2\\n2\\n2\\n2\\n2\\n2\\n2\\n2\\n2\\n1");
    replay(*state, 0, "s/n == 0/n == 2741/", "possible, 13 steps");
    replay(*state, 1, "s/n == 0/n == 4096/", "step 13 of 13 is impossible");
}

static void a_search_that_gives_up_calls_nothing_impossible(void **state) {
    scratch_write(*state, "m.dta",
                  "int[0,1<<30] n; automaton P { initial location a; location b;"
                  "a -> a do n = 2 * n; a -> a do n = 2 * n + 1; a -> b when n == 0; } system P;");
    assert_exit(0, *state, "(yes 1 | head -25; echo 3; echo save run.json) | dtac simulate m.dta");
    replay(*state, 3, "s/n == 0/n == 30000000/", "too many ways");
}

static void of_two_edges_the_one_with_the_stored_values_is_taken(void **state) {
    store(*state,
          "int n; automaton P { initial location a;\na -> a;\na -> a do n = 5;\n} system P;",
          "1\\n2");
    assert_exit(0, *state, "sed -i '2{h;d};3G' m.dta");
    steer(*state, "next\\nprint n\\nnext\\nprint n + 1", "> print n\nn = 0\n");
    assert_contains(scratch_output(*state), "n + 1 = 6\n");
}

static void matches_selects_and_branches_are_kept(void **state) {
    scratch_write(*state, "m.dta",
                  "int n; automaton P { initial location a; location b, c, d;\n"
                  "a -> b; a -> c;\n"
                  "rule cut(q) at a { remove a -> q; add q -> d; }\n"
                  "c -> c select i : int[0,3] when n == 0 do n = i; } system P;\n"
                  "query: E<> P.cfg == 1 && n == 2;\n"
                  "query on regions: EF (P.cfg == 1 && n == 2);\n");
    assert_exit(0, *state, "dtac check -w m.dta --json --trace --trace-out run.json > all.json");
    assert_exit(0, *state, "cat run.json");
    assert_contains(scratch_output(*state), "\"match\": \"q = b\"");
    assert_exit(0, *state, "dtac replay -w --unfold=bits -q 'E<> true' m.dta all.json | wc -l");
    assert_string_equal(scratch_output(*state), "2\n");
    replay(*state, 0, "s/b, c, d/d, c, b/; s/a -> b; a -> c/a -> c; a -> b/", "possible");
    replay(*state, 1, "s/a -> b;//", "no such rule or match");
    replay(*state, 1, "s/0,3/0,1/", "i cannot be 2");
    store(*state,
          "int n; automaton P { initial location a; location b;"
          "a -> { 1: b do n = 1; 1: b do n = 2; }; } system P;",
          "2");
    steer(*state, "next\\nprint n", "> print n\nn = 2\n");
}

static void runs_of_release_1_0_replay(void **state) {
    assert_exit(0, *state, "cd \"$ROOT/tests/driver/release-1.0\"; dtac replay cell.dta runs.json");
    assert_contains(scratch_output(*state), "runs.json (q5): possible, 3 steps");
    assert_lacks(scratch_output(*state), "no longer");
    assert_lacks(scratch_output(*state), "where the run has");
}

static void a_fault_on_another_edge_does_not_matter(void **state) {
    store(*state,
          "int n = 1; broadcast chan c; chan priority default < c;"
          "automaton P { initial location a; location b; a -> b; a -> a when 1 / n == 2 sync c!; }"
          "system P;",
          "1");
    replay(*state, 0, "s/n = 1/n = 0/", "possible, 1 step");
    store(*state,
          "int n = 1; automaton P { initial location a; location b; a -> b;"
          "a -> a when 1 / n == 2 eager; } system P;",
          "1 after 2");
    replay(*state, 0, "s/n = 1/n = 0/", "possible, 1 step");
}

static void a_mended_end_is_noted(void **state) {
    scratch_write(*state, "m.dta",
                  "int[0,1] n; automaton P { initial location a; a -> a do n++; } system P;");
    assert_exit(1, *state, "dtac check m.dta -q 'A[] true' --trace-out run.json");
    replay(*state, 0, "", "its last step still faults: ");
    replay(*state, 0, "s/0,1/0,2/", "its last step no longer faults");
    replay(*state, 0, "s/0,1/0,2/; s/a -> a/a -> a deadline 1 \\/ (2 - n) == 7/",
           "its last state faults: division by zero");
    store(*state, tank, "1\\n1\\n1\\n1");
    replay(*state, 0, "s/location spilt;/& spilt -> spilt;/", "no longer ends in a deadlock");
}

static void the_simulator_moves_along_a_run_and_off_it(void **state) {
    store(*state, tank, "1\\n1 after 3/2\\n1\\n1");
    steer(*state, "next 100\\nprint level * 7\\nnext",
          "= 21\n\n> next\nthis is the end of the run");
    steer(*state, "goto 3\\nback\\nnext\\ntrace", "> trace\nat 1: Tap");
    assert_contains(scratch_output(*state),
                    "after step 2 of 4 in run.json\n      next: wait 1, then Tap");
    steer(*state, "1\\n1\\nnext\\ngoto 2\\nprint Tap.x", "`goto 1` returns to it\n");
    assert_contains(scratch_output(*state), "> goto 2\nat 5/2: Tap");
    steer(*state, "goto 1\\n1 after 2\\nsave run.json\\nload run.json\\ngoto 9",
          "> goto 9\nat 1: ");
    assert_contains(scratch_output(*state), "time 3\n");
    assert_contains(scratch_output(*state), "after step 2 of 2 in run.json");
    assert_exit(0, *state, "dtac simulate m.dta --load run.json -D BRIM=1 < /dev/null");
    assert_contains(scratch_errors(*state), "only up to step 1, since step 2 is impossible");
}

static void a_query_opens_with_its_trace(void **state) {
    scratch_write(*state, "m.dta", tank);
    assert_exit(0, *state, "printf 'next 9\\np Tank' | dtac simulate m.dta --only dry --trace");
    assert_contains(scratch_output(*state), "FAIL dry");
    assert_contains(scratch_output(*state), "> p Tank\nTank.spilt\n");
    assert_exit(0, *state, "dtac simulate m.dta -q 'on regions: AG true' --trace < /dev/null");
    assert_contains(scratch_errors(*state), "no trace to open");
    assert_exit(2, *state, "dtac simulate m.dta --only wet --trace < /dev/null");
}

static void a_lasso_is_saved_with_its_loop(void **state) {
    scratch_write(*state, "m.dta",
                  "automaton P { initial urgent location a; urgent location b, c;"
                  "a -> b; b -> c; c -> b; } system P; query on regions: EG true;");
    assert_exit(0, *state, "dtac check -w m.dta --trace-out run.json");
    steer(*state, "next 9\\nsave again.json", "it loops back");
    assert_exit(0, *state, "grep -o '\"loop\": [0-9]' again.json run.json -h | uniq -d");
    assert_contains(scratch_output(*state), "loop");
}

static void expressions_have_their_values(void **state) {
    store(*state,
          "int a[2] = {4, 5}; double d = 0.25; int twice(int k) { return 2 * k; }"
          "automaton P { clock x, y; initial location s; location t; go: s -> t do y = 0;"
          "rule r at t { remove go; } } system P;",
          "1 after 1/3\\ndelay 2");
    static const char *const cases[][2] = {
        {"twice(a[1]) - 1", " = 9\n"},
        {"a", "a[0] = 4\na[1] = 5\n"},
        {"d * 2", " = 0.5\n"},
        {"P.x - P.y", " = 1/3\n"},
        {"P.x > 2.3 && P.t", " = true\n"},
        {"P.x > 2.4", " = false\n"},
        {"P.has(go)", " = true\n"},
        {"deadlock", " = false\n"},
        {"P.y * 2", " = 4\n"},
        {"1 / (a[0] - 4)", "has no value: division by zero"},
        {"1, 2", "not one expression"},
        {"twise(1)", "did you mean 'twice'"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        assert_exit(0, *state,
                    "printf 'n 9\\np %s' | dtac simulate -w m.dta --load run.json 2>&1"
                    "| sed -n '/^> p/,$p'",
                    cases[i][0]);
        assert_contains(scratch_output(*state), cases[i][1]);
    }
}

static void until_stops_at_the_first_moment(void **state) {
    store(*state, tank, "1\\n1 after 2\\n1\\n1");
    steer(*state, "until level == 2", "level == 2 holds\ntime 3\n");
    steer(*state, "until Tap.x >= 1.25\\nnext", "holds\ntime 9/4\n");
    assert_contains(scratch_output(*state), "> next\nat 3: Tap");
    steer(*state, "until level == 0", "holds already");
    steer(*state, "until level == 7", "does not hold, and no step is left");
    assert_exit(0, *state, "echo until Tank.spilt | dtac simulate m.dta");
    assert_contains(scratch_output(*state), "Tank.spilt holds\n");
}

static void a_run_keeps_its_random_numbers(void **state) {
    scratch_write(*state, "m.dta",
                  "double d; automaton P { clock x; initial location a; location b invariant "
                  "x <= d; a -> b do d = 3 + random(2), x = 0; b -> a when x >= d; } system P;");
    assert_exit(0, *state, "printf 'r 6\\nsave run.json' | dtac simulate m.dta --seed 77");
    assert_exit(0, *state, "dtac replay m.dta run.json");
    steer(*state, "next 9\\nprint d >= 3", "d >= 3 = true");
    assert_exit(1, *state, "sed -i s/\\\"77\\\"/\\\"78\\\"/ run.json; dtac replay m.dta run.json");
}

static void saving_gives_each_form_and_spares_the_model(void **state) {
    store(*state, tank, "1");
    steer(*state, "n\\nsave a#1.txt # text\\nsave a.svg\\nsave a.png\\nsave m.dta", "not replaced");
    assert_exit(0, *state,
                "grep 'Tank: filling' a#1.txt && grep '<svg' a.svg && grep PNG a.png &&"
                "dtac build m.dta");
    assert_exit(3, *state, "echo save nowhere/a.json | dtac simulate m.dta");
}

static void hidden_processes_are_left_out(void **state) {
    scratch_write(*state, "m.dta", tank);
    assert_exit(0, *state, "printf '1\\n1\\n1\\nwhy' | dtac simulate m.dta --hide Tap");
    assert_lacks(scratch_output(*state), "Tap:");
    assert_lacks(scratch_output(*state), "Tap.x");
    assert_contains(scratch_output(*state), "at 3: Tank: filling -> filling");
}

static void why_agrees_with_check(void **state) {
    scratch_write(*state, "m.dta", tank);
    assert_exit(0, *state,
                "sed -i 's/location spilt;/& spilt -> filling when level == 0;/' m.dta;"
                "set -- m.dta -q 'A[] !deadlock' --trace;"
                "dtac check \"$@\" --json | grep -oP '\"why\": \"\\K[^\"]*' > reasons;"
                "test $(wc -l < reasons) -ge 2 &&"
                "printf 'next 9\\nwhy' | dtac simulate \"$@\" | sed -n '/^> why/,$p' |"
                "grep -oFf reasons | sort | diff - <(sort reasons)");
}

static void what_is_no_run_is_refused(void **state) {
    static const char *const cases[][2] = {
        {"", "bad.json:1:1: error: this is not a run: the file is empty"},
        {"start: P.a", "it is not JSON"},
        {"[1]", "it has no \"steps\""},
        {"{\"queries\": [{}]}", "no query has a trace"},
        {"{\"format\": 2}", "bad.json:1:12: error: this run has format 2"},
        {"{\"steps\": [\n{\"delay\": \"1\"", "bad.json:2:13: error: this run is damaged"},
        {"{\"steps\": [{\"delay\": \"0\", \"edges\": []},\n {\"edges\": [], \"delay\": \"-1\"}]}",
         "bad.json:2:25: error: steps[1].delay must be a string such as"},
        {"{\"steps\": [{\"delay\": \"0\", \"edges\": [{}]}]}",
         "bad.json:1:37: error: steps[0].edges[0].process is missing"},
        {"{\"steps\": [], \"loop\": 1}", "loop must be a whole number from 0 to 0"},
        {"{\"steps\": [], \"end\": \"\\u001b[2J\"}", "control characters"},
        {"{\"steps\": [], \"start\": {\"Gate\": \"up\"}}", "a run of another model"},
    };
    store(*state, tank, "1");
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        scratch_write(*state, "bad.json", cases[i][0]);
        assert_exit(2, *state, "dtac replay m.dta run.json bad.json");
        assert_contains(scratch_errors(*state), cases[i][1]);
        assert_string_equal(scratch_output(*state), "");
    }
    assert_exit(2, *state, "dtac simulate m.dta --load bad.json < /dev/null");
    steer(*state, "load bad.json\\nnext", "after step 1 of 1 in run.json");
    assert_exit(2, *state, "dtac replay m.dta");
    assert_exit(3, *state,
                "net=$ROOT/examples/paper-net.dta; dtac check \"$net\" -q 'on Line: EG true' "
                "--trace-out net.json && dtac replay \"$net\" net.json");
    assert_contains(scratch_output(*state), "in the net's own graph");
}

// Returns whether the text is read as a run. If not, there must be one error, with a position.
static bool is_read(Scratch *scratch, const Buffer *text) {
    Context context = {0};
    scratch_write(scratch, "bad.json", buffer_text(text));
    StoredRunList runs =
        run_file_read(&context, arena_format(&context.arena, "%s/bad.json", scratch->path));
    assert_int_equal(runs.count + context.errors, 1);
    if (context.errors)
        assert_contains(diag_text(&context), "bad.json:");
    context_free(&context);
    return runs.count > 0;
}

static const char whole_run[] =
    "{\"format\": 1, \"seed\": \"7\", \"start\": {\"P\": \"a\"}, \"end\": \"deadlock\",\n"
    "\"loop\": 0, \"steps\": [{\"delay\": \"1/2\", \"rule\": \"r\", \"changes\": {\"n\": \"1\"},\n"
    "\"edges\": [{\"process\": \"P\", \"from\": \"a\", \"to\": \"a\", \"line\": 3, \"branch\": 1,\n"
    "\"select\": \"i = 1, j = -2\", \"sync\": \"c!\", \"match\": \"p = a\", \"label\": \"e\"}]}]}";

static void every_truncation_and_wrong_type_is_refused(void **state) {
    static const char *const wrong[] = {"true", "1.5", "-1", "[7]", "{\"k\": []}"};
    Buffer text = {0};
    for (size_t length = 0; length < sizeof whole_run; length++) {
        buffer_truncate(&text, 0);
        buffer_append(&text, whole_run, length);
        assert_int_equal(is_read(*state, &text), length == strlen(whole_run));
    }
    for (const char *value = strchr(whole_run, ':'); value; value = strchr(value + 1, ':')) {
        const char *start = value + 2, *end = start;
        if (*start == '"')
            end = strchr(start + 1, '"') + 1;
        for (int depth = 0; *start != '"' && (depth > 0 || *end != ','); end++)
            if ((depth += (*end == '[' || *end == '{') - (*end == ']' || *end == '}')) < 0)
                break;
        for (size_t i = 0; i < COUNT_OF(wrong); i++) {
            buffer_truncate(&text, 0);
            buffer_printf(&text, "%.*s%s%s", (int)(start - whole_run), whole_run, wrong[i], end);
            assert_false(is_read(*state, &text));
        }
    }
    buffer_free(&text);
}

static void changed_bytes_are_read_or_refused(void **state) {
    Random random = random_start();
    Buffer text = {0};
    int rounds = random_rounds(1000), read = 0;
    for (int round = 0; round < rounds; round++) {
        buffer_truncate(&text, 0);
        buffer_puts(&text, whole_run);
        text.data[random_between(&random, 0, (int)text.length - 1)] =
            (char)random_between(&random, ' ', 255);
        read += is_read(*state, &text);
    }
    assert_true(read > 0 && read < rounds);
    buffer_free(&text);
}

static void a_run_that_needs_a_frozen_process_is_not_called_impossible(void **state) {
    scratch_write(
        *state, "m.dta",
        "automaton P { clock x; initial location a; location b; late: a -> b when x >= 5;\n"
        "  rule guard at a when x >= 2 eager { remove late; } } system P;\n"
        "query alone on each P: A[] !P.b;");
    assert_exit(1, *state, "dtac check m.dta --trace-out run.json");
    assert_exit(3, *state, "dtac replay m.dta run.json 2>&1");
    assert_contains(scratch_output(*state), "has P frozen");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        SCRATCH_TEST(a_run_that_needs_a_frozen_process_is_not_called_impossible),
        SCRATCH_TEST(a_run_survives_edits_that_keep_it_possible),
        SCRATCH_TEST(the_first_impossible_step_is_explained),
        SCRATCH_TEST(every_edge_that_fits_is_tried),
        SCRATCH_TEST(a_search_that_gives_up_calls_nothing_impossible),
        SCRATCH_TEST(of_two_edges_the_one_with_the_stored_values_is_taken),
        SCRATCH_TEST(matches_selects_and_branches_are_kept),
        SCRATCH_TEST(runs_of_release_1_0_replay),
        SCRATCH_TEST(a_fault_on_another_edge_does_not_matter),
        SCRATCH_TEST(a_mended_end_is_noted),
        SCRATCH_TEST(the_simulator_moves_along_a_run_and_off_it),
        SCRATCH_TEST(a_query_opens_with_its_trace),
        SCRATCH_TEST(a_lasso_is_saved_with_its_loop),
        SCRATCH_TEST(expressions_have_their_values),
        SCRATCH_TEST(until_stops_at_the_first_moment),
        SCRATCH_TEST(a_run_keeps_its_random_numbers),
        SCRATCH_TEST(saving_gives_each_form_and_spares_the_model),
        SCRATCH_TEST(hidden_processes_are_left_out),
        SCRATCH_TEST(why_agrees_with_check),
        SCRATCH_TEST(what_is_no_run_is_refused),
        SCRATCH_TEST(every_truncation_and_wrong_type_is_refused),
        SCRATCH_TEST(changed_bytes_are_read_or_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
