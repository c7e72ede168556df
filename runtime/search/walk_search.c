#include "runtime/search/walk_search.h"

#include "runtime/search/result.h"
#include "runtime/search/side_search.h"
#include "support/base/seconds.h"

// Walks get one part in so many of what the main search takes: at first, once it is long, and while
// no end of it is in sight.
enum { EARLY_CONCRETE_SHARE = 16, CONCRETE_SHARE = 12, HOPELESS_CONCRETE_SHARE = 1 };
enum {
    FIRST_CONCRETE_WORK = 100000, // so that walks which a test has forced can decide something
    LEAST_CONCRETE_SLICE = 1 << 19,
    MOST_CONCRETE_SLICE = 1 << 24,
    LEAST_WORK_AFTER_SEARCH = 1 << 23,
};
static const double SECONDS_BEFORE_TIMED_SHARE = 1, WORK_PER_SECOND = 1e9;

void side_witness_conclude(SideWitness *witness, const SearchContext *context, QueryTask task) {
    CompiledQueryKind kind = task.query->kind;
    SearchCounts counts = task.result->counts;
    counts.techniques |= witness->technique;
    search_result_free(task.result);
    bool satisfies = kind == COMPILED_POSSIBLY || kind == COMPILED_POSSIBLY_ALWAYS;
    *task.result = (SearchResult){.outcome = satisfies ? SEARCH_SATISFIED : SEARCH_VIOLATED,
                                  .counts = counts,
                                  .decided_by = witness->technique,
                                  .abstraction = witness->method};
    // A walk has been replayed already.
    if (search_context_needs_path(context) || witness->technique != TECHNIQUE_CONCRETE)
        task.result->path = witness->path;
    else
        path_free(&witness->path);
    witness->path = (SymbolicPath){0};
}

// Where doubles or rates are left out, a run of what remains may be none of the model. A small
// search then keeps its own witness, whose earliest delays are the likelier to be possible.
int64_t walk_search_threshold(const SearchContext *context) {
    const SearchOptions *options = context->options;
    const CompiledModel *model = context->network->model;
    SearchTuning tuning = search_tuning(options);
    if (!search_context_may_reduce(context) || options->trace == TRACE_SHORTEST || options->spread)
        return INT64_MAX;
    return model->replays_witnesses && !model->has_stopwatches
               ? larger_of(tuning.concrete, tuning.walk)
               : tuning.concrete;
}

bool walk_search_is_open(const WalkSearch *search, size_t position) {
    const WalkTarget *target = &search->targets[position];
    return !atomic_load_explicit(&target->is_found, memory_order_relaxed) &&
           !(target->settled && atomic_load_explicit(target->settled, memory_order_relaxed));
}

static void walk_search_halt_if_done(WalkSearch *search) {
    for (size_t i = 0; i < search->queries.count; i++)
        if (walk_search_is_open(search, i))
            return;
    if (search->halt_when_done)
        monitor_halt(&search->context->monitor, search->halt_when_done);
}

void walk_search_add_witness(WalkSearch *search, size_t position, SideWitness witness) {
    WalkTarget *target = &search->targets[position];
    if (atomic_exchange(&target->is_found, true))
        path_free(&witness.path);
    else
        target->witness = witness;
    walk_search_halt_if_done(search);
}

static bool walk_search_wants(void *search, size_t position) {
    return walk_search_is_open(search, position);
}

static void walk_search_take_path(void *search, size_t position, SymbolicPath path,
                                  bool is_frozen) {
    const char *method =
        is_frozen ? "decided by a random walk with frozen processes" : "decided by a random walk";
    walk_search_add_witness(search, position, (SideWitness){path, TECHNIQUE_CONCRETE, method});
}

static Walker *walk_search_new_walker(WalkSearch *search, Monitor *monitor, uint64_t seed) {
    WalkQueries queries = {search->queries.items, search->queries.count, walk_search_wants,
                           walk_search_take_path, search};
    return walker_new(search->context->network, queries, monitor, seed);
}

