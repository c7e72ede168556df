#include "runtime/successors/stubborn_set.h"

#include "runtime/successors/fire.h"

enum { MOST_BLOCKERS_TRIED = 16, WORK_PER_PAIR = 10 };

void stubborn_init(StubbornSet *set, SuccessorGenerator *generator) {
    const CompiledModel *model = generator->network->model;
    *set = (StubbornSet){.part = {.zone = zone_new(generator->kernels)},
                         .observed = bit_set_new(model->dependence->resource_count),
                         .is_member = BLOCK_OF(bool, model->process_count)};
    lookahead_init(&set->ahead, generator);
    LIST_RESERVE(set->condition, 1);
}

void stubborn_free(StubbornSet *set) {
    lookahead_free(&set->ahead);
    zero_time_free(&set->part);
    free(set->observed.words);
    free(set->is_skipped.items);
    free(set->members.items);
    free(set->is_member);
    free(set->offered.items);
    free(set->condition.items);
}

void stubborn_observe_nothing(StubbornSet *set) {
    bit_set_clear(&set->observed);
    set->observes_deadlock = false;
}

void stubborn_observe(StubbornSet *set, const CompiledQuery *query) {
    assert(query->observed);
    const ResourceRange *ranges = set->ahead.dependence->ranges;
    for (int i = query->observed->first_read; i < query->observed->end_read; i++)
        bit_set_add(&set->observed, ranges[i].first, ranges[i].end);
    set->observes_deadlock |= query->reads_deadlock;
}

static void stubborn_add(StubbornSet *set, int32_t process) {
    if (!set->is_member[process])
        LIST_ADD(set->members, process);
    set->is_member[process] = true;
}

static void stubborn_keep_first(StubbornSet *set, size_t count) {
    while (set->members.count > count)
        set->is_member[set->members.items[--set->members.count]] = false;
}

// ---- Dependence

// Returns whether the edge writes a resource of the sorted ranges from `first` up to `end`.
static bool edge_writes_any(const StubbornSet *set, const EdgeFootprint *edge, int first, int end) {
    const ResourceRange *ranges = set->ahead.dependence->ranges;
    for (int write = edge->first_write; first < end && write < edge->end_write;) {
        if (ranges[write].end <= ranges[first].first)
            write++;
        else if (ranges[first].end <= ranges[write].first)
            first++;
        else
            return true;
    }
    return false;
}

static bool edge_writes_resource(const StubbornSet *set, const EdgeFootprint *edge, int resource) {
    const ResourceRange *ranges = set->ahead.dependence->ranges;
    for (int write = edge->first_write; write < edge->end_write; write++)
        if (ranges[write].first <= resource && resource < ranges[write].end)
            return true;
    return false;
}

static bool edge_changes_guard(const StubbornSet *set, const FutureEdge *writer,
                               const FutureEdge *reader) {
    return writer->fires &&
           edge_writes_any(set, writer->footprint, reader->footprint->first_guard_read,
                           reader->footprint->first_read);
}

static bool edge_changes_inputs(const StubbornSet *set, const FutureEdge *writer,
                                const FutureEdge *reader) {
    return edge_changes_guard(set, writer, reader) ||
           (writer->fires && edge_writes_any(set, writer->footprint, reader->footprint->first_read,
                                             reader->footprint->first_write));
}

static bool edges_conflict(const StubbornSet *set, const FutureEdge *one, const FutureEdge *other) {
    return one->fires && other->fires &&
           (edge_changes_inputs(set, one, other) || edge_changes_inputs(set, other, one) ||
            edge_writes_any(set, one->footprint, other->footprint->first_write,
                            other->footprint->end_write));
}

static bool edges_may_synchronise(const FutureEdge *one, const FutureEdge *other) {
    return one->receives != other->receives && one->channels.first < other->channels.end &&
           other->channels.first < one->channels.end;
}

// The processes whose edges stand in one of these relations to a member's edge become members.
enum { ADD_ENABLERS = 1, ADD_PARTNERS = 2, ADD_CONFLICTS = 4 };

static void stubborn_add_related(StubbornSet *set, const FutureEdge *own, unsigned relations) {
    set->ahead.work += WORK_PER_PAIR * (int64_t)set->offered.count;
    for (size_t i = 0; i < set->offered.count; i++) {
        const FutureEdge *other = set->offered.items[i];
        if (!set->is_member[other->edge->process] &&
            (((relations & ADD_PARTNERS) && edges_may_synchronise(own, other)) ||
             ((relations & ADD_ENABLERS) && edge_changes_guard(set, other, own)) ||
             ((relations & ADD_CONFLICTS) && edges_conflict(set, own, other))))
            stubborn_add(set, other->edge->process);
    }
}

static bool edge_may_hear_broadcast(const StubbornSet *set, const FutureEdge *future) {
    return future->receives && lookahead_may_broadcast(&set->ahead, future);
}

