#include "runtime/smc/stochastic.h"

#include "runtime/smc/arithmetic.h"
#include "runtime/smc/run_fault.h"
#include "runtime/smc/simulate.h"
#include "runtime/smc/statistics.h"
#include "support/base/seconds.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

enum { USUAL_RUNS_FOR_A_MEAN = 1000, FIRST_TEST_RUNS = 16 };

// One query being answered. Each function below leaves the result alone if a sampler gives up.
typedef struct Study {
    StochasticSession *session;
    const CheckOptions *options;
    const RunQuery *query;
    CheckResult *result;
    Sampler samplers[2];
} Study;

static double path_unit(const Study *study, const RunPath *path) {
    return path->limit_kind == RUN_FOR_STEPS ? 1 : study->session->model->time_scale;
}

static uint64_t study_hits(const Study *study, int path) {
    const RunTally *tally = &study->samplers[path].tally;
    return study->query->paths[path].always ? tally->runs - tally->found : tally->found;
}

static ConfidenceInterval study_interval(const Study *study, int path, double alpha) {
    return statistics_clopper_pearson(study_hits(study, path), study->samplers[path].tally.runs,
                                      alpha);
}

static void study_plot(Study *study, int path, double alpha) {
    Curves *curves = &study->session->curves;
    const RunPath *bound = &study->query->paths[path];
    if (!study->options->collects_curves)
        return;
    const char *name = study->result->name;
    if (study->query->kind == RUN_COMPARISON)
        name = path == 0 ? "left" : "right";
    curves_add_probability(curves, name, bound, &study->samplers[path], alpha,
                           path_unit(study, bound));
}

static bool study_plan_looks(Study *study, LookPlan *looks, double epsilon, double alpha) {
    int runs = study->query->paths->runs;
    if (runs)
        *looks = (LookPlan){1, {(uint64_t)runs}, {alpha}};
    else if (!statistics_plan_looks(looks, epsilon, alpha))
        result_give_up(study->result, "an epsilon of %g would take more than 2^53 runs", epsilon);
    return !study->result->reason;
}

static void study_keep_samples(Study *study, double unit) {
    const Sampler *sampler = study->samplers;
    for (uint64_t run = 0; sampler->samples && run < sampler->tally.runs && run < LIMIT_SAMPLES;
         run++)
        if (!isnan(sampler->samples[run]))
            RESULT_PUSH(study->result, study->result->samples, sampler->samples[run] / unit);
}

// `alpha` is the share of the look at which it stops.
static void study_report_probability(Study *study, double alpha) {
    ConfidenceInterval interval = study_interval(study, 0, alpha);
    uint64_t runs = study->samplers->tally.runs;
    study->result->verdict = VERDICT_VALUE;
    study->result->estimate = (ResultEstimate){true,
                                               (double)study_hits(study, 0) / (double)runs,
                                               interval.low,
                                               interval.high,
                                               1 - study->options->alpha,
                                               runs};
    study_keep_samples(study, path_unit(study, study->query->paths));
    study_plot(study, 0, alpha);
}

// A first look at the n runs with (1 - epsilon)^n <= alpha / 2, which is 72 by default. If they all
// agree, the exact interval lies within epsilon of 0 or 1. For any one probability, that happens
// wrongly with a chance of p^n + (1 - p)^n, which is the share of alpha that this look spends.
// Returns whether the study is over.
static bool study_ends_unanimously(Study *study, double *spent) {
    double epsilon = study->options->epsilon, alpha = study->options->alpha;
    double runs = ceil(log(alpha / 2) / log1p(-epsilon));
    double edge = pow(alpha / 2, 1 / runs);
    double share = alpha / 2 + pow(fmin(edge, 1 - edge), runs);
    if (!study->options->stops_when_unanimous || study->query->paths->runs || !(runs < 0x1p53) ||
        edge < 0.5 || share > 0.75 * alpha)
        return false;
    *spent = share;
    if (!sampler_extend(study->samplers, (uint64_t)runs))
        return true;
    const RunTally *tally = &study->samplers->tally;
    if (tally->found != 0 && tally->found != tally->runs)
        return false;
    study_report_probability(study, alpha);
    return true;
}

static void estimate_probability(Study *study) {
    const CheckOptions *options = study->options;
    Sampler *sampler = study->samplers;
    LookPlan looks;
    double spent = 0;
    if (study_ends_unanimously(study, &spent) ||
        !study_plan_looks(study, &looks, options->epsilon, options->alpha - spent))
        return;
    sampler->goal = looks.runs[looks.count - 1];
    for (int look = 0; look < looks.count && sampler_extend(sampler, looks.runs[look]); look++) {
        ConfidenceInterval interval = study_interval(study, 0, looks.alpha[look]);
        if (interval.high - interval.low <= 2 * options->epsilon || look + 1 == looks.count) {
            study_report_probability(study, looks.alpha[look]);
            return;
        }
    }
}

