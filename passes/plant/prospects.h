// Whether the beginning of a plan can still lead to a point that a known front lacks.
//
// Such a point lies at or below one of the front's corners: the prices just better than two
// neighbouring points, and just beyond its two ends. A beginning is hopeless when, for every
// corner, some weighted sum of its price and the least remainder exceeds the corner's.
#ifndef DTAC_PASSES_PLANT_PROSPECTS_H
#define DTAC_PASSES_PLANT_PROSPECTS_H

#include "passes/plant/remainder.h"

enum { MOST_WEIGHTS = 12 };

typedef struct Prospects {
    Weights weights[MOST_WEIGHTS]; // cost alone, time alone, then mixtures
    size_t weight_count;
    int32_t *remainders; // by stage, then weights
    int64_t *corners;    // by rising cost, then weights: the weighted price
    size_t corner_count;
    int64_t ceilings[MOST_WEIGHTS]; // the highest of any corner
} Prospects;

// Uses at least 2 and at most `most_weights`. Returns why it was stopped, or NULL; either way the
// prospects must be freed.
const char *prospects_find(Prospects *prospects, const Problem *problem, const Lattice *lattice,
                           const Front *known, size_t most_weights, const Watch *watch);
void prospects_free(Prospects *prospects);

// The quick test, which lets some hopeless prices pass, and the full one.
bool prospects_may_be_good(const Prospects *prospects, uint32_t stage, Price price);
bool prospects_are_good(const Prospects *prospects, uint32_t stage, Price price);

#endif
