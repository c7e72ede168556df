// What UPPAAL's files may do beyond the core language, from the file to the verdict and back.
#include "tests/common/testing.h"

// Checks m.xta with the queries of m.q, and then its conversions to .dta and back to XML.
static void assert_holds_in_every_notation(Scratch *scratch) {
    assert_exit(0, scratch,
                "dtac check -j 1 m.xta m.q && dtac build m.xta m.q -o m.dta && "
                "dtac check -j 1 m.dta && dtac build m.dta -o m.xml && dtac build m.xml -o n.dta");
}

// The expected values are those of two's complement arithmetic, worked out separately.
static void arithmetic_wraps_at_32_bits(void **state) {
    scratch_write(
        *state, "m.xta",
        "const int SIGN = 1 << 31, HASH = 65599 * 65599 * 65599;\n"
        "int32_t top = INT32_MAX, low = INT32_MIN, r[7]; int[0,3] k = 3; clock x, y;\n"
        "process P() { state a, b, c, d; init a; trans\n"
        "  a -> b { assign r[0] = top + k, r[1] = -low, r[2] = abs(low), r[3] = low / -1,\n"
        "    r[4] = k ** 40, r[5] = sum (i : int[0,2]) top, r[6] = k << 30, top++; },\n"
        "  b -> c { guard x == (k << 30 << 2) + 7; assign y = 0; },\n"
        "  c -> d { guard x - y == k * 1431655766 + 5; }; }\n"
        "system P;\n");
    scratch_write(*state, "m.q",
                  "A[] SIGN == INT32_MIN && HASH == 780587199 && low - 1 == INT32_MAX\n"
                  "A[] P.b imply r[0] == -2147483646 && r[1] == low && r[2] == low && r[3] == low\n"
                  "A[] P.b imply r[4] == 689956897 && r[5] == 2147483645 && r[6] == -1073741824\n"
                  "E<> P.d && top == low\n"
                  "A[] P.c imply x >= 7\n");
    assert_holds_in_every_notation(*state);
    assert_exit(0, *state,
                "sed 's/when x.*;/;/' m.dta | dtac check - -q 'on regions: EF r[4] == 689956897'");
    assert_exit(2, *state, "grep -v '^pragma' m.dta | dtac build -");
    assert_contains(scratch_errors(*state), "overflow");
}

