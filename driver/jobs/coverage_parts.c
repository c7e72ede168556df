#include "driver/jobs/coverage_parts.h"

#include "backends/dot/dot.h"
#include "ir/modes.h"
#include "ir/net.h"
#include "ir/plant.h"
#include "passes/unfold/instances.h"
#include "support/source.h"

#include <string.h>

// Its members have one size, so it has no padding.
typedef struct TargetKey {
    const void *automaton, *rule, *source, *target;
    uintptr_t number, branch;
} TargetKey;

typedef struct PartFinder {
    Model *model;
    Arena *arena;
    CoverageParts parts;
    Automaton *automaton;
    bool has_process;
    size_t *location_parts; // by location: the position of its part
} PartFinder;

static TargetKey key_of_rule(const Automaton *automaton, Name rule) {
    return (TargetKey){.automaton = automaton, .rule = rule};
}

static TargetKey key_of_edge(const Automaton *automaton, const Edge *edge, size_t branch) {
    if (edge->rule)
        return key_of_rule(automaton, edge->rule->name);
    return (TargetKey){.automaton = automaton,
                       .source = location_as_written(edge->source),
                       .target = location_as_written(edge_target(edge, branch)),
                       .number = edge->number,
                       .branch = branch};
}

uint32_t coverage_parts_target(const CoverageParts *parts, const Automaton *automaton,
                               const Edge *edge, size_t branch) {
    TargetKey key = key_of_edge(automaton, edge, branch);
    const uint32_t *target = map_get_bytes(&parts->targets, &key, sizeof key);
    return target && !edge->silent ? *target : 0;
}

static void add_target(PartFinder *finder, size_t part, TargetKey key) {
    Map *targets = &finder->parts.targets;
    uint32_t *target = map_get_bytes(targets, &key, sizeof key);
    if (!finder->has_process)
        return;
    if (!target) {
        target = ARENA_NEW(finder->arena, uint32_t);
        *target = (uint32_t)targets->count + 1;
        map_put_bytes(finder->arena, targets, &key, sizeof key, target);
    }
    VEC_PUSH(finder->arena, finder->parts.list.items[part].targets, *target);
}

static void add_class(PartFinder *finder, size_t part, const char *name) {
    VEC_PUSH(finder->arena, finder->parts.list.items[part].classes, name);
}

static size_t add_part(PartFinder *finder, CoveragePart part) {
    part.automaton = finder->automaton->name;
    part.is_initial &= finder->has_process;
    if (!finder->has_process)
        part.remark = "the automaton has no process";
    VEC_PUSH(finder->arena, finder->parts.list, part);
    return finder->parts.list.count - 1;
}

static size_t add_location(PartFinder *finder, Name name, Span span, bool is_initial) {
    return add_part(finder, (CoveragePart){PART_LOCATION, .span = span, .name = name,
                                           .is_initial = is_initial});
}

static void add_rule(PartFinder *finder, Name name, Span span) {
    size_t part = add_part(finder, (CoveragePart){PART_RULE, .span = span, .name = name});
    add_target(finder, part, key_of_rule(finder->automaton, name));
    add_class(finder, part, arena_format(finder->arena, "R_%s", name));
}

static void join_location(PartFinder *finder, size_t part, const Location *location) {
    finder->location_parts[location->index] = part;
    add_class(finder, part, dot_location_class(finder->arena, location));
}

static void add_locations(PartFinder *finder) {
    const Automaton *automaton = finder->automaton;
    FOR_EACH (const Location *, location, automaton->locations)
        join_location(
            finder,
            add_location(finder, location->name, location->span, location == automaton->initial),
            location);
}

// The locations that scenarios make of one mode have its span, and share its part.
static void add_modes(PartFinder *finder, const Modes *modes) {
    FOR_EACH (const Location *, mode, modes->modes) {
        size_t part = add_location(finder, mode->name, mode->span, mode == modes->initial);
        FOR_EACH (const Location *, location, finder->automaton->locations)
            if (location->span.begin == mode->span.begin)
                join_location(finder, part, location);
    }
}

static Name name_of_end(const PartFinder *finder, const Location *end) {
    return end->is_rule_variable || !finder->location_parts
               ? end->name
               : finder->parts.list.items[finder->location_parts[end->index]].name;
}

static size_t add_edge(PartFinder *finder, const Edge *edge, size_t branch) {
    return add_part(
        finder,
        (CoveragePart){PART_EDGE,
                       .span = edge->target ? edge->span : edge->branches.items[branch]->span,
                       .name = edge->label, .from = name_of_end(finder, edge->source),
                       .to = name_of_end(finder, edge_target(edge, branch)), .event = edge->event});
}

static void add_automaton(PartFinder *finder) {
    Automaton *automaton = finder->automaton;
    finder->location_parts = ARENA_ARRAY(finder->arena, size_t, automaton->locations.count);
    if (automaton->synthesized_from)
        add_modes(finder, automaton->synthesized_from);
    else
        add_locations(finder);
    EdgeInstancesList edges = unfold_edge_instances(finder->model, automaton);
    FOR_EACH (EdgeInstances, edge, edges)
        for (size_t branch = 0; branch < edge_target_count(edge.written); branch++) {
            size_t part = add_edge(finder, edge.written, branch);
            FOR_EACH (const Edge *, instance, edge.instances) {
                TargetKey key = key_of_edge(automaton, instance, branch);
                add_target(finder, part, key);
                add_target(finder, finder->location_parts[edge_target(instance, branch)->index],
                           key);
                add_class(finder, part, dot_edge_class(finder->arena, instance));
            }
        }
    FOR_EACH (const Rule *, rule, automaton->rules)
        add_rule(finder, rule->name, rule->span);
}

