// Regions cannot follow a stopwatch, so the zone checker is held against random runs on exact clock
// values: it must not deny what one of them shows. What it claims exists, it has replayed itself.
#include "ir/semantics/concrete.h"
#include "tests/differential/generator.h"
#include "tests/differential/json.h"
#include "tests/differential/lockstep.h"
#include "tests/differential/oracle.h"

#include <stdio.h>
#include <stdlib.h>

enum { USUAL_ROUNDS = 4, WALKS = 60, STEPS = 25, MOST_OPTIONS = 10000 };

typedef struct Walker {
    Random *random;
    Model *model;
    Concrete *run;
    const Json *answers;
    const char *text;
    bool *on_path; // by query: the run so far could begin a path that refutes or shows it
    size_t checks;
} Walker;

static void require(Walker *walker, bool holds, const Query *query, const char *what) {
    if (concrete_fault(walker->run)->raised)
        return;
    walker->checks++;
    if (holds)
        return;
    (void)fputs(walker->text, stderr);
    fail_msg("%s: %s", query->name, what);
}

static void check_value(Walker *walker, const Query *query, const Expr *expr, const Json *value) {
    const Json *bound = json_member(value, "bound");
    if (query->kind == QUERY_BOUNDS || json_is(value, "bound", "inf"))
        return;
    Rational seen = concrete_value(walker->run, expr);
    double scale = expr->type->kind == TYPE_CLOCK ? walker->model->time_scale : 1;
    int sign = rational_compare(seen, rational_of_double(strtod(bound->text, NULL) * scale));
    require(walker,
            !json_is(value, "bound", "null") &&
                (query->kind == QUERY_SUP ? -sign : sign) >= json_is(value, "strict", "true"),
            query, "a run passes the bound");
}

static void check_state(Walker *walker) {
    FOR_EACH (const Query *, query, walker->model->queries) {
        const Json *answer = walker->answers->parts.items[query_index];
        bool holds = concrete_holds(walker->run, query->predicate);
        if (query->kind == QUERY_POSSIBLY)
            require(walker, !holds || !json_is(answer, "result", "violated"), query,
                    "a run reaches it");
        if (query->kind == QUERY_INVARIANTLY)
            require(walker, holds || !json_is(answer, "result", "satisfied"), query,
                    "a run breaks it");
        walker->on_path[query_index] |= query->kind == QUERY_LEADS_TO && holds &&
                                        !concrete_holds(walker->run, query->consequence);
        FOR_EACH (const Expr *, value, query->values)
            if (holds && json_is(answer, "result", "value"))
                check_value(walker, query, value,
                            json_member(answer, "values")->parts.items[value_index]);
    }
}

static void follow_paths(Walker *walker, DelayRange delays) {
    FOR_EACH (const Query *, query, walker->model->queries) {
        if (!walker->on_path[query_index])
            continue;
        Expr *goal = query->kind == QUERY_LEADS_TO ? query->consequence : query->predicate;
        const Expr *kept =
            query->kind == QUERY_POSSIBLY_ALWAYS ? goal : expr_unary(walker->model, OP_NOT, goal);
        walker->on_path[query_index] = concrete_holds_throughout(walker->run, kept, delays);
    }
}

// The run is maximal if it stays here.
static void end_paths(Walker *walker) {
    DelayRange allowed = concrete_allowed_delays(walker->run);
    if (!allowed.endless && !concrete_deadlocked(walker->run))
        return;
    follow_paths(walker, allowed);
    FOR_EACH (const Query *, query, walker->model->queries)
        if (walker->on_path[query_index])
            require(walker,
                    !json_is(walker->answers->parts.items[query_index], "result",
                             query->kind == QUERY_POSSIBLY_ALWAYS ? "violated" : "satisfied"),
                    query, "a run is a maximal path");
}

static bool take_step(Walker *walker, Arena *arena) {
    StepOptionList options = concrete_options(walker->run, arena, MOST_OPTIONS);
    if (options.count == 0)
        return false;
    StepOption option = options.items[random_between(walker->random, 0, (int)options.count - 1)];
    int range = random_between(walker->random, 0, (int)option.delays.count - 1);
    Rational delay = random_delay(walker->random, option.delays.items[range]);
    if (!rational_fits(delay))
        return false;
    follow_paths(walker, (DelayRange){.from = rational(0, 1), .to = delay});
    if (!concrete_delay(walker->run, delay))
        return false;
    check_state(walker);
    return concrete_take(walker->run, &option.step) == BLOCK_NONE;
}

static void walk(Walker *walker, const System *system) {
    Arena arena = {0};
    walker->run = concrete_new(system);
    walker->on_path = ARENA_ARRAY(&arena, bool, walker->model->queries.count);
    FOR_EACH (const Query *, query, walker->model->queries)
        walker->on_path[query_index] =
            query->kind == QUERY_POSSIBLY_ALWAYS || query->kind == QUERY_EVENTUALLY;
    bool going = !concrete_fault(walker->run)->raised;
    for (int left = random_between(walker->random, 0, STEPS); going && left >= 0; left--) {
        check_state(walker);
        if (left == 0)
            end_paths(walker);
        going = left > 0 && take_step(walker, &arena);
    }
    concrete_free(walker->run);
    arena_free(&arena);
}

static void no_run_contradicts_an_answer(void **state) {
    Scratch *scratch = *state;
    Random random = random_start();
    size_t checks = 0, answers = 0, unknown = 0;
    for (int round = random_rounds(USUAL_ROUNDS); round > 0;) {
        Context context = {.no_warnings = true};
        unsigned features = random_features(&random, FEATURE_STOPWATCHES | FEATURE_CLOCK_QUERIES) &
                            ~(unsigned)FEATURE_FAULTS;
        Walker walker = {.random = &random,
                         .text = random_model(&context.arena, &random, features)};
        assert_non_null(oracle_read(&context, walker.text, UNFOLD_AUTOMATIC));
        walker.model = oracle_read_natively(&context, walker.text);
        scratch_write(scratch, "model.dta", walker.text);
        scratch_run(scratch, "dtac check -w model.dta --json -j 1 --max-states 3000 --timeout 2");
        if (*scratch_output(scratch)) {
            walker.answers = json_answers(&context.arena, scratch);
            const System *system = system_build(walker.model);
            for (int i = 0; i < WALKS; i++)
                walk(&walker, system);
            FOR_EACH (const Json *, answer, walker.answers->parts)
                unknown += json_is(answer, "result", "unknown");
            answers += walker.answers->parts.count;
            checks += walker.checks;
            round--;
        } else {
            assert_contains(scratch_errors(scratch), "the location sets clock rates");
        }
        context_free(&context);
    }
    printf("%zu answers, %zu of them unknown, met %zu checks\n", answers, unknown, checks);
    assert_true(checks > 0 && unknown < answers / 2);
}

int main(void) {
    const struct CMUnitTest tests[] = {SCRATCH_TEST(no_run_contradicts_an_answer)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
