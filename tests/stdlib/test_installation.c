// An installed tree that was then moved, used as a new user would: with make, CMake, bash and Vim.
#include "tests/common/testing.h"

#define WITH_INSTALLED "export PATH=\"$PWD/moved/bin:$PATH\"; unset MAKEFLAGS MAKELEVEL; "
// Makes every file an hour old, so that the next edit is newer without waiting.
#define AGE_FILES "find . -type f -exec touch -d @$(($(date +%%s) - 3600)) {} + && "

static int install(void **state) {
    if (scratch_setup(state) != 0)
        return -1;
    // The folder's own script, since `cmake --install` would write a manifest into the build tree.
    return scratch_run(
        *state,
        "cmake -DCMAKE_INSTALL_PREFIX=\"$PWD/first\" -P '%s/stdlib/cmake_install.cmake' && "
        "mv first moved && cp -r moved/share/doc/dtac/examples/*-project .",
        DTAC_BINARY_DIR);
}

static void test_modules_come_from_the_moved_tree(void **state) {
    assert_exit(0, *state,
                WITH_INSTALLED
                "dtac build make-project/heartbeat.dta -o m.xml -MD -MF m.d && cat m.d");
    assert_contains(scratch_output(*state), "/moved/");
    assert_lacks(scratch_output(*state), DTAC_BINARY_DIR "/share");
}

static void test_verifyta_is_linked_outside_bin(void **state) {
    assert_exit(0, *state, "test ! -e moved/bin/verifyta && moved/libexec/dtac/verifyta -v");
    assert_contains(scratch_output(*state), "UPPAAL 5.0.0 compatible");
}

static void test_the_make_project(void **state) {
    assert_exit(0, *state,
                WITH_INSTALLED
                "cd make-project && make all check && grep -q '<testcase' heartbeat.junit.xml");
    assert_exit(0, *state,
                WITH_INSTALLED AGE_FILES "cd make-project && make -q all heartbeat.checked");
    assert_exit(1, *state,
                WITH_INSTALLED
                "cd make-project && sed -i 's/TIMEOUT = 35/TIMEOUT = 30/' timing.dta && make -q");
    assert_exit(0, *state,
                WITH_INSTALLED "cd make-project && make && grep -q 'TIMEOUT = 30' heartbeat.xml");
    assert_exit(2, *state, WITH_INSTALLED "cd make-project && make check");
    assert_exit(
        0, *state,
        "cd make-project && test ! -e heartbeat.checked && grep -q '<failure' heartbeat.junit.xml");
}

#define IN_SMALL WITH_INSTALLED "cd small && "

static void test_make_follows_the_options(void **state) {
    assert_exit(0, *state, "mkdir small");
    scratch_write(
        *state, "small/m.dta",
        "const int N = 1; automaton P { initial location a; } system P; query: A[] N < 3;");
    scratch_write(*state, "small/Makefile",
                  "include ../moved/share/dtac/dtac.mk\nall: m.xml m.checked\n"
                  "DTACFLAGS = -I 'it''s, $$here'\nm.checked: DTAC_CHECKFLAGS += $(OWN)\n"
                  "other: DTACFLAGS = -D N=4\nother: m.checked\n");
    assert_exit(0, *state, IN_SMALL "make && make -q");
    assert_exit(1, *state, IN_SMALL "make -q m.xml OWN=-j1 || exit 9; make -q OWN=-j1");
    assert_exit(0, *state, IN_SMALL "make DTACFLAGS=-DN=2 && grep 'N = 2' m.xml");
    assert_exit(2, *state, IN_SMALL "make DTACFLAGS=-DN=3");
    assert_exit(0, *state, IN_SMALL "test ! -e m.checked && make && grep 'N = 1' m.xml");
    assert_exit(2, *state, IN_SMALL "make other");
    assert_exit(0, *state, IN_SMALL "mkdir 'a b' && cp m.dta 'a b/c d.dta' && make 'a b/c d.q'");
}

static void test_no_passing_report_outlives_its_model(void **state) {
    static const char *const builds[] = {"make -B m.checked", "make -B all", "ctest --test-dir out",
                                         "cmake --build out"};
    scratch_write(*state, "small/CMakeLists.txt",
                  "cmake_minimum_required(VERSION 3.20)\nproject(small NONE)\n"
                  "find_package(dtac REQUIRED)\nenable_testing()\ndtac_add_model(m m.dta)\n");
    assert_exit(0, *state, IN_SMALL "cmake -S . -B out && cp m.dta good");
    for (size_t i = 0; i < COUNT_OF(builds); i++) {
        const char *report = i < 2 ? "m.junit.xml" : "out/m.junit.xml";
        assert_exit(0, *state, IN_SMALL "cp good m.dta && %s && test -e %s",
                    i < 2 ? "make" : "ctest --test-dir out", report);
        assert_exit(0, *state, IN_SMALL "echo '?' >> m.dta && ! %s && test ! -e %s", builds[i],
                    report);
    }
    assert_exit(2, *state, IN_SMALL "echo old > r.xml && dtac check m.dta --junit r.xml");
    assert_exit(3, *state,
                IN_SMALL
                "grep old r.xml && cp good m.dta && echo 'void __ON_END__(int n) {}' >> m.dta && "
                "dtac check m.dta --junit r.xml");
    assert_exit(0, *state, "grep 'errors=\"1\"' small/r.xml");
}

