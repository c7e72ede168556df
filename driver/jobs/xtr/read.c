#include "driver/jobs/xtr/read.h"

#include "driver/jobs/xtr/parse.h"
#include "driver/jobs/xtr/path_zones.h"
#include "ir/semantics/step_text.h"
#include "support/diag.h"

#include <inttypes.h>

// The file's numbers, taken as those of one numbering.
typedef struct Reading {
    Context *context;
    XtrStateList states;
    const NumberedModel *model;
    bool has_time_clock; // UPPAAL 4 has none
    UntimedStay *stays;
    Span span;
    const char *mismatch; // the first number that the model has no meaning for, or NULL
    PathDelays delays;
} Reading;

static bool DIAG_FORMAT(3) mismatch(Reading *reading, Span span, const char *format, ...) {
    Buffer text = {0};
    va_list arguments;
    va_start(arguments, format);
    buffer_vprintf(&text, format, arguments);
    va_end(arguments);
    reading->mismatch = buffer_finish(&text, &reading->context->arena);
    reading->span = span;
    return false;
}

static bool is_below(Reading *reading, XtrNumber number, size_t count, const char *owner,
                     const char *things) {
    return (number.value >= 0 && (size_t)number.value < count) ||
           mismatch(reading, number.span, "%s has %zu %s, and none of them has this number", owner,
                    count, things);
}

static bool read_state(Reading *reading, const XtrState *state, UntimedStay *stay) {
    const NumberedModel *model = reading->model;
    const System *system = model->system;
    if (state->locations.list.count != system->process_count)
        return mismatch(reading, state->locations.span,
                        "this state has locations for %zu processes, and the model has %zu",
                        state->locations.list.count, system->process_count);
    FOR_EACH (XtrNumber, location, state->locations.list) {
        const Process *process = &system->processes[location_index];
        if (!is_below(reading, location, process->automaton->locations.count, process->name,
                      "locations"))
            return false;
    }
    if (state->values.list.count != model->cells.count)
        return mismatch(reading, state->values.span,
                        "this state has values for %zu variables, and the model has %zu",
                        state->values.list.count, model->cells.count);
    size_t skipped = !reading->has_time_clock;
    FOR_EACH (XtrNumbers, bound, state->bounds) {
        size_t clocks[2];
        for (size_t i = 0; i < 2; i++) {
            XtrNumber clock = bound.list.items[i];
            if (!is_below(reading, clock, model->clocks.count - skipped,
                          "with zero and the global time, the model", "clocks"))
                return false;
            clocks[i] = model->clocks.items[clock.value ? (size_t)clock.value + skipped : 0];
        }
        VEC_PUSH(&reading->context->arena, stay->zone,
                 (PlainConstraint){clocks[0], clocks[1], bound.list.items[2].value ^ 1});
    }
    return true;
}

// Appends the values of the selects, of which the file has those that the transition chooses.
static bool read_selected(Reading *reading, const XtrNumbers *numbers,
                          const NumberedTransition *transition, int32_t *selected) {
    const VariableList *selects =
        transition->branch ? &transition->branch->selects : &transition->edge->selects;
    size_t next = 2;
    for (size_t i = 0; i < selects->count; i++) {
        const int32_t *fixed = transition->branch ? NULL : transition->fixed[i];
        int64_t value = fixed                        ? *fixed
                        : next < numbers->list.count ? numbers->list.items[next].value
                                                     : 0;
        if (value < INT32_MIN || value > INT32_MAX)
            return mismatch(reading, numbers->list.items[next].span, "no select has this value");
        selected[i] = (int32_t)value;
        next += !fixed;
    }
    return next == numbers->list.count ||
           mismatch(reading, numbers->span, "this move has %zu selected values, and needs %zu",
                    numbers->list.count - 2, next - 2);
}

