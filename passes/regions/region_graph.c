#include "passes/regions/region_graph.h"

#include "ir/limits.h"
#include "passes/regions/explore.h"

#include <assert.h>
#include <stdio.h>
#include <stdlib.h>

enum { MOST_WORDS_PER_TICK = 16 };

void region_graph_give_up(RegionGraph *regions, const char *format, ...) {
    if (regions->fault.raised)
        return;
    regions->fault = (Fault){.raised = true, .unsupported = true};
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(regions->fault.message, sizeof regions->fault.message, format, arguments);
    va_end(arguments);
}

bool region_graph_must_stop(RegionGraph *regions, uint32_t node) {
    if (regions->space.too_coarse)
        region_graph_give_up(regions, "a clock meets a bound or value too large for regions");
    if (regions->stepper.evaluator.fault.raised && !regions->fault.raised) {
        regions->fault = regions->stepper.evaluator.fault;
        regions->fault_node = node;
    }
    bool is_wide = regions->table.records.width > MOST_WORDS_PER_TICK;
    const char *reason = is_wide ? budget_poll(&regions->budget) : budget_tick(&regions->budget);
    if (reason)
        region_graph_give_up(regions, "%s", reason);
    return regions->fault.raised;
}

static bool test_clock(void *data, const void *clocks, int32_t clock, int32_t minus, Op op,
                       int32_t bound) {
    RegionGraph *regions = data;
    return region_test(&regions->space, clocks, clock, minus, op, bound);
}

static void set_clock(void *data, void *clocks, int32_t clock, int32_t value) {
    RegionGraph *regions = data;
    region_set(&regions->space, clocks, clock, value);
    if (regions->clocks_set)
        regions->clocks_set[clock] = true;
}

static void copy_clock(void *data, void *clocks, int32_t clock, int32_t source) {
    RegionGraph *regions = data;
    region_copy(&regions->space, clocks, clock, source);
    if (regions->clocks_set)
        regions->clocks_set[clock] = true;
}

static void note_rate(void *data, int32_t clock, double rate) {
    RegionGraph *regions = data;
    const System *system = regions->system;
    if (rate != 1 && !regions->fault.raised)
        region_graph_give_up(regions,
                             "regions need every clock to run at rate 1, and '%s' does not",
                             system_leaf_name(system, &system->clocks.items[clock]));
}

static void build(RegionGraph *regions) {
    const System *system = regions->system;
    const ExprList *observed = &regions->observed;
    regions->graph = (Graph){.name = "regions",
                             .describe_node = region_graph_describe_node,
                             .describe_arc = region_graph_describe_arc,
                             .marked_means = "deadlock",
                             .data = regions};
    const char *problem = region_space_find(&regions->space, &regions->arena, system, observed);
    if (regions->timer.ceiling > LIMIT_CLOCK_CONSTANT)
        problem = "the end of an interval is too large for regions";
    else if (regions->timer.is_used)
        region_space_add_clock(&regions->space, &regions->arena, (uint32_t)regions->timer.ceiling);
    size_t size = region_words(&regions->space) * sizeof(uint32_t);
    stepper_init(&regions->stepper, system,
                 (ClockDomain){size, test_clock, set_clock, note_rate, regions, NULL, copy_clock});
    regions->stepper.ignores_doubles = true;
    regions->stepper.evaluator.kept = regions->kept;
    regions->stepper.evaluator.budget = &regions->budget;
    regions->state = stepper_new_state(&regions->stepper, &regions->arena);
    regions->next = stepper_new_state(&regions->stepper, &regions->arena);
    state_table_init(&regions->table, system, &regions->space);
    regions->table.records.budget = &regions->budget;
    if (problem)
        region_graph_give_up(regions, "%s", problem);
    else
        regions->explore(regions);
}

static void release(RegionGraph *regions) {
    graph_free(&regions->graph);
    free(regions->flags);
    state_table_free(&regions->table);
    stepper_free(&regions->stepper);
    arena_free(&regions->arena);
}

// Keeps only what says which graph is wanted.
static void rebuild(RegionGraph *regions) {
    RegionGraph empty = {.system = regions->system,
                         .explore = regions->explore,
                         .timer = regions->timer,
                         .budget = regions->budget,
                         .observed = regions->observed,
                         .kept = regions->kept};
    release(regions);
    memory_trim();
    *regions = empty;
    build(regions);
}

// Keeps every element of the variable, since an array would otherwise need one refinement per
// element.
static bool *keep_variable(const RegionGraph *regions, const Leaf *needed) {
    const System *system = regions->system;
    size_t count = omitted_count(system);
    bool *kept = regions->kept ? regions->kept : ARENA_ARRAY(system->model->arena, bool, count);
    for (Omitted omitted = 1; omitted < count; omitted++) {
        const Leaf *leaf = omitted_leaf(system, omitted);
        kept[omitted] |= leaf->variable == needed->variable && leaf->type == needed->type;
    }
    return kept;
}

