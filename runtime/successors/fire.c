#include "runtime/successors/fire.h"

#include "runtime/successors/delay.h"

#include <assert.h>

enum { MOST_CELLS_TO_READ_SINGLY = 8, LEAST_CELLS_TO_UNDO_SINGLY = 256 };

static inline bool fire_run_update(SuccessorGenerator *generator, ModelFunction *update,
                                   int32_t process, int32_t selection) {
    generator->cell_state = CELLS_CHANGED;
    frame_run(&generator->recorder.frame, update, process, selection);
    return !recorder_faulted(&generator->recorder);
}

// Changes the discrete state and lists the assignments to clocks. Returns false on a fault.
static inline bool fire_updates(SuccessorGenerator *generator, const EdgeMove *moves,
                                uint32_t count) {
    const Network *network = generator->network;
    const CompiledModel *model = network->model;
    generator->assignments.count = 0;
    if (model->before_update && !fire_run_update(generator, model->before_update, -1, 0))
        return false;
    for (uint32_t i = 0; i < count; i++) {
        const NetworkEdge *edge = moves[i].edge;
        if (edge->update &&
            !fire_run_update(generator, edge->update, edge->process, moves[i].selection))
            return false;
        for (uint32_t k = 0; k < edge->assignments.count; k++)
            LIST_ADD(generator->assignments,
                     network->assignments.items[edge->assignments.first + k]);
        location_vector_move(&generator->at, edge->process, edge->target);
        LIST_ADD(generator->moved, edge->process);
    }
    return !model->after_update || fire_run_update(generator, model->after_update, -1, 0);
}

// Writes the changed cells into the key. A vector load of a cell that was just stored stalls the
// processor, so a few cells are compared one by one.
static inline void fire_update_cells(SuccessorGenerator *generator) {
    const KeyField *fields = generator->network->layout.cell_fields;
    const int32_t *before = generator->source_cells, *after = generator->cells;
    int32_t count = generator->network->model->cell_count;
    if (count <= MOST_CELLS_TO_READ_SINGLY && generator->network->key_words == 1) {
        uint64_t flipped = 0;
        for (int32_t cell = 0; cell < count; cell++)
            flipped |= key_flipped_bits(fields[cell], before[cell], after[cell]);
        generator->key[0] ^= flipped;
        return;
    }
    if (count <= MOST_CELLS_TO_READ_SINGLY) {
        for (int32_t cell = 0; cell < count; cell++)
            key_change(generator->key, fields[cell], before[cell], after[cell]);
        return;
    }
    NumberList *changed = &generator->changed_cells;
    generator->list_changes(before, after, generator->network->padded_cell_count, changed);
    for (size_t i = 0; i < changed->count; i++) {
        int32_t cell = changed->items[i];
        key_change(generator->key, fields[cell], before[cell], after[cell]);
    }
    if (count >= LEAST_CELLS_TO_UNDO_SINGLY)
        generator->cell_state = CELLS_CHANGED_AS_LISTED;
}

static inline void fire_update_key(SuccessorGenerator *generator) {
    const Network *network = generator->network;
    uint64_t *key = generator->key;
    key[0] = generator->source_key[0];
    if (network->key_words > 1)
        memcpy(key, generator->source_key, network->key_words * sizeof *key);
    for (size_t i = 0; i < generator->moved.count; i++) {
        int32_t process = generator->moved.items[i], location = generator->at.locations[process];
        key_change(key, network->layout.location_fields[process],
                   generator->source_locations[process], location);
        if (network->has_dead_cells &&
            network_clear_dead(network, process, location, generator->cells))
            generator->cell_state = CELLS_CHANGED;
    }
    if (generator->cell_state != CELLS_SAME)
        fire_update_cells(generator);
}

// A wide zone is a large part of the memory limit, so there must be room before it is made.
static bool fire_admit_wide_zone(SuccessorGenerator *generator, int32_t size) {
    if (size > MOST_ACTIVE_CLOCKS + 1) {
        monitor_halt(generator->monitor, HALT_CLOCKS);
        return false;
    }
    int width = generator->kernels->width;
    size_t bytes = zone_matrix_bytes(size, width), reserved = generator->tally->zone_bytes;
    if (!monitor_reserve(generator->monitor,
                         bytes > reserved ? WORKING_ZONES * (bytes - reserved) : 0))
        return false;
    generator->tally->zone_bytes = bytes > reserved ? bytes : reserved;
    return true;
}

static inline bool fire_find_clocks(SuccessorGenerator *generator) {
    ClockSet *set = &generator->target_clocks;
    set->count = abstraction_active_clocks(generator->abstraction, &generator->at, set->clocks);
    return set->count <= MOST_NARROW_CLOCKS || fire_admit_wide_zone(generator, set->count);
}

// The projection has reset every assigned clock, and x := c is a reset followed by a shift by c.
// Only the last assignment to a clock counts.
static void fire_shift_clocks(SuccessorGenerator *generator) {
    ClockSet *set = &generator->target_clocks;
    clock_set_place(set);
    for (size_t i = generator->assignments.count; i-- > 0;) {
        ClockAssignment assignment = generator->assignments.items[i];
        if (set->positions[assignment.clock] != 0)
            zone_shift(&generator->target, set->positions[assignment.clock], assignment.value);
        set->positions[assignment.clock] = 0;
    }
}

