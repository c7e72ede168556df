#include "driver/jobs/path_check.h"

#include "ir/semantics/witness_check.h"

#include <assert.h>

static Move move_of(const SearchedQuery *searched, Arena *arena, PathMove compiled) {
    const FlowEdge *flow_edge =
        &searched->symbolic.flow_graphs[compiled.process]->flow_edges.items[compiled.edge];
    const EdgeNames *names =
        &searched->symbolic.names->processes[compiled.process].automaton->edges[compiled.edge];
    int32_t *selected = ARENA_ARRAY(arena, int32_t, flow_edge->selects.count);
    for (int i = 0; i < names->select_count; i++)
        selected[i] =
            program_selected_value(names, &searched->symbolic.compiled->processes[compiled.process],
                                   compiled.selection, i);
    return (Move){&searched->system->processes[compiled.process], flow_edge->edge,
                  flow_edge->branch, selected};
}

Step path_step_in_model(const SearchedQuery *searched, Arena *arena, const PathMove *compiled,
                        size_t count) {
    Move *moves = ARENA_ARRAY(arena, Move, count);
    for (size_t i = 0; i < count; i++)
        moves[i] = move_of(searched, arena, compiled[i]);
    return (Step){moves, count};
}

static void mark_dead_cells(const void *data, const int32_t *locations, bool *dead) {
    const CompiledModel *model = data;
    for (int cell = 0; cell < model->cell_count; cell++)
        dead[cell] = model->cells[cell].transient;
    for (int i = 0; i < model->process_count; i++) {
        const LocationFacts *facts = &model->processes[i].facts[locations[i]];
        for (int k = 0; k < facts->dead_count; k++)
            dead[model->processes[i].first_cell + facts->dead_cells[k]] = true;
    }
}

// The engine's spare clock is none of the model's.
static void add_bounded(Witness *witness, Arena *arena, const ClockConstraint *constraints,
                        size_t count) {
    const CompiledModel *model = witness->data;
    for (size_t i = 0; i < count; i++)
        if (constraints[i].minus < model->clock_count)
            VEC_PUSH(arena, witness->bounded,
                     (BoundedDifference){constraints[i].clock, constraints[i].minus});
}

bool path_check(const Checker *checker, int query, const SymbolicPath *path, const Timing *timing,
                Budget *budget) {
    static const WitnessEnd ends[] = {[PATH_REACHES] = WITNESS_REACHES,
                                      [PATH_FAULTS] = WITNESS_FAULTS,
                                      [PATH_LOOPS] = WITNESS_LOOPS,
                                      [PATH_WAITS] = WITNESS_WAITS,
                                      [PATH_GETS_STUCK] = WITNESS_GETS_STUCK};
    assert(query >= 0 && (size_t)query < checker->searched.count);
    const SearchedQuery *searched = &checker->searched.items[query];
    Arena arena = {0};
    Witness witness = {.end = ends[path->end],
                       .premise = path->premise,
                       .loop = path->loop,
                       .round_length = path->step_count - path->loop,
                       .mark_dead_cells = mark_dead_cells,
                       .data = searched->symbolic.compiled,
                       .budget = budget};
    for (size_t i = 0; i < timing->step_count; i++) {
        const PathStep *step = path_step_at(path, i);
        DelayedStep next = {rational(timing->delays[i], timing->ticks_per_unit),
                            path_step_in_model(searched, &arena, step->moves, step->move_count)};
        VEC_PUSH(&arena, witness.steps, next);
    }
    for (size_t i = path->loop; timing->is_periodic && i < path->step_count; i++) {
        add_bounded(&witness, &arena, path->steps[i].before, path->steps[i].before_count);
        add_bounded(&witness, &arena, path->steps[i].after, path->steps[i].after_count);
    }
    bool confirmed = witness_check(searched->system, searched->query, &witness);
    arena_free(&arena);
    return confirmed;
}
