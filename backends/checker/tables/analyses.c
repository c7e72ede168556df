#include "backends/checker/tables/analyses.h"

#include "backends/checker/tables/schemas.h"
#include "ir/analysis/named_processes.h"

void analyses_table_symmetries(Unit *unit, const Symmetries *symmetries, CompiledModel *model,
                               CompiledQuery *queries, size_t count) {
    _Static_assert((int)NOT_PLACED == (int)SYMMETRIC_NOWHERE, "places are copied as they are");
    static const SymmetricKind kinds[] = {[PERMUTED_PROCESSES] = SYMMETRIC_PROCESSES,
                                          [PERMUTED_CELLS] = SYMMETRIC_CELLS,
                                          [PERMUTED_CLOCKS] = SYMMETRIC_CLOCKS};
    Arena scratch = {0};
    VEC(ScalarSet) sets = {0};
    FOR_EACH (ScalarSymmetry, symmetry, symmetries->sets) {
        VEC(SymmetricBlock) blocks = {0};
        FOR_EACH (PermutedBlock, block, symmetry.blocks)
            VEC_PUSH(&scratch, blocks,
                     (SymmetricBlock){kinds[block.kind], block.first, block.stride,
                                      UNIT_SHARED(unit, int, block.places)});
        VEC_PUSH(&scratch, sets,
                 (ScalarSet){(int)symmetry.values.count, UNIT_SHARED(unit, int, symmetry.values),
                             UNIT_SHARED(unit, SymmetricBlock, blocks),
                             UNIT_SHARED(unit, int, symmetry.value_cells), (int)blocks.count,
                             (int)symmetry.value_cells.count});
    }
    model->scalar_sets = UNIT_SHARED(unit, ScalarSet, sets);
    model->scalar_set_count = (int)sets.count;
    for (size_t i = 0; i < count; i++) {
        const char *obstacle = symmetries->queries[i].obstacle;
        queries[i].orbits = UNIT_SHARED(unit, int, symmetries->queries[i].orbits);
        queries[i].why_not_symmetric =
            obstacle ? arena_format(&unit->context->arena, "%s", obstacle) : NULL;
    }
    arena_free(&scratch);
}

void analyses_table_cells(Unit *unit, const System *system, const Values *values,
                          const LiveVariables *live, CompiledModel *model) {
    CompiledCell *cells = UNIT_TABLE(unit, CompiledCell, system->cells.count);
    for (size_t i = 0; i < system->cells.count; i++) {
        IntRange range = values_of_cell(values, (int32_t)i);
        cells[i] = (CompiledCell){(int)range.min, (int)range.max, system->initial.items[i],
                                  live->transient[i]};
    }
    model->cells = cells;
}

static LuBounds bounds_row(ClockBounds bounds) {
    _Static_assert((int)LU_NO_BOUND == (int)CLOCK_NO_BOUND, "bounds are copied as they are");
    return (LuBounds){bounds.clock, bounds.own != 0, bounds.lower, bounds.upper};
}

static const ClockDifference *table_diagonals(Unit *unit, DiagonalList diagonals) {
    Arena scratch = {0};
    VEC(ClockDifference) rows = {0};
    FOR_EACH (Diagonal, each, diagonals)
        VEC_PUSH(&scratch, rows, (ClockDifference){each.clock, each.minus, each.low, each.high});
    const ClockDifference *table = UNIT_SHARED(unit, ClockDifference, rows);
    arena_free(&scratch);
    return table;
}

void analyses_table_model_bounds(Unit *unit, const LuAnalysis *lu, CompiledModel *model) {
    Arena scratch = {0};
    VEC(ClockCopy) copies = {0};
    FOR_EACH (CopiedClocks, copy, lu->copies)
        VEC_PUSH(&scratch, copies,
                 (ClockCopy){(int)copy.clocks.min, (int)copy.clocks.max, (int)copy.sources.min,
                             (int)copy.sources.max});
    model->copies = UNIT_SHARED(unit, ClockCopy, copies);
    model->copy_count = (int)copies.count;
    arena_free(&scratch);
    model->differences = table_diagonals(unit, lu->diagonals);
    model->difference_count = (int)lu->diagonals.count;
    model->has_stopwatches = lu->has_stopwatches;
    model->largest_assignment = lu->largest_assignment;
}

void analyses_table_query_bounds(Unit *unit, const QueryBounds *bounds, CompiledQuery *query) {
    Arena scratch = {0};
    VEC(QueryLuBounds) rows = {0};
    FOR_EACH (LocatedBounds, each, bounds->bounds)
        VEC_PUSH(&scratch, rows,
                 (QueryLuBounds){each.process, each.location, bounds_row(each.bounds)});
    query->lu_bounds = UNIT_SHARED(unit, QueryLuBounds, rows);
    query->lu_bound_count = (int)rows.count;
    query->differences = table_diagonals(unit, bounds->diagonals);
    query->difference_count = (int)bounds->diagonals.count;
    arena_free(&scratch);
}

void analyses_table_named_processes(Unit *unit, const AnalysisInput *input, const Values *values,
                                    CompiledQuery *queries) {
    Arena scratch = {0};
    Access *access = access_new(input->system, values);
    for (size_t i = 0; i < input->queries->count; i++) {
        ProcessNumbers named =
            named_processes_find(&scratch, input->system, access, input->queries->items[i]);
        queries[i].named_processes = UNIT_SHARED(unit, int, named);
        queries[i].named_process_count = (int)named.count;
    }
    access_free(access);
    arena_free(&scratch);
}

const LocationFacts *analyses_table_locations(Unit *unit, const Process *process,
                                              const LuAnalysis *lu, const LiveVariables *live) {
    Arena scratch = {0};
    VEC(LocationFacts) facts = {0};
    VEC(LuBounds) rows = {0};
    for (size_t location = 0; location < process->automaton->locations.count; location++) {
        rows.count = 0;
        FOR_EACH (ClockBounds, bounds, lu->bounds[process->index][location])
            VEC_PUSH(&scratch, rows, bounds_row(bounds));
        DeadCells dead = live->dead[process->index][location];
        VEC_PUSH(&scratch, facts,
                 (LocationFacts){UNIT_SHARED(unit, LuBounds, rows), UNIT_SHARED(unit, int, dead),
                                 (int)rows.count, (int)dead.count});
    }
    const LocationFacts *table = UNIT_SHARED(unit, LocationFacts, facts);
    arena_free(&scratch);
    return table;
}
