#include "backends/checker/tables/slicing.h"

#include "backends/checker/tables/schemas.h"

#include <stdlib.h>

enum { MOST_SUMMARISED_EDGES = 20000, MOST_SUMMARISED_ITEMS = 400000 };

typedef VEC(int) ItemList;

typedef struct Summariser {
    Unit *unit;
    const System *system;
    const Values *values;
    const DataSlice *slice;
    Access *access;
    Arena arena;
    int64_t items_left;
    ItemList reads;
    VEC(ItemWrite) writes;
    IntRange channels;
} Summariser;

static int first_clock_item(const Summariser *summariser) {
    return (int)summariser->system->cells.count;
}

static int first_process_item(const Summariser *summariser) {
    return first_clock_item(summariser) + (int)summariser->system->clocks.count;
}

static bool has_room_for(Summariser *summariser, int64_t items) {
    summariser->items_left -= items > 0 ? items : 0;
    return summariser->items_left >= 0;
}

static bool has_room_for_span(Summariser *summariser, CellSpan span) {
    return has_room_for(summariser,
                        ((int64_t)(span.high - span.low) / span.stride + 1) * span.cells);
}

static void add_reads(Summariser *summariser, int first_item, IntRange numbers) {
    if (int_range_is_empty(numbers) || !has_room_for(summariser, numbers.max - numbers.min + 1))
        return;
    for (int64_t number = numbers.min; number <= numbers.max; number++)
        VEC_PUSH(&summariser->arena, summariser->reads, first_item + (int)number);
}

static void note_cells_read(void *data, CellSpan span) {
    Summariser *summariser = data;
    if (!has_room_for_span(summariser, span))
        return;
    FOR_EACH_CELL(cell, span)
    if (!summariser->slice->is_sliced[cell])
        VEC_PUSH(&summariser->arena, summariser->reads, cell);
}

static void note_clocks_used(void *summariser, IntRange clocks) {
    add_reads(summariser, first_clock_item(summariser), clocks);
}

static void note_locations_read(void *summariser, IntRange processes) {
    add_reads(summariser, first_process_item(summariser), processes);
}

// If the two ranges do not meet, the write always faults, and any value will do.
static void add_write(Summariser *summariser, int item, IntRange value, IntRange limits,
                      bool sure) {
    value = int_range_meet(value, limits);
    value = int_range_is_empty(value) ? limits : value;
    VEC_PUSH(&summariser->arena, summariser->writes,
             (ItemWrite){item, (int)value.min, (int)value.max, sure});
}

static void note_cells_written(void *data, CellSpan span, IntRange value, bool sure) {
    Summariser *summariser = data;
    if (!has_room_for_span(summariser, span))
        return;
    FOR_EACH_CELL(cell, span)
    if (!summariser->slice->is_sliced[cell])
        add_write(summariser, cell, value, values_of_cell(summariser->values, cell), sure);
}

static void note_clocks_assigned(void *data, IntRange clocks, IntRange value, bool sure) {
    Summariser *summariser = data;
    if (int_range_is_empty(clocks) || !has_room_for(summariser, clocks.max - clocks.min + 1))
        return;
    for (int clock = (int)clocks.min; clock <= clocks.max; clock++)
        add_write(summariser, first_clock_item(summariser) + clock, value,
                  (IntRange){0, values_largest_assignment(summariser->values, clock)}, sure);
}

static void note_channels(void *data, IntRange channels) {
    Summariser *summariser = data;
    summariser->channels = int_range_join(summariser->channels, channels);
}

static AccessEvents summary_events(Summariser *summariser) {
    return (AccessEvents){.read = note_cells_read,
                          .write = note_cells_written,
                          .assign = note_clocks_assigned,
                          .clock = note_clocks_used,
                          .location = note_locations_read,
                          .channel = note_channels,
                          .data = summariser};
}

static void summarise_condition(Summariser *summariser, const Process *process, const Expr *expr) {
    AccessEvents events = summary_events(summariser);
    access_condition(summariser->access, process, expr, POLARITY_EITHER, &events);
}

// An ItemWrite starts with its item.
static int compare_items(const void *first, const void *second) {
    return *(const int *)first - *(const int *)second;
}

// Sorts the reads from `first` on, drops repeated ones, and tables them.
static const int *table_reads(Summariser *summariser, size_t first, int *count) {
    ItemList *reads = &summariser->reads;
    size_t kept = first;
    if (reads->count > first)
        qsort(reads->items + first, reads->count - first, sizeof(int), compare_items);
    for (size_t i = first; i < reads->count; i++)
        if (kept == first || reads->items[kept - 1] != reads->items[i])
            reads->items[kept++] = reads->items[i];
    reads->count = kept;
    *count = (int)(kept - first);
    return *count ? unit_shared_table(summariser->unit, schema_int(), reads->items + first,
                                      kept - first)
                  : NULL;
}

