#include "runtime/search/hull_cycles.h"

#include "runtime/search/lasso_dfs.h"
#include "runtime/store/antichain.h"

// Clocks may share a bit. A bit that is bounded and not assigned still stands for a clock that is.
typedef struct HullArc {
    uint64_t assigned, bounded;
    uint32_t target;
    bool takes_time, is_removed;
} HullArc;

// `order` counts from 1, and `component` is the order of its first node once it is complete.
typedef struct HullVertex {
    StateNode *node;
    size_t first_arc, arc_end, next_arc;
    uint32_t order, low, component;
    bool may_recur;
} HullVertex;

// It holds the hulls that are reached from a premise. A hull's mark is its number plus 1.
typedef struct HullGraph {
    ReachWorker *worker;
    RestrictedDelay outside; // of q
    LIST(HullVertex) vertices;
    LIST(HullArc) arcs;
    LIST(uint32_t) call_stack, open;
    uint32_t visits;
} HullGraph;

static uint32_t hull_graph_number(HullGraph *graph, StateNode *node) {
    if (node->mark == 0) {
        LIST_ADD(graph->vertices, (HullVertex){.node = node});
        node->mark = (uint32_t)graph->vertices.count;
    }
    return node->mark - 1;
}

static void hull_graph_load(HullGraph *graph, const StateNode *node) {
    successor_load(&graph->outside.generator,
                   passed_read_key(graph->worker->handle, node->discrete), node_zone(node)->words);
}

static Truth hull_graph_evaluate(HullGraph *graph, const StateNode *node,
                                 ModelFunction *predicate) {
    hull_graph_load(graph, node);
    predicate_enter(&graph->outside.evaluator);
    predicate_begin(&graph->outside.evaluator, &graph->outside.generator.source);
    return predicate_evaluate(&graph->outside.evaluator, predicate);
}

static void hull_arc_add_bounds(HullArc *arc, const DbmConstraint *constraints, size_t count) {
    for (size_t i = 0; i < count; i++)
        if (constraints[i].clock != 0 && constraints[i].minus == 0)
            arc->bounded |= (uint64_t)1 << constraints[i].clock % 64;
}

// Describes the transition that was fired last. It reads the guard and the invariant, since the
// bounds of a hull need not hold for the valuations that it simulates.
static HullArc hull_arc_of(const SuccessorGenerator *generator) {
    HullArc arc = {0};
    const DbmConstraint *all = generator->fired_list->constraints.items;
    Slice guard = generator->fired.constraints;
    const DbmConstraintList *invariant = &generator->delay_condition.invariant;
    hull_arc_add_bounds(&arc, guard.count ? all + guard.first : NULL, guard.count);
    hull_arc_add_bounds(&arc, invariant->items, invariant->count);
    for (size_t i = 0; i < generator->assignments.count; i++) {
        int32_t clock = generator->assignments.items[i].clock;
        arc.assigned |= (uint64_t)1 << clock % 64;
        for (size_t k = guard.first; k < guard.first + guard.count; k++)
            arc.takes_time |=
                all[k].clock == 0 && all[k].minus == clock &&
                -bound_constant(all[k].bound) > generator->network->model->largest_assignment;
    }
    return arc;
}

// Returns NULL unless the discrete state has exactly one zone.
static StateNode *hull_of_key(HullGraph *graph, const uint64_t *key) {
    const Interned *discrete = passed_key(graph->worker->handle, key);
    AntichainView view = discrete ? antichain_view(discrete) : (AntichainView){0};
    StateNode *hull = NULL;
    for (size_t i = 0; i < view.count; i++) {
        if (!node_zone(antichain_node(&view, i)))
            continue;
        if (hull)
            return NULL;
        hull = antichain_node(&view, i);
    }
    return hull;
}

// Adds the arcs of the loaded hull. Returns false if a maximal path may end there.
static bool hull_graph_expand(HullGraph *graph) {
    SuccessorGenerator *generator = &graph->outside.generator;
    TransitionList *list = &graph->worker->transitions;
    PathEnd end;
    restricted_delay_partition(&graph->outside);
    if (restricted_delay_finds_end(&graph->outside, &end))
        return false;
    successor_list_first(generator, list);
    do {
        for (size_t i = 0; i < list->all.count && successor_may_go_on(generator); i++) {
            if (!successor_fire(generator, list, i) || !successor_delay(generator, false))
                continue;
            StateNode *target = hull_of_key(graph, generator->key);
            if (!target)
                return false;
            HullArc arc = hull_arc_of(generator);
            arc.target = hull_graph_number(graph, target);
            LIST_ADD(graph->arcs, arc);
        }
    } while (successor_list_more(generator, list));
    return !generator->fault.raised;
}

