// An edge into a branch point and a branch that synchronises are one step, as in UPPAAL.
#include "tests/common/testing.h"

// R is committed, so S can only move together with it. No state has n == 1, and `never` has no
// receiver. The branches stand before their edge.
static const char handshake[] =
    "chan c[2], never; int[0,9] n;\n"
    "process S() { state a, b, d; branchpoint f; init a; trans\n"
    "  f -> d { sync never!; },\n"
    "  f -> b { select k : int[0,1]; sync c[k]!; assign n = 2 * n + k; probability 0; },\n"
    "  a -> f { select i : int[1,2]; guard i == 1; assign n = i; }; }\n"
    "process R() { state w, got; commit w; init w; trans w -> got { guard n == 0; sync c[1]?; }; "
    "}\n"
    "system S, R;\n";

#define HANDSHAKE_QUERIES "-q 'E<> R.got && n == 3' -q 'A[] n != 1 && n != 2 && !S.d'"

static void both_are_one_step(void **state) {
    scratch_write(*state, "m.xta", handshake);
    assert_exit(0, *state, "dtac check m.xta " HANDSHAKE_QUERIES " -q 'on regions: EF R.got'");
    assert_lacks(scratch_errors(*state), "synchroni");
    assert_exit(0, *state, "dtac check m.xta -q 'E<> R.got' --trace-out t.xtr && cat t.xtr");
    assert_contains(scratch_output(*state), "\n0 1 1 ; 0 2 1 ; 1 0 ; .\n.\n");
    assert_exit(0, *state, "dtac replay m.xta t.xtr");
    assert_exit(0, *state, "echo 'E<> R.got' | dtac verifyta -q -t0 m.xta -");
    assert_contains(scratch_errors(*state), "S.a->S.b { 1 == 1, c[1]!, n := 1, n := 2 * n + 1 }");
}

static void xml_keeps_the_branch_point_and_dta_warns(void **state) {
    scratch_write(*state, "m.xta", handshake);
    assert_exit(0, *state,
                "dtac build m.xta -o m.xml && grep -c '<branchpoint' m.xml && "
                "grep -c '<transition' m.xml && grep -c '<committed' m.xml");
    assert_string_equal(scratch_output(*state), "1\n4\n1\n");
    assert_exit(0, *state, "dtac build m.xml -o m.dta");
    assert_contains(scratch_errors(*state), "each branch of this point becomes an edge");
    assert_exit(0, *state, "dtac check m.dta " HANDSHAKE_QUERIES);
}

// The observer of `within` adds a select to each edge, and so does `exists` over clocks.
static void an_export_joins_branches_that_passes_have_changed(void **state) {
    scratch_write(*state, "m.xta",
                  "broadcast chan c; clock x[3];\n"
                  "process S() { state a, b { x[0] <= 2 }, d; branchpoint f; init a; trans\n"
                  "  a -> f { guard true; assign x[0] = 0; }, f -> b { sync c!; }, f -> d {},\n"
                  "  b -> d {}; } system S;\n");
    assert_exit(0, *state,
                "dtac build -Werror m.xta -q 'S.b --> S.d within 2' -o m.xml && dtac check m.xml");
    assert_exit(
        0, *state,
        "sed -i 's/true/exists (i : int[0,99]) x[i % 3] > i/' m.xta && dtac build m.xta -o m.xml");
    assert_contains(scratch_errors(*state), "do not stay at one branch point");
}

// The edge to `other` has 1/2, however many branches its rival has. The weights 1 + 2, 5 and 0
// share the rest.
static void runs_keep_the_weights(void **state) {
    scratch_write(*state, "m.xta",
                  "broadcast chan c[2], d;\n"
                  "process S() { state a, b, e, zero, other; branchpoint f; urgent a; init a;\n"
                  "  trans a -> f {}, a -> other {}, f -> e { probability 5; },\n"
                  "  f -> b { select k : int[0,1]; sync c[k]!; probability k + 1; },\n"
                  "  f -> zero { sync d!; probability 0; }; }\n"
                  "process R() { state w, got; init w; trans w -> got { sync c[1]?; }; }\n"
                  "system S, R;\n");
    assert_exit(0, *state,
                "dtac check m.xta -q 'Pr[<=1] (<> R.got) >= 0.11' -q 'Pr[<=1] (<> R.got) <= 0.14' "
                "-q 'Pr[<=1] (<> S.other) >= 0.47' -q 'Pr[<=1] (<> S.other) <= 0.53' "
                "-q 'Pr[<=1] (<> S.zero) <= 0.02'");
}

static void what_is_not_exact_is_unknown(void **state) {
    scratch_write(*state, "m.xta",
                  "broadcast chan c; process P() { state a, b; branchpoint f; init a;"
                  " trans a -> f {}, f -> b { sync c?; }, f -> a {}; } system P;");
    assert_exit(3, *state, "dtac check m.xta -q 'control: A[] P.a' -q 'Pr[<=1] (<> P.b)'");
    assert_contains(scratch_output(*state), "a branch of a controllable edge synchronises");
    assert_contains(scratch_output(*state), "a branch receives");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        SCRATCH_TEST(both_are_one_step), SCRATCH_TEST(xml_keeps_the_branch_point_and_dta_warns),
        SCRATCH_TEST(an_export_joins_branches_that_passes_have_changed),
        SCRATCH_TEST(runs_keep_the_weights), SCRATCH_TEST(what_is_not_exact_is_unknown)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
