// Checks sets of symbolic states. An invariant set covers the initial state and all successors of
// its states. In a ranked set, the successors that keep to the path condition are covered by
// earlier states, so that no path goes on for ever.
//
// The first pass over an invariant set accepts only inclusion in one zone, and meanwhile collects
// the constants that each clock is compared with in each discrete state. These are carried back
// along the steps, up to the clock's resets, which gives LU bounds. The second pass takes the
// states that are left, and also accepts simulation under those bounds and inclusion in a union.
#include "engines/certify/permutations.h"
#include "engines/certify/proof.h"

#include "support/base/thread.h"

enum { STATES_PER_TURN = 64, MOST_SHOWN_VALUES = 12 };

typedef struct SetIndex {
    const StoredSet *set;
    Map records;            // from the bytes of a record to its entry in `last`
    uint32_t *last, *alike; // by record its last state, and by state the one before; from 1
} SetIndex;

// A step into some record. `clocks` says which clock each of its clocks has its value from, or is
// 0.
typedef struct RecordArc {
    uint32_t source;
    const int32_t *clocks;
    const struct RecordArc *next;
} RecordArc;

typedef struct SetWorker SetWorker;

typedef struct SetCheck {
    Proof *proof;
    size_t clock_count;
    SetIndex invariant, ranked;
    PermutedSets symmetry;
    _Atomic int64_t *lu;              // by record of the invariant set, clock and side
    _Atomic(const RecordArc *) *arcs; // by the record that they lead to
    bool *is_left;                    // by state, for the second pass
    bool is_second_pass, may_simulate;

    // The states are numbered from 1 here, and 0 stands for the initial state.
    void (*check_state)(SetWorker *worker, size_t number);
    size_t count;
    atomic_size_t next;
    atomic_bool has_stopped;
} SetCheck;

struct SetWorker {
    Explorer explorer;
    SetCheck *check;
    HelperThread thread;
    bool is_first, has_stopped;
    size_t number;        // of the state that it is checking
    const int32_t *state; // its discrete part
    size_t next_hint;
    Arena arena; // for arcs
    Map clock_maps;
};

static _Noreturn void refuse(SetWorker *worker, const SymbolicStep *step, const char *problem,
                             const char *detail) {
    const System *system = worker->check->proof->model.system;
    Buffer *text = &worker->explorer.reason;
    if (worker->number == 0)
        buffer_puts(text, "the initial state (");
    else
        buffer_printf(text, "state %zu (", worker->number);
    size_t count = system->process_count;
    for (size_t i = 0; i < count && i < MOST_SHOWN_VALUES; i++)
        buffer_printf(text, "%s%s.%s", i ? ", " : "", system->processes[i].name,
                      system->processes[i].automaton->locations.items[worker->state[i]]->name);
    buffer_puts(text, count > MOST_SHOWN_VALUES ? ", ...)" : ")");
    for (const MoveChain *each = step ? step->moves : NULL; each; each = each->before) {
        const OfferedEdge *move = each->move;
        buffer_printf(text, "%s %s: %s -> %s%s", each == step->moves ? ", by the step" : " with",
                      move->process->name, move->edge->source->name,
                      edge_target(move->edge, move->branch)->name, each->before ? "" : ",");
    }
    explorer_stop(&worker->explorer, PROOF_FAILS, " %s%s", problem, detail);
}

// Returns the record's entry in `last`, or NULL if the set lacks that discrete state.
static const uint32_t *find_record(SetWorker *worker, const SetIndex *index, const int32_t *state) {
    uint8_t *record = dbm_pool_take(&worker->explorer.pool, index->set->record_bytes);
    return stored_record_pack(index->set, state, record)
               ? map_get_bytes(&index->records, record, index->set->record_bytes)
               : NULL;
}

static Conjunction zone_of(const SetIndex *index, uint32_t number) {
    return index->set->zones[index->set->states[number - 1].zone];
}

