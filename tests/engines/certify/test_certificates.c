// `dtac certify` on certificates whose worth is known: sound, damaged, and from a broken engine.

#include "driver/jobs/check.h"
#include "driver/jobs/evidence.h"
#include "driver/jobs/module.h"
#include "engines/certify/certify.h"
#include "engines/certify/permutations.h"
#include "support/base/save.h"
#include "tests/common/models.h"

#include <stdio.h>

#define STORED "\"$ROOT\"/tests/engines/certify/version-1/mutex"

static void a_file_of_version_1_is_still_certified(void **state) {
    assert_exit(0, *state, "CC=false dtac certify -w " STORED ".dta " STORED ".cert");
    assert_string_equal(scratch_output(*state),
                        "ok   alone: certified: satisfied\n"
                        "ok   enters: certified: satisfied\n"
                        "ok   moves: certified: satisfied\n"
                        "ok   longest: certified: Lamp.t < 4; Lamp.level <= 0\n"
                        "ok   soonest: certified: Lamp.t >= 2\n"
                        "ok   idles: certified: satisfied\n"
                        "ok   stays_on: certified: satisfied\n"
                        "ok   ticks: certified: satisfied\n"
                        "ok   spins: certified: violated\n"
                        "ok   faults: certified: error\n");
}

static void the_exit_code_says_what_is_wrong(void **state) {
    assert_exit(1, *state, "dtac certify -w " STORED ".dta " STORED ".cert -D WAIT=1 --only alone");
    assert_contains(scratch_output(*state), "FAIL alone: not proved: state ");
    assert_contains(scratch_output(*state), ": waiting -> inside, leads out of the stored states");
    assert_exit(3, *state, "dtac certify -w " STORED ".dta " STORED ".cert -q 'E<> taken' --json");
    assert_contains(scratch_output(*state), "\"result\": \"unknown\", \"certified\": false");
    assert_exit(2, *state, "dtac certify " STORED ".dta missing");
    assert_exit(2, *state, "dtac certify " STORED ".dta /dev/zero");
    assert_exit(2, *state, "dtac certify " STORED ".dta");
    assert_exit(2, *state, "head -c 900 " STORED ".cert > cut; dtac certify " STORED ".dta cut");
    assert_contains(scratch_errors(*state), "cannot read 'cut': it is cut short");
    assert_exit(2, *state, "printf 'dtaccert\\002' > later; dtac certify " STORED ".dta later");
    assert_contains(scratch_errors(*state), "version");
    assert_exit(2, *state, "cp " STORED ".dta m.dta; dtac check m.dta --certificate m.dta");
    assert_exit(0, *state, "cmp m.dta " STORED ".dta");
}

static void what_is_not_covered_has_no_evidence(void **state) {
    scratch_write(*state, "m.dta",
                  "automaton P { clock x, all; initial location a invariant x <= 1;\n"
                  "  a -> a when x == 1 do x = 0; }\n"
                  "system P;\n"
                  "query: sup: P.all; query: bounds: P.x; query: P.a --> P.a within 3;\n"
                  "query: sup: 3 - 2 * P.x;\n");
    assert_exit(0, *state, "dtac check -w m.dta --certificate c");
    assert_contains(scratch_output(*state), "there is no evidence");
    assert_exit(3, *state, "dtac certify -w m.dta c");
    const char *output = scratch_output(*state);
    assert_contains(output, "q1: no evidence: certificates do not cover a clock that is unbounded");
    assert_contains(output, "q2: no evidence: certificates do not cover this kind of query");
    assert_contains(output, "q3: no evidence: certificates do not cover 'within'");
    assert_contains(output, "q4: certified: 3 - 2 * P.x <= 3");
}

// The two zones of b have a convex union, and hulls prove the response before its premise is met.
static void merging_and_hulls_leave_the_evidence_whole(void **state) {
    scratch_write(*state, "m.dta",
                  "automaton P { clock x, y; initial location a invariant x <= 4;\n"
                  "  location b invariant y <= 1; location c invariant y <= 9;\n"
                  "  a -> b when x <= 2 do y = 0; a -> b when x >= 2 do y = 0;\n"
                  "  b -> c when x <= 9; }\n"
                  "system P; query: sup{P.c}: P.x; query: P.b --> P.c;\n");
    assert_exit(0, *state, "DTAC_TUNING=merge=0,hull=0 dtac check -w m.dta --certificate c");
    assert_exit(0, *state, "dtac certify -w m.dta c");
    assert_contains(scratch_output(*state), "q1: certified: P.x <= 13");
    assert_contains(scratch_output(*state), "q2: certified: satisfied");
}

// ---- Evidence that is made by hand, for models with the clocks x and y and no variables

