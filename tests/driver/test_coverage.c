// `dtac coverage`, on models whose findings are known by reasoning.
#include "tests/common/testing.h"

#include <stdlib.h>

static const char WATCH[] =
    "const int LIMIT = 7;\n"
    "typedef int[0,2] id_t;\n"
    "automaton P(const id_t id) {\n"
    "  clock x;\n"
    "  initial location idle; location waiting invariant x <= 5;\n"
    "  location late invariant x <= 6; location cramped invariant x <= 1; location own;\n"
    "  ask: idle -> waiting do x = 0;\n"
    "  waiting -> idle when x >= 2;\n"
    "  waiting -> late when x > LIMIT;\n"
    "  waiting -> cramped when x >= 2;\n"
    "  idle -> own when id == 2;\n"
    "  rule give_up at late { remove ask; add late -> own; }\n"
    "  rule once at own { forbid own -> idle; add own -> idle; }\n"
    "  rule again at late { forbid own -> idle; add own -> idle; }\n"
    "}\n"
    "system P;\n"
    "query answers: P(0).waiting --> P(0).idle;\n"
    "query recovers: P(0).late --> P(0).idle;\n"
    "query delayed: A[] P(0).waiting && P(0).x > 4 imply P(0).x > 3;\n"
    "query overdue: A[] P(0).waiting && P(0).x > 5 imply false;\n"
    "query each: A[] forall (i : id_t) P(i).late imply P(i).x > 3;\n"
    "query some: A[] forall (i : id_t) P(i).own imply i == 2;\n";

static void it_lists_what_never_happens(void **state) {
    static const char *const encodings[] = {"enumerate", "bits"};
    scratch_write(*state, "m.dta", WATCH);
    for (size_t i = 0; i < COUNT_OF(encodings); i++) {
        assert_exit(1, *state, "dtac coverage -w m.dta --unfold=%s", encodings[i]);
        assert_string_equal(scratch_output(*state),
                            "m.dta:6: location late of P is never reached\n"
                            "m.dta:6: location cramped of P is never reached\n"
                            "m.dta:9: edge waiting -> late of P never fires\n"
                            "m.dta:10: edge waiting -> cramped of P never fires\n"
                            "m.dta:12: rule give_up of P never fires\n"
                            "m.dta:12: edge late -> own of P never fires\n"
                            "m.dta:14: rule again of P never fires\n"
                            "m.dta:18: query recovers holds only because its premise never does\n"
                            "m.dta:20: query overdue holds only because its premise never does\n"
                            "m.dta:21: query each holds only because its premise never does\n"
                            "3 of 5 locations reached, 5 of 8 edges fired, 1 of 3 rules fired, "
                            "3 of 6 premises held\n");
    }
}

static void programs_get_the_same_findings(void **state) {
    scratch_write(*state, "m.dta", WATCH);
    scratch_write(
        *state, "read.py",
        "import json, xml.etree.ElementTree as tree\n"
        "found = json.load(open('c.json'))\n"
        "assert found['complete'] and found['vacuous'] == ['recovers', 'overdue', 'each']\n"
        "assert found['locations'][0] == {'automaton': 'P', 'name': 'late', 'line': 6}\n"
        "assert found['edges'][0] == {'automaton': 'P', 'from': 'waiting', 'to': 'late', "
        "'line': 9}\n"
        "assert found['rules'][0] == {'automaton': 'P', 'name': 'give_up', 'line': 12}\n"
        "assert found['tests'] == ['a/t/run-1.json']\n"
        "suite = tree.parse('c.xml').getroot()[0]\n"
        "assert len(suite.findall('*/failure')) == int(suite.get('failures')) == 10\n"
        "assert len(suite) == int(suite.get('tests'))\n"
        "checked = json.load(open('q.json'))['queries']\n"
        "assert [query.get('vacuous') for query in checked] == [None, True]\n");
    assert_exit(1, *state,
                "mkdir -p a/t && touch a/t/run-{1,2,3}.json a/t/mine && "
                "dtac coverage -w m.dta --json --junit c.xml --tests a/t > c.json");
    assert_exit(0, *state,
                "dtac check -w m.dta --only answers --only recovers --json > q.json; "
                "python3 read.py && dtac replay -w m.dta a/t/*.json && ls a/t");
    assert_contains(scratch_output(*state), "\nmine\nrun-1.json\n");
    assert_lacks(scratch_output(*state), "run-2");
}

