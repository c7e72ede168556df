// The solver of timed games and a plain fixed point on the region graph must agree.
//
// DTAC_SEED and DTAC_ROUNDS choose other and more games. Given a file's full path and `xml` or
// options for `dtac check`, it compares that model alone.
#include "engines/ctl/region_ctl.h"
#include "support/diag.h"
#include "tests/differential/game_oracle.h"
#include "tests/differential/json.h"
#include "tests/differential/trial.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { USUAL_ROUNDS = 16, MOST_STATES = 2500, MOST_TIMED_STATES = 40000, MOST_DRAWS = 5000 };

// What must occur in a game that the controller wins, and in one that it loses.
typedef enum Trait {
    TRAIT_ALWAYS,
    TRAIT_EVENTUALLY,
    TRAIT_UNTIL,
    TRAIT_WEAK_UNTIL,
    TRAIT_LEAST_TIME,
    TRAIT_DEADLINE,
    TRAIT_ENVIRONMENTS_DEADLINE,
    TRAIT_RULE,
    TRAIT_ENVIRONMENTS_RULE,
    TRAIT_URGENT_LOCATION,
    TRAIT_COMMITTED_LOCATION,
    TRAIT_URGENT_CHANNEL,
    TRAIT_BROADCAST,
    TRAIT_MIXED_STEP,
    TRAIT_STRICT_INVARIANT,
    TRAIT_BRANCHES,
    TRAIT_COUNT
} Trait;

static const char *const trait_names[TRAIT_COUNT] = {
    [TRAIT_ALWAYS] = "A[]",
    [TRAIT_EVENTUALLY] = "A<>",
    [TRAIT_UNTIL] = "U",
    [TRAIT_WEAK_UNTIL] = "W",
    [TRAIT_LEAST_TIME] = "control_t*",
    [TRAIT_DEADLINE] = "a deadline of the controller",
    [TRAIT_ENVIRONMENTS_DEADLINE] = "a deadline of the environment",
    [TRAIT_RULE] = "a rule of the controller",
    [TRAIT_ENVIRONMENTS_RULE] = "a rule of the environment",
    [TRAIT_URGENT_LOCATION] = "an urgent location",
    [TRAIT_COMMITTED_LOCATION] = "a committed location",
    [TRAIT_URGENT_CHANNEL] = "an urgent channel",
    [TRAIT_BROADCAST] = "a broadcast that is received",
    [TRAIT_MIXED_STEP] = "a step with edges of both players",
    [TRAIT_STRICT_INVARIANT] = "a strict invariant",
    [TRAIT_BRANCHES] = "branches after the controller's edge",
};

typedef struct Tally {
    int games[TRAIT_COUNT][2]; // by whether the controller wins
    int answers, times;
    int strategies[2]; // questions under one, by whether it is for safety
} Tally;

static bool find_strict_bound(const Expr *expr, void *found) {
    ClockAtom atom;
    *(bool *)found |= expr->kind == EXPR_BINARY && clock_atom_read(expr, &atom) && atom.op == OP_LT;
    return true;
}

static void note_traits(const Step *step, bool *has) {
    bool is_environments = step_is_uncontrollable(step);
    for (size_t i = 0; i < step->count; i++) {
        const Edge *edge = step->moves[i].edge;
        has[TRAIT_DEADLINE + is_environments] |= edge->deadline != DEADLINE_NONE;
        has[TRAIT_RULE + is_environments] |= edge->rule != NULL;
        has[TRAIT_URGENT_LOCATION] |= edge->source->urgency == URGENCY_URGENT;
        has[TRAIT_COMMITTED_LOCATION] |= edge->source->urgency == URGENCY_COMMITTED;
        has[TRAIT_URGENT_CHANNEL] |= edge->channel && edge->channel->type->urgent;
        has[TRAIT_BROADCAST] |= i > 0 && edge->channel && edge->channel->type->broadcast;
        has[TRAIT_MIXED_STEP] |= is_environments && !edge->uncontrollable;
        has[TRAIT_BRANCHES] |= !is_environments && edge->branches.count > 0;
        expr_visit(edge->source->invariant, find_strict_bound, &has[TRAIT_STRICT_INVARIANT]);
    }
}

