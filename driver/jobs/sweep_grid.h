// The values that a sweep gives to constants, from texts such as `N=2,4,8` and `WAIT=1..20:5`, and
// their combinations, which are the sweep's points.
#ifndef DTAC_DRIVER_JOBS_SWEEP_GRID_H
#define DTAC_DRIVER_JOBS_SWEEP_GRID_H

#include "frontend/frontend.h"

// One item of a list, which is a value as it was typed, or else a range.
typedef struct SweepItem {
    const char *text;    // NULL for a range
    int64_t first, step; // in units of the last decimal, so that no step is rounded
    int decimals;
    uint64_t count;
} SweepItem;

// A constant and its values.
typedef struct SweepAxis {
    const char *name;
    VEC(SweepItem) items;
    uint64_t count;
    uint64_t stride; // the number of consecutive points that have one value
    bool is_swept;   // it was given a range or a list, or else no constant was
} SweepAxis;

// Points are numbered from 0, and the last constant changes fastest.
typedef struct SweepGrid {
    VEC(SweepAxis) axes;
    uint64_t count; // UINT64_MAX if there are more
} SweepGrid;

// Reads the texts of -D, of which a later one replaces an earlier one with the same name. Returns
// false after an error. The grid lives in the context.
bool sweep_grid_read(SweepGrid *grid, Context *context, const TextList *defines);

// Returns the constant's value at that point, as -D takes it.
const char *sweep_axis_value(Arena *arena, const SweepAxis *axis, uint64_t point);
// Returns NAME=VALUE for every constant.
TextList sweep_grid_defines(Arena *arena, const SweepGrid *grid, uint64_t point);
// Returns the swept constants as in `N=2, WAIT=7`.
const char *sweep_grid_label(Arena *arena, const SweepGrid *grid, uint64_t point);

// Returns whether the value is a plain decimal number, and stores it.
bool sweep_value_is_number(const char *value, double *number);

#endif