static WaldTest wald_test_for(double threshold, const CheckOptions *options) {
    double alpha = fmin(options->alpha, options->beta);
    WaldTest test = statistics_wald_test(threshold, options->lower_delta, alpha);
    test.high = statistics_wald_test(threshold, options->upper_delta, alpha).high;
    return test;
}

static void test_hypothesis(Study *study) {
    const RunQuery *query = study->query;
    CheckResult *result = study->result;
    Sampler *sampler = study->samplers;
    bool at_least = query->kind == RUN_AT_LEAST;
    if (at_least ? query->threshold <= 0 || query->threshold > 1
                 : query->threshold >= 1 || query->threshold < 0) {
        result->verdict =
            at_least == (query->threshold <= 0) ? VERDICT_SATISFIED : VERDICT_VIOLATED;
        return;
    }
    WaldTest test = wald_test_for(query->threshold, study->options);
    uint64_t most = query->paths->runs ? (uint64_t)query->paths->runs : UINT64_MAX;
    int side = 0;
    while (!side && sampler->tally.runs < most) {
        uint64_t runs = sampler->tally.runs + sampler->tally.runs / 8 + FIRST_TEST_RUNS;
        if (!sampler_extend(sampler, runs < most ? runs : most))
            return;
        side = statistics_wald_decide(test, study_hits(study, 0), sampler->tally.runs);
    }
    if (!side) {
        result_give_up(result, "%" PRIu64 " runs do not decide the test", most);
        return;
    }
    result->verdict = (side > 0) == at_least ? VERDICT_SATISFIED : VERDICT_VIOLATED;
    result->estimate.runs = sampler->tally.runs;
    RESULT_PUSH(result, result->notes,
                result_format(result,
                              "%" PRIu64 " of them held; wrong with a chance of at most %g, "
                              "unless the probability is between %g and %g",
                              study_hits(study, 0), test.alpha, test.low, test.high));
    study_plot(study, 0, test.alpha);
}

// Stops once the two confidence intervals are disjoint. That never happens for probabilities that
// are equal or nearly so.
static void compare_probabilities(Study *study) {
    CheckResult *result = study->result;
    LookPlan looks;
    if (!study_plan_looks(study, &looks, study->options->epsilon / 5 / 2,
                          study->options->alpha / 2))
        return;
    ConfidenceInterval left = {0, 1}, right = {0, 1};
    double alpha = 0;
    for (int look = 0; look < looks.count && left.low < right.high && right.low <= left.high;
         look++) {
        if (!sampler_extend(&study->samplers[0], looks.runs[look]) ||
            !sampler_extend(&study->samplers[1], looks.runs[look]))
            return;
        alpha = looks.alpha[look];
        left = study_interval(study, 0, alpha);
        right = study_interval(study, 1, alpha);
    }
    if (left.low < right.high && right.low <= left.high)
        result_give_up(result,
                       "the probabilities are too close to tell apart; try a smaller --epsilon");
    else
        result->verdict = left.low >= right.high ? VERDICT_SATISFIED : VERDICT_VIOLATED;
    result->estimate.runs = 2 * study->samplers[0].tally.runs;
    RESULT_PUSH(result, result->notes,
                result_format(result, "the left is in [%.4g, %.4g] and the right in [%.4g, %.4g]",
                              left.low, left.high, right.low, right.high));
    study_plot(study, 0, alpha);
    study_plot(study, 1, alpha);
}

static void estimate_mean(Study *study) {
    Sampler *sampler = study->samplers;
    const RunTally *tally = &sampler->tally;
    int runs = study->query->paths->runs;
    sampler->goal = runs ? (uint64_t)runs : USUAL_RUNS_FOR_A_MEAN;
    if (!sampler_extend(sampler, sampler->goal))
        return;
    if (tally->runs < 2 || !isfinite(tally->mean) || !isfinite(tally->squares)) {
        result_give_up(study->result, "%s",
                       tally->runs < 2 ? "an interval for a mean takes at least 2 runs"
                                       : "the value is not finite in some run");
        return;
    }
    double alpha = study->options->alpha;
    double margin = statistics_student_half_width(tally->squares / (double)(tally->runs - 1),
                                                  tally->runs, alpha);
    // Rounding in a run must not put a value that never varies outside its own interval.
    margin = fmax(margin, 1e-12 * fabs(tally->mean));
    study->result->verdict = VERDICT_VALUE;
    study->result->estimate = (ResultEstimate){
        true, tally->mean, tally->mean - margin, tally->mean + margin, 1 - alpha, tally->runs};
    study_keep_samples(study, 1);
}

