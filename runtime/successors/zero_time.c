#include "runtime/successors/zero_time.h"

#include "runtime/successors/delay.h"

enum { MOST_FACES_TRIED = 4, WORK_PER_BOUND = 6 };

// Reads the invariants, with the process that each bound belongs to. Returns false if one is false
// or faults.
static bool zero_time_read_invariants(ZeroTime *part, SuccessorGenerator *generator) {
    Recorder *recorder = &generator->recorder;
    DbmConstraintList *invariant = &part->condition.invariant;
    recorder->constraints = invariant;
    invariant->count = part->ceilings.count = part->blockers.count = 0;
    for (FlagScan scan = flag_scan(&generator->at, LOCATION_RESTRICTS_DELAY);
         flag_scan_next(&scan);) {
        const NetworkLocation *location = successor_location(generator, scan.process);
        if (location->urgency == (generator->committed ? COMPILED_COMMITTED : COMPILED_URGENT))
            LIST_ADD(part->blockers, (TimeBlocker){scan.process, scan.process});
        size_t first = invariant->count;
        for (uint32_t i = 0; i < location->constraints.count; i++)
            LIST_ADD(*invariant,
                     generator->network->constraints.items[location->constraints.first + i]);
        if (location->invariant &&
            (!frame_run(&recorder->frame, location->invariant, scan.process, 0) ||
             recorder_faulted(recorder)))
            return false;
        for (size_t i = first; i < invariant->count; i++) {
            DbmConstraint bound = invariant->items[i];
            if (bound.minus != 0 || bound_is_strict(bound.bound))
                continue;
            DbmConstraint reached = {0, generator->source_clocks.positions[bound.clock],
                                     bound_make(-bound_constant(bound.bound), false)};
            LIST_ADD(part->ceilings, (InvariantCeiling){scan.process, reached});
        }
    }
    return true;
}

static void zero_time_find_urgent_channels(ZeroTime *part, const SuccessorGenerator *generator,
                                           const TransitionList *list) {
    for (size_t i = 0; generator->network->has_urgent_channels && i < list->all.count; i++) {
        const SymbolicTransition *transition = &list->all.items[i];
        if (transition->channel == NO_CHANNEL_NUMBER || transition->fault)
            continue;
        const CompiledChannel *channel = &generator->network->model->channels[transition->channel];
        const EdgeMove *moves = transition_moves(list, i);
        if (channel->urgent)
            LIST_ADD(part->blockers, (TimeBlocker){moves[0].edge->process,
                                                   moves[!channel->broadcast].edge->process});
    }
}

// Returns whether one lower bound of the transition's guard implies `reached` within the source.
static bool zero_time_confines(const SuccessorGenerator *generator, const TransitionList *list,
                               size_t index, DbmConstraint reached) {
    Slice guard = list->all.items[index].constraints;
    for (uint32_t i = 0; i < guard.count; i++) {
        DbmConstraint bound = constraint_placed(list->constraints.items[guard.first + i],
                                                generator->source_clocks.positions);
        if (bound.clock == 0 && bound_add(bound.bound, zone_get(&generator->source, bound.minus,
                                                                reached.minus)) <= reached.bound)
            return true;
    }
    return false;
}

// Returns the number of transitions that are confined to the face, if several processes start them.
static size_t zero_time_count_confined(const SuccessorGenerator *generator,
                                       const TransitionList *list, DbmConstraint reached,
                                       size_t first) {
    size_t count = 0;
    bool has_other = false;
    for (size_t i = first; i < list->all.count; i++) {
        if (!zero_time_confines(generator, list, i, reached))
            continue;
        count++;
        has_other |= transition_moves(list, i)->edge->process !=
                     transition_moves(list, first)->edge->process;
    }
    return has_other ? count : 0;
}

// Returns the face that confines the most transitions, among the first few that confine one, or
// NULL.
static const InvariantCeiling *zero_time_choose_face(const ZeroTime *part,
                                                     const SuccessorGenerator *generator,
                                                     const TransitionList *list, int64_t *work) {
    const InvariantCeiling *best = NULL, *end = part->ceilings.items + part->ceilings.count;
    size_t most = 0, tried = 0;
    for (size_t i = 0; i + most + 1 < list->all.count && tried < MOST_FACES_TRIED; i++) {
        if (list->all.items[i].constraints.count == 0)
            continue;
        const InvariantCeiling *face = part->ceilings.items;
        while (face < end && !zero_time_confines(generator, list, i, face->reached))
            face++;
        *work += WORK_PER_BOUND * (face - part->ceilings.items + 1);
        if (face == end)
            continue;
        size_t count = zero_time_count_confined(generator, list, face->reached, i);
        *work += WORK_PER_BOUND * (int64_t)list->all.count;
        tried++;
        best = count > most ? face : best;
        most = count > most ? count : most;
    }
    return best;
}

bool zero_time_find(ZeroTime *part, SuccessorGenerator *generator, const TransitionList *list,
                    int64_t *work) {
    assert(!list->has_more && list->first_number == 0);
    successor_undo(generator);
    bool holds = zero_time_read_invariants(part, generator);
    *work += WORK_PER_BOUND * (int64_t)(2 * part->condition.invariant.count + list->all.count);
    if (!holds)
        return false;
    if (!generator->committed)
        zero_time_find_urgent_channels(part, generator, list);
    bool is_whole = part->blockers.count > 0;
    for (size_t i = 0; i < part->ceilings.count && !is_whole; i++)
        is_whole = zone_implies(&generator->source, part->ceilings.items[i].reached);
    const InvariantCeiling *face = is_whole || part->ceilings.count == 0
                                       ? NULL
                                       : zero_time_choose_face(part, generator, list, work);
    if (!is_whole && !face)
        return false;

    *work += successor_work(generator);
    generator->kernels->copy(&part->zone, &generator->source);
    if ((face && !zone_constrain(&part->zone, face->reached)) ||
        !successor_wait(generator, &part->condition, false, &part->zone,
                        generator->source_clocks.positions))
        return false;
    for (size_t i = 0; i < part->ceilings.count && !generator->committed; i++) {
        InvariantCeiling ceiling = part->ceilings.items[i];
        if (zone_implies(&part->zone, ceiling.reached))
            LIST_ADD(part->blockers, (TimeBlocker){ceiling.process, ceiling.process});
    }
    part->is_confined.count = 0;
    for (size_t i = 0; i < list->all.count; i++)
        LIST_ADD(part->is_confined, !face || zero_time_confines(generator, list, i, face->reached));
    assert(part->blockers.count > 0);
    return true;
}

void zero_time_free(ZeroTime *part) {
    zone_free(&part->zone);
    free(part->blockers.items);
    free(part->is_confined.items);
    free(part->ceilings.items);
    delay_condition_free(&part->condition);
}