static void *walk_search_run_thread(void *walker) {
    walker_walk(walker, INT64_MAX);
    return NULL;
}

static void walk_search_start_walker(WalkSearch *search) {
    search->context->monitor.techniques |= TECHNIQUE_CONCRETE;
    monitor_start_beside(&search->monitor, &search->context->monitor, INT64_MAX);
    search->walker = walk_search_new_walker(search, &search->monitor, 0);
    walker_walk(search->walker, FIRST_CONCRETE_WORK);
    search->has_thread =
        search->has_spare_thread &&
        helper_thread_start(&search->thread, 1, walk_search_run_thread, search->walker);
}

// A search is hopeless if it is wide, or if even the states that wait now cannot all be expanded in
// the time that is left.
static int64_t walk_search_share(const WalkSearch *search, int64_t work) {
    const Monitor *monitor = &search->context->monitor;
    double used = monotonic_seconds() - monitor->start;
    double left = monitor->budget.max_seconds - budget_seconds_used(&monitor->budget);
    if (work < DEFAULT_TUNING.walk)
        return EARLY_CONCRETE_SHARE;
    bool is_late = monitor->budget.max_seconds > 0 &&
                   (double)monitor->waiting * used > (double)monitor->explored * left;
    return is_late || side_search_is_wide(monitor) ? HOPELESS_CONCRETE_SHARE : CONCRETE_SHARE;
}

// Work is only an estimate of time. So a long search is shared by the clock, unless that would make
// a run on one thread and without a time limit differ from the next.
static void walk_search_take_share(WalkSearch *search, int64_t work) {
    double start = monotonic_seconds();
    bool is_timed =
        search->is_timed && start - search->context->monitor.start > SECONDS_BEFORE_TIMED_SHARE;
    int64_t spent = work - search->credited_work; // negative if another thread was quicker
    if (is_timed)
        spent = (int64_t)((start - search->credited_time) * WORK_PER_SECOND) *
                larger_of(search->context->options->threads, 1);
    search->credit += spent / walk_search_share(search, work);
    search->credit = smaller_of(search->credit, MOST_CONCRETE_SLICE);
    search->credited_work = work;
    search->credited_time = start;
    if (search->credit < LEAST_CONCRETE_SLICE)
        return;
    // The main monitor may have been halted between two searches for the query.
    search->monitor.halt = HALT_NONE;
    int64_t walked = walker_walk(search->walker, search->credit);
    search->credited_time = monotonic_seconds();
    search->credit -=
        is_timed ? (int64_t)((search->credited_time - start) * WORK_PER_SECOND) : walked;
}

static void walk_search_note_work(void *data, int64_t new_work) {
    WalkSearch *search = data;
    walk_search_halt_if_done(search);
    int64_t work = atomic_fetch_add(&search->main_work, new_work) + new_work;
    if (work < walk_search_threshold(search->context) ||
        monitor_halted(&search->context->monitor) || atomic_exchange(&search->is_busy, true))
        return;
    if (!search->walker)
        walk_search_start_walker(search);
    if (!search->has_thread)
        walk_search_take_share(search, work);
    search->is_busy = false;
}

void walk_search_begin(WalkSearch *search) {
    Monitor *monitor = &search->context->monitor;
    search->is_timed = search->context->options->threads > 1 || monitor->budget.max_seconds > 0;
    search->credited_time = monotonic_seconds();
    monitor->note_work = walk_search_note_work;
    monitor->work_noter = search;
    if (walk_search_threshold(search->context) == 0)
        walk_search_start_walker(search);
}

void walk_search_end(WalkSearch *search) {
    if (search->has_thread) {
        monitor_halt(&search->monitor, HALT_BUDGET);
        helper_thread_join(&search->thread);
    }
    search->context->monitor.note_work = NULL;
    walker_free(search->walker);
}

