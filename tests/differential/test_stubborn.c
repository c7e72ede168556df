// Partial-order reduction, on random models in which several processes act at one instant, and on
// near misses of its conditions. DTAC_SEED and DTAC_ROUNDS choose other and more models.
#include "support/diag.h"
#include "tests/common/testing.h"
#include "tests/differential/json.h"
#include "tests/differential/judge.h"

#include <stdio.h>
#include <string.h>

enum { MOST_STATES = 4000, MOST_FEATURES = 5 };

#define PICK(random, list) ((list)[random_between(random, 0, COUNT_OF(list) - 1)])

// Once the processes have had their instants, Late copies the variables to `seen`. So `bounds:
// seen` tells every outcome apart, and yet makes none of their steps visible.
static const char declarations[] =
    "int[0,2] a, b; int[0,3] mark[4]; int[0,2400] seen; bool pair[2]; clock now, g;\n"
    "int[0,2] message;\n"
    "chan c, d[2]; urgent chan u; broadcast chan all; urgent broadcast chan hurry;\n"
    "automaton Late { initial location wait; location done; done -> done;\n"
    "  wait -> done when now >= 2\n"
    "    do seen = 1 + a + 3 * b + 9 * (mark[0] + 4 * mark[1] + 16 * mark[2] + 64 * mark[3]); }\n";

typedef enum Part { PART_LOCATION, PART_GUARD, PART_SYNC, PART_UPDATE } Part;

// Something that ties processes together. A model has only a few, so that others stay independent.
// An edge or location that gets the feature takes one of its two forms.
typedef struct Feature {
    Part parts[2];
    const char *texts[2];
} Feature;

static const Feature features[] = {
    {{PART_UPDATE, PART_UPDATE}, {"a = 1", "a = 2"}},
    {{PART_UPDATE, PART_UPDATE}, {"a = 1", "b = a"}},
    {{PART_UPDATE, PART_GUARD}, {"a = 1", "a == 0"}},
    {{PART_UPDATE, PART_GUARD}, {"b = 1", "b == 1"}},
    {{PART_UPDATE, PART_GUARD}, {"b = 1", "x >= 1 && b == 0"}},
    {{PART_UPDATE, PART_GUARD}, {"a = 1", "x >= a"}},
    {{PART_UPDATE, PART_UPDATE}, {"a++", "a = 0"}},
    {{PART_UPDATE, PART_UPDATE}, {"own++", "own = own + 2"}},
    {{PART_UPDATE, PART_GUARD}, {"a = 2", "!pair[a]"}},
    {{PART_UPDATE, PART_LOCATION}, {"b = 2", "!pair[b]"}},
    {{PART_UPDATE, PART_LOCATION}, {"a = 1", "a + b <= 1"}},
    {{PART_UPDATE, PART_LOCATION}, {"b = 1", "x <= b"}},
    {{PART_UPDATE, PART_LOCATION}, {"g = 0", "g <= 1"}},
    {{PART_UPDATE, PART_GUARD}, {"g = 0", "g >= 1"}},
    {{PART_UPDATE, PART_GUARD}, {"g = 0", "g <= 0"}},
    {{PART_UPDATE, PART_GUARD}, {"g = 1", "g == 1"}},
    {{PART_UPDATE, PART_UPDATE}, {"g = x", "x = g"}},
    {{PART_UPDATE, PART_GUARD}, {"x = 0", "x - g < 0"}},
    {{PART_UPDATE, PART_GUARD}, {"x = 0", "x >= 1"}},
    {{PART_UPDATE, PART_GUARD}, {"x = 1", "x >= 1"}},
    {{PART_GUARD, PART_GUARD}, {"g < 1", "g > 0"}},
    {{PART_SYNC, PART_SYNC}, {"c!", "c?"}},
    {{PART_SYNC, PART_SYNC}, {"u!", "u?"}},
    {{PART_SYNC, PART_SYNC}, {"all!", "all?"}},
    {{PART_SYNC, PART_SYNC}, {"all!", "all?"}},
    {{PART_SYNC, PART_SYNC}, {"hurry!", "hurry?"}},
    {{PART_SYNC, PART_SYNC}, {"d[b]!", "d[1]?"}},
    {{PART_SYNC, PART_SYNC}, {"d[0]!", "d[a]?"}},
    {{PART_LOCATION, PART_LOCATION}, {"committed", "committed"}},
    {{PART_LOCATION, PART_LOCATION}, {"committed", "urgent"}},
};

