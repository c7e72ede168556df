#include "runtime/successors/abstraction.h"

#include "runtime/successors/copies.h"

enum { USED_BY_NOBODY = 0, USED_BY_SEVERAL = -1 };

typedef struct AbstractionBuilder {
    Abstraction *abstraction;
    bool extra_m;
    LIST(QueryLuBounds) local_lu_bounds; // the query's, by process and location
    int32_t *users;                      // by clock: its one process, counted from 1, or as above
    int32_t *shared_indices;             // by clock
    int64_t *largest;                    // by clock: its largest LU bound anywhere
    int64_t *floors; // by clock: one more than its least LU bounds wherever it is active
    ActiveClockList gathered;
    int32_t *gathered_indices; // by clock; valid only if that entry holds the clock
} AbstractionBuilder;

static void lu_bounds_raise(ActiveClock *lu_bounds, ActiveClock other) {
    lu_bounds->lower = larger_of(lu_bounds->lower, other.lower);
    lu_bounds->upper = larger_of(lu_bounds->upper, other.upper);
}

static ActiveClock lu_bounds_of(const AbstractionBuilder *builder, LuBounds bounds, int32_t base) {
    ActiveClock clock = {bounds.lower, bounds.upper, bounds.clock + (bounds.own ? base : 0)};
    if (builder->extra_m)
        clock.lower = clock.upper = larger_of(clock.lower, clock.upper);
    return clock;
}

static void lu_bounds_gather_one(AbstractionBuilder *builder, ActiveClock clock) {
    ActiveClockList *gathered = &builder->gathered;
    size_t index = (size_t)builder->gathered_indices[clock.clock];
    if (index < gathered->count && gathered->items[index].clock == clock.clock) {
        lu_bounds_raise(&gathered->items[index], clock);
    } else if (clock.clock != 0 && (clock.lower >= 0 || clock.upper >= 0)) {
        builder->gathered_indices[clock.clock] = (int32_t)gathered->count;
        LIST_ADD(*gathered, clock);
    }
}

static int query_lu_bounds_order(const void *first, const void *second) {
    const QueryLuBounds *left = first, *right = second;
    if (left->process != right->process)
        return left->process < right->process ? -1 : 1;
    if (left->location != right->location)
        return left->location < right->location ? -1 : 1;
    return (left->bounds.clock > right->bounds.clock) - (left->bounds.clock < right->bounds.clock);
}

// Leaves the model's and the query's LU bounds for one location in `gathered`, each clock once.
static void lu_bounds_gather(AbstractionBuilder *builder, int32_t process, int32_t location) {
    const CompiledProcess *compiled = &builder->abstraction->network->model->processes[process];
    const LocationFacts *facts = &compiled->facts[location];
    builder->gathered.count = 0;
    for (int32_t i = 0; i < facts->lu_bound_count; i++)
        lu_bounds_gather_one(builder,
                             lu_bounds_of(builder, facts->lu_bounds[i], compiled->first_clock));
    QueryLuBounds wanted = {process, location, {.clock = -1}};
    const QueryLuBounds *lu_bounds = builder->local_lu_bounds.items;
    size_t low = 0, high = builder->local_lu_bounds.count;
    while (low < high) {
        size_t middle = (low + high) / 2;
        if (query_lu_bounds_order(&lu_bounds[middle], &wanted) < 0)
            low = middle + 1;
        else
            high = middle;
    }
    for (; low < builder->local_lu_bounds.count && lu_bounds[low].process == process &&
           lu_bounds[low].location == location;
         low++)
        lu_bounds_gather_one(builder, lu_bounds_of(builder, lu_bounds[low].bounds, 0));
}

static void lu_bounds_note_largest(AbstractionBuilder *builder, ActiveClock clock) {
    int64_t *largest = &builder->largest[clock.clock];
    *largest = larger_of(*largest, larger_of(clock.lower, clock.upper));
}

// Zones are split by a diagonal wherever both its clocks are active. Both clocks get the LU bounds
// that the diagonal needs in all those locations, so that a run can follow every piece.
static void lu_bounds_find_floors(AbstractionBuilder *builder) {
    const Abstraction *abstraction = builder->abstraction;
    for (size_t i = 0; i < abstraction->differences.count; i++) {
        ClockDifference difference = abstraction->differences.items[i];
        int64_t needed = larger_of(-(int64_t)difference.low, difference.high) +
                         abstraction->network->model->largest_assignment;
        int32_t clocks[] = {difference.clock, difference.minus};
        for (int k = 0; k < 2; k++)
            builder->floors[clocks[k]] = larger_of(
                builder->floors[clocks[k]], 1 + smaller_of(needed, builder->largest[clocks[k]]));
    }
}

