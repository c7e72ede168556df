// The search for two neighbouring positions whose outcomes differ, between two ends that do.
// A position without an outcome counts for neither side, and the search goes on around it.
#ifndef DTAC_DRIVER_JOBS_BISECTION_H
#define DTAC_DRIVER_JOBS_BISECTION_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { BISECTION_MOST_UNDECIDED = 8 };

typedef enum BisectionSide { SIDE_OF_LOW, SIDE_OF_HIGH, SIDE_UNDECIDED } BisectionSide;

// Set the two ends, and zero the rest. They always have different outcomes, and the search has
// succeeded once they are neighbours.
typedef struct Bisection {
    uint64_t low, high;
    uint64_t undecided[BISECTION_MOST_UNDECIDED];
    size_t undecided_count;
} Bisection;

// Stores the position to try next, or returns false if the search is over.
bool bisection_next(const Bisection *bisection, uint64_t *position);
// Records the outcome of the position that `bisection_next` gave.
void bisection_record(Bisection *bisection, uint64_t position, BisectionSide side);

#endif
