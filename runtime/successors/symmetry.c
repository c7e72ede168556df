#include "runtime/successors/symmetry.h"

#include "support/base/hash.h"

#include <assert.h>

// Colour refinement stops after this many rounds, whether it is stable or not.
enum { REFINING_ROUNDS = 4, ORIGIN_PADDING = 16 };

typedef struct IndexUse {
    SymmetricKind kind;
    int32_t position;
    size_t order;
    SymmetricIndex index; // stride 0 for the cell's value
    const ElementsByValue *holds;
} IndexUse;
typedef LIST(IndexUse) IndexUseList;

static int index_use_order(const void *first, const void *second) {
    const IndexUse *left = first, *right = second;
    if (left->kind != right->kind)
        return left->kind < right->kind ? -1 : 1;
    if (left->position != right->position)
        return left->position < right->position ? -1 : 1;
    if (left->index.stride != right->index.stride)
        return left->index.stride < right->index.stride ? -1 : 1;
    return (left->order > right->order) - (left->order < right->order);
}

static int element_key_order(const void *first, const void *second);

static void symmetry_list_uses(const ScalarSet *set, int32_t first_element,
                               const ElementsByValue *by_value, IndexUseList *uses) {
    for (int32_t i = 0; i < set->block_count; i++) {
        SymmetricBlock block = set->blocks[i];
        for (int32_t element = 0; element < set->size; element++) {
            int32_t place = block.places[element];
            SymmetricIndex index = {first_element + element, block.stride, first_element,
                                    block.places};
            for (int32_t k = 0; place != SYMMETRIC_NOWHERE && k < block.stride; k++)
                LIST_ADD(*uses, (IndexUse){block.kind, block.first + place * block.stride + k,
                                           uses->count, index, NULL});
        }
    }
    for (int32_t i = 0; i < set->value_cell_count; i++)
        LIST_ADD(*uses,
                 (IndexUse){SYMMETRIC_CELLS, set->value_cells[i], uses->count, {0}, by_value});
}

// How far into its block the index would put an item if it were that element.
static int32_t symmetric_offset(const SymmetricIndex *index, int32_t element) {
    return index->places[element - index->first_element] * index->stride;
}

// Returns the element that the item's value stands for, or -1.
static int32_t symmetric_element(const SymmetricItem *item, int32_t value) {
    if (!item->holds)
        return -1;
    uint32_t position = (uint32_t)value - (uint32_t)item->holds->least;
    return position < item->holds->count ? item->holds->elements[position] : -1;
}

static void symmetry_add_item(Symmetry *symmetry, const IndexUse *uses, size_t count) {
    SymmetricItem item = {.kind = uses->kind, .position = uses->position};
    size_t first = symmetry->indices.count;
    int32_t base = item.position;
    for (size_t i = 0; i < count; i++) {
        if (uses[i].holds) {
            item.holds = uses[i].holds;
            continue;
        }
        base -= symmetric_offset(&uses[i].index, uses[i].index.element);
        LIST_ADD(symmetry->indices, uses[i].index);
    }
    item.indices = slice_between(first, symmetry->indices.count);
    item.orbit = hash_pair(item.kind, (uint64_t)base);
    LIST_ADD(symmetry->items, item);
    if (count > 1)
        symmetry->rounds = REFINING_ROUNDS;
}

static void symmetry_number_set(Symmetry *symmetry, const ScalarSet *set, int32_t first,
                                ElementsByValue *by_value) {
    by_value->least = set->values[0];
    by_value->count = (uint32_t)(set->values[set->size - 1] - set->values[0] + 1);
    by_value->elements = BLOCK_OF(int32_t, by_value->count);
    memset(by_value->elements, -1, by_value->count * sizeof(int32_t));
    for (int32_t i = 0; i < set->size; i++) {
        by_value->elements[set->values[i] - by_value->least] = first + i;
        symmetry->values[first + i] = set->values[i];
        symmetry->orbits[first + i] = first + symmetry->abstraction->orbits[first + i];
        symmetry->keys[first + i] =
            (ElementKey){.orbit = symmetry->orbits[first + i], .element = first + i};
    }
}