// Returns NULL after a mismatch. `nodes` holds where each process is, and is moved along.
static const NumberedTransition *follow_transition(Reading *reading, const XtrNumbers *numbers,
                                                   size_t *nodes) {
    const NumberedModel *model = reading->model;
    XtrNumber owner = numbers->list.items[0], number = numbers->list.items[1];
    if (!is_below(reading, owner, model->system->process_count, "the model", "processes"))
        return NULL;
    const Process *process = &model->system->processes[owner.value];
    const NumberedTemplate *template = model->templates[process->index];
    if (!is_below(reading, number, template->transitions.count, process->name, "transitions"))
        return NULL;
    const NumberedTransition *transition = &template->transitions.items[number.value];
    if (transition->source != nodes[process->index]) {
        mismatch(reading, numbers->span, "this transition of %s leaves %s, but the trace is in %s",
                 process->name, numbered_node_name(model, process, transition->source),
                 numbered_node_name(model, process, nodes[process->index]));
        return NULL;
    }
    nodes[process->index] = transition->target;
    return transition;
}

static bool read_moves(Reading *reading, const XtrState *state, size_t *nodes, Step *step) {
    Arena *arena = &reading->context->arena;
    Move *moves = ARENA_ARRAY(arena, Move, state->moves.count);
    int32_t **selected = ARENA_ARRAY(arena, int32_t *, state->moves.count);
    size_t count = 0;
    FOR_EACH (XtrNumbers, numbers, state->moves) {
        const NumberedTransition *transition = follow_transition(reading, &numbers, nodes);
        if (!transition)
            return false;
        const Process *process = &reading->model->system->processes[numbers.list.items[0].value];
        size_t own = 0;
        while (own < count && moves[own].process != process)
            own++;
        if (own < count && !transition->branch)
            return mismatch(reading, numbers.span, "%s moves twice in this step", process->name);
        if (transition->branch) {
            moves[own].branch = transition->branch_position;
        } else {
            size_t most = 0;
            FOR_EACH (const Branch *, branch, transition->edge->branches)
                most = branch->selects.count > most ? branch->selects.count : most;
            selected[own] = ARENA_ARRAY(arena, int32_t, transition->edge->selects.count + most + 1);
            moves[count++] = (Move){process, transition->edge, 0, selected[own]};
        }
        size_t first = transition->branch ? moves[own].edge->selects.count : 0;
        if (!read_selected(reading, &numbers, transition, selected[own] + first))
            return false;
    }
    for (Move *move = moves; move < moves + count; move++) {
        const Edge *part =
            move->edge->target ? NULL : move->edge->branches.items[move->branch]->part;
        if (part)
            *move = (Move){move->process, part, 0, move->selected};
    }
    *step = (Step){moves, count};
    return true;
}

// The sender comes first, and then the receivers in the order of the system line.
static void order_moves(Step *step) {
    Move *moves = (Move *)step->moves;
    for (size_t i = 1; i < step->count; i++)
        for (size_t j = i;
             j > 0 && moves[j - 1].edge->sync == SYNC_RECEIVE &&
             (moves[j].edge->sync != SYNC_RECEIVE || moves[j].process < moves[j - 1].process);
             j--) {
            Move earlier = moves[j - 1];
            moves[j - 1] = moves[j];
            moves[j] = earlier;
        }
}

// Returns NULL if the model has none with those numbers.
static const NumberedTransition *transition_named(const NumberedModel *model,
                                                  const XtrNumbers *move) {
    uint64_t process = (uint64_t)move->list.items[0].value,
             number = (uint64_t)move->list.items[1].value;
    return process < model->system->process_count &&
                   number < model->templates[process]->transitions.count
               ? &model->templates[process]->transitions.items[number]
               : NULL;
}