static void carry_out_study(Study *study) {
    const RunQuery *query = study->query;
    if (query->kind == RUN_PROBABILITY)
        estimate_probability(study);
    else if (query->kind == RUN_AT_LEAST || query->kind == RUN_AT_MOST)
        test_hypothesis(study);
    else if (query->kind == RUN_COMPARISON)
        compare_probabilities(study);
    else if (query->kind == RUN_SIMULATE)
        simulate_answer(study->session, query, study->samplers, path_unit(study, query->paths),
                        study->result);
    else
        estimate_mean(study);
}

static double first_that_is_set(double given, double saved, double usual) {
    return given > 0 ? given : saved > 0 ? saved : usual;
}

// A test's beta and deltas follow from alpha and epsilon, so giving those overrides the saved ones.
static CheckOptions with_saved_options(const CheckOptions *given, const RunQuery *saved) {
    const double usual = 0.05;
    CheckOptions options = *given;
    options.epsilon = first_that_is_set(given->epsilon, saved->epsilon, usual);
    options.alpha = first_that_is_set(given->alpha, saved->alpha, usual);
    options.beta =
        first_that_is_set(given->beta, given->alpha > 0 ? 0 : saved->beta, options.alpha);
    bool keeps_deltas = given->epsilon <= 0;
    double delta = options.epsilon / 5;
    options.lower_delta =
        first_that_is_set(given->lower_delta, keeps_deltas ? saved->lower_delta : 0, delta);
    options.upper_delta =
        first_that_is_set(given->upper_delta, keeps_deltas ? saved->upper_delta : 0, delta);
    if (saved->seed && !given->seed_is_given)
        options.seed = strtoull(saved->seed, NULL, 10);
    return options;
}

void stochastic_answer(StochasticSession *session, const RunQuery *query, CheckResult *result) {
    // The other ranks run the same program, and come here only once it is announced.
    if (!arithmetic_make_standard()) {
        result_give_up(result, "this checker was compiled with options that change how doubles are "
                               "rounded; add -fno-fast-math -ffp-contract=off");
        return;
    }
    const CheckOptions *given = session->host.options;
    const CheckOptions own = with_saved_options(given, query), *options = &own;
    session->host.options = options;
    Study study = {.session = session, .options = options, .query = query, .result = result};
    RunPlan *plans[2] = {NULL};
    int paths = query->kind == RUN_COMPARISON ? 2 : 1;
    const RunSharing *sharing = &session->host.sharing;
    if (sharing->announce && (query->kind != RUN_SIMULATE || query->paths->goal))
        sharing->announce(sharing->data, query);
    double start = monotonic_seconds();
    SearchOptions watching = {.poll = session->host.poll, .cluster = sharing->data};
    Monitor monitor;
    monitor_start_with(&monitor, &watching, -1,
                       check_options_budget(options, check_options_memory(options)));
    for (int i = 0; i < paths; i++) {
        const RunPath *path = &query->paths[i];
        plans[i] =
            run_plan_new(session->model, query, path, stream_key(options->seed, (uint64_t)i));
        plans[i]->strategy = session->strategy;
        if (plans[i]->tick > 0 && options->integration_step > 0)
            plans[i]->tick = options->integration_step * session->model->time_scale;
        study.samplers[i] =
            (Sampler){.host = &session->host,
                      .plan = plans[i],
                      .monitor = &monitor,
                      .histogram_range = options->collects_curves ? fmax(path->limit, 1e-300) : 0,
                      .last_progress = start};
    }
    carry_out_study(&study);
    double tick = run_plan_tick(plans[0]) / session->model->time_scale;
    result->method =
        tick > 0 ? result_format(result, "simulation, integrated in steps of at most %g", tick)
                 : "simulation";
    for (int i = 0; i < paths; i++) {
        if (study.samplers[i].end != SAMPLING_DONE)
            run_fault_report_sampling(session, &study.samplers[i], result);
        result->counts.explored += study.samplers[i].tally.steps;
        run_plan_free(plans[i]);
        free(study.samplers[i].samples);
    }
    result->counts.seconds = monotonic_seconds() - start;
    session->host.options = given;
}
