#include "driver/jobs/evidence.h"

#include "driver/jobs/certificate_file.h"
#include "driver/jobs/path_check.h"
#include "engines/certify/certify.h"
#include "engines/certify/permutations.h"

#include <pthread.h>

// Where the engine's scalar sets lie in the certifier's permutations.
typedef struct SymmetryMap {
    size_t element_count;
    int32_t *identity;
    int32_t *firsts; // by the engine's set; NULL if the certifier does not know one of them
} SymmetryMap;

typedef struct CollectedSet {
    StoredSet stored; // its lists are set once it proves something
    const CompiledModel *model;
    SymmetryMap symmetry;
    bool is_used;
    pthread_mutex_t mutex;
    Arena arena, index_arena; // the second is for the maps, which closing frees
    Map record_numbers, zone_numbers, permutation_numbers;
    Buffer records;
    LIST(Conjunction) zones;
    LIST(StoredNumbers) permutations;
    LIST(StoredState) states;
    NumberList values, hints;
    LIST(DbmAtom) atoms;
} CollectedSet;

typedef struct CollectedQuery {
    const StoredSet *invariant, *ranked;
    VEC(StoredRunEvidence) runs;
} CollectedQuery;

struct EvidenceCollector {
    const Checker *checker;
    EvidenceSink sink;
    Arena arena;
    CollectedQuery *searched; // by compiled query
    VEC(CollectedSet *) sets;
    VEC(StoredEvidence) concluded;
    Map edge_positions; // from an edge to its slot in its automaton's list
};

static const SearchedQuery *searched_query(const EvidenceCollector *collector, int query) {
    return &collector->checker->searched.items[query];
}

// A set is recognised by one thing that it moves, or by a cell that holds one of its elements.
static int32_t find_first_element(const PermutedSets *sets, const ScalarSet *set) {
    const System *system = sets->system;
    size_t starts[] = {[SYMMETRIC_PROCESSES] = 0,
                       [SYMMETRIC_CELLS] = system->process_count,
                       [SYMMETRIC_CLOCKS] = system->process_count + system->cells.count};
    if (set->block_count == 0 && set->value_cell_count == 0)
        return -1;
    SymmetricBlock sample = set->block_count
                                ? set->blocks[0]
                                : (SymmetricBlock){SYMMETRIC_CELLS, .first = set->value_cells[0]};
    FOR_EACH (PermutedItem, item, sets->items)
        if (item.position == (int32_t)starts[sample.kind] + sample.first &&
            item.stride == sample.stride &&
            (size_t)item.first + (size_t)set->size <= sets->element_count)
            return item.first;
    return -1;
}

static SymmetryMap map_symmetry(Arena *arena, const SearchedQuery *searched) {
    const CompiledModel *model = searched->symbolic.compiled;
    if (model->scalar_set_count == 0 || !permutations_preserve(searched->system, searched->query))
        return (SymmetryMap){0};
    PermutedSets sets = permuted_sets_find(arena, searched->system);
    int32_t *firsts = ARENA_ARRAY(arena, int32_t, (size_t)model->scalar_set_count);
    for (int i = 0; i < model->scalar_set_count; i++)
        if ((firsts[i] = find_first_element(&sets, &model->scalar_sets[i])) < 0)
            return (SymmetryMap){0};
    VEC(int32_t) identity = {0};
    FOR_EACH (const Type *, set, sets.sets)
        for (int32_t element = 0; element <= set->max; element++)
            VEC_PUSH(arena, identity, element);
    return (SymmetryMap){identity.count, identity.items, firsts};
}

static bool allows_symmetry(void *data, int query) {
    Arena arena = {0};
    bool is_known = map_symmetry(&arena, searched_query(data, query)).firsts != NULL;
    arena_free(&arena);
    return is_known;
}

// The certifier counts a query's constants on both sides and wherever it meets them, so its bounds
// may exceed the engine's. And where a step's valuations are not convex, it may cut them otherwise,
// while it can only test a whole part for simulation.
static bool allows_simulation(void *data, int query) {
    const SearchedQuery *searched = searched_query(data, query);
    const System *system = searched->system;
    bool allows =
        !system->has_priorities && searched->symbolic.compiled->queries[query].lu_bound_count == 0;
    FOR_EACH (const Automaton *, automaton, system->model->automata)
        FOR_EACH (const Edge *, edge, automaton->edges)
            allows &= edge->sync != SYNC_RECEIVE || !edge->channel->type->broadcast ||
                      !expr_reads_clock(edge->guard);
    return allows;
}

