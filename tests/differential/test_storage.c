// Compact zones, merging and the sweep line, forced on, must leave every result as it is under -O0
// and on the region graph.
#include "support/diag.h"
#include "tests/common/testing.h"
#include "tests/differential/json.h"
#include "tests/differential/judge.h"

#include <stdio.h>
#include <string.h>

enum { USUAL_ROUNDS = 6, MOST_REGIONS = 30000, LOCATIONS = 3, PHASES = 4 };

typedef enum Flavour {
    FLAVOUR_PLAIN,
    FLAVOUR_STOPWATCHES, // only -O0 can judge these
    FLAVOUR_FAULTS,
    FLAVOUR_DIFFERENCES, // which rule out merging
    FLAVOUR_PRIORITIES,
    FLAVOUR_FAULTY_MEASURE,
    FLAVOUR_COUNT
} Flavour;

static const char *one_of(Random *random, const char *const *texts, size_t count) {
    return texts[random_between(random, 0, (int)count - 1)];
}
#define ONE_OF(random, ...)                                                                        \
    one_of(random, (const char *[]){__VA_ARGS__}, COUNT_OF(((const char *[]){__VA_ARGS__})))

// Edges that reset different clocks in either order give zones whose union is convex, unless a
// strict bound or a gap keeps them apart.
static void write_edge(Random *random, Flavour flavour, int process, int source, int target,
                       Buffer *text) {
    buffer_printf(text, "  l%d -> l%d when x%d %s %d", source, target, process,
                  ONE_OF(random, ">=", ">=", ">=", ">", "<=", "<", "=="),
                  random_between(random, 0, 1 + (source > 0)));
    if (flavour == FLAVOUR_DIFFERENCES && source == 1)
        buffer_printf(text, " && x%d - x%d %s 1", process, !process, ONE_OF(random, "<", ">="));
    if (source > 0 && random_between(random, 0, 3) == 0)
        buffer_printf(text, " && v %s %d", ONE_OF(random, "==", "!="),
                      random_between(random, 0, 1));
    const char *update = ONE_OF(random, "v = v", "v = v", "v = 1 - v");
    if (process == 0 && target == 0)
        update = flavour == FLAVOUR_FAULTS ? "phase++" : "phase = (phase + 1) % PHASES";
    buffer_printf(text, " do %s", update);
    if (source == 0 || random_between(random, 0, 2) > 0)
        buffer_printf(text, ", x%d = 0", process);
    if (random_between(random, 0, 7) == 0)
        buffer_printf(text, ", x%d = 0", !process);
    buffer_puts(text, ";\n");
}

static void write_process(Random *random, Flavour flavour, int process, Buffer *text) {
    buffer_printf(text, "automaton P%d {\n", process);
    for (int i = 0; i < LOCATIONS; i++) {
        buffer_printf(text, "  %slocation l%d", i == 0 ? "initial " : "", i);
        if (flavour == FLAVOUR_STOPWATCHES && i == 1)
            buffer_printf(text, " invariant x%d <= 2 && x%d' == v", process, process);
        else if (random_between(random, 0, 2) > 0)
            buffer_printf(text, " invariant x%d <= 2", process);
        buffer_puts(text, ";\n");
    }
    for (int i = 0; i < LOCATIONS; i++)
        write_edge(random, flavour, process, i, (i + 1) % LOCATIONS, text);
    write_edge(random, flavour, process, random_between(random, 0, LOCATIONS - 1),
               random_between(random, 0, LOCATIONS - 1), text);
    buffer_puts(text, "}\n");
}

static void write_queries(Random *random, Flavour flavour, Buffer *text) {
    buffer_puts(text, "query: A[] true;\nquery: sup{P1.l2}: phase + v;\n");
    for (int i = 0; i < 6; i++) {
        buffer_printf(text, "query: %s(phase == %d && P0.l%d && P1.l%d", i % 2 ? "E<> " : "A[] !",
                      random_between(random, 1, PHASES - 1), random_between(random, 0, 2),
                      random_between(random, 0, 2));
        for (int clock = 0; clock < 2 && i > 1; clock++)
            buffer_printf(text, " && x%d %s %d", clock, ONE_OF(random, "<", ">", "=="),
                          random_between(random, 1, 2));
        buffer_puts(text, ");\n");
    }
    buffer_printf(text, "query: E<> deadlock && phase == %d;\n", random_between(random, 0, 2));
    buffer_printf(text, "query: inf{phase == 2 && P0.l%d}: x1;\n", random_between(random, 0, 2));
    if (flavour == FLAVOUR_FAULTS)
        buffer_puts(text, "query: E<> P1.l1 && x0 > 1 && 7 / (phase - 2) == 5;\n");
}