static void symmetry_find_items(Symmetry *symmetry, const CompiledModel *model) {
    IndexUseList uses = {0};
    LIST_RESERVE(uses, 1);
    LIST_RESERVE(symmetry->indices, 1);
    for (int32_t i = 0, first = 0; i < model->scalar_set_count;
         first += model->scalar_sets[i++].size) {
        symmetry_number_set(symmetry, &model->scalar_sets[i], first, &symmetry->by_value[i]);
        symmetry_list_uses(&model->scalar_sets[i], first, &symmetry->by_value[i], &uses);
    }
    qsort(symmetry->keys, (size_t)symmetry->element_count, sizeof(ElementKey), element_key_order);
    for (int32_t i = 0; i < symmetry->element_count; i++)
        symmetry->sorted[i] = symmetry->keys[i].element;
    qsort(uses.items, uses.count, sizeof *uses.items, index_use_order);
    for (size_t first = 0, end = 0; first < uses.count; first = end) {
        while (end < uses.count && uses.items[end].kind == uses.items[first].kind &&
               uses.items[end].position == uses.items[first].position)
            end++;
        symmetry_add_item(symmetry, uses.items + first, end - first);
    }
    free(uses.items);
}

void symmetry_init(Symmetry *symmetry, const Abstraction *abstraction, const ZoneKernels *kernels) {
    assert(abstraction->orbits);
    const Network *network = abstraction->network;
    int32_t clock_count = network->spare_clock + 1;
    *symmetry = (Symmetry){
        .abstraction = abstraction,
        .rounds = 1,
        .clock_items = BLOCK_OF(const SymmetricItem *, clock_count),
        .key = BLOCK_OF(uint64_t, network->key_words),
        .zone = zone_new(kernels),
        .clock_colours = BLOCK_OF(uint64_t, clock_count),
        .at = abstraction_location_vector(abstraction),
        .cells = BLOCK_OF(int32_t, network->padded_cell_count),
        .origins = BLOCK_OF(int32_t, clock_count + ORIGIN_PADDING),
        .clock_origins = BLOCK_OF(int32_t, clock_count),
        .dead = BLOCK_OF(bool, network->padded_cell_count),
        .clocks = BLOCK_OF(ActiveClock, clock_count + 1),
    };
    for (int32_t i = 0; i < network->model->scalar_set_count; i++)
        symmetry->element_count += network->model->scalar_sets[i].size;
    symmetry->set_count = network->model->scalar_set_count;
    symmetry->by_value = BLOCK_OF(ElementsByValue, symmetry->set_count);
    symmetry->values = BLOCK_OF(int32_t, symmetry->element_count);
    symmetry->orbits = BLOCK_OF(int32_t, symmetry->element_count);
    symmetry->sorted = BLOCK_OF(int32_t, symmetry->element_count);
    symmetry->permutation = BLOCK_OF(int32_t, symmetry->element_count);
    symmetry->keys = BLOCK_OF(ElementKey, symmetry->element_count);
    symmetry->colours = BLOCK_OF(uint64_t, symmetry->element_count);
    symmetry_find_items(symmetry, network->model);
    for (size_t i = 0; i < symmetry->items.count; i++)
        if (symmetry->items.items[i].kind == SYMMETRIC_CLOCKS)
            symmetry->clock_items[symmetry->items.items[i].position] = &symmetry->items.items[i];
}

void symmetry_free(Symmetry *symmetry) {
    for (int32_t i = 0; i < symmetry->set_count; i++)
        free(symmetry->by_value[i].elements);
    void *blocks[] = {symmetry->items.items, symmetry->indices.items, symmetry->clock_items,
                      symmetry->permutation, symmetry->key,           symmetry->keys,
                      symmetry->colours,     symmetry->clock_colours, symmetry->cells,
                      symmetry->origins,     symmetry->dead,          symmetry->clock_origins,
                      symmetry->clocks,      symmetry->by_value,      symmetry->values,
                      symmetry->orbits,      symmetry->sorted};
    for (size_t i = 0; i < sizeof blocks / sizeof *blocks; i++)
        free(blocks[i]);
    location_vector_free(&symmetry->at);
    zone_free(&symmetry->zone);
}

