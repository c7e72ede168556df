// A sweep shares compiled code between its points. Each point must still give what `check` gives:
// the same exit code, results, counts and traces.
#include "tests/differential/generator.h"
#include "tests/differential/json.h"

#include <ctype.h>
#include <string.h>

#define OPTIONS "-j 1 -w --json --trace --max-states 3000"

// Returns the key of the first difference, or NULL.
static const char *first_difference(const Json *first, const Json *second) {
    if (strcmp(first->key, "seconds") == 0)
        return NULL;
    if (strcmp(first->key, second->key) != 0 || strcmp(first->text, second->text) != 0 ||
        first->parts.count != second->parts.count)
        return first->key;
    FOR_EACH (const Json *, part, first->parts) {
        const char *key = first_difference(part, second->parts.items[part_index]);
        if (key)
            return key;
    }
    return NULL;
}

// Returns the number of answers that it compared.
static size_t compare_with_check(Scratch *scratch, const char *model, const char *values,
                                 const char *shown) {
    static const char *const outcomes[] = {"pass", "fail", "invalid", "unknown"};
    Arena arena = {0};
    size_t compared = 0;
    scratch_run(scratch, "dtac sweep %s %s " OPTIONS, model, values);
    if (!*scratch_output(scratch))
        fail_msg("%s\n%s", shown, scratch_errors(scratch));
    const Json *sweep = json_read(&arena, arena_format(&arena, "%s", scratch_output(scratch)));
    FOR_EACH (const Json *, point, json_member(sweep, "points")->parts) {
        const char *defines = "";
        FOR_EACH (const Json *, define, json_member(point, "defines")->parts)
            defines = arena_format(&arena, "%s -D '%s=%s'", defines, define->key, define->text);
        int code = scratch_run(scratch, "dtac check %s %s " OPTIONS, model, defines);
        assert_in_range(code, 0, 3);
        const Json *swept = json_member(point, "queries");
        const char *printed =
            *scratch_output(scratch) ? scratch_output(scratch) : "{\"queries\": []}";
        const char *key =
            json_is(point, "result", outcomes[code])
                ? first_difference(swept, json_member(json_read(&arena, printed), "queries"))
                : "result";
        if (key)
            fail_msg("%s\nWith%s the sweep differs in '%s'", shown, defines, key);
        compared += swept->parts.count;
    }
    arena_free(&arena);
    return compared;
}

// Adds K to some of the numbers in bounds, updates and ranges.
static const char *with_constant(Arena *arena, Random *random, const char *model) {
    Buffer text = {0};
    buffer_puts(&text, "const int K = 0;\n");
    for (const char *at = model; *at;) {
        size_t digits = strspn(at, "0123456789");
        bool is_operand =
            digits && at - model > 6 && at[digits] != '.' && !isalpha((unsigned char)at[digits]) &&
            ((at[-1] == ' ' && strchr("=<>", at[-2])) || strncmp(at - 6, "int[0,", 6) == 0);
        if (is_operand && random_between(random, 0, 3) == 0)
            buffer_printf(&text, "(%.*s + K)", (int)digits, at);
        else
            buffer_append(&text, at, digits ? digits : 1);
        at += digits ? digits : 1;
    }
    return buffer_finish(&text, arena);
}

static void random_models_give_what_check_gives(void **state) {
    static const unsigned wanted[] = {FEATURE_FAULTS | FEATURE_FUNCTIONS | FEATURE_VARIABLES,
                                      FEATURE_DECIMALS | FEATURE_VARIABLE_BOUNDS, FEATURE_UNIT};
    Random random = random_start();
    int rounds = random_rounds(COUNT_OF(wanted));
    size_t compared = 0;
    for (int round = 0; round < rounds; round++) {
        Arena arena = {0};
        unsigned features = random_features(&random, wanted[(size_t)round % COUNT_OF(wanted)]);
        const char *model = with_constant(&arena, &random, random_model(&arena, &random, features));
        scratch_write(*state, "m.dta", model);
        compared += compare_with_check(
            *state, "m.dta", features & FEATURE_UNIT ? "-D K=0,1 -D T=1+2*K" : "-D K=0,1", model);
        arena_free(&arena);
    }
    print_message("%zu answers compared\n", compared);
    assert_true(compared >= (size_t)rounds * 4);
}

static void examples_give_what_check_gives(void **state) {
    static const struct {
        const char *model, *values;
    } cases[] = {
        {"protocols/fischer.dta", "-D N=2,3"},
        {"fail-over.dta", "-D TIMEOUT=9,15"},
        {"cfma.dta", "-D FRAME=1..3"},
        {"mqtt.dta", "-D SERVICE=1,3 -D PUBLISHERS=1,2"},
        {"alternating-bit.dta", "-D TIMEOUT=0..6:2"},
        {"csmacd-sender.dta", "-D SIGMA=0,26,808"},
        {"protocols/critical-region.dta", "-D T=0,1,7 -D N=1,2"},
        {"protocols/election.dta", "-D SLOWEST=1,2,9"},
        {"protocols/fddi.dta", "-D SA=0,20,70"},
        {"protocols/fire-alarm.dta", "-D CYCLE=10,200"},
        {"protocols/milner.dta", "-D HOLD_MAX=4,5,200"},
        {"protocols/train-gate.dta", "-D N=1..3"},
    };
    for (size_t i = 0; i < COUNT_OF(cases) && i < (size_t)random_rounds(2); i++) {
        Arena arena = {0};
        const char *path = arena_format(&arena, "\"$ROOT\"/examples/%s", cases[i].model);
        assert_true(compare_with_check(*state, path, cases[i].values, cases[i].model) > 0);
        arena_free(&arena);
    }
}

// The decimal bound changes the scale of time, and the C compiler could compute `sin` by itself.
static void doubles_give_what_check_gives(void **state) {
    scratch_write(
        *state, "m.dta",
        "const double D = 1.0; double v; clock x;\n"
        "double wave(double phase) { return sin(phase) * pow(v + 2, phase) - D; }\n"
        "automaton P { initial location a invariant x <= D + 3; location b;\n"
        "  a -> b when x >= 1 do v = wave(D); }\n"
        "system P;\n"
        "query a: sup{P.a}: x;\nquery b: E[<=9; 20](min: v);\nquery c: Pr[<=2](<> P.b);\n");
    assert_int_equal(compare_with_check(*state, "m.dta", "-D D=-0.25,1.5", "doubles"), 6);
}

int main(void) {
    const struct CMUnitTest tests[] = {SCRATCH_TEST(random_models_give_what_check_gives),
                                       SCRATCH_TEST(examples_give_what_check_gives),
                                       SCRATCH_TEST(doubles_give_what_check_gives)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
