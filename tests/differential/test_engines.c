// The zone checker and the region graph must give the same answers on random models.
//
// DTAC_SEED and DTAC_ROUNDS choose other and more models. Given a file, as in
// `test_differential_engines model.dta xml -O0 --trace`, it compares that model alone.
#include "support/diag.h"
#include "tests/differential/judge.h"
#include "tests/differential/trial.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { USUAL_ROUNDS = 20 };

typedef struct Variant {
    bool through_xml;
    const char *options;
    const char *tuning; // DTAC_TUNING, or NULL to leave it as it is
} Variant;

static bool has(Variant variant, const char *option) {
    return strstr(variant.options, option) != NULL;
}

static bool agrees(Scratch *scratch, const Oracle *oracle, Variant variant, uint32_t discrete,
                   JudgeTally *tally) {
    const char *unit = strstr(variant.options, "-DT=");
    double stretch = unit ? strtod(unit + strlen("-DT="), NULL) : 1;
    char lowering[64];
    (void)snprintf(lowering, sizeof lowering, "%s %.*s",
                   has(variant, "=bits") ? "--unfold=bits" : "", unit ? (int)strcspn(unit, " ") : 0,
                   unit ? unit : "");
    char tuning[100] = "";
    if (variant.tuning)
        (void)snprintf(tuning, sizeof tuning, "DTAC_TUNING=%s ", variant.tuning);
    if (variant.through_xml)
        scratch_run(scratch,
                    "{ test -e model.xml || dtac build -w model.dta %s -o model.xml; } && "
                    "%sdtac check -w model.xml --json --timeout 30 %s",
                    lowering, tuning, variant.options);
    else
        scratch_run(scratch, "%sdtac check -w model.dta --json --timeout 30 %s", tuning,
                    variant.options);
    // UPPAAL's file does not say which steps belong to the lowering of deadlines.
    bool own_steps = !(variant.through_xml && oracle->has_deadlines);
    Demands demands = {.traces = has(variant, "--trace"),
                       .shortest = has(variant, "=shortest") && own_steps,
                       .fastest = has(variant, "=fastest"),
                       .discrete_count = has(variant, "-O0") && !variant.through_xml ? discrete : 0,
                       .time_factor = stretch * (variant.through_xml ? oracle->lowered_scale : 1) /
                                      oracle->model->time_scale};
    Buffer complaints = {0};
    judge(oracle, scratch_output(scratch), demands, tally, &complaints);
    bool agreed = complaints.length == 0;
    if (!agreed)
        printf("DISAGREEMENT: %s%s%s\n%s%s", tuning, variant.through_xml ? "xml " : "",
               variant.options, buffer_text(&complaints), scratch_errors(scratch));
    buffer_free(&complaints);
    return agreed;
}

