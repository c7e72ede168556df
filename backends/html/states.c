// The states along a trace. A trace names only what its steps assign, so it is replayed on the
// reference semantics for the rest: first values, clocks that the checker merged or stopped, and
// the edges that each configuration has. The trace is of this very model, so its edges are known by
// their numbers; a stored run, which may be older, needs the search of engines/simulator/run_fit.h.
#include "backends/html/parts.h"
#include "ir/semantics/concrete.h"
#include "ir/semantics/step_text.h"
#include "ir/unfolding.h"

#include <string.h>

enum { LIMIT_REPLAY_SECONDS = 20 };

typedef struct StateReplay {
    const Trace *trace;
    const System *system;
    Concrete *run;
    Arena arena;
    Step *steps; // the model's, by position in the trace
    size_t position;
} StateReplay;

static bool same_text(const char *first, const char *second) {
    return first && second ? strcmp(first, second) == 0 : first == second;
}

static bool move_fits(const Move *move, const TraceEdge *wanted) {
    const Edge *edge = move->edge;
    bool fits = move->process->index == wanted->process_number &&
                edge->number == wanted->edge_number && move->branch == wanted->branch &&
                same_text(edge->rule ? edge->rule->name : NULL, wanted->rule) &&
                same_text(edge->match, wanted->match) &&
                same_text(location_as_written(edge_target(edge, move->branch))->name, wanted->to) &&
                move_select_count(move) == wanted->selected.count;
    for (size_t i = 0; fits && i < wanted->selected.count; i++)
        fits = move->selected[i] == wanted->selected.items[i].value;
    return fits;
}

static bool keep_if_fitting(void *data, const Step *step, const NetworkState *target) {
    StateReplay *replay = data;
    const TraceStep *wanted = &replay->trace->steps.items[replay->position];
    bool fits = target && step->count == wanted->edges.count;
    for (size_t i = 0; fits && i < step->count; i++)
        fits = move_fits(&step->moves[i], &wanted->edges.items[i]);
    if (fits)
        replay->steps[replay->position] = step_copy(&replay->arena, step);
    return !fits;
}

static Rational model_delay(const StateReplay *replay, size_t position) {
    return rational_multiply(replay->trace->steps.items[position].delay,
                             rational(replay->system->model->time_scale, 1));
}

// Takes the trace's step at the current position, and finds it in the model unless that was done.
static bool advance(StateReplay *replay) {
    Concrete *run = replay->run;
    const Step *step = &replay->steps[replay->position];
    if (!concrete_delay(run, model_delay(replay, replay->position)))
        return false;
    if (!replay->trace->steps.items[replay->position].edges.count)
        return true;
    if (!step->count)
        stepper_each(&run->stepper, &run->state, keep_if_fitting, replay);
    return step->count && concrete_take(run, step) == BLOCK_NONE;
}

// Returns how many steps can be taken. The last one of a trace may fault.
static size_t count_possible_steps(StateReplay *replay, const Snapshot *start,
                                   bool ignores_doubles) {
    replay->run->stepper.ignores_doubles = ignores_doubles;
    concrete_restore(replay->run, start);
    replay->position = 0;
    while (replay->position < replay->trace->steps.count && advance(replay))
        replay->position++;
    return replay->position;
}

// `before` is NULL for the start, where all are written.
static void put_variables(JsonWriter *json, const StateReplay *replay, const NetworkState *before) {
    const System *system = replay->system;
    const int32_t *cells = replay->run->state.cells;
    Buffer text = {0};
    json_open_object(json, "variables");
    FOR_EACH (Leaf, leaf, system->cells) {
        bool is_double = leaf.type->kind == TYPE_DOUBLE;
        if (!step_text_shows_cell(system, leaf_index) || leaf.variable->generated ||
            (is_double && replay->run->stepper.ignores_doubles) ||
            (before && memcmp(&cells[leaf_index], &before->cells[leaf_index],
                              (is_double ? 2 : 1) * sizeof *cells) == 0))
            continue;
        buffer_truncate(&text, 0);
        step_text_cell(&text, system, cells, leaf_index);
        bool is_unknown = is_double && strstr(buffer_text(&text), "nan"); // as after a random draw
        json_string(json, system_leaf_name(system, &leaf), is_unknown ? "?" : buffer_text(&text));
    }
    json_close(json);
    buffer_free(&text);
}

