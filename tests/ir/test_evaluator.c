#include "ir/eval/estimate.h"
#include "ir/print/print.h"
#include "ir/verify.h"
#include "tests/common/models.h"

#include <string.h>

static const char DECLARATIONS[] =
    "typedef struct { int[0,9] a; double d; bool b[2]; } cell_t;\n"
    "cell_t cells[int[1,2]] = {{3, 0.5, {true, false}}, {4, 1.5, {false, true}}};\n"
    "int[2,5] low; int zero; int32_t big = 2147483647; int32_t result; const int T[3] = {7, 2, "
    "5};\n"
    "int twice(int n) { return 2 * n; }\n"
    "int spoil(cell_t copy) { copy.a = 9; return copy.a; }\n"
    "int bump(int[0,9] &n) { return ++n; }\n"
    "int sum_to(int n) { int s; while (n > 0) s += n--; do s++; while (false); return s; }\n"
    "int[0,3] narrow(int n) { if (n >= 0) return n; }\n"
    "cell_t first() { for (i : int[1,2]) return cells[i]; }\n";

// The value that an update leaves in `result`, or its fault.
static const char *outcome_of(Context *context, const char *expression) {
    Model *model =
        lowered_model(context, STAGE_SOURCE,
                      "%s automaton P { initial location s; s -> s do result = (%s); } system P;",
                      DECLARATIONS, expression);
    System *system = system_build(model);
    Evaluator evaluator = evaluator_new(model, system);
    evaluator.cells = system->initial.items;
    evaluator.process = system->processes;
    const ExprList *updates = &model->automata.items[0]->edges.items[0]->updates;
    eval_updates(&evaluator, updates);
    int32_t value = eval_int(&evaluator, updates->items[0]->operands[0]);
    evaluator_free(&evaluator);
    return evaluator.fault.raised ? arena_format(model->arena, "%s", evaluator.fault.message)
                                  : arena_format(model->arena, "%d", value);
}

