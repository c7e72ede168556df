#include "runtime/backward/graph.h"

#include "runtime/search/initial_state.h"

// The nodes of one discrete state that have no subsumer. It is the payload of their key.
typedef struct MaximalNodes {
    const BackwardTiming *timing;
    ZoneSignature *signatures;
    uint32_t *nodes;
    uint32_t count, capacity;
} MaximalNodes;

AbstractionSpec backward_graph_spec(const SearchContext *context, const CompiledQuery *query,
                                    int64_t constant) {
    int64_t largest = abstraction_largest_constant(context->network->model, query);
    return (AbstractionSpec){.query = query,
                             .by_inclusion = true,
                             .least_range = 2 * larger_of(largest, constant),
                             .scalar_kernels = context->options->scalar_kernels};
}

// Returns memory that lasts as long as the graph, with a copy of the items if they are given.
static void *backward_keep(BackwardGraph *graph, const void *items, size_t count, size_t size) {
    void *kept = pool_take(&graph->supply.pool, (count * size + 8) & ~(size_t)7);
    if (kept && items && count > 0)
        memcpy(kept, items, count * size);
    return kept;
}

static void backward_write_pair(BackwardGraph *graph, int64_t first, int64_t second) {
    LIST_ADD(graph->words, (uint64_t)(uint32_t)first << 32 | (uint32_t)second);
}

static void backward_write_constraints(BackwardGraph *graph, const DbmConstraint *constraints,
                                       size_t count) {
    LIST_ADD(graph->words, count);
    for (size_t i = 0; i < count; i++) {
        backward_write_pair(graph, constraints[i].clock, constraints[i].minus);
        LIST_ADD(graph->words, (uint64_t)constraints[i].bound);
    }
}

static Interned *backward_intern(BackwardGraph *graph, InternTable *table, const uint64_t *words,
                                 size_t count) {
    return intern_add(table, &graph->supply, words, count, hash_words(words, count));
}

// Finds or adds the words that were written, and starts afresh.
static Interned *backward_intern_written(BackwardGraph *graph, InternTable *table) {
    size_t count = graph->words.count;
    graph->words.count = 0;
    return backward_intern(graph, table, graph->words.items, count);
}

// Like the other functions that keep something, it returns NULL if memory is refused.
static const BackwardTiming *backward_target_timing(BackwardGraph *graph) {
    const ClockSet *active = &graph->generator.target_clocks;
    const DelayCondition *delay = &graph->generator.delay_condition;
    size_t count = delay->invariant.count;
    backward_write_constraints(graph, delay->invariant.items, count);
    for (int32_t i = 0; i < active->count; i++)
        backward_write_pair(graph, active->clocks[i].clock, delay->may_delay);
    Interned *entry = backward_intern_written(graph, graph->timings);
    if (!entry || entry->payload)
        return entry ? entry->payload : NULL;
    int32_t *clocks = backward_keep(graph, NULL, (size_t)active->count, sizeof *clocks);
    DbmConstraint *invariant =
        backward_keep(graph, delay->invariant.items, count, sizeof *invariant);
    if (!clocks || !invariant)
        return NULL;
    for (int32_t i = 0; i < active->count; i++)
        clocks[i] = active->clocks[i].clock;
    BackwardTiming timing = {clocks,
                             active->count,
                             {.invariant = {invariant, count, 0}, .may_delay = delay->may_delay},
                             !delay->may_delay};
    for (size_t i = 0; i < count; i++)
        timing.is_bounded |= delay_condition_can_falsify(delay, invariant[i]);
    entry->payload = backward_keep(graph, &timing, 1, sizeof timing);
    return entry->payload;
}

