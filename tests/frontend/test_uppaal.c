// Reading UPPAAL's XML and .xta.
#include "tests/frontend/reading.h"

#include "ir/print/print.h"
#include "support/diag.h"

#define DOCUMENT(declarations, body, queries)                                                      \
    "<nta><declaration>" declarations "</declaration>\n<template><name>P</name>"                   \
    "<location id='a'><name>a</name></location><init ref='a'/>\n" body                             \
    "</template><system>system P;</system><queries>" queries "</queries></nta>"
#define EDGE(from, to, labels)                                                                     \
    "<transition><source ref='" from "'/><target ref='" to "'/>" labels "</transition>"
#define LABEL(kind, text) "<label kind='" kind "'>" text "</label>"
#define FORMULA(text, rest) "<query><formula>" text "</formula>" rest "</query>"

static void drawings_and_comments_are_kept(void **state) {
    const Model *model = read_valid(
        *state, "m.xml",
        DOCUMENT("clock x;",
                 "<location id='b' x='10' y='-20' color='#ff0000'><committed/>"
                 "<label kind='comments'>rest</label></location>" EDGE(
                     "a", "b",
                     "<label kind='guard' x='3' y='4'>x &lt; 2 // soon</label><nail x='5' y='6'/>"),
                 ""));
    const Automaton *automaton = model->automata.items[0];
    const Location *location = automaton->locations.items[1];
    assert_true(location->anonymous);
    assert_int_equal(location->urgency, URGENCY_COMMITTED);
    assert_int_equal(location->drawing.at.y, -20);
    assert_string_equal(location->drawing.color, "#ff0000");
    assert_string_equal(location->comments.before, "rest");
    const Edge *edge = automaton->edges.items[0];
    assert_int_equal(edge->drawing.guard.x, 3);
    assert_int_equal(edge->drawing.nails.items[0].y, 6);
    assert_string_equal(edge->comments.after, "soon");
}

static void errors_point_into_the_file(void **state) {
    assert_contains(
        read_messages(*state, "m.xml",
                      DOCUMENT("int n;",
                               EDGE("a", "a",
                                    LABEL("guard", "/* &#233; */\n"
                                                   "n &lt; 1 &amp;&amp; <![CDATA[n < m]]>")),
                               "")),
        "m.xml:4:34: error: 'm' is not declared");
}

static void an_element_that_is_not_read_gets_a_warning(void **state) {
    const char *messages = read_messages(
        *state, "m.xml",
        DOCUMENT("", "<declaration/><declaration/>" EDGE("a", "a", "<guard>false</guard>"), ""));
    assert_contains(messages, "a second <declaration> in <template> is ignored");
    assert_contains(messages, "<guard> in <transition> is ignored");
}

static void branches_do_not_see_the_edges_selects(void **state) {
    Model *model = read_valid(
        *state, "m.xml",
        DOCUMENT("int i, n;",
                 "<branchpoint id='p' x='7' y='8'/>" EDGE("p", "a", LABEL("assignment", "n = i"))
                     EDGE("a", "p", LABEL("select", "i : int[0,1]"))
                         EDGE("p", "a", LABEL("probability", "3")),
                 ""));
    const EdgeList *edges = &model->automata.items[0]->edges;
    assert_int_equal(edges->count, 1);
    Branch *const *branches = edges->items[0]->branches.items;
    assert_int_equal(edges->items[0]->drawing.at.x, 7);
    assert_int_equal(branches[0]->weight->integer, 1);
    assert_int_equal(branches[1]->weight->integer, 3);
    assert_ptr_equal(branches[0]->updates.items[0]->operands[1]->variable,
                     global_named(model, "i"));
}

static void a_bad_query_spoils_only_itself(void **state) {
    Context *context = *state;
    const Model *model = read_valid(
        context, "m.xml",
        DOCUMENT("", "",
                 FORMULA("", "") FORMULA("E&lt;&gt; P.b", "") FORMULA("// none", "")
                     FORMULA("strategy s = maxE(1)[#1]: P.a", "") FORMULA("A[] (", "")
                         FORMULA("A[] P.a", "<expect outcome='failure'/>")
                             FORMULA("A[] P.a", "<comment>EXPECT:T</comment>")
                                 FORMULA("sup: 4", "<expect outcome='success' value='4'/>")));
    Query *const *queries = model->queries.items;
    assert_int_equal(model->queries.count, 6);
    assert_string_equal(diag_text(context), "");
    assert_string_equal(queries[0]->reason, "'P' has no location or variable 'b'");
    assert_contains(queries[1]->reason, "strategies");
    assert_int_equal(queries[2]->kind, QUERY_UNREADABLE);
    assert_string_equal(queries[3]->name, "q4");
    assert_int_equal(queries[3]->expectation, EXPECT_FALSE);
    assert_int_equal(queries[4]->expectation, EXPECT_TRUE);
    assert_true(queries[5]->expected_number == 4);
}