// Under "set" are the clocks that the step assigned, or all at the start. Under "off" are the
// others that did not grow by the delay, such as stopwatches. An unknown value is null.
static void put_clocks(JsonWriter *json, const StateReplay *replay, const NetworkState *before,
                       bool assigned) {
    const System *system = replay->system;
    const ClockValue *clocks = replay->run->state.clocks, *earlier = before ? before->clocks : NULL;
    bool moved = before && replay->trace->steps.items[replay->position].edges.count > 0;
    Buffer text = {0};
    json_open_object(json, assigned ? "set" : "off");
    FOR_EACH (Leaf, leaf, system->clocks) {
        ClockValue clock = clocks[leaf_index];
        if (!leaf.variable || leaf.variable->generated ||
            assigned != (!before || (moved && clock.assigned)))
            continue;
        if (!assigned && clock.unknown == earlier[leaf_index].unknown) {
            Rational grown =
                rational_add(earlier[leaf_index].value, model_delay(replay, replay->position));
            if (clock.unknown ||
                (rational_fits(grown) && rational_compare(grown, clock.value) == 0))
                continue;
        }
        Rational shown = rational_divide(clock.value, rational(system->model->time_scale, 1));
        bool known = !clock.unknown && rational_fits(shown);
        buffer_truncate(&text, 0);
        if (known)
            rational_print(&text, shown);
        json_string(json, system_leaf_name(system, &leaf), known ? buffer_text(&text) : NULL);
    }
    json_close(json);
    buffer_free(&text);
}

static bool has_edge(Concrete *run, const NetworkState *state, const Process *process,
                     const VaryingEdge *varying) {
    return eval_bool(stepper_evaluator(&run->stepper, state, process, false), varying->presence);
}

static void put_edge_changes(JsonWriter *json, Concrete *run, const Process *process,
                             const NetworkState *before) {
    const Unfolding *unfolding = process->automaton->unfolding;
    if (!unfolding)
        return;
    FOR_EACH (VaryingEdge, varying, unfolding->varying) {
        bool present = has_edge(run, &run->state, process, &varying);
        if (present == has_edge(run, before, process, &varying))
            continue;
        json_open_object(json, NULL);
        json_string(json, "process", process->name);
        json_count(json, "number", varying.edge->number);
        json_string(json, "from", location_as_written(varying.edge->source)->name);
        json_string(json, "to", location_as_written(edge_target(varying.edge, 0))->name);
        json_bool(json, "present", present);
        json_close(json);
    }
}

static void put_step_changes(JsonWriter *json, StateReplay *replay, const NetworkState *before) {
    const Step *step = &replay->steps[replay->position];
    advance(replay);
    json_open_object(json, NULL);
    put_variables(json, replay, before);
    put_clocks(json, replay, before, true);
    put_clocks(json, replay, before, false);
    if (replay->trace->steps.items[replay->position].rule) {
        json_open_array(json, "edges");
        for (size_t i = 0; i < step->count; i++)
            put_edge_changes(json, replay->run, step->moves[i].process, before);
        json_close(json);
    }
    json_close(json);
}

static void put_replayed(JsonWriter *json, StateReplay *replay, size_t count, Snapshot *before) {
    Concrete *run = replay->run;
    concrete_restore(run, before);
    json_open_array(json, "states");
    json_open_object(json, NULL);
    put_variables(json, replay, NULL);
    put_clocks(json, replay, NULL, true);
    json_close(json);
    for (replay->position = 0; replay->position < count; replay->position++) {
        stepper_copy_state(&run->stepper, &before->state, &run->state);
        put_step_changes(json, replay, &before->state);
    }
    json_close(json);
}

// The trace of a net's graph has other processes, and that of a forbidden scenario an observer.
static bool has_same_processes(const Trace *trace, const System *system) {
    bool same = trace->locations.count == system->process_count;
    for (size_t i = 0; same && i < system->process_count; i++)
        same = strcmp(trace->locations.items[i].name, system->processes[i].name) == 0;
    return same;
}

void html_put_states(JsonWriter *json, const Trace *trace, const System *system) {
    if (!has_same_processes(trace, system))
        return;
    StateReplay replay = {trace, system, .run = concrete_new(system)};
    replay.steps = ARENA_ARRAY(&replay.arena, Step, trace->steps.count + 1);
    Snapshot start = concrete_save(replay.run, &replay.arena);
    replay.run->stepper.skips_faulty_steps = true;
    Budget budget = budget_start((Budget){.max_seconds = LIMIT_REPLAY_SECONDS});
    replay.run->stepper.evaluator.budget = &budget;
    // Doubles that play no part in the trace may be beyond computing, as random numbers are.
    size_t exact = count_possible_steps(&replay, &start, false);
    size_t partial = exact < trace->steps.count ? count_possible_steps(&replay, &start, true) : 0;
    replay.run->stepper.evaluator.budget = NULL; // the steps are found, and taking them is quick
    replay.run->stepper.ignores_doubles = partial > exact;
    put_replayed(json, &replay, partial > exact ? partial : exact, &start);
    concrete_free(replay.run);
    arena_free(&replay.arena);
}