// Copies a label whose arrays are the generator's.
static BackwardLabel *backward_keep_label(BackwardGraph *graph, BackwardLabel label) {
    ClockStep *step = &label.step;
    DbmConstraint *placed = backward_keep(graph, NULL, step->guard_count, sizeof *placed);
    for (size_t i = 0; placed && i < step->guard_count; i++)
        placed[i] = constraint_placed(label.guard[i], graph->generator.source_clocks.positions);
    step->guard = placed;
    step->origins =
        backward_keep(graph, step->origins, (size_t)step->target_size, sizeof(ClockOrigin));
    label.guard = backward_keep(graph, label.guard, step->guard_count, sizeof *label.guard);
    label.moves = backward_keep(graph, label.moves, label.move_count, sizeof *label.moves);
    label.assignments =
        backward_keep(graph, label.assignments, label.assignment_count, sizeof(ClockAssignment));
    return monitor_halted(graph->monitor) ? NULL : backward_keep(graph, &label, 1, sizeof label);
}

static const BackwardLabel *backward_share_label(BackwardGraph *graph, uint32_t source,
                                                 BackwardLabel label) {
    const BackwardTiming *timing = graph->nodes.items[source].timing;
    label.step.source_size = timing->size;
    label.is_silent = label.move_count > 0 && label.moves[0].edge->silent;
    LIST_ADD(graph->words, (uintptr_t)timing);
    backward_write_pair(graph, label.fault.site, (int64_t)label.move_count);
    if (label.fault.site) {
        backward_write_pair(graph, label.fault.low, label.fault.high);
        backward_write_pair(graph, label.fault.process, 0);
        LIST_ADD(graph->words, (uint64_t)label.fault.value);
    }
    for (size_t i = 0; i < label.move_count; i++)
        backward_write_pair(graph, label.moves[i].edge - graph->generator.network->edges.items,
                            label.moves[i].selection);
    backward_write_constraints(graph, label.guard, label.step.guard_count);
    LIST_ADD(graph->words, label.assignment_count);
    for (size_t i = 0; i < label.assignment_count; i++) {
        backward_write_pair(graph, label.assignments[i].clock, label.assignments[i].value);
        LIST_ADD(graph->words, (uint64_t)label.assignments[i].source);
    }
    for (int32_t i = 0; i < label.step.target_size; i++)
        backward_write_pair(graph, label.step.origins[i].origin, label.step.origins[i].value);
    Interned *entry = backward_intern_written(graph, graph->labels);
    if (entry && !entry->payload)
        entry->payload = backward_keep_label(graph, label);
    return entry ? entry->payload : NULL;
}

static BackwardLabel backward_fired_label(BackwardGraph *graph) {
    const SuccessorGenerator *generator = &graph->generator;
    const ClockSet *target = &generator->target_clocks;
    graph->origins.count = 0;
    for (int32_t i = 0; i < target->count; i++)
        LIST_ADD(graph->origins, (ClockOrigin){generator->origins[i], 0});
    for (size_t i = 0; i < generator->assignments.count; i++) {
        ClockAssignment assignment = generator->assignments.items[i];
        if (target->positions[assignment.clock] != 0)
            graph->origins.items[target->positions[assignment.clock]].value = assignment.value;
    }
    const TransitionList *list = generator->fired_list;
    Slice guard = generator->fired.constraints;
    return (BackwardLabel){.moves = list->moves.items + generator->fired.moves.first,
                           .move_count = generator->fired.moves.count,
                           .guard = guard.count ? list->constraints.items + guard.first : NULL,
                           .assignments = generator->assignments.items,
                           .assignment_count = generator->assignments.count,
                           .step = {.guard_count = guard.count,
                                    .origins = graph->origins.items,
                                    .target_size = target->count}};
}

static BackwardLabel backward_fault_label(const FaultRecord *record) {
    static const ClockOrigin reference = {0, 0};
    return (BackwardLabel){
        .moves = record->moves.items,
        .move_count = record->moves.count,
        .guard = record->constraints.items,
        .step = {.guard_count = record->constraints.count, .origins = &reference, .target_size = 1},
        .fault = record->fault};
}

static MaximalNodes *backward_maximal_nodes(BackwardGraph *graph, Interned *key) {
    if (!key->payload) {
        MaximalNodes fresh = {.timing = backward_target_timing(graph)};
        key->payload = fresh.timing ? backward_keep(graph, &fresh, 1, sizeof fresh) : NULL;
        graph->tally.discrete++;
    }
    return key->payload;
}

