#include "backends/checker/tables/dependence.h"

#include "backends/checker/tables/schemas.h"
#include "ir/walk.h"

#include <stdlib.h>

// Beyond these, the tables and the analysis of each state would cost more than they can gain.
enum { MOST_PROCESS_EDGES = 1 << 16, MOST_RESOURCE_VISITS = 1 << 25 };

typedef VEC(ResourceRange) ResourceRanges;

typedef struct DependenceBuild {
    Arena arena;
    const System *system;
    const CompiledModel *model;
    Access *access;
    ModelDependence table;
    int *first_locations;        // by process, and one more: the resource of its location 0
    IntRange *invariant_readers; // by resource: the processes whose invariants read it
    size_t visits;
    ResourceRanges ranges;
    VEC(ClockFloor) floors;
    VEC(ClockWrite) clock_writes;
    VEC(EdgeFootprint) edges;

    // What the current walks have found.
    ResourceRanges reads, writes;
    IntRange channels;
    bool is_in_query, is_strict;
    Map named; // the locations that the query tests, and the functions that it calls
} DependenceBuild;

static void add_resources(DependenceBuild *build, ResourceRanges *list, int64_t first,
                          int64_t end) {
    if (first < end)
        VEC_PUSH(&build->arena, *list, (ResourceRange){(int)first, (int)end});
}

// A transient cell carries nothing from one step to another.
static void add_cells(DependenceBuild *build, ResourceRanges *list, CellSpan span) {
    int64_t first = span.low, end = (int64_t)span.high + span.cells;
    for (; first < end && build->model->cells[first].transient; first++)
        build->visits++;
    add_resources(build, list, first, end);
}

static void add_clocks(DependenceBuild *build, ResourceRanges *list, IntRange clocks) {
    if (!int_range_is_empty(clocks))
        add_resources(build, list, build->table.first_clock + clocks.min,
                      build->table.first_clock + clocks.max + 1);
}

static void on_read(void *data, CellSpan span) {
    DependenceBuild *build = data;
    add_cells(build, &build->reads, span);
}

static void on_write(void *data, CellSpan span, IntRange value, bool sure) {
    (void)value;
    (void)sure;
    DependenceBuild *build = data;
    add_cells(build, &build->writes, span);
}

static void on_clock(void *data, IntRange clocks) {
    DependenceBuild *build = data;
    add_clocks(build, &build->reads, clocks);
}

static void on_assign(void *data, IntRange clocks, IntRange value, bool sure) {
    DependenceBuild *build = data;
    if (int_range_is_empty(clocks))
        return;
    add_clocks(build, &build->writes, clocks);
    int largest = value.max < 0 ? 0 : value.max > INT32_MAX ? INT32_MAX : (int)value.max;
    VEC_PUSH(&build->arena, build->clock_writes,
             (ClockWrite){(int)clocks.min, (int)clocks.max + 1, largest, sure});
}

static void on_copy(void *data, IntRange clocks, IntRange sources) {
    on_clock(data, sources);
    on_assign(data, clocks, INT_RANGE_INT32, false);
}

static void on_location(void *data, IntRange processes) {
    DependenceBuild *build = data;
    processes = int_range_meet(processes, (IntRange){0, build->model->process_count - 1});
    if (int_range_is_empty(processes))
        return;
    const int *first = build->first_locations;
    if (!build->is_in_query) {
        add_resources(build, &build->reads, first[processes.min], first[processes.max + 1]);
        return;
    }
    for (int64_t i = processes.min; i <= processes.max && build->visits < MOST_RESOURCE_VISITS; i++)
        FOR_EACH (const Location *, location, build->system->processes[i].automaton->locations) {
            int64_t resource = first[i] + (int64_t)location_index;
            build->visits++;
            if (map_get(&build->named, location))
                add_resources(build, &build->reads, resource, resource + 1);
        }
}

static void on_channel(void *data, IntRange channels) {
    DependenceBuild *build = data;
    build->channels = int_range_join(build->channels, channels);
}

static void on_floor(void *data, const ClockTest *test) {
    DependenceBuild *build = data;
    if (test->clock.min == test->clock.max && !int_range_is_empty(test->bound) &&
        test->bound.min >= 0 && test->bound.min <= INT32_MAX)
        VEC_PUSH(&build->arena, build->floors,
                 (ClockFloor){(int)test->clock.min, (int)test->bound.min, build->is_strict});
}

static AccessEvents events_of(DependenceBuild *build) {
    return (AccessEvents){.read = on_read,
                          .write = on_write,
                          .assign = on_assign,
                          .clock = on_clock,
                          .location = on_location,
                          .channel = on_channel,
                          .copy = on_copy,
                          .data = build};
}

static void read_condition(DependenceBuild *build, const Process *process, const Expr *condition) {
    AccessEvents events = events_of(build);
    access_condition(build->access, process, condition, POLARITY_EITHER, &events);
}

static int by_first_resource(const void *left, const void *right) {
    int first = ((const ResourceRange *)left)->first,
        second = ((const ResourceRange *)right)->first;
    return (first > second) - (first < second);
}