static void the_pragma_is_written_only_where_something_may_wrap(void **state) {
    static const char *const cases[][2] = {
        {"int n; const int K = 2 ** 4; void f() { n = n * n + K; n++; }", "0"},
        {"int32_t n; void f() { n++; }", "1"},
        {"void f() { int[0, (1 << 31) - 1] n; }", "1"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        assert_exit(0, *state,
                    "echo '%s process P() { state a; init a; } system P;' > m.xta && "
                    "dtac build m.xta -o m.dta && test $(grep -c '^pragma' m.dta) = %s",
                    cases[i][0], cases[i][1]);
}

static void an_import_keeps_its_own_arithmetic(void **state) {
    scratch_write(*state, "lib.xta", "int32_t next(int32_t n) { return n + 1; }\n");
    assert_exit(0, *state,
                "echo 'import \"lib.xta\"; const int N = next(INT32_MAX);\n"
                "automaton P { initial location a; } system P;' > m.dta && dtac build m.dta");
    assert_exit(2, *state,
                "sed -i 's/next(INT32_MAX)/next(INT32_MAX) - 1/' m.dta; dtac build m.dta");
}

static void strings_are_passed_and_compared(void **state) {
    scratch_write(*state, "m.xta",
                  "const string KEY = \"open\", WORDS[3] = {\"shut\", \"open\"}; string last;\n"
                  "bool fits(const string &word) { return word == KEY; }\n"
                  "process P(const string name) { int[0,2] at; state a, b, c; init a; trans\n"
                  "  a -> b { select i : int[0,2]; guard fits(WORDS[i]); assign at = i; },\n"
                  "  b -> c { guard name != (at == 1 ? \"q\" : \"r\"); assign last = name; }; }\n"
                  "Q = P(\"q\"); R = P(\"r\"); system Q, R;\n");
    scratch_write(*state, "m.q",
                  "A[] (Q.b imply Q.at == 1) && !Q.c && WORDS[2] == \"\" && Q.name != R.name\n"
                  "A[] last == (R.c ? \"r\" : \"\")\nE<> R.c && Q.b\n");
    assert_holds_in_every_notation(*state);
    assert_exit(0, *state, "dtac check m.dta -q 'on regions: EF last == \"r\" && !Q.c'");
    static const char *const shown[] = {"check m.xta -q 'E<> R.c' --trace",
                                        "check m.xta -q 'on regions: EF R.c' --trace",
                                        "simulate m.xta --random 3"};
    for (size_t i = 0; i < COUNT_OF(shown); i++) {
        assert_exit(0, *state, "dtac %s", shown[i]);
        assert_contains(scratch_output(*state), "last = \"r\"");
    }
    assert_exit(0, *state,
                "dtac check m.xta -q 'E<> R.c' --trace-out t.json && dtac replay m.xta t.json");
}

static void a_query_file_takes_clauses_whose_words_stay_names(void **state) {
    scratch_write(*state, "m.xta",
                  "const int within = 3; int expect, assume = 1;\n"
                  "process P() { clock x; state a { x <= within }, b; init a;\n"
                  "  trans a -> a {}, a -> b { assign expect = 2; }; } system P;\n");
    scratch_write(*state, "m.q",
                  "P.a --> P.b within within assume nonzeno\n"
                  "P.a --> P.b within 2 assume nonzeno expect false\n"
                  "sup: expect expect <= 2\nA[] assume < within && expect != assume\n");
    assert_exit(0, *state, "dtac check m.xta m.q");
    assert_exit(1, *state, "sed -i 's/<= 2/<= 1/' m.q; dtac check m.xta m.q");
}

static void an_empty_range_is_an_error_only_where_the_system_needs_it(void **state) {
    scratch_write(
        *state, "m.xta",
        "const int BAD = 0; typedef int[3, 2 + BAD] bad_t; typedef scalar[BAD] none_t;\n"
        "chan call[BAD]; int votes[bad_t], n; struct { bool lost[BAD]; } log;\n"
        "void clear() { votes[3] = 0; }\n"
        "int count() { int k = 1; for (i : bad_t) k += votes[i]; return k; }\n"
        "process Bad(const bad_t i) { state a; init a; trans a -> a { sync call[i]!; }; }\n"
        "process Idle() { none_t who; state a; init a; trans a -> a { assign clear(); }; }\n"
        "process Good() { state a, b; init a; trans\n"
        "  a -> b { guard forall (i : bad_t) votes[i] > 0; assign n = count(); }; }\n"
        "B = Bad(3); system Good;\n");
    scratch_write(*state, "m.q", "E<> Good.b && n == 1 && !exists (i : bad_t) true\n");
    assert_holds_in_every_notation(*state);
    assert_contains(scratch_errors(*state), "'Bad' needs an empty range or array");
    assert_exit(3, *state, "dtac check m.xta -q 'E<> votes[3] == 0'");
    static const char *const users[] = {"Bad", "B", "Idle"};
    for (size_t i = 0; i < COUNT_OF(users); i++) {
        assert_exit(2, *state, "sed 's/system Good/&, %s/' m.xta > n.xta; dtac build n.xta",
                    users[i]);
        assert_contains(scratch_errors(*state), "this range or array is empty");
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        SCRATCH_TEST(arithmetic_wraps_at_32_bits),
        SCRATCH_TEST(the_pragma_is_written_only_where_something_may_wrap),
        SCRATCH_TEST(an_import_keeps_its_own_arithmetic),
        SCRATCH_TEST(an_empty_range_is_an_error_only_where_the_system_needs_it),
        SCRATCH_TEST(strings_are_passed_and_compared),
        SCRATCH_TEST(a_query_file_takes_clauses_whose_words_stay_names),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
