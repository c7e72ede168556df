// What UPPAAL would refuse is rewritten or warned of. Where its parser library is installed,
// export.uppaal_parser confirms each of these cases.
#include "tests/backends/export/refusals.h"

// Without a PATH there is no Graphviz to wait for.
#define EXPORT "program=$(command -v dtac); PATH= \"$program\" build -O0 m.dta -t uppaal"

static void each_case_is_rewritten_or_warned_of(void **state) {
    for (size_t i = 0; i < refusal_case_count; i++) {
        const RefusalCase *refusal = &refusal_cases[i];
        refusal_case_write(*state, refusal);
        assert_exit(0, *state, EXPORT);
        if (refusal->warning) {
            assert_contains(scratch_errors(*state), refusal->warning);
        } else {
            assert_contains(scratch_output(*state), refusal->written);
            assert_lacks(scratch_errors(*state), "UPPAAL");
        }
    }
}

static const char DECIMALS[] =
    "const double T[2] = {0.5, 1.5}; int[0,1] i;\n"
    "automaton P(const double limit) { clock x; initial location a invariant x <= limit + T[i];\n"
    "  a -> a when x >= T[i] do i = 1, x = 0; }\n"
    "A = P(0.25); B = P(2); system A, B;\n"
    "query: sup: A.x expect 1.75; query: sup{i == 0}: B.x expect 0.75; query: A[] A.x <= A.limit + "
    "2;\n";

static void twins_of_decimals_keep_the_answers(void **state) {
    scratch_write(*state, "m.dta", DECIMALS);
    assert_exit(0, *state, "dtac build -Werror m.dta -o m.xml && cat m.xml");
    assert_contains(scratch_output(*state), "B = P(2, 8);");
    assert_lacks(scratch_output(*state), "fint");
    assert_exit(0, *state, "dtac check m.xml");
}

static void the_rewriting_does_not_reach_other_outputs(void **state) {
    scratch_write(*state, "m.dta", DECIMALS);
    assert_exit(0, *state,
                "dtac build m.dta -o alone.dta && dtac build m.dta -o m.xml -o both.dta && "
                "cmp alone.dta both.dta");
}

static void doubles_matter_only_to_symbolic_queries(void **state) {
    refusal_case_write(*state,
                       &(RefusalCase){"", "a -> b do d = 0.5;", "Pr[<=1] (<> d > 0)", NULL, NULL});
    assert_exit(0, *state, EXPORT);
    assert_lacks(scratch_errors(*state), "UPPAAL");
}

static void a_first_value_that_cannot_be_written_is_warned_of(void **state) {
    refusal_case_write(*state, &(RefusalCase){"struct { int[1,2] f; scalar[2] s; } v;", "",
                                              "A[] true", NULL, NULL});
    assert_exit(0, *state, EXPORT);
    assert_contains(scratch_errors(*state), "it starts 'v' at 0");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        SCRATCH_TEST(each_case_is_rewritten_or_warned_of),
        SCRATCH_TEST(twins_of_decimals_keep_the_answers),
        SCRATCH_TEST(the_rewriting_does_not_reach_other_outputs),
        SCRATCH_TEST(doubles_matter_only_to_symbolic_queries),
        SCRATCH_TEST(a_first_value_that_cannot_be_written_is_warned_of),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
