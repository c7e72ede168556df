#include "driver/jobs/xtr/numbering.h"

#include "backends/uppaal/template.h"
#include "driver/jobs/replay.h"
#include "ir/print/print.h"
#include "ir/synchronizing_branches.h"
#include "support/base/save.h"
#include "support/diag.h"

#include <assert.h>
#include <stdlib.h>

typedef struct Labels {
    const char *guard, *sync, *update;
} Labels;

typedef struct Numberer {
    Model *model;
    bool is_export, is_uppaal_file;
    Map labels; // of edges, branches and locations, whose invariant is the `guard`
    NumberedTemplate *template;
    Map branch_points; // by the place of their first branch: the transition that first entered
} Numberer;

static bool is_uppaal_file(const Job *job) {
    return path_has_extension(job->read.path, ".xml") || path_has_extension(job->read.path, ".xta");
}

NumberingKind numbering_for_uppaal(const Job *job) {
    return is_uppaal_file(job) ? NUMBERING_AS_WRITTEN : NUMBERING_OF_EXPORT;
}

// The first call for a part of the model settles its texts.
static Labels labels_of(Numberer *numberer, const void *part, const Expr *guard, const Edge *sender,
                        const ExprList *updates) {
    Model *model = numberer->model;
    Labels *labels = map_get(&numberer->labels, part);
    if (labels)
        return *labels;
    labels = ARENA_NEW(model->arena, Labels);
    labels->guard = guard ? expr_text(model, guard) : NULL;
    if (sender && sender->sync != SYNC_NONE)
        labels->sync = arena_format(model->arena, "%s%c", expr_text(model, sender->channel),
                                    sender->sync == SYNC_SEND ? '!' : '?');
    labels->update = updates && updates->count ? expr_list_text(model, updates) : NULL;
    map_put(model->arena, &numberer->labels, part, labels);
    return *labels;
}

static void note_labels_as_written(Numberer *numberer) {
    FOR_EACH (const Automaton *, automaton, numberer->model->automata) {
        FOR_EACH (const Location *, location, automaton->locations)
            labels_of(numberer, location, location->invariant, NULL, NULL);
        FOR_EACH (const Edge *, edge, automaton->edges) {
            labels_of(numberer, edge, edge->guard, edge, &edge->updates);
            FOR_EACH (const Branch *, branch, edge->branches)
                labels_of(numberer, branch, NULL, NULL, &branch->updates);
        }
    }
}

// An edge that was joined from parts has their labels, but its branches have the channels.
static Labels labels_of_transition(Numberer *numberer, const Edge *edge, const Branch *branch) {
    const Edge *part = edge->target ? NULL : (branch ? branch : edge->branches.items[0])->part;
    const Edge *written = part ? part : edge;
    Labels labels = labels_of(numberer, written, written->guard, written, &written->updates);
    const char *branch_sync = part ? labels.sync : NULL;
    labels.sync = part ? NULL : labels.sync;
    if (!branch)
        return labels;
    labels =
        labels_of(numberer, part ? part->branches.items[0] : branch, NULL, NULL, &branch->updates);
    labels.sync = branch_sync;
    return labels;
}

static void add_transition(Numberer *numberer, NumberedTransition transition) {
    Labels labels = labels_of_transition(numberer, transition.edge, transition.branch);
    transition.guard = labels.guard;
    transition.sync = labels.sync;
    transition.update = labels.update;
    VEC_PUSH(numberer->model->arena, numberer->template->transitions, transition);
}

// Only in UPPAAL's files do several edges enter one branch point.
static void add_edge(Numberer *numberer, const Automaton *automaton, const Edge *edge,
                     const int32_t **fixed) {
    NumberedTransition entry = {edge, .source = edge->source->index, .fixed = fixed};
    if (edge->target) {
        entry.target = edge->target->index;
        add_transition(numberer, entry);
        return;
    }
    Arena *arena = numberer->model->arena;
    const Span *place = &edge->branches.items[0]->span;
    const size_t *known = map_get_bytes(&numberer->branch_points, place, sizeof *place);
    entry.target =
        known ? *known : automaton->locations.count + numberer->template->branch_point_count++;
    add_transition(numberer, entry);
    if (known)
        return;
    if (numberer->is_uppaal_file)
        map_put_bytes(arena, &numberer->branch_points, place, sizeof *place,
                      arena_copy(arena, &entry.target, sizeof entry.target));
    FOR_EACH (const Branch *, branch, edge->branches)
        add_transition(numberer, (NumberedTransition){edge, branch, branch_index, entry.target,
                                                      .target = branch->target->index});
}