typedef struct InstantModel {
    Buffer text;
    Random *random;
    const Feature *features[MOST_FEATURES];
    int feature_count;
    bool starts_late; // the processes first meet at time 1
    bool has_twins;   // P3 has two processes, which symmetry reduction may exchange
} InstantModel;

static bool one_in(Random *random, int count) {
    return random_between(random, 1, count) == 1;
}

// Returns NULL for none.
static const char *draw_part(InstantModel *model, Part part) {
    const char *text = NULL;
    for (int i = 0; i < model->feature_count; i++)
        for (int form = 0; form < 2; form++)
            if (model->features[i]->parts[form] == part && one_in(model->random, 6))
                text = model->features[i]->texts[form];
    return text;
}

static void write_location(InstantModel *model, int number, bool is_last) {
    static const char *const usual[] = {"urgent", "x <= 0", "x <= 1", "x <= 1", ""};
    const char *kind = draw_part(model, PART_LOCATION);
    if (!kind)
        kind = is_last ? "" : PICK(model->random, usual);
    if (model->starts_late && (number == 0 || strcmp(kind, "x <= 0") == 0))
        kind = "x <= 1";
    bool is_invariant = *kind && strcmp(kind, "urgent") != 0 && strcmp(kind, "committed") != 0;
    buffer_printf(&model->text, "  %s%s location l%d%s%s;\n", number ? "" : "initial ",
                  is_invariant ? "" : kind, number, is_invariant ? " invariant " : "",
                  is_invariant ? kind : "");
}

static void write_edge(InstantModel *model, int process, int source, int target) {
    const char *guard = draw_part(model, PART_GUARD), *sync = draw_part(model, PART_SYNC),
               *update = draw_part(model, PART_UPDATE);
    bool waits = model->starts_late && source == 0;
    if (sync && strchr("uh", sync[0]) && (waits || (guard && strpbrk(guard, "xg"))))
        sync = NULL;
    buffer_printf(&model->text, "  l%d -> l%d when %s%s%s%s do %s", source, target,
                  waits ? "x >= 1 && " : "", guard ? guard : "true", sync ? " sync " : "",
                  sync ? sync : "", update ? update : "own = own");
    if (one_in(model->random, 2) && !(model->has_twins && process == 3))
        buffer_printf(&model->text, ", mark[%d] = %d", process,
                      random_between(model->random, 1, 3));
    buffer_printf(&model->text, ";\n");
}

static void write_process(InstantModel *model, int process) {
    int last = random_between(model->random, 1, model->has_twins ? 2 : 3);
    buffer_printf(&model->text, "automaton P%d%s {\n  clock x; int[0,3] own;\n", process,
                  model->has_twins && process == 3 ? "(const int[0,1] me)" : "");
    for (int i = 0; i <= last; i++)
        write_location(model, i, i == last);
    for (int i = 0; i < last; i++) {
        write_edge(model, process, i, i + 1);
        if (one_in(model->random, 2))
            write_edge(model, process, i,
                       one_in(model->random, 4) ? random_between(model->random, 0, i) : last);
    }
    buffer_printf(&model->text, "}\n");
}