static bool backward_make_room(BackwardGraph *graph, MaximalNodes *maximal) {
    if (maximal->count < maximal->capacity)
        return true;
    size_t entry_bytes = sizeof(ZoneSignature) + sizeof(uint32_t);
    uint32_t capacity = maximal->capacity ? 2 * maximal->capacity : 1;
    ZoneSignature *signatures = backward_keep(graph, NULL, capacity, entry_bytes);
    if (!signatures)
        return false;
    uint32_t *nodes = (uint32_t *)(signatures + capacity);
    for (uint32_t i = 0; i < maximal->count; i++) {
        signatures[i] = maximal->signatures[i];
        nodes[i] = maximal->nodes[i];
    }
    *maximal = (MaximalNodes){maximal->timing, signatures, nodes, maximal->count, capacity};
    return true;
}

// Returns a node that includes the generator's target, or BACKWARD_NONE. Sets the target's
// signature.
static uint32_t backward_find_including(BackwardGraph *graph, const MaximalNodes *maximal,
                                        ZoneSignature *signature) {
    const Zone *zone = &graph->generator.target;
    zone->kernels->sign(zone, NULL, signature);
    graph->tally.work += maximal->count;
    for (size_t left = maximal->count;
         (left = zone->kernels->find_larger(signature, maximal->signatures, left)) > 0; left--)
        if (zone->kernels->is_included(zone,
                                       graph->nodes.items[maximal->nodes[left - 1]].zone->words))
            return maximal->nodes[left - 1];
    return BACKWARD_NONE;
}

static uint32_t backward_add_node(BackwardGraph *graph, const Interned *key, MaximalNodes *maximal,
                                  const ZoneSignature *signature) {
    const Zone *zone = &graph->generator.target;
    LIST_RESERVE(graph->words, zone_packed_words(zone));
    zone->kernels->pack(zone, graph->words.items);
    graph->words.count = zone_packed_words(zone);
    const Interned *packed = backward_intern_written(graph, graph->zones);
    if (!packed || !backward_make_room(graph, maximal))
        return BACKWARD_NONE;
    uint32_t node = (uint32_t)graph->nodes.count;
    for (size_t left = maximal->count;
         (left = zone->kernels->find_smaller(signature, maximal->signatures, left)) > 0; left--) {
        BackwardNode *smaller = &graph->nodes.items[maximal->nodes[left - 1]];
        if (!zone->kernels->includes(zone, smaller->zone->words))
            continue;
        smaller->subsumer = node;
        maximal->count--;
        maximal->nodes[left - 1] = maximal->nodes[maximal->count];
        maximal->signatures[left - 1] = maximal->signatures[maximal->count];
    }
    maximal->signatures[maximal->count] = *signature;
    maximal->nodes[maximal->count++] = node;
    LIST_ADD(graph->nodes, (BackwardNode){.key = key,
                                          .zone = packed,
                                          .timing = maximal->timing,
                                          .first_incoming = BACKWARD_NONE,
                                          .subsumer = BACKWARD_NONE});
    graph->tally.stored++;
    graph->tally.waiting++;
    return node;
}

// Extrapolates the generator's target, which is delayed, and returns the node that includes it.
// Extrapolation may drop the invariant, so the delay is repeated. It need not split the zone by
// differences, since any larger zone will do. Returns BACKWARD_NONE if the monitor is halted.
static uint32_t backward_store_target(BackwardGraph *graph) {
    SuccessorGenerator *generator = &graph->generator;
    Zone *zone = &generator->target;
    Interned *key =
        backward_intern(graph, graph->keys, generator->key, generator->network->key_words);
    MaximalNodes *maximal = key ? backward_maximal_nodes(graph, key) : NULL;
    if (!maximal)
        return BACKWARD_NONE;
    ZoneSignature signature;
    uint32_t node = backward_find_including(graph, maximal, &signature);
    if (node != BACKWARD_NONE)
        return node;
    bool fits = zone->kernels->extrapolate(zone, graph->monitor);
    if (fits)
        successor_wait(generator, &generator->delay_condition, true, zone,
                       generator->target_clocks.positions);
    if (!fits || !zone->kernels->has_headroom(zone)) {
        monitor_halt(graph->monitor, HALT_OVERFLOW);
        return BACKWARD_NONE;
    }
    zone->kernels->sign(zone, NULL, &signature);
    return backward_add_node(graph, key, maximal, &signature);
}