static Trait objective_trait(const Query *query) {
    if (query->kind == QUERY_CONTROL_SAFETY)
        return query->consequence ? TRAIT_WEAK_UNTIL : TRAIT_ALWAYS;
    return query->kind == QUERY_CONTROL_TIME ? TRAIT_LEAST_TIME
           : query->predicate                ? TRAIT_UNTIL
                                             : TRAIT_EVENTUALLY;
}

static void count_game(Tally *tally, const Oracle *oracle, const Query *query, bool wins) {
    bool has[TRAIT_COUNT] = {0};
    has[objective_trait(query)] = true;
    FOR_EACH (Step, step, oracle->regions->steps)
        note_traits(&step, has);
    for (Trait trait = 0; trait < TRAIT_COUNT; trait++)
        tally->games[trait][wins] += has[trait];
}

static Trait first_lacking(const Tally *tally) {
    Trait trait = 0;
    while (trait < TRAIT_COUNT && tally->games[trait][false] > 0 && tally->games[trait][true] > 0)
        trait++;
    return trait;
}

static bool holds(Oracle *oracle, QueryKind kind, Expr *predicate) {
    Expr *formula = oracle_formula(oracle->model, &(Query){.kind = kind, .predicate = predicate});
    return region_graph_check(oracle->regions, formula, CTL_ANY_PATH).verdict == CTL_SATISFIED;
}

// Whether the choices of each player decide some game, which other runs would end otherwise.
static bool is_contested(Oracle *oracle) {
    bool decides[2] = {0};
    FOR_EACH (const Query *, query, oracle->model->queries) {
        bool is_safety = query->kind == QUERY_CONTROL_SAFETY;
        if (!query_is_game(query) || (query->predicate && query->consequence))
            continue;
        bool wins = game_oracle_wins(oracle->regions, query);
        QueryKind opposite = wins ? (is_safety ? QUERY_INVARIANTLY : QUERY_EVENTUALLY)
                                  : (is_safety ? QUERY_POSSIBLY_ALWAYS : QUERY_POSSIBLY);
        decides[wins] |=
            holds(oracle, opposite, is_safety ? query->predicate : query->consequence) != wins;
    }
    return decides[false] && decides[true];
}

static bool has_trait(const Oracle *oracle, Trait trait) {
    bool has[TRAIT_COUNT] = {0};
    FOR_EACH (Step, step, oracle->regions->steps)
        note_traits(&step, has);
    return trait <= TRAIT_LEAST_TIME || trait == TRAIT_COUNT || has[trait];
}

static unsigned features_for(Trait trait) {
    switch (trait) {
    case TRAIT_DEADLINE:
    case TRAIT_ENVIRONMENTS_DEADLINE:
        return FEATURE_DEADLINES;
    case TRAIT_RULE:
    case TRAIT_ENVIRONMENTS_RULE:
        return FEATURE_RULES;
    case TRAIT_URGENT_LOCATION:
    case TRAIT_COMMITTED_LOCATION:
        return FEATURE_URGENT_LOCATIONS;
    case TRAIT_URGENT_CHANNEL:
        return FEATURE_URGENT_CHANNELS;
    case TRAIT_BROADCAST:
    case TRAIT_MIXED_STEP:
        return FEATURE_BROADCAST;
    case TRAIT_BRANCHES:
        return FEATURE_BRANCHES;
    default:
        return 0;
    }
}

