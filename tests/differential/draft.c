// Random guards, invariants and updates.
#include "tests/differential/draft.h"

#include <string.h>

bool uses(const Draft *draft, unsigned features) {
    return draft->features & features;
}

bool chance(Draft *draft, int percent) {
    return roll(draft, 1, 100) <= percent;
}

int roll(Draft *draft, int low, int high) {
    return random_between(draft->random, low, high);
}

const char *pick(Draft *draft, const Words *words) {
    return words->items[roll(draft, 0, (int)words->count - 1)];
}

const char *joined(Draft *draft, const char *left, const char *between, const char *right) {
    return left && right ? TEXT(draft, "%s%s%s", left, between, right) : left ? left : right;
}

const char *as_time(Draft *draft, const char *units) {
    if (!uses(draft, FEATURE_UNIT))
        return units;
    return TEXT(draft, strchr(units, ' ') ? "(%s) * T" : "%s * T", units);
}

const char *random_time(Draft *draft, int least) {
    if (uses(draft, FEATURE_DECIMALS))
        return TEXT(draft, "%g", roll(draft, least, 4) / 2.0);
    return as_time(draft, TEXT(draft, "%d", roll(draft, least, 3)));
}

const char *random_comparison(Draft *draft) {
    return ONE_OF(draft, "<", "<=", "<=", "==", ">=", ">=", ">");
}

// NULL for none.
static const char *random_has(Draft *draft, const Template *template, int percent) {
    if (!template->reads_edges || !chance(draft, percent))
        return NULL;
    return TEXT(draft, "%shas(%s)", ONE_OF(draft, "", "!"), pick(draft, &template->changing_edges));
}

// A value in [0,2].
static const char *random_value(Draft *draft, const Template *template) {
    if (draft->selected && chance(draft, 60))
        return draft->selected;
    if (template->shape == SHAPE_INDEXED && chance(draft, 30))
        return "id";
    const char *has = random_has(draft, template, 30);
    if (has)
        return TEXT(draft, "(%s ? 2 : 1)", has);
    if (template->integers.count == 0 || chance(draft, 25))
        return TEXT(draft, "%d", roll(draft, 0, 2));
    const char *variable = pick(draft, &template->integers);
    if (uses(draft, FEATURE_FUNCTIONS) && chance(draft, 30))
        return TEXT(draft, chance(draft, 50) ? "flipped(%s)" : "table[%s]", variable);
    return variable;
}

static const char *random_bound(Draft *draft, const Template *template, int least) {
    // Zones are split at each value in the range of a difference's bound, so that must stay small.
    bool may_vary = !uses(draft, FEATURE_DIFFERENCES) || !uses(draft, FEATURE_UNIT);
    const char *has = random_has(draft, template, may_vary ? 25 : 0);
    if (has) {
        const char *then = random_time(draft, least);
        return TEXT(draft, "(%s ? %s : %s)", has, then, random_time(draft, least));
    }
    if (!uses(draft, FEATURE_VARIABLE_BOUNDS) || chance(draft, 60))
        return random_time(draft, least);
    const char *value = random_value(draft, template);
    return as_time(draft, least > 0 || chance(draft, 40) ? TEXT(draft, "%s + 1", value) : value);
}

static bool turns_to_scalars(Draft *draft, const Template *template) {
    return uses(draft, FEATURE_SCALARS) &&
           chance(draft, template->shape == SHAPE_SCALAR || draft->selects_scalar ? 70 : 25);
}

static const char *random_condition(Draft *draft, const Template *template) {
    if (turns_to_scalars(draft, template))
        return random_scalar_condition(draft, template);
    const char *has = random_has(draft, template, 30);
    if (has)
        return has;
    if (template->integers.count == 0 && !draft->selected)
        return NULL;
    const char *left = template->integers.count ? pick(draft, &template->integers) : "1";
    if (uses(draft, FEATURE_FAULTS) && chance(draft, 40))
        left = TEXT(draft, chance(draft, 50) ? "pair[%s]" : "2 / (2 - %s)", left);
    const char *op = ONE_OF(draft, "==", "!=", "!=", "<=", ">=");
    return TEXT(draft, "%s %s %s", left, op, random_value(draft, template));
}