static StoredField field_of(int32_t least, int32_t most) {
    StoredField field = {least, 0};
    while (((uint64_t)((int64_t)most - least) >> field.bits) != 0)
        field.bits++;
    return field;
}

static void *open_set(void *data, int query) {
    EvidenceCollector *collector = data;
    const SearchedQuery *searched = searched_query(collector, query);
    const CompiledModel *model = searched->symbolic.compiled;
    CollectedSet *set = ARENA_NEW(&collector->arena, CollectedSet);
    VEC_PUSH(&collector->arena, collector->sets, set);
    set->model = model;
    set->symmetry = map_symmetry(&set->arena, searched);
    pthread_mutex_init(&set->mutex, NULL);
    VEC(StoredField) fields = {0};
    for (int i = 0; i < model->process_count; i++)
        VEC_PUSH(&set->arena, fields,
                 field_of(0, model->processes[i].automaton->location_count - 1));
    for (int i = 0; i < model->cell_count; i++) {
        const CompiledCell *cell = &model->cells[i];
        VEC_PUSH(&set->arena, fields,
                 cell->transient ? field_of(cell->initial, cell->initial)
                                 : field_of(cell->min, cell->max));
    }
    size_t bits = 0;
    FOR_EACH (StoredField, field, fields)
        bits += field.bits;
    set->stored =
        (StoredSet){(size_t)model->clock_count, fields.count, bits / 8 + 1, .fields = fields.items};
    return set;
}

// Returns the number that these bytes have in the map. If they are new, that is `count`.
static uint32_t number_of(CollectedSet *set, Map *map, const void *bytes, size_t size,
                          size_t count) {
    uint32_t *number = map_get_bytes(map, bytes, size);
    if (!number) {
        number = arena_copy(&set->index_arena, &(uint32_t){(uint32_t)count}, sizeof *number);
        map_put_bytes(&set->index_arena, map, bytes, size, number);
    }
    return *number;
}

static uint32_t add_record(CollectedSet *set, const EvidenceState *state) {
    StoredSet *stored = &set->stored;
    set->values.count = 0;
    for (int i = 0; i < set->model->process_count; i++)
        LIST_ADD(set->values, state->locations[i]);
    for (int i = 0; i < set->model->cell_count; i++)
        LIST_ADD(set->values, state->cells[i]);
    uint8_t *record = checked_array(stored->record_bytes, 1);
    stored_record_pack(stored, set->values.items, record);
    uint32_t number =
        number_of(set, &set->record_numbers, record, stored->record_bytes, stored->record_count);
    if (number == stored->record_count) {
        stored->record_count++;
        buffer_append(&set->records, record, stored->record_bytes);
    }
    free(record);
    return number;
}

static uint32_t add_zone(CollectedSet *set, const EvidenceState *state) {
    set->atoms.count = 0;
    LIST_RESERVE(set->atoms, 1);
    for (size_t i = 0; i < state->constraint_count; i++) {
        ClockConstraint each = state->zone[i];
        LIST_ADD(set->atoms, (DbmAtom){each.clock, each.minus, 2 * each.bound + !each.strict});
    }
    size_t size = set->atoms.count * sizeof(DbmAtom);
    uint32_t number = number_of(set, &set->zone_numbers, set->atoms.items, size, set->zones.count);
    if (number == set->zones.count)
        LIST_ADD(set->zones,
                 (Conjunction){arena_copy(&set->arena, set->atoms.items, size), set->atoms.count});
    return number;
}

static int32_t add_permutation(CollectedSet *set, const int32_t *images) {
    const SymmetryMap *symmetry = &set->symmetry;
    set->values.count = 0;
    for (size_t i = 0; i < symmetry->element_count; i++)
        LIST_ADD(set->values, symmetry->identity[i]);
    for (int i = 0, first = 0; i < set->model->scalar_set_count;
         first += set->model->scalar_sets[i++].size)
        for (int k = 0; k < set->model->scalar_sets[i].size; k++)
            set->values.items[symmetry->firsts[i] + k] = images[first + k] - first;
    size_t size = set->values.count * sizeof(int32_t);
    uint32_t number =
        number_of(set, &set->permutation_numbers, set->values.items, size, set->permutations.count);
    if (number == set->permutations.count)
        LIST_ADD(
            set->permutations,
            (StoredNumbers){arena_copy(&set->arena, set->values.items, size), set->values.count});
    return (int32_t)number;
}

