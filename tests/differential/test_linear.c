// Zones, regions and random runs are held against exact linear reasoning, on random models with
// stopwatches, rates, doubles and hybrid clocks. DTAC_SEED and DTAC_ROUNDS choose other and more.
#include "tests/differential/json.h"
#include "tests/differential/linear_oracle.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { USUAL_ROUNDS = 81 };

typedef enum Engine { ZONES, REGIONS, RUNS, ENGINE_COUNT } Engine;
static const char *const engine_names[] = {"zones", "regions", "runs"};

// A kind of model.
typedef struct Family {
    const char *name;
    unsigned always, sometimes; // features
    int least_answered[2];      // the percentage that zones and regions must answer
} Family;

enum {
    ANY_SHAPE = WITH_DIFFERENCES | WITH_COUNTED_LOOP | WITH_FREE_LOOP | WITH_SECOND_PROCESS,
    ANY_RATE = WITH_CONDITIONAL_RATES | WITH_SHARED_RATES,
};

static const Family families[] = {
    {"stopwatches", WITH_STOPWATCHES, ANY_SHAPE | WITH_DOUBLES | WITH_COST, {75, 0}},
    {"old clocks",
     WITH_STOPWATCHES | WITH_OLD_CLOCK,
     WITH_DIFFERENCES | WITH_COUNTED_LOOP,
     {75, 0}},
    {"free loops", WITH_STOPWATCHES | WITH_FREE_LOOP, WITH_DIFFERENCES, {75, 0}},
    {"budgets", WITH_STOPWATCHES | WITH_BUDGETED_LOOP, WITH_DIFFERENCES, {50, 0}},
    {"rival rates", WITH_STOPWATCHES | WITH_SECOND_PROCESS | ANY_RATE, ANY_SHAPE, {75, 0}},
    {"idle doubles", WITH_DOUBLES, ANY_SHAPE, {90, 75}},
    {"read doubles",
     WITH_DOUBLES,
     ANY_SHAPE | WITH_DECIDING_DOUBLES | WITH_QUERIED_EXTRAS,
     {10, 75}},
    {"costs",
     WITH_COST,
     ANY_SHAPE | ANY_RATE | WITH_HYBRID_COST | WITH_DECIDING_COST | WITH_QUERIED_EXTRAS,
     {20, 0}},
    {"references",
     WITH_COST | WITH_HYBRID_COST | WITH_MIXED_REFERENCES,
     ANY_SHAPE | WITH_DECIDING_COST | WITH_STOPWATCHES,
     {10, 0}},
};

typedef struct Count {
    int asked, found, not_found; // the last two are answers that the oracle confirmed
} Count;

typedef struct Counts {
    Count by_family[COUNT_OF(families)][ENGINE_COUNT];
    Count with_stopwatches[QUESTION_COUNT]; // on zones
    int endless_loops, spent_loops;         // asked of zones, with stopwatches
    int undecided;
    int by_walks, by_walks_with_stopwatches;
} Counts;

// One answer of dtac.
typedef struct Report {
    const LinearModel *model;
    const LinearQuery *query;
    const LinearAnswer *truth;
    Engine engine;
    const Json *json;
} Report;

static bool reads_extras(const Predicate *predicate) {
    bool reads = predicate->test >= TEST_D_IS_LARGE;
    FOR_EACH (Comparison, comparison, predicate->comparisons)
        reads |= comparison.clock == CLOCK_COST;
    return reads;
}

static bool is_value_query(const LinearQuery *query) {
    return query->question == ASK_SUP || query->question == ASK_INF;
}

static bool may_be_unknown(const Report *report) {
    unsigned features = report->model->features;
    const LinearQuery *query = report->query;
    if (features &
        (WITH_STOPWATCHES | WITH_DECIDING_DOUBLES | WITH_DECIDING_COST | WITH_MIXED_REFERENCES))
        return true;
    // All queries on regions share one graph.
    if (report->engine == REGIONS)
        return (features & (WITH_QUERIED_EXTRAS | WITH_COST)) ||
               strstr(json_member(report->json, "reason")->text, "state limit");
    // Zones cannot always prove that a difference is unbounded.
    if (is_value_query(query) && query->measured.minus != NO_CLOCK &&
        (!report->truth->is_complete || report->truth->extreme.value == INFINITY))
        return true;
    return reads_extras(&query->goal) || reads_extras(&query->premise) ||
           (is_value_query(query) && query->measured.clock == CLOCK_COST);
}

static const Json *reported_value(const Report *report) {
    const Json *values = json_member(report->json, "values");
    return values->parts.count > 0 ? values->parts.items[0] : values;
}

