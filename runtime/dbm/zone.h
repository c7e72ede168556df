// Zones as difference bound matrices, or DBMs (Dill, 1989; Bengtsson and Yi, 2004).
//
// Entry D[i][j] is a bound (c, <) or (c, <=) on x_i - x_j. A clock is named by its position in the
// zone, and x_0 is the reference clock, which is always 0. Every operation takes and leaves a DBM
// that is closed (canonical) and not empty. One that would empty a zone returns false instead.
#ifndef DTAC_RUNTIME_DBM_ZONE_H
#define DTAC_RUNTIME_DBM_ZONE_H

#include "runtime/base/monitor.h"

#include <assert.h>

// The bound (c, <) is stored as 2c and (c, <=) as 2c + 1, so a tighter bound is a smaller number.
typedef int64_t ZoneBound;
#define UNBOUNDED INT64_MAX
enum { AT_MOST_ZERO = 1 };

static inline ZoneBound bound_make(int64_t constant, bool strict) {
    return 2 * constant + !strict;
}

static inline int64_t bound_constant(ZoneBound bound) {
    return (bound - (bound & 1)) / 2;
}

static inline bool bound_is_strict(ZoneBound bound) {
    return !(bound & 1);
}

static inline ZoneBound bound_add(ZoneBound first, ZoneBound second) {
    if (first == UNBOUNDED || second == UNBOUNDED)
        return UNBOUNDED;
    return first + second - ((first | second) & 1);
}

// The constraint `clock - minus < c` or `clock - minus <= c`, as `bound` says.
typedef struct DbmConstraint {
    int32_t clock, minus;
    ZoneBound bound;
} DbmConstraint;
typedef LIST(DbmConstraint) DbmConstraintList;

static inline DbmConstraint constraint_negation(DbmConstraint constraint) {
    assert(constraint.bound != UNBOUNDED);
    return (DbmConstraint){constraint.minus, constraint.clock, 1 - constraint.bound};
}

// A clock of a zone with its LU bounds: the largest constants c in the comparisons x > c (L) and x
// < c (U), strict or not, that may still be made. A bound of -1 means that there is none.
typedef struct ActiveClock {
    int64_t lower, upper;
    int32_t clock;
} ActiveClock;

typedef struct ZoneKernels ZoneKernels;

// Rows are padded to whole vectors, except in a view of a packed zone, which is read-only.
typedef struct Zone {
    const ZoneKernels *kernels;
    int32_t size, stride;
    int width; // of a bound, in bytes
    void *rows;
    void *storage; // some rows for the kernels' own use, then the matrix; NULL in a view
    int32_t capacity;
} Zone;

enum { ZONE_SPARE_ROWS = 3 };

// A short vector that summarises a zone under given LU bounds. If one zone simulates another, its
// signature is at least as large in every lane, so most subsumption tests fail on signatures alone.
typedef struct ZoneSignature {
    uint64_t words[4];
} ZoneSignature;

// The DBM operations that depend on the width of bounds and on the processor. All zones in one call
// must have the width of these kernels. A `target` gets its size from the call. `packed` is what
// `pack` made of a zone of the same size. kernel_template.h gives the formulas.
struct ZoneKernels {
    const char *name;
    int width, lanes;
    // Nothing overflows as long as constraints and LU bounds stay within this, and no constraint is
    // diagonal.
    int64_t largest_constant;