static void symmetry_move_item(Symmetry *symmetry, const SuccessorGenerator *generator,
                               const SymmetricItem *item, const int32_t *permutation) {
    const SymmetricIndex *indices = symmetry->indices.items + item->indices.first;
    int32_t position = item->position;
    for (uint32_t i = 0; i < item->indices.count; i++)
        position += symmetric_offset(&indices[i], permutation[indices[i].element]) -
                    symmetric_offset(&indices[i], indices[i].element);
    if (item->kind == SYMMETRIC_PROCESSES) {
        location_vector_move(&symmetry->at, position, generator->at.locations[item->position]);
    } else if (item->kind == SYMMETRIC_CLOCKS) {
        symmetry->clock_origins[position] = generator->target_clocks.positions[item->position];
    } else {
        int32_t value = generator->cells[item->position], element = symmetric_element(item, value);
        symmetry->cells[position] = element < 0 ? value : symmetry->values[permutation[element]];
    }
}

void symmetry_apply(Symmetry *symmetry, const SuccessorGenerator *generator,
                    const int32_t *permutation) {
    assert(generator->piece && generator->piece->size == generator->target_clocks.count);
    const Network *network = generator->network;
    location_vector_copy(&symmetry->at, &generator->at, network->process_count);
    memcpy(symmetry->cells, generator->cells, (size_t)network->padded_cell_count * sizeof(int32_t));
    memcpy(symmetry->clock_origins, generator->target_clocks.positions,
           (size_t)(network->spare_clock + 1) * sizeof(int32_t));
    for (size_t i = 0; i < symmetry->items.count; i++)
        symmetry_move_item(symmetry, generator, &symmetry->items.items[i], permutation);
    for (int32_t i = 0; network->has_dead_cells && i < network->process_count; i++)
        network_clear_dead(network, i, symmetry->at.locations[i], symmetry->cells);
    key_pack(&network->layout, symmetry->at.locations, symmetry->cells, symmetry->key);

    int32_t size =
        abstraction_active_clocks(symmetry->abstraction, &symmetry->at, symmetry->clocks);
    for (int32_t i = 0; i < size; i++)
        symmetry->origins[i] = symmetry->clock_origins[symmetry->clocks[i].clock];
    generator->kernels->project(&symmetry->zone, generator->piece, symmetry->origins, size);
    generator->kernels->set_lu_bounds(&symmetry->zone, symmetry->clocks);
}

static void symmetry_find_dead(Symmetry *symmetry, const SuccessorGenerator *generator) {
    const CompiledModel *model = generator->network->model;
    memset(symmetry->dead, 0, (size_t)model->cell_count * sizeof(bool));
    for (size_t i = 0; i < generator->network->transient_cells.count; i++)
        symmetry->dead[generator->network->transient_cells.items[i]] = true;
    for (int32_t i = 0; generator->network->has_dead_cells && i < model->process_count; i++) {
        const LocationFacts *facts = &model->processes[i].facts[generator->at.locations[i]];
        for (int32_t k = 0; k < facts->dead_count; k++)
            symmetry->dead[model->processes[i].first_cell + facts->dead_cells[k]] = true;
    }
}

// Hashes the item's orbit with the colours of the elements that index it.
static uint64_t symmetry_item_colour(const Symmetry *symmetry, const SymmetricItem *item) {
    const SymmetricIndex *indices = symmetry->indices.items + item->indices.first;
    uint64_t colour = item->orbit;
    for (uint32_t i = 0; i < item->indices.count; i++)
        colour = hash_absorb(colour, symmetry->colours[indices[i].element]);
    return colour;
}

// Adds what the item holds to the colour of every element that it involves.
static void symmetry_spread(Symmetry *symmetry, const SymmetricItem *item, int32_t value) {
    const SymmetricIndex *indices = symmetry->indices.items + item->indices.first;
    uint64_t colour = symmetry_item_colour(symmetry, item);
    int32_t referred = symmetric_element(item, value);
    colour = hash_absorb(colour, referred < 0 ? (uint32_t)value : symmetry->colours[referred]);
    for (uint32_t i = 0; i < item->indices.count; i++)
        symmetry->keys[indices[i].element].colour +=
            hash_pair(colour, 2 * (uint64_t)i + (indices[i].element == referred));
    if (referred >= 0)
        symmetry->keys[referred].colour += hash_pair(colour, UINT64_MAX);
}

