#include "runtime/successors/lookahead.h"

enum { WORK_PER_EDGE = 40, WORK_PER_VISIT = 15, WORK_PER_GUARD = 30 };

static void lookahead_number_clocks(Lookahead *ahead, const CompiledModel *model) {
    const ModelDependence *dependence = ahead->dependence;
    for (int32_t process = 0; process < model->process_count; process++) {
        uint64_t bit = 1;
        for (int32_t i = 0; i < model->processes[process].automaton->edge_count; i++) {
            const EdgeFootprint *edge = &dependence->edges[dependence->first_edges[process] + i];
            for (int k = edge->first_clock_write; k < edge->end_clock_write; k++) {
                ClockBit *clock = &ahead->clock_bits[dependence->clock_writes[k].first];
                if (!dependence->clock_writes[k].is_sure || clock->bit)
                    continue;
                *clock = (ClockBit){process, bit};
                bit <<= 1;
            }
        }
    }
}

void lookahead_init(Lookahead *ahead, SuccessorGenerator *generator) {
    const CompiledModel *model = generator->network->model;
    assert(model->dependence);
    *ahead = (Lookahead){
        .generator = generator,
        .dependence = model->dependence,
        .locations = BLOCK_OF(FutureLocation, generator->network->locations.count),
        .written = bit_set_new(model->dependence->resource_count),
        .broadcasts = bit_set_new(model->channel_count),
        .sent = bit_set_new(model->channel_count),
        .received = bit_set_new(model->channel_count),
        .committed = bit_set_new(model->channel_count),
        .clock_bits = BLOCK_OF(ClockBit, model->clock_count),
        .largest_assigned = BLOCK_OF(int32_t, model->clock_count),
    };
    for (int32_t i = 0; i < model->channel_count; i++)
        bit_set_add(&ahead->broadcasts, i, i + model->channels[i].broadcast);
    lookahead_number_clocks(ahead, model);
}

void lookahead_free(Lookahead *ahead) {
    void *blocks[] = {ahead->edges.items,      ahead->reached.items,    ahead->locations,
                      ahead->written.words,    ahead->broadcasts.words, ahead->sent.words,
                      ahead->received.words,   ahead->committed.words,  ahead->clock_bits,
                      ahead->largest_assigned, ahead->constraints.items};
    for (size_t i = 0; i < sizeof blocks / sizeof *blocks; i++)
        free(blocks[i]);
}

bool lookahead_set_meets(const Lookahead *ahead, const BitSet *set, int first, int end) {
    for (int i = first; i < end; i++)
        if (bit_set_meets(set, ahead->dependence->ranges[i].first,
                          ahead->dependence->ranges[i].end))
            return true;
    return false;
}

// ---- Clocks

static uint64_t lookahead_clock_bit(const Lookahead *ahead, int32_t process, int32_t clock) {
    return ahead->clock_bits[clock].process == process ? ahead->clock_bits[clock].bit : 0;
}

static bool lookahead_assigns(const Lookahead *ahead, int32_t clock) {
    return lookahead_writes(ahead, ahead->dependence->first_clock + clock);
}

static bool lookahead_is_inactive(const Lookahead *ahead, int32_t clock) {
    return clock != 0 && ahead->generator->source_clocks.positions[clock] == 0;
}

// Returns whether the constraint may hold while the edge's process is in its source, or once it has
// also assigned the clocks of `assigned`.
static bool lookahead_allows(const Lookahead *ahead, const FutureEdge *future, uint64_t assigned,
                             DbmConstraint constraint) {
    if (lookahead_assigns(ahead, constraint.clock))
        return true;
    if (lookahead_assigns(ahead, constraint.minus)) {
        int32_t largest = ahead->largest_assigned[constraint.minus];
        if (constraint.clock != 0 || largest == INT32_MAX ||
            bound_make(-(int64_t)largest, false) <= constraint.bound)
            return true;
        assigned |= ahead->locations[future->source].assigned;
        if (assigned & lookahead_clock_bit(ahead, future->edge->process, constraint.minus))
            return false;
    }
    return lookahead_is_inactive(ahead, constraint.clock) ||
           lookahead_is_inactive(ahead, constraint.minus) ||
           zone_allows(ahead->zone,
                       constraint_placed(constraint, ahead->generator->source_clocks.positions));
}

