// `dtac check`, `dtac graph zones` and the stand-alone checker, as their users see them.
#include "tests/common/testing.h"

// It has something for nearly every table of a checker, so that a stand-alone one shows any that
// is printed wrongly.
static const char varied[] =
    "typedef scalar[2] id_t; int[0,4] n; meta int m; urgent chan hurry; broadcast chan all[2]; "
    "clock g;\n"
    "automaton P(const id_t id) { clock x, y; int[0,3] v; initial location a invariant x <= 2.5; "
    "location b, c;\n"
    "  a -> b select i : int[0,1] when x >= 1 sync all[i]! do v = i, y = 0, m = 1;\n"
    "  b -> c when v == 1 && x - y > 1 do n++; b -> c when n == 1 sync hurry!; }\n"
    "automaton Q(const int[1,2] k) { initial location a; committed location b;\n"
    "  a -> b select j : int[0,k - 1] sync all[j]?; b -> a; a -> a sync hurry?; }\n"
    "system P, Q;\n"
    "query reach: E<> n == 2; query stuck: A[] !deadlock; query live: A<> n > 0 expect false;\n"
    "query first: inf{n == 1}: g; query range: bounds: n; query ctl on regions: EF n == 1;\n"
    "query late: A[] forall (i : id_t) P(i).a imply P(i).x <= 2.5; query faulty: A[] 4 / (2 - n) > "
    "0;\n"
    "query chance: Pr[<=1] (<> n > 0);\n";

static void a_stand_alone_checker_asserts_only_on_request(void **state) {
    scratch_write(*state, "m.dta", varied);
    assert_exit(0, *state,
                "dtac build -w m.dta -o m.c && cc -E -P m.c > plain.i && "
                "cc -E -P -DDTAC_ASSERTIONS m.c > asserting.i");
    assert_exit(1, *state, "grep -q '\"fault->site > 0\"' plain.i");
    assert_exit(0, *state, "grep -q '\"fault->site > 0\"' asserting.i");
    assert_exit(0, *state, "cc -Wall -Wextra -Werror -fsyntax-only -DDTAC_ASSERTIONS m.c");
}

static void a_stand_alone_checker_answers_alike(void **state) {
    Scratch *scratch = *state;
    scratch_write(scratch, "m.dta", varied);
    assert_exit(
        0, scratch,
        "dtac build -w m.dta -o m.c && cc -Wall -Wextra -Werror m.c -lm -pthread -o checker");
    assert_exit(
        0, scratch,
        "options=\"-j 1 --trace $(printf -- '--only %%s ' reach stuck live first range late faulty "
        "chance)\"\n"
        "dtac check -w m.dta $options > ours 2>&1; echo $? >> ours\n"
        "./checker $options > theirs 2>&1; echo $? >> theirs; diff ours theirs && cat ours");
    assert_contains(scratch_output(scratch), "reach: satisfied");
    assert_contains(scratch_output(scratch), "n in [0, 2]");
    assert_contains(scratch_output(scratch), "error: division by zero");
    assert_exit(0, scratch, "dtac build -w m.dta -o m.dot -o m.xml -o again.c && cmp m.c again.c");
    assert_exit(3, scratch, "./checker --only ctl");
    assert_exit(2, scratch, "./checker --only nothing");
    assert_exit(2, scratch, "./checker --frobnicate");
    assert_exit(2, scratch, "./checker --json --junit -");
    assert_exit(2, scratch, "./checker --junit r --trace-out r");
    assert_exit(3, scratch, "./checker --help > /dev/full");
    assert_exit(3, scratch, "ulimit -f 0; ./checker --only reach --trace-out t.svg");
    assert_contains(scratch_errors(scratch), "File too large");
    assert_contains(scratch_output(scratch), "reach: satisfied");
    assert_exit(0, scratch,
                "echo old > log; touch r; chmod 600 r;"
                "./checker --only reach --junit r --trace-out /dev/fd/5 5>> log > /dev/null &&"
                "stat -c %%a r && head -n 1 log && ls -A | grep -c '^[.]\\|t.svg'; true");
    assert_string_equal(scratch_output(scratch), "600\nold\n0\n");
    assert_exit(0, scratch, "./checker --help | grep 'first: inf'");
}

static const char counter[] =
    "int[0,3] n; automaton P { clock x; initial location a invariant x <= 1.5;\n"
    "  a -> a when x >= 0.5 && n < 3 do n++, x = 0; } system P;\n";

static void expectations_decide_the_exit_code(void **state) {
    Scratch *scratch = *state;
    scratch_write(scratch, "m.dta", counter);
    assert_exit(0, scratch,
                "echo 'query: sup: P.x expect 1.5; query: E<> n > 3 expect false;' >> m.dta; dtac "
                "check m.dta");
    assert_contains(scratch_output(scratch), "q1: P.x <= 1.5");
    assert_exit(
        1, scratch,
        "echo 'query wrong: sup: n expect 2;' >> m.dta; dtac check m.dta --quiet --junit r.xml");
    assert_string_equal(scratch_output(scratch), "FAIL wrong: n <= 3 (expected 2)  -- sup: n\n");
    assert_exit(0, scratch, "cat r.xml");
    assert_contains(scratch_output(scratch), "tests=\"3\" failures=\"1\" errors=\"0\"");
    assert_contains(scratch_output(scratch), "<failure type=\"value\" message=\"n &lt;= 3\">");
    assert_exit(0, scratch, "dtac check m.dta --only q1");
    assert_exit(2, scratch, "dtac check m.dta --only wrng");
    assert_contains(scratch_errors(scratch), "did you mean 'wrong'");
}

