// The fuzzers' seeds, among which are their past findings, through their targets without libFuzzer.
#include "tests/common/testing.h"
#include "tests/fuzz/fuzz_arguments.h"
#include "tests/fuzz/fuzz_compiler.h"
#include "tests/fuzz/fuzz_runs.h"

#include <glob.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

typedef bool Target(const uint8_t *data, size_t size);

// The target must accept each seed, unless its name starts with `bad-`.
static void replay_seeds(Scratch *scratch, const char *pattern, Target *target) {
    glob_t seeds;
    assert_int_equal(glob(pattern, 0, NULL, &seeds), 0);
    assert_int_equal(chdir(scratch->path), 0);
    for (size_t i = 0; i < seeds.gl_pathc; i++) {
        const char *path = seeds.gl_pathv[i];
        print_message("%s\n", path);
        assert_exit(0, scratch, "cat '%s'", path);
        bool accepted = target((const uint8_t *)scratch->output.data, scratch->output.length);
        assert_int_equal(accepted, strncmp(strrchr(path, '/'), "/bad-", strlen("/bad-")) != 0);
    }
    globfree(&seeds);
}

static void no_model_stops_the_compiler(void **state) {
    setenv("DTAC_FUZZ_CC", "cc", 0);
    replay_seeds(*state, DTAC_SOURCE_DIR "/tests/fuzz/compiler_seeds/*", fuzz_compiler);
}

static void no_run_or_script_stops_the_simulator(void **state) {
    replay_seeds(*state, DTAC_SOURCE_DIR "/tests/fuzz/runs_seeds/*", fuzz_runs);
}

static void no_command_line_stops_its_reader(void **state) {
    replay_seeds(*state, DTAC_SOURCE_DIR "/tests/fuzz/arguments_seeds/*", fuzz_arguments);
}

int main(void) {
    const struct CMUnitTest tests[] = {SCRATCH_TEST(no_model_stops_the_compiler),
                                       SCRATCH_TEST(no_run_or_script_stops_the_simulator),
                                       SCRATCH_TEST(no_command_line_stops_its_reader)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
