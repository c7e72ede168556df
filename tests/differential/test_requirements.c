// `within` and `assume nonzeno` must get the same answers on zones as on regions.
//
// DTAC_SEED and DTAC_ROUNDS choose other and more models.
#include "support/diag.h"
#include "tests/differential/generator.h"
#include "tests/differential/judge.h"
#include "tests/differential/requirement_oracle.h"

#include <stdio.h>
#include <string.h>

enum { USUAL_ROUNDS = 5, MOST_TIMED_REGIONS = 15000, FEWEST_DISCRETE_STATES = 3 };

// Queries, each counted once.
typedef struct RequirementTally {
    size_t within[2], nonzeno[2]; // by verdict
    size_t zeno_decides, only_overruns, overrun_is_zeno;
} RequirementTally;

static Oracle *draw_requirements(Random *random, unsigned wanted) {
    for (;;) {
        Arena arena = {0};
        const char *text = random_requirements(&arena, random, random_features(random, wanted));
        Oracle *oracle = oracle_explore(text, MOST_TIMED_REGIONS);
        arena_free(&arena);
        if (!oracle->model)
            fail_msg("a generated model was refused: %s", diag_text(&oracle->context));
        else if (!oracle->regions->fault.raised &&
                 region_graph_count_discrete(oracle->regions) >= FEWEST_DISCRETE_STATES &&
                 requirement_oracle_prepare(oracle))
            return oracle;
        oracle_free(oracle);
    }
}

static void answer_requirements(Oracle *oracle, RequirementTally *tally) {
    FOR_EACH (const Query *, query, oracle->model->queries) {
        RequirementAnswer answer = {.holds = true, .holds_with_zeno = true};
        if (query_index > 0) // the first is `A[] true`
            answer = requirement_oracle_answer(oracle, query);
        VEC_PUSH(oracle->model->arena, oracle->answers,
                 (Answer){.query = query, .holds = answer.holds, .fewest_steps = -1});
        tally->within[answer.holds] += query->within != NULL;
        tally->nonzeno[answer.holds] += query->assumes_nonzeno;
        tally->zeno_decides += answer.holds != answer.holds_with_zeno;
        tally->only_overruns += answer.only_overruns;
        tally->overrun_is_zeno += answer.overrun_is_zeno;
    }
}

static bool agrees_in_all_runs(Scratch *scratch, Random *random, const Oracle *oracle,
                               JudgeTally *tally) {
    static const char *const runs[][2] = {{"", "-j 1"},
                                          {"", "-j 1 --trace"},
                                          {"", "-j 1 --trace=shortest"},
                                          {"hull=0,walk=0", "-j 1 --trace"},
                                          {"threads=0,collapse=0", "-j 3 --trace"}};
    bool stretches = strstr(oracle->text, "const int T") && random_between(random, 0, 1);
    const char *optimization = random_between(random, 0, 3) == 0 ? "-O0" : "";
    scratch_write(scratch, "model.dta", oracle->text);
    Buffer complaints = {0};
    for (size_t i = 0; i < COUNT_OF(runs) && complaints.length == 0; i++) {
        scratch_run(scratch, "DTAC_TUNING=%s dtac check -w model.dta --json --timeout 30 %s %s %s",
                    runs[i][0], runs[i][1], optimization, stretches ? "-DT=1300" : "");
        judge(oracle, scratch_output(scratch),
              (Demands){.traces = strstr(runs[i][1], "--trace") != NULL}, tally, &complaints);
        if (complaints.length > 0)
            printf("DISAGREEMENT: %s %s %s%s\n%s%sMODEL:\n%sEND\n", runs[i][0], runs[i][1],
                   optimization, stretches ? " -DT=1300" : "", buffer_text(&complaints),
                   scratch_errors(scratch), oracle->text);
    }
    bool agreed = complaints.length == 0;
    buffer_free(&complaints);
    return agreed;
}

static bool has_met_every_case(const RequirementTally *tally) {
    return tally->within[0] && tally->within[1] && tally->nonzeno[0] && tally->nonzeno[1] &&
           tally->zeno_decides && tally->only_overruns;
}

static void random_requirements_get_the_same_answers(void **state) {
    enum { MOST_FURTHER_ROUNDS = 30 };
    static const unsigned wanted[] = {FEATURE_CLOCK_QUERIES,
                                      FEATURE_SCALARS,
                                      FEATURE_URGENT_LOCATIONS | FEATURE_CLOCK_VALUES,
                                      FEATURE_DEADLINES,
                                      FEATURE_DIFFERENCES | FEATURE_CLOCK_QUERIES,
                                      0};
    Random random = random_start();
    RequirementTally asked = {0};
    JudgeTally tally = {0};
    int rounds = random_rounds(USUAL_ROUNDS), round = 0, failures = 0;
    for (; round < rounds + (has_met_every_case(&asked) ? 0 : MOST_FURTHER_ROUNDS); round++) {
        Oracle *oracle = draw_requirements(&random, wanted[round % COUNT_OF(wanted)]);
        answer_requirements(oracle, &asked);
        failures += !agrees_in_all_runs(*state, &random, oracle, &tally);
        oracle_free(oracle);
        (void)fflush(stdout);
    }
    printf("%d models: %zu answers compared, %zu traces\n"
           "within: %zu satisfied, %zu violated, %zu of them only by running out of time\n"
           "assume nonzeno: %zu satisfied, %zu violated; Zeno paths would change %zu verdicts, "
           "%zu of them after an overrun\n",
           round, tally.answers, tally.traces, asked.within[1], asked.within[0],
           asked.only_overruns, asked.nonzeno[1], asked.nonzeno[0], asked.zeno_decides,
           asked.overrun_is_zeno);
    assert_int_equal(failures, 0);
    assert_true(has_met_every_case(&asked) && tally.traces > 0);
}

int main(void) {
    const struct CMUnitTest tests[] = {SCRATCH_TEST(random_requirements_get_the_same_answers)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
