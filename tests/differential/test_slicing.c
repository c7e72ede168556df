// Slicing of data, the proof for counters, and chaos in place of processes, on random models whose
// data nearly decides something and whose code nearly faults. DTAC_SEED and DTAC_ROUNDS choose
// other and more models.
#include "ir/analysis/data_slice.h"
#include "ir/analysis/ranges.h"
#include "support/diag.h"
#include "tests/common/testing.h"
#include "tests/differential/json.h"
#include "tests/differential/judge.h"

#include <stdio.h>
#include <string.h>

enum { MOST_STATES = 3000, MOST_CELLS = 32 };

#define PICK(random, list) ((list)[random_between(random, 0, COUNT_OF(list) - 1)])

// Guards read `k` and `on`. The rest is data that most models can drop.
static const char declarations[] =
    "int[0,2] k; bool on; int[0,3] d, e; int[0,2] n, m, tab[2]; int wide;\n"
    "typedef struct { int[0,1] a; bool b; } pair_t; pair_t p, q;\n"
    "const int[0,3] next[4] = {1, 3, 0, 2};\n"
    "clock g; chan c, cs[2]; broadcast chan b; urgent chan u;\n"
    "void bump(int[0,2] &v) { v++; }\n"
    "void wrap(int[0,3] &v) { if (v < 3) v++; else v = 0; }\n"
    "void late() { if (d == 2) return; k = 1; }\n"
    "void alias(int[0,3] &v) { if (v < 2) { d = 3; v++; } }\n"
    "void unless() { assert(d != 3); }\n"
    "void spin() { int i = 0; while (i < d) i++; k = i % 3; }\n"
    "void vague() { int i = 0; while (i < 400) i++; on = d == 1; }\n"
    "int[0,2] narrow(int v) { return v; }\n"
    "int partial() { if (d < 2) return 1; }\n"
    "int total() { int s = 0; for (i : int[0,1]) s += tab[i]; return s; }\n"
    "int first() { for (i : int[0,1]) if (tab[i] > 0) return i; return 2; }\n"
    "int steps() { int s = 1; int i = k; do { s++; i--; } while (i > 0); return s; }\n"
    "int ones(const int[0,2] &v[2]) { int s; for (i : int[0,1]) if (v[i]) s++; return s; }\n";

// Each list is a text whose entries end in ';'.
static const char guards[] = "k == 0; k != 1; k < 2; on; !on; x >= 1; x < 1; x >= k; g >= 2; "
                             "g <= 1 && on; own == 0; x == 1; ";
static const char rare_guards[] = "d == 1; tab[k] == 0; x >= total(); x < steps(); n < 2; "
                                  "2 / k > 0; x >= ones(tab); ";
static const char control_updates[] =
    "x = 0; x = 0; g = 0; g = 1; k = (k + 1) % 3; k = 0; k = 2; on = !on; on = true; "
    "k = 1, on = true; k = 0, on = false; own = 1 - own; ";
static const char safe_updates[] =
    "d = (d + 1) % 4; d = next[d]; e = d; wrap(d); wrap(e); d = d < 3 ? d + 1 : 1; "
    "tab[d % 2] = k; p.a = 1 - p.a, q = p; p.b = d > 1 || p.b; e = first(); e = d ^ e; "
    "wide++, wide = wide >= 3 ? 0 : wide; e = k, k = e % 3; e = steps(); e = abs(d - 3); "
    "e = forall (i : int[0,1]) tab[i] == 0; e = ones(tab); ";
static const char counting_updates[] =
    "n++; n--; n++; n = 0; n = 0; bump(m); m = 0; m = n + 1; tab[k % 2]++; tab[0] = 0, tab[1] = 0; "
    "n += k; m = n + m; n = d; e = total(); mine++; mine = 0; ";
static const char near_misses[] =
    "k = d % 3; on = e == 2; late(); unless(); spin(); vague(); x = d; g = d - 1; e = 3 / d; "
    "tab[d] = 1; e = narrow(d); e = partial(); e = 1 << (d - 1) > 1; alias(d); k++; k = first(); "
    "on = d > 0 && (k = 1); e = next[d + 1]; k = tab[d % 2]; q.a = 1, p = q, on = p.b; k = q.a; "
    "e = 2147483646 + d > 0; k = n; k = d == 3 ? 1 : k; on = exists (i : int[0,1]) tab[i] > 0; ";
static const char syncs[] = "c!; c?; b!; b?; b?; u!; u?; cs[k % 2]!; cs[0]?; cs[1]?; cs[d % 2]!; ";

