#include "runtime/search/liveness.h"

#include "runtime/search/convex_hull.h"
#include "runtime/search/evidence.h"
#include "runtime/search/hull_cycles.h"
#include "runtime/search/initial_state.h"
#include "runtime/search/lasso_bfs.h"
#include "runtime/search/lasso_nonzeno.h"
#include "runtime/search/lasso_overrun.h"
#include "runtime/search/lasso_team.h"
#include "runtime/search/result.h"
#include "runtime/search/side_search.h"
#include "runtime/search/symmetry_reduction.h"
#include "runtime/trace/timing.h"

typedef enum LivenessGoal {
    GOAL_MAXIMAL_PATH,
    GOAL_OVERRUN,
    GOAL_OVERRUN_TO_SHOW, // the query is known to be violated, and this is a side search
} LivenessGoal;

enum { LASSO_WORK_PER_WALK_WORK = 8 };

typedef struct Liveness {
    SearchContext *context;
    QueryTask task;
    LivenessGoal goal;
    Abstraction abstraction;
    // These also have the spare clock, for the time since the premise and for ticks. Each is built
    // only if a lasso search needs it.
    Abstraction measuring, ticking;
    PassedList passed;    // shared by the lasso searches
    LassoSearch **lassos; // by thread and then by helper, each made when first needed
    size_t threads;       // that search for premises; 1 if there are none
    LassoTeam team;
    bool seeks_first_fault; // threads have found a fault and no maximal path
    LassoSearch *finder;    // afterwards: one with a path, or else with a fault, or else any
    Reach reach;            // for -->; otherwise only its `fault` and `bad_start` are used
    SideSearch side;
    FoundFault premise_fault;
    atomic_bool met_premise;
    bool hull_met_premise;
    AbstractionSpec spec;
    bool over_approximates; // Extra+LU, so only the absence of a finding counts
    bool by_hull, holds_by_hull;
    NodeList hulls; // in the order of their expansion
    // If this is set, that search has found a maximal path, and `bfs` looks for the shortest.
    const struct Liveness *shortens;
    LassoBfs bfs;
    void *ranked; // NULL, or the finished nodes, for a certificate
} Liveness;

// A certificate numbers real states, and covers them by inclusion.
static bool liveness_gives_evidence(const Liveness *liveness) {
    const CompiledQuery *query = liveness->task.query;
    return liveness->context->options->evidence && !query->has_time_limit &&
           !query->assumes_nonzeno;
}

static bool liveness_is_symmetric(const Liveness *liveness) {
    return liveness->over_approximates && liveness->task.query->orbits &&
           !liveness_gives_evidence(liveness);
}

static bool liveness_confirm_path(void *data);

static LassoSearch *liveness_lasso_search(Liveness *liveness, size_t thread) {
    if (liveness->lassos[thread])
        return liveness->lassos[thread];
    const Abstraction *ticking = liveness->ticking.network ? &liveness->ticking : NULL;
    const Abstraction *abstraction = liveness->goal != GOAL_MAXIMAL_PATH ? &liveness->measuring
                                     : ticking                           ? ticking
                                                                         : &liveness->abstraction;
    LassoSearch *lasso = lasso_new(abstraction, liveness->task.query,
                                   liveness_is_symmetric(liveness), &liveness->passed, thread);
    lasso->evidence = liveness->ranked;
    if (liveness->goal != GOAL_MAXIMAL_PATH)
        lasso_overrun_attach(lasso, liveness->task.query->time_limit, ticking);
    else if (ticking)
        lasso_nonzeno_attach(lasso);
    if (liveness_is_symmetric(liveness))
        liveness->context->monitor.techniques |= TECHNIQUE_SYMMETRY;
    lasso->stops_at_fault = liveness->over_approximates || liveness->seeks_first_fault;
    if (thread < liveness->threads && liveness->team.size > 0)
        lasso_team_serve(&liveness->team, lasso);
    if (liveness->shortens) {
        lasso->finished = &liveness->shortens->passed;
        lasso_bfs_attach(&liveness->bfs, lasso);
    } else if (liveness->context->network->model->has_stopwatches && !liveness->over_approximates) {
        lasso->confirms = liveness_confirm_path;
        lasso->confirmer = liveness;
    }
    return liveness->lassos[thread] = lasso;
}