static bool is_written_out(const Edge *edge, const Variable *select) {
    const Type *type = select->type;
    if (type->dependent || (int64_t)type->max - type->min >= LIMIT_SELECTS_BEFORE_BRANCH)
        return false;
    FOR_EACH (const Branch *, branch, edge->branches) {
        if (expr_mentions(branch->weight, select))
            return true;
        FOR_EACH (const Expr *, update, branch->updates)
            if (expr_mentions(update, select))
                return true;
    }
    return false;
}

// The selects before `position` are settled. The last one varies fastest, as in the export.
static void add_edge_per_value(Numberer *numberer, const Automaton *automaton, const Edge *edge,
                               const int32_t **fixed, size_t position, int64_t copies) {
    Arena *arena = numberer->model->arena;
    if (position == edge->selects.count) {
        add_edge(numberer, automaton, edge,
                 arena_copy(arena, (const void *)fixed, (position + 1) * sizeof *fixed));
        return;
    }
    const Variable *select = edge->selects.items[position];
    int64_t size = (int64_t)select->type->max - select->type->min + 1;
    if (!numberer->is_export || !is_written_out(edge, select) ||
        copies * size > LIMIT_SELECTS_BEFORE_BRANCH) {
        fixed[position] = NULL;
        add_edge_per_value(numberer, automaton, edge, fixed, position + 1, copies);
        return;
    }
    for (int64_t offset = 0; offset < size; offset++) {
        int32_t value = (int32_t)(select->type->min + offset);
        fixed[position] = arena_copy(arena, &value, sizeof value);
        add_edge_per_value(numberer, automaton, edge, fixed, position + 1, copies * size);
    }
}

static uint64_t place_in_file(const NumberedTransition *transition) {
    return (transition->branch ? transition->branch->span : transition->edge->span).begin;
}

static int compare_places(const void *first, const void *second) {
    uint64_t one = place_in_file(first), other = place_in_file(second);
    return (one > other) - (one < other);
}

static const NumberedTemplate *number_template(Numberer *numberer, const Automaton *automaton) {
    Arena *arena = numberer->model->arena;
    NumberedTemplate *template = numberer->template = ARENA_NEW(arena, NumberedTemplate);
    numberer->branch_points = (Map){0};
    template->invariants = ARENA_ARRAY(arena, const char *, automaton->locations.count);
    FOR_EACH (const Location *, location, automaton->locations)
        template->invariants[location_index] =
            labels_of(numberer, location, location->invariant, NULL, NULL).guard;
    EdgeList edges = automaton_joined_edges(numberer->model, automaton);
    FOR_EACH (const Edge *, edge, edges)
        add_edge_per_value(numberer, automaton, edge,
                           ARENA_ARRAY(arena, const int32_t *, edge->selects.count + 1), 0, 1);
    // The front end has moved each branch to its edge.
    if (numberer->is_uppaal_file && !numberer->is_export && template->branch_point_count)
        qsort(template->transitions.items, template->transitions.count, sizeof(NumberedTransition),
              compare_places);
    return template;
}

static void number_system(Numberer *numberer, NumberedModel *numbered) {
    const System *system = numbered->system;
    Arena *arena = numberer->model->arena;
    Map by_automaton = {0};
    numbered->templates = ARENA_ARRAY(arena, const NumberedTemplate *, system->process_count);
    for (size_t i = 0; i < system->process_count; i++) {
        const Automaton *automaton = system->processes[i].automaton;
        if (!map_get(&by_automaton, automaton))
            map_put(arena, &by_automaton, automaton, number_template(numberer, automaton));
        numbered->templates[i] = map_get(&by_automaton, automaton);
    }
    FOR_EACH (Leaf, cell, system->cells)
        if (type_is_discrete(cell.type))
            VEC_PUSH(arena, numbered->cells, cell_index);
    VEC_PUSH(arena, numbered->clocks, 0);
    VEC_PUSH(arena, numbered->clocks, system->clocks.count);
    FOR_EACH (Leaf, clock, system->clocks)
        if (clock.variable && !clock.type->hybrid)
            VEC_PUSH(arena, numbered->clocks, clock_index);
}

static bool has_deadlines(const Model *model) {
    FOR_EACH (const Automaton *, automaton, model->automata)
        FOR_EACH (const Edge *, edge, automaton->edges)
            if (edge->deadline != DEADLINE_NONE)
                return true;
    return false;
}

