#include "runtime/search/chaos_model.h"

#include "runtime/model/search_options.h"

#include <assert.h>

enum { MOST_CHAOS_CHOICES = 256, MOST_CHAOS_EDGES = 1024, NUMBERS_PER_WRITE = 4 };

static int64_t chaos_choices_of(ItemWrite write) {
    return (int64_t)write.max - write.min + 1 + !write.is_sure;
}

static ItemWrite chaos_write_at(const int *effects, int position) {
    const int *numbers = effects + 1 + (ptrdiff_t)position * NUMBERS_PER_WRITE;
    return (ItemWrite){numbers[0], numbers[1], numbers[2], numbers[3]};
}

// The selection has a digit for each write. One past its values leaves the item as it is.
static int chaos_update(ModelFrame *frame, const CompiledProcess *self, int selection, int row) {
    const int *effects = self->data + row;
    for (int i = 0; i < effects[0]; i++) {
        ItemWrite write = chaos_write_at(effects, i);
        int64_t value = write.min + selection % chaos_choices_of(write);
        selection /= (int)chaos_choices_of(write);
        if (value <= write.max && write.item < frame->model->cell_count)
            frame->cells[write.item] = (int)value;
        else if (value <= write.max)
            frame->assign(frame, write.item - frame->model->cell_count, (int)value);
    }
    return 0;
}

static int chaos_channel(ModelFrame *frame, const CompiledProcess *self, int selection, int row) {
    (void)frame;
    (void)self;
    (void)selection;
    return row;
}

// ---- What the kept processes can see

// A receiver whose channel faults also shows that to senders on channels that it never uses.
static void chaos_mark_channels(bool *is_channel_seen, const EdgeSummary *edge,
                                const CompiledProcess *process, int index) {
    const CompiledEdge *compiled = &process->automaton->edges[index];
    for (int channel = edge->first_channel; channel <= edge->last_channel; channel++)
        is_channel_seen[channel] = true;
    if (compiled->sync == COMPILED_RECEIVE && (compiled->flags & COMPILED_CHANNEL_MAY_FAULT))
        for (int channel = process->heard[index].first; channel <= process->heard[index].last;
             channel++)
            is_channel_seen[channel] = true;
}

// Returns the number of ways in which the edge may write what is seen, or 0 if it writes none.
static int64_t chaos_count_choices(const ChaosModel *chaos, const EdgeSummary *edge) {
    int64_t choices = 0;
    for (int i = 0; i < edge->write_count && choices <= MOST_CHAOS_CHOICES; i++)
        if (chaos->is_seen[edge->writes[i].item])
            choices = larger_of(choices, 1) * chaos_choices_of(edge->writes[i]);
    return choices;
}

// The partners of a dropped edge that writes are needed, and so its channels count as seen.
static void chaos_find_seen(ChaosModel *chaos, const CompiledModel *model,
                            const CompiledQuery *query, const bool *is_kept) {
    for (int i = 0; i < query->read_count; i++)
        chaos->is_seen[query->reads[i]] = true;
    for (int process = 0; process < model->process_count; process++)
        for (int i = 0; is_kept[process] && i < model->summaries[process].read_count; i++)
            chaos->is_seen[model->summaries[process].reads[i]] = true;
    for (int process = 0; process < model->process_count; process++)
        for (int i = 0; i < model->processes[process].automaton->edge_count; i++) {
            const EdgeSummary *edge = &model->summaries[process].edges[i];
            chaos->size +=
                1 + edge->write_count / 8 + (edge->last_channel - edge->first_channel) / 8;
            if (is_kept[process] || chaos_count_choices(chaos, edge) > 0)
                chaos_mark_channels(chaos->is_channel_seen, edge, &model->processes[process], i);
        }
}

// ---- The edges of chaos