static const char *const queries[] = {
    "E<> A.l2",
    "E<> A.l1 && k == 2",
    "A[] A.l2 imply A.x >= 1",
    "E<> A.l1 && g > 3",
    "A[] !(A.l2 && B.l1)",
    "E<> on && k == 0",
    "E<> A.l1 && on",
    "A[] A.l1 imply g <= 2",
    "A[] !deadlock",
    "sup: k",
    "A.l1 --> A.l2",
    "E<> A.l2 && A.own == 0 && A.x > 2",
    "E[] !B.l2",
    "E<> k == 1 && !on",
    "E<> A.l0 && 2 / k == 3",
};

static bool one_in(Random *random, int cases) {
    return random_between(random, 1, cases) == 1;
}

static void put_entry(Buffer *text, Random *random, const char *before, const char *list) {
    int count = 0;
    for (const char *next = list; *next; next++)
        count += *next == ';';
    for (int skipped = random_between(random, 0, count - 1); skipped > 0; skipped--)
        list = strchr(list, ';') + 2;
    buffer_printf(text, "%s%.*s", before, (int)strcspn(list, ";"), list);
}

// One edge in `misses` has a near miss, and one in `counts` a counter.
typedef struct Flavour {
    int misses, counts, syncs;
} Flavour;

static void write_edge(Buffer *text, Random *random, int source, Flavour flavour) {
    Buffer sync = {0};
    if (one_in(random, flavour.syncs))
        put_entry(&sync, random, " sync ", syncs);
    buffer_printf(text, "  l%d -> l%d", source % 3,
                  source < 2 ? source + 1 : random_between(random, 0, 2));
    if (!strstr(buffer_text(&sync), " u") && one_in(random, 2))
        put_entry(text, random, " when ",
                  one_in(random, 2 * flavour.misses) ? rare_guards : guards);
    buffer_printf(text, "%s", buffer_text(&sync));
    put_entry(text, random, " do ",
              one_in(random, flavour.misses)   ? near_misses
              : one_in(random, flavour.counts) ? counting_updates
              : one_in(random, 3)              ? safe_updates
                                               : control_updates);
    if (one_in(random, 4))
        put_entry(text, random, ", ", one_in(random, 2) ? safe_updates : control_updates);
    buffer_printf(text, ";\n");
    buffer_free(&sync);
}

static void write_automaton(Buffer *text, Random *random, char name, Flavour flavour) {
    static const char *const kinds[] = {"", "", "", "committed ", "committed ", "urgent "};
    static const char *const invariants[] = {
        "", "", "", "", " invariant x <= 1", " invariant g <= 2", " invariant on == (k == 1)"};
    // No query names C, so that two of it are symmetric.
    bool is_twin = name == 'C' && one_in(random, 3);
    buffer_printf(text,
                  "automaton %c%s {\n  clock x; int[0,1] own; int[0,2] mine;\n"
                  "  initial location l0%s;\n",
                  name, is_twin ? "(const int[0,1] id)" : "", PICK(random, invariants));
    for (int i = 1; i < 3; i++) {
        const char *kind = PICK(random, kinds);
        buffer_printf(text, "  %slocation l%d%s;\n", kind, i, PICK(random, invariants));
    }
    for (int source = 0, edges = random_between(random, 2, 4); source < edges; source++)
        write_edge(text, random, source, flavour);
    buffer_printf(text, "}\n");
}

static void fail_on(const Oracle *oracle, const char *complaint) {
    printf("%s%s\n", oracle->text, complaint);
    fail();
}

static Oracle *draw_model(Random *random) {
    static const Flavour flavours[] = {{4, 8, 5}, {40, 3, 5}, {40, 40, 2}, {10, 10, 3}};
    static const char *const systems[] = {"A, B, C", "C, B, A", "B, A, C", "A, B, C",
                                          "C, A, B", "B, C, A", "A, B < C"};
    for (;;) {
        Flavour flavour = PICK(random, flavours);
        Buffer text = {0};
        buffer_printf(&text, "%s", declarations);
        for (const char *name = "ABC"; *name; name++)
            write_automaton(&text, random, *name, flavour);
        buffer_printf(&text, "system %s;\nquery: A[] true;\n", PICK(random, systems));
        for (size_t i = 0; i < COUNT_OF(queries); i++)
            if (!one_in(random, 3) && (i + 1 < COUNT_OF(queries) || one_in(random, 8)))
                buffer_printf(&text, "query: %s;\n", queries[i]);
        Oracle *oracle = oracle_explore(buffer_text(&text), MOST_STATES);
        buffer_free(&text);
        if (!oracle->model)
            fail_on(oracle, diag_text(&oracle->context));
        if (!oracle->regions->fault.unsupported)
            return oracle;
        oracle_free(oracle);
    }
}

