#include "ir/analysis/symmetry.h"

#include "ir/analysis/orbits.h"
#include "ir/analysis/order.h"
#include "ir/analysis/sort_inference.h"
#include "ir/eval/eval.h"
#include "support/base/hash.h"
#include "support/source.h"

#include <stdlib.h>
#include <string.h>

enum {
    WIDEST_VALUES = 1 << 16, // the runtime finds an element by its value in a table of this size
    // Finding a representative makes a state about this many times dearer.
    COST_OF_A_REPRESENTATIVE = 3,
};

// A scalar set, or a sort that numbers processes.
typedef struct Candidate {
    Sort *sort;
    ScalarSymmetry set;
    const Automaton *automaton; // of the processes that it numbers; may be NULL
    Orbits of_model;
    Orbits *of_queries;
    int *initial_keys; // by element: equal for those that the initial state does not tell apart
    Map places;        // by index range
    bool is_used;
} Candidate;

typedef struct Detection {
    const AnalysisInput *input;
    const System *system;
    Arena *arena;
    SymmetryScope scope;
    SystemSorts sorts;
    Evaluator evaluator;
    Map by_sort;
    VEC(Candidate *) candidates;
} Detection;

// ---- Candidates

static Candidate *candidate_for(Detection *detection, Sort *sort) {
    Candidate *candidate = map_get(&detection->by_sort, sort_find(sort));
    if (!candidate) {
        candidate = ARENA_NEW(detection->arena, Candidate);
        candidate->sort = sort_find(sort);
        map_put(detection->arena, &detection->by_sort, candidate->sort, candidate);
        VEC_PUSH(detection->arena, detection->candidates, candidate);
    }
    return candidate;
}

static void find_scalar_sets(Detection *detection, Sort *sort, const Type *type) {
    if (type->kind == TYPE_ARRAY) {
        find_scalar_sets(detection, sort->index, type->index);
        find_scalar_sets(detection, sort->element, type->element);
    }
    FOR_EACH (Field, field, type->fields)
        find_scalar_sets(detection, sort->fields[field_index], field.type);
    if (type->kind != TYPE_SCALAR || type->dependent || type->max < 1)
        return;
    Candidate *candidate = candidate_for(detection, sort);
    for (int value = (int)candidate->set.values.count; !candidate->automaton && value <= type->max;
         value++)
        VEC_PUSH(detection->arena, candidate->set.values, value);
}

static Sort *sort_of_leaf(const Detection *detection, const Leaf *leaf) {
    return map_get(&detection->sorts.of_variables, leaf->variable);
}

static int value_order(const void *first, const void *second) {
    return (*(const int *)first > *(const int *)second) -
           (*(const int *)first < *(const int *)second);
}

static void tell_all_apart(Detection *detection, Candidate *candidate, const char *use) {
    sort_tell_all_apart(&detection->sorts.table, candidate->sort, use,
                        candidate->automaton ? candidate->automaton->span : (Span){0});
}

static void order_elements(Detection *detection, Candidate *candidate) {
    ElementTable *values = &candidate->set.values;
    qsort(values->items, values->count, sizeof(int), value_order);
    size_t kept = 1;
    for (size_t i = 1; i < values->count; i++)
        if (values->items[i] != values->items[kept - 1])
            values->items[kept++] = values->items[i];
    values->count = kept;
    if ((int64_t)values->items[kept - 1] - values->items[0] >= WIDEST_VALUES)
        tell_all_apart(detection, candidate, "its values lie too far apart");
    candidate->of_model = orbits_new(detection->arena, values->items, kept);
    orbits_keep_distinctions(&candidate->of_model, candidate->sort, OF_THE_MODEL);
}

static void find_candidates(Detection *detection) {
    const System *system = detection->system;
    FOR_EACH (ProcessAxis, axis, detection->sorts.axes) {
        if (axis.size < 2)
            continue;
        Candidate *candidate = candidate_for(detection, axis.sort);
        candidate->automaton = system->processes[axis.first].automaton;
        for (size_t i = 0; i < axis.size; i++)
            VEC_PUSH(detection->arena, candidate->set.values, axis.numbers[i]);
    }
    FOR_EACH (Leaf, leaf, system->cells)
        if (leaf.offset == 0)
            find_scalar_sets(detection, sort_of_leaf(detection, &leaf), leaf.variable->type);
    FOR_EACH (Leaf, leaf, system->clocks)
        if (leaf.variable && leaf.offset == 0)
            find_scalar_sets(detection, sort_of_leaf(detection, &leaf), leaf.variable->type);
    FOR_EACH (Candidate *, candidate, detection->candidates)
        order_elements(detection, candidate);
}

