// Random nested and timed CTL formulas on random models: `on zones` against `on regions`.
#include "tests/differential/generator.h"
#include "tests/differential/json.h"
#include "tests/differential/oracle.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_REGIONS = 2500, FORMULAS = 30, DEEPEST = 3 };

// What a formula can use. The temporal operators come first, in the order of `prefixes`.
typedef enum Usage {
    USES_EF,
    USES_AF,
    USES_EG,
    USES_AG,
    USES_EU,
    USES_AU,
    USES_CLOSED_INTERVAL,
    USES_LATE_INTERVAL,
    USES_OPEN_INTERVAL,
    USES_NESTING,
    USES_QUANTIFIER,
    USES_DEADLOCK,
    USES_MAXIMAL,
    USES_RUNNING,
    USES_HAS,
    USES_CFG,
    USAGE_COUNT
} Usage;

typedef struct Formula {
    const char *text;
    unsigned usages;
} Formula;

typedef struct Trial {
    Context context;
    Random *random;
    unsigned features;
    const char *model; // without queries
    VEC(const char *) predicates;
    const char *reconfigured; // a process with rules, or NULL
    Formula formulas[FORMULAS];
    unsigned usages; // of the formula that is being drawn
} Trial;

typedef struct Tally {
    int verdicts[USAGE_COUNT][2];
    int compared, too_large, faults, stretched, shortest, fastest, loops, deadlocks, waits;
} Tally;

#define TEXT(trial, ...) arena_format(&(trial)->context.arena, __VA_ARGS__)

static bool chance(Trial *trial, int percent) {
    return random_between(trial->random, 1, 100) <= percent;
}

static const char *draw_atom(Trial *trial) {
    if (chance(trial, 10)) {
        trial->usages |= 1U << USES_DEADLOCK;
        return chance(trial, 50) ? "deadlock" : "!deadlock";
    }
    if ((trial->features & FEATURE_ACTIONS) && chance(trial, 15)) {
        trial->usages |= 1U << USES_MAXIMAL;
        return TEXT(trial, "(maximal() == %d)", random_between(trial->random, 0, 2));
    }
    if (trial->reconfigured && chance(trial, 15)) {
        trial->usages |= 1U << USES_CFG;
        return TEXT(trial, "(%s.cfg %s 0)", trial->reconfigured, chance(trial, 50) ? "==" : "!=");
    }
    int last = (int)trial->predicates.count - 1;
    const char *predicate = trial->predicates.items[random_between(trial->random, 0, last)];
    trial->usages |= (strstr(predicate, ".running(") ? 1U << USES_RUNNING : 0) |
                     (strstr(predicate, ".has(") ? 1U << USES_HAS : 0);
    return TEXT(trial, "%s(%s)", chance(trial, 40) ? "!" : "", predicate);
}

static const char *draw_interval(Trial *trial) {
    if (chance(trial, 55))
        return "";
    const char *unit = trial->features & FEATURE_UNIT ? " * T" : "";
    int from = chance(trial, 50) ? 0 : random_between(trial->random, 1, 3);
    bool is_open = chance(trial, 25);
    trial->usages |= 1U << (is_open ? USES_OPEN_INTERVAL
                            : from  ? USES_LATE_INTERVAL
                                    : USES_CLOSED_INTERVAL);
    return is_open ? TEXT(trial, "[%d%s,inf]", from, unit)
                   : TEXT(trial, "[%d%s,%d%s]", from, unit,
                          from + random_between(trial->random, 0, 3), unit);
}

static const char *draw_operand(Trial *trial, int depth);

static const char *draw_temporal(Trial *trial, int depth) {
    static const char *const prefixes[] = {"EF", "AF", "EG", "AG", "E", "A"};
    int op = random_between(trial->random, USES_EF, USES_AU);
    trial->usages |= 1U << op | (depth > 0 ? 1U << USES_NESTING : 0);
    const char *interval = draw_interval(trial), *goal = draw_operand(trial, depth + 1);
    if (op < USES_EU)
        return TEXT(trial, "(%s%s (%s))", prefixes[op], interval, goal);
    return TEXT(trial, "%s(%s U%s %s)", prefixes[op], draw_operand(trial, depth + 1), interval,
                goal);
}

