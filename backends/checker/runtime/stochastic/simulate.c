#include "backends/checker/runtime/stochastic/simulate.h"

#include "backends/checker/runtime/stochastic/run_fault.h"
#include "backends/checker/runtime/stochastic/statistics.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

enum { MOST_VALUES_NOTED = 20 };

typedef struct ValueSummary {
    double least, most, last;
} ValueSummary;

typedef struct Recorder {
    Sampler *sampler;
    size_t value_count;
    double unit;
    ValueSummary *in_run, *overall;
    Trajectory *trajectories; // NULL without a plot
    size_t room;              // points that the plot can still take
    bool full;
} Recorder;

static bool recorder_should_stop(void *data) {
    Sampler *sampler = ((Recorder *)data)->sampler;
    const SamplingHost *host = sampler->host;
    if (host->progress && sampling_seconds() > sampler->last_progress + 0.1) {
        sampler->last_progress = sampling_seconds();
        host->progress(host->data, sampler->tally.runs, sampler->goal);
    }
    return sampler_limit_reached(sampler) != SAMPLING_DONE;
}

static void summary_widen(ValueSummary *summary, ValueSummary part) {
    *summary =
        (ValueSummary){fmin(summary->least, part.least), fmax(summary->most, part.most), part.last};
}

static void recorder_record(void *data, double measure, const double *values) {
    Recorder *recorder = data;
    for (size_t i = 0; i < recorder->value_count; i++) {
        summary_widen(&recorder->in_run[i], (ValueSummary){values[i], values[i], values[i]});
        if (!recorder->trajectories)
            continue;
        if (recorder->trajectories[i].count * recorder->value_count < recorder->room)
            trajectory_add(&recorder->trajectories[i], measure / recorder->unit, values[i]);
        else
            recorder->full = true;
    }
}

static void recorder_keep_run(Recorder *recorder, const RunQuery *query, Curves *curves,
                              unsigned number) {
    for (size_t i = 0; i < recorder->value_count; i++) {
        summary_widen(&recorder->overall[i], recorder->in_run[i]);
        if (recorder->trajectories && recorder->trajectories[i].count)
            curves_add_trajectory(curves, query->values[i].text, number, query->paths,
                                  &recorder->trajectories[i]);
    }
    recorder->room = curves->points < LIMIT_PLOT_POINTS ? LIMIT_PLOT_POINTS - curves->points : 0;
}

static void make_simulations(StochasticSession *session, const RunQuery *query,
                             Recorder *recorder) {
    Sampler *sampler = recorder->sampler;
    RunTally *tally = &sampler->tally;
    uint64_t wanted = query->wanted_runs ? (uint64_t)query->wanted_runs : sampler->goal;
    Run *run =
        run_new(sampler->plan, (RunObserver){recorder_should_stop, recorder_record, recorder});
    for (; tally->runs < sampler->goal && tally->found < wanted; tally->runs++) {
        for (size_t i = 0; i < recorder->value_count; i++) {
            recorder->in_run[i] = (ValueSummary){INFINITY, -INFINITY, 0};
            if (recorder->trajectories)
                recorder->trajectories[i].count = 0;
        }
        const RunOutcome *outcome = run_make(run, tally->runs);
        if (outcome->end != RUN_ENDED) {
            sampler->end =
                outcome->end == RUN_STOPPED ? sampler_limit_reached(sampler) : SAMPLING_FAULT;
            sampler->faulty_run = tally->runs;
            break;
        }
        if (outcome->found || !query->paths->goal)
            recorder_keep_run(recorder, query, &session->curves, (unsigned)++tally->found);
    }
    tally->steps = run_step_count(run);
    run_free(run);
}

static void tell_simulations(const RunQuery *query, const Recorder *recorder, CheckResult *result) {
    const RunTally *tally = &recorder->sampler->tally;
    double alpha = recorder->sampler->host->options->alpha;
    bool enough = tally->found >= (query->wanted_runs ? (uint64_t)query->wanted_runs : 1);
    result->verdict = enough ? VERDICT_SATISFIED : VERDICT_VIOLATED;
    result->estimate.runs = tally->runs;
    if (query->paths->goal)
        RESULT_PUSH(result, result->notes,
                    result_format(result, "%" PRIu64 " of them reached the goal", tally->found));
    // Stopping at the wanted number of finds would bias an estimate.
    if (query->paths->goal && !query->wanted_runs) {
        Confidence interval = binomial_interval(tally->found, tally->runs, alpha);
        result->estimate =
            (ResultEstimate){true,         (double)tally->found / (double)tally->runs,
                             interval.low, interval.high,
                             1 - alpha,    tally->runs};
    }
    for (size_t i = 0; tally->found && i < recorder->value_count && i < MOST_VALUES_NOTED; i++) {
        ValueSummary summary = recorder->overall[i];
        RESULT_PUSH(result, result->notes,
                    result_format(result, "%s stays in [%g, %g] and ends at %g",
                                  query->values[i].text, summary.least, summary.most,
                                  summary.last));
    }
    if (recorder->full)
        RESULT_PUSH(result, result->notes,
                    result_format(result, "the plot is cut short at %d points", LIMIT_PLOT_POINTS));
}

void answer_simulation(StochasticSession *session, const RunQuery *query, Sampler *sampler,
                       double unit, CheckResult *result) {
    size_t count = (size_t)query->value_count;
    Recorder recorder = {.sampler = sampler,
                         .value_count = count,
                         .unit = unit,
                         .in_run = checked_array(count, sizeof(ValueSummary)),
                         .overall = checked_array(count, sizeof(ValueSummary)),
                         .room = LIMIT_PLOT_POINTS};
    for (size_t i = 0; i < count; i++)
        recorder.overall[i] = (ValueSummary){INFINITY, -INFINITY, 0};
    if (session->host.options->plot_path && curves_accept(&session->curves, query->paths, false)) {
        session->curves.title = session->curves.count ? NULL : result->formula;
        recorder.trajectories = checked_array(count, sizeof(Trajectory));
    }
    sampler->goal = query->paths->runs ? (uint64_t)query->paths->runs : 1;
    make_simulations(session, query, &recorder);
    if (sampler->end == SAMPLING_DONE)
        tell_simulations(query, &recorder, result);
    for (size_t i = 0; recorder.trajectories && i < count; i++)
        free(recorder.trajectories[i].points);
    free(recorder.trajectories);
    free(recorder.in_run);
    free(recorder.overall);
}