// Few of the measures are right: most wrap round, fall, or say nothing.
static void write_model(Random *random, Flavour flavour, Buffer *text) {
    int processes = random_between(random, 0, 2) ? 2 : 3;
    buffer_printf(text,
                  "const int PHASES = %d;\nint[0, PHASES - 1] phase;\nint[0, 1] v;\n"
                  "clock x0, x1%s;\nint twice() { return 2 * phase; }\n",
                  PHASES, processes > 2 ? ", x2" : "");
    for (int i = 0; i < processes; i++)
        write_process(random, flavour, i, text);
    buffer_printf(text, "system P0%s P1%s;\n", flavour == FLAVOUR_PRIORITIES ? " <" : ",",
                  processes > 2 ? ", P2" : "");
    buffer_printf(text, "progress { %s }\n",
                  flavour == FLAVOUR_FAULTY_MEASURE
                      ? "phase; 1 / (phase - 3);"
                      : ONE_OF(random, "phase;", "phase; // it wraps; so be it\n", "-phase;",
                               "twice(); v;", "v : phase;", "P1.l1 + 2 * P0.l2;",
                               "x0; nothing; v++; phase;"));
    write_queries(random, flavour, text);
}

// Returns the oracle, or NULL for stopwatches. Most of the phases must be reached.
static Oracle *draw_model(Random *random, Flavour flavour, Buffer *text) {
    for (;;) {
        buffer_free(text);
        write_model(random, flavour, text);
        if (flavour == FLAVOUR_STOPWATCHES)
            return NULL;
        Oracle *oracle = oracle_explore(buffer_text(text), MOST_REGIONS);
        if (!oracle->model)
            fail_msg("%s%s", oracle->text, diag_text(&oracle->context));
        const Fault *fault = &oracle->regions->fault;
        if (!fault->unsupported &&
            (flavour == FLAVOUR_FAULTS ? fault->raised : oracle_discrete_count(oracle) > 30))
            return oracle_answer(oracle);
        oracle_free(oracle);
    }
}

static bool json_equal(const Json *first, const Json *second) {
    bool equal =
        strcmp(first->text, second->text) == 0 && first->parts.count == second->parts.count;
    for (size_t i = 0; equal && i < first->parts.count; i++)
        equal = json_equal(first->parts.items[i], second->parts.items[i]);
    return equal;
}

static bool has_reduction(const Json *answer, const char *name) {
    FOR_EACH (const Json *, used, json_member(json_member(answer, "stats"), "reductions")->parts)
        if (strcmp(used->text, name) == 0)
            return true;
    return false;
}

static const char *const reduction_names[] = {"compact", "merge", "sweep"};

typedef struct StorageTally {
    size_t compared, used[COUNT_OF(reduction_names)], traced[COUNT_OF(reduction_names)];
    size_t faults, stopwatch_merges;
    JudgeTally judged;
} StorageTally;

// With stopwatches, another order may find a run where -O0 finds none that it can confirm.
static void compare_answer(const Json *plain, const Json *reduced, Flavour flavour, bool traces,
                           StorageTally *tally, Buffer *complaints) {
    const char *name = json_member(plain, "name")->text;
    bool has_trace = json_member(reduced, "trace")->parts.count > 0;
    if (json_member(json_member(plain, "stats"), "reductions")->parts.count > 0)
        buffer_printf(complaints, "%s: a reduction ran under -O0\n", name);
    if (flavour == FLAVOUR_DIFFERENCES && has_reduction(reduced, "merge"))
        buffer_printf(complaints, "%s: zones were merged across differences\n", name);
    if (json_is(plain, "result", "unknown"))
        return;
    if (!json_equal(json_member(plain, "result"), json_member(reduced, "result")) ||
        !json_equal(json_member(plain, "values"), json_member(reduced, "values")) ||
        !json_equal(json_member(plain, "reason"), json_member(reduced, "reason")))
        buffer_printf(complaints, "%s: the result differs from that under -O0\n", name);
    if (traces && has_trace != (json_member(plain, "trace")->parts.count > 0))
        buffer_printf(complaints, "%s: only one of the two runs has a trace\n", name);
    tally->compared++;
    for (size_t i = 0; i < COUNT_OF(reduction_names); i++) {
        tally->used[i] += has_reduction(reduced, reduction_names[i]);
        tally->traced[i] += has_reduction(reduced, reduction_names[i]) && has_trace;
    }
    tally->faults += has_reduction(reduced, "sweep") && json_is(reduced, "result", "error");
    tally->stopwatch_merges += has_reduction(reduced, "merge") && flavour == FLAVOUR_STOPWATCHES;
}

static const Json *run_checker(Scratch *scratch, Arena *arena, const char *tuning,
                               const char *options) {
    scratch_run(scratch, "DTAC_TUNING=%s dtac check -w model.dta --json --timeout 30 %s", tuning,
                options);
    const Json *answers = json_answers(arena, scratch);
    if (answers->parts.count == 0)
        fail_msg("no answers: %s", scratch_errors(scratch));
    return answers;
}

