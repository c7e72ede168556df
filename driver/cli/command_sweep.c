// `dtac sweep`.
#include "driver/cli/sweep.h"

#include "driver/jobs/bisection.h"
#include "support/diag.h"
#include "support/source.h"

#include <stdlib.h>
#include <string.h>

static const Span NOWHERE = {0};

// ---- Before any point

static bool check_usage(Sweep *sweep) {
    Context *context = sweep->driver->context;
    const Options *options = &sweep->driver->options;
    const char *plot = options->shared.report.plot_path;
    if (!sweep_grid_read(&sweep->grid, context, &options->read.defines))
        return false;
    for (size_t i = 0; i < sweep->grid.axes.count; i++)
        if (sweep->grid.axes.items[i].is_swept)
            VEC_PUSH(sweep->arena, sweep->swept, &sweep->grid.axes.items[i]);
    if (!sweep->swept.count)
        diag_error(context, NOWHERE, "there is nothing to sweep; give values as in -D N=1..5");
    else if (options->boundary && (sweep->swept.count > 1 || sweep->grid.count < 2))
        diag_error(context, NOWHERE, "--boundary takes several values for exactly one constant");
    else if (!options->boundary && sweep->grid.count > SWEEP_MOST_POINTS)
        diag_report(context, ERROR_LIMIT, NOWHERE,
                    "a sweep may have at most %d points; give a step, as in 1..1000000:1000, or "
                    "use --boundary",
                    SWEEP_MOST_POINTS);
    if (plot && path_has_extension(plot, ".svg") && sweep->swept.count > 2)
        diag_error(context, NOWHERE, "--plot draws against one or two constants, not %zu",
                   sweep->swept.count);
    FOR_EACH (const char *, path, options->outputs)
        if (!path_has_extension(path, ".csv") && !path_is_stream(path))
            diag_error(context, NOWHERE, "cannot tell what to write to '%s': use .csv", path);
    return !context->errors;
}

// Whether the error would come at every point.
static bool is_hopeless(const Context *context, const Diagnostic *diagnostic) {
    Position at = source_position(context, diagnostic->span);
    if (diagnostic->severity != SEVERITY_ERROR)
        return false;
    if (at.source && !at.source->on_disk && strncmp(at.source->text, "-D ", 3) == 0)
        return at.column == sizeof "-D ";
    return diagnostic->code == ERROR_FILE || diagnostic->code == ERROR_SYNTAX ||
           diagnostic->code == WARNING_ENCODING;
}

// Reads the files into the driver's context, where every worker finds them. So a pipe is read once,
// and an edit during the sweep changes no point. Returns false if no values can mend the model.
static bool read_sources(Sweep *sweep) {
    Driver *driver = sweep->driver;
    Context context = {.color = driver->context->color,
                       .no_warnings = driver->context->no_warnings,
                       .warnings_are_errors = driver->context->warnings_are_errors};
    Job job = {.context = &context, .read = driver_start_job(driver)->read};
    watchdog_stop(&driver->watchdog);
    job.read.defines = sweep_grid_defines(&context.arena, &sweep->grid, 0);
    job_read(&job);
    FOR_EACH (const Source *, source, context.sources)
        if (source->on_disk && !source_of_file(driver->context, source->path))
            source_add(driver->context, name_of(driver->context, source->path), source->text,
                       source->length)
                ->on_disk = true;
    bool hopeless = false;
    FOR_EACH (const Diagnostic *, diagnostic, context.diagnostics)
        hopeless |= is_hopeless(&context, diagnostic);
    // The workers will report all but what was wrong with the files' bytes.
    size_t kept = 0;
    FOR_EACH (Diagnostic *, diagnostic, context.diagnostics)
        if (hopeless || diagnostic->code == WARNING_ENCODING)
            context.diagnostics.items[kept++] = diagnostic;
    context.diagnostics.count = kept;
    diag_flush(&context, stderr);
    context_free(&context);
    memory_trim();
    driver_check_outputs(driver);
    return !hopeless && !driver->context->errors;
}