static void lu_bounds_apply_floor(const AbstractionBuilder *builder, ActiveClock *clock) {
    int64_t floor = builder->floors[clock->clock] - 1;
    if (clock->lower >= 0 || clock->upper >= 0)
        lu_bounds_raise(clock, (ActiveClock){floor, floor, clock->clock});
}

static void lu_bounds_share(AbstractionBuilder *builder, ActiveClock clock) {
    ActiveClockList *shared = &builder->abstraction->shared;
    if (clock.clock == 0)
        return;
    if (builder->users[clock.clock] != USED_BY_SEVERAL) {
        builder->users[clock.clock] = USED_BY_SEVERAL;
        builder->shared_indices[clock.clock] = (int32_t)shared->count;
        LIST_ADD(*shared, clock);
    }
    lu_bounds_raise(&shared->items[builder->shared_indices[clock.clock]], clock);
    lu_bounds_note_largest(builder, clock);
}

static void lu_bounds_add_spec(AbstractionBuilder *builder, const AbstractionSpec *spec) {
    for (int32_t i = 0; spec->query && i < spec->query->lu_bound_count; i++) {
        QueryLuBounds row = spec->query->lu_bounds[i];
        if (row.process < 0)
            lu_bounds_share(builder, lu_bounds_of(builder, row.bounds, 0));
        else
            LIST_ADD(builder->local_lu_bounds, row);
    }
    if (builder->local_lu_bounds.count > 0)
        qsort(builder->local_lu_bounds.items, builder->local_lu_bounds.count, sizeof(QueryLuBounds),
              query_lu_bounds_order);
    for (size_t i = 0; i < spec->measured.count; i++)
        lu_bounds_share(builder, spec->measured.items[i]);
}

static void lu_bounds_find_users(AbstractionBuilder *builder, int32_t process) {
    const CompiledModel *model = builder->abstraction->network->model;
    for (int32_t k = 0; k < model->processes[process].automaton->location_count; k++) {
        lu_bounds_gather(builder, process, k);
        for (size_t i = 0; i < builder->gathered.count; i++) {
            int32_t clock = builder->gathered.items[i].clock;
            lu_bounds_note_largest(builder, builder->gathered.items[i]);
            if (builder->users[clock] == USED_BY_NOBODY)
                builder->users[clock] = process + 1;
            else if (builder->users[clock] != process + 1)
                lu_bounds_share(builder, (ActiveClock){CLOCK_NO_BOUND, CLOCK_NO_BOUND, clock});
        }
    }
}

// After `y = x`, the value of x is compared with the bounds of y (Behrmann, Bouyer, Fleury and
// Larsen, 2003). Any process may copy at any time, so x gets the largest of them in every state.
static void lu_bounds_follow_copies(AbstractionBuilder *builder) {
    const CompiledModel *model = builder->abstraction->network->model;
    NumberList sources = {0};
    for (int32_t clock = 1; model->copy_count > 0 && clock < model->clock_count; clock++) {
        int64_t largest = builder->largest[clock];
        copies_list_sources(model, clock, &sources);
        for (size_t i = 1; builder->users[clock] != USED_BY_NOBODY && i < sources.count; i++)
            lu_bounds_share(builder, (ActiveClock){largest, largest, sources.items[i]});
    }
    free(sources.items);
}

static Slice lu_bounds_add_gathered(AbstractionBuilder *builder, bool shared) {
    ActiveClockList *lu_bounds = &builder->abstraction->lu_bounds;
    size_t first = lu_bounds->count;
    for (size_t i = 0; i < builder->gathered.count; i++) {
        ActiveClock clock = builder->gathered.items[i];
        if ((builder->users[clock.clock] == USED_BY_SEVERAL) != shared)
            continue;
        lu_bounds_apply_floor(builder, &clock);
        if (shared)
            clock.clock = builder->shared_indices[clock.clock];
        LIST_ADD(*lu_bounds, clock);
    }
    return slice_between(first, lu_bounds->count);
}