// The runs differ only in options that need no new checker.
static bool agrees_in_all_runs(Scratch *scratch, Random *random, const Oracle *oracle,
                               const char *text, JudgeTally *tally) {
    // UPPAAL cannot measure `running`, so such a query would be left out.
    bool through_xml = random_between(random, 0, 2) == 0 && !strstr(text, ".running(a0) + ");
    bool bits = random_between(random, 0, 1);
    const char *optimization = random_between(random, 0, 2) == 0 ? "-O0 " : "";
    static const Variant runs[] = {
        {.options = "-j 1"},
        {.options = "-j 1 --trace"},
        {.options = "-j 3 --trace"},
        {.options = "-j 2"},
        {.options = "-j 1 --trace=shortest"},
        {.options = "-j 2 --trace=fastest"},
        {.options = "-j 1", .tuning = "hull=0"},
        {.options = "-j 1 --trace", .tuning = "walk=0"},
        {.options = "-j 3 --trace", .tuning = "threads=0,collapse=0"},
        {.options = "-j 2", .tuning = "hull=0,walk=0,threads=0,collapse=0,symmetry=0"},
        {.options = "-j 2 --trace", .tuning = "threads=0,compact=0,merge=0,sweep=0"},
        {.options = "-j 2 --trace", .tuning = "concrete=0"},
        {.options = "-j 1", .tuning = "freeze=0"},
    };
    // Around the ends of 16-bit bounds, and near the limit.
    static const char *const units[] = {"-DT=7 ",    "-DT=1300 ", "-DT=2730 ",    "-DT=4095 ",
                                        "-DT=5461 ", "-DT=8191 ", "-DT=10000000 "};
    const char *unit =
        strstr(text, "const int T") ? units[random_between(random, 0, COUNT_OF(units) - 1)] : "";
    const char *sharing = random_between(random, 0, 1) ? "share=0," : "";
    uint32_t discrete = *optimization ? oracle_discrete_count(oracle) : 0;
    // Measures that name no variable of this model are left out.
    Buffer swept = {0};
    buffer_printf(&swept, "%sprogress { n; 3 * m; }\n", text);
    scratch_write(scratch, "model.dta", buffer_text(&swept));
    buffer_free(&swept);
    if (through_xml)
        scratch_run(scratch, "rm -f model.xml");
    for (size_t i = 0; i < COUNT_OF(runs); i++) {
        char options[100];
        (void)snprintf(options, sizeof options, "%s%s--unfold=%s %s", unit, optimization,
                       bits ? "bits" : "enumerate", runs[i].options);
        char tuning[80];
        (void)snprintf(tuning, sizeof tuning, "%s%s", sharing,
                       runs[i].tuning ? runs[i].tuning : "");
        if (!agrees(scratch, oracle, (Variant){through_xml, options, *tuning ? tuning : NULL},
                    discrete, tally)) {
            printf("MODEL:\n%sEND\n", text);
            return false;
        }
    }
    return true;
}

static void random_models_get_the_same_answers(void **state) {
    // Even a short run meets each extension alone and with the others.
    static const unsigned wanted[] = {
        0,
        FEATURE_RULES,
        FEATURE_DEADLINES,
        FEATURE_DIFFERENCES | FEATURE_CLOCK_QUERIES,
        FEATURE_ACTIONS,
        FEATURE_PRIORITIES | FEATURE_BROADCAST,
        FEATURE_SCALARS,
        FEATURE_COUNTER,
        FEATURE_STRUCTURES | FEATURE_VARIABLE_BOUNDS,
        FEATURE_RULES | FEATURE_DEADLINES | FEATURE_ACTIONS,
        FEATURE_LIVENESS,
        FEATURE_FAULTS | FEATURE_DEADLINES | FEATURE_DISJUNCTIONS,
        FEATURE_CROWD | FEATURE_BINARY | FEATURE_URGENT_LOCATIONS,
        FEATURE_LIVENESS | FEATURE_URGENT_CHANNELS | FEATURE_CLOCK_VALUES,
    };
    Random random = random_start();
    JudgeTally tally = {0};
    int rounds = random_rounds(USUAL_ROUNDS), failures = 0;
    for (int round = 0; round < rounds; round++) {
        const char *text;
        Oracle *oracle = random_trial(&random, wanted[round % COUNT_OF(wanted)], &text);
        failures += !agrees_in_all_runs(*state, &random, oracle, text, &tally);
        tally.queries += oracle->model->queries.count;
        oracle_free(oracle);
        (void)fflush(stdout);
    }
    printf("%d models, %zu queries: %zu answers compared (%zu satisfied, %zu violated), "
           "%zu traces, %zu unknown\n",
           rounds, tally.queries, tally.answers, tally.satisfied, tally.violated, tally.traces,
           tally.unknown);
    for (Technique technique = 0; technique < TECHNIQUE_COUNT; technique++)
        printf("%s ran for %zu answers, and decided %zu\n", technique_names[technique],
               tally.ran[technique], tally.decided[technique]);
    printf("threads ran for %zu answers to E[] and A<>\n", tally.threaded_paths);
    printf("%zu of %zu lassos are as short as on regions; %zu values have traces\n",
           tally.short_lassos, tally.lassos, tally.value_traces);
    assert_int_equal(failures, 0);
    assert_true(tally.satisfied > 0 && tally.violated > 0 && tally.traces > 0);
    assert_true(tally.short_lassos > 0 && tally.value_traces > 0 && tally.threaded_paths > 0);
    for (Technique technique = 0; technique < TECHNIQUE_COUNT; technique++)
        // Whether another thread gets to a state in so short a search is up to the scheduler.
        assert_true(tally.ran[technique] > 0 || technique == TECHNIQUE_HELPERS);
    assert_true(tally.decided[TECHNIQUE_HULL] > 0 && tally.decided[TECHNIQUE_WALK] > 0);
    assert_true(tally.decided[TECHNIQUE_CONCRETE] > 0);
}