// Moves the ranges to the end of the table, sorted and disjoint. Returns where they end there.
static int move_ranges(DependenceBuild *build, ResourceRanges *list) {
    if (list->count > 1)
        qsort(list->items, list->count, sizeof *list->items, by_first_resource);
    FOR_EACH (ResourceRange, range, *list) {
        ResourceRange *last = range_index ? &build->ranges.items[build->ranges.count - 1] : NULL;
        if (!last || range.first > last->end)
            VEC_PUSH(&build->arena, build->ranges, range);
        else if (range.end > last->end)
            last->end = range.end;
    }
    build->visits += list->count;
    list->count = 0;
    return (int)build->ranges.count;
}

// ---- Edges

static void find_invariant_readers(DependenceBuild *build) {
    IntRange *readers = ARENA_ARRAY(&build->arena, IntRange, (size_t)build->table.resource_count);
    for (int i = 0; i < build->table.resource_count; i++)
        readers[i] = INT_RANGE_EMPTY;
    for (int i = 0; i < build->model->process_count && build->visits < MOST_RESOURCE_VISITS; i++) {
        const Process *process = &build->system->processes[i];
        FOR_EACH (const Location *, location, process->automaton->locations)
            read_condition(build, process, location->invariant);
        FOR_EACH (ResourceRange, range, build->reads)
            for (int k = range.first; k < range.end; k++, build->visits++)
                readers[k] = int_range_join(readers[k], (IntRange){i, i});
        build->reads.count = 0;
    }
    build->invariant_readers = readers;
}

// Returns whether the writes so far may change the invariant of another process.
static bool write_invariants(DependenceBuild *build, int process) {
    IntRange readers = INT_RANGE_EMPTY;
    FOR_EACH (ResourceRange, range, build->writes)
        for (int k = range.first; k < range.end; k++, build->visits++)
            readers = int_range_join(readers, build->invariant_readers[k]);
    if (int_range_is_empty(readers) || (readers.min == process && readers.max == process))
        return false;
    add_resources(build, &build->writes, build->table.first_invariant + readers.min,
                  build->table.first_invariant + readers.max + 1);
    return true;
}

static void find_floors(DependenceBuild *build, const Process *process, const Expr *guard) {
    ClockAtom atom;
    if (!guard || !(guard->effects & EFFECT_READS_CLOCK))
        return;
    if (guard->kind == EXPR_BINARY && guard->op == OP_AND) {
        find_floors(build, process, guard->operands[0]);
        find_floors(build, process, guard->operands[1]);
    } else if (clock_atom_read(guard, &atom) && !atom.minus &&
               (atom.op == OP_GT || atom.op == OP_GE || atom.op == OP_EQ) &&
               !expr_reads_clock(atom.bound)) {
        build->is_strict = atom.op == OP_GT;
        access_condition(build->access, process, guard, POLARITY_HOLDS,
                         &(AccessEvents){.test = on_floor, .data = build});
    }
}

static void add_edge(DependenceBuild *build, const Process *process, const FlowEdge *flow_edge) {
    EdgeFootprint footprint = {.first_guard_read = (int)build->ranges.count,
                               .first_floor = (int)build->floors.count,
                               .first_clock_write = (int)build->clock_writes.count};
    AccessEvents events = events_of(build);
    const Edge *edge = flow_edge->edge;
    int index = (int)process->index;
    build->channels = INT_RANGE_EMPTY;
    find_floors(build, process, edge->guard);
    read_condition(build, process, edge->guard);
    access_channel(build->access, process, edge->channel, &events);
    footprint.first_read = move_ranges(build, &build->reads);
    if (!int_range_is_empty(build->channels)) {
        footprint.first_channel = (int)build->channels.min;
        footprint.end_channel = (int)build->channels.max + 1;
    }

    events.clock = NULL; // an update reads a clock only to copy it
    access_updates(build->access, process, &flow_edge->updates, &events);
    const size_t ends[] = {flow_edge->source, flow_edge->target};
    for (size_t i = 0; i < COUNT_OF(ends); i++) {
        int64_t location = build->first_locations[index] + (int64_t)ends[i];
        int64_t invariant = build->table.first_invariant + index;
        if (flow_edge->source != flow_edge->target)
            add_resources(build, &build->writes, location, location + 1);
        if (!expr_is_true(process->automaton->locations.items[ends[i]]->invariant))
            add_resources(build, &build->reads, invariant, invariant + 1);
    }
    footprint.changes_invariants = write_invariants(build, index);
    footprint.first_write = move_ranges(build, &build->reads);
    footprint.end_write = move_ranges(build, &build->writes);
    footprint.end_floor = (int)build->floors.count;
    footprint.end_clock_write = (int)build->clock_writes.count;
    VEC_PUSH(&build->arena, build->edges, footprint);
}

// ---- Queries

