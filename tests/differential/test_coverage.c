// `dtac coverage` and the vacuity of `dtac check`, against the region graph of the model as it is
// written, with its rules and actions read natively.
#include "support/source.h"
#include "tests/differential/json.h"
#include "tests/differential/trial.h"

#include <stdio.h>
#include <string.h>

typedef struct Comparison {
    Oracle *oracle;
    Arena *arena;
    const Json *found;
    Map happens; // the keys of what the region graph has
    size_t *uncovered_count;
} Comparison;

static void expect(const Comparison *comparison, bool holds, const char *what, const char *key) {
    if (!holds)
        fail_msg("%s\n%s: %s", comparison->oracle->text, what, key);
}

static void put_key(Arena *arena, Map *map, const char *key) {
    map_put_bytes(arena, map, key, strlen(key), key);
}

static bool has_key(const Map *map, const char *key) {
    return map_get_bytes(map, key, strlen(key)) != NULL;
}

static const char *edge_key(const Comparison *comparison, const Edge *edge, size_t branch) {
    return arena_format(comparison->arena, "%u: %s -> %s",
                        source_position(&comparison->oracle->context, edge->span).line,
                        edge->source->name, edge_target(edge, branch)->name);
}

static const char *json_edge_key(Arena *arena, const Json *edge) {
    return arena_format(arena, "%s: %s -> %s", json_member(edge, "line")->text,
                        json_member(edge, "from")->text, json_member(edge, "to")->text);
}

static const char *name_key(const Comparison *comparison, const char *automaton, const char *name) {
    return arena_format(comparison->arena, "%s.%s", automaton, name);
}

static void note_what_happens(Comparison *comparison) {
    RegionGraph *regions = comparison->oracle->regions;
    const System *system = regions->system;
    for (size_t i = 0; i < system->process_count; i++) {
        const Automaton *automaton = system->processes[i].automaton;
        put_key(comparison->arena, &comparison->happens,
                name_key(comparison, automaton->name, automaton->initial->name));
    }
    for (size_t i = 0; i < regions->graph.first_arc[regions->graph.node_count]; i++) {
        const Step *step = region_graph_step(regions, regions->graph.arcs[i]);
        for (size_t k = 0; step && k < step->count; k++) {
            const Move *move = &step->moves[k];
            const Edge *edge = move->edge;
            Name name = edge->rule ? edge->rule->name : edge_target(edge, move->branch)->name;
            put_key(comparison->arena, &comparison->happens,
                    name_key(comparison, move->process->automaton->name, name));
            if (!edge->rule)
                put_key(comparison->arena, &comparison->happens,
                        edge_key(comparison, edge, move->branch));
        }
    }
}

static Map listed_parts(const Comparison *comparison) {
    Map listed = {0};
    static const char *const lists[] = {"locations", "rules", "edges"};
    for (size_t i = 0; i < COUNT_OF(lists); i++)
        FOR_EACH (const Json *, part, json_member(comparison->found, lists[i])->parts) {
            const char *key = i == 2 ? json_edge_key(comparison->arena, part)
                                     : name_key(comparison, json_member(part, "automaton")->text,
                                                json_member(part, "name")->text);
            put_key(comparison->arena, &listed, key);
            ++*comparison->uncovered_count;
            expect(comparison, !has_key(&comparison->happens, key), "listed, but it happens", key);
        }
    return listed;
}

static void expect_known(const Comparison *comparison, const Map *listed, const char *key) {
    expect(comparison, has_key(listed, key) || has_key(&comparison->happens, key),
           "it never happens, but is not listed", key);
}

static bool is_added_by_rule(const Comparison *comparison, const Edge *edge) {
    const char *line = source_position(&comparison->oracle->context, edge->span).line_text;
    const char *rule = strstr(line, "rule ");
    return rule && rule < strchr(line, '\n');
}

static void compare_parts(const Comparison *comparison) {
    Map listed = listed_parts(comparison);
    FOR_EACH (const Automaton *, automaton, comparison->oracle->model->automata) {
        FOR_EACH (const Location *, location, automaton->locations)
            expect_known(comparison, &listed,
                         name_key(comparison, automaton->name, location->name));
        FOR_EACH (const Edge *, edge, automaton->edges)
            if (edge->rule)
                expect_known(comparison, &listed,
                             name_key(comparison, automaton->name, edge->rule->name));
            else if (!is_added_by_rule(comparison, edge))
                for (size_t branch = 0; branch < edge_target_count(edge); branch++)
                    expect_known(comparison, &listed, edge_key(comparison, edge, branch));
    }
}