static void table_writes(Summariser *summariser, EdgeSummary *summary) {
    ItemWrite *writes = summariser->writes.items;
    size_t kept = 0;
    if (summariser->writes.count)
        qsort(writes, summariser->writes.count, sizeof *writes, compare_items);
    FOR_EACH (ItemWrite, write, summariser->writes) {
        if (kept == 0 || writes[kept - 1].item != write.item)
            writes[kept++] = write;
        ItemWrite *joined = &writes[kept - 1];
        joined->min = write.min < joined->min ? write.min : joined->min;
        joined->max = write.max > joined->max ? write.max : joined->max;
        joined->is_sure |= write.is_sure;
    }
    summariser->writes.count = kept;
    summary->writes = UNIT_SHARED(summariser->unit, ItemWrite, summariser->writes);
    summary->write_count = (int)kept;
}

static EdgeSummary summarise_edge(Summariser *summariser, const Process *process,
                                  const FlowEdge *flow_edge) {
    const Edge *edge = flow_edge->edge;
    AccessEvents events = summary_events(summariser);
    summariser->channels = INT_RANGE_EMPTY;
    summariser->writes.count = 0;
    summarise_condition(summariser, process, edge->guard);
    EdgeSummary summary = {.last_channel = -1};
    if (edge->sync != SYNC_NONE)
        access_channel(summariser->access, process, edge->channel, &events);
    if (!int_range_is_empty(summariser->channels)) {
        summary.first_channel = (int)summariser->channels.min;
        summary.last_channel = (int)summariser->channels.max;
    }
    size_t first_input = summariser->reads.count;
    access_updates(summariser->access, process, &flow_edge->updates, &events);
    if (summariser->slice->group_count)
        summary.inputs = table_reads(summariser, first_input, &summary.input_count);
    table_writes(summariser, &summary);
    return summary;
}

static ProcessSummary summarise_process(Summariser *summariser, const Process *process,
                                        const FlowGraph *flow_graph) {
    VEC(EdgeSummary) edges = {0};
    summariser->reads.count = 0;
    FOR_EACH (FlowEdge, edge, flow_graph->flow_edges)
        VEC_PUSH(&summariser->arena, edges, summarise_edge(summariser, process, &edge));
    FOR_EACH (const Location *, location, process->automaton->locations)
        summarise_condition(summariser, process, location->invariant);
    ProcessSummary summary = {UNIT_SHARED(summariser->unit, EdgeSummary, edges),
                              .may_fault = summariser->slice->may_fault[process->index]};
    summary.reads = table_reads(summariser, 0, &summary.read_count);
    return summary;
}

// A query that reads a process's own variable or clock counts as reading its location too.
static void summarise_query(Summariser *summariser, const Query *query, CompiledQuery *compiled) {
    const System *system = summariser->system;
    summariser->reads.count = 0;
    summarise_condition(summariser, NULL, query->predicate);
    for (size_t i = 0, count = summariser->reads.count; i < count; i++) {
        int item = summariser->reads.items[i], clock = item - first_clock_item(summariser);
        const Process *owner = item >= first_process_item(summariser) ? NULL
                               : clock >= 0 ? system->clocks.items[clock].process
                                            : system->cells.items[item].process;
        if (owner)
            note_locations_read(summariser,
                                (IntRange){(int64_t)owner->index, (int64_t)owner->index});
    }
    compiled->reads = table_reads(summariser, 0, &compiled->read_count);
}

static void table_counters(Unit *unit, const DataSlice *slice, CompiledModel *model) {
    for (int cell = 0; cell < model->cell_count && !model->counter_groups; cell++)
        if (slice->counter_groups[cell] && !model->cells[cell].transient) {
            model->counter_groups = unit_shared_table(unit, schema_int(), slice->counter_groups,
                                                      (size_t)model->cell_count);
            model->counter_group_count = slice->group_count;
        }
}

void slicing_table(Unit *unit, const AnalysisInput *input, const Values *values,
                   const DataSlice *slice, CompiledModel *model, CompiledQuery *queries) {
    const System *system = input->system;
    size_t edges = 0;
    for (size_t i = 0; i < system->process_count; i++)
        edges += input->flow_graphs[i]->flow_edges.count;
    if (edges > MOST_SUMMARISED_EDGES || system->model->before_update.count ||
        system->model->after_update.count)
        return;
    Summariser summariser = {unit,
                             system,
                             values,
                             slice,
                             access_new(system, values),
                             .items_left = MOST_SUMMARISED_ITEMS};
    ProcessSummary *summaries = UNIT_TABLE(unit, ProcessSummary, system->process_count);
    for (size_t i = 0; i < system->process_count && summariser.items_left >= 0; i++)
        summaries[i] = summarise_process(&summariser, &system->processes[i], input->flow_graphs[i]);
    FOR_EACH (const Query *, query, *input->queries)
        if (query->kind == QUERY_POSSIBLY || query->kind == QUERY_INVARIANTLY ||
            query->kind == QUERY_LEADS_TO)
            summarise_query(&summariser, query, &queries[query_index]);
    if (summariser.items_left >= 0) {
        model->summaries = summaries;
        table_counters(unit, slice, model);
    }
    access_free(summariser.access);
    arena_free(&summariser.arena);
}