static bool name_locations(const Expr *expr, void *data) {
    DependenceBuild *build = data;
    bool calls = expr->kind == EXPR_CALL || expr->kind == EXPR_MEMBER_CALL;
    if (expr->kind == EXPR_AT) {
        map_put(&build->arena, &build->named, expr->location, build);
    } else if (calls && !map_get(&build->named, expr->function)) {
        map_put(&build->arena, &build->named, expr->function, build);
        walk_statement(expr->function->body, walk_inspect_slot,
                       &(Inspector){name_locations, build});
    }
    return true;
}

static void observe(DependenceBuild *build, const Expr *expr) {
    build->named = (Map){0};
    expr_visit(expr, name_locations, build);
    read_condition(build, NULL, expr);
}

// The premise of `-->` is sought as if it were a query of its own.
static bool is_answered_forwards(const CompiledQuery *query) {
    return query->kind == COMPILED_POSSIBLY || query->kind == COMPILED_INVARIANTLY ||
           (query->kind >= COMPILED_LEADS_TO && query->kind <= COMPILED_BOUNDS);
}

static const QueryObservation *table_observation(DependenceBuild *build, Unit *unit,
                                                 const Query *query) {
    build->is_in_query = true;
    observe(build, query->predicate);
    FOR_EACH (const Expr *, value, query->values)
        observe(build, value);
    QueryObservation *observation = UNIT_TABLE(unit, QueryObservation, 1);
    observation->first_read = (int)build->ranges.count;
    observation->end_read = move_ranges(build, &build->reads);
    return observation;
}

// ---- The model

static bool can_stop_time(const CompiledAutomaton *automaton) {
    bool stops = false;
    for (int i = 0; i < automaton->location_count; i++)
        stops |= automaton->locations[i].invariant || automaton->locations[i].urgency;
    for (int i = 0; i < automaton->edge_count; i++)
        stops |= (automaton->edges[i].flags & COMPILED_URGENT_CHANNEL) != 0;
    return stops;
}

// Priorities and update hooks make all steps depend on each other. With stopwatches, rates and
// doubles, whether a witness replays may depend on the order of its steps.
static bool reduction_applies(const CompiledModel *model, const CompiledQuery *queries,
                              size_t query_count) {
    bool is_asked = false, stops_time = false;
    for (size_t i = 0; i < query_count; i++)
        is_asked |= is_answered_forwards(&queries[i]);
    int64_t edges = 0;
    for (int i = 0; i < model->process_count; i++) {
        edges += model->processes[i].automaton->edge_count;
        stops_time = stops_time || can_stop_time(model->processes[i].automaton);
    }
    return is_asked && stops_time && model->process_count > 1 && edges <= MOST_PROCESS_EDGES &&
           !model->has_priorities && !model->has_stopwatches && !model->replays_witnesses &&
           !model->before_update && !model->after_update;
}

static void number_resources(DependenceBuild *build) {
    const CompiledModel *model = build->model;
    int *first = ARENA_ARRAY(&build->arena, int, (size_t)model->process_count + 1);
    first[0] = model->cell_count;
    for (int i = 0; i < model->process_count; i++)
        first[i + 1] = first[i] + model->processes[i].automaton->location_count;
    build->first_locations = first;
    build->table.first_invariant = first[model->process_count];
    build->table.first_clock = build->table.first_invariant + model->process_count;
    build->table.resource_count = build->table.first_clock + model->clock_count;
}

void dependence_table(Unit *unit, const AnalysisInput *input, const Values *values,
                      CompiledModel *model, CompiledQuery *queries) {
    if (!reduction_applies(model, queries, input->queries->count))
        return;
    DependenceBuild build = {
        .system = input->system, .model = model, .access = access_new(input->system, values)};
    number_resources(&build);
    find_invariant_readers(&build);
    VEC(int) first_edges = {0};
    for (int i = 0; i < model->process_count && build.visits < MOST_RESOURCE_VISITS; i++) {
        const FlowGraph *graph = input->flow_graphs[i];
        VEC_PUSH(&build.arena, first_edges, (int)build.edges.count);
        for (size_t k = 0; k < graph->flow_edges.count; k++)
            add_edge(&build, &input->system->processes[i], &graph->flow_edges.items[k]);
    }
    FOR_EACH (const Query *, query, *input->queries)
        if (is_answered_forwards(&queries[query_index]) && build.visits < MOST_RESOURCE_VISITS)
            queries[query_index].observed = table_observation(&build, unit, query);
    if (build.visits < MOST_RESOURCE_VISITS) {
        ModelDependence *table = UNIT_TABLE(unit, ModelDependence, 1);
        *table = build.table;
        table->first_edges = UNIT_SHARED(unit, int, first_edges);
        table->edges = UNIT_SHARED(unit, EdgeFootprint, build.edges);
        table->ranges = UNIT_SHARED(unit, ResourceRange, build.ranges);
        table->floors = UNIT_SHARED(unit, ClockFloor, build.floors);
        table->clock_writes = UNIT_SHARED(unit, ClockWrite, build.clock_writes);
        model->dependence = table;
    }
    access_free(build.access);
    arena_free(&build.arena);
}