static int32_t chaos_add_effects(const ChaosModel *chaos, ChaosProcess *process,
                                 const EdgeSummary *edge) {
    NumberList *effects = &process->effects;
    size_t first = effects->count;
    LIST_ADD(*effects, 0);
    for (int i = 0; i < edge->write_count; i++) {
        ItemWrite write = edge->writes[i];
        if (!chaos->is_seen[write.item])
            continue;
        int32_t numbers[NUMBERS_PER_WRITE] = {write.item, write.min, write.max, write.is_sure};
        for (size_t k = 0; k < NUMBERS_PER_WRITE; k++)
            LIST_ADD(*effects, numbers[k]);
        effects->items[first]++;
    }
    size_t bytes = (effects->count - first) * sizeof *effects->items, same = 0;
    while (effects->items[same] != effects->items[first] ||
           memcmp(effects->items + same, effects->items + first, bytes) != 0)
        same += 1 + (size_t)effects->items[same] * NUMBERS_PER_WRITE;
    if (same < first)
        effects->count = first;
    return (int32_t)same;
}

static void chaos_add_edge(ChaosProcess *process, ChaosEdge edge) {
    for (size_t i = 0; i < process->edges.count; i++) {
        ChaosEdge *known = &process->edges.items[i];
        if (known->sync == edge.sync && known->channel == edge.channel &&
            known->effects == edge.effects) {
            known->is_privileged |= edge.is_privileged;
            return;
        }
    }
    LIST_ADD(process->edges, edge);
}

static void chaos_add_synchronisations(const ChaosModel *chaos, ChaosProcess *process,
                                       const EdgeSummary *summary, ChaosEdge edge) {
    for (edge.channel = summary->first_channel;
         edge.channel <= summary->last_channel && process->edges.count <= MOST_CHAOS_EDGES;
         edge.channel++) {
        bool hears = edge.sync == COMPILED_RECEIVE && chaos->model.channels[edge.channel].broadcast;
        if (!chaos->is_channel_seen[edge.channel] ||
            (hears && !edge.effects && !edge.is_privileged))
            continue;
        chaos_add_edge(process, edge);
        // Chaos must join a broadcast, and the real process might have stayed out.
        if (hears)
            chaos_add_edge(process, (ChaosEdge){COMPILED_RECEIVE, edge.channel, 0, false});
    }
}

// Returns false if there would be too many edges or choices.
static bool chaos_list_edges(const ChaosModel *chaos, const CompiledModel *model, int32_t number) {
    ChaosProcess *process = &chaos->chaos[number];
    const CompiledAutomaton *automaton = model->processes[number].automaton;
    LIST_ADD(process->effects, 0);
    for (int i = 0; i < automaton->location_count; i++) {
        const CompiledLocation *source = &automaton->locations[i];
        for (int k = source->first_edge; k < source->first_edge + source->edge_count; k++) {
            const EdgeSummary *summary = &model->summaries[number].edges[k];
            if (chaos_count_choices(chaos, summary) > MOST_CHAOS_CHOICES)
                return false;
            ChaosEdge edge = {automaton->edges[k].sync, NO_CHANNEL_NUMBER,
                              chaos_add_effects(chaos, process, summary),
                              source->urgency == COMPILED_COMMITTED};
            if (edge.sync != COMPILED_INTERNAL)
                chaos_add_synchronisations(chaos, process, summary, edge);
            else if (edge.effects)
                chaos_add_edge(process, edge);
            if (process->edges.count > MOST_CHAOS_EDGES)
                return false;
        }
    }
    return true;
}