static void a_limit_calls_nothing_unreachable(void **state) {
    scratch_write(*state, "m.dta", WATCH);
    assert_exit(3, *state,
                "mkdir t && touch t/run-{1..9}.json && "
                "dtac coverage -w m.dta --max-states 3 --json --junit c.xml --tests t");
    assert_contains(scratch_output(*state), "\"complete\": false");
    assert_contains(scratch_output(*state),
                    "\n \"locations\": [],\n \"edges\": [],\n \"rules\": [],\n \"vacuous\": [],");
    assert_exit(0, *state, "grep 'failures=\"0\" errors=\"1\"' c.xml && test -e t/run-9.json");
}

static void a_fault_calls_nothing_unreachable(void **state) {
    scratch_write(*state, "m.dta",
                  "int[0,1] n;\nautomaton P { initial location a; location b;\n"
                  "a -> a do n++;\na -> b when n > 1; } system P;");
    assert_exit(1, *state, "dtac coverage -w m.dta");
    assert_contains(scratch_output(*state), "nothing is called unreachable: m.dta:3: ");
    assert_lacks(scratch_output(*state), "never");
}

// x and y add up to t, which no zone can say.
static void a_path_that_only_zones_have_covers_nothing(void **state) {
    scratch_write(*state, "m.dta",
                  "automaton P { clock x, y, t;\n"
                  "initial location a invariant y' == 0; location b invariant x' == 0;\n"
                  "location real, ghost;\n"
                  "a -> b; b -> real when x == 1 && y == 1 && t == 2;\n"
                  "b -> ghost when x == 1 && y == 1 && t == 3; } system P;");
    assert_exit(3, *state, "dtac coverage -w m.dta --tests t");
    assert_contains(scratch_output(*state), "location ghost of P is undecided");
    assert_contains(scratch_output(*state), "3 of 4 locations reached, 2 of 3 edges fired\n");
    assert_exit(0, *state, "dtac replay -w m.dta t/*.json");
}

// In b, x - y is 0 or 2. Their hull also has 1.
static void a_premise_that_only_hulls_have_is_vacuous(void **state) {
    scratch_write(*state, "m.dta",
                  "automaton P { clock x, y; initial location a; location b;\n"
                  "a -> b when x == 0 do y = 0; a -> b when x == 2 do y = 0; } system P;\n"
                  "query: P.b && P.x == 1 && P.y == 0 --> P.b within 1;");
    assert_exit(0, *state, "DTAC_TUNING=hull=0 dtac check m.dta -j 1 --json");
    assert_contains(scratch_output(*state), "\"decided_by\": \"hull\"");
    assert_contains(scratch_output(*state), "\"vacuous\": true");
}

static void it_speaks_of_imports_scenarios_and_nets(void **state) {
    scratch_write(*state, "part.dta",
                  "automaton Unused { initial location a; location b; }\n"
                  "automaton Part { initial location a; location b;\na -> b when false; }");
    scratch_write(*state, "m.dta",
                  "import std.observer; import std.watchdog; import \"part.dta\";\n"
                  "broadcast chan ask, answer, kick, bark;\n"
                  "Reply = StdResponse(5, ask, answer); Dog = StdWatchdog(5, kick, bark);\n"
                  "modes M { initial mode off; mode on_,\nbroken;\n"
                  "off -> on_ on press; on_ -> off on release; on_ -> broken on burn when false;\n"
                  "scenario usual from off to off { press; release; }\n"
                  "scenario rare from off to broken { press;\nburn; } }\n"
                  "net N { module m { place p marked, q, r; transition t: p [1,2] -> q;\n"
                  "transition u: r -> q; } }\n"
                  "system Part, Reply, Dog, M, N;");
    assert_exit(1, *state, "dtac coverage -w m.dta --quiet | sed 's|^.*/||'; exit $PIPESTATUS");
    assert_string_equal(scratch_output(*state),
                        "m.dta:5: location broken of M is never reached\n"
                        "m.dta:9: edge on_ -> broken on burn of M never fires\n"
                        "m.dta:11: edge u of N never fires\n"
                        "observer.dta:12: edge idle -> waiting of StdResponse never fires "
                        "(nothing triggers this library automaton)\n"
                        "part.dta:2: location b of Part is never reached\n"
                        "part.dta:3: edge a -> b of Part never fires\n");
}