static LassoSearch *liveness_helper_search(void *data, size_t helper) {
    Liveness *liveness = data;
    return liveness_lasso_search(liveness, liveness->threads + helper);
}

static size_t liveness_count_idle_cores(void *data) {
    Liveness *liveness = data;
    WaitingList *waiting_list = &liveness->reach.waiting_list;
    pthread_mutex_lock(&waiting_list->mutex);
    size_t busy = waiting_list->busy;
    pthread_mutex_unlock(&waiting_list->mutex);
    return liveness->threads - (busy > 0 ? busy : 1);
}

static size_t liveness_search_count(const Liveness *liveness) {
    return liveness->threads + liveness->team.size;
}

static void liveness_note_fault(Liveness *liveness, FoundFault fault) {
    pthread_mutex_lock(&liveness->reach.mutex);
    if (!liveness->premise_fault.seen)
        liveness->premise_fault = fault;
    pthread_mutex_unlock(&liveness->reach.mutex);
}

// Premises come in the order of their distance, which is their mark.
static bool liveness_wants_premise(Liveness *liveness, const ReachWorker *worker,
                                   uint32_t distance) {
    if (!liveness->shortens)
        return true;
    ShortLasso *search = &liveness->bfs.search;
    search->gave_up |= worker->expansions >
                       liveness->shortens->reach.workers[0]->expansions + SHORT_LASSO_MOST_NODES;
    if (short_lasso_explore(search, distance))
        return true;
    monitor_halt(worker->reach->monitor, HALT_FINISHED);
    return false;
}

static bool liveness_search_premises(ReachWorker *worker, PredicateEvaluator *evaluator,
                                     const StateNode *node) {
    Liveness *liveness = worker->reach->data;
    const CompiledQuery *query = liveness->task.query;
    if (!liveness_wants_premise(liveness, worker, node->mark))
        return false;
    predicate_begin(evaluator, query->reads_deadlock ? predicate_future(evaluator)
                                                     : &worker->generator.source);
    do {
        Truth truth = predicate_evaluate(evaluator, query->predicate);
        if (monitor_halted(worker->reach->monitor))
            return false;
        if (truth == TRUTH_FAULTY)
            liveness_note_fault(liveness, (FoundFault){true, evaluator->frame.fault, node});
        if (truth == TRUTH_FAULTY && predicate_always_faults(evaluator))
            return false;
        if (truth != TRUTH_YES)
            continue;
        if (!atomic_load_explicit(&liveness->met_premise, memory_order_relaxed))
            liveness->met_premise = true;
        LassoSearch *lasso = liveness_lasso_search(liveness, worker->index);
        lasso->root.premise_node = node;
        lasso->root.premise.count = 0;
        splitter_append_constraints(&evaluator->splitter, &lasso->root.premise);
        successor_stand(&worker->generator, splitter_zone(&evaluator->splitter), 0);
        int64_t work_before = tally_work_done(&lasso->tally);
        lasso_search_from(lasso, &worker->generator);
        lasso_team_join(&liveness->team, lasso);
        // A random walk is charged only a share of this, since the search needs what is finished
        // here too. The monitor has counted all of it.
        worker->tally.earlier_work +=
            (tally_work_done(&lasso->tally) - work_before) / LASSO_WORK_PER_WALK_WORK;
    } while (predicate_next(evaluator));
    return true;
}

static bool liveness_note_hull(ReachWorker *worker, PredicateEvaluator *evaluator,
                               const StateNode *node) {
    (void)evaluator;
    Liveness *liveness = worker->reach->data;
    LIST_ADD(liveness->hulls, (StateNode *)node);
    return true;
}