    void (*copy)(Zone *target, const Zone *source);
    // Replaces the zone by the convex hull of itself and the packed one.
    void (*join)(Zone *zone, const void *packed);
    // Intersects with a constraint that the source allows but does not imply. The target may be the
    // source.
    void (*constrain)(Zone *target, const Zone *source, DbmConstraint constraint);
    // Position i of the target is position origins[i] of the source, so an origin of 0 resets a
    // clock. `origins` must be readable up to a whole number of vectors.
    void (*project)(Zone *target, const Zone *source, const int32_t *origins, int32_t size);
    // Lets time pass if `delay` is set, and intersects with `ceilings`, which are upper bounds on
    // single clocks. Returns false if the result is empty.
    bool (*up)(Zone *zone, bool delay, const DbmConstraint *ceilings, size_t count);
    // `extrapolate`, `is_simulated`, `simulates` and `sign` use the LU bounds last set on `zone`.
    void (*set_lu_bounds)(Zone *zone, const ActiveClock *clocks);
    // Applies Extra+LU (Behrmann, Bouyer, Larsen and Pelánek, 2004). Returns false if a bound grows
    // too large for this width, or if the monitor, which may be NULL, reaches a limit.
    bool (*extrapolate)(Zone *zone, Monitor *monitor);
    // Inclusion in the aLU abstraction (Herbreteau, Srivathsan and Walukiewicz, 2012).
    bool (*is_simulated)(const Zone *zone, const void *packed);
    bool (*simulates)(const Zone *zone, const void *packed);
    // Computes the signature of `packed`, or of the zone itself if `packed` is NULL.
    void (*sign)(const Zone *zone, const void *packed, ZoneSignature *signature);
    // These find the last of `count` signatures that is at least, or at most, as large as `own` in
    // every lane. They return its position counted from 1, or 0 if there is none.
    size_t (*find_larger)(const ZoneSignature *own, const ZoneSignature *others, size_t count);
    size_t (*find_smaller)(const ZoneSignature *own, const ZoneSignature *others, size_t count);
    // These compute the maximum and the minimum, lane by lane, of at least one signature.
    void (*highest)(const ZoneSignature *signatures, size_t count, ZoneSignature *result);
    void (*lowest)(const ZoneSignature *signatures, size_t count, ZoneSignature *result);
    // Returns whether the zone holds every valuation.
    bool (*is_universal)(const Zone *zone);
    // Returns whether every finite bound is small enough for `constrain` not to overflow. Zones
    // that are not extrapolated need this test.
    bool (*has_headroom)(const Zone *zone);
    // These test plain inclusion, with no abstraction.
    bool (*is_included)(const Zone *zone, const void *packed);
    bool (*includes)(const Zone *zone, const void *packed);
    // Writes `zone_packed_words` words. Equal zones give equal words.
    void (*pack)(const Zone *zone, uint64_t *packed);
    // Writes the zone as compact.h describes and returns the number of words, unless that is more
    // than `most_words`. Then it returns 0. Equal zones give equal words.
    size_t (*compact)(const Zone *zone, uint64_t *words, size_t most_words);
    // Writes what `pack` would have written of a compact zone.
    void (*expand)(const void *compact, int32_t size, void *packed);
    // Lets time pass while the clocks at the `stopped` positions stand still, over-approximated by
    // a DBM (Cassez and Larsen, 2000). Returns true if the result is known to be exact.
    bool (*up_partly)(Zone *zone, const bool *stopped);
};

// Returns the narrowest kernels that can hold the constant. They are vector kernels if that is
// allowed and the processor has them.
const ZoneKernels *zone_kernels_for(int64_t largest_constant, bool allow_vectors);

// A new zone has no matrix until it is the target of an operation.
Zone zone_new(const ZoneKernels *kernels);
void zone_free(Zone *zone);
// Makes room for a matrix of that size. If the zone has to grow, its content is lost.
void zone_reserve(Zone *zone, int32_t size);

// One operation on a zone of more clocks than this takes far longer than checking the limits.
enum { MOST_NARROW_CLOCKS = 128 };

// Call this between operations of which there may be many. Returns false if the monitor, which may
// be NULL, is at a limit.
static inline bool zone_may_go_on(const Zone *zone, Monitor *monitor) {
    return zone->size <= MOST_NARROW_CLOCKS || !monitor || monitor_poll(monitor);
}

static inline size_t zone_matrix_bytes(int32_t size, int width) {
    return (size_t)size * (size_t)size * (size_t)width;
}

static inline void zone_swap(Zone *first, Zone *second) {
    Zone kept = *first;
    *first = *second;
    *second = kept;
}

static inline int32_t zone_padded(const ZoneKernels *kernels, int32_t size) {
    return (size + kernels->lanes - 1) & -kernels->lanes;
}

