#include "engines/certify/proof.h"

#include "ir/eval/measure.h"

const char *certify_refusal(const System *system, const Query *query) {
    if (query->reason)
        return query->reason;
    if (query->kind < QUERY_POSSIBLY || query->kind > QUERY_INF || query->under ||
        query->subject != SUBJECT_SYSTEM)
        return "certificates do not cover this kind of query";
    if (query->within || query->assumes_nonzeno)
        return "certificates do not cover 'within' and 'assume nonzeno'";
    if (system->first_drawn)
        return "certificates do not cover random initial values";
    if (system->clocks.count > DBM_MOST_CLOCKS)
        return "certificates do not cover a model with more than 2047 clocks";
    return NULL;
}

static ValueLimit limit_of(const Proof *proof, const ProofValue *value, ClockMeasure measure) {
    if (value->score == NO_SCORE || value->score == DBM_INFINITY)
        return (ValueLimit){.kind = value->score == NO_SCORE ? LIMIT_IS_ABSENT : LIMIT_IS_INFINITE};
    int64_t constant = (value->score - (value->score & 1)) / 2;
    Rational number = rational(proof->query->kind == QUERY_SUP ? constant : -constant, 1);
    if (!value->integer)
        number =
            rational_divide(rational_add(rational_multiply(number, measure.factor), measure.offset),
                            rational(proof->model.system->model->time_scale, 1));
    return (ValueLimit){LIMIT_IS_FINITE, number, !(value->score & 1)};
}

// A run gives each value, and the states show that no other run exceeds it.
static void prove_values(Proof *proof, Explorer *explorer, CheckResult *result) {
    const Query *query = proof->query;
    const StoredEvidence *evidence = proof->request->evidence;
    ClockMeasure *measures = ARENA_ARRAY(&proof->arena, ClockMeasure, query->values.count);
    FOR_EACH (const Expr *, value, query->values) {
        ClockMeasure *measure = &measures[value_index];
        bool is_integer = type_is_discrete(value->type);
        if (!is_integer && !clock_measure_read(&explorer->evaluator, value, measure))
            explorer_stop(explorer, PROOF_MISSING, "certificates do not cover such a value");
        proof->values[value_index] =
            (ProofValue){is_integer ? value : NULL, measure->clock, measure->minus, NO_SCORE};
    }
    for (size_t i = 0; i < evidence->run_count; i++)
        proof_check_run(proof, explorer, &evidence->runs[i]);
    proof_check_sets(proof, explorer, evidence);
    for (size_t i = 0; i < query->values.count; i++) {
        ValueLimit limit = limit_of(proof, &proof->values[i], measures[i]);
        if (limit.kind == LIMIT_IS_FINITE && !rational_fits(limit.value))
            explorer_stop(explorer, PROOF_MISSING, "a value needs more than 64 bits");
        RESULT_PUSH(result, result->values,
                    (ResultValue){query->kind == QUERY_SUP ? VALUE_SUP : VALUE_INF,
                                  query->value_names.items[i], .limit = limit});
    }
    result->verdict = VERDICT_VALUE;
}

// The file does not state a verdict. It follows from the kind of evidence.
static void prove(Proof *proof, Explorer *explorer, CheckResult *result) {
    const StoredEvidence *evidence = proof->request->evidence;
    QueryKind kind = proof->query->kind;
    bool is_existential = kind == QUERY_POSSIBLY || kind == QUERY_POSSIBLY_ALWAYS;
    if (evidence->run_count > 0 && evidence->runs->claim == CLAIM_FAULTS) {
        proof_check_run(proof, explorer, evidence->runs);
        result->verdict = VERDICT_ERROR;
        result->reason = result_format(result, "%s", buffer_text(&explorer->reason));
    } else if (kind == QUERY_SUP || kind == QUERY_INF) {
        prove_values(proof, explorer, result);
    } else if (evidence->run_count > 0) {
        proof_check_run(proof, explorer, evidence->runs);
        result->verdict = is_existential ? VERDICT_SATISFIED : VERDICT_VIOLATED;
    } else {
        proof_check_sets(proof, explorer, evidence);
        result->verdict = is_existential ? VERDICT_VIOLATED : VERDICT_SATISFIED;
    }
}

static ProofStatus try_to_prove(Proof *proof, Explorer *explorer, CheckResult *result) {
    if (setjmp(explorer->stop) == 0) {
        prove(proof, explorer, result);
        return PROOF_HOLDS;
    }
    bool is_limited = explorer->status == PROOF_HOLDS;
    result_give_up(result, "%s",
                   is_limited ? explorer->budget.reason : buffer_text(&explorer->reason));
    return is_limited ? PROOF_MISSING : explorer->status;
}

ProofStatus certify_query(const CertifyRequest *request, CheckResult *result) {
    const StoredEvidence *evidence = request->evidence;
    const char *refusal = certify_refusal(request->system, request->query);
    if (!refusal && (!evidence || *evidence->excuse))
        refusal = evidence ? evidence->excuse : "the certificate does not have this query";
    if (refusal) {
        result_give_up(result, "%s", refusal);
        return PROOF_MISSING;
    }
    Proof proof = {.request = request, .query = request->query};
    proof.values = ARENA_ARRAY(&proof.arena, ProofValue, proof.query->values.count);
    proof_model_init(&proof.model, &proof.arena, request->system);
    Explorer explorer;
    explorer_init(&explorer, &proof.model, request->budget);
    ProofStatus status = try_to_prove(&proof, &explorer, result);
    FOR_EACH (Leaf, clock, request->system->clocks)
        if (clock.variable && proof.model.is_tested[clock.variable->id] &&
            proof.model.is_irregular[clock.variable->id]) {
            result_give_up(result,
                           "certificates do not cover the clock '%s', which is read and "
                           "has a rate or is given a value that is no integer",
                           clock.variable->name);
            status = PROOF_MISSING;
            break;
        }
    result->counts.stored = (evidence->invariant ? evidence->invariant->state_count : 0) +
                            (evidence->ranked ? evidence->ranked->state_count : 0);
    explorer_free(&explorer);
    arena_free(&proof.arena);
    return status;
}
