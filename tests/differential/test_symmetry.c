// Inferred symmetry, on random models that use the numbers of their processes in ways that keep it
// and in ways that nearly do. DTAC_SEED and DTAC_ROUNDS choose other and more models.
#include "ir/analysis/symmetry.h"
#include "support/diag.h"
#include "tests/common/testing.h"
#include "tests/differential/judge.h"
#include "tests/differential/requirement_oracle.h"

#include <stdio.h>
#include <string.h>

enum { MOST_STATES = 5000, MOST_NUMBERS = 64 };

#define PICK(random, list) ((list)[random_between(random, 0, COUNT_OF(list) - 1)])

static const char declarations[] =
    "typedef int[FIRST,FIRST + 2] id_t;\n"
    "typedef int[-1,FIRST + 2] any_t;\n"
    "const int NONE = FIRST - 1, SECOND = FIRST + 1, LAST = FIRST + 2;\n"
    "const bool same[id_t] = {true, true, true}, ends[id_t] = {true, false, true};\n"
    "const id_t after[id_t] = {SECOND, LAST, FIRST};\n"
    "typedef struct { any_t who; bool set; } pair_t;\n"
    "any_t owner = NONE, peer[id_t] = {NONE, NONE, NONE}, queue[2] = {NONE, NONE};\n"
    "pair_t pair = {NONE, false}, copy = {NONE, false};\n"
    "bool flag[id_t], knows[id_t][id_t], plain[3], wide[4], truth;\n"
    "chan call[id_t]; broadcast chan all;\n"
    "void push(id_t who) { queue[1] = queue[0]; queue[0] = who; }\n"
    "void put(any_t &place, any_t who) { place = who; }\n"
    "int flags() { int n; for (i : id_t) if (flag[i]) n++; return n; }\n"
    "any_t lowest() { for (i : id_t) if (!flag[i]) return i; return NONE; }\n"
    "any_t highest() { any_t n = NONE; for (i : id_t) if (flag[i]) n = i; return n; }\n"
    "any_t unset() { id_t n; return n; }\n"
    "any_t counted() { int i = FIRST; while (i < LAST && flag[i]) i++; return i; }\n";

static const char *const alike_guards[] = {"owner == NONE",
                                           "owner == me",
                                           "owner != me",
                                           "!flag[me]",
                                           "flags() < 2",
                                           "same[me]",
                                           "queue[1] != me",
                                           "mine != me",
                                           "owner != NONE && flag[owner]",
                                           "pair.who != me",
                                           "copy == pair",
                                           "forall (i : id_t) !knows[i][me]",
                                           "peer[me] == NONE",
                                           "owner >= FIRST",
                                           "x >= 1",
                                           "!own",
                                           "exists (i : id_t) i != me && !flag[i]"};
static const char *const alike_updates[] = {"owner = me",
                                            "owner = NONE",
                                            "flag[me] = !flag[me]",
                                            "push(me)",
                                            "put(owner, me)",
                                            "mine = owner",
                                            "peer[me] = owner",
                                            "pair.who = me",
                                            "copy = pair",
                                            "own = true",
                                            "x = 0",
                                            "owner = flag[me] ? me : queue[0]",
                                            "put(mine, queue[0])",
                                            "knows[me][owner == NONE ? me : owner] = true"};
static const char *const unlike_guards[] = {"me != SECOND",
                                            "me < LAST",
                                            "me <= FIRST",
                                            "SECOND > me",
                                            "me > owner",
                                            "ends[me]",
                                            "me % 2 == 0",
                                            "lowest() == me",
                                            "highest() != me",
                                            "owner != unset()",
                                            "me",
                                            "!owner",
                                            "me != truth",
                                            "x >= me",
                                            "counted() == me",
                                            "me != twice",
                                            "!flag[after[me]]",
                                            "exists (i : int[SECOND,LAST]) i == me",
                                            "!wide[me] && !flag[LAST]"};
static const char *const unlike_updates[] = {"owner = LAST",
                                             "owner = after[me]",
                                             "flag[FIRST] = true",
                                             "truth = me",
                                             "owner = lowest()",
                                             "owner = me - 1",
                                             "plain[me - FIRST] = true, truth = plain[0]",
                                             "owner = me <? SECOND",
                                             "owner = truth",
                                             "truth = peer[SECOND] == me"};

