#include "runtime/successors/generator_state.h"

#include "runtime/dbm/compact.h"

#include <assert.h>

static void successor_save_source(SuccessorGenerator *generator) {
    const Network *network = generator->network;
    memcpy(generator->source_locations, generator->at.locations,
           (size_t)network->process_count * sizeof(int32_t));
    memcpy(generator->source_cells, generator->cells,
           (size_t)network->padded_cell_count * sizeof(int32_t));
    generator->moved.count = 0;
    generator->cell_state = CELLS_SAME;
}

void successor_rewind(SuccessorGenerator *generator) {
    const CompiledModel *model = generator->network->model;
    for (int32_t i = 0; i < model->process_count; i++)
        location_vector_move(&generator->at, i, model->processes[i].automaton->initial);
    for (int32_t i = 0; i < model->cell_count; i++)
        generator->cells[i] = model->cells[i].initial;
    key_pack(&generator->network->layout, generator->at.locations, generator->cells,
             generator->key);
    memcpy(generator->source_key, generator->key, generator->network->key_words * sizeof(uint64_t));
    successor_save_source(generator);
}

void successor_undo(SuccessorGenerator *generator) {
    for (size_t i = 0; i < generator->moved.count; i++) {
        int32_t process = generator->moved.items[i];
        location_vector_move(&generator->at, process, generator->source_locations[process]);
    }
    generator->moved.count = 0;
    const NumberList *changed = &generator->changed_cells;
    if (generator->cell_state == CELLS_CHANGED)
        memcpy(generator->cells, generator->source_cells,
               (size_t)generator->network->padded_cell_count * sizeof(int32_t));
    else if (generator->cell_state == CELLS_CHANGED_AS_LISTED)
        for (size_t i = 0; i < changed->count; i++)
            generator->cells[changed->items[i]] = generator->source_cells[changed->items[i]];
    generator->cell_state = CELLS_SAME;
}

// Successive states differ in few fields, so only those are read.
bool successor_unpack(SuccessorGenerator *generator, const uint64_t *key, uint64_t *held) {
    uint64_t moved = 0;
    const KeyLayout *layout = &generator->network->layout;
    for (size_t i = 0, count = layout->words.count; i < count; i++) {
        uint64_t bits = key[i], changed = held[i] ^ bits;
        if (!changed)
            continue;
        held[i] = bits;
        const KeyWord *word = &layout->words.items[i];
        moved |= changed & word->location_bits;
        for (uint64_t left = changed & word->location_bits; left;) {
            const PackedKeyField *packed_field = key_take_field(layout, word, &left);
            location_vector_move(&generator->at, packed_field->number,
                                 key_field_value(packed_field, bits));
        }
        for (uint64_t left = changed & ~word->location_bits; left;) {
            const PackedKeyField *packed_field = key_take_field(layout, word, &left);
            generator->cells[packed_field->number] = key_field_value(packed_field, bits);
        }
    }
    return moved != 0;
}

static void successor_load_discrete(SuccessorGenerator *generator, const uint64_t *key) {
    successor_undo(generator);
    successor_unpack(generator, key, generator->source_key);
    successor_save_source(generator);
    generator->committed = location_vector_has(&generator->at, LOCATION_COMMITTED);

    ClockSet *set = &generator->source_clocks;
    for (int32_t i = 0; i < set->count; i++)
        generator->unreset_positions[set->clocks[i].clock] = 0;
    set->count = abstraction_active_clocks(generator->abstraction, &generator->at, set->clocks);
    clock_set_place(set);
    for (int32_t i = 0; i < set->count; i++)
        generator->unreset_positions[set->clocks[i].clock] = i;
}

void successor_load(SuccessorGenerator *generator, const uint64_t *key, const void *stored) {
    successor_load_discrete(generator, key);
    int32_t size = generator->source_clocks.count;
    generator->source =
        zone_view(generator->kernels, size, zone_stored_matrix(stored, size, &generator->loaded));
    assert(zone_looks_canonical(&generator->source));
}

void successor_load_zone(SuccessorGenerator *generator, const uint64_t *key, const Zone *zone) {
    assert(zone_looks_canonical(zone));
    generator->kernels->copy(&generator->loaded, zone);
    successor_load_discrete(generator, key);
    generator->source = generator->loaded;
    assert(generator->source.size == generator->source_clocks.count);
}

void successor_load_target(SuccessorGenerator *generator, const SuccessorGenerator *other) {
    assert(generator != other && generator->kernels->width == other->kernels->width);
    successor_load_discrete(generator, other->key);
    const ClockSet *set = &generator->source_clocks;
    for (int32_t i = 0; i < set->count; i++)
        generator->origins[i] = other->target_clocks.positions[set->clocks[i].clock];
    generator->kernels->project(&generator->loaded, &other->target, generator->origins, set->count);
    generator->source = generator->loaded;
}

void successor_raise(SuccessorGenerator *generator, ModelFault fault,
                     const DbmConstraint *constraints, size_t count) {
    FaultRecord *record = &generator->fault;
    const TransitionList *list = generator->fired_list;
    if (record->raised || monitor_is_at_limit(generator->monitor))
        return;
    record->raised = true;
    record->fault = fault;
    record->constraints.count = record->moves.count = 0;
    constraints_append(&record->constraints, constraints, count);
    if (!list)
        return;
    SymbolicTransition fired = generator->fired;
    constraints_append(&record->constraints, list->constraints.items + fired.constraints.first,
                       fired.constraints.count);
    for (uint32_t i = 0; i < fired.moves.count; i++)
        LIST_ADD(record->moves, list->moves.items[fired.moves.first + i]);
}

bool successor_pull_back(const SuccessorGenerator *generator, const DbmConstraintList *after,
                         DbmConstraintList *before) {
    for (size_t i = 0; i < after->count; i++) {
        const AssignmentList *all = &generator->assignments;
        ClockAssignment clock = assignment_of_clock(all->items, all->count, after->items[i].clock);
        ClockAssignment minus = assignment_of_clock(all->items, all->count, after->items[i].minus);
        DbmConstraint constraint = {clock.source, minus.source,
                                    after->items[i].bound +
                                        2 * ((int64_t)minus.value - clock.value)};
        if (constraint_is_absurd(constraint))
            return false;
        if (!constraint_is_valid(constraint))
            LIST_ADD(*before, constraint);
    }
    return true;
}
