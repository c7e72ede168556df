// What a statistical run of a random network reaches, neither zones nor regions may call
// unreachable.
#include "tests/differential/json.h"
#include "tests/differential/trial.h"

#include <stdio.h>
#include <string.h>

enum { USUAL_ROUNDS = 8 };

typedef enum Asked { ON_ZONES, ON_REGIONS, BY_RUNS, ASKED_COUNT } Asked;

typedef struct Comparisons {
    int goals, reached;
    int confirmed[BY_RUNS]; // of those reached, by symbolic engine
    int contradicted;
} Comparisons;

// The query's condition, or NULL if it has none that a run could look for.
static const char *goal_of(const Query *query) {
    if (query->kind != QUERY_POSSIBLY && query->kind != QUERY_INVARIANTLY &&
        query->kind != QUERY_EVENTUALLY && query->kind != QUERY_POSSIBLY_ALWAYS)
        return NULL;
    const char *goal = query->text + strlen("E<> ");
    return strstr(goal, "deadlock") ? NULL : goal + (*goal == '!');
}

// The model with, in place of its queries, each of their conditions asked of runs, or in all three
// ways.
static const char *with_goals(Context *context, const char *text, bool symbolic) {
    const Model *model = oracle_read(context, text, UNFOLD_AUTOMATIC);
    assert_non_null(model);
    Buffer result = {0};
    buffer_append(&result, text, (size_t)(strstr(text, "query ") - text));
    FOR_EACH (const Query *, query, model->queries) {
        const char *goal = goal_of(query);
        if (goal && symbolic)
            buffer_printf(&result, "query: E<> %s;\nquery on regions: EF %s;\n", goal, goal);
        if (goal)
            buffer_printf(&result, "query: simulate[<=12; 1000]{0} : 1 : %s;\n", goal);
    }
    return buffer_finish(&result, &context->arena);
}

static void compare(const Json *const *answers, const char *text, Comparisons *comparisons) {
    comparisons->goals++;
    if (!json_is(answers[BY_RUNS], "result", "satisfied"))
        return;
    comparisons->reached++;
    for (Asked engine = ON_ZONES; engine < BY_RUNS; engine++) {
        comparisons->confirmed[engine] += json_is(answers[engine], "result", "satisfied");
        if (!json_is(answers[engine], "result", "violated"))
            continue;
        comparisons->contradicted++;
        printf("DISAGREEMENT: a run reaches %s\nMODEL:\n%sEND\n",
               json_member(answers[engine], "formula")->text, text);
    }
}

static const Json *ask(Scratch *scratch, Context *context, const char *text) {
    scratch_write(scratch, "model.dta", text);
    scratch_run(scratch, "dtac check -w model.dta --json -j 1 --max-states 10000 --timeout 30");
    const Json *answers = json_answers(&context->arena, scratch);
    if (answers->parts.count == 0)
        fail_msg("%s%s", text, scratch_errors(scratch));
    return answers;
}

static void no_engine_denies_what_a_run_reaches(void **state) {
    Scratch *scratch = *state;
    Random random = random_start();
    Comparisons comparisons = {0};
    for (int round = random_rounds(USUAL_ROUNDS); round > 0; round--) {
        Context context = {.no_warnings = true};
        unsigned features = random_features(&random, FEATURE_CLOCK_QUERIES | FEATURE_RANDOM_RUNS);
        // Some deadlines are refused beside a stopwatch.
        if (round % 2 && !(features & FEATURE_DEADLINES))
            features |= FEATURE_STOPWATCHES;
        const char *text =
            with_goals(&context, random_model(&context.arena, &random, features), true);
        const Json *answers = ask(scratch, &context, text);
        for (size_t i = 0; i + ASKED_COUNT <= answers->parts.count; i += ASKED_COUNT)
            compare(answers->parts.items + i, text, &comparisons);
        context_free(&context);
    }
    printf("runs reached %d of %d goals; zones confirmed %d, and regions %d\n", comparisons.reached,
           comparisons.goals, comparisons.confirmed[ON_ZONES], comparisons.confirmed[ON_REGIONS]);
    assert_int_equal(comparisons.contradicted, 0);
    assert_true(comparisons.reached > comparisons.goals / 5);
    assert_true(comparisons.confirmed[ON_ZONES] > comparisons.reached / 2);
    assert_true(comparisons.confirmed[ON_REGIONS] > 0);
}

// Returns the number of goals that runs reach and the native reading does not.
static int count_denied(Scratch *scratch, Oracle *drawn, int *reached) {
    Context *context = &drawn->context;
    Buffer text = {0};
    buffer_append(&text, drawn->text, (size_t)(strstr(drawn->text, "query ") - drawn->text));
    FOR_EACH (const Query *, query, drawn->model->queries)
        if (goal_of(query))
            buffer_printf(&text, "query: E<> %s;\n", goal_of(query));
    Oracle *oracle = oracle_new(buffer_finish(&text, &context->arena), TRIAL_MOST_STATES);
    const Json *runs = ask(scratch, context, with_goals(context, drawn->text, false));
    assert_int_equal(runs->parts.count, oracle->answers.count);
    int denied = 0;
    FOR_EACH (Answer, answer, oracle->answers) {
        bool is_reached = json_is(runs->parts.items[answer_index], "result", "satisfied");
        *reached += is_reached;
        if (!is_reached || answer.holds)
            continue;
        denied++;
        printf("DISAGREEMENT: a run reaches %s\nMODEL:\n%sEND\n", answer.query->text, oracle->text);
    }
    oracle_free(oracle);
    return denied;
}

// Each model is chosen for constructs that have not yet taken part. More rounds start afresh.
static void runs_stay_within_the_native_reading(void **state) {
    Random random = random_start();
    ConstructTally total = {0}, lately = {0};
    int reached = 0, denied = 0;
    for (int round = random_rounds(1); round > 0 || !constructs_all_met(&total); round--) {
        if (constructs_all_met(&lately))
            lately = (ConstructTally){0};
        Oracle *oracle = random_model_beyond(&random, FEATURE_RANDOM_RUNS, &lately);
        constructs_count(&lately, oracle);
        constructs_count(&total, oracle);
        denied += count_denied(*state, oracle, &reached);
        oracle_free(oracle);
    }
    printf("runs reached %d goals\n", reached);
    constructs_require_all(&total);
    assert_int_equal(denied, 0);
    assert_true(reached > 0);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        SCRATCH_TEST(no_engine_denies_what_a_run_reaches),
        SCRATCH_TEST(runs_stay_within_the_native_reading),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