static const char *random_instant_model(Arena *arena, Random *random) {
    static const char *const queries[] = {
        "E<> P0.l1 && P1.l0",
        "E<> P2.l1 && a == 1",
        "A[] !(P1.l1 && b == 0 && now <= 1)",
        "E<> P1.l1 && g <= 0",
        "E<> deadlock && P1.l0",
        "E<> !deadlock && P2.l1",
        "E<> deadlock && now < 2 && a == 0",
        "bounds: mark[1] + 4 * mark[2]",
        "inf{P2.l1}: g",
        "sup{P0.l0}: P1.x",
    };
    InstantModel model = {.random = random,
                          .feature_count = random_between(random, 1, MOST_FEATURES),
                          .starts_late = one_in(random, 2)};
    for (int i = 0; i < model.feature_count; i++)
        model.features[i] = &PICK(random, features);
    buffer_printf(&model.text, "%s", declarations);
    int count = random_between(random, 3, 4);
    model.has_twins = count == 4 && one_in(random, 2);
    for (int i = 0; i < count; i++)
        write_process(&model, i);
    buffer_printf(&model.text,
                  "system P0, P1, P2, %sLate;\n"
                  "query: A[] true;\nquery: bounds: seen;\nquery: A[] !deadlock;\n",
                  count == 4 ? "P3, " : "");
    while (one_in(random, 2))
        buffer_printf(&model.text, "query: %s;\n", PICK(random, queries));
    const char *text = arena_format(arena, "%s", buffer_text(&model.text));
    buffer_free(&model.text);
    return text;
}

static void fail_on(const Oracle *oracle, const char *context, const char *complaint) {
    printf("%s%s\n%s\n", oracle->text, context, complaint);
    fail();
}

static Oracle *draw_instant_model(Random *random) {
    for (;;) {
        Arena arena = {0};
        Oracle *oracle = oracle_explore(random_instant_model(&arena, random), MOST_STATES);
        arena_free(&arena);
        if (!oracle->model)
            fail_on(oracle, "", diag_text(&oracle->context));
        if (oracle->regions->graph.node_count > 1 && !oracle->regions->fault.unsupported)
            return oracle_answer(oracle);
        oracle_free(oracle);
    }
}

typedef struct Comparison {
    JudgeTally tally;
    int models, pruned, pruned_with_fault, pruned_with_symmetry;
} Comparison;

// The oracle has no answers for a model with a fault, so its verdicts are compared with those of
// -O0.
static const char *verdicts_of(Arena *arena, const char *output) {
    const char *verdicts = "";
    FOR_EACH (const Json *, query, json_member(json_read(arena, output), "queries")->parts)
        verdicts = arena_format(arena, "%s %s", verdicts, json_member(query, "result")->text);
    return verdicts;
}

static const char *const options[] = {"-j 1 --trace=shortest", "-j 2 --trace",
                                      "-j 1 --trace=fastest", "-O0 --trace"};

// Goes through the first `count` of the options, unless the first leaves nothing out.
static void compare(void *scratch, const Oracle *oracle, size_t count, Comparison *comparison) {
    scratch_write(scratch, "model.dta", oracle->text);
    Arena arena = {0};
    const char *first_verdicts = NULL;
    bool is_pruned = false, has_fault = oracle->regions->fault.raised;
    for (size_t i = 0; i < count && (i == 0 || is_pruned); i++) {
        scratch_run(scratch,
                    "DTAC_TUNING=stubborn=0,symmetry=0,threads=0 dtac check -w model.dta --json %s",
                    options[i]);
        const char *output = scratch_output(scratch), *verdicts = verdicts_of(&arena, output);
        Buffer complaints = {0};
        judge(oracle, output,
              (Demands){.traces = true, .shortest = i == 0, .fastest = i == 2, .time_factor = 1},
              &comparison->tally, &complaints);
        if (complaints.length)
            fail_on(oracle, options[i], buffer_text(&complaints));
        first_verdicts = i == 0 ? verdicts : first_verdicts;
        if (strcmp(verdicts, first_verdicts) != 0)
            fail_on(oracle, first_verdicts, verdicts);
        bool prunes = strstr(output, "\"stubborn\"") != NULL;
        assert_false(prunes && i == 3);
        is_pruned |= prunes;
        comparison->pruned_with_symmetry += i == 0 && prunes && strstr(output, "\"symmetry\"");
    }
    arena_free(&arena);
    comparison->models++;
    comparison->pruned += is_pruned;
    comparison->pruned_with_fault += is_pruned && has_fault;
}