// These two look at the state `first` and at the earlier ones with its record.
static bool is_in_one(DbmPool *pool, const SetIndex *index, uint32_t first, const Dbm *zone,
                      const int64_t *lu) {
    for (uint32_t each = first; each; each = index->alike[each])
        if (dbm_implies(zone, zone_of(index, each)))
            return true;
    for (uint32_t each = first; lu && each; each = index->alike[each])
        if (dbm_is_simulated(pool, zone, zone_of(index, each), lu))
            return true;
    return false;
}

// Adds to `rest` the parts of the zone that those states do not cover.
static const DbmUnion *add_uncovered(DbmPool *pool, const SetIndex *index, uint32_t first,
                                     const Dbm *zone, const DbmUnion *rest) {
    if (is_in_one(pool, index, first, zone, NULL))
        return rest;
    while (first && !dbm_and(pool, zone, zone_of(index, first)))
        first = index->alike[first];
    if (!first)
        return dbm_union_add(pool, rest, zone);
    EACH_ZONE (each, dbm_union_minus(pool, &(DbmUnion){zone, NULL}, zone_of(index, first)))
        rest = add_uncovered(pool, index, index->alike[first], each->zone, rest);
    return rest;
}

static void add_arc(SetWorker *worker, const SymbolicStep *step, size_t record,
                    const int32_t *clock_images) {
    SetCheck *check = worker->check;
    size_t bytes = check->clock_count * sizeof(int32_t);
    int32_t *clocks = dbm_pool_take(&worker->explorer.pool, bytes);
    for (int32_t i = 0; (size_t)i < check->clock_count; i++) {
        int32_t origin = i;
        for (size_t k = step->reset_count; k-- > 0;)
            origin = origin == step->resets[k].clock ? step->resets[k].source : origin;
        clocks[clock_images ? clock_images[i] : i] = origin;
    }
    RecordArc *arc = ARENA_NEW(&worker->arena, RecordArc);
    arc->source = check->invariant.set->states[worker->number - 1].record;
    arc->clocks = map_get_bytes(&worker->clock_maps, clocks, bytes);
    if (!arc->clocks) {
        arc->clocks = arena_copy(&worker->arena, clocks, bytes);
        map_put_bytes(&worker->arena, &worker->clock_maps, clocks, bytes, arc->clocks);
    }
    arc->next = atomic_exchange(&check->arcs[record], arc);
}

// Returns what is left of the zones once their images under the permutation, which may be NULL, are
// looked up in the invariant set.
static const DbmUnion *minus_covered(SetWorker *worker, const SymbolicStep *step,
                                     const int32_t *state, const DbmUnion *zones,
                                     const int32_t *permutation) {
    SetCheck *check = worker->check;
    const SetIndex *index = &check->invariant;
    DbmPool *pool = &worker->explorer.pool;
    int32_t *images = NULL;
    if (permutation) {
        size_t width = index->set->field_count, both = width + check->clock_count;
        int32_t *image = dbm_pool_take(pool, 2 * both * sizeof *image);
        images = image + width;
        permutation_apply(&check->symmetry, permutation, state, image, images, image + both);
        state = image;
    }
    const uint32_t *last = find_record(worker, index, state);
    if (!last)
        return zones;
    size_t record = (size_t)(last - index->last);
    if (step && !check->is_second_pass)
        add_arc(worker, step, record, images);
    // Nothing writes to the bounds any more once they may be used.
    const int64_t *lu =
        check->may_simulate ? (const int64_t *)check->lu + 2 * record * check->clock_count : NULL;
    const DbmUnion *rest = NULL;
    EACH_ZONE (each, zones) {
        const Dbm *zone = images ? dbm_permute(pool, each->zone, images, false) : each->zone;
        if (is_in_one(pool, index, *last, zone, lu))
            continue;
        if (!check->is_second_pass)
            return zones;
        EACH_ZONE (part, add_uncovered(pool, index, *last, zone, NULL))
            rest = dbm_union_add(pool, rest,
                                 images ? dbm_permute(pool, part->zone, images, true) : part->zone);
    }
    return rest;
}