// ---- The analysis, against the evaluator

// All that one edge does in one state, with its clocks summed up in a number.
typedef struct EdgeEffect {
    bool faults, is_enabled;
    int64_t clocks_and_channel;
    int32_t cells[MOST_CELLS];
} EdgeEffect;

static bool note_clock_test(void *data, int32_t clock, int32_t minus, Op op, int32_t bound) {
    EdgeEffect *effect = data;
    effect->clocks_and_channel = effect->clocks_and_channel * 97 + (int64_t)clock * 9 + bound;
    return op != OP_NONE && minus == 0;
}

static void note_clock_set(void *data, int32_t clock, int32_t value) {
    note_clock_test(data, clock, 0, OP_NONE, value);
}

// The cells that are `forgotten` start from their initial values, and end as 0.
static EdgeEffect effect_of(Evaluator *evaluator, const Edge *edge, const int32_t *cells,
                            const bool *forgotten, bool resets) {
    const System *system = evaluator->system;
    EdgeEffect effect = {0};
    for (size_t i = 0; i < system->cells.count; i++)
        effect.cells[i] = resets && forgotten[i] ? system->initial.items[i] : cells[i];
    evaluator->cells = effect.cells;
    evaluator->clocks = (ClockHooks){note_clock_test, note_clock_set, .data = &effect};
    evaluator->fault.raised = false;
    effect.is_enabled = eval_bool(evaluator, edge->guard);
    if (effect.is_enabled && edge->channel)
        note_clock_set(&effect, 0, eval_int(evaluator, edge->channel));
    if (effect.is_enabled)
        eval_updates(evaluator, &edge->updates);
    evaluator->cells = NULL;
    evaluator->clocks.data = NULL;
    for (size_t i = 0; i < system->cells.count; i++)
        effect.cells[i] = forgotten[i] ? 0 : effect.cells[i];
    return evaluator->fault.raised ? (EdgeEffect){.faults = true} : effect;
}

static bool effects_are_equal(EdgeEffect first, EdgeEffect second) {
    return first.faults == second.faults && first.is_enabled == second.is_enabled &&
           first.clocks_and_channel == second.clocks_and_channel &&
           memcmp(first.cells, second.cells, sizeof first.cells) == 0;
}

static void require_same_steps(const Oracle *oracle, const DataSlice *slice, const int32_t *cells,
                               Evaluator *evaluator) {
    const System *system = evaluator->system;
    bool is_dropped[MOST_CELLS] = {0};
    for (size_t i = 0; i < system->cells.count; i++)
        is_dropped[i] = slice->is_sliced[i] || slice->counter_groups[i];
    for (size_t i = 0; i < system->process_count; i++) {
        evaluator->process = &system->processes[i];
        FOR_EACH (const Edge *, edge, evaluator->process->automaton->edges) {
            EdgeEffect real = effect_of(evaluator, edge, cells, slice->is_sliced, false);
            if (real.faults && !slice->may_fault[i])
                fail_on(oracle, evaluator->fault.message);
            if (!effects_are_equal(real, effect_of(evaluator, edge, cells, slice->is_sliced, true)))
                fail_on(oracle, "a sliced cell matters");
            EdgeEffect whole = effect_of(evaluator, edge, cells, is_dropped, false);
            EdgeEffect without = effect_of(evaluator, edge, cells, is_dropped, true);
            if (!whole.faults && !without.faults && !effects_are_equal(whole, without))
                fail_on(oracle, "a counter matters");
        }
    }
}

typedef struct SliceTally {
    int sliced, counting, faultless, faulty;
} SliceTally;

static void require_true_slice(const Oracle *oracle, SliceTally *tally) {
    Arena arena = {0};
    const System *system = oracle->regions->system;
    assert_true(system->cells.count <= MOST_CELLS);
    AnalysisInput input = {system, flow_graphs_new(&arena, system), &oracle->model->queries};
    const Values *values = values_find(system, input.flow_graphs, NULL, true);
    DataSlice slice =
        data_slice_find(&arena, &input, values, NULL, ranges_tested_variables(system->model));
    Evaluator evaluator = evaluator_new(system->model, system);
    Map seen = {0};
    bool drops_values = false;
    for (uint32_t node = 0; node < oracle->regions->graph.node_count; node++) {
        const int32_t *cells = region_graph_state(oracle->regions, node)->cells;
        size_t bytes = system->cells.count * sizeof *cells;
        if (map_get_bytes(&seen, cells, bytes))
            continue;
        map_put_bytes(&arena, &seen, cells, bytes, oracle);
        for (size_t i = 0; i < system->cells.count; i++) {
            if (!int_range_has(values_of_cell(values, (int32_t)i), cells[i]))
                fail_on(oracle, "a value is outside its range");
            drops_values |= slice.is_sliced[i] && cells[i] != system->initial.items[i];
        }
        require_same_steps(oracle, &slice, cells, &evaluator);
    }
    tally->sliced += drops_values;
    tally->counting += slice.group_count > 0;
    tally->faultless += !memchr(slice.may_fault, true, system->process_count);
    tally->faulty += oracle->regions->fault.raised;
    evaluator_free(&evaluator);
    arena_free(&arena);
}

