// The fuzzer's seeds, among which are its past findings, through its target without libFuzzer.
#include "tests/common/testing.h"
#include "tests/fuzz/fuzz_compiler.h"

#include <glob.h>
#include <stdlib.h>
#include <unistd.h>

static void no_seed_stops_the_target(void **state) {
    Scratch *scratch = *state;
    glob_t seeds;
    assert_int_equal(glob(DTAC_SOURCE_DIR "/tests/fuzz/seeds/*", 0, NULL, &seeds), 0);
    assert_int_equal(chdir(scratch->path), 0);
    setenv("DTAC_FUZZ_CC", "cc", 0);
    for (size_t i = 0; i < seeds.gl_pathc; i++) {
        print_message("%s\n", seeds.gl_pathv[i]);
        assert_exit(0, scratch, "cat '%s'", seeds.gl_pathv[i]);
        const Buffer *bytes = &scratch->output;
        assert_int_equal(LLVMFuzzerTestOneInput((const uint8_t *)bytes->data, bytes->length), 0);
    }
    globfree(&seeds);
}

int main(void) {
    const struct CMUnitTest tests[] = {SCRATCH_TEST(no_seed_stops_the_target)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
