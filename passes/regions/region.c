#include "passes/regions/region.h"

#include <assert.h>
#include <string.h>

static bool differences_equal(Difference first, Difference second) {
    return first.clock == second.clock && first.minus == second.minus && first.op == second.op &&
           first.bounds.min == second.bounds.min && first.bounds.max == second.bounds.max;
}

bool region_spaces_equal(const RegionSpace *first, const RegionSpace *second) {
    if (first->clock_count != second->clock_count ||
        first->differences.count != second->differences.count)
        return false;
    FOR_EACH (Difference, difference, first->differences)
        if (!differences_equal(difference, second->differences.items[difference_index]))
            return false;
    return memcmp(first->ceilings, second->ceilings, first->clock_count * sizeof(uint32_t)) == 0;
}

void region_space_add_clock(RegionSpace *space, Arena *arena, uint32_t ceiling) {
    uint32_t *ceilings = ARENA_ARRAY(arena, uint32_t, space->clock_count + 1);
    memcpy(ceilings, space->ceilings, space->clock_count * sizeof *ceilings);
    ceilings[space->clock_count++] = ceiling;
    space->ceilings = ceilings;
}

size_t region_words(const RegionSpace *space) {
    return 2 * space->clock_count + space->differences.count;
}

static bool has_one_bound(const Difference *difference) {
    return difference->bounds.min == difference->bounds.max;
}

static int64_t lowest_code(const Difference *difference) {
    return 2 * difference->bounds.min - 1;
}

static int64_t highest_code(const Difference *difference) {
    return 2 * difference->bounds.max + 1;
}

static uint32_t above_code(const RegionSpace *space, size_t clock) {
    return 2 * space->ceilings[clock] + 1;
}

uint32_t region_word_maximum(const RegionSpace *space, size_t word) {
    size_t clocks = space->clock_count;
    if (word < clocks)
        return word == 0 ? 0 : above_code(space, word);
    if (word < 2 * clocks)
        return space->ceilings[word - clocks] == 0 ? 0 : (uint32_t)clocks - 1;
    const Difference *difference = &space->differences.items[word - 2 * clocks];
    return has_one_bound(difference)
               ? 1
               : (uint32_t)(highest_code(difference) - lowest_code(difference));
}

uint32_t region_code(const uint32_t *region, size_t clock) {
    return region[clock];
}

uint32_t region_rank(const RegionSpace *space, const uint32_t *region, size_t clock) {
    return region[space->clock_count + clock];
}

bool region_is_above(const RegionSpace *space, const uint32_t *region, size_t clock) {
    return region[clock] == above_code(space, clock);
}

uint32_t region_difference(const RegionSpace *space, const uint32_t *region, size_t difference) {
    return region[2 * space->clock_count + difference];
}

static bool code_satisfies(int64_t code, Op op, int64_t bound) {
    return op_holds(op, code - 2 * bound);
}

static uint32_t difference_word(const Difference *difference, int64_t code) {
    if (has_one_bound(difference))
        return code_satisfies(code, difference->op, difference->bounds.min);
    int64_t lowest = lowest_code(difference), highest = highest_code(difference);
    return (uint32_t)((code < lowest ? lowest : code > highest ? highest : code) - lowest);
}

void region_start(const RegionSpace *space, uint32_t *region) {
    memset(region, 0, region_words(space) * sizeof *region);
    FOR_EACH (Difference, difference, space->differences)
        region[2 * space->clock_count + difference_index] = difference_word(&difference, 0);
}

bool region_test(RegionSpace *space, const uint32_t *region, int32_t clock, int32_t minus, Op op,
                 int32_t bound) {
    assert((size_t)clock < space->clock_count && (size_t)minus < space->clock_count);
    if (clock == minus)
        return code_satisfies(0, op, bound);
    if (minus == 0) {
        space->too_coarse |= bound > (int64_t)space->ceilings[clock] &&
                             region_is_above(space, region, (size_t)clock);
        return code_satisfies(region[clock], op, bound);
    }
    FOR_EACH (Difference, difference, space->differences) {
        if (difference.clock != clock || difference.minus != minus ||
            bound < difference.bounds.min || bound > difference.bounds.max)
            continue;
        uint32_t word = region_difference(space, region, difference_index);
        if (!has_one_bound(&difference))
            return code_satisfies(word + lowest_code(&difference), op, bound);
        if (difference.op == op)
            return word;
    }
    space->too_coarse = true;
    return false;
}

