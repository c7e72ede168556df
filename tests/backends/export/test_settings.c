// What an UPPAAL file keeps beside the model: test code, options, and the names and expectations of
// its queries.
#include "tests/common/testing.h"

static const char SETTINGS[] =
    "<nta><declaration>int n;</declaration><template><name>P</name>"
    "<location id='a'><name>a</name><label kind='comments'>first</label>"
    "<label kind='testcodeEnter'>  enter();\n\n  log($(n)); \\</label>"
    "<label kind='testcodeExit'>/* a &lt; b */</label></location>"
    "<branchpoint id='p'/><init ref='a'/>"
    "<transition><source ref='a'/><target ref='p'/><label "
    "kind='testcode'>press();</label></transition>"
    "<transition><source ref='p'/><target ref='a'/><label "
    "kind='testcode'>left();</label></transition>"
    "<transition><source ref='p'/><target ref='a'/><label kind='assignment'>n = "
    "1</label></transition>"
    "</template><system>system P;\n/** TEST_PREFIX\n * class T {\n*/\n/** TEST_FILEEXT .java "
    "*/</system>"
    "<queries><option key='--diagnostic' value='1'/>"
    "<query><formula>E&lt;&gt; n == 2</formula><comment>Name: never\nwhy</comment>"
    "<option key='--note' value='two words'/><expect outcome='failure' value='0'/></query>"
    "</queries></nta>";

static void settings_survive_the_way_through_text(void **state) {
    static const char *const parts[] = {
        "\"testcodeEnter\">  enter();\n\n  log($(n)); \\</label>",
        "\"testcodeExit\">/* a &lt; b */</label>",
        ">first</label>",
        "\"testcode\">press();</label>",
        "\"testcode\">left();</label>",
        "/** TEST_PREFIX\n * class T {\n*/\n\n/** TEST_FILEEXT .java */</system>",
        "<queries>\n\t\t<option key=\"--diagnostic\" value=\"1\"/>",
        "<comment>Name: never\nwhy</comment>\n\t\t\t<option key=\"--note\" value=\"two words\"/>",
        "outcome=\"failure\" type=\"symbolic\" value=\"false\"></expect>",
    };
    scratch_write(*state, "m.xml", SETTINGS);
    assert_exit(
        0, *state,
        "dtac build m.xml -o m.dta && dtac build m.dta -o back.xml -o back.q && cat back.xml");
    for (size_t i = 0; i < COUNT_OF(parts); i++)
        assert_contains(scratch_output(*state), parts[i]);
    assert_lacks(scratch_output(*state), "@");
    assert_exit(0, *state,
                "dtac build back.xml -t dta | cmp - m.dta && dtac build back.xml back.q -t dta | "
                "tee q.dta | cmp - m.dta && cat q.dta");
    assert_contains(scratch_output(*state), "query never: E<> n == 2 expect false;");
    assert_exit(0, *state, "dtac check m.xml --only never && dtac check m.xml --only q1");
}

// UPPAAL's reader fails on options that no query follows.
static void options_without_a_query_get_an_empty_one(void **state) {
    scratch_write(*state, "m.dta",
                  "// @model-option --alpha 0.1\nautomaton P { initial location a; } system P;");
    assert_exit(0, *state, "dtac build m.dta -t uppaal");
    assert_contains(scratch_output(*state), "value=\"0.1\"/>\n\t\t<query>");
}

static void derived_edges_keep_their_test_code(void **state) {
    scratch_write(*state, "m.dta",
                  "int state; automaton P { clock x; initial location a; location b;\n"
                  "// @testcode split($(state));\n a -> b when x < 1 || x > 2;\n"
                  "rule r at b {\n// @testcode added();\n add b -> a; } } system P;");
    assert_exit(0, *state,
                "dtac build m.dta -o m.xml && grep -c 'split(' m.xml && grep -c 'added(' m.xml");
    assert_string_equal(scratch_output(*state), "2\n1\n");
    assert_contains(scratch_errors(*state), "this test code reads 'state'");
}

static void write_model(Scratch *scratch, const char *queries) {
    Buffer text = {0};
    buffer_printf(&text,
                  "<nta><declaration>clock x; int n;</declaration><template><name>P</name>"
                  "<location id='a'><label kind='invariant'>x &lt;= 10</label></location>"
                  "<location id='b'><name>b</name></location><init ref='a'/>"
                  "<transition><source ref='a'/><target ref='b'/></transition></template>"
                  "<system>system P;</system><queries>%s</queries></nta>",
                  queries);
    scratch_write(scratch, "m.xml", buffer_text(&text));
    buffer_free(&text);
}