// Premises are sought only in the final hulls, and only if the graph of the hulls is no proof. The
// last come first, since their finished zones then subsume what the earlier ones lead to.
static void liveness_search_hulls(void *data, ReachWorker *worker) {
    Liveness *liveness = data;
    while (reach_expand_next(worker))
        continue;
    bool has_premise;
    if (!monitor_halted(worker->reach->monitor) && liveness->goal == GOAL_MAXIMAL_PATH &&
        !liveness_is_symmetric(liveness) && !liveness->ranked &&
        hull_cycles_prove(worker, liveness->task.query, &liveness->hulls, &has_premise)) {
        liveness->met_premise = has_premise;
        liveness->hulls.count = 0;
    }
    while (liveness->hulls.count > 0 && !monitor_halted(worker->reach->monitor)) {
        const StateNode *node = liveness->hulls.items[--liveness->hulls.count];
        if (!node_zone(node))
            continue;
        successor_load(&worker->generator, passed_read_key(worker->handle, node->discrete),
                       node_zone(node)->words);
        predicate_enter(&worker->evaluator);
        liveness_search_premises(worker, &worker->evaluator, node);
    }
    free(liveness->hulls.items);
}

static bool liveness_try_hull(void *data, ReachWorker *worker, int64_t budget);

static void liveness_add_strategies(Liveness *liveness) {
    if (liveness_is_symmetric(liveness))
        symmetry_reduction_add(&liveness->reach);
    if (liveness->by_hull) {
        convex_hull_add(&liveness->reach);
        liveness->reach.expanding = liveness_note_hull;
        reach_add_strategy(&liveness->reach,
                           (ReachStrategy){.data = liveness, .drive = liveness_search_hulls});
        return;
    }
    bool tries_hull = search_context_may_reduce(liveness->context);
    liveness->side = (SideSearch){.takes_random_walks = true,
                                  .try_hull = tries_hull ? liveness_try_hull : NULL,
                                  .data = liveness};
    side_search_add(&liveness->reach, &liveness->side);
}

static void liveness_run(Liveness *liveness) {
    Monitor *monitor = &liveness->context->monitor;
    LassoSearch *lasso = liveness->finder = liveness_lasso_search(liveness, 0);
    Reach *reach = &liveness->reach;
    *reach = (Reach){.abstraction = &liveness->abstraction,
                     .monitor = monitor,
                     .threads = liveness->threads,
                     .stops_at_fault = liveness->over_approximates,
                     .expanding = liveness_search_premises,
                     .data = liveness};
    liveness->premise_fault.seen = false;
    if (liveness->task.query->kind == COMPILED_LEADS_TO) {
        if (liveness->context->options->trace == TRACE_SHORTEST)
            reach->order = REACH_BY_STEPS;
        liveness_add_strategies(liveness);
        reach_run(reach);
    } else {
        SuccessorGenerator *generator = &lasso->here.generator;
        monitor_restart(monitor);
        if (initial_state_enter(generator, false, &reach->bad_start))
            lasso_search_from(lasso, generator);
        else if (generator->fault.raised)
            reach->fault = (FoundFault){true, generator->fault.fault, NULL};
        monitor_halt(monitor, HALT_FINISHED);
        lasso_team_join(&liveness->team, lasso);
    }
}

static void liveness_count_key(void *count, Interned *key) {
    (void)key;
    ++*(int64_t *)count;
}

static void liveness_gather(Liveness *liveness) {
    for (size_t i = 0; i < liveness_search_count(liveness); i++) {
        LassoSearch *lasso = liveness->lassos[i];
        if (!lasso)
            continue;
        monitor_look(&liveness->context->monitor, &lasso->tally);
        if (lasso->continuation)
            monitor_look(&liveness->context->monitor, &lasso->continuation->tally);
        if (lasso->path.seen || (lasso->fault.seen && !liveness->finder->path.seen))
            liveness->finder = lasso;
    }
    // Each thread has counted the discrete states that were new to itself.
    if (liveness->team.has_started && liveness->task.query->kind != COMPILED_LEADS_TO) {
        int64_t count = 0;
        intern_each(liveness->passed.keys.keys, liveness_count_key, &count);
        liveness->context->monitor.discrete = count;
    }
}

