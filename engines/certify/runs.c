// A run is given as its steps. They are followed on exact zones, so no delays need to be given.
#include "engines/certify/proof.h"

PathCondition proof_path_condition(const Query *query) {
    return (PathCondition){query->kind == QUERY_LEADS_TO ? query->consequence : query->predicate,
                           query->kind == QUERY_POSSIBLY_ALWAYS};
}

DbmBound proof_score(const Proof *proof, Explorer *explorer, DiscretePlace *place, const Dbm *zone,
                     const ProofValue *value, const char **fault) {
    bool is_sup = proof->query->kind == QUERY_SUP;
    DbmBound score = NO_SCORE;
    if (value->integer) {
        EACH_LISTED (ValuedZone, part,
                     explorer_split(explorer, place, zone, value->integer, false)) {
            *fault = part->fault ? part->fault : *fault;
            score = larger_of(score, 1 + (is_sup ? 2 : -2) * (int64_t)part->value);
        }
        return score;
    }
    Evaluator *evaluator = explorer_evaluator(explorer, place->state, NULL);
    int32_t clock = value->clock ? eval_int(evaluator, value->clock) : 0;
    int32_t minus = value->minus ? eval_int(evaluator, value->minus) : 0;
    if (evaluator->fault.raised) {
        *fault = explorer_take_fault(explorer);
        return NO_SCORE;
    }
    DbmAtom within = {is_sup ? clock : minus, is_sup ? minus : clock, value->score};
    // Simulation must preserve that the score is exceeded. Without a score, this only marks clocks.
    bool has_score = value->score != NO_SCORE && value->score != DBM_INFINITY;
    explorer_note(explorer, has_score ? dbm_negation(within) : (DbmAtom){clock, clock, 0}, false);
    explorer_note(explorer, (DbmAtom){minus, minus, 0}, false);
    return dbm_at(zone, within.clock, within.minus);
}

// Removes the moves from the front of the stored step, if they are there.
static bool takes_moves(const MoveChain *moves, StoredNumbers *stored) {
    if (moves->before && !takes_moves(moves->before, stored))
        return false;
    const OfferedEdge *move = moves->move;
    const EdgeList *edges = &move->process->automaton->edges;
    const int32_t *numbers = stored->items;
    size_t length = 3 + move->select_count;
    if (stored->count < length || (size_t)numbers[0] != move->process->index ||
        (size_t)numbers[1] >= edges->count || edges->items[numbers[1]] != move->edge ||
        (size_t)numbers[2] != move->branch ||
        (length > 3 && memcmp(numbers + 3, move->selected, (length - 3) * sizeof *numbers) != 0))
        return false;
    *stored = (StoredNumbers){numbers + length, stored->count - length};
    return true;
}

static bool is_stored_step(const SymbolicStep *step, StoredNumbers stored) {
    return !step->fault && takes_moves(step->moves, &stored) && stored.count == 0;
}

// The valuations that a run can have in one discrete state.
typedef struct RunPoint {
    const int32_t *state;
    const DbmUnion *zones;
} RunPoint;

static const DbmUnion *without_included(DbmPool *pool, const DbmUnion *zones) {
    const DbmUnion *kept = NULL;
    EACH_ZONE (each, zones) {
        bool is_included = false;
        for (int side = 0; side < 2; side++)
            EACH_ZONE (other, side ? kept : each->next)
                is_included = is_included || dbm_implies(each->zone, dbm_atoms(pool, other->zone));
        kept = is_included ? kept : dbm_union_add(pool, kept, each->zone);
    }
    return kept;
}

// Copies the point to the other pool and goes on there, so that a long run takes little memory.
static RunPoint carry_over(Explorer *explorer, RunPoint point) {
    DbmPool *pool = &explorer->pool, other = explorer->spare_pool;
    const DbmUnion *zones = without_included(pool, point.zones);
    explorer->spare_pool = *pool;
    *pool = other;
    dbm_pool_reuse(pool);
    size_t bytes = explorer->model->width * sizeof(int32_t);
    RunPoint copy = {memcpy(dbm_pool_take(pool, bytes), point.state, bytes), NULL};
    EACH_ZONE (each, zones)
        copy.zones = dbm_union_add(pool, copy.zones, dbm_copy(pool, each->zone));
    return copy;
}

// A condition without a predicate allows every delay.
static const DbmUnion *stay_in_all(Explorer *explorer, DiscretePlace *place, const DbmUnion *zones,
                                   PathCondition condition, bool backwards) {
    const DbmUnion *all = NULL;
    EACH_ZONE (start, zones)
        EACH_ZONE (each, explorer_stay(explorer, place, start->zone, condition, backwards))
            all = dbm_union_add(&explorer->pool, all, each->zone);
    return all;
}