// ---- What a permutation moves

// Returns NULL unless the sort has values that may be exchanged.
static Candidate *permuted(const Detection *detection, Sort *sort) {
    Candidate *candidate = map_get(&detection->by_sort, sort_find(sort));
    return candidate && !(candidate->of_model.obstacle && candidate->of_model.obstacle->use)
               ? candidate
               : NULL;
}

static ElementTable new_element_table(Detection *detection, const Candidate *candidate, int value) {
    size_t count = candidate->set.values.count;
    ElementTable table = {ARENA_ARRAY(detection->arena, int, count), count, count};
    for (size_t i = 0; i < count; i++)
        table.items[i] = value;
    return table;
}

static ElementTable places_in_range(Detection *detection, Candidate *candidate, int32_t min,
                                    int32_t max) {
    int32_t range[] = {min, max};
    ElementTable *places = map_get_bytes(&candidate->places, range, sizeof range);
    if (places)
        return *places;
    places = ARENA_NEW(detection->arena, ElementTable);
    FOR_EACH (int, value, candidate->set.values)
        VEC_PUSH(detection->arena, *places,
                 value >= min && value <= max ? value - min : NOT_PLACED);
    map_put_bytes(detection->arena, &candidate->places, range, sizeof range, places);
    return *places;
}

static void add_block(Detection *detection, Candidate *candidate, PermutedBlock block) {
    if (block.stride > 0)
        VEC_PUSH(detection->arena, candidate->set.blocks, block);
}

// `next` counts cells of the state or clocks, as `kind` says.
static void lay_out_value(Detection *detection, Sort *sort, const Type *type, PermutedKind kind,
                          int *next) {
    if (type->kind == TYPE_ARRAY) {
        int32_t min, max;
        eval_range(&detection->evaluator, type->index, &min, &max);
        int first = *next;
        for (int64_t i = min; i <= max; i++)
            lay_out_value(detection, sort->element, type->element, kind, next);
        Candidate *candidate = permuted(detection, sort->index);
        if (candidate && *next > first)
            add_block(detection, candidate,
                      (PermutedBlock){kind, first, (*next - first) / (max - min + 1),
                                      places_in_range(detection, candidate, min, max)});
    } else if (type->kind == TYPE_STRUCT) {
        FOR_EACH (Field, field, type->fields)
            lay_out_value(detection, sort->fields[field_index], field.type, kind, next);
    } else if (kind == PERMUTED_CLOCKS) {
        *next += type->kind == TYPE_CLOCK;
    } else {
        Candidate *candidate = permuted(detection, sort);
        if (candidate)
            VEC_PUSH(detection->arena, candidate->set.value_cells, *next);
        *next += type->cells;
    }
}

// The leaves of a variable follow each other, so laying out each first one covers them all.
static void lay_out_variables(Detection *detection, const Leaf *leaves, size_t count,
                              PermutedKind kind) {
    for (int next = kind == PERMUTED_CLOCKS; (size_t)next < count;) {
        detection->evaluator.process = leaves[next].process;
        lay_out_value(detection, sort_of_leaf(detection, &leaves[next]),
                      leaves[next].variable->type, kind, &next);
    }
}