static void lu_bounds_add_process(AbstractionBuilder *builder, int32_t process) {
    Abstraction *abstraction = builder->abstraction;
    const Network *network = abstraction->network;
    for (int32_t k = 0; k < network->model->processes[process].automaton->location_count; k++) {
        uint32_t index = network->first_locations[process] + (uint32_t)k;
        lu_bounds_gather(builder, process, k);
        Slice own = lu_bounds_add_gathered(builder, false);
        Slice shared = lu_bounds_add_gathered(builder, true);
        abstraction->location_lu_bounds[index] = (LocationLuBounds){
            own, shared, own.count ? abstraction->lu_bounds.items[own.first] : (ActiveClock){0}};
        abstraction->location_flags[index] =
            (uint8_t)(network->locations.items[index].flags |
                      (own.count > 0) << LOCATION_OWN_CLOCKS |
                      (shared.count > 0) << LOCATION_SHARED_CLOCKS);
    }
}

// After `y = x`, the diagonal `y - z ~ c` has the truth that `x - z ~ c` had, so that counts too.
static void differences_append(DifferenceList *list, const CompiledModel *model,
                               const ClockDifference *items, size_t count) {
    NumberList clocks = {0}, others = {0};
    for (const ClockDifference *item = items; count > 0; item++, count--) {
        copies_list_sources(model, item->clock, &clocks);
        copies_list_sources(model, item->minus, &others);
        for (size_t i = 0; i < clocks.count; i++)
            for (size_t k = 0; k < others.count; k++)
                if (clocks.items[i] != others.items[k])
                    LIST_ADD(*list, (ClockDifference){clocks.items[i], others.items[k], item->low,
                                                      item->high});
    }
    free(clocks.items);
    free(others.items);
}

int64_t abstraction_largest_constant(const CompiledModel *model, const CompiledQuery *query) {
    int64_t largest = model->largest_assignment;
    for (int32_t i = 0; i < model->process_count; i++)
        for (int32_t k = 0; k < model->processes[i].automaton->location_count; k++) {
            const LocationFacts *facts = &model->processes[i].facts[k];
            for (int32_t n = 0; n < facts->lu_bound_count; n++)
                largest = larger_of(
                    largest, larger_of(facts->lu_bounds[n].lower, facts->lu_bounds[n].upper));
        }
    for (int32_t i = 0; query && i < query->lu_bound_count; i++)
        largest = larger_of(
            largest, larger_of(query->lu_bounds[i].bounds.lower, query->lu_bounds[i].bounds.upper));
    return largest;
}

bool abstraction_lu_bounds_differ(const CompiledModel *model) {
    for (int32_t i = 0; i < model->process_count; i++)
        for (int32_t k = 0; k < model->processes[i].automaton->location_count; k++) {
            const LocationFacts *facts = &model->processes[i].facts[k];
            for (int32_t n = 0; n < facts->lu_bound_count; n++)
                if (facts->lu_bounds[n].lower != facts->lu_bounds[n].upper)
                    return true;
        }
    return false;
}

// Picks bounds wide enough for any sum that can arise. Diagonal constraints can add up along a
// chain through all the clocks before and after a step, and so can the delays through the convex
// parts of a predicate. Each diagonal of the deadlock test has a bounded clock, so those add up
// only once.
static const ZoneKernels *abstraction_pick_kernels(const Abstraction *abstraction,
                                                   const AbstractionSpec *spec) {
    const CompiledModel *model = abstraction->network->model;
    int64_t range = abstraction_largest_constant(model, spec->query);
    for (size_t i = 0; i < spec->measured.count; i++)
        range = larger_of(range,
                          larger_of(spec->measured.items[i].lower, spec->measured.items[i].upper));
    bool cuts_delays = spec->extra_m && spec->query && spec->query->lu_bound_count > 0;
    if (abstraction->differences.count > 0 || cuts_delays || spec->never_overflows)
        range *= 2 * (int64_t)model->clock_count + 2;
    else if (spec->extra_m || spec->by_inclusion || model->has_stopwatches)
        range *= 2;
    return zone_kernels_for(larger_of(range, spec->least_range), !spec->scalar_kernels);
}

static const char *abstraction_name(const Abstraction *abstraction, bool extra_m) {
    if (abstraction->differences.count > 0)
        return extra_m ? "maximal bounds, split by differences, inclusion"
                       : "lower and upper bounds, split by differences, inclusion";
    if (!abstraction->by_simulation)
        return extra_m ? "maximal bounds, inclusion" : "lower and upper bounds, inclusion";
    return extra_m ? "maximal bounds, simulation" : "lower and upper bounds, simulation";
}

