// The certifier's own difference bound matrices (Dill, 1989). They are plain on purpose, and share
// no code with runtime/dbm/, which they check. Entry (i, j) bounds x_i - x_j, and x_0 is always 0.
//
// A Dbm is closed, not empty and never changed. NULL is the empty zone, and may be passed wherever
// a zone is only read. Results live in a pool.
#ifndef DTAC_ENGINES_CERTIFY_DBM_H
#define DTAC_ENGINES_CERTIFY_DBM_H

#include "support/base/arena.h"
#include "support/base/budget.h"

#include <setjmp.h>
#include <string.h>

// Memory that is handed out in order, and reused after `pool_reuse`. It is not zeroed.
typedef struct DbmPool {
    Arena arena;
    struct DbmChunk *first, *chunk;
    size_t used;
    Budget *budget; // once this is exhausted, an allocation jumps to `stop`
    jmp_buf *stop;
} DbmPool;

void *dbm_pool_take(DbmPool *pool, size_t bytes);
void dbm_pool_reuse(DbmPool *pool);
#define DBM_POOL_NEW(pool, T, ...)                                                                 \
    ((T *)memcpy(dbm_pool_take((pool), sizeof(T)), &(T){__VA_ARGS__}, sizeof(T)))

// (c, <) is 2c and (c, <=) is 2c + 1, so a tighter bound is a smaller number. No sum overflows
// while there are at most DBM_MOST_CLOCKS clocks and no given bound exceeds DBM_LARGEST_BOUND.
typedef int64_t DbmBound;
#define DBM_INFINITY INT64_MAX
#define DBM_LARGEST_BOUND ((int64_t)1 << 48)
enum { DBM_ZERO = 1, DBM_MOST_CLOCKS = 2048 };

// The constraint that `clock - minus` is within the bound, which is finite.
typedef struct DbmAtom {
    int32_t clock, minus;
    DbmBound bound;
} DbmAtom;

static inline DbmAtom dbm_negation(DbmAtom atom) {
    return (DbmAtom){atom.minus, atom.clock, 1 - atom.bound};
}

typedef struct Conjunction {
    const DbmAtom *items;
    size_t count;
} Conjunction;

// The assignment `clock = source + value`, of two different clocks, where `source` or `value` is 0.
typedef struct DbmReset {
    int32_t clock, source, value;
} DbmReset;

typedef struct Dbm {
    size_t size;
    DbmBound entries[];
} Dbm;

static inline DbmBound dbm_at(const Dbm *zone, int32_t row, int32_t column) {
    return zone->entries[(size_t)row * zone->size + (size_t)column];
}

// A union of zones, as a list. NULL is empty.
typedef struct DbmUnion {
    const Dbm *zone;
    const struct DbmUnion *next;
} DbmUnion;
#define EACH_ZONE(each, zones) for (const DbmUnion *each = (zones); each; (each) = (each)->next)

// Holds every valuation, or only the one in which all clocks are 0.
const Dbm *dbm_new(DbmPool *pool, size_t size, bool holds_all);
const Dbm *dbm_copy(DbmPool *pool, const Dbm *zone);
const Dbm *dbm_and(DbmPool *pool, const Dbm *zone, Conjunction atoms);
// The valuations that a delay leads to from the zone or, if `backwards`, from which one leads in.
const Dbm *dbm_delay(DbmPool *pool, const Dbm *zone, bool backwards);
// The image of the zone under the assignment, and the valuations whose image is in the zone.
const Dbm *dbm_assign(DbmPool *pool, const Dbm *zone, DbmReset reset);
const Dbm *dbm_before_assigning(DbmPool *pool, const Dbm *zone, DbmReset reset);
// Clock x becomes clock `images[x]`, or the reverse if `backwards`.
const Dbm *dbm_permute(DbmPool *pool, const Dbm *zone, const int32_t *images, bool backwards);
Conjunction dbm_atoms(DbmPool *pool, const Dbm *zone);

bool dbm_implies(const Dbm *zone, Conjunction atoms);
// Whether each valuation of the zone is LU-simulated by one that satisfies the atoms (Herbreteau,
// Srivathsan and Walukiewicz, 2012). `lu` has L and then U for each clock, with -1 for none.
bool dbm_is_simulated(DbmPool *pool, const Dbm *zone, Conjunction atoms, const int64_t *lu);

const DbmUnion *dbm_union_add(DbmPool *pool, const DbmUnion *zones, const Dbm *zone);
const DbmUnion *dbm_union_minus(DbmPool *pool, const DbmUnion *zones, Conjunction atoms);

#endif