static bool liveness_has_fault(const Liveness *liveness) {
    return liveness->finder->fault.seen || liveness->reach.fault.seen ||
           liveness->premise_fault.seen;
}

static bool liveness_has_finding(const Liveness *liveness) {
    return liveness->finder->path.seen || liveness_has_fault(liveness);
}

// The spare clock is compared only from below, with `lower`. `spec` then asks for kernels as wide.
static void liveness_build_with_spare_clock(const Liveness *liveness, Abstraction *abstraction,
                                            AbstractionSpec *spec, int64_t lower) {
    const Network *network = liveness->context->network;
    AbstractionSpec with_clock = *spec;
    with_clock.measured =
        (ActiveClockList){&(ActiveClock){lower, CLOCK_NO_BOUND, network->spare_clock}, 1, 1};
    abstraction_build(abstraction, network, &with_clock);
    spec->least_range = abstraction->kernels->largest_constant;
}

// The search for premises goes without the spare clock. An over-approximation takes any overrun for
// a finding, whether it can be continued or not.
static void liveness_build_abstractions(Liveness *liveness) {
    const CompiledQuery *query = liveness->task.query;
    AbstractionSpec spec = liveness->spec;
    bool measures = liveness->goal != GOAL_MAXIMAL_PATH;
    if (measures)
        liveness_build_with_spare_clock(liveness, &liveness->measuring, &spec,
                                        larger_of(1, query->time_limit));
    if (query->assumes_nonzeno && !(measures && liveness->over_approximates))
        liveness_build_with_spare_clock(liveness, &liveness->ticking, &spec, 1);
    abstraction_build(&liveness->abstraction, liveness->context->network, &spec);
}

// Only the plain depth-first search can have helpers.
static void liveness_allot_threads(Liveness *liveness) {
    const SearchOptions *options = liveness->context->options;
    const CompiledQuery *query = liveness->task.query;
    bool alone = liveness->by_hull || liveness->seeks_first_fault ||
                 liveness->goal == GOAL_OVERRUN_TO_SHOW || options->trace == TRACE_SHORTEST;
    size_t cores = alone ? 1 : search_context_threads(liveness->context);
    bool has_premises = query->kind == COMPILED_LEADS_TO,
         has_helpers =
             liveness->goal == GOAL_MAXIMAL_PATH && !query->assumes_nonzeno && !options->evidence;
    liveness->threads = has_premises ? cores : 1;
    liveness->team =
        (LassoTeam){.size = has_helpers ? cores - 1 : 0,
                    .search_of = liveness_helper_search,
                    .count_idle_cores = has_premises ? liveness_count_idle_cores : NULL,
                    .data = liveness};
}

static void liveness_open(Liveness *liveness) {
    SearchContext *context = liveness->context;
    liveness_build_abstractions(liveness);
    liveness_allot_threads(liveness);
    liveness->lassos = BLOCK_OF(LassoSearch *, liveness_search_count(liveness));
    passed_init(&liveness->passed, context->network->key_words, liveness->abstraction.by_simulation,
                liveness_search_count(liveness), &context->monitor);
    const EvidenceSink *sink = context->options->evidence;
    if (liveness_gives_evidence(liveness) && !liveness->shortens)
        liveness->ranked =
            sink->open(sink->data, search_context_query_number(context, liveness->task.query));
    liveness_run(liveness);
    liveness_gather(liveness);
}

// The search must be complete, and have found nothing.
static void liveness_give_evidence(Liveness *liveness) {
    const CompiledQuery *query = liveness->task.query;
    const EvidenceSink *sink = liveness->context->options->evidence;
    if (!liveness->ranked)
        return;
    ConfirmScope scope = {liveness->context, &liveness->abstraction, false};
    bool has_premise = query->kind == COMPILED_LEADS_TO;
    void *reached = has_premise ? evidence_list_states(scope, &liveness->reach, query) : NULL;
    if (reached || !has_premise)
        sink->proves(sink->data, search_context_query_number(liveness->context, query), reached,
                     liveness->ranked);
    if (reached)
        sink->close(reached);
}