static const char *random_difference(Draft *draft, const Words *clocks) {
    int first = roll(draft, 0, (int)clocks->count - 1);
    int second = (first + roll(draft, 1, (int)clocks->count - 1)) % (int)clocks->count;
    return TEXT(draft, "%s - %s", clocks->items[first], clocks->items[second]);
}

static const char *random_constraint(Draft *draft, const Template *template, GuardKind kind) {
    const Words *clocks = kind == GUARD_ANY ? &template->clocks : &template->own_clocks;
    if (template->timers.count > 0 && chance(draft, 40))
        clocks = &template->timers;
    if (kind == GUARD_WITHOUT_CLOCKS || clocks->count == 0)
        return NULL;
    const char *op = random_comparison(draft);
    if (uses(draft, FEATURE_DIFFERENCES) && clocks->count > 1 && chance(draft, 40)) {
        const char *difference = random_difference(draft, clocks);
        const char *bound =
            chance(draft, 15) ? as_time(draft, "-1") : random_bound(draft, template, 0);
        return TEXT(draft, "%s %s %s", difference, op, bound);
    }
    if (kind == GUARD_WITH_FIRST_INSTANT)
        op = ONE_OF(draft, ">=", ">=", ">=", "==", "<=", "<");
    else if (uses(draft, FEATURE_DISJUNCTIONS) && chance(draft, 10))
        op = "!=";
    if (kind == GUARD_ANY && uses(draft, FEATURE_CLOCK_ARRAYS) && chance(draft, 10)) {
        const char *quantifier =
            uses(draft, FEATURE_DISJUNCTIONS) ? ONE_OF(draft, "forall", "exists") : "forall";
        return TEXT(draft, "(%s (j : int[0,1]) w[j] %s %s)", quantifier, op, random_time(draft, 0));
    }
    const char *clock = pick(draft, clocks);
    return TEXT(draft, "%s %s %s", clock, op, random_bound(draft, template, op[0] == '<'));
}

static const char *random_conjunction(Draft *draft, const Template *template, GuardKind kind) {
    const char *guard = chance(draft, 35) ? random_condition(draft, template) : NULL;
    if (chance(draft, 65))
        guard = joined(draft, guard, " && ", random_constraint(draft, template, kind));
    if (chance(draft, 15))
        guard = joined(draft, guard, " && ", random_constraint(draft, template, kind));
    // A clock constraint may be all that keeps this from faulting.
    if (uses(draft, FEATURE_FAULTS) && guard && chance(draft, 30))
        guard = joined(draft, guard, " && ", random_condition(draft, template));
    return guard;
}

const char *random_guard(Draft *draft, const Template *template, GuardKind kind) {
    const char *guard = random_conjunction(draft, template, kind);
    if (!guard || !uses(draft, FEATURE_DISJUNCTIONS) || chance(draft, 55))
        return guard;
    // A deadline whose choice of clock constraints ranges over a scalar set is refused.
    if (kind == GUARD_WITH_FIRST_INSTANT && draft->selects_scalar)
        return guard;
    const char *other = random_conjunction(draft, template, kind);
    if (kind == GUARD_WITH_FIRST_INSTANT || chance(draft, 60))
        return joined(draft, guard, " || ", other);
    return other ? TEXT(draft, "(%s) imply (%s)", guard, other) : TEXT(draft, "!(%s)", guard);
}

static const char *random_upper_bound(Draft *draft, const Template *template) {
    if (template->clocks.count == 0)
        return NULL;
    bool strict = chance(draft, 25);
    const char *bounded =
        uses(draft, FEATURE_DIFFERENCES) && template->clocks.count > 1 && chance(draft, 15)
            ? random_difference(draft, &template->clocks)
            : pick(draft, &template->clocks);
    return TEXT(draft, "%s %s %s", bounded,
                strict ? "<" : "<=", random_bound(draft, template, strict || chance(draft, 85)));
}