void abstraction_build(Abstraction *abstraction, const Network *network,
                       const AbstractionSpec *spec) {
    const CompiledModel *model = network->model;
    *abstraction =
        (Abstraction){.network = network,
                      .orbits = spec->query ? spec->query->orbits : NULL,
                      .location_lu_bounds = BLOCK_OF(LocationLuBounds, network->locations.count),
                      .location_flags = BLOCK_OF(uint8_t, network->locations.count)};
    AbstractionBuilder builder = {
        .abstraction = abstraction,
        .extra_m = spec->extra_m || model->has_priorities,
        .users = BLOCK_OF(int32_t, network->spare_clock + 1),
        .shared_indices = BLOCK_OF(int32_t, network->spare_clock + 1),
        .largest = BLOCK_OF(int64_t, network->spare_clock + 1),
        .floors = BLOCK_OF(int64_t, network->spare_clock + 1),
        .gathered_indices = BLOCK_OF(int32_t, network->spare_clock + 1),
    };
    DifferenceList *differences = &abstraction->differences;
    differences_append(differences, model, model->differences, (size_t)model->difference_count);
    differences_append(differences, model, spec->compared.items, spec->compared.count);
    if (spec->query)
        differences_append(differences, model, spec->query->differences,
                           (size_t)spec->query->difference_count);
    lu_bounds_add_spec(&builder, spec);
    for (int32_t i = 0; i < model->process_count; i++)
        lu_bounds_find_users(&builder, i);
    lu_bounds_follow_copies(&builder);
    lu_bounds_find_floors(&builder);
    for (size_t i = 0; i < abstraction->shared.count; i++)
        lu_bounds_apply_floor(&builder, &abstraction->shared.items[i]);
    for (int32_t i = 0; i < model->process_count; i++)
        lu_bounds_add_process(&builder, i);
    abstraction->by_simulation = differences->count == 0 && !spec->by_inclusion;
    abstraction->delays_leave_pieces = model->has_stopwatches && differences->count > 0;
    abstraction->kernels = abstraction_pick_kernels(abstraction, spec);
    abstraction->name = abstraction_name(abstraction, builder.extra_m);
    free(builder.local_lu_bounds.items);
    free(builder.users);
    free(builder.largest);
    free(builder.floors);
    free(builder.shared_indices);
    free(builder.gathered.items);
    free(builder.gathered_indices);
}

void abstraction_free(Abstraction *abstraction) {
    free(abstraction->location_lu_bounds);
    free(abstraction->location_flags);
    free(abstraction->lu_bounds.items);
    free(abstraction->shared.items);
    free(abstraction->differences.items);
}

static ActiveClock *abstraction_list_shared(const Abstraction *abstraction,
                                            const LocationVector *at, ActiveClock *clocks) {
    memcpy(clocks, abstraction->shared.items, abstraction->shared.count * sizeof *clocks);
    for (FlagScan scan = flag_scan(at, LOCATION_SHARED_CLOCKS); flag_scan_next(&scan);) {
        Slice slice =
            abstraction->location_lu_bounds[location_vector_index(at, scan.process)].shared;
        const ActiveClock *lu_bounds = abstraction->lu_bounds.items + slice.first;
        for (uint32_t k = 0; k < slice.count; k++)
            lu_bounds_raise(&clocks[lu_bounds[k].clock], lu_bounds[k]);
    }
    ActiveClock *end = clocks;
    for (size_t i = 0; i < abstraction->shared.count; i++) {
        bool active = (clocks[i].lower >= 0) | (clocks[i].upper >= 0);
        *end = clocks[i];
        end += active;
    }
    return end;
}

static inline ActiveClock *abstraction_list_further(const Abstraction *abstraction, Slice own,
                                                    ActiveClock *end) {
    const ActiveClock *lu_bounds = abstraction->lu_bounds.items + own.first;
    for (uint32_t k = 1; k < own.count; k++)
        *end++ = lu_bounds[k];
    return end;
}

int32_t abstraction_active_clocks(const Abstraction *abstraction, const LocationVector *at,
                                  ActiveClock *clocks) {
    clocks[0] = (ActiveClock){0};
    ActiveClock *end = clocks + 1;
    if (abstraction->shared.count > 0)
        end = abstraction_list_shared(abstraction, at, end);
    const LocationLuBounds *by_location = abstraction->location_lu_bounds;
    const LocationVector here = *at;
    for (FlagScan scan = flag_scan(&here, LOCATION_OWN_CLOCKS); flag_scan_next(&scan);) {
        const LocationLuBounds *bounds = &by_location[location_vector_index(&here, scan.process)];
        *end++ = bounds->first_own;
        if (__builtin_expect(bounds->own.count > 1, 0))
            end = abstraction_list_further(abstraction, bounds->own, end);
    }
    return (int32_t)(end - clocks);
}