static void liveness_close(Liveness *liveness) {
    if (liveness->ranked)
        liveness->context->options->evidence->close(liveness->ranked);
    lasso_bfs_free(&liveness->bfs);
    if (liveness->task.query->kind == COMPILED_LEADS_TO)
        reach_free(&liveness->reach);
    for (size_t i = 0; i < liveness_search_count(liveness); i++)
        if (liveness->lassos[i])
            lasso_free(liveness->lassos[i]);
    free(liveness->lassos);
    passed_free(&liveness->passed);
    abstraction_free(&liveness->abstraction);
    abstraction_free(&liveness->measuring);
    abstraction_free(&liveness->ticking);
}

// p --> q holds if no maximal path starts anywhere in the hulls.
static bool liveness_try_hull(void *data, ReachWorker *worker, int64_t budget) {
    Liveness *liveness = data;
    SearchContext context = {.network = liveness->context->network,
                             .options = liveness->context->options};
    monitor_start_beside(&context.monitor, worker->reach->monitor, budget);
    Liveness side = {.context = &context,
                     .task = liveness->task,
                     .goal = liveness->goal,
                     .spec = liveness->spec,
                     .over_approximates = true,
                     .by_hull = true};
    liveness_open(&side);
    bool is_complete = monitor_halted(&context.monitor) == HALT_FINISHED;
    liveness->holds_by_hull = is_complete && !liveness_has_finding(&side);
    liveness->hull_met_premise = liveness->holds_by_hull && side.met_premise;
    if (liveness->holds_by_hull) {
        monitor_halt(worker->reach->monitor, HALT_FINISHED);
        liveness_give_evidence(&side);
    }
    liveness_close(&side);
    return !is_complete;
}

// The generators use the rebuilder's monitor meanwhile, since the search is halted.
static bool liveness_write_finding(Liveness *liveness, PathRebuilder *rebuilder,
                                   const LassoFinding *finding) {
    const LassoRoot *root = &finding->root;
    if (root->premise_node) {
        if (!rebuilder_follow(rebuilder, root->premise_node))
            return false;
        path_require_after(&rebuilder->writer, root->premise.items, root->premise.count);
    }
    LassoSearch *lasso = liveness->finder;
    lasso_use_monitor(lasso, &rebuilder->monitor);
    lasso_write(lasso, finding, &rebuilder->writer, &liveness->task.result->path);
    lasso_use_monitor(lasso, &liveness->context->monitor);
    if (liveness->shortens && !monitor_halted(&rebuilder->monitor))
        lasso_bfs_roll_up(&liveness->bfs, &liveness->task.result->path);
    return true;
}

// Returns false if the finding has no path. After a limit the result has none either.
static bool liveness_write(Liveness *liveness) {
    const LassoSearch *lasso = liveness->finder;
    SearchResult *result = liveness->task.result;
    PathRebuilder *rebuilder =
        rebuilder_new(&liveness->abstraction, false, &liveness->context->monitor);
    bool written;
    if (lasso->path.seen) {
        written = liveness_write_finding(liveness, rebuilder, &lasso->path);
    } else if (liveness->reach.fault.seen) {
        result->fault = liveness->reach.fault.fault;
        written = rebuilder_to_model_fault(rebuilder, liveness->reach.fault.node, result);
    } else if (liveness->premise_fault.seen) {
        written = rebuilder_to_query_fault(rebuilder, liveness->premise_fault.node,
                                           liveness->task.query, result);
    } else {
        result->fault = lasso->fault.record.fault;
        written = liveness_write_finding(liveness, rebuilder, &lasso->fault);
    }
    written |= search_result_cut_path(&rebuilder->monitor,
                                      liveness->context->network->model->replays_witnesses, result);
    rebuilder_free(rebuilder);
    return written;
}

// A model with stopwatches is searched on one thread.
static bool liveness_is_inexact(const Liveness *liveness) {
    const LassoSearch *lasso = liveness->finder;
    const ReachWorker *worker = liveness->reach.workers ? liveness->reach.workers[0] : NULL;
    return lasso->here.generator.inexact || lasso->there.generator.inexact ||
           (worker && (worker->generator.inexact || worker->finisher.inexact));
}