// ---- The points

static bool has_verdict(const SweepPoint *point) {
    return point->outcome == POINT_PASSES || point->outcome == POINT_FAILS;
}

// The worst outcome, in the order in which a check ranks its exit codes.
static int worst_outcome(const Sweep *sweep) {
    static const int ranks[] = {
        [POINT_PASSES] = 0, [POINT_UNKNOWN] = 1, [POINT_FAILS] = 2, [POINT_INVALID] = 3};
    PointOutcome worst = POINT_PASSES;
    for (size_t i = 0; i < sweep->point_count; i++)
        if (ranks[sweep->points[i].outcome] > ranks[worst])
            worst = sweep->points[i].outcome;
    return (int)worst;
}

static int check_all(Sweep *sweep) {
    size_t count = (size_t)sweep->grid.count;
    sweep_begin(sweep, count, count);
    for (size_t i = 0; i < count; i++)
        sweep_add_point(sweep, i);
    sweep_run_points(sweep, 0);
    return worst_outcome(sweep);
}

static int by_rising_number(const void *first, const void *second) {
    const SweepPoint *left = first, *right = second;
    return (left->number > right->number) - (left->number < right->number);
}

static const SweepPoint *find_point(const Sweep *sweep, uint64_t number) {
    return bsearch(&(SweepPoint){.number = number}, sweep->points, sweep->point_count,
                   sizeof(SweepPoint), by_rising_number);
}

static int find_boundary(Sweep *sweep) {
    Bisection bisection = {.high = sweep->grid.count - 1};
    size_t halvings = 0;
    for (uint64_t gaps = bisection.high - 1; gaps; gaps /= 2)
        halvings++;
    // Each verdict halves one of two gaps, and an undecided point makes new ones.
    sweep_begin(sweep, 2 + 2 * (halvings + 1) * (BISECTION_MOST_UNDECIDED + 1), 2 + halvings);
    const SweepPoint *low = sweep_add_point(sweep, 0),
                     *high = sweep_add_point(sweep, bisection.high);
    sweep_run_points(sweep, 0);
    if (!has_verdict(low) || !has_verdict(high))
        return worst_outcome(sweep) == POINT_INVALID ? EXIT_BAD_INPUT : EXIT_NO_ANSWER;
    if (low->outcome == high->outcome)
        return EXIT_FAILED;
    for (uint64_t next; bisection_next(&bisection, &next) && !atomic_load(sweep->interrupted);) {
        const SweepPoint *point = sweep_add_point(sweep, next);
        sweep_run_points(sweep, sweep->point_count - 1);
        bisection_record(&bisection, next,
                         !has_verdict(point)              ? SIDE_UNDECIDED
                         : point->outcome == low->outcome ? SIDE_OF_LOW
                                                          : SIDE_OF_HIGH);
    }
    bool low_passes = low->outcome == POINT_PASSES;
    qsort(sweep->points, sweep->point_count, sizeof(SweepPoint), by_rising_number);
    sweep->boundary =
        (SweepBoundary){find_point(sweep, low_passes ? bisection.low : bisection.high),
                        find_point(sweep, low_passes ? bisection.high : bisection.low),
                        bisection.high - bisection.low == 1};
    return sweep->boundary.is_found ? EXIT_DONE : EXIT_NO_ANSWER;
}

// ---- The results

// Returns the point just past the boundary, or else the first that fails, or else the first that
// passes. It may be NULL.
static const SweepPoint *point_to_show(const Sweep *sweep) {
    const SweepPoint *passing = NULL;
    if (sweep->boundary.failing)
        return sweep->boundary.failing;
    for (size_t i = 0; i < sweep->point_count; i++) {
        if (sweep->points[i].outcome == POINT_FAILS)
            return &sweep->points[i];
        if (!passing && sweep->points[i].outcome == POINT_PASSES)
            passing = &sweep->points[i];
    }
    return passing;
}

