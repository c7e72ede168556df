// The .xtr target without libFuzzer: its seeds, each of their beginnings, and random edits of them.
#include "tests/common/testing.h"
#include "tests/fuzz/fuzz_xtr.h"

#include <glob.h>
#include <string.h>

static void no_edit_of_a_seed_stops_the_target(void **state) {
    Scratch *scratch = *state;
    Random random = random_start();
    glob_t seeds;
    assert_int_equal(glob(DTAC_SOURCE_DIR "/tests/fuzz/runs_seeds/*.xtr", 0, NULL, &seeds), 0);
    for (size_t i = 0; i < seeds.gl_pathc; i++) {
        assert_exit(0, scratch, "cat '%s'", seeds.gl_pathv[i]);
        uint8_t *bytes = (uint8_t *)scratch->output.data;
        size_t size = scratch->output.length;
        assert_true(fuzz_xtr(bytes, size));
        for (size_t length = 0; length + 1 < size; length++)
            assert_false(fuzz_xtr(bytes, length));
        for (int round = 0; round < random_rounds(60); round++) {
            static const char marks[] = "0011223456789-.; \nx";
            int at = random_between(&random, 0, (int)size - 1);
            uint8_t before = bytes[at];
            bytes[at] = (uint8_t)marks[random_between(&random, 0, (int)strlen(marks) - 1)];
            if (!fuzz_xtr(bytes, size))
                bytes[at] = before;
        }
    }
    globfree(&seeds);
}

int main(void) {
    const struct CMUnitTest tests[] = {SCRATCH_TEST(no_edit_of_a_seed_stops_the_target)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
