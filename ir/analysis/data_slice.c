#include "ir/analysis/data_slice.h"

#include "ir/analysis/ranges.h"

#include <string.h>

// From the first of these rounds on, a bound that still moves jumps to the end of its range. At the
// second, every cell that can change takes its whole range.
enum { WIDENING_ROUND = 2, LAST_RESORT_ROUND = 8, FUEL_PER_ROUND = 400000 };

typedef struct Slicer {
    const AnalysisInput *input;
    const System *system;
    const Values *values;
    Arena arena;
    Access *access;
    RangeClient client;
    RangeWalk *walk;
    DependenceGraph graph;
    Influence first_inner_node;

    // By cell: its values at the start, between any two updates, and after those of this round.
    IntRange *first, *held, *left;
    bool widens, has_grown, was_widened;
    // By cell, for code that the walk has given up on. Those are kept from round to round.
    bool *is_needed;
    IntRange *written;
    bool **is_opaque; // by process, and then by edge and after those by location
    bool *may_fault;
} Slicer;

static IntRange declared_range(const Slicer *slicer, int32_t cell) {
    const Leaf *leaf = &slicer->system->cells.items[cell];
    return type_is_discrete(leaf->type) ? (IntRange){leaf->min, leaf->max} : INT_RANGE_INT32;
}

static IntRange held_range(void *data, int32_t cell) {
    return ((const Slicer *)data)->held[cell];
}

static void note_left(void *data, int32_t cell, IntRange values) {
    Slicer *slicer = data;
    IntRange *held = &slicer->held[cell], declared = declared_range(slicer, cell);
    slicer->left[cell] = int_range_join(slicer->left[cell], values);
    if (int_range_within(values, *held))
        return;
    if (slicer->widens)
        values = (IntRange){values.min < held->min ? declared.min : held->min,
                            values.max > held->max ? declared.max : held->max};
    *held = int_range_join(*held, values);
    slicer->has_grown = true;
    slicer->was_widened |= slicer->widens;
}

// ---- Code that is not walked: all that it reads matters.

static void note_needed(void *data, CellSpan span) {
    Slicer *slicer = data;
    if (access_span_is_small(span)) {
        FOR_EACH_CELL(cell, span)
        slicer->is_needed[cell] = true;
    } else {
        memset(slicer->is_needed + span.low, true,
               (size_t)span.high - (size_t)span.low + (size_t)span.cells);
    }
}

static void note_written(void *data, CellSpan span, IntRange value, bool sure) {
    (void)sure;
    Slicer *slicer = data;
    FOR_EACH_CELL(cell, span) {
        IntRange stored = int_range_meet(value, declared_range(slicer, cell));
        slicer->written[cell] = int_range_join(slicer->written[cell], stored);
        note_left(slicer, cell, stored);
    }
}

static AccessEvents opaque_events(Slicer *slicer) {
    return (AccessEvents){note_needed, note_written, .data = slicer};
}

static void need_condition(Slicer *slicer, const Process *process, const Expr *expr) {
    AccessEvents events = opaque_events(slicer);
    access_condition(slicer->access, process, expr, POLARITY_EITHER, &events);
}

static void need_updates(Slicer *slicer, const Process *process, const ExprList *updates) {
    AccessEvents events = opaque_events(slicer);
    access_updates(slicer->access, process, updates, &events);
}

static void need_queries_and_hooks(Slicer *slicer) {
    FOR_EACH (const Query *, query, *slicer->input->queries) {
        need_condition(slicer, NULL, query->predicate);
        need_condition(slicer, NULL, query->consequence);
        FOR_EACH (const Expr *, value, query->values)
            need_condition(slicer, NULL, value);
    }
    need_updates(slicer, NULL, &slicer->system->model->before_update);
    need_updates(slicer, NULL, &slicer->system->model->after_update);
}

// ---- The ranges

static void walk_process(Slicer *slicer, const Process *process) {
    const FlowGraph *flow_graph = slicer->input->flow_graphs[process->index];
    bool *is_opaque = slicer->is_opaque[process->index], may_fault = false;
    FOR_EACH (FlowEdge, edge, flow_graph->flow_edges) {
        RangeVerdict verdict =
            *is_opaque ? RANGES_MAY_FAULT : ranges_of_edge(slicer->walk, process, &edge);
        if (verdict == RANGES_GAVE_UP) {
            need_condition(slicer, process, edge.edge->guard);
            need_condition(slicer, process, edge.edge->channel);
            need_updates(slicer, process, &edge.updates);
        }
        *is_opaque++ |= verdict == RANGES_GAVE_UP;
        may_fault |= verdict != RANGES_FAULTLESS;
    }
    FOR_EACH (const Location *, location, process->automaton->locations) {
        RangeVerdict verdict =
            *is_opaque ? RANGES_MAY_FAULT
                       : ranges_of_invariant(slicer->walk, process, location->invariant);
        if (verdict == RANGES_GAVE_UP)
            need_condition(slicer, process, location->invariant);
        *is_opaque++ |= verdict == RANGES_GAVE_UP;
        may_fault |= verdict != RANGES_FAULTLESS;
    }
    slicer->may_fault[process->index] = may_fault;
}

