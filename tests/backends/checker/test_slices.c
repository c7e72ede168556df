// Slicing of data and of counters, and chaos in place of processes: each is used where it is sound,
// and only there. tests/differential/test_slicing.c has the random models.
#include "tests/common/testing.h"

// The model's queries must come out as they expect.
static const char *checked(Scratch *scratch, int status, const char *tuning, const char *model,
                           const char *options) {
    scratch_write(scratch, "m.dta", model);
    assert_exit(status, scratch, "DTAC_TUNING=%s dtac check m.dta -w --json -j 1 %s", tuning,
                options);
    return scratch_output(scratch);
}

static void data_that_decides_nothing_is_not_stored(void **state) {
    static const char model[] =
        "int[0,999982] checksum; int turn; int[0,1] odd[10]; int[0,2] load[3] = {1, 2, 1};\n"
        "int total() { int s = 0; for (i : int[0,2]) s += load[i]; return s; }\n"
        "void note() { odd[turn] = checksum % 2; turn++; if (turn == 10) turn = 0; }\n"
        "automaton Link { clock x; initial location up invariant x <= 1; location down;\n"
        "  up -> up when x == 1 do x = 0, checksum = (2 * checksum) % 999983, note();\n"
        "  up -> up when x == 1 do x = 0, checksum = (2 * checksum + 1) % 999983;\n"
        "  up -> down do checksum = 4711; down -> down; }\n"
        "automaton Slow { clock y; initial location a; a -> a when y == total() do y = 0; }\n"
        "system Link, Slow; query: A[] !deadlock; query: E<> Link.down;\n";
    const char *json = checked(*state, 0, "", model, "--max-states 100 --trace");
    assert_contains(json, "\"slice\"");
    assert_contains(json, "4711");
    assert_lacks(checked(*state, 3, "", model, "--max-states 100 -O0"), "\"slice\"");
}

// Each of 24 slots adds 0 or 1 to one of six counters. Then the first is emptied again.
static const char counting_model[] =
    "const int MOST = 4; int[0,24] slot; int[0,4] a[3]; int[0,MOST] b[3]; int[0,1] busy;\n"
    "automaton P { initial location idle; location work; location done;\n"
    "  idle -> work when slot < 24 do busy++;\n"
    "  work -> idle do busy--, slot++;\n"
    "  work -> idle when slot < 12 do a[slot % 3]++, busy--, slot++;\n"
    "  work -> idle when slot >= 12 do b[slot % 3]++, busy--, slot++;\n"
    "  idle -> done when slot == 24; done -> done; }\n"
    "system P; query: A[] !deadlock;\n";

static void counters_are_dropped_once_a_search_has_proved_them_in_range(void **state) {
    assert_contains(checked(*state, 0, "slice=0", counting_model, "--max-states 100"),
                    "\"counters\"");
    const char *json = checked(*state, 1, "slice=0", counting_model, "-D MOST=3 --max-states 2000");
    assert_contains(json, "\"counters\"");
    assert_contains(json, "4 is outside the range [0,3]");
}