// No query has a say in it, as a decimal would in the unit of time.
static bool load_as_written(Numberer *numberer, Job *job) {
    static const char *no_query = "E<> true";
    job->read.formulas = (TextList){&no_query, 1, 1};
    job->passes.optimize = false;
    numberer->model = job_load(job, STAGE_AUTOMATA);
    if (!numberer->model)
        return false;
    note_labels_as_written(numberer);
    if (!job_lower(job, numberer->model, STAGE_AUTOMATA, STAGE_DEADLINES))
        return false;
    numberer->is_export = has_deadlines(numberer->model);
    if (!numberer->is_export)
        return true;
    numberer->labels = (Map){0};
    return job_lower(job, numberer->model, STAGE_DEADLINES, STAGE_CORE);
}

static bool load_export(Numberer *numberer, Job *job) {
    job->read.formulas = (TextList){0};
    job->passes.observes_all = true;
    numberer->is_export = true;
    numberer->model = job_load(job, STAGE_CORE);
    return numberer->model != NULL;
}

bool numbered_model_load(NumberedModel *numbered, const Job *job, NumberingKind kind) {
    assert(!numbered->system);
    Job again = job_on_same_sources(job, &numbered->context);
    again.read.query_path = NULL;
    again.passes = (PassOptions){.optimize = job->passes.optimize, .unfold = job->passes.unfold};
    Numberer numberer = {.is_uppaal_file = is_uppaal_file(job)};
    if (!(kind == NUMBERING_AS_WRITTEN ? load_as_written : load_export)(&numberer, &again))
        return false;
    FOR_EACH (const Diagnostic *, diagnostic, numbered->context.diagnostics)
        if (diagnostic->code == WARNING_SYNCHRONIZING_BRANCH) {
            diag_refuse(&numbered->context, diagnostic->span,
                        "a branch and the edge into its branch point both synchronise");
            return false;
        }
    numbered->system = system_build(numberer.model);
    if (numbered->system)
        number_system(&numberer, numbered);
    return numbered->system != NULL;
}

const char *numbered_model_problem(const NumberedModel *numbered) {
    FOR_EACH (const Diagnostic *, diagnostic, numbered->context.diagnostics)
        if (diagnostic->severity == SEVERITY_ERROR)
            return diagnostic->message;
    return "the model cannot be read again";
}

const char *numbered_clock_name(const NumberedModel *numbered, size_t clock) {
    assert(clock < numbered->clocks.count);
    if (clock <= NUMBERED_TIME_CLOCK)
        return clock ? "#time" : "#t(0)";
    const System *system = numbered->system;
    return system_leaf_name(system, &system->clocks.items[numbered->clocks.items[clock]]);
}

const char *numbered_cell_name(const NumberedModel *numbered, size_t cell) {
    assert(cell < numbered->cells.count);
    const System *system = numbered->system;
    return system_leaf_name(system, &system->cells.items[numbered->cells.items[cell]]);
}

const char *numbered_node_name(const NumberedModel *numbered, const Process *process, size_t node) {
    const LocationList *locations = &process->automaton->locations;
    return node < locations->count ? locations->items[node]->name
                                   : arena_format(numbered->system->model->arena, "_branch%zu",
                                                  node - locations->count);
}

// Returns the position of the move's branch among those of the edge, or SIZE_MAX if the move is
// along another edge.
static size_t branch_taken(const Edge *edge, const Move *move) {
    FOR_EACH (const Branch *, branch, edge->branches)
        if (branch->part == move->edge)
            return branch_index;
    return edge == move->edge ? move->branch : SIZE_MAX;
}

static bool starts_move(const NumberedTransition *transition, const Move *move) {
    if (transition->branch || branch_taken(transition->edge, move) == SIZE_MAX)
        return false;
    for (size_t i = 0; i < transition->edge->selects.count; i++)
        if (transition->fixed[i] && *transition->fixed[i] != move->selected[i])
            return false;
    return true;
}

size_t numbered_transitions_of(const NumberedModel *numbered, const Move *move, size_t numbers[2]) {
    const NumberedTransition *all = numbered->templates[move->process->index]->transitions.items;
    numbers[0] = numbers[1] = 0;
    while (!starts_move(&all[numbers[0]], move))
        numbers[0]++;
    if (move->edge->target)
        return 1;
    while (all[numbers[1]].source != all[numbers[0]].target ||
           all[numbers[1]].branch_position != branch_taken(all[numbers[0]].edge, move))
        numbers[1]++;
    return 2;
}