static void copied_clocks_and_wrapped_integers_get_the_same_answers(void **state) {
    static const unsigned wanted[] = {
        FEATURE_DIFFERENCES | FEATURE_CLOCK_VALUES | FEATURE_CLOCK_QUERIES,
        FEATURE_SHARED_CLOCKS | FEATURE_BROADCAST | FEATURE_VARIABLE_BOUNDS,
        FEATURE_LIVENESS | FEATURE_VARIABLES,
        FEATURE_SCALARS | FEATURE_SHARED_CLOCKS,
        FEATURE_DEADLINES | FEATURE_DIFFERENCES,
    };
    Random random = random_start();
    JudgeTally tally = {0};
    int failures = 0;
    for (int round = 0, rounds = random_rounds(3); round < rounds; round++) {
        Oracle *oracle = random_uppaal_trial(&random, wanted[round % COUNT_OF(wanted)]);
        failures += !agrees_in_all_runs(*state, &random, oracle, oracle->text, &tally);
        oracle_free(oracle);
    }
    printf("with copied clocks: %zu answers compared, %zu traces, %zu unknown\n", tally.answers,
           tally.traces, tally.unknown);
    assert_int_equal(failures, 0);
    assert_true(tally.satisfied > 0 && tally.violated > 0 && tally.traces > 0);
}

// One unfolding is checked directly, and the other through XML.
static bool agrees_in_both_unfoldings(Scratch *scratch, const Oracle *oracle, int round) {
    const char *text = oracle->text;
    static const char *const options[] = {"-j 1 --trace --unfold=bits",
                                          "-j 1 --trace --unfold=enumerate"};
    bool exports = !strstr(text, ".running(a0) + ");
    scratch_write(scratch, "model.dta", text);
    scratch_run(scratch, "rm -f model.xml");
    for (int i = 0; i < 2; i++)
        if (!agrees(scratch, oracle, (Variant){i && exports, options[(round + i) % 2], NULL}, 0,
                    &(JudgeTally){0})) {
            printf("MODEL:\n%sEND\n", text);
            return false;
        }
    return true;
}

// Each model is chosen for constructs that have not yet taken part. More rounds start afresh.
static void every_form_of_rule_and_action_gets_the_same_answers(void **state) {
    Random random = random_start();
    ConstructTally total = {0}, lately = {0};
    int rounds = random_rounds(1), failures = 0;
    for (int round = 0; round < rounds || !constructs_all_met(&total); round++) {
        if (constructs_all_met(&lately))
            lately = (ConstructTally){0};
        Oracle *oracle = oracle_answer(random_model_beyond(&random, 0, &lately));
        constructs_count(&lately, oracle);
        constructs_count(&total, oracle);
        failures += !agrees_in_both_unfoldings(*state, oracle, round);
        oracle_free(oracle);
        (void)fflush(stdout);
    }
    constructs_require_all(&total);
    assert_int_equal(failures, 0);
}