// Each witness needs one thing of the chaos that stands for the process D.
static void chaos_does_all_that_its_process_can(void **state) {
    static const char model[] =
        "int[0,1] v, w, s, t, z, r, ready; clock g;\n"
        "chan a, c, e, f, enter; broadcast chan b, h; urgent chan u;\n"
        "automaton Committed { initial location l0; committed location l1; location l2;\n"
        "  l0 -> l1 when v == 0 sync a!; l1 -> l2 when v == 1; }\n"
        "automaton D1 { initial location l0; committed location l1; location l2;\n"
        "  l0 -> l1 sync a?; l1 -> l2 do v = 1; }\n"
        "automaton Unheard { initial location l0; location l1; l0 -> l1 sync b!; }\n"
        "automaton D2 { clock y; initial location l0; l0 -> l0 when y > 5 sync b? do w = 1; }\n"
        "automaton Sender { initial location l0; location l1; l0 -> l1 sync c!; }\n"
        "automaton Patient { clock x; initial location l0; location l1; location l2;\n"
        "  l0 -> l1 sync u?; l0 -> l2 when x > 2; }\n"
        "automaton Reader { clock x; initial location l0 invariant s == t; location l1;\n"
        "  l0 -> l1 when x > 3 && g < 1; }\n"
        "automaton Receiver { initial location l0; location l1; l0 -> l1 sync f?; }\n"
        "automaton D3 { int[0,1] own; initial location l0; location l1;\n"
        "  void maybe() { if (own) r = 1; }\n"
        "  l0 -> l0 sync c?; l1 -> l1 sync u!; l0 -> l0 do g = 0; l0 -> l0 do s = 1, t = 1;\n"
        "  l0 -> l0 sync e!; l0 -> l0 sync f! do maybe(), own = 1; l0 -> l1 when own == 1; }\n"
        "automaton D4 { initial location l0; l0 -> l0 sync e? do z = 1; }\n"
        "automaton Held { initial location l0; committed location l1;\n"
        "  l0 -> l1 sync enter! do ready = 1; }\n"
        "automaton Caller { initial location l0; location l1; l0 -> l1 when ready sync h!; }\n"
        "automaton D5 { initial location l0; committed location l1;\n"
        "  l0 -> l1 sync enter?; l1 -> l0 sync h?; }\n"
        "system Committed, D1, Unheard, D2, Sender, Patient, Reader, Receiver, D3, D4, Held,\n"
        "  Caller, D5;\n"
        "query: E<> Committed.l2; query: E<> Unheard.l1 && w == 0; query: E<> Sender.l1;\n"
        "query: E<> Patient.l2; query: E<> Reader.l1; query: E<> Reader.l0 && s == 1;\n"
        "query: E<> z == 1; query: E<> Receiver.l1 && r == 0; query: E<> Held.l1 && Caller.l1;\n";
    assert_lacks(checked(*state, 0, "chaos=0", model, ""), "\"chaos\"");
}

static void chaos_proves_safety_and_hides_no_fault(void **state) {
    static const char model[] =
        "const int MOST = 9, LIMIT = 3; chan go;\n"
        "automaton Busy { int[0,9] i; int[0,MOST] n; initial location a;\n"
        "  a -> a when i < 9 do i++, n = i; }\n"
        "automaton Stopper { clock y; initial location stuck invariant y <= LIMIT; }\n"
        "automaton P { clock x; initial location a; location b; a -> b when x >= 5; }\n"
        "system Busy, Stopper, P; query: A[] !P.b;\n";
    assert_contains(checked(*state, 0, "chaos=0", model, "--max-states 5"),
                    "\"decided_by\": \"chaos\"");
    assert_contains(checked(*state, 1, "chaos=0", model, "-D LIMIT=5"), "\"violated\"");
    assert_contains(checked(*state, 1, "chaos=0", model, "-D MOST=8"), "outside the range [0,8]");
    assert_lacks(checked(*state, 0, "chaos=0", model, "-O0"), "\"chaos\"");
}

// R faults once S sends on the array, although R itself can use no channel that S does.
static void chaos_sends_to_a_receiver_whose_channel_faults(void **state) {
    static const char model[] =
        "chan c[2]; int[1,2] k = 1;\n"
        "automaton R { initial location a; location b; a -> a do k = 2; a -> b sync c[k]?; }\n"
        "automaton S { initial location a; location b; a -> b; b -> b sync c[0]!; }\n"
        "system R, S; query: A[] !R.b;\n";
    assert_contains(checked(*state, 1, "chaos=0", model, ""), "index 2 is outside");
}

// Hulls prove the response, and leave it to a search of its own whether the premise ever holds.
static void chaos_keeps_the_processes_of_a_premise(void **state) {
    static const char model[] =
        "automaton P { clock x; initial urgent location a; urgent location b; location d;\n"
        "  location c invariant x <= 2; a -> b; b -> c; c -> d when x >= 1; }\n"
        "automaton Q { initial location a; } system P, Q; query: P.c --> P.d;\n";
    const char *json = checked(*state, 0, "chaos=0,hull=0", model, "");
    assert_contains(json, "\"decided_by\": \"hull\"");
    assert_lacks(json, "premise never");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        SCRATCH_TEST(data_that_decides_nothing_is_not_stored),
        SCRATCH_TEST(counters_are_dropped_once_a_search_has_proved_them_in_range),
        SCRATCH_TEST(chaos_does_all_that_its_process_can),
        SCRATCH_TEST(chaos_proves_safety_and_hides_no_fault),
        SCRATCH_TEST(chaos_sends_to_a_receiver_whose_channel_faults),
        SCRATCH_TEST(chaos_keeps_the_processes_of_a_premise),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
