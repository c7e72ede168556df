// `dtac sweep`, and choosing queries. tests/differential/test_sweep.c compares points with `check`.
#include "tests/common/testing.h"

#include "driver/jobs/bisection.h"
#include "driver/jobs/sweep_grid.h"

// `in_time` holds just when LIMIT is at least WORK. With a negative HOLE the model does not
// compile.
static const char MODEL[] =
    "const int LIMIT = 5, WORK = 3, HOLE = 1;\n"
    "int cells[HOLE]; clock x;\n"
    "automaton P { initial location a invariant x <= WORK; location b; a -> b when x > 0; }\n"
    "system P;\n"
    "query in_time: A[] P.a imply x <= LIMIT;\n"
    "query in_the_end: A<> P.b;\n"
    "query longest: sup{P.a}: x;\n";

// The search has SIZE states.
static const char COUNTER[] =
    "const int SIZE = 5; int[0,2000000000] n;\n"
    "automaton P { initial location a; a -> a when n < SIZE do n++; } system P;\n"
    "query bounded: A[] n <= SIZE;\n";

static const char *values_of(Context *context, const char *define) {
    SweepGrid grid;
    Buffer values = {0};
    if (!sweep_grid_read(&grid, context, &(TextList){&define, 1, 1}))
        return "refused";
    for (uint64_t i = 0; i < grid.count; i++)
        buffer_printf(&values, "%s;", sweep_axis_value(&context->arena, grid.axes.items, i));
    return buffer_finish(&values, &context->arena);
}

static void ranges_and_lists_are_read(void **state) {
    static const char *const cases[][2] = {
        {"N=1..3", "1;2;3;"},
        {"N=1..20:5", "1;6;11;16;"},
        {"N=-2..-1, 7 ,9..9", "-2;-1;7;9;"},
        {"N=0.1..0.3", "0.1;0.2;0.3;"},
        {"N=-0.05..0.1:0.05", "-0.05;0.00;0.05;0.10;"},
        {"N={1,2},f(3, 4),true", "{1,2};f(3, 4);true;"},
    };
    static const char *const refused[] = {"N",
                                          "=1",
                                          "N=",
                                          "N=1,",
                                          "N=1,,2",
                                          "N=3..1",
                                          "N=1..",
                                          "N=..2",
                                          "N=1..M",
                                          "N=1...2",
                                          "N=1..2:0",
                                          "N=1..2:",
                                          "N=1..2:-1",
                                          "N=1..99999999999999999999",
                                          "N=0.000001..99999999999999"};
    (void)state;
    Context context = {0};
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        assert_string_equal(values_of(&context, cases[i][0]), cases[i][1]);
    for (size_t i = 0; i < COUNT_OF(refused); i++)
        assert_string_equal(values_of(&context, refused[i]), "refused");
    context_free(&context);
}

// Every boundary is tried against every stretch of undecided positions.
static void bisection_takes_no_side_for_the_undecided(void **state) {
    enum { LAST = 20 };
    (void)state;
    for (uint64_t change = 1; change <= LAST; change++) {
        for (uint64_t from = 1; from < LAST; from++) {
            for (uint64_t end = from; end <= LAST; end++) {
                Bisection bisection = {.high = LAST};
                for (uint64_t at; bisection_next(&bisection, &at);)
                    bisection_record(&bisection, at,
                                     from <= at && at < end ? SIDE_UNDECIDED
                                     : at < change          ? SIDE_OF_LOW
                                                            : SIDE_OF_HIGH);
                bool is_hidden = from < end && from <= change && change <= end;
                assert_true(bisection.low < change && change <= bisection.high);
                assert_int_equal(bisection.high - bisection.low == 1, !is_hidden);
            }
        }
    }
}

