// Interval arithmetic is compared with the evaluator, on random operands from random intervals.
#include "ir/eval/eval.h"
#include "ir/eval/int_range.h"
#include "tests/common/models.h"

// Mostly near the values where an operator changes its behaviour.
static int64_t random_end(Random *random) {
    static const int64_t centres[] = {
        0, 0, 0, 31, -1000, 46341, 65536, INT32_MIN + 4, INT32_MAX - 4};
    return centres[random_between(random, 0, COUNT_OF(centres) - 1)] +
           random_between(random, -4, 4);
}

static IntRange random_range(Random *random) {
    int64_t first = random_end(random), second = random_end(random);
    return first < second ? (IntRange){first, second} : (IntRange){second, first};
}

static int32_t random_member(Random *random, IntRange range) {
    int64_t value = random_between(random, 0, 1)
                        ? random_end(random)
                        : range.min + (range.max - range.min) * random_between(random, 0, 7) / 7;
    return (int32_t)(value < range.min ? range.min : value > range.max ? range.max : value);
}

static void compare_with_evaluator(Context *context, Random *random, Op op, bool wraps) {
    Model *model = lowered_model(
        context, STAGE_SOURCE,
        "%s int32_t a, b, r; automaton P { initial location s; s -> s do r = a %s b; } system P;",
        wraps ? "pragma uppaal;" : "", op_spelling(op));
    Evaluator evaluator = evaluator_new(model, system_build(model));
    const Expr *expr = model->automata.items[0]->edges.items[0]->updates.items[0]->operands[1];
    int compared = 0;
    for (int round = random_rounds(20000); round > 0; round--) {
        IntRange left = random_range(random), right = random_range(random);
        IntRange range = int_range_apply(op, left, right);
        range = wraps ? int_range_narrow(range, true) : range;
        int32_t cells[] = {random_member(random, left), random_member(random, right), 0};
        evaluator.cells = cells;
        evaluator.fault.raised = false;
        int32_t value = eval_int(&evaluator, expr);
        // Generated code leaves out the check for overflow where the range fits in 32 bits.
        bool is_shift = op == OP_SHIFT_LEFT || op == OP_SHIFT_RIGHT;
        bool is_defined = is_shift         ? cells[1] >= 0 && cells[1] <= 31
                          : op == OP_POWER ? cells[1] >= 0
                                           : cells[1] != 0 || (op != OP_DIV && op != OP_MOD);
        if (evaluator.fault.raised ? is_defined && int_range_within(range, INT_RANGE_INT32)
                                   : !int_range_has(range, value))
            fail_msg("%d %s %d is outside [%lld,%lld]", cells[0], op_spelling(op), cells[1],
                     (long long)range.min, (long long)range.max);
        compared += !evaluator.fault.raised;
    }
    assert_true(compared > 0);
    evaluator_free(&evaluator);
}

static void a_range_contains_every_result_and_shows_every_overflow(void **state) {
    static const Op ops[] = {OP_ADD,     OP_SUB,    OP_MUL,     OP_DIV,        OP_MOD,
                             OP_POWER,   OP_MIN,    OP_MAX,     OP_SHIFT_LEFT, OP_SHIFT_RIGHT,
                             OP_BIT_AND, OP_BIT_OR, OP_BIT_XOR, OP_EQ,         OP_NE,
                             OP_LT,      OP_LE,     OP_GE,      OP_GT};
    Random random = random_start();
    for (size_t i = 0; i < 2 * COUNT_OF(ops); i++)
        compare_with_evaluator(*state, &random, ops[i / 2], i % 2);
}

static void expect_range(IntRange range, int64_t min, int64_t max) {
    assert_int_equal(range.min, min);
    assert_int_equal(range.max, max);
}

static void common_ranges_are_tight(void **state) {
    (void)state;
    expect_range(int_range_apply(OP_MUL, (IntRange){-2, 3}, (IntRange){-5, 4}), -15, 12);
    expect_range(int_range_apply(OP_DIV, (IntRange){0, 9}, (IntRange){0, 3}), 0, 9);
    expect_range(int_range_apply(OP_MOD, (IntRange){0, 99}, (IntRange){4, 4}), 0, 3);
    expect_range(int_range_apply(OP_SHIFT_RIGHT, (IntRange){4, 9}, (IntRange){1, 1}), 2, 4);
    expect_range(int_range_apply(OP_LT, (IntRange){0, 2}, (IntRange){3, 5}), 1, 1);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        CONTEXT_TEST(a_range_contains_every_result_and_shows_every_overflow),
        cmocka_unit_test(common_ranges_are_tight),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