static const char *const queries[] = {
    "A[] !deadlock",
    "A[] (sum (i : id_t) flag[i]) < 3",
    "E<> forall (i : id_t) flag[i] || peer[i] != NONE",
    "E<> owner == LAST && !flag[FIRST]",
    "E<> exists (i : id_t) owner == i && queue[1] == i",
    "sup: owner, flags()",
    "owner != NONE --> owner == NONE",
    "A<> flag[SECOND]",
    "A<> owner != NONE assume nonzeno", // the last, since it has an oracle of its own
};

static void write_edge(Buffer *text, Random *random, int source, bool is_unlike) {
    static const char *const syncs[] = {"", "", "", "", " sync call[me]?", " sync all?"};
    bool in_guard = random_between(random, 0, 2) > 0;
    buffer_printf(text, "  l%d -> l%d", source,
                  random_between(random, 0, 3) ? (source + 1) % 3 : source);
    if (is_unlike && in_guard)
        buffer_printf(text, " when %s", PICK(random, unlike_guards));
    else if (source > 0 && random_between(random, 0, 2))
        buffer_printf(text, " when %s", PICK(random, alike_guards));
    buffer_printf(text, "%s do %s;\n", PICK(random, syncs),
                  is_unlike && !in_guard ? PICK(random, unlike_updates)
                                         : PICK(random, alike_updates));
}

static const char *random_numbered_model(Arena *arena, Random *random) {
    static const char *const systems[][2] = {
        {"R(const id_t i) = P(i, flag[i]); system R, Q;", "R(SECOND)"},
        {"R(const id_t i) = P(i, truth); system Q, R;", "R(LAST)"},
        {"A = P(LAST, flag[LAST]); B = P(FIRST, flag[FIRST]); C = P(SECOND, flag[SECOND]);\n"
         "system A, B, C, Q;",
         "B"},
        {"A = P(FIRST, truth); B = P(SECOND, truth); C = P(LAST, truth); system Q, A, B, C;", "C"},
        {"A = P(FIRST, flag[SECOND]); B = P(SECOND, flag[FIRST]); C = P(LAST, flag[LAST]);\n"
         "system A, B, C, Q;",
         "A"},
        {"A = P(FIRST, truth); B = P(SECOND, truth); C = P(LAST, truth); system A, B < C, Q;", "A"},
    };
    static const char *const ranges[] = {"id_t", "id_t", "id_t", "int[SECOND,LAST]"};
    Buffer text = {0};
    buffer_printf(&text,
                  "const int FIRST = %d;\n%s"
                  "automaton P(const id_t me, bool &own) {\n"
                  "  clock x; any_t mine = %s; const int twice = %s;\n"
                  "  initial location l0; location l1%s; location l2;\n",
                  random_between(random, 0, 1), declarations,
                  random_between(random, 0, 1) ? "me" : "NONE",
                  random_between(random, 0, 7) ? "LAST" : "2 * me",
                  random_between(random, 0, 3) ? "" : " invariant x <= 1");
    int unlike = random_between(random, 0, 4);
    for (int source = 0; source < 3; source++)
        write_edge(&text, random, source, source == unlike);
    const char *const *system = PICK(random, systems);
    buffer_printf(&text,
                  "}\nautomaton Q {\n  initial location q;\n"
                  "  q -> q select i : %s sync call[i]!%s;\n  q -> q sync all!;\n}\n"
                  "%s\nquery: A[] true;\nquery: E<> %s.l2 && owner == NONE;\n",
                  PICK(random, ranges), random_between(random, 0, 3) ? "" : " do owner = i",
                  system[0], system[1]);
    for (size_t i = 0; i < COUNT_OF(queries); i++)
        if (random_between(random, 0, 2) == 0)
            buffer_printf(&text, "query: %s;\n", queries[i]);
    const char *model = arena_format(arena, "%s", buffer_text(&text));
    buffer_free(&text);
    return model;
}

static void fail_on(const Oracle *oracle, const char *complaint) {
    printf("%s%s\n", oracle->text, complaint);
    fail();
}

static Oracle *draw_numbered_model(Random *random) {
    for (;;) {
        Arena arena = {0};
        Oracle *oracle = oracle_explore(random_numbered_model(&arena, random), MOST_STATES);
        arena_free(&arena);
        if (!oracle->model)
            fail_on(oracle, diag_text(&oracle->context));
        if (!oracle->regions->fault.raised)
            return oracle;
        oracle_free(oracle);
    }
}

// The locations, and then the cells.
typedef struct Discrete {
    int32_t numbers[MOST_NUMBERS];
} Discrete;