// An edge that is disabled must stay so. One that is enabled must commute with the steps of the
// others, and must not make its process join one of their broadcasts.
static void stubborn_close_first_edge(StubbornSet *set, const FutureEdge *own) {
    const Lookahead *ahead = &set->ahead;
    if (!own->is_offered_now) {
        stubborn_add_related(set, own,
                             ADD_ENABLERS | (edge_may_hear_broadcast(set, own) ? ADD_PARTNERS : 0));
        return;
    }
    stubborn_add_related(set, own, ADD_ENABLERS | ADD_PARTNERS | ADD_CONFLICTS);
    if (!own->fires)
        return;
    uint32_t target = lookahead_target(ahead, own->edge);
    Slice next = ahead->locations[target].edges;
    for (uint32_t i = next.first; i < next.first + next.count; i++)
        if (edge_may_hear_broadcast(set, &ahead->edges.items[i]))
            stubborn_add_related(set, &ahead->edges.items[i], ADD_PARTNERS);
    // A committed location would hold the others up, so the steps up to where it is left must move
    // to the front together.
    set->is_deep |=
        !ahead->generator->committed &&
        ahead->generator->network->locations.items[target].urgency == COMPILED_COMMITTED;
}

static void stubborn_close_process(StubbornSet *set, int32_t process) {
    const Lookahead *ahead = &set->ahead;
    int invariant = ahead->dependence->first_invariant + process;
    for (size_t i = 0; lookahead_writes(ahead, invariant) && i < set->offered.count; i++) {
        const FutureEdge *other = set->offered.items[i];
        set->ahead.work += WORK_PER_PAIR;
        if (other->fires && edge_writes_resource(set, other->footprint, invariant))
            stubborn_add(set, other->edge->process);
    }
    if (set->is_deep) {
        for (size_t i = 0; i < set->offered.count; i++)
            if (set->offered.items[i]->edge->process == process)
                stubborn_add_related(set, set->offered.items[i],
                                     ADD_ENABLERS | ADD_PARTNERS | ADD_CONFLICTS);
        set->ahead.work += (int64_t)set->offered.count;
        return;
    }
    Slice own = ahead->locations[location_vector_index(&ahead->generator->at, process)].edges;
    for (uint32_t i = own.first; i < own.first + own.count; i++)
        if (ahead->edges.items[i].is_offered)
            stubborn_close_first_edge(set, &ahead->edges.items[i]);
}

// The first `closed` members are closed already. Returns false if the budget runs out.
static bool stubborn_close(StubbornSet *set, size_t closed) {
    for (size_t i = closed; i < set->members.count;) {
        if (set->ahead.work > set->work_limit)
            return false;
        bool was_deep = set->is_deep;
        stubborn_close_process(set, set->members.items[i]);
        i = set->is_deep == was_deep ? i + 1 : 0;
    }
    return true;
}

// ---- Visible processes

// Runs the update, if it can only be its process's first step and no other process changes what it
// reads. A receiver may also read the transient cells of its sender.
static bool stubborn_update_may_fault(StubbornSet *set, const FutureEdge *own) {
    SuccessorGenerator *generator = set->ahead.generator;
    const NetworkEdge *edge = own->edge;
    if (!edge->update || !(own->flags & COMPILED_UPDATE_MAY_FAULT))
        return false;
    if (own->receives || set->ahead.locations[own->source].is_entered ||
        edge->selection_end - edge->first_selection > 1 || set->ahead.work > set->work_limit)
        return true;
    set->ahead.work += WORK_PER_PAIR * (int64_t)set->offered.count + successor_work(generator) / 4;
    for (size_t i = 0; i < set->offered.count; i++)
        if (set->offered.items[i]->edge->process != edge->process &&
            edge_changes_inputs(set, set->offered.items[i], own))
            return true;
    ModelFrame *frame = &generator->recorder.frame;
    int64_t steps = frame->steps;
    generator->cell_state = CELLS_CHANGED;
    generator->assignments.count = 0;
    frame_run(frame, edge->update, edge->process, edge->first_selection);
    successor_undo(generator);
    set->ahead.work += WORK_PER_LOOP_TURN * (frame->steps - steps);
    return recorder_faulted(&generator->recorder);
}

static bool stubborn_edge_is_visible(StubbornSet *set, const FutureEdge *future) {
    return future->guard_may_fault ||
           (future->fires &&
            (lookahead_set_meets(&set->ahead, &set->observed, future->footprint->first_write,
                                 future->footprint->end_write) ||
             stubborn_update_may_fault(set, future)));
}