// The hints are likely to be in the order of the steps, so the search starts at the last that
// served.
static void require_covered(SetWorker *worker, const SymbolicStep *step, const int32_t *state,
                            const Dbm *zone) {
    const StoredSet *set = worker->check->invariant.set;
    StoredNumbers hints = step ? set->states[worker->number - 1].hints : set->start_hints;
    const DbmUnion *rest = &(DbmUnion){zone, NULL};
    for (size_t i = 0; rest && i < hints.count; i++) {
        size_t hint = (worker->next_hint + i) % hints.count;
        rest = minus_covered(worker, step, state, rest, set->permutations[hints.items[hint]].items);
        worker->next_hint = rest ? worker->next_hint : hint;
    }
    if (rest && !minus_covered(worker, step, state, rest, NULL))
        return;
    if (rest && worker->check->is_second_pass)
        refuse(worker, step, step ? "leads out of the stored states" : "is not stored", "");
    worker->check->is_left[worker->number] |= rest != NULL;
}

// The delays from the zone that keep to the path condition must end in ranked states before
// `limit`.
static void require_ranked(SetWorker *worker, const SymbolicStep *step, DiscretePlace *place,
                           const Dbm *zone, size_t limit) {
    Explorer *explorer = &worker->explorer;
    const SetIndex *index = &worker->check->ranked;
    PathCondition condition = proof_path_condition(worker->check->proof->query);
    const uint32_t *last = find_record(worker, index, place->state);
    uint32_t first = last ? *last : 0;
    while (first >= limit)
        first = index->alike[first];
    EACH_ZONE (each, explorer_stay(explorer, place, zone, condition, false))
        if (add_uncovered(&explorer->pool, index, first, each->zone, NULL))
            refuse(worker, step,
                   step ? "leads to no earlier state of the numbering"
                        : "starts a path that the numbered states do not cover",
                   "");
    const Dbm *future = explorer_wait(explorer, place, zone);
    EACH_LISTED (ValuedZone, part,
                 explorer_split(explorer, place, future, condition.predicate, true))
        if (part->fault)
            refuse(worker, step, "makes the query fault: ", part->fault);
}

static const Dbm *enter_start(SetWorker *worker, DiscretePlace **place) {
    Explorer *explorer = &worker->explorer;
    *place = explorer_enter(explorer, worker->state = explorer->model->initial);
    const Dbm *origin = dbm_new(&explorer->pool, worker->check->clock_count, false);
    if (!dbm_and(&explorer->pool, origin, (*place)->invariant))
        refuse(worker, NULL, "breaks an invariant", "");
    return origin;
}

// Returns the state's zone. The evaluator must not see a value that the model cannot have.
static const Dbm *enter_stored(SetWorker *worker, const SetIndex *index, DiscretePlace **place) {
    Explorer *explorer = &worker->explorer;
    const System *system = explorer->model->system;
    int32_t *state = dbm_pool_take(&explorer->pool, index->set->field_count * sizeof *state);
    stored_record_unpack(index->set, index->set->states[worker->number - 1].record, state);
    bool is_valid = true;
    for (size_t i = 0; i < system->process_count; i++)
        is_valid &= (size_t)state[i] < system->processes[i].automaton->locations.count;
    FOR_EACH (Leaf, cell, system->cells) {
        int32_t value = state[system->process_count + cell_index];
        is_valid &= type_is_discrete(cell.type) ? value >= cell.min && value <= cell.max
                                                : value == system->initial.items[cell_index] ||
                                                      cell.type->kind == TYPE_STRING;
    }
    if (!is_valid)
        explorer_stop(explorer, PROOF_FAILS, "state %zu is no state of this model", worker->number);
    *place = explorer_enter(explorer, worker->state = state);
    if ((*place)->fault)
        refuse(worker, NULL, "faults: ", (*place)->fault);
    const Dbm *all = dbm_new(&explorer->pool, worker->check->clock_count, true);
    return dbm_and(&explorer->pool, all, zone_of(index, (uint32_t)worker->number));
}

