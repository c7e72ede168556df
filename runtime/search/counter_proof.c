#include "runtime/search/counter_proof.h"

#include "runtime/search/reach.h"

#include <assert.h>

// Sets that still grow after so many sweeps over the arcs belong to a counter that goes on and on.
enum { MOST_COUNTER_SWEEPS = 64, WORK_PER_LOOKUP = 40, WORK_PER_SET_MEMBER = 8 };

typedef LIST(uint64_t) CounterWords;

// Several tables of strings of words that are freed together.
enum { COUNTER_TABLE_COUNT = 4 };
typedef struct CounterTables {
    InternTable *tables[COUNTER_TABLE_COUNT];
    InternSupply supply;
} CounterTables;
// The payload of a discrete state is its set of valuations, and that of an arc is the set that was
// last sent along it. An arc is its source, its target and its label, which is NULL if it writes no
// counter. A label has, for each update, its edge, its selection and the values of its inputs.
enum { COUNTER_STATES, COUNTER_LABELS, COUNTER_ARCS };
// A set lists its valuations by address. An image is a label with a set, a union is two sets, and
// their payloads are the resulting sets.
enum { COUNTER_VALUATIONS, COUNTER_SETS, COUNTER_IMAGES, COUNTER_UNIONS };

struct CounterProof {
    const SearchContext *context;
    const CompiledModel *model;
    Monitor *parent, monitor;
    Tally tally;
    CounterSlice slice;
    AbstractionSpec spec;
    CounterWords words;

    CounterTables graph;
    LIST(Interned *) arcs;
    Interned *first_state;
    bool is_explored, is_over;
    int next_group;
    bool *is_proved;
};

void counter_slice_build(CounterSlice *slice, const SearchContext *context, const bool *is_dropped,
                         Monitor *monitor) {
    const CompiledModel *model = context->network->model;
    *slice = (CounterSlice){*model, .cells = BLOCK_OF(CompiledCell, model->cell_count),
                            .clamped_cells = BLOCK_OF(bool, model->cell_count)};
    for (int32_t i = 0; i < model->cell_count; i++) {
        int group = model->counter_groups[i];
        slice->clamped_cells[i] = group && (!is_dropped || is_dropped[group]);
        slice->cells[i] = model->cells[i];
        slice->cells[i].transient |= slice->clamped_cells[i];
    }
    slice->model.cells = slice->cells;
    slice->model.clamped_cells = slice->clamped_cells;
    network_build(&slice->network, &slice->model, search_tuning(context->options).collapse,
                  monitor);
}

void counter_slice_free(CounterSlice *slice) {
    network_free(&slice->network);
    free(slice->cells);
    free(slice->clamped_cells);
}

static void counter_tables_init(CounterTables *tables, Monitor *monitor) {
    *tables = (CounterTables){.supply.pool.monitor = monitor};
    for (size_t i = 0; i < COUNTER_TABLE_COUNT; i++)
        tables->tables[i] = intern_new();
}

static void counter_tables_free(CounterTables *tables) {
    for (size_t i = 0; i < COUNTER_TABLE_COUNT; i++)
        free(tables->tables[i]);
    intern_supply_free(&tables->supply);
}

// Returns NULL, with the monitor halted, if memory is refused.
static Interned *counter_intern(CounterTables *tables, int table, const uint64_t *words,
                                size_t count) {
    return intern_add(tables->tables[table], &tables->supply, words, count,
                      hash_words(words, count));
}

static uint64_t counter_word_of(const Interned *item) {
    return (uintptr_t)item;
}

static Interned *counter_item_of(uint64_t word) {
    return intern_item(word);
}

// ---- The graph

// Returns the group of a counter, and 0 for any other item.
static int counter_group_of(const CompiledModel *model, int item) {
    return item < model->cell_count ? model->counter_groups[item] : 0;
}

static bool counter_is_input(const CompiledModel *model, int item) {
    return item < model->cell_count && !model->counter_groups[item];
}

// Group 0 stands for any.
static bool counter_edge_writes(const CompiledModel *model, const EdgeSummary *edge, int group) {
    for (int i = 0; i < edge->write_count; i++) {
        int written = counter_group_of(model, edge->writes[i].item);
        if (written && (!group || written == group))
            return true;
    }
    return false;
}

