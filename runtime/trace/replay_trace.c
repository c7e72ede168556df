#include "runtime/trace/replay_trace.h"

#include "support/base/memory.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

static const LocationNames *names_of_location(const ReplayTrace *trace, int process) {
    return &trace->names->processes[process]
                .automaton->locations[trace->replay->now.locations[process]];
}

// Marks the current state as the entry, if it is the first in which the process is frozen.
static void trace_frozen_entry(ReplayTrace *trace) {
    const FrozenNames *frozen = trace->names->frozen;
    const int *cells = trace->replay->now.cells;
    Trace *built = &trace->builder.result->trace;
    if (frozen && cells[frozen->frozen_cell] && !built->entry.process)
        built->entry = (TraceEntry){trace->names->processes[frozen->process].name,
                                    frozen->cfg_cell < 0 ? 0 : (uint32_t)cells[frozen->cfg_cell],
                                    built->steps.count};
}

ReplayTrace replay_trace_start(const ModelNames *names, Replay *replay, CheckResult *result) {
    ReplayTrace trace = {names, replay, trace_builder_start(result, names->time_scale)};
    for (int i = 0; i < replay->model->process_count; i++)
        trace_builder_add_process(&trace.builder, names->processes[i].name,
                                  names_of_location(&trace, i)->name);
    for (size_t i = 0; i < (size_t)replay->model->cell_count; i++) {
        const CellNames *cell = &names->cells[i];
        if (cell->name || cell->string_name)
            trace_builder_add_variable(&trace.builder,
                                       (TraceVariable){cell->name ? cell->name : cell->string_name,
                                                       i, cell->is_bool, replay->now.cells[i],
                                                       cell->name ? NULL : names->string_texts});
    }
    trace_frozen_entry(&trace);
    return trace;
}

enum { ANY_SELECTION = -1 };

// Under ANY_SELECTION, or if its index faults, the channel is named as the user wrote it.
static TraceMove compiled_trace_move(const ReplayTrace *trace, int process, int position,
                                     int selection) {
    const ProcessNames *owner = &trace->names->processes[process];
    const EdgeNames *names = &owner->automaton->edges[position];
    const CompiledEdge *edge = &trace->replay->model->processes[process].automaton->edges[position];
    const char *channel = names->channel;
    if (edge->channel && selection != ANY_SELECTION) {
        int number = replay_call(trace->replay, edge->channel, process, selection);
        channel = trace->replay->frame.fault.site ? channel : trace->names->channels[number];
    }
    return (TraceMove){{.process = owner->name,
                        .from = owner->automaton->locations[names->source].name,
                        .to = owner->automaton->locations[edge->target].name,
                        .line = (uint32_t)names->line,
                        .file = names->file,
                        .event = names->event,
                        .label = names->label,
                        .match = names->match,
                        .start = names->start,
                        .cancel = names->cancel,
                        .process_number = (uint32_t)process,
                        .edge_number = (uint32_t)names->number,
                        .branch = (uint32_t)names->branch},
                       channel,
                       edge->sync == COMPILED_SEND,
                       names->rule};
}

void replay_trace_add_move(ReplayTrace *trace, PathMove move) {
    const CompiledProcess *process = &trace->replay->model->processes[move.process];
    const CompiledEdge *edge = &process->automaton->edges[move.edge];
    const EdgeNames *names = &trace->names->processes[move.process].automaton->edges[move.edge];
    if (edge->flags & COMPILED_SILENT)
        return;
    trace_builder_move(&trace->builder,
                       compiled_trace_move(trace, move.process, move.edge, move.selection));
    for (int i = 0; i < names->select_count; i++)
        trace_builder_select(&trace->builder, names->selects[i].name,
                             program_selected_value(names, process, move.selection, i));
}

static void trace_compiled_clock(ReplayTrace *trace, const char *name, int clock, bool is_final) {
    const Replay *replay = trace->replay;
    if (name && (is_final || replay->assigned[clock]))
        trace_builder_clock(&trace->builder, name,
                            rational(replay->now.clocks[clock], replay->ticks_per_unit), is_final);
}

static void trace_plain_clocks(ReplayTrace *trace, bool is_final) {
    for (int clock = 1; clock < trace->replay->model->clock_count; clock++)
        trace_compiled_clock(trace, trace->names->clocks[clock], clock, is_final);
}

// The name of a clock that stands for several of the user's depends on the location.
static void trace_merged_clocks(ReplayTrace *trace, int process, bool is_final) {
    const LocationNames *location = names_of_location(trace, process);
    int first = trace->replay->model->processes[process].first_clock;
    for (int i = 0; i < location->alias_count; i++) {
        const char *name =
            result_format(trace->builder.result, "%s.%s", trace->names->processes[process].name,
                          location->aliases[i].name);
        trace_compiled_clock(trace, name, first + location->aliases[i].clock, is_final);
    }
}