static void all_points_share_one_compilation(void **state) {
    scratch_write(*state, "m.dta", MODEL);
    scratch_write(*state, "counting-cc", "#!/bin/sh\necho >> compilations; exec cc \"$@\"\n");
    assert_exit(
        1, *state,
        "chmod +x counting-cc; XDG_CACHE_HOME=$PWD/cache CC=./counting-cc dtac sweep m.dta -w "
        "-j 4 -D LIMIT=2..3 -D WORK=1..5:2 -o t.csv --plot map.svg --junit j.xml");
    assert_contains(scratch_output(*state),
                    "    2     3  fail    violated (!)  satisfied   x <= 3\n");
    assert_contains(scratch_output(*state), "\n6 points: 3 pass, 3 fail\n");
    assert_exit(0, *state, "wc -l < compilations; cat t.csv; grep -c '<failure' j.xml");
    assert_string_equal(
        scratch_output(*state),
        "1\nLIMIT,WORK,result,in_time,in_the_end,longest,longest.strict\n"
        "2,1,pass,satisfied,satisfied,1,false\n2,3,fail,violated,satisfied,3,false\n"
        "2,5,fail,violated,satisfied,5,false\n3,1,pass,satisfied,satisfied,1,false\n"
        "3,3,pass,satisfied,satisfied,3,false\n3,5,fail,violated,satisfied,5,false\n3\n");
    assert_exit(0, *state, "cat map.svg");
    assert_contains(scratch_output(*state), "\"fail\"><title>LIMIT=2, WORK=3; in_time: violated");
    assert_contains(scratch_output(*state), "\"pass\"><title>LIMIT=3, WORK=3; in_time: satisfied");
    assert_exit(0, *state, "dtac sweep - -w -D WORK=4,2 --plot p.svg --quiet < m.dta && cat p.svg");
    assert_contains(scratch_output(*state), "<title>4, 4</title>");
}

static void the_boundary_is_found_in_either_direction(void **state) {
    scratch_write(*state, "m.dta", MODEL);
    assert_exit(0, *state, "dtac sweep m.dta -D WORK=1..1000000 -D LIMIT=149 --boundary --json");
    assert_contains(scratch_output(*state),
                    "{\"name\": \"WORK\", \"passes\": 149, \"fails\": 150,");
    assert_exit(0, *state, "dtac sweep <(cat m.dta) -D LIMIT=1..9 --boundary --trace --quiet");
    assert_contains(scratch_output(*state),
                    "LIMIT=3 passes, and LIMIT=2 fails.\nThis assumes a single");
    assert_contains(scratch_output(*state), "With LIMIT=2:\nFAIL in_time");
    assert_exit(0, *state,
                "dtac sweep m.dta -D WORK=1..9 --boundary --trace-out run.json && "
                "dtac replay m.dta -D WORK=6 run.json && ! dtac replay m.dta -D WORK=5 run.json");
    assert_exit(3, *state, "dtac sweep m.dta -D WORK=1..9 --boundary --trace-out nowhere/run.json");
    assert_exit(1, *state, "dtac sweep m.dta -D LIMIT=3..9 --boundary");
    assert_contains(scratch_output(*state), "both ends, LIMIT=3 and LIMIT=9, pass");
}

static void a_point_without_a_verdict_is_no_side_of_a_boundary(void **state) {
    scratch_write(*state, "m.dta",
                  "const int N = 1, FROM = 1, TO = 1; int[0,999] n;\n"
                  "automaton P { initial location a; a -> a when n < (FROM <= N && N <= TO ? 999 : "
                  "1) do n++; }\n"
                  "system P; query never: E<> N >= 30 || n == 999 expect false;\n");
    const char *sweep = "dtac sweep m.dta -D N=0..100 --boundary --max-states 9 -j 1 --json";
    assert_exit(0, *state, "%s -D FROM=40 -D TO=60", sweep);
    assert_contains(scratch_output(*state), "\"passes\": 29, \"fails\": 30");
    assert_exit(3, *state, "%s -D FROM=25 -D TO=29", sweep);
    assert_contains(
        scratch_output(*state),
        "\"boundary\": null, \"narrowed\": {\"name\": \"N\", \"passes\": 24, \"fails\": 30");
    assert_exit(3, *state, "%s -D FROM=0", sweep);
    assert_lacks(scratch_output(*state), "passes");
}

static void a_bad_point_leaves_the_others_alone(void **state) {
    scratch_write(*state, "m.dta", MODEL);
    assert_exit(2, *state, "dtac sweep m.dta -w -D HOLE=-1,1 -o t.csv");
    assert_contains(scratch_errors(*state), "With HOLE=-1:\nm.dta:2:");
    assert_contains(scratch_output(*state), "2 points: 1 pass, 1 invalid");
    assert_exit(0, *state, "grep '^1,pass' t.csv");
    scratch_write(*state, "c.dta", COUNTER);
    assert_exit(0, *state, "dtac sweep c.dta -D SIZE=5 --timeout 60");
    static const char *const limits[][2] = {{"--max-states 100", "100 states"},
                                            {"--timeout 0.3", "time limit"},
                                            {"--max-memory 30M", "memory limit"}};
    for (size_t i = 0; i < COUNT_OF(limits); i++) {
        assert_exit(3, *state, "dtac sweep c.dta -j 1 -D SIZE=2000000000,5 %s", limits[i][0]);
        assert_contains(scratch_output(*state), limits[i][1]);
        assert_contains(scratch_output(*state), "2 points: 1 pass, 1 unknown");
    }
}