// A hull in which q holds gets no arcs. Returns false at a fault, a limit or the end of a path.
static bool hull_graph_build(HullGraph *graph, const CompiledQuery *query, const NodeList *hulls) {
    SuccessorGenerator *generator = &graph->outside.generator;
    for (size_t i = 0; i < hulls->count; i++)
        hulls->items[i]->mark = 0;
    for (size_t i = 0; i < hulls->count && successor_may_go_on(generator); i++) {
        StateNode *node = hulls->items[i];
        Truth truth =
            node_zone(node) ? hull_graph_evaluate(graph, node, query->predicate) : TRUTH_NO;
        if (truth == TRUTH_FAULTY)
            return false;
        if (truth == TRUTH_YES)
            hull_graph_number(graph, node);
    }
    for (size_t i = 0; i < graph->vertices.count && successor_may_go_on(generator); i++) {
        graph->vertices.items[i].first_arc = graph->arcs.count;
        Truth truth = hull_graph_evaluate(graph, graph->vertices.items[i].node, query->consequence);
        if (truth == TRUTH_FAULTY || (truth == TRUTH_NO && !hull_graph_expand(graph)))
            return false;
        graph->vertices.items[i].arc_end = graph->arcs.count;
    }
    return !monitor_halted(generator->monitor);
}

static void hull_graph_enter(HullGraph *graph, uint32_t number) {
    HullVertex *vertex = &graph->vertices.items[number];
    vertex->next_arc = vertex->first_arc;
    vertex->order = vertex->low = ++graph->visits;
    LIST_ADD(graph->call_stack, number);
    LIST_ADD(graph->open, number);
}

// One step of Tarjan's search for strongly connected components.
static void hull_graph_step(HullGraph *graph) {
    HullVertex *vertices = graph->vertices.items,
               *vertex = &vertices[graph->call_stack.items[graph->call_stack.count - 1]];
    if (vertex->next_arc == vertex->arc_end) {
        graph->call_stack.count--;
        while (vertex->low == vertex->order && !vertex->component)
            vertices[graph->open.items[--graph->open.count]].component = vertex->order;
        return;
    }
    const HullArc *arc = &graph->arcs.items[vertex->next_arc];
    const HullVertex *target = &vertices[arc->target];
    if (!arc->is_removed && !target->order) {
        hull_graph_enter(graph, arc->target);
        return;
    }
    if (!arc->is_removed && !target->component && target->low < vertex->low)
        vertex->low = target->low;
    vertex->next_arc++;
}

// Finds the components, and removes the arcs between them.
static void hull_graph_keep_cycles(HullGraph *graph) {
    HullVertex *vertices = graph->vertices.items;
    graph->visits = 0;
    for (size_t i = 0; i < graph->vertices.count; i++)
        vertices[i].order = vertices[i].component = 0;
    for (uint32_t i = 0; i < graph->vertices.count; i++) {
        if (!vertices[i].order)
            hull_graph_enter(graph, i);
        while (graph->call_stack.count > 0)
            hull_graph_step(graph);
    }
    for (size_t i = 0; i < graph->vertices.count; i++)
        for (size_t k = vertices[i].first_arc; k < vertices[i].arc_end; k++) {
            HullArc *arc = &graph->arcs.items[k];
            arc->is_removed |= vertices[arc->target].component != vertices[i].component;
        }
}

static void hull_graph_note_cycles(HullGraph *graph) {
    for (size_t i = 0; i < graph->arcs.count; i++)
        graph->vertices.items[graph->arcs.items[i].target].may_recur |=
            !graph->arcs.items[i].is_removed;
}

static void hull_graph_find_zeno_cycles(HullGraph *graph) {
    for (size_t i = 0; i < graph->arcs.count; i++)
        graph->arcs.items[i].is_removed = graph->arcs.items[i].takes_time;
    hull_graph_keep_cycles(graph);
    hull_graph_note_cycles(graph);
}

