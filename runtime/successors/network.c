#include "runtime/successors/network.h"

#include "runtime/model/search_options.h"

#include <assert.h>

// Within these limits each selection of an edge gets its own entry, so that its static parts can be
// evaluated in advance.
enum { MOST_UNROLLED_SELECTIONS = 4096, MOST_UNROLLED_EDGES = 1 << 18 };

typedef struct NetworkBuilder {
    Network *network;
    Recorder recorder;
    NumberList stopped;
} NetworkBuilder;

// These three leave a function in place if it faults, so that the search reports the fault only if
// it is reachable.
static bool network_precompute_guard(NetworkBuilder *builder, NetworkEdge *edge) {
    DbmConstraintList *constraints = &builder->network->constraints;
    size_t first = constraints->count;
    int holds =
        frame_run(&builder->recorder.frame, edge->guard, edge->process, edge->first_selection);
    if (recorder_faulted(&builder->recorder))
        return true;
    edge->guard = NULL;
    edge->constraints = slice_between(first, constraints->count);
    return holds;
}

static void network_precompute_channel(NetworkBuilder *builder, NetworkEdge *edge) {
    int channel = frame_run(&builder->recorder.frame, edge->find_channel, edge->process,
                            edge->first_selection);
    if (recorder_faulted(&builder->recorder))
        return;
    edge->find_channel = NULL;
    edge->channel = channel;
}

static void network_precompute_update(NetworkBuilder *builder, NetworkEdge *edge) {
    AssignmentList *assignments = &builder->network->assignments;
    size_t first = assignments->count;
    frame_run(&builder->recorder.frame, edge->update, edge->process, edge->first_selection);
    if (recorder_faulted(&builder->recorder))
        return;
    edge->update = NULL;
    edge->assignments = slice_between(first, assignments->count);
}

static bool network_repeats_guard(const Network *network, const NetworkEdge *edge) {
    if (!edge->guard || network->edges.count == 0)
        return false;
    const NetworkEdge *last = &network->edges.items[network->edges.count - 1];
    return last->guard == edge->guard && last->process == edge->process &&
           last->first_selection == edge->first_selection &&
           last->selection_end == edge->selection_end;
}

static void network_add_selection(NetworkBuilder *builder, NetworkEdge edge, unsigned flags) {
    if (edge.guard && (flags & COMPILED_STATIC_GUARD) && !network_precompute_guard(builder, &edge))
        return;
    if (edge.find_channel && (flags & COMPILED_STATIC_CHANNEL))
        network_precompute_channel(builder, &edge);
    if (edge.update && (flags & COMPILED_STATIC_UPDATE))
        network_precompute_update(builder, &edge);
    edge.repeats_guard = network_repeats_guard(builder->network, &edge);
    LIST_ADD(builder->network->edges, edge);
}

static void network_add_edge(NetworkBuilder *builder, int32_t process, int32_t index,
                             const CompiledLocation *source) {
    Network *network = builder->network;
    const CompiledEdge *compiled = &network->model->processes[process].automaton->edges[index];
    int32_t selections = compiled->selections;
    if (compiled->count_selections) {
        ModelFrame unwatched = builder->recorder.frame;
        unwatched.may_go_on = NULL;
        selections = frame_run(&unwatched, compiled->count_selections, process, 0);
    }
    NetworkEdge edge = {
        .channel = NO_CHANNEL_NUMBER,
        .process = process,
        .index = index,
        .target = compiled->target,
        .selection_end = selections,
        .synchronises = compiled->sync != COMPILED_INTERNAL,
        .may_find_partner =
            compiled->sync != COMPILED_INTERNAL && !(compiled->flags & COMPILED_ALONE),
        .committed = source->urgency == COMPILED_COMMITTED,
        .urgent = compiled->flags & COMPILED_URGENT_CHANNEL,
        .silent = compiled->flags & COMPILED_SILENT,
        .guard = compiled->guard,
        .find_channel = compiled->sync == COMPILED_INTERNAL ? NULL : compiled->channel,
        .update = compiled->update,
    };
    if (selections > MOST_UNROLLED_SELECTIONS ||
        (selections > 1 && network->edges.count > MOST_UNROLLED_EDGES)) {
        network->has_wide_receivers |= compiled->sync == COMPILED_RECEIVE;
        LIST_ADD(network->edges, edge);
        return;
    }
    for (; edge.first_selection < selections; edge.first_selection++) {
        edge.selection_end = edge.first_selection + 1;
        network_add_selection(builder, edge, compiled->flags);
    }
}

