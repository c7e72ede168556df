// Gives exported XML to `syntaxcheck`, the program that comes with UPPAAL's parser library UTAP.
// It parses and type-checks the model, but not the queries, so utap_judge.cpp is built against the
// library beside it to judge those. Without the program on PATH the tests skip.
#include "tests/backends/export/refusals.h"
#include "tests/differential/generator.h"
#include "tests/differential/linear_model.h"

#include <stdlib.h>
#include <string.h>

static void require_parser(Scratch *scratch) {
    if (scratch_run(scratch, "command -v syntaxcheck") == 0)
        return;
    print_message("Skipped: UTAP's syntaxcheck is not on PATH.\n");
    skip();
}

// Returns whether the parser accepts m.xml, and leaves its complaints as the scratch's output. It
// exits with 2 after errors and warnings alike, so two warnings that it gives for valid models are
// filtered out by their text.
static bool parser_accepts(Scratch *scratch) {
    return scratch_run(scratch,
                       "syntaxcheck m.xml > said 2>&1; code=$?; "
                       "! grep -v -e '^$Strict_invariant ' -e "
                       "'^$It_may_be_needed_to_add_a_guard_involving_the_target_invariant '"
                       " said && { test $code = 0 || { test $code = 2 && test -s said; }; }") == 0;
}

// Runs `command` with $model set to each file that `listing` prints. It must write m.xml.
static void assert_all_accepted(Scratch *scratch, const char *listing, const char *command) {
    require_parser(scratch);
    assert_exit(0, scratch, "cd \"$ROOT\" && %s", listing);
    char *paths = strdup(scratch_output(scratch));
    size_t count = 0;
    for (char *path = strtok(paths, "\n"); path; path = strtok(NULL, "\n"), count++) {
        assert_exit(0, scratch, "model=\"$ROOT/%s\" && %s", path, command);
        if (!parser_accepts(scratch))
            fail_msg("%s, after `%s`:\n%s", path, command, scratch_output(scratch));
    }
    free(paths);
    assert_true(count > 0);
}

// A file without a system line is only imported by others, and has no export.
#define EXAMPLES "grep -rl --include='*.dta' '^system ' examples"
#define UPPAAL_MODELS "ls tests/backends/export/uppaal/*.xml"
#define EXPORT "dtac build -w \"$model\" -o m.xml"

static void exports_of_the_examples_are_accepted(void **state) {
    assert_all_accepted(*state, EXAMPLES, EXPORT);
    assert_all_accepted(*state, EXAMPLES, EXPORT " -O0");
}

static void the_uppaal_models_and_their_exports_are_accepted(void **state) {
    assert_all_accepted(*state, UPPAAL_MODELS, "cp \"$model\" m.xml");
    assert_all_accepted(*state, UPPAAL_MODELS, EXPORT);
}

static void a_spoiled_model_is_rejected(void **state) {
    require_parser(*state);
    assert_exit(0, *state,
                "sed 's/ring!/gong!/' \"$ROOT/tests/backends/export/uppaal/alarm.xml\" > m.xml");
    assert_false(parser_accepts(*state));
    assert_contains(scratch_output(*state), "gong");
}

// Exports m.dta. Returns whether the library refuses any of it, which needs a warning.
static bool export_is_refused(Scratch *scratch) {
    assert_exit(0, scratch,
                "program=$(command -v dtac); PATH= \"$program\" build m.dta -o m.xml -o m.q");
    bool has_warned = strstr(scratch_errors(scratch), "UPPAAL will refuse") != NULL;
    bool refused =
        scratch_run(scratch, "./judge m.xml && ./judge m.xml m.q || { cat m.dta; false; }") != 0;
    if (refused && !has_warned)
        fail_msg("refused without a warning:\n%s", scratch_output(scratch));
    return refused;
}

static void judge_known_cases(Scratch *scratch) {
    for (size_t i = 0; i < refusal_case_count; i++) {
        const char *warning = refusal_cases[i].warning;
        refusal_case_write(scratch, &refusal_cases[i]);
        if (export_is_refused(scratch) != (warning && !strstr(warning, "left out")))
            fail_msg("case %zu is judged otherwise:\n%s", i, scratch_output(scratch));
    }
}

static void judge_random_models(Scratch *scratch) {
    Random random = random_start();
    int accepted = 0;
    for (int round = random_rounds(40); round > 0; round--) {
        Arena arena = {0};
        unsigned features = random_features(&random, round % 4 == 2 ? FEATURE_RANDOM_RUNS : 0);
        unsigned linear = (unsigned)random_between(&random, 0, WITH_RANDOM_RUNS * 2 - 1);
        scratch_write(scratch, "m.dta",
                      round % 4 == 0 ? random_game(&arena, &random, features)
                      : round % 4 == 1
                          ? linear_model_text(&arena, random_linear_model(&arena, &random, linear))
                          : random_model(&arena, &random, features));
        arena_free(&arena);
        accepted += scratch_run(scratch, "dtac build m.dta") == 0 && !export_is_refused(scratch);
    }
    assert_true(accepted > 0);
}

static void judge_expectations(Scratch *scratch) {
    scratch_write(
        scratch, "m.dta",
        "int n; automaton P { initial location a; } system P;\n// @model-option --alpha 0.1\n"
        "query: E<> n > 0 expect false; query: A[] P.a;\n"
        "// @option --diagnostic 1\nquery: sup: n expect 0; query: A[] P.a expect true;");
    assert_false(export_is_refused(scratch));
    assert_string_equal(scratch_output(scratch), "option 0: --alpha 0.1\nexpect 1: false\noption "
                                                 "3: --diagnostic 1\nexpect 3: 0\nexpect 4: true\n"
                                                 "expect 1: false\nexpect 3: 0\nexpect 4: true\n");
}

static void judge_options_that_end_the_file(Scratch *scratch) {
    static const char *const endings[] = {"// @model-option --alpha 0.1",
                                          "// @option --alpha 0.1\nquery: A[] P.a;"};
    for (size_t i = 0; i < COUNT_OF(endings); i++) {
        assert_exit(0, scratch, "echo 'automaton P { initial location a; } system P;\n%s' > m.dta",
                    endings[i]);
        assert_false(export_is_refused(scratch));
        assert_contains(scratch_output(scratch), ": --alpha 0.1");
    }
}

// One test, since the judge takes seconds to compile.
static void the_library_refuses_nothing_without_a_warning(void **state) {
    require_parser(*state);
    assert_exit(
        0, *state,
        "utap=$(dirname \"$(command -v syntaxcheck)\")/.. && c++ -std=c++20 -I\"$utap/include\" "
        "\"$ROOT/tests/backends/export/utap_judge.cpp\" -L\"$utap/lib\" -lUTAP -lxml2 -ldl -o "
        "judge");
    judge_expectations(*state);
    judge_options_that_end_the_file(*state);
    judge_known_cases(*state);
    judge_random_models(*state);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        SCRATCH_TEST(exports_of_the_examples_are_accepted),
        SCRATCH_TEST(the_uppaal_models_and_their_exports_are_accepted),
        SCRATCH_TEST(a_spoiled_model_is_rejected),
        SCRATCH_TEST(the_library_refuses_nothing_without_a_warning),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
