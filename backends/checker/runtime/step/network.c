#include "backends/checker/runtime/step/network.h"

// Up to here each select value of an edge gets an entry, so that static parts can be run ahead.
enum { MOST_UNROLLED_SELECTIONS = 4096, MOST_UNROLLED_EDGES = 1 << 18, KEY_WORD_BITS = 64 };

typedef struct NetworkBuilder {
    Network *network;
    Recorder recorder;
    NumberList stopped;
} NetworkBuilder;

// These three leave a function in place if it faults, for the search to meet.
static bool network_settle_guard(NetworkBuilder *builder, NetworkEdge *edge) {
    AtomList *atoms = &builder->network->atoms;
    size_t first = atoms->count;
    int holds =
        frame_run(&builder->recorder.frame, edge->guard, edge->process, edge->first_selection);
    if (recorder_faulted(&builder->recorder))
        return true;
    edge->guard = NULL;
    edge->atoms = slice_between(first, atoms->count);
    return holds;
}

static void network_settle_channel(NetworkBuilder *builder, NetworkEdge *edge) {
    int channel = frame_run(&builder->recorder.frame, edge->find_channel, edge->process,
                            edge->first_selection);
    if (recorder_faulted(&builder->recorder))
        return;
    edge->find_channel = NULL;
    edge->channel = channel;
}

static void network_settle_update(NetworkBuilder *builder, NetworkEdge *edge) {
    AssignmentList *assignments = &builder->network->assignments;
    size_t first = assignments->count;
    frame_run(&builder->recorder.frame, edge->update, edge->process, edge->first_selection);
    if (recorder_faulted(&builder->recorder))
        return;
    edge->update = NULL;
    edge->assignments = slice_between(first, assignments->count);
}

static void network_add_selection(NetworkBuilder *builder, NetworkEdge edge, unsigned flags) {
    if (edge.guard && (flags & COMPILED_STATIC_GUARD) && !network_settle_guard(builder, &edge))
        return;
    if (edge.find_channel && (flags & COMPILED_STATIC_CHANNEL))
        network_settle_channel(builder, &edge);
    if (edge.update && (flags & COMPILED_STATIC_UPDATE))
        network_settle_update(builder, &edge);
    LIST_ADD(builder->network->edges, edge);
}