static void backward_link_arc(BackwardGraph *graph, uint32_t arc, uint32_t target) {
    graph->arcs.items[arc].target = target;
    graph->arcs.items[arc].next_incoming = graph->nodes.items[target].first_incoming;
    graph->nodes.items[target].first_incoming = arc;
}

static void backward_add_arc(BackwardGraph *graph, uint32_t source, const BackwardLabel *label,
                             uint32_t target) {
    if (graph->arcs.count >= BACKWARD_NONE - 1)
        monitor_halt(graph->monitor, HALT_REFUSED_MEMORY);
    if (monitor_halted(graph->monitor))
        return;
    LIST_ADD(graph->arcs, (BackwardArc){label, source, BACKWARD_NONE, BACKWARD_NONE});
    graph->nodes.items[source].arc_count++;
    if (target == BACKWARD_NONE)
        graph->faulty_arcs++;
    else
        backward_link_arc(graph, (uint32_t)graph->arcs.count - 1, target);
}

static void backward_charge_lists(BackwardGraph *graph) {
    int64_t bytes = (int64_t)(graph->nodes.capacity * sizeof(BackwardNode) +
                              graph->arcs.capacity * sizeof(BackwardArc));
    if (bytes != graph->charged_bytes)
        monitor_charge(graph->monitor, bytes - graph->charged_bytes);
    graph->charged_bytes = bytes;
}

static void backward_try_transition(BackwardGraph *graph, uint32_t node, size_t index) {
    SuccessorGenerator *generator = &graph->generator;
    if (successor_fire(generator, &graph->transitions, index) && successor_delay(generator, true)) {
        const BackwardLabel *label = backward_share_label(graph, node, backward_fired_label(graph));
        backward_add_arc(graph, node, label, backward_store_target(graph));
    } else if (generator->fault.raised) {
        generator->fault.raised = false;
        BackwardLabel label = backward_fault_label(&generator->fault);
        backward_add_arc(graph, node, backward_share_label(graph, node, label), BACKWARD_NONE);
    }
    backward_charge_lists(graph);
}

void backward_graph_load(BackwardGraph *graph, uint32_t node) {
    const BackwardNode *held = &graph->nodes.items[node];
    successor_load(&graph->generator, held->key->words, held->zone->words);
}

bool backward_graph_expand(BackwardGraph *graph, uint32_t node) {
    assert(!graph->nodes.items[node].is_expanded);
    SuccessorGenerator *generator = &graph->generator;
    graph->nodes.items[node].is_expanded = true;
    graph->nodes.items[node].first_arc = (uint32_t)graph->arcs.count;
    graph->tally.explored++;
    graph->tally.waiting--;
    backward_graph_load(graph, node);
    successor_list_first(generator, &graph->transitions);
    do {
        for (size_t i = 0; i < graph->transitions.all.count && successor_may_go_on(generator); i++)
            backward_try_transition(graph, node, i);
    } while (successor_list_more(generator, &graph->transitions));
    return successor_may_go_on(generator);
}

static uint32_t backward_last_subsumer(BackwardGraph *graph, uint32_t node) {
    BackwardNode *nodes = graph->nodes.items;
    uint32_t last = node;
    while (nodes[last].subsumer != BACKWARD_NONE)
        last = nodes[last].subsumer;
    for (uint32_t next; node != last; node = next) {
        next = nodes[node].subsumer;
        nodes[node].subsumer = last;
    }
    return last;
}

uint32_t backward_graph_bypass(BackwardGraph *graph, uint32_t node) {
    assert(graph->nodes.items[node].subsumer != BACKWARD_NONE);
    uint32_t last = backward_last_subsumer(graph, node);
    for (uint32_t *first = &graph->nodes.items[node].first_incoming; *first != BACKWARD_NONE;) {
        uint32_t arc = *first;
        *first = graph->arcs.items[arc].next_incoming;
        backward_link_arc(graph, arc, last);
    }
    return last;
}

