#include "passes/regions/state_table.h"

#include <stdlib.h>
#include <string.h>

static PackedField field_for(uint32_t min, uint32_t max) {
    PackedField field = {min, 0};
    for (uint32_t spread = max - min; spread != 0; spread >>= 1)
        field.bits++;
    return field;
}

void state_table_init(StateTable *table, const System *system, const RegionSpace *space) {
    size_t words = region_words(space), count = 0, bits = 0;
    *table = (StateTable){.part_sizes = {system->process_count, system->cells.count, words}};
    PackedField *fields =
        heap_array(system->process_count + system->cells.count + words, sizeof *fields);
    for (size_t i = 0; i < system->process_count; i++)
        fields[count++] =
            field_for(0, (uint32_t)system->processes[i].automaton->locations.count - 1);
    FOR_EACH (Leaf, cell, system->cells)
        fields[count++] = type_is_discrete(cell.type)
                              ? field_for((uint32_t)cell.min, (uint32_t)cell.max)
                              : field_for(0, UINT32_MAX);
    for (size_t i = 0; i < words; i++)
        fields[count++] = field_for(0, region_word_maximum(space, i));
    for (size_t i = 0; i < count; i++)
        bits += fields[i].bits;
    table->fields = fields;
    table->record_words = bits / 32 + 1;
}

void state_table_close(StateTable *table) {
    free(table->slots);
    table->slots = NULL;
    table->slot_count = 0;
}

void state_table_free(StateTable *table) {
    state_table_close(table);
    free(table->fields);
    free(table->records);
}

size_t state_table_bytes(const StateTable *table) {
    return table->count * table->record_words * sizeof *table->records +
           table->slot_count * sizeof *table->slots;
}

static uint32_t *record_of(const StateTable *table, size_t number) {
    return table->records + number * table->record_words;
}

static void pack(const StateTable *table, const NetworkState *state, uint32_t *record) {
    const uint32_t *parts[] = {(uint32_t *)state->locations, (uint32_t *)state->cells,
                               state->clocks};
    const PackedField *field = table->fields;
    uint64_t held = 0;
    uint32_t held_bits = 0;
    for (size_t part = 0; part < COUNT_OF(parts); part++)
        for (size_t i = 0; i < table->part_sizes[part]; i++, field++) {
            held |= (uint64_t)(parts[part][i] - field->min) << held_bits;
            held_bits += field->bits;
            if (held_bits >= 32) {
                *record++ = (uint32_t)held;
                held >>= 32;
                held_bits -= 32;
            }
        }
    *record = (uint32_t)held;
}

void state_table_read(const StateTable *table, uint32_t number, NetworkState *state) {
    uint32_t *parts[] = {(uint32_t *)state->locations, (uint32_t *)state->cells, state->clocks};
    const uint32_t *record = record_of(table, number);
    const PackedField *field = table->fields;
    uint64_t held = 0;
    uint32_t held_bits = 0;
    for (size_t part = 0; part < COUNT_OF(parts); part++)
        for (size_t i = 0; i < table->part_sizes[part]; i++, field++) {
            if (held_bits < field->bits) {
                held |= (uint64_t)*record++ << held_bits;
                held_bits += 32;
            }
            parts[part][i] = (uint32_t)(held & (((uint64_t)1 << field->bits) - 1)) + field->min;
            held >>= field->bits;
            held_bits -= field->bits;
        }
}

static void grow_slots(StateTable *table) {
    size_t count = table->slot_count ? 2 * table->slot_count : 256;
    uint64_t *slots = heap_array(count, sizeof *slots);
    for (size_t i = 0; i < table->slot_count; i++) {
        if (table->slots[i] == 0)
            continue;
        size_t position = table->slots[i] >> 32 & (count - 1);
        while (slots[position] != 0)
            position = (position + 1) & (count - 1);
        slots[position] = table->slots[i];
    }
    free(table->slots);
    table->slots = slots;
    table->slot_count = count;
}

uint32_t state_table_add(StateTable *table, const NetworkState *state) {
    size_t size = table->record_words * sizeof *table->records;
    if (table->count == table->capacity) {
        table->capacity += table->capacity / 2 + 4;
        table->records = heap_resize(table->records, table->capacity, size);
    }
    if (table->count >= table->slot_count / 4 * 3)
        grow_slots(table);
    uint32_t *record = record_of(table, table->count);
    pack(table, state, record);

    uint64_t hash = hash_bytes(record, size) >> 32;
    size_t position = hash & (table->slot_count - 1);
    for (; table->slots[position] != 0; position = (position + 1) & (table->slot_count - 1)) {
        uint32_t number = (uint32_t)table->slots[position] - 1;
        if (table->slots[position] >> 32 == hash &&
            memcmp(record_of(table, number), record, size) == 0)
            return number;
    }
    table->slots[position] = hash << 32 | ++table->count;
    return table->count - 1;
}