static void lay_out_axis(Detection *detection, Candidate *candidate, const ProcessAxis *axis) {
    const Process *processes = detection->system->processes;
    if (!order_is_irrelevant_in_broadcast(detection->system,
                                          detection->input->flow_graphs[axis->first], axis->first,
                                          axis->count)) {
        tell_all_apart(detection, candidate, "the order in which they receive a broadcast matters");
        orbits_keep_distinctions(&candidate->of_model, candidate->sort, OF_THE_MODEL);
        return;
    }
    ElementTable places = new_element_table(detection, candidate, NOT_PLACED);
    ElementTable is_placed = new_element_table(detection, candidate, false);
    for (size_t i = 0; i < axis->size; i++) {
        size_t element = orbits_element(&candidate->of_model, axis->numbers[i]);
        places.items[element] = (int)i;
        is_placed.items[element] = true;
    }
    orbits_split(&candidate->of_model, is_placed.items);
    for (size_t start = axis->first; start < axis->first + axis->count;
         start += axis->stride * axis->size) {
        const Process *one = &processes[start], *next = &processes[start + axis->stride];
        PermutedBlock blocks[] = {
            {PERMUTED_PROCESSES, (int)start, (int)axis->stride, places},
            {PERMUTED_CELLS, one->first_state_cell, next->first_state_cell - one->first_state_cell,
             places},
            {PERMUTED_CLOCKS, one->first_clock, next->first_clock - one->first_clock, places}};
        for (size_t i = 0; i < sizeof blocks / sizeof *blocks; i++)
            add_block(detection, candidate, blocks[i]);
    }
}

static void lay_out(Detection *detection) {
    const System *system = detection->system;
    FOR_EACH (ProcessAxis, axis, detection->sorts.axes)
        if (axis.size > 1 && permuted(detection, axis.sort))
            lay_out_axis(detection, permuted(detection, axis.sort), &axis);
    lay_out_variables(detection, system->cells.items, system->cells.count, PERMUTED_CELLS);
    lay_out_variables(detection, system->clocks.items, system->clocks.count, PERMUTED_CLOCKS);
}

// A cell that holds the number of a clock or channel must stay where it is.
static bool cells_can_move(const System *system) {
    FOR_EACH (Leaf, leaf, system->cells)
        if (leaf.type->kind == TYPE_CLOCK || leaf.type->kind == TYPE_CHANNEL)
            return false;
    return true;
}

// ---- Where it pays

// Elements whose cells start with different values, as in a table that is never assigned, seldom
// take each other's place. A cell that holds its own element is like every other that does.
static void find_initial_keys(Detection *detection, Candidate *candidate) {
    const int32_t *initial = detection->system->initial.items;
    uint64_t *hashes = ARENA_ARRAY(detection->arena, uint64_t, candidate->set.values.count);
    bool *holds_element = ARENA_ARRAY(detection->arena, bool, detection->system->cells.count);
    FOR_EACH (int, cell, candidate->set.value_cells)
        holds_element[cell] = true;
    FOR_EACH (PermutedBlock, block, candidate->set.blocks)
        FOR_EACH (int, place, block.places)
            for (int k = 0; block.kind == PERMUTED_CELLS && place >= 0 && k < block.stride; k++) {
                int cell = block.first + place * block.stride + k;
                bool is_own = holds_element[cell] &&
                              initial[cell] == candidate->set.values.items[place_index];
                hashes[place_index] += hash_pair(is_own, is_own ? 0 : (uint32_t)initial[cell]);
            }
    candidate->initial_keys = ARENA_ARRAY(detection->arena, int, candidate->set.values.count);
    for (size_t i = 0; i < candidate->set.values.count; i++)
        candidate->initial_keys[i] = (int)(hashes[i] & INT32_MAX);
}

static bool is_declared(const Candidate *candidate) {
    return candidate->sort->scalar_set != NULL;
}

// The time of a search with these orbits of each candidate, if one without symmetry takes 1.
// Whoever declares a scalar set asks for the reduction, whatever it gains.
static double relative_cost(Detection *detection, const Orbits *const *by_candidate) {
    Arena scratch = {0};
    double gain = 1, cost = COST_OF_A_REPRESENTATIVE;
    FOR_EACH (const Candidate *, candidate, detection->candidates) {
        Orbits orbits = orbits_copy(&scratch, by_candidate[candidate_index]);
        if (detection->scope == SYMMETRY_WHERE_IT_PAYS && !is_declared(candidate))
            orbits_split(&orbits, candidate->initial_keys);
        double permutations = orbits_permutations(&orbits);
        gain *= permutations;
        if (permutations > 1 && (is_declared(candidate) || detection->scope == SYMMETRY_EVERYWHERE))
            cost = 1;
    }
    arena_free(&scratch);
    return cost < gain ? cost / gain : 1;
}

