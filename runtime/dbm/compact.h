// Compact zones, which keep one clock for each class of clocks whose differences are fixed. These
// are the zero cycles of Larsen, Larsson, Pettersson and Yi (1997).
//
// The first clock of a class is its leader l(i). With o(i) = x_i - x_l(i), and M the DBM of the
// leaders, no bound is lost:
//
//     D[i][j] = M[l(i)][l(j)] + o(i) - o(j)
//
// A stored zone is either a packed matrix or a compact zone, and its first byte tells which.
#ifndef DTAC_RUNTIME_DBM_COMPACT_H
#define DTAC_RUNTIME_DBM_COMPACT_H

#include "runtime/dbm/zone.h"

// A matrix starts with the bound (0, <=), of which no byte is COMPACT_MARK.
enum { COMPACT_MARK = 0xFF, COMPACT_HEADER_BYTES = 4, MOST_CLOCK_CLASSES = 255 };

// The mark and the number of classes take a byte each, the size two, and the class of each clock
// one. From the next whole word on come 2 o(i) for each clock and then M, both in the width of
// bounds.
typedef struct CompactView {
    const uint8_t *classes; // numbered in the order of their leaders
    Zone offsets;           // as its one row
    Zone leaders;           // M
} CompactView;

static inline bool zone_is_compact(const void *stored) {
    return *(const uint8_t *)stored == COMPACT_MARK;
}

static inline int32_t compact_size(const void *compact) {
    const uint8_t *header = compact;
    return header[2] | header[3] << 8;
}

static inline size_t compact_offsets_start(int32_t size) {
    return ((size_t)size + COMPACT_HEADER_BYTES + sizeof(uint64_t) - 1) & -sizeof(uint64_t);
}

static inline CompactView compact_view(const ZoneKernels *kernels, int32_t size,
                                       const void *compact) {
    assert(zone_is_compact(compact) && compact_size(compact) == size);
    const uint8_t *bytes = compact, *offsets = bytes + compact_offsets_start(size);
    return (CompactView){bytes + COMPACT_HEADER_BYTES, zone_view(kernels, size, offsets),
                         zone_view(kernels, bytes[1], offsets + (ptrdiff_t)size * kernels->width)};
}

static inline ZoneBound compact_get(const CompactView *view, int32_t row, int32_t column) {
    ZoneBound bound = zone_get(&view->leaders, view->classes[row], view->classes[column]);
    if (bound == UNBOUNDED)
        return bound;
    return bound + zone_get(&view->offsets, 0, row) - zone_get(&view->offsets, 0, column);
}

// Returns a stored zone of that size as a packed matrix. A compact one is written into the room of
// `scratch`, which is no zone afterwards.
static inline const void *zone_stored_matrix(const void *stored, int32_t size, Zone *scratch) {
    if (__builtin_expect(!zone_is_compact(stored), 1))
        return stored;
    if (size > scratch->capacity)
        zone_reserve(scratch, size);
    scratch->kernels->expand(stored, size, scratch->rows);
    return scratch->rows;
}

#endif
