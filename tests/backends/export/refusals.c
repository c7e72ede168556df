#include "tests/backends/export/refusals.h"

const RefusalCase refusal_cases[] = {
    {"", "a -> b do d = 0.5;", "E<> P(1).b", "an update computes with doubles", NULL},
    {"", "a -> { 1: b do n = fint(d); 1: a; };", "E<> P(1).b", "an update computes with doubles",
     NULL},
    {"", "a -> b when d < 1;", "E<> P(1).b", "a guard computes with doubles", NULL},
    {"", "location c invariant (n == 1 || g' == 0);", "E<> P(1).b", "rate under a condition", NULL},
    {"", "location c invariant x < 2;", "control: A[] P(1).a", "strict invariant", NULL},
    {"", "", "control: A[] !deadlock", "'deadlock' but under", NULL},
    {"", "", "E<> d > 1", "double or hybrid clock", NULL},
    {"typedef chan link;", "", "Pr[<=1] (<> P(1).b)", "every channel", NULL},
    {"void use(chan &c) { }", "", "Pr[<=1] (<> P(1).b)", "every channel", NULL},
    {"", "", "Pr[<=1] (P(1).a U P(1).b) >= 0.5", "left out: UPPAAL has 'U' only", NULL},
    {"", "", "Pr[<=1] (<> P(1).b) >= Pr[<=1] (P(1).a U P(1).b)", "left out: UPPAAL has 'U' only",
     NULL},
    {"", "", "control_t*(2.3, n): A<> P(1).b", "left out: UPPAAL needs a whole number", NULL},
    {"", "", "Pr[<=1] (<> g > 1 ? n > 0 : g < 2)", "clock constraint as a value", NULL},
    {"bool late() { return g > 1; }", "", "Pr[<=1] (<> late())", "clock constraint as a value",
     NULL},
    {"", "a -> b do flag = x > 1;", "Pr[<=1] (<> flag)", "clock constraint as a value", NULL},
    {"", "a -> b do n = x != 1 ? 1 : 2;", "Pr[<=1] (<> flag)", "before '?'", NULL},
    {"", "a -> b do d = x - g;", "Pr[<=1] (<> flag)", "difference of clocks", NULL},
    {"void read() { double now = g; d = now; }", "", "Pr[<=1] (<> flag)", "clock as an initialiser",
     NULL},
    {"", "a -> b do flag += 1;", "E<> P(1).b", "'+=' on a bool", NULL},
    {"int[false,true] bit;", "", "E<> P(1).b", "bool as the bound", NULL},
    {"const int N = 2; int p[2], q[N];", "a -> b do p = q;", "E<> P(1).b", "written differently",
     NULL},
    {"const int N = 2; int[0,N] p; void clear(int[0,2] &r) { r = 0; }", "a -> b do clear(p);",
     "E<> P(1).b", "written differently", NULL},
    {"const double T[2] = {0.5, 1.5};", "a -> b when x <= T[n];", "E<> P(1).b", NULL,
     "const int T_scaled[2] = {1, 3};"},
    {"const double T[2] = {0.5, 1.5};", "a -> b do x = T[n];", "E<> g > T[n]", NULL,
     ">x = T_scaled[n]<"},
    {"const struct { int id; double t; } T[2] = {{7, 0.5}, {8, 1.25}};",
     "location c invariant x <= T[k - 1].t;", "E<> P(1).b", NULL, "T_scaled[2] = {2, 5};"},
    {"", "int[k,5] v;", "E<> P(1).b", NULL, "v = k;"},
    {"", "int[k - 1,5] v[2];", "E<> P(1).b", NULL, "v[2] = {k - 1 &gt; 0 ? k - 1 : 0, "},
    {"", "void f() { int[k,5] v; n = v; }", "E<> P(1).b", NULL, "v = k;"},
    {"struct { int[1,2] f; clock c; } s;", "", "E<> P(1).b", NULL, "s = {1, 0};"},
    {"", "location c invariant (n == 1 || x' == 0);", "E<> P(1).b", NULL, "x' == (n == 1 ? 1 : 0)"},
    {"", "location c invariant x - g == 1;", "E<> P(1).b", NULL,
     "x - g &lt;= 1 &amp;&amp; x - g &gt;= 1"},
    {"", "location c invariant x <= flag;", "E<> P(1).b", NULL, "x &lt;= (flag ? 1 : 0)"},
    {"", "location c rate 1 : d;", "Pr[<=1] (<> flag)", NULL, ">1 * 1.0 / d<"},
    {"", "location c rate x;", "Pr[<=1] (<> flag)", NULL, ">x * 1.0<"},
    {"", "a -> { flag: b; 1: a; };", "Pr[<=1] (<> flag)", NULL, ">flag ? 1 : 0<"},
    {"hybrid clock cost;", "location c invariant cost' == 2.5; a -> b do cost = 0.5;", "E<> P(1).b",
     NULL, "cost = 0.5"},
};
const size_t refusal_case_count = COUNT_OF(refusal_cases);

void refusal_case_write(Scratch *scratch, const RefusalCase *refusal) {
    Buffer text = {0};
    buffer_printf(&text,
                  "int[0,1] n; bool flag; double d; clock g; %s\n"
                  "automaton P(const int[1,2] k) { clock x; initial location a; location b; %s }\n"
                  "system P;\nquery: %s;\n",
                  refusal->globals, refusal->members, refusal->query);
    scratch_write(scratch, "m.dta", buffer_text(&text));
    buffer_free(&text);
}
