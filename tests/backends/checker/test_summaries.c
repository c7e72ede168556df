// The summaries of functions against walking each call anew and against the evaluator, on random
// code.
#include "ir/analysis/access.h"
#include "tests/backends/checker/random_code.h"
#include "tests/common/models.h"

#include <string.h>

enum { EDGES = 40, MOST_CELLS = 128, RUNS = 20 };

// What one list of updates may do to each cell.
typedef struct Touched {
    bool read_first[MOST_CELLS]; // before any sure write
    bool surely_written[MOST_CELLS];
    IntRange written[MOST_CELLS];
} Touched;

static void note_read(void *data, CellSpan span) {
    Touched *touched = data;
    FOR_EACH_CELL(cell, span) {
        touched->read_first[cell] |= !touched->surely_written[cell];
    }
}

static void note_write(void *data, CellSpan span, IntRange value, bool sure) {
    Touched *touched = data;
    FOR_EACH_CELL(cell, span) {
        touched->surely_written[cell] |= sure;
        touched->written[cell] = int_range_join(touched->written[cell], value);
    }
}

static Touched touched_by(Access *access, const Process *process, size_t edge) {
    Touched touched = {0};
    for (size_t cell = 0; cell < MOST_CELLS; cell++)
        touched.written[cell] = INT_RANGE_EMPTY;
    access_updates(access, process, &process->automaton->edges.items[edge]->updates,
                   &(AccessEvents){note_read, note_write, .data = &touched});
    return touched;
}

// Returns false if the updates fault.
static bool run_updates(Evaluator *evaluator, const Edge *edge, int32_t *cells) {
    evaluator->cells = cells;
    evaluator->fault.raised = false;
    eval_updates(evaluator, &edge->updates);
    return !evaluator->fault.raised;
}

// The updates run on a random state, and on one that is equal only in the cells said to be read.
static bool holds_in_a_run(const Touched *touched, Evaluator *evaluator, const Edge *edge,
                           Random *random) {
    const System *system = evaluator->system;
    int32_t before[2][MOST_CELLS] = {{0}}, after[2][MOST_CELLS];
    FOR_EACH (Leaf, leaf, system->cells)
        for (int run = 0; run < 2; run++)
            before[run][leaf_index] = run && touched->read_first[leaf_index]
                                          ? before[0][leaf_index]
                                          : random_between(random, leaf.min > -1 ? leaf.min : -1,
                                                           leaf.max < 2 ? leaf.max : 2);
    memcpy(after, before, sizeof after);
    eval_bind(evaluator, edge->selects.items[0], random_between(random, -1, 1));
    eval_bind(evaluator, edge->selects.items[1], 0);
    if (!run_updates(evaluator, edge, after[0]) || !run_updates(evaluator, edge, after[1]))
        return true;
    for (size_t cell = 0; cell < system->cells.count; cell++)
        if ((touched->surely_written[cell] || after[0][cell] != before[0][cell]) &&
            (after[0][cell] != after[1][cell] ||
             !int_range_has(touched->written[cell], after[0][cell])))
            return false;
    return true;
}

// Returns how often analysing for all arguments at once gave another answer.
static size_t compare_walks(const System *light, const System *heavy, const char *source,
                            Random *random) {
    size_t coarser = 0;
    Access *kept = access_new(light, NULL), *fresh = access_new(light, NULL),
           *coarse = access_new(heavy, NULL);
    Evaluator evaluator = evaluator_new(light->model, light);
    for (size_t i = 0; i < light->process_count; i++)
        FOR_EACH (const Edge *, edge, light->processes[i].automaton->edges) {
            evaluator.process = &light->processes[i];
            access_forget(fresh);
            Touched anew = touched_by(fresh, &light->processes[i], edge_index),
                    replayed = touched_by(kept, &light->processes[i], edge_index),
                    for_all = touched_by(coarse, &heavy->processes[i], edge_index);
            bool holds = memcmp(&anew, &replayed, sizeof anew) == 0;
            for (int run = 0; run < RUNS; run++)
                holds &= holds_in_a_run(run % 2 ? &for_all : &replayed, &evaluator, edge, random);
            if (!holds)
                fail_on_model(source, "edge %zu of process %zu", edge_index, i);
            coarser += memcmp(&anew, &for_all, sizeof anew) != 0;
        }
    evaluator_free(&evaluator);
    access_free(kept);
    access_free(fresh);
    access_free(coarse);
    return coarser;
}

static void summaries_report_what_the_bodies_do(void **state) {
    (void)state;
    Random random = random_start();
    size_t coarser = 0;
    for (int round = random_rounds(10); round > 0; round--) {
        Context context = {.no_warnings = true};
        Buffer light = {0}, heavy = {0};
        buffer_puts(&light, round % 2 ? "pragma uppaal;\n" : "");
        buffer_puts(&heavy, buffer_text(&light));
        random_code_heavy_model(&heavy, &(Random){random.state}, EDGES);
        random_code_model(&light, &random, EDGES);
        const System *system =
            system_build(lowered_model(&context, STAGE_AUTOMATA, "%s", buffer_text(&light)));
        assert_true(system->cells.count <= MOST_CELLS);
        coarser += compare_walks(
            system,
            system_build(lowered_model(&context, STAGE_AUTOMATA, "%s", buffer_text(&heavy))),
            buffer_text(&light), &random);
        buffer_free(&light);
        buffer_free(&heavy);
        context_free(&context);
    }
    assert_true(coarser > 0);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(summaries_report_what_the_bodies_do)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