static void check_goal(SetWorker *worker, DiscretePlace *place, const Dbm *zone) {
    Explorer *explorer = &worker->explorer;
    const Proof *proof = worker->check->proof;
    const Query *query = proof->query;
    EACH_LISTED (ValuedZone, part, explorer_split(explorer, place, zone, query->predicate, true)) {
        const char *fault = part->fault;
        bool is_sought = !fault && part->value == (query->kind != QUERY_INVARIANTLY);
        if (is_sought && (query->kind == QUERY_POSSIBLY || query->kind == QUERY_INVARIANTLY))
            refuse(worker, NULL, part->value ? "satisfies the predicate" : "violates the predicate",
                   "");
        if (is_sought && query->kind == QUERY_LEADS_TO)
            require_ranked(worker, NULL, place, part->zone, SIZE_MAX);
        for (size_t i = 0; is_sought && i < query->values.count; i++)
            if (proof_score(proof, explorer, place, part->zone, &proof->values[i], &fault) >
                    proof->values[i].score &&
                !fault)
                refuse(worker, NULL, "goes beyond what the runs reach of ",
                       query->value_names.items[i]);
        if (fault)
            refuse(worker, NULL, "makes the query fault: ", fault);
    }
}

static void check_invariant_state(SetWorker *worker, size_t number) {
    Explorer *explorer = &worker->explorer;
    SetCheck *check = worker->check;
    DiscretePlace *place;
    explorer->lu = NULL;
    if (check->is_second_pass && !check->is_left[number])
        return;
    if (number == 0) {
        const Dbm *origin = enter_start(worker, &place);
        require_covered(worker, NULL, place->state, explorer_wait(explorer, place, origin));
        return;
    }
    size_t record = check->invariant.set->states[number - 1].record;
    explorer->lu = check->is_second_pass ? NULL : check->lu + 2 * record * check->clock_count;
    const Dbm *zone = enter_stored(worker, &check->invariant, &place);
    zone = dbm_and(&explorer->pool, zone, place->invariant);
    if (!check->is_second_pass)
        check_goal(worker, place, zone);
    const SymbolicStep *steps = explorer_steps(explorer, place, zone);
    explorer->lu = NULL; // the constants of a target are noted for its own record
    EACH_LISTED (SymbolicStep, step, steps) {
        if (step->fault)
            refuse(worker, step, "faults: ", step->fault);
        require_covered(worker, step, step->target,
                        explorer_wait(explorer, explorer_enter(explorer, step->target),
                                      explorer_target_zone(explorer, step)));
    }
}

static void check_ranked_state(SetWorker *worker, size_t number) {
    Explorer *explorer = &worker->explorer;
    const Query *query = worker->check->proof->query;
    PathCondition condition = proof_path_condition(query);
    DiscretePlace *place;
    explorer->lu = NULL;
    if (number == 0) {
        const Dbm *origin = enter_start(worker, &place);
        if (query->kind != QUERY_LEADS_TO)
            require_ranked(worker, NULL, place, origin, SIZE_MAX);
        return;
    }
    const Dbm *zone = enter_stored(worker, &worker->check->ranked, &place);
    zone = dbm_and(&explorer->pool, zone, place->invariant);
    EACH_LISTED (ValuedZone, part,
                 explorer_split(explorer, place, zone, condition.predicate, true)) {
        if (part->fault || part->value != condition.truth)
            continue;
        EACH_LISTED (SymbolicStep, step, explorer_steps(explorer, place, part->zone)) {
            if (step->fault)
                refuse(worker, step, "faults: ", step->fault);
            require_ranked(worker, step, explorer_enter(explorer, step->target),
                           explorer_target_zone(explorer, step), number);
        }
        if (explorer_finds_end(explorer, place, part->zone, condition))
            refuse(worker, NULL, "ends a maximal path", "");
    }
}

