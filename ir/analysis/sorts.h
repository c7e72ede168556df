// Sorts: classes of the integers in a model that are copied to, compared with or indexed by each
// other. They are found by unification, as types are (Milner, "A theory of type polymorphism in
// programming", 1978). Renaming the values of a sort everywhere changes nothing that the model
// does, as long as it keeps the sort's distinctions.
#ifndef DTAC_IR_ANALYSIS_SORTS_H
#define DTAC_IR_ANALYSIS_SORTS_H

#include "ir/model.h"

enum { OF_THE_MODEL = -1 };

// Something that tells values of a sort apart. A renaming must keep the values from `low` to `high`
// among themselves, and must keep their `keys`.
typedef struct Distinction {
    int32_t low, high;
    const int32_t *keys; // by value, counted from `low`; may be NULL
    const char *use;     // if set, what tells all values apart, as in "it is used in arithmetic"
    Span span;
    int query; // the position of the only query to which it applies, or OF_THE_MODEL
    struct Distinction *next;
} Distinction;

// It has the shape of a type. Only a leaf is a class of integers.
typedef struct Sort {
    struct Sort *index, *element; // of an array
    struct Sort **fields;         // of a struct
    size_t field_count;
    int32_t first_index;

    // The rest is valid in what `sort_find` returns.
    struct Sort *parent;
    Distinction *first, *last;
    const Type *scalar_set; // if all its members have that type; else NULL
} Sort;

// Where new sorts and distinctions go, and to what they are put down.
typedef struct SortTable {
    Arena *arena;
    int query; // for new distinctions
    Map of_scalar_sets;
} SortTable;

// Returns a leaf without distinctions.
Sort *sort_new(SortTable *table);
// Returns a sort of the type's shape, whose ranges are its distinctions. All uses of a scalar set
// share one class.
Sort *sort_of_type(SortTable *table, const Type *type, Span span);
// Returns the one leaf that stands for all those unified with this one.
Sort *sort_find(Sort *leaf);
void sort_unify(SortTable *table, Sort *first, Sort *second, Span span);

// These add a distinction. The first two take a leaf, and the last goes through every part.
void sort_set_apart(SortTable *table, Sort *leaf, int32_t low, int32_t high, Span span);
void sort_tell_by_keys(SortTable *table, Sort *leaf, int32_t low, const int32_t *keys, size_t count,
                       Span span);
void sort_tell_all_apart(SortTable *table, Sort *sort, const char *use, Span span);

#endif