// Removes each arc that bounds a clock which its component never assigns. Returns whether there
// was one.
static bool hull_graph_remove_blocking_arcs(HullGraph *graph) {
    uint64_t *assigned = BLOCK_OF(uint64_t, graph->vertices.count + 1);
    HullArc *arcs = graph->arcs.items;
    const HullVertex *vertices = graph->vertices.items;
    for (size_t i = 0; i < graph->arcs.count; i++)
        assigned[vertices[arcs[i].target].component] |= arcs[i].is_removed ? 0 : arcs[i].assigned;
    bool removes = false;
    for (size_t i = 0; i < graph->arcs.count; i++)
        if (!arcs[i].is_removed && arcs[i].bounded & ~assigned[vertices[arcs[i].target].component])
            removes = arcs[i].is_removed = true;
    free(assigned);
    return removes;
}

static void hull_graph_find_divergent_cycles(HullGraph *graph) {
    enum { WORK_PER_HULL_ARC = 20 };
    ReachWorker *worker = graph->worker;
    for (size_t i = 0; i < graph->arcs.count; i++)
        graph->arcs.items[i].is_removed = false;
    do
        hull_graph_keep_cycles(graph);
    while (hull_graph_remove_blocking_arcs(graph) &&
           monitor_allows(worker->reach->monitor, &worker->tally,
                          WORK_PER_HULL_ARC * (int64_t)graph->arcs.count));
    hull_graph_note_cycles(graph);
}

static bool hull_graph_admits(void *data, const uint64_t *key) {
    HullGraph *graph = data;
    const StateNode *hull = hull_of_key(graph, key);
    return !hull || hull->mark == 0 || graph->vertices.items[hull->mark - 1].may_recur;
}

// Searches the zones among the hulls that may recur. What it finds may be spurious, and must not
// end the caller's search, so it has a monitor of its own and half of the work that is left.
static bool hull_graph_rules_out_lassos(HullGraph *graph, const CompiledQuery *query) {
    const Reach *reach = graph->worker->reach;
    SuccessorGenerator *generator = &graph->outside.generator;
    Monitor monitor;
    monitor_start_beside(&monitor, reach->monitor,
                         (reach->monitor->most_work - reach->monitor->work) / 2);
    PassedList passed;
    passed_init(&passed, generator->network->key_words, reach->abstraction->by_simulation, 1,
                &monitor);
    LassoSearch *lasso = lasso_new(reach->abstraction, query, false, &passed, 0);
    lasso->stops_at_fault = true;
    lasso->admits = hull_graph_admits;
    lasso->data = graph;
    for (size_t i = graph->vertices.count; i-- > 0 && !monitor_halted(&monitor);) {
        if (!graph->vertices.items[i].may_recur)
            continue;
        hull_graph_load(graph, graph->vertices.items[i].node);
        successor_stand(generator, &generator->source, 0);
        lasso_search_from(lasso, generator);
    }
    bool is_complete = !monitor_halted(&monitor) && !monitor_halted(reach->monitor);
    lasso_free(lasso);
    passed_free(&passed);
    return is_complete;
}

bool hull_cycles_prove(ReachWorker *worker, const CompiledQuery *query, const NodeList *hulls,
                       bool *has_premise) {
    const Abstraction *abstraction = worker->reach->abstraction;
    const CompiledModel *model = abstraction->network->model;
    if (!query_is_discrete(query) || model->has_stopwatches || model->has_priorities ||
        model->copy_count > 0 || abstraction->differences.count > 0)
        return false;
    HullGraph *graph = BLOCK_OF(HullGraph, 1);
    graph->worker = worker;
    restricted_delay_init(&graph->outside, abstraction, worker->reach->monitor, &worker->tally,
                          query->consequence, TRUTH_NO);
    bool holds = hull_graph_build(graph, query, hulls);
    if (holds) {
        hull_graph_find_zeno_cycles(graph);
        hull_graph_find_divergent_cycles(graph);
        holds = hull_graph_rules_out_lassos(graph, query);
    }
    *has_premise = graph->vertices.count > 0;
    restricted_delay_free(&graph->outside);
    free(graph->vertices.items);
    free(graph->arcs.items);
    free(graph->call_stack.items);
    free(graph->open.items);
    free(graph);
    return holds;
}