// Returns whether the path is a run that the query counts.
static bool liveness_counts_path(Liveness *liveness, const SymbolicPath *path) {
    SearchContext *context = liveness->context;
    Timing timing;
    TimingOptions options = {.monitor = &context->monitor, .tally = &liveness->finder->tally};
    if (timing_solve(path, context->network->spare_clock + 1, options, &timing) != TIMING_FOUND)
        return false;
    free(timing.delays);
    return path->end != PATH_LOOPS || !liveness->task.query->assumes_nonzeno ||
           timing.pace == LOOP_TAKES_TIME;
}

// The path of an overrun is extended by its continuation for the test, and then cut back.
static bool liveness_counts_continued_path(Liveness *liveness, SymbolicPath *path) {
    LassoSearch *continuation = liveness->finder->continuation;
    SymbolicPath overrun = *path;
    PathWriter writer = {{path->steps, path->step_count, path->step_count}};
    *path = (SymbolicPath){0};
    lasso_write(continuation, &continuation->path, &writer, path);
    path->is_inexact = overrun.is_inexact || continuation->here.generator.inexact ||
                       continuation->there.generator.inexact;
    bool counts =
        !monitor_halted(&liveness->context->monitor) && liveness_counts_path(liveness, path);
    path_truncate(path, overrun.step_count);
    overrun.steps = path->steps;
    *path = overrun;
    return counts;
}

// Returns whether the maximal path is a run, and if so leaves it in the result.
static bool liveness_confirm_path(void *data) {
    Liveness *liveness = data;
    SymbolicPath *path = &liveness->task.result->path;
    bool is_written = liveness_write(liveness) && path->step_count > 0;
    liveness->task.result->path_limit = 0;
    path->is_inexact = liveness_is_inexact(liveness);
    if (is_written &&
        (liveness->finder->continuation ? liveness_counts_continued_path(liveness, path)
                                        : liveness_counts_path(liveness, path)))
        return true;
    path_free(path);
    return false;
}

// A short lasso is timed even if no trace is wanted, to tell the user if it is a Zeno path.
static bool liveness_may_be_zeno(const Liveness *liveness) {
    enum { MOST_UNASKED_STEPS = 500 };
    const LassoFinding *finding = &liveness->finder->path;
    if (!finding->seen || finding->end != PATH_LOOPS || liveness->task.query->assumes_nonzeno)
        return false;
    const StateNode *ends[] = {finding->node, finding->root.premise_node};
    size_t steps = 0;
    for (size_t i = 0; i < 2; i++)
        for (const StateNode *node = ends[i]; node; node = node->origin.parent)
            steps++;
    return steps <= MOST_UNASKED_STEPS;
}

static void liveness_conclude(Liveness *liveness) {
    const LassoSearch *lasso = liveness->finder;
    const Reach *reach = &liveness->reach;
    SearchResult *result = liveness->task.result;
    bool path_satisfies = liveness->task.query->kind == COMPILED_POSSIBLY_ALWAYS;
    bool limited = search_result_begin(&liveness->abstraction, &liveness->context->monitor, result);
    if (reach->bad_start >= 0) {
        search_result_bad_start(result, reach->bad_start);
        return;
    }
    if (lasso->path.seen) {
        result->outcome = path_satisfies ? SEARCH_SATISFIED : SEARCH_VIOLATED;
        const StateNode *premise = lasso->path.root.premise_node;
        result->decided_by = premise && !premise->discrete ? TECHNIQUE_WALK : 0;
    } else if (lasso->false_paths > 0) {
        if (!limited)
            search_result_undecided(result,
                                    "with these stopwatches the zones hold a maximal path, but "
                                    "none was proved to be a run of the model");
        return;
    } else if (liveness_has_fault(liveness)) {
        result->outcome = SEARCH_FAULT;
    } else {
        if (liveness->holds_by_hull) {
            result->abstraction = "convex hulls";
            result->decided_by = TECHNIQUE_HULL;
        }
        if (!limited)
            result->outcome = path_satisfies ? SEARCH_VIOLATED : SEARCH_SATISFIED;
        if (!limited && !liveness->holds_by_hull)
            liveness_give_evidence(liveness);
        result->premise = liveness->met_premise        ? PREMISE_MET
                          : liveness->hull_met_premise ? PREMISE_OPEN
                                                       : PREMISE_NEVER_MET;
        return;
    }
    result->reason = NULL;
    result->approximate = liveness_is_inexact(liveness);
    bool needs_path = search_context_needs_path(liveness->context) ||
                      result->outcome == SEARCH_FAULT || liveness_may_be_zeno(liveness);
    if (needs_path && !result->path.step_count && !liveness_write(liveness))
        search_result_lacks_path(result);
}

