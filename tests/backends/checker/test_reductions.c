// Symmetry, dead variables and meta variables: each is used where it is sound, and only there.
#include "tests/common/testing.h"

#include <stdlib.h>
#include <string.h>

// Checks the model, which must come out as expected, and returns its count of discrete states.
static long discrete_states(Scratch *scratch, const char *model, const char *options) {
    scratch_write(scratch, "m.dta", model);
    assert_exit(0, scratch, "dtac check m.dta --json -j 1 %s", options);
    const char *count = strstr(scratch_output(scratch), "\"discrete\":");
    assert_non_null(count);
    return strtol(count + strlen("\"discrete\":"), NULL, 10);
}

// Three processes that each go from a to b once: 8 states, or 4 up to symmetry.
static long with_three(Scratch *scratch, const char *globals, const char *edge, const char *query) {
    Buffer model = {0};
    buffer_printf(&model,
                  "typedef scalar[3] id_t;\nbool seen[id_t];\n%s\n"
                  "automaton P(const id_t id) { initial location a; location b; a -> b %s; }\n"
                  "system P;\nquery: A[] true;\n%s\n",
                  globals, edge, query);
    long states = discrete_states(scratch, buffer_text(&model), "-w");
    buffer_free(&model);
    return states;
}

static void symmetry_is_used(void **state) {
    assert_int_equal(with_three(*state, "", "do seen[id] = true", ""), 4);
    assert_int_equal(
        discrete_states(*state,
                        "typedef scalar[3] id_t; automaton P(const id_t id) "
                        "{ initial location a; location b; a -> b; } system P; query: A[] true;",
                        "-O0"),
        8);
    assert_int_equal(with_three(*state,
                                "int count() { int n; for (i : id_t) if (seen[i]) n++; return n; }",
                                "when count() < 3 do seen[id] = true", ""),
                     4);
    assert_int_equal(
        with_three(*state, "bool all() { for (i : id_t) if (!seen[i]) return false; return true; }",
                   "when !all() do seen[id] = true", "query: E<> all();"),
        4);
}

static void a_loop_that_sees_the_order_breaks_symmetry(void **state) {
    assert_int_equal(
        with_three(
            *state,
            "id_t last(id_t found) { for (i : id_t) if (!seen[i]) found = i; return found; }",
            "when last(id) == id || true do seen[id] = true", ""),
        8);
    assert_int_equal(
        with_three(*state, "bool first(id_t me) { for (i : id_t) return i == me; return false; }",
                   "when first(id) || exists (j : id_t) seen[j] do seen[id] = true", ""),
        5);
}

static void a_table_that_tells_elements_apart_breaks_symmetry(void **state) {
    assert_int_equal(
        with_three(*state, "const bool may[id_t] = {true, true, false};", "when may[id]", ""), 3);
    assert_int_equal(
        with_three(*state, "const int cost[id_t] = {1, 2, 3};", "when cost[id] > 0", ""), 8);
    assert_int_equal(
        with_three(*state, "const int cost[id_t] = {2, 2, 2};", "when cost[id] > 0", ""), 4);
}

// Five processes that each go from a to b once: 32 states, or 6 up to symmetry.
static long with_five(Scratch *scratch, const char *edge, const char *query) {
    Buffer model = {0};
    buffer_printf(&model,
                  "typedef int[1,5] id_t;\nbool seen[id_t];\n"
                  "automaton P(const id_t id) { initial location a; location b;\na -> b %s; }\n"
                  "system P;\nquery: A[] true;\n%s\n",
                  edge, query);
    long states = discrete_states(scratch, buffer_text(&model), "-w");
    buffer_free(&model);
    return states;
}

static void symmetry_is_found_without_a_scalar_set(void **state) {
    assert_int_equal(with_five(*state, "do seen[id] = true", "query: P(1).b --> P(1).b;"), 6);
    assert_int_equal(with_five(*state, "when !seen[1] do seen[id] = true", ""), 2 * 5);
    assert_int_equal(with_five(*state, "when id < 3 || seen[id] == 0 do seen[id] = true", ""),
                     3 * 4);
    assert_int_equal(with_five(*state, "do seen[id % 5 + 1] = true", ""), 32);
    assert_exit(0, *state, "dtac check m.dta -w --stats");
    assert_non_null(strstr(scratch_output(*state), "m.dta:4: it is used in arithmetic"));
}

