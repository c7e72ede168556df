#include "tests/common/testing.h"

#include <stdlib.h>
#include <string.h>

// A model without queries is only compiled.
static void every_example_passes_without_a_warning(void **state) {
    Scratch *scratch = *state;
    assert_exit(0, scratch, "cd \"$ROOT\" && ls examples/*.dta examples/protocols/*.dta");
    char *names = strdup(scratch_output(scratch)), *rest = NULL;
    for (char *name = strtok_r(names, "\n", &rest); name; name = strtok_r(NULL, "\n", &rest)) {
        assert_exit(0, scratch,
                    "m=\"$ROOT/%s\"; if grep -q '^query' \"$m\"; then dtac check \"$m\"; else dtac "
                    "build \"$m\"; fi",
                    name);
        assert_string_equal(scratch_errors(scratch), "");
    }
    free(names);
}

int main(void) {
    const struct CMUnitTest tests[] = {SCRATCH_TEST(every_example_passes_without_a_warning)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
