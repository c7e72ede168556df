// Queries `on each P` on random models: `dtac check` against the frozen runs on regions.
#include "tests/differential/frozen_oracle.h"
#include "tests/differential/generator.h"
#include "tests/differential/json.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

// Each query is compiled twice over, so only some of a model's are asked.
enum { MOST_REGIONS = 6000, ONE_QUERY_IN = 5 };

typedef struct Trial {
    Context context;
    const char *subject;
    const char *plain, *asked; // the model, without and with `on each` in its queries
    FrozenOracle oracle;
} Trial;

// What the comparison has met.
typedef struct Tally {
    int verdicts[QUERY_LEADS_TO + 1][2]; // by kind and by whether it holds
    int values, mixed_verdicts, later_entries, unknown, compared;
    int several_configurations, siblings, left_graph;
} Tally;

static void require(bool condition, const Trial *trial, const char *query, const char *what) {
    if (condition)
        return;
    (void)fputs(trial->asked, stderr);
    fail_msg("%s: %s", query, what);
}

static bool starts_with(const char *text, const char *start) {
    return strncmp(text, start, strlen(start)) == 0;
}

static bool fits_on_each(const char *formula) {
    return !starts_with(formula, "E") && !starts_with(formula, "bounds");
}

// Rules whose freezing does more than remove steps.
static const char *forcing_rule(Random *random, unsigned features) {
    static const char *const rules[] = {
        "  rule forced at l0 first { remove e0; add l0 -> l1 on other; }\n",
        "  rule forced at * sync nudge? { remove e0; add l0 -> l1 on other; }\n",
        "  rule forced at l1 sync nudge! { remove e0; }\n",
        "  rule forced at l1 eager { remove e0; }\n",
        "  clock age;\n  rule forced at * when age >= 2 eager { remove e0; }\n"};
    bool allows_deadlines = !(features & (FEATURE_PRIORITIES | FEATURE_HOOKS));
    int choice = random_between(random, -1, allows_deadlines ? 4 : 2);
    return choice < 0 ? "" : rules[choice];
}

static void write_trial(Trial *trial, Random *random) {
    Arena *arena = &trial->context.arena;
    unsigned features =
        random_features(random, FEATURE_RULES | FEATURE_LIVENESS |
                                    (random_between(random, 0, 1) ? FEATURE_PARAMETERS : 0)) &
        ~(unsigned)(FEATURE_FAULTS | FEATURE_SCALARS);
    const char *drawn = random_model(arena, random, features);
    const char *rule = forcing_rule(random, features);
    bool nudges = strstr(rule, "nudge"), in_subject = false;
    // The forcing rule goes to a family of processes, if there is one.
    const char *family = strstr(drawn, "(const int[0,1] id)");
    bool has_siblings = family && (*rule || family[-1] == 'P');
    const char *heading = arena_format(arena, "automaton %c", has_siblings ? family[-1] : 'P');
    trial->subject = has_siblings ? arena_format(arena, "%c(1)", family[-1]) : "P";
    Buffer plain = {0}, asked = {0};
    for (const char *next = drawn; *next; next += strcspn(next, "\n") + 1) {
        const char *line = arena_format(arena, "%.*s\n", (int)strcspn(next, "\n"), next);
        const char *formula = starts_with(line, "query") ? strchr(line, ':') + 2 : NULL;
        if (formula && (!fits_on_each(formula) || random_between(random, 1, ONE_QUERY_IN) > 1))
            continue;
        if (starts_with(line, heading)) {
            in_subject = true;
            line = arena_format(
                arena, "%schan nudge;\n%s",
                strstr(rule, "nudge!") || random_between(random, 0, 1) ? "broadcast " : "", line);
        } else if (in_subject && starts_with(line, "}")) {
            in_subject = false;
            line = arena_format(arena, "%s%s", rule, line);
        } else if (nudges && starts_with(line, "system ")) {
            line = arena_format(arena,
                                "automaton Nudger { initial location a; location b; "
                                "a -> b sync nudge%c; }\nsystem Nudger, %s",
                                strstr(rule, "nudge!") ? '?' : '!', line + strlen("system "));
        }
        buffer_puts(&plain, line);
        if (formula)
            buffer_printf(&asked, "%.*s on each %s: %s", (int)(formula - 2 - line), line,
                          trial->subject, formula);
        else
            buffer_puts(&asked, line);
    }
    trial->plain = buffer_finish(&plain, arena);
    trial->asked = buffer_finish(&asked, arena);
}

static void draw_trial(Trial *trial, Random *random) {
    for (;; context_free(&trial->context)) {
        *trial = (Trial){.context.no_warnings = true};
        write_trial(trial, random);
        if (strstr(trial->plain, "\nquery") &&
            frozen_oracle_answer(&trial->oracle, &trial->context, trial->plain, trial->subject,
                                 MOST_REGIONS))
            return;
    }
}

static bool value_agrees(const Json *value, FrozenValue known, const Query *query, double scale) {
    if (!known.exists || json_is(value, "bound", "null"))
        return !known.exists && json_is(value, "bound", "null");
    if (json_is(value, "bound", "inf"))
        return known.is_past_ceiling;
    int64_t code = 2 * llround(strtod(json_member(value, "bound")->text, NULL) * scale);
    if (json_is(value, "strict", "true"))
        code += query->kind == QUERY_SUP ? -1 : 1;
    return known.is_past_ceiling ? code >= known.code : code == known.code;
}

