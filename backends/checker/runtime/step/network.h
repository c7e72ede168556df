// A compiled model laid out for the search: edges and invariants by process, with their static
// parts run in advance, and the packing of a discrete state into words.
#ifndef DTAC_BACKENDS_CHECKER_RUNTIME_STEP_NETWORK_H
#define DTAC_BACKENDS_CHECKER_RUNTIME_STEP_NETWORK_H

#include "backends/checker/runtime/step/recorder.h"

// A run of items in some list.
typedef struct Slice {
    uint32_t first, count;
} Slice;

static inline Slice slice_between(size_t first, size_t end) {
    return (Slice){(uint32_t)first, (uint32_t)(end - first)};
}

enum { NO_CHANNEL_NUMBER = -1 };

// A function is NULL where what it does is known: `atoms`, `channel`, `assignments`.
typedef struct NetworkEdge {
    int32_t channel;
    int32_t process, index, target;
    int32_t first_selection, selection_end;
    bool synchronises, committed, urgent, silent;
    ModelFunction *guard, *find_channel, *update;
    Slice atoms, assignments;
} NetworkEdge;

typedef struct NetworkLocation {
    Slice starting; // internal edges and senders
    Slice receiving;
    Slice atoms;
    ModelFunction *invariant; // NULL if it is just `atoms`
    CompiledUrgency urgency;
    bool has_urgent_edge;
} NetworkLocation;

// Where a location or cell lies in a key. None straddles two words.
typedef struct KeyField {
    uint32_t word, shift, mask;
    int32_t min;
} KeyField;

// The first location and the first cell that do not lie in an earlier word.
typedef struct KeyWordStart {
    int32_t process, cell;
} KeyWordStart;

enum { CELL_GROUP = 8 }; // cells are compared this many at a time

typedef struct Network {
    const CompiledModel *model;
    int32_t process_count;
    int32_t padded_cell_count;   // in whole groups
    int32_t spare_clock;         // one more than the model's, for a search to measure time with
    NetworkLocation **locations; // by process, then by location
    LIST(NetworkEdge) edges;
    AtomList atoms;
    AssignmentList assignments;
    NumberList transient_cells;
    bool has_urgent_channels, has_committed_locations, has_dead_cells;

    KeyField *location_fields, *cell_fields;
    KeyWordStart *word_starts; // by word, and one more
    size_t key_words;
} Network;

void network_build(Network *network, const CompiledModel *model);
void network_free(Network *network);

void network_pack(const Network *network, const int32_t *locations, const int32_t *cells,
                  uint64_t *key);
// `locations` and `cells` are what `held` stands for. All three are changed to `key`, at a cost
// that grows with the words that differ.
void network_unpack(const Network *network, const uint64_t *key, uint64_t *held, int32_t *locations,
                    int32_t *cells);
// Gives the cells that are dead at that location their initial values; returns whether any are.
bool network_clear_dead(const Network *network, int32_t process, int32_t location, int32_t *cells);

static inline void key_change(uint64_t *key, KeyField field, int32_t before, int32_t after) {
    uint32_t flipped =
        ((uint32_t)before - (uint32_t)field.min) ^ ((uint32_t)after - (uint32_t)field.min);
    key[field.word] ^= (uint64_t)(flipped & field.mask) << field.shift;
}

#endif