// TRAIT_COUNT asks for no trait.
static Oracle *draw_game(Random *random, Trait wanted) {
    for (int draw = 0; draw < MOST_DRAWS; draw++) {
        Arena arena = {0};
        Oracle *oracle = oracle_explore(
            random_game(&arena, random, random_features(random, features_for(wanted))),
            MOST_STATES);
        arena_free(&arena);
        if (!oracle->model)
            fail_msg("%s%s", oracle->text, diag_text(&oracle->context));
        if (!oracle->regions->fault.raised && has_trait(oracle, wanted) && is_contested(oracle))
            return oracle;
        oracle_free(oracle);
    }
    fail_msg("no such game was drawn");
    return NULL;
}

typedef struct Comparison {
    Oracle *oracle;
    // For least times. The second has regions of half the width, and is made when it is needed.
    Oracle *timed[2];
    int32_t reported_unit; // a reported time is this many times the user's
    Tally *tally;
    bool wants_plays;
    Buffer complaints;
} Comparison;

// An end that is not whole needs half a unit, which a query with a decimal brings about.
static Oracle *timed_oracle(Comparison *comparison, bool halved) {
    Oracle *oracle = comparison->oracle;
    if (!comparison->timed[halved])
        comparison->timed[halved] = oracle_explore(
            halved ? arena_format(&oracle->context.arena, "clock half;\n%squery: E<> half > %g;\n",
                                  oracle->text, 0.5 / oracle->model->time_scale)
                   : oracle->text,
            MOST_TIMED_STATES);
    return comparison->timed[halved]->regions->fault.raised ? NULL : comparison->timed[halved];
}

// Returns a code as `game_oracle_least_time` does, or INT64_MIN if the graph is too large.
static int64_t least_time(Comparison *comparison, bool halved, size_t query, int64_t horizon) {
    Oracle *timed = timed_oracle(comparison, halved);
    int64_t code =
        timed ? game_oracle_least_time(timed->regions, timed->model->queries.items[query], horizon)
              : 0;
    return timed_oracle(comparison, halved) ? code : INT64_MIN;
}

static void judge_time(Comparison *comparison, size_t query, const Json *reported) {
    const Json *values = json_member(reported, "values");
    assert_int_equal(values->parts.count, 1);
    const Json *value = values->parts.items[0];
    const char *bound = json_member(value, "bound")->text;
    int64_t time = llround(strtod(bound, NULL) * comparison->oracle->model->time_scale /
                           comparison->reported_unit);
    int64_t code = least_time(comparison, false, query, time + 1);
    // Between n and n + 1, either the controller comes close to n or the environment to n + 1.
    if (code > 0 && code % 2 == 1) {
        int64_t finer = least_time(comparison, true, query, code + 1);
        code = finer == INT64_MIN ? finer : finer == 2 * code - 1 ? code : code + 1;
    }
    if (code == INT64_MIN)
        return;
    comparison->tally->times++;
    if (code != 2 * time + json_is(value, "strict", "true"))
        buffer_printf(&comparison->complaints, "%s: time %s, strict %s, but the code is %d\n",
                      json_member(reported, "name")->text, bound,
                      json_member(value, "strict")->text, (int)code);
}

static void judge_game(Comparison *comparison, size_t position, const Json *reported) {
    Oracle *oracle = comparison->oracle;
    const Query *query = oracle->model->queries.items[position];
    comparison->tally->answers++;
    bool wins = game_oracle_wins(oracle->regions, query);
    count_game(comparison->tally, oracle, query, wins);
    if (!json_is(reported, "result", wins ? "satisfied" : "violated"))
        buffer_printf(&comparison->complaints, "%s: %s %s, but the controller %s\n", query->name,
                      json_member(reported, "result")->text, json_member(reported, "reason")->text,
                      wins ? "wins" : "loses");
    else if (wins && query->kind == QUERY_CONTROL_TIME)
        judge_time(comparison, position, reported);
    else if (!wins && comparison->wants_plays && !json_member(reported, "trace")->parts.count)
        buffer_printf(&comparison->complaints, "%s: no lost play is shown\n", query->name);
}

