#include "engines/certify/dbm.h"

enum { CHUNK_BYTES = 1 << 18 };

struct DbmChunk {
    struct DbmChunk *next;
    size_t size;
    char bytes[];
};

void *dbm_pool_take(DbmPool *pool, size_t bytes) {
    bytes = (bytes + 7) / 8 * 8;
    while (!pool->chunk || pool->used + bytes > pool->chunk->size) {
        if (budget_poll(pool->budget))
            longjmp(*pool->stop, 1);
        struct DbmChunk **next = pool->chunk ? &pool->chunk->next : &pool->first;
        if (!*next) {
            size_t size = bytes > CHUNK_BYTES ? bytes : CHUNK_BYTES;
            *next = arena_alloc(&pool->arena, sizeof **next + size);
            (*next)->size = size;
        }
        pool->chunk = *next;
        pool->used = 0;
    }
    pool->used += bytes;
    return pool->chunk->bytes + pool->used - bytes;
}

void dbm_pool_reuse(DbmPool *pool) {
    pool->chunk = pool->first;
    pool->used = 0;
}

static DbmBound sum(DbmBound first, DbmBound second) {
    if (first == DBM_INFINITY || second == DBM_INFINITY)
        return DBM_INFINITY;
    return first + second - ((first | second) & 1);
}

static DbmBound *row_of(Dbm *zone, size_t clock) {
    return zone->entries + clock * zone->size;
}

static Dbm *changeable(DbmPool *pool, const Dbm *zone) {
    size_t bytes = sizeof(Dbm) + zone->size * zone->size * sizeof(DbmBound);
    return memcpy(dbm_pool_take(pool, bytes), zone, bytes);
}

const Dbm *dbm_copy(DbmPool *pool, const Dbm *zone) {
    return changeable(pool, zone);
}

const Dbm *dbm_new(DbmPool *pool, size_t size, bool holds_all) {
    Dbm *zone = dbm_pool_take(pool, sizeof(Dbm) + size * size * sizeof(DbmBound));
    zone->size = size;
    for (size_t i = 0; i < size; i++)
        for (size_t j = 0; j < size; j++)
            row_of(zone, i)[j] = holds_all && i != 0 && i != j ? DBM_INFINITY : DBM_ZERO;
    return zone;
}

// D[i][j] = min(D[i][j], D[i][clock] + bound + D[minus][j]). A row changes only if its entry for
// `minus` does.
static void tighten(Dbm *zone, DbmAtom atom) {
    const DbmBound *onward = row_of(zone, (size_t)atom.minus);
    for (size_t i = 0; i < zone->size; i++) {
        DbmBound *row = row_of(zone, i), through = sum(row[atom.clock], atom.bound);
        if (through >= row[atom.minus])
            continue;
        for (size_t j = 0; j < zone->size; j++)
            if (sum(through, onward[j]) < row[j])
                row[j] = sum(through, onward[j]);
    }
}

const Dbm *dbm_and(DbmPool *pool, const Dbm *zone, Conjunction atoms) {
    Dbm *own = NULL;
    for (size_t i = 0; zone && i < atoms.count; i++) {
        DbmAtom atom = atoms.items[i];
        if (dbm_at(zone, atom.clock, atom.minus) <= atom.bound)
            continue;
        if (sum(dbm_at(zone, atom.minus, atom.clock), atom.bound) < DBM_ZERO)
            return NULL;
        zone = own = own ? own : changeable(pool, zone);
        tighten(own, atom);
    }
    return zone;
}

const Dbm *dbm_delay(DbmPool *pool, const Dbm *zone, bool backwards) {
    Dbm *delayed = zone ? changeable(pool, zone) : NULL;
    for (size_t i = 1; zone && i < zone->size; i++) {
        if (!backwards) {
            row_of(delayed, i)[0] = DBM_INFINITY;
            continue;
        }
        DbmBound *least = &row_of(delayed, 0)[i];
        *least = DBM_ZERO;
        for (size_t j = 1; j < zone->size; j++)
            if (row_of(delayed, j)[i] < *least)
                *least = row_of(delayed, j)[i];
    }
    return delayed;
}

// Forgets the clock, and then bounds `clock - source` by `above` and its negation by `below`.
static const Dbm *replace(DbmPool *pool, const Dbm *zone, size_t clock, size_t source,
                          DbmBound above, DbmBound below) {
    Dbm *result = zone ? changeable(pool, zone) : NULL;
    for (size_t i = 0; zone && i < zone->size; i++)
        if (i != clock) {
            row_of(result, clock)[i] = sum(above, row_of(result, source)[i]);
            row_of(result, i)[clock] = sum(row_of(result, i)[source], below);
        }
    return result;
}

