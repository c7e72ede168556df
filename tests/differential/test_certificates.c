// Every verdict on a random model is certified, and no evidence proves what the region graph
// denies.
//
// DTAC_SEED and DTAC_ROUNDS choose other and more models.
#include "driver/jobs/certificate_file.h"
#include "tests/differential/json.h"
#include "tests/differential/judge.h"
#include "tests/differential/trial.h"

#include <ctype.h>
#include <stdio.h>

enum { USUAL_ROUNDS = 5, MOST_ROUNDS = 60, FORGERIES = 5, CHANGED_MODELS = 2 };

typedef struct Tally {
    size_t certified, uncovered, runs, faults, loops, ranked, symmetric;
    size_t refused_forgeries, refused_models, removed_records;
} Tally;

typedef struct Round {
    Scratch *scratch;
    Random *random;
    const Oracle *oracle;
    Tally *tally;
    Arena arena;
    Certificate certificate;
    Buffer complaints;
} Round;

// Certifies, and holds whatever is certified against the oracle. Returns the exit code.
static int certify_soundly(Round *round, const Oracle *oracle, const char *model,
                           const char *file) {
    int code = scratch_run(round->scratch, "dtac certify -w %s %s --json -j 2", model, file);
    assert_true(code == 0 || code == 1 || code == 3);
    const Json *queries = json_answers(&round->arena, round->scratch);
    if (oracle->regions->fault.raised) {
        if (json_is(queries->parts.items[0], "result", "satisfied"))
            buffer_printf(&round->complaints, "%s, %s: a fault was missed\n", model, file);
        return code;
    }
    Buffer found = {0};
    judge(oracle, scratch_output(round->scratch),
          (Demands){.time_factor = 1.0 / oracle->model->time_scale}, &(JudgeTally){0}, &found);
    for (char *line = found.length ? strtok(found.data, "\n") : NULL; line;
         line = strtok(NULL, "\n"))
        if (!strstr(line, "unknown: "))
            buffer_printf(&round->complaints, "%s, %s: FALSE CLAIM: %s\n", model, file, line);
    buffer_free(&found);
    return code;
}

static bool is_uncovered(const Json *checked, const Json *certified) {
    const char *reason = json_member(certified, "reason")->text;
    return json_is(checked, "result", "unknown") || strstr(reason, "only by going round a loop") ||
           strncmp(json_member(checked, "formula")->text, "bounds", strlen("bounds")) == 0;
}

static void check_and_certify(Round *round, const char *tuning, const char *options) {
    scratch_run(round->scratch,
                "DTAC_TUNING=%s dtac check -w model.dta --json --timeout 30 --certificate c %s",
                tuning, options);
    const Json *checked = json_answers(&round->arena, round->scratch);
    certify_soundly(round, round->oracle, "model.dta", "c");
    const Json *certified = json_answers(&round->arena, round->scratch);
    assert_int_equal(certified->parts.count, round->oracle->model->queries.count);
    assert_int_equal(checked->parts.count, certified->parts.count);
    FOR_EACH (const Json *, answer, certified->parts) {
        const Json *verdict = checked->parts.items[answer_index];
        if (json_is(answer, "certified", "true") &&
            json_is(answer, "result", json_member(verdict, "result")->text))
            round->tally->certified++;
        else if (json_is(answer, "refused", "false") && is_uncovered(verdict, answer))
            round->tally->uncovered++;
        else
            buffer_printf(&round->complaints, "%s %s: q%zu is %s, but: %s\n", tuning, options,
                          answer_index + 1, json_member(verdict, "result")->text,
                          json_member(answer, "reason")->text);
    }
}

static void read_certificate(Round *round) {
    assert_exit(0, round->scratch, "cat c");
    const Buffer *bytes = &round->scratch->output;
    assert_null(certificate_read(&round->certificate, &round->arena,
                                 arena_copy(&round->arena, bytes->data, bytes->length),
                                 bytes->length));
    for (size_t i = 0; i < round->certificate.query_count; i++) {
        const StoredEvidence *evidence = &round->certificate.queries[i];
        round->tally->runs += evidence->run_count;
        round->tally->faults += evidence->run_count && evidence->runs->claim == CLAIM_FAULTS;
        round->tally->loops += evidence->run_count && evidence->runs->claim == CLAIM_LOOPS;
        round->tally->ranked += evidence->ranked && evidence->ranked->state_count > 1;
        round->tally->symmetric +=
            evidence->invariant && evidence->invariant->permutation_count > 1;
    }
}

static size_t any_below(Round *round, size_t count) {
    return (size_t)random_between(round->random, 0, (int)count - 1);
}