// Resets and copies clocks, drops those that become inactive and adds those that become active, in
// one pass: D'[i][j] = D[origins[i]][origins[j]].
static inline void fire_project(SuccessorGenerator *generator, const Zone *zone) {
    const ClockAssignment *assignments = generator->assignments.items;
    size_t count = generator->assignments.count;
    int32_t *unreset_positions = generator->unreset_positions, *origins = generator->origins,
            values = 0;
    const ActiveClock *clocks = generator->target_clocks.clocks;
    int32_t size = generator->target_clocks.count;
    for (size_t i = 0; i < count; i++) {
        unreset_positions[assignments[i].clock] =
            generator->source_clocks.positions[assignments[i].source];
        values |= assignments[i].value;
    }
    for (int32_t i = 0; i < size; i++)
        origins[i] = unreset_positions[clocks[i].clock];
    for (size_t i = 0; i < count; i++)
        unreset_positions[assignments[i].clock] =
            generator->source_clocks.positions[assignments[i].clock];
    generator->kernels->project(&generator->target, zone, origins, size);
    generator->kernels->set_lu_bounds(&generator->target, clocks);
    if (values)
        fire_shift_clocks(generator);
}

bool successor_discrete(SuccessorGenerator *generator, const TransitionList *list, size_t index) {
    assert(successor_has_source(generator));
    assert(index < list->all.count);
    const SymbolicTransition *transition = &list->all.items[index];
    const Zone *zone = &generator->source;
    for (uint32_t i = 0; i < transition->constraints.count; i++) {
        DbmConstraint constraint =
            constraint_placed(list->constraints.items[transition->constraints.first + i],
                              generator->source_clocks.positions);
        if (zone_implies(zone, constraint))
            continue;
        if (!zone_allows(zone, constraint) || !zone_may_go_on(zone, generator->monitor))
            return false;
        generator->kernels->constrain(&generator->guarded, zone, constraint);
        zone = &generator->guarded;
    }
    successor_undo(generator);
    generator->fired_list = list;
    generator->fired = *transition;
    if (transition->fault) {
        successor_raise(generator, list->faults.items[transition->fault - 1], NULL, 0);
        return false;
    }
    if (!fire_updates(generator, list->moves.items + transition->moves.first,
                      transition->moves.count)) {
        successor_raise(generator, generator->recorder.frame.fault, NULL, 0);
        return false;
    }
    fire_update_key(generator);
    generator->guarded_source = zone;
    return true;
}

static inline bool fire_keeps_locations(const SuccessorGenerator *generator) {
    for (size_t i = 0; i < generator->moved.count; i++) {
        int32_t process = generator->moved.items[i];
        if (generator->at.locations[process] != generator->source_locations[process])
            return false;
    }
    return true;
}

bool successor_zone(SuccessorGenerator *generator) {
    assert(generator->guarded_source);
    const ClockSet *source = &generator->source_clocks;
    if (fire_keeps_locations(generator)) {
        generator->target_clocks.count = source->count;
        memcpy(generator->target_clocks.clocks, source->clocks,
               (size_t)source->count * sizeof *source->clocks);
    } else if (!fire_find_clocks(generator)) {
        return false;
    }
    fire_project(generator, generator->guarded_source);
    return true;
}

void successor_stand(SuccessorGenerator *generator, const Zone *zone, int32_t clock) {
    assert(successor_has_source(generator));
    assert(zone->size == generator->source_clocks.count);
    successor_undo(generator);
    generator->fired_list = NULL;
    generator->assignments.count = 0;
    LIST_ADD(generator->assignments, (ClockAssignment){clock, 0, 0});
    fire_update_key(generator);
    fire_find_clocks(generator);
    fire_project(generator, zone);
    clock_set_place(&generator->target_clocks);
}

void successor_adopt(SuccessorGenerator *generator, const uint64_t *key, Zone *zone) {
    assert(!successor_has_source(generator));
    // The count is 0 only before the first call.
    if (successor_unpack(generator, key, generator->key) || generator->target_clocks.count == 0)
        fire_find_clocks(generator);
    zone_swap(&generator->target, zone);
}

bool successor_start(SuccessorGenerator *generator) {
    successor_rewind(generator);
    generator->fired_list = NULL;
    generator->assignments.count = 0;
    if (!fire_find_clocks(generator))
        return false;
    zone_set_origin(&generator->target, generator->target_clocks.count);
    generator->kernels->set_lu_bounds(&generator->target, generator->target_clocks.clocks);
    return true;
}

static bool probe_drop_implied(const SuccessorGenerator *generator, const Zone *zone,
                               DbmConstraintList *constraints, size_t first) {
    size_t kept = first;
    for (size_t i = first; i < constraints->count; i++) {
        DbmConstraint placed =
            constraint_placed(constraints->items[i], generator->source_clocks.positions);
        if (!zone_allows(zone, placed))
            return false;
        if (!zone_implies(zone, placed))
            constraints->items[kept++] = constraints->items[i];
    }
    constraints->count = kept;
    return true;
}

bool successor_probe(SuccessorGenerator *generator, const TransitionList *list, size_t index,
                     const Zone *zone, DbmConstraintList *constraints) {
    assert(successor_has_source(generator));
    assert(index < list->all.count);
    assert(zone->size == generator->source_clocks.count);
    SymbolicTransition transition = list->all.items[index];
    size_t first = constraints->count;
    constraints_append(constraints, list->constraints.items + transition.constraints.first,
                       transition.constraints.count);
    successor_undo(generator);
    bool passes = true;
    if (!transition.fault &&
        fire_updates(generator, list->moves.items + transition.moves.first, transition.moves.count))
        passes = successor_read_invariants(generator, &generator->probed) != INVARIANT_FALSE &&
                 successor_pull_back(generator, &generator->probed.invariant, constraints);
    successor_undo(generator);
    if (passes && probe_drop_implied(generator, zone, constraints, first))
        return true;
    constraints->count = first;
    return false;
}