static void what_uppaal_lets_through_gets_a_warning(void **state) {
    static const char *const documents[] = {
        DOCUMENT("int v[3] = {1};", "", ""),
        DOCUMENT("struct { double d; int[1,2] a[2]; } v[3] = {{0.5, {1, 2}}};", "", ""),
        DOCUMENT("clock x;", "<location id='b'>" LABEL("invariant", "x &gt; 0") "</location>", ""),
        DOCUMENT("", EDGE("a", "a", LABEL("synchronization", "c!")), ""),
        DOCUMENT("broadcast chan c;",
                 "<branchpoint id='p'/>" EDGE("a", "p", LABEL("synchronisation", "c?"))
                     EDGE("p", "a", LABEL("synchronisation", "c!")),
                 ""),
    };
    Context *context = *state;
    for (size_t i = 0; i < COUNT_OF(documents); i++) {
        read_valid(context, "m.xml", documents[i]);
        assert_int_equal(context->warnings, 1);
        context_reset(context);
    }
}

static void some_models_are_only_for_statistics(void **state) {
#define BOTH_KINDS FORMULA("A[] P.a", "") FORMULA("Pr[&lt;=1]([] P.a)", "")
    static const char *const cases[][2] = {
        {DOCUMENT("clock x[2] = {0, 2.5};", "", BOTH_KINDS), "initial value"},
        {DOCUMENT("clock x; urgent broadcast chan c;",
                  EDGE("a", "a", LABEL("guard", "x > 1") LABEL("synchronisation", "c!")),
                  BOTH_KINDS),
         "urgent channel"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const Model *model = read_valid(*state, "m.xml", cases[i][0]);
        assert_contains(model->queries.items[0]->reason, cases[i][1]);
        assert_null(model->queries.items[1]->reason);
    }
    const Model *plain = read_valid(*state, "m.xml", DOCUMENT("clock x = 0.0;", "", BOTH_KINDS));
    assert_null(plain->queries.items[0]->reason);
    assert_null(global_named(plain, "x")->initializer);
}

static void a_chart_is_refused_only_if_it_runs(void **state) {
#define WITH_CHART(system)                                                                         \
    "<nta><template><name>P</name><location id='a'/><init "                                        \
    "ref='a'/></template><lsc><name>L</name></lsc><system>S = L(); " system                        \
    "</system><queries>" FORMULA("sat: S", "")                                                     \
        FORMULA("Pr[&lt;=1]([] true) ?", "") "</queries></nta>"
    Context *context = *state;
    const Model *model = read_valid(context, "m.xml", WITH_CHART("system P;"));
    assert_int_equal(context->warnings, 1);
    assert_contains(model->queries.items[0]->reason, "sequence charts");
    assert_int_equal(model->queries.items[1]->kind, QUERY_PROBABILITY);
    assert_contains(read_messages(context, "m.xml", WITH_CHART("system P, S;")), "'S' is one");
    assert_int_equal(context->refusals, 1);
}

static void words_of_dta_are_plain_names(void **state) {
    const Model *model = read_valid(
        *state, "m.xml", DOCUMENT("typedef int[0,1] mode; mode action, state, `do`;", "", ""));
    assert_int_equal(global_named(model, "action")->type->max, 1);
}

static void broken_documents_are_errors(void **state) {
    static const char *const cases[][2] = {
        {"<nta>\n<template>", "m.xml:2:11: error: the XML is not well formed"},
        {"<html/>", "not an UPPAAL model"},
        {"", "empty"},
        {"<!DOCTYPE nta [<!ENTITY n 'int n;'>]>" DOCUMENT("&n;", "", ""), "entities"},
        {"<!DOCTYPE nta SYSTEM 'absent.dtd'>" DOCUMENT("&n;", "", ""), "'n' not defined"},
        {DOCUMENT("", EDGE("a", "z", ""), ""), "the id 'z'"},
        {DOCUMENT("", "<location id='a'/>", ""), "used twice"},
        {DOCUMENT("", "<location/>", ""), "needs an 'id'"},
        {DOCUMENT("", "<location id='b'><name>no name</name></location>", ""), "is not a name"},
        {DOCUMENT("", "<transition><source ref='a'/></transition>", ""), "a <target>"},
        {DOCUMENT("bool b = 1 < 2;", "", ""), "'&lt;'"},
        {DOCUMENT("int a;<b/>", "", ""), "holds only text"},
        {DOCUMENT("", "<branchpoint id='p'/>" EDGE("a", "p", ""), ""), "no edge leaves"},
        {DOCUMENT("", EDGE("a", "a", LABEL("guard", "true") LABEL("guard", "false")), ""),
         "only once"},
        {DOCUMENT("", "<declaration>system P;</declaration>", ""), "inside an automaton"},
    };
    Context *context = *state;
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        assert_contains(read_messages(context, "m.xml", cases[i][0]), cases[i][1]);
        assert_int_equal(context->errors, 1);
        context_reset(context);
    }
}