static Slice network_add_edges(NetworkBuilder *builder, int32_t process,
                               const CompiledLocation *source, bool receiving) {
    const CompiledEdge *edges = builder->network->model->processes[process].automaton->edges;
    size_t first = builder->network->edges.count;
    for (int32_t i = source->first_edge; i < source->first_edge + source->edge_count; i++)
        if ((edges[i].sync == COMPILED_RECEIVE) == receiving)
            network_add_edge(builder, process, i, source);
    return slice_between(first, builder->network->edges.count);
}

static uint8_t network_find_flags(const Network *network, const NetworkLocation *location) {
    unsigned flags = (unsigned)(location->initiating.count > 0) << LOCATION_INITIATES |
                     (unsigned)(location->receiving.count > 0) << LOCATION_RECEIVES |
                     (unsigned)(location->invariant || location->urgency != COMPILED_LAZY)
                         << LOCATION_RESTRICTS_DELAY |
                     (unsigned)(location->urgency == COMPILED_COMMITTED) << LOCATION_COMMITTED;
    for (size_t i = location->initiating.first; i < network->edges.count; i++) {
        const NetworkEdge *edge = &network->edges.items[i];
        flags |= (unsigned)edge->urgent << LOCATION_URGENT_EDGE;
        flags |= (unsigned)(i >= location->receiving.first && edge->find_channel)
                 << LOCATION_DYNAMIC_CHANNEL;
    }
    return (uint8_t)flags;
}

static NetworkLocation network_make_location(NetworkBuilder *builder, int32_t process,
                                             const CompiledLocation *compiled) {
    Network *network = builder->network;
    NetworkLocation location = {.invariant = compiled->invariant, .urgency = compiled->urgency};
    location.initiating = network_add_edges(builder, process, compiled, false);
    location.receiving = network_add_edges(builder, process, compiled, true);
    location.flags = network_find_flags(network, &location);
    network->has_urgent_channels |= location.flags >> LOCATION_URGENT_EDGE & 1;
    if (!location.invariant || !compiled->static_invariant)
        return location;
    size_t first = network->constraints.count;
    builder->stopped.count = 0;
    if (frame_run(&builder->recorder.frame, location.invariant, process, 0) &&
        !recorder_faulted(&builder->recorder) && builder->stopped.count == 0) {
        location.invariant = NULL;
        location.constraints = slice_between(first, network->constraints.count);
    }
    return location;
}

static void network_add_process(NetworkBuilder *builder, int32_t process) {
    Network *network = builder->network;
    const CompiledProcess *compiled = &network->model->processes[process];
    size_t location_count = (size_t)compiled->automaton->location_count, receivers = 0;
    network->first_locations[process] = (uint32_t)network->locations.count;
    for (size_t k = 0; k < location_count; k++) {
        NetworkLocation location =
            network_make_location(builder, process, &compiled->automaton->locations[k]);
        LIST_ADD(network->locations, location);
        receivers += location.receiving.count + (location.receiving.count > 0);
        network->has_dead_cells |= compiled->facts[k].dead_count > 0;
    }
    network->usual_receivers += (receivers + location_count - 1) / location_count;
}

// Counts the static receivers of each channel and, once there is room for them, lists them too.
static void network_visit_receivers(Network *network) {
    for (size_t index = 0; index < network->locations.count; index++) {
        Slice receiving = network->locations.items[index].receiving;
        for (uint32_t i = receiving.first; i < receiving.first + receiving.count; i++) {
            const NetworkEdge *edge = &network->edges.items[i];
            if (edge->find_channel)
                continue;
            Slice *slice = &network->receivers_by_channel[edge->channel];
            if (network->static_receivers)
                network->static_receivers[slice->first + slice->count] = (StaticReceiver){
                    edge->process, (int32_t)(index - network->first_locations[edge->process]), i};
            slice->count++;
        }
    }
}

