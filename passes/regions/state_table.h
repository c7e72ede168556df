// The states found so far, packed into as few bits as their ranges allow, and numbered in order.
#ifndef DTAC_PASSES_REGIONS_STATE_TABLE_H
#define DTAC_PASSES_REGIONS_STATE_TABLE_H

#include "ir/step.h"
#include "passes/regions/region.h"

typedef struct PackedField {
    uint32_t min, bits;
} PackedField;

typedef struct StateTable {
    PackedField *fields; // locations, cells, then the region's words
    size_t part_sizes[3];
    size_t record_words;

    uint32_t *records;
    uint32_t count;
    size_t capacity;

    uint64_t *slots; // a record's hash above its number plus one; 0 if free
    size_t slot_count;
} StateTable;

void state_table_init(StateTable *table, const System *system, const RegionSpace *space);
void state_table_free(StateTable *table);

// The state's number, which is `count - 1` afterwards if it is new.
uint32_t state_table_add(StateTable *table, const NetworkState *state);
void state_table_read(const StateTable *table, uint32_t number, NetworkState *state);
// Frees what only `state_table_add` needs.
void state_table_close(StateTable *table);
size_t state_table_bytes(const StateTable *table);

#endif
