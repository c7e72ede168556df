// The user's names for the parts of a compiled model, for traces and messages.
#include "backends/checker/tables/symbolic.h"

#include "backends/checker/tables/presence.h"
#include "backends/checker/tables/schemas.h"
#include "ir/action.h"
#include "ir/semantics/step_text.h"
#include "support/source.h"

static SelectNames name_select(Generator *generator, Family *family, const Variable *select) {
    const Type *type = select->type;
    if (!type->dependent)
        return (SelectNames){select->name, type->min, (int)((int64_t)type->max - type->min + 1),
                             false};
    int32_t *lows = ARENA_ARRAY(generator->arena, int32_t, family->members.count);
    int32_t *counts = ARENA_ARRAY(generator->arena, int32_t, family->members.count);
    FOR_EACH (const Process *, process, family->members) {
        int32_t max;
        generator->evaluator.process = process;
        eval_range(&generator->evaluator, type, &lows[process_index], &max);
        counts[process_index] = max - lows[process_index] + 1;
    }
    int low = family_column(generator, family, lows);
    return (SelectNames){select->name, low, family_column(generator, family, counts), true};
}

static EdgeNames name_edge(Generator *generator, Family *family, const FlowEdge *flow_edge) {
    Model *model = generator->model;
    const Edge *edge = flow_edge->edge;
    SelectNames *selects = UNIT_TABLE(generator->unit, SelectNames, flow_edge->selects.count);
    FOR_EACH (const Variable *, select, flow_edge->selects)
        selects[select_index] = name_select(generator, family, select);
    Position position = source_position(model->context, edge->span);
    EdgeText text = step_text_edge(model, family->automaton, edge);
    PresenceRangeList presence = {0};
    bool is_tabled = !presence_add_ranges(generator->system, family->members.items[0],
                                          edge->presence, generator->arena, &presence);
    presence.count = is_tabled ? 0 : presence.count;
    return (EdgeNames){.source = (int)flow_edge->source,
                       .line = (int)position.line,
                       .file = step_text_other_file(model, edge->span),
                       .number = (int)edge->number,
                       .branch = (int)flow_edge->branch,
                       .origin =
                           position.source ? (int)(edge->span.begin - position.source->base) : 0,
                       .presence = UNIT_SHARED(generator->unit, PresenceRange, presence),
                       .presence_count = (int)presence.count,
                       .may_be_absent = is_tabled,
                       .is_first_rule = edge->rule && edge->rule->first,
                       .awaits_action = text.awaits_action,
                       .preemptible = edge->preemptible,
                       .event = edge->event,
                       .label = edge->label,
                       .match = edge->match,
                       .rule = edge->rule ? edge->rule->name : NULL,
                       .start = edge->start.action ? edge->start.action->name : NULL,
                       .cancel = start_names(model->arena, &edge->cancel),
                       .guard = text.guard,
                       .channel = text.channel,
                       .deadline = text.deadline,
                       .selects = selects,
                       .select_count = (int)flow_edge->selects.count};
}

typedef VEC(ClockAlias) AliasList;

static AliasList *find_aliases(Generator *generator, const Family *family) {
    const System *system = generator->system;
    const Process *process = family->members.items[0];
    AliasList *aliases =
        ARENA_ARRAY(generator->arena, AliasList, family->automaton->locations.count);
    FOR_EACH (ClockRange, range, family->automaton->clock_ranges) {
        if (range.original->generated || !range.home || range.home == range.original)
            continue;
        int32_t clock = system->fixed.items[system_address(system, process, range.home).offset];
        FOR_EACH (const Location *, location, range.locations)
            VEC_PUSH(generator->arena, aliases[location->index],
                     (ClockAlias){clock - process->first_clock, range.original->name});
    }
    return aliases;
}

