// The simulator's commands for stored runs and for expressions.
#include "driver/cli/conversation.h"

#include "driver/jobs/diagram.h"
#include "driver/jobs/replay.h"
#include "engines/simulator/watch.h"
#include "ir/semantics/step_text.h"
#include "support/diag.h"
#include "support/source.h"
#include "support/termination.h"

#include <string.h>
#include <unistd.h>

enum { MOST_TURNS_LISTED = 40 }; // of those that `goto` and `until` take

static const char no_run[] = "no run is loaded; `load FILE` opens one";

Outcome conversation_next(Conversation *conversation, const char *argument) {
    Simulator *simulator = &conversation->simulator;
    size_t count, step = simulator->place.step;
    if (!conversation_read_count(argument, &count))
        return OUTCOME_STAYED;
    if (!simulator->loaded.name)
        return conversation_refuse(no_run);
    if (simulator->place.has_left)
        return conversation_refuse("this is off the loaded run; `goto %zu` returns to it", step);
    if (simulator_is_at_end(simulator))
        return conversation_refuse("this is the end of the run");
    if (count > 0)
        simulator_go_to(simulator, step + count);
    return OUTCOME_MOVED;
}

static void list_turns_from(const Simulator *simulator, size_t first) {
    size_t count = simulator->turns.count;
    if (first + MOST_TURNS_LISTED < count) {
        printf("%zu turns (`trace` lists them), and then:\n", count - MOST_TURNS_LISTED - first);
        first = count - MOST_TURNS_LISTED;
    }
    for (; first < count; first++)
        if (*simulator->turns.items[first].text)
            puts(simulator->turns.items[first].text);
}

Outcome conversation_goto(Conversation *conversation, const char *argument) {
    Simulator *simulator = &conversation->simulator;
    size_t step;
    if (!simulator->loaded.name)
        return conversation_refuse(no_run);
    if (!argument)
        return conversation_refuse("`goto` needs the number of a step, from 0 to %zu",
                                   simulator->loaded.fitted.steps.count);
    if (!conversation_read_count(argument, &step))
        return OUTCOME_STAYED;
    if (simulator->place.has_left)
        simulator_go_to(simulator, simulator->place.step);
    size_t before = simulator->turns.count;
    simulator->is_quiet = true;
    simulator_go_to(simulator, step);
    simulator->is_quiet = false;
    list_turns_from(simulator, before);
    return OUTCOME_MOVED;
}

// The expression stands in a query that the user did not write, so no position is shown.
static Outcome refuse_expression(const Context *context) {
    const Diagnostic *first = context->diagnostics.count ? context->diagnostics.items[0] : NULL;
    const char *note = first && first->notes.count ? first->notes.items[0].message : NULL;
    return conversation_refuse("%s%s%s", first ? first->message : "this is not an expression",
                               note ? "; " : "", note ? note : "");
}

// Whether `name` is the wanted one, or that of one of its elements or members.
static bool is_part_of(const char *name, const char *wanted) {
    size_t length = strlen(wanted);
    return name && strncmp(name, wanted, length) == 0 && strchr(".[", name[length]);
}

// No expression stands for a whole array, struct or process, so these are printed from the state.
static bool print_named(const Simulator *simulator, const char *name) {
    const System *system = simulator->system;
    Buffer text = {0};
    for (size_t i = 0; i < system->process_count; i++) {
        const Process *process = &system->processes[i];
        if (strcmp(process->name, name) == 0)
            buffer_printf(
                &text, "%s.%s\n", name,
                location_as_written(step_location_of(&simulator->run->state, process))->name);
    }
    for (size_t i = 0; i < system->cells.count; i++)
        if (is_part_of(simulator->cell_names[i], name)) {
            buffer_printf(&text, "%s = ", simulator->cell_names[i]);
            step_text_cell(&text, system, simulator->run->state.cells, i);
            buffer_putc(&text, '\n');
        }
    for (size_t i = 0; i < system->clocks.count; i++)
        if (is_part_of(simulator->clock_names[i], name)) {
            buffer_printf(&text, "%s = ", simulator->clock_names[i]);
            step_text_time(&text, simulator->model, concrete_clock(simulator->run, (int32_t)i));
            buffer_putc(&text, '\n');
        }
    bool found = text.length > 0;
    (void)fputs(buffer_text(&text), stdout);
    buffer_free(&text);
    return found;
}

typedef Outcome WatchUse(Watch *watch, Simulator *simulator, const char *text);

static Outcome with_watch(Conversation *conversation, const char *text, bool is_condition,
                          WatchUse *use) {
    LoadedExpression loaded = {0};
    Outcome outcome;
    if (job_load_expression(&conversation->driver->job, text, is_condition, &loaded)) {
        Watch watch;
        watch_start(&watch, &conversation->simulator, loaded.system, loaded.expr);
        outcome = use(&watch, &conversation->simulator, text);
        if (watch.problem)
            conversation_refuse("'%s' has no value: %s", text, watch.problem);
        watch_free(&watch);
    } else {
        outcome = refuse_expression(&loaded.context);
    }
    context_free(&loaded.context);
    return outcome;
}