// The search for maximal paths is halted as if by a limit, so that it concludes nothing.
void walk_search_beside(SearchContext *context, QueryTask task,
                        void (*answer)(SearchContext *context, QueryTask task)) {
    if (!walk_goal_suits(context->network->model, task.query) ||
        walk_search_threshold(context) == INT64_MAX) {
        answer(context, task);
        return;
    }
    WalkTarget target = {0};
    WalkSearch search = {.context = context,
                         .queries = {&task.query, 1, 1},
                         .targets = &target,
                         .halt_when_done = HALT_BUDGET};
    walk_search_begin(&search);
    if (target.is_found)
        task.result->counts = monitor_counts(&context->monitor);
    else
        answer(context, task);
    walk_search_end(&search);
    if (target.is_found)
        side_witness_conclude(&target.witness, context, task);
    else
        walk_search_after(context, &task, 1);
}

typedef struct WalkThread {
    HelperThread thread;
    Walker *walker;
    int64_t work;
    bool is_started;
} WalkThread;

static void *walk_thread_run(void *data) {
    WalkThread *thread = data;
    walker_walk(thread->walker, thread->work);
    return NULL;
}

static void walk_search_on_threads(WalkSearch *search, size_t count, int64_t work) {
    Monitor *monitor = &search->context->monitor;
    WalkThread *threads = BLOCK_OF(WalkThread, count);
    for (size_t i = 0; i < count && monitor_poll(monitor); i++) {
        threads[i] =
            (WalkThread){.walker = walk_search_new_walker(search, monitor, i + 1), .work = work};
        threads[i].is_started =
            i > 0 && helper_thread_start(&threads[i].thread, i, walk_thread_run, &threads[i]);
    }
    if (threads[0].walker)
        walk_thread_run(&threads[0]);
    for (size_t i = 0; i < count; i++) {
        if (threads[i].is_started)
            helper_thread_join(&threads[i].thread);
        walker_free(threads[i].walker);
    }
    free(threads);
}

static bool walk_search_outlasts(const SearchContext *context, const SearchResult *result) {
    return context->monitor.budget.max_seconds > 0 &&
           (result->outcome == SEARCH_MEMORY_LIMIT || result->outcome == SEARCH_OUT_OF_MEMORY);
}

void walk_search_after(SearchContext *context, const QueryTask *tasks, size_t count) {
    const CompiledModel *model = context->network->model;
    SearchContext alone = {.network = context->network, .options = context->options};
    WalkSearch search = {.context = &alone, .halt_when_done = HALT_BUDGET};
    LIST(QueryTask) open = {0};
    bool outlasts = false;
    for (size_t i = 0; i < count && walk_search_threshold(context) != INT64_MAX; i++) {
        const SearchResult *result = tasks[i].result;
        if (!walk_goal_suits(model, tasks[i].query) ||
            !(walk_search_outlasts(context, result) ||
              (result->outcome == SEARCH_UNDECIDED && model->has_stopwatches)))
            continue;
        outlasts |= walk_search_outlasts(context, result);
        LIST_ADD(search.queries, tasks[i].query);
        LIST_ADD(open, tasks[i]);
    }
    if (open.count == 0)
        return;
    memory_trim();
    SearchOptions silent = {0};
    monitor_start_with(&alone.monitor, &silent, context->monitor.query, context->monitor.budget);
    search.targets = BLOCK_OF(WalkTarget, open.count);
    if (outlasts)
        walk_search_on_threads(&search, (size_t)larger_of(context->options->threads, 1), INT64_MAX);
    else
        walk_search_on_threads(&search, 1,
                               larger_of(context->monitor.work, LEAST_WORK_AFTER_SEARCH));
    for (size_t i = 0; i < open.count; i++) {
        SearchResult *result = open.items[i].result;
        result->counts.techniques |= TECHNIQUE_CONCRETE;
        result->counts.seconds = monitor_counts(&context->monitor).seconds;
        if (search.targets[i].is_found)
            side_witness_conclude(&search.targets[i].witness, context, open.items[i]);
        else if (monitor_halted(&alone.monitor) == HALT_INTERRUPT)
            monitor_explain(&alone.monitor, result);
    }
    free(search.targets);
    free((void *)search.queries.items);
    free(open.items);
}