// A transition that events force fires inside the step of another, and has no edge to watch.
static bool *find_forced_transitions(Arena *arena, const Net *net) {
    bool *forced = ARENA_ARRAY(arena, bool, net->transitions.count);
    for (size_t i = 0; i < net->configurations.count; i++)
        for (size_t k = 0; net->structures[i] && k < net->structures[i]->count; k++)
            if (net->structures[i]->items[k].kind == LINK_EVENT)
                forced[net->structures[i]->items[k].to] = true;
    return forced;
}

// A net's configurations stand in for locations, and its transitions for edges.
static void add_net(PartFinder *finder, const Net *net) {
    Arena *arena = finder->arena;
    size_t first = finder->parts.list.count;
    FOR_EACH (Name, name, net->configurations)
        add_class(finder, add_location(finder, name, net->span, name_index == 0),
                  arena_format(arena, "L%zu", name_index));
    FOR_EACH (NetRule, rule, net->rules) {
        add_rule(finder, rule.name, rule.span);
        add_target(finder, first + rule.to, key_of_rule(finder->automaton, rule.name));
    }
    const bool *forced = find_forced_transitions(arena, net);
    Map by_name = {0};
    FOR_EACH (NetTransition, transition, net->transitions) {
        if (forced[transition_index])
            continue;
        size_t part = add_part(
            finder, (CoveragePart){PART_EDGE, .span = transition.span, .event = transition.name});
        add_class(finder, part, arena_format(arena, "T%zu", transition_index));
        map_put(arena, &by_name, transition.name, arena_copy(arena, &part, sizeof part));
    }
    FOR_EACH (const Edge *, edge, finder->automaton->edges) {
        const size_t *part = edge->event ? map_get(&by_name, edge->event) : NULL;
        if (part)
            add_target(finder, *part, key_of_edge(finder->automaton, edge, 0));
    }
}

// Each way to do an operation is an edge with an event. The rest is the lowering's own.
static void add_plant(PartFinder *finder) {
    FOR_EACH (const Edge *, edge, finder->automaton->edges) {
        if (!edge->event)
            continue;
        size_t part =
            add_part(finder, (CoveragePart){PART_EDGE, .span = edge->span, .event = edge->event});
        add_target(finder, part, key_of_edge(finder->automaton, edge, 0));
        add_class(finder, part, dot_edge_class(finder->arena, edge));
    }
}

static bool leaves_initial_location(const Automaton *automaton, const Edge *edge) {
    return edge->source == automaton->initial && edge->target && edge->target != edge->source;
}

// A model need not use all that a library automaton offers, and an observer should never reach its
// alarm. But one that waits for a signal all its life checks nothing.
static void add_triggers(PartFinder *finder) {
    Automaton *automaton = finder->automaton;
    FOR_EACH (const Edge *, trigger, automaton->edges) {
        if (trigger->sync != SYNC_RECEIVE || !leaves_initial_location(automaton, trigger))
            continue;
        size_t part = add_edge(finder, trigger, 0);
        finder->parts.list.items[part].remark = "nothing triggers this library automaton";
        add_class(finder, part, dot_edge_class(finder->arena, trigger));
        FOR_EACH (const Edge *, edge, automaton->edges)
            if (leaves_initial_location(automaton, edge))
                add_target(finder, part, key_of_edge(automaton, edge, 0));
    }
}

static bool lies_in(const Model *model, const Automaton *automaton, const char *folder) {
    const Source *source = source_position(model->context, automaton->span).source;
    return automaton->imported && folder && source &&
           strncmp(source->path, folder, strlen(folder)) == 0 &&
           source->path[strlen(folder)] == '/';
}

static void add_parts_of(PartFinder *finder, const char *library_folder) {
    const Automaton *automaton = finder->automaton;
    if (automaton->imported && !finder->has_process)
        return;
    FOR_EACH (const Net *, net, finder->model->nets)
        if (net->name == automaton->name) {
            add_net(finder, net);
            return;
        }
    FOR_EACH (const Plant *, plant, finder->model->plants)
        if (plant->name == automaton->name) {
            add_plant(finder);
            return;
        }
    if (!lies_in(finder->model, automaton, library_folder))
        add_automaton(finder);
    else if (automaton->rules.count == 0)
        add_triggers(finder);
}

CoverageParts coverage_parts_find(Model *model, const char *library_folder) {
    PartFinder finder = {model, .arena = model->arena};
    Map running = {0};
    FOR_EACH (const SystemEntry *, entry, model->system)
        map_put(model->arena, &running, entry->automaton, entry);
    FOR_EACH (Automaton *, automaton, model->automata) {
        if (!automaton->synthesized_from)
            automaton_number_edges(automaton);
        finder.automaton = automaton;
        finder.has_process = map_get(&running, automaton) != NULL;
        finder.location_parts = NULL;
        add_parts_of(&finder, library_folder);
    }
    return finder.parts;
}