static void symmetry_colour(Symmetry *symmetry, const SuccessorGenerator *generator) {
    symmetry_find_dead(symmetry, generator);
    for (int32_t i = 0; i < symmetry->element_count; i++) {
        symmetry->keys[i] = (ElementKey){.orbit = symmetry->orbits[i], .element = i};
        symmetry->keys[i].colour = symmetry->colours[i] =
            hash_pair(1, (uint64_t)symmetry->orbits[i]);
    }
    for (int32_t round = 0; round < symmetry->rounds; round++) {
        for (size_t i = 0; i < symmetry->items.count; i++) {
            const SymmetricItem *item = &symmetry->items.items[i];
            if (item->kind == SYMMETRIC_PROCESSES)
                symmetry_spread(symmetry, item, generator->at.locations[item->position]);
            else if (item->kind == SYMMETRIC_CELLS && !symmetry->dead[item->position])
                symmetry_spread(symmetry, item, generator->cells[item->position]);
        }
        for (int32_t i = 0; i < symmetry->element_count; i++)
            symmetry->colours[i] = symmetry->keys[i].colour;
    }
}

// Elements of one colour are sorted by the order of their clocks, so that zones which differ only
// in their constants are permuted alike and can subsume each other.
static void symmetry_weigh_clock(Symmetry *symmetry, const Zone *zone, int32_t position,
                                 const SymmetricItem *item) {
    int64_t age = 0;
    uint64_t shape = 0;
    for (int32_t other = 0; other < zone->size; other++) {
        ZoneBound above = zone_get(zone, position, other), below = zone_get(zone, other, position);
        age += (below <= AT_MOST_ZERO) - (above <= AT_MOST_ZERO);
        shape += hash_absorb(hash_absorb(symmetry->clock_colours[other], (uint64_t)above),
                             (uint64_t)below);
    }
    for (uint32_t i = 0; i < item->indices.count; i++) {
        ElementKey *key = &symmetry->keys[symmetry->indices.items[item->indices.first + i].element];
        key->age += age;
        key->floor -= zone_get(zone, 0, position);
        key->shape += hash_pair(shape, item->orbit + i);
    }
}

static void symmetry_weigh_clocks(Symmetry *symmetry, const SuccessorGenerator *generator) {
    const ClockSet *set = &generator->target_clocks;
    for (int32_t i = 0; i < set->count; i++) {
        const SymmetricItem *item = symmetry->clock_items[set->clocks[i].clock];
        symmetry->clock_colours[i] = item ? symmetry_item_colour(symmetry, item)
                                          : hash_pair(0, (uint64_t)set->clocks[i].clock);
    }
    for (int32_t i = 0; i < set->count; i++)
        if (symmetry->clock_items[set->clocks[i].clock])
            symmetry_weigh_clock(symmetry, generator->piece, i,
                                 symmetry->clock_items[set->clocks[i].clock]);
}

static int element_key_order(const void *first, const void *second) {
    const ElementKey *left = first, *right = second;
    if (left->orbit != right->orbit)
        return left->orbit < right->orbit ? -1 : 1;
    if (left->colour != right->colour)
        return left->colour < right->colour ? -1 : 1;
    if (left->age != right->age)
        return left->age < right->age ? -1 : 1;
    if (left->floor != right->floor)
        return left->floor < right->floor ? -1 : 1;
    if (left->shape != right->shape)
        return left->shape < right->shape ? -1 : 1;
    return (left->element > right->element) - (left->element < right->element);
}

void symmetry_normalise(Symmetry *symmetry, const SuccessorGenerator *generator) {
    assert(generator->piece && generator->piece->size == generator->target_clocks.count);
    symmetry_colour(symmetry, generator);
    symmetry_weigh_clocks(symmetry, generator);
    qsort(symmetry->keys, (size_t)symmetry->element_count, sizeof(ElementKey), element_key_order);
    for (int32_t i = 0; i < symmetry->element_count; i++)
        symmetry->permutation[symmetry->keys[i].element] = symmetry->sorted[i];
    symmetry_apply(symmetry, generator, symmetry->permutation);
}