static void network_add_edge(NetworkBuilder *builder, int32_t process, int32_t index,
                             const CompiledLocation *source) {
    Network *network = builder->network;
    const CompiledEdge *compiled = &network->model->processes[process].automaton->edges[index];
    int32_t selections = compiled->selections;
    if (compiled->count_selections)
        selections = frame_run(&builder->recorder.frame, compiled->count_selections, process, 0);
    NetworkEdge edge = {
        .channel = NO_CHANNEL_NUMBER,
        .process = process,
        .index = index,
        .target = compiled->target,
        .selection_end = selections,
        .synchronises = compiled->sync != COMPILED_INTERNAL,
        .committed = source->urgency == COMPILED_COMMITTED,
        .urgent = compiled->flags & COMPILED_URGENT_CHANNEL,
        .silent = compiled->flags & COMPILED_SILENT,
        .guard = compiled->guard,
        .find_channel = compiled->sync == COMPILED_INTERNAL ? NULL : compiled->channel,
        .update = compiled->update,
    };
    if (selections > MOST_UNROLLED_SELECTIONS ||
        (selections > 1 && network->edges.count > MOST_UNROLLED_EDGES)) {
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

static NetworkLocation network_make_location(NetworkBuilder *builder, int32_t process,
                                             const CompiledLocation *compiled) {
    Network *network = builder->network;
    NetworkLocation location = {.invariant = compiled->invariant, .urgency = compiled->urgency};
    location.starting = network_add_edges(builder, process, compiled, false);
    location.receiving = network_add_edges(builder, process, compiled, true);
    for (size_t i = location.starting.first; i < network->edges.count; i++)
        location.has_urgent_edge |= network->edges.items[i].urgent;
    network->has_committed_locations |= location.urgency == COMPILED_COMMITTED;
    network->has_urgent_channels |= location.has_urgent_edge;
    if (!location.invariant || !compiled->static_invariant)
        return location;
    size_t first = network->atoms.count;
    builder->stopped.count = 0;
    if (frame_run(&builder->recorder.frame, location.invariant, process, 0) &&
        !recorder_faulted(&builder->recorder) && builder->stopped.count == 0) {
        location.invariant = NULL;
        location.atoms = slice_between(first, network->atoms.count);
    }
    return location;
}

static KeyField network_place_field(size_t *used_bits, int32_t min, int32_t max) {
    uint32_t span = (uint32_t)max - (uint32_t)min, bits = 0;
    while (bits < 32 && span >> bits)
        bits++;
    if (bits == 0)
        return (KeyField){.min = min};
    if (*used_bits % KEY_WORD_BITS + bits > KEY_WORD_BITS)
        *used_bits += KEY_WORD_BITS - *used_bits % KEY_WORD_BITS;
    KeyField field = {(uint32_t)(*used_bits / KEY_WORD_BITS),
                      (uint32_t)(*used_bits % KEY_WORD_BITS), UINT32_MAX >> (32 - bits), min};
    *used_bits += bits;
    return field;
}

static int32_t key_fields_end(const KeyField *fields, int32_t first, int32_t count, size_t word) {
    while (first < count && (fields[first].mask == 0 || fields[first].word <= word))
        first++;
    return first;
}

static void network_find_word_starts(Network *network) {
    KeyWordStart *starts = network->word_starts = BLOCK_OF(KeyWordStart, network->key_words + 1);
    for (size_t i = 0; i < network->key_words; i++)
        starts[i + 1] = (KeyWordStart){
            key_fields_end(network->location_fields, starts[i].process, network->process_count, i),
            key_fields_end(network->cell_fields, starts[i].cell, network->model->cell_count, i)};
}

static void network_lay_out_key(Network *network) {
    const CompiledModel *model = network->model;
    network->location_fields = BLOCK_OF(KeyField, model->process_count);
    network->cell_fields = BLOCK_OF(KeyField, network->padded_cell_count);
    size_t bits = 0;
    for (int32_t i = 0; i < model->process_count; i++)
        network->location_fields[i] =
            network_place_field(&bits, 0, model->processes[i].automaton->location_count - 1);
    for (int32_t i = 0; i < model->cell_count; i++) {
        const CompiledCell *cell = &model->cells[i];
        if (cell->transient)
            LIST_ADD(network->transient_cells, i);
        network->cell_fields[i] = cell->transient
                                      ? (KeyField){.min = cell->initial}
                                      : network_place_field(&bits, cell->min, cell->max);
    }
    network->key_words = bits ? (bits - 1) / KEY_WORD_BITS + 1 : 1;
    network_find_word_starts(network);
}

void network_build(Network *network, const CompiledModel *model) {
    *network = (Network){
        .model = model,
        .process_count = model->process_count,
        .padded_cell_count = (model->cell_count + CELL_GROUP - 1) / CELL_GROUP * CELL_GROUP,
        .spare_clock = model->clock_count,
        .locations = BLOCK_OF(NetworkLocation *, model->process_count),
    };
    LIST_RESERVE(network->edges, 1);
    LIST_RESERVE(network->atoms, 1);
    NetworkBuilder builder = {.network = network};
    recorder_init(&builder.recorder, model, NULL, NULL);
    builder.recorder.atoms = &network->atoms;
    builder.recorder.assignments = &network->assignments;
    builder.recorder.stopped = &builder.stopped;
    for (int32_t i = 0; i < model->process_count; i++) {
        const CompiledAutomaton *automaton = model->processes[i].automaton;
        network->locations[i] = BLOCK_OF(NetworkLocation, automaton->location_count);
        for (int32_t k = 0; k < automaton->location_count; k++) {
            network->locations[i][k] = network_make_location(&builder, i, &automaton->locations[k]);
            network->has_dead_cells |= model->processes[i].facts[k].dead_count > 0;
        }
    }
    // One atom can be read from an empty slice at the end.
    LIST_RESERVE(network->atoms, 1);
    free(builder.stopped.items);
    network_lay_out_key(network);
}

void network_free(Network *network) {
    for (int32_t i = 0; i < network->process_count; i++)
        free(network->locations[i]);
    free(network->locations);
    free(network->edges.items);
    free(network->atoms.items);
    free(network->assignments.items);
    free(network->transient_cells.items);
    free(network->location_fields);
    free(network->cell_fields);
    free(network->word_starts);
}

static void key_put_fields(uint64_t *key, const KeyField *fields, const int32_t *values,
                           int32_t count) {
    for (int32_t i = 0; i < count; i++)
        key_change(key, fields[i], fields[i].min, values[i]);
}

static inline void key_get_fields(uint64_t word, const KeyField *fields, int32_t *values,
                                  int32_t first, int32_t end) {
    for (int32_t i = first; i < end; i++)
        values[i] = (int32_t)(((uint32_t)(word >> fields[i].shift) & fields[i].mask) +
                              (uint32_t)fields[i].min);
}

void network_pack(const Network *network, const int32_t *locations, const int32_t *cells,
                  uint64_t *key) {
    memset(key, 0, network->key_words * sizeof *key);
    key_put_fields(key, network->location_fields, locations, network->process_count);
    key_put_fields(key, network->cell_fields, cells, network->model->cell_count);
}

void network_unpack(const Network *network, const uint64_t *key, uint64_t *held, int32_t *locations,
                    int32_t *cells) {
    for (size_t i = 0; i < network->key_words; i++) {
        if (held[i] == key[i])
            continue;
        held[i] = key[i];
        KeyWordStart start = network->word_starts[i], end = network->word_starts[i + 1];
        key_get_fields(key[i], network->location_fields, locations, start.process, end.process);
        key_get_fields(key[i], network->cell_fields, cells, start.cell, end.cell);
    }
}

bool network_clear_dead(const Network *network, int32_t process, int32_t location, int32_t *cells) {
    const CompiledProcess *compiled = &network->model->processes[process];
    const LocationFacts *facts = &compiled->facts[location];
    for (int32_t i = 0; i < facts->dead_count; i++) {
        int32_t cell = compiled->first_cell + facts->dead_cells[i];
        cells[cell] = network->model->cells[cell].initial;
    }
    return facts->dead_count > 0;
}
