// A query's predicates on zones: their truth, deadlock, and the delays that keep to them.
#include "engines/certify/semantics.h"

// One evaluation follows a zone. Each test cuts off the valuations that answer it differently, and
// those are evaluated again from the start.
struct Splitting {
    const Dbm *zone;
    const DbmUnion *waiting;
    const DbmUnion *deadlocked; // of the whole zone, if the expression asks
    bool has_read_clocks;
};

static bool split_by(Explorer *explorer, Conjunction atoms) {
    struct Splitting *splitting = explorer->splitting;
    DbmPool *pool = &explorer->pool;
    const Dbm *inside = dbm_and(pool, splitting->zone, atoms);
    if (!inside || inside == splitting->zone)
        return inside != NULL;
    EACH_ZONE (each, dbm_union_minus(pool, &(DbmUnion){splitting->zone, NULL}, atoms))
        splitting->waiting = dbm_union_add(pool, splitting->waiting, each->zone);
    splitting->zone = inside;
    return true;
}

bool explorer_decide(Explorer *explorer, Conjunction atoms) {
    explorer->splitting->has_read_clocks = true;
    for (size_t i = 0; i < atoms.count; i++)
        explorer_note(explorer, atoms.items[i], true);
    return split_by(explorer, atoms);
}

static const DbmUnion *find_deadlocked(Explorer *explorer, DiscretePlace *place, const Dbm *zone) {
    DbmPool *pool = &explorer->pool;
    const DbmUnion *stuck = dbm_union_add(pool, NULL, zone);
    const Dbm *future = explorer_wait(explorer, place, zone);
    EACH_LISTED (SymbolicStep, step, explorer_steps(explorer, place, future)) {
        if (!stuck)
            break;
        const Dbm *able = place->may_delay ? dbm_delay(pool, step->zone, true) : step->zone;
        stuck = dbm_union_minus(pool, stuck, dbm_atoms(pool, able));
    }
    return stuck;
}

// These constraints are not noted. They follow from those of the steps, which are.
static bool hook_deadlock(void *data) {
    Explorer *explorer = data;
    bool is_deadlocked = false;
    explorer->splitting->has_read_clocks = true;
    EACH_ZONE (each, explorer->splitting->deadlocked)
        if (!is_deadlocked)
            is_deadlocked = split_by(explorer, dbm_atoms(&explorer->pool, each->zone));
    return is_deadlocked;
}

const ValuedZone *explorer_split(Explorer *explorer, DiscretePlace *place, const Dbm *zone,
                                 const Expr *expr, bool is_predicate) {
    struct Splitting splitting = {.waiting = dbm_union_add(&explorer->pool, NULL, zone)};
    if (zone && expr && (expr->effects & EFFECT_DEADLOCK))
        splitting.deadlocked = find_deadlocked(explorer, place, zone);
    const ValuedZone *parts = NULL;
    Evaluator *evaluator = explorer_evaluator(explorer, place->state, NULL);
    evaluator->clocks.deadlock = hook_deadlock;
    explorer->splitting = &splitting;
    while (splitting.waiting) {
        splitting.zone = splitting.waiting->zone;
        splitting.waiting = splitting.waiting->next;
        splitting.has_read_clocks = false;
        int32_t value = is_predicate ? eval_bool(evaluator, expr) : eval_int(evaluator, expr);
        const char *fault = explorer_take_fault(explorer);
        parts = DBM_POOL_NEW(&explorer->pool, ValuedZone, splitting.zone, value, fault,
                             splitting.has_read_clocks, parts);
    }
    explorer->splitting = NULL;
    evaluator->clocks.deadlock = NULL;
    return parts;
}

static bool keeps_to(const ValuedZone *part, PathCondition condition) {
    return !part->fault && part->value == condition.truth;
}

// Removes from the zone all that a delay in that direction reaches from where, in `line`, the
// condition fails.
static const DbmUnion *minus_beyond_failures(Explorer *explorer, DiscretePlace *place,
                                             const Dbm *zone, const Dbm *line,
                                             PathCondition condition, bool backwards) {
    DbmPool *pool = &explorer->pool;
    const DbmUnion *rest = dbm_union_add(pool, NULL, zone);
    if (!place->may_delay || !condition.predicate ||
        !(condition.predicate->effects & (EFFECT_READS_CLOCK | EFFECT_DEADLOCK)))
        return rest;
    EACH_LISTED (ValuedZone, part, explorer_split(explorer, place, line, condition.predicate, true))
        if (!keeps_to(part, condition))
            rest = dbm_union_minus(pool, rest,
                                   dbm_atoms(pool, dbm_delay(pool, part->zone, backwards)));
    return rest;
}

// A convex start in which the condition holds meets each line of delays in one interval. So every
// failure that is reached from it lies beyond all its points on that line.
const DbmUnion *explorer_stay(Explorer *explorer, DiscretePlace *place, const Dbm *zone,
                              PathCondition condition, bool backwards) {
    DbmPool *pool = &explorer->pool;
    const DbmUnion *reached = NULL;
    zone = dbm_and(pool, zone, place->invariant);
    EACH_LISTED (ValuedZone, start,
                 explorer_split(explorer, place, zone, condition.predicate, true)) {
        if (!keeps_to(start, condition))
            continue;
        const Dbm *line = start->zone;
        if (place->may_delay)
            line = dbm_and(pool, dbm_delay(pool, line, backwards), place->invariant);
        EACH_ZONE (each, minus_beyond_failures(explorer, place, line, line, condition, backwards))
            reached = dbm_union_add(pool, reached, each->zone);
    }
    return reached;
}

bool explorer_finds_end(Explorer *explorer, DiscretePlace *place, const Dbm *zone,
                        PathCondition condition) {
    bool is_endless = place->may_delay;
    for (size_t i = 0; i < place->invariant.count; i++)
        is_endless &= place->invariant.items[i].clock == 0 || place->invariant.items[i].minus != 0;
    const Dbm *future = explorer_wait(explorer, place, zone);
    EACH_ZONE (each, minus_beyond_failures(explorer, place, zone, future, condition, true))
        if (is_endless || find_deadlocked(explorer, place, each->zone))
            return true;
    return false;
}