static bool is_right_value(const Report *report) {
    const Json *value = reported_value(report);
    Supremum truth = report->truth->extreme;
    double sign = report->query->question == ASK_SUP ? 1 : -1;
    double bound = json_is(value, "bound", "null") ? -INFINITY
                   : json_is(value, "bound", "inf")
                       ? INFINITY
                       : sign * strtod(json_member(value, "bound")->text, NULL);
    bool strict = isfinite(bound) && json_is(value, "strict", "true");
    if (bound == truth.value && strict == truth.strict)
        return true;
    return !report->truth->is_complete &&
           (bound > truth.value || (bound == truth.value && !strict));
}

static Existence claim(const Report *report) {
    Question question = report->engine == RUNS ? ASK_POSSIBLY : report->query->question;
    if (json_is(report->json, "result", "value"))
        return json_is(reported_value(report), "bound", "null") ? EXISTS_NOT : EXISTS;
    bool satisfied = json_is(report->json, "result", "satisfied");
    if (!satisfied && (report->engine == RUNS || !json_is(report->json, "result", "violated")))
        return EXISTS_PERHAPS;
    return satisfied == (question == ASK_POSSIBLY || question == ASK_AVOIDABLE) ? EXISTS
                                                                                : EXISTS_NOT;
}

// NULL if nothing is wrong.
static const char *objection(const Report *report) {
    if (json_is(report->json, "result", "error"))
        return "false fault";
    if (json_is(report->json, "result", "unknown"))
        return report->engine != RUNS && may_be_unknown(report) ? NULL : "needless unknown";
    Existence claimed = claim(report), truth = report->truth->witness;
    if (claimed == EXISTS && truth == EXISTS_NOT)
        return report->truth->loop_ran_out ? "false witness, where every loop runs out"
                                           : "false witness";
    if (claimed == EXISTS_NOT && truth == EXISTS)
        return "missed witness";
    return is_value_query(report->query) && !is_right_value(report) ? "wrong value" : NULL;
}

static void count_in(Count *count, const Report *report) {
    count->asked++;
    if (claim(report) == report->truth->witness)
        (*(claim(report) == EXISTS ? &count->found : &count->not_found))++;
}

static void count_report(Counts *counts, size_t family, const Report *report) {
    if (report->truth->witness == EXISTS_PERHAPS) {
        counts->undecided++;
        return;
    }
    count_in(&counts->by_family[family][report->engine], report);
    if (report->engine != ZONES || !(report->model->features & WITH_STOPWATCHES))
        return;
    count_in(&counts->with_stopwatches[report->query->question], report);
    counts->endless_loops += report->truth->by_loop;
    counts->spent_loops += report->truth->loop_ran_out;
}

static void print_objection(const Report *report, const char *what) {
    const Json *json = report->json;
    printf("%s: %s: %s is %s %s%s", json_member(json, "name")->text, what,
           json_member(json, "formula")->text, json_member(json, "result")->text,
           json_member(reported_value(report), "bound")->text, json_member(json, "reason")->text);
    Supremum extreme = report->truth->extreme;
    if (is_value_query(report->query))
        printf("; the truth is %g%s",
               report->query->question == ASK_SUP ? extreme.value : 0 - extreme.value,
               extreme.strict ? ", strictly" : "");
    printf("\n");
}

static bool all_are_right(const Json *queries, const LinearModel *model,
                          const LinearAnswer *answers, size_t family, Counts *counts) {
    bool right = queries->parts.count >= model->queries.count;
    Existence claims[ENGINE_COUNT] = {0};
    FOR_EACH (const Json *, json, queries->parts) {
        const char *name = json_member(json, "name")->text;
        Engine engine = ZONES;
        while (engine < RUNS && strncmp(name, engine_names[engine], 2) != 0)
            engine++;
        size_t number = strtoul(name + strlen(engine_names[engine]), NULL, 10);
        Report report = {model, &model->queries.items[number], &answers[number], engine, json};
        const char *what = objection(&report);
        // This binds even where the oracle was cut short.
        claims[engine] = claim(&report);
        if (engine == RUNS && claims[RUNS] == EXISTS &&
            (claims[ZONES] == EXISTS_NOT || claims[REGIONS] == EXISTS_NOT))
            what = "a run reaches what was called unreachable";
        if (what)
            print_objection(&report, what);
        right &= !what;
        count_report(counts, family, &report);
    }
    return right;
}