static Discrete discrete_of(RegionGraph *regions, uint32_t node) {
    const NetworkState *state = region_graph_state(regions, node);
    size_t processes = regions->system->process_count, cells = regions->system->cells.count;
    assert_true(processes + cells <= MOST_NUMBERS);
    Discrete discrete = {0};
    memcpy(discrete.numbers, state->locations, processes * sizeof(int32_t));
    memcpy(discrete.numbers + processes, state->cells, cells * sizeof(int32_t));
    return discrete;
}

static Discrete exchanged(Discrete state, size_t processes, const ScalarSymmetry *set, size_t first,
                          size_t second) {
    FOR_EACH (PermutedBlock, block, set->blocks) {
        int32_t *items = state.numbers + block.first + (block.kind == PERMUTED_CELLS) * processes;
        int one = block.places.items[first], other = block.places.items[second];
        assert_int_equal(one == NOT_PLACED, other == NOT_PLACED);
        for (int k = 0; block.kind != PERMUTED_CLOCKS && one != NOT_PLACED && k < block.stride;
             k++) {
            int32_t kept = items[one * block.stride + k];
            items[one * block.stride + k] = items[other * block.stride + k];
            items[other * block.stride + k] = kept;
        }
    }
    int one = set->values.items[first], other = set->values.items[second];
    FOR_EACH (int, cell, set->value_cells) {
        int32_t *value = &state.numbers[processes + (size_t)cell];
        *value = *value == one ? other : *value == other ? one : *value;
    }
    return state;
}

typedef struct Reachable {
    const Oracle *oracle;
    VEC(Discrete) states;
    VEC(uint32_t) nodes; // by state
    Map positions;       // by state: its entry of `nodes`
} Reachable;

static Reachable reachable_states(Arena *arena, const Oracle *oracle) {
    Reachable reachable = {.oracle = oracle};
    for (uint32_t node = 0; node < oracle->regions->graph.node_count; node++) {
        Discrete state = discrete_of(oracle->regions, node);
        if (map_get_bytes(&reachable.positions, &state, sizeof state))
            continue;
        map_put_bytes(arena, &reachable.positions, &state, sizeof state,
                      arena_copy(arena, &node, sizeof node));
        VEC_PUSH(arena, reachable.states, state);
        VEC_PUSH(arena, reachable.nodes, node);
    }
    return reachable;
}

// Returns false if the exchange does not keep the initial state, and so says nothing.
static bool require_closure(const Reachable *reachable, const Query *query,
                            const ScalarSymmetry *set, size_t first, size_t second) {
    RegionGraph *regions = reachable->oracle->regions;
    const Expr *predicate =
        query->predicate && !(query->predicate->effects & EFFECT_DEADLOCK) ? query->predicate : 0;
    FOR_EACH (Discrete, state, reachable->states) {
        Discrete image = exchanged(state, regions->system->process_count, set, first, second);
        if (state_index == 0 && memcmp(&image, &state, sizeof state) != 0)
            return false;
        const uint32_t *node = map_get_bytes(&reachable->positions, &image, sizeof image);
        if (!node ||
            region_graph_holds(regions, *node, predicate) !=
                region_graph_holds(regions, reachable->nodes.items[state_index], predicate))
            fail_on(reachable->oracle, query->text);
    }
    return true;
}

// Returns the number of exchanges that were tried for the first query.
static int require_true_orbits(const Oracle *oracle) {
    Arena arena = {0};
    const System *system = oracle->regions->system;
    AnalysisInput input = {system, flow_graphs_new(&arena, system), &oracle->model->queries};
    Symmetries found = symmetry_find(&arena, &input, &(Map){0}, SYMMETRY_EVERYWHERE);
    Reachable reachable = reachable_states(&arena, oracle);
    int tried = 0;
    FOR_EACH (const Query *, query, oracle->model->queries) {
        const int *orbits = found.queries[query_index].orbits.items;
        assert_true((orbits == NULL) != (found.queries[query_index].obstacle == NULL));
        for (size_t k = 0; orbits && k < found.sets.count; k++) {
            const ScalarSymmetry *set = &found.sets.items[k];
            for (size_t i = 0; i < set->values.count; i++)
                if ((size_t)orbits[i] != i &&
                    require_closure(&reachable, query, set, i, (size_t)orbits[i]))
                    tried += query_index == 0;
            orbits += set->values.count;
        }
    }
    arena_free(&arena);
    return tried;
}