// The generator asks under a strategy what that promises, or else what a safe play can reach.
static void judge_under(Comparison *comparison, const Query *query, const Json *reported) {
    RegionGraph *regions = comparison->oracle->regions;
    if (!game_oracle_wins(regions, query->under))
        return;
    comparison->tally->strategies[query->under->kind == QUERY_CONTROL_SAFETY]++;
    bool expected = query->kind != QUERY_POSSIBLY ||
                    game_oracle_allows(regions, query->under, query->predicate);
    if (!json_is(reported, "result", expected ? "satisfied" : "violated"))
        buffer_printf(&comparison->complaints, "%s: %s %s under %s\n", query->name,
                      json_member(reported, "result")->text, json_member(reported, "reason")->text,
                      query->under->name);
}

static bool agrees(Scratch *scratch, Oracle *oracle, const char *options, Tally *tally) {
    Comparison comparison = {oracle, .reported_unit = 1, .tally = tally,
                             .wants_plays = strstr(options, "--trace")};
    scratch_write(scratch, "model.dta", oracle->text);
    if (strcmp(options, "xml") == 0) {
        // With some deadlines the export warns that it is another game.
        assert_exit(0, scratch, "dtac build model.dta -o model.xml");
        bool is_same = !strstr(scratch_errors(scratch), "is another game");
        comparison.reported_unit = is_same ? oracle->lowered_scale : 1;
        scratch_run(scratch, "dtac check -w model.%s --json --timeout 30 --trace",
                    is_same ? "xml" : "dta");
    } else {
        scratch_run(scratch, "dtac check -w model.dta --json --timeout 30 %s", options);
    }
    const Json *answers = json_answers(&oracle->context.arena, scratch);
    if (answers->parts.count != oracle->model->queries.count)
        buffer_puts(&comparison.complaints, "answers are missing\n");
    else
        FOR_EACH (const Query *, query, oracle->model->queries)
            if (query_is_game(query))
                judge_game(&comparison, query_index, answers->parts.items[query_index]);
            else if (query->under)
                judge_under(&comparison, query, answers->parts.items[query_index]);
    bool agreed = comparison.complaints.length == 0;
    if (!agreed)
        printf("DISAGREEMENT: %s\n%s%sMODEL:\n%sEND\n", options,
               buffer_text(&comparison.complaints), scratch_errors(scratch), oracle->text);
    (void)fflush(stdout);
    buffer_free(&comparison.complaints);
    for (size_t i = 0; i < COUNT_OF(comparison.timed); i++)
        if (comparison.timed[i])
            oracle_free(comparison.timed[i]);
    return agreed;
}

static void random_games_have_the_same_winner(void **state) {
    static const char *const options[] = {"", "--trace", "-O0", "--unfold=bits --trace", "xml"};
    Random random = random_start();
    Tally tally = {0};
    int rounds = random_rounds(USUAL_ROUNDS), failures = 0;
    for (int round = 0;
         round < rounds || (first_lacking(&tally) < TRAIT_COUNT && round < rounds + TRAIT_COUNT);
         round++) {
        Trait wanted = first_lacking(&tally);
        Oracle *oracle = draw_game(&random, wanted < TRAIT_COUNT
                                                ? wanted
                                                : (Trait)random_between(&random, 0, TRAIT_COUNT));
        failures += !agrees(*state, oracle, options[round % (int)COUNT_OF(options)], &tally);
        oracle_free(oracle);
    }
    for (Trait trait = 0; trait < TRAIT_COUNT; trait++)
        printf("%s: %d won, %d lost\n", trait_names[trait], tally.games[trait][true],
               tally.games[trait][false]);
    printf("%d games, %d least times, %d questions under strategies\n", tally.answers, tally.times,
           tally.strategies[false] + tally.strategies[true]);
    assert_int_equal(failures, 0);
    assert_int_equal(first_lacking(&tally), TRAIT_COUNT);
    assert_true(tally.times > 0 && tally.strategies[false] > 0 && tally.strategies[true] > 0);
}