static void xta_gives_the_same_automaton_as_dta(void **state) {
    Model *old =
        read_valid(*state, "m.XTA",
                   "chan c; process P(const int[0,1] id) { clock x;"
                   "  state a { x <= 2 ; 3 }, b, d; branchpoint p; commit b; urgent d; init a;"
                   "  trans a -> b { select i : int[0,1]; guard x > i; sync c!; assign x := 0; },"
                   "    -> p { }, p -> a { probability 2; }, -> d { assign x = 1; }; }"
                   "system P; progress { 1; } query { E<> P(0).b }");
    Model *new = read_valid(*state, "m.dta",
                            "chan c; automaton P(const int[0,1] id) { clock x;"
                            "  initial location a invariant x <= 2 rate 3;"
                            "  committed location b; urgent location d;"
                            "  a -> b select i : int[0,1] when x > i sync c! do x = 0;"
                            "  a -> { 2: a; 1: d do x = 1; }; } system P;");
    const Automaton *first = old->automata.items[0], *second = new->automata.items[0];
    assert_int_equal(first->edges.count, second->edges.count);
    FOR_EACH (const Edge *, edge, first->edges)
        assert_string_equal(edge_text(old, edge), edge_text(new, second->edges.items[edge_index]));
    FOR_EACH (const Location *, location, first->locations)
        assert_int_equal(location->urgency, second->locations.items[location_index]->urgency);
    assert_string_equal(expr_text(old, first->initial->invariant), "x <= 2");
    assert_string_equal(old->annotations, "progress { 1; }");
    assert_int_equal(old->queries.items[0]->kind, QUERY_POSSIBLY);
}

static void uppaal_3_passes_variables_by_reference(void **state) {
    Model *model = read_valid(*state, "m.xta",
                              "const N 3, M N + 1; const T[2] {4, 5}; int v, w; chan c;"
                              "process P(int a, b; const i, k; chan d) { clock x; const D -2;"
                              "  state s { x =< M, x < 9 }; init s;"
                              "  trans s -> s { guard x => 1, a == 0; assign a := i, b := D; }; }"
                              "process Q(int a) { state s; init s; }"
                              "P1 := P(v, w, 1, 0, c); Q1 := Q(v); system P1, Q1;");
    assert_int_equal(global_named(model, "M")->value[0], 4);
    assert_int_equal(global_named(model, "T")->value[1], 5);
    const Automaton *first = model->automata.items[0];
    FOR_EACH (const Variable *, parameter, first->parameters) {
        assert_int_equal(parameter->is_const, parameter_index == 2 || parameter_index == 3);
        assert_int_equal(parameter->is_reference, !parameter->is_const);
    }
    assert_true(model->automata.items[1]->parameters.items[0]->is_reference);
    assert_string_equal(edge_text(model, first->edges.items[0]),
                        "s -> s when x >= 1 && a == 0 do a = i, b = D");
    model = read_valid(*state, "m.xml",
                       "<nta><declaration>int v;</declaration><template><name>P</name>"
                       "<parameter>const i; int a</parameter><location id='a'/><init ref='a'/>"
                       "</template><instantiation>Q := P(1, v);</instantiation>"
                       "<system>system Q;</system></nta>");
    assert_true(model->automata.items[0]->parameters.items[1]->is_reference);
}

static void a_later_version_is_not_taken_for_uppaal_3(void **state) {
    const Model *model =
        read_valid(*state, "m.xta",
                   "typedef int[0,1] T; typedef const T C; const T a = 1, b[2] = {0, 1};"
                   "const T f(const T x, T y) { return x; }"
                   "process P(const T i, T j, const T &k, struct { T m, n; } &r, T l[2]) {"
                   "  state s; init s; } process Q() { state s; init s; } system Q;");
    assert_false(model->automata.items[0]->parameters.items[1]->is_reference);
    assert_contains(read_messages(*state, "m.xta", "bool b = 1 => 0;"), "not an operator");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        CONTEXT_TEST(drawings_and_comments_are_kept),
        CONTEXT_TEST(errors_point_into_the_file),
        CONTEXT_TEST(an_element_that_is_not_read_gets_a_warning),
        CONTEXT_TEST(branches_do_not_see_the_edges_selects),
        CONTEXT_TEST(a_bad_query_spoils_only_itself),
        CONTEXT_TEST(what_uppaal_lets_through_gets_a_warning),
        CONTEXT_TEST(some_models_are_only_for_statistics),
        CONTEXT_TEST(a_chart_is_refused_only_if_it_runs),
        CONTEXT_TEST(words_of_dta_are_plain_names),
        CONTEXT_TEST(broken_documents_are_errors),
        CONTEXT_TEST(xta_gives_the_same_automaton_as_dta),
        CONTEXT_TEST(uppaal_3_passes_variables_by_reference),
        CONTEXT_TEST(a_later_version_is_not_taken_for_uppaal_3),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