// The last row is padded, so that reading it by vectors stays inside.
static inline size_t zone_packed_words(const Zone *zone) {
    size_t size = (size_t)zone->size;
    size_t bounds = (size - 1) * size + (size_t)zone_padded(zone->kernels, zone->size);
    return (bounds * (size_t)zone->width + sizeof(uint64_t) - 1) / sizeof(uint64_t);
}

static inline Zone zone_view(const ZoneKernels *kernels, int32_t size, const void *packed) {
    return (Zone){kernels, size, size, kernels->width, (void *)packed, NULL, 0};
}

// Packed zones are written as words and read as bounds.
typedef int16_t __attribute__((may_alias)) Bound16;
typedef int32_t __attribute__((may_alias)) Bound32;
typedef int64_t __attribute__((may_alias)) Bound64;

static inline ZoneBound zone_get(const Zone *zone, int32_t row, int32_t column) {
    ptrdiff_t place = (ptrdiff_t)row * zone->stride + column;
    if (zone->width == sizeof(Bound16)) {
        ZoneBound bound = ((const Bound16 *)zone->rows)[place];
        return bound == INT16_MAX ? UNBOUNDED : bound;
    }
    if (zone->width == sizeof(Bound32)) {
        ZoneBound bound = ((const Bound32 *)zone->rows)[place];
        return bound == INT32_MAX ? UNBOUNDED : bound;
    }
    return ((const Bound64 *)zone->rows)[place];
}

// A test for assertions, in quadratic time. It checks what a closed and nonempty DBM satisfies on
// the paths through x_0: D[i][i] = (0, <=) and D[i][j] <= D[i][0] + D[0][j].
static inline bool zone_looks_canonical(const Zone *zone) {
    for (int32_t i = 0; i < zone->size; i++) {
        ZoneBound upper = zone_get(zone, i, 0);
        if (zone_get(zone, i, i) != AT_MOST_ZERO)
            return false;
        for (int32_t j = 1; upper != UNBOUNDED && j < zone->size; j++)
            if (zone_get(zone, i, j) > bound_add(upper, zone_get(zone, 0, j)))
                return false;
    }
    return zone->size > 0;
}

// These return whether every valuation satisfies the constraint, and whether some valuation does.
static inline bool zone_implies(const Zone *zone, DbmConstraint constraint) {
    assert(constraint.clock >= 0 && constraint.clock < zone->size);
    assert(constraint.minus >= 0 && constraint.minus < zone->size);
    return zone_get(zone, constraint.clock, constraint.minus) <= constraint.bound;
}

static inline bool zone_allows(const Zone *zone, DbmConstraint constraint) {
    return !zone_implies(zone, constraint_negation(constraint));
}

// Intersects with the constraint. If the result would be empty, it returns false and changes
// nothing.
static inline bool zone_constrain(Zone *zone, DbmConstraint constraint) {
    if (zone_implies(zone, constraint))
        return true;
    if (!zone_allows(zone, constraint))
        return false;
    zone->kernels->constrain(zone, zone, constraint);
    return true;
}

// Makes the zone the single valuation in which all clocks are 0.
void zone_set_origin(Zone *zone, int32_t size);
// Adds `amount` to one clock.
void zone_shift(Zone *zone, int32_t position, int64_t amount);
// Replaces the zone by its time predecessors: the valuations from which some delay leads into it.
void zone_down(Zone *zone);
// Drops every constraint on one clock, except that it is at least 0.
void zone_release(Zone *zone, int32_t position);
// Copies the LU bounds that were last set, as well as the matrix.
void zone_copy_with_lu_bounds(Zone *target, const Zone *source);
static inline bool zone_delay_partly(Zone *zone, const bool *stopped) {
    return zone->kernels->up_partly(zone, stopped);
}
bool zone_equals(const Zone *first, const Zone *second);
// Appends a minimal constraint system for the zone: no constraint follows from the others and from
// clocks being at least 0.
void zone_describe(const Zone *zone, DbmConstraintList *constraints);

#endif