static Interned *counter_label_of(CounterProof *proof, const SuccessorGenerator *generator) {
    const CompiledModel *model = proof->model;
    const EdgeMove *moves = generator->fired_list->moves.items + generator->fired.moves.first;
    bool writes = false;
    proof->words.count = 0;
    for (uint32_t i = 0; i < generator->fired.moves.count; i++) {
        const NetworkEdge *edge = moves[i].edge;
        if (!edge->update)
            continue;
        const EdgeSummary *summary = &model->summaries[edge->process].edges[edge->index];
        writes |= counter_edge_writes(model, summary, 0);
        LIST_ADD(proof->words, (uint64_t)edge->process << 32 | (uint32_t)edge->index);
        LIST_ADD(proof->words, (uint32_t)moves[i].selection);
        for (int k = 0; k < summary->input_count; k++)
            if (counter_is_input(model, summary->inputs[k]))
                LIST_ADD(proof->words, (uint32_t)generator->source_cells[summary->inputs[k]]);
    }
    return writes ? counter_intern(&proof->graph, COUNTER_LABELS, proof->words.items,
                                   proof->words.count)
                  : NULL;
}

// The updates run even if an invariant then rules the step out, so it is an arc all the same.
static bool counter_record_arc(void *data, ReachWorker *worker, NodeOrigin origin, uint32_t mark) {
    (void)origin;
    (void)mark;
    CounterProof *proof = data;
    const SuccessorGenerator *generator = &worker->generator;
    size_t key_words = generator->network->key_words;
    Interned *source =
        counter_intern(&proof->graph, COUNTER_STATES, generator->source_key, key_words);
    uint64_t words[] = {
        counter_word_of(source),
        counter_word_of(counter_intern(&proof->graph, COUNTER_STATES, generator->key, key_words)),
        counter_word_of(counter_label_of(proof, generator))};
    Interned *arc = counter_intern(&proof->graph, COUNTER_ARCS, words, 3);
    if (arc && !arc->payload) {
        arc->payload = arc;
        LIST_ADD(proof->arcs, arc);
    }
    if (!proof->first_state)
        proof->first_state = source;
    worker->tally.work += (int64_t)3 * WORK_PER_LOOKUP;
    return true;
}

static void counter_explore(CounterProof *proof) {
    for (bool again = true; again;) {
        Abstraction abstraction;
        abstraction_build(&abstraction, &proof->slice.network, &proof->spec);
        Reach reach = {.abstraction = &abstraction,
                       .monitor = &proof->monitor,
                       .threads = 1,
                       .stops_at_fault = true};
        reach_add_strategy(&reach,
                           (ReachStrategy){.data = proof, .filter_step = counter_record_arc});
        reach_run(&reach);
        proof->is_explored = monitor_halted(&proof->monitor) == HALT_FINISHED;
        proof->is_over = reach.fault.seen;
        again = search_context_widen_kernels(&abstraction, &proof->monitor, &proof->spec);
        reach_free(&reach);
        abstraction_free(&abstraction);
    }
}

// ---- The valuations of one group

typedef struct CounterGroup {
    CounterProof *proof;
    int number;
    CounterTables tables;
    NumberList cells;
    CompiledModel packed_model; // has only the group's cells
    KeyLayout layout;
    CompiledModel checking_model; // checks the ranges of this group alone
    Recorder recorder;
    AssignmentList assignments;
    int32_t *inputs, *values;
    uint64_t *key;
    bool may_fault;
} CounterGroup;

static bool counter_may_go_on(CounterGroup *group, int64_t work) {
    return !group->may_fault && monitor_allows(&group->proof->monitor, &group->proof->tally, work);
}

static Interned *counter_pack(CounterGroup *group, const int32_t *cells) {
    for (size_t i = 0; i < group->cells.count; i++)
        group->values[i] = cells[group->cells.items[i]];
    key_pack(&group->layout, NULL, group->values, group->key);
    return counter_intern(&group->tables, COUNTER_VALUATIONS, group->key,
                          group->layout.words.count);
}

static void counter_unpack(const CounterGroup *group, const Interned *valuation, int32_t *cells) {
    for (size_t i = 0; i < group->cells.count; i++) {
        KeyField field = group->layout.cell_fields[i];
        uint32_t offset = (uint32_t)(valuation->words[field.word] >> field.shift) & field.mask;
        cells[group->cells.items[i]] = (int32_t)(offset + (uint32_t)field.min);
    }
}

static int counter_compare_words(const void *first, const void *second) {
    uint64_t one = *(const uint64_t *)first, other = *(const uint64_t *)second;
    return (one > other) - (one < other);
}

// Returns the set of the proof's `words`, which are in order, or NULL if the work must end.
static Interned *counter_set_of_words(CounterGroup *group) {
    CounterWords *words = &group->proof->words;
    size_t kept = 0;
    for (size_t i = 0; i < words->count; i++)
        if (kept == 0 || words->items[kept - 1] != words->items[i])
            words->items[kept++] = words->items[i];
    return counter_may_go_on(group, (int64_t)words->count * WORK_PER_SET_MEMBER)
               ? counter_intern(&group->tables, COUNTER_SETS, words->items, kept)
               : NULL;
}