static const char *draw_operand(Trial *trial, int depth) {
    static const char *const joins[] = {"&&", "||", "imply", "imply"};
    if (depth >= DEEPEST || chance(trial, 25 * depth))
        return draw_atom(trial);
    const char *right = draw_temporal(trial, depth);
    if (chance(trial, 35))
        return right;
    const char *left = chance(trial, 20) ? draw_temporal(trial, DEEPEST) : draw_atom(trial);
    if (chance(trial, 90))
        return TEXT(trial, "(%s %s %s)", left,
                    joins[random_between(trial->random, 0, COUNT_OF(joins) - 1)], right);
    trial->usages |= 1U << USES_QUANTIFIER;
    return TEXT(trial, "(%s (k%d : int[0,1]) (k%d == 0 && %s) || (k%d == 1 && %s))",
                chance(trial, 50) ? "forall" : "exists", depth, depth, left, depth, right);
}

// Its best trace can be compared. An interval that starts late makes that trace take time.
static const char *draw_reachability(Trial *trial) {
    const char *interval = draw_interval(trial);
    return TEXT(trial, "EF%s (%s)", interval, draw_atom(trial));
}

// The drawn queries lend their predicates.
static void take_apart(Trial *trial, const char *drawn) {
    const char *queries = strstr(drawn, "\nquery ") + 1;
    trial->model = TEXT(trial, "%.*s", (int)(queries - drawn), drawn);
    for (const char *line = queries; *line; line += strcspn(line, "\n") + 1) {
        const char *formula = strchr(line, ':') + 2;
        if (formula[0] == 'E' || formula[0] == 'A')
            VEC_PUSH(&trial->context.arena, trial->predicates,
                     TEXT(trial, "%.*s", (int)strcspn(formula + 4, ";"), formula + 4));
    }
}

// Returns false if the model's region graph is trivial or too large, or lacks a wanted fault.
static bool draw_model(Trial *trial, unsigned wanted) {
    trial->features = random_features(trial->random, wanted);
    const char *drawn = random_model(&trial->context.arena, trial->random, trial->features);
    Oracle *oracle = oracle_explore(drawn, MOST_REGIONS);
    assert_non_null(oracle->model);
    bool fits =
        !oracle->regions->fault.unsupported && region_graph_count_discrete(oracle->regions) >= 4;
    fits &= oracle->regions->fault.raised || !(wanted & FEATURE_FAULTS);
    const System *system = oracle->regions->system;
    for (size_t i = 0; fits && i < system->process_count; i++)
        if (system->processes[i].automaton->rules.count > 0 && !(trial->features & FEATURE_SCALARS))
            trial->reconfigured = TEXT(trial, "%s", system->processes[i].name);
    oracle_free(oracle);
    take_apart(trial, drawn);
    return fits;
}

static void draw_trial(Trial *trial, Random *random, unsigned wanted) {
    for (;; context_free(&trial->context)) {
        *trial = (Trial){.random = random};
        if (draw_model(trial, wanted))
            break;
    }
    for (int i = 0; i < FORMULAS; i++) {
        trial->usages = 0;
        // Under EF and AG the inner formula is asked in every state, and not only in the first.
        const char *text =
            chance(trial, 15) ? draw_reachability(trial)
            : chance(trial, 50)
                ? draw_temporal(trial, 0)
                : TEXT(trial, "%s %s", chance(trial, 50) ? "EF" : "AG", draw_operand(trial, 0));
        trial->formulas[i] = (Formula){text, trial->usages};
    }
}

static const Json *ask(Scratch *scratch, Trial *trial, const char *subject, const char *options) {
    Buffer text = {0};
    buffer_puts(&text, trial->model);
    for (int i = 0; i < FORMULAS; i++)
        buffer_printf(&text, "query on %s: %s;\n", subject, trial->formulas[i].text);
    scratch_write(scratch, "model.dta", buffer_text(&text));
    int code = scratch_run(scratch, "dtac check model.dta --json %s", options);
    const Json *answers = json_answers(&trial->context.arena, scratch);
    if (code == 2 || answers->parts.count != FORMULAS) {
        (void)fprintf(stderr, "%s%s", buffer_text(&text), scratch_errors(scratch));
        fail_msg("dtac gave no answers");
    }
    buffer_free(&text);
    return answers;
}

