#include "runtime/search/coverage.h"

#include "runtime/search/reach.h"
#include "runtime/search/result.h"
#include "runtime/search/symmetry_reduction.h"

enum { MOST_SPURIOUS_SIGHTINGS = 200 }; // of one target

// The targets and then the formulas are the items. All changes are made under the mutex of `reach`.
typedef struct CoverageSearch {
    const CoverageRequest *request;
    Abstraction abstraction;
    Reach reach;
    CoveringScope scope;
    _Atomic(Sighting) *sightings; // by item
    size_t open_count;
    int *spurious_counts;      // by target
    const StateNode **sources; // by target: a node from which it fires
} CoverageSearch;

static bool coverage_over_approximates(const CompiledModel *model) {
    return model->has_stopwatches || model->replays_witnesses;
}

bool coverage_can_watch(const CompiledModel *model, const CompiledQuery *query) {
    return query_is_discrete(query) && !coverage_over_approximates(model) &&
           (!model->queries->orbits || query->orbits == model->queries->orbits);
}

static inline bool coverage_is_open(const CoverageSearch *search, size_t item) {
    return atomic_load_explicit(&search->sightings[item], memory_order_relaxed) <
           SIGHTING_ABANDONED;
}

static void coverage_note(CoverageSearch *search, size_t item, Sighting sighting) {
    search->sightings[item] = sighting;
    if (sighting >= SIGHTING_ABANDONED && --search->open_count == 0)
        monitor_halt(search->reach.monitor, HALT_FINISHED);
}

static Sighting coverage_judge(CoverageSearch *search, const StateNode *source, size_t target) {
    const CoverageRequest *request = search->request;
    if (!coverage_over_approximates(request->model) ||
        covering_run_confirm(&search->scope, source, target, request->confirm))
        return SIGHTING_CONFIRMED;
    return ++search->spurious_counts[target] < MOST_SPURIOUS_SIGHTINGS ? SIGHTING_DOUBTED
                                                                       : SIGHTING_ABANDONED;
}

// The search drops most successors before it reads their invariants, so they are read here.
static void coverage_note_step(CoverageSearch *search, SuccessorGenerator *generator,
                               const StateNode *source) {
    SymbolicTransition fired = generator->fired;
    const EdgeMove *moves = generator->fired_list->moves.items + fired.moves.first;
    if (!successor_zone(generator) || !successor_delay(generator, false))
        return;
    pthread_mutex_lock(&search->reach.mutex);
    for (uint32_t i = 0; i < fired.moves.count && !monitor_halted(generator->monitor); i++) {
        size_t target = edge_target_of(&search->request->targets, moves[i].edge);
        if (!coverage_is_open(search, target))
            continue;
        search->sources[target] = source;
        coverage_note(search, target, coverage_judge(search, source, target));
    }
    pthread_mutex_unlock(&search->reach.mutex);
}

static bool coverage_watch_step(void *data, ReachWorker *worker, NodeOrigin origin, uint32_t mark) {
    (void)mark;
    CoverageSearch *search = data;
    SuccessorGenerator *generator = &worker->generator;
    const EdgeMove *moves = generator->fired_list->moves.items + generator->fired.moves.first;
    for (uint32_t i = 0; i < generator->fired.moves.count; i++)
        if (coverage_is_open(search, edge_target_of(&search->request->targets, moves[i].edge))) {
            coverage_note_step(search, generator, origin.parent);
            break;
        }
    return true;
}

static void coverage_watch_state(ReachWorker *worker, PredicateEvaluator *evaluator,
                                 const StateNode *node) {
    (void)node;
    CoverageSearch *search = worker->reach->data;
    const CoverageRequest *request = search->request;
    for (size_t i = 0; i < request->formula_count; i++) {
        size_t item = request->targets.count + i;
        if (!coverage_is_open(search, item))
            continue;
        Truth truth = predicate_evaluate(evaluator, request->formulas[i]);
        if (truth == TRUTH_NO)
            continue;
        pthread_mutex_lock(&search->reach.mutex);
        if (coverage_is_open(search, item) && !monitor_halted(worker->reach->monitor))
            coverage_note(search, item,
                          truth == TRUTH_YES ? SIGHTING_CONFIRMED : SIGHTING_ABANDONED);
        pthread_mutex_unlock(&search->reach.mutex);
    }
}