static bool lookahead_allows_all(const Lookahead *ahead, const FutureEdge *future,
                                 const DbmConstraintList *constraints, Slice slice) {
    for (uint32_t i = 0; i < slice.count; i++)
        if (!lookahead_allows(ahead, future, 0, constraints->items[slice.first + i]))
            return false;
    return true;
}

static bool lookahead_allows_floors(const Lookahead *ahead, const FutureEdge *future) {
    for (int i = future->footprint->first_floor; i < future->footprint->end_floor; i++) {
        ClockFloor least = ahead->dependence->floors[i];
        DbmConstraint bound = {0, least.clock, bound_make(-(int64_t)least.least, least.is_strict)};
        if (!lookahead_allows(ahead, future, 0, bound))
            return false;
    }
    return true;
}

static uint64_t lookahead_surely_assigned(const Lookahead *ahead, const FutureEdge *future) {
    uint64_t assigned = 0;
    for (int i = future->footprint->first_clock_write; i < future->footprint->end_clock_write;
         i++) {
        const ClockWrite *write = &ahead->dependence->clock_writes[i];
        assigned |=
            write->is_sure ? lookahead_clock_bit(ahead, future->edge->process, write->first) : 0;
    }
    return assigned;
}

// ---- Guards

// Returns whether the guard or the channel may come out differently than now, apart from clocks.
static bool lookahead_guard_changes(const Lookahead *ahead, const FutureEdge *future) {
    for (int i = future->footprint->first_guard_read; i < future->footprint->first_read; i++) {
        ResourceRange range = ahead->dependence->ranges[i];
        if (bit_set_meets(&ahead->written, range.first,
                          (int32_t)smaller_of(range.end, ahead->dependence->first_clock)))
            return true;
    }
    return false;
}

// Without a zone every clock constraint counts as true, so this meets each fault that the guard
// has.
static void lookahead_evaluate(Lookahead *ahead, FutureEdge *future) {
    Recorder *recorder = &ahead->generator->recorder;
    const NetworkEdge *edge = future->edge;
    size_t first = ahead->constraints.count;
    int64_t steps = recorder->frame.steps;
    assert(!recorder->zone);
    recorder->constraints = &ahead->constraints;
    future->is_evaluated = true;
    future->holds = !edge->guard ||
                    frame_run(&recorder->frame, edge->guard, edge->process, edge->first_selection);
    future->faults = edge->guard && recorder_faulted(recorder);
    future->constraints = slice_between(first, ahead->constraints.count);
    if (future->holds && !future->faults && edge->find_channel) {
        future->channel =
            frame_run(&recorder->frame, edge->find_channel, edge->process, edge->first_selection);
        future->faults = recorder_faulted(recorder);
    }
    ahead->work += WORK_PER_GUARD + WORK_PER_LOOP_TURN * (recorder->frame.steps - steps);
}

static void lookahead_offer(Lookahead *ahead, FutureEdge *future, ResourceRange channels) {
    future->is_offered = true;
    future->channels = channels;
    ahead->has_grown |= bit_set_add(future->receives ? &ahead->received : &ahead->sent,
                                    channels.first, channels.end);
    if (future->edge->committed)
        ahead->has_grown |= bit_set_add(&ahead->committed, channels.first, channels.end);
}

// The edge may use any of its channels. A receiver whose channel faults matches any sender.
static void lookahead_offer_widely(Lookahead *ahead, FutureEdge *future) {
    const NetworkEdge *edge = future->edge;
    ResourceRange channels = {future->footprint->first_channel, future->footprint->end_channel};
    if (edge->find_channel && future->receives && (future->flags & COMPILED_CHANNEL_MAY_FAULT))
        channels = (ResourceRange){0, ahead->generator->network->model->channel_count};
    else if (edge->synchronises && !edge->find_channel)
        channels = (ResourceRange){edge->channel, edge->channel + 1};
    future->is_settled = true;
    lookahead_offer(ahead, future, channels);
}