static void compare_tests(const Comparison *comparison, const Json *runs) {
    Map taken = {0};
    FOR_EACH (const Json *, run, runs->parts)
        FOR_EACH (const Json *, step, json_member(run, "steps")->parts)
            FOR_EACH (const Json *, edge, json_member(step, "edges")->parts)
                put_key(comparison->arena, &taken, json_edge_key(comparison->arena, edge));
    FOR_EACH (const Automaton *, automaton, comparison->oracle->model->automata)
        FOR_EACH (const Edge *, edge, automaton->edges)
            for (size_t branch = 0; !edge->rule && branch < edge_target_count(edge); branch++) {
                const char *key = edge_key(comparison, edge, branch);
                expect(comparison,
                       is_added_by_rule(comparison, edge) || has_key(&taken, key) ||
                           !has_key(&comparison->happens, key),
                       "no test takes it", key);
            }
}

// Returns how many premises never hold.
static size_t compare_premises(const Comparison *comparison, const Json *checked) {
    RegionGraph *regions = comparison->oracle->regions;
    size_t count = 0;
    FOR_EACH (const Query *, query, comparison->oracle->model->queries) {
        if (query->kind != QUERY_LEADS_TO)
            continue;
        bool is_vacuous = true, is_listed = false;
        for (uint32_t node = 0; is_vacuous && node < regions->graph.node_count; node++)
            is_vacuous = !region_graph_holds(regions, node, query->predicate);
        FOR_EACH (const Json *, name, json_member(comparison->found, "vacuous")->parts)
            is_listed |= strcmp(name->text, query->name) == 0;
        expect(comparison, is_listed == is_vacuous, "coverage is wrong on vacuity", query->name);
        const Json *result = json_member(checked, "queries")->parts.items[query_index];
        expect(comparison,
               json_is(result, "result", "unknown") ||
                   json_is(result, "vacuous", "true") == is_vacuous,
               "check is wrong on vacuity", query->name);
        count += is_vacuous;
    }
    return count;
}

static void coverage_agrees_with_regions(void **state) {
    static const unsigned wanted[] = {FEATURE_RULES | FEATURE_VARIABLES,
                                      FEATURE_ACTIONS | FEATURE_DEADLINES,
                                      FEATURE_SCALARS | FEATURE_BROADCAST,
                                      FEATURE_DIFFERENCES | FEATURE_BRANCHES | FEATURE_PRIORITIES};
    static const char *const options[] = {"--unfold=bits", "-j 1", "-j 2", "--unfold=enumerate",
                                          "-O0"};
    Random random = random_start();
    size_t uncovered = 0, vacuous = 0;
    int rounds = random_rounds(4);
    for (size_t round = 0; round < (size_t)rounds; round++) {
        const char *text;
        Oracle *oracle =
            random_trial(&random, wanted[round % COUNT_OF(wanted)] | FEATURE_LIVENESS, &text);
        const char *option = options[round % COUNT_OF(options)];
        scratch_write(*state, "m.dta", text);
        int code = scratch_run(
            *state,
            "export DTAC_TUNING=hull=0,threads=0; shopt -s nullglob; echo [;"
            "dtac coverage -w m.dta %s --json --tests t; [ $? != 2 ] || exit 2; echo ,;"
            "dtac check -w m.dta %s --json; echo ,[; for run in t/*; do cat $run; echo ,; done;"
            "echo {}]]; [ ! -e t/run-1.json ] || dtac replay -w --quiet m.dta t/* >&2",
            option, option);
        if (code == 2 && strstr(scratch_errors(*state), "cannot be read under --unfold=bits")) {
            oracle_free(oracle);
            continue;
        }
        Comparison comparison = {oracle, oracle->model->arena, .uncovered_count = &uncovered};
        expect(&comparison, code == 0, "a test does not replay", scratch_errors(*state));
        const Json *said = json_read(comparison.arena, scratch_output(*state));
        comparison.found = said->parts.items[0];
        if (oracle->regions->fault.raised) {
            expect(&comparison, json_member(comparison.found, "edges")->parts.count == 0,
                   "the model faults, but edges are listed", scratch_output(*state));
        } else {
            expect(&comparison, json_is(comparison.found, "complete", "true"), "not complete",
                   scratch_output(*state));
            note_what_happens(&comparison);
            compare_parts(&comparison);
            compare_tests(&comparison, said->parts.items[2]);
            vacuous += compare_premises(&comparison, said->parts.items[1]);
        }
        oracle_free(oracle);
    }
    printf("%zu parts were not covered, and %zu premises never held\n", uncovered, vacuous);
    assert_true(uncovered > 0);
}

int main(void) {
    const struct CMUnitTest tests[] = {SCRATCH_TEST(coverage_agrees_with_regions)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