static void require(bool condition, const Trial *trial, size_t formula, const char *what) {
    if (condition)
        return;
    (void)fprintf(stderr, "%squery on zones: %s;\n", trial->model, trial->formulas[formula].text);
    fail_msg("%s", what);
}

static int count_steps(const Json *trace) {
    int steps = 0;
    FOR_EACH (const Json *, step, json_member(trace, "steps")->parts)
        steps += json_member(step, "edges")->parts.count > 0;
    return steps;
}

static double total_time(const Json *trace) {
    double time = 0;
    FOR_EACH (const Json *, step, json_member(trace, "steps")->parts) {
        char *rest = NULL;
        double delay = strtod(json_member(step, "delay")->text, &rest);
        time += *rest == '/' ? delay / strtod(rest + 1, NULL) : delay;
    }
    return time;
}

// With one E(p U q) the best trace has one length, and its time is within a unit of the least.
static void compare_traces(const Trial *trial, size_t formula, const Json *found, const Json *known,
                           const char *options, Tally *tally) {
    require((found->parts.count > 0) == (known->parts.count > 0), trial, formula,
            "only one engine gives a trace");
    tally->loops += strstr(json_member(found, "end")->text, "loop") != NULL;
    tally->deadlocks += json_is(found, "end", "deadlock");
    tally->waits += json_is(found, "end", "time passes for ever");
    unsigned usages = trial->formulas[formula].usages & ((2U << USES_AU) - 1);
    if (usages != 0 || found->parts.count == 0)
        return;
    if (strstr(options, "shortest")) {
        require(count_steps(found) == count_steps(known), trial, formula, "not the shortest trace");
        tally->shortest += count_steps(found) > 0;
    } else if (strstr(options, "fastest")) {
        require(fabs(total_time(found) - total_time(known)) < 1, trial, formula,
                "not the fastest trace");
        tally->fastest += total_time(found) > 0;
    }
}

static void compare(const Trial *trial, const Json *zones, const Json *regions, const char *options,
                    Tally *tally) {
    FOR_EACH (const Json *, known, regions->parts) {
        const Json *found = zones->parts.items[known_index];
        const char *verdict = json_member(known, "result")->text;
        require(!json_is(found, "result", "unknown"), trial, known_index,
                json_member(found, "reason")->text);
        if (json_is(known, "result", "unknown")) {
            tally->too_large++;
            continue;
        }
        require(json_is(found, "result", verdict), trial, known_index, "the verdicts differ");
        tally->compared++;
        if (json_is(known, "result", "error")) {
            tally->faults++;
            continue;
        }
        for (int usage = 0; usage < USAGE_COUNT; usage++)
            if (trial->formulas[known_index].usages & 1U << usage)
                tally->verdicts[usage][json_is(known, "result", "satisfied")]++;
        compare_traces(trial, known_index, json_member(found, "trace"), json_member(known, "trace"),
                       options, tally);
    }
}

static void zones_give_the_verdicts_of_regions(void **state) {
    static const unsigned wanted[] = {
        FEATURE_DEADLINES | FEATURE_CLOCK_QUERIES | FEATURE_UNIT,
        FEATURE_RULES | FEATURE_DEADLINES,
        FEATURE_ACTIONS | FEATURE_DEADLINES,
        FEATURE_BROADCAST | FEATURE_URGENT_CHANNELS | FEATURE_URGENT_LOCATIONS,
        FEATURE_DIFFERENCES | FEATURE_CLOCK_VALUES | FEATURE_CLOCK_QUERIES | FEATURE_LIVENESS,
        FEATURE_RULES | FEATURE_ACTIONS,
        FEATURE_PRIORITIES | FEATURE_BINARY,
        FEATURE_FAULTS | FEATURE_VARIABLES,
    };
    static const char *const options[] = {"--trace=shortest", "--trace=fastest", "--trace -O0"};
    Scratch *scratch = *state;
    Random random = random_start();
    Tally tally = {0};
    for (int round = 0; round < random_rounds(24); round++) {
        Trial trial;
        draw_trial(&trial, &random, wanted[(size_t)round % COUNT_OF(wanted)]);
        const char *chosen = options[(size_t)round % COUNT_OF(options)];
        const Json *regions =
            ask(scratch, &trial, "regions", TEXT(&trial, "%s --max-states 20000", chosen));
        compare(&trial, ask(scratch, &trial, "zones", chosen), regions, chosen, &tally);
        if ((trial.features & FEATURE_UNIT) && !(trial.features & FEATURE_DECIMALS)) {
            const char *stretch = round % 2 ? "--trace -D T=1000" : "--trace -D T=10000000";
            compare(&trial, ask(scratch, &trial, "zones", stretch), regions, stretch, &tally);
            tally.stretched++;
        }
        context_free(&trial.context);
    }
    print_message("%d answers compared, %d of them faults; %d had too many regions; traces: %d "
                  "loops, %d deadlocks, %d waits, %d shortest, %d fastest\n",
                  tally.compared, tally.faults, tally.too_large, tally.loops, tally.deadlocks,
                  tally.waits, tally.shortest, tally.fastest);
    for (int usage = 0; usage < USAGE_COUNT; usage++)
        if (!tally.verdicts[usage][false] || !tally.verdicts[usage][true])
            fail_msg("usage %d did not get both verdicts", usage);
    assert_true(tally.faults > 0 && tally.stretched > 0 && tally.shortest > 0 && tally.fastest > 0);
    assert_true(tally.loops > 0 && tally.deadlocks > 0 && tally.waits > 0);
    assert_true(4 * tally.too_large < tally.compared);
}