static void lookahead_try_guard(Lookahead *ahead, FutureEdge *future) {
    const NetworkEdge *edge = future->edge;
    if (!lookahead_allows_all(ahead, future, &ahead->generator->network->constraints,
                              edge->constraints))
        return;
    if (!edge->guard && !edge->find_channel) {
        lookahead_offer_widely(ahead, future);
        return;
    }
    if (edge->selection_end - edge->first_selection > 1 || lookahead_guard_changes(ahead, future)) {
        bool is_allowed = lookahead_allows_floors(ahead, future);
        future->guard_may_fault =
            (edge->guard && (future->flags & COMPILED_GUARD_MAY_FAULT)) ||
            (edge->find_channel && is_allowed && (future->flags & COMPILED_CHANNEL_MAY_FAULT));
        if (is_allowed || future->guard_may_fault)
            lookahead_offer_widely(ahead, future);
        return;
    }
    if (!future->is_evaluated)
        lookahead_evaluate(ahead, future);
    future->guard_may_fault = future->faults;
    if (future->faults)
        lookahead_offer_widely(ahead, future);
    else if (future->holds && !future->is_offered &&
             lookahead_allows_all(ahead, future, &ahead->constraints, future->constraints))
        lookahead_offer(ahead, future,
                        edge->synchronises ? (ResourceRange){future->channel, future->channel + 1}
                                           : (ResourceRange){0, 0});
}

// ---- Steps

static void lookahead_add_edges(Lookahead *ahead, uint32_t source, Slice edges, bool receives) {
    const Network *network = ahead->generator->network;
    const ModelDependence *dependence = ahead->dependence;
    for (uint32_t i = 0; i < edges.count; i++) {
        const NetworkEdge *edge = &network->edges.items[edges.first + i];
        LIST_ADD(
            ahead->edges,
            (FutureEdge){
                .edge = edge,
                .footprint =
                    &dependence->edges[dependence->first_edges[edge->process] + edge->index],
                .flags =
                    network->model->processes[edge->process].automaton->edges[edge->index].flags,
                .source = source,
                .receives = receives,
                .channel = edge->channel});
    }
    ahead->work += (int64_t)WORK_PER_EDGE * edges.count;
}

// This may move the edges.
static void lookahead_reach(Lookahead *ahead, int32_t process, uint32_t index, uint64_t assigned) {
    FutureLocation *location = &ahead->locations[index];
    if (location->round == ahead->round) {
        ahead->has_grown |= (location->assigned & ~assigned) != 0;
        location->assigned &= assigned;
        return;
    }
    const NetworkLocation *compiled = &ahead->generator->network->locations.items[index];
    size_t first = ahead->edges.count;
    lookahead_add_edges(ahead, index, compiled->initiating, false);
    lookahead_add_edges(ahead, index, compiled->receiving, true);
    *location =
        (FutureLocation){ahead->round, assigned, slice_between(first, ahead->edges.count), false};
    LIST_ADD(ahead->reached, (ReachedLocation){process, index});
    ahead->work += WORK_PER_VISIT;
}

static bool lookahead_may_fire(const Lookahead *ahead, const FutureEdge *future) {
    ResourceRange channels = future->channels;
    if (ahead->generator->committed && !future->edge->committed &&
        !bit_set_meets(&ahead->committed, channels.first, channels.end))
        return false;
    if (future->receives)
        return bit_set_meets(&ahead->sent, channels.first, channels.end);
    return !future->edge->synchronises || lookahead_may_broadcast(ahead, future) ||
           bit_set_meets(&ahead->received, channels.first, channels.end);
}

