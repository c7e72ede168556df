#include "tests/differential/judge.h"

#include "tests/differential/json.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static const int64_t no_value = INT64_MIN, endless = INT64_MAX;

const char *const technique_names[TECHNIQUE_COUNT] = {"hull",     "walk",     "threads", "helpers",
                                                      "collapse", "share",    "compact", "merge",
                                                      "sweep",    "concrete", "freeze"};

typedef struct Hearing {
    const Oracle *oracle;
    Demands demands;
    const Answer *answer;
    const Json *reported;
    JudgeTally *tally;
    Buffer *complaints;
} Hearing;

static void complain(const Hearing *hearing, const char *what, const char *detail) {
    const Query *query = hearing->answer->query;
    buffer_printf(hearing->complaints, "%s: %s%s (%s)\n", query->name, what, detail, query->text);
}

// The code of the extreme value that a bound lets in; `inwards` is 1 for a lower bound.
static int64_t reported_code(const Hearing *hearing, const OracleValues *set, const Json *limit,
                             int inwards) {
    if (json_is(limit, "bound", "null"))
        return no_value;
    if (json_is(limit, "bound", "inf"))
        return endless;
    double value = strtod(json_member(limit, "bound")->text, NULL);
    if (set->is_clock)
        value /= hearing->demands.time_factor;
    if (fabs(value - round(value)) > 1e-12 * (1 + fabs(value)))
        return no_value + 1;
    return llround(2 * value) + (json_is(limit, "strict", "true") ? inwards : 0);
}

static bool is_supremum(const OracleValues *set, int64_t code) {
    if (set->may_grow_by_copies && code == endless)
        return true;
    if (set->has_more)
        return set->unbounded ? code == endless : code > set->known_up_to && code != endless;
    return code == (set->codes.count ? set->codes.items[set->codes.count - 1] : no_value);
}

static bool is_infimum(const OracleValues *set, int64_t code) {
    if (set->codes.count > 0)
        return code == set->codes.items[0];
    return set->has_more ? code > set->known_up_to && code != endless : code == no_value;
}

static bool are_bounds(const Hearing *hearing, const OracleValues *set, const Json *intervals) {
    size_t matched = 0;
    int64_t high = no_value;
    FOR_EACH (const Json *, interval, intervals->parts) {
        int64_t low = reported_code(hearing, set, json_member(interval, "low"), 1);
        if (low == no_value || (high != no_value && low - 1 <= high))
            return false;
        high = reported_code(hearing, set, json_member(interval, "high"), -1);
        for (int64_t code = low; code <= high && code <= set->known_up_to;
             code += 2 - set->is_clock)
            if (matched == set->codes.count || set->codes.items[matched++] != code)
                return false;
    }
    return matched == set->codes.count && is_supremum(set, high);
}

static void complain_of_values(const Hearing *hearing, const OracleValues *set, const Json *value) {
    Buffer detail = {0};
    buffer_printf(&detail, "%s, strict %s; the values are", json_member(value, "bound")->text,
                  json_member(value, "strict")->text);
    FOR_EACH (int64_t, code, set->codes)
        buffer_printf(&detail, " %g", (double)code / 2);
    if (set->has_more)
        buffer_puts(&detail, set->unbounded ? " and more, without bound" : " and more");
    complain(hearing, "wrong value ", buffer_text(&detail));
    buffer_free(&detail);
}

// The replay has confirmed the value at the end of the run, or there would be no trace.
static void judge_value_trace(const Hearing *hearing, const Json *first) {
    const Json *trace = json_member(hearing->reported, "trace");
    hearing->tally->value_traces += trace->parts.count > 0;
    if (json_is(first, "bound", "null") || hearing->demands.on_cluster
            ? trace->parts.count > 0
            : trace->parts.count == 0 && !json_is(first, "bound", "inf"))
        complain(hearing, "a value and its trace must come together", "");
}

static void judge_values(const Hearing *hearing) {
    const Json *values = json_member(hearing->reported, "values");
    QueryKind kind = hearing->answer->query->kind;
    if (values->parts.count != hearing->answer->values.count) {
        complain(hearing, "wrong number of values", "");
        return;
    }
    FOR_EACH (OracleValues, set, hearing->answer->values) {
        const Json *value = values->parts.items[set_index];
        bool right = kind == QUERY_SUP ? is_supremum(&set, reported_code(hearing, &set, value, -1))
                     : kind == QUERY_INF
                         ? is_infimum(&set, reported_code(hearing, &set, value, 1))
                         : are_bounds(hearing, &set, json_member(value, "intervals"));
        if (!right)
            complain_of_values(hearing, &set, value);
    }
    if (hearing->demands.traces && kind != QUERY_BOUNDS)
        judge_value_trace(hearing, values->parts.items[0]);
}

static double time_taken(const Json *trace) {
    double time = 0;
    FOR_EACH (const Json *, step, json_member(trace, "steps")->parts) {
        char *rest;
        double numerator = strtod(json_member(step, "delay")->text, &rest);
        time += numerator / (*rest == '/' ? strtod(rest + 1, NULL) : 1);
    }
    return time;
}

// Where the least time is never attained, any within one unit of it will do.
static bool is_fastest(const Hearing *hearing, const Json *trace) {
    const OracleValues *times = &hearing->answer->times;
    // Once deadlines are lowered, a deadlock shows only after the last wait that they allow.
    bool seen_late = hearing->oracle->has_deadlines &&
                     (hearing->answer->query->predicate->effects & EFFECT_DEADLOCK);
    if (times->codes.count == 0 || seen_late)
        return true;
    double code = 2 * time_taken(trace) / hearing->demands.time_factor;
    return fabs(code - (double)times->codes.items[0]) < (double)(times->codes.items[0] % 2) + 1e-9;
}

