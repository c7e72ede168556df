#include "ir/analysis/sorts.h"

#include <assert.h>

static bool is_leaf(const Sort *sort) {
    return !sort->element && !sort->fields;
}

Sort *sort_new(SortTable *table) {
    return ARENA_NEW(table->arena, Sort);
}

Sort *sort_find(Sort *leaf) {
    assert(is_leaf(leaf));
    for (; leaf->parent; leaf = leaf->parent)
        if (leaf->parent->parent)
            leaf->parent = leaf->parent->parent;
    return leaf;
}

static void append(Sort *root, Distinction *first, Distinction *last) {
    if (!first)
        return;
    *(root->last ? &root->last->next : &root->first) = first;
    root->last = last;
}

static void distinguish(SortTable *table, Sort *leaf, Distinction distinction) {
    distinction.query = table->query;
    Distinction *copy = arena_copy(table->arena, &distinction, sizeof distinction);
    append(sort_find(leaf), copy, copy);
}

void sort_set_apart(SortTable *table, Sort *leaf, int32_t low, int32_t high, Span span) {
    distinguish(table, leaf, (Distinction){low, high, .span = span});
}

void sort_tell_by_keys(SortTable *table, Sort *leaf, int32_t low, const int32_t *keys, size_t count,
                       Span span) {
    distinguish(table, leaf, (Distinction){low, low + (int32_t)count - 1, keys, .span = span});
}

void sort_tell_all_apart(SortTable *table, Sort *sort, const char *use, Span span) {
    if (is_leaf(sort))
        distinguish(table, sort, (Distinction){.use = use, .span = span});
    if (sort->element) {
        sort_tell_all_apart(table, sort->index, use, span);
        sort_tell_all_apart(table, sort->element, use, span);
    }
    for (size_t i = 0; i < sort->field_count; i++)
        sort_tell_all_apart(table, sort->fields[i], use, span);
}

static Sort *leaf_of_type(SortTable *table, const Type *type, Span span) {
    Sort *leaf = sort_new(table);
    if (!type_is_discrete(type)) {
        sort_tell_all_apart(table, leaf, "it meets a clock or a double", span);
    } else if (type->dependent) {
        sort_tell_all_apart(table, leaf, "its range depends on a parameter", span);
    } else if (type->kind == TYPE_BOOL) {
        sort_set_apart(table, leaf, 0, 0, span);
        sort_set_apart(table, leaf, 1, 1, span);
    } else {
        sort_set_apart(table, leaf, type->min, type->max, span);
    }
    return leaf;
}

static Sort *leaf_of_scalar_set(SortTable *table, const Type *type, Span span) {
    Sort *leaf = map_get(&table->of_scalar_sets, type->scalar_set);
    if (!leaf) {
        SortTable of_model = {table->arena, OF_THE_MODEL, {0}};
        leaf = leaf_of_type(&of_model, type, span);
        leaf->scalar_set = type->scalar_set;
        map_put(table->arena, &table->of_scalar_sets, type->scalar_set, leaf);
    }
    return leaf;
}

Sort *sort_of_type(SortTable *table, const Type *type, Span span) {
    if (type->kind == TYPE_SCALAR)
        return leaf_of_scalar_set(table, type, span);
    if (!type_is_aggregate(type))
        return leaf_of_type(table, type, span);
    Sort *sort = sort_new(table);
    if (type->kind == TYPE_ARRAY) {
        sort->index = sort_of_type(table, type->index, span);
        sort->element = sort_of_type(table, type->element, span);
        sort->first_index = type->index->min;
        return sort;
    }
    sort->field_count = type->fields.count;
    sort->fields = ARENA_ARRAY(table->arena, Sort *, type->fields.count + 1);
    FOR_EACH (Field, field, type->fields)
        sort->fields[field_index] = sort_of_type(table, field.type, span);
    return sort;
}

static void unify_leaves(Sort *first, Sort *second) {
    first = sort_find(first);
    second = sort_find(second);
    if (first == second)
        return;
    second->parent = first;
    append(first, second->first, second->last);
    first->scalar_set = NULL;
}

void sort_unify(SortTable *table, Sort *first, Sort *second, Span span) {
    if (!first->element != !second->element || !first->fields != !second->fields ||
        first->field_count != second->field_count || first->first_index != second->first_index) {
        sort_tell_all_apart(table, first, "it is copied to another shape", span);
        sort_tell_all_apart(table, second, "it is copied to another shape", span);
    } else if (is_leaf(first)) {
        unify_leaves(first, second);
    } else if (first->element) {
        unify_leaves(first->index, second->index);
        sort_unify(table, first->element, second->element, span);
    } else {
        for (size_t i = 0; i < first->field_count; i++)
            sort_unify(table, first->fields[i], second->fields[i], span);
    }
}