static void lookahead_write(Lookahead *ahead, const EdgeFootprint *footprint) {
    const ModelDependence *dependence = ahead->dependence;
    for (int i = footprint->first_clock_write; i < footprint->end_clock_write; i++) {
        ClockWrite write = dependence->clock_writes[i];
        for (int32_t clock = write.first; clock < write.end; clock++) {
            int32_t resource = dependence->first_clock + clock;
            if (bit_set_add(&ahead->written, resource, resource + 1) ||
                write.largest > ahead->largest_assigned[clock])
                ahead->largest_assigned[clock] = write.largest;
        }
        ahead->work += write.end - write.first;
    }
    for (int i = footprint->first_write; i < footprint->end_write; i++) {
        bit_set_add(&ahead->written, dependence->ranges[i].first, dependence->ranges[i].end);
        ahead->work += 4 + (dependence->ranges[i].end - dependence->ranges[i].first) / 64;
    }
    ahead->has_grown = true;
}

static void lookahead_visit(Lookahead *ahead, size_t index) {
    FutureEdge *future = &ahead->edges.items[index];
    if (!future->is_settled)
        lookahead_try_guard(ahead, future);
    if (!future->fires && future->is_offered && lookahead_may_fire(ahead, future)) {
        future->fires = true;
        lookahead_write(ahead, future->footprint);
    }
    if (!future->fires)
        return;
    uint32_t target = lookahead_target(ahead, future->edge);
    lookahead_reach(ahead, future->edge->process, target,
                    ahead->locations[future->source].assigned |
                        lookahead_surely_assigned(ahead, future));
    ahead->locations[target].is_entered = true;
}

bool lookahead_run(Lookahead *ahead, const Zone *zone, int64_t work_limit) {
    const SuccessorGenerator *generator = ahead->generator;
    ahead->zone = zone;
    ahead->round++;
    ahead->edges.count = ahead->reached.count = ahead->constraints.count = 0;
    BitSet *sets[] = {&ahead->written, &ahead->sent, &ahead->received, &ahead->committed};
    for (size_t i = 0; i < sizeof sets / sizeof(BitSet *); i++) {
        bit_set_clear(sets[i]);
        ahead->work += WORK_PER_VISIT + (int64_t)sets[i]->word_count / 4;
    }
    for (int32_t i = 0; i < generator->network->process_count; i++)
        lookahead_reach(ahead, i, location_vector_index(&generator->at, i), 0);
    for (size_t i = 0; i < ahead->edges.count; i++) {
        if (ahead->work > work_limit)
            return false;
        lookahead_try_guard(ahead, &ahead->edges.items[i]);
        ahead->edges.items[i].is_offered_now = ahead->edges.items[i].is_offered;
    }
    do {
        ahead->has_grown = false;
        for (size_t i = 0; i < ahead->edges.count; i++) {
            ahead->work += WORK_PER_VISIT;
            if (ahead->work > work_limit)
                return false;
            lookahead_visit(ahead, i);
        }
    } while (ahead->has_grown);
    return true;
}

// Returns whether none of the constraints can be false.
static bool lookahead_ensures(const Lookahead *ahead, const FutureEdge *future, uint64_t assigned,
                              Slice constraints) {
    const DbmConstraint *all = ahead->generator->network->constraints.items;
    for (uint32_t i = 0; i < constraints.count; i++)
        if (lookahead_allows(ahead, future, assigned,
                             constraint_negation(all[constraints.first + i])))
            return false;
    return true;
}

bool lookahead_can_always_leave(const Lookahead *ahead, ReachedLocation location) {
    const Network *network = ahead->generator->network;
    Slice edges = ahead->locations[location.index].edges;
    for (uint32_t i = 0; i < edges.count; i++) {
        const FutureEdge *future = &ahead->edges.items[edges.first + i];
        const NetworkEdge *edge = future->edge;
        const NetworkLocation *target = &network->locations.items[lookahead_target(ahead, edge)];
        if (future->fires && !edge->synchronises && !edge->guard && !target->invariant &&
            !future->footprint->changes_invariants &&
            lookahead_ensures(ahead, future, 0, edge->constraints) &&
            lookahead_ensures(ahead, future, lookahead_surely_assigned(ahead, future),
                              target->constraints))
            return true;
    }
    return false;
}