// Appends what `check` prints for one point, if traces or files about it are wanted.
static void put_shown_point(Sweep *sweep, Buffer *out) {
    const Options *options = &sweep->driver->options;
    const ReportOptions *report = &options->shared.report;
    const SweepPoint *point = point_to_show(sweep);
    bool wants_files = options->page_path || report->trace_path || report->strategy_path;
    if (wants_files && !point)
        diag_refuse(sweep->driver->context, NOWHERE, "no point has a verdict to write about");
    if (!point)
        return;
    const char *label = sweep_grid_label(sweep->arena, &sweep->grid, point->number);
    SweepPoint shown = wants_files ? sweep_write_point_files(sweep, point) : *point;
    progress_line_clear(&sweep->progress);
    if (strcmp(shown.errors, point->errors) != 0)
        (void)fputs(shown.errors, stderr);
    // The exit code of a check that fails does not tell of a failed write.
    if (shown.outcome != point->outcome || strstr(shown.errors, "error: cannot write"))
        diag_refuse(sweep->driver->context, NOWHERE, "the files for %s may be incomplete", label);
    if (*shown.output)
        buffer_printf(out, "\nWith %s:\n%s", label, shown.output);
}

static void write_files(const Sweep *sweep) {
    const Options *options = &sweep->driver->options;
    const ReportOptions *report = &options->shared.report;
    Output *outputs = ARENA_ARRAY(sweep->arena, Output, options->outputs.count + 2);
    size_t count = 0;
    FOR_EACH (const char *, path, options->outputs) {
        outputs[count].path = path;
        sweep_put_csv(sweep, &outputs[count++].content);
    }
    if (report->plot_path) {
        outputs[count].path = report->plot_path;
        (path_has_extension(report->plot_path, ".csv") ? sweep_put_csv : sweep_put_plot)(
            sweep, &outputs[count++].content);
    }
    if (report->junit_path) {
        outputs[count].path = report->junit_path;
        sweep_put_junit(sweep, &outputs[count++].content);
    }
    driver_write(sweep->driver, outputs, count);
    for (size_t i = 0; i < count; i++)
        buffer_free(&outputs[i].content);
}

// A table in CSV on standard output takes the place of the usual one.
static void show_results(Sweep *sweep) {
    const Options *options = &sweep->driver->options;
    Buffer errors = {0}, text = {0}, shown = {0};
    bool any_valid = false, shows_text = !options->shared.report.json;
    for (size_t i = 0; i < sweep->point_count; i++)
        any_valid |= sweep->points[i].outcome != POINT_INVALID;
    FOR_EACH (const char *, path, options->outputs)
        shows_text &= !path_is_standard_output(path);
    if (any_valid)
        put_shown_point(sweep, &shown);
    progress_line_clear(&sweep->progress);
    sweep_read_answers(sweep);
    sweep_put_diagnostics(sweep, &errors);
    (void)fputs(buffer_text(&errors), stderr);
    if (options->shared.report.json) {
        sweep_put_json(sweep, &text);
    } else if (shows_text && any_valid) {
        sweep_put_text(sweep, &text);
        buffer_puts(&text, buffer_text(&shown));
    }
    (void)fputs(buffer_text(&text), stdout);
    (void)fflush(stdout);
    if (any_valid)
        write_files(sweep);
    buffer_free(&errors);
    buffer_free(&text);
    buffer_free(&shown);
}

int command_sweep(Driver *driver) {
    Sweep sweep = {driver, .arena = &driver->context->arena};
    if (!check_usage(&sweep) || !read_sources(&sweep))
        return EXIT_BAD_INPUT;
    int code = driver->options.boundary ? find_boundary(&sweep) : check_all(&sweep);
    show_results(&sweep);
    sweep_free(&sweep);
    return code;
}
