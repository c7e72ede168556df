// A session answers a program's queries in order, each with its engine. It prints nothing: results
// and progress go to a listener, of which console.h has the usual one.
#ifndef DTAC_RUNTIME_MAIN_SESSION_H
#define DTAC_RUNTIME_MAIN_SESSION_H

#include "report/options.h"
#include "runtime/main/strategy_text.h"
#include "runtime/search/search.h"
#include "runtime/smc/curves.h"
#include "runtime/smc/sampling.h"
#include "runtime/trace/witness.h"

struct SafetySearch;

// What dtac or a cluster adds to the engines. Each member may be zero.
typedef struct SessionHost {
    // Answers the query at that position, which has ENGINE_HOST.
    void (*answer)(void *data, int query, CheckResult *result);
    WitnessCheck *check;
    void (*spread)(void *data, struct SafetySearch *safety); // as in SearchOptions
    void (*poll)(void *data);                                // as in SearchOptions
    RunSharing sharing;
    // May add notes to the result of the query at that position.
    void (*remark)(void *data, int query, CheckResult *result);
    void *data;
    const EvidenceSink *evidence; // as in SearchOptions
} SessionHost;

// Every callback but `result` may be NULL. What a callback is given lasts only until it returns.
// No two calls overlap, but progress may be reported from one of a search's own threads.
typedef struct SessionListener {
    // Receives the result of each selected query, in the program's order.
    void (*result)(void *data, const CheckResult *result);
    // These are called several times a second with the query's name. `goal` is the number of runs
    // that will be made, or 0 if that is not known.
    void (*search_progress)(void *data, const char *query, const SearchCounts *counts);
    void (*run_progress)(void *data, const char *query, uint64_t runs, uint64_t goal,
                         double seconds);
    // Is called once, after the last result. There are curves only under `collects_curves`.
    void (*finished)(void *data, const Curves *curves);
    void *data;
    // Receives the plot of a statistical query that has one, just before its result.
    void (*plotted)(void *data, const Chart *chart);
    // Receives the winner's strategy in a game, just before its result.
    void (*synthesized)(void *data, const NamedStrategy *strategy);
} SessionListener;

// Answers the queries that the options select. The program's functions must be bound to code.
void session_run(const CheckerProgram *program, const CheckOptions *options,
                 const SessionHost *host, const SessionListener *listener);

#endif