static void reduced_searches_agree_with_regions(void **state) {
    Random random = random_start();
    Comparison comparison = {0};
    for (int round = 0, rounds = random_rounds(8); round < rounds; round++) {
        Oracle *oracle = draw_instant_model(&random);
        compare(*state, oracle, COUNT_OF(options), &comparison);
        oracle_free(oracle);
    }
    printf("%d of %d models were pruned, %d of them with a fault and %d with symmetry; "
           "%zu answers, %zu traces\n",
           comparison.pruned, comparison.models, comparison.pruned_with_fault,
           comparison.pruned_with_symmetry, comparison.tally.answers, comparison.tally.traces);
    assert_true(comparison.pruned > 0 && comparison.tally.traces > 0);
}

// Each process also has a clock x and the locations t and v.
#define NOW "initial urgent location s; "
#define LAZY "initial location s; "
#define AT_ONE "initial location s invariant x <= 1; "
#define IDLE NOW "s -> t;"
#define SPIN NOW "s -> s;"
#define STOP "committed location k; "

static const struct {
    const char *processes[3], *query;
} near_misses[] = {
    // Variables.
    {{NOW "s -> t do a = 1;", NOW "s -> t do a = 2;", IDLE}, NULL},
    {{NOW "s -> t do a = 1;", NOW "s -> t do b = a;", IDLE}, NULL},
    {{NOW "s -> t do b = a;", NOW "s -> t do a = 1;", IDLE}, NULL},
    {{NOW "s -> t; s -> v when a == 1 do b = 1;", NOW "s -> t do a = 1;", IDLE}, NULL},
    {{NOW "s -> t do a = 1;",
      NOW "urgent location w; s -> w do b = 1; w -> v when b == 1 do a = 2;", IDLE},
     NULL},
    // Channels.
    {{NOW "s -> t; s -> v sync c? do b = 1;", NOW "s -> t; t -> v sync c!;", IDLE}, NULL},
    {{NOW "s -> t; s -> v sync d[1]? do b = 1;", NOW "s -> t do a = 1; t -> v sync d[a]!;", IDLE},
     NULL},
    {{NOW "s -> t; t -> v sync all? do b = 1;", NOW "s -> t sync all!;", IDLE}, NULL},
    {{NOW "s -> t do a = 1;", LAZY "s -> t when a == 1 sync all? do b = 1;",
      NOW "s -> t sync all!;"},
     NULL},
    {{LAZY "s -> t sync u!;", LAZY "s -> t sync u?; s -> v do b = 1;", LAZY "s -> t;"}, NULL},
    {{NOW "s -> t do a = 1;", NOW "s -> t sync all! do a = 2;", IDLE}, NULL},
    {{LAZY "s -> s sync c!; s -> t when now < 1 && g > 1; t -> v sync u!;",
      LAZY "s -> s sync c?; s -> t sync u?;", LAZY "s -> t do x = 0; t -> v when x >= 1 do b = 1;"},
     NULL},
    // Committed locations.
    {{"initial committed location s; s -> t do a = 1;",
      "initial committed location s; s -> t sync c?;", LAZY "s -> t sync c! do a = 2;"},
     NULL},
    {{"initial location s invariant x <= 0; s -> t;",
      "initial committed location s; s -> t do a = 1;",
      "initial committed location s; s -> t do a = 2;"},
     "E<> P0.t"},
    {{SPIN, NOW STOP "s -> k; k -> t when a == 1; s -> v do a = 1;", IDLE}, NULL},
    {{SPIN, NOW STOP "s -> k; k -> t when x >= 1; s -> k do x = 1;", IDLE}, NULL},
    {{NOW STOP "s -> k; k -> t do a = 1;", NOW "s -> t do b = a;", IDLE}, NULL},
    {{SPIN, NOW STOP "s -> k;", IDLE}, NULL},
    {{SPIN, NOW STOP "location w invariant x <= 0; s -> k do x = 1; k -> w;", IDLE}, NULL},
    {{SPIN, NOW STOP "s -> k; k -> t do a = 1;", "initial location s invariant a == 0;"}, NULL},
    {{IDLE, "initial committed location s; s -> t;", "initial committed location s; s -> t;"},
     NULL},
    // Deadlocks.
    {{NOW, LAZY "s -> t;", LAZY "s -> t;"}, NULL},
    {{LAZY "urgent location w; s -> w when now <= 1 do a = 1; w -> w when g < 1;",
      LAZY "s -> t when a == 1;", LAZY "s -> t when a == 1;"},
     "E<> deadlock && a == 1"},
    // What a loop that takes no time must not hide.
    {{SPIN, IDLE, IDLE}, "E<> P1.s && P2.t"},
    {{SPIN, NOW "s -> t do a = 1;", IDLE}, "E<> a == 1"},
    {{SPIN, NOW "s -> t do g = 1;", IDLE}, "sup: g"},
    {{SPIN, IDLE, NOW "s -> t do a = 3 - b; t -> v do b = 1;"}, NULL},
    {{SPIN, NOW "s -> s do a++;", IDLE}, NULL},
    {{SPIN, NOW "s -> t do a = b + 1;", NOW "s -> t do b = 2;"}, NULL},
    {{SPIN, NOW "s -> t do b = 2; t -> v when pair[b];", IDLE}, NULL},
    {{SPIN, NOW "s -> t; t -> v when pair[b + 2 - a];", IDLE}, NULL},
    {{SPIN, NOW "s -> t do b = 2; t -> v sync d[b]!;", IDLE}, NULL},
    {{SPIN, NOW "s -> t do b = 2; t -> v sync d[b]?;", NOW "s -> t sync d[0]!;"}, NULL},
    {{SPIN, NOW "location w invariant !pair[b]; s -> w do b = 2;", IDLE}, NULL},
    {{SPIN, "initial location s invariant !pair[b];", NOW "s -> t do b = 2;"}, NULL},
    {{NOW "s -> s; s -> s do g = 0;", NOW "s -> t sync c! do message = 2; s -> v;",
      NOW "s -> t sync c? do b = pair[message]; s -> v;"},
     NULL},
    // Invariants.
    {{NOW "s -> t do a = 1; s -> v;", NOW "urgent location w; s -> w do b = 1; w -> t do b = 2;",
      "initial location s invariant a == 0 || b != 1;"},
     NULL},
    {{NOW "s -> t do a = 1; s -> v;",
      NOW "location w invariant a == 0; s -> w; s -> v;"
          "w -> t when now <= 0 do b = 1;",
      IDLE},
     NULL},
    {{"initial location s invariant x <= b; s -> t when x >= 1;", LAZY "s -> t do b = 1;",
      LAZY "s -> t;"},
     NULL},
    // Clocks.
    {{AT_ONE "s -> t when x >= 1 do a = 1;",
      AT_ONE "urgent location w; void perhaps() { if (b == 2) x = 0; } "
             "s -> w when x >= 1 do perhaps(); w -> t when x >= 1 do a = 2, x = 0, b = 2;",
      LAZY},
     NULL},
    {{NOW "s -> t do g = 1;", NOW "s -> t do x = g; t -> v when x >= 1 && now <= 0 do b = 1;",
      IDLE},
     NULL},
    {{AT_ONE "s -> t when x >= 1 do a = 1;",
      AT_ONE "urgent location w; s -> w when x >= 1 do x = 0; w -> t when x <= 0 do a = 2; w -> v "
             "do b = 1;",
      LAZY},
     NULL},
    {{NOW "s -> t do a = 1;",
      "initial location s invariant x <= 0; urgent location w; s -> w do x = 1; w -> t when x >= 1 "
      "do a = 2; w -> v do b = 1;",
      IDLE},
     NULL},
    {{AT_ONE "s -> t when x >= 1 do a = 1;",
      AT_ONE "urgent location w; s -> w when x >= 1 do x = g; w -> t when x >= 1 do a = 2, b = 1;",
      AT_ONE "s -> t when x >= 1 do g = 0;"},
     NULL},
    {{"initial location s invariant x <= 2; s -> t when x >= 2;",
      AT_ONE "s -> t when x >= 1 do b = 1;", AT_ONE "s -> t when x >= 1 do a = 1;"},
     NULL},
    {{AT_ONE "s -> t when x >= 1;", AT_ONE "s -> t when x >= 1;",
      LAZY "s -> t when now < 1 do b = 1;"},
     NULL},
    {{AT_ONE "s -> t when x >= 1 do g = 0;",
      AT_ONE "s -> v when x >= 1; "
             "s -> t when g >= 1 && x >= 1 && now <= 1 do b = 1;",
      LAZY},
     NULL},
    {{NOW "s -> t do a = 1;",
      NOW "urgent location w; s -> w do x = 1; w -> t when x >= 1 do a = 2;", IDLE},
     NULL},
    {{AT_ONE "s -> t when x >= 1 do a = 1;",
      AT_ONE "urgent location w; s -> w when x >= 1 do x = 0; s -> w when x >= 1; "
             "w -> t when x >= 1 do a = 2; w -> v do b = 1;",
      LAZY},
     NULL},
    {{AT_ONE "s -> t when x >= 1 do a = 1;",
      AT_ONE "urgent location w; s -> w when x >= 1 do x = g; w -> t when x >= 1 do a = 2;", LAZY},
     NULL},
};