enum { X = 1, Y = 2 };
#define AT_MOST(clock, minus, c)                                                                   \
    { (clock), (minus), 2 * (c) + 1 }
#define ZONE(...)                                                                                  \
    { (const DbmAtom[]){__VA_ARGS__}, COUNT_OF(((const DbmAtom[]){__VA_ARGS__})) }
#define ANY_ZONE                                                                                   \
    { NULL, 0 }

typedef struct HandState {
    uint8_t location;
    Conjunction zone;
} HandState;

static ProofStatus certify_by_hand(Context *context, const char *body, const char *formula,
                                   StoredEvidence evidence) {
    Model *model = lowered_model(
        context, STAGE_CORE, "clock x, y; automaton P { %s } system P; query: %s;", body, formula);
    evidence.excuse = "";
    CheckResult result = {0};
    ProofStatus status = certify_query(
        &(CertifyRequest){system_build(model), model->queries.items[0], .evidence = &evidence},
        &result);
    result_free(&result);
    return status;
}

// The states serve as the invariant set and as the ranked one.
static ProofStatus certify_states(Context *context, const char *body, const char *formula,
                                  const HandState *states, size_t count) {
    static const uint8_t records[] = {0, 1, 2, 3};
    Conjunction zones[8];
    StoredState stored[8];
    for (uint32_t i = 0; i < count; i++) {
        zones[i] = states[i].zone;
        stored[i] = (StoredState){states[i].location, .zone = i};
    }
    StoredSet set = {3,
                     1,
                     1,
                     COUNT_OF(records),
                     count,
                     0,
                     count,
                     &(StoredField){0, 2},
                     records,
                     zones,
                     .states = stored};
    return certify_by_hand(context, body, formula,
                           (StoredEvidence){.invariant = &set, .ranked = &set});
}

#define assert_states(status, body, formula, ...)                                                  \
    assert_int_equal(certify_states(*state, (body), (formula), (const HandState[]){__VA_ARGS__},   \
                                    COUNT_OF(((const HandState[]){__VA_ARGS__}))),                 \
                     (status))

// In b, x - y lies between 1 and 5.
#define FORK(guard)                                                                                \
    "initial location a invariant x <= 5; location b, c, d;"                                       \
    "a -> b when x >= 1 do y = 0; b -> c; c -> d when " guard ";"

static void a_shrunk_zone_is_refused_unless_it_still_simulates(void **state) {
    const HandState start = {0, ANY_ZONE};
    const HandState whole[] = {{1, ZONE(AT_MOST(X, Y, 5))}, {2, ZONE(AT_MOST(X, Y, 5))}};
    const HandState shrunk[] = {{1, ZONE(AT_MOST(X, Y, 3), AT_MOST(Y, X, -1))},
                                {2, ZONE(AT_MOST(X, Y, 3), AT_MOST(Y, X, -1))}};
    assert_states(PROOF_HOLDS, FORK("x > 6 && y < 1"), "A[] !P.d", start, whole[0], whole[1]);
    assert_states(PROOF_FAILS, FORK("x > 6 && y < 1"), "A[] !P.d", start, whole[0]);
    assert_states(PROOF_FAILS, FORK("x > 6 && y < 1"), "A[] !P.d", whole[0], whole[1]);
    assert_states(PROOF_FAILS, FORK("x > 4 && y < 1"), "A[] !P.d", start, whole[0], whole[1]);
    // These two would hide d. The constants are a step ahead of where the zone is too small.
    assert_states(PROOF_FAILS, FORK("x > 4 && y < 1"), "A[] !P.d", start, shrunk[0], shrunk[1]);
    assert_states(PROOF_FAILS, FORK("x - y > 4"), "A[] !P.d", start, shrunk[0], shrunk[1]);
    // A smaller x can do all that a larger one can.
    assert_states(PROOF_HOLDS, FORK("x < 1 && y > 1"), "A[] !P.d", start, shrunk[0], shrunk[1]);
    assert_states(PROOF_FAILS, FORK("x < 1 && y > 1"), "A[] !(P.c && x > 4 && y < 1)", start,
                  shrunk[0], shrunk[1]);
    // Two zones may share the work.
    const HandState upper[] = {{1, ZONE(AT_MOST(X, Y, 5), AT_MOST(Y, X, -3))},
                               {1, ZONE(AT_MOST(X, Y, 5), AT_MOST(Y, X, -4))}};
    assert_states(PROOF_HOLDS, FORK("x - y > 5"), "A[] !P.d", start, shrunk[0], upper[0], whole[1]);
    assert_states(PROOF_FAILS, FORK("x - y > 5"), "A[] !P.d", start, shrunk[0], upper[1], whole[1]);
}

