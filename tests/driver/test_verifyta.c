// The front that stands in for UPPAAL's verifyta.
#include "tests/common/testing.h"

static const char model[] =
    "<nta><declaration>int[0,3] n;\nbroadcast chan go;</declaration>\n"
    "<template><name>P</name><declaration>clock x;</declaration>\n"
    "<location id='id0'><name>a</name><label kind='invariant'>x &lt;= 5</label></location>\n"
    "<location id='id1'><name>b</name></location><location id='id2'><name>c</name></location>\n"
    "<init ref='id0'/><transition><source ref='id0'/><target ref='id1'/>\n"
    "<label kind='guard'>x &gt;= 2</label><label kind='synchronisation'>go!</label>\n"
    "<label kind='assignment'>x = 0,\nn = 3</label></transition></template>\n"
    "<template><name>Q</name><location id='id8'><name>s</name></location><location id='id9'/>\n"
    "<init ref='id8'/><transition><source ref='id8'/><target ref='id9'/>\n"
    "<label kind='synchronisation'>go?</label></transition></template>\n"
    "<system>system P, Q;</system><queries><query><formula/></query>\n"
    "<query><formula>E&lt;&gt; P.c</formula></query><query><formula>E&lt;&gt; "
    "P.b</formula></query>\n"
    "<query><formula>sup: n, P.x</formula></query></queries></nta>\n";

static void run(Scratch *scratch, int code, const char *arguments) {
    scratch_write(scratch, "m.xml", model);
    assert_exit(code, scratch, "dtac verifyta %s", arguments);
}

static void verdicts_and_values_have_uppaals_lines(void **state) {
    run(*state, 0, "m.xml -r7 --good-runs 5 -o 1 -CT");
    assert_string_equal(scratch_errors(*state), "");
    assert_contains(scratch_output(*state),
                    "Options for the verification:\n  Generating no trace\n");
    assert_contains(scratch_output(*state), "  Seed is 7\n");
    assert_contains(scratch_output(*state),
                    "storage\n\nVerifying formula 1 at /nta/queries/query[2]/formula\n"
                    " -- Formula: E<> P.c\n -- Formula is NOT satisfied.\n\n");
    assert_contains(scratch_output(*state),
                    " -- Formula is satisfied.\nsup: 3, ∞:\nn <= 3\nP.x < ∞\n");
    run(*state, 0, "-squ m.xml");
    assert_contains(scratch_output(*state), "NOT satisfied.\n -- States stored : 2 states\n");
}

static void traces_take_each_form(void **state) {
    run(*state, 0, "-sqt1 m.xml");
    assert_contains(scratch_output(*state), "is satisfied.\n -- Showing witness trace:\n");
    assert_string_equal(scratch_errors(*state),
                        "\nState:\n( P.a Q.s )\nn=0 P.x=0\n\nDelay: 2\n\nState:\n( P.a Q.s )\n"
                        "n=0 P.x=2\n\nTransition:\n  P.a->P.b { x >= 2, go!, x := 0, n := 3 }\n"
                        "  Q.s->Q._id9 { 1, go?, 1 }\n\nState:\n( P.b Q._id9 )\nn=3 P.x=0\n");
    run(*state, 0, "-q --diagnostic=1 -y m.xml");
    assert_contains(scratch_errors(*state), "( P.a Q.s )\nn=0\nP.x<=5\n\nTransition:");
    run(*state, 0, "m.xml -q -t 1 -f run -X run && cp run-2 t.xtr && dtac replay -w m.xml t.xtr");
    assert_contains(scratch_output(*state),
                    " -- Writing witness trace to run-2\nXMLTrace outputted to: run1.xml\n");
    assert_exit(0, *state, "cat run1.xml");
    assert_contains(scratch_output(*state),
                    "clock1=\"P.x\" clock2=\"sys.#time\" bound=\"-2\" comp=\"&lt;=\"");
    assert_contains(scratch_output(*state), "to=\"State2\" edges=\"P.Edge1 Q.Edge1 \"");
    assert_exit(1, *state, "cp m.xml m1.xml; dtac verifyta -t1 -X m m1.xml");
    assert_exit(0, *state, "cmp m.xml m1.xml");
}

static void the_intermediate_form_names_the_numbers(void **state) {
    scratch_write(*state, "m.xml", model);
    assert_exit(0, *state,
                "ln -s $(command -v dtac) verifyta; UPPAAL_COMPILE_ONLY=1 ./verifyta m.xml -");
    assert_contains(scratch_output(*state),
                    "layout\n0:clock:0:#t(0)\n1:clock:1:#time\n2:clock:2:P.x\n"
                    "3:var:0:3:0:0:n\n4:location::a\n");
    assert_contains(scratch_output(*state), "\ninstructions\n\nprocesses\n0:4:P\n1:7:Q\n\n");
    assert_contains(scratch_output(*state), "edges\n0:4:5:3:4:5\n");
    assert_contains(scratch_output(*state), "3:::x >= 2\n4:::go!\n5:::x = 0, n = 3\n");
    assert_exit(0, *state, "./verifyta --version");
    assert_contains(scratch_output(*state), "UPPAAL 5.0.0 compatible front end of dtac ");
}

