#include "ir/analysis/orbits.h"

#include "support/base/memory.h"

#include <stdlib.h>

Orbits orbits_new(Arena *arena, const int *values, size_t count) {
    return (Orbits){values, count, ARENA_ARRAY(arena, int, count), NULL};
}

Orbits orbits_copy(Arena *arena, const Orbits *orbits) {
    Orbits copy = *orbits;
    copy.first = arena_copy(arena, orbits->first, orbits->count * sizeof(int));
    return copy;
}

static size_t count_below(const Orbits *orbits, int64_t value) {
    size_t low = 0, high = orbits->count;
    while (low < high) {
        size_t middle = (low + high) / 2;
        if (orbits->values[middle] < value)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

size_t orbits_element(const Orbits *orbits, int64_t value) {
    size_t element = count_below(orbits, value);
    return element < orbits->count && orbits->values[element] == value ? element : orbits->count;
}

bool orbits_split(Orbits *orbits, const int *keys) {
    Arena arena = {0};
    Map new_orbits = {0}; // by old orbit and key: where its first element is noted
    for (size_t i = 0; i < orbits->count; i++) {
        if (keys[i] == keys[orbits->first[i]])
            continue;
        int pair[] = {orbits->first[i], keys[i]};
        const int *known = map_get_bytes(&new_orbits, pair, sizeof pair);
        orbits->first[i] = known ? *known : (int)i;
        if (!known)
            map_put_bytes(&arena, &new_orbits, pair, sizeof pair, &orbits->first[i]);
    }
    arena_free(&arena);
    return new_orbits.count > 0;
}

static bool keep_distinction(Orbits *orbits, const Distinction *distinction, int *keys) {
    size_t begin = count_below(orbits, distinction->low),
           end = count_below(orbits, (int64_t)distinction->high + 1);
    if (!distinction->use && (begin >= end || (end - begin == orbits->count && !distinction->keys)))
        return false;
    for (size_t i = 0; i < orbits->count; i++)
        keys[i] = distinction->use        ? (int)i
                  : i < begin || i >= end ? -1
                  : distinction->keys     ? distinction->keys[orbits->values[i] - distinction->low]
                                          : 0;
    return orbits_split(orbits, keys);
}

void orbits_keep_distinctions(Orbits *orbits, Sort *sort, int query) {
    int *keys = checked_array(orbits->count, sizeof *keys);
    for (const Distinction *each = sort_find(sort)->first;
         each && !(orbits->obstacle && orbits->obstacle->use); each = each->next)
        if (each->query == query && (keep_distinction(orbits, each, keys) || each->use))
            orbits->obstacle = each;
    free(keys);
}

double orbits_permutations(const Orbits *orbits) {
    int *sizes = checked_array(orbits->count, sizeof *sizes);
    double permutations = 1;
    for (size_t i = 0; i < orbits->count; i++)
        permutations *= ++sizes[orbits->first[i]];
    free(sizes);
    return permutations;
}