#define COPY_OF(round, items, count) arena_copy(&(round)->arena, (items), (count) * sizeof *(items))

// Removes a state, shrinks or widens a zone, or exchanges two states.
static const StoredSet *forge_set(Round *round, const StoredSet *original) {
    if (!original || original->state_count == 0)
        return original;
    StoredSet *set = COPY_OF(round, original, 1);
    StoredState *states = COPY_OF(round, set->states, set->state_count);
    Conjunction *zones = COPY_OF(round, set->zones, set->zone_count);
    size_t chosen = any_below(round, set->state_count), other = any_below(round, set->state_count);
    Conjunction *zone = &zones[states[chosen].zone];
    int way = random_between(round->random, 0, 3);
    if (way == 0) {
        memmove(states + chosen, states + chosen + 1,
                (--set->state_count - chosen) * sizeof *states);
    } else if (way == 1 || zone->count == 0) {
        states[chosen] = set->states[other];
        states[other] = set->states[chosen];
    } else {
        DbmAtom *atoms = COPY_OF(round, zone->items, zone->count);
        atoms[any_below(round, zone->count)].bound += way == 2 ? -2 : 2;
        zone->items = atoms;
    }
    set->states = states;
    set->zones = zones;
    return set;
}

// Each query gets some query's sets or runs, which are then damaged half of the time.
static StoredEvidence forge_evidence(Round *round, const StoredEvidence *own) {
    const Certificate *certificate = &round->certificate;
    StoredEvidence forged = certificate->queries[any_below(round, certificate->query_count)];
    const StoredEvidence *other = &certificate->queries[any_below(round, certificate->query_count)];
    forged.name = own->name;
    forged.formula = own->formula;
    forged.invariant = forged.invariant ? forged.invariant : other->invariant;
    forged.invariant = forged.invariant ? forged.invariant : certificate->queries->invariant;
    forged.ranked = forged.ranked   ? forged.ranked
                    : other->ranked ? other->ranked
                                    : forged.invariant;
    if (random_between(round->random, 0, 1))
        return forged;
    forged.invariant = forge_set(round, forged.invariant);
    forged.ranked = forge_set(round, forged.ranked);
    if (forged.run_count > 0) {
        StoredRunEvidence *run = COPY_OF(round, forged.runs, forged.run_count);
        run->step_count = any_below(round, run->step_count + 1);
        run->claim = (RunClaim)any_below(round, CLAIM_COUNT);
        run->loop = any_below(round, run->step_count + 1);
        run->premise = any_below(round, run->loop + 1);
        forged.runs = run;
        forged.run_count -= any_below(round, 2);
    }
    return forged;
}

static void save_forgery(Round *round, const StoredEvidence *queries) {
    Certificate forged = round->certificate;
    forged.queries = queries;
    Buffer bytes = {0};
    certificate_write(&forged, &bytes);
    FILE *file = fopen(arena_format(&round->arena, "%s/forged", round->scratch->path), "wb");
    assert_int_equal(fwrite(bytes.data, 1, bytes.length, file), bytes.length);
    assert_int_equal(fclose(file), 0);
    buffer_free(&bytes);
}

static void try_forgery(Round *round) {
    size_t count = round->certificate.query_count;
    StoredEvidence *queries = ARENA_ARRAY(&round->arena, StoredEvidence, count);
    for (size_t i = 0; i < count; i++)
        queries[i] = forge_evidence(round, &round->certificate.queries[i]);
    save_forgery(round, queries);
    round->tally->refused_forgeries +=
        certify_soundly(round, round->oracle, "model.dta", "forged") == 1;
}

// Each discrete state of a plain search is reachable, so no proof can do without it.
static void remove_discrete_state(Round *round) {
    StoredEvidence *queries =
        COPY_OF(round, round->certificate.queries, round->certificate.query_count);
    const StoredSet *whole = queries->invariant;
    if (!whole || whole->permutation_count > 0)
        return;
    StoredSet set = *whole;
    StoredState *states = ARENA_ARRAY(&round->arena, StoredState, set.state_count);
    size_t record = any_below(round, set.record_count);
    set.state_count = 0;
    for (size_t i = 0; i < whole->state_count; i++)
        if (whole->states[i].record != record)
            states[set.state_count++] = whole->states[i];
    set.states = states;
    queries->invariant = &set;
    save_forgery(round, queries);
    if (scratch_run(round->scratch, "dtac certify -w model.dta forged --only q1") != 1)
        buffer_printf(&round->complaints, "record %zu was not missed\n", record);
    round->tally->removed_records++;
}