// A process that gets stuck in a committed location disables the members' transitions.
static bool stubborn_location_is_visible(const StubbornSet *set, ReachedLocation reached) {
    const Lookahead *ahead = &set->ahead;
    const Network *network = ahead->generator->network;
    const NetworkLocation *location = &network->locations.items[reached.index];
    if (set->observes_deadlock && !ahead->generator->committed &&
        location->urgency == COMPILED_COMMITTED && !lookahead_can_always_leave(ahead, reached))
        return true;
    const CompiledLocation *locations =
        network->model->processes[reached.process].automaton->locations;
    return location->invariant &&
           locations[reached.index - network->first_locations[reached.process]]
               .invariant_may_fault &&
           (ahead->locations[reached.index].is_entered ||
            lookahead_writes(ahead, ahead->dependence->first_invariant + reached.process));
}

static void stubborn_add_visible(StubbornSet *set) {
    const Lookahead *ahead = &set->ahead;
    set->offered.count = 0;
    for (size_t i = 0; i < ahead->edges.count; i++)
        if (ahead->edges.items[i].is_offered)
            LIST_ADD(set->offered, &ahead->edges.items[i]);
    for (size_t i = 0; i < ahead->reached.count; i++)
        if (stubborn_location_is_visible(set, ahead->reached.items[i]))
            stubborn_add(set, ahead->reached.items[i].process);
    for (size_t i = 0; i < set->offered.count; i++) {
        const FutureEdge *future = set->offered.items[i];
        if (!set->is_member[future->edge->process] && stubborn_edge_is_visible(set, future))
            stubborn_add(set, future->edge->process);
    }
    set->ahead.work += WORK_PER_PAIR * (int64_t)(ahead->reached.count + set->offered.count);
}

// ---- Transitions

// The processes of a transition are all members, or none is.
static bool stubborn_has(const StubbornSet *set, const TransitionList *list, size_t index) {
    const EdgeMove *moves = transition_moves(list, index);
    for (uint32_t i = 0; i < list->all.items[index].moves.count; i++)
        if (set->is_member[moves[i].edge->process])
            return true;
    return false;
}

static bool stubborn_skips(const StubbornSet *set, const TransitionList *list, size_t index) {
    return set->part.is_confined.items[index] && !stubborn_has(set, list, index);
}

static size_t stubborn_count_skipped(StubbornSet *set, const TransitionList *list) {
    size_t count = 0;
    for (size_t i = 0; i < list->all.count; i++)
        count += stubborn_skips(set, list, i);
    set->ahead.work += WORK_PER_PAIR / 2 * (int64_t)list->moves.count;
    return count;
}

// Returns whether a transition of the members is enabled throughout the part.
static bool stubborn_has_key(StubbornSet *set, const TransitionList *list) {
    SuccessorGenerator *generator = set->ahead.generator;
    for (size_t i = 0; i < list->all.count && set->ahead.work <= set->work_limit; i++) {
        if (!stubborn_has(set, list, i))
            continue;
        set->condition.count = 0;
        set->ahead.work += WORK_PER_PAIR * (int64_t)(set->part.condition.invariant.count + 10);
        if (successor_probe(generator, list, i, &set->part.zone, &set->condition) &&
            set->condition.count == 0)
            return true;
    }
    return false;
}

// Returns how many transitions the best of the first few blockers lets it skip. The visible
// processes alone would let it skip `most`.
static size_t stubborn_try_blockers(StubbornSet *set, const TransitionList *list, size_t most) {
    size_t visible_count = set->members.count, best = 0;
    bool is_deep = set->is_deep;
    for (size_t i = 0; i < set->part.blockers.count && i < MOST_BLOCKERS_TRIED; i++) {
        stubborn_keep_first(set, visible_count);
        set->is_deep = is_deep;
        stubborn_add(set, set->part.blockers.items[i].process);
        stubborn_add(set, set->part.blockers.items[i].partner);
        if (!stubborn_close(set, visible_count))
            break;
        size_t count = stubborn_count_skipped(set, list);
        if (count <= best || (set->observes_deadlock && !stubborn_has_key(set, list)))
            continue;
        best = count;
        set->is_skipped.count = 0;
        for (size_t k = 0; k < list->all.count; k++)
            LIST_ADD(set->is_skipped, stubborn_skips(set, list, k));
        if (best + 1 >= most)
            break;
    }
    return best;
}

size_t stubborn_choose(StubbornSet *set, const TransitionList *list, int64_t budget) {
    set->work_limit = set->ahead.work + budget;
    if (!zero_time_find(&set->part, set->ahead.generator, list, &set->ahead.work) ||
        !lookahead_run(&set->ahead, &set->part.zone, set->work_limit))
        return 0;
    stubborn_keep_first(set, 0);
    set->is_deep = false;
    stubborn_add_visible(set);
    size_t most = stubborn_close(set, 0) ? stubborn_count_skipped(set, list) : 0;
    return most > 0 ? stubborn_try_blockers(set, list, most) : 0;
}