// Asks again with walks on concrete clock values forced on. Only what they decide is counted.
static bool walks_are_right(Scratch *scratch, Arena *arena, const LinearModel *model,
                            const LinearAnswer *answers, Counts *counts) {
    scratch_run(scratch, "DTAC_TUNING=concrete=0 dtac check -w model.dta --json -j 2 --trace "
                         "--max-states 20000 --timeout 30");
    const Json *queries = json_answers(arena, scratch);
    FOR_EACH (const Json *, json, queries->parts) {
        bool by_walk = json_is(json_member(json, "stats"), "decided_by", "concrete");
        counts->by_walks += by_walk;
        counts->by_walks_with_stopwatches += by_walk && (model->features & WITH_STOPWATCHES);
    }
    return all_are_right(queries, model, answers, 0, &(Counts){0});
}

static bool model_is_answered_rightly(Scratch *scratch, Random *random, size_t round,
                                      Counts *counts) {
    size_t family = round % COUNT_OF(families);
    Arena arena = {0};
    unsigned features = families[family].always |
                        (families[family].sometimes & (unsigned)random_between(random, 0, 0xffff));
    // They double the time that a model takes to compile.
    if (round / COUNT_OF(families) % 3 == 0)
        features |= WITH_RANDOM_RUNS;
    const LinearModel *model = random_linear_model(&arena, random, features);
    const LinearAnswer *answers = linear_answers(&arena, model);
    const char *text = linear_model_text(&arena, model);
    const char *options = arena_format(&arena, "%s%s", random_between(random, 0, 3) ? "" : " -O0",
                                       random_between(random, 0, 2) ? "" : " --trace");
    scratch_write(scratch, "model.dta", text);
    int code = scratch_run(
        scratch, "dtac check -w model.dta --json -j 1 --max-states 20000 --timeout 30%s", options);
    bool right = all_are_right(json_answers(&arena, scratch), model, answers, family, counts);
    if (right && !strstr(options, "-O0") && round / COUNT_OF(families) % 6 == 1)
        right = walks_are_right(scratch, &arena, model, answers, counts);
    if (!right)
        printf("DISAGREEMENT in %s:%s\n%sMODEL:\n%sEND\n", families[family].name, options,
               code == 2 ? scratch_errors(scratch) : "", text);
    (void)fflush(stdout);
    arena_free(&arena);
    return right;
}

static bool is_fair_share(const char *name, Count count, int percent) {
    bool is_fair = percent == 0 || (count.found > 0 && count.not_found > 0 &&
                                    100 * (count.found + count.not_found) >= percent * count.asked);
    printf("  %s %d+%d of %d%s", name, count.found, count.not_found, count.asked,
           is_fair ? "" : " (TOO FEW)");
    return is_fair;
}

static bool enough_was_answered(const Counts *counts) {
    static const char *const questions[] = {"E<>", "A[]", "sup", "inf", "A<>", "E[]", "-->"};
    bool enough = counts->endless_loops > 0 && counts->spent_loops > 0;
    printf("Confirmed answers, with and without a witness:\n");
    for (size_t family = 0; family < COUNT_OF(families); family++) {
        const Count *count = counts->by_family[family];
        printf("%-13s", families[family].name);
        for (Engine engine = ZONES; engine < RUNS; engine++)
            enough &= is_fair_share(engine_names[engine], count[engine],
                                    families[family].least_answered[engine]);
        printf("  runs %d of %d\n", count[RUNS].found, count[RUNS].asked);
        enough &= count[RUNS].found > 0;
    }
    printf("With stopwatches:");
    for (Question question = 0; question < QUESTION_COUNT; question++)
        enough &= is_fair_share(questions[question], counts->with_stopwatches[question], 50);
    printf("\n%d queries had an endless loop, and %d only loops that run out. The oracle left %d "
           "open.\n",
           counts->endless_loops, counts->spent_loops, counts->undecided);
    printf("Forced walks gave %d verdicts, %d of them with stopwatches.\n", counts->by_walks,
           counts->by_walks_with_stopwatches);
    return enough && counts->by_walks_with_stopwatches > 0;
}

static void every_answer_is_the_exact_one(void **state) {
    Random random = random_start();
    Counts counts = {0};
    int rounds = random_rounds(USUAL_ROUNDS), failures = 0;
    for (int round = 0; round < rounds; round++)
        failures += !model_is_answered_rightly(*state, &random, (size_t)round, &counts);
    bool enough = enough_was_answered(&counts);
    assert_int_equal(failures, 0);
    // A shorter run, as under a sanitizer, cannot meet every kind.
    assert_true(enough || rounds < USUAL_ROUNDS);
}

int main(void) {
    const struct CMUnitTest tests[] = {SCRATCH_TEST(every_answer_is_the_exact_one)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