static Outcome print_value(Watch *watch, Simulator *simulator, const char *text) {
    Buffer value = {0};
    watch_print(watch, simulator, &value);
    if (!watch->problem)
        printf("%s = %s\n", text, buffer_text(&value));
    buffer_free(&value);
    return OUTCOME_STAYED;
}

Outcome conversation_print(Conversation *conversation, const char *argument) {
    return print_named(&conversation->simulator, argument)
               ? OUTCOME_STAYED
               : with_watch(conversation, argument, false, print_value);
}

static Outcome advance_until(Watch *watch, Simulator *simulator, const char *text) {
    size_t before = simulator->turns.count;
    simulator->is_quiet = true;
    termination_forget_interrupt();
    Budget budget = budget_start(
        (Budget){.interrupted = isatty(STDIN_FILENO) ? termination_catch_interrupt() : NULL});
    UntilEnd end = watch_advance_until(watch, simulator, &budget);
    termination_restore_interrupt();
    simulator->is_quiet = false;
    list_turns_from(simulator, before);
    bool moved = simulator->turns.count > before;
    if (end == UNTIL_HOLDS)
        printf("%s holds%s\n", text, moved ? "" : " already");
    else if (end == UNTIL_DEADLOCK)
        printf("%s does not hold, and no step is left\n", text);
    else if (end == UNTIL_STOPPED)
        printf("interrupted before %s held\n", text);
    else if (end == UNTIL_GAVE_UP)
        printf("%s does not hold after %d random steps\n", text, UNTIL_MOST_RANDOM_STEPS);
    return moved ? OUTCOME_MOVED : OUTCOME_STAYED;
}

Outcome conversation_until(Conversation *conversation, const char *argument) {
    return with_watch(conversation, argument, true, advance_until);
}

// A run that was loaded may be replaced, but no part of the model.
static bool is_model_file(const Conversation *conversation, const char *path) {
    FOR_EACH (const Source *, source, conversation->driver->context->sources)
        if (source->on_disk && !path_has_extension(source->path, ".json") &&
            !path_has_extension(source->path, ".xtr") && path_same_file(path, source->path))
            return true;
    return false;
}

Outcome conversation_save(Conversation *conversation, const char *argument) {
    Driver *driver = conversation->driver;
    if (is_model_file(conversation, argument))
        return conversation_refuse("'%s' is part of the model, and is not replaced", argument);
    CheckResult result = {.name = "simulation", .formula = conversation->simulator.model->path};
    ReportOptions options = driver->options.shared.report;
    options.render = diagram_render;
    options.render_data = driver->context;
    options.write_xtr = driver_write_xtr;
    options.xtr_data = driver;
    Output output = {.path = argument};
    Buffer problem = {0};
    (void)fflush(stdout);
    if (!simulator_trace(&conversation->simulator, &result))
        diag_refuse(driver->context, (Span){0}, "internal error: the run does not replay");
    else if (trace_file_content(&output.content, argument, &result, &options) &&
             save_outputs(&output, 1, &problem))
        printf("%zu step%s written to %s\n", result.trace.steps.count,
               result.trace.steps.count == 1 ? "" : "s", argument);
    if (problem.length)
        diag_refuse(driver->context, (Span){0}, "%s", buffer_text(&problem));
    diag_flush(driver->context, stderr);
    driver->context->reported = (Map){0};
    buffer_free(&problem);
    buffer_free(&output.content);
    result_free(&result);
    return OUTCOME_STAYED;
}

void conversation_show_fit(const Conversation *conversation) {
    const LoadedRun *loaded = &conversation->simulator.loaded;
    if (loaded->fitted.verdict != FIT_POSSIBLE)
        conversation_refuse("%s is loaded only up to step %zu, since step %zu is %s: %s",
                            loaded->name, loaded->fitted.steps.count,
                            loaded->fitted.steps.count + 1,
                            loaded->fitted.verdict == FIT_IMPOSSIBLE ? "impossible" : "unknown",
                            loaded->fitted.why);
    FOR_EACH (const char *, note, loaded->fitted.notes)
        printf("%s: %s\n", loaded->name, note);
}

bool conversation_open_file(Conversation *conversation, Context *context, const char *path) {
    Simulator *simulator = &conversation->simulator;
    StoredRunList runs = job_read_runs(&conversation->driver->job, context, path);
    if (!runs.count)
        return false;
    if (!simulator_load(simulator, &runs.items[0].trace, runs.items[0].name)) {
        run_report_foreign(context, &runs.items[0], simulator->model->path);
        return false;
    }
    run_limit_to_timed_steps(&runs.items[0], &simulator->loaded.fitted, &simulator->arena);
    conversation_show_fit(conversation);
    return true;
}

// With a context of its own the file is read afresh, and a mistake does not change the exit code.
Outcome conversation_load(Conversation *conversation, const char *argument) {
    Context context = {.color = conversation->driver->context->color};
    bool opened = conversation_open_file(conversation, &context, argument);
    (void)fflush(stdout);
    diag_flush(&context, stderr);
    context_free(&context);
    return opened ? OUTCOME_MOVED : OUTCOME_STAYED;
}
