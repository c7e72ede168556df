#include "runtime/search/tick_graph.h"

#include "runtime/search/zone_graph.h"
#include "runtime/successors/copies.h"
#include "runtime/successors/predicate.h"

#include <assert.h>

// An arc out of the zone that is being expanded, for the value that is in one of the `holders`.
typedef struct HeldArc {
    int32_t holder;
    TickArc arc;
} HeldArc;

typedef struct TickBuilder {
    TickGraph graph;
    const CompiledQuery *query;
    bool punctual;
    NumberList holders; // the clocks that may hold the value; the studied one is first
    size_t starting;    // the position of the holder for which starts are being added
    LIST(HeldArc) arcs;
    PredicateEvaluator evaluator;
} TickBuilder;

static uint32_t tick_node_number(const TickBuilder *builder, uint32_t zone, size_t holder) {
    return (uint32_t)(zone * builder->holders.count + holder);
}

static void tick_add_arcs(ZoneGraphBuilder *zones, uint32_t target, bool ticks) {
    TickBuilder *builder = zones->data;
    const AssignmentList *assignments = &zones->generator.assignments;
    for (size_t i = 0; i < builder->holders.count; i++) {
        int32_t source =
            assignment_of_clock(assignments->items, assignments->count, builder->holders.items[i])
                .source;
        if (source != 0)
            LIST_ADD(builder->arcs,
                     (HeldArc){source, {tick_node_number(builder, target, i), ticks}});
    }
}

static void tick_add_step(ZoneGraphBuilder *zones, uint32_t target) {
    tick_add_arcs(zones, target, false);
}

static void tick_add_tick(ZoneGraphBuilder *zones, uint32_t target) {
    tick_add_arcs(zones, target, true);
}

static void tick_add_start(ZoneGraphBuilder *zones, uint32_t target) {
    TickBuilder *builder = zones->data;
    LIST_ADD(builder->graph.starts, tick_node_number(builder, target, builder->starting));
}

// Adds the successors in which t is reset, from where `clock` has reached the period.
static void tick_reset_at_period(ZoneGraphBuilder *zones, int32_t clock, ZoneArcVisitor *visit) {
    TickBuilder *builder = zones->data;
    int64_t period = builder->graph.period;
    DbmConstraint guard[] = {{0, clock, bound_make(-period, false)},
                             {clock, 0, bound_make(period, false)}};
    predicate_begin(&builder->evaluator, &zones->generator.source);
    if (!splitter_require(&builder->evaluator.splitter, guard, builder->punctual ? 2 : 1))
        return;
    successor_stand(&zones->generator, splitter_zone(&builder->evaluator.splitter),
                    zones->generator.network->spare_clock);
    zone_graph_add_target(zones, 0, visit);
}

static TickNode tick_test_goal(TickBuilder *builder) {
    PredicateEvaluator *evaluator = &builder->evaluator;
    const SuccessorGenerator *generator = evaluator->generator;
    int32_t ticker = generator->source_clocks.positions[generator->network->spare_clock];
    TickNode node = {.first_phase = builder->graph.phases.count};
    predicate_enter(evaluator);
    predicate_begin(evaluator, builder->query->reads_deadlock ? predicate_future(evaluator)
                                                              : &generator->source);
    do {
        if (predicate_evaluate(evaluator, builder->query->predicate) != TRUTH_YES)
            continue;
        node.meets_goal = true;
        if (!builder->punctual)
            break;
        LIST_ADD(builder->graph.phases,
                 measure_clock_range(splitter_zone(&evaluator->splitter), ticker, 0));
    } while (predicate_next(evaluator));
    node.phase_end = builder->graph.phases.count;
    return node;
}

static void tick_expand(ZoneGraphBuilder *zones) {
    TickBuilder *builder = zones->data;
    TickGraph *graph = &builder->graph;
    TickNode node = tick_test_goal(builder);
    builder->arcs.count = 0;
    tick_reset_at_period(zones, zones->generator.network->spare_clock, tick_add_tick);
    for (size_t i = 0; builder->punctual && i < builder->holders.count; i++) {
        builder->starting = i;
        tick_reset_at_period(zones, builder->holders.items[i], tick_add_start);
    }
    zone_graph_expand(zones, tick_add_step);
    for (size_t i = 0; i < builder->holders.count; i++, node = (TickNode){0}) {
        node.first_arc = graph->arcs.count;
        for (size_t k = 0; k < builder->arcs.count; k++)
            if (builder->arcs.items[k].holder == builder->holders.items[i])
                LIST_ADD(graph->arcs, builder->arcs.items[k].arc);
        node.arc_end = graph->arcs.count;
        LIST_ADD(graph->nodes, node);
    }
}

TickGraph tick_graph_build(SearchContext *context, const CompiledQuery *query, int32_t clock,
                           bool punctual, uint64_t budget) {
    const Network *network = context->network;
    assert(!network->model->has_stopwatches && clock > 0);
    // Any period will do; a long one adds the fewest zones.
    int64_t period = larger_of(1, abstraction_largest_constant(network->model, query));
    TickBuilder builder = {.graph.period = period, .query = query, .punctual = punctual};
    copies_list_sources(network->model, clock, &builder.holders);
    ActiveClock measured[] = {{period, punctual ? period : CLOCK_NO_BOUND, network->spare_clock},
                              {period, period, clock}};
    AbstractionSpec spec = search_context_abstraction(context, query);
    spec.never_overflows = true;
    spec.measured = (ActiveClockList){measured, punctual ? 2 : 1, 2};
    Abstraction abstraction;
    abstraction_build(&abstraction, network, &spec);
    ZoneGraphBuilder *zones = zone_graph_new(&abstraction, &context->monitor, &builder);
    predicate_init(&builder.evaluator, &zones->generator);
    while (zones->entered < budget && zone_graph_enter(zones))
        tick_expand(zones);
    builder.graph.is_complete =
        zones->entered == zones->nodes.count && !monitor_halted(&context->monitor);
    while (builder.graph.nodes.count < zones->nodes.count * builder.holders.count)
        LIST_ADD(builder.graph.nodes, (TickNode){0});
    predicate_free(&builder.evaluator);
    zone_graph_free(zones);
    abstraction_free(&abstraction);
    free(builder.holders.items);
    free(builder.arcs.items);
    return builder.graph;
}

void tick_graph_free(TickGraph *graph) {
    free(graph->nodes.items);
    free(graph->arcs.items);
    free(graph->phases.items);
    free(graph->starts.items);
}