// Changes one number that is compared or assigned.
static void try_changed_model(Round *round) {
    char *text = arena_format(&round->arena, "%s", round->oracle->text);
    VEC(char *) digits = {0};
    for (char *place = text + 2; *place; place++)
        if (isdigit((unsigned char)*place) && place[-1] == ' ' && strchr("<=>", place[-2]))
            VEC_PUSH(&round->arena, digits, place);
    if (digits.count == 0)
        return;
    char *digit = digits.items[any_below(round, digits.count)];
    *digit =
        (char)(*digit == '0' || (*digit < '9' && any_below(round, 2)) ? *digit + 1 : *digit - 1);
    Oracle *changed = oracle_explore(text, TRIAL_MOST_STATES);
    size_t complaints = round->complaints.length;
    if (changed->model && !changed->regions->fault.unsupported) {
        scratch_write(round->scratch, "changed.dta", text);
        round->tally->refused_models +=
            certify_soundly(round, oracle_answer(changed), "changed.dta", "c") == 1;
    }
    if (round->complaints.length > complaints)
        buffer_printf(&round->complaints, "CHANGED:\n%s", text);
    oracle_free(changed);
}

static bool passes_round(Scratch *scratch, Random *random, unsigned features, Tally *tally) {
    const char *text;
    Oracle *oracle = random_trial(random, features, &text);
    Round round = {scratch, random, oracle, .tally = tally};
    const char *lowering =
        arena_format(&round.arena, "%s--unfold=%s",
                     any_below(&round, 4) || features & FEATURE_SCALARS ? "" : "-O0 ",
                     any_below(&round, 2) ? "bits" : "enumerate");
    scratch_write(scratch, "model.dta", text);
    check_and_certify(&round, "hull=0,walk=0,threads=0,collapse=0",
                      arena_format(&round.arena, "%s -j 3", lowering));
    check_and_certify(&round, "", arena_format(&round.arena, "%s --trace=shortest", lowering));
    check_and_certify(&round, "", arena_format(&round.arena, "%s -j 1", lowering));
    read_certificate(&round);
    remove_discrete_state(&round);
    for (int i = 0; i < FORGERIES; i++)
        try_forgery(&round);
    for (int i = 0; i < CHANGED_MODELS; i++)
        try_changed_model(&round);
    bool passes = round.complaints.length == 0;
    if (!passes)
        printf("COMPLAINTS:\n%sMODEL:\n%sEND\n", buffer_text(&round.complaints), text);
    (void)fflush(stdout);
    buffer_free(&round.complaints);
    arena_free(&round.arena);
    oracle_free(oracle);
    return passes;
}

static bool has_met_all(const Tally *tally) {
    return tally->faults && tally->loops && tally->ranked && tally->symmetric &&
           tally->removed_records && tally->refused_forgeries && tally->refused_models;
}

static void verdicts_are_certified_and_false_claims_are_not(void **state) {
    static const unsigned wanted[] = {
        FEATURE_SCALARS,
        FEATURE_LIVENESS | FEATURE_CLOCK_QUERIES,
        FEATURE_DIFFERENCES | FEATURE_CLOCK_VALUES,
        FEATURE_PRIORITIES | FEATURE_BROADCAST,
        FEATURE_FAULTS | FEATURE_DISJUNCTIONS,
        FEATURE_RULES | FEATURE_DEADLINES | FEATURE_ACTIONS,
        FEATURE_STRUCTURES | FEATURE_VARIABLE_BOUNDS | FEATURE_CLOCK_ARRAYS,
        FEATURE_BINARY | FEATURE_URGENT_LOCATIONS | FEATURE_SELECTS,
        FEATURE_LIVENESS | FEATURE_URGENT_CHANNELS | FEATURE_BRANCHES,
        FEATURE_SCALARS | FEATURE_BROADCAST,
    };
    Random random = random_start();
    Tally tally = {0};
    int rounds = random_rounds(USUAL_ROUNDS), failures = 0;
    // It goes on until each kind of evidence has taken part.
    for (int i = 0; i < rounds || (i < MOST_ROUNDS && !has_met_all(&tally)); i++)
        failures += !passes_round(*state, &random, wanted[i % COUNT_OF(wanted)], &tally);
    printf("%zu verdicts certified, %zu not covered; %zu runs (%zu faults, %zu loops), %zu ranked "
           "sets, %zu with symmetry\n"
           "refused: %zu removed discrete states, %zu forgeries, %zu changed models\n",
           tally.certified, tally.uncovered, tally.runs, tally.faults, tally.loops, tally.ranked,
           tally.symmetric, tally.removed_records, tally.refused_forgeries, tally.refused_models);
    assert_int_equal(failures, 0);
    assert_true(has_met_all(&tally));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        SCRATCH_TEST(verdicts_are_certified_and_false_claims_are_not),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