// Turns are taken in order and always finished, so the first state that fails is always found.
static void *work(void *data) {
    SetWorker *worker = data;
    SetCheck *check = worker->check;
    const CertifyRequest *request = check->proof->request;
    if (setjmp(worker->explorer.stop) != 0) {
        worker->has_stopped = true;
        check->has_stopped = true;
        return NULL;
    }
    while (!check->has_stopped && check->next <= check->count) {
        size_t first = atomic_fetch_add(&check->next, STATES_PER_TURN);
        if (budget_poll(&worker->explorer.budget))
            longjmp(worker->explorer.stop, 1);
        for (size_t i = first; i <= check->count && i < first + STATES_PER_TURN; i++) {
            dbm_pool_reuse(&worker->explorer.pool);
            worker->next_hint = 0;
            check->check_state(worker, worker->number = i);
        }
        if (worker->is_first && request->progress)
            request->progress(request->data, first, check->count);
    }
    return NULL;
}

// Returns the worker that stopped at the earliest state, or NULL if all states pass.
static const SetWorker *check_all(SetCheck *check, SetWorker *workers, size_t threads,
                                  void (*check_state)(SetWorker *, size_t), const StoredSet *set) {
    check->check_state = check_state;
    check->count = set->state_count;
    check->next = 0;
    size_t started = 1;
    while (started < threads && started * STATES_PER_TURN < check->count &&
           helper_thread_start(&workers[started].thread, started, work, &workers[started]))
        started++;
    work(workers);
    const SetWorker *stopped = NULL;
    for (size_t i = 0; i < started; i++) {
        if (i > 0)
            helper_thread_join(&workers[i].thread);
        if (workers[i].has_stopped && (!stopped || workers[i].number < stopped->number))
            stopped = &workers[i];
    }
    return stopped;
}

// A clock's bounds before a step are at least those of the clock that has its value afterwards.
static void carry_bounds_back(SetCheck *check, Budget *budget) {
    size_t count = check->invariant.set->record_count, size = 2 * check->clock_count;
    int64_t *lu = (int64_t *)check->lu; // no other thread is running
    uint32_t *queue = checked_array(count, sizeof *queue);
    bool *is_settled = checked_array(count, sizeof *is_settled);
    for (size_t i = 0; i < count; i++)
        queue[i] = (uint32_t)i;
    for (size_t head = 0, tail = count; head < tail && !budget_tick(budget); head++) {
        uint32_t record = queue[head % count];
        is_settled[record] = true;
        EACH_LISTED (RecordArc, arc, check->arcs[record]) {
            int64_t *before = lu + arc->source * size, *after = lu + record * size;
            bool has_grown = false;
            for (size_t i = 2; i < size; i++) {
                int64_t *bound = &before[2 * (size_t)arc->clocks[i / 2] + i % 2];
                has_grown |= arc->clocks[i / 2] != 0 && after[i] > *bound;
                *bound = larger_of(*bound, after[i]);
            }
            if (has_grown && is_settled[arc->source]) {
                is_settled[arc->source] = false;
                queue[tail++ % count] = arc->source;
            }
        }
    }
    check->may_simulate = !budget->exhausted;
    free(queue);
    free(is_settled);
}

static const SetWorker *check_invariant(SetCheck *check, SetWorker *workers, size_t threads) {
    const StoredSet *set = check->invariant.set;
    const SetWorker *stopped = check_all(check, workers, threads, check_invariant_state, set);
    if (stopped || !memchr(check->is_left, true, set->state_count + 1))
        return stopped;
    // LU simulation is unsound with differences of clocks, and says nothing of the ranked states.
    if (!check->proof->model.has_diagonals && check->proof->query->kind != QUERY_LEADS_TO)
        carry_bounds_back(check, &workers->explorer.budget);
    check->is_second_pass = true;
    return check_all(check, workers, threads, check_invariant_state, set);
}