static void drop_rank(const RegionSpace *space, uint32_t *region, int32_t clock) {
    uint32_t *ranks = region + space->clock_count, rank = ranks[clock];
    ranks[clock] = 0;
    if (rank == 0)
        return;
    for (size_t i = 1; i < space->clock_count; i++)
        if (ranks[i] == rank)
            return;
    for (size_t i = 1; i < space->clock_count; i++)
        ranks[i] -= ranks[i] > rank;
}

// A difference changes only here, where one of its clocks is known exactly. The other's ceiling
// is high enough that any value above it puts the difference outside all bounds.
void region_set(RegionSpace *space, uint32_t *region, int32_t clock, int32_t value) {
    assert(clock > 0 && (size_t)clock < space->clock_count);
    assert(value >= 0);
    int64_t code = 2 * (int64_t)value;
    drop_rank(space, region, clock);
    region[clock] =
        code > above_code(space, (size_t)clock) ? above_code(space, (size_t)clock) : (uint32_t)code;
    FOR_EACH (Difference, difference, space->differences) {
        if (difference.clock != clock && difference.minus != clock)
            continue;
        bool is_first = difference.clock == clock;
        size_t other = (size_t)(is_first ? difference.minus : difference.clock);
        int64_t gap = is_first ? code - region[other] : region[other] - code;
        space->too_coarse |=
            region_is_above(space, region, other) &&
            (is_first ? gap > lowest_code(&difference) : gap < highest_code(&difference));
        region[2 * space->clock_count + difference_index] = difference_word(&difference, gap);
    }
}

static uint32_t recorded_word(RegionSpace *space, const uint32_t *region, Difference wanted) {
    if (wanted.clock == wanted.minus)
        return difference_word(&wanted, 0);
    FOR_EACH (Difference, difference, space->differences)
        if (differences_equal(difference, wanted))
            return region_difference(space, region, difference_index);
    space->too_coarse = true;
    return 0;
}

// The source has the higher ceiling, and a difference of its own for each one of the clock.
void region_copy(RegionSpace *space, uint32_t *region, int32_t clock, int32_t source) {
    assert(clock > 0 && source > 0 && space->ceilings[source] >= space->ceilings[clock]);
    if (clock == source)
        return;
    drop_rank(space, region, clock);
    uint32_t above = above_code(space, (size_t)clock), *ranks = region + space->clock_count;
    region[clock] = region[source] < above ? region[source] : above;
    ranks[clock] = region[clock] < above ? ranks[source] : 0;
    FOR_EACH (Difference, difference, space->differences) {
        if (difference.clock != clock && difference.minus != clock)
            continue;
        *(difference.clock == clock ? &difference.clock : &difference.minus) = source;
        region[2 * space->clock_count + difference_index] =
            recorded_word(space, region, difference);
    }
}

// The clocks with an integer value leave it, and get the least fractional part.
static void leave_whole_values(const RegionSpace *space, uint32_t *region) {
    uint32_t *ranks = region + space->clock_count;
    bool new_rank = false;
    for (size_t i = 1; i < space->clock_count; i++)
        new_rank |= region[i] % 2 == 0 && region[i] + 1 < above_code(space, i);
    for (size_t i = 1; i < space->clock_count; i++) {
        if (region[i] % 2 == 0)
            ranks[i] = ++region[i] < above_code(space, i);
        else if (ranks[i] > 0)
            ranks[i] += new_rank;
    }
}

bool region_advance(const RegionSpace *space, uint32_t *region) {
    uint32_t *ranks = region + space->clock_count, top = 0;
    for (size_t i = 1; i < space->clock_count; i++) {
        if (region[i] % 2 == 0) {
            leave_whole_values(space, region);
            return true;
        }
        top = ranks[i] > top ? ranks[i] : top;
    }
    for (size_t i = 1; i < space->clock_count && top > 0; i++)
        if (ranks[i] == top) {
            region[i]++;
            ranks[i] = 0;
        }
    return top > 0;
}