static int number_of(const Json *object, const char *key) {
    return (int)strtol(json_member(object, key)->text, NULL, 10);
}

static bool applies_rule(const Json *step, const char *process) {
    FOR_EACH (const Json *, edge, json_member(step, "edges")->parts)
        if (json_is(edge, "process", process) && *json_member(edge, "rule")->text)
            return true;
    return false;
}

// The trace enters a configuration in which the formula fails, and is frozen from there on.
static void check_counterexample(const Trial *trial, size_t position, const Json *trace,
                                 Tally *tally) {
    const char *name = trial->oracle.model->queries.items[position]->name;
    const Json *entry = json_member(trace, "entry");
    require(json_is(entry, "process", trial->subject), trial, name, "the trace marks no entry");
    bool fails_there = false;
    FOR_EACH (FrozenConfiguration, known, trial->oracle.configurations)
        fails_there |=
            known.number == number_of(entry, "cfg") && !known.answers.items[position].holds;
    require(fails_there, trial, name, "the trace enters the wrong configuration");
    size_t first_frozen = (size_t)number_of(entry, "step");
    FOR_EACH (const Json *, step, json_member(trace, "steps")->parts)
        require(step_index + 1 < first_frozen ||
                    applies_rule(step, trial->subject) == (step_index + 1 == first_frozen),
                trial, name, "the entry does not follow the last rule");
    tally->later_entries += first_frozen > 0;
}

static void compare_query(const Trial *trial, size_t position, const Json *answer, Tally *tally) {
    const Model *model = trial->oracle.model;
    const Query *query = model->queries.items[position];
    if (json_is(answer, "result", "unknown")) {
        const char *reason = json_member(answer, "reason")->text;
        require(strstr(reason, "deadlines"), trial, query->name, reason);
        tally->unknown++;
        return;
    }
    const Json *lines = json_member(answer, "configurations");
    require(lines->parts.count == trial->oracle.configurations.count, trial, query->name,
            "other configurations have an entry");
    size_t holding = 0;
    FOR_EACH (FrozenConfiguration, known, trial->oracle.configurations) {
        const Json *line = lines->parts.items[known_index];
        FrozenAnswer wanted = known.answers.items[position];
        const char *word = query->values.count ? "value" : wanted.holds ? "satisfied" : "violated";
        require(number_of(line, "cfg") == known.number && json_is(line, "result", word), trial,
                query->name, "a configuration's result differs");
        FOR_EACH (FrozenValue, value, wanted.values) {
            bool is_time = query->values.items[value_index]->type->kind == TYPE_CLOCK;
            require(value_agrees(json_member(line, "values")->parts.items[value_index], value,
                                 query, is_time ? model->time_scale : 1),
                    trial, query->name, "a configuration's value differs");
            tally->values += value.exists && !value.is_past_ceiling;
        }
        holding += wanted.holds;
    }
    tally->compared++;
    if (query->values.count)
        return;
    bool holds = holding == lines->parts.count;
    require(json_is(answer, "result", holds ? "satisfied" : "violated"), trial, query->name,
            "the verdict differs");
    tally->verdicts[query->kind][holds]++;
    tally->mixed_verdicts += holding > 0 && !holds;
    if (!holds)
        check_counterexample(trial, position, json_member(answer, "trace"), tally);
}

static void each_configuration_agrees_with_its_frozen_regions(void **state) {
    static const char *const options[] = {"--trace", "--trace=shortest -O0", "--trace=fastest"};
    Scratch *scratch = *state;
    Random random = random_start();
    Tally tally = {0};
    for (int round = random_rounds(14); round > 0; round--) {
        Trial trial;
        draw_trial(&trial, &random);
        scratch_write(scratch, "model.dta", trial.asked);
        int code = scratch_run(scratch, "dtac check model.dta --json %s", options[round % 3]);
        require(code != 2 && *scratch_output(scratch), &trial, "dtac", scratch_errors(scratch));
        const Json *answers = json_answers(&trial.context.arena, scratch);
        assert_int_equal(answers->parts.count, trial.oracle.model->queries.count);
        FOR_EACH (const Json *, answer, answers->parts)
            compare_query(&trial, answer_index, answer, &tally);
        tally.several_configurations += trial.oracle.configurations.count > 1;
        tally.siblings += strcmp(trial.subject, "P") != 0;
        tally.left_graph += trial.oracle.leaves_the_graph;
        context_free(&trial.context);
    }
    print_message("%d queries compared and %d unknown; %d models with several configurations, %d "
                  "with siblings, %d whose frozen runs leave the graph\n",
                  tally.compared, tally.unknown, tally.several_configurations, tally.siblings,
                  tally.left_graph);
    static const QueryKind kinds[] = {QUERY_INVARIANTLY, QUERY_EVENTUALLY, QUERY_LEADS_TO};
    for (size_t i = 0; i < COUNT_OF(kinds); i++)
        assert_true(tally.verdicts[kinds[i]][false] > 0 && tally.verdicts[kinds[i]][true] > 0);
    assert_true(tally.values > 0 && tally.mixed_verdicts > 0 && tally.later_entries > 0);
    assert_true(tally.several_configurations > 1 && tally.siblings > 0 && tally.left_graph > 0);
    assert_true(10 * tally.unknown < tally.compared);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        SCRATCH_TEST(each_configuration_agrees_with_its_frozen_regions)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