// Asks pairs of a CTL formula and a symbolic query that says the same.
static const Json *ask_pairs_on_each(Scratch *scratch, Trial *trial) {
    const char *const *atoms = trial->predicates.items + 2;
    const char *formulas[] = {
        TEXT(trial, "AG !(%s)", atoms[0]),
        TEXT(trial, "A[] !(%s)", atoms[0]),
        TEXT(trial, "AF (%s)", atoms[1]),
        TEXT(trial, "A<> (%s)", atoms[1]),
        TEXT(trial, "AG ((%s) imply (AF (%s)))", atoms[0], atoms[2]),
        TEXT(trial, "(%s) --> (%s)", atoms[0], atoms[2]),
    };
    Buffer text = {0};
    buffer_puts(&text, trial->model);
    for (size_t i = 0; i < COUNT_OF(formulas); i++)
        buffer_printf(&text, "query on each %s: %s;\n", trial->reconfigured, formulas[i]);
    trial->model = buffer_finish(&text, &trial->context.arena);
    scratch_write(scratch, "model.dta", trial->model);
    scratch_run(scratch, "dtac check model.dta --json --trace");
    const Json *answers = json_answers(&trial->context.arena, scratch);
    require(answers->parts.count == COUNT_OF(formulas), trial, 0, scratch_errors(scratch));
    return answers;
}

// test_each.c compares the symbolic queries with regions.
static void each_configuration_gets_the_verdict_of_the_symbolic_query(void **state) {
    Random random = random_start();
    int verdicts[2] = {0};
    for (int rounds = random_rounds(5); rounds > 0;) {
        Trial trial;
        draw_trial(&trial, &random, FEATURE_RULES | (rounds % 2 ? FEATURE_DEADLINES : 0));
        bool fits = trial.reconfigured && !(trial.features & FEATURE_FAULTS);
        const Json *answers = fits ? ask_pairs_on_each(*state, &trial) : &(Json){0};
        for (size_t i = 0; i < answers->parts.count; i += 2) {
            const Json *found = json_member(answers->parts.items[i], "configurations");
            const Json *known = json_member(answers->parts.items[i + 1], "configurations");
            require(found->parts.count == known->parts.count, &trial, 0, "other configurations");
            FOR_EACH (const Json *, line, known->parts) {
                const char *verdict = json_member(line, "result")->text;
                require(json_is(found->parts.items[line_index], "result", verdict), &trial, 0,
                        "the verdicts of a configuration differ");
                verdicts[true] += strcmp(verdict, "satisfied") == 0;
                verdicts[false] += strcmp(verdict, "violated") == 0;
            }
        }
        rounds -= fits;
        context_free(&trial.context);
    }
    print_message("%d configurations satisfied and %d violated\n", verdicts[true], verdicts[false]);
    assert_true(verdicts[false] > 0 && verdicts[true] > 0);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        SCRATCH_TEST(zones_give_the_verdicts_of_regions),
        SCRATCH_TEST(each_configuration_gets_the_verdict_of_the_symbolic_query)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