// Zones may take more rounds of a loop to repeat than regions do, so a lasso is only counted. A
// path that ends is as long in both.
static void judge_lasso(const Hearing *hearing, const Json *trace, int steps) {
    LassoLengths fewest = hearing->answer->lassos;
    bool loops = !json_is(trace, "loop", "null");
    if (fewest.to_an_end >= 0 && steps > fewest.to_an_end)
        complain(hearing, "a maximal path that ends is shorter", "");
    else if (!loops && steps != fewest.to_an_end)
        complain(hearing, "no maximal path ends so soon", "");
    hearing->tally->lassos += loops && fewest.of_any >= 0;
    hearing->tally->short_lassos += loops && steps <= fewest.of_any;
}

static void judge_trace(const Hearing *hearing) {
    const Answer *answer = hearing->answer;
    QueryKind kind = answer->query->kind;
    if (answer->holds != (kind == QUERY_POSSIBLY || kind == QUERY_POSSIBLY_ALWAYS))
        return;
    const Json *trace = json_member(hearing->reported, "trace");
    int steps = 0;
    FOR_EACH (const Json *, step, json_member(trace, "steps")->parts)
        steps += json_member(step, "edges")->parts.count > 0;
    hearing->tally->traces++;
    if (hearing->demands.shortest && answer->fewest_steps < 0 && trace->parts.count > 0 &&
        !query_is_on_regions(answer->query))
        judge_lasso(hearing, trace, steps);
    if (trace->parts.count == 0)
        complain(hearing, "no trace", "");
    else if (steps < answer->fewest_steps)
        complain(hearing, "the trace is shorter than any run", "");
    else if (hearing->demands.shortest && answer->fewest_steps >= 0 && steps > answer->fewest_steps)
        complain(hearing, "the trace is not the shortest", "");
    else if (hearing->demands.fastest && !is_fastest(hearing, trace))
        complain(hearing, "the trace is not the fastest", "");
}

static void judge_verdict(const Hearing *hearing) {
    const Answer *answer = hearing->answer;
    const Json *count = json_member(json_member(hearing->reported, "stats"), "discrete");
    (*(answer->holds ? &hearing->tally->satisfied : &hearing->tally->violated))++;
    if (!json_is(hearing->reported, "result", answer->holds ? "satisfied" : "violated"))
        complain(hearing, "wrong verdict ", json_member(hearing->reported, "result")->text);
    else if (hearing->demands.traces)
        judge_trace(hearing);
    if (hearing->demands.discrete_count && answer->query->kind == QUERY_INVARIANTLY &&
        expr_is_true(answer->query->predicate) &&
        strtoul(count->text, NULL, 10) != hearing->demands.discrete_count)
        complain(hearing, "wrong count of discrete states ", count->text);
}

// A clock without bound may take its values in infinitely many intervals.
static bool may_be_unknown(const Answer *answer) {
    FOR_EACH (OracleValues, set, answer->values)
        if (answer->query->kind == QUERY_BOUNDS && (set.unbounded || set.may_grow_by_copies))
            return true;
    return false;
}

static void count_techniques(const Json *stats, JudgeTally *tally) {
    for (Technique technique = 0; technique < TECHNIQUE_COUNT; technique++) {
        FOR_EACH (const Json *, name, json_member(stats, "techniques")->parts)
            tally->ran[technique] += strcmp(name->text, technique_names[technique]) == 0;
        tally->decided[technique] += json_is(stats, "decided_by", technique_names[technique]);
    }
}

static void judge_answer(const Hearing *hearing) {
    if (json_is(hearing->reported, "result", "unknown")) {
        hearing->tally->unknown++;
        if (!may_be_unknown(hearing->answer))
            complain(hearing, "unknown: ", json_member(hearing->reported, "reason")->text);
        return;
    }
    hearing->tally->answers++;
    size_t threaded = hearing->tally->ran[TECHNIQUE_THREADS];
    count_techniques(json_member(hearing->reported, "stats"), hearing->tally);
    QueryKind kind = hearing->answer->query->kind;
    if (kind == QUERY_POSSIBLY_ALWAYS || kind == QUERY_EVENTUALLY)
        hearing->tally->threaded_paths += hearing->tally->ran[TECHNIQUE_THREADS] - threaded;
    if (json_is(hearing->reported, "result", "error"))
        complain(hearing, "false fault: ", json_member(hearing->reported, "reason")->text);
    else if (hearing->answer->values.count > 0)
        judge_values(hearing);
    else
        judge_verdict(hearing);
}

void judge(const Oracle *oracle, const char *json, Demands demands, JudgeTally *tally,
           Buffer *complaints) {
    Arena arena = {0};
    const Json *queries = json_member(json_read(&arena, json), "queries");
    if (queries->parts.count != oracle->model->queries.count) {
        buffer_printf(complaints, "%zu answers to %zu queries\n", queries->parts.count,
                      oracle->model->queries.count);
    } else if (oracle->regions->fault.raised) {
        tally->answers++;
        if (!json_is(queries->parts.items[0], "result", "error"))
            buffer_printf(complaints, "q1: missed fault: %s\n", oracle->regions->fault.message);
    } else {
        FOR_EACH (const Json *, reported, queries->parts)
            judge_answer(&(Hearing){oracle, demands, &oracle->answers.items[reported_index],
                                    reported, tally, complaints});
    }
    arena_free(&arena);
}