BlockReason replay_trace_take(ReplayTrace *trace, const PathMove *moves, size_t count) {
    for (size_t i = 0; i < count; i++)
        replay_trace_add_move(trace, moves[i]);
    BlockReason reason = replay_take(trace->replay, moves, count);
    if (!trace->builder.step.edges.count)
        return reason;
    trace_builder_compare_cells(&trace->builder, trace->replay->now.cells);
    if (reason == BLOCK_NONE) {
        trace_plain_clocks(trace, false);
        for (size_t i = 0; i < count; i++)
            trace_merged_clocks(trace, moves[i].process, false);
    }
    trace_builder_end_step(&trace->builder);
    if (reason == BLOCK_NONE)
        trace_frozen_entry(trace);
    return reason;
}

void replay_trace_final_state(ReplayTrace *trace) {
    trace_plain_clocks(trace, true);
    for (int process = 0; process < trace->replay->model->process_count; process++) {
        trace_builder_final_location(&trace->builder, names_of_location(trace, process)->name);
        trace_merged_clocks(trace, process, true);
    }
    trace_builder_final_variables(&trace->builder);
}

static bool keeps_predicate(Replay *replay, void *data) {
    const CompiledQuery *query = data;
    return replay_finds(replay, query, query->predicate, true);
}

// Returns the value in the user's terms, and sets what one unit of the model's time adds to it.
static Rational replayed_value(const ReplayTrace *trace, CompiledValue value, Rational *unit) {
    Replay *replay = trace->replay;
    Rational measured =
        value.integer ? rational(replay_call(replay, value.integer, -1, 0), 1)
                      : rational(replay->now.clocks[value.clock] - replay->now.clocks[value.minus],
                                 replay->ticks_per_unit);
    int64_t scale = trace->names->time_scale;
    if (!value.per) {
        *unit = rational(1, value.integer ? 1 : scale);
        return rational_multiply(measured, *unit);
    }
    *unit = rational(value.times, scale * value.per);
    return rational_add(rational_multiply(measured, *unit),
                        rational(value.plus, scale * value.per));
}

bool replay_trace_value(ReplayTrace *trace, const CompiledQuery *query) {
    CheckResult *result = trace->builder.result;
    const ResultValue *asked = &result->values.items[0];
    Replay *replay = trace->replay;
    CompiledValue value = query->values[0];
    if (!keeps_predicate(replay, (void *)query))
        return false;
    if (asked->limit.kind == LIMIT_IS_INFINITE) {
        result->trace.ending =
            result_format(result, "time passes for ever, and %s has no bound", asked->expression);
        return replay->now.running[value.clock] && !replay->now.running[value.minus] &&
               replay_sweep(replay, REPLAY_FOR_EVER, keeps_predicate, (void *)query) ==
                   REPLAY_FOR_EVER;
    }
    Rational unit, reached = replayed_value(trace, value, &unit);
    Rational missing = rational_divide(rational_subtract(asked->limit.value, reached), unit);
    result->trace.ending =
        asked->limit.strict
            ? result_format(result, "%s is close to its bound here, which no run reaches",
                            asked->expression)
            : result_format(result, "%s has its %s value here", asked->expression,
                            asked->kind == VALUE_SUP ? "largest" : "least");
    int64_t shortfall = query->kind == COMPILED_SUP ? missing.numerator : -missing.numerator;
    return rational_fits(missing) &&
           (asked->limit.strict ? 0 < shortfall && shortfall < missing.denominator
                                : shortfall == 0);
}

static const CompiledLocation *traced_location(const ReplayTrace *trace, int process) {
    const Replay *replay = trace->replay;
    return &replay->model->processes[process].automaton->locations[replay->now.locations[process]];
}

static const EdgeNames *names_of_edge(const ReplayTrace *trace, int process, int position) {
    return &trace->names->processes[process].automaton->edges[position];
}

static TraceMove blocked_trace_move(const ReplayTrace *trace, int process, int position) {
    bool selects = names_of_edge(trace, process, position)->select_count > 0;
    return compiled_trace_move(trace, process, position, selects ? ANY_SELECTION : 0);
}

static bool edge_is_absent(const ReplayTrace *trace, int process, const EdgeNames *names) {
    const Replay *replay = trace->replay;
    const int *cells = replay->now.cells + replay->model->processes[process].first_cell;
    bool fits = false;
    for (int i = 0; i < names->presence_count; i++) {
        PresenceRange range = names->presence[i];
        fits |= range.low <= cells[range.cell] && cells[range.cell] <= range.high;
        if (i + 1 < names->presence_count && names->presence[i + 1].cell == range.cell)
            continue;
        if (!fits)
            return true;
        fits = false;
    }
    return false;
}