static size_t liveness_count_steps(const CompiledModel *model, const SymbolicPath *path) {
    size_t count = 0;
    for (const PathStep *step = path->steps; step < path->steps + path->step_count; step++)
        count +=
            step->move_count > 0 &&
            !(model->processes[step->moves[0].process].automaton->edges[step->moves[0].edge].flags &
              COMPILED_SILENT);
    return count;
}

// Replaces the path of the depth-first search with the shortest one, as far as the limits allow.
static void liveness_shorten(const Liveness *first) {
    SearchContext *context = first->context;
    const CompiledModel *model = context->network->model;
    SearchResult *result = first->task.result, found = {0};
    if (first->goal != GOAL_MAXIMAL_PATH || first->task.query->assumes_nonzeno) {
        result->reason = "with 'within' or 'assume nonzeno' a shorter trace may exist";
        return;
    }
    Liveness second = {
        context, {first->task.query, &found}, .spec = first->spec, .shortens = first};
    liveness_open(&second);
    if (monitor_halted(&context->monitor) == HALT_FINISHED)
        monitor_restart(&context->monitor);
    if (monitor_halted(&context->monitor) != HALT_OVERFLOW)
        lasso_bfs_finish(&second.bfs);
    bool has_path = second.finder->path.seen &&
                    monitor_halted(&context->monitor) != HALT_OVERFLOW &&
                    (model->has_stopwatches ? liveness_confirm_path(&second)
                                            : liveness_write(&second) && found.path.step_count > 0);
    if (has_path &&
        liveness_count_steps(model, &found.path) < liveness_count_steps(model, &result->path)) {
        SymbolicPath longer = result->path;
        result->path = found.path;
        result->approximate |= liveness_is_inexact(&second);
        found.path = longer;
    }
    if (second.bfs.search.gave_up || monitor_halted(&context->monitor))
        result->reason = "a limit ended the search for the shortest trace";
    else if (!has_path)
        result->reason = "the shortest trace could not be found";
    liveness_close(&second);
    search_result_free(&found);
}

static void liveness_open_until_bounds_fit(Liveness *liveness) {
    liveness_open(liveness);
    while (search_context_widen_kernels(&liveness->abstraction, &liveness->context->monitor,
                                        &liveness->spec)) {
        liveness_close(liveness);
        liveness_open(liveness);
    }
}

// Threads meet faults in any order. If there is no maximal path, one thread searches again up to
// its first fault, so that the same one is reported in each run.
static void liveness_settle_fault(Liveness *liveness) {
    if (!liveness->team.has_started || liveness->task.query->kind == COMPILED_LEADS_TO ||
        liveness->finder->path.seen || !liveness->finder->fault.seen ||
        monitor_is_at_limit(&liveness->context->monitor))
        return;
    liveness_close(liveness);
    liveness->seeks_first_fault = true;
    liveness_open_until_bounds_fit(liveness);
}

