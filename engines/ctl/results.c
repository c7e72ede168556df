#include "engines/ctl/results.h"

#include "ir/action.h"
#include "ir/semantics/block_details.h"
#include "ir/semantics/step_text.h"
#include "report/source_place.h"
#include "report/trace_builder.h"
#include "support/source.h"

#include <assert.h>

void results_set_fault(CheckResult *result, Context *context, Span span, const char *message) {
    result->verdict = VERDICT_ERROR;
    result->reason = result_format(result, "%s", message);
    Position at = source_position(context, span);
    result->fault = source_place(&result->arena, at.source ? at.source->path : NULL, at.line,
                                 at.column, at.line_text, at.line_length, span.end - span.begin);
}

// The channel is left to the caller.
static TraceMove trace_move_of(const System *system, const Move *move) {
    const Edge *edge = move->edge;
    return (TraceMove){{.process = move->process->name,
                        .from = location_as_written(edge->source)->name,
                        .to = location_as_written(edge_target(edge, move->branch))->name,
                        .line = source_position(system->model->context, edge->span).line,
                        .file = step_text_other_file(system->model, edge->span),
                        .event = edge->event,
                        .label = edge->label,
                        .match = edge->match,
                        .start = edge->start.action ? edge->start.action->name : NULL,
                        .cancel = start_names(system->model->arena, &edge->cancel),
                        .process_number = (uint32_t)move->process->index,
                        .edge_number = edge->number,
                        .branch = (uint32_t)move->branch},
                       .sends = edge->sync == SYNC_SEND,
                       .rule = edge->rule ? edge->rule->name : NULL};
}

static void add_clocks(TraceBuilder *builder, const Concrete *run, bool is_final) {
    const System *system = run->stepper.system;
    const ClockValue *clocks = run->state.clocks;
    FOR_EACH (Leaf, leaf, system->clocks)
        if (leaf.variable && !leaf.variable->generated && !leaf.type->hybrid &&
            (is_final || clocks[leaf_index].assigned))
            trace_builder_clock(builder, system_leaf_name(system, &leaf), clocks[leaf_index].value,
                                is_final);
}

static void add_final_state(TraceBuilder *builder, const Concrete *run) {
    const System *system = run->stepper.system;
    for (size_t i = 0; i < system->process_count; i++)
        trace_builder_final_location(
            builder,
            location_as_written(step_location_of(&run->state, &system->processes[i]))->name);
    trace_builder_final_variables(builder);
    add_clocks(builder, run, true);
}

static bool add_step(TraceBuilder *builder, Concrete *run, const Step *step) {
    for (const Move *move = step->moves; move < step->moves + step->count; move++) {
        TraceMove evaluated = trace_move_of(run->stepper.system, move);
        evaluated.channel = step_text_channel(&run->stepper, &run->state, move);
        trace_builder_move(builder, evaluated);
        for (size_t i = 0; i < move_select_count(move); i++)
            trace_builder_select(builder, move_select(move, i)->name, move->selected[i]);
    }
    if (concrete_take(run, step) != BLOCK_NONE)
        return false;
    trace_builder_compare_cells(builder, run->state.cells);
    add_clocks(builder, run, false);
    trace_builder_end_step(builder);
    return true;
}

static void add_blocked_edge(TraceBuilder *builder, Concrete *run, const Process *process,
                             const Edge *edge, bool time_stands) {
    const System *system = run->stepper.system;
    EdgeText text = step_text_edge(system->model, process->automaton, edge);
    BlockDetails details =
        block_details_of(run, process, edge, concrete_block_reason(run, process, edge));
    details.time_stands = time_stands;
    for (size_t branch = 0; branch < edge_target_count(edge); branch++) {
        Move blocked = {process, edge, branch, NULL};
        TraceMove move = trace_move_of(system, &blocked);
        move.channel = move_select_count(&blocked)
                           ? NULL
                           : step_text_channel(&run->stepper, &run->state, &blocked);
        move.channel = move.channel ? move.channel : text.channel;
        trace_builder_blocked(builder, move, edge->span.begin, details);
    }
}