static void coverage_run(CoverageSearch *search, SearchContext *context,
                         const CoverageRequest *request, const AbstractionSpec *spec) {
    size_t targets = request->targets.count, items = targets + request->formula_count;
    bool symmetric = spec->query->orbits != NULL;
    *search = (CoverageSearch){
        .request = request,
        .reach = {.abstraction = &search->abstraction,
                  .monitor = &context->monitor,
                  .threads = search_context_threads(context),
                  .discovered = request->formula_count ? coverage_watch_state : NULL,
                  .data = search},
        .scope = {&search->abstraction, symmetric, &context->monitor, request->targets,
                  request->data},
        .sightings = BLOCK_OF(_Atomic(Sighting), items),
        .open_count = items - 1,
        .spurious_counts = BLOCK_OF(int, targets),
        .sources = BLOCK_OF(const StateNode *, targets)};
    search->sightings[NO_EDGE_TARGET] = SIGHTING_ABANDONED;
    abstraction_build(&search->abstraction, context->network, spec);
    if (symmetric)
        symmetry_reduction_add(&search->reach);
    reach_add_strategy(&search->reach,
                       (ReachStrategy){.data = search, .filter_step = coverage_watch_step});
    reach_run(&search->reach);
}

static void coverage_release(CoverageSearch *search) {
    reach_free(&search->reach);
    abstraction_free(&search->abstraction);
    free((void *)search->sightings);
    free(search->spurious_counts);
    free((void *)search->sources);
}

// As for a query, a fault or a limit counts only if something has not been found.
static CoverageResult coverage_conclude(CoverageSearch *search) {
    const CoverageRequest *request = search->request;
    size_t targets = request->targets.count;
    CoverageResult result = {.targets = BLOCK_OF(Sighting, targets),
                             .formulas = BLOCK_OF(Sighting, request->formula_count)};
    for (size_t i = 0; i < targets; i++) {
        result.targets[i] = search->sightings[i];
        if (result.targets[i] != SIGHTING_CONFIRMED)
            search->sources[i] = NULL;
    }
    for (size_t i = 0; i < request->formula_count; i++)
        result.formulas[i] = search->sightings[targets + i];
    SearchResult *found = &result.search;
    bool limited = search_result_begin(&search->abstraction, search->reach.monitor, found);
    bool has_found_all = search->open_count == 0 && search->reach.workers[0]->expansions > 0;
    if (search->reach.bad_start >= 0) {
        search_result_bad_start(found, search->reach.bad_start);
    } else if (search->reach.fault.seen && !has_found_all) {
        found->outcome = SEARCH_FAULT;
        found->fault = search->reach.fault.fault;
    } else if (!limited || has_found_all) {
        found->outcome = SEARCH_SATISFIED;
    }
    return result;
}

CoverageResult coverage_search(const CoverageRequest *request, const SearchOptions *options) {
    Network network;
    SearchContext context = {.network = &network, .options = options};
    monitor_start(&context.monitor, options, request->query);
    network_build(&network, request->model, search_tuning(options).collapse, &context.monitor);
    AbstractionSpec spec = search_context_abstraction(&context, request->model->queries);
    CoverageSearch search;
    coverage_run(&search, &context, request, &spec);
    while (search_context_widen_kernels(&search.abstraction, &context.monitor, &spec)) {
        coverage_release(&search);
        coverage_run(&search, &context, request, &spec);
    }
    CoverageResult result = coverage_conclude(&search);
    if (request->take_run)
        result.targets_without_run =
            covering_runs_find(&search.scope, search.sources, request->take_run);
    coverage_release(&search);
    network_free(&network);
    return result;
}