static void test_code_follows_the_run(void **state) {
    scratch_write(
        *state, "m.xml",
        "<nta><declaration>int n; const int K = 4;</declaration><template><name>P</name>"
        "<declaration>clock x;</declaration>"
        "<location id='a'><label kind='testcodeEnter'>in_a($(n));</label>"
        "<label kind='testcodeExit'>out_a($(P.x));</label></location>"
        "<location id='b'><label kind='testcodeEnter'>in_b($(n), \\$(n), $(K));</label></location>"
        "<init ref='a'/><transition><source ref='a'/><target ref='b'/>"
        "<label kind='select'>i : int[3,3]</label><label kind='guard'>x == 2</label>"
        "<label kind='assignment'>n = i</label><label kind='testcode'>go($(i), $(n));</label>"
        "</transition></template><system>system P;\n"
        "/** TEST_FILENAME ../case */\n/** TEST_FILEEXT .c */\n/** TEST_DELAY wait($(D)); */\n"
        "/** TEST_PREFIX\nint main() {\n*/\n/** TEST_POSTFIX\n}\n*/</system></nta>");
    assert_exit(0, *state, "dtac coverage m.xml --quiet --tests t && cat t/.._case1.c");
    assert_string_equal(scratch_output(*state), "int main() {\nin_a(0);\nwait(2);\nout_a(2);\n"
                                                "go(3, 0);\nin_b(3, $(n), 4);\n}\n");
}

static void make_and_cmake_have_a_target(void **state) {
    scratch_write(*state, "m.dta",
                  "const int N = 1; automaton P { initial location a; a -> a when N > 0; }"
                  "system P;");
    scratch_write(*state, "Makefile", "include " DTAC_BINARY_DIR "/share/dtac/dtac.mk\n");
    assert_exit(0, *state, "make m.covered && make -q m.covered && test -s m.coverage.html");
    assert_exit(2, *state, "make m.covered DTACFLAGS=-DN=0");
    assert_exit(0, *state, "test ! -e m.covered && grep '<failure' m.coverage.xml");
    scratch_write(*state, "CMakeLists.txt",
                  "cmake_minimum_required(VERSION 3.20)\nproject(small NONE)\n"
                  "find_package(dtac REQUIRED)\ndtac_add_model(good m.dta)\n"
                  "dtac_add_model(bad m.dta COVERAGE_OPTIONS -DN=0)\n");
    assert_exit(
        0, *state,
        "cmake -S . -B out -DCMAKE_PREFIX_PATH=" DTAC_BINARY_DIR " && "
        "cmake --build out --target good-coverage && "
        "! cmake --build out --target dtac-coverage && grep '<failure' out/bad.coverage.xml");
}

int main(void) {
    unsetenv("MAKEFLAGS");
    const struct CMUnitTest tests[] = {
        SCRATCH_TEST(it_lists_what_never_happens),
        SCRATCH_TEST(programs_get_the_same_findings),
        SCRATCH_TEST(a_limit_calls_nothing_unreachable),
        SCRATCH_TEST(a_fault_calls_nothing_unreachable),
        SCRATCH_TEST(a_path_that_only_zones_have_covers_nothing),
        SCRATCH_TEST(a_premise_that_only_hulls_have_is_vacuous),
        SCRATCH_TEST(it_speaks_of_imports_scenarios_and_nets),
        SCRATCH_TEST(test_code_follows_the_run),
        SCRATCH_TEST(make_and_cmake_have_a_target),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
