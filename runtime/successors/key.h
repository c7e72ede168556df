// Bit packing of discrete states (Behrmann and others, 2002). A key holds the location of each
// process and the value of each cell in as few bits as their ranges allow. Two discrete states are
// equal exactly if their keys are; transient cells are left out.
#ifndef DTAC_RUNTIME_SUCCESSORS_KEY_H
#define DTAC_RUNTIME_SUCCESSORS_KEY_H

#include "runtime/model/model.h"
#include "support/base/list.h"

#include <assert.h>

enum { KEY_WORD_BITS = 64 };

// Where a location or cell lies in a key. None straddles two words, and one with a single value
// takes no room.
typedef struct KeyField {
    uint32_t word, shift, mask;
    int32_t min;
} KeyField;

// A field that has at least one bit.
typedef struct PackedKeyField {
    uint32_t shift, mask;
    int32_t min;
    int32_t number; // of the process or the cell
} PackedKeyField;

typedef struct KeyWord {
    uint64_t location_bits; // the other bits belong to cells
    size_t first_field;
    uint8_t field_of_bit[KEY_WORD_BITS]; // counted from `first_field`
} KeyWord;

typedef struct KeyLayout {
    const CompiledModel *model;
    KeyField *location_fields, *cell_fields;
    bool is_sparse;
    LIST(KeyWord) words; // at least one
    LIST(PackedKeyField) packed_fields;
} KeyLayout;

// If `least_words` is above 1, the key has at least that many words, and each field has a word of
// its own.
void key_layout_build(KeyLayout *layout, const CompiledModel *model, size_t least_words);
void key_layout_free(KeyLayout *layout);

void key_pack(const KeyLayout *layout, const int32_t *locations, const int32_t *cells,
              uint64_t *key);

// Returns the bits of the field's word that differ between the two values.
static inline uint64_t key_flipped_bits(KeyField field, int32_t before, int32_t after) {
    uint32_t flipped =
        ((uint32_t)before - (uint32_t)field.min) ^ ((uint32_t)after - (uint32_t)field.min);
    return (uint64_t)(flipped & field.mask) << field.shift;
}

// Changes a field that holds `before` to `after`.
static inline void key_change(uint64_t *key, KeyField field, int32_t before, int32_t after) {
    key[field.word] ^= key_flipped_bits(field, before, after);
}

// Returns the field that holds the lowest set bit of `*bits`, and clears all that field's bits
// there.
static inline const PackedKeyField *key_take_field(const KeyLayout *layout, const KeyWord *word,
                                                   uint64_t *bits) {
    assert(*bits != 0);
    const PackedKeyField *field =
        &layout->packed_fields
             .items[word->first_field + word->field_of_bit[__builtin_ctzll(*bits)]];
    *bits &= ~((uint64_t)field->mask << field->shift);
    return field;
}

static inline int32_t key_field_value(const PackedKeyField *field, uint64_t word) {
    return (int32_t)(((uint32_t)(word >> field->shift) & field->mask) + (uint32_t)field->min);
}

#endif
