// A file's name stays text in makefiles, commands, JSON, XML and C.
#include "tests/common/testing.h"

#include <stdlib.h>

#define FAULTY "int[0,0] n; automaton P { initial location a; a -> a do n++; } system P;"
// Makes every file an hour old, so that the next edit is newer without waiting.
#define AGE_FILES "find . -type f -exec touch -d @$(($(date +%%s) - 3600)) {} + && "

static void make_reads_imports_back(void **state) {
    Scratch *scratch = *state;
    static const char *const names[] = {"a b#$c%d=e:f.dta", "-\xc3\xa9'`(x) *?[y]|&.dta"};
    scratch_write(scratch, "Makefile", "m.q:\n\tdtac build m.dta -o $@ -MD -MP\n-include m.d\n");
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        setenv("NAME", names[i], 1);
        scratch_write(scratch, names[i], "const int K = 1;");
        assert_exit(0, scratch,
                    "echo \"import \\\"$NAME\\\"; " FAULTY "\" > m.dta && rm -f m.q m.d && "
                    "make && " AGE_FILES "make -q");
        assert_exit(1, scratch, "touch -- \"$NAME\" && make -q");
        assert_exit(0, scratch, "rm -- \"$NAME\" && echo '" FAULTY "' > m.dta && make");
    }
}

static void the_pattern_rules_take_any_name(void **state) {
    Scratch *scratch = *state;
    setenv("NAME", "-a b'\"$(touch hit)`touch hit`#\xc3\xa9", 1);
    scratch_write(scratch, "Makefile", "include " DTAC_BINARY_DIR "/share/dtac/dtac.mk\n");
    assert_exit(0, scratch,
                "touch part.dta; echo 'import \"part.dta\"; " FAULTY "' > \"./$NAME.dta\" && "
                "make -- \"$NAME\".{q,checked} && test ! -e hit && " AGE_FILES
                "make -q -- \"$NAME\".{q,checked}");
    assert_exit(1, scratch, "touch part.dta && make -q -- \"$NAME.q\"");
    assert_exit(1, scratch, "make -q -- \"$NAME.checked\"");
}

static void the_pattern_rules_take_blanks_after_backslashes(void **state) {
    Scratch *scratch = *state;
    static const char *const names[] = {"a\tb", "a\\ b", "a\\\\ \\ b", "a\\\tb", "a\\|b\\c d"};
    scratch_write(scratch, "Makefile", "include " DTAC_BINARY_DIR "/share/dtac/dtac.mk\n");
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        setenv("NAME", names[i], 1);
        assert_exit(0, scratch,
                    "echo '" FAULTY "' > \"$NAME.dta\" && make \"$NAME\".{q,checked} && "
                    "test -e \"$NAME.q\" && " AGE_FILES "make -q \"$NAME\".{q,checked}");
        assert_exit(1, scratch, "touch \"$NAME.dta\" && make -q \"$NAME.q\"");
    }
}

static void a_name_that_make_cannot_read_is_refused_first(void **state) {
    Scratch *scratch = *state;
    scratch_write(scratch, "a\nb: ; c.dta", FAULTY);
    assert_exit(2, scratch, "dtac check a*.dta --junit r.xml -MD");
    assert_contains(scratch_errors(scratch), "make cannot name the file");
    assert_exit(1, scratch, "test -e r.xml -o -e r.d");
}

static void results_and_code_quote_the_name(void **state) {
    Scratch *scratch = *state;
    setenv("NAME", "-a \"b\"\\\n#error '$(c)<&>?\?=%s\xc3\xa9*/m.dta", 1);
    scratch_write(scratch, "read.py",
                  "import json, os, xml.dom.minidom\n"
                  "assert json.load(open('r.json'))['queries'][0]['file'] == os.environ['NAME']\n"
                  "xml.dom.minidom.parse('r.xml'), xml.dom.minidom.parse('m.xml')\n");
    assert_exit(1, scratch,
                "mkdir -- \"${NAME%%/*}\" && echo '" FAULTY "' > \"./$NAME\" &&"
                "dtac check -j 1 -q 'A[] true' --json --junit r.xml -- \"$NAME\" > r.json");
    assert_exit(
        0, scratch,
        "dtac build -q 'A[] true' -o m.c -o m.xml -o m.dta -- \"$NAME\" && python3 read.py &&"
        "cc -std=c11 -fsyntax-only m.c && dtac build m.dta");
}

int main(void) {
    unsetenv("MAKEFLAGS");
    const struct CMUnitTest tests[] = {
        SCRATCH_TEST(make_reads_imports_back),
        SCRATCH_TEST(the_pattern_rules_take_any_name),
        SCRATCH_TEST(the_pattern_rules_take_blanks_after_backslashes),
        SCRATCH_TEST(a_name_that_make_cannot_read_is_refused_first),
        SCRATCH_TEST(results_and_code_quote_the_name),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