typedef struct CounterUpdate {
    int32_t process, selection;
    ModelFunction *code;
} CounterUpdate;
typedef LIST(CounterUpdate) CounterUpdates;

// Sets the group's `inputs`. The list is empty if no update writes the group.
static CounterUpdates counter_read_label(CounterGroup *group, const Interned *label) {
    const CompiledModel *model = group->proof->model;
    CounterUpdates updates = {0};
    bool writes = false;
    for (int32_t i = 0; i < model->cell_count; i++)
        group->inputs[i] = model->cells[i].initial;
    for (const uint64_t *word = label->words; word < label->words + label->word_count;) {
        int32_t process = (int32_t)(*word >> 32), edge = (int32_t)(uint32_t)*word;
        const EdgeSummary *summary = &model->summaries[process].edges[edge];
        writes |= counter_edge_writes(model, summary, group->number);
        LIST_ADD(updates, (CounterUpdate){process, (int32_t)(uint32_t)word[1],
                                          model->processes[process].automaton->edges[edge].update});
        word += 2;
        for (int k = 0; k < summary->input_count; k++)
            if (counter_is_input(model, summary->inputs[k]))
                group->inputs[summary->inputs[k]] = (int32_t)(uint32_t)*word++;
    }
    updates.count = writes ? updates.count : 0;
    return updates;
}

static Interned *counter_compute_image(CounterGroup *group, const Interned *label, Interned *set) {
    CounterUpdates updates = counter_read_label(group, label);
    CounterWords *words = &group->proof->words;
    ModelFrame *frame = &group->recorder.frame;
    size_t cell_count = (size_t)group->proof->model->cell_count;
    int64_t work = (int64_t)(2 * group->cells.count + cell_count / 8) + WORK_PER_LOOKUP;
    words->count = 0;
    frame->steps = frame->next_poll = 0;
    for (size_t i = 0; updates.count && i < set->word_count; i++) {
        int64_t steps = frame->steps;
        memcpy(frame->cells, group->inputs, cell_count * sizeof *frame->cells);
        counter_unpack(group, counter_item_of(set->words[i]), frame->cells);
        group->assignments.count = 0;
        for (size_t k = 0; k < updates.count && !group->may_fault; k++) {
            CounterUpdate update = updates.items[k];
            frame_run(frame, update.code, update.process, update.selection);
            group->may_fault = recorder_faulted(&group->recorder);
        }
        if (!counter_may_go_on(group, work + (frame->steps - steps) * WORK_PER_LOOP_TURN))
            break;
        uint64_t image = counter_word_of(counter_pack(group, frame->cells));
        LIST_ADD(*words, image);
    }
    free(updates.items);
    if (words->count > 1)
        qsort(words->items, words->count, sizeof *words->items, counter_compare_words);
    return updates.count ? counter_set_of_words(group) : set;
}

static Interned *counter_compute_union(CounterGroup *group, const Interned *first,
                                       Interned *second) {
    CounterWords *words = &group->proof->words;
    words->count = 0;
    for (size_t i = 0, k = 0; i < first->word_count || k < second->word_count;) {
        bool takes_first = k == second->word_count ||
                           (i < first->word_count && first->words[i] < second->words[k]);
        LIST_ADD(*words, takes_first ? first->words[i++] : second->words[k++]);
    }
    return counter_set_of_words(group);
}

// Returns the image of the set under the label `first`, or its union with the set `first`. Either
// is the set itself if `first` is NULL. The result is NULL if the work must end.
static Interned *counter_combine(CounterGroup *group, int table, const Interned *first,
                                 Interned *set) {
    if (!set || !first || first == set)
        return set;
    uint64_t words[] = {counter_word_of(first), counter_word_of(set)};
    Interned *known = counter_intern(&group->tables, table, words, 2);
    if (known && !known->payload)
        known->payload = table == COUNTER_IMAGES ? counter_compute_image(group, first, set)
                                                 : counter_compute_union(group, first, set);
    return known ? known->payload : NULL;
}

// Returns whether some arc had a new set to send.
static bool counter_sweep(CounterGroup *group) {
    const CounterProof *proof = group->proof;
    bool has_sent = false;
    for (size_t i = 0; i < proof->arcs.count && counter_may_go_on(group, WORK_PER_LOOKUP / 2);
         i++) {
        Interned *arc = proof->arcs.items[i], *target = counter_item_of(arc->words[1]);
        Interned *set = counter_item_of(arc->words[0])->payload;
        if (set == arc->payload)
            continue;
        has_sent = true;
        arc->payload = set;
        set = counter_combine(group, COUNTER_IMAGES, counter_item_of(arc->words[2]), set);
        target->payload = counter_combine(group, COUNTER_UNIONS, target->payload, set);
    }
    return has_sent;
}