// A convex hull holds the delays of the reachable valuations, but not those of the others.
static void a_zone_must_hold_only_the_delays_of_what_enters_it(void **state) {
    const char *body = "initial location a invariant x <= 2;";
    assert_states(PROOF_HOLDS, body, "A[] y <= 2", {0, ZONE(AT_MOST(Y, 0, 2))});
    assert_states(PROOF_FAILS, body, "A[] y <= 1", {0, ZONE(AT_MOST(Y, 0, 1))});
}

// The valuations with x <= 3 simulate the others, which are the deadlocks.
static void simulation_hides_no_deadlock(void **state) {
    const char *body = "initial location a invariant x <= 5; urgent location b;"
                       "a -> b; b -> b when x <= 3;";
    assert_states(PROOF_HOLDS, body, "A[] true", {0, ANY_ZONE}, {1, ZONE(AT_MOST(X, 0, 3))});
    assert_states(PROOF_FAILS, body, "A[] !deadlock", {0, ANY_ZONE}, {1, ZONE(AT_MOST(X, 0, 3))});
}

#define CHAIN(edges)                                                                               \
    "initial location a invariant x <= 1; location b invariant x <= 2; location c; a -> b;" edges

static void a_numbering_must_fall_along_every_step(void **state) {
    const HandState a = {0, ANY_ZONE}, b = {1, ANY_ZONE};
    assert_states(PROOF_HOLDS, CHAIN("b -> c;"), "A<> P.c", b, a);
    assert_states(PROOF_FAILS, CHAIN("b -> c;"), "A<> P.c", a, b);
    assert_states(PROOF_FAILS, CHAIN("b -> c; b -> b;"), "A<> P.c", b, b, a);
    assert_states(PROOF_FAILS, CHAIN("b -> c when x < 2;"), "A<> P.c", b, a);
    assert_states(PROOF_HOLDS, CHAIN("b -> c when x < 2;"), "A<> P.c || x == 2", b, a);
    assert_states(PROOF_FAILS, CHAIN("b -> c;"), "A<> false", {2, ANY_ZONE}, b, a);
}

static void a_loop_must_repeat_for_ever(void **state) {
    const StoredNumbers round = {(const int32_t[]){0, 0, 0}, 3};
    const StoredRunEvidence run = {CLAIM_LOOPS, .step_count = 1, .steps = &round};
    const StoredEvidence evidence = {.run_count = 1, .runs = &run};
    const char *endless = "initial location a; a -> a when x >= 1 do x = 0;";
    const char *bounded = "initial location a; a -> a when x >= 1 && y <= 1000 do x = 0;";
    assert_int_equal(certify_by_hand(*state, endless, "E[] x <= 1", evidence), PROOF_HOLDS);
    assert_int_equal(certify_by_hand(*state, endless, "E[] y <= 1000", evidence), PROOF_FAILS);
    assert_int_equal(certify_by_hand(*state, bounded, "E[] x <= 1", evidence), PROOF_FAILS);
}

static void a_stopwatch_is_never_taken_for_a_clock(void **state) {
    assert_states(PROOF_MISSING, "initial location a invariant x' == 0;", "A[] x >= y",
                  {0, ZONE(AT_MOST(Y, X, 0))});
}

static bool is_symmetric(Context *context, const char *declarations, const char *edge) {
    Model *model = lowered_model(context, STAGE_CORE,
                                 "typedef scalar[3] id_t; id_t last; int n, v[id_t];"
                                 "broadcast chan all; %s automaton P(const id_t me) {"
                                 "int own; initial location a; a -> a %s; } system P;",
                                 declarations, edge);
    return permutations_preserve(system_build(model), NULL);
}

static void symmetry_is_refused_where_order_or_identity_shows(void **state) {
    assert_true(is_symmetric(*state, "", "when forall (i : id_t) v[i] == 0 do last = me"));
    assert_true(is_symmetric(*state, "void f() { for (i : id_t) v[i] = n; }", "do f()"));
    assert_true(is_symmetric(*state, "", "sync all? do own = n"));
    assert_false(is_symmetric(*state, "", "sync all? do last = me"));
    assert_false(is_symmetric(*state, "void f(id_t i) { last = i; }", "sync all? do f(me)"));
    assert_false(is_symmetric(*state, "void f() { for (i : id_t) last = i; }", "do f()"));
    assert_false(is_symmetric(*state, "void f() { for (i : id_t) v[i] = v[last] + 1; }", "do f()"));
    assert_false(is_symmetric(*state, "id_t f() { for (i : id_t) return i; }", "when f() == me"));
    assert_false(is_symmetric(*state, "id_t f() { id_t first; return first; }", "when f() == me"));
    assert_false(is_symmetric(*state, "", "when exists (i : id_t) 1 / v[i] == 1"));
    const char *rank = "int rank(id_t p) { int k; for (i : id_t) if (i == p) return k; else k++;"
                       "return 0; } int two(id_t p) { return 2; }";
    assert_true(is_symmetric(*state, rank, "select k : int[0, two(me)] do n = k"));
    assert_false(is_symmetric(*state, rank, "select k : int[0, rank(me)] do n = k"));
    assert_false(is_symmetric(*state, rank, "when exists (k : int[0, rank(me)]) k == n"));
}

