// What release 1.0 promised to scripts. Add to these lists; never change or remove a line.
#include "tests/common/testing.h"

#define STORED "cp \"$ROOT\"/tests/driver/release-1.0/* . && "

static const char EVERY_COMMAND[] =
    "-q x -D N=1 -I d -MD -MF f -MT t -MQ t -MP -O0 --unfold=enumerate --unfold=bits -w -Werror "
    "--dump-ir={parse,prune,synthesize,lint,net,plant,unfold,unchain,scale,durations,deadlines,"
    "split,clocks} --only q --trace --trace=shortest --trace=fastest -j 2 --timeout 1.5 "
    "--max-memory={1000,1K,500M,8G,2GiB} --max-states 9 --seed 0 --epsilon 0.1 --alpha 0.1 --stats "
    "--quiet --color={auto,always,never}";

// The options are read and checked before the model is, so only its absence is reported.
static void every_option_is_taken(void **state) {
    static const char *const commands[] = {
        "build -t{uppaal,q,dot,c,dta}",
        "build -oo.{xml,q,dot,svg,png,pdf,c,dta} --of P",
        "check --json --junit j --trace-out t --plot p.svg --plot p.csv",
        "info --json",
        "graph configs -oo.{dot,svg,png,pdf,json} --of P --json",
        "graph regions -o o.json --reduce --json",
        "graph zones -o o.json --json",
        "graph tag -o o.json --of N.c --whole --json",
        "simulate --random 5",
        ("optimize --json --plot p.svg --plan 1 -o o.svg --of P --method={exact,nsga2} "
         "--population 9 --generations 9 --crossover 0.5 --mutation 0.5 --improvement 0.5"),
    };
    for (size_t i = 0; i < COUNT_OF(commands); i++) {
        assert_exit(2, *state, "dtac %s %s absent.dta", commands[i], EVERY_COMMAND);
        assert_string_equal(scratch_errors(*state),
                            "dtac: error: cannot read 'absent.dta': No such file or directory\n");
    }
    assert_exit(0, *state, "dtac --help && dtac --version | grep -Ex 'dtac [0-9]+(\\.[0-9]+){2}'");
}

static void exit_codes_keep_their_meaning_and_rank(void **state) {
    static const struct {
        int code;
        const char *arguments;
    } cases[] = {
        {0, "build cell.dta"},
        {0, "check cell.dta -q 'on regions: EF Arm.done'"},
        {1, "check cell.dta -q 'on regions: AG Arm.idle'"},
        {1, "check cell.dta -q 'on regions: AG 2 / n >= 0'"},
        {2, "check cell.dta -q 'on regions: AG Arm.nowhere'"},
        {2, "build cell.dta -D NOTHING=1"},
        {3, "check cell.dta -q 'on regions: AG true' --max-states 2"},
        {3, "check cell.dta -q 'A[] true'"},
        {1, "check cell.dta -q 'A[] true' -q 'on regions: AG Arm.idle'"},
        {3, "build cell.dta -o nowhere/cell.q"},
        {3, "build - <<< 'import \"native.so\" { int f(); };'"},
    };
    assert_exit(0, *state, STORED "true");
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        assert_exit(cases[i].code, *state, "CC=false dtac %s", cases[i].arguments);
}

static void json_keys_keep_their_names_and_types(void **state) {
    assert_exit(0, *state,
                STORED "rm trace.json; bash results.sh; python3 "
                       "\"$ROOT/tests/driver/json_keys.py\" *.json > now &&"
                       "test -s keys.txt && comm -23 <(sort keys.txt) <(sort now)");
    assert_string_equal(scratch_output(*state), "");
}

static void a_lowered_model_still_checks(void **state) {
    assert_exit(0, *state, STORED "dtac check -j 1 lowered.dta");
    assert_contains(scratch_output(*state), "4 queries: 4 as expected");
}

static void an_export_keeps_its_answers_and_its_drawing(void **state) {
    assert_exit(0, *state, STORED "dtac check -j 1 exported.xml");
    assert_contains(scratch_output(*state), "violated (as expected)  -- A[] !deadlock");
    assert_contains(scratch_output(*state), "Arm.y <= 8");
    assert_exit(0, *state, "dtac check -j 1 exported.xml exported.q --only q1");
    assert_contains(scratch_output(*state), "violated (as expected)  -- A[] !deadlock");
    assert_exit(
        0, *state,
        "dtac build exported.xml -o again.xml; places() { grep -o '<location .*' $1; };"
        "places exported.xml | grep -q x= && diff <(places exported.xml) <(places again.xml)");
}

static void a_trace_file_replays(void **state) {
    assert_exit(0, *state, STORED "dtac replay cell.dta trace.json");
    assert_contains(scratch_output(*state), "possible, 2 steps");
}

static void a_simulator_script_takes_the_same_steps(void **state) {
    assert_exit(0, *state,
                STORED
                "dtac simulate cell.dta < steps.txt | grep -o '^at [^;{]*[^;{ ]' | sed -n 1,6p");
    assert_string_equal(scratch_output(*state),
                        "at 0.5: waited 0.5\n"
                        "at 1.5: Arm: idle -> busy select i = 1 on grab sync go! start weld\n"
                        "at 3: Arm: idle -> busy select i = 0 on grab sync go! start weld\n"
                        "at 0: Arm: rule hurry at idle\n"
                        "at 1: Arm: idle -> busy sync go! start weld\n"
                        "at 3: Arm: busy -> done\n");
    assert_string_equal(scratch_errors(*state), "");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        SCRATCH_TEST(every_option_is_taken),
        SCRATCH_TEST(exit_codes_keep_their_meaning_and_rank),
        SCRATCH_TEST(json_keys_keep_their_names_and_types),
        SCRATCH_TEST(a_lowered_model_still_checks),
        SCRATCH_TEST(an_export_keeps_its_answers_and_its_drawing),
        SCRATCH_TEST(a_trace_file_replays),
        SCRATCH_TEST(a_simulator_script_takes_the_same_steps),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
