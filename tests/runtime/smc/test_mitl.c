// Formulas of MITL and random initial values, against probabilities in closed form.
#include "support/base/buffer.h"
#include "tests/common/testing.h"

#include <math.h>

typedef struct Known {
    const char *formula;
    double probability;
} Known;

// Each query expects its probability, which must lie within the interval of the estimate.
static void assert_probabilities(Scratch *scratch, const char *model, const Known *known,
                                 size_t count) {
    Buffer text = {0};
    buffer_puts(&text, model);
    for (size_t i = 0; i < count; i++)
        buffer_printf(&text, "query: %s expect %.9f;\n", known[i].formula, known[i].probability);
    scratch_write(scratch, "m.dta", buffer_text(&text));
    buffer_free(&text);
    assert_exit(0, scratch, "dtac check -w -j 1 m.dta --epsilon 0.01 --alpha 0.00001");
}

// A rings at a time a that is uniform on [0,10], passes `flash` in no time, and is quiet exactly 2
// later. B is done at a time b that is exponential with rate 1/4. The decimal scales time.
static const char bells[] =
    "automaton A { clock x; initial location armed invariant x <= 10; committed location flash;\n"
    "  location ringing invariant x <= 2; location quiet;\n"
    "  armed -> flash do x = 0; flash -> ringing; ringing -> quiet when x >= 2; }\n"
    "automaton B { initial location busy rate 0.25; location done; busy -> done; }\n"
    "automaton C { clock x; initial location c invariant x <= 30.5; }\n"
    "clock now; system A, B, C;\n";

static void formulas_have_their_probabilities(void **state) {
    const double b_first = 1 - (1 - exp(-2.5)) / 2.5;
    const Known known[] = {
        {"Pr(<>[4,5] A.ringing)", 0.3},
        {"Pr([][4,5] A.ringing)", 0.1},
        {"Pr(<>[3,3] A.ringing)", 0.2},
        {"Pr(<>[1,4] A.flash)", 0.3},
        {"Pr([][0,6] !A.flash)", 0.4},
        {"Pr(A.armed U[2,6] A.flash)", 0.4},
        {"Pr(A.armed U[0,10] A.ringing)", 0},
        {"Pr(A.armed U[0,10] B.done)", b_first},
        {"Pr(B.done R[0,10] A.armed)", b_first},
        {"Pr(A.flash R[0,4] !A.quiet)", 1},
        {"Pr(<>[0,3] ([][0,1] A.ringing))", 0.3},
        {"Pr(<>[0,10] ([][0,2] A.ringing))", 0},
        {"Pr([][0,10] (!A.flash || (<>[2,2] A.quiet)))", 1},
        {"Pr([][0,10] (A.flash imply <>[0,1] A.quiet))", 0},
        {"Pr (<>[0,5] A.flash) && (<>[0,4] B.done)", 0.5 * (1 - exp(-1))},
        {"Pr((<>[0,5] A.flash) || !(<>[0,4] B.done))", 1 - 0.5 * (1 - exp(-1))},
        {"Pr(X B.done)", b_first},
        {"Pr(X (X A.ringing))", 1 - b_first},
        {"Pr(<>[0,3] (A.ringing && (X !A.armed)))", 0.3},
        {"Pr(<>[0,20] (A.ringing && A.x > 1 && now <= 4))", 0.3},
        {"Pr(<>[0,2] now > 2)", 0},
        {"Pr(now < 2 U[2,2] now >= 2)", 1},
        {"Pr(forall (i : int[1,2]) <>[0,8] (A.armed && now > 3 * i))", 0.4},
        {"Pr(exists (i : int[1,2]) <>[0,8] (A.armed && now > 3 * i))", 0.7},
        {"Pr(A.armed)", 1},
        // C stops time at 30.5, long after this is decided.
        {"Pr(([][0,25] A.x >= 0) || (<>[0,99] false))", 1},
    };
    assert_probabilities(*state, bells, known, COUNT_OF(known));
    // A run has four steps, and the wait for a fifth ends in C's time-lock.
    const char *fifth = "Pr(X (X (X (X (X true)))))";
    assert_exit(
        0, *state,
        "dtac build -w m.dta -o n.dta && dtac check -w -j 1 n.dta --epsilon 0.02 --alpha 0.00001");
    assert_exit(1, *state, "dtac check -w m.dta -q '%s'", fifth);
    assert_contains(scratch_output(*state), "time-lock");
    assert_exit(0, *state, "sed 's/, C;/;/' m.dta | dtac check -w - -q '%s' | grep -F '[0, '",
                fifth);
}

static void misplaced_operators_are_errors(void **state) {
    static const char *const cases[][2] = {
        {"Pr(<>[3,1] A.armed)", "this interval is empty"},
        {"Pr(<>[0,inf] A.armed)", "must have an end"},
        {"Pr((<>[0,1] A.armed) + 1 > 0)", "only logical operators"},
        {"Pr(<>[0,1] deadlock)", "'deadlock' can be used only"},
    };
    scratch_write(*state, "m.dta", bells);
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        assert_exit(2, *state, "dtac check m.dta -q '%s'", cases[i][0]);
        assert_contains(scratch_errors(*state), cases[i][1]);
    }
}

static void initial_values_are_drawn_for_each_run(void **state) {
    static const char model[] =
        "int pick(int n) { return fint(random(n)); }\n"
        "const int K = pick(4); int twice = 2 * K, pair[2] = {pick(2), 7}; double d = random(1);\n"
        "automaton P(const int[0,1] id) { int[1,2] wait = 1 + pick(2); clock x, y[2] = {random(4), "
        "1};\n"
        "  initial location a invariant x <= wait; location b; a -> b when x >= wait do twice++; "
        "}\n"
        "system P;\n";
    static const Known known[] = {
        {"Pr[<=0] (<> K == 3)", 0.25},
        {"Pr[<=0] (<> twice == 2 * K && pair[1] == 7)", 1},
        {"Pr[<=0] (<> pair[0] == 1 && d < 0.5)", 0.25},
        {"Pr[<=1] (<> P(0).b && P(1).b)", 0.25},
        {"Pr[<=1] (<> P(1).y[0] >= 4 && P(1).y[1] >= 1)", 0.25},
        {"Pr(<>[0,1] P(0).b)", 0.5},
    };
    assert_probabilities(*state, model, known, COUNT_OF(known));
    assert_exit(3, *state, "dtac check m.dta -q 'A[] K == 0' -q 'on regions: AG K == 0'");
    assert_lacks(scratch_output(*state), "satisfied");
    assert_exit(0, *state, "dtac build m.dta -O0 -o n.dta && grep 'const int K = pick(4)' n.dta");
    assert_exit(2, *state, "sed 's/twice++/K++/' m.dta | dtac build -");
    assert_exit(0, *state,
                "for s in 1 2 3 4 5 6; do echo 'print K' | dtac simulate m.dta --seed $s | grep -o "
                "'K = [0-9]'; done | sort -u | test $(wc -l) -gt 1");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        SCRATCH_TEST(formulas_have_their_probabilities),
        SCRATCH_TEST(misplaced_operators_are_errors),
        SCRATCH_TEST(initial_values_are_drawn_for_each_run),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
