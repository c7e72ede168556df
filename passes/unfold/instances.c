#include "passes/unfold/instances.h"

#include "passes/unfold/analysis.h"

typedef struct Instancer {
    Grounding grounding;
    EdgeInstancesList list;
    Map positions; // by written edge
    Map known;     // the pairs of a written and a ground edge
} Instancer;

static EdgeInstances *entry_of(Instancer *instancer, const Edge *written) {
    Arena *scratch = instancer->grounding.arena;
    size_t *position = map_get(&instancer->positions, written);
    if (!position) {
        position = arena_copy(scratch, &instancer->list.count, sizeof *position);
        map_put(scratch, &instancer->positions, written, position);
        VEC_PUSH(instancer->grounding.model->arena, instancer->list,
                 (EdgeInstances){.written = written});
    }
    return &instancer->list.items[*position];
}

static void add_instance(Instancer *instancer, const Edge *written, Location *const *binding) {
    Grounding *grounding = &instancer->grounding;
    EdgeInstances *entry = entry_of(instancer, written);
    const GroundEdge *ground = grounding_find(grounding, written, binding);
    const void *pair[] = {written, ground};
    if (!ground || !ground->can_be_present || map_get_bytes(&instancer->known, pair, sizeof pair))
        return;
    map_put_bytes(grounding->arena, &instancer->known, pair, sizeof pair, ground);
    Edge *instance = grounding_instantiate(grounding, ground);
    VEC_PUSH(grounding->model->arena, entry->instances, instance);
}

static void add_instances(Instancer *instancer, const Automaton *automaton) {
    FOR_EACH (const Edge *, edge, automaton->edges)
        add_instance(instancer, edge, NULL);
    FOR_EACH (const Rule *, rule, automaton->rules)
        FOR_EACH (RuleItem, item, rule->items)
            if (item.verb == RULE_ADD && edge_has_rule_variable(item.edge))
                entry_of(instancer, item.edge);
            else if (item.verb == RULE_ADD)
                add_instance(instancer, item.edge, NULL);
    FOR_EACH (const Match *, match, instancer->grounding.matches)
        FOR_EACH (RuleItem, item, automaton->rules.items[match->rule]->items)
            if (match->possible && item.verb == RULE_ADD)
                add_instance(instancer, item.edge, match->binding.items);
}

EdgeInstancesList unfold_edge_instances(Model *model, Automaton *automaton) {
    EdgeInstancesList list = {0};
    if (automaton->rules.count == 0) {
        for (size_t i = 0; i < automaton->edges.count; i++)
            VEC_PUSH(
                model->arena, list,
                (EdgeInstances){automaton->edges.items[i], {&automaton->edges.items[i], 1, 1}});
        return list;
    }
    Arena scratch = {0};
    Instancer instancer = {.grounding = grounding_new(&scratch, model, automaton)};
    if (grounding_find_matches(&instancer.grounding)) {
        rule_analysis_run(&instancer.grounding);
        add_instances(&instancer, automaton);
    }
    arena_free(&scratch);
    return instancer.list;
}
