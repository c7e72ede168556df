// Faults in the rarer places of a search, each beside the same model without the fault.
#include "tests/common/testing.h"

// The model's `i` is 2 where it is to fault, as an index of `t`, and 1 where it is not.
static void assert_faults_only_out_of_range(Scratch *scratch, const char *model,
                                            const char *query) {
    Buffer text = {0};
    buffer_printf(&text, "const int BAD = 1; int[0,2] i; int[0,1] t[2]; %s", model);
    scratch_write(scratch, "m.dta", buffer_text(&text));
    buffer_free(&text);
    assert_exit(0, scratch, "dtac check -w m.dta -q '%s'", query);
    assert_exit(1, scratch, "dtac check -w m.dta -q '%s' -D BAD=2 --json", query);
    assert_contains(scratch_output(scratch), "\"error\"");
    assert_contains(scratch_output(scratch), "\"trace\"");
}

#define STEPS(update)                                                                              \
    "automaton P { clock x; initial location a invariant x <= 1; location b invariant x <= 4;"     \
    "  location c; a -> b do i = BAD; b -> c when x >= 3 do x = 0" update "; }"                    \
    "system P;"

static void liveness_reports_a_faulty_step(void **state) {
    assert_faults_only_out_of_range(*state, STEPS(", t[i] = 1"), "A<> P.c");
    assert_faults_only_out_of_range(*state, STEPS(", t[i] = 1"), "P.b --> P.c");
}

static void liveness_reports_a_faulty_predicate(void **state) {
    assert_faults_only_out_of_range(*state, STEPS(""), "A<> t[i] == 0 && P.c");
    assert_faults_only_out_of_range(*state, STEPS(""), "A<> P.x > 2 && t[i] == 0");
    assert_faults_only_out_of_range(*state, STEPS(""), "P.x > 2 && t[i] == 1 --> P.a");
}

static void a_query_faults_in_part_of_a_zone(void **state) {
    assert_faults_only_out_of_range(*state, STEPS(""), "A[] P.x <= 2 || t[i] == 0");
}

static void a_measured_value_faults(void **state) {
    assert_faults_only_out_of_range(*state, STEPS(""), "sup{P.b}: t[i]");
}

static void an_invariant_faults_as_it_is_entered(void **state) {
    assert_faults_only_out_of_range(*state,
                                    "automaton P { clock x; initial location a;"
                                    "  location b invariant x <= 2 + t[i]; a -> b do i = BAD; }"
                                    "system P;",
                                    "A[] true");
}

#define LISTENER(edge)                                                                             \
    "chan c[2]; automaton P { initial location a; location b, z; a -> b do i = BAD;" edge "; }"    \
    "automaton S { initial location a; a -> a when i > 0 && SENDS sync c[1]!; } system P, S;"

static void a_send_on_another_channel_raises_no_fault_of_an_index(void **state) {
    assert_faults_only_out_of_range(
        *state,
        "broadcast chan d[2], c[2]; automaton P(broadcast chan &on[2], const bool errs) {"
        "  initial location a; a -> a sync on[errs ? i : 0]?; } D = P(d, true); C = P(c, false);"
        "automaton Q { initial location a; location b; a -> b do i = 2; b -> b sync c[0]!;"
        "  b -> b when BAD == 2 sync d[0]!; } system D, C, Q;",
        "A[] true");
}

static void a_fault_behind_a_clock_guard_is_found_under_priorities(void **state) {
    assert_faults_only_out_of_range(
        *state,
        "automaton P { clock x; initial location a; a -> a when x == 1 do t[i] = 1, i = BAD; }"
        "automaton Q { initial location a; } system P < Q;",
        "A[] true");
}

static void a_receiver_faults_only_if_someone_sends(void **state) {
    const char *const models[] = {
        "const bool SENDS = true;" LISTENER("b -> z sync c[i]?"),
        "const bool SENDS = true;" LISTENER("b -> z when t[i] == 0 sync c[i - i + 1]?")};
    for (size_t k = 0; k < COUNT_OF(models); k++) {
        assert_faults_only_out_of_range(*state, models[k], "E<> P.z");
        assert_exit(0, *state, "dtac check -w m.dta -D BAD=2 -D SENDS=false -q 'A[] !P.z'");
    }
}

// R faults on `d[i]?`, where it hears no sender on c, and on c[0] but not on c[1]. So S gets as far
// as `sent`, but its broadcast faults. Every engine must agree, and so must the certifier.
static void a_faulty_receiver_hears_only_its_own_channel_or_array(void **state) {
    scratch_write(*state, "m.dta",
                  "const bool CASTS = false; int[0,2] i = 2; int[0,1] k; bool t[2];"
                  "broadcast chan c[2], d[2]; automaton R { initial location a;"
                  "  a -> a sync d[i]?; a -> a when t[i] sync c[k]?; }"
                  "automaton S { initial location a; location sent, cast;"
                  "  a -> sent sync c[1]!; sent -> cast when CASTS sync c[0]!; } system R, S;");
    assert_exit(0, *state, "dtac check -w m.dta -q 'A[] !S.cast' --certificate proof");
    assert_exit(0, *state, "dtac certify -w m.dta proof -q 'A[] !S.cast'");
    assert_exit(0, *state, "dtac check -w m.dta -q 'on regions: AG !S.cast'");
    assert_exit(1, *state, "dtac check -w m.dta -q 'E<> S.cast' -D CASTS=true");
    assert_contains(scratch_output(*state), "q1: error");
    assert_exit(0, *state,
                "sed 's/i = 2/i = 0/' m.dta > sound.dta && "
                "dtac check -w sound.dta -q 'E<> S.cast' -D CASTS=true --certificate run");
    assert_exit(1, *state, "dtac certify -w m.dta run -q 'E<> S.cast' -D CASTS=true");
    assert_contains(scratch_output(*state), "step 2 of the run is not possible");
}

static void a_first_state_outside_its_invariant_names_the_process(void **state) {
    scratch_write(*state, "m.dta",
                  "int[0,1] n; automaton P(const int[0,1] me) { clock x;"
                  "  initial location a invariant x < n + 1 - me; } system P;");
    const char *const queries[] = {"A[] true", "A<> n == 1", "n == 0 --> n == 1", "sup: P(0).x"};
    for (size_t k = 0; k < COUNT_OF(queries); k++) {
        assert_exit(1, *state, "dtac check -w m.dta --json -q '%s'", queries[k]);
        assert_contains(scratch_output(*state), "breaks the invariant of P(1).a");
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        SCRATCH_TEST(liveness_reports_a_faulty_step),
        SCRATCH_TEST(liveness_reports_a_faulty_predicate),
        SCRATCH_TEST(a_query_faults_in_part_of_a_zone),
        SCRATCH_TEST(a_measured_value_faults),
        SCRATCH_TEST(an_invariant_faults_as_it_is_entered),
        SCRATCH_TEST(a_send_on_another_channel_raises_no_fault_of_an_index),
        SCRATCH_TEST(a_fault_behind_a_clock_guard_is_found_under_priorities),
        SCRATCH_TEST(a_receiver_faults_only_if_someone_sends),
        SCRATCH_TEST(a_faulty_receiver_hears_only_its_own_channel_or_array),
        SCRATCH_TEST(a_first_state_outside_its_invariant_names_the_process),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
