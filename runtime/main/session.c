#include "runtime/main/session.h"
#include "runtime/search/search.h"

#include "runtime/backward/tctl.h"
#include "runtime/games/game.h"
#include "runtime/main/each_answer.h"
#include "runtime/main/kept_strategies.h"
#include "runtime/main/zone_answer.h"
#include "runtime/smc/run_strategy.h"
#include "runtime/smc/stochastic.h"
#include "support/base/seconds.h"

#include <assert.h>
#include <stdlib.h>

typedef struct Session {
    const CheckerProgram *program;
    const CheckOptions *options;
    const SessionHost *host;
    const SessionListener *listener;
    CheckerProgram searching; // the program, with the model that the zone search is on
    int next;                 // the first query that is not yet reported
    int *searched;            // the positions of the queries given to the zone search
    Strategy *strategy;       // of the game that is about to be reported, or NULL
    KeptStrategy *kept;       // by the position of its game
    StochasticSession runs;
    Curves curves;  // of all queries so far
    double started; // when the current query began, unless it is a zone search
} Session;

static bool session_asks(const Session *session, const ProgramQuery *query) {
    return !query->is_unasked && check_options_select(session->options, query->name);
}

// Returns whether a query from the position `first` on is answered under the game's strategy.
static bool session_needs_strategy(const Session *session, int game, int first) {
    for (int i = first; i < session->program->query_count; i++)
        if (session->program->queries[i].under == game + 1 &&
            session_asks(session, &session->program->queries[i]))
            return true;
    return false;
}

static int session_position_of(const Session *session, int compiled) {
    const ProgramQuery *query = session->program->queries;
    while (query->engine != ENGINE_ZONES || query->compiled != compiled)
        query++;
    return (int)(query - session->program->queries);
}

static void forward_search_progress(void *data, int compiled, const SearchCounts *counts) {
    Session *session = data;
    const ProgramQuery *query = &session->program->queries[session_position_of(session, compiled)];
    session->listener->search_progress(session->listener->data, query->name, counts);
}

static void forward_run_progress(void *data, uint64_t runs, uint64_t goal) {
    Session *session = data;
    session->listener->run_progress(session->listener->data,
                                    session->program->queries[session->next].name, runs, goal,
                                    monotonic_seconds() - session->started);
}

static CheckResult asked_result(const ProgramQuery *query) {
    return (CheckResult){.name = query->name,
                         .formula = query->formula,
                         .expected = query->expected,
                         .expected_number = query->expected_number};
}

static void report_result(Session *session, CheckResult *result) {
    if (session->host->remark)
        session->host->remark(session->host->data, session->next, result);
    session->listener->result(session->listener->data, result);
    result_free(result);
}

// Each query's curves start empty, so that it has a plot of its own whatever its axes are.
static void answer_by_runs(Session *session, const ProgramQuery *query, CheckResult *result) {
    const SessionListener *listener = session->listener;
    Curves *own = &session->runs.curves;
    stochastic_answer(&session->runs, &session->runs.model->queries[query->compiled], result);
    Chart chart = curves_chart(own, result->formula);
    if (listener->plotted && own->count)
        listener->plotted(listener->data, &chart);
    if (session->options->collects_curves)
        curves_join(&session->curves, own, result);
    curves_free(own);
}

static SearchOptions session_search_options(Session *session) {
    SearchOptions options = zone_answer_options(session->options);
    options.progress = session->listener->search_progress ? forward_search_progress : NULL;
    options.data = session;
    options.poll = session->host->poll;
    options.cluster = session->host->data;
    return options;
}

// The runs are not shared, since the other ranks of a cluster do not have the strategy.
static void answer_by_kept_runs(Session *session, const ProgramQuery *query,
                                const KeptStrategy *kept, CheckResult *result) {
    result->reason = run_strategy_refusal(kept->program.model);
    if (result->reason)
        return;
    StochasticSession usual = session->runs;
    RunStrategy strategy = run_strategy_new(kept->strategy, &kept->network);
    session->runs.model = session->program->run_model_of_games;
    session->runs.host.sharing = (RunSharing){.data = usual.host.sharing.data};
    session->runs.strategy = &strategy;
    answer_by_runs(session, query, result);
    session->runs = usual;
    run_strategy_free(&strategy);
}

// The game is solved now if it was not asked for. Its strategy is kept only as long as needed.
static void answer_under_strategy(Session *session, int position, CheckResult *result) {
    const ProgramQuery *query = &session->program->queries[position];
    int game = query->under - 1;
    KeptStrategy *kept = &session->kept[game];
    SearchOptions search = session_search_options(session);
    kept_strategy_solve(kept, session->program, &session->program->queries[game], session->options,
                        &search);
    if (!kept->strategy)
        result_give_up(result, "%s", buffer_text(&kept->reason));
    else if (query->engine == ENGINE_RUNS)
        answer_by_kept_runs(session, query, kept, result);
    else
        kept_strategy_answer(kept, query, session->options, &search, session->host, result);
    if (!session_needs_strategy(session, game, position + 1))
        kept_strategy_free(kept);
}

// Answers a query that shares no zone search with others.
static void answer_alone(Session *session, int position) {
    const ProgramQuery *query = &session->program->queries[position];
    const atomic_int *interrupted = session->options->interrupted;
    CheckResult result = asked_result(query);
    session->started = monotonic_seconds();
    if (interrupted && atomic_load(interrupted))
        result_give_up(&result, "interrupted");
    else if (query->under && query->engine != ENGINE_NONE)
        answer_under_strategy(session, position, &result);
    else if (query->engine == ENGINE_RUNS)
        answer_by_runs(session, query, &result);
    else if (query->engine == ENGINE_EACH)
        each_answer(session->program, query, session->options, session->host, session->listener,
                    &result);
    else if (query->engine == ENGINE_HOST && session->host->answer)
        session->host->answer(session->host->data, position, &result);
    else
        result.reason = query->reason;
    result.counts.seconds = monotonic_seconds() - session->started;
    report_result(session, &result);
}