bool region_graph_refine(RegionGraph *regions) {
    bool refined = false;
    for (; regions->fault.raised && regions->fault.needs; refined = true) {
        const Leaf *needed = omitted_leaf(regions->system, regions->fault.needs);
        regions->kept = keep_variable(regions, needed);
        if (!regions->budget.max_states && needed->type->kind == TYPE_DOUBLE)
            regions->budget.max_states = LIMIT_REGION_STATES_WITH_DOUBLES;
        rebuild(regions);
    }
    return refined;
}

RegionGraph *region_graph_build(const System *system, const ExprList *observed, Budget budget) {
    return region_graph_build_by(region_graph_explore, system, observed, budget);
}

RegionGraph *region_graph_build_by(RegionExplorer *explore, const System *system,
                                   const ExprList *observed, Budget budget) {
    RegionGraph *regions = checked_array(1, sizeof *regions);
    *regions = (RegionGraph){
        .system = system, .explore = explore, .budget = budget, .observed = *observed};
    build(regions);
    region_graph_refine(regions);
    return regions;
}

bool region_graph_reuse(RegionGraph *regions, const ExprList *observed, Budget budget) {
    RegionSpace space;
    regions->budget = budget;
    regions->observed = *observed;
    return !regions->fault.raised && !regions->kept && !regions->timer.is_used &&
           !region_space_find(&space, &regions->arena, regions->system, observed) &&
           region_spaces_equal(&space, &regions->space);
}

bool region_graph_add_timer(RegionGraph *regions, RegionTimer timer) {
    assert(timer.is_used);
    if (!regions->timer.is_used || regions->timer.ceiling < timer.ceiling ||
        regions->timer.starts_anywhere < timer.starts_anywhere) {
        regions->timer = timer;
        rebuild(regions);
    }
    return !regions->fault.raised;
}

uint32_t region_graph_timer_code(RegionGraph *regions, uint32_t node) {
    assert(regions->timer.is_used);
    return region_code(region_graph_state(regions, node)->clocks, regions->space.clock_count - 1);
}

void region_graph_free(RegionGraph *regions) {
    release(regions);
    free(regions);
}

ExprList region_query_formulas(Model *model) {
    ExprList formulas = {0};
    FOR_EACH (const Query *, query, model->queries)
        if (query_is_on_regions(query) && !query->reason)
            VEC_PUSH(model->arena, formulas, query->predicate);
    return formulas;
}

static void forget_maximal_sets(const System *system, NetworkState *state) {
    for (size_t i = 0; i < system->process_count; i++) {
        const Process *process = &system->processes[i];
        FOR_EACH (Start, start, step_location_of(state, process)->maximal)
            if (start.membership)
                state->cells[system_address(system, process, start.membership).offset] = 0;
    }
}

uint32_t region_graph_count_discrete(RegionGraph *regions) {
    Budget *budget = &regions->budget;
    StateTable discrete;
    state_table_init(&discrete, regions->system, &(RegionSpace){0});
    discrete.records.budget = budget;
    NetworkState state = regions->next;
    for (uint32_t node = 0; node < regions->table.records.count && !budget_tick(budget); node++) {
        state_table_read(&regions->table, node, &state);
        forget_maximal_sets(regions->system, &state);
        state_table_add(&discrete, &state);
    }
    uint32_t count = discrete.records.count;
    state_table_free(&discrete);
    return count;
}

const NetworkState *region_graph_state(RegionGraph *regions, uint32_t node) {
    state_table_read(&regions->table, node, &regions->state);
    return &regions->state;
}

const Step *region_graph_step(const RegionGraph *regions, Arc arc) {
    assert(arc.label <= regions->steps.count);
    return arc.label == ARC_DELAY ? NULL : &regions->steps.items[arc.label - 1];
}

void region_graph_clocks_set(RegionGraph *regions, uint32_t source, Arc arc, bool *set) {
    if (arc.label == ARC_DELAY)
        return;
    regions->clocks_set = set;
    stepper_try(&regions->stepper, region_graph_state(regions, source),
                region_graph_step(regions, arc));
    regions->clocks_set = NULL;
}

bool region_graph_holds(RegionGraph *regions, uint32_t node, const Expr *predicate) {
    assert(node < regions->graph.node_count);
    const NetworkState *state = region_graph_state(regions, node);
    bool deadlock = regions->flags[node] & REGION_DEADLOCK;
    return eval_bool(stepper_evaluator(&regions->stepper, state, NULL, deadlock), predicate);
}