static void add_time_stops(TraceBuilder *builder, Concrete *run) {
    const Model *model = run->stepper.system->model;
    PlacedTimeStopList stops = block_time_stops(run, &builder->result->arena);
    FOR_EACH (PlacedTimeStop, placed, stops)
        trace_builder_time_stop(builder, &placed.stop, step_text_other_file(model, placed.span),
                                source_position(model->context, placed.span).line);
}

static void add_deadlock(TraceBuilder *builder, Concrete *run) {
    const System *system = run->stepper.system;
    DelayRange allowed = concrete_allowed_delays(run);
    builder->result->trace.ending = "deadlock";
    add_time_stops(builder, run);
    for (size_t i = 0; i < system->process_count; i++) {
        const Process *process = &system->processes[i];
        const EdgeList *edges = stepper_edges_out(&run->stepper, &run->state, process);
        FOR_EACH (const Edge *, edge, *edges)
            add_blocked_edge(builder, run, process, edge,
                             !allowed.endless && !allowed.to.numerator);
    }
}

static TraceBuilder start_trace(CheckResult *result, const System *system) {
    TraceBuilder builder = trace_builder_start(result, system->model->time_scale);
    for (size_t i = 0; i < system->process_count; i++) {
        const Process *process = &system->processes[i];
        trace_builder_add_process(&builder, process->name,
                                  location_as_written(process->automaton->initial)->name);
    }
    FOR_EACH (Leaf, leaf, system->cells) {
        const Name *texts =
            leaf.type->kind == TYPE_STRING ? system->model->string_texts.items : NULL;
        if (!leaf.variable->generated && (texts || type_is_discrete(leaf.type)))
            trace_builder_add_variable(&builder,
                                       (TraceVariable){system_leaf_name(system, &leaf), leaf_index,
                                                       leaf.type->kind == TYPE_BOOL,
                                                       system->initial.items[leaf_index], texts});
    }
    return builder;
}

void results_trace_blocked(CheckResult *result, Concrete *run) {
    TraceBuilder builder = start_trace(result, run->stepper.system);
    add_deadlock(&builder, run);
}

bool results_trace_on(CheckResult *result, Concrete *run, const DelayedRun *delayed) {
    const System *system = run->stepper.system;
    assert(!delayed->loops || delayed->loop <= delayed->count);
    TraceBuilder builder = start_trace(result, system);
    bool replayed = !concrete_fault(run)->raised;
    for (size_t i = 0; replayed && i < delayed->count; i++) {
        const DelayedStep *next = &delayed->steps[i];
        if (delayed->loops && delayed->loop == i)
            trace_builder_start_loop(&builder);
        trace_builder_delay(&builder, next->delay);
        replayed = !budget_poll(delayed->budget) && concrete_delay(run, next->delay) &&
                   (!next->step.count || add_step(&builder, run, &next->step));
        if (delayed->steps_taken)
            *delayed->steps_taken += next->step.count > 0;
    }
    if (replayed)
        trace_builder_end_delay(&builder);
    else
        result->trace = (Trace){0};
    if (replayed)
        add_final_state(&builder, run);
    if (replayed && !delayed->loops && concrete_deadlocked(run) && !delayed->budget->exhausted)
        add_deadlock(&builder, run);
    return replayed;
}

bool results_trace_run(CheckResult *result, const System *system, const DelayedRun *delayed) {
    Concrete *run = concrete_new(system);
    run->stepper.ignores_doubles = true;
    run->stepper.evaluator.kept = delayed->kept;
    run->stepper.evaluator.budget = delayed->budget;
    bool replayed = results_trace_on(result, run, delayed);
    concrete_free(run);
    return replayed;
}

CtlPreference results_path_preference(const CheckOptions *options) {
    return options->trace == TRACE_SHORTEST  ? CTL_SHORTEST_PATH
           : options->trace == TRACE_FASTEST ? CTL_FASTEST_PATH
                                             : CTL_ANY_PATH;
}

void results_note_path(CheckResult *result, const CtlResult *checked, const Budget *budget) {
    if (budget->exhausted && !result->trace.present)
        RESULT_PUSH(result, result->notes,
                    result_format(result, "no trace is shown: %s", budget->reason));
    else if (checked->misses_preference)
        RESULT_PUSH(result, result->notes, "a limit ended the search for the best trace");
}