// Ends with a round in which no range has grown. The graph and the faults are those of that round.
static void ascend(Slicer *slicer) {
    const System *system = slicer->system;
    slicer->has_grown = true;
    for (int round = 0; slicer->has_grown; round++) {
        slicer->has_grown = false;
        slicer->widens = round >= WIDENING_ROUND;
        slicer->client.fuel = FUEL_PER_ROUND;
        slicer->graph.arcs.count = 0;
        slicer->graph.node_count = slicer->first_inner_node;
        for (int32_t cell = 0; (size_t)cell < system->cells.count; cell++) {
            slicer->left[cell] = int_range_join(slicer->first[cell], slicer->written[cell]);
            if (round != LAST_RESORT_ROUND)
                continue;
            IntRange possible = values_of_cell(slicer->values, cell);
            if (possible.min < possible.max)
                slicer->held[cell] = declared_range(slicer, cell);
        }
        for (size_t i = 0; i < system->process_count; i++)
            walk_process(slicer, &system->processes[i]);
    }
}

// One step of narrowing takes back what the widening added needlessly.
static void find_ranges(Slicer *slicer) {
    ascend(slicer);
    if (!slicer->was_widened || !memchr(slicer->may_fault, true, slicer->system->process_count))
        return;
    memcpy(slicer->held, slicer->left, slicer->system->cells.count * sizeof(IntRange));
    ascend(slicer);
}

// The cells of a variable that symmetry permutes share one node, so they are sliced together. They
// start from all their values, since a representative need not be reachable.
static void start(Slicer *slicer, const PermutedCell *permuted) {
    const System *system = slicer->system;
    Arena *arena = &slicer->arena;
    size_t count = system->cells.count;
    Influence *nodes = ARENA_ARRAY(arena, Influence, count), next = FIRST_FREE_INFLUENCE;
    Influence *shared = ARENA_ARRAY(arena, Influence, system->model->variable_count);
    FOR_EACH (Leaf, leaf, system->cells)
        if (permuted && (permuted[leaf_index].moves || permuted[leaf_index].holds_element) &&
            !shared[leaf.variable->id])
            shared[leaf.variable->id] = next++;
    slicer->first = ARENA_ARRAY(arena, IntRange, count);
    slicer->held = ARENA_ARRAY(arena, IntRange, count);
    slicer->left = ARENA_ARRAY(arena, IntRange, count);
    slicer->written = ARENA_ARRAY(arena, IntRange, count);
    slicer->is_needed = ARENA_ARRAY(arena, bool, count);
    FOR_EACH (Leaf, leaf, system->cells) {
        int32_t initial = system->initial.items[leaf_index];
        nodes[leaf_index] = shared[leaf.variable->id] ? shared[leaf.variable->id] : next++;
        slicer->held[leaf_index] = slicer->first[leaf_index] =
            shared[leaf.variable->id] ? values_of_cell(slicer->values, (int32_t)leaf_index)
                                      : (IntRange){initial, initial};
        slicer->written[leaf_index] = INT_RANGE_EMPTY;
        slicer->is_needed[leaf_index] = !type_is_discrete(leaf.type);
    }
    slicer->graph.cell_nodes = nodes;
    slicer->first_inner_node = next;
    slicer->is_opaque = ARENA_ARRAY(arena, bool *, system->process_count);
    for (size_t i = 0; i < system->process_count; i++)
        slicer->is_opaque[i] = ARENA_ARRAY(arena, bool,
                                           slicer->input->flow_graphs[i]->flow_edges.count +
                                               system->processes[i].automaton->locations.count);
}

// ---- The slice