// The certifier goes through a state's steps in the opposite order.
static StoredNumbers add_hints(CollectedSet *set, const EvidenceState *state) {
    size_t length = 0;
    for (int i = 0; i < set->model->scalar_set_count; i++)
        length += (size_t)set->model->scalar_sets[i].size;
    set->hints.count = 0;
    for (size_t i = state->permutation_count; i-- > 0;) {
        int32_t hint = add_permutation(set, state->permutations + i * length);
        bool is_new = true;
        FOR_EACH (int32_t, earlier, set->hints)
            is_new &= earlier != hint;
        if (is_new)
            LIST_ADD(set->hints, hint);
    }
    size_t count = set->hints.count;
    return (StoredNumbers){
        count ? arena_copy(&set->arena, set->hints.items, count * sizeof(int32_t)) : NULL, count};
}

static void add_state(void *data, const EvidenceState *state) {
    CollectedSet *set = data;
    pthread_mutex_lock(&set->mutex);
    StoredNumbers hints = add_hints(set, state);
    if (state->locations) {
        StoredState stored = {add_record(set, state), .hints = hints};
        stored.zone = add_zone(set, state);
        LIST_ADD(set->states, stored);
    } else {
        set->stored.start_hints = hints;
    }
    pthread_mutex_unlock(&set->mutex);
}

static void free_lists(CollectedSet *set) {
    arena_free(&set->arena);
    buffer_free(&set->records);
    free(set->zones.items);
    free(set->permutations.items);
    free(set->states.items);
}

static void close_set(void *data) {
    CollectedSet *set = data;
    pthread_mutex_destroy(&set->mutex);
    arena_free(&set->index_arena);
    free(set->values.items);
    free(set->hints.items);
    free(set->atoms.items);
    if (!set->is_used)
        free_lists(set);
}

static const StoredSet *use_set(CollectedSet *set) {
    if (!set)
        return NULL;
    StoredSet *stored = &set->stored;
    set->is_used = true;
    stored->records = (const uint8_t *)set->records.data;
    stored->zones = set->zones.items;
    stored->zone_count = set->zones.count;
    stored->permutations = set->permutations.items;
    stored->permutation_count = set->permutations.count;
    stored->states = set->states.items;
    stored->state_count = set->states.count;
    return stored;
}

static void note_proof(void *data, int query, void *invariant, void *ranked) {
    CollectedQuery *collected = &((EvidenceCollector *)data)->searched[query];
    collected->invariant = use_set(invariant);
    collected->ranked = use_set(ranked);
}

static int32_t position_of(EvidenceCollector *collector, const Move *move) {
    const EdgeList *edges = &move->process->automaton->edges;
    if (!map_get(&collector->edge_positions, move->edge))
        for (size_t i = 0; i < edges->count; i++)
            map_put(&collector->arena, &collector->edge_positions, edges->items[i],
                    &edges->items[i]);
    return (int32_t)((Edge **)map_get(&collector->edge_positions, move->edge) - edges->items);
}

static StoredNumbers stored_step(EvidenceCollector *collector, int query, const PathStep *step) {
    Arena *arena = &collector->arena;
    Step moves =
        path_step_in_model(searched_query(collector, query), arena, step->moves, step->move_count);
    VEC(int32_t) numbers = {0};
    for (const Move *move = moves.moves; move < moves.moves + moves.count; move++) {
        VEC_PUSH(arena, numbers, (int32_t)move->process->index);
        VEC_PUSH(arena, numbers, position_of(collector, move));
        VEC_PUSH(arena, numbers, (int32_t)move->branch);
        for (size_t i = 0; i < move_select_count(move); i++)
            VEC_PUSH(arena, numbers, move->selected[i]);
    }
    return (StoredNumbers){numbers.items, numbers.count};
}