// Every integer starts at 0, so the initial location's invariant holds.
const char *random_invariant(Draft *draft, const Template *template, bool initial) {
    const char *invariant = chance(draft, 50) ? random_upper_bound(draft, template) : NULL;
    if (chance(draft, 10))
        invariant = joined(draft, invariant, " && ", random_upper_bound(draft, template));
    if (!initial && template->clocks.count > 0 && chance(draft, 3)) {
        const char *clock = pick(draft, &template->clocks), *op = ONE_OF(draft, ">", ">=");
        const char *lower =
            TEXT(draft, "%s %s %s", clock, op, as_time(draft, ONE_OF(draft, "0", "1")));
        return TEXT(draft, "%s && %s <= %s", lower, clock, random_time(draft, 2));
    }
    if (template->integers.count == 0 || chance(draft, 85))
        return invariant;
    const char *variable = pick(draft, &template->integers);
    const char *condition = TEXT(draft, "%s != %d", variable, roll(draft, initial, 2));
    if (invariant && chance(draft, 50))
        return TEXT(draft, "%s || (%s)", condition, invariant);
    return joined(draft, condition, " && ", invariant);
}

const char *random_rate(Draft *draft, const Template *template) {
    const char *clock = pick(draft, &template->own_clocks);
    if (template->integers.count == 0 || chance(draft, 70))
        return TEXT(draft, "%s' == 0", clock);
    return TEXT(draft, "%s' == (%s == 1)", clock, pick(draft, &template->integers));
}

static const char *random_reset(Draft *draft, const Template *template, const char *clock) {
    if (draft->follows_uppaal && template->clocks.count > 1 && chance(draft, 45))
        return TEXT(draft, "%s = %s", clock, pick(draft, &template->clocks));
    if (uses(draft, FEATURE_FUNCTIONS) && chance(draft, 20))
        return template->integers.count && chance(draft, 50)
                   ? TEXT(draft, "clear_if(%s, %s == 1)", clock, pick(draft, &template->integers))
                   : TEXT(draft, "clear_if(%s, true)", clock);
    if (uses(draft, FEATURE_CLOCK_VALUES) && chance(draft, 40))
        return TEXT(draft, "%s = %s", clock, random_bound(draft, template, 0));
    return TEXT(draft, "%s = 0", clock);
}

static const char *random_assignment(Draft *draft, const Template *template) {
    if (turns_to_scalars(draft, template))
        return random_scalar_update(draft, template);
    if (template->integers.count == 0)
        return NULL;
    const char *variable = pick(draft, &template->integers);
    if (draft->follows_uppaal && chance(draft, 50))
        return TEXT(draft, "%s = (%s %s) < 0 ? 2 : 1", variable, pick(draft, &template->integers),
                    ONE_OF(draft, "+ 2147483647", "+ 1 << 31", "* 1073741824", "- 2147483647 - 2"));
    if (uses(draft, FEATURE_STRUCTURES) && chance(draft, 50))
        return random_structured_update(draft, template, random_value(draft, template));
    if (uses(draft, FEATURE_FAULTS) && chance(draft, 10))
        return TEXT(draft, "%s++", variable);
    if (chance(draft, 40))
        return TEXT(draft, "%s = (%s + 1) %% 3", variable, variable);
    return TEXT(draft, "%s = %s", variable, random_value(draft, template));
}

const char *random_updates(Draft *draft, const Template *template) {
    int often = uses(draft, FEATURE_STRUCTURES | FEATURE_SCALARS) ? 55 : 35;
    const char *updates = chance(draft, often) ? random_assignment(draft, template) : NULL;
    FOR_EACH (const char *, clock, template->clocks)
        if (chance(draft, clock_index < template->own_clocks.count ? 45 : 20))
            updates = joined(draft, updates, ", ", random_reset(draft, template, clock));
    if (chance(draft, 15))
        updates = joined(draft, updates, ", ", random_assignment(draft, template));
    if (uses(draft, FEATURE_COUNTER) && chance(draft, 50))
        updates = joined(draft, updates, ", ",
                         TEXT(draft, "count = (count * %d + 1) %% 61", roll(draft, 1, 3)));
    return updates;
}