static SetIndex index_of(Proof *proof, Explorer *explorer, const StoredSet *set) {
    if (!set)
        explorer_stop(explorer, PROOF_FAILS,
                      "the evidence is not of a kind that decides this query");
    if (set->field_count != proof->model.width ||
        set->clock_count != proof->model.system->clocks.count)
        explorer_stop(
            explorer, PROOF_FAILS,
            "the stored states have other processes, variables or clocks than this model");
    SetIndex index = {set, .last = ARENA_ARRAY(&proof->arena, uint32_t, set->record_count),
                      .alike = ARENA_ARRAY(&proof->arena, uint32_t, set->state_count + 1)};
    for (size_t i = 0; i < set->record_count; i++) {
        if (budget_tick(&explorer->budget))
            longjmp(explorer->stop, 1);
        map_put_bytes(&proof->arena, &index.records, set->records + i * set->record_bytes,
                      set->record_bytes, &index.last[i]);
    }
    for (uint32_t i = 1; i <= set->state_count; i++) {
        index.alike[i] = index.last[set->states[i - 1].record];
        index.last[set->states[i - 1].record] = i;
    }
    return index;
}

static void prepare_invariant(SetCheck *check, Explorer *explorer, const StoredSet *set) {
    Proof *proof = check->proof;
    check->invariant = index_of(proof, explorer, set);
    if (set->permutation_count > 0) {
        if (proof->query->kind == QUERY_LEADS_TO ||
            !permutations_preserve(proof->model.system, proof->query))
            explorer_stop(explorer, PROOF_FAILS,
                          "the evidence uses symmetry, which this model and query do not show");
        check->symmetry = permuted_sets_find(&proof->arena, proof->model.system);
    }
    for (size_t i = 0; i < set->permutation_count; i++)
        if (!permutation_is_valid(&check->symmetry, set->permutations[i]))
            explorer_stop(explorer, PROOF_FAILS, "permutation %zu does not fit this model", i + 1);
    size_t bound_count = 2 * set->record_count * check->clock_count;
    if (budget_reserve(&explorer->budget, bound_count * sizeof(int64_t)))
        longjmp(explorer->stop, 1);
    check->lu = ARENA_ARRAY(&proof->arena, _Atomic int64_t, bound_count);
    for (size_t i = 0; i < bound_count; i++)
        atomic_init(&check->lu[i], -1);
    check->arcs = ARENA_ARRAY(&proof->arena, _Atomic(const RecordArc *), set->record_count);
    check->is_left = ARENA_ARRAY(&proof->arena, bool, set->state_count + 1);
}

void proof_check_sets(Proof *proof, Explorer *explorer, const StoredEvidence *evidence) {
    const Query *query = proof->query;
    bool has_invariant = query->kind != QUERY_POSSIBLY_ALWAYS && query->kind != QUERY_EVENTUALLY;
    bool has_ranked = !has_invariant || query->kind == QUERY_LEADS_TO;
    SetCheck check = {proof, .clock_count = proof->model.system->clocks.count};
    if (has_invariant)
        prepare_invariant(&check, explorer, evidence->invariant);
    if (has_ranked)
        check.ranked = index_of(proof, explorer, evidence->ranked);
    unsigned effects = query->predicate ? query->predicate->effects : 0;
    FOR_EACH (const Expr *, value, query->values)
        effects |= value->effects;
    size_t threads = proof->request->threads ? proof->request->threads : 1;
    SetWorker *workers = BLOCK_OF(SetWorker, threads);
    for (size_t i = 0; i < threads; i++) {
        workers[i] = (SetWorker){.check = &check, .is_first = i == 0};
        explorer_init(&workers[i].explorer, &proof->model, explorer->budget);
        workers[i].explorer.counts_both_sides |= (effects & EFFECT_DEADLOCK) != 0;
        workers[i].explorer.is_symmetric = check.symmetry.element_count > 0;
    }
    const SetWorker *stopped = has_invariant ? check_invariant(&check, workers, threads) : NULL;
    if (!stopped && has_ranked)
        stopped = check_all(&check, workers, threads, check_ranked_state, check.ranked.set);
    bool has_stopped = stopped != NULL;
    if (stopped) {
        explorer->status = stopped->explorer.status;
        explorer->budget = stopped->explorer.budget;
        buffer_puts(&explorer->reason, buffer_text(&stopped->explorer.reason));
    }
    for (size_t i = 0; i < threads; i++) {
        explorer_free(&workers[i].explorer);
        arena_free(&workers[i].arena);
    }
    free(workers);
    if (has_stopped)
        longjmp(explorer->stop, 1);
}
