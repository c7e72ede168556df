#include "driver/jobs/bisection.h"

#include <assert.h>

// Undecided positions tend to lie together, so this halves a gap between an end and the nearest of
// them.
bool bisection_next(const Bisection *bisection, uint64_t *position) {
    uint64_t low = bisection->low, high = bisection->high, after_low = high, before_high = low;
    assert(low < high);
    for (size_t i = 0; i < bisection->undecided_count; i++) {
        uint64_t undecided = bisection->undecided[i];
        if (undecided <= low || undecided >= high)
            continue;
        after_low = undecided < after_low ? undecided : after_low;
        before_high = undecided > before_high ? undecided : before_high;
    }
    bool is_lower = after_low - low >= high - before_high;
    uint64_t from = is_lower ? low : before_high, to = is_lower ? after_low : high;
    *position = from + (to - from) / 2;
    return to - from > 1 && bisection->undecided_count < BISECTION_MOST_UNDECIDED;
}

void bisection_record(Bisection *bisection, uint64_t position, BisectionSide side) {
    assert(bisection->low < position && position < bisection->high);
    assert(bisection->undecided_count < BISECTION_MOST_UNDECIDED);
    if (side == SIDE_OF_LOW)
        bisection->low = position;
    else if (side == SIDE_OF_HIGH)
        bisection->high = position;
    else
        bisection->undecided[bisection->undecided_count++] = position;
}