static void note_run(void *data, int query, int value, const SymbolicPath *path) {
    static const RunClaim claims[] = {[PATH_REACHES] = CLAIM_REACHES,
                                      [PATH_FAULTS] = CLAIM_FAULTS,
                                      [PATH_LOOPS] = CLAIM_LOOPS,
                                      [PATH_WAITS] = CLAIM_ENDS,
                                      [PATH_GETS_STUCK] = CLAIM_ENDS};
    EvidenceCollector *collector = data;
    StoredRunEvidence run = {claims[path->end], .value = (size_t)value};
    VEC(StoredNumbers) steps = {0};
    for (size_t i = 0; i < path->step_count; i++) {
        if (path->steps[i].move_count == 0)
            continue;
        run.premise += i < path->premise;
        run.loop += i < path->loop;
        VEC_PUSH(&collector->arena, steps, stored_step(collector, query, &path->steps[i]));
    }
    run.steps = steps.items;
    run.step_count = steps.count;
    VEC_PUSH(&collector->arena, collector->searched[query].runs, run);
}

EvidenceCollector *evidence_collector_new(const Checker *checker) {
    EvidenceCollector *collector = checked_array(1, sizeof *collector);
    collector->checker = checker;
    collector->sink = (EvidenceSink){allows_symmetry, allows_simulation, open_set, add_state,
                                     close_set,       note_proof,        note_run, collector};
    collector->searched = ARENA_ARRAY(&collector->arena, CollectedQuery, checker->searched.count);
    return collector;
}

void evidence_collector_free(EvidenceCollector *collector) {
    if (!collector)
        return;
    FOR_EACH (CollectedSet *, set, collector->sets)
        if (set->is_used)
            free_lists(set);
    arena_free(&collector->arena);
    free(collector);
}

const EvidenceSink *evidence_collector_sink(const EvidenceCollector *collector) {
    return &collector->sink;
}

// Returns why the evidence cannot be complete, or NULL.
static const char *find_excuse(const EvidenceCollector *collector, const ProgramQuery *query,
                               const CheckResult *result) {
    if (query->engine != ENGINE_ZONES)
        return "certificates do not cover this kind of query";
    const SearchedQuery *searched = searched_query(collector, query->compiled);
    const CollectedQuery *collected = &collector->searched[query->compiled];
    const char *refusal = certify_refusal(searched->system, searched->query);
    if (refusal)
        return refusal;
    if (searched->symbolic.compiled->has_stopwatches)
        return "certificates do not cover stopwatches";
    bool has_states = collected->invariant || collected->ranked;
    size_t reached = 0;
    bool is_unbounded = false;
    FOR_EACH (ResultValue, value, result->values) {
        reached += value.limit.kind != LIMIT_IS_ABSENT;
        is_unbounded |= value.limit.kind == LIMIT_IS_INFINITE;
    }
    if (result->verdict == VERDICT_VALUE ? has_states && collected->runs.count == reached
                                         : has_states || collected->runs.count > 0)
        return NULL;
    return has_states && is_unbounded
               ? "certificates do not cover a clock that is unbounded only by going round a loop"
               : "a limit was reached before the evidence was complete";
}

void evidence_collector_conclude(EvidenceCollector *collector, int position, CheckResult *result) {
    Arena *arena = &collector->arena;
    const ProgramQuery *query = &collector->checker->queries[position];
    StoredEvidence evidence = {query->name, query->formula, .excuse = ""};
    if (result->verdict == VERDICT_UNKNOWN) {
        evidence.excuse = arena_format(arena, "the check had no answer: %s",
                                       result->reason ? result->reason : "it is unknown");
    } else if (find_excuse(collector, query, result)) {
        evidence.excuse = find_excuse(collector, query, result);
        const char *note = result_format(result, "there is no evidence: %s", evidence.excuse);
        RESULT_PUSH(result, result->notes, note);
    } else {
        const CollectedQuery *collected = &collector->searched[query->compiled];
        evidence.invariant = collected->invariant;
        evidence.ranked = collected->ranked;
        evidence.runs = collected->runs.items;
        evidence.run_count = collected->runs.count;
    }
    VEC_PUSH(arena, collector->concluded, evidence);
}

void evidence_collector_write(const EvidenceCollector *collector, const PassOptions *passes,
                              Buffer *out) {
    certificate_write(&(Certificate){passes->optimize, passes->unfold, collector->concluded.count,
                                     collector->concluded.items},
                      out);
}