static void statistics_stop_where_uppaals_do(void **state) {
    scratch_write(*state, "s.q",
                  "Pr[<=9](<> P.b)\nPr[<=3](<> P.b)\nE[<=9;20](max: n)\nE[<=1;20](max: n)\n"
                  "simulate [<=1;2] {P.x, n}\n");
    run(*state, 0, "-sq -r 1 m.xml s.q");
    // 0.025^(1/72) = 0.950056
    assert_contains(scratch_output(*state),
                    "at s.q:1\n -- Formula is satisfied.\n"
                    "(72/72 runs) Pr(<> …) in [0.950056,1] (95% CI)\nValues in [2.");
    assert_contains(scratch_output(*state),
                    "(20 runs) E(max) = 3 ± 0 (95% CI)\nValues in [3,3] mean=3 steps=1: 20\n");
    assert_contains(scratch_output(*state), "(20 runs) E(max) = ≈ 0\n");
    assert_contains(scratch_output(*state),
                    "P.x:\n[0]: (0,0) (1,1)\n[1]: (0,0) (1,1)\nn:\n[0]: (0,0) (1,0)\n");
    assert_exit(0, *state,
                "dtac verifyta -q -r 1 m.xml s.q | grep -F 'Pr(' | awk -F'[][,]' "
                "'NR == 2 { ok = $2 < 1/3 && 1/3 < $3 && $3 - $2 <= 0.1 } END { exit !ok }'");
}

static void errors_have_an_xpath_and_leave_no_verdict(void **state) {
    static const char *const cases[][2] = {
        {"e.xml",
         "e.xml:/nta/template[1]/transition[1]/label[3]:2: [error] Unknown identifier: k.\n"},
        {"m.xml bad.q", "m.xml::2: [error] Unknown identifier: k.\n"},
        {"m.xml --query-index 3", "[error]"},
        {"-M m.xml", "[error] The option -M is not supported"},
        {"-O csv m.xml", "[error] The option -O is not supported"},
        {"--epsilom 0.1 m.xml", "did you mean '--epsilon'?"},
        {"-t 3 m.xml", "[error]"}};
    scratch_write(*state, "m.xml", model);
    assert_exit(0, *state, "sed 's/^n = 3/k = 3/' m.xml > e.xml; printf 'E<> P.b\\nE<> k' > bad.q");
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        run(*state, 1, cases[i][0]);
        assert_contains(scratch_errors(*state), cases[i][1]);
        assert_lacks(scratch_output(*state), "satisfied");
    }
    assert_exit(1, *state, "sed 's/^n = 3/n = n + 4/' m.xml > f.xml; dtac verifyta -q f.xml");
    assert_contains(scratch_output(*state), "sup: n, P.x\n -- Aborted.\n");
    assert_contains(
        scratch_errors(*state),
        "label[3]:2: [error] Assignment of value '4' to variable 'n' is out of range.\n");
    scratch_write(*state, "b.xta",
                  "chan c; process P() { state a, b; branchpoint f; init a;"
                  " trans a -> f { sync c?; }, f -> b { sync c!; }; } system P;");
    assert_exit(1, *state, "echo 'E<> P.b' | dtac verifyta -q b.xta -");
    assert_contains(scratch_errors(*state),
                    "[error] The query has no answer: a branch and the edge into");
    assert_exit(2, *state, "dtac check -t1 m.xml");
    assert_contains(scratch_errors(*state), "Coming from UPPAAL");
}

static void no_unanswered_query_reads_as_a_verdict(void **state) {
    // The search never ends, and the file of queries is found by its name.
    scratch_write(
        *state, "big.xta",
        "int a, b, c; process P() { state s; init s; trans s -> s { assign a = (a + 1) % 9999; },"
        " s -> s { assign b = (b + 1) % 9999; }, s -> s { assign c = (c + 1) % 9999; }; } system "
        "P;");
    scratch_write(*state, "big.q", "A[] a * b != -c - 1\nE<> a - b == 9999 + c\n");
    static const char *const commands[] = {
        "dtac verifyta -q big.xta --max-states 100", "dtac verifyta -q big.xta --timeout 0.1",
        "stop INT", "stop TERM",
        // The watchdog ends a run that waits for its queries.
        "mkfifo never.q; exec 3<> never.q; dtac verifyta -q big.xta never.q --timeout 0.05"};
    for (size_t i = 0; i < COUNT_OF(commands); i++) {
        assert_int_not_equal(
            scratch_run(*state,
                        "stop() { : > out; dtac verifyta -q big.xta --timeout 30 > out & "
                        "until [ -s out ]; do sleep 0.01; done; kill -$1 $!; wait $!; code=$?; "
                        "cat out; return $code; }; %s",
                        commands[i]),
            0);
        assert_contains(scratch_errors(*state), "[error]");
        assert_lacks(scratch_output(*state), "satisfied");
        if (i + 1 < COUNT_OF(commands))
            assert_contains(scratch_output(*state), "at big.q:1\n -- Aborted.\n");
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {SCRATCH_TEST(verdicts_and_values_have_uppaals_lines),
                                       SCRATCH_TEST(traces_take_each_form),
                                       SCRATCH_TEST(the_intermediate_form_names_the_numbers),
                                       SCRATCH_TEST(statistics_stop_where_uppaals_do),
                                       SCRATCH_TEST(errors_have_an_xpath_and_leave_no_verdict),
                                       SCRATCH_TEST(no_unanswered_query_reads_as_a_verdict)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