// Marks all that the marked nodes depend on or, if `forwards`, all that depends on them.
static void close_marks(Slicer *slicer, bool *marks, bool forwards) {
    const DependenceGraph *graph = &slicer->graph;
    Arena scratch = {0};
    size_t *last_arc = ARENA_ARRAY(&scratch, size_t, graph->node_count),
           *earlier_arc = ARENA_ARRAY(&scratch, size_t, graph->arcs.count);
    FOR_EACH (Dependence, arc, graph->arcs) {
        earlier_arc[arc_index] = last_arc[forwards ? arc.on : arc.of];
        last_arc[forwards ? arc.on : arc.of] = arc_index + 1;
    }
    Influence *stack = ARENA_ARRAY(&scratch, Influence, graph->node_count), *top = stack;
    for (Influence node = 0; node < graph->node_count; node++)
        if (marks[node])
            *top++ = node;
    while (top > stack)
        for (size_t i = last_arc[*--top]; i; i = earlier_arc[i - 1]) {
            Influence next = forwards ? graph->arcs.items[i - 1].of : graph->arcs.items[i - 1].on;
            if (!marks[next])
                *top++ = next;
            marks[next] = true;
        }
    arena_free(&scratch);
}

static Influence component_of(Influence *parents, Influence node) {
    while (parents[node] != node)
        node = parents[node] = parents[parents[node]];
    return node;
}

// The groups are the connected parts of the graph between the counters.
static void group_counters(Slicer *slicer, const bool *matters, const bool *is_checked,
                           DataSlice *slice) {
    const DependenceGraph *graph = &slicer->graph;
    bool *counts = ARENA_ARRAY(&slicer->arena, bool, graph->node_count);
    for (Influence node = FIRST_FREE_INFLUENCE; node < slicer->first_inner_node; node++)
        counts[node] = is_checked[node] && !matters[node];
    close_marks(slicer, counts, true);
    Influence *parents = ARENA_ARRAY(&slicer->arena, Influence, graph->node_count);
    for (Influence node = 0; node < graph->node_count; node++)
        parents[node] = node;
    FOR_EACH (Dependence, arc, graph->arcs)
        if (arc.of != INFLUENCE_OVERFLOW && is_checked[arc.of] && counts[arc.on]) {
            Influence root = component_of(parents, arc.on);
            parents[component_of(parents, arc.of)] = root;
        }
    int *groups = ARENA_ARRAY(&slicer->arena, int, graph->node_count);
    for (size_t cell = 0; cell < slicer->system->cells.count; cell++) {
        Influence node = graph->cell_nodes[cell];
        if (!is_checked[node] || matters[node])
            continue;
        int *group = &groups[component_of(parents, node)];
        *group = *group ? *group : ++slice->group_count;
        slice->counter_groups[cell] = *group;
    }
}

static void cut(Slicer *slicer, DataSlice *slice) {
    const DependenceGraph *graph = &slicer->graph;
    size_t cells = slicer->system->cells.count;
    bool *matters = ARENA_ARRAY(&slicer->arena, bool, graph->node_count);
    bool *is_checked = ARENA_ARRAY(&slicer->arena, bool, graph->node_count);
    matters[INFLUENCE_BEHAVIOUR] = is_checked[INFLUENCE_OVERFLOW] = true;
    for (size_t cell = 0; cell < cells; cell++)
        matters[graph->cell_nodes[cell]] |= slicer->is_needed[cell];
    close_marks(slicer, matters, false);
    close_marks(slicer, is_checked, false);
    for (size_t cell = 0; cell < cells; cell++)
        slice->is_sliced[cell] =
            !matters[graph->cell_nodes[cell]] && !is_checked[graph->cell_nodes[cell]];
    group_counters(slicer, matters, is_checked, slice);
}

DataSlice data_slice_find(Arena *arena, const AnalysisInput *input, const Values *values,
                          const PermutedCell *permuted, const Map *tested) {
    const System *system = input->system;
    DataSlice slice = {ARENA_ARRAY(arena, bool, system->cells.count),
                       ARENA_ARRAY(arena, int, system->cells.count), 0,
                       ARENA_ARRAY(arena, bool, system->process_count)};
    Slicer slicer = {input, system, values, .access = access_new(system, values),
                     .may_fault = slice.may_fault};
    slicer.client = (RangeClient){held_range, note_left, &slicer, &slicer.graph, tested, 0};
    slicer.walk = ranges_new(system, &slicer.client);
    start(&slicer, permuted);
    need_queries_and_hooks(&slicer);
    find_ranges(&slicer);
    cut(&slicer, &slice);
    ranges_free(slicer.walk);
    access_free(slicer.access);
    arena_free(&slicer.graph.arena);
    arena_free(&slicer.arena);
    return slice;
}