static double cost_for_query(Detection *detection, size_t query) {
    const Orbits **orbits =
        ARENA_ARRAY(detection->arena, const Orbits *, detection->candidates.count);
    FOR_EACH (const Candidate *, candidate, detection->candidates)
        orbits[candidate_index] = &candidate->of_queries[query];
    return relative_cost(detection, orbits);
}

static bool have_equal_orbits(const Detection *detection, size_t first, size_t second) {
    FOR_EACH (const Candidate *, candidate, detection->candidates)
        if (memcmp(candidate->of_queries[first].first, candidate->of_queries[second].first,
                   candidate->set.values.count * sizeof(int)) != 0)
            return false;
    return true;
}

static bool may_share_a_search(const Detection *detection, const Query *query) {
    return sorts_cover_query(query) &&
           (detection->scope == SYMMETRY_OF_SCALARS ||
            (query->kind != QUERY_POSSIBLY_ALWAYS && query->kind != QUERY_EVENTUALLY &&
             query->kind != QUERY_LEADS_TO));
}

// Queries with equal orbits share a search. Where one search with the orbits that they have in
// common is cheaper than one for each, they all get those.
static void share_searches(Detection *detection) {
    const QueryList *queries = detection->input->queries;
    size_t common = queries->count;
    VEC(size_t) searches = {0};
    double apart = 0;
    FOR_EACH (const Query *, query, *queries) {
        bool is_new = may_share_a_search(detection, query);
        for (size_t i = 0; is_new && i < searches.count; i++)
            is_new = !have_equal_orbits(detection, searches.items[i], query_index);
        if (!is_new)
            continue;
        VEC_PUSH(detection->arena, searches, query_index);
        apart += cost_for_query(detection, query_index);
        FOR_EACH (Candidate *, candidate, detection->candidates)
            if (orbits_split(&candidate->of_queries[common],
                             candidate->of_queries[query_index].first))
                candidate->of_queries[common].obstacle =
                    candidate->of_queries[query_index].obstacle;
    }
    if (detection->scope != SYMMETRY_OF_SCALARS && apart < cost_for_query(detection, common))
        return;
    FOR_EACH (Candidate *, candidate, detection->candidates) {
        Orbits *shared = &candidate->of_queries[common];
        if (detection->scope == SYMMETRY_OF_SCALARS &&
            (!is_declared(candidate) || shared->obstacle))
            orbits_split(shared, candidate->set.values.items);
        FOR_EACH (const Query *, query, *queries)
            if (may_share_a_search(detection, query))
                candidate->of_queries[query_index] = *shared;
    }
}

// The last entry of `of_queries` is for `share_searches`.
static void find_orbits_of_queries(Detection *detection, Candidate *candidate) {
    size_t count = detection->input->queries->count;
    find_initial_keys(detection, candidate);
    candidate->of_queries = ARENA_ARRAY(detection->arena, Orbits, count + 1);
    for (size_t i = 0; i <= count; i++) {
        candidate->of_queries[i] = orbits_copy(detection->arena, &candidate->of_model);
        orbits_keep_distinctions(&candidate->of_queries[i], candidate->sort, (int)i);
    }
}

// ---- The result

static const char *explain(Detection *detection, size_t query) {
    const Candidate *largest = NULL;
    FOR_EACH (const Candidate *, candidate, detection->candidates)
        if (!largest || candidate->set.values.count > largest->set.values.count)
            largest = candidate;
    if (!largest)
        return "no processes of one automaton differ in just a number";
    if (detection->scope == SYMMETRY_OF_SCALARS)
        return "a certificate can use only scalar sets that every query treats alike";
    const char *subject = largest->automaton
                              ? arena_format(detection->arena, "the number of a process of '%s'",
                                             largest->automaton->name)
                              : "an element of a scalar set";
    const Orbits *orbits = &largest->of_queries[query];
    if (orbits_permutations(orbits) > COST_OF_A_REPRESENTATIVE)
        return arena_format(detection->arena, "initial values depend on %s", subject);
    if (!orbits->obstacle)
        return "too few processes are alike for it to pay";
    Position position = source_position(detection->system->model->context, orbits->obstacle->span);
    return arena_format(
        detection->arena, "%s matters%s: %s", subject,
        position.source
            ? arena_format(detection->arena, " at %s:%u", position.source->path, position.line)
            : "",
        orbits->obstacle->use ? orbits->obstacle->use : "too many of its values are singled out");
}