static const AutomatonNames *name_automaton(Generator *generator, Family *family,
                                            const FlowGraph *flow_graph) {
    Unit *unit = generator->unit;
    const AliasList *aliases = find_aliases(generator, family);
    LocationNames *locations = UNIT_TABLE(unit, LocationNames, family->automaton->locations.count);
    FOR_EACH (const Location *, location, family->automaton->locations) {
        bool starts = location == family->automaton->initial && location->invariant;
        LocationText text = step_text_location(generator->model, location);
        locations[location_index] =
            (LocationNames){location_as_written(location)->name,
                            starts ? unit_place(unit, location->invariant->span) : NULL,
                            text.urgency,
                            text.invariant,
                            step_text_other_file(generator->model, text.span),
                            (int)source_position(generator->model->context, text.span).line,
                            UNIT_SHARED(unit, ClockAlias, aliases[location_index]),
                            (int)aliases[location_index].count};
    }
    EdgeNames *edges = UNIT_TABLE(unit, EdgeNames, flow_graph->flow_edges.count);
    FOR_EACH (FlowEdge, flow_edge, flow_graph->flow_edges)
        edges[flow_edge_index] = name_edge(generator, family, &flow_edge);
    AutomatonNames *names = UNIT_TABLE(unit, AutomatonNames, 1);
    *names = (AutomatonNames){locations, edges};
    return names;
}

static const char *leaf_name(const Generator *generator, const Leaf *leaf) {
    bool hidden = !leaf->variable || leaf->variable->generated;
    return hidden ? NULL : system_leaf_name(generator->system, leaf);
}

static const char *clock_name(const Generator *generator, const Leaf *leaf) {
    if (!leaf->variable || leaf->type->hybrid ||
        ignored_clock(generator->ignored, leaf->variable, leaf->type))
        return NULL;
    return leaf_name(generator, leaf);
}

// Lowered deadlines keep copies of the user's variables, which tell nothing new.
static Map find_snapshots(Model *model) {
    Map snapshots = {0};
    FOR_EACH (const Automaton *, automaton, model->automata)
        FOR_EACH (Edge *, edge, automaton->edges)
            for (size_t i = 0; edge->silent && i < edge->updates.count; i++)
                map_put(model->arena, &snapshots, edge->updates.items[i]->operands[0]->variable,
                        edge);
    return snapshots;
}

const ModelNames *name_model(Generator *generator, FlowGraphs flow_graphs) {
    Unit *unit = generator->unit;
    const System *system = generator->system;
    ProcessNames *processes = UNIT_TABLE(unit, ProcessNames, system->process_count);
    FOR_EACH (Family *, family, generator->families) {
        const AutomatonNames *automaton =
            name_automaton(generator, family, flow_graphs[family->members.items[0]->index]);
        FOR_EACH (const Process *, process, family->members)
            processes[process->index] = (ProcessNames){process->name, automaton};
    }
    CellNames *cells = UNIT_TABLE(unit, CellNames, system->cells.count);
    Map snapshots = find_snapshots(generator->model);
    FOR_EACH (Leaf, leaf, system->cells)
        if (type_is_discrete(leaf.type))
            cells[leaf_index] =
                (CellNames){.name = leaf_name(generator, &leaf),
                            .is_bool = leaf.type->kind == TYPE_BOOL,
                            .generated_name = leaf.variable && leaf.variable->generated &&
                                                      !map_get(&snapshots, leaf.variable)
                                                  ? system_leaf_name(system, &leaf)
                                                  : NULL};
        else if (leaf.type->kind == TYPE_STRING && generator->model->string_texts.count)
            cells[leaf_index].string_name = leaf_name(generator, &leaf);
    Name *texts = UNIT_TABLE(unit, Name, generator->model->string_texts.count);
    FOR_EACH (Name, text, generator->model->string_texts)
        texts[text_index] = text;
    Name *clocks = UNIT_TABLE(unit, Name, system->clocks.count);
    FOR_EACH (Leaf, leaf, system->clocks)
        clocks[leaf_index] = clock_name(generator, &leaf);
    Name *declared = UNIT_TABLE(unit, Name, system->clocks.count);
    FOR_EACH (Leaf, leaf, system->clocks)
        declared[leaf_index] = leaf.variable ? system_leaf_name(system, &leaf) : NULL;
    Name *channels = UNIT_TABLE(unit, Name, system->channels.count);
    FOR_EACH (Leaf, leaf, system->channels)
        channels[leaf_index] = leaf_name(generator, &leaf);
    ModelNames *names = UNIT_TABLE(unit, ModelNames, 1);
    *names = (ModelNames){processes,
                          cells,
                          clocks,
                          channels,
                          .time_scale = generator->model->time_scale,
                          .declared_clocks = declared,
                          .string_texts = texts};
    return names;
}
