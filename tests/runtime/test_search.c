// The searches on Fischer's protocol, written straight against the model interface.
#include "tests/common/testing.h"

#include "runtime/search/search.h"
#include "runtime/search/zone_graph_export.h"

enum { IDLE, REQUEST, WAIT, CRITICAL, LOCATIONS };
enum { OWNER, TAKEN, CELLS }; // `OWNER` means nothing unless `TAKEN`
enum { MOST_PROCESSES = 32, DELAY = 10, FAULT_SITE = 7 };
enum {
    MUTEX,
    TWO_WAIT,
    NO_DEADLOCK,
    SERVED,
    MOST_WAITING,
    FAULTY,
    FAULTY_OR_FOUND,
    FIRST_ENTERS,
    QUERIES
};

#define UNUSED __attribute__((unused))
#define MODEL_FUNCTION(name)                                                                       \
    static ModelCode name##_code;                                                                  \
    static ModelFunction name[] = {{.code = name##_code}};                                         \
    static int name##_code(ModelFrame *frame, UNUSED const CompiledProcess *self,                  \
                           UNUSED int selection, UNUSED int row)

// The fixed cell is the time that a process waits before it enters.
static int own_index(const CompiledProcess *self) {
    return self->first_clock - 1;
}

MODEL_FUNCTION(is_free) {
    return !frame->cells[TAKEN];
}

MODEL_FUNCTION(is_early) {
    return frame->test(frame, self->first_clock, 0, CLOCK_AT_MOST, DELAY);
}

MODEL_FUNCTION(may_enter) {
    return frame->cells[TAKEN] && frame->cells[OWNER] == own_index(self) &&
           frame->test(frame, self->first_clock, 0, CLOCK_GREATER, frame->fixed[0]);
}

MODEL_FUNCTION(restart) {
    frame->assign(frame, self->first_clock, 0);
    return 0;
}

MODEL_FUNCTION(claim) {
    frame->cells[OWNER] = own_index(self);
    frame->cells[TAKEN] = 1;
    return model_call(restart, frame, self, selection);
}

MODEL_FUNCTION(release) {
    frame->cells[TAKEN] = 0;
    frame->cells[OWNER] = frame->model->scalar_set_count ? own_index(self) : 0;
    return 0;
}

static int count_at(const ModelFrame *frame, int location) {
    int count = 0;
    for (int i = 0; i < frame->model->process_count; i++)
        count += frame->locations[i] == location;
    return count;
}

#define PREDICATE(name, value)                                                                     \
    MODEL_FUNCTION(name) {                                                                         \
        return value;                                                                              \
    }
PREDICATE(is_exclusive, count_at(frame, CRITICAL) <= 1)
PREDICATE(two_wait, count_at(frame, WAIT) == 2)
PREDICATE(is_alive, !frame->deadlock(frame))
PREDICATE(first_requests, frame->locations[0] == REQUEST)
PREDICATE(first_waits, frame->locations[0] == WAIT)
PREDICATE(all_wait, count_at(frame, WAIT) == frame->model->process_count)
PREDICATE(first_enters, frame->locations[0] == CRITICAL)
PREDICATE(waiting, count_at(frame, WAIT))
PREDICATE(faults, (frame->fault.site = count_at(frame, WAIT) == 2 ? FAULT_SITE : 0, 0))
PREDICATE(faults_or_enters, model_call(faults, frame, NULL, 0) || count_at(frame, CRITICAL) == 1)

static const CompiledEdge edges[] = {
    {REQUEST, .flags = COMPILED_STATIC_UPDATE, .selections = 1, .guard = is_free,
     .update = restart},
    {WAIT, .flags = COMPILED_STATIC_GUARD, .selections = 1, .guard = is_early, .update = claim},
    {REQUEST, .flags = COMPILED_STATIC_UPDATE, .selections = 1, .guard = is_free,
     .update = restart},
    {CRITICAL, .selections = 1, .guard = may_enter},
    {IDLE, .selections = 1, .update = release},
};
static const CompiledLocation locations[] = {
    {0, 1, .invariant = NULL},
    {1, 1, .static_invariant = true, .invariant = is_early},
    {2, 2, .invariant = NULL},
    {4, 1, .invariant = NULL},
};
static const CompiledAutomaton automaton = {locations, edges, LOCATIONS, 5, IDLE};
static const LocationFacts facts[LOCATIONS] = {
    [REQUEST] = {&(LuBounds){0, true, CLOCK_NO_BOUND, DELAY}, .lu_bound_count = 1},
    [WAIT] = {&(LuBounds){0, true, DELAY, CLOCK_NO_BOUND}, .lu_bound_count = 1},
};
static const CompiledQuery queries[QUERIES] = {
    [MUTEX] = {COMPILED_INVARIANTLY, .predicate = is_exclusive},
    [TWO_WAIT] = {COMPILED_POSSIBLY, .predicate = two_wait},
    [NO_DEADLOCK] = {COMPILED_INVARIANTLY, .predicate = is_alive, .reads_deadlock = true},
    [SERVED] = {COMPILED_LEADS_TO, .predicate = first_requests, .consequence = first_waits},
    [MOST_WAITING] = {COMPILED_SUP, .values = &(CompiledValue){.integer = waiting},
                      .value_count = 1},
    [FAULTY] = {COMPILED_POSSIBLY, .predicate = faults},
    [FAULTY_OR_FOUND] = {COMPILED_POSSIBLY, .predicate = faults_or_enters},
    [FIRST_ENTERS] = {COMPILED_LEADS_TO, .predicate = all_wait, .consequence = first_enters},
};
static const int owner_cell = OWNER;

typedef struct Fischer {
    CompiledModel model;
    CompiledProcess processes[MOST_PROCESSES];
    CompiledCell cells[CELLS];
    CompiledQuery queries[QUERIES];
    SymmetricBlock blocks[2];
    int numbers[MOST_PROCESSES], orbits[MOST_PROCESSES];
    ScalarSet set;
    int wait;
} Fischer;

static void fischer_init(Fischer *fischer, int count, bool symmetric) {
    *fischer = (Fischer){.cells = {{.max = count - 1}, {.max = 1}},
                         .blocks = {{SYMMETRIC_PROCESSES, 0, 1, fischer->numbers},
                                    {SYMMETRIC_CLOCKS, 1, 1, fischer->numbers}},
                         .set = {count, fischer->numbers, fischer->blocks, &owner_cell, 2, 1},
                         .wait = DELAY};
    for (int i = 0; i < count; i++) {
        fischer->processes[i] = (CompiledProcess){&automaton, facts, .first_clock = i + 1};
        fischer->numbers[i] = i;
    }
    for (int i = 0; i < QUERIES; i++) {
        fischer->queries[i] = queries[i];
        fischer->queries[i].orbits = symmetric ? fischer->orbits : NULL;
    }
    fischer->model = (CompiledModel){.processes = fischer->processes,
                                     .cells = fischer->cells,
                                     .fixed = &fischer->wait,
                                     .scalar_sets = &fischer->set,
                                     .queries = fischer->queries,
                                     .process_count = count,
                                     .cell_count = CELLS,
                                     .scalar_set_count = symmetric,
                                     .query_count = QUERIES,
                                     .clock_count = count + 1};
}

static SearchResult answer(const Fischer *fischer, int query, SearchOptions options) {
    SearchResult result;
    search_answer(&fischer->model, &query, 1, &options, &result);
    return result;
}

static SearchOutcome outcome_of(const Fischer *fischer, int query, SearchOptions options) {
    SearchResult result = answer(fischer, query, options);
    SearchOutcome outcome = result.outcome;
    search_result_free(&result);
    return outcome;
}

// The count is TChecker's.
static void threads_and_kernels_reach_the_same_states(void **state) {
    (void)state;
    Fischer fischer;
    fischer_init(&fischer, 7, false);
    for (int threads = 1; threads <= 6; threads++) {
        SearchResult result =
            answer(&fischer, MUTEX,
                   (SearchOptions){.threads = threads, .scalar_kernels = threads % 2 == 0});
        assert_int_equal(result.outcome, SEARCH_SATISFIED);
        assert_int_equal(result.counts.discrete, 7737);
        assert_int_equal(result.counts.stored, 7737);
        assert_int_equal(result.counts.waiting, 0);
    }
}

// A process that waits may be overtaken for ever; one that requests gets to wait in time.
static void threads_agree_on_what_leads_to_what(void **state) {
    (void)state;
    Fischer fischer;
    fischer_init(&fischer, 6, false);
    for (int threads = 1; threads <= 4; threads++) {
        SearchOptions options = {.threads = threads, .trace = TRACE_ANY};
        assert_int_equal(outcome_of(&fischer, SERVED, options), SEARCH_SATISFIED);
        assert_int_equal(outcome_of(&fischer, FIRST_ENTERS, options), SEARCH_VIOLATED);
    }
}

static void queries_that_share_a_search_keep_their_own_answers(void **state) {
    (void)state;
    Fischer fischer;
    fischer_init(&fischer, 6, false);
    int all[QUERIES];
    for (int i = 0; i < QUERIES; i++)
        all[i] = i;
    for (int threads = 1; threads <= 4; threads += 3) {
        SearchResult results[QUERIES];
        search_answer(&fischer.model, all, QUERIES, &(SearchOptions){.threads = threads}, results);
        for (int i = MUTEX; i <= SERVED; i++)
            assert_int_equal(results[i].outcome, SEARCH_SATISFIED);
        assert_true(results[TWO_WAIT].counts.stored < results[MUTEX].counts.stored);
        assert_int_equal(results[MOST_WAITING].values[0].intervals[0].high.value, 6);
        assert_int_equal(results[FAULTY].outcome, SEARCH_FAULT);
        assert_int_equal(results[FAULTY].fault.site, FAULT_SITE);
        assert_int_equal(results[FAULTY].path.end, PATH_FAULTS);
        assert_int_equal(results[FAULTY_OR_FOUND].outcome, SEARCH_SATISFIED);
        for (int i = 0; i < QUERIES; i++)
            search_result_free(&results[i]);
    }
}

// Each of the two must request, claim and enter.
static void the_shortest_counterexample_moves_real_processes(void **state) {
    (void)state;
    for (int symmetric = 0; symmetric <= 1; symmetric++) {
        Fischer fischer;
        fischer_init(&fischer, 5, symmetric);
        fischer.wait = DELAY - 1;
        SearchResult result = answer(&fischer, MUTEX, (SearchOptions){.trace = TRACE_SHORTEST});
        assert_int_equal(result.outcome, SEARCH_VIOLATED);
        assert_int_equal(result.path.step_count, 6 + 1);
        int at[MOST_PROCESSES] = {0}, inside = 0;
        for (size_t i = 0; i + 1 < result.path.step_count; i++) {
            PathMove move = result.path.steps[i].moves[0];
            const CompiledLocation *source = &locations[at[move.process]];
            assert_in_range(move.edge, source->first_edge,
                            source->first_edge + source->edge_count - 1);
            at[move.process] = edges[move.edge].target;
            inside += at[move.process] == CRITICAL;
        }
        assert_int_equal(inside, 2);
        search_result_free(&result);
    }
}

// Up to symmetry a state is little more than how many processes are in each location.
static void symmetry_leaves_polynomially_many_states(void **state) {
    (void)state;
    Fischer fischer;
    fischer_init(&fischer, 16, true);
    SearchResult result = answer(&fischer, MUTEX, (SearchOptions){.threads = 2});
    assert_int_equal(result.outcome, SEARCH_SATISFIED);
    assert_in_range(result.counts.stored, 16 * 16 / 2, 16 * 16 * 4);
}

static void every_limit_ends_without_a_verdict(void **state) {
    (void)state;
    Fischer fischer;
    fischer_init(&fischer, 20, false);
    atomic_int interrupted = 1;
    for (int query = MUTEX; query <= MOST_WAITING; query++) {
        if (query == TWO_WAIT)
            continue;
        assert_int_equal(
            outcome_of(&fischer, query, (SearchOptions){.threads = 3, .max_states = 3000}),
            SEARCH_STATE_LIMIT);
        assert_int_equal(
            outcome_of(&fischer, query, (SearchOptions){.threads = 3, .max_bytes = 1 << 20}),
            SEARCH_MEMORY_LIMIT);
        assert_int_equal(
            outcome_of(&fischer, query, (SearchOptions){.threads = 3, .max_seconds = 0.01}),
            SEARCH_TIME_LIMIT);
        assert_int_equal(outcome_of(&fischer, query, (SearchOptions){.interrupted = &interrupted}),
                         SEARCH_INTERRUPTED);
    }
}

typedef struct GraphCounts {
    uint32_t nodes, arcs;
} GraphCounts;

static void count_node(void *data, uint32_t number, const int32_t *at, const int32_t *cells,
                       const ClockConstraint *zone, size_t constraint_count) {
    (void)at, (void)cells, (void)zone;
    GraphCounts *counts = data;
    assert_int_equal(number, counts->nodes++);
    assert_int_equal(constraint_count, 0);
}

static void count_arc(void *data, uint32_t target, const PathMove *moves, size_t move_count) {
    GraphCounts *counts = data;
    assert_int_equal(move_count, 1);
    assert_int_equal(moves[0].process, 0);
    assert_int_equal(target, ++counts->arcs % LOCATIONS);
}

static void the_zone_graph_of_one_process_is_a_ring(void **state) {
    (void)state;
    Fischer fischer;
    fischer_init(&fischer, 1, false);
    GraphCounts counts = {0};
    SearchResult result;
    zone_graph_export(&fischer.model, &(SearchOptions){0},
                      &(ZoneGraphSink){count_node, count_arc, &counts}, &result);
    assert_int_equal(result.outcome, SEARCH_SATISFIED);
    assert_int_equal(counts.nodes, LOCATIONS);
    assert_int_equal(counts.arcs, LOCATIONS);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(threads_and_kernels_reach_the_same_states),
        cmocka_unit_test(threads_agree_on_what_leads_to_what),
        cmocka_unit_test(queries_that_share_a_search_keep_their_own_answers),
        cmocka_unit_test(the_shortest_counterexample_moves_real_processes),
        cmocka_unit_test(symmetry_leaves_polynomially_many_states),
        cmocka_unit_test(every_limit_ends_without_a_verdict),
        cmocka_unit_test(the_zone_graph_of_one_process_is_a_ring),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