static void answer_up_to(Session *session, int end) {
    for (; session->next < end; session->next++) {
        const ProgramQuery *query = &session->program->queries[session->next];
        if ((query->engine != ENGINE_ZONES || query->under) && session_asks(session, query))
            answer_alone(session, session->next);
    }
}

static void session_answer_backwards(SearchContext *context, const CompiledQuery *query,
                                     SearchResult *found) {
    Session *session = context->options->data;
    int position = session_position_of(session, (int)(query - context->network->model->queries));
    bool wants_strategy =
        session->listener->synthesized || session_needs_strategy(session, position, position);
    GameRequest request = {query, wants_strategy, !session->program->sites};
    if (query_is_control(query))
        session->strategy = game_solve(context, request, found);
    else
        tctl_answer(context, query, found);
}

// Hands over the strategy of a game, and says what a limit has left out of its result.
static void report_game(Session *session, const ProgramQuery *query, CheckResult *result) {
    const SessionListener *listener = session->listener;
    bool is_lost = result->verdict == VERDICT_VIOLATED;
    bool is_decided = is_lost || result->verdict == VERDICT_SATISFIED;
    if (is_decided && session->strategy && listener->synthesized)
        listener->synthesized(listener->data,
                              &(NamedStrategy){&session->searching, query, session->strategy});
    else if (is_decided && listener->synthesized)
        RESULT_PUSH(result, result->notes, "a limit was reached before the strategy was complete");
    if (is_lost && session->options->trace != TRACE_NONE && !result->trace.present &&
        result->notes.count == 0)
        RESULT_PUSH(result, result->notes,
                    "no lost play is shown; --strategy writes how the environment wins");
    int position = (int)(query - session->program->queries);
    if (session_needs_strategy(session, position, position))
        kept_strategy_note(&session->kept[position], session->program, query, result,
                           session->strategy);
    else
        strategy_free(session->strategy);
    session->strategy = NULL;
}

static void report_search(void *data, size_t position, SearchResult *found) {
    Session *session = data;
    const ProgramQuery *query = &session->program->queries[session->searched[position]];
    answer_up_to(session, session->searched[position]);
    CheckResult result = asked_result(query);
    zone_answer_result(&session->searching, query, session->options, session->host, found, &result);
    if (result.verdict == VERDICT_SATISFIED && found->premise == PREMISE_NEVER_MET &&
        session->searching.model->queries[query->compiled].kind == COMPILED_LEADS_TO) {
        result.is_vacuous = true;
        RESULT_PUSH(&result, result.notes, "it holds only because its premise never does");
    }
    if (query_is_control(&session->searching.model->queries[query->compiled]))
        report_game(session, query, &result);
    report_result(session, &result);
}

static bool is_searched(const Session *session, int position) {
    const ProgramQuery *query = &session->program->queries[position];
    return query->engine == ENGINE_ZONES && !query->under && session_asks(session, query);
}

// Searches for the query at `first`, and for those after it up to one that has another model.
// Returns that query's position.
static int search_zones(Session *session, int first) {
    const CheckerProgram *program = &session->searching;
    const CompiledModel *own_model = session->program->queries[first].own_model;
    session->searching = *session->program;
    if (own_model) {
        session->searching.model = own_model;
        session->searching.names = program->queries[first].own_names;
    }
    int *compiled = checked_array((size_t)program->query_count, sizeof *compiled);
    size_t count = 0;
    int i = first;
    for (; i < program->query_count; i++) {
        const ProgramQuery *query = &program->queries[i];
        if (!is_searched(session, i))
            continue;
        if (query->own_model != own_model)
            break;
        session->searched[count] = i;
        compiled[count++] = query->compiled;
    }
    SearchOptions options = session_search_options(session);
    options.answered = report_search;
    options.evidence = session->host->evidence;
    options.answer_backwards = session_answer_backwards;
    options.spread = own_model ? NULL : session->host->spread;
    SearchResult *results = checked_array(count, sizeof *results);
    answer_up_to(session, first);
    search_answer(program->model, compiled, count, &options, results);
    for (size_t j = 0; j < count; j++)
        search_result_free(&results[j]);
    free(results);
    free(compiled);
    return i;
}

void session_run(const CheckerProgram *program, const CheckOptions *options,
                 const SessionHost *host, const SessionListener *listener) {
    assert(listener->result);
    Session session = {.program = program,
                       .options = options,
                       .host = host,
                       .listener = listener,
                       .searched = checked_array((size_t)program->query_count, sizeof(int))};
    session.kept = checked_array((size_t)program->query_count, sizeof *session.kept);
    CheckOptions sampling = *options;
    sampling.collects_curves |= listener->plotted != NULL;
    session.runs = (StochasticSession){
        .program = program,
        .model = program->run_model,
        .host = {.options = &sampling,
                 .sharing = host->sharing,
                 .poll = host->poll,
                 .progress = listener->run_progress ? forward_run_progress : NULL,
                 .data = &session}};
    for (int i = 0; i < program->query_count;)
        i = is_searched(&session, i) ? search_zones(&session, i) : i + 1;
    answer_up_to(&session, program->query_count);
    if (listener->finished)
        listener->finished(listener->data, &session.curves);
    curves_free(&session.curves);
    for (int i = 0; i < program->query_count; i++)
        kept_strategy_free(&session.kept[i]);
    free(session.kept);
    free(session.searched);
}