// No edge is marked as one on an urgent channel, so chaos never keeps time from passing.
static void chaos_compile(ChaosProcess *process, CompiledProcess *compiled) {
    static const LocationFacts no_facts;
    size_t count = process->edges.count;
    process->compiled_edges = BLOCK_OF(CompiledEdge, count);
    process->closures = BLOCK_OF(ModelClosure, 2 * count);
    for (size_t i = 0; i < count; i++) {
        ChaosEdge edge = process->edges.items[i];
        const int *effects = process->effects.items + edge.effects;
        int selections = 1;
        for (int k = 0; k < effects[0]; k++)
            selections *= (int)chaos_choices_of(chaos_write_at(effects, k));
        ModelClosure *channel = &process->closures[2 * i], *update = channel + 1;
        *channel = (ModelClosure){chaos_channel, edge.channel};
        *update = (ModelClosure){chaos_update, edge.effects};
        process->compiled_edges[i] = (CompiledEdge){.sync = edge.sync,
                                                    .flags = COMPILED_STATIC_CHANNEL,
                                                    .selections = selections,
                                                    .channel = channel,
                                                    .update = edge.effects ? update : NULL};
    }
    process->location = (CompiledLocation){.edge_count = (int)count, .static_invariant = true};
    process->automaton = (CompiledAutomaton){.locations = &process->location,
                                             .edges = process->compiled_edges,
                                             .location_count = 1,
                                             .edge_count = (int)count};
    compiled->automaton = &process->automaton;
    compiled->facts = &no_facts;
    compiled->data = process->effects.items;
}

// Returns false if it had to keep a further process.
static bool chaos_model_try(ChaosModel *chaos, const CompiledModel *model,
                            const CompiledQuery *query, bool *is_kept) {
    size_t items = (size_t)model->cell_count + (size_t)model->clock_count;
    *chaos = (ChaosModel){*model,
                          .processes = BLOCK_OF(CompiledProcess, model->process_count),
                          .cells = BLOCK_OF(CompiledCell, model->cell_count),
                          .chaos = BLOCK_OF(ChaosProcess, model->process_count),
                          .is_seen = BLOCK_OF(bool, items + (size_t)model->process_count),
                          .is_channel_seen = BLOCK_OF(bool, model->channel_count),
                          .size = chaos->size + (int64_t)items / 8};
    chaos_find_seen(chaos, model, query, is_kept);
    bool is_whole = true;
    for (int32_t i = 0; i < model->process_count; i++) {
        assert(is_kept[i] || !model->summaries[i].may_fault);
        chaos->processes[i] = model->processes[i];
        if (is_kept[i])
            continue;
        is_kept[i] = !chaos_list_edges(chaos, model, i);
        if (is_kept[i])
            is_whole = false;
        else
            chaos_compile(&chaos->chaos[i], &chaos->processes[i]);
    }
    return is_whole;
}

static void chaos_model_free_tables(ChaosModel *chaos) {
    for (int32_t i = 0; i < chaos->model.process_count; i++) {
        free(chaos->chaos[i].edges.items);
        free(chaos->chaos[i].effects.items);
        free(chaos->chaos[i].compiled_edges);
        free(chaos->chaos[i].closures);
    }
    free(chaos->processes);
    free(chaos->cells);
    free(chaos->chaos);
    free(chaos->is_seen);
    free(chaos->is_channel_seen);
}

void chaos_model_build(ChaosModel *chaos, const CompiledModel *model, const CompiledQuery *query,
                       bool *is_kept, Monitor *monitor) {
    assert(model->summaries && !model->has_priorities);
    chaos->size = 0;
    while (!chaos_model_try(chaos, model, query, is_kept))
        chaos_model_free_tables(chaos);
    for (int32_t i = 0; i < model->cell_count; i++) {
        chaos->cells[i] = model->cells[i];
        chaos->cells[i].transient |= !chaos->is_seen[i];
    }
    chaos->model.processes = chaos->processes;
    chaos->model.cells = chaos->cells;
    // The tables of other reductions describe the real processes.
    chaos->model.may_take_shortcuts = false;
    network_build(&chaos->network, &chaos->model, DEFAULT_TUNING.collapse, monitor);
    for (size_t i = 0; i < chaos->network.edges.count; i++) {
        NetworkEdge *edge = &chaos->network.edges.items[i];
        if (!is_kept[edge->process])
            edge->committed = chaos->chaos[edge->process].edges.items[edge->index].is_privileged;
    }
    chaos->size += (int64_t)chaos->network.edges.count;
}

void chaos_model_free(ChaosModel *chaos) {
    network_free(&chaos->network);
    chaos_model_free_tables(chaos);
}