static void sliced_cells_change_no_step(void **state) {
    (void)state;
    Random random = random_start();
    SliceTally tally = {0};
    int rounds = random_rounds(150);
    for (int round = 0; round < rounds; round++) {
        Oracle *oracle = draw_model(&random);
        require_true_slice(oracle, &tally);
        oracle_free(oracle);
    }
    printf("of %d models, %d were sliced, %d had counters, %d were proved faultless, %d fault\n",
           rounds, tally.sliced, tally.counting, tally.faultless, tally.faulty);
    assert_true(tally.sliced > 0 && tally.counting > 0 && tally.faultless > 0 && tally.faulty > 0);
}

// ---- The searches, against regions and -O0

static const char *const reductions[] = {"\"slice\"", "\"counters\"", "\"chaos\""};

static const Json *check_model(Scratch *scratch, Arena *arena, const char *tuning,
                               const char *options) {
    scratch_run(scratch, "DTAC_TUNING=%s dtac check -w model.dta --json %s", tuning, options);
    const char *json = arena_format(arena, "%s", scratch_output(scratch));
    return json_member(json_read(arena, json), "queries");
}

// The regions give no answers beside a fault, or where a query faults.
static void require_same_answers(Scratch *scratch, Oracle *oracle, JudgeTally *tally, int *used) {
    static const char *const runs[][2] = {{"slice=0,chaos=0", "-j 1 --trace"},
                                          {"slice=0,threads=0,merge=0,symmetry=0", "-j 2 --trace"}};
    Arena arena = {0};
    bool is_judged = !strstr(oracle->text, "2 / k == 3");
    if (is_judged)
        oracle_answer(oracle);
    const Json *plain = check_model(scratch, &arena, "slice=0,chaos=0", "-j 1 -O0");
    assert_int_equal(plain->parts.count, oracle->model->queries.count);
    for (size_t i = 0; i < COUNT_OF(reductions); i++)
        assert_null(strstr(scratch_output(scratch), reductions[i]));
    for (size_t run = 0; run < COUNT_OF(runs); run++) {
        const Json *reduced = check_model(scratch, &arena, runs[run][0], runs[run][1]);
        Buffer complaints = {0};
        if (reduced->parts.count != plain->parts.count)
            fail_on(oracle, scratch_errors(scratch));
        FOR_EACH (const Json *, answer, reduced->parts)
            if (!json_is(plain->parts.items[answer_index], "result",
                         json_member(answer, "result")->text))
                buffer_printf(&complaints, "q%zu differs from -O0\n", answer_index + 1);
        if (is_judged)
            judge(oracle, scratch_output(scratch), (Demands){.traces = true, .time_factor = 1},
                  tally, &complaints);
        if (complaints.length)
            fail_on(oracle, buffer_text(&complaints));
        for (size_t i = 0; run == 0 && i < COUNT_OF(reductions); i++)
            used[i] += strstr(scratch_output(scratch), reductions[i]) != NULL;
    }
    arena_free(&arena);
}

static void reduced_searches_agree_with_regions(void **state) {
    Random random = random_start();
    JudgeTally tally = {0};
    int used[COUNT_OF(reductions)] = {0}, faulty = 0, round = 0;
    for (int rounds = random_rounds(5); round < rounds || !used[0] || !used[1] || !used[2];
         round++) {
        assert_true(round < rounds + 100);
        Oracle *oracle = draw_model(&random);
        scratch_write(*state, "model.dta", oracle->text);
        faulty += oracle->regions->fault.raised;
        require_same_answers(*state, oracle, &tally, used);
        oracle_free(oracle);
    }
    printf("of %d models, %d fault; slice was used for %d, counters for %d and chaos for %d; "
           "%zu answers, %zu traces\n",
           round, faulty, used[0], used[1], used[2], tally.answers, tally.traces);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(sliced_cells_change_no_step),
        SCRATCH_TEST(reduced_searches_agree_with_regions),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
