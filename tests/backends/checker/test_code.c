// Generated code against the evaluator, on random guards, updates and functions.
#include "driver/jobs/module.h"
#include "ir/eval/wrapping.h"
#include "support/source.h"
#include "tests/backends/checker/random_code.h"
#include "tests/common/models.h"

#include <stdlib.h>
#include <string.h>

// Code for the first is optimised before it runs, and code for the second is not.
enum { FEW_EDGES = 12, MANY_EDGES = 60 };
enum { STEPS = 6000, STEPS_PER_RUN = 40 };

typedef struct Pair {
    const Checker *checker;
    const char *source;
    Evaluator evaluator;
    ModelFrame frame;
    size_t bytes; // of the cells
    size_t faults, changes;
} Pair;

static void assert_same_fault(Pair *pair, const Edge *edge) {
    Context *context = pair->checker->unit.context;
    const Fault *wanted = &pair->evaluator.fault;
    int site = pair->frame.fault.site;
    uint32_t wanted_line = wanted->raised ? source_position(context, wanted->span).line : 0;
    uint32_t line = site ? pair->checker->program->sites[site - 1].place->line : 0;
    if (line != wanted_line || memcmp(pair->frame.cells, pair->evaluator.cells, pair->bytes) != 0)
        fail_on_model(pair->source,
                      "the edge on line %u: the evaluator faults on line %u (%s), the code on %u",
                      source_position(context, edge->span).line, wanted_line,
                      wanted->raised ? wanted->message : "not at all", line);
    pair->faults += site != 0;
    pair->frame.fault.site = 0;
    pair->frame.steps_before_call = pair->frame.steps;
    pair->evaluator.fault.raised = false;
}

// The updates run whatever the guard says, so that every one of them is tried.
static void take_random_edge(Pair *pair, Random *random) {
    const SymbolicModel *symbolic = &pair->checker->symbolic;
    int process = random_between(random, 0, 2),
        position = random_between(random, 0, (int)symbolic->flow_graphs[0]->flow_edges.count - 1);
    const CompiledProcess *self = &symbolic->compiled->processes[process];
    const CompiledEdge *compiled = &self->automaton->edges[position];
    const Edge *edge = symbolic->flow_graphs[process]->flow_edges.items[position].edge;
    assert_int_equal(model_call(compiled->count_selections, &pair->frame, self, 0),
                     3 * (process + 1));
    int first = random_between(random, -1, 1), second = random_between(random, 0, process);
    int selection = (first + 1) * (process + 1) + second;
    pair->evaluator.process = &pair->checker->system->processes[process];
    eval_bind(&pair->evaluator, edge->selects.items[0], first);
    eval_bind(&pair->evaluator, edge->selects.items[1], second);

    bool wanted = eval_bool(&pair->evaluator, edge->guard);
    bool holds = !compiled->guard || model_call(compiled->guard, &pair->frame, self, selection);
    if (!pair->evaluator.fault.raised && !pair->frame.fault.site && holds != wanted)
        fail_on_model(pair->source, "the guard on line %u differs",
                      source_position(pair->checker->unit.context, edge->span).line);
    assert_same_fault(pair, edge);

    eval_updates(&pair->evaluator, &edge->updates);
    model_call(compiled->update, &pair->frame, self, selection);
    pair->changes += !pair->evaluator.fault.raised;
    assert_same_fault(pair, edge);
}

static void assert_within_found_values(const Pair *pair) {
    const CompiledModel *model = pair->checker->symbolic.compiled;
    for (int i = 0; i < model->cell_count; i++)
        if (pair->frame.cells[i] < model->cells[i].min ||
            pair->frame.cells[i] > model->cells[i].max)
            fail_on_model(pair->source, "%s = %d is outside [%d,%d]",
                          pair->checker->symbolic.names->cells[i].name, pair->frame.cells[i],
                          model->cells[i].min, model->cells[i].max);
}

static void walk(const Checker *checker, const char *source, Random *random) {
    const System *system = checker->system;
    const CompiledModel *model = checker->symbolic.compiled;
    Pair pair = {checker,
                 source,
                 evaluator_new(system->model, system),
                 {.fixed = model->fixed, .model = model},
                 .bytes = system->cells.count * sizeof(int32_t)};
    pair.evaluator.cells = arena_alloc(system->model->arena, pair.bytes);
    pair.frame.cells = arena_alloc(system->model->arena, pair.bytes);
    for (int step = 0; step < STEPS; step++) {
        if (step % STEPS_PER_RUN == 0) {
            memcpy(pair.evaluator.cells, system->initial.items, pair.bytes);
            memcpy(pair.frame.cells, system->initial.items, pair.bytes);
        }
        take_random_edge(&pair, random);
        assert_within_found_values(&pair);
    }
    assert_true(pair.faults > STEPS / 50 && pair.changes > STEPS / 10);
    evaluator_free(&pair.evaluator);
}

static void code_matches_the_evaluator(void **state) {
    Scratch *scratch = *state;
    setenv("XDG_CACHE_HOME", scratch->path, 1);
    bool has_clang = scratch_run(scratch, "command -v clang") == 0;
    Random random = random_start();
    size_t shared_functions = 0, rerolled = 0, flattened = 0;
    for (int round = 0, rounds = random_rounds(4); round < rounds; round++) {
        // Every other round is clang's, where there is one.
        setenv("CC", has_clang && round % 2 ? "clang" : "cc", 1);
        bool shares = round % 3 != 1;
        setenv("DTAC_TUNING", shares ? "share=0" : "share=1000000000", 1);
        Context context = {.no_warnings = true};
        Buffer source = {0};
        bool wraps = round % 4 == 1 || round % 4 == 2;
        buffer_puts(&source, wraps ? "pragma uppaal;\n" : "");
        random_code_model(&source, &random, round % 4 < 2 ? MANY_EDGES : FEW_EDGES);
        Model *model = lowered_model(&context, STAGE_AUTOMATA, "%s", buffer_text(&source));
        CheckOptions options = check_options_default();
        Checker checker;
        Module module = {0};
        assert_true(checker_build(&checker,
                                  &(CheckerRequest){model, .options = &options, .optimize = true}));
        if (checker.symbolic.refusal)
            fail_on_model(buffer_text(&source), "%s", checker.symbolic.refusal);
        assert_true(shares || !checker.unit.shared_count);
        const char *code = buffer_text(&checker.unit.code);
        shared_functions += strstr(code, "[row + ") != NULL;
        rerolled += strstr(code, "\nstatic const int v") != NULL;
        assert_int_equal(wrapping_may_happen(model), wraps);
        flattened += strstr(code, "goto again_") != NULL;
        const Compilation *failed = module_load(&module, &checker, NULL);
        if (failed)
            fail_msg("%s\n%s", failed->failure, failed->messages);
        walk(&checker, buffer_text(&source), &random);
        module_free(&module);
        checker_free(&checker);
        buffer_free(&source);
        context_free(&context);
    }
    print_message(
        "models with shared functions: %zu, rerolled statements: %zu, loops as jumps: %zu\n",
        shared_functions, rerolled, flattened);
    assert_true(shared_functions > 0 && rerolled > 0 && flattened > 0);
}

int main(void) {
    const struct CMUnitTest tests[] = {SCRATCH_TEST(code_matches_the_evaluator)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