static void near_misses_agree_with_regions(void **state) {
    Comparison comparison = {0};
    for (size_t i = 0; i < COUNT_OF(near_misses); i++) {
        Buffer text = {0};
        buffer_printf(&text, "%s", declarations);
        for (int k = 0; k < 3; k++)
            buffer_printf(&text, "automaton P%d { clock x; location t; location v; %s }\n", k,
                          near_misses[i].processes[k]);
        buffer_printf(&text,
                      "system P0, P1, P2, Late;\n"
                      "query: A[] true;\nquery: bounds: seen;\nquery: %s;\n",
                      near_misses[i].query ? near_misses[i].query : "A[] !deadlock");
        Oracle *oracle = oracle_new(buffer_text(&text), MOST_STATES);
        if (!oracle->model)
            fail_on(oracle, "", diag_text(&oracle->context));
        compare(*state, oracle, 1, &comparison);
        oracle_free(oracle);
        buffer_free(&text);
    }
    assert_true(2 * comparison.pruned > comparison.models && comparison.pruned_with_fault > 0);
}

static const char stations[] =
    "const int N = 12; typedef int[1,N] slot_t;\n"
    "automaton Station(const slot_t slot) {\n"
    "  clock x; int[0,2] frames;\n"
    "  initial location before invariant x <= slot; location after invariant x <= N + 1;\n"
    "  committed location turning;\n"
    "  before -> after when x >= slot;\n"
    "  after -> turning when x >= N + 1 && frames < 2 do frames++;\n"
    "  after -> turning when x >= N + 1 && frames == 2;\n"
    "  turning -> before do x = 0;\n"
    "}\n"
    "system Station;\n"
    "query: A[] !deadlock;\n";

// Without the reduction each subset of the stations has a state.
static void it_is_used_unasked_and_only_where_it_may_be(void **state) {
    scratch_write(*state, "m.dta", stations);
    assert_exit(0, *state, "dtac check m.dta -j 1 --max-states 1000 --stats | grep stubborn");
    assert_exit(3, *state, "dtac check m.dta --max-states 1000 -O0");
    assert_exit(3, *state, "dtac check m.dta --max-states 1000 --certificate proof");
    assert_exit(3, *state,
                "dtac check m.dta --max-states 1000 -q 'A<> Station(1).frames == 2'"
                " -q 'Station(1).after --> Station(1).before'");
    assert_exit(3, *state,
                "sed 's/^system Station/automaton Low { initial location l; }\\n"
                "system Low < Station/' m.dta > p.dta && dtac check -w p.dta --max-states 1000");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        SCRATCH_TEST(reduced_searches_agree_with_regions),
        SCRATCH_TEST(near_misses_agree_with_regions),
        SCRATCH_TEST(it_is_used_unasked_and_only_where_it_may_be),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
