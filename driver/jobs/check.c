#include "driver/jobs/check.h"

#include "driver/jobs/evidence.h"
#include "driver/jobs/frozen_variants.h"
#include "driver/jobs/module.h"
#include "driver/jobs/path_check.h"
#include "engines/ctl/answer_regions.h"
#include "engines/nets/answer.h"
#include "support/diag.h"

#include <string.h>

typedef struct Check {
    Job *job;
    CheckOptions options;
    Model *core, *with_deadlines;
    Checker checker;
    Module module;
    KeptRegions regions;
    EvidenceCollector *evidence; // NULL unless a certificate is wanted
    Budget replay;               // of the query that is being answered
} Check;

// A region graph that is kept would take memory from the queries of any other engine.
static bool regions_come_next(const Check *check, size_t index) {
    const QueryList *queries = &check->core->queries;
    while (++index < queries->count)
        if (check_options_select(&check->options, queries->items[index]->name))
            return queries->items[index]->subject == SUBJECT_REGIONS;
    return false;
}

static void answer_from_ir(void *data, int position, CheckResult *result) {
    Check *check = data;
    const CheckOptions *options = &check->options;
    size_t index = check->checker.positions.items[position];
    if (check->core->queries.items[index]->subject == SUBJECT_REGIONS)
        answer_on_regions(&check->regions, check->with_deadlines,
                          check->with_deadlines->queries.items[index], options, result);
    else
        net_answer(check->core, check->core->queries.items[index], options, result);
    if (!regions_come_next(check, index))
        kept_regions_free(&check->regions);
}

static bool confirm_witness(void *data, int query, const SymbolicPath *path, const Timing *timing) {
    Check *check = data;
    return path_check(&check->checker, query, path, timing, &check->replay);
}

// A witness that was refused for lack of time is not known to be false.
static void finish_query(void *data, int query, CheckResult *result) {
    Check *check = data;
    if (check->replay.exhausted && result->verdict == VERDICT_UNKNOWN)
        result_give_up(result, "%s", check->replay.reason);
    if (check->evidence)
        evidence_collector_conclude(check->evidence, query, result);
    check->replay = check_options_budget(&check->options, 0);
}

static size_t count_selected(const Check *check) {
    size_t count = 0;
    FOR_EACH (const Query *, query, check->core->queries)
        count += check_options_select(&check->options, query->name);
    return count;
}

// `q2` selects the second query of an UPPAAL file even if its comment gives it a name.
static const Query *query_at_position_named(Model *model, const char *name) {
    FOR_EACH (const Query *, query, model->queries)
        if (query->named_in_comment &&
            strcmp(name, name_format(model->context, "q%zu", query_index + 1)) == 0)
            return query;
    return NULL;
}

void check_selection(Model *model, const CheckOptions *options) {
    FOR_EACH (const char *, name, options->only) {
        Suggestion near = {.typed = name};
        bool found = false;
        FOR_EACH (const Query *, query, model->queries) {
            found |= query_pattern_matches(name, query->name);
            suggestion_offer(&near, query->name);
        }
        const Query *numbered = found ? NULL : query_at_position_named(model, name);
        if (numbered)
            options->only.items[name_index] = numbered->name;
        if (found || numbered)
            continue;
        diag_error(model->context, (Span){0}, "%s '%s'", query_pattern_complaint(name), name);
        diag_suggest(model->context, &near);
    }
}

// The region graph and simulation see the model before its deadlines are lowered.
static bool sees_deadlines(const Query *query) {
    return query_is_statistical(query) || query_is_on_regions(query);
}

static bool is_observed(const Query *query) {
    return query->forbidden && !query->reason;
}

Model **job_load_observed(Job *job, const Model *core, const CheckOptions *options) {
    PassOptions *passes = &job->passes;
    Model **models = ARENA_ARRAY(core->arena, Model *, core->queries.count + 1);
    passes->is_asked = is_observed;
    FOR_EACH (const Query *, query, core->queries) {
        if (!query_needs_observer(query) || !check_options_select(options, query->name))
            continue;
        passes->observed = query->name;
        models[query_index] = job_load(job, STAGE_CORE);
    }
    passes->observed = NULL;
    return diag_failed(job->context) ? NULL : models;
}

