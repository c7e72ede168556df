// The DBM operations that are too rare to need a kernel for each width.
#include "runtime/dbm/zone.h"

enum { MOST_SPARE_CLOCKS = 16 };

Zone zone_new(const ZoneKernels *kernels) {
    return (Zone){.kernels = kernels, .width = kernels->width};
}

void zone_free(Zone *zone) {
    free(zone->storage);
    zone->storage = NULL;
    zone->capacity = 0;
}

void zone_reserve(Zone *zone, int32_t size) {
    if (size <= zone->capacity)
        return;
    free(zone->storage);
    zone->capacity =
        zone_padded(zone->kernels, size + (int32_t)smaller_of(size / 4, MOST_SPARE_CLOCKS));
    size_t row_bytes = (size_t)zone->capacity * (size_t)zone->width;
    zone->storage = block_allocate((size_t)zone->capacity + ZONE_SPARE_ROWS, row_bytes);
    zone->rows = (char *)zone->storage + ZONE_SPARE_ROWS * row_bytes;
}

static void zone_set(Zone *zone, int32_t row, int32_t column, ZoneBound bound) {
    assert(zone->storage);
    ptrdiff_t place = (ptrdiff_t)row * zone->stride + column;
    if (zone->width == sizeof(Bound16))
        ((Bound16 *)zone->rows)[place] = (Bound16)smaller_of(bound, INT16_MAX);
    else if (zone->width == sizeof(Bound32))
        ((Bound32 *)zone->rows)[place] = (Bound32)smaller_of(bound, INT32_MAX);
    else
        ((Bound64 *)zone->rows)[place] = bound;
}

void zone_set_origin(Zone *zone, int32_t size) {
    assert(size > 0);
    zone_reserve(zone, size);
    zone->size = size;
    zone->stride = zone_padded(zone->kernels, size);
    for (int32_t i = 0; i < size; i++)
        for (int32_t j = 0; j < size; j++)
            zone_set(zone, i, j, AT_MOST_ZERO);
}

// For x := x + c: D'[x][j] = D[x][j] + (c, <=) and D'[j][x] = D[j][x] + (-c, <=), for j != x.
void zone_shift(Zone *zone, int32_t position, int64_t amount) {
    assert(position > 0 && position < zone->size);
    ZoneBound more = bound_make(amount, false), less = bound_make(-amount, false);
    for (int32_t other = 0; other < zone->size; other++) {
        if (other == position)
            continue;
        zone_set(zone, position, other, bound_add(zone_get(zone, position, other), more));
        zone_set(zone, other, position, bound_add(zone_get(zone, other, position), less));
    }
}

// D'[0][j] = min over i > 0 of D[i][j], where D[j][j] = (0, <=) keeps x_j at least 0.
void zone_down(Zone *zone) {
    for (int32_t j = 1; j < zone->size; j++) {
        ZoneBound least = AT_MOST_ZERO;
        for (int32_t i = 1; i < zone->size; i++)
            least = smaller_of(least, zone_get(zone, i, j));
        zone_set(zone, 0, j, least);
    }
}

// D'[x][j] is infinite and D'[j][x] = D[j][0], for j != x.
void zone_release(Zone *zone, int32_t position) {
    assert(position > 0 && position < zone->size);
    for (int32_t other = 0; other < zone->size; other++) {
        if (other == position)
            continue;
        zone_set(zone, position, other, UNBOUNDED);
        zone_set(zone, other, position, zone_get(zone, other, 0));
    }
}

// The bounds are in the first two spare rows.
void zone_copy_with_lu_bounds(Zone *target, const Zone *source) {
    assert(source->storage && target->kernels == source->kernels);
    source->kernels->copy(target, source);
    for (ptrdiff_t row = 0; row < 2; row++)
        memcpy((char *)target->storage + row * target->capacity * target->width,
               (const char *)source->storage + row * source->capacity * source->width,
               (size_t)source->stride * (size_t)source->width);
}

bool zone_equals(const Zone *first, const Zone *second) {
    if (first->size != second->size)
        return false;
    for (int32_t i = 0; i < first->size; i++)
        for (int32_t j = 0; j < first->size; j++)
            if (zone_get(first, i, j) != zone_get(second, i, j))
                return false;
    return true;
}

// Returns the first clock on a zero cycle with this one, that is, at a fixed distance from it.
static int32_t zone_leader(const Zone *zone, int32_t position) {
    int32_t leader = 0;
    while (bound_add(zone_get(zone, leader, position), zone_get(zone, position, leader)) !=
           AT_MOST_ZERO)
        leader++;
    return leader;
}

static bool zone_has_detour(const Zone *zone, const int32_t *leaders, DbmConstraint constraint) {
    for (int32_t via = 0; via < zone->size; via++)
        if (leaders[via] == via && via != constraint.clock && via != constraint.minus &&
            bound_add(zone_get(zone, constraint.clock, via),
                      zone_get(zone, via, constraint.minus)) <= constraint.bound)
            return true;
    return false;
}

// Larsen, Larsson, Pettersson and Yi (1997): each clock is tied to its leader, and leaders keep
// the bounds that no detour gives.
void zone_describe(const Zone *zone, DbmConstraintList *constraints) {
    assert(zone_looks_canonical(zone));
    int32_t *leaders = BLOCK_OF(int32_t, zone->size);
    for (int32_t i = 0; i < zone->size; i++)
        leaders[i] = zone_leader(zone, i);
    for (int32_t i = 0; i < zone->size; i++)
        for (int32_t j = 0; j < zone->size; j++) {
            DbmConstraint constraint = {i, j, zone_get(zone, i, j)};
            if (i == j || constraint.bound == UNBOUNDED ||
                (i == 0 && constraint.bound == AT_MOST_ZERO))
                continue;
            bool between_leaders = leaders[i] == i && leaders[j] == j;
            if (between_leaders ? !zone_has_detour(zone, leaders, constraint)
                                : leaders[i] == j || leaders[j] == i)
                LIST_ADD(*constraints, constraint);
        }
    free(leaders);
}