// The consequence never holds, but its clock constraints cut each delay into stretches.
static void a_loop_is_found_across_the_stretches_of_a_delay(void **state) {
    const char *text = "clock g;\n"
                       "automaton P {\n"
                       "  clock x, y;\n"
                       "  initial location a;\n"
                       "  location b invariant g <= 3;\n"
                       "  location c invariant y <= 1;\n"
                       "  location d;\n"
                       "  a -> b when x >= 1 eager;\n"
                       "  b -> c do y = 0;\n"
                       "  c -> d;\n"
                       "  d -> a when x >= 0 && y <= 2 delayable do x = 0, y = 0, g = 0;\n"
                       "}\n"
                       "system P;\n"
                       "query: !P.b --> (P.a && P.y == 1) && (P.d && P.x < 1);\n";
    Oracle *oracle = oracle_new(text, TRIAL_MOST_STATES);
    assert_false(oracle->answers.items[0].holds);
    scratch_write(*state, "model.dta", text);
    assert_true(agrees(*state, oracle, (Variant){.options = "-j 1 --trace"}, 0, &(JudgeTally){0}));
    oracle_free(oracle);
}

// A round is quickest if its time passes just before its last step, which the invariant of `c`
// forbids.
static void the_last_step_of_a_loop_keeps_the_next_invariant(void **state) {
    const char *text = "automaton P {\n"
                       "  clock x, y;\n"
                       "  initial location c invariant y < 1;\n"
                       "  location d invariant x <= 1;\n"
                       "  location out;\n"
                       "  c -> d do x = 0, y = 0;\n"
                       "  d -> c;\n"
                       "  d -> out;\n"
                       "}\n"
                       "system P;\n"
                       "query: E[] !P.out;\n";
    Oracle *oracle = oracle_new(text, TRIAL_MOST_STATES);
    scratch_write(*state, "model.dta", text);
    assert_true(agrees(*state, oracle, (Variant){.options = "--trace"}, 0, &(JudgeTally){0}));
    oracle_free(oracle);
}

static int compare_file(const char *path, char **arguments) {
    Buffer text = {0}, options = {0};
    FILE *file = fopen(path, "r");
    for (int character; file && (character = getc(file)) != EOF;)
        buffer_putc(&text, (char)character);
    if (file)
        (void)fclose(file);
    bool through_xml = *arguments && strcmp(*arguments, "xml") == 0;
    for (arguments += through_xml; *arguments; arguments++)
        buffer_printf(&options, "%s ", *arguments);
    Variant variant = {through_xml, buffer_text(&options), NULL};
    Oracle *oracle = oracle_new(buffer_text(&text), (uint64_t)100 * TRIAL_MOST_STATES);
    void *scratch = NULL;
    int code = 2;
    if (!oracle->model || oracle->regions->fault.unsupported) {
        printf("no oracle: %s\n",
               oracle->model ? oracle->regions->fault.message : diag_text(&oracle->context));
    } else if (scratch_setup(&scratch) == 0) {
        scratch_write(scratch, "model.dta", buffer_text(&text));
        code = !agrees(scratch, oracle, variant, oracle_discrete_count(oracle), &(JudgeTally){0});
        scratch_teardown(&scratch);
    }
    oracle_free(oracle);
    buffer_free(&text);
    buffer_free(&options);
    return code;
}

int main(int count, char **arguments) {
    if (count > 1)
        return compare_file(arguments[1], arguments + 2);
    const struct CMUnitTest tests[] = {
        SCRATCH_TEST(every_form_of_rule_and_action_gets_the_same_answers),
        SCRATCH_TEST(random_models_get_the_same_answers),
        SCRATCH_TEST(copied_clocks_and_wrapped_integers_get_the_same_answers),
        SCRATCH_TEST(a_loop_is_found_across_the_stretches_of_a_delay),
        SCRATCH_TEST(the_last_step_of_a_loop_keeps_the_next_invariant),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
