#include "driver/jobs/coverage.h"

#include "driver/jobs/check.h"
#include "driver/jobs/module.h"
#include "driver/jobs/path_check.h"
#include "ir/premise.h"
#include "runtime/main/zone_answer.h"
#include "runtime/search/coverage.h"
#include "support/base/heap.h"
#include "support/diag.h"

#include <stdlib.h>

// The model's first query is `E<> true`, which every path shows. The others ask for the premises,
// whose parts are the last ones, in the same order.
typedef struct CoverageJob {
    Job *job;
    const CoverageOptions *options;
    CheckOptions check;
    ModelCoverage *coverage;
    Model *model;
    size_t first_premise; // among the parts
    Checker checker;
    Module module;
    Budget replay;
    bool writes_code;
    DelayedSteps steps; // of the path that is being replayed, if it `writes_code`
    Arena step_arena;
    CoveragePart *asked; // the premise that has a search of its own just now
} CoverageJob;

static CoveragePart *premise_part(const CoverageJob *run, int query) {
    return &run->coverage->parts.list.items[run->first_premise + (size_t)query - 1];
}

static void ask_for_premises(CoverageJob *run) {
    Model *model = run->model;
    CoverageParts *parts = &run->coverage->parts;
    QueryList written = model->queries;
    model->queries = (QueryList){0};
    Query asked = {.name = name_of(model->context, "coverage"),
                   .kind = QUERY_POSSIBLY,
                   .predicate = expr_bool(model, true, (Span){0})};
    VEC_PUSH(model->arena, model->queries, arena_copy(model->arena, &asked, sizeof asked));
    run->first_premise = parts->list.count;
    FOR_EACH (const Query *, query, written) {
        asked = (Query){.name = query->name,
                        .span = query->span,
                        .kind = QUERY_POSSIBLY,
                        .predicate = query_premise(model, query)};
        if (!asked.predicate || !check_options_select(&run->options->check, query->name))
            continue;
        VEC_PUSH(model->arena, model->queries, arena_copy(model->arena, &asked, sizeof asked));
        VEC_PUSH(model->arena, parts->list,
                 (CoveragePart){PART_PREMISE, .span = query->span, .name = query->name});
    }
}

static EdgeTargets table_targets(const CoverageJob *run) {
    Arena *arena = run->model->arena;
    const CoverageParts *parts = &run->coverage->parts;
    size_t count = run->checker.system->process_count;
    const uint32_t **by_process = ARENA_ARRAY(arena, const uint32_t *, count);
    Map tables = {0};
    for (size_t i = 0; i < count; i++) {
        const FlowGraph *graph = run->checker.symbolic.flow_graphs[i];
        by_process[i] = map_get(&tables, graph);
        if (by_process[i])
            continue;
        uint32_t *table = ARENA_ARRAY(arena, uint32_t, graph->flow_edges.count + 1);
        FOR_EACH (FlowEdge, flow, graph->flow_edges)
            table[flow_index] =
                coverage_parts_target(parts, graph->automaton, flow.edge, flow.branch);
        map_put(arena, &tables, graph, table);
        by_process[i] = table;
    }
    return (EdgeTargets){by_process, parts->targets.count + 1};
}

static bool check_on_model(void *data, int query, const SymbolicPath *path, const Timing *timing) {
    CoverageJob *run = data;
    return path_check(&run->checker, query, path, timing, &run->replay);
}

static bool check_and_keep(void *data, int query, const SymbolicPath *path, const Timing *timing) {
    CoverageJob *run = data;
    for (size_t i = 0; run->writes_code && i < path->step_count; i++) {
        const PathStep *step = &path->steps[i];
        DelayedStep next = {rational(timing->delays[i], timing->ticks_per_unit),
                            path_step_in_model(&run->checker.searched.items[query],
                                               &run->step_arena, step->moves, step->move_count)};
        VEC_PUSH(&run->step_arena, run->steps, next);
    }
    return check_on_model(run, query, path, timing);
}