static void note_permuted_cells(const ScalarSymmetry *set, PermutedCell *cells) {
    FOR_EACH (PermutedBlock, block, set->blocks)
        FOR_EACH (int, place, block.places)
            for (int k = 0; block.kind == PERMUTED_CELLS && place >= 0 && k < block.stride; k++)
                cells[block.first + place * block.stride + k].moves = true;
    FOR_EACH (int, cell, set->value_cells) {
        cells[cell].holds_element = true;
        cells[cell].elements =
            (IntRange){set->values.items[0], set->values.items[set->values.count - 1]};
    }
}

static void collect(Detection *detection, Symmetries *found) {
    const QueryList *queries = detection->input->queries;
    FOR_EACH (const Query *, query, *queries) {
        if (!sorts_cover_query(query))
            continue;
        if (cost_for_query(detection, query_index) >= 1)
            found->queries[query_index].obstacle = explain(detection, query_index);
        else
            FOR_EACH (Candidate *, candidate, detection->candidates)
                candidate->is_used |= orbits_permutations(&candidate->of_queries[query_index]) > 1;
    }
    FOR_EACH (const Candidate *, candidate, detection->candidates) {
        if (!candidate->is_used)
            continue;
        if (!found->cells)
            found->cells =
                ARENA_ARRAY(detection->arena, PermutedCell, detection->system->cells.count + 1);
        note_permuted_cells(&candidate->set, found->cells);
        VEC_PUSH(detection->arena, found->sets, candidate->set);
        FOR_EACH (const Query *, query, *queries) {
            QuerySymmetry *use = &found->queries[query_index];
            for (size_t i = 0;
                 sorts_cover_query(query) && !use->obstacle && i < candidate->set.values.count; i++)
                VEC_PUSH(detection->arena, use->orbits,
                         candidate->of_queries[query_index].first[i]);
        }
    }
}

static bool involves_scalar_set(const Type *type) {
    bool found = type->kind == TYPE_SCALAR ||
                 (type->kind == TYPE_ARRAY &&
                  (involves_scalar_set(type->index) || involves_scalar_set(type->element)));
    FOR_EACH (Field, field, type->fields)
        found = found || involves_scalar_set(field.type);
    return found;
}

static bool may_be_symmetric(const System *system, FlowGraphs flow_graphs) {
    bool found = false;
    for (size_t i = 0; i < system->process_count; i++)
        found |= flow_graphs[i]->process_count > 1;
    FOR_EACH (Leaf, leaf, system->cells)
        found |= leaf.offset == 0 && involves_scalar_set(leaf.variable->type);
    FOR_EACH (Leaf, leaf, system->clocks)
        found |= leaf.variable && involves_scalar_set(leaf.variable->type);
    return found;
}

Symmetries symmetry_find(Arena *arena, const AnalysisInput *input, const Map *faulting_code,
                         SymmetryScope scope) {
    const System *system = input->system;
    Symmetries found = {.queries = ARENA_ARRAY(arena, QuerySymmetry, input->queries->count)};
    Detection detection = {input, system, arena, .scope = scope};
    if (!cells_can_move(system)) {
        for (size_t i = 0; i < input->queries->count; i++)
            found.queries[i].obstacle = "a variable holds both data and a clock or channel";
        return found;
    }
    if (may_be_symmetric(system, input->flow_graphs)) {
        detection.sorts = sorts_infer(arena, input, faulting_code);
        detection.evaluator = evaluator_new(system->model, system);
        find_candidates(&detection);
        lay_out(&detection);
        evaluator_free(&detection.evaluator);
    }
    FOR_EACH (Candidate *, candidate, detection.candidates)
        find_orbits_of_queries(&detection, candidate);
    if (scope != SYMMETRY_EVERYWHERE)
        share_searches(&detection);
    collect(&detection, &found);
    return found;
}
