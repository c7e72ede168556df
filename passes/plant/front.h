// A Pareto front: plans of which none is as good as another in both cost and time.
#ifndef DTAC_PASSES_PLANT_FRONT_H
#define DTAC_PASSES_PLANT_FRONT_H

#include "passes/plant/problem.h"

typedef struct FrontPoint {
    Price price;
    uint32_t *plan;
} FrontPoint;

// By rising cost, and so by falling time. A zeroed Front is empty.
typedef struct Front {
    FrontPoint *points;
    size_t count, capacity;
} Front;

// Whether some point is as good in both.
bool front_covers(const Front *front, Price price);
// Unless it is covered, adds a copy of the plan and drops the points that it beats.
void front_add(Front *front, const Problem *problem, Price price, const uint32_t *plan);
void front_free(Front *front);

// Lets a search be stopped from outside.
typedef struct Watch {
    const char *(*should_stop)(void *data); // gives the reason, or NULL; may be NULL
    void *data;
    uint64_t max_memory; // 0 for no limit
} Watch;

static inline const char *watch_poll(const Watch *watch) {
    return watch->should_stop ? watch->should_stop(watch->data) : NULL;
}

#endif