static void exchanging_processes_keeps_the_reachable_states(void **state) {
    (void)state;
    Random random = random_start();
    int by_exchanges[3] = {0};
    for (int round = 0, rounds = random_rounds(300); round < rounds; round++) {
        Oracle *oracle = draw_numbered_model(&random);
        by_exchanges[require_true_orbits(oracle)]++;
        oracle_free(oracle);
    }
    printf("%d models had three processes alike, %d two, and %d none\n", by_exchanges[2],
           by_exchanges[1], by_exchanges[0]);
    assert_true(by_exchanges[0] > 0 && by_exchanges[1] > 0 && by_exchanges[2] > 0);
}

static Oracle *draw_answered_model(Random *random) {
    for (;;) {
        Oracle *oracle = oracle_answer(draw_numbered_model(random));
        Answer *last = &oracle->answers.items[oracle->answers.count - 1];
        if (!last->query->assumes_nonzeno)
            return oracle;
        if (requirement_oracle_prepare(oracle)) {
            last->holds = requirement_oracle_answer(oracle, last->query).holds;
            last->lassos.of_any = -1;
            return oracle;
        }
        oracle_free(oracle);
    }
}

static void reduced_searches_agree_with_regions(void **state) {
    static const char *const options[] = {"-j 1 --trace", "-j 2 --trace=shortest", "-O0 --trace"};
    Random random = random_start();
    JudgeTally tally = {0};
    int reduced = 0, rounds = random_rounds(12);
    for (int round = 0; round < rounds; round++) {
        Oracle *oracle = draw_answered_model(&random);
        scratch_write(*state, "model.dta", oracle->text);
        for (size_t i = 0; i < COUNT_OF(options); i++) {
            scratch_run(*state,
                        "DTAC_TUNING=symmetry=0,threads=0 dtac check -w model.dta --json %s",
                        options[i]);
            Buffer complaints = {0};
            judge(oracle, scratch_output(*state),
                  (Demands){.traces = true, .shortest = i == 1, .time_factor = 1}, &tally,
                  &complaints);
            if (complaints.length)
                fail_on(oracle, buffer_text(&complaints));
            bool is_reduced = strstr(scratch_output(*state), "\"symmetry\"") != NULL;
            assert_false(is_reduced && i == 2);
            reduced += is_reduced && i == 0;
        }
        oracle_free(oracle);
    }
    printf("symmetry was used for %d of %d models; %zu answers, %zu traces\n", reduced, rounds,
           tally.answers, tally.traces);
    assert_true(reduced > 0 && tally.traces > 0);
}

// One process is in b and one in c when k becomes 2. The fault shows only if the earlier of the two
// meets it, and a representative has them in just one order.
static void a_false_invariant_hides_no_fault_of_another_order(void **state) {
    scratch_write(*state, "model.dta",
                  "const bool B_FAULTS = false; int[0,3] k; int t[2] = {1, 1}; bool in_b, in_c;\n"
                  "automaton P(const int[1,4] me) { initial location a;\n"
                  "  location b invariant B_FAULTS ? t[k] > 0 : k != 2;\n"
                  "  location c invariant B_FAULTS ? k != 2 : t[k] > 0;\n"
                  "  a -> b when !in_b do in_b = true; a -> c when !in_c do in_c = true; }\n"
                  "automaton E { initial location a;\n"
                  "  a -> a when in_b && in_c do k = 2, t[0] = 2; }\n"
                  "system P, E; query: A[] true;\n");
    for (int faults = 0; faults < 2; faults++) {
        scratch_run(*state, "dtac check -w model.dta -D B_FAULTS=%s", faults ? "true" : "false");
        assert_contains(scratch_output(*state), "q1: error");
    }
}

// Whether `forall` comes to an element on which the loop never ends depends on their order.
static void a_loop_that_may_not_end_counts_as_a_fault(void **state) {
    scratch_write(*state, "model.dta",
                  "typedef int[1,4] id_t; int[0,2] at[id_t];\n"
                  "bool is_idle(id_t i) { while (at[i] == 2) {} return at[i] == 0; }\n"
                  "automaton P(const id_t me) { initial location a; location b;\n"
                  "  a -> b when forall (i : id_t) is_idle(i) do at[me] = 1; }\n"
                  "system P; query: A[] true;\n");
    assert_exit(0, *state, "dtac check -w model.dta --stats");
    assert_contains(scratch_output(*state), "a quantifier that can fault");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(exchanging_processes_keeps_the_reachable_states),
        SCRATCH_TEST(reduced_searches_agree_with_regions),
        SCRATCH_TEST(a_false_invariant_hides_no_fault_of_another_order),
        SCRATCH_TEST(a_loop_that_may_not_end_counts_as_a_fault),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
