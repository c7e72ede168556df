// `dtac lsp` over the protocol, by the classes of protocol.py, and in Neovim.
#include "tests/common/testing.h"

#define HERE "\"$ROOT\"/tests/driver/lsp/"

static void run_class(void **state, const char *name) {
    assert_exit(0, *state, "PYTHONPATH=\"$ROOT\"/tests/bench python3 -B " HERE "protocol.py %s",
                name);
}

static void messages_and_lifetime(void **state) {
    run_class(state, "BaseProtocol");
}

static void diagnostics(void **state) {
    run_class(state, "Diagnostics");
}

static void navigation_and_completion(void **state) {
    run_class(state, "Navigation Completion");
}

static void checks_and_limits(void **state) {
    run_class(state, "Lens Limits");
}

static void the_command_takes_no_model(void **state) {
    assert_exit(2, *state, "dtac lsp m.dta < /dev/null");
    assert_contains(scratch_errors(*state), "unexpected argument 'm.dta'");
    assert_exit(1, *state, "dtac lsp -I . -D N=1 < /dev/null");
    assert_string_equal(scratch_output(*state), "");
}

// Neovim is configured by the lines in the manual.
static void neovim_underlines_an_error_where_it_is_typed(void **state) {
    if (scratch_run(*state, "command -v nvim") != 0)
        skip();
    assert_exit(0, *state,
                "sed -n '/^```lua/,/^```$/{/^```/!p}' \"$ROOT\"/docs/editors.md > init.lua && "
                "export XDG_{CONFIG,DATA,STATE,CACHE}_HOME=$PWD/home && "
                "timeout 200 nvim --headless -n -i NONE -u init.lua -S " HERE
                "neovim.lua < /dev/null");
    assert_string_equal(scratch_output(*state), "underlined: cuont\n"
                                                "underlined: nothing\n"
                                                "definition: line 1\n"
                                                "lens: Check\n"
                                                "lens: satisfied\n");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        SCRATCH_TEST(messages_and_lifetime),
        SCRATCH_TEST(diagnostics),
        SCRATCH_TEST(navigation_and_completion),
        SCRATCH_TEST(checks_and_limits),
        SCRATCH_TEST(the_command_takes_no_model),
        SCRATCH_TEST(neovim_underlines_an_error_where_it_is_typed),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