#define EXPECTATIONS " -t dta | sed -n 's/^query.*expect \\(.*\\);/\\1/p; s/^query.*/-/p' | xargs"

static void every_spelling_of_an_expectation_is_read(void **state) {
    write_model(*state,
                "<query><formula>A[] true</formula><expect outcome='maybe_false'/></query>"
                "<query><formula>A[] true</formula><expect outcome='success' value='0'/></query>"
                "<query><formula>sup: n</formula><expect outcome='success' value='4'/></query>"
                "<query><formula>A[] true</formula><expect outcome='unknown'/></query>");
    assert_exit(0, *state, "dtac build m.xml" EXPECTATIONS);
    assert_string_equal(scratch_output(*state), "false true 4 -\n");
    assert_exit(
        0, *state,
        "for word in t SAT Satisfied TRUE MT MSAT maybe_satisfied MAYBE_TRUE 2MB,T "
        "f UNSAT UNSATISFIED False MF MUNSAT MAYBE_UNSATISFIED MAYBE_FALSE 10s,f,1GB 5ms FOO; do "
        "printf '/* EXPECT:%%s */\\nA[] true\\n' $word; done > m.q && "
        "printf '/* EXPECT:3s,-1.5 */\\nsup: n\\n' >> m.q && dtac build m.xml m.q" EXPECTATIONS);
    assert_string_equal(scratch_output(*state),
                        "true true true true true true true true true "
                        "false false false false false false false false false - - -1.5\n");
    scratch_write(*state, "m.q", "A[] true\n/* EXPECT:F */\nA[] true\nA[] true\n/* EXPECT:T */\n");
    assert_exit(0, *state, "dtac build m.xml m.q" EXPECTATIONS);
    assert_string_equal(scratch_output(*state), "false - true\n");
}

static void a_fault_can_be_expected(void **state) {
    write_model(*state, "");
    scratch_write(*state, "m.q", "/* EXPECT:ERROR */\nA[] 1 / n > 0\n/* EXPECT:E */\nA[] true\n");
    assert_exit(0, *state, "dtac check m.xml m.q --only q1");
    assert_exit(1, *state, "dtac check m.xml m.q --only q2");
    assert_contains(scratch_output(*state), "expected a fault");
}

#define SOON "<formula>Pr[&lt;=5](&lt;&gt; P.b)"

// Each saved option must give what the same option gives on the command line.
static void saved_options_yield_to_the_command_line(void **state) {
    write_model(*state, "<query>" SOON "</formula></query><query>" SOON "</formula></query>"
                        "<query>" SOON " &gt;= 0.3</formula></query>");
    assert_exit(0, *state, "mv m.xml plain.xml");
    write_model(*state,
                "<option key='--epsilon' value='0.02'/><option key='--seed' value='7'/>"
                "<query>" SOON "</formula></query><query>" SOON "</formula>"
                "<option key='--epsilon' value='0.1'/><option key='--alpha' value='0.2'/></query>"
                "<query>" SOON " &gt;= 0.3</formula><option key='--lower-delta' value='0.1'/>"
                "<option key='--beta' value='0.01'/><option key='--alpha' value='2'/></query>");
    static const char *const pairs[][2] = {
        {"--only q1", "--only q1 --epsilon 0.02 --seed 7"},
        {"--only q2", "--only q2 --epsilon 0.1 --alpha 0.2 --seed 7"},
        {"--epsilon 0.05 --alpha 0.05 --seed 1", ""},
    };
    for (size_t i = 0; i < COUNT_OF(pairs); i++)
        assert_exit(0, *state,
                    "dtac check m.xml %s > saved && dtac check plain.xml %s > given && diff <(grep "
                    "runs saved) <(grep runs given) && grep -q runs saved",
                    pairs[i][0], pairs[i][1]);
    assert_exit(0, *state, "dtac check m.xml --only q3");
    assert_contains(scratch_output(*state),
                    "at most 0.01, unless the probability is between 0.2 and 0.304");
    assert_contains(scratch_errors(*state), "the saved option '--alpha' is not used");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        SCRATCH_TEST(settings_survive_the_way_through_text),
        SCRATCH_TEST(options_without_a_query_get_an_empty_one),
        SCRATCH_TEST(derived_edges_keep_their_test_code),
        SCRATCH_TEST(every_spelling_of_an_expectation_is_read),
        SCRATCH_TEST(a_fault_can_be_expected),
        SCRATCH_TEST(saved_options_yield_to_the_command_line),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
