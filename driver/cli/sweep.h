// What the files of `dtac sweep` share. Each point is an ordinary `dtac check` in a worker process,
// which sends its results back as text.
#ifndef DTAC_DRIVER_CLI_SWEEP_H
#define DTAC_DRIVER_CLI_SWEEP_H

#include "driver/cli/driver.h"
#include "driver/jobs/sweep_grid.h"
#include "report/terminal.h"

enum { SWEEP_MOST_POINTS = 100000 };

// A point's outcome is the exit code of its check.
typedef enum PointOutcome {
    POINT_PASSES = EXIT_DONE,
    POINT_FAILS = EXIT_FAILED,
    POINT_INVALID = EXIT_BAD_INPUT,
    POINT_UNKNOWN = EXIT_NO_ANSWER,
    POINT_OUTCOME_COUNT
} PointOutcome;

// One cell of the CSV table.
typedef struct SweepCell {
    const char *column, *text;
} SweepCell;

// A value or an estimate, for a plot.
typedef struct SweepMeasure {
    const char *name;
    double value;
    double low, high; // not a number, unless it is an estimate
} SweepMeasure;

// The result of one query at one point.
typedef struct SweepAnswer {
    const char *name;
    PointOutcome outcome;
    const char *brief;  // as the table shows it
    const char *reason; // empty if there is none
    const char *json, *junit;
    uint64_t stored;
    double seconds;
    VEC(SweepCell) cells;
    VEC(SweepMeasure) measures;
} SweepAnswer;
typedef VEC(SweepAnswer) SweepAnswerList;

typedef struct SweepPoint {
    uint64_t number; // in the grid
    bool was_run;
    PointOutcome outcome;
    const char *reason;          // why it has no answers, or not all; may be NULL
    const char *output, *errors; // what the check printed; the first only if it is wanted
    const char *records;
    size_t records_length;
    SweepAnswerList answers; // `sweep_read_answers` makes them of the records
} SweepPoint;

// What --boundary found.
typedef struct SweepBoundary {
    const SweepPoint *passing, *failing; // the nearest of each; NULL unless the ends differ
    bool is_found;                       // they are neighbours
} SweepBoundary;

typedef struct Sweep {
    Driver *driver;
    Arena *arena;
    SweepGrid grid;
    VEC(const SweepAxis *) swept;
    SweepPoint *points; // by rising number, once all have been run
    size_t point_count;
    SweepBoundary boundary;
    TextList queries; // the names that any point has answered

    // The rest belongs to sweep_points.c.
    const atomic_int *interrupted;
    FILE *compiler_locks;
    struct SweepStorage *storage;
    size_t finished, expected; // for the line of progress
    double started;
    bool shows_progress;
    ProgressLine progress;
} Sweep;

// sweep_points.c
// Makes room for that many points, of which about `expected` will be run.
void sweep_begin(Sweep *sweep, size_t most, size_t expected);
// Adds a point, which is unknown until it has been run.
SweepPoint *sweep_add_point(Sweep *sweep, uint64_t number);
// Checks the points from that position on.
void sweep_run_points(Sweep *sweep, size_t first);
// Checks the point again, to write the files of --trace-out, --report and --strategy. Returns that
// check as a point of its own.
SweepPoint sweep_write_point_files(Sweep *sweep, const SweepPoint *point);
void sweep_free(Sweep *sweep);

// sweep_records.c
void sweep_put_record(Buffer *out, const CheckResult *result, const ReportOptions *options,
                      const char *suite);
// Sets the answers of every point, and the sweep's queries.
void sweep_read_answers(Sweep *sweep);
// Returns NULL if the point has no answer to that query.
const SweepAnswer *sweep_find_answer(const SweepPoint *point, const char *query);

// sweep_views.c
// Returns "pass", "fail", "invalid" or "unknown".
const char *point_outcome_word(PointOutcome outcome);
// Appends what the checks wrote to standard error, with each text once.
void sweep_put_diagnostics(const Sweep *sweep, Buffer *out);
void sweep_put_text(const Sweep *sweep, Buffer *out);
void sweep_put_json(const Sweep *sweep, Buffer *out);
void sweep_put_csv(const Sweep *sweep, Buffer *out);
void sweep_put_junit(const Sweep *sweep, Buffer *out);

// sweep_plot.c
// One or two constants must be swept.
void sweep_put_plot(const Sweep *sweep, Buffer *out);

#endif
