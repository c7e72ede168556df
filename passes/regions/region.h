// Clock regions (Alur and Dill, 1994), with the truth of clock differences.
//
// A region is an array of words. Each clock has a code, 2n for the value n and 2n + 1 for one
// strictly between n and n + 1, where 2 * ceiling + 1 stands for all values above the ceiling. A
// clock with any other odd code has a rank, which orders the fractional parts from 1 up.
#ifndef DTAC_PASSES_REGIONS_REGION_H
#define DTAC_PASSES_REGIONS_REGION_H

#include "ir/eval/estimate.h"

// `clock - minus ~ c`, for each c in `bounds`. With one bound a region keeps its truth; with
// several it keeps the difference's code, cut off just outside them.
typedef struct Difference {
    int32_t clock, minus;
    Op op;
    IntRange bounds;
} Difference;

typedef struct RegionSpace {
    size_t clock_count; // with clock 0
    uint32_t *ceilings;
    VEC(Difference) differences;
    // Set when a region was asked something that it does not record. Results then mean nothing.
    bool too_coarse;
} RegionSpace;

// Finds the ceilings and differences of a system and of the formulas in `observed`. Returns NULL on
// success, and otherwise the reason why regions cannot represent the model.
const char *region_space_find(RegionSpace *space, Arena *arena, const System *system,
                              const ExprList *observed);

// Adds a last clock, which no constraint of the system reads.
void region_space_add_clock(RegionSpace *space, Arena *arena, uint32_t ceiling);

bool region_spaces_equal(const RegionSpace *first, const RegionSpace *second);

size_t region_words(const RegionSpace *space);
uint32_t region_word_maximum(const RegionSpace *space, size_t word);

uint32_t region_code(const uint32_t *region, size_t clock);
uint32_t region_rank(const RegionSpace *space, const uint32_t *region, size_t clock);
bool region_is_above(const RegionSpace *space, const uint32_t *region, size_t clock);
// Returns the word that is kept for a difference: its truth, or its code minus the code of a value
// below all its bounds.
uint32_t region_difference(const RegionSpace *space, const uint32_t *region, size_t difference);

// Sets every clock to 0.
void region_start(const RegionSpace *space, uint32_t *region);
// Returns the truth of `clock - minus op bound`, where `minus` is 0 for a bound on one clock.
bool region_test(RegionSpace *space, const uint32_t *region, int32_t clock, int32_t minus, Op op,
                 int32_t bound);
// Resets a clock other than clock 0 to a value that is not negative.
void region_set(RegionSpace *space, uint32_t *region, int32_t clock, int32_t value);
// Gives a clock the value of another. `region_space_find` must have met that assignment.
void region_copy(RegionSpace *space, uint32_t *region, int32_t clock, int32_t source);
// Replaces the region by its time successor. Returns false, and changes nothing, if every clock is
// above its ceiling.
bool region_advance(const RegionSpace *space, uint32_t *region);

#endif