static RunPoint take_step(Explorer *explorer, DiscretePlace *place, const DbmUnion *zones,
                          const StoredRunEvidence *run, size_t position) {
    RunPoint next = {0};
    EACH_ZONE (each, zones)
        EACH_LISTED (SymbolicStep, step, explorer_steps(explorer, place, each->zone))
            if (is_stored_step(step, run->steps[position]))
                next =
                    (RunPoint){step->target, dbm_union_add(&explorer->pool, next.zones,
                                                           explorer_target_zone(explorer, step))};
    if (!next.zones)
        explorer_stop(explorer, PROOF_FAILS, "step %zu of the run is not possible", position + 1);
    return next;
}

static const DbmUnion *before_step(Explorer *explorer, DiscretePlace *place, const DbmUnion *after,
                                   StoredNumbers stored) {
    DbmPool *pool = &explorer->pool;
    const Dbm *all = dbm_new(pool, explorer->model->system->clocks.count, true);
    const DbmUnion *before = NULL;
    EACH_LISTED (SymbolicStep, step,
                 explorer_steps(explorer, place, dbm_and(pool, all, place->invariant)))
        EACH_ZONE (each, is_stored_step(step, stored) ? after : NULL) {
            const Dbm *zone = each->zone;
            for (size_t i = step->reset_count; i-- > 0;)
                zone = dbm_before_assigning(pool, zone, step->resets[i]);
            before = dbm_union_add(pool, before, dbm_and(pool, zone, dbm_atoms(pool, step->zone)));
        }
    return before;
}

// Finds the valuations that can go round the loop for ever, as a greatest fixed point. Each set on
// the way is a union of regions, so that ends. The run must have reached one of them.
static void check_loop(Proof *proof, Explorer *explorer, const StoredRunEvidence *run,
                       RunPoint start) {
    PathCondition condition = proof_path_condition(proof->query);
    DbmPool *pool = &explorer->pool;
    size_t bytes = proof->model.width * sizeof(int32_t);
    const int32_t **states = ARENA_ARRAY(&proof->arena, const int32_t *, run->step_count);
    VEC(Conjunction) reached = {0};
    EACH_ZONE (each, start.zones) {
        Conjunction atoms = dbm_atoms(pool, each->zone);
        atoms.items = arena_copy(&proof->arena, atoms.items, atoms.count * sizeof(DbmAtom));
        VEC_PUSH(&proof->arena, reached, atoms);
    }
    RunPoint point = start;
    for (size_t i = run->loop; i < run->step_count; i++) {
        states[i] = arena_copy(&proof->arena, point.state, bytes);
        DiscretePlace *place = explorer_enter(explorer, point.state);
        const DbmUnion *zones = stay_in_all(explorer, place, point.zones, condition, false);
        point = carry_over(explorer, take_step(explorer, place, zones, run, i));
    }
    if (memcmp(point.state, states[run->loop], bytes) != 0)
        explorer_stop(explorer, PROOF_FAILS, "the loop of the run does not close");
    point.zones = dbm_union_add(pool, NULL, dbm_new(pool, proof->model.system->clocks.count, true));
    for (const DbmUnion *lost = point.zones; lost; point = carry_over(explorer, point)) {
        lost = point.zones;
        for (size_t i = run->step_count; i-- > run->loop;) {
            DiscretePlace *place = explorer_enter(explorer, states[i]);
            point.zones = before_step(explorer, place, point.zones, run->steps[i]);
            point.zones =
                without_included(pool, stay_in_all(explorer, place, point.zones, condition, true));
        }
        bool is_reached = false;
        EACH_ZONE (each, point.zones) {
            lost = dbm_union_minus(pool, lost, dbm_atoms(pool, each->zone));
            FOR_EACH (Conjunction, atoms, reached)
                is_reached = is_reached || dbm_and(pool, each->zone, atoms);
        }
        if (!is_reached)
            explorer_stop(explorer, PROOF_FAILS, "the loop of the run cannot repeat for ever");
    }
}

// Returns the message of a fault of the query or of a step from the zone, or else NULL.
static const char *find_fault(Proof *proof, Explorer *explorer, DiscretePlace *place,
                              const Dbm *zone) {
    const Query *query = proof->query;
    const char *fault = NULL;
    EACH_LISTED (ValuedZone, part, explorer_split(explorer, place, zone, query->predicate, true)) {
        fault = part->fault ? part->fault : fault;
        FOR_EACH (const Expr *, value, query->values)
            if (part->value && !part->fault && type_is_discrete(value->type))
                proof_score(proof, explorer, place, part->zone, &(ProofValue){.integer = value},
                            &fault);
    }
    EACH_LISTED (ValuedZone, part, explorer_split(explorer, place, zone, query->consequence, true))
        fault = part->fault ? part->fault : fault;
    EACH_LISTED (SymbolicStep, step, explorer_steps(explorer, place, zone))
        fault = step->fault ? step->fault : fault;
    return fault;
}