static void clocks_in_structs_and_arrays_are_measured(void **state) {
    Scratch *scratch = *state;
    scratch_write(scratch, "m.dta",
                  "struct { clock k; int n; } s; clock z[2];\n"
                  "automaton P(const int[0,1] i) { clock x; initial location a invariant s.k <= 2; "
                  "a -> a do s.n = 1; }\n"
                  "system P; query: sup: s.k, z[1], P(1).x expect 2;");
    assert_exit(0, scratch, "dtac check m.dta");
    assert_exit(3, scratch, "dtac check m.dta -q 'sup: z[s.n]'");
}

static void bad_option_values_are_named(void **state) {
    static const char *const options[] = {"-j 0",
                                          "-jx",
                                          "--timeout -1",
                                          "--max-memory 5X",
                                          "--max-states 1e3",
                                          "--trace=slowest",
                                          "--json=1",
                                          "--alpha 1",
                                          "--color=blue",
                                          "--seed"};
    Scratch *scratch = *state;
    scratch_write(scratch, "m.dta", counter);
    for (size_t i = 0; i < COUNT_OF(options); i++)
        assert_exit(2, scratch, "dtac check m.dta %s", options[i]);
    assert_exit(
        0, scratch,
        "dtac check m.dta -j2 --timeout=1.5 --max-memory 1.5GiB --max-states 99 -q 'A[] true'");
}

static void check_with(Scratch *scratch, int code, const char *declarations, const char *invariant,
                       const char *clauses) {
    assert_exit(
        code, scratch,
        "dtac check -w - -q 'E<> P.b' <<'END'\nclock x; int n; %s\n"
        "automaton P { initial location a invariant %s; location b; a -> b %s; } system P;\nEND",
        declarations, invariant, clauses);
}

static void doubles_that_decide_nothing_are_ignored(void **state) {
    check_with(*state, 0, "double d; hybrid clock h; clock cost;", "h' == 2.5 && cost' == 3",
               "when x > 1 do d = random(2) + h, h = d");
    check_with(*state, 0,
               "double d; void f(double by) { double e = by * x; if (d > 1) d = e; n = 1; }",
               "true", "do f(d)");
    check_with(*state, 0, "const double k = 2.5; int f() { double e = k * 2; return fint(e); }",
               "true", "when x > f()");
}

static void what_zones_cannot_follow_is_unknown(void **state) {
    Scratch *scratch = *state;
    check_with(scratch, 3, "double d;", "true", "when d < 1 do d = 2");
    assert_contains(scratch_output(scratch), ":2: a double variable decides what happens");
    check_with(scratch, 3, "double d; int f() { double e = d; return fint(e); }", "true",
               "do n = f()");
    check_with(scratch, 3, "", "true", "do n = fint(random(3))");
    check_with(scratch, 0, "clock y;", "true", "when y > 1 do y = x");
    check_with(scratch, 3, "clock y;", "true", "when y > 1 do y = x + 1");
    check_with(scratch, 3, "bool late() { return x > 3; }", "true", "when late()");
    check_with(scratch, 3, "", "x' == 2", "when x > 1");
    check_with(scratch, 3, "int speed = 2;", "x' == speed", "when x > 1");
    assert_contains(scratch_output(scratch), "the clock 'x' gets the rate 2");
    check_with(scratch, 3, "int32_t far = 2000000000;", "true", "when x > far");
}

static void endless_loops_and_bad_starts_are_faults(void **state) {
    Scratch *scratch = *state;
    check_with(scratch, 1, "void spin() { while (n == 0) { } }", "true", "do spin()");
    assert_contains(scratch_errors(scratch), "has not ended");
    check_with(scratch, 1, "", "n > 0", "");
    assert_contains(scratch_errors(scratch), "the first state breaks the invariant of P.a");
}

static void the_zone_graph_is_counted_and_written(void **state) {
    Scratch *scratch = *state;
    scratch_write(scratch, "m.dta", counter);
    assert_exit(0, scratch, "dtac graph zones m.dta --json | tr -d ' \\n'");
    assert_string_equal(scratch_output(scratch), "{\"states\":4,\"edges\":3}");
    assert_exit(0, scratch, "dtac graph zones m.dta -o g.json && cat g.json");
    assert_contains(scratch_output(scratch), "n = 3");
    assert_contains(scratch_output(scratch), "P.x <= 1.5");
    assert_contains(scratch_output(scratch), "P: a -> a");
    assert_exit(3, scratch, "dtac graph zones m.dta --max-states 2");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        SCRATCH_TEST(a_stand_alone_checker_answers_alike),
        SCRATCH_TEST(a_stand_alone_checker_asserts_only_on_request),
        SCRATCH_TEST(expectations_decide_the_exit_code),
        SCRATCH_TEST(clocks_in_structs_and_arrays_are_measured),
        SCRATCH_TEST(bad_option_values_are_named),
        SCRATCH_TEST(doubles_that_decide_nothing_are_ignored),
        SCRATCH_TEST(what_zones_cannot_follow_is_unknown),
        SCRATCH_TEST(endless_loops_and_bad_starts_are_faults),
        SCRATCH_TEST(the_zone_graph_is_counted_and_written),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