// An = in the folder's name must not hide the imports from CMake.
static void test_the_cmake_project(void **state) {
    assert_exit(0, *state,
                WITH_INSTALLED
                "cmake -S cmake-project -B out=1 && cmake --build ./out=1 && cd out=1 && "
                "grep -q 'FILTER_COST = 3' controller_slow.xml && test -s controller.svg && "
                "ctest -R 'controller$' && grep -q '<testcase' controller.junit.xml");
    assert_exit(0, *state, WITH_INSTALLED AGE_FILES "cmake --build ./out=1");
    assert_lacks(scratch_output(*state), "Compiling model");
    assert_exit(0, *state,
                WITH_INSTALLED
                "sed -i 's/FILTER_COST = 2/FILTER_COST = 5/' cmake-project/costs.dta && "
                "cmake --build ./out=1 && grep -q 'FILTER_COST = 5' out=1/controller.xml");
    assert_exit(8, *state, "cd out=1 && ctest -R 'controller$'");
}

static void test_cmake_rebuilds_nothing_in_an_odd_folder(void **state) {
    assert_exit(0, *state,
                WITH_INSTALLED "cp -r cmake-project 'os=[a] b' && cmake -S 'os=[a] b' -B odd && "
                               "cmake --build odd --target controller");
    assert_exit(0, *state, WITH_INSTALLED AGE_FILES "cmake --build odd --target controller");
    assert_lacks(scratch_output(*state), "Compiling model");
    assert_exit(0, *state,
                WITH_INSTALLED
                "touch 'os=[a] b/costs.dta' && cmake --build odd --target controller");
    assert_contains(scratch_output(*state), "Compiling model");
}

// The help of each command is the reference for the man page, the manual and its completion.
static void test_manual_and_completion_know_every_option(void **state) {
    assert_exit(
        0, *state,
        ". moved/share/bash-completion/completions/dtac; "
        "sed 's/\\\\-/-/g' moved/share/man/man1/dtac.1 > manual; "
        "offers() { COMP_WORDS=(dtac \"$@\"); COMP_CWORD=$#; _dtac; echo \"${COMPREPLY[@]}\"; }; "
        "known() { for word in $2; do for text in \"$(< manual)\" "
        "\"$(< moved/share/doc/dtac/docs/cli.md)\" \"$1\"; do "
        "[[ $text =~ (^|[^-])$word([^-a-z]|$) ]] || echo \"$word is not in ${text:0:20}\"; "
        "done; done; }; "
        "commands=$(dtac --help | sed -n 's/^  dtac \\([a-z]*\\).*/\\1/p'); "
        "[[ $commands == *verifyta ]] || exit 1; "
        "known \"$(offers '')\" \"$commands\"; "
        "for command in ${commands%%verifyta}; do "
        "options=$(dtac $command --help | grep -oE '(^  |, )--?[A-Za-z][-A-Za-z0-9]*' | tr -d ,); "
        "[[ $options == *--timeout* ]] || exit 1; "
        "known \"$(offers $command -)\" \"$options\"; done");
    assert_string_equal(scratch_output(*state), "");
}

static void test_help_fits_a_screen(void **state) {
    assert_exit(0, *state, "test $(dtac --help | wc -l) -le 45 -a $(dtac --help | wc -L) -le 100");
}

static void assert_completes(Scratch *scratch, const char *line, const char *wanted) {
    assert_exit(
        0, scratch,
        ". moved/share/bash-completion/completions/dtac; cd cmake-project; COMP_WORDS=(%s); "
        "COMP_CWORD=$((${#COMP_WORDS[@]} - 1)); _dtac; echo $(printf '%%s\\n' \"${COMPREPLY[@]}\" "
        "| sort)",
        line);
    assert_string_equal(scratch_output(scratch), wanted);
}

static void test_completion(void **state) {
    assert_completes(*state, "dtac ch", "check\n");
    assert_completes(*state, "dtac graph re", "regions\n");
    assert_completes(*state, "dtac check ''", "controller.dta costs.dta\n");
    assert_completes(*state, "dtac build m.dta -t u", "uppaal\n");
    assert_completes(*state, "dtac build m.dta --unfold = b", "bits\n");
    assert_completes(*state, "dtac check m.dta --juni", "--junit\n");
}

static void test_vim_colours_a_model(void **state) {
    if (scratch_run(*state, "vim --version | grep -q '+syntax'") != 0)
        skip();
    scratch_write(*state, "m.dta", "automaton P { // when\n");
    scratch_write(*state, "probe.vim",
                  "set packpath=moved/share/vim/vimfiles\nsyntax on\npackloadall\nedit m.dta\n"
                  "call writefile(map([1, 19], 'synIDattr(synID(1, v:val, 1), \"name\")'), "
                  "'groups')\nquit\n");
    assert_exit(0, *state, "vim -N -u NONE -i NONE -es -S probe.vim < /dev/null; cat groups");
    assert_string_equal(scratch_output(*state), "dtaBlock\ndtaComment\n");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_modules_come_from_the_moved_tree),
        cmocka_unit_test(test_verifyta_is_linked_outside_bin),
        cmocka_unit_test(test_the_make_project),
        cmocka_unit_test(test_make_follows_the_options),
        cmocka_unit_test(test_no_passing_report_outlives_its_model),
        cmocka_unit_test(test_the_cmake_project),
        cmocka_unit_test(test_cmake_rebuilds_nothing_in_an_odd_folder),
        cmocka_unit_test(test_manual_and_completion_know_every_option),
        cmocka_unit_test(test_help_fits_a_screen),
        cmocka_unit_test(test_completion),
        cmocka_unit_test(test_vim_colours_a_model),
    };
    return cmocka_run_group_tests(tests, install, scratch_teardown);
}