static bool build_checker(Check *check, bool with_regions) {
    bool needs_deadlines = false;
    FOR_EACH (const Query *, query, check->core->queries)
        needs_deadlines |=
            check_options_select(&check->options, query->name) &&
            (query_is_statistical(query) || (with_regions && query_is_on_regions(query)));
    check->job->passes.is_asked = sees_deadlines;
    check->with_deadlines = needs_deadlines ? job_load(check->job, STAGE_DEADLINES) : NULL;
    Model **own_models = job_load_observed(check->job, check->core, &check->options);
    if (!own_models)
        return false;
    CheckerRequest request = {check->core, check->with_deadlines, &check->options,
                              check->job->passes.optimize, .own_models = own_models};
    request.frozen = frozen_variants_load(check->job, check->core, &check->options);
    request.numbers_are_data = check->job->shares_code;
    return checker_build(&check->checker, &request);
}

// Without code, the queries that need it are unknown and the others still run.
static void load_code(Check *check) {
    const atomic_int *interrupted = check->options.interrupted;
    const Compilation *failed = checker_needs_code(&check->checker)
                                    ? module_load_in_turn(&check->module, &check->checker,
                                                          interrupted, check->job->compiler_locks)
                                    : NULL;
    if (!failed)
        return;
    bool was_interrupted = interrupted && atomic_load(interrupted);
    checker_give_up(&check->checker, was_interrupted ? "interrupted" : failed->failure);
    if (!was_interrupted)
        module_explain_failure(check->job->context, failed);
}

static bool all_keep_deadlines(const Model *model, const CheckOptions *options) {
    size_t selected = 0;
    FOR_EACH (const Query *, query, model->queries) {
        if (!check_options_select(options, query->name))
            continue;
        if (!query_keeps_deadlines(query))
            return false;
        selected++;
    }
    return selected > 0;
}

bool job_lower_to_check(Job *job, Model *model, Stage reached, const CheckOptions *options) {
    job->passes.drops_deadlines = !job->passes.dump_after && all_keep_deadlines(model, options);
    bool ok = job_lower(job, model, reached, STAGE_CORE);
    job->passes.drops_deadlines = false;
    return ok;
}

bool job_check(Job *job, const CheckRequest *request) {
    job->passes.compact = true;
    job->passes.certifies = request->options.certifies;
    Check check = {job, request->options, .core = job_load(job, STAGE_DEADLINES)};
    if (!check.core || !job_lower_to_check(job, check.core, STAGE_DEADLINES, &check.options))
        return false;
    check_selection(check.core, &check.options);
    if (diag_failed(job->context))
        return false;
    if (request->loaded)
        request->loaded(request->listener.data, check.core);
    bool built = build_checker(&check, true);
    if (built) {
        check.options = job_begin_search(job, &request->options);
        load_code(&check);
        job_show_diagnostics(job);
        check.options = job_share_time(job, &check.options, count_selected(&check));
        check.replay = check_options_budget(&check.options, 0);
        if (request->answering)
            request->answering(request->listener.data, &check.options);
        SessionHost host = {answer_from_ir, confirm_witness, .remark = finish_query,
                            .data = &check};
        check.evidence = request->certificate ? evidence_collector_new(&check.checker) : NULL;
        host.evidence = check.evidence ? evidence_collector_sink(check.evidence) : NULL;
        session_run(check.checker.program, &check.options, &host, &request->listener);
        if (check.evidence)
            evidence_collector_write(check.evidence, &job->passes, request->certificate);
        evidence_collector_free(check.evidence);
    }
    kept_regions_free(&check.regions);
    module_free(&check.module);
    checker_free(&check.checker);
    if (built)
        job_end_search(job);
    return built;
}

const Model *job_list_queries(Job *job, const CheckOptions *options) {
    Model *model = job_load(job, STAGE_AUTOMATA);
    if (model)
        check_selection(model, options);
    return diag_failed(job->context) ? NULL : model;
}

static void warn_of_ctl_queries(const Model *model, const CheckOptions *options) {
    FOR_EACH (const Query *, query, model->queries)
        if (query->kind == QUERY_CTL && !query_is_ctl_on_zones(query) &&
            check_options_select(options, query->name))
            diag_report(model->context, WARNING_QUERY_LEFT_OUT, query->span,
                        "query '%s' will be unknown: CTL is answered by 'dtac check', not by a "
                        "stand-alone checker, unless it is 'on zones'",
                        query->name);
}

bool job_write_checker(Job *job, Model *core, const CheckOptions *options, Buffer *program) {
    Check check = {job, *options, .core = core};
    check_selection(core, options);
    warn_of_ctl_queries(core, options);
    bool built = !diag_failed(core->context) && build_checker(&check, false);
    if (built)
        checker_write_program(&check.checker, program);
    checker_free(&check.checker);
    return built;
}