// Returns the parts of the zones in which the query's predicate has that truth value.
static const DbmUnion *select_parts(Proof *proof, Explorer *explorer, DiscretePlace *place,
                                    const DbmUnion *zones, bool truth) {
    const DbmUnion *selected = NULL;
    EACH_ZONE (each, zones)
        EACH_LISTED (ValuedZone, part,
                     explorer_split(explorer, place, each->zone, proof->query->predicate, true)) {
            if (part->fault && !part->has_read_clocks)
                explorer_stop(explorer, PROOF_FAILS, "the query faults on the run: %s",
                              part->fault);
            if (!part->fault && part->value == truth)
                selected = dbm_union_add(&explorer->pool, selected, part->zone);
        }
    return selected;
}

static bool ends_as_claimed(Proof *proof, Explorer *explorer, const StoredRunEvidence *run,
                            DiscretePlace *place, const DbmUnion *zones) {
    const Query *query = proof->query;
    if (run->claim == CLAIM_ENDS) {
        EACH_ZONE (each, zones)
            if (explorer_finds_end(explorer, place, each->zone, proof_path_condition(query)))
                return true;
        return false;
    }
    zones = select_parts(proof, explorer, place, zones, query->kind != QUERY_INVARIANTLY);
    const char *fault = NULL;
    EACH_ZONE (each, run->value < query->values.count ? zones : NULL) {
        ProofValue *value = &proof->values[run->value];
        DbmBound score = proof_score(proof, explorer, place, each->zone, value, &fault);
        value->score = larger_of(value->score, score);
    }
    return run->claim == CLAIM_REACHES && zones && !fault;
}

static bool fits_query(const StoredRunEvidence *run, QueryKind kind) {
    enum { MOST_STEPS = 1 << 26 }; // so that no bound overflows
    bool is_liveness =
        kind == QUERY_POSSIBLY_ALWAYS || kind == QUERY_EVENTUALLY || kind == QUERY_LEADS_TO;
    bool loops = run->claim == CLAIM_LOOPS;
    return run->step_count < MOST_STEPS &&
           (run->claim == CLAIM_FAULTS || (is_liveness == (run->claim != CLAIM_REACHES) &&
                                           (!loops || run->loop < run->step_count) &&
                                           run->premise <= (loops ? run->loop : run->step_count)));
}

// A fault's message is left in the explorer's `reason`.
void proof_check_run(Proof *proof, Explorer *explorer, const StoredRunEvidence *run) {
    const Query *query = proof->query;
    DbmPool *pool = &explorer->pool;
    bool seeks_fault = run->claim == CLAIM_FAULTS;
    if (!fits_query(run, query->kind) || (seeks_fault && run != proof->request->evidence->runs))
        explorer_stop(explorer, PROOF_FAILS, "the run is not of a kind that decides this query");
    const PathCondition any = {NULL, true};
    bool starts_kept = query->kind == QUERY_POSSIBLY_ALWAYS || query->kind == QUERY_EVENTUALLY;
    PathCondition condition = starts_kept ? proof_path_condition(query) : any;
    const Dbm *origin = dbm_new(pool, proof->model.system->clocks.count, false);
    RunPoint point = {proof->model.initial, dbm_union_add(pool, NULL, origin)};
    for (size_t i = 0;; i++) {
        DiscretePlace *place = explorer_enter(explorer, point.state);
        const char *fault = place->fault;
        if (i == 0 && !fault && !dbm_and(pool, origin, place->invariant))
            fault = "the initial state breaks an invariant";
        if (query->kind == QUERY_LEADS_TO && i == run->premise && !seeks_fault) {
            point.zones = select_parts(proof, explorer, place,
                                       stay_in_all(explorer, place, point.zones, any, false), true);
            condition = proof_path_condition(query);
        }
        if (run->claim == CLAIM_LOOPS && i == run->loop) {
            check_loop(proof, explorer, run, point);
            return;
        }
        EACH_ZONE (each, seeks_fault ? stay_in_all(explorer, place, point.zones, any, false) : NULL)
            fault = fault ? fault : find_fault(proof, explorer, place, each->zone);
        if (seeks_fault && fault) {
            buffer_puts(&explorer->reason, fault);
            return;
        }
        const DbmUnion *zones = stay_in_all(explorer, place, point.zones, condition, false);
        if (i == run->step_count && !ends_as_claimed(proof, explorer, run, place, zones))
            explorer_stop(explorer, PROOF_FAILS, "the run does not end as it claims");
        if (i == run->step_count)
            return;
        if (!condition.predicate)
            select_parts(proof, explorer, place, zones, true); // a faulty query ends a run
        point = carry_over(explorer, take_step(explorer, place, zones, run, i));
    }
}