// The file has a branch before the transition that enters its branch point.
static void add_state(Reading *reading, XtrState state) {
    VEC_UNSHARE(&reading->context->arena, state.moves);
    XtrNumbers *moves = state.moves.items;
    for (size_t i = 0; i + 1 < state.moves.count; i++) {
        XtrNumbers first = moves[i];
        const NumberedTransition *branch = transition_named(reading->model, &first);
        if (!branch || !branch->branch ||
            moves[i + 1].list.items[0].value != first.list.items[0].value)
            continue;
        moves[i] = moves[i + 1];
        moves[++i] = first;
    }
    VEC_PUSH(&reading->context->arena, reading->states, state);
}

static bool read_numbers(Reading *reading) {
    const System *system = reading->model->system;
    Arena *arena = &reading->context->arena;
    size_t *nodes = ARENA_ARRAY(arena, size_t, system->process_count);
    reading->stays = ARENA_ARRAY(arena, UntimedStay, reading->states.count);
    FOR_EACH (XtrState, state, reading->states) {
        UntimedStay *stay = &reading->stays[state_index];
        if (!read_state(reading, &state, stay) ||
            (state_index && !read_moves(reading, &state, nodes, &stay[-1].step)))
            return false;
        if (state_index)
            order_moves(&stay[-1].step);
        FOR_EACH (XtrNumber, location, state.locations.list) {
            const Process *process = &system->processes[location_index];
            if (state_index && nodes[location_index] != (size_t)location.value)
                return mismatch(
                    reading, location.span, "the step after this state leaves %s in %s, not in %s",
                    process->name,
                    numbered_node_name(reading->model, process, nodes[location_index]),
                    numbered_node_name(reading->model, process, (size_t)location.value));
            nodes[location_index] = (size_t)location.value;
        }
    }
    return true;
}

// The model does not last as long as the run, so each text is copied.
static Name kept(const Reading *reading, const char *text) {
    return text ? name_of(reading->context, text) : NULL;
}

static TraceEdge name_move(const Reading *reading, const Move *move) {
    const Edge *edge = move->edge;
    TraceEdge named = {
        .process = kept(reading, move->process->name),
        .from = kept(reading, location_as_written(edge->source)->name),
        .to = kept(reading, location_as_written(edge_target(edge, move->branch))->name),
        .line = source_position(&reading->model->context, edge->span).line,
        .event = kept(reading, edge->event),
        .start = kept(reading, edge->start.action ? edge->start.action->name : NULL),
        .rule = kept(reading, edge->rule ? edge->rule->name : NULL),
        .match = kept(reading, edge->match),
        .label = kept(reading, edge->label),
        // A move with a number need not name its channel, so a rule gets one that no edge has.
        .edge_number = edge->number ? edge->number : UINT32_MAX,
        .branch = (uint32_t)move->branch};
    for (size_t i = 0; i < move_select_count(move); i++)
        if (!move_select(move, i)->generated)
            VEC_PUSH(&reading->context->arena, named.selected,
                     (TraceSelect){kept(reading, move_select(move, i)->name), move->selected[i]});
    return named;
}

// `cells` holds the values so far, and gets those of the state.
static TraceValueList changes_up_to(const Reading *reading, const XtrState *state, int32_t *cells) {
    const NumberedModel *model = reading->model;
    TraceValueList changes = {0};
    FOR_EACH (XtrNumber, number, state->values.list) {
        size_t cell = model->cells.items[number_index];
        const Leaf *leaf = &model->system->cells.items[cell];
        if (cells[cell] == number.value || leaf->variable->generated)
            continue;
        cells[cell] = (int32_t)number.value;
        Name value = leaf->type->kind == TYPE_BOOL
                         ? (number.value ? "true" : "false")
                         : name_format(reading->context, "%" PRId64, number.value);
        VEC_PUSH(&reading->context->arena, changes,
                 (TraceValue){kept(reading, numbered_cell_name(model, number_index)), value});
    }
    return changes;
}

