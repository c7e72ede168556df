// What generated code offers the simulation of runs, on concrete clock values. It extends
// model.h and, like that, includes no system header.
#ifndef DTAC_BACKENDS_CHECKER_RUNTIME_STOCHASTIC_RUN_MODEL_H
#define DTAC_BACKENDS_CHECKER_RUNTIME_STOCHASTIC_RUN_MODEL_H

#include "backends/checker/runtime/model.h"

typedef enum Distribution {
    DRAW_random,
    DRAW_random_arcsine,
    DRAW_random_beta,
    DRAW_random_gamma,
    DRAW_random_normal,
    DRAW_random_poisson,
    DRAW_random_tri,
    DRAW_random_weibull,
} Distribution;

// Every ModelFrame that these functions get is the start of one of these. Its own clock hooks are
// not used. `test` answers truthfully, so conditions may be any boolean mix.
typedef struct RunFrame {
    ModelFrame base;
    double real; // where a function of type double leaves its result
    _Bool (*test)(ModelFrame *frame, int clock, int minus, ClockRelation relation, double bound);
    double (*read)(ModelFrame *frame, int clock);
    void (*assign)(ModelFrame *frame, int clock, double value);
    void (*rate)(ModelFrame *frame, int clock, double rate); // `clock' == rate` in an invariant
    // Arguments that the distribution lacks are 0. Bad ones fill `fault` with `site`.
    double (*draw)(ModelFrame *frame, int site, Distribution distribution, double first,
                   double second, double third);
} RunFrame;

// Cells, or clocks, from `first` up to but not including `end`.
typedef struct IndexRange {
    int first, end;
} IndexRange;

// At least all that some code may touch.
typedef struct Footprint {
    const IndexRange *cells, *clocks;
    int cell_ranges, clock_ranges;
} Footprint;

// An outcome of an edge; a plain edge has one, with no functions. The selection that they get
// counts through the edge's selects and then the branch's.
typedef struct RunBranch {
    int target;
    int selections;        // of its own selects
    ModelFunction *weight; // a double
    ModelFunction *update;
} RunBranch;

// Functions are as in a CompiledEdge.
typedef struct RunEdge {
    CompiledSync sync;
    _Bool binary, urgent; // of its channel
    int selections;
    ModelFunction *count_selections, *guard, *channel, *update;
    _Bool has_deadline;
    ModelFunction *deadline; // NULL is true
    const RunBranch *branches;
    int branch_count;
    const struct SourcePlace *place;
} RunEdge;

typedef struct RunLocation {
    const char *name;
    const struct SourcePlace *place;
    const RunEdge *edges; // those that race, then those that receive
    int racing_count, edge_count;
    CompiledUrgency urgency;
    ModelFunction *invariant;
    ModelFunction *rate; // a double; NULL if it has none
    _Bool sets_rates;    // the invariant may
} RunLocation;

typedef struct RunProcess {
    const char *name;
    const RunLocation *locations;
    int initial;
    Footprint reads;            // by its guards, deadlines, invariants, rates and channel indices
    Footprint writes;           // cells only; by its updates
    const IndexRange *channels; // on which it may receive
    int channel_ranges;
    _Bool continuous; // those read a clock other than by comparing it with a bound, or draw
} RunProcess;

typedef enum RunQueryKind {
    RUN_PROBABILITY,
    RUN_AT_LEAST, // than `threshold`
    RUN_AT_MOST,
    RUN_COMPARISON, // the first path is at least as likely as the second
    RUN_MAXIMUM,
    RUN_MINIMUM,
    RUN_SIMULATE,
} RunQueryKind;

typedef enum RunLimitKind { RUN_FOR_TIME, RUN_FOR_CLOCK, RUN_FOR_STEPS } RunLimitKind;

// How long a run is, and what is looked for in it.
typedef struct RunPath {
    RunLimitKind limit_kind;
    double limit; // in scaled time
    int clock;    // RUN_FOR_CLOCK
    const char *limit_name;
    int runs; // 0 if not given
    _Bool always;
    ModelFunction *holding, *goal; // each may be NULL: nothing is asked
} RunPath;

typedef struct RunValue {
    const char *text;
    ModelFunction *value; // a double
} RunValue;

typedef struct RunQuery {
    RunQueryKind kind;
    const RunPath *paths; // two for a comparison, else one
    double threshold;
    int wanted_runs; // of `simulate`, among those that reach the goal; 0 for all
    const RunValue *values;
    int value_count;
    Footprint reads;
    const IndexRange *processes; // whose locations it reads
    int process_ranges;
    _Bool continuous; // as for a process; a value that is linear in clocks does not count
} RunQuery;

typedef struct RunModel {
    // Of this, only the processes' offsets and data, the cells, the fixed cells, the counts and the
    // update hooks are used.
    const CompiledModel *base;
    const RunProcess *processes;
    const RunQuery *queries;
    Footprint hook_writes;
    const double *first_clocks; // by clock; NULL if all start at 0
    int time_scale;
} RunModel;

#endif
