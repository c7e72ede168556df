#include "ir/analysis/values.h"

#include "ir/limits.h"

#include <assert.h>

// From the first of these rounds on, a bound that still moves jumps to the end of its range; from
// the second on, whatever is written at all takes its whole range.
enum { WIDENING_ROUND = 3, LAST_RESORT_ROUND = 8 };

// What is known of a variable's cells together.
typedef struct Pool {
    IntRange anywhere;  // what each of them may hold
    IntRange somewhere; // the hull of what any of them may hold
    bool is_permuted;   // then it is shared by all processes, and holds for every cell
} Pool;

struct Values {
    const System *system;
    IntRange *cells;
    Pool **pools; // by cell
    int32_t *assignments;
    CopiedClocksList copies;
    Map known_copies;
    bool follows_locals;
    int round;
    size_t changes;
};

static IntRange declared_range(const Values *values, int32_t cell) {
    const Leaf *leaf = &values->system->cells.items[cell];
    return leaf->type->kind == TYPE_DOUBLE ? INT_RANGE_INT32 : (IntRange){leaf->min, leaf->max};
}

IntRange values_of_cell(const Values *values, int32_t cell) {
    assert(cell >= 0 && (size_t)cell < values->system->cells.count);
    return int_range_meet(int_range_join(values->cells[cell], values->pools[cell]->anywhere),
                          declared_range(values, cell));
}

IntRange values_held(const Values *values, CellSpan span) {
    if (!span.cells || !access_span_is_small(span))
        return span.cells ? values->pools[span.low]->somewhere : INT_RANGE_INT32;
    IntRange held = INT_RANGE_EMPTY;
    FOR_EACH_CELL(cell, span)
    held = int_range_join(held, values_of_cell(values, cell));
    return held;
}

bool values_follow_locals(const Values *values) {
    return values->follows_locals;
}

int32_t values_largest_assignment(const Values *values, int32_t clock) {
    assert(clock >= 0 && (size_t)clock < values->system->clocks.count);
    return values->assignments[clock];
}

CopiedClocksList values_clock_copies(const Values *values) {
    return values->copies;
}

static void grow(Values *values, IntRange *known, IntRange more) {
    if (int_range_within(more, *known))
        return;
    if (values->round >= WIDENING_ROUND)
        more = (IntRange){more.min < known->min ? INT32_MIN : known->min,
                          more.max > known->max ? INT32_MAX : known->max};
    *known = int_range_join(*known, more);
    values->changes++;
}

static void note_write(void *data, CellSpan span, IntRange value, bool sure) {
    (void)sure;
    Values *values = data;
    if (!span.cells)
        return;
    if (values->round >= LAST_RESORT_ROUND)
        value = INT_RANGE_INT32;
    Pool *pool = values->pools[span.low];
    if (pool->is_permuted || !access_span_is_small(span)) {
        grow(values, &pool->anywhere,
             span.cells == 1 ? int_range_meet(value, declared_range(values, span.low)) : value);
        pool->somewhere = int_range_join(pool->somewhere, pool->anywhere);
        return;
    }
    FOR_EACH_CELL(cell, span) {
        grow(values, &values->cells[cell], int_range_meet(value, declared_range(values, cell)));
        pool->somewhere = int_range_join(pool->somewhere, values_of_cell(values, cell));
    }
}

static void note_assignment(void *data, IntRange clocks, IntRange value, bool sure) {
    (void)sure;
    Values *values = data;
    int32_t largest = value.max > LIMIT_CLOCK_CONSTANT ? LIMIT_CLOCK_CONSTANT : (int32_t)value.max;
    for (int64_t clock = clocks.min; largest > 0 && clock <= clocks.max; clock++)
        if (largest > values->assignments[clock])
            values->assignments[clock] = largest;
}

static void note_copy(void *data, IntRange clocks, IntRange sources) {
    Values *values = data;
    Arena *arena = values->system->model->arena;
    CopiedClocks copy = {clocks, sources};
    if (int_range_is_empty(clocks) || int_range_is_empty(sources) ||
        map_get_bytes(&values->known_copies, &copy, sizeof copy))
        return;
    map_put_bytes(arena, &values->known_copies, &copy, sizeof copy, values);
    VEC_PUSH(arena, values->copies, copy);
}

static void start_from_first_state(Values *values, Arena *arena, const PermutedCell *permuted) {
    const System *system = values->system;
    Pool empty = {INT_RANGE_EMPTY, INT_RANGE_EMPTY, true};
    Map shared = {0};
    FOR_EACH (Leaf, leaf, system->cells)
        if (permuted && (permuted[leaf_index].moves || permuted[leaf_index].holds_element) &&
            !map_get(&shared, leaf.variable))
            map_put(arena, &shared, leaf.variable, arena_copy(arena, &empty, sizeof empty));
    empty.is_permuted = false;
    FOR_EACH (Leaf, leaf, system->cells) {
        Pool *pool = leaf.offset ? values->pools[leaf_index - 1] : map_get(&shared, leaf.variable);
        if (!pool)
            pool = arena_copy(arena, &empty, sizeof empty);
        IntRange first = {system->initial.items[leaf_index], system->initial.items[leaf_index]};
        if (permuted && permuted[leaf_index].holds_element)
            first = int_range_join(first, permuted[leaf_index].elements);
        values->pools[leaf_index] = pool;
        values->cells[leaf_index] = first;
        pool->somewhere = int_range_join(pool->somewhere, first);
        if (pool->is_permuted)
            pool->anywhere = pool->somewhere;
    }
}

static void run_updates(Values *values, Access *access, const Process *process,
                        const ExprList *updates, size_t epoch) {
    size_t changes = values->changes;
    access_updates(access, process, updates,
                   &(AccessEvents){.write = note_write,
                                   .assign = note_assignment,
                                   .copy = note_copy,
                                   .data = values,
                                   .epoch = epoch});
    if (values->changes != changes)
        access_refresh_small(access);
}

// Returns whether any range has grown. If none has, no summary of a function was out of date.
static bool run_round(Values *values, Access *access, FlowGraphs flow_graphs) {
    const System *system = values->system;
    size_t changes = values->changes, epoch = access_new_epoch(access);
    access_forget(access);
    run_updates(values, access, NULL, &system->model->before_update, epoch);
    run_updates(values, access, NULL, &system->model->after_update, epoch);
    for (size_t i = 0; i < system->process_count; i++)
        FOR_EACH (FlowEdge, flow_edge, flow_graphs[i]->flow_edges)
            run_updates(values, access, &system->processes[i], &flow_edge.updates, epoch);
    return values->changes != changes;
}

const Values *values_find(const System *system, FlowGraphs flow_graphs,
                          const PermutedCell *permuted, bool follows_locals) {
    Model *model = system->model;
    Values *values = ARENA_NEW(model->arena, Values);
    *values = (Values){system, ARENA_ARRAY(model->arena, IntRange, system->cells.count),
                       ARENA_ARRAY(model->arena, Pool *, system->cells.count),
                       ARENA_ARRAY(model->arena, int32_t, system->clocks.count),
                       .follows_locals = follows_locals};
    start_from_first_state(values, model->arena, permuted);
    Access *access = access_new(system, values);
    while (run_round(values, access, flow_graphs))
        values->round++;
    access_free(access);
    return values;
}