// Silent steps are left out, and their delays go to the next step.
static StoredRun name_run(const Reading *reading, const char *path) {
    const System *system = reading->model->system;
    const PathDelays *delays = &reading->delays;
    Arena *arena = &reading->context->arena;
    StoredRun run = {path, {.present = true}, .timing = delays->verdict, .why = delays->why};
    FOR_EACH (XtrNumber, location, reading->states.items[0].locations.list) {
        const Process *process = &system->processes[location_index];
        const Location *start = process->automaton->locations.items[location.value];
        VEC_PUSH(arena, run.trace.locations,
                 (TraceValue){kept(reading, process->name),
                              kept(reading, location_as_written(start)->name)});
    }
    int32_t *cells = ARENA_ARRAY(arena, int32_t, system->initial.count + 1);
    FOR_EACH (int32_t, value, system->initial)
        cells[value_index] = value;
    TraceStep named = {.delay = rational(0, 1)};
    for (size_t i = 0; i < reading->states.count; i++) {
        const Step *step = &reading->stays[i].step;
        named.delay =
            rational_add(named.delay, rational_divide(delays->delays[i],
                                                      rational(system->model->time_scale, 1)));
        if (i == delays->left)
            run.timed_steps = run.trace.steps.count;
        if (step->count ? step->moves[0].edge->silent : !named.delay.numerator)
            continue;
        for (size_t move = 0; move < step->count; move++)
            VEC_PUSH(arena, named.edges, name_move(reading, &step->moves[move]));
        if (step->count)
            named.changes = changes_up_to(reading, &reading->states.items[i + 1], cells);
        VEC_PUSH(arena, run.trace.steps, named);
        named = (TraceStep){.delay = rational(0, 1)};
    }
    run.misses_zone = delays->misses_zone;
    return run;
}

// The higher, the more of the file a reading explains.
static size_t merit(const Reading *reading) {
    if (reading->mismatch)
        return 0;
    return 1 + 2 * reading->delays.left + !reading->delays.misses_zone;
}

static bool is_complete(const Reading *reading) {
    return reading->model && !reading->mismatch && reading->delays.verdict == FIT_POSSIBLE;
}

static void try_model(Reading *best, const NumberedModel *model, const XtrStateList *states) {
    for (int with_time = 1; with_time >= 0 && !is_complete(best); with_time--) {
        Reading reading = {best->context, .model = model, .has_time_clock = with_time};
        FOR_EACH (XtrState, state, *states)
            add_state(&reading, state);
        if (read_numbers(&reading))
            reading.delays = path_zones_find_delays(model->system, reading.stays,
                                                    reading.states.count, &best->context->arena);
        if (!best->model || merit(&reading) > merit(best))
            *best = reading;
    }
}

StoredRunList xtr_read(const Job *job, Context *context, const Source *source) {
    StoredRunList runs = {0};
    XtrStateList states = xtr_parse(context, source);
    if (!states.count)
        return runs;
    NumberedModel models[2] = {0};
    NumberingKind usual = numbering_for_uppaal(job);
    NumberingKind kinds[] = {usual, usual == NUMBERING_AS_WRITTEN ? NUMBERING_OF_EXPORT
                                                                  : NUMBERING_AS_WRITTEN};
    Reading best = {.context = context};
    for (size_t i = 0; i < COUNT_OF(kinds) && !is_complete(&best); i++)
        if (numbered_model_load(&models[i], job, kinds[i]))
            try_model(&best, &models[i], &states);
    if (!best.model) {
        diag_refuse(context, (Span){0}, "cannot open '%s', since UPPAAL cannot run the model: %s",
                    source->path, numbered_model_problem(&models[0]));
    } else if (best.mismatch) {
        diag_error(context, best.span, "this trace does not fit '%s': %s", job->read.path,
                   best.mismatch);
        diag_note(context, (Span){0},
                  "an .xtr trace has only numbers, so it needs the model that it was written for");
    } else {
        VEC_PUSH(&context->arena, runs, name_run(&best, source->path));
    }
    context_free(&models[0].context);
    context_free(&models[1].context);
    return runs;
}
