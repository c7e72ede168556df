#include "runtime/dbm/splitter.h"

enum { MOST_LEVEL_BYTES = 1 << 20 };

void splitter_begin(ZoneSplitter *splitter, const Zone *whole, const int32_t *positions) {
    // One list of transitions may serve generators whose bounds differ in width.
    while (splitter->levels.count > 0 && splitter->levels.items[0]->kernels != whole->kernels) {
        Zone *level = splitter->levels.items[--splitter->levels.count];
        zone_free(level);
        free(level);
    }
    splitter->whole = whole;
    splitter->most_levels = SIZE_MAX;
    splitter->positions = positions;
    splitter->constraints.count = splitter->depth = splitter->trail.count = splitter->choices_made =
        0;
}

bool splitter_next(ZoneSplitter *splitter) {
    splitter->depth = splitter->choices_made = 0;
    for (; splitter->trail.count > 0; splitter->trail.count--) {
        SplitterChoice *last = &splitter->trail.items[splitter->trail.count - 1];
        if (++last->taken < last->count)
            return true;
    }
    return false;
}

void splitter_free(ZoneSplitter *splitter) {
    for (size_t i = 0; i < splitter->levels.count; i++) {
        zone_free(splitter->levels.items[i]);
        free(splitter->levels.items[i]);
    }
    free(splitter->levels.items);
    free(splitter->constraints.items);
    free(splitter->trail.items);
}

uint32_t splitter_choose(ZoneSplitter *splitter, uint32_t count) {
    if (count <= 1)
        return 0;
    if (splitter->choices_made == splitter->trail.count)
        LIST_ADD(splitter->trail, (SplitterChoice){0, count});
    assert(splitter->trail.items[splitter->choices_made].count == count);
    return splitter->trail.items[splitter->choices_made++].taken;
}

// The constraint holds on part of the piece, but not on all of it.
static void splitter_narrow(ZoneSplitter *splitter, DbmConstraint constraint) {
    size_t depth = splitter->depth;
    if (depth < splitter->constraints.count && depth + 1 < splitter->most_levels &&
        splitter->constraints.items[depth].clock == constraint.clock &&
        splitter->constraints.items[depth].minus == constraint.minus &&
        splitter->constraints.items[depth].bound == constraint.bound) {
        splitter->depth++;
        return;
    }
    const Zone *whole = splitter->whole;
    if (depth == 0)
        splitter->most_levels = 1 + MOST_LEVEL_BYTES / zone_matrix_bytes(whole->size, whole->width);
    size_t level = depth < splitter->most_levels ? depth : splitter->most_levels - 1;
    if (level == splitter->levels.count) {
        LIST_ADD(splitter->levels, BLOCK_OF(Zone, 1));
        *splitter->levels.items[level] = zone_new(whole->kernels);
    }
    if (level == depth || zone_may_go_on(whole, splitter->monitor))
        whole->kernels->constrain(splitter->levels.items[level], splitter_zone(splitter),
                                  constraint_placed(constraint, splitter->positions));
    splitter->constraints.count = splitter->depth++;
    LIST_ADD(splitter->constraints, constraint);
}

// Returns to an earlier piece of this round. If that was on the last level, it is computed again.
static void splitter_retreat(ZoneSplitter *splitter, size_t depth) {
    if (depth == splitter->depth)
        return;
    splitter->depth = depth < splitter->most_levels ? depth : splitter->most_levels - 1;
    while (splitter->depth < depth)
        splitter_narrow(splitter, splitter->constraints.items[splitter->depth]);
}

bool splitter_decide(ZoneSplitter *splitter, DbmConstraint constraint) {
    DbmConstraint placed = constraint_placed(constraint, splitter->positions);
    if (zone_implies(splitter_zone(splitter), placed))
        return true;
    if (!zone_allows(splitter_zone(splitter), placed))
        return false;
    bool holds = splitter_choose(splitter, 2) == 0;
    splitter_narrow(splitter, holds ? constraint : constraint_negation(constraint));
    return holds;
}

bool splitter_require(ZoneSplitter *splitter, const DbmConstraint *constraints, size_t count) {
    size_t depth = splitter->depth;
    for (size_t i = 0; i < count; i++) {
        DbmConstraint placed = constraint_placed(constraints[i], splitter->positions);
        if (!zone_allows(splitter_zone(splitter), placed)) {
            splitter_retreat(splitter, depth);
            return false;
        }
        if (!zone_implies(splitter_zone(splitter), placed))
            splitter_narrow(splitter, constraints[i]);
    }
    return true;
}

// An unsatisfiable conjunction must not split the piece.
bool splitter_decide_all(ZoneSplitter *splitter, const DbmConstraint *constraints, size_t count) {
    size_t depth = splitter->depth;
    if (!splitter_require(splitter, constraints, count))
        return false;
    splitter_retreat(splitter, depth);
    for (size_t i = 0; i < count; i++)
        if (!splitter_decide(splitter, constraints[i]))
            return false;
    return true;
}

void splitter_append_constraints(const ZoneSplitter *splitter, DbmConstraintList *constraints) {
    constraints_append(constraints, splitter->constraints.items, splitter->depth);
}

void constraints_append(DbmConstraintList *list, const DbmConstraint *constraints, size_t count) {
    LIST_RESERVE(*list, count);
    for (size_t i = 0; i < count; i++)
        list->items[list->count++] = constraints[i];
}
