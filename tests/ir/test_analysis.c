// The analyses run on a system alone, and their results are compared with ones worked out by hand.
#include "ir/analysis/footprints.h"
#include "ir/analysis/live_variables.h"
#include "ir/analysis/lu_bounds.h"
#include "ir/analysis/symmetry.h"
#include "tests/common/models.h"

static AnalysisInput input_of(Context *context, const char *text) {
    Model *model = lowered_model(context, STAGE_CORE, "%s", text);
    const System *system = system_build(model);
    return (AnalysisInput){system, flow_graphs_new(&context->arena, system), &model->queries};
}

static void expect_bounds(ClockBoundsList list, int32_t lower, int32_t upper) {
    assert_int_equal(list.count, 1);
    assert_int_equal(list.items[0].lower, lower);
    assert_int_equal(list.items[0].upper, upper);
}

static void lu_bounds_flow_backwards_to_a_reset(void **state) {
    Context *context = *state;
    AnalysisInput input = input_of(
        context, "int n = 3; automaton P { clock x; initial location a; location b; location c;"
                 "a -> b do x = 0; b -> c when x >= 2 do n = 7; c -> a when x < n; } system P;");
    const Values *values = values_find(input.system, input.flow_graphs, NULL, true);
    LuAnalysis lu = lu_bounds_find(&context->arena, &input, values, (LuOptions){0});
    assert_null(lu.refusal);
    assert_int_equal(lu.bounds[0][0].count, 0);
    expect_bounds(lu.bounds[0][1], 2, 7);
    expect_bounds(lu.bounds[0][2], LU_NO_BOUND, 7);
    lu = lu_bounds_find(&context->arena, &input, values, (LuOptions){.joins_sides = true});
    expect_bounds(lu.bounds[0][1], 7, 7);
}

static void a_cell_is_dead_until_it_is_written(void **state) {
    Context *context = *state;
    AnalysisInput input =
        input_of(context, "int unread; automaton P { int n; initial location a; location b;"
                          "a -> b do n = 1, unread = 1; b -> a when n == 1; } system P;");
    const Values *values = values_find(input.system, input.flow_graphs, NULL, true);
    LiveVariables live = live_variables_find(&context->arena, &input, values, true);
    assert_int_equal(live.dead[0][0].count, 1);
    assert_int_equal(live.dead[0][1].count, 0);
    assert_true(live.transient[0]);
    assert_false(live.transient[1]);
}

static void a_quantifier_keeps_symmetry_only_if_it_cannot_fault(void **state) {
    Context *context = *state;
    AnalysisInput input = input_of(
        context,
        "typedef scalar[3] id_t; bool up[id_t]; automaton P(const id_t me) { initial location a;"
        "a -> a when forall (i : id_t) !up[i] do up[me] = true; } system P; query: A[] true;");
    Symmetries found = symmetry_find(&context->arena, &input, &(Map){0}, SYMMETRY_EVERYWHERE);
    assert_int_equal(found.sets.count, 1);
    assert_int_equal(found.sets.items[0].values.count, 3);
    found = symmetry_find(&context->arena, &input, NULL, SYMMETRY_EVERYWHERE);
    assert_int_equal(found.sets.count, 0);
}

static void expect_range(FootprintRanges ranges, int first, int end) {
    assert_int_equal(ranges.count, 1);
    assert_int_equal(ranges.items[0].first, first);
    assert_int_equal(ranges.items[0].end, end);
}

static void a_footprint_has_only_the_elements_that_are_named(void **state) {
    Context *context = *state;
    AnalysisInput input = input_of(context, "clock x[3]; int n[3]; int get(int &r) { return r; }"
                                            "automaton P(const int[0,2] me) { initial location a; "
                                            "a -> a when x[me] > get(n[me]) do n[0] = 1; }"
                                            "system P; query: E<> P(2).a && x[0] > 1;");
    const Process *process = &input.system->processes[1];
    Access *access = access_new(input.system, NULL);
    ProcessFootprint footprint =
        footprint_of_process(&context->arena, input.system->model, access, process,
                             automaton_edges_by_source(&context->arena, process->automaton));
    expect_range(footprint.cells, 1, 2);
    expect_range(footprint.clocks, 2, 3);
    expect_range(footprint.writes, 0, 1);
    QueryFootprint query = footprint_of_query(&context->arena, access, input.queries->items[0]);
    expect_range(query.processes, 2, 3);
    expect_range(query.clocks, 1, 2);
    access_free(access);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        CONTEXT_TEST(lu_bounds_flow_backwards_to_a_reset),
        CONTEXT_TEST(a_cell_is_dead_until_it_is_written),
        CONTEXT_TEST(a_quantifier_keeps_symmetry_only_if_it_cannot_fault),
        CONTEXT_TEST(a_footprint_has_only_the_elements_that_are_named),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