// Nothing writes `owner`, but it is renamed with the processes all the same.
static void an_unwritten_scalar_moves_with_its_process(void **state) {
    with_three(*state, "id_t owner;", "when owner == id",
               "query: A[] forall (i : id_t) P(i).b imply owner == i;");
    with_three(*state, "id_t owner;", "when owner != id",
               "query: A[] forall (i : id_t) P(i).b imply owner != i;");
}

// The last receiver wins, and it is always the same one, never the one in `first`.
static void receivers_that_overwrite_each_other_break_symmetry(void **state) {
    discrete_states(*state,
                    "typedef scalar[3] id_t; id_t winner, first; bool sent; broadcast chan go;\n"
                    "automaton P(const id_t id) { initial location a; location b;\n"
                    "  a -> b when first == id; a -> a sync go? do winner = id; b -> b sync go? do "
                    "winner = id; }\n"
                    "automaton S { initial location a; a -> a sync go! do sent = true; }\n"
                    "system P, S; query: A[] sent imply winner != first;",
                    "-w");
}

// The receivers all write the same at first, and then each reads what the one before has left.
static void receivers_keep_symmetry_only_if_they_commute(void **state) {
    static const char form[] =
        "typedef scalar[3] id_t; int[0,1] heard; broadcast chan go; clock g;\n"
        "automaton P(const id_t id) { int[0,1] saw; initial location a; location b, c;\n"
        "  a -> b sync go? do %s; b -> c when g >= 0; }\n"
        "automaton S { initial location a; location b; a -> b sync go!; }\n"
        "system P, S; query: A[] (sum (i : id_t) P(i).saw) <= 3 * heard;";
    const char *const updates[] = {"heard = 1, g = 0", "saw = heard, heard = 1"};
    const int counts[] = {1 + 4, 1 + 8};
    for (size_t i = 0; i < COUNT_OF(updates); i++) {
        Buffer model = {0};
        buffer_printf(&model, form, updates[i]);
        assert_int_equal(discrete_states(*state, buffer_text(&model), "-w"), counts[i]);
        buffer_free(&model);
    }
}

static const char scratch_variable[] =
    "automaton P { int[0,4] v; int[0,1] out; initial location a; location b, c;\n"
    "  a -> b select i : int[0,4] do v = i; b -> c when v > 0; b -> c when v == 0;\n"
    "  c -> a; } system P;\n";

static void dead_variables_are_reset(void **state) {
    Buffer model = {0};
    buffer_printf(&model, "%squery: A[] true;\n", scratch_variable);
    assert_int_equal(discrete_states(*state, buffer_text(&model), "-w"), 1 + 5 + 1);
    assert_int_equal(discrete_states(*state, buffer_text(&model), "-w -O0"), 3 * 5);
    buffer_puts(&model, "query: E<> P.c && P.v == 3;\n");
    assert_int_equal(discrete_states(*state, buffer_text(&model), "-w"), 3 * 5);
    buffer_free(&model);
}

static void a_meta_variable_stays_only_if_a_later_step_reads_it(void **state) {
    static const char form[] =
        "meta int[0,3] m; int[0,1] odd; chan c;\n"
        "automaton S { initial location a; a -> a select i : int[0,3] sync c! do m = i; %s }\n"
        "automaton R { initial location a; a -> a sync c? do odd = m %% 2; }\n"
        "system S, R; query: A[] true; query: E<> odd == 1;";
    Scratch *scratch = *state;
    Buffer model = {0};
    buffer_printf(&model, form, "");
    assert_int_equal(discrete_states(scratch, buffer_text(&model), "-O0"), 2);
    assert_string_equal(scratch_errors(scratch), "");
    buffer_truncate(&model, 0);
    buffer_printf(&model, form, "a -> a sync c!;");
    assert_int_equal(discrete_states(scratch, buffer_text(&model), "-O0"), 4);
    assert_contains(scratch_errors(scratch),
                    "m.dta:1:15: warning: a later step or a query may read the meta variable 'm'");
    buffer_free(&model);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        SCRATCH_TEST(symmetry_is_used),
        SCRATCH_TEST(symmetry_is_found_without_a_scalar_set),
        SCRATCH_TEST(a_loop_that_sees_the_order_breaks_symmetry),
        SCRATCH_TEST(a_table_that_tells_elements_apart_breaks_symmetry),
        SCRATCH_TEST(an_unwritten_scalar_moves_with_its_process),
        SCRATCH_TEST(receivers_that_overwrite_each_other_break_symmetry),
        SCRATCH_TEST(receivers_keep_symmetry_only_if_they_commute),
        SCRATCH_TEST(dead_variables_are_reset),
        SCRATCH_TEST(a_meta_variable_stays_only_if_a_later_step_reads_it),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
