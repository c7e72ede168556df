// The language server's target without libFuzzer: its seeds, and random edits of them.
#include "tests/common/testing.h"
#include "tests/fuzz/fuzz_lsp.h"

#include <glob.h>

static void every_seed_is_served_and_no_edit_stops_the_target(void **state) {
    static const char marks[] = "0123 \r\n{}[]():;,.\"\\aP/*";
    Scratch *scratch = *state;
    Random random = random_start();
    glob_t found;
    assert_int_equal(glob(DTAC_SOURCE_DIR "/tests/fuzz/lsp_seeds/*", 0, NULL, &found), 0);
    for (char **path = found.gl_pathv; *path; path++) {
        assert_exit(0, scratch, "cat '%s'", *path);
        Buffer *seed = &scratch->output;
        assert_true(fuzz_lsp((uint8_t *)seed->data, seed->length) > 0);
        for (int round = 0; round < random_rounds(15); round++) {
            char *edited = seed->data + random_between(&random, 0, (int)seed->length - 1);
            char before = *edited;
            *edited = marks[random_between(&random, 0, sizeof marks - 1)];
            if (!fuzz_lsp((uint8_t *)seed->data, seed->length))
                *edited = before;
        }
    }
    globfree(&found);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        SCRATCH_TEST(every_seed_is_served_and_no_edit_stops_the_target)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