// Returns whether the result is set. An over-approximation sets it only if it finds no maximal path
// and no fault.
static bool liveness_attempt(SearchContext *context, QueryTask task, LivenessGoal goal,
                             bool over_approximates) {
    Liveness liveness = {.context = context,
                         .task = task,
                         .goal = goal,
                         .spec = search_context_abstraction(context, task.query),
                         .over_approximates = over_approximates};
    liveness.spec.extra_m = !over_approximates;
    liveness.spec.by_inclusion =
        liveness_gives_evidence(&liveness) ||
        (over_approximates && (goal == GOAL_MAXIMAL_PATH || !query_is_discrete(task.query)));
    liveness_open_until_bounds_fit(&liveness);
    if (!over_approximates)
        liveness_settle_fault(&liveness);
    bool concludes = !over_approximates || !liveness_has_finding(&liveness);
    if (concludes)
        liveness_conclude(&liveness);
    if (concludes && context->options->trace == TRACE_SHORTEST && liveness.finder->path.seen &&
        task.result->path.step_count > 0)
        liveness_shorten(&liveness);
    liveness_close(&liveness);
    return concludes;
}

// Extra+LU often gives far fewer zones than Extra+M, and they hold every reachable valuation. So if
// no maximal path runs through them, the model has none. The same holds for the representatives of
// symmetry reduction.
static void liveness_seek(SearchContext *context, QueryTask task, LivenessGoal goal) {
    const CompiledModel *model = context->network->model;
    bool tries_lu_first = !model->has_priorities && !model->has_stopwatches &&
                          (abstraction_lu_bounds_differ(model) || task.query->orbits);
    if (!tries_lu_first || !liveness_attempt(context, task, goal, true))
        liveness_attempt(context, task, goal, false);
}

// A counterexample in which time runs out says more than a loop or a timelock does. There may be
// none, or only a very long one, so it gets little more work than the verdict took.
static void liveness_show_overrun(SearchContext *context, QueryTask task) {
    enum { LEAST_WORK = 200000000, MOST_FURTHER_STEPS = 10000 };
    int64_t budget = LEAST_WORK + 4 * context->monitor.work;
    SearchContext side = {.network = context->network, .options = context->options};
    SearchResult found = {0}, *result = task.result;
    monitor_restart(&context->monitor);
    monitor_start_beside(&side.monitor, &context->monitor, budget);
    liveness_attempt(&side, (QueryTask){task.query, &found}, GOAL_OVERRUN_TO_SHOW, false);
    if (found.outcome == SEARCH_VIOLATED && found.path.step_count > 0 &&
        found.path.step_count <= result->path.step_count + MOST_FURTHER_STEPS) {
        SymbolicPath maximal = result->path;
        result->path = found.path;
        result->approximate = found.approximate;
        result->reason = found.reason;
        found.path = maximal;
    }
    search_result_free(&found);
}

// The result so far is that of the query without its time limit.
static void liveness_add_overruns(SearchContext *context, QueryTask task) {
    SearchResult found = {0}, *result = task.result;
    SearchCounts before = result->counts;
    liveness_seek(context, (QueryTask){task.query, &found}, GOAL_OVERRUN);
    SearchCounts counts = found.counts;
    counts.discrete = counts.discrete > before.discrete ? counts.discrete : before.discrete;
    counts.stored = counts.stored > before.stored ? counts.stored : before.stored;
    if (found.outcome == SEARCH_VIOLATED ||
        (result->outcome == SEARCH_SATISFIED && found.outcome != SEARCH_SATISFIED)) {
        SearchResult unlimited = *result;
        *result = found;
        found = unlimited;
    }
    result->counts = counts;
    search_result_free(&found);
}

// `p --> q within T` fails if `p --> q` does, or else by an overrun. Asking that first means that
// no loop has to count up to T for the verdict.
void liveness_answer(SearchContext *context, QueryTask task) {
    liveness_seek(context, task, GOAL_MAXIMAL_PATH);
    SearchOutcome outcome = task.result->outcome;
    if (!task.query->has_time_limit || outcome == SEARCH_BAD_START ||
        monitor_is_at_limit(&context->monitor))
        return;
    if (outcome != SEARCH_VIOLATED)
        liveness_add_overruns(context, task);
    else if (context->options->trace != TRACE_NONE)
        liveness_show_overrun(context, task);
}