static bool model_agrees(Scratch *scratch, const Oracle *oracle, Flavour flavour,
                         StorageTally *tally) {
    static const char *const runs[][2] = {
        {"compact=0,merge=0,sweep=0", "-j 1"},
        {"compact=0,merge=0,sweep=0", "-j 1 --trace"},
        {"merge=0", "-j 1 --trace"},
        {"sweep=0,collapse=0", "-j 1 --trace"},
        {"compact=0,merge=0,sweep=0,threads=0", "-j 3 --trace"},
        {"compact=0,merge=0,sweep=0,walk=0,hull=0", "-j 1 --trace"},
        {"compact=0,merge=0,sweep=0", "-j 1 --trace=shortest"},
    };
    Arena arena = {0};
    Buffer complaints = {0};
    const Json *plain = run_checker(scratch, &arena, runs[0][0], "-O0 -j 1 --trace");
    for (size_t i = 0; i < COUNT_OF(runs) && complaints.length == 0; i++) {
        const Json *reduced = run_checker(scratch, &arena, runs[i][0], runs[i][1]);
        Demands demands = {.traces = strstr(runs[i][1], "--trace"),
                           .shortest = strstr(runs[i][1], "=shortest"),
                           .time_factor = 1};
        if (oracle)
            judge(oracle, scratch_output(scratch), demands, &tally->judged, &complaints);
        FOR_EACH (const Json *, answer, reduced->parts) {
            compare_answer(plain->parts.items[answer_index], answer, flavour, demands.traces, tally,
                           &complaints);
            if (demands.shortest && json_member(answer, "values")->parts.count == 0 &&
                (has_reduction(answer, "merge") || has_reduction(answer, "sweep")))
                buffer_puts(&complaints, "a shortest trace was sought with reductions\n");
        }
        if (complaints.length > 0)
            printf("DISAGREEMENT: DTAC_TUNING=%s %s\n%s", runs[i][0], runs[i][1],
                   buffer_text(&complaints));
    }
    bool agrees = complaints.length == 0;
    buffer_free(&complaints);
    arena_free(&arena);
    return agrees;
}

static bool tally_is_complete(const StorageTally *tally) {
    bool is_complete = tally->faults > 0 && tally->stopwatch_merges > 0;
    for (size_t i = 0; i < COUNT_OF(reduction_names); i++)
        is_complete &= tally->traced[i] > 0;
    return is_complete;
}

static void reductions_change_no_result(void **state) {
    enum { MOST_EXTRA_ROUNDS = 60 };
    Random random = random_start();
    StorageTally tally = {0};
    int rounds = random_rounds(USUAL_ROUNDS), round = 0, failures = 0;
    for (; round < rounds + (tally_is_complete(&tally) ? 0 : MOST_EXTRA_ROUNDS); round++) {
        Flavour flavour = (Flavour)(round % FLAVOUR_COUNT);
        Buffer text = {0};
        Oracle *oracle = draw_model(&random, flavour, &text);
        scratch_write(*state, "model.dta", buffer_text(&text));
        if (!model_agrees(*state, oracle, flavour, &tally)) {
            printf("MODEL:\n%sEND\n", buffer_text(&text));
            failures++;
        }
        if (oracle)
            oracle_free(oracle);
        buffer_free(&text);
        (void)fflush(stdout);
    }
    printf("%d models: %zu answers compared with -O0, and %zu with regions\n", round,
           tally.compared, tally.judged.answers);
    for (size_t i = 0; i < COUNT_OF(reduction_names); i++)
        printf("%s applied to %zu answers, %zu of them with a trace\n", reduction_names[i],
               tally.used[i], tally.traced[i]);
    printf("%zu faults were found under the sweep line; %zu answers merged stopwatches\n",
           tally.faults, tally.stopwatch_merges);
    assert_int_equal(failures, 0);
    assert_true(tally_is_complete(&tally));
}

// The 640,000 states do not fit the limit together, and the measure wraps round. The limit is on
// the whole process, which a sanitizer makes far larger.
static void the_sweep_line_frees_what_it_has_passed(void **state) {
#if defined(__SANITIZE_ADDRESS__) || defined(__SANITIZE_THREAD__)
    skip();
#endif
    scratch_write(
        *state, "model.dta",
        "int[0, 399] lap;\nint[0, 39] a, b;\nint[0, 1000000] wide[6];\n"
        "automaton P {\n"
        "  initial location l;\n"
        "  l -> l when a < 39 do a++;\n"
        "  l -> l when b < 39 do b++;\n"
        "  l -> l when a + b == 78 && wide[lap % 6] == 0 do a = 0, b = 0, lap = (lap + 1) % 400;\n"
        "}\n"
        "system P;\nprogress { lap; }\n"
        "query: sup: lap + a + b;\n");
    assert_exit(0, *state, "dtac check model.dta -j 2 --stats --max-memory 36M");
    assert_contains(scratch_output(*state), "477");
    assert_contains(scratch_output(*state), "reductions: sweep");
    assert_exit(3, *state,
                "sed -i /progress/d model.dta && dtac check model.dta -j 2 --max-memory 36M");
}

int main(void) {
    const struct CMUnitTest tests[] = {SCRATCH_TEST(reductions_change_no_result),
                                       SCRATCH_TEST(the_sweep_line_frees_what_it_has_passed)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