static void network_index_receivers(Network *network) {
    network->receivers_by_channel = BLOCK_OF(Slice, network->model->channel_count);
    network_visit_receivers(network);
    uint32_t total = 0;
    for (int32_t i = 0; i < network->model->channel_count; i++) {
        uint32_t count = network->receivers_by_channel[i].count;
        network->receivers_by_channel[i] = (Slice){total, 0};
        total += count;
    }
    network->static_receivers = BLOCK_OF(StaticReceiver, total);
    network_visit_receivers(network);
}

void network_build(Network *network, const CompiledModel *model, int64_t collapse,
                   Monitor *monitor) {
    *network = (Network){
        .model = model,
        .process_count = model->process_count,
        .padded_cell_count = (model->cell_count + CELL_GROUP - 1) / CELL_GROUP * CELL_GROUP,
        .spare_clock = model->clock_count,
        .first_locations = BLOCK_OF(uint32_t, model->process_count),
    };
    LIST_RESERVE(network->edges, 1);
    LIST_RESERVE(network->constraints, 1);
    NetworkBuilder builder = {.network = network};
    recorder_init(&builder.recorder, model, NULL, NULL);
    builder.recorder.frame.may_go_on = monitor ? monitor_poll : NULL;
    builder.recorder.frame.watcher = monitor;
    builder.recorder.constraints = &network->constraints;
    builder.recorder.assignments = &network->assignments;
    builder.recorder.stopped = &builder.stopped;
    for (int32_t i = 0; i < model->process_count; i++)
        network_add_process(&builder, i);
    // One constraint can be read from an empty slice at the end.
    LIST_RESERVE(network->constraints, 1);
    free(builder.stopped.items);
    network_index_receivers(network);
    for (int32_t i = 0; i < model->cell_count; i++)
        if (model->cells[i].transient)
            LIST_ADD(network->transient_cells, i);
    key_layout_build(&network->layout, model, 1);
    int64_t key_bytes = (int64_t)(network->layout.words.count * sizeof(uint64_t));
    if (collapse <= key_bytes && key_bytes < DEFAULT_TUNING.collapse) {
        key_layout_free(&network->layout);
        key_layout_build(&network->layout, model,
                         (size_t)DEFAULT_TUNING.collapse / sizeof(uint64_t));
    }
    network->key_words = network->layout.words.count;
}

void network_free(Network *network) {
    free(network->first_locations);
    free(network->locations.items);
    free(network->edges.items);
    free(network->constraints.items);
    free(network->assignments.items);
    free(network->transient_cells.items);
    free(network->static_receivers);
    free(network->receivers_by_channel);
    key_layout_free(&network->layout);
}

bool network_clear_dead(const Network *network, int32_t process, int32_t location, int32_t *cells) {
    assert(location >= 0 &&
           location < network->model->processes[process].automaton->location_count);
    const CompiledProcess *compiled = &network->model->processes[process];
    const LocationFacts *facts = &compiled->facts[location];
    for (int32_t i = 0; i < facts->dead_count; i++) {
        int32_t cell = compiled->first_cell + facts->dead_cells[i];
        cells[cell] = network->model->cells[cell].initial;
    }
    return facts->dead_count > 0;
}

bool *network_unnamed_processes(const Network *network, const CompiledQuery *query) {
    if (query->named_process_count == 0 || query->named_process_count == network->process_count)
        return NULL;
    bool *unnamed = BLOCK_OF(bool, network->process_count);
    memset(unnamed, true, (size_t)network->process_count * sizeof *unnamed);
    for (int32_t i = 0; i < query->named_process_count; i++)
        unnamed[query->named_processes[i]] = false;
    return unnamed;
}