// The oracle must give each query the verdict that it expects, and the solver must agree.
static void assert_winners(Scratch *scratch, const char *text) {
    Oracle *oracle = oracle_explore(text, MOST_STATES);
    if (!oracle->model)
        fail_msg("%s", diag_text(&oracle->context));
    FOR_EACH (const Query *, query, oracle->model->queries)
        if (query_is_game(query) &&
            game_oracle_wins(oracle->regions, query) == (query->expectation == EXPECT_FALSE))
            fail_msg("%s", query->text);
    assert_true(agrees(scratch, oracle, "--trace", &(Tally){0}));
    oracle_free(oracle);
}

static void the_environment_wins_ties_and_picks_branches(void **state) {
    assert_winners(
        *state,
        "clock x;\n"
        "automaton Tie { initial location s; location good, bad;\n"
        "  s -> good when x >= 1;  s -> bad when x >= 1 uncontrollable; }\n"
        "automaton Lazy { initial location s; location t;  s -> t uncontrollable; }\n"
        "automaton Coin { initial location s; location good, bad;  s -> { 1: good; 0: bad; }; }\n"
        "system Tie, Lazy, Coin;\n"
        "query: control: A[] !Tie.bad expect false;\n"
        "query: control: A<> Tie.good || Tie.bad;\n"
        "query: control: A<> Lazy.t expect false;\n"
        "query: control: A<> Coin.good expect false;\n"
        "query: control: A[Coin.s W false];\n");
}

static void a_strict_bound_forces_a_move_just_before_it(void **state) {
    assert_winners(
        *state,
        "automaton P { clock x; initial location s invariant x < 2;\n"
        "  location t invariant x < 3; location u, end;\n"
        "  s -> t when x > 1 uncontrollable;  t -> u when x > 2;  t -> end uncontrollable; }\n"
        "system P;\n"
        "query: control_t*: A<> P.t;\n"
        "query: control_t*: A<> P.u || P.end;\n"
        "query: control: A<> P.end expect false;\n"
        "query: control: A[] !P.u expect false;\n");
}

static void a_lost_play_waits_until_no_step_is_left(void **state) {
    assert_winners(*state,
                   "automaton P { clock x; initial location s invariant x < 2; location t;\n"
                   "  s -> t when x <= 1 uncontrollable; }\n"
                   "system P;\n"
                   "query: control: A<> P.t expect false;\n");
}

static void a_rule_tells_the_players_edges_apart(void **state) {
    assert_winners(*state, "automaton P { initial location s; location t;  s -> t uncontrollable;\n"
                           "  rule cut(p) at s first { remove s -> p; } }\n"
                           "system P;\n"
                           "query: control: A[] !P.t expect false;\n");
}

int main(int count, char **arguments) {
    if (count > 1) {
        void *scratch;
        Buffer text = {0};
        if (scratch_setup(&scratch) != 0 || scratch_run(scratch, "cat '%s'", arguments[1]) != 0)
            return 2;
        buffer_puts(&text, scratch_output(scratch));
        Oracle *oracle = oracle_explore(buffer_text(&text), MOST_TIMED_STATES);
        bool agreed = oracle->model && !oracle->regions->fault.raised &&
                      agrees(scratch, oracle, count > 2 ? arguments[2] : "", &(Tally){0});
        oracle_free(oracle);
        buffer_free(&text);
        scratch_teardown(&scratch);
        return !agreed;
    }
    const struct CMUnitTest tests[] = {
        SCRATCH_TEST(the_environment_wins_ties_and_picks_branches),
        SCRATCH_TEST(a_strict_bound_forces_a_move_just_before_it),
        SCRATCH_TEST(a_lost_play_waits_until_no_step_is_left),
        SCRATCH_TEST(a_rule_tells_the_players_edges_apart),
        SCRATCH_TEST(random_games_have_the_same_winner),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