const Dbm *dbm_assign(DbmPool *pool, const Dbm *zone, DbmReset reset) {
    return replace(pool, zone, (size_t)reset.clock, (size_t)reset.source,
                   1 + 2 * (int64_t)reset.value, 1 - 2 * (int64_t)reset.value);
}

const Dbm *dbm_before_assigning(DbmPool *pool, const Dbm *zone, DbmReset reset) {
    DbmAtom equal[] = {{reset.clock, reset.source, 1 + 2 * (int64_t)reset.value},
                       {reset.source, reset.clock, 1 - 2 * (int64_t)reset.value}};
    return replace(pool, dbm_and(pool, zone, (Conjunction){equal, 2}), (size_t)reset.clock, 0,
                   DBM_INFINITY, DBM_ZERO);
}

const Dbm *dbm_permute(DbmPool *pool, const Dbm *zone, const int32_t *images, bool backwards) {
    Dbm *result = changeable(pool, zone);
    for (int32_t i = 0; (size_t)i < zone->size; i++)
        for (int32_t j = 0; (size_t)j < zone->size; j++)
            if (backwards)
                row_of(result, (size_t)i)[j] = dbm_at(zone, images[i], images[j]);
            else
                row_of(result, (size_t)images[i])[images[j]] = dbm_at(zone, i, j);
    return result;
}

Conjunction dbm_atoms(DbmPool *pool, const Dbm *zone) {
    DbmAtom *atoms = dbm_pool_take(pool, zone->size * zone->size * sizeof *atoms);
    size_t count = 0;
    for (int32_t i = 0; (size_t)i < zone->size; i++)
        for (int32_t j = 0; (size_t)j < zone->size; j++)
            if (i != j && dbm_at(zone, i, j) != DBM_INFINITY)
                atoms[count++] = (DbmAtom){i, j, dbm_at(zone, i, j)};
    return (Conjunction){atoms, count};
}

bool dbm_implies(const Dbm *zone, Conjunction atoms) {
    for (size_t i = 0; i < atoms.count; i++)
        if (dbm_at(zone, atoms.items[i].clock, atoms.items[i].minus) > atoms.items[i].bound)
            return false;
    return true;
}

// A valuation v is simulated by none that has y - x <= c if it breaks that constraint itself, and
// neither may x grow, since v(x) <= U(x), nor may y shrink enough, since v(x) <= L(y) - c.
static bool escapes(const Dbm *zone, Conjunction atoms, const int64_t *lu) {
    for (size_t i = 0; i < atoms.count; i++) {
        DbmAtom atom = atoms.items[i];
        if (dbm_at(zone, atom.clock, atom.minus) <= atom.bound)
            continue;
        int64_t lower = atom.clock ? lu[2 * (size_t)atom.clock] : 0;
        int64_t upper = atom.minus ? lu[2 * (size_t)atom.minus + 1] : 0;
        int64_t most = lower - (atom.bound - (atom.bound & 1)) / 2;
        if (sum(dbm_at(zone, 0, atom.minus), 1 + 2 * (upper < most ? upper : most)) >= DBM_ZERO)
            return true;
    }
    return false;
}

// Only the closed form decides, but the atoms as they are given rule out most zones cheaply.
bool dbm_is_simulated(DbmPool *pool, const Dbm *zone, Conjunction atoms, const int64_t *lu) {
    if (escapes(zone, atoms, lu))
        return false;
    const Dbm *closed = dbm_and(pool, dbm_new(pool, zone->size, true), atoms);
    return closed && !escapes(zone, dbm_atoms(pool, closed), lu);
}

const DbmUnion *dbm_union_add(DbmPool *pool, const DbmUnion *zones, const Dbm *zone) {
    return zone ? DBM_POOL_NEW(pool, DbmUnion, zone, zones) : zones;
}

const DbmUnion *dbm_union_minus(DbmPool *pool, const DbmUnion *zones, Conjunction atoms) {
    const DbmUnion *rest = NULL;
    EACH_ZONE (each, zones) {
        const Dbm *inside = each->zone;
        if (!dbm_and(pool, inside, atoms)) {
            rest = dbm_union_add(pool, rest, inside);
            continue;
        }
        for (size_t i = 0; i < atoms.count; i++) {
            DbmAtom negation = dbm_negation(atoms.items[i]);
            rest = dbm_union_add(pool, rest, dbm_and(pool, inside, (Conjunction){&negation, 1}));
            inside = dbm_and(pool, inside, (Conjunction){&atoms.items[i], 1});
        }
    }
    return rest;
}