// The signal comes once a worker runs.
static void signals_reach_the_workers(void **state) {
    static const char start[] =
        "dtac sweep c.dta -j 1 -D SIZE=1999999998..2000000000 --timeout 60 & "
        "until worker=$(cat /proc/$!/task/$!/children || echo gone) && [ \"$worker\" ]; do sleep "
        "0.01; done;";
    scratch_write(*state, "c.dta", COUNTER);
    assert_exit(3, *state, "%s kill -INT $!; wait $!", start);
    assert_contains(scratch_output(*state), "interrupted");
    assert_contains(scratch_output(*state), "1 unknown, 2 not checked");
    assert_exit(
        0, *state,
        "%s kill $!; for i in {1..2000}; do "
        "grep -qs '^State:.[^Z]' /proc/${worker%% }/status || exit 0; sleep 0.01; done; exit 1",
        start);
}

static void bad_usage_touches_no_file(void **state) {
    static const char *const cases[][2] = {
        {"m.dta", "nothing to sweep"},
        {"m.dta -D WORK=1..100001", "at most 100000 points"},
        {"m.dta -D WORK=1..4294967296 -D LIMIT=1..4294967296", "at most 100000 points"},
        {"m.dta -D WORK=1..2 -D LIMIT=1..2 --boundary", "exactly one constant"},
        {"m.dta -D WORK=1,2 -D LIMIT=1,2 -D HOLE=1,2 --plot p.svg", "one or two constants"},
        {"m.dta -D WROK=1..100000", "did you mean 'WORK'?"},
        {"m.dta -D WORK=1..2 -o t.txt", "use .csv"},
        {"m.dta -D WORK=1..2 --junit m.dta", "is also an input"},
        {"m.dta -D HOLE=-2..-1", "m.dta:2:"},
        {"absent.dta -D WORK=1..100000", "cannot read"},
    };
    scratch_write(*state, "m.dta", MODEL);
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        assert_exit(2, *state, "dtac sweep %s -o t.csv", cases[i][0]);
        assert_contains(scratch_errors(*state), cases[i][1]);
        assert_string_equal(scratch_output(*state), "");
    }
    assert_exit(1, *state, "test -e t.csv");
}

static void queries_are_listed_and_chosen_by_pattern(void **state) {
    scratch_write(*state, "m.dta", MODEL);
    assert_exit(0, *state, "CC=false dtac check m.dta --list");
    assert_string_equal(scratch_output(*state), "in_time\nin_the_end\nlongest\n");
    assert_exit(0, *state, "dtac check m.dta --list --only 'in_t?me' --only longest");
    assert_string_equal(scratch_output(*state), "in_time\nlongest\n");
    assert_exit(0, *state, "dtac check m.dta --list --only '[l]*' --json");
    assert_contains(scratch_output(*state),
                    "{\"name\": \"longest\", \"formula\": \"sup{P.a}: x\"}");
    assert_exit(0, *state, "dtac check m.dta --only 'in_*'");
    assert_contains(scratch_output(*state), "2 queries: 2 as expected");
    assert_exit(2, *state, "dtac check m.dta --only in_");
    assert_exit(2, *state, "dtac check m.dta --only 'out*'");
    assert_contains(scratch_errors(*state), "no query matches 'out*'");
    assert_exit(2, *state, "dtac check m.dta --list --junit j.xml");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(ranges_and_lists_are_read),
        cmocka_unit_test(bisection_takes_no_side_for_the_undecided),
        SCRATCH_TEST(all_points_share_one_compilation),
        SCRATCH_TEST(the_boundary_is_found_in_either_direction),
        SCRATCH_TEST(a_point_without_a_verdict_is_no_side_of_a_boundary),
        SCRATCH_TEST(a_bad_point_leaves_the_others_alone),
        SCRATCH_TEST(signals_reach_the_workers),
        SCRATCH_TEST(bad_usage_touches_no_file),
        SCRATCH_TEST(queries_are_listed_and_chosen_by_pattern),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