// Keeps the nodes that the initial one leads to when every arc goes to its target's last subsumer.
// The arcs of a node stay where they are, and those of dropped nodes are in no list any more.
static void backward_drop_subsumed(BackwardGraph *graph) {
    size_t old_count = graph->nodes.count, count = 1;
    int64_t bytes = (int64_t)(old_count * (sizeof(BackwardNode) + sizeof(uint32_t)));
    monitor_charge(graph->monitor, bytes);
    if (monitor_halted(graph->monitor))
        return;
    uint32_t *places = BLOCK_OF(uint32_t, old_count); // counted from 1
    BackwardNode *kept = BLOCK_OF(BackwardNode, old_count);
    uint32_t initial = backward_last_subsumer(graph, 0);
    places[initial] = 1;
    kept[0] = graph->nodes.items[initial];
    kept[0].first_incoming = BACKWARD_NONE;
    graph->faulty_arcs = 0;
    for (uint32_t node = 0; node < count; node++)
        for (uint32_t i = kept[node].first_arc, end = i + kept[node].arc_count; i < end; i++) {
            BackwardArc *arc = &graph->arcs.items[i];
            arc->source = node;
            if (arc->target == BACKWARD_NONE) {
                graph->faulty_arcs++;
                continue;
            }
            uint32_t target = backward_last_subsumer(graph, arc->target);
            if (places[target] == 0) {
                kept[count] = graph->nodes.items[target];
                kept[count].first_incoming = BACKWARD_NONE;
                places[target] = (uint32_t)++count;
            }
            arc->target = places[target] - 1;
            arc->next_incoming = kept[arc->target].first_incoming;
            kept[arc->target].first_incoming = i;
        }
    memcpy(graph->nodes.items, kept, count * sizeof *kept);
    graph->nodes.count = count;
    graph->tally.stored -= (int64_t)(old_count - count);
    free(kept);
    free(places);
    monitor_charge(graph->monitor, -bytes);
}

bool backward_graph_explore(BackwardGraph *graph, size_t most_nodes) {
    for (; graph->explored < graph->nodes.count && graph->explored < most_nodes; graph->explored++)
        if (graph->nodes.items[graph->explored].subsumer != BACKWARD_NONE)
            graph->tally.waiting--;
        else if (!backward_graph_expand(graph, graph->explored))
            return false;
    if (graph->explored < graph->nodes.count)
        return false;
    backward_drop_subsumed(graph);
    return !monitor_halted(graph->monitor);
}

BackwardGraph *backward_graph_new(SearchContext *context, const AbstractionSpec *spec) {
    assert(!context->network->model->has_stopwatches);
    BackwardGraph *graph = BLOCK_OF(BackwardGraph, 1);
    Monitor *monitor = graph->monitor = graph->supply.pool.monitor = &context->monitor;
    monitor_restart(monitor);
    abstraction_build(&graph->abstraction, context->network, spec);
    graph->abstraction.name = "lower and upper bounds, inclusion, backward propagation";
    const ZoneKernels *kernels = graph->abstraction.kernels;
    successor_init(&graph->generator, &graph->abstraction, kernels, monitor, &graph->tally);
    graph->space = federation_space_new(kernels, monitor, &graph->tally);
    graph->keys = intern_new();
    graph->zones = intern_new();
    graph->timings = intern_new();
    graph->labels = intern_new();
    if (initial_state_enter(&graph->generator, true, &graph->bad_start))
        backward_store_target(graph);
    return graph;
}

void backward_graph_free(BackwardGraph *graph) {
    monitor_charge(graph->monitor, -graph->charged_bytes);
    federation_space_free(&graph->space);
    successor_free(&graph->generator);
    abstraction_free(&graph->abstraction);
    transition_list_free(&graph->transitions);
    intern_supply_free(&graph->supply);
    void *blocks[] = {graph->nodes.items,   graph->arcs.items, graph->words.items,
                      graph->origins.items, graph->keys,       graph->zones,
                      graph->timings,       graph->labels,     graph};
    for (size_t i = 0; i < sizeof blocks / sizeof *blocks; i++)
        free(blocks[i]);
}