// ---- An engine with a planted fault

static void conclude(void *collector, int query, CheckResult *result) {
    evidence_collector_conclude(collector, query, result);
}

static void keep_verdict(void *verdict, const CheckResult *result) {
    *(Verdict *)verdict = result->verdict;
}

// Checks as `dtac check` does, but with that for every LU bound. Saves the certificate as `c`.
static Verdict check_with_bounds(Scratch *scratch, const char *text, int bound) {
    Context context = {0};
    Buffer source = {0}, file = {0};
    buffer_puts(&source, text);
    Job job = {&context, .read = {.path = "m.dta", .content = &source},
               .passes = {.compact = true, .certifies = true}};
    CheckOptions options = check_options_default();
    options.certifies = true;
    Checker checker;
    Module module = {0};
    assert_true(checker_build(&checker,
                              &(CheckerRequest){job_load(&job, STAGE_CORE), .options = &options}));
    assert_null(module_load(&module, &checker, NULL));
    const CompiledProcess *process = checker.program->model->processes;
    for (int i = 0; i < process->automaton->location_count; i++)
        for (int k = 0; k < process->facts[i].lu_bound_count; k++) {
            LuBounds *bounds = (LuBounds *)&process->facts[i].lu_bounds[k];
            bounds->lower = bounds->upper = bound;
        }
    EvidenceCollector *collector = evidence_collector_new(&checker);
    Verdict verdict = VERDICT_UNKNOWN;
    session_run(checker.program, &options,
                &(SessionHost){.remark = conclude,
                               .data = collector,
                               .evidence = evidence_collector_sink(collector)},
                &(SessionListener){keep_verdict, .data = &verdict});
    evidence_collector_write(collector, &job.passes, &file);
    Buffer path = {0};
    buffer_printf(&path, "%s/c", scratch->path);
    assert_true(save_or_complain(&file, buffer_text(&path)));
    evidence_collector_free(collector);
    module_free(&module);
    checker_free(&checker);
    buffer_free(&path);
    buffer_free(&file);
    buffer_free(&source);
    context_free(&context);
    return verdict;
}

// With bounds that are too low, the zone x == y in c seems to subsume the one that leads on to d.
static void an_unsound_widening_in_the_engine_is_caught(void **state) {
    const char *text = "automaton P { clock x, y; initial location a; location b, c, d;\n"
                       "  a -> c; a -> b when x >= 2 do y = 0; b -> c when y > 0;\n"
                       "  c -> d when x > 2 && y < 1; }\n"
                       "system P; query: A[] !P.d;\n";
    scratch_write(*state, "m.dta", text);
    assert_int_equal(check_with_bounds(*state, text, 2), VERDICT_VIOLATED);
    assert_exit(0, *state, "dtac certify m.dta c");
    assert_int_equal(check_with_bounds(*state, text, 0), VERDICT_SATISFIED);
    assert_exit(1, *state, "dtac certify m.dta c");
    assert_contains(scratch_output(*state), "(P.b), by the step P: b -> c, leads out");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        SCRATCH_TEST(a_file_of_version_1_is_still_certified),
        SCRATCH_TEST(the_exit_code_says_what_is_wrong),
        SCRATCH_TEST(what_is_not_covered_has_no_evidence),
        SCRATCH_TEST(merging_and_hulls_leave_the_evidence_whole),
        CONTEXT_TEST(a_shrunk_zone_is_refused_unless_it_still_simulates),
        CONTEXT_TEST(a_zone_must_hold_only_the_delays_of_what_enters_it),
        CONTEXT_TEST(simulation_hides_no_deadlock),
        CONTEXT_TEST(a_numbering_must_fall_along_every_step),
        CONTEXT_TEST(a_loop_must_repeat_for_ever),
        CONTEXT_TEST(a_stopwatch_is_never_taken_for_a_clock),
        CONTEXT_TEST(symmetry_is_refused_where_order_or_identity_shows),
        SCRATCH_TEST(an_unsound_widening_in_the_engine_is_caught),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