static bool replay_path(CoverageJob *run, const SymbolicPath *path, bool is_test) {
    Monitor monitor;
    monitor_start_for_path(&monitor, run->replay);
    WitnessRequest request = {run->checker.program, .path = path, .check = check_and_keep,
                              .data = run, .monitor = &monitor};
    CheckResult result = {0};
    bool holds = witness_build_trace(&request, &result) == WITNESS_HOLDS;
    result.trace.ending = NULL;
    if (holds && is_test)
        test_files_add(run->options->tests, &result.trace, run->checker.system,
                       run->writes_code ? &run->steps : NULL);
    run->steps = (DelayedSteps){0};
    arena_free(&run->step_arena);
    result_free(&result);
    return holds;
}

static bool confirm_sighting(void *run, const SymbolicPath *path) {
    return replay_path(run, path, false);
}

static bool take_test(void *run, const SymbolicPath *path) {
    return replay_path(run, path, true);
}

static void show_progress(void *data, int query, const SearchCounts *counts) {
    const CoverageJob *run = data;
    (void)query;
    run->options->progress(run->options->data, "coverage", counts);
}

static void judge_part(CoveragePart *part, Sighting best, bool is_complete) {
    if (best == SIGHTING_CONFIRMED)
        part->status = PART_COVERED;
    else if (best == SIGHTING_NONE && is_complete)
        part->status = PART_UNCOVERED;
    else if (is_complete && part->kind != PART_PREMISE)
        part->remark = "the zones have it, but no run to it was confirmed";
}

static void judge_parts(CoverageJob *run, const CoverageResult *found) {
    SearchOutcome outcome = found->search.outcome;
    bool has_started = outcome == SEARCH_SATISFIED || found->search.counts.explored > 0;
    for (size_t i = 0; i < run->first_premise; i++) {
        CoveragePart *part = &run->coverage->parts.list.items[i];
        Sighting best = part->is_initial && has_started ? SIGHTING_CONFIRMED : SIGHTING_NONE;
        FOR_EACH (uint32_t, target, part->targets)
            best = found->targets[target] > best ? found->targets[target] : best;
        judge_part(part, best, outcome == SEARCH_SATISFIED);
    }
}

static void search_edges(CoverageJob *run) {
    const CheckerProgram *program = run->checker.program;
    Arena *arena = run->model->arena;
    VEC(ModelFunction *) formulas = {0};
    VEC(CoveragePart *) watched = {0};
    for (int i = 1; i < program->query_count; i++) {
        const ProgramQuery *query = &program->queries[i];
        if (query->engine != ENGINE_ZONES || query->own_model ||
            !coverage_can_watch(program->model, &program->model->queries[query->compiled]))
            continue;
        VEC_PUSH(arena, formulas, program->model->queries[query->compiled].predicate);
        VEC_PUSH(arena, watched, premise_part(run, i));
    }
    CoverageRequest request = {.model = program->model,
                               .targets = table_targets(run),
                               .formulas = formulas.items,
                               .formula_count = formulas.count,
                               .confirm = confirm_sighting,
                               .take_run = run->options->tests ? take_test : NULL,
                               .data = run};
    CheckOptions check = job_share_time(run->job, &run->check, 1);
    run->replay = check_options_budget(&check, 0);
    SearchOptions options = zone_answer_options(&check);
    options.progress = run->options->progress ? show_progress : NULL;
    options.data = run;
    CoverageResult found = coverage_search(&request, &options);
    zone_answer_outcome(program, &check, &found.search, &run->coverage->search);
    run->coverage->edges_without_run = found.targets_without_run;
    judge_parts(run, &found);
    FOR_EACH (CoveragePart *, part, watched)
        judge_part(part, found.formulas[part_index], found.search.outcome == SEARCH_SATISFIED);
    free(found.targets);
    free(found.formulas);
}

static void take_premise_result(void *data, const CheckResult *result) {
    CoverageJob *run = data;
    if (result->verdict == VERDICT_SATISFIED)
        run->asked->status = PART_COVERED;
    else if (result->verdict == VERDICT_VIOLATED)
        run->asked->status = PART_UNCOVERED;
    else if (result->reason)
        run->asked->remark = arena_format(run->model->arena, "%s", result->reason);
}