static void expressions_have_their_values(void **state) {
    static const char *const cases[][2] = {
        {"low", "2"},
        {"(zero - 7) / 2 * 10 + (zero - 7) % 2", "-31"},
        {"(zero - 7) >> 1", "-4"},
        {"low ** 10 <? 2000", "1024"},
        {"zero != 0 && 1 / zero > 0", "0"},
        {"twice(twice(low))", "8"},
        {"spoil(cells[1]) * 10 + cells[1].a", "93"},
        {"bump(cells[2].a) * 10 + cells[2].a", "55"},
        {"sum_to(4)", "11"},
        {"first().a", "3"},
        {"cells[1] == first()", "1"},
        {"cells[2] == first()", "0"},
        {"sum (i : int[1,2]) cells[i].a", "7"},
        {"exists (i : int[1,2]) cells[i].d > 1", "1"},
        {"fint(cells[2].d * 3) + fint(log(1000.5))", "7"},
        {"low++ * 10 + low", "23"},
        {"5 == true", "0"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        assert_string_equal(outcome_of(*state, cases[i][0]), cases[i][1]);
}

static void faults_name_their_cause(void **state) {
    static const char *const cases[][2] = {
        {"1 / zero", "division by zero"},
        {"big + 1", "overflow"},
        {"(-big - 1) / (zero - 1)", "overflow"},
        {"1 << (zero - 1)", "shift count -1"},
        {"low ** (zero - 1)", "exponent -1"},
        {"cells[zero].a", "index 0 is outside the range [1,2] of 'cells'"},
        {"cells[2].a += 6", "10 is outside the range [0,9] of 'cells[2].a'"},
        {"twice(big)", "of 'n'"},
        {"narrow(low + 2)", "of 'narrow'"},
        {"narrow(-low)", "without returning"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        assert_contains(outcome_of(*state, cases[i][0]), cases[i][1]);
}

static const char *random_expression(Arena *arena, Random *random, int depth) {
    static const char *const leaves[] = {
        "u", "v", "3", "T[v]", "me", "twice(u)", "abs(u)", "(sum (i : int[0,2]) T[i] * v)"};
    static const char *const operators[] = {"+",  "-",  "*", "/", "%", "<?", ">?",
                                            "<<", ">>", "&", "|", "^", "<",  "> 0 ? u :"};
    if (depth == 0)
        return leaves[random_between(random, 0, COUNT_OF(leaves) - 1)];
    const char *left = random_expression(arena, random, random_between(random, 0, depth - 1));
    const char *right = random_expression(arena, random, depth - 1);
    return arena_format(arena, "(%s %s %s)", left,
                        operators[random_between(random, 0, COUNT_OF(operators) - 1)], right);
}

static void an_estimate_holds_every_value(void **state) {
    Context *context = *state;
    Random random = random_start();
    for (int round = random_rounds(300); round > 0; round--) {
        const char *text = random_expression(&context->arena, &random, 3);
        Model *model = lowered_model(
            context, STAGE_SOURCE,
            "%s int[-4,5] u; int[0,2] v; const int T[3] = {7, %d, 5}; int32_t r;"
            "int twice(int[-4,5] n) { return 2 * n; }"
            "automaton P(const int[2,2] me) { initial location s; s -> s do r = %s; } system P;",
            round % 2 ? "pragma uppaal;" : "", round % 2 ? INT32_MAX : -2, text);
        System *system = system_build(model);
        Evaluator evaluator = evaluator_new(model, system);
        evaluator.process = system->processes;
        const Expr *expr = model->automata.items[0]->edges.items[0]->updates.items[0]->operands[1];
        IntRange range = estimate_range(&evaluator, expr);
        for (int32_t pair = 0; pair < 30; pair++) {
            int32_t cells[] = {pair / 3 - 4, pair % 3, 0};
            evaluator.cells = cells;
            int32_t value = eval_int(&evaluator, expr);
            if (!evaluator.fault.raised && (value < range.min || value > range.max))
                fail_msg("%s is %d, outside [%d,%d]", text, value, (int)range.min, (int)range.max);
            evaluator.fault.raised = false;
        }
        evaluator_free(&evaluator);
    }
}

static void processes_get_their_own_sizes_and_shared_references(void **state) {
    Model *model = lowered_model(
        *state, STAGE_SOURCE,
        "int shared[2];"
        "automaton P(const int n, int &r) { int own[n]; clock x[n]; initial location s; }"
        "Q(const int[1,2] i) = P(i + 1, shared[i - 1]); system Q;");
    const System *system = system_build(model);
    assert_int_equal(system->cells.count, 2 + 2 + 3);
    assert_string_equal(system_leaf_name(system, &system->clocks.items[5]), "Q(2).x[2]");
    Address address = system_address(system, &system->processes[1],
                                     model->automata.items[0]->parameters.items[1]);
    assert_string_equal(system_leaf_name(system, &system->cells.items[address.offset]),
                        "shared[1]");
}

static void clock_comparisons_are_canonical(void **state) {
    static const char *const cases[][2] = {{"3 < x", "x > 3"},
                                           {"x <= y", "x - y <= 0"},
                                           {"x + 1 < y + n", "x - y < n - 1"},
                                           {"5 - x >= n", "x <= 5 - n"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        Model *model = lowered_model(
            *state, STAGE_SOURCE,
            "clock x, y; int n; automaton P { initial location s; s -> s when %s; } system P;",
            cases[i][0]);
        assert_string_equal(expr_text(model, model->automata.items[0]->edges.items[0]->guard),
                            cases[i][1]);
    }
}

static void the_verifier_finds_what_a_pass_breaks(void **state) {
    Model *model =
        lowered_model(*state, STAGE_SOURCE,
                      "automaton P { clock x; initial location s; s -> s when x >= 1 eager; }"
                      "automaton Q { initial location t; } system P, Q;");
    Automaton *first = model->automata.items[0];
    assert_null(verify_model(model, 0));
    assert_contains(verify_model(model, LOWERED_DEADLINES), "deadline");
    first->declarations.count = 0;
    assert_contains(verify_model(model, 0), "variable");
    first->edges.items[0]->target = model->automata.items[1]->initial;
    assert_contains(verify_model(model, 0), "foreign target");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        CONTEXT_TEST(expressions_have_their_values),
        CONTEXT_TEST(faults_name_their_cause),
        CONTEXT_TEST(an_estimate_holds_every_value),
        CONTEXT_TEST(processes_get_their_own_sizes_and_shared_references),
        CONTEXT_TEST(clock_comparisons_are_canonical),
        CONTEXT_TEST(the_verifier_finds_what_a_pass_breaks),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