static void counter_propagate(CounterGroup *group) {
    CounterProof *proof = group->proof;
    for (size_t i = 0; i < proof->arcs.count; i++) {
        Interned *arc = proof->arcs.items[i];
        arc->payload = counter_item_of(arc->words[1])->payload = NULL;
    }
    for (int32_t i = 0; i < proof->model->cell_count; i++)
        group->inputs[i] = proof->model->cells[i].initial;
    proof->words.count = 0;
    uint64_t first = counter_word_of(counter_pack(group, group->inputs));
    LIST_ADD(proof->words, first);
    if (proof->first_state)
        proof->first_state->payload = counter_set_of_words(group);
    for (int sweeps = 0; counter_sweep(group);)
        group->may_fault |= ++sweeps > MOST_COUNTER_SWEEPS;
}

// Returns whether the group may fault. That is void if the monitor is at a limit.
static bool counter_check_group(CounterProof *proof, int number) {
    const CompiledModel *model = proof->model;
    CounterGroup group = {proof, number, .checking_model = *model};
    CompiledCell *packed_cells = BLOCK_OF(CompiledCell, model->cell_count);
    bool *clamped_cells = BLOCK_OF(bool, model->cell_count);
    for (int32_t i = 0; i < model->cell_count; i++) {
        clamped_cells[i] = model->counter_groups[i] && model->counter_groups[i] != number;
        if (model->counter_groups[i] != number)
            continue;
        packed_cells[group.cells.count] = model->cells[i];
        packed_cells[group.cells.count].transient = false;
        LIST_ADD(group.cells, i);
    }
    group.checking_model.clamped_cells = clamped_cells;
    group.packed_model =
        (CompiledModel){.cells = packed_cells, .cell_count = (int)group.cells.count};
    key_layout_build(&group.layout, &group.packed_model, 1);
    group.key = BLOCK_OF(uint64_t, group.layout.words.count);
    group.values = BLOCK_OF(int32_t, group.cells.count);
    group.inputs = BLOCK_OF(int32_t, model->cell_count);
    recorder_init(&group.recorder, &group.checking_model, BLOCK_OF(int32_t, model->cell_count),
                  NULL);
    group.recorder.assignments = &group.assignments;
    group.recorder.frame.may_go_on = monitor_poll;
    group.recorder.frame.watcher = &proof->monitor;
    counter_tables_init(&group.tables, &proof->monitor);
    counter_propagate(&group);
    counter_tables_free(&group.tables);
    key_layout_free(&group.layout);
    void *blocks[] = {
        group.recorder.frame.cells, group.assignments.items, group.inputs, group.values, group.key,
        group.cells.items,          clamped_cells,           packed_cells};
    for (size_t i = 0; i < sizeof blocks / sizeof *blocks; i++)
        free(blocks[i]);
    return group.may_fault;
}

// ---- The whole proof

CounterProof *counter_proof_new(const SearchContext *context, Monitor *parent) {
    const CompiledModel *model = context->network->model;
    assert(model->counter_groups && model->summaries);
    CounterProof *proof = BLOCK_OF(CounterProof, 1);
    proof->context = context;
    proof->model = model;
    proof->parent = parent;
    proof->spec = search_context_abstraction(context, NULL);
    proof->next_group = 1;
    proof->is_proved = BLOCK_OF(bool, model->counter_group_count + 1);
    counter_slice_build(&proof->slice, context, NULL, parent);
    // The search must take every step.
    proof->slice.model.may_take_shortcuts = false;
    counter_tables_init(&proof->graph, &proof->monitor);
    return proof;
}

void counter_proof_free(CounterProof *proof) {
    if (!proof)
        return;
    counter_tables_free(&proof->graph);
    counter_slice_free(&proof->slice);
    free(proof->words.items);
    free(proof->arcs.items);
    free(proof->is_proved);
    free(proof);
}

// The arcs of an unfinished search are kept, and the next one finds them again.
bool counter_proof_advance(CounterProof *proof, int64_t budget) {
    Monitor *monitor = &proof->monitor;
    monitor_start_beside(monitor, proof->parent, budget);
    proof->tally = (Tally){0};
    if (!proof->is_explored)
        counter_explore(proof);
    if (proof->is_explored)
        monitor->halt = HALT_NONE;
    for (; !proof->is_over && !monitor_halted(monitor); proof->next_group++) {
        bool may_fault = counter_check_group(proof, proof->next_group);
        if (monitor_halted(monitor))
            break;
        proof->is_proved[proof->next_group] = !may_fault;
        proof->is_over = proof->next_group == proof->model->counter_group_count;
    }
    return proof->is_over || monitor_halted(monitor) != HALT_BUDGET;
}

const bool *counter_proof_findings(const CounterProof *proof) {
    return proof->is_proved;
}