static const char *applying_first_rule(const ReplayTrace *trace, int process) {
    const CompiledLocation *location = traced_location(trace, process);
    for (int i = location->first_edge; i < location->first_edge + location->edge_count; i++)
        if (names_of_edge(trace, process, i)->is_first_rule &&
            trace->replay->progress[process][i].reason > BLOCK_GUARD)
            return names_of_edge(trace, process, i)->rule;
    return NULL;
}

static void trace_blocked_edges(ReplayTrace *trace, int process, bool time_stands) {
    const CompiledEdge *edges = trace->replay->model->processes[process].automaton->edges;
    const CompiledLocation *location = traced_location(trace, process);
    const char *first_rule = applying_first_rule(trace, process);
    const FrozenNames *frozen = trace->names->frozen;
    bool is_frozen =
        frozen && frozen->process == process && trace->replay->now.cells[frozen->frozen_cell];
    for (int i = location->first_edge; i < location->first_edge + location->edge_count; i++) {
        if (edges[i].flags & COMPILED_SILENT)
            continue;
        const EdgeNames *names = names_of_edge(trace, process, i);
        EdgeProgress progress = trace->replay->progress[process][i];
        BlockDetails details = {progress.reason,
                                names->guard,
                                .is_absent = edge_is_absent(trace, process, names),
                                .may_be_absent = names->may_be_absent,
                                .preempted_by = names->preemptible ? first_rule : NULL,
                                .awaits_action = names->awaits_action,
                                .is_frozen = is_frozen,
                                .time_stands = time_stands};
        if (progress.reason == BLOCK_INVARIANT)
            details.blamed = trace->names->processes[progress.blamed].name;
        trace_builder_blocked(&trace->builder, blocked_trace_move(trace, process, i),
                              (uint32_t)names->origin, details);
    }
}

// The deadlines of a compiled model have become invariants, urgent locations and urgent channels.
// A deadline can be the cause only if its edge's guard holds at some time, and then `eager` is. Any
// other is named together with the invariant, if that has expired.
static void trace_time_stops(ReplayTrace *trace, int process, bool has_expired) {
    const CompiledEdge *edges = trace->replay->model->processes[process].automaton->edges;
    const CompiledLocation *location = traced_location(trace, process);
    const LocationNames *written = names_of_location(trace, process);
    TimeStop here = {trace->names->processes[process].name, written->name, written->urgency,
                     .invariant = has_expired ? written->invariant_text : NULL};
    bool must_leave = has_expired || location->urgency != COMPILED_LAZY, has_deadline = false;
    for (int i = location->first_edge; i < location->first_edge + location->edge_count; i++) {
        BlockReason reason = trace->replay->progress[process][i].reason;
        if (reason <= BLOCK_GUARD || edges[i].flags & COMPILED_SILENT)
            continue;
        TraceMove move = blocked_trace_move(trace, process, i);
        bool hurries =
            edges[i].flags & COMPILED_URGENT_CHANNEL && move.sends && reason > BLOCK_PARTNER;
        const char *deadline = names_of_edge(trace, process, i)->deadline;
        TimeStop stop = {here.process, here.location, .target = move.edge.to, .rule = move.rule};
        if (hurries && move.channel)
            stop.urgent_channel = move.channel;
        else if (deadline && (hurries || (must_leave && !written->urgency)))
            stop.deadline = deadline;
        else
            continue;
        has_deadline |= stop.deadline != NULL;
        stop.invariant = stop.deadline && strcmp(deadline, "eager") != 0 ? here.invariant : NULL;
        trace_builder_time_stop(&trace->builder, &stop, move.edge.file, move.edge.line);
    }
    if (must_leave && (written->urgency || !has_deadline))
        trace_builder_time_stop(&trace->builder, &here, written->file, (uint32_t)written->line);
}

void replay_trace_deadlock(ReplayTrace *trace) {
    Replay *replay = trace->replay;
    assert(replay->progress);
    int count = replay->model->process_count;
    bool time_stands = replay_sweep(replay, 1, NULL, NULL) == 0;
    bool *expired = checked_array((size_t)count, sizeof *expired);
    if (!replay_is_urgent(replay))
        replay_find_expiring(replay, expired);
    for (int process = 0; process < count; process++) {
        trace_time_stops(trace, process, expired[process]);
        trace_blocked_edges(trace, process, time_stands);
    }
    free(expired);
}