// A premise that reads clocks would refine every zone of the main search. Its own search ends where
// it first holds.
static void search_open_premises(CoverageJob *run) {
    CheckerProgram *program = run->checker.program;
    for (int i = 0; i < program->query_count; i++)
        run->checker.queries[i].is_unasked = true;
    for (int i = 1; i < program->query_count; i++) {
        run->asked = premise_part(run, i);
        if (run->asked->status != PART_UNDECIDED)
            continue;
        CheckOptions check = job_share_time(run->job, &run->check, 1);
        run->checker.queries[i].is_unasked = false;
        session_run(program, &check, &(SessionHost){.check = check_on_model, .data = run},
                    &(SessionListener){.result = take_premise_result, .data = run});
        run->checker.queries[i].is_unasked = true;
    }
}

// Returns why there is no code, or NULL.
static const char *load_code(CoverageJob *run) {
    const atomic_int *interrupted = run->check.interrupted;
    const Compilation *failed = module_load(&run->module, &run->checker, interrupted);
    if (failed && interrupted && atomic_load(interrupted))
        return "interrupted";
    if (failed)
        module_explain_failure(run->job->context, failed);
    return failed ? failed->failure : NULL;
}

static void search_model(CoverageJob *run) {
    const ProgramQuery *anchor = &run->checker.queries[0];
    const char *obstacle = anchor->engine == ENGINE_ZONES ? load_code(run) : anchor->reason;
    job_show_diagnostics(run->job);
    if (obstacle) {
        result_give_up(&run->coverage->search, "%s", obstacle);
        return;
    }
    search_edges(run);
    if (run->coverage->search.verdict == VERDICT_SATISFIED)
        search_open_premises(run);
}

// Edges that are written together have one span, and keep their order.
static void sort_by_source(Arena *arena, CoverageParts *parts) {
    Heap heap = {0};
    FOR_EACH (CoveragePart, part, parts->list)
        heap_push(&heap, (HeapEntry){.cost = part.span.begin, .number = part_index});
    const CoveragePart *unsorted =
        arena_copy(arena, parts->list.items, parts->list.count * sizeof *unsorted);
    for (size_t i = 0; i < parts->list.count; i++)
        parts->list.items[i] = unsorted[heap_pop(&heap).number];
    free(heap.items);
}

bool job_coverage(Job *job, const CoverageOptions *options, ModelCoverage *coverage) {
    CoverageJob run = {job, options, options->check, coverage,
                       .model = job_load_to_run(job, STAGE_AUTOMATA, "run to cover anything")};
    if (!run.model)
        return false;
    check_selection(run.model, &options->check);
    coverage->parts = coverage_parts_find(run.model, job->read.stdlib_folder);
    ask_for_premises(&run);
    bool optimize = job->passes.optimize;
    // Test code may show any clock anywhere, so none is merged.
    run.writes_code = options->tests && model_has_test_code(run.model);
    job->passes.optimize &= !run.writes_code;
    if (diag_failed(job->context) || !job_lower(job, run.model, STAGE_AUTOMATA, STAGE_CORE))
        return false;
    run.check.only.count = 0;
    run.check.trace = TRACE_NONE;
    CheckerRequest request = {.core = run.model,
                              .options = &run.check,
                              .optimize = optimize,
                              .observes_every_edge = true};
    bool built = checker_build(&run.checker, &request);
    if (built) {
        run.check = job_begin_search(job, &run.check);
        search_model(&run);
        job_end_search(job);
    }
    module_free(&run.module);
    checker_free(&run.checker);
    sort_by_source(run.model->arena, &coverage->parts);
    return built;
}

size_t model_coverage_count(const ModelCoverage *coverage, PartKind kind, PartStatus status) {
    size_t count = 0;
    FOR_EACH (CoveragePart, part, coverage->parts.list)
        count += (kind == PART_KINDS || part.kind == kind) && part.status == status;
    return count;
}
